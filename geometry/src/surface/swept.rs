//! Surfaces that a curve sweeps.
//!
//! A point is located by taking the sweep out, finding the nearest of the curve's chords, and descending from there.

use glam::{DQuat, DVec2, DVec3};

use super::{Range, Surface, descend};
use crate::chords::{arc_chords, between};
use crate::curve::{SharedCurve, nearest_chord, parameters};
use crate::tolerance::{CLOSED, SAME_POINT};

/// Parameters that stand for a curve with no ends, in a first guess.
const ENDLESS_STOPS: [f64; 3] = [-1e4, 0.0, 1e4];

/// The curve that is swept, with its chords.
struct Generator {
    curve: SharedCurve,
    range: Range,
    stops: Vec<f64>,
    points: Vec<DVec3>,
}

impl Generator {
    fn new(curve: SharedCurve) -> Self {
        let (start, end) = curve.domain();
        let stops = if curve.is_bounded() { parameters(&*curve, start, end) } else { ENDLESS_STOPS.to_vec() };
        let points: Vec<DVec3> = stops.iter().map(|&t| curve.point(t)).collect();
        let wraps = points.len() > 3
            && points[0].distance(points[points.len() - 1]) < CLOSED * points[0].distance(points[points.len() / 2]);
        Self { curve, range: Range { start, end, wraps }, stops, points }
    }

    fn point(&self, t: f64) -> DVec3 {
        self.curve.point(if self.range.wraps { self.range.fold(t) } else { t })
    }

    /// Roughly the parameter of the nearest point, once `flatten` has taken out the sweep.
    fn guess(&self, point: DVec3, flatten: impl Fn(DVec3) -> DVec3) -> f64 {
        let (chord, share) =
            nearest_chord(&self.points.iter().map(|&point| flatten(point)).collect::<Vec<_>>(), flatten(point));
        self.stops[chord] + (self.stops[chord + 1] - self.stops[chord]) * share
    }

    fn breaks(&self, from: f64, to: f64, out: &mut Vec<f64>) {
        self.range.breaks(from, to, out, |from, to, out| self.curve.breaks(from, to, out));
    }
}

/// u is the curve's parameter, and v counts the vector.
pub struct Extruded {
    generator: Generator,
    vector: DVec3,
}

impl Extruded {
    pub fn new(curve: SharedCurve, vector: DVec3) -> Self {
        Self { generator: Generator::new(curve), vector }
    }
}

impl Surface for Extruded {
    fn point(&self, uv: DVec2) -> DVec3 {
        self.generator.point(uv.x) + self.vector * uv.y
    }

    fn ranges(&self) -> [Range; 2] {
        [self.generator.range, Range::ENDLESS]
    }

    fn locate(&self, point: DVec3, _: Option<DVec2>) -> DVec2 {
        let u = self.generator.guess(point, |point| point.reject_from(self.vector));
        let v = (point - self.generator.point(u)).dot(self.vector) / self.vector.length_squared();
        descend(self, point, DVec2::new(u, v)).0
    }

    fn breaks(&self, axis: usize, min: DVec2, max: DVec2, out: &mut Vec<f64>) {
        if axis == 0 {
            self.generator.breaks(min.x, max.x, out);
        }
    }
}

/// u turns about the axis, and v is the curve's parameter.
pub struct Revolved {
    generator: Generator,
    origin: DVec3,
    axis: DVec3,
}

impl Revolved {
    /// The axis is of unit length.
    pub fn new(curve: SharedCurve, origin: DVec3, axis: DVec3) -> Self {
        Self { generator: Generator::new(curve), origin, axis }
    }

    fn radial(&self, point: DVec3) -> DVec3 {
        (point - self.origin).reject_from_normalized(self.axis)
    }
}

impl Surface for Revolved {
    fn point(&self, uv: DVec2) -> DVec3 {
        self.origin + DQuat::from_axis_angle(self.axis, uv.x) * (self.generator.point(uv.y) - self.origin)
    }

    fn ranges(&self) -> [Range; 2] {
        [Range::TURN, self.generator.range]
    }

    /// A curve that crosses the axis passes each place twice, so the hint's side of it is tried first.
    fn locate(&self, point: DVec3, hint: Option<DVec2>) -> DVec2 {
        let from = |v: f64| {
            let (start, end) = (self.radial(self.generator.point(v)), self.radial(point));
            descend(self, point, DVec2::new(start.cross(end).dot(self.axis).atan2(start.dot(end)), v))
        };
        let in_meridian =
            |point: DVec3| DVec3::new(self.radial(point).length(), (point - self.origin).dot(self.axis), 0.0);
        let fresh = from(self.generator.guess(point, in_meridian));
        hint.map(|hint| from(hint.y)).filter(|near| near.1 <= fresh.1 + SAME_POINT).unwrap_or(fresh).0
    }

    fn breaks(&self, axis: usize, min: DVec2, max: DVec2, out: &mut Vec<f64>) {
        if axis == 1 {
            return self.generator.breaks(min.y, max.y, out);
        }
        let stops = between(min.y, max.y, 8).chain([min.y, max.y]);
        let radius = stops.map(|v| self.radial(self.generator.point(v)).length()).fold(0.0, f64::max);
        out.extend(between(min.x, max.x, arc_chords(radius, max.x - min.x)));
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;
    use std::rc::Rc;

    use super::*;
    use crate::curve::Conic;
    use crate::surface::patch;
    use crate::testing::*;

    #[test]
    fn a_circle_sweeps_a_tube_or_a_ring() {
        let circle = Rc::new(Conic { center: DVec3::X * 3.0, x: DVec3::X, y: DVec3::Z });
        let whole = |v: f64| [ring(&[(0.0, 0.0), (2.0 * PI, 0.0), (2.0 * PI, v), (0.0, v)])];
        let tube = Extruded::new(circle.clone(), DVec3::Y * 2.0);
        check(patch(&tube, &whole(1.0)).unwrap()).within(CURVED).area(4.0 * PI).open();
        let torus = Revolved::new(circle, DVec3::ZERO, DVec3::Z);
        check(patch(&torus, &whole(2.0 * PI)).unwrap())
            .within(CURVED)
            .volume(6.0 * PI * PI)
            .area(12.0 * PI * PI)
            .genus(1);
        for surface in [&tube as &dyn Surface, &torus] {
            let uv = DVec2::new(1.0, 0.5);
            assert!(surface.locate(surface.point(uv), None).abs_diff_eq(uv, 1e-6));
        }
    }
}

//! The frames that carry a profile along a curve.
//!
//! From one stop to the next, x is turned by the least rotation that follows the tangent, so nothing twists unless a
//! reference asks for it. At a corner the frame is sheared into the plane that halves the turn: both legs keep their
//! section, and the volume is that section times the length. A turn too sharp for a mitre is rounded, by frames that
//! swing about the corner. Round a closed curve that is not plane, x may come back turned.

use glam::{DAffine3, DMat3, DQuat, DVec3};

use crate::Bounds;
use crate::curve::{Curve, Side};
use crate::tolerance::{ANGLE, IN_LINE, SHARPEST_MITRE, TRUSTED_TANGENT, joint};
use crate::trimesh::plane_axes;

/// Frames along a curve with z along it and x as near as can be to `reference(parameter, point)`. Where that gives
/// nothing, x is carried on without twisting. At a corner the frame is mitred. Each comes with its parameter.
pub fn frames_along(
    curve: &dyn Curve,
    stops: &[f64],
    reference: impl Fn(f64, DVec3) -> Option<DVec3>,
) -> Vec<(f64, DAffine3)> {
    let Some(path) = Path::new(curve, stops) else { return Vec::new() };
    let mut frames = Vec::with_capacity(path.stops.len());
    // The x and the heading with which the last stop was left.
    let mut carried: Option<(DVec3, DVec3)> = None;
    for (index, &Stop { t, point }) in path.stops.iter().enumerate() {
        let (arriving, leaving) = (path.arriving(index), path.leaving(index));
        let given = reference(t, point).and_then(|x| square_to(x, arriving));
        let untwisted = carried.map(|(x, heading)| DQuat::from_rotation_arc(heading, arriving) * x);
        let x = given.or(untwisted).map_or_else(|| plane_axes(arriving).0, DVec3::normalize);
        let turn = DQuat::from_rotation_arc(arriving, leaving);
        carried = Some((turn * x, leaving));

        let square = DMat3::from_cols(x, arriving.cross(x), arriving);
        let bisector = (arriving + leaving).normalize_or_zero();
        if bisector.dot(arriving) > SHARPEST_MITRE {
            let mitred = |axis: DVec3| axis - arriving * axis.dot(bisector) / arriving.dot(bisector);
            frames.push((t, DAffine3::from_cols(mitred(square.x_axis), mitred(square.y_axis), bisector, point)));
            continue;
        }
        let (axis, angle) = turn.to_axis_angle();
        let steps = (angle / ANGLE).ceil().max(1.0) as usize;
        // A closed path starts where its last swing ends.
        for step in if index == 0 { steps } else { 0 }..=steps {
            let swing = DMat3::from_axis_angle(axis, angle * step as f64 / steps as f64);
            frames.push((t, DAffine3::from_mat3_translation(swing * square, point)));
        }
    }
    frames
}

/// The part of a direction that is square to a heading, unless it runs along it.
fn square_to(direction: DVec3, heading: DVec3) -> Option<DVec3> {
    let across = direction.reject_from_normalized(heading);
    (across.length() > IN_LINE * direction.length()).then_some(across)
}

#[derive(Clone, Copy)]
struct Stop {
    t: f64,
    point: DVec3,
}

struct Path<'a> {
    curve: &'a dyn Curve,
    /// Two or more, each apart from the last.
    stops: Vec<Stop>,
    is_closed: bool,
    is_forward: bool,
}

impl<'a> Path<'a> {
    fn new(curve: &'a dyn Curve, parameters: &[f64]) -> Option<Self> {
        let mut stops: Vec<Stop> = parameters.iter().map(|&t| Stop { t, point: curve.point(t) }).collect();
        let apart = joint(stops.iter().map(|stop| stop.point).collect::<Bounds>().diagonal());
        stops.dedup_by(|next, last| next.point.distance(last.point) <= apart);
        let [first, .., last] = stops[..] else { return None };
        let is_closed = stops.len() > 3 && first.point.distance(last.point) <= apart;
        Some(Self { curve, stops, is_closed, is_forward: last.t > first.t })
    }

    fn arriving(&self, index: usize) -> DVec3 {
        let last = self.stops.len() - 1;
        match index {
            0 if self.is_closed => self.heading(last, last - 1),
            0 => self.heading(0, 1),
            _ => self.heading(index, index - 1),
        }
    }

    fn leaving(&self, index: usize) -> DVec3 {
        if index + 1 < self.stops.len() {
            self.heading(index, index + 1)
        } else if self.is_closed {
            self.heading(0, 1)
        } else {
            self.arriving(index)
        }
    }

    /// The way that the path runs at a stop, on the side of a neighbouring one.
    fn heading(&self, index: usize, neighbour: usize) -> DVec3 {
        let chord = (self.stops[index.max(neighbour)].point - self.stops[index.min(neighbour)].point).normalize();
        let side = if (neighbour > index) == self.is_forward { Side::After } else { Side::Before };
        let tangent = self.curve.tangent(self.stops[index].t, side) * if self.is_forward { 1.0 } else { -1.0 };
        // The curve's own tangent is exact, but across a gap or a repeated point only the chord can be trusted.
        if tangent.dot(chord) > TRUSTED_TANGENT { tangent } else { chord }
    }
}

#[cfg(test)]
mod tests {
    use glam::{DVec2, dvec3};

    use super::*;
    use crate::curve::Polyline;
    use crate::profile::{Profile, rectangle};
    use crate::sweep::sweep;
    use crate::testing::*;

    fn bar(points: &[DVec3]) -> Checked {
        let path = Polyline::new(points.into()).unwrap();
        check(sweep(Profile::area([rectangle(DVec2::splat(0.01))]), &path, path.domain(), |_, _| None).unwrap())
    }

    fn bent_by(degrees: f64) -> Checked {
        let corner = DVec3::X * 2.0;
        bar(&[DVec3::ZERO, corner, corner + DVec2::from_angle(degrees.to_radians()).extend(0.0)]).within(1e-4)
    }

    #[test]
    fn a_mitre_keeps_the_section_of_both_legs() {
        for degrees in [10.0, 90.0, 160.0, 174.0] {
            bent_by(degrees).volume(3e-4).area(0.1202).genus(0);
        }
    }

    #[test]
    fn a_return_is_rounded_and_has_no_spike() {
        for degrees in [176.0, 179.9, 180.0] {
            let bounds = bent_by(degrees).volume(3e-4).genus(0).measures.bounds;
            assert!(bounds.max.x < 2.01, "{bounds:?}");
        }
    }

    #[test]
    fn a_closed_path_makes_a_ring() {
        let corners = [DVec3::ZERO, dvec3(4.0, 0.0, 0.0), dvec3(4.0, 3.0, 0.0), DVec3::ZERO];
        bar(&corners).within(1e-4).volume(12e-4).area(0.48).genus(1);
    }
}

//! Lines, conics, polylines and polynomials.

use std::f64::consts::TAU;

use glam::DVec3;

use super::{Curve, Side, integral, nearest_chord};
use crate::chords::{arc_chords, between};
use crate::tolerance::{COARSE_STEP, NO_ARC, ROUNDING};

/// A polynomial's length is summed over this many panels.
const PANELS_OF_LENGTH: usize = 8;
const MOST_NEWTON_STEPS: usize = 12;

pub struct Line {
    pub origin: DVec3,
    /// One unit of the parameter.
    pub step: DVec3,
}

impl Curve for Line {
    fn point(&self, t: f64) -> DVec3 {
        self.origin + self.step * t
    }

    fn domain(&self) -> (f64, f64) {
        (f64::NEG_INFINITY, f64::INFINITY)
    }

    fn breaks(&self, _: f64, _: f64, _: &mut Vec<f64>) {}

    fn tangent(&self, _: f64, _: Side) -> DVec3 {
        self.step.normalize_or_zero()
    }

    fn advance(&self, from: f64, length: f64) -> f64 {
        from + length / self.step.length()
    }

    fn closest(&self, point: DVec3) -> f64 {
        (point - self.origin).dot(self.step) / self.step.length_squared().max(f64::MIN_POSITIVE)
    }
}

/// A circle or an ellipse, by its perpendicular semi-axes. The parameter is in radians.
pub struct Conic {
    pub center: DVec3,
    pub x: DVec3,
    pub y: DVec3,
}

impl Conic {
    /// The circle that starts at the first point and runs through the others, with the parameter of the last.
    /// None if they are in line.
    pub fn through(start: DVec3, middle: DVec3, end: DVec3) -> Option<(Self, f64)> {
        let (a, b) = (middle - start, end - start);
        // An arc that ends where it starts is the circle on that diameter, which only a plane curve can place.
        if b.length() < a.length() * ROUNDING && a.z == 0.0 {
            return Some((Self { center: start + a / 2.0, x: -a / 2.0, y: DVec3::Z.cross(-a / 2.0) }, TAU));
        }
        let normal = a.cross(b);
        if normal.length() <= NO_ARC * a.length() * b.length() {
            return None;
        }
        let to_center =
            (b * a.length_squared() - a * b.length_squared()).cross(normal) / (2.0 * normal.length_squared());
        let circle = Self { center: start + to_center, x: -to_center, y: normal.normalize().cross(-to_center) };
        let sweep = circle.closest(end);
        Some((circle, sweep))
    }

    fn is_circle(&self) -> bool {
        (self.x.length_squared() / self.y.length_squared() - 1.0).abs() < ROUNDING
    }
}

impl Curve for Conic {
    fn point(&self, t: f64) -> DVec3 {
        let (sin, cos) = t.sin_cos();
        self.center + self.x * cos + self.y * sin
    }

    fn domain(&self) -> (f64, f64) {
        (0.0, TAU)
    }

    fn period(&self) -> Option<f64> {
        Some(TAU)
    }

    fn breaks(&self, from: f64, to: f64, out: &mut Vec<f64>) {
        let (x, y) = (self.x.length(), self.y.length());
        // An ellipse turns faster than its parameter at its sharp ends.
        let haste = (x.max(y) / x.min(y)).sqrt().min(2.0).round() as usize;
        let chords = arc_chords(x.max(y), to - from) * haste.max(1);
        // A whole conic gets a vertex on each axis, so that its extent is exact.
        let chords = if (to - from - TAU).abs() < ROUNDING { chords.next_multiple_of(4) } else { chords };
        out.extend(between(from, to, chords));
    }

    fn tangent(&self, t: f64, _: Side) -> DVec3 {
        let (sin, cos) = t.sin_cos();
        (self.y * cos - self.x * sin).normalize_or_zero()
    }

    fn advance(&self, from: f64, length: f64) -> f64 {
        if self.is_circle() { from + length / self.x.length() } else { super::advance_by_chords(self, from, length) }
    }

    fn closest(&self, point: DVec3) -> f64 {
        let offset = point - self.center;
        let along = |axis: DVec3| offset.dot(axis) / axis.length_squared();
        along(self.y).atan2(along(self.x)).rem_euclid(TAU)
    }
}

/// Each segment takes one unit of the parameter. Past its ends it runs straight on.
pub struct Polyline(Vec<DVec3>);

impl Polyline {
    /// None with no points.
    pub fn new(mut points: Vec<DVec3>) -> Option<Self> {
        if points.len() < 2 {
            points.push(*points.first()?);
        }
        Some(Self(points))
    }

    pub(crate) fn segment(start: DVec3, end: DVec3) -> Self {
        Self(vec![start, end])
    }

    fn segment_at(&self, t: f64) -> usize {
        (t as usize).min(self.0.len() - 2)
    }
}

impl Curve for Polyline {
    fn point(&self, t: f64) -> DVec3 {
        let index = self.segment_at(t);
        let share = t - index as f64;
        if share == 1.0 { self.0[index + 1] } else { self.0[index] + (self.0[index + 1] - self.0[index]) * share }
    }

    fn domain(&self) -> (f64, f64) {
        (0.0, (self.0.len() - 1) as f64)
    }

    fn breaks(&self, from: f64, to: f64, out: &mut Vec<f64>) {
        let corners = (self.segment_at(from) + 1..self.0.len() - 1).map(|corner| corner as f64);
        out.extend(corners.skip_while(|&t| t <= from + ROUNDING).take_while(|&t| t < to - ROUNDING));
    }

    fn tangent(&self, t: f64, side: Side) -> DVec3 {
        let index = self.segment_at(if side == Side::Before { t - ROUNDING } else { t + ROUNDING });
        (self.0[index + 1] - self.0[index]).normalize_or_zero()
    }

    fn closest(&self, point: DVec3) -> f64 {
        let (index, share) = nearest_chord(&self.0, point);
        index as f64 + share
    }
}

/// The coefficients of the powers of the parameter, from the constant up.
pub struct Polynomial(pub Vec<DVec3>);

impl Polynomial {
    fn velocity(&self, t: f64) -> DVec3 {
        let terms = self.0.iter().enumerate().skip(1).rev();
        terms.fold(DVec3::ZERO, |sum, (power, &coefficient)| sum * t + coefficient * power as f64)
    }
}

impl Curve for Polynomial {
    fn point(&self, t: f64) -> DVec3 {
        self.0.iter().rev().fold(DVec3::ZERO, |sum, &coefficient| sum * t + coefficient)
    }

    fn domain(&self) -> (f64, f64) {
        (f64::NEG_INFINITY, f64::INFINITY)
    }

    fn tangent(&self, t: f64, _: Side) -> DVec3 {
        self.velocity(t).normalize_or_zero()
    }

    /// Newton's method on the length, since the parameter may be in any unit.
    fn advance(&self, from: f64, length: f64) -> f64 {
        let speed = |t: f64| self.velocity(t).length().max(ROUNDING);
        // A curve that starts from rest must not send the first guess out of all bounds.
        let mut to = from + length / speed(from).max(COARSE_STEP);
        for _ in 0..MOST_NEWTON_STEPS {
            let short = length - integral(from, to, PANELS_OF_LENGTH, speed);
            if short.abs() < ROUNDING {
                break;
            }
            to += short / speed(to);
        }
        to
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use glam::dvec3;

    use super::*;
    use crate::testing::*;

    #[test]
    fn an_ellipse_and_an_arc_through_three_points() {
        enclosed(&Conic { center: DVec3::ZERO, x: DVec3::X * 2.0, y: DVec3::Y })
            .within(CURVED)
            .volume(2.0 * PI)
            .genus(0);
        let (circle, sweep) = Conic::through(DVec3::X, DVec3::NEG_X, DVec3::NEG_Y).unwrap();
        assert!((sweep - 1.5 * PI).abs() < 1e-12);
        enclosed(&circle).within(CURVED).volume(PI).area(4.0 * PI);
        assert!(Conic::through(DVec3::ZERO, DVec3::X, DVec3::X * 2.0).is_none());
    }

    #[test]
    fn a_parabola_is_walked_by_its_length() {
        let parabola = Polynomial(vec![DVec3::ZERO, DVec3::X, DVec3::Y * 0.5]);
        let length = (2f64.sqrt() + 1f64.asinh()) / 2.0;
        assert!(parabola.point(parabola.advance(0.0, length)).abs_diff_eq(dvec3(1.0, 0.5, 0.0), 1e-4));
    }
}

//! Curves that follow another, and share its parameter.
//!
//! An offset breaks where its basis does and is mitred at the corners. Where it lies farther inside a bend than the
//! bend's radius it loops, and the loop is not removed.

use glam::DVec3;

use super::{Curve, SharedCurve, Side, parameters, refine_breaks};
use crate::tolerance::{SHARPEST_OFFSET, STEP};

/// Lies at a constant distance along `normal × tangent`.
pub struct Offset {
    pub basis: SharedCurve,
    pub normal: DVec3,
    pub distance: f64,
}

impl Curve for Offset {
    fn point(&self, t: f64) -> DVec3 {
        let [before, after] =
            [Side::Before, Side::After].map(|side| self.normal.cross(self.basis.tangent(t, side)).normalize_or_zero());
        // At a corner the two sides meet in a mitre.
        self.basis.point(t) + (before + after) / (1.0 + before.dot(after)).max(SHARPEST_OFFSET) * self.distance
    }

    fn domain(&self) -> (f64, f64) {
        self.basis.domain()
    }

    fn period(&self) -> Option<f64> {
        self.basis.period()
    }

    fn breaks(&self, from: f64, to: f64, out: &mut Vec<f64>) {
        self.basis.breaks(from, to, out);
    }

    fn tangent(&self, t: f64, side: Side) -> DVec3 {
        self.basis.tangent(t, side)
    }
}

/// Lies at offsets (along, left, up) that are given at some parameters, in order, and blended between them.
pub struct OffsetByDistances {
    pub basis: SharedCurve,
    pub offsets: Vec<(f64, DVec3)>,
}

impl Curve for OffsetByDistances {
    fn point(&self, t: f64) -> DVec3 {
        let next = self.offsets.partition_point(|offset| offset.0 <= t);
        let offset = match (self.offsets[..next].last(), self.offsets.get(next)) {
            (Some(a), Some(b)) => a.1.lerp(b.1, (t - a.0) / (b.0 - a.0)),
            (a, b) => a.or(b).map_or(DVec3::ZERO, |only| only.1),
        };
        self.basis.frame(t).transform_point3(offset)
    }

    fn domain(&self) -> (f64, f64) {
        self.basis.domain()
    }

    fn breaks(&self, from: f64, to: f64, out: &mut Vec<f64>) {
        let first = out.len();
        self.basis.breaks(from, to, out);
        out.extend(self.offsets.iter().map(|offset| offset.0).filter(|&t| t > from && t < to));
        out[first..].sort_by(f64::total_cmp);
    }

    fn up(&self, t: f64) -> Option<DVec3> {
        self.basis.up(t)
    }

    fn advance(&self, from: f64, length: f64) -> f64 {
        self.basis.advance(from, length)
    }
}

/// The image of a curve under any smooth map: a placement, or a surface's parametrisation.
pub struct Mapped<F> {
    pub basis: SharedCurve,
    pub map: F,
}

impl<F: Fn(DVec3) -> DVec3> Curve for Mapped<F> {
    fn point(&self, t: f64) -> DVec3 {
        (self.map)(self.basis.point(t))
    }

    fn domain(&self) -> (f64, f64) {
        self.basis.domain()
    }

    fn period(&self) -> Option<f64> {
        self.basis.period()
    }

    fn breaks(&self, from: f64, to: f64, out: &mut Vec<f64>) {
        refine_breaks(self, &parameters(&*self.basis, from, to), out);
    }

    fn tangent(&self, t: f64, side: Side) -> DVec3 {
        let (here, step) = (self.basis.point(t), self.basis.tangent(t, side) * STEP);
        ((self.map)(here + step) - (self.map)(here - step)).normalize_or_zero()
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;
    use std::rc::Rc;

    use super::*;
    use crate::curve::Conic;
    use crate::testing::*;

    #[test]
    fn a_circle_is_offset_to_its_left_and_mapped_to_an_ellipse() {
        let basis = Rc::new(Conic { center: DVec3::ZERO, x: DVec3::X * 3.0, y: DVec3::Y * 3.0 });
        enclosed(&Offset { basis: basis.clone(), normal: DVec3::Z, distance: 1.0 })
            .within(CURVED)
            .volume(4.0 * PI)
            .area(12.0 * PI)
            .genus(0);
        enclosed(&Mapped { basis, map: |point: DVec3| point.with_x(point.x * 2.0) }).within(CURVED).volume(18.0 * PI);
    }
}

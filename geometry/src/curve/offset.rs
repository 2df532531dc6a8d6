//! Curves that follow another, and share its parameter.

use glam::DVec3;

use super::{Curve, SharedCurve, Side, parameters, refine_breaks};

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
        self.basis.point(t) + (before + after) / (1.0 + before.dot(after)).max(0.1) * self.distance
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
        let (here, step) = (self.basis.point(t), self.basis.tangent(t, side) * 1e-4);
        ((self.map)(here + step) - (self.map)(here - step)).normalize_or_zero()
    }
}

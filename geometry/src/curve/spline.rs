//! B-spline curves, rational or not, and the basis functions that surfaces share.
//!
//! A point is a weighted mean of the few control points whose basis functions are not zero there, taken in homogeneous
//! coordinates. Knots are checked once, so no evaluation can leave its lists. Past its domain a spline stands still.

use glam::{DVec3, DVec4};

use super::{Curve, refine_breaks};
use crate::Error;
use crate::tolerance::SAME_PARAMETER;

/// The shares are worked out on the stack. CAD kernels stop at the same degree.
const HIGHEST_DEGREE: usize = 25;

pub enum Knots {
    /// Values with their multiplicities.
    Given(Vec<(f64, usize)>),
    /// Evenly spaced and clamped at the ends.
    QuasiUniform,
    /// Bézier segments end to end.
    Bezier,
}

pub(crate) struct Basis {
    degree: usize,
    knots: Vec<f64>,
}

impl Basis {
    pub fn new(degree: usize, points: usize, knots: Knots) -> Result<Self, Error> {
        if !(1..=HIGHEST_DEGREE).contains(&degree) || points <= degree {
            return Err(Error::Spline("its degree does not suit its control points"));
        }
        let count = points + degree + 1;
        let from_start = (0..count).map(|index| index as f64 - degree as f64);
        let clamped = from_start.map(|knot| knot.clamp(0.0, (points - degree) as f64));
        let knots: Vec<f64> = match knots {
            Knots::Given(given) => {
                given.iter().flat_map(|&(knot, times)| std::iter::repeat_n(knot, times)).take(count + 1).collect()
            }
            Knots::QuasiUniform => clamped.collect(),
            Knots::Bezier => clamped.map(|knot| (knot / degree as f64).ceil()).collect(),
        };
        if knots.len() != count || !knots.is_sorted() || knots[degree] >= knots[points] {
            return Err(Error::Spline("its knots do not suit its control points"));
        }
        Ok(Self { degree, knots })
    }

    pub fn domain(&self) -> (f64, f64) {
        (self.knots[self.degree], self.knots[self.knots.len() - self.degree - 1])
    }

    /// `from`, the distinct knots between, and `to`.
    pub fn spans(&self, from: f64, to: f64) -> Vec<f64> {
        let margin = (to - from) * SAME_PARAMETER;
        let inner = self.knots.iter().copied().filter(|&knot| knot > from + margin && knot < to - margin);
        let mut spans: Vec<f64> = [from].into_iter().chain(inner).collect();
        spans.dedup();
        spans.push(to);
        spans
    }

    /// The control points that count at `t`, by the Cox-de Boor recurrence. Their shares are put first in `shares`,
    /// which is the caller's because copying it would take longer than filling it.
    pub fn shares(&self, t: f64, Shares(shares): &mut Shares) -> std::ops::Range<usize> {
        let ((start, end), knots) = (self.domain(), &self.knots);
        let t = if t >= start { t.min(end) } else { start };
        let span = knots.partition_point(|&knot| if t < end { knot <= t } else { knot < t }) - 1;
        shares[0] = 1.0;
        for order in 1..=self.degree {
            let mut carried = 0.0;
            for (index, share) in shares[..order].iter_mut().enumerate() {
                let (low, high) = (knots[span + 1 + index - order], knots[span + 1 + index]);
                let scaled = *share / (high - low);
                (*share, carried) = (carried + (high - t) * scaled, (t - low) * scaled);
            }
            shares[order] = carried;
        }
        span - self.degree..span + 1
    }
}

#[derive(Default)]
pub(crate) struct Shares([f64; HIGHEST_DEGREE + 1]);

impl Shares {
    /// Of the control points that count.
    pub fn blend(&self, points: impl Iterator<Item = DVec4>) -> DVec4 {
        points.zip(&self.0).map(|(point, share)| point * *share).sum()
    }
}

pub struct Spline {
    basis: Basis,
    /// Multiplied by their weights, which are in `w`.
    points: Vec<DVec4>,
}

impl Spline {
    /// Each point comes with its weight.
    pub fn new(degree: usize, points: &[(DVec3, f64)], knots: Knots) -> Result<Self, Error> {
        let points: Vec<_> = points.iter().map(|&(point, weight)| point.extend(1.0) * weight).collect();
        Ok(Self { basis: Basis::new(degree, points.len(), knots)?, points })
    }
}

impl Curve for Spline {
    fn point(&self, t: f64) -> DVec3 {
        let mut shares = Shares::default();
        let counted = self.basis.shares(t, &mut shares);
        let sum = shares.blend(self.points[counted].iter().copied());
        sum.truncate() / sum.w
    }

    fn domain(&self) -> (f64, f64) {
        self.basis.domain()
    }

    fn breaks(&self, from: f64, to: f64, out: &mut Vec<f64>) {
        refine_breaks(self, &self.basis.spans(from, to), out);
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{FRAC_1_SQRT_2, PI};

    use super::*;
    use crate::testing::*;

    #[test]
    fn a_parabola_and_a_rational_half_circle() {
        let parabola = [DVec3::NEG_X, DVec3::Y * 2.0, DVec3::X].map(|point| (point, 1.0));
        enclosed(&Spline::new(2, &parabola, Knots::QuasiUniform).unwrap()).within(CURVED).volume(4.0 / 3.0).genus(0);
        let corner = |x: f64| (DVec3::new(x, 1.0, 0.0), FRAC_1_SQRT_2);
        let half = [(DVec3::X, 1.0), corner(1.0), (DVec3::Y, 1.0), corner(-1.0), (DVec3::NEG_X, 1.0)];
        enclosed(&Spline::new(2, &half, Knots::Bezier).unwrap()).within(CURVED).volume(PI / 2.0).area(2.0 * PI + 2.0);
    }

    #[test]
    fn knots_that_do_not_suit_are_refused() {
        let points = [(DVec3::ZERO, 1.0); 3];
        assert!(Spline::new(2, &points, Knots::Given(vec![(0.0, 3), (1.0, usize::MAX)])).is_err());
    }
}

//! Plane curves given by how their curvature changes with their length.
//!
//! The heading is the curvature's integral, which has a formula. A point is the heading's integral, by three-point
//! Gauss-Legendre quadrature, with more panels the more that the curve turns. Past five turns it loses digits.

use glam::{DVec2, DVec3};

use super::{Curve, Side, integral};

/// And as many for a curve that hardly turns, since its heading may swing and come back.
const PANELS_PER_RADIAN: usize = 8;
const MOST_PANELS: usize = 256;

/// A part of the curvature at length `s`.
#[derive(Clone, Copy)]
pub enum SpiralTerm {
    /// `factor · s^power`
    Power { factor: f64, power: i32 },
    /// `factor · cos(rate · s)`
    Cosine { factor: f64, rate: f64 },
    /// `factor · sin(rate · s)`
    Sine { factor: f64, rate: f64 },
}

/// Starts at the origin along x. The parameter is the length.
pub struct Spiral(pub Vec<SpiralTerm>);

impl Spiral {
    fn heading(&self, s: f64) -> f64 {
        let turned = self.0.iter().map(|term| match *term {
            SpiralTerm::Power { factor, power } => factor * s.powi(power + 1) / f64::from(power + 1),
            SpiralTerm::Cosine { factor, rate } => factor * (rate * s).sin() / rate,
            SpiralTerm::Sine { factor, rate } => factor * (1.0 - (rate * s).cos()) / rate,
        });
        turned.sum()
    }
}

impl Curve for Spiral {
    fn point(&self, t: f64) -> DVec3 {
        let for_turn = (self.heading(t).abs() * PANELS_PER_RADIAN as f64) as usize;
        let panels = for_turn.saturating_add(PANELS_PER_RADIAN).min(MOST_PANELS);
        integral(0.0, t, panels, |s| DVec2::from_angle(self.heading(s))).extend(0.0)
    }

    fn domain(&self) -> (f64, f64) {
        (f64::NEG_INFINITY, f64::INFINITY)
    }

    fn tangent(&self, t: f64, _: Side) -> DVec3 {
        DVec2::from_angle(self.heading(t)).extend(0.0)
    }

    fn advance(&self, from: f64, length: f64) -> f64 {
        from + length
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    #[test]
    fn a_clothoid_gives_the_fresnel_integrals() {
        let clothoid = Spiral(vec![SpiralTerm::Power { factor: PI, power: 1 }]);
        assert!(clothoid.point(1.0).abs_diff_eq(DVec3::new(0.779_893_400_4, 0.438_259_147_4, 0.0), 1e-9));
    }
}

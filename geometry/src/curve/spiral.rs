//! Plane curves given by how their curvature changes with their length.

use glam::{DVec2, DVec3};

use super::{Curve, Side};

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
    /// By three-point Gauss-Legendre quadrature of the heading.
    fn point(&self, t: f64) -> DVec3 {
        let panels = ((self.heading(t).abs() * 8.0) as usize).saturating_add(8).min(256);
        let (width, node) = (t / panels as f64, 0.6f64.sqrt() / 2.0);
        let samples = (0..panels).flat_map(|panel| {
            [(-node, 5.0), (0.0, 8.0), (node, 5.0)]
                .map(|(offset, weight)| DVec2::from_angle(self.heading((panel as f64 + 0.5 + offset) * width)) * weight)
        });
        (samples.sum::<DVec2>() * width / 18.0).extend(0.0)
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

//! Parametric curves in space. A plane curve is one whose z is zero.
//!
//! A curve need give only its points and its domain. Tangents, lengths, nearest points and chords then come from
//! differences and from subdivision, and a curve that has a formula for one of them gives that instead. Curves stay
//! exact until they are traced, so trimming or offsetting one loses nothing.

mod alignment;
mod basic;
mod composite;
mod layout;
mod offset;
mod spiral;
mod spline;
mod track;

use std::ops::{Add, Mul};
use std::rc::Rc;

pub use alignment::{Cant, CantSegment, Gradient, Placed};
pub use basic::{Conic, Line, Polyline, Polynomial};
pub use composite::{Composite, Trimmed};
use glam::DVec3;
pub use layout::{Bend, CantRamp, Grade, GradeShape, LongSection, Transition};
pub use offset::{Mapped, Offset, OffsetByDistances};
pub use spiral::{Spiral, SpiralTerm};
pub(crate) use spline::{Basis, Shares};
pub use spline::{Knots, Spline};
pub use track::Track;

use crate::chords::{between, is_straight, subdivide};
use crate::tolerance::{COARSE_STEP, FINE_STEP, TRACK_CHORD};

/// How often a span may be halved into chords.
const MOST_HALVINGS: u32 = 9;
/// A length is summed over this many parts of each chord, which leaves 1/256 of the chords' own error.
const PARTS_OF_CHORD: usize = 16;
/// A search for the nearest point keeps this share of its range at each step, which is the golden section.
const GOLDEN: f64 = 0.618;
/// Enough to narrow a chord to a ten-billionth.
const NARROWINGS: usize = 48;

pub type SharedCurve = Rc<dyn Curve>;

/// Which side of a corner a tangent is taken on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Before,
    After,
}

impl Side {
    fn flipped(self, flip: bool) -> Self {
        if flip == (self == Self::Before) { Self::After } else { Self::Before }
    }
}

pub trait Curve {
    fn point(&self, t: f64) -> DVec3;

    /// Infinite for a curve with no ends.
    fn domain(&self) -> (f64, f64);

    /// Set where the parameter may run past the domain and round again.
    fn period(&self) -> Option<f64> {
        None
    }

    /// Pushes, in order, the parameters strictly inside `from..to` at which chords within tolerance must break.
    fn breaks(&self, from: f64, to: f64, out: &mut Vec<f64>) {
        adaptive_breaks(self, from, to, out);
    }

    /// Of unit length, or zero where the curve stands still.
    fn tangent(&self, t: f64, side: Side) -> DVec3 {
        let (start, end) = self.domain();
        let step = if (end - start).is_finite() { ((end - start) * FINE_STEP).min(COARSE_STEP) } else { COARSE_STEP };
        let step = if (side == Side::Before && t - step >= start) || t + step > end { -step } else { step };
        let here = self.point(t);
        // A one-sided difference of the second order.
        let slope = (self.point(t + step / 2.0) - here) * 4.0 - (self.point(t + step) - here);
        (slope * step.signum()).normalize_or_zero()
    }

    /// The direction that is up for whatever rides on the curve, where the curve itself says.
    fn up(&self, _t: f64) -> Option<DVec3> {
        None
    }

    /// The parameter that lies `length` further along than `from`.
    fn advance(&self, from: f64, length: f64) -> f64 {
        advance_by_chords(self, from, length)
    }

    /// The parameter of the nearest point.
    fn closest(&self, point: DVec3) -> f64 {
        closest_by_chords(self, point)
    }

    /// Pushes the points of the chords from `from` to `to`, ends included. Either may be the greater.
    fn trace(&self, from: f64, to: f64, out: &mut Vec<DVec3>) {
        out.extend(parameters(self, from, to).into_iter().map(|t| self.point(t)));
    }
}

impl dyn Curve {
    pub fn is_bounded(&self) -> bool {
        (self.domain().1 - self.domain().0).is_finite()
    }

    /// The chords of the whole curve; none if it has no ends.
    pub fn points(&self) -> Vec<DVec3> {
        let mut points = Vec::new();
        if self.is_bounded() {
            self.trace(self.domain().0, self.domain().1, &mut points);
        }
        points
    }

    pub fn ends(&self) -> [DVec3; 2] {
        [self.point(self.domain().0), self.point(self.domain().1)]
    }

    /// Axes that ride on the curve: x along it, y to its left, z up.
    pub fn frame(&self, t: f64) -> glam::DAffine3 {
        let along = self.tangent(t, Side::After);
        let left = self.up(t).unwrap_or(DVec3::Z).cross(along).normalize_or(DVec3::Y);
        glam::DAffine3::from_cols(along, left, along.cross(left), self.point(t))
    }
}

/// The breaks from `from` to `to`, ends included. Either may be the greater.
pub fn parameters<C: Curve + ?Sized>(curve: &C, from: f64, to: f64) -> Vec<f64> {
    let mut all = vec![from.min(to)];
    curve.breaks(from.min(to), from.max(to), &mut all);
    all.push(from.max(to));
    if to < from {
        all.reverse();
    }
    all
}

/// By three-point Gauss-Legendre quadrature, on panels of equal width.
fn integral<T>(from: f64, to: f64, panels: usize, value: impl Fn(f64) -> T) -> T
where
    T: Default + Add<Output = T> + Mul<f64, Output = T>,
{
    let (width, node) = ((to - from) / panels as f64, 0.6f64.sqrt() / 2.0);
    let mut sum = T::default();
    for panel in 0..panels {
        for (offset, weight) in [(-node, 5.0), (0.0, 8.0), (node, 5.0)] {
            sum = sum + value(from + (panel as f64 + 0.5 + offset) * width) * weight;
        }
    }
    sum * (width / 18.0)
}

fn adaptive_breaks<C: Curve + ?Sized>(curve: &C, from: f64, to: f64, out: &mut Vec<f64>) {
    let is_fine = |a: f64, b: f64| {
        let (start, end) = (curve.point(a), curve.point(b));
        // The middle alone would miss an S.
        [0.5, 0.25, 0.75].iter().all(|share| is_straight(start, curve.point(a + (b - a) * share), end))
    };
    subdivide(from, to, MOST_HALVINGS, &is_fine, out);
}

/// Divides further between breaks that are already known.
fn refine_breaks<C: Curve + ?Sized>(curve: &C, known: &[f64], out: &mut Vec<f64>) {
    for (index, pair) in known.windows(2).enumerate() {
        if index > 0 {
            out.push(pair[0]);
        }
        adaptive_breaks(curve, pair[0], pair[1], out);
    }
}

/// Pushes the inner ones of some breaks, and halves each chord that is too coarse for a track. That quarters its sag.
fn push_for_track(curve: &impl Curve, known: &[f64], out: &mut Vec<f64>) {
    for (index, pair) in known.windows(2).enumerate() {
        if index > 0 {
            out.push(pair[0]);
        }
        let middle = pair[0].midpoint(pair[1]);
        if curve.point(middle).distance(curve.point(pair[0]).midpoint(curve.point(pair[1]))) > TRACK_CHORD {
            out.push(middle);
        }
    }
}

/// The parameters after `from` at which a length is summed.
fn fine_steps<C: Curve + ?Sized>(curve: &C, from: f64, to: f64) -> impl Iterator<Item = f64> {
    let breaks = parameters(curve, from, to);
    (1..breaks.len()).flat_map(move |end| between(breaks[end - 1], breaks[end], PARTS_OF_CHORD).chain([breaks[end]]))
}

fn advance_by_chords<C: Curve + ?Sized>(curve: &C, from: f64, length: f64) -> f64 {
    let (start, end) = curve.domain();
    let limit = match if length < 0.0 { start } else { end } {
        limit if limit.is_finite() => limit,
        _ => from + length * 1.5,
    };
    let mut left = length.abs();
    let (mut last, mut last_point) = (from, curve.point(from));
    for t in fine_steps(curve, from, limit) {
        let point = curve.point(t);
        let chord = point.distance(last_point);
        if chord >= left && chord > 0.0 {
            return last + (t - last) * left / chord;
        }
        left -= chord;
        (last, last_point) = (t, point);
    }
    limit
}

fn closest_by_chords<C: Curve + ?Sized>(curve: &C, point: DVec3) -> f64 {
    let (start, end) = curve.domain();
    let reach = 2.0 * point.distance(curve.point(0f64.clamp(start, end))) + 1.0;
    let finite = |limit: f64| if limit.is_finite() { limit } else { reach.copysign(limit) };
    let breaks = parameters(curve, finite(start), finite(end));
    let points: Vec<DVec3> = breaks.iter().map(|&t| curve.point(t)).collect();
    let (chord, _) = nearest_chord(&points, point);
    let (mut low, mut high) = (breaks[chord], breaks[chord + 1]);
    for _ in 0..NARROWINGS {
        let (a, b) = (high - (high - low) * GOLDEN, low + (high - low) * GOLDEN);
        if curve.point(a).distance_squared(point) < curve.point(b).distance_squared(point) {
            high = b;
        } else {
            low = a;
        }
    }
    (low + high) / 2.0
}

/// The chord nearest to a point, and how far along it the nearest place lies, from 0 to 1.
pub(crate) fn nearest_chord(points: &[DVec3], point: DVec3) -> (usize, f64) {
    let (mut nearest, mut least) = ((0, 0.0), f64::INFINITY);
    for (index, ends) in points.windows(2).enumerate() {
        let chord = ends[1] - ends[0];
        let share = ((point - ends[0]).dot(chord) / chord.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        let distance = (ends[0] + chord * share).distance_squared(point);
        if distance < least {
            (nearest, least) = ((index, share), distance);
        }
    }
    nearest
}

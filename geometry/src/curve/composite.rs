//! Curves made of parts of other curves.
//!
//! A composite's parameter is the sum of its segments', so a joint is found by a binary search. Segments that leave
//! gaps are chained afresh, always on to the nearest unused end, and the new order stands only if it closes nearly all
//! of the gaps. So a curve that is in order but has a side missing is left as it is.

use std::rc::Rc;

use glam::DVec3;

use super::{Curve, Polyline, SharedCurve, Side};
use crate::profile::fillet;
use crate::tolerance::{CLOSED, CLOSED_FOR_TRIMS, SAME_PARAMETER, SAME_TRIM, WHOLE_PERIOD};
use crate::{Bounds, Shortfall};

/// The part of a curve from one parameter to another, which may be the lesser. Its own parameter starts at zero.
#[derive(Clone)]
pub struct Trimmed {
    pub basis: SharedCurve,
    pub from: f64,
    pub to: f64,
}

impl Trimmed {
    pub fn whole(basis: SharedCurve) -> Self {
        let (from, to) = basis.domain();
        Self { basis, from, to }
    }

    /// Runs with the curve's sense or against it, round a closed curve's seam if need be. Equal trims give a full turn.
    pub fn with_sense(basis: SharedCurve, from: f64, to: f64, forward: bool) -> SharedCurve {
        let sign = if forward { 1.0 } else { -1.0 };
        if let Some(period) = basis.period() {
            let sweep = ((to - from) * sign).rem_euclid(period);
            // Trims of 0 and a rounded 2π mean the whole; trims that are merely close mean a tiny arc.
            let is_whole =
                sweep < period * SAME_TRIM || (sweep < period * WHOLE_PERIOD && (to - from).abs() > period / 2.0);
            return Rc::new(Self { basis, from, to: from + sign * if is_whole { period } else { sweep } });
        }
        let ((start, end), [first, last]) = (basis.domain(), basis.ends());
        let is_closed = basis.is_bounded()
            && first.distance(last) < CLOSED_FOR_TRIMS * first.distance(basis.point((start + end) / 2.0));
        if !is_closed || (to - from) * sign > (end - start) * SAME_PARAMETER {
            return Rc::new(Self { basis, from, to });
        }
        let (exit, entry) = if forward { (end, start) } else { (start, end) };
        let parts = [(from, exit), (entry, to)].map(|(from, to)| Self { basis: basis.clone(), from, to });
        Rc::new(Composite::in_order(parts.into()))
    }

    pub fn reversed(self) -> Self {
        Self { from: self.to, to: self.from, ..self }
    }

    pub fn length(&self) -> f64 {
        let stops = [0.0].into_iter().chain(super::fine_steps(self, 0.0, self.span()));
        let points: Vec<DVec3> = stops.map(|t| self.point(t)).collect();
        points.windows(2).map(|chord| chord[0].distance(chord[1])).sum()
    }

    fn span(&self) -> f64 {
        (self.to - self.from).abs()
    }

    fn sign(&self) -> f64 {
        if self.to < self.from { -1.0 } else { 1.0 }
    }

    fn on_basis(&self, t: f64) -> f64 {
        if t == self.span() { self.to } else { self.from + t * self.sign() }
    }

    fn ends(&self) -> [DVec3; 2] {
        [self.basis.point(self.from), self.basis.point(self.to)]
    }
}

impl Curve for Trimmed {
    fn point(&self, t: f64) -> DVec3 {
        self.basis.point(self.on_basis(t))
    }

    fn domain(&self) -> (f64, f64) {
        (0.0, self.span())
    }

    fn breaks(&self, from: f64, to: f64, out: &mut Vec<f64>) {
        let first = out.len();
        let (from, to) = (self.on_basis(from), self.on_basis(to));
        self.basis.breaks(from.min(to), from.max(to), out);
        for t in &mut out[first..] {
            *t = (*t - self.from) * self.sign();
        }
        if self.sign() < 0.0 {
            out[first..].reverse();
        }
    }

    fn tangent(&self, t: f64, side: Side) -> DVec3 {
        self.basis.tangent(self.on_basis(t), side.flipped(self.sign() < 0.0)) * self.sign()
    }

    fn up(&self, t: f64) -> Option<DVec3> {
        self.basis.up(self.on_basis(t))
    }

    fn advance(&self, from: f64, length: f64) -> f64 {
        (self.basis.advance(self.on_basis(from), length * self.sign()) - self.from) * self.sign()
    }

    fn trace(&self, from: f64, to: f64, out: &mut Vec<DVec3>) {
        self.basis.trace(self.on_basis(from), self.on_basis(to), out);
    }
}

/// Segments end to end. Its parameter is the sum of theirs, and past its ends the end segments run on.
pub struct Composite {
    segments: Vec<Trimmed>,
    /// The parameter at which each segment starts, and the last ends.
    starts: Vec<f64>,
    by_length: bool,
}

impl Composite {
    /// There must be at least one segment.
    fn in_order(segments: Vec<Trimmed>) -> Self {
        let mut starts = vec![0.0];
        for segment in &segments {
            starts.push(starts[starts.len() - 1] + segment.span());
        }
        Self { segments, starts, by_length: false }
    }

    /// Turns round and reorders the segments if that joins them better. None if there are none.
    pub fn joined(segments: Vec<Trimmed>) -> Option<Self> {
        (!segments.is_empty()).then(|| Self::in_order(join(segments)))
    }

    /// For segments whose parameters are their lengths, taken as they come. None if there are none.
    pub fn measured(segments: Vec<Trimmed>) -> Option<Self> {
        (!segments.is_empty()).then(|| Self { by_length: true, ..Self::in_order(segments) })
    }

    /// Straight lines through the points, with each corner rounded as far as there is room. None with no line.
    pub fn filleted(mut points: Vec<DVec3>, radius: f64) -> Option<Self> {
        points.dedup();
        let line = |from, to| Trimmed::whole(Rc::new(Polyline::segment(from, to)));
        let last = points.len().checked_sub(2)?;
        let (mut here, mut segments) = (points[0], Vec::new());
        for (index, &[_, corner, after]) in points.array_windows().enumerate() {
            // The next corner needs its half of the side.
            let room = here.distance(corner).min(corner.distance(after) / if index + 1 == last { 1.0 } else { 2.0 });
            let arc = fillet([here, corner, after], radius, room);
            let arc = arc.map(|(arc, sweep)| Trimmed { basis: Rc::new(arc), from: 0.0, to: sweep });
            let [arrival, departure] = arc.as_ref().map_or([corner; 2], Trimmed::ends);
            segments.extend([line(here, arrival)].into_iter().chain(arc));
            here = departure;
        }
        segments.push(line(here, points[last + 1]));
        Some(Self::in_order(segments))
    }

    fn locate(&self, t: f64, side: Side) -> (&Trimmed, f64) {
        let inner = &self.starts[1..self.segments.len()];
        let index = inner.partition_point(|&start| if side == Side::Before { start < t } else { start <= t });
        let segment = &self.segments[index];
        (segment, if t == self.starts[index + 1] { segment.span() } else { t - self.starts[index] })
    }

    fn covered(&self, from: f64, to: f64) -> impl Iterator<Item = Covered<'_>> {
        let first = self.starts[1..self.segments.len()].partition_point(|&start| start <= from);
        let last = self.segments.len() - 1;
        let indices = (first..=last).take_while(move |&index| index == first || self.starts[index] < to);
        indices.map(move |index| {
            let segment = &self.segments[index];
            let start = self.starts[index];
            let end = self.starts[index + 1];
            let own_end = if to == end || (to > end && index < last) { segment.span() } else { to - start };
            Covered { segment, start, from: if index == first { from - start } else { 0.0 }, to: own_end }
        })
    }
}

/// The part of a segment that a range of its composite covers.
struct Covered<'a> {
    segment: &'a Trimmed,
    /// The composite's parameter at the segment's start.
    start: f64,
    /// In the segment's own parameter.
    from: f64,
    to: f64,
}

impl Curve for Composite {
    fn point(&self, t: f64) -> DVec3 {
        let (segment, t) = self.locate(t, Side::After);
        segment.point(t)
    }

    fn domain(&self) -> (f64, f64) {
        (0.0, self.starts[self.segments.len()])
    }

    fn breaks(&self, from: f64, to: f64, out: &mut Vec<f64>) {
        for part in self.covered(from, to).filter(|part| part.to > part.from) {
            if part.start > from {
                out.push(part.start);
            }
            let first = out.len();
            part.segment.breaks(part.from, part.to, out);
            for t in &mut out[first..] {
                *t += part.start;
            }
        }
    }

    fn tangent(&self, t: f64, side: Side) -> DVec3 {
        let (segment, t) = self.locate(t, side);
        segment.tangent(t, side)
    }

    fn up(&self, t: f64) -> Option<DVec3> {
        let (segment, t) = self.locate(t, Side::After);
        segment.up(t)
    }

    fn advance(&self, from: f64, length: f64) -> f64 {
        if self.by_length { from + length } else { super::advance_by_chords(self, from, length) }
    }

    /// Both ends of every segment are given, so a gap is bridged by a straight line.
    fn trace(&self, from: f64, to: f64, out: &mut Vec<DVec3>) {
        let first = out.len();
        for part in self.covered(from.min(to), from.max(to)) {
            part.segment.trace(part.from, part.to, out);
        }
        if to < from {
            out[first..].reverse();
        }
    }
}

/// The search for a better order is quadratic.
const MOST_TO_REORDER: usize = 2000;
/// A new order must leave under this share of the gaps that the file's has.
const GAPS_LEFT: f64 = 0.1;

fn join(segments: Vec<Trimmed>) -> Vec<Trimmed> {
    let ends: Vec<[DVec3; 2]> = segments.iter().map(Trimmed::ends).collect();
    let as_given: f64 = ends.windows(2).map(|pair| pair[0][1].distance(pair[1][0])).sum();
    let size = ends.iter().flatten().copied().collect::<Bounds>().diagonal();
    if as_given <= size * CLOSED {
        return segments;
    }
    if segments.len() > MOST_TO_REORDER {
        Shortfall::SegmentsNotOrdered.raise();
        return segments;
    }
    // The first segment keeps its sense unless turning it is clearly better.
    let (forward, backward) = (Order::nearest_first(&ends, false), Order::nearest_first(&ends, true));
    let best = if backward.gaps < forward.gaps / 2.0 { backward } else { forward };
    if best.gaps > as_given * GAPS_LEFT {
        return segments;
    }
    let turned = |(index, is_reversed): (usize, bool)| {
        if is_reversed { segments[index].clone().reversed() } else { segments[index].clone() }
    };
    best.steps.into_iter().map(turned).collect()
}

struct Order {
    /// Each segment, and whether it is reversed.
    steps: Vec<(usize, bool)>,
    /// Their sum, in metres.
    gaps: f64,
}

impl Order {
    /// From the first segment, always on to the nearest unused end.
    fn nearest_first(ends: &[[DVec3; 2]], is_first_reversed: bool) -> Self {
        let mut order = Self { steps: vec![(0, is_first_reversed)], gaps: 0.0 };
        let mut unused: Vec<usize> = (1..ends.len()).collect();
        while !unused.is_empty() {
            let (last, is_reversed) = order.steps[order.steps.len() - 1];
            let here = ends[last][usize::from(!is_reversed)];
            let (mut nearest, mut gap) = ((0, false), f64::INFINITY);
            for (at, &next) in unused.iter().enumerate() {
                for is_reversed in [false, true] {
                    let distance = here.distance(ends[next][usize::from(is_reversed)]);
                    if distance < gap {
                        (nearest, gap) = ((at, is_reversed), distance);
                    }
                }
            }
            order.steps.push((unused.remove(nearest.0), nearest.1));
            order.gaps += gap;
        }
        order
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use glam::dvec3;

    use super::*;
    use crate::curve::Conic;
    use crate::testing::*;

    #[test]
    fn a_trim_goes_round_the_seam_with_its_sense_or_against_it() {
        let circle = Rc::new(Conic { center: DVec3::ZERO, x: DVec3::X, y: DVec3::Y });
        let arc = |forward| enclosed(&*Trimmed::with_sense(circle.clone(), 1.75 * PI, 0.25 * PI, forward)).within(0.02);
        arc(true).volume(PI / 4.0 - 0.5);
        arc(false).volume(0.75 * PI + 0.5);
    }

    #[test]
    fn segments_are_turned_and_reordered() {
        let corners = [DVec3::ZERO, dvec3(2.0, 0.0, 0.0), dvec3(2.0, 1.0, 0.0), DVec3::Y];
        let side = |(from, to): (usize, usize)| Trimmed::whole(Rc::new(Polyline::segment(corners[from], corners[to])));
        let shuffled = [(0, 1), (3, 2), (0, 3), (1, 2)].map(side);
        enclosed(&Composite::joined(shuffled.into()).unwrap()).volume(2.0).area(10.0).genus(0);
    }

    #[test]
    fn a_fillet_shortens_its_corner() {
        let bend = Composite::filleted(vec![DVec3::ZERO, dvec3(4.0, 0.0, 0.0), dvec3(4.0, 3.0, 0.0)], 2.0).unwrap();
        assert!((Trimmed::whole(Rc::new(bend)).length() - 3.0 - PI).abs() < 1e-4);
    }
}

//! Curves made of parts of other curves.

use std::rc::Rc;

use glam::DVec3;

use super::{Curve, Polyline, SharedCurve, Side};
use crate::Bounds;
use crate::profile::fillet;
use crate::tolerance::between;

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
            let is_whole = sweep < period * 1e-10 || (sweep < period * 1e-5 && (to - from).abs() > period / 2.0);
            return Rc::new(Self { basis, from, to: from + sign * if is_whole { period } else { sweep } });
        }
        let ((start, end), [first, last]) = (basis.domain(), basis.ends());
        let is_closed =
            basis.is_bounded() && first.distance(last) < 1e-6 * first.distance(basis.point((start + end) / 2.0));
        if !is_closed || (to - from) * sign > (end - start) * 1e-7 {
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
        let breaks = super::parameters(self, 0.0, self.span());
        let stops = breaks.windows(2).flat_map(|pair| between(pair[0], pair[1], 16).chain([pair[1]]));
        let points: Vec<DVec3> = [0.0].into_iter().chain(stops).map(|t| self.point(t)).collect();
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
        let (first, from, to) = (out.len(), self.on_basis(from), self.on_basis(to));
        self.basis.breaks(from.min(to), from.max(to), out);
        out[first..].iter_mut().for_each(|t| *t = (*t - self.from) * self.sign());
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
        segments.iter().for_each(|segment| starts.push(starts[starts.len() - 1] + segment.span()));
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
        let (mut here, last, mut segments) = (*points.first()?, points.len().checked_sub(2)?, Vec::new());
        for (index, &[_, corner, after]) in points.array_windows().enumerate() {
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

    /// Each segment that `from..to` covers, with its start and its own part of the range.
    fn covered(&self, from: f64, to: f64) -> impl Iterator<Item = (&Trimmed, f64, f64, f64)> {
        let first = self.starts[1..self.segments.len()].partition_point(|&start| start <= from);
        let last = self.segments.len() - 1;
        let indices = (first..=last).take_while(move |&index| index == first || self.starts[index] < to);
        indices.map(move |index| {
            let (segment, start, end) = (&self.segments[index], self.starts[index], self.starts[index + 1]);
            let own_end = if to == end || (to > end && index < last) { segment.span() } else { to - start };
            (segment, start, if index == first { from - start } else { 0.0 }, own_end)
        })
    }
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
        for (segment, start, own_from, own_to) in self.covered(from, to).filter(|part| part.3 > part.2) {
            out.extend((start > from).then_some(start));
            let first = out.len();
            segment.breaks(own_from, own_to, out);
            out[first..].iter_mut().for_each(|t| *t += start);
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
        for (segment, _, own_from, own_to) in self.covered(from.min(to), from.max(to)) {
            segment.trace(own_from, own_to, out);
        }
        if to < from {
            out[first..].reverse();
        }
    }
}

/// The search for a better order is quadratic.
const MOST_TO_REORDER: usize = 2000;

fn join(segments: Vec<Trimmed>) -> Vec<Trimmed> {
    let ends: Vec<[DVec3; 2]> = segments.iter().map(Trimmed::ends).collect();
    let as_given: f64 = ends.windows(2).map(|pair| pair[0][1].distance(pair[1][0])).sum();
    let size = ends.iter().flatten().copied().collect::<Bounds>().diagonal();
    if as_given <= size * 1e-4 || segments.len() > MOST_TO_REORDER {
        return segments;
    }
    let ((gaps, order), (other_gaps, other)) = (nearest_first(&ends, 0), nearest_first(&ends, 1));
    let (gaps, order) = if other_gaps < gaps / 2.0 { (other_gaps, other) } else { (gaps, order) };
    if gaps > as_given / 10.0 {
        return segments;
    }
    let turned = |(index, entry): (usize, usize)| {
        if entry == 1 { segments[index].clone().reversed() } else { segments[index].clone() }
    };
    order.into_iter().map(turned).collect()
}

/// From the first segment, entered at the given end, always on to the nearest unused end. Gives the sum of the gaps.
fn nearest_first(ends: &[[DVec3; 2]], entry: usize) -> (f64, Vec<(usize, usize)>) {
    let (mut order, mut unused, mut gaps) = (vec![(0, entry)], (1..ends.len()).collect::<Vec<_>>(), 0.0);
    loop {
        let (index, entry) = order[order.len() - 1];
        let here = ends[index][1 - entry];
        let candidates = unused
            .iter()
            .enumerate()
            .flat_map(|(at, &next)| [0, 1].map(|end| (here.distance(ends[next][end]), at, end)));
        let Some((gap, at, end)) = candidates.min_by(|a, b| a.0.total_cmp(&b.0)) else { return (gaps, order) };
        gaps += gap;
        order.push((unused.remove(at), end));
    }
}

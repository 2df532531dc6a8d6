//! Small tools for points, segments and boxes in a plane.

use glam::DVec2;
use wythe_geometry::Bounds;

/// A stretch of a segment, in shares of its length.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub from: f64,
    pub to: f64,
}

impl Span {
    pub const WHOLE: Self = Self { from: 0.0, to: 1.0 };

    /// The part in which a value is above zero, given what it is at the segment's two ends.
    pub fn where_positive(self, start: f64, end: f64) -> Option<Self> {
        let zero = || start / (start - end);
        let part = match (start > 0.0, end > 0.0) {
            (true, true) => self,
            (false, false) => return None,
            (true, false) => Self { to: self.to.min(zero()), ..self },
            (false, true) => Self { from: self.from.max(zero()), ..self },
        };
        (part.from < part.to).then_some(part)
    }

    /// The part of a segment that lies in a box.
    pub fn within(bounds: Bounds, [a, b]: [DVec2; 2]) -> Option<Self> {
        let mut span = Self::WHOLE;
        for axis in 0..2 {
            span = span.where_positive(a[axis] - bounds.min[axis], b[axis] - bounds.min[axis])?;
            span = span.where_positive(bounds.max[axis] - a[axis], bounds.max[axis] - b[axis])?;
        }
        Some(span)
    }

    pub fn shared_with(self, other: Self) -> Option<Self> {
        Some(Self { from: self.from.max(other.from), to: self.to.min(other.to) }).filter(|span| span.from < span.to)
    }

    pub fn of(self, [a, b]: [DVec2; 2]) -> [DVec2; 2] {
        [a.lerp(b, self.from), a.lerp(b, self.to)]
    }

    /// Takes this out of spans that do not overlap. Says whether it met any.
    pub fn remove_from(self, spans: &mut Vec<Self>) -> bool {
        let mut has_met = false;
        for index in (0..spans.len()).rev() {
            let span = spans[index];
            if span.to <= self.from || self.to <= span.from {
                continue;
            }
            has_met = true;
            spans.swap_remove(index);
            if span.from < self.from {
                spans.push(Self { to: self.from, ..span });
            }
            if self.to < span.to {
                spans.push(Self { from: self.to, ..span });
            }
        }
        has_met
    }
}

/// A box of no depth.
pub fn bounds_of(points: impl IntoIterator<Item = DVec2>) -> Bounds {
    points.into_iter().map(|point| point.extend(0.0)).collect()
}

/// Whether the endless line through a segment comes within `margin` of a box, as seen along z.
pub fn line_meets(bounds: Bounds, [a, b]: [DVec2; 2], margin: f64) -> bool {
    let across = (b - a).perp();
    let reach = across.abs().dot(bounds.size().truncate() / 2.0 + margin);
    across.dot(bounds.center().truncate() - a).abs() <= reach
}

/// The sides of a closed ring.
pub fn sides(ring: &[DVec2]) -> impl Iterator<Item = [DVec2; 2]> {
    (0..ring.len()).map(|index| [ring[index], ring[(index + 1) % ring.len()]])
}

/// The segments of an open line.
pub fn segments(line: &[DVec2]) -> impl Iterator<Item = [DVec2; 2]> {
    line.windows(2).map(|pair| [pair[0], pair[1]])
}

/// An open line without the points that lie within `slack` of the way past them (Douglas and Peucker).
pub fn straightened(line: &[DVec2], slack: f64) -> Vec<DVec2> {
    let Some(&first) = line.first() else { return Vec::new() };
    let (mut kept, mut start, mut ends) = (vec![first], 0, vec![line.len() - 1]);
    while let Some(&end) = ends.last() {
        let strays = (start + 1..end).map(|index| (index, distance(line[index], [line[start], line[end]])));
        match strays.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((farthest, by)) if by > slack => ends.push(farthest),
            _ => {
                kept.push(line[end]);
                start = end;
                ends.pop();
            }
        }
    }
    kept
}

/// As [`straightened`], for a ring. It starts anew from a point that is surely a corner.
pub fn straightened_ring(ring: &[DVec2], slack: f64) -> Vec<DVec2> {
    let reach = |index: usize| ring[index].distance_squared(ring[0]);
    let Some(corner) = (0..ring.len()).max_by(|&a, &b| reach(a).total_cmp(&reach(b))) else { return Vec::new() };
    let mut kept = straightened(&[&ring[corner..], &ring[..=corner]].concat(), slack);
    kept.pop();
    kept
}

fn distance(point: DVec2, [a, b]: [DVec2; 2]) -> f64 {
    let share = (point - a).dot(b - a) / a.distance_squared(b).max(f64::MIN_POSITIVE);
    point.distance(a.lerp(b, share.clamp(0.0, 1.0)))
}

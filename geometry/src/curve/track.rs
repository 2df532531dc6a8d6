//! A road's or railway's line as a table, which threads can share and which answers in microseconds.
//!
//! Between two knots, the point and the cant are cubics in the distance along the plan, through four values of the
//! exact curve. A span is halved until its cubics follow that curve. Each span has its own ends, so a gap or a kink at
//! a knot is kept as it is.

use glam::{DAffine3, DVec3, DVec4, Vec4Swizzles};

use super::nearest_chord;
use crate::chords::between;
use crate::tolerance::{ROUNDING, SAME_POINT, TRACK, TRACK_CHORD};

/// How often a span may be halved, and how many halvings a whole track may have.
const DEEPEST: u32 = 12;
const MOST_HALVINGS: usize = 100_000;
const MOST_CHORDS_OF_SPAN: usize = 16;
const NEWTON_STEPS: usize = 6;

#[derive(Clone)]
struct Span {
    from: f64,
    length: f64,
    /// Of the powers of the share of the span, for x, y, z and the cant.
    terms: [DVec4; 4],
}

impl Span {
    fn through(from: f64, to: f64, exact: &impl Fn(f64) -> DVec4) -> Self {
        let length = to - from;
        // The values at a knot itself belong to the span after it.
        let [a, b, c, d] = [from, from + length / 3.0, to - length / 3.0, (to - SAME_POINT).max(from)].map(exact);
        let (b, c, d) = (b - a, c - a, d - a);
        let terms = [a, b * 9.0 - c * 4.5 + d, c * 18.0 - b * 22.5 - d * 4.5, (b - c) * 13.5 + d * 4.5];
        Self { from, length, terms }
    }

    fn value(&self, distance: f64) -> DVec4 {
        let (share, [a, b, c, d]) = ((distance - self.from) / self.length, self.terms);
        a + (b + (c + d * share) * share) * share
    }

    fn slope(&self, distance: f64) -> DVec4 {
        let (share, [_, b, c, d]) = ((distance - self.from) / self.length, self.terms);
        (b + (c * 2.0 + d * 3.0 * share) * share) / self.length
    }
}

/// Its distances are lengths in plan from its start. One that lies beyond an end stands for that end.
#[derive(Clone)]
pub struct Track {
    /// At least one.
    spans: Vec<Span>,
}

impl Track {
    /// `exact` gives the point and the cant at a distance. The knots rise from zero, and include every kink. None if
    /// there is no length, or a value is not finite.
    pub fn following(knots: &[f64], exact: impl Fn(f64) -> (DVec3, f64)) -> Option<Self> {
        let exact = |distance| {
            let (point, cant) = exact(distance);
            point.extend(cant)
        };
        let mut pending: Vec<_> = knots.windows(2).rev().map(|pair| (pair[0], pair[1], 0)).collect();
        let (mut spans, mut halvings) = (Vec::new(), 0);
        while let Some((from, to, depth)) = pending.pop() {
            if to - from <= SAME_POINT {
                continue;
            }
            let span = Span::through(from, to, &exact);
            let strays = |share: f64| {
                let distance = from + share * span.length;
                span.value(distance).distance(exact(distance)) > TRACK
            };
            if depth < DEEPEST && halvings < MOST_HALVINGS && [0.12, 0.5, 0.88].into_iter().any(strays) {
                let middle = from.midpoint(to);
                pending.extend([(middle, to, depth + 1), (from, middle, depth + 1)]);
                halvings += 1;
            } else {
                spans.push(span);
            }
        }
        Self::of(spans)
    }

    /// Straight from each point to the next, with no cant.
    pub fn through(points: &[DVec3]) -> Option<Self> {
        let (mut spans, mut from) = (Vec::new(), 0.0);
        for pair in points.windows(2) {
            let (start, step) = (pair[0].extend(0.0), (pair[1] - pair[0]).extend(0.0));
            let length = step.xy().length();
            if length > SAME_POINT {
                spans.push(Span { from, length, terms: [start, step, DVec4::ZERO, DVec4::ZERO] });
                from += length;
            }
        }
        Self::of(spans)
    }

    fn of(spans: Vec<Span>) -> Option<Self> {
        let is_finite = spans.iter().all(|span| span.terms.iter().all(|term| term.is_finite()));
        (is_finite && !spans.is_empty()).then_some(Self { spans })
    }

    #[must_use]
    pub fn transformed(mut self, transform: &DAffine3) -> Self {
        for span in &mut self.spans {
            for term in &mut span.terms {
                *term = transform.transform_vector3(term.xyz()).extend(term.w);
            }
            span.terms[0] += transform.translation.extend(0.0);
        }
        self
    }

    pub fn length(&self) -> f64 {
        let last = &self.spans[self.spans.len() - 1];
        last.from + last.length
    }

    fn locate(&self, distance: f64) -> (&Span, f64) {
        let distance = distance.max(0.0).min(self.length());
        (&self.spans[self.spans.partition_point(|span| span.from <= distance).saturating_sub(1)], distance)
    }

    pub fn point(&self, distance: f64) -> DVec3 {
        let (span, distance) = self.locate(distance);
        span.value(distance).xyz()
    }

    pub fn cant(&self, distance: f64) -> f64 {
        let (span, distance) = self.locate(distance);
        span.value(distance).w
    }

    /// A step of one metre in plan, so its z is the gradient.
    pub fn heading(&self, distance: f64) -> DVec3 {
        let (span, distance) = self.locate(distance);
        let slope = span.slope(distance);
        slope.xyz() / slope.xy().length().max(ROUNDING)
    }

    /// Where chords must break to follow it, ends included.
    pub fn breaks(&self) -> Vec<f64> {
        let mut breaks = Vec::new();
        for span in &self.spans {
            // A chord sags by an eighth of the second derivative, which is greatest at an end.
            let [_, _, c, d] = span.terms;
            let sag = c.length().max((c + d * 3.0).length()) / 4.0;
            let chords = ((sag / TRACK_CHORD).sqrt().ceil() as usize).min(MOST_CHORDS_OF_SPAN);
            breaks.push(span.from);
            breaks.extend(between(span.from, span.from + span.length, chords));
        }
        breaks.push(self.length());
        breaks
    }

    /// The distance at which it passes nearest to a point, in plan.
    pub fn nearest(&self, point: DVec3) -> f64 {
        let starts = self.spans.iter().map(|span| span.terms[0].xyz());
        let corners: Vec<DVec3> = starts.chain([self.point(self.length())]).map(|it| it.with_z(point.z)).collect();
        let (index, share) = nearest_chord(&corners, point);
        let miss = |distance: f64| (point - self.point(distance)).truncate();
        let mut best = self.spans[index].from + share * self.spans[index].length;
        for _ in 0..NEWTON_STEPS {
            let next = (best + miss(best).dot(self.heading(best).truncate())).max(0.0).min(self.length());
            if miss(next).length() > miss(best).length() {
                break;
            }
            best = next;
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    fn helix(distance: f64) -> (DVec3, f64) {
        let (sin, cos) = (distance / 200.0).sin_cos();
        (dvec3(5e5 + 200.0 * sin, 6e6 + 200.0 - 200.0 * cos, distance * 0.02), distance * 1e-4)
    }

    #[test]
    fn a_table_follows_its_curve_and_finds_a_point_beside_it() {
        let track = Track::following(&[0.0, 600.0], helix).unwrap();
        for distance in [0.0, 17.3, 311.0, 600.0] {
            assert!(track.point(distance).distance(helix(distance).0) < 2.0 * TRACK);
            assert!((track.cant(distance) - helix(distance).1).abs() < TRACK);
            assert!((track.heading(distance).z - 0.02).abs() < 1e-5);
        }
        let beside = helix(311.0).0 + DVec3::Z.cross(track.heading(311.0)) * 12.0;
        assert!((track.nearest(beside) - 311.0).abs() < 1e-3);
        for pair in track.breaks().windows(2) {
            let middle = track.point(pair[0]).midpoint(track.point(pair[1]));
            assert!(middle.distance(helix(pair[0].midpoint(pair[1])).0) < 1e-3);
        }
    }

    #[test]
    fn a_polyline_is_measured_in_plan() {
        let track = Track::through(&[DVec3::ZERO, dvec3(3.0, 4.0, 9.0), dvec3(3.0, 14.0, 9.0)]).unwrap();
        assert_eq!((track.length(), track.point(10.0)), (15.0, dvec3(3.0, 9.0, 9.0)));
        assert!(Track::through(&[DVec3::ZERO, DVec3::Z]).is_none());
    }
}

//! Takes from an edge the stretches that faces hide.
//!
//! A triangle hides a point that lies within its three sides and behind its plane, if it is itself behind the cut
//! there. All five conditions are linear along an edge, so a triangle hides one stretch, which is found exactly: there
//! is no sampling. The sides count as within, so an edge that lies right behind an outline is hidden, and the outline
//! is drawn once. Parts are tried nearest first, after the one that hid the last edge, and the search ends when nothing
//! is left. So an edge deep in a building costs about one test. Glass hides as any other face does.

use glam::{DVec2, DVec3};
use wythe_geometry::{Bounds, Bvh};

use super::part::{Edge, Part, Triangle};
use super::{LineKind, Stroke, seams};
use crate::flat::{Span, bounds_of, line_meets, sides};
use crate::tolerance::{BEHIND, OVERLAP};

/// All that may hide an edge.
pub struct Screen<'a> {
    pub parts: &'a [Part<'a>],
    pub tree: Bvh<usize>,
}

impl<'a> Screen<'a> {
    pub fn of(parts: &'a [Part<'a>]) -> Self {
        let boxes = parts.iter().map(|part| part.bounds).zip(0..).filter(|(bounds, _)| !bounds.is_empty());
        Self { parts, tree: Bvh::new(boxes.collect()) }
    }

    /// What shows of some edges of a part.
    pub fn seen(&self, part: &Part<'a>, edges: &[Edge]) -> Vec<Stroke<'a>> {
        let (mut strokes, mut last_to_hide) = (Vec::new(), None);
        for &edge in edges {
            let ends = edge.map(DVec3::truncate);
            if ends[0].distance(ends[1]) < OVERLAP {
                continue;
            }
            let mut spans = self.showing(edge, &mut last_to_hide);
            seams::remove(&mut spans, edge, part, self);
            for span in spans {
                strokes.push(Stroke { ends: span.of(ends), kind: LineKind::Seen, body: part.body });
            }
        }
        strokes
    }

    fn showing(&self, edge: Edge, last_to_hide: &mut Option<usize>) -> Vec<Span> {
        let (own, ends) = (edge.into_iter().collect::<Bounds>().grown(OVERLAP), edge.map(DVec3::truncate));
        let before = Bounds { min: own.min.with_z(own.min.z + BEHIND), max: own.max.with_z(f64::INFINITY) };
        let may_hide = |bounds: Bounds| bounds.overlaps(before) && line_meets(bounds, ends, OVERLAP);

        let mut spans = vec![Span::WHOLE];
        let mut hides_the_rest = |part: usize| {
            for triangle in self.parts[part].triangles(may_hide) {
                if hidden_by(triangle, edge).is_some_and(|hidden| hidden.remove_from(&mut spans)) && spans.is_empty() {
                    return true;
                }
            }
            false
        };
        if last_to_hide.is_some_and(&mut hides_the_rest) {
            return Vec::new();
        }
        let mut candidates = self.tree.matching(may_hide);
        candidates.sort_by(|&&a, &&b| self.parts[b].bounds.max.z.total_cmp(&self.parts[a].bounds.max.z));
        for &part in candidates {
            if *last_to_hide != Some(part) && hides_the_rest(part) {
                *last_to_hide = Some(part);
                break;
            }
        }
        spans
    }
}

/// The stretch of a segment that lies within a triangle or on its sides, for the viewer.
pub fn within_outline(triangle: &Triangle, [from, to]: [DVec2; 2]) -> Option<Span> {
    let (corners, mut span) = (triangle.map(DVec3::truncate), Span::WHOLE);
    for [start, end] in sides(&corners) {
        let inward = (end - start).perp().normalize_or_zero();
        span = span.where_positive(inward.dot(from - start) + OVERLAP, inward.dot(to - start) + OVERLAP)?;
    }
    // Moving the sides of a needle outward would carry its tip far away.
    span.shared_with(Span::within(bounds_of(corners).grown(OVERLAP), [from, to])?)
}

fn hidden_by(triangle @ &[a, b, c]: &Triangle, [from, to]: Edge) -> Option<Span> {
    let mut span = within_outline(triangle, [from.truncate(), to.truncate()])?;
    let normal = (b - a).cross(c - a).try_normalize()?;
    let behind = |point: DVec3| normal.dot(a - point);
    span = span.where_positive(behind(from) - BEHIND, behind(to) - BEHIND)?;
    if a.z.max(b.z).max(c.z) > BEHIND {
        let beyond_cut = |point: DVec3| BEHIND - (point.z + behind(point) / normal.z);
        span = span.where_positive(beyond_cut(from), beyond_cut(to))?;
    }
    Some(span)
}

//! Makes one line of strokes that lie on each other, and polylines of those that meet.
//!
//! A stroke gives up every stretch that it shares with one of a heavier kind, or with an earlier one of its own. What
//! is left is chained end to end, taking the straightest way at each fork.

use std::collections::BTreeMap;

use glam::{DVec2, I64Vec2};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wythe_geometry::Bvh;

use super::{Line, Stroke};
use crate::flat::{Span, bounds_of, line_meets, segments, straightened, straightened_ring};
use crate::tolerance::{SAME_LINE, SPECK, STRAIGHT};

/// The lightest first, which is the order to draw them in.
pub fn lines(strokes: &[Stroke]) -> Vec<Line> {
    let tree = Bvh::new(strokes.iter().map(|stroke| bounds_of(stroke.ends)).zip(0..).collect());
    let kept: Vec<_> = (0..strokes.len()).into_par_iter().flat_map_iter(|it| unshared(it, strokes, &tree)).collect();
    let mut groups: BTreeMap<_, Vec<[DVec2; 2]>> = BTreeMap::new();
    for Stroke { ends, kind, body } in kept {
        groups.entry((kind, &body.class, body.tint)).or_default().push(ends);
    }
    let groups: Vec<_> = groups.into_iter().rev().collect();
    let lines = groups.into_par_iter().flat_map_iter(|((kind, class, tint), pieces)| {
        Network::of(&pieces).chains().into_iter().map(move |points| Line { points, kind, class: class.clone(), tint })
    });
    lines.collect()
}

fn unshared<'a>(index: usize, strokes: &[Stroke<'a>], tree: &Bvh<usize>) -> Vec<Stroke<'a>> {
    let (own, mut spans) = (strokes[index], vec![Span::WHOLE]);
    for &other in near(own.ends, tree).filter(|&&other| (strokes[other].kind, other) < (own.kind, index)) {
        if let Some(shared) = shared(own.ends, strokes[other].ends) {
            shared.remove_from(&mut spans);
        }
    }
    spans.into_iter().map(|span| Stroke { ends: span.of(own.ends), ..own }).collect()
}

/// The items that may lie along a segment.
pub fn near<T>(ends: [DVec2; 2], tree: &Bvh<T>) -> impl Iterator<Item = &T> {
    let around = bounds_of(ends).grown(SAME_LINE);
    tree.matching(|bounds| bounds.overlaps(around) && line_meets(bounds, ends, SAME_LINE)).into_iter()
}

/// The stretch of a segment along which another lies.
pub fn shared([from, to]: [DVec2; 2], other: [DVec2; 2]) -> Option<Span> {
    let (along, length) = (to - from).normalize_and_length();
    let [start, end] = other.map(|point| along.dot(point - from));
    let beside = Span::WHOLE.where_positive(start, end)?.where_positive(length - start, length - end)?.of(other);
    let [first, last] = beside.map(|point| along.dot(point - from));
    let aside = beside.map(|point| along.perp_dot(point - from));
    let is_along = aside.iter().all(|it| it.abs() < SAME_LINE) && (aside[0] - aside[1]).abs() < (last - first).abs();
    is_along.then(|| Span { from: first.min(last) / length, to: first.max(last) / length })
}

/// Segments, with the ends that lie together made one node.
#[derive(Default)]
struct Network {
    points: Vec<DVec2>,
    /// For each node, those to which a segment leads that is not yet in a chain.
    neighbours: Vec<Vec<usize>>,
    cells: FxHashMap<I64Vec2, usize>,
}

impl Network {
    fn of(segments: &[[DVec2; 2]]) -> Self {
        let mut network = Self::default();
        for segment in segments {
            let [a, b] = segment.map(|point| network.node(point));
            if a != b && !network.neighbours[a].contains(&b) {
                network.neighbours[a].push(b);
                network.neighbours[b].push(a);
            }
        }
        network
    }

    fn node(&mut self, point: DVec2) -> usize {
        let cell = (point / SAME_LINE).round().as_i64vec2();
        for x in [0, -1, 1] {
            for y in [0, -1, 1] {
                if let Some(&node) = self.cells.get(&(cell + I64Vec2::new(x, y))) {
                    return node;
                }
            }
        }
        self.cells.insert(cell, self.points.len());
        self.points.push(point);
        self.neighbours.push(Vec::new());
        self.points.len() - 1
    }

    fn chains(mut self) -> Vec<Vec<DVec2>> {
        let mut chains = Vec::new();
        // A chain that starts at a loose end does not break another in two. Only loops are left for the second round.
        for takes_loops in [false, true] {
            for start in 0..self.points.len() {
                while self.neighbours[start].len() % 2 == 1 || (takes_loops && !self.neighbours[start].is_empty()) {
                    chains.push(tidied(&self.walk(start)));
                }
            }
        }
        chains.retain(|chain| segments(chain).map(|[a, b]| a.distance(b)).sum::<f64>() > SPECK);
        chains
    }

    fn walk(&mut self, mut node: usize) -> Vec<DVec2> {
        let (mut chain, mut heading) = (vec![self.points[node]], DVec2::ZERO);
        loop {
            let way = |next: usize| (self.points[next] - self.points[node]).normalize_or_zero();
            let ways = self.neighbours[node].iter().map(|&next| (next, way(next)));
            let Some((next, way)) = ways.max_by(|a, b| a.1.dot(heading).total_cmp(&b.1.dot(heading))) else {
                return chain;
            };
            self.neighbours[node].retain(|&other| other != next);
            self.neighbours[next].retain(|&other| other != node);
            chain.push(self.points[next]);
            (node, heading) = (next, way);
        }
    }
}

fn tidied(chain: &[DVec2]) -> Vec<DVec2> {
    if chain.first() != chain.last() {
        return straightened(chain, STRAIGHT);
    }
    let mut ring = straightened_ring(&chain[1..], STRAIGHT);
    ring.extend(ring.first().copied());
    ring
}

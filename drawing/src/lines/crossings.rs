//! The lines along which one solid passes through another, as a chimney does through a roof. No mesh has an edge there.
//!
//! Two triangles that each reach through the other's plane share a segment. Only those that face the viewer are tried,
//! and only between parts of which something else shows: one that pierces a face and shows no edge at all is missed.

use glam::DVec3;

use super::hiding::Screen;
use super::part::{Edge, Triangle, in_depth};
use crate::flat::Span;
use crate::tolerance::PIERCING;

/// Between a part and those that come after it.
pub fn of(index: usize, screen: &Screen, showing: &[bool], depth: f64) -> Vec<Edge> {
    let (part, mut edges) = (&screen.parts[index], Vec::new());
    if !showing[index] {
        return edges;
    }
    for &other in screen.tree.overlapping(part.bounds) {
        if other <= index || !showing[other] {
            continue;
        }
        let other = &screen.parts[other];
        for own in part.triangles(|bounds| bounds.overlaps(other.bounds)) {
            let around = own.iter().copied().collect();
            let crossings = other.triangles(|bounds| bounds.overlaps(around)).filter_map(|it| crossing(own, it));
            edges.extend(crossings.filter_map(|edge| in_depth(edge, depth)));
        }
    }
    edges
}

fn crossing(first: &Triangle, second: &Triangle) -> Option<Edge> {
    let ([from, to], [start, end]) = (through_plane(first, second)?, through_plane(second, first)?);
    let along = end - start;
    let span = Span::WHOLE.where_positive(along.dot(from - start), along.dot(to - start))?;
    let span = span.where_positive(along.dot(end - from), along.dot(end - to))?;
    Some([from.lerp(to, span.from), from.lerp(to, span.to)])
}

/// Where a triangle passes through the plane of another.
fn through_plane(triangle: &Triangle, &[a, b, c]: &Triangle) -> Option<Edge> {
    let normal = (b - a).cross(c - a).try_normalize()?;
    let heights = DVec3::from(triangle.map(|corner| normal.dot(corner - a)));
    if heights.min_element() > -PIERCING || heights.max_element() < PIERCING {
        return None;
    }
    let sides = [(0, 1), (1, 2), (2, 0)].into_iter().filter(|&(i, j)| (heights[i] > 0.0) != (heights[j] > 0.0));
    let mut points = sides.map(|(i, j)| triangle[i].lerp(triangle[j], heights[i] / (heights[i] - heights[j])));
    Some([points.next()?, points.next()?])
}

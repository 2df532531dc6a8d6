//! Takes out the lines at which two solids of one body meet flush, as the pieces of a terrain or of a stair do.
//!
//! An edge is moved a little to each side. Where the one copy lies on a face of the edge's own solid, and the other on
//! a face of another solid in the same plane, the surface runs on, and there is nothing to draw.

use glam::DVec3;
use wythe_geometry::Bounds;

use super::hiding::{Screen, within_outline};
use super::part::{Edge, Part};
use crate::flat::{Span, line_meets};
use crate::tolerance::{BEHIND, FLAT, SAME_LINE};

/// A stretch of an edge, beside which lies a face that holds the edge in its plane.
struct Beside {
    span: Span,
    normal: DVec3,
    is_left: bool,
}

pub fn remove(spans: &mut Vec<Span>, edge: Edge, part: &Part, screen: &Screen) {
    if spans.is_empty() || (part.body.shows_seams && part.is_solid) || part.body.solids.len() < 2 {
        return;
    }
    let (around, ends) = (edge.into_iter().collect::<Bounds>().grown(2.0 * SAME_LINE), edge.map(DVec3::truncate));
    let is_near = |bounds: Bounds| bounds.overlaps(around) && line_meets(bounds, ends, 2.0 * SAME_LINE);
    let left = (ends[1] - ends[0]).perp().normalize_or_zero() * SAME_LINE;
    let (mut own, mut others) = (Vec::new(), Vec::new());
    let near = screen.tree.matching(is_near).into_iter().map(|&index| &screen.parts[index]);
    for near in near.filter(|near| std::ptr::eq(near.body, part.body)) {
        let found = if std::ptr::eq(near, part) { &mut own } else { &mut others };
        for triangle @ &[a, b, c] in near.triangles(is_near) {
            let normal = (b - a).cross(c - a).normalize_or_zero();
            if edge.iter().any(|end| normal.dot(end - a).abs() > BEHIND) {
                continue;
            }
            for (is_left, shift) in [(true, left), (false, -left)] {
                let span = within_outline(triangle, ends.map(|end| end + shift));
                found.extend(span.map(|span| Beside { span, normal, is_left }));
            }
        }
    }
    for own in &own {
        for other in others.iter().filter(|it| it.is_left != own.is_left && it.normal.distance(own.normal) < FLAT) {
            if let Some(seam) = own.span.shared_with(other.span) {
                seam.remove_from(spans);
            }
        }
    }
}

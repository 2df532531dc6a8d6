//! Moves a cutter's faces outward where they lie flush with the host's or another cutter's.
//!
//! Rounding leaves such faces a hair apart, and an exact boolean would keep that hair as a skin across the opening.
//! Beyond a flush face there is nothing left to cut, so moving it changes no volume. Each vertex slides along the other
//! faces that it is on, which keeps the reveals where they were. The search has a limit, and says when it gives up.

use glam::{DMat2, DMat3, DVec2, DVec3};

use crate::profile::{Polygon, Ring, extent, sides};
use crate::tolerance::{PARALLEL, ROUNDING, SIDE_CORNER};
use crate::{Bounds, Bvh, Shortfall, TriMesh};

/// Past this many comparisons, the rest of the faces are left as they are.
const MOST_PAIRS: usize = 200_000_000;
/// A tool with fewer facets than this is compared with all that is near it, which is quicker than building a tree.
const FEW_FACETS: usize = 64;
/// In distances that its face moves. At a sharp tip, a vertex would otherwise slide without bound.
pub(super) const FARTHEST_SLIDE: f64 = 10.0;

#[derive(Clone, Copy)]
struct Facet {
    corners: [DVec3; 3],
    normal: DVec3,
    bounds: Bounds,
}

impl Facet {
    fn all(mesh: &TriMesh) -> Vec<Self> {
        let facet = |&triangle: &[u32; 3]| {
            let (corners, area) = (mesh.corners(triangle), mesh.area_vector(triangle));
            let bounds: Bounds = corners.into_iter().collect();
            // A sliver's normal is only noise.
            let is_sliver = area.length_squared() <= (bounds.size().length_squared() * ROUNDING).powi(2);
            Self { corners, normal: if is_sliver { DVec3::ZERO } else { area.normalize() }, bounds }
        };
        mesh.triangles.iter().map(facet).collect()
    }

    fn lies_on(&self, other: &Self, flush: f64) -> bool {
        let is_in_plane =
            |a: &Self, b: &Self| a.corners.iter().all(|&corner| (corner - b.corners[0]).dot(b.normal).abs() <= flush);
        self.bounds.grown(flush).overlaps(other.bounds) && (is_in_plane(self, other) || is_in_plane(other, self))
    }

    fn has_plane_of(&self, other: &Self, within: f64) -> bool {
        self.normal.dot(other.normal) > PARALLEL
            && (self.corners[0] - other.corners[0]).dot(other.normal).abs() <= within
    }
}

/// For a difference. The faces of a sheet have no outside, so either way counts.
pub(super) fn push_faces(host: &TriMesh, is_solid: bool, cutters: &mut [TriMesh], flush: f64) {
    push(host, cutters, flush, |cosine| cosine > PARALLEL || (!is_solid && cosine < -PARALLEL));
}

/// For a union: solids that stand against each other are made to overlap.
pub(super) fn close_gaps(host: &TriMesh, others: &mut [TriMesh], flush: f64) {
    push(host, others, flush, |cosine| cosine < -PARALLEL);
}

/// `counts_on_host` is given the cosine between a tool's face and the host's.
fn push(host: &TriMesh, tools: &mut [TriMesh], flush: f64, counts_on_host: impl Fn(f64) -> bool) {
    let host = Facet::all(host);
    let all_facets: Vec<Vec<Facet>> = tools.iter().map(Facet::all).collect();
    let reaches: Vec<Bounds> = tools.iter().map(|tool| tool.bounds().grown(flush)).collect();
    let mut pairs = 0usize;
    for (index, tool) in tools.iter_mut().enumerate() {
        let (facets, reach) = (&all_facets[index], reaches[index]);
        let is_near = |facet: &&Facet| facet.bounds.overlaps(reach);
        // Each with whether it is the host's.
        let mut near: Vec<(&Facet, bool)> = host.iter().filter(is_near).map(|facet| (facet, true)).collect();
        for other in (0..reaches.len()).filter(|&other| other != index && reaches[other].overlaps(reach)) {
            near.extend(all_facets[other].iter().filter(is_near).map(|facet| (facet, false)));
        }
        pairs += host.len() + reaches.len() + near.len();
        let tree: Option<Bvh<_>> =
            (facets.len() >= FEW_FACETS).then(|| near.iter().map(|&other| (other.0.bounds, other)).collect());
        let mut pushed: Vec<&Facet> = Vec::new();
        for facet in facets {
            let nearer: Option<Vec<_>> =
                tree.as_ref().map(|tree| tree.overlapping(facet.bounds.grown(flush)).into_iter().copied().collect());
            let candidates = nearer.as_ref().unwrap_or(&near);
            pairs += candidates.len();
            if pairs > MOST_PAIRS {
                return Shortfall::FlushNotSought.raise();
            }
            let is_flush = |&(other, is_on_host): &(&Facet, bool)| {
                let cosine = facet.normal.dot(other.normal);
                let faces_it = if is_on_host { counts_on_host(cosine) } else { cosine < -PARALLEL };
                faces_it && facet.lies_on(other, flush)
            };
            if candidates.iter().any(is_flush) {
                pushed.push(facet);
            }
        }
        pushed.dedup_by(|next, last| next.has_plane_of(last, flush));
        pairs += facets.len() * pushed.len();
        if pairs > MOST_PAIRS {
            return Shortfall::FlushNotSought.raise();
        }
        if !pushed.is_empty() {
            offset(tool, facets, &pushed, 2.0 * flush);
        }
    }
}

/// Moves the planes of the pushed facets outward.
fn offset(mesh: &mut TriMesh, facets: &[Facet], pushed: &[&Facet], distance: f64) {
    let mut slides = vec![Slide::FREE; mesh.positions.len()];
    for (facet, triangle) in facets.iter().zip(&mesh.triangles) {
        let is_pushed = pushed.iter().any(|other| facet.has_plane_of(other, distance));
        for &vertex in triangle {
            slides[vertex as usize].require(facet.normal, if is_pushed { distance } else { 0.0 });
        }
    }
    for (position, slide) in mesh.positions.iter_mut().zip(slides) {
        *position += slide.step(FARTHEST_SLIDE * distance);
    }
}

/// The step that best keeps a vertex on all its faces as they move: the normal equations of a least-squares fit.
#[derive(Clone, Copy)]
pub(super) struct Slide {
    left: DMat3,
    right: DVec3,
}

impl Slide {
    /// The small diagonal holds a vertex still in the directions that no face decides.
    pub const FREE: Self = Self { left: DMat3::from_diagonal(DVec3::splat(ROUNDING)), right: DVec3::ZERO };

    pub fn require(&mut self, normal: DVec3, distance: f64) {
        self.left += DMat3::from_cols(normal * normal.x, normal * normal.y, normal * normal.z);
        self.right += normal * distance;
    }

    pub fn step(self, farthest: f64) -> DVec3 {
        if self.right == DVec3::ZERO {
            return DVec3::ZERO;
        }
        let step = self.left.inverse() * self.right;
        if step.is_finite() { step.clamp_length_max(farthest) } else { DVec3::ZERO }
    }
}

/// The same in the plane, for outlines that are cut from polygons.
pub(super) fn push_sides(host: &[Polygon], outlines: &mut [Vec<Ring>], flush: f64) {
    // With another cutter's sides reversed, flush sides always run the same way.
    let others = outlines.iter().flatten().flat_map(|ring| sides(ring)).map(|(a, b)| (b, a));
    let walls: Vec<(DVec2, DVec2)> = host.iter().flatten().flat_map(|ring| sides(ring)).chain(others).collect();
    if walls.len().saturating_mul(outlines.len()) > MOST_PAIRS {
        return Shortfall::FlushNotSought.raise();
    }
    for ring in outlines.iter_mut().flatten() {
        let (min, max) = extent(ring);
        let is_near =
            |(a, b): &(DVec2, DVec2)| a.min(*b).cmple(max + flush).all() && a.max(*b).cmpge(min - flush).all();
        let near: Vec<(DVec2, DVec2)> = walls.iter().copied().filter(is_near).collect();
        // Each side's outward normal, and how far it moves.
        let mut moves: Vec<(DVec2, f64)> = Vec::with_capacity(ring.len());
        for (start, end) in sides(ring) {
            let (along, length) = (end - start).normalize_and_length();
            let beside = |point: DVec2| DVec2::new((point - start).dot(along), along.perp_dot(point - start));
            let is_flush = near.iter().any(|&(a, b)| runs_along_x(beside(a), beside(b), length, flush));
            moves.push((-along.perp(), if is_flush { 2.0 * flush } else { 0.0 }));
        }
        for (index, point) in ring.iter_mut().enumerate() {
            let (before, by_before) = moves[(index + moves.len() - 1) % moves.len()];
            let (after, by_after) = moves[index];
            *point += if before.perp_dot(after).abs() > SIDE_CORNER {
                DMat2::from_cols(before, after).transpose().inverse() * DVec2::new(by_before, by_after)
            } else {
                (before + after) / 2.0 * by_before.max(by_after)
            };
        }
    }
}

/// Whether the line from `a` to `b` runs forward along a part of the x axis between 0 and `length`.
fn runs_along_x(a: DVec2, b: DVec2, length: f64, flush: f64) -> bool {
    let (from, to) = (a.x.max(0.0), b.x.min(length));
    let height = |x: f64| a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x);
    to - from > flush && height(from).abs() <= flush && height(to).abs() <= flush
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Shortfalls;
    use crate::testing::*;

    const HAIR: f64 = 1e-5;

    #[test]
    fn an_opening_a_hair_short_of_both_faces_goes_through() {
        let wall = meshed(block([0.0; 3], [4.0, 0.2, 3.0]));
        let window = block([1.0, HAIR, 1.0], [1.0, 0.2 - 2.0 * HAIR, 1.0]);
        check(cut(wall.into(), [window])).volume(2.2).area(25.6).genus(1);
    }

    #[test]
    fn openings_a_hair_apart_are_one_in_two_dimensions_and_in_three() {
        let wall = block([0.0; 3], [4.0, 0.2, 3.0]);
        for wall in [meshed(wall.clone()).into(), wall] {
            let windows = [1.0, 2.0 + HAIR].map(|x| block([x, -1.0, 1.0], [1.0, 2.0, 1.0]));
            check(cut(wall, windows)).within(1e-5).volume(2.0).area(24.0).genus(1);
        }
    }

    #[test]
    fn a_search_that_is_given_up_says_so() {
        let mut outlines = vec![vec![ring(&[(0.0, 0.0), (1.0, 0.0), (0.0, 1.0)])]; 10_000];
        let ((), shortfalls) = Shortfalls::during(|| push_sides(&[], &mut outlines, HAIR));
        assert!(shortfalls.iter().eq([Shortfall::FlushNotSought]));
    }
}

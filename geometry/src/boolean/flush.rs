//! Moves a cutter's faces outward where they lie flush with the host's or another cutter's.
//!
//! Rounding leaves such faces a hair apart, and an exact boolean would keep that hair as a skin across the opening.

use glam::{DMat2, DMat3, DVec2, DVec3};

use crate::profile::{Polygon, Ring, extent, sides};
use crate::{Bounds, TriMesh};

/// The cosine of half a degree.
const PARALLEL: f64 = 0.999_96;
/// Comparing faces is quadratic, so past this many pairs the rest are left as they are.
const MOST_PAIRS: usize = 200_000_000;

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
            let is_sliver = area.length_squared() <= bounds.size().length_squared().powi(2) * 1e-18;
            Self { corners, normal: if is_sliver { DVec3::ZERO } else { area.normalize() }, bounds }
        };
        mesh.triangles.iter().map(facet).collect()
    }

    fn lies_on(&self, other: &Self, flush: f64) -> bool {
        let is_in_plane =
            |a: &Self, b: &Self| a.corners.iter().all(|&corner| (corner - b.corners[0]).dot(b.normal).abs() <= flush);
        self.bounds.grown(flush).overlaps(other.bounds) && (is_in_plane(self, other) || is_in_plane(other, self))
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

fn push(host: &TriMesh, tools: &mut [TriMesh], flush: f64, counts_on_host: impl Fn(f64) -> bool) {
    let host = Facet::all(host);
    let all: Vec<(Vec<Facet>, Bounds)> =
        tools.iter().map(|tool| (Facet::all(tool), tool.bounds().grown(flush))).collect();
    let mut pairs = 0usize;
    for (index, (tool, (facets, reach))) in tools.iter_mut().zip(&all).enumerate() {
        let is_near = |facet: &&Facet| facet.bounds.overlaps(*reach);
        let on_host: Vec<&Facet> = host.iter().filter(is_near).collect();
        let neighbours =
            all.iter().enumerate().filter(|(other, (_, bounds))| *other != index && bounds.overlaps(*reach));
        let on_others: Vec<&Facet> = neighbours.flat_map(|(_, (facets, _))| facets).filter(is_near).collect();
        pairs += host.len() + all.len() + facets.len() * (on_host.len() + on_others.len());
        if pairs > MOST_PAIRS {
            return;
        }
        let is_flush = |facet: &Facet| {
            on_host.iter().any(|other| counts_on_host(facet.normal.dot(other.normal)) && facet.lies_on(other, flush))
                || on_others
                    .iter()
                    .any(|other| facet.normal.dot(other.normal) < -PARALLEL && facet.lies_on(other, flush))
        };
        let mut pushed: Vec<&Facet> = facets.iter().filter(|facet| is_flush(facet)).collect();
        pushed.dedup_by(|a, b| {
            a.normal.dot(b.normal) > PARALLEL && (a.corners[0] - b.corners[0]).dot(b.normal).abs() <= flush
        });
        if !pushed.is_empty() {
            offset(tool, facets, &pushed, 2.0 * flush);
        }
    }
}

/// Moves the planes of the pushed facets outward. Each vertex slides along the other faces that it is on.
fn offset(mesh: &mut TriMesh, facets: &[Facet], pushed: &[&Facet], distance: f64) {
    let mut equations = vec![(DMat3::IDENTITY * 1e-9, DVec3::ZERO); mesh.positions.len()];
    for (facet, triangle) in facets.iter().zip(&mesh.triangles) {
        let normal = facet.normal;
        let is_pushed = pushed.iter().any(|other| {
            normal.dot(other.normal) > PARALLEL
                && (facet.corners[0] - other.corners[0]).dot(other.normal).abs() <= distance
        });
        for &vertex in triangle {
            let (left, right) = &mut equations[vertex as usize];
            *left += DMat3::from_cols(normal * normal.x, normal * normal.y, normal * normal.z);
            *right += if is_pushed { normal * distance } else { DVec3::ZERO };
        }
    }
    for (position, (left, right)) in
        mesh.positions.iter_mut().zip(equations).filter(|(_, equation)| equation.1 != DVec3::ZERO)
    {
        let step = left.inverse() * right;
        *position += if step.is_finite() { step.clamp_length_max(10.0 * distance) } else { DVec3::ZERO };
    }
}

/// The same in the plane, for outlines that are cut from polygons.
pub(super) fn push_sides(host: &[Polygon], outlines: &mut [Vec<Ring>], flush: f64) {
    // With another cutter's sides reversed, flush sides always run the same way.
    let others = outlines.iter().flatten().flat_map(|ring| sides(ring)).map(|(a, b)| (b, a));
    let walls: Vec<(DVec2, DVec2)> = host.iter().flatten().flat_map(|ring| sides(ring)).chain(others).collect();
    if walls.len().saturating_mul(outlines.len()) > MOST_PAIRS {
        return;
    }
    for ring in outlines.iter_mut().flatten() {
        let (min, max) = extent(ring);
        let near: Vec<_> = walls
            .iter()
            .filter(|(a, b)| a.min(*b).cmple(max + flush).all() && a.max(*b).cmpge(min - flush).all())
            .collect();
        let moves: Vec<(DVec2, f64)> = sides(ring)
            .map(|(start, end)| {
                let (along, length) = (end - start).normalize_and_length();
                let is_flush = near.iter().any(|&&(a, b)| {
                    let [a, b] =
                        [a, b].map(|point| DVec2::new((point - start).dot(along), along.perp_dot(point - start)));
                    let (from, to) = (a.x.max(0.0), b.x.min(length));
                    to - from > flush
                        && [from, to].iter().all(|x| (a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x)).abs() <= flush)
                });
                (-along.perp(), if is_flush { 2.0 * flush } else { 0.0 })
            })
            .collect();
        for (index, point) in ring.iter_mut().enumerate() {
            let ((a, by_a), (b, by_b)) = (moves[(index + moves.len() - 1) % moves.len()], moves[index]);
            let is_corner = a.perp_dot(b).abs() > 0.1;
            *point += if is_corner {
                DMat2::from_cols(a, b).transpose().inverse() * DVec2::new(by_a, by_b)
            } else {
                (a + b) / 2.0 * by_a.max(by_b)
            };
        }
    }
}

//! The edges of a mesh that deserve a line: borders, creases and silhouettes.
//!
//! Triangles that lie in one plane make a facet, and have no line between them. Two facets have a crease between them
//! if they meet sharply, or if both are so wide that they cannot be chords of a curve. Any other edge has a line only
//! where the surface turns away from the viewer. So a real fold that is both gentle and narrow is taken for a curve.

use glam::DVec3;
use wythe_geometry::{Bounds, TriMesh};

use super::part::Edge;
use crate::tolerance::{DEEPEST_SAG, EDGE_ON, FLAT, SHARP, SLIVER};

/// A sliver takes its normal from at most so many slivers away.
const SLIVER_PASSES: usize = 3;

/// A side of a triangle, by its vertices, the lower first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Side {
    vertices: [u32; 2],
    triangle: usize,
}

/// The mesh is in the view's coordinates and wound alike. The edges at the back of a solid are left out.
pub fn of(mesh: &TriMesh, is_solid: bool) -> Vec<Edge> {
    let mut sides = Vec::with_capacity(3 * mesh.triangles.len());
    for (triangle, &[a, b, c]) in mesh.triangles.iter().enumerate() {
        sides.extend([[a, b], [b, c], [c, a]].map(|[a, b]| Side { vertices: [a.min(b), a.max(b)], triangle }));
    }
    sides.sort_unstable();
    let edges: Vec<&[Side]> = sides.chunk_by(|a, b| a.vertices == b.vertices).collect();
    let normals = normals(mesh, &edges);
    let widths = facet_widths(mesh, &edges, &normals);
    let facing = |side: &Side| {
        let toward = normals[side.triangle].z;
        i8::from(toward > EDGE_ON) - i8::from(toward < -EDGE_ON && !is_solid)
    };

    let mut lines = Vec::new();
    for edge in edges {
        if is_solid && edge.iter().all(|side| facing(side) == 0) {
            continue;
        }
        if (edge.len() > 2 || !is_solid) && runs_on_flat(mesh, edge) {
            continue;
        }
        if let [a, b] = edge {
            let angle = angle(normals[a.triangle], normals[b.triangle]);
            let sag = widths[a.triangle].min(widths[b.triangle]) * angle / 8.0;
            let is_crease = angle > SHARP || (angle > FLAT && sag > DEEPEST_SAG);
            if !is_crease && facing(a) == facing(b) {
                continue;
            }
        }
        lines.push(ends(mesh, edge[0]));
    }
    lines
}

/// Whether the triangles at an edge lie in one plane and on both of its sides, however many and however wound.
fn runs_on_flat(mesh: &TriMesh, edge: &[Side]) -> bool {
    let [from, to] = ends(mesh, edge[0]);
    let wing = |side: &Side| {
        let centre = mesh.corners(mesh.triangles[side.triangle]).into_iter().sum::<DVec3>() / 3.0;
        (centre - from).reject_from(to - from).normalize_or_zero()
    };
    let first = wing(&edge[0]);
    edge.iter().all(|side| first.cross(wing(side)).length() < FLAT)
        && edge.iter().any(|side| first.dot(wing(side)) < 0.0)
}

fn ends(mesh: &TriMesh, side: Side) -> Edge {
    side.vertices.map(|vertex| mesh.positions[vertex as usize])
}

fn angle(a: DVec3, b: DVec3) -> f64 {
    a.dot(b).clamp(-1.0, 1.0).acos()
}

/// A sliver belongs to the face along its longest side.
fn normals(mesh: &TriMesh, edges: &[&[Side]]) -> Vec<DVec3> {
    let (mut normals, mut slivers) = (Vec::new(), Vec::new());
    for &triangle in &mesh.triangles {
        let [a, b, c] = mesh.corners(triangle);
        let (area, longest) = ((b - a).cross(c - a), a.distance(b).max(b.distance(c)).max(c.distance(a)));
        normals.push(area.normalize_or_zero());
        slivers.push((area.length() <= SLIVER * longest).then_some(longest));
    }
    for _ in 0..SLIVER_PASSES {
        if slivers.iter().all(Option::is_none) {
            break;
        }
        for edge in edges {
            let &&[a, b] = edge else { continue };
            let [from, to] = ends(mesh, a);
            for (own, other) in [(a.triangle, b.triangle), (b.triangle, a.triangle)] {
                let is_longest = slivers[own].is_some_and(|longest| from.distance(to) > longest - SLIVER);
                if is_longest && slivers[other].is_none() {
                    normals[own] = normals[other];
                    slivers[own] = None;
                }
            }
        }
    }
    normals
}

/// For each triangle, about how wide its facet is: the area over the length.
fn facet_widths(mesh: &TriMesh, edges: &[&[Side]], normals: &[DVec3]) -> Vec<f64> {
    let mut leaders: Vec<usize> = (0..normals.len()).collect();
    for edge in edges {
        if let [a, b] = edge
            && angle(normals[a.triangle], normals[b.triangle]) <= FLAT
        {
            let (a, b) = (leader(&mut leaders, a.triangle), leader(&mut leaders, b.triangle));
            leaders[a] = b;
        }
    }
    let mut facets = vec![(0.0, Bounds::EMPTY); normals.len()];
    for (index, &triangle) in mesh.triangles.iter().enumerate() {
        let ([a, b, c], (area, bounds)) = (mesh.corners(triangle), &mut facets[leader(&mut leaders, index)]);
        *area += (b - a).cross(c - a).length() / 2.0;
        *bounds = bounds.with(a).with(b).with(c);
    }
    let width = |(area, bounds): (f64, Bounds)| area / bounds.diagonal().max(SLIVER);
    (0..normals.len()).map(|index| width(facets[leader(&mut leaders, index)])).collect()
}

fn leader(leaders: &mut [usize], mut member: usize) -> usize {
    while leaders[member] != member {
        leaders[member] = leaders[leaders[member]];
        member = leaders[member];
    }
    member
}

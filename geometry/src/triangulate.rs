//! Fills plane rings with triangles.
//!
//! The quickest way that works is taken: a fan for a convex ring, then ear clipping, then a constrained Delaunay
//! triangulation, which is slow but always right. Every given point is used, so that neighbouring faces stay joined.
//! Rings that cross cannot be filled with their own points alone, and are refused.

use std::cell::RefCell;

use earcut::Earcut;
use glam::DVec2;
use rustc_hash::FxHashSet;
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

use crate::profile::{encloses, signed_area};
use crate::tolerance::{ROUNDING, SAME_AREA};

/// Rings laid end to end.
#[derive(Clone, Copy)]
pub(crate) struct Rings<'a> {
    pub points: &'a [DVec2],
    /// Where each ring after the first starts.
    pub starts: &'a [u32],
}

impl<'a> Rings<'a> {
    pub fn ranges(self) -> impl Iterator<Item = std::ops::Range<usize>> + 'a {
        let starts = self.starts.iter().map(|&start| start as usize);
        [0].into_iter().chain(starts.clone()).zip(starts.chain([self.points.len()])).map(|(start, end)| start..end)
    }

    pub fn iter(self) -> impl Iterator<Item = &'a [DVec2]> {
        self.ranges().map(move |range| &self.points[range])
    }

    /// By the even-odd rule.
    pub fn enclose(self, point: DVec2) -> bool {
        self.iter().filter(|ring| encloses(ring, point)).count() % 2 == 1
    }
}

/// Pushes anticlockwise triangles. Pushes nothing and gives false if the rings cross.
pub(crate) fn fill(rings: Rings, out: &mut Vec<[u32; 3]>) -> bool {
    if rings.starts.is_empty() && is_convex(rings.points) {
        out.extend((2..rings.points.len() as u32).map(|corner| [0, corner - 1, corner]));
        return true;
    }
    if clip_ears(rings, out) {
        return true;
    }
    let Some(Filled { triangles, crosses: false }) = delaunay(rings, &[]) else { return false };
    out.extend(triangles);
    true
}

fn is_convex(ring: &[DVec2]) -> bool {
    let [.., mut before, mut here] = *ring else { return false };
    let mut reversals = 0;
    for &after in ring {
        let (arriving, leaving) = (here - before, after - here);
        if arriving.perp_dot(leaving) <= ROUNDING * arriving.dot(leaving).abs() {
            return false;
        }
        reversals += u32::from((arriving.x > 0.0) != (leaving.x > 0.0));
        (before, here) = (here, after);
    }
    // A star turns the same way at every corner, but goes round more than once.
    reversals <= 2
}

/// Quick, but it drops points and is silently wrong on bad input, so its result is checked.
fn clip_ears(rings: Rings, out: &mut Vec<[u32; 3]>) -> bool {
    thread_local!(static SCRATCH: RefCell<(Earcut<f64>, Vec<u32>)> = RefCell::new((Earcut::new(), Vec::new())));
    SCRATCH.with_borrow_mut(|(earcut, corners)| {
        earcut.earcut(rings.points.iter().map(DVec2::to_array), rings.starts, corners);
        let triangles = corners.as_chunks::<3>().0;
        let area = |triangle: &[u32; 3]| signed_area(&triangle.map(|corner| rings.points[corner as usize]));
        let mut areas = rings.iter().map(|ring| signed_area(ring).abs());
        let expected = areas.next().unwrap_or(0.0) - areas.sum::<f64>();
        let (mut signed, mut total) = (0.0, 0.0);
        for area in triangles.iter().map(area) {
            signed += area;
            total += area.abs();
        }
        let is_right = triangles.len() + 2 == rings.points.len() + 2 * rings.starts.len()
            && (total - expected).abs() <= expected * SAME_AREA;
        if is_right {
            out.extend(triangles.iter().map(|&[a, b, c]| if signed < 0.0 { [a, c, b] } else { [a, b, c] }));
        }
        is_right
    })
}

pub(crate) struct Filled {
    pub triangles: Vec<[u32; 3]>,
    /// Whether some sides cross, and so are not all among the triangles' edges.
    pub crosses: bool,
}

struct Site(Point2<f64>, u32);

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.0
    }
}

/// Fills by the even-odd rule. The `inner` points are numbered after the rings'. None if a point is not finite.
pub(crate) fn delaunay(rings: Rings, inner: &[DVec2]) -> Option<Filled> {
    let mut mesh = ConstrainedDelaunayTriangulation::<Site>::new();
    let mut handles = Vec::with_capacity(rings.points.len() + inner.len());
    for (point, index) in rings.points.iter().chain(inner).zip(0..) {
        handles.push(mesh.insert(Site(spade::mitigate_underflow(Point2::new(point.x, point.y)), index)).ok()?);
    }

    // A side that is walked twice, like a slit, separates nothing.
    let (mut walls, mut crosses) = (FxHashSet::default(), false);
    for ring in rings.ranges().map(|range| &handles[range]) {
        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)).filter(|(from, to)| from != to) {
            let edges = mesh.try_add_constraint(from, to);
            crosses |= edges.is_empty();
            for edge in edges.into_iter().map(|edge| edge.as_undirected()) {
                if !walls.remove(&edge) {
                    walls.insert(edge);
                }
            }
        }
    }

    // Spreads inward from the hull, and changes sides at each wall.
    let mut inside: Vec<Option<bool>> = vec![None; mesh.num_all_faces()];
    let mut pending: Vec<_> = mesh.convex_hull().map(|edge| (edge, false)).collect();
    while let Some((edge, was_inside)) = pending.pop() {
        let Some(face) = edge.rev().face().as_inner().filter(|face| inside[face.index()].is_none()) else { continue };
        let is_inside = was_inside != walls.contains(&edge.fix().as_undirected());
        inside[face.index()] = Some(is_inside);
        pending.extend(face.adjacent_edges().map(|edge| (edge, is_inside)));
    }
    let faces = mesh.inner_faces().filter(|face| match crosses {
        false => inside[face.index()] == Some(true),
        true => rings.enclose(DVec2::new(face.center().x, face.center().y)),
    });
    Some(Filled { triangles: faces.map(|face| face.vertices().map(|vertex| vertex.data().1)).collect(), crosses })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::ring;

    /// The area that is filled, and how many triangles fill it.
    fn filled(points: &[(f64, f64)], starts: &[u32]) -> Option<(f64, usize)> {
        let (points, mut triangles) = (ring(points), Vec::new());
        let area = |triangle: &[u32; 3]| signed_area(&triangle.map(|corner| points[corner as usize]));
        let is_filled = fill(Rings { points: &points, starts }, &mut triangles);
        is_filled.then(|| (triangles.iter().map(area).sum(), triangles.len()))
    }

    #[test]
    fn every_point_is_used_even_in_line() {
        assert_eq!(filled(&[(0.0, 0.0), (2.0, 0.0), (2.0, 2.0), (0.0, 2.0)], &[]), Some((4.0, 2)));
        assert_eq!(
            filled(&[(0.0, 0.0), (1.0, 0.0), (2.0, 0.0), (2.0, 2.0), (1.0, 1.0), (0.0, 2.0)], &[]),
            Some((3.0, 4))
        );
        let holed = [(0.0, 0.0), (6.0, 0.0), (0.0, 6.0), (1.0, 1.0), (1.0, 3.0), (3.0, 1.0)];
        assert_eq!(filled(&holed, &[3]), Some((16.0, 6)));
    }

    #[test]
    fn a_ring_that_crosses_itself_is_refused() {
        assert_eq!(filled(&[(0.0, 0.0), (2.0, 2.0), (2.0, 0.0), (0.0, 2.0)], &[]), None);
    }
}

//! The working mesh, in full precision.
//!
//! A face is flattened along its mean normal and filled on its own vertices, so it need be only roughly plane, and it
//! stays joined to its neighbours. One whose loops cross is untangled first, and gets vertices of its own.

use std::cell::RefCell;
use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3};

use crate::profile::{Polygon, Ring, or_left_out, untangle};
use crate::tolerance::IN_LINE;
use crate::triangulate::{Rings, delaunay, fill};
use crate::{Bounds, Bvh, Shortfall};

#[derive(Clone, Debug, Default)]
pub struct TriMesh {
    pub positions: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
}

impl TriMesh {
    pub fn is_empty(&self) -> bool {
        self.triangles.is_empty()
    }

    #[inline]
    pub fn add_vertex(&mut self, position: DVec3) -> u32 {
        self.positions.push(position);
        self.positions.len() as u32 - 1
    }

    /// Leaves out a triangle that repeats a vertex.
    #[inline]
    pub fn add_triangle(&mut self, [a, b, c]: [u32; 3]) {
        if a != b && b != c && c != a {
            self.triangles.push([a, b, c]);
        }
    }

    /// Adds triangles whose corners are positions in a list of vertices.
    #[inline]
    pub(crate) fn add_renumbered(&mut self, triangles: &[[u32; 3]], vertices: &[u32]) {
        for triangle in triangles {
            self.add_triangle(triangle.map(|corner| vertices[corner as usize]));
        }
    }

    #[inline]
    pub fn corners(&self, triangle: [u32; 3]) -> [DVec3; 3] {
        triangle.map(|vertex| self.positions[vertex as usize])
    }

    /// Along the triangle's normal, and twice as long as its area.
    #[inline]
    pub(crate) fn area_vector(&self, triangle: [u32; 3]) -> DVec3 {
        let [a, b, c] = self.corners(triangle);
        (b - a).cross(c - a)
    }

    pub(crate) fn area(&self) -> f64 {
        self.triangles.iter().map(|&triangle| self.area_vector(triangle).length() / 2.0).sum()
    }

    /// Six times the volume of the tetrahedron between a triangle and a point.
    #[inline]
    pub(crate) fn cone(&self, triangle: [u32; 3], apex: DVec3) -> f64 {
        self.area_vector(triangle).dot(self.positions[triangle[0] as usize] - apex)
    }

    /// Of a closed mesh. Less than zero if it faces inward.
    pub(crate) fn signed_volume(&self) -> f64 {
        self.triangles.iter().map(|&triangle| self.cone(triangle, self.positions[0])).sum::<f64>() / 6.0
    }

    /// Whether it surrounds a point, by the share of the view from there that it fills. A few faces may be missing.
    pub fn encloses(&self, point: DVec3) -> bool {
        let mut solid_angle = 0.0;
        for &triangle in &self.triangles {
            let [a, b, c] = self.corners(triangle).map(|corner| (corner - point).normalize_or_zero());
            solid_angle += 2.0 * a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a));
        }
        solid_angle.abs() > TAU
    }

    /// Of the triangles' numbers.
    pub(crate) fn triangle_tree(&self) -> Bvh<usize> {
        self.triangles.iter().map(|&triangle| self.corners(triangle).into_iter().collect()).zip(0..).collect()
    }

    pub fn bounds(&self) -> Bounds {
        self.positions.iter().copied().collect()
    }

    pub fn append(&mut self, other: &Self) {
        let first = self.positions.len() as u32;
        self.positions.extend(&other.positions);
        self.triangles.extend(other.triangles.iter().map(|triangle| triangle.map(|vertex| vertex + first)));
    }

    /// A mirrored solid still faces outward.
    pub fn transformed(mut self, transform: &DAffine3) -> Self {
        for position in &mut self.positions {
            *position = transform.transform_point3(*position);
        }
        if transform.matrix3.determinant() < 0.0 {
            self.flip();
        }
        self
    }

    pub fn flip(&mut self) {
        for triangle in &mut self.triangles {
            triangle.swap(1, 2);
        }
    }

    /// Drops the vertices that no triangle uses.
    pub fn compact(&mut self) {
        let mut renumbered = vec![u32::MAX; self.positions.len()];
        let mut positions = Vec::with_capacity(self.positions.len().min(self.triangles.len() * 3));
        for vertex in self.triangles.as_flattened_mut() {
            let new = &mut renumbered[*vertex as usize];
            if *new == u32::MAX {
                *new = positions.len() as u32;
                positions.push(self.positions[*vertex as usize]);
            }
            *vertex = *new;
        }
        self.positions = positions;
    }

    /// Adds a roughly plane face. `vertices` holds its loops end to end, and `starts` says where each after the first
    /// starts. The largest loop is the outer one, and gives the face its winding.
    pub fn add_face(&mut self, vertices: &[u32], starts: &[u32]) {
        match (vertices, starts) {
            (&[a, b, c], []) => self.add_triangle([a, b, c]),
            (&[a, b, c, d], []) if self.is_convex_quad([a, b, c, d]) => self.triangles.extend([[a, b, c], [a, c, d]]),
            _ => {
                thread_local!(static SCRATCH: RefCell<Face> = RefCell::default());
                SCRATCH.with_borrow_mut(|face| face.add_to(self, vertices, starts));
            }
        }
    }

    #[inline]
    fn is_convex_quad(&self, quad: [u32; 4]) -> bool {
        let [a, b, c, d] = quad.map(|vertex| self.positions[vertex as usize]);
        let (first, second) = ((b - a).cross(c - a), (c - a).cross(d - a));
        first.dot(second) > 0.0
            && first.length_squared().min(second.length_squared())
                > (first + second).length_squared() * IN_LINE * IN_LINE
    }

    /// Adds polygons that do not cross, with vertices of their own, anticlockwise in their plane.
    pub(crate) fn add_polygons(&mut self, polygons: &[Polygon], place: impl Fn(DVec2) -> DVec3) {
        for polygon in polygons {
            let (points, starts) = laid_end_to_end(polygon);
            let (first, mut triangles) = (self.positions.len() as u32, Vec::new());
            let rings = Rings { points: &points, starts: &starts };
            if !fill(rings, &mut triangles) {
                // Rounding can make an overlay's rings touch or cross by a hair.
                match delaunay(rings, &[]) {
                    Some(filled) => triangles = filled.triangles,
                    None => Shortfall::FaceLeftOut.raise(),
                }
            }
            self.positions.extend(points.into_iter().map(&place));
            self.triangles.extend(triangles.into_iter().map(|triangle| triangle.map(|corner| corner + first)));
        }
    }
}

/// The points of rings, and where each ring after the first starts.
pub(crate) fn laid_end_to_end<T: Copy>(rings: &[Vec<T>]) -> (Vec<T>, Vec<u32>) {
    let (mut points, mut starts) = (Vec::with_capacity(rings.iter().map(Vec::len).sum()), Vec::new());
    for (index, ring) in rings.iter().enumerate() {
        if index > 0 {
            starts.push(points.len() as u32);
        }
        points.extend_from_slice(ring);
    }
    (points, starts)
}

/// Buffers for one face, kept between faces.
#[derive(Default)]
struct Face {
    vertices: Vec<u32>,
    starts: Vec<u32>,
    points: Vec<DVec2>,
    triangles: Vec<[u32; 3]>,
}

impl Face {
    fn add_to(&mut self, mesh: &mut TriMesh, vertices: &[u32], starts: &[u32]) {
        // A face with no normal is a point or a line, and shows nothing.
        let Some(normal) = self.gather(mesh, vertices, starts) else { return };
        let origin = mesh.positions[self.vertices[0] as usize];
        let (x, y) = plane_axes(normal);
        self.points.clear();
        let offsets = self.vertices.iter().map(|&vertex| mesh.positions[vertex as usize] - origin);
        self.points.extend(offsets.map(|offset| DVec2::new(offset.dot(x), offset.dot(y))));
        self.triangles.clear();
        let rings = Rings { points: &self.points, starts: &self.starts };
        if fill(rings, &mut self.triangles) {
            mesh.add_renumbered(&self.triangles, &self.vertices);
        } else {
            let rings: Vec<Ring> = rings.iter().map(<[DVec2]>::to_vec).collect();
            mesh.add_polygons(&or_left_out(untangle(&rings)), |point| origin + x * point.x + y * point.y);
        }
    }

    /// Copies the loops without repeated vertices, the largest first, and gives its normal.
    fn gather(&mut self, mesh: &TriMesh, vertices: &[u32], starts: &[u32]) -> Option<DVec3> {
        let ring = |index: usize| {
            let start = if index == 0 { 0 } else { starts[index - 1] as usize };
            &vertices[start..starts.get(index).map_or(vertices.len(), |&end| end as usize)]
        };
        let fan = |ring: &'_ [u32]| -> DVec3 {
            ring[1..].windows(2).map(|side| mesh.area_vector([ring[0], side[0], side[1]])).sum()
        };
        let loops = (0..=starts.len()).filter(|&index| ring(index).len() >= 3);
        let areas = loops.clone().map(|index| (index, fan(ring(index))));
        let (outer, area) = areas.max_by(|(_, a), (_, b)| a.length_squared().total_cmp(&b.length_squared()))?;
        self.vertices.clear();
        self.starts.clear();
        for index in [outer].into_iter().chain(loops.filter(|&index| index != outer)) {
            let (start, ring) = (self.vertices.len(), ring(index));
            for (&vertex, &next) in ring.iter().zip(ring[1..].iter().chain(&ring[..1])) {
                if vertex != next {
                    self.vertices.push(vertex);
                }
            }
            match self.vertices.len() - start {
                0..3 if index == outer => return None,
                0..3 => self.vertices.truncate(start),
                _ if index == outer => {}
                _ => self.starts.push(start as u32),
            }
        }
        // The two halves of a bow tie cancel.
        area.try_normalize().or_else(|| ring(outer).windows(3).find_map(|three| fan(three).try_normalize()))
    }
}

/// Right-handed axes in a plane, which are the world's own wherever the plane allows.
pub(crate) fn plane_axes(normal: DVec3) -> (DVec3, DVec3) {
    let x = if normal.z.abs() < 0.9 { DVec3::Z.cross(normal) } else { DVec3::Y.cross(normal) }.normalize();
    (x, normal.cross(x))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Shortfalls;
    use crate::testing::*;

    fn face(points: &[(f64, f64)], starts: &[u32]) -> TriMesh {
        let mut mesh = TriMesh::default();
        let vertices: Vec<u32> = points.iter().map(|&(x, z)| mesh.add_vertex(DVec3::new(x, 0.0, z))).collect();
        mesh.add_face(&vertices, starts);
        mesh
    }

    #[test]
    fn the_largest_loop_is_the_outer_one_and_a_bow_tie_is_filled() {
        check(face(&[(1.0, 1.0), (1.0, 3.0), (3.0, 1.0), (0.0, 0.0), (6.0, 0.0), (0.0, 6.0)], &[3])).area(16.0).open();
        check(face(&[(0.0, 0.0), (2.0, 2.0), (2.0, 1.0), (2.0, 0.0), (0.0, 2.0)], &[])).area(2.0).open();
    }

    #[test]
    fn a_face_that_cannot_be_filled_is_reported() {
        let far = [(0.0, 0.0), (2e13, 2e13), (2e13, 1e13), (2e13, 0.0), (0.0, 2e13)];
        let (mesh, shortfalls) = Shortfalls::during(|| face(&far, &[]));
        assert!(mesh.is_empty() && shortfalls.iter().eq([Shortfall::FaceLeftOut]));
    }

    #[test]
    fn a_shell_that_lacks_a_face_still_encloses_its_middle() {
        let mut cube = meshed(block([0.0; 3], [2.0; 3]));
        cube.triangles.pop();
        assert!(cube.encloses(DVec3::ONE) && !cube.encloses(DVec3::splat(2.1)));
    }
}

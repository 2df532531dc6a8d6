//! The working mesh, in full precision.

use std::cell::RefCell;

use glam::{DAffine3, DVec2, DVec3};

use crate::Bounds;
use crate::profile::{Polygon, Ring, untangle};
use crate::triangulate::{Rings, delaunay, fill};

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
        self.positions.iter_mut().for_each(|position| *position = transform.transform_point3(*position));
        if transform.matrix3.determinant() < 0.0 {
            self.flip();
        }
        self
    }

    pub fn flip(&mut self) {
        self.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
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
            && first.length_squared().min(second.length_squared()) > (first + second).length_squared() * 1e-12
    }

    /// Adds polygons that do not cross, with vertices of their own, anticlockwise in their plane.
    pub(crate) fn add_polygons(&mut self, polygons: &[Polygon], place: impl Fn(DVec2) -> DVec3) {
        for polygon in polygons {
            let (points, starts) = laid_end_to_end(polygon);
            let (first, mut triangles) = (self.positions.len() as u32, Vec::new());
            let rings = Rings { points: &points, starts: &starts };
            if !fill(rings, &mut triangles) {
                triangles = delaunay(rings, &[]).map(|filled| filled.triangles).unwrap_or_default();
            }
            self.positions.extend(points.into_iter().map(&place));
            self.triangles.extend(triangles.into_iter().map(|triangle| triangle.map(|corner| corner + first)));
        }
    }
}

/// The points of rings, and where each ring after the first starts.
pub(crate) fn laid_end_to_end<T: Copy>(rings: &[Vec<T>]) -> (Vec<T>, Vec<u32>) {
    let ends = rings.iter().scan(0, |end, ring| {
        *end += ring.len() as u32;
        Some(*end)
    });
    (rings.concat(), ends.take(rings.len().saturating_sub(1)).collect())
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
        let Some(normal) = self.gather(mesh, vertices, starts) else { return };
        let origin = mesh.positions[self.vertices[0] as usize];
        let (x, y) = plane_axes(normal);
        self.points.clear();
        let offsets = self.vertices.iter().map(|&vertex| mesh.positions[vertex as usize] - origin);
        self.points.extend(offsets.map(|offset| DVec2::new(offset.dot(x), offset.dot(y))));
        self.triangles.clear();
        let rings = Rings { points: &self.points, starts: &self.starts };
        if fill(rings, &mut self.triangles) {
            self.triangles
                .iter()
                .for_each(|triangle| mesh.add_triangle(triangle.map(|corner| self.vertices[corner as usize])));
        } else {
            let rings: Vec<Ring> = rings.iter().map(<[DVec2]>::to_vec).collect();
            mesh.add_polygons(&untangle(&rings), |point| origin + x * point.x + y * point.y);
        }
    }

    /// Copies the loops without repeated vertices, the largest first, and gives its normal.
    fn gather(&mut self, mesh: &TriMesh, vertices: &[u32], starts: &[u32]) -> Option<DVec3> {
        let bounds = starts.iter().map(|&start| start as usize);
        let loops = [0].into_iter().chain(bounds.clone()).zip(bounds.chain([vertices.len()]));
        let loops = loops.map(|(start, end)| &vertices[start..end]).filter(|ring| ring.len() >= 3).enumerate();
        let fan = |ring: &'_ [u32]| -> DVec3 {
            ring[1..].windows(2).map(|side| mesh.area_vector([ring[0], side[0], side[1]])).sum()
        };
        let sized = loops.clone().map(|(index, ring)| (index, ring, fan(ring)));
        let (outer_index, outer, area) = sized.max_by(|a, b| a.2.length_squared().total_cmp(&b.2.length_squared()))?;
        self.vertices.clear();
        self.starts.clear();
        for ring in [outer].into_iter().chain(loops.filter(|(index, _)| *index != outer_index).map(|(_, ring)| ring)) {
            let start = self.vertices.len();
            let distinct = ring.iter().zip(ring.iter().cycle().skip(1)).filter(|(vertex, next)| vertex != next);
            self.vertices.extend(distinct.map(|(&vertex, _)| vertex));
            match self.vertices.len() - start {
                0..3 if start == 0 => return None,
                0..3 => self.vertices.truncate(start),
                _ => self.starts.extend((start > 0).then_some(start as u32)),
            }
        }
        // The two halves of a bow tie cancel.
        area.try_normalize().or_else(|| outer.windows(3).find_map(|three| fan(three).try_normalize()))
    }
}

/// Right-handed axes in a plane, which are the world's own wherever the plane allows.
pub(crate) fn plane_axes(normal: DVec3) -> (DVec3, DVec3) {
    let x = if normal.z.abs() < 0.9 { DVec3::Z.cross(normal) } else { DVec3::Y.cross(normal) }.normalize();
    (x, normal.cross(x))
}

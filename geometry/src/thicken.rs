//! Gives a sheet a thickness.
//!
//! Each vertex moves half the thickness to either side, along the mean normal of its triangles, and each free edge gets
//! a wall. That is exact for a flat sheet, and a little thin across a fold.

use glam::DVec3;
use rustc_hash::FxHashSet;

use crate::TriMesh;

impl TriMesh {
    /// Its triangles must share their vertices, and be wound alike.
    #[must_use]
    pub fn thickened(&self, thickness: f64) -> Self {
        let (mut normals, mut edges) = (vec![DVec3::ZERO; self.positions.len()], FxHashSet::default());
        for &triangle @ [a, b, c] in &self.triangles {
            for vertex in triangle {
                normals[vertex as usize] += self.area_vector(triangle);
            }
            edges.extend([(a, b), (b, c), (c, a)]);
        }
        let mut solid = Self::default();
        for offset in [thickness / 2.0, -thickness / 2.0] {
            for (&position, normal) in self.positions.iter().zip(&normals) {
                solid.add_vertex(position + normal.normalize_or_zero() * offset);
            }
        }
        let under = |vertex: u32| vertex + self.positions.len() as u32;
        for &[a, b, c] in &self.triangles {
            solid.add_triangle([a, b, c]);
            solid.add_triangle([c, b, a].map(under));
            for (from, to) in [(a, b), (b, c), (c, a)] {
                if !edges.contains(&(to, from)) {
                    solid.add_triangle([from, under(from), under(to)]);
                    solid.add_triangle([from, under(to), to]);
                }
            }
        }
        solid
    }
}

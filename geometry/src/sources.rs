//! Which triangle of a mesh each triangle of its cut remains came from, so that colours outlast a cut.
//!
//! A cut that keeps seams leaves every triangle either within one of the old ones or on a cutter. So the old triangle
//! under a new one's centre is its source, and one with nothing under it is a reveal.

use glam::DVec3;

use crate::TriMesh;
use crate::tolerance::{ROUNDING, joint};

impl TriMesh {
    /// For each triangle, the one of `original` that it is a part of.
    pub fn sources_in(&self, original: &TriMesh) -> Vec<Option<usize>> {
        // A repair may have moved vertices by this much.
        let within = joint(original.bounds().diagonal());
        let tree = original.triangle_tree();
        let mut sources = Vec::with_capacity(self.triangles.len());
        for &triangle in &self.triangles {
            let center = self.corners(triangle).iter().sum::<DVec3>() / 3.0;
            let height = |&index: &usize| {
                let triangle = original.triangles[index];
                let is_over = original.shares_at(triangle, center).min_element() >= -ROUNDING;
                let normal = original.area_vector(triangle).try_normalize().filter(|_| is_over);
                normal.map_or(f64::INFINITY, |normal| (center - original.corners(triangle)[0]).dot(normal).abs())
            };
            sources.push(tree.nearest(center, within, height).map(|found| *found.item));
        }
        sources
    }

    /// How much of each corner of a triangle makes the point of its plane that is nearest to `point`.
    pub fn shares_at(&self, triangle: [u32; 3], point: DVec3) -> DVec3 {
        let normal = self.area_vector(triangle);
        let [a, b, c] = self.corners(triangle).map(|corner| corner - point);
        DVec3::new(b.cross(c).dot(normal), c.cross(a).dot(normal), a.cross(b).dot(normal)) / normal.length_squared()
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::*;
    use crate::{Cutter, Solid};

    #[test]
    fn each_triangle_keeps_the_area_that_the_cut_leaves_it() {
        let original = meshed(block([0.0; 3], [4.0, 4.0, 1.0]));
        let mut slab = Solid::from(original.clone());
        // The hole lies across the diagonals of the top and the bottom.
        assert_eq!(slab.subtract_keeping_seams(vec![Cutter::Solid(block([1.0, 1.0, -1.0], [2.0, 2.0, 3.0]))]), []);
        let slab = meshed(slab);
        let (mut areas, mut reveals) = (vec![0.0; original.triangles.len()], 0.0);
        for (&triangle, source) in slab.triangles.iter().zip(slab.sources_in(&original)) {
            *source.map_or(&mut reveals, |source| &mut areas[source]) += slab.area_vector(triangle).length() / 2.0;
        }
        for (&triangle, area) in original.triangles.iter().zip(areas) {
            let wanted = if original.area_vector(triangle).z == 0.0 { 2.0 } else { 6.0 };
            assert!((area - wanted).abs() < 1e-9, "{area}, not {wanted}");
        }
        assert!((reveals - 8.0).abs() < 1e-9);
    }
}

//! Where a ray meets a mesh.

use glam::{DAffine3, DVec3};

use crate::{Face, Mesh};

/// As a share of a triangle's size. A ray through an edge must not slip between the two triangles that share it.
const EDGE_SLACK: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
pub struct Hit {
    /// In lengths of the ray's direction.
    pub distance: f64,
    pub point: DVec3,
    /// Of unit length, and facing the ray.
    pub normal: DVec3,
    pub triangle: usize,
}

impl Mesh {
    pub fn corners(&self, triangle: usize, world_from_mesh: &DAffine3) -> [DVec3; 3] {
        self.triangles[triangle]
            .map(|vertex| world_from_mesh.transform_point3(self.positions[vertex as usize].as_dvec3()))
    }

    /// Every crossing ahead of the origin, the nearest first. It tries each triangle: for more than one ray, build
    /// [`Faces`](crate::Faces).
    pub fn raycast(&self, world_from_mesh: &DAffine3, origin: DVec3, direction: DVec3) -> Vec<Hit> {
        let faces =
            (0..self.triangles.len()).filter_map(|index| Face::new(self.corners(index, world_from_mesh), index));
        let mut hits: Vec<Hit> = faces.filter_map(|face| face.hit(origin, direction)).collect();
        hits.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        hits
    }
}

impl Face {
    /// Where a ray meets it, ahead of the origin.
    pub fn hit(&self, origin: DVec3, direction: DVec3) -> Option<Hit> {
        let approach = direction.dot(self.normal);
        let distance = -self.height_of(origin) / approach;
        if !distance.is_finite() || distance < 0.0 {
            return None;
        }
        let point = origin + direction * distance;
        // Twice the areas of the three triangles into which the point divides this one.
        let areas = DVec3::from(self.edges().map(|(from, to)| (to - from).cross(point - from).dot(self.normal)));
        let is_inside = areas.min_element() >= -EDGE_SLACK * areas.element_sum();
        is_inside.then(|| Hit { distance, point, normal: self.normal * -approach.signum(), triangle: self.index })
    }
}

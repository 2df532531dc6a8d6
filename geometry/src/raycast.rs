//! Where a ray meets a mesh.

use glam::{DAffine3, DVec3};

use crate::Mesh;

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

    /// Every crossing ahead of the origin, the nearest first.
    pub fn raycast(&self, world_from_mesh: &DAffine3, origin: DVec3, direction: DVec3) -> Vec<Hit> {
        let hits = (0..self.triangles.len()).filter_map(|triangle| {
            let [a, b, c] = self.corners(triangle, world_from_mesh);
            let normal = (b - a).cross(c - a);
            let distance = (a - origin).dot(normal) / direction.dot(normal);
            let point = origin + direction * distance;
            let slack = -1e-9 * normal.length_squared();
            let is_inside =
                [(a, b), (b, c), (c, a)].iter().all(|&(from, to)| (to - from).cross(point - from).dot(normal) >= slack);
            let normal = normal.normalize_or_zero() * -direction.dot(normal).signum();
            (is_inside && distance.is_finite() && distance >= 0.0).then_some(Hit { distance, point, normal, triangle })
        });
        let mut hits: Vec<Hit> = hits.collect();
        hits.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        hits
    }
}

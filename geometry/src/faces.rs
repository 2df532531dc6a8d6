//! Placed triangles, indexed for rays, nearest points and distances.

use glam::{DAffine3, DVec3};

use crate::{Bounds, Bvh, Hit, Mesh};

/// In m². A triangle this small has no normal worth trusting.
const LEAST_AREA: f64 = 1e-12;

/// The surface of one or more meshes. Build it once, and ask it often.
pub struct Faces {
    tree: Bvh<Face>,
}

/// A triangle that has an area.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Face {
    pub corners: [DVec3; 3],
    /// Of unit length, by the winding.
    pub normal: DVec3,
    /// Its place among the triangles that were given.
    pub index: usize,
}

/// The shortest way between two surfaces.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gap {
    pub from: DVec3,
    pub to: DVec3,
}

impl Gap {
    pub fn length(self) -> f64 {
        self.from.distance(self.to)
    }

    fn reversed(self) -> Self {
        Self { from: self.to, to: self.from }
    }
}

impl Faces {
    /// Triangles with no area are left out.
    pub fn new(triangles: impl IntoIterator<Item = [DVec3; 3]>) -> Self {
        let faces = triangles.into_iter().enumerate().filter_map(|(index, corners)| Face::new(corners, index));
        Self { tree: faces.map(|face| (face.bounds(), face)).collect() }
    }

    /// Of several meshes together, each with its placement.
    pub fn of<'a>(placed: impl IntoIterator<Item = (&'a Mesh, DAffine3)>) -> Self {
        let mut triangles = Vec::new();
        for (mesh, world_from_mesh) in placed {
            triangles.extend((0..mesh.triangles.len()).map(|triangle| mesh.corners(triangle, &world_from_mesh)));
        }
        Self::new(triangles)
    }

    pub fn tree(&self) -> &Bvh<Face> {
        &self.tree
    }

    /// The point of the surface that is nearest to `point`, if it is nearer than `limit`.
    pub fn nearest_point(&self, point: DVec3, limit: f64) -> Option<DVec3> {
        let nearest = self.tree.nearest(point, limit, |face| face.nearest_point(point).distance(point))?;
        Some(nearest.item.nearest_point(point))
    }

    /// The shortest way from this surface to another, if it is shorter than `limit`. It has no length where they touch
    /// or cross. For a solid wholly within another, it is the way between their surfaces.
    pub fn gap_to(&self, other: &Self, limit: f64) -> Option<Gap> {
        let nearest = self.tree.nearest_pair(&other.tree, limit, |own, theirs, least| {
            let is_too_far = own.height_above(theirs) >= least || theirs.height_above(own) >= least;
            if is_too_far { f64::INFINITY } else { own.gap_to(theirs).length() }
        })?;
        let (own, theirs) = nearest.item;
        Some(own.gap_to(theirs))
    }

    /// The first crossing ahead of the origin.
    pub fn nearest_hit(&self, origin: DVec3, direction: DVec3) -> Option<Hit> {
        let distance = |face: &Face| Some(face.hit(origin, direction)?.distance);
        self.tree.nearest_hit(origin, direction, distance)?.item.hit(origin, direction)
    }

    /// Every crossing ahead of the origin, the nearest first.
    pub fn raycast(&self, origin: DVec3, direction: DVec3) -> Vec<Hit> {
        let faces = self.tree.along_ray(origin, direction);
        let mut hits: Vec<Hit> = faces.iter().filter_map(|face| face.hit(origin, direction)).collect();
        hits.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        hits
    }
}

impl Face {
    pub(crate) fn new(corners: [DVec3; 3], index: usize) -> Option<Self> {
        let [a, b, c] = corners;
        let across = (b - a).cross(c - a);
        let area = across.length() / 2.0;
        (area > LEAST_AREA && area.is_finite()).then(|| Self { corners, normal: across / (2.0 * area), index })
    }

    pub fn bounds(&self) -> Bounds {
        self.corners.into_iter().collect()
    }

    pub fn center(&self) -> DVec3 {
        self.corners.iter().sum::<DVec3>() / 3.0
    }

    /// How far a point lies above its plane.
    #[inline]
    pub fn height_of(&self, point: DVec3) -> f64 {
        (point - self.corners[0]).dot(self.normal)
    }

    pub fn nearest_point(&self, point: DVec3) -> DVec3 {
        let mut nearest: Option<DVec3> = None;
        for (from, to) in self.edges() {
            let is_beyond = (to - from).cross(point - from).dot(self.normal) < 0.0;
            if !is_beyond {
                continue;
            }
            let share = (point - from).dot(to - from) / from.distance_squared(to);
            let on_edge = from.lerp(to, share.clamp(0.0, 1.0));
            if nearest.is_none_or(|other| on_edge.distance_squared(point) < other.distance_squared(point)) {
                nearest = Some(on_edge);
            }
        }
        nearest.unwrap_or_else(|| point - self.normal * self.height_of(point))
    }

    pub fn edges(&self) -> [(DVec3, DVec3); 3] {
        let [a, b, c] = self.corners;
        [(a, b), (b, c), (c, a)]
    }

    /// How far it keeps from another's plane: zero or less if it reaches it.
    fn height_above(&self, other: &Self) -> f64 {
        let heights = DVec3::from(self.corners.map(|corner| other.height_of(corner)));
        heights.min_element().max(-heights.max_element())
    }

    /// One end of the shortest way between two triangles can always be taken on an edge.
    fn gap_to(&self, other: &Self) -> Gap {
        let (there, back) = (self.gap_from_edges(other), other.gap_from_edges(self).reversed());
        if there.length() <= back.length() { there } else { back }
    }

    /// On an edge, the nearest point is its start, where it meets the other's plane, or where it passes one of the
    /// other's edges.
    fn gap_from_edges(&self, other: &Self) -> Gap {
        let mut best = Gap { from: self.corners[0], to: other.corners[0] };
        for (from, to) in self.edges() {
            let along = to - from;
            let meets_plane = -other.height_of(from) / along.dot(other.normal);
            let passes_edges = other.edges().map(|(start, end)| {
                let across = (end - start).cross(along.cross(end - start));
                (start - from).dot(across) / along.dot(across)
            });
            for share in [0.0, meets_plane].into_iter().chain(passes_edges) {
                if !(0.0..=1.0).contains(&share) {
                    continue;
                }
                let point = from + along * share;
                let gap = Gap { from: point, to: other.nearest_point(point) };
                if gap.length() < best.length() {
                    best = gap;
                }
            }
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A square from (0, 0) to (2, 2) at each height.
    fn floors(heights: &[f64]) -> Faces {
        Faces::new(heights.iter().flat_map(|&z| {
            let [a, b, c, d] = [[0., 0., z], [2., 0., z], [2., 2., z], [0., 2., z]].map(DVec3::from);
            [[a, b, c], [a, c, d]]
        }))
    }

    fn triangle(corners: [[f64; 3]; 3]) -> Faces {
        Faces::new([corners.map(DVec3::from)])
    }

    #[test]
    fn a_ray_meets_the_nearest_floor_ahead() {
        let (floors, origin) = (floors(&[0., 3., 6., 9.]), DVec3::new(1.5, 0.5, 7.));
        let hit = floors.nearest_hit(origin, DVec3::NEG_Z * 2.).unwrap();
        assert_eq!((hit.distance, hit.point.z, hit.normal, hit.triangle), (0.5, 6., DVec3::Z, 4));
        let heights: Vec<_> = floors.raycast(origin, DVec3::NEG_Z).iter().map(|hit| hit.point.z).collect();
        assert_eq!(heights, [6., 3., 0.]);
        assert!(floors.nearest_hit(origin, DVec3::X).is_none());
    }

    #[test]
    fn the_nearest_point_is_on_a_face_an_edge_or_a_corner() {
        let floors = floors(&[0., 9.]);
        for (point, nearest) in [([1.5, 1., 2.], [1.5, 1., 0.]), ([5., 1., 8.], [2., 1., 9.]), ([-1.; 3], [0.; 3])] {
            assert_eq!(floors.nearest_point(point.into(), f64::INFINITY), Some(nearest.into()));
        }
        assert_eq!(floors.nearest_point(DVec3::new(1., 1., 2.), 1.5), None);
    }

    #[test]
    fn gaps_run_between_the_nearest_points() {
        let floor = floors(&[0.]);
        let hanging = triangle([[1.5, 1., 0.25], [1., 1., 3.], [2., 1., 3.]]);
        let gap = Gap { from: DVec3::new(1.5, 1., 0.), to: DVec3::new(1.5, 1., 0.25) };
        assert_eq!(floor.gap_to(&hanging, 1.), Some(gap));
        assert_eq!(floor.gap_to(&hanging, 0.2), None);

        // Edge passes edge, far from any corner.
        let beside = triangle([[3., 1., -5.], [3., 1., 5.], [9., 1., 0.]]);
        assert_eq!(floor.gap_to(&beside, 9.), Some(Gap { from: DVec3::new(2., 1., 0.), to: DVec3::new(3., 1., 0.) }));

        let through = triangle([[1.5, 0.5, -1.], [1.5, 0.5, 1.], [1.6, 0.5, 1.]]);
        assert!(floor.gap_to(&through, 1.).unwrap().length() < 1e-12);
        assert_eq!(floor.gap_to(&floors(&[]), f64::INFINITY), None);
    }
}

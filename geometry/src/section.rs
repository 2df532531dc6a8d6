//! Planes, and what they cut from meshes.
//!
//! Each triangle that a plane crosses gives one directed segment, between points that it shares with its neighbours,
//! and the segments are chained into contours. A vertex in the plane counts as above it, so no case is degenerate and
//! a closed mesh gives closed contours. A face that lies in the plane gives none.

use glam::{DAffine3, DVec2, DVec3};
use rustc_hash::FxHashMap;

use crate::edges::chain;
use crate::profile::{Ring, difference, or_left_out, untangle};
use crate::tolerance::coincidence;
use crate::trimesh::plane_axes;
use crate::{Mesh, TriMesh};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    pub point: DVec3,
    /// Of unit length. It points at the side that a cut removes.
    pub normal: DVec3,
}

impl Plane {
    #[inline]
    pub fn distance(self, point: DVec3) -> f64 {
        (point - self.point).dot(self.normal)
    }

    pub fn flipped(self) -> Self {
        Self { normal: -self.normal, ..self }
    }

    pub fn transformed(self, transform: &DAffine3) -> Self {
        let normal = (transform.matrix3.inverse().transpose() * self.normal).normalize_or(self.normal);
        Self { point: transform.transform_point3(self.point), normal }
    }

    /// The part of a convex polygon that lies behind it.
    pub fn clip(self, polygon: &[DVec3]) -> Vec<DVec3> {
        let mut kept = Vec::with_capacity(polygon.len() + 1);
        for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            let (start, end) = (self.distance(from), self.distance(to));
            if start <= 0.0 {
                kept.push(from);
            }
            if start * end < 0.0 {
                kept.push(from.lerp(to, start / (start - end)));
            }
        }
        kept
    }

    /// Maps between the plane's own coordinates and space.
    pub(crate) fn chart(self) -> (impl Fn(DVec3) -> DVec2, impl Fn(DVec2) -> DVec3) {
        let (x, y) = plane_axes(self.normal);
        (
            move |p: DVec3| DVec2::new((p - self.point).dot(x), (p - self.point).dot(y)),
            move |p: DVec2| self.point + x * p.x + y * p.y,
        )
    }
}

#[derive(Clone, Debug, Default)]
pub struct Section {
    /// Fills what closed solids the plane cuts, facing along its normal.
    pub triangles: Vec<[DVec3; 3]>,
    /// A closed one ends with its first point.
    pub outlines: Vec<Vec<DVec3>>,
}

impl TriMesh {
    /// The lines along which a plane crosses the mesh, each with whether it closes. Seen from the side that the
    /// plane's normal points at, they run anticlockwise round a solid that faces outward.
    pub(crate) fn contours(&self, plane: Plane) -> Vec<(Vec<DVec3>, bool)> {
        let distances: Vec<f64> = self.positions.iter().map(|&position| plane.distance(position)).collect();
        let is_above = |vertex: u32| distances[vertex as usize] >= 0.0;
        let (mut points, mut crossings) = (Vec::new(), FxHashMap::default());
        let mut crossing = |(a, b): (u32, u32)| {
            *crossings.entry((a.min(b), a.max(b))).or_insert_with(|| {
                let (a, b) = (a as usize, b as usize);
                points.push(self.positions[a].lerp(self.positions[b], distances[a] / (distances[a] - distances[b])));
                points.len() as u32 - 1
            })
        };
        let mut segments = Vec::new();
        for &[a, b, c] in &self.triangles {
            let sides = [(a, b), (b, c), (c, a)];
            let falling = sides.into_iter().find(|&(from, to)| is_above(from) && !is_above(to));
            let rising = sides.into_iter().find(|&(from, to)| !is_above(from) && is_above(to));
            if let (Some(falling), Some(rising)) = (falling, rising) {
                segments.push((crossing(falling), crossing(rising)));
            }
        }
        let placed = |path: Vec<u32>| path.into_iter().map(|point| points[point as usize]).collect();
        chain(segments).into_iter().map(|(path, is_closed)| (placed(path), is_closed)).collect()
    }
}

impl Mesh {
    pub fn section(&self, world_from_mesh: &DAffine3, plane: Plane) -> Section {
        let distances = self.bounds.corners().map(|corner| plane.distance(world_from_mesh.transform_point3(corner)));
        if distances.iter().all(|&distance| distance >= 0.0) || distances.iter().all(|&distance| distance < 0.0) {
            return Section::default();
        }
        let mut mesh = self.placed(world_from_mesh);
        let is_solid = mesh.repair();
        let (flatten, place) = plane.chart();
        let (mut rings, mut outlines): (Vec<Ring>, _) = (Vec::new(), Vec::new());
        for (mut points, is_closed) in mesh.contours(plane) {
            if is_closed {
                rings.push(points.iter().copied().map(&flatten).collect());
                points.push(points[0]);
            }
            outlines.push(points);
        }
        // A shell with a few faces missing is still filled where it closes, whichever way it is wound.
        let mut cap = TriMesh::default();
        cap.add_polygons(&or_left_out(if is_solid { difference(&rings, []) } else { untangle(&rings) }), place);
        Section { triangles: cap.triangles.iter().map(|&triangle| cap.corners(triangle)).collect(), outlines }
    }

    /// What lies behind all of the planes, closed again where it was cut, with its placement. None if nothing does.
    pub fn behind(&self, world_from_mesh: &DAffine3, planes: &[Plane]) -> Option<(Mesh, DAffine3)> {
        let mut mesh = self.placed(world_from_mesh);
        let is_solid = mesh.repair();
        let flush = coincidence(mesh.bounds().diagonal());
        for &plane in planes {
            mesh.clip(plane, flush, is_solid);
        }
        mesh.compact();
        if mesh.is_empty() {
            return None;
        }
        let (mesh, center) = mesh.shaded();
        Some((mesh, DAffine3::from_translation(center)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::*;

    #[test]
    fn a_tube_shows_a_ring_and_leaves_a_shorter_tube() {
        let (tube, center) =
            meshed(cut(block([0.0; 3], [3.0; 3]), [block([1.0, 1.0, 0.0], [1.0, 1.0, 3.0])])).faceted();
        let (placed, plane) = (DAffine3::from_translation(center), Plane { point: DVec3::Z, normal: DVec3::Z });
        let section = tube.section(&placed, plane);
        let area: f64 = section.triangles.iter().map(|&[a, b, c]| (b - a).cross(c - a).z / 2.0).sum();
        assert!((area - 8.0).abs() < 1e-9 && section.outlines.len() == 2);
        let (rest, frame) = tube.behind(&placed, &[plane]).unwrap();
        check(rest.placed(&frame)).volume(8.0).area(32.0).genus(1);
    }
}

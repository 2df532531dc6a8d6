//! Planes, and what they cut from meshes.

use glam::{DAffine3, DVec2, DVec3};
use rustc_hash::FxHashMap;

use crate::edges::chain;
use crate::profile::{Ring, difference};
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
            kept.extend((start <= 0.0).then_some(from));
            kept.extend((start * end < 0.0).then(|| from.lerp(to, start / (start - end))));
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
        let segments = self.triangles.iter().filter_map(|&[a, b, c]| {
            let side = |upward: bool| {
                [(a, b), (b, c), (c, a)]
                    .into_iter()
                    .find(|&(from, to)| is_above(from) != upward && is_above(to) == upward)
            };
            Some((crossing(side(false)?), crossing(side(true)?)))
        });
        let paths = chain(segments.collect()).into_iter();
        paths
            .map(|(path, is_closed)| (path.into_iter().map(|point| points[point as usize]).collect(), is_closed))
            .collect()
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
        let contours = mesh.contours(plane);
        let (flatten, place) = plane.chart();
        // A shell with a few faces missing is still filled where it closes, whichever way it is wound.
        let rings: Vec<Ring> = contours
            .iter()
            .filter(|contour| contour.1)
            .map(|contour| contour.0.iter().map(|&p| flatten(p)).collect())
            .collect();
        let mut cap = TriMesh::default();
        cap.add_polygons(&if is_solid { difference(&rings, []) } else { crate::profile::untangle(&rings) }, place);
        let outlines = contours.into_iter().map(|(mut points, is_closed)| {
            points.extend(is_closed.then_some(points[0]));
            points
        });
        Section {
            triangles: cap.triangles.iter().map(|&triangle| cap.corners(triangle)).collect(),
            outlines: outlines.collect(),
        }
    }

    /// What lies behind all of the planes, closed again where it was cut, with its placement. None if nothing does.
    pub fn behind(&self, world_from_mesh: &DAffine3, planes: &[Plane]) -> Option<(Mesh, DAffine3)> {
        let mut mesh = self.placed(world_from_mesh);
        let is_solid = mesh.repair();
        let flush = crate::tolerance::coincidence(mesh.bounds().diagonal());
        planes.iter().for_each(|&plane| mesh.clip(plane, flush, is_solid));
        mesh.compact();
        (!mesh.is_empty()).then(|| mesh.shaded()).map(|(mesh, center)| (mesh, DAffine3::from_translation(center)))
    }
}

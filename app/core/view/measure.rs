//! Measurements, and the corners, edges and faces that their points snap to. All in `f64`.

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use wythe_geometry::{Faces, Plane};
use wythe_ifc::Measure;
use wythe_ifc::shapes::Piece;
use wythe_renderer::Camera;

use crate::core::federation::{Element, Federation};
use crate::core::tolerance::{CREASE, ON_PLANE, STRAIGHT};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum MeasureKind {
    #[default]
    Distance,
    FaceToFace,
    Angle,
    Area,
    Point,
}

impl MeasureKind {
    /// How many points finish it. An area takes any number.
    pub fn point_count(self) -> Option<usize> {
        match self {
            Self::Point => Some(1),
            Self::Distance | Self::FaceToFace => Some(2),
            Self::Angle => Some(3),
            Self::Area => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Measurement {
    pub kind: MeasureKind,
    pub points: Vec<DVec3>,
}

impl Measurement {
    /// Face to face, the second point is taken square to the first one's face.
    pub fn through(kind: MeasureKind, snaps: &[Snap]) -> Self {
        let points = match (kind, snaps) {
            (MeasureKind::FaceToFace, [a, b]) => vec![b.point - a.normal * a.normal.dot(b.point - a.point), b.point],
            _ => snaps.iter().map(|snap| snap.point).collect(),
        };
        Self { kind, points }
    }

    /// In SI units, once there are enough points.
    pub fn value(&self) -> Option<(Measure, f64)> {
        match (self.kind, &self.points[..]) {
            (MeasureKind::Distance | MeasureKind::FaceToFace, [a, b]) => Some((Measure::LENGTH, a.distance(*b))),
            (MeasureKind::Angle, [a, b, c]) if a != b && c != b => Some((Measure::ANGLE, (a - b).angle_between(c - b))),
            (MeasureKind::Area, [first, rest @ ..]) if rest.len() > 1 => {
                let doubled: DVec3 = rest.windows(2).map(|side| (side[0] - first).cross(side[1] - first)).sum();
                Some((Measure::AREA, doubled.length() / 2.0))
            }
            _ => None,
        }
    }
}

/// From the surface of one element, with its parts, to that of another.
pub(crate) fn shortest_way(federation: &Federation, elements: [Element; 2]) -> Option<Measurement> {
    let faces = |element: Element| {
        let member = federation.member(element.model)?;
        let mut pieces: Vec<_> = member.pieces_under(element.node).collect();
        // A room or an opening is not built, but can be measured to.
        if pieces.is_empty() {
            pieces.extend(&member.shape(element.node)?.pieces);
        }
        Some(Faces::of(pieces.into_iter().map(|piece| (&*piece.mesh, piece.world_from_mesh))))
    };
    let gap = faces(elements[0])?.gap_to(&faces(elements[1])?, f64::INFINITY)?;
    Some(Measurement { kind: MeasureKind::Distance, points: vec![gap.from, gap.to] })
}

/// In order of preference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SnapKind {
    Corner,
    Midpoint,
    Edge,
    Face,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Snap {
    pub kind: SnapKind,
    pub point: DVec3,
    /// Of the face under the cursor.
    pub normal: DVec3,
    pub edge: Option<[DVec3; 2]>,
}

/// What can be snapped to on one element, as the sections leave it.
pub struct SnapTargets {
    faces: Faces,
    sections: Vec<Plane>,
    edges: Vec<[DVec3; 2]>,
}

/// The cursor over a view, and a point that is drawn at or near it.
pub struct Aim {
    pub camera: Camera,
    pub size: DVec2,
    pub pixel: DVec2,
    pub surface: Plane,
}

/// How near the cursor something must be to be snapped to, in points.
pub const SNAP_REACH: f64 = 10.0;

impl SnapTargets {
    pub fn new(pieces: Vec<Piece>, sections: &[Plane]) -> Self {
        let mut edges: Vec<_> = pieces.iter().flat_map(creases).collect();
        for piece in &pieces {
            for &plane in sections {
                for outline in &piece.mesh.section(&piece.world_from_mesh, plane).outlines {
                    edges.extend(straight_runs(outline));
                }
            }
        }
        for &plane in sections {
            edges = edges.into_iter().filter_map(|edge| behind(edge, plane)).collect();
        }
        let faces = Faces::of(pieces.iter().map(|piece| (&*piece.mesh, piece.world_from_mesh)));
        Self { faces, sections: sections.to_vec(), edges }
    }

    /// The exact point of the face that the surface was drawn for.
    pub fn face(&self, aim: &Aim) -> Snap {
        let Aim { camera, size, surface, .. } = *aim;
        let pixel = camera.project(surface.point, size).unwrap_or(aim.pixel);
        let depth = camera.depth_of(surface.point);
        // The ray runs from a few pixels before the surface to as many behind it, which is at 0.5 along it.
        let slack = 8.0 * camera.height_at(depth) / size.y;
        let origin = camera.unproject(pixel, size, depth - slack);
        let direction = camera.unproject(pixel, size, depth + slack) - origin;
        let cuts = self.sections.iter().map(|it| (-it.distance(origin) / it.normal.dot(direction), it.normal));
        let faces = self.faces.raycast(origin, direction).into_iter();
        let is_kept = |point| self.sections.iter().all(|plane| plane.distance(point) < ON_PLANE);
        let nearest = cuts
            .chain(faces.map(|hit| (hit.distance, hit.normal)))
            .filter(|&(along, _)| (0.0..=1.0).contains(&along) && is_kept(origin + direction * along))
            .min_by(|a, b| (a.0 - 0.5).abs().total_cmp(&(b.0 - 0.5).abs()));
        let (point, normal) =
            nearest.map_or((surface.point, surface.normal), |(along, normal)| (origin + direction * along, normal));
        Snap { kind: SnapKind::Face, point, normal, edge: None }
    }

    /// The best corner, midpoint or edge of that face near the cursor, else the face itself.
    pub fn snap(&self, aim: &Aim) -> Snap {
        let face = self.face(aim);
        let pixel_size = aim.camera.height_at(aim.camera.depth_of(face.point)) / aim.size.y;
        let mut best: Option<(Snap, f64)> = None;
        for &edge @ [a, b] in &self.edges {
            let foot = a.lerp(b, ((face.point - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0));
            for (kind, point) in [
                (SnapKind::Corner, a),
                (SnapKind::Corner, b),
                (SnapKind::Midpoint, a.midpoint(b)),
                (SnapKind::Edge, foot),
            ] {
                let is_on_face = (point - face.point).dot(face.normal).abs() < 2.0 * pixel_size;
                let Some(pixel) = aim.camera.project(point, aim.size).filter(|_| is_on_face) else { continue };
                let miss = pixel.distance(aim.pixel);
                if miss < SNAP_REACH && best.is_none_or(|(known, its_miss)| (kind, miss) < (known.kind, its_miss)) {
                    best = Some((Snap { kind, point, edge: Some(edge), ..face }, miss));
                }
            }
        }
        best.map_or(face, |(snap, _)| snap)
    }
}

/// The edges where faces meet at an angle, or a surface ends.
fn creases(piece: &Piece) -> Vec<[DVec3; 2]> {
    struct Edge {
        ends: [DVec3; 2],
        first_normal: DVec3,
        is_crease: bool,
    }
    let mut edges: FxHashMap<_, Edge> = FxHashMap::default();
    for triangle in 0..piece.mesh.triangles.len() {
        let [a, b, c] = piece.mesh.corners(triangle, &piece.world_from_mesh);
        let Some(normal) = (b - a).cross(c - a).try_normalize() else { continue };
        for ends in [[a, b], [b, c], [c, a]] {
            let mut key = ends.map(|point| point.to_array().map(f64::to_bits));
            key.sort_unstable();
            edges
                .entry(key)
                .and_modify(|seen| seen.is_crease = seen.first_normal.dot(normal).abs() < CREASE)
                .or_insert(Edge { ends, first_normal: normal, is_crease: true });
        }
    }
    edges.into_values().filter(|edge| edge.is_crease).map(|edge| edge.ends).collect()
}

/// A cut through triangles has points in the middle of its sides, which are no corners.
fn straight_runs(line: &[DVec3]) -> Vec<[DVec3; 2]> {
    let continues =
        |[a, b]: [DVec3; 2], c: DVec3| (b - a).normalize_or_zero().dot((c - b).normalize_or_zero()) > STRAIGHT;
    let mut runs: Vec<[DVec3; 2]> = Vec::new();
    for side in line.windows(2).filter(|side| side[0].distance(side[1]) > ON_PLANE) {
        match runs.last_mut() {
            Some(run) if continues(*run, side[1]) => run[1] = side[1],
            _ => runs.push([side[0], side[1]]),
        }
    }
    if let [first, .., last] = &mut runs[..]
        && last[1].distance(first[0]) <= ON_PLANE
        && continues(*last, first[1])
    {
        first[0] = last[0];
        runs.pop();
    }
    runs
}

fn behind([a, b]: [DVec3; 2], plane: Plane) -> Option<[DVec3; 2]> {
    let (from, to) = (plane.distance(a), plane.distance(b));
    let crossing = || a.lerp(b, from / (from - to));
    match (from < ON_PLANE, to < ON_PLANE) {
        (true, true) => Some([a, b]),
        (true, false) => Some([a, crossing()]),
        (false, true) => Some([crossing(), b]),
        (false, false) => None,
    }
}

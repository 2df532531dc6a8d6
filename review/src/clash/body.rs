//! An element's solids and sheets, placed in the scene.
//!
//! A piece that repairs into a closed mesh is a solid, with an inside and with faces that look outward. Any other is a
//! sheet. It can be crossed, and holds only what it surrounds on all sides, as a solid that lacks a face does. Pieces
//! stay apart, so they may overlap one another; open pieces that only close when taken together hold nothing.

use std::sync::OnceLock;

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;
use wythe_geometry::{Bounds, Bvh, Faces, Gap, Mesh, TriMesh};
use wythe_ifc::shapes::Piece;

use crate::tolerance::{NOISE, SEAM_FOLD_COSINE, SEAM_WIDTH};

/// They surround a point, and run along nothing that a building has.
const RAYS: [DVec3; 4] = [
    DVec3::new(0.613, 0.557, 0.561),
    DVec3::new(-0.571, -0.607, 0.553),
    DVec3::new(-0.547, 0.593, -0.591),
    DVec3::new(0.587, -0.541, -0.603),
];

pub(super) struct Body<'m> {
    pub parts: Bvh<Part<'m>>,
}

pub(super) struct Part<'m> {
    mesh: &'m Mesh,
    scene_from_mesh: DAffine3,
    pub bounds: Bounds,
    /// Most parts are near no other, and never need it.
    surface: OnceLock<Surface>,
}

struct Surface {
    faces: Faces,
    is_solid: bool,
}

impl<'m> Body<'m> {
    pub fn new(pieces: &'m [Piece], scene_from_world: DAffine3) -> Self {
        let parts = pieces.iter().map(|piece| Part::new(&piece.mesh, scene_from_world * piece.world_from_mesh));
        Self { parts: parts.map(|part| (part.bounds, part)).collect() }
    }

    pub fn bounds(&self) -> Bounds {
        self.parts.bounds()
    }

    /// The greatest value that `direction · point` takes on it.
    pub fn reach(&self, direction: DVec3) -> f64 {
        let mut reach = f64::NEG_INFINITY;
        for part in self.parts.items() {
            let in_mesh = part.scene_from_mesh.matrix3.transpose() * direction;
            let at_origin = part.scene_from_mesh.translation.dot(direction);
            for position in &part.mesh.positions {
                reach = reach.max(at_origin + position.as_dvec3().dot(in_mesh));
            }
        }
        reach
    }

    /// The shortest way between the surfaces, if it is shorter than `limit`.
    pub fn gap_to(&self, other: &Self, limit: f64) -> Option<Gap> {
        let nearest = self.parts.nearest_pair(&other.parts, limit, |own, theirs, least| {
            own.faces().gap_to(theirs.faces(), least).map_or(f64::INFINITY, Gap::length)
        })?;
        let (own, theirs) = nearest.item;
        own.faces().gap_to(theirs.faces(), limit)
    }

    /// Whether a corner and the centre of each of its faces lie on the other's surface.
    pub fn lies_on(&self, other: &Self, tolerance: f64) -> bool {
        let is_on = |point: DVec3| {
            let near = other.parts.overlapping(Bounds { min: point, max: point }.grown(tolerance));
            near.iter().any(|part| part.faces().nearest_point(point, tolerance).is_some())
        };
        let mut faces = self.parts.items().flat_map(|part| part.faces().tree().items());
        faces.all(|face| is_on(face.corners[0]) && is_on(face.center()))
    }
}

impl<'m> Part<'m> {
    fn new(mesh: &'m Mesh, scene_from_mesh: DAffine3) -> Self {
        let placed = mesh.positions.iter().map(|position| scene_from_mesh.transform_point3(position.as_dvec3()));
        Self { mesh, scene_from_mesh, bounds: placed.collect(), surface: OnceLock::new() }
    }

    pub fn faces(&self) -> &Faces {
        &self.surface().faces
    }

    pub fn is_solid(&self) -> bool {
        self.surface().is_solid
    }

    /// A ray from within a solid leaves it more often than it enters. One that grazes an edge may count it twice, so two
    /// must agree. A sheet has no sides to go by: every ray must cross it an odd number of times.
    pub fn contains(&self, point: DVec3) -> bool {
        if !self.bounds.overlaps(Bounds { min: point, max: point }) {
            return false;
        }
        let is_solid = self.is_solid();
        let rays = if is_solid { &RAYS[..2] } else { &RAYS[..] };
        rays.iter().all(|&ray| {
            let mut exits = 0;
            for face in self.faces().tree().along_ray(point, ray) {
                if face.hit(point, ray).is_some() {
                    exits += if face.normal.dot(ray) > 0. { 1 } else { -1 };
                }
            }
            if is_solid { exits != 0 } else { exits % 2 != 0 }
        })
    }

    fn surface(&self) -> &Surface {
        self.surface.get_or_init(|| {
            let mut mesh = self.mesh.placed(&self.scene_from_mesh);
            let is_solid = mesh.repair() && has_thickness(&mesh);
            let mut triangles: Vec<_> = mesh.triangles.iter().map(|&triangle| mesh.corners(triangle)).collect();
            if !is_solid {
                triangles.extend(seams(&mesh));
            }
            Surface { faces: Faces::new(triangles), is_solid }
        })
    }
}

/// A sheet that was written once for each of its sides is closed, yet holds nothing.
fn has_thickness(mesh: &TriMesh) -> bool {
    let apex = mesh.bounds().center();
    let (mut volume, mut area) = (0., 0.);
    for &triangle in &mesh.triangles {
        let [a, b, c] = mesh.corners(triangle);
        let across = (b - a).cross(c - a);
        volume += across.dot(a - apex) / 6.;
        area += across.length() / 2.;
    }
    volume > area * NOISE
}

/// Narrow strips over a sheet's inner edges. What crosses a sheet exactly along an edge only touches the triangles on
/// either side, but it crosses the strip. A sharp fold gets none, since the strip would stand off the sheet.
fn seams(mesh: &TriMesh) -> Vec<[DVec3; 3]> {
    let mut inward_from_edge = FxHashMap::default();
    let mut strips = Vec::new();
    for &[a, b, c] in &mesh.triangles {
        for [from, to, apex] in [[a, b, c], [b, c, a], [c, a, b]] {
            let [start, end, apex] = mesh.corners([from, to, apex]);
            let Some(inward) = (apex - start).reject_from(end - start).try_normalize() else { continue };
            let Some(other) = inward_from_edge.insert((from.min(to), from.max(to)), inward) else { continue };
            if -inward.dot(other) >= SEAM_FOLD_COSINE {
                let (left, right) = (inward * SEAM_WIDTH, other * SEAM_WIDTH);
                strips.push([start + left, start + right, end + left]);
                strips.push([start + right, end + right, end + left]);
            }
        }
    }
    strips
}

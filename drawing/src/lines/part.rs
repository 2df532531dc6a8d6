//! One solid in the view's coordinates: its edges, the faces with which it hides, and its cut.

use std::sync::{Arc, OnceLock};

use glam::{DVec2, DVec3};
use wythe_geometry::{Bounds, Bvh, Plane, Section};

use super::edges;
use crate::flat::Span;
use crate::tolerance::{EDGE_ON, FARTHEST};
use crate::{Body, Solid, View};

/// The cut, in the view's coordinates.
const CUT: Plane = Plane { point: DVec3::ZERO, normal: DVec3::Z };

pub type Edge = [DVec3; 2];
/// Anticlockwise for the viewer.
pub type Triangle = [DVec3; 3];

pub struct Part<'a> {
    pub body: &'a Body,
    /// Between the cut and the view's depth.
    pub edges: Vec<Edge>,
    /// Where the cut passes through it. A closed one ends with its first point.
    pub outlines: Vec<Vec<DVec2>>,
    pub is_solid: bool,
    pub bounds: Bounds,
    /// Those that face the viewer, with the cut face. They may reach in front of the cut.
    triangles: Vec<Triangle>,
    /// Most parts lie deep in the building and are never asked to hide anything.
    tree: OnceLock<Bvh<u32>>,
}

impl<'a> Part<'a> {
    /// None if it is not in the view.
    pub fn of(body: &'a Body, solid: &Solid, view: &View) -> Option<Self> {
        let solid = within_limits(solid, view)?;
        let mut mesh = solid.mesh.placed(&(view.view_from_world() * solid.world_from_mesh));
        let is_solid = mesh.repair();
        let section = section(&solid, view);

        let mut triangles = section.triangles.iter().map(|it| it.map(|corner| corner.with_z(0.0))).collect::<Vec<_>>();
        for &triangle in &mesh.triangles {
            let [a, b, c] = mesh.corners(triangle);
            let facing = (b - a).cross(c - a).normalize_or_zero().z;
            if a.z.min(b.z).min(c.z) >= 0.0 {
                continue;
            } else if facing > EDGE_ON {
                triangles.push([a, b, c]);
            } else if facing < -EDGE_ON && !is_solid {
                triangles.push([a, c, b]);
            }
        }
        let edges = edges::of(&mesh, is_solid).into_iter().filter_map(|edge| in_depth(edge, view.depth)).collect();
        let bounds = triangles.as_flattened().iter().copied().collect();
        Some(Self { body, edges, outlines: outlines(&section), is_solid, bounds, triangles, tree: OnceLock::new() })
    }

    pub fn is_cut(&self) -> bool {
        !self.outlines.is_empty()
    }

    /// Those whose boxes pass a test.
    pub fn triangles(&self, passes: impl Fn(Bounds) -> bool) -> impl Iterator<Item = &Triangle> {
        let boxes = || self.triangles.iter().map(|triangle| triangle.iter().copied().collect());
        let tree = self.tree.get_or_init(|| Bvh::new(boxes().zip(0..).collect()));
        tree.matching(passes).into_iter().map(|&index| &self.triangles[index as usize])
    }
}

pub fn is_in_range(solid: &Solid) -> bool {
    let is_near = |&corner: &DVec3| solid.world_from_mesh.transform_point3(corner).length() < FARTHEST;
    solid.mesh.triangles.is_empty() || solid.mesh.bounds.corners().iter().all(is_near)
}

/// The part of an edge between the cut and a depth.
pub fn in_depth([a, b]: Edge, depth: f64) -> Option<Edge> {
    let span = Span::WHOLE.where_positive(-a.z, -b.z)?.where_positive(a.z + depth, b.z + depth)?;
    Some([a.lerp(b, span.from), a.lerp(b, span.to)])
}

/// Where the cut passes through a solid, as [`Part::outlines`].
pub fn outlines_of(solid: &Solid, view: &View) -> Vec<Vec<DVec2>> {
    let solid = Some(solid).filter(|solid| is_in_range(solid)).and_then(|solid| within_limits(solid, view));
    solid.map_or(Vec::new(), |solid| outlines(&section(&solid, view)))
}

fn section(solid: &Solid, view: &View) -> Section {
    solid.mesh.section(&(view.view_from_world() * solid.world_from_mesh), CUT)
}

fn outlines(section: &Section) -> Vec<Vec<DVec2>> {
    section.outlines.iter().map(|outline| outline.iter().map(|point| point.truncate()).collect()).collect()
}

/// What the section box leaves of it, closed again.
fn within_limits(solid: &Solid, view: &View) -> Option<Solid> {
    let bounds = solid.mesh.bounds.transformed(&solid.world_from_mesh);
    if solid.mesh.triangles.is_empty() || !view.reaches(bounds) {
        return None;
    }
    if view.limits.iter().all(|limit| bounds.corners().iter().all(|&corner| limit.distance(corner) <= 0.0)) {
        return Some(solid.clone());
    }
    let (mesh, world_from_mesh) = solid.mesh.behind(&solid.world_from_mesh, &view.limits)?;
    Some(Solid::new(Arc::new(mesh), world_from_mesh))
}

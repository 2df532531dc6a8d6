//! Whether a whole's parts replace its own body, or add to it.
//!
//! Files give a layered wall both a body and its layers, and drawing both would show it twice. They also give a wall
//! one corbel, and hiding the wall for that would lose it. So the parts replace the body only if they make it up: those
//! that lie in it, judged by a few points under their faces, must reach through most of its box and have a fair share
//! of its area. A whole is then drawn or hidden as one, so a body that its parts make up only half of is kept.

use glam::{DAffine3, DVec3};
use wythe_geometry::{Bounds, TriMesh};

use super::Piece;
use super::mapper::Mapper;
use super::representation::body;
use super::tolerance::{PARTS_AREA, PARTS_REACH, UNDER_FACE};
use crate::{Attr, Class, Entity, NodeId};

/// How many points of each solid of a part are tested.
const SAMPLES: usize = 8;
/// Each test visits all of a body's triangles. Past this many visits, the body is judged by its box alone.
const MOST_VISITS: usize = 20_000_000;

impl<'m> Mapper<'m> {
    /// `pieces` are those of the whole's own body.
    pub fn is_made_up_by_parts(&self, node: NodeId, pieces: &[Piece]) -> bool {
        let whole = self.model.node(node);
        let mut parts = self.parts_with_bodies(node).filter(|&part| !adds_to(part, whole)).peekable();
        if parts.peek().is_none() {
            return false;
        }
        // Each part reports its own faults, and the whole's placement has been read once already.
        let (is_made_up, _) = self.with_warnings(|| {
            let own_from_world = self.world_from(whole).unwrap_or_default().inverse();
            let mut filling = Filling::of(pieces.iter().map(|piece| in_frame(piece, &own_from_world)).collect());
            for part in parts {
                let Ok((pieces, _)) = self.pieces(part, &body(part), Default::default()) else { continue };
                for piece in &pieces {
                    filling.add(&in_frame(piece, &own_from_world));
                }
                if filling.is_complete() {
                    return true;
                }
            }
            false
        });
        is_made_up
    }

    pub fn parts_with_bodies(&self, node: NodeId) -> impl Iterator<Item = Entity<'m>> {
        let (model, tree) = (self.model, self.model.tree());
        let has_parts = !tree.children(node).is_empty() && model.node(node).is_a(Class::IfcElement);
        let below = has_parts.then(|| tree.subtree(node).skip(1)).into_iter().flatten().map(|part| model.node(part));
        let parts = below.filter(|part| part.referrers(Class::IfcRelAggregates, Attr::RelatedObjects).next().is_some());
        parts.filter(|&part| !part.is_a(Class::IfcFeatureElement) && !body(part).is_empty())
    }
}

fn in_frame(piece: &Piece, own_from_world: &DAffine3) -> TriMesh {
    piece.mesh.placed(&(*own_from_world * piece.world_from_mesh))
}

/// A whole's body, and how much of it the parts so far account for.
struct Filling {
    /// Those that enclose something. A body of sheets alone has only its box to hold parts in.
    solids: Vec<TriMesh>,
    bounds: Bounds,
    area: f64,
    parts_bounds: Bounds,
    parts_area: f64,
    visits: usize,
}

impl Filling {
    fn of(mut solids: Vec<TriMesh>) -> Self {
        let bounds = solids.iter().map(TriMesh::bounds).collect();
        let area = solids.iter().flat_map(facets).map(|facet| facet.area).sum();
        solids.retain(|solid| samples(solid).0.into_iter().any(|point| solid.encloses(point)));
        Self { solids, bounds, area, parts_bounds: Bounds::EMPTY, parts_area: 0.0, visits: 0 }
    }

    fn add(&mut self, part: &TriMesh) {
        let (points, area) = samples(part);
        self.visits += SAMPLES * self.solids.iter().map(|solid| solid.triangles.len()).sum::<usize>();
        if self.visits > MOST_VISITS {
            self.solids.clear();
        }
        let is_within = |&point: &DVec3| match self.solids.is_empty() {
            true => part.bounds().overlaps(self.bounds),
            false => self.bounds.with(point) == self.bounds && self.solids.iter().any(|solid| solid.encloses(point)),
        };
        let within = points.into_iter().filter(is_within).count();
        if within > 0 {
            self.parts_area += area * within as f64 / SAMPLES as f64;
            self.parts_bounds = self.parts_bounds.union(part.bounds());
        }
    }

    fn is_complete(&self) -> bool {
        let Bounds { min, max } = self.bounds;
        let reached = Bounds { min: min.max(self.parts_bounds.min), max: max.min(self.parts_bounds.max) };
        let share = (reached.size() + UNDER_FACE) / (self.bounds.size() + UNDER_FACE);
        share.element_product() >= PARTS_REACH && self.parts_area >= PARTS_AREA * self.area
    }
}

struct Facet {
    center: DVec3,
    normal: DVec3,
    area: f64,
}

fn facets(mesh: &TriMesh) -> impl Iterator<Item = Facet> {
    mesh.triangles.iter().map(|&triangle| {
        let [a, b, c] = mesh.corners(triangle);
        let (normal, length) = (b - a).cross(c - a).normalize_and_length();
        Facet { center: (a + b + c) / 3.0, normal, area: length / 2.0 }
    })
}

/// Points just under a mesh's faces, spread evenly over its area, and that area.
fn samples(mesh: &TriMesh) -> (Vec<DVec3>, f64) {
    let (mut area, mut volume) = (0.0, 0.0);
    for facet in facets(mesh) {
        area += facet.area;
        volume += (facet.center - mesh.positions[0]).dot(facet.normal) * facet.area;
    }
    // The mesh may be wound either way.
    let inward = -UNDER_FACE.copysign(volume);
    let (mut points, mut passed) = (Vec::with_capacity(SAMPLES), 0.0);
    for facet in facets(mesh) {
        passed += facet.area;
        while points.len() < SAMPLES && passed > area * (points.len() as f64 + 0.5) / SAMPLES as f64 {
            points.push(facet.center + facet.normal * inward);
        }
    }
    (points, area)
}

/// Bolts, bars, doors and finishes may be parts too, but they add to a body and do not replace it.
fn adds_to(part: Entity, whole: Entity) -> bool {
    (is_component(part) && !is_component(whole)) || (is_fitting(part) && !is_fitting(whole))
}

fn is_fitting(element: Entity) -> bool {
    use Class::*;
    [IfcDoor, IfcWindow, IfcCovering, IfcRailing, IfcDistributionElement].into_iter().any(|class| element.is_a(class))
}

fn is_component(element: Entity) -> bool {
    element.class() != Class::IfcBuildingElementPart
        && (element.is_a(Class::IfcElementComponent) || element.is_a(Class::IfcReinforcingElement))
}

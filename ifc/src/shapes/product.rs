//! What each product shows: its body, a stand-in for that, or an overlay.

use super::features::Features;
use super::mapper::{Mapper, Result};
use super::representation::{Purpose, Representation, body, representations};
use super::{Drawing, Overlay, Role, Shape};
use crate::{Attr, Class, Entity, NodeId};

/// What stands in for a missing body, the best first.
const SUBSTITUTES: [Purpose; 10] = [
    Purpose::Reference,
    Purpose::Other(Overlay::Surface),
    Purpose::Other(Overlay::Box),
    Purpose::Other(Overlay::Clearance),
    Purpose::Other(Overlay::Profile),
    Purpose::Other(Overlay::FootPrint),
    Purpose::Other(Overlay::Axis),
    Purpose::Other(Overlay::Annotation),
    Purpose::Other(Overlay::CenterOfGravity),
    Purpose::Other(Overlay::Lighting),
];

impl<'m> Mapper<'m> {
    /// `is_bare` says that the model has no elements, so that its grids and annotations are all there is to see.
    pub fn shape(&self, node: NodeId, is_bare: bool) -> Result<Option<Shape>> {
        let product = self.model.node(node);
        let body = body(product);
        if !body.is_empty() {
            let (pieces, drawing) = self.pieces(product, &body, self.features(product))?;
            if pieces.is_empty() && drawing.is_empty() {
                self.warn("its body is empty, or is cut away entirely");
            }
            return Ok(shape(node, self.role(node), (pieces, drawing)));
        }
        if let Some(kind) = own_overlay(product) {
            // Signals along a railway mean little without its line.
            let shown = if is_bare || kind == Overlay::Alignment { self.overlay(node, kind)? } else { None };
            return Ok(shown.map(|shown| Shape { role: Role::Substitute, ..shown }));
        }
        if product.is_spatial()
            || product.is_a(Class::IfcLinearElement)
            || self.parts_with_bodies(node).next().is_some()
        {
            return Ok(None);
        }
        let all: Vec<Representation> = representations(product).collect();
        let Some(best) = SUBSTITUTES.iter().find_map(|&purpose| all.iter().find(|found| found.purpose == purpose))
        else {
            return Ok(None);
        };
        let role = if product.is_a(Class::IfcFeatureElementSubtraction) { Role::Feature } else { Role::Substitute };
        Ok(shape(node, role, self.pieces(product, &[*best], Features::default())?))
    }

    pub fn overlay(&self, node: NodeId, kind: Overlay) -> Result<Option<Shape>> {
        let product = self.model.node(node);
        let mut found: Vec<Representation> = representations(product).collect();
        match own_overlay(product) {
            Some(own) if own != kind => return Ok(None),
            Some(Overlay::Grid) => {
                let mut drawing = Drawing::default();
                self.draw_grid(product, &mut drawing)?;
                return Ok(shape(node, Role::Overlay(kind), (Vec::new(), drawing)));
            }
            Some(Overlay::Alignment) => {
                found.sort_by_key(|found| found.purpose != Purpose::Other(Overlay::Axis));
                found.truncate(1);
            }
            Some(_) => found.retain(|found| !matches!(found.purpose, Purpose::Body | Purpose::Other(Overlay::Box))),
            // The segments of an alignment lie in its plan or its long section, not in space.
            None if product.is_a(Class::IfcLinearElement) => return Ok(None),
            None => found.retain(|found| found.purpose == Purpose::Other(kind)),
        }
        if found.is_empty() {
            return Ok(None);
        }
        Ok(shape(node, Role::Overlay(kind), self.pieces(product, &found, Features::default())?))
    }

    fn role(&self, node: NodeId) -> Role {
        let product = self.model.node(node);
        let is_merged =
            || product.referrers(Class::IfcRelProjectsElement, Attr::RelatedFeatureElement).next().is_some();
        match product.class() {
            Class::IfcSpace | Class::IfcSpatialZone | Class::IfcExternalSpatialElement => Role::Space,
            Class::IfcProjectionElement if is_merged() => Role::Feature,
            _ if product.is_a(Class::IfcFeatureElementSubtraction) => Role::Feature,
            _ if self.parts_with_bodies(node).any(|part| !adds_to(part, product)) => Role::BodyOfWhole,
            _ => Role::Body,
        }
    }

    fn parts_with_bodies(&self, node: NodeId) -> impl Iterator<Item = Entity<'m>> {
        let (model, tree) = (self.model, self.model.tree());
        let has_parts = !tree.children(node).is_empty() && model.node(node).is_a(Class::IfcElement);
        let below = has_parts.then(|| tree.subtree(node).skip(1)).into_iter().flatten().map(|part| model.node(part));
        let parts = below.filter(|part| part.referrers(Class::IfcRelAggregates, Attr::RelatedObjects).next().is_some());
        parts.filter(|&part| !part.is_a(Class::IfcFeatureElement) && !body(part).is_empty())
    }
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

/// The overlay that a product belongs to as a whole.
fn own_overlay(product: Entity) -> Option<Overlay> {
    match product.class() {
        Class::IfcGrid => Some(Overlay::Grid),
        Class::IfcAlignment => Some(Overlay::Alignment),
        Class::IfcAnnotation => Some(Overlay::Annotation),
        _ => None,
    }
}

fn shape(node: NodeId, role: Role, (pieces, drawing): (Vec<super::Piece>, Drawing)) -> Option<Shape> {
    (!pieces.is_empty() || !drawing.is_empty()).then_some(Shape { node, role, pieces, drawing })
}

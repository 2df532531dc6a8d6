//! What each product shows: its body, a stand-in for that, or an overlay.
//!
//! A product that has a representation either shows something, itself, through its parts or in an overlay of its own,
//! or says why it does not.

use super::features::Features;
use super::mapper::{Mapper, Result};
use super::representation::{Purpose, Representation, body, representations};
use super::{Drawing, Overlay, Piece, Role, Shape};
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
            return Ok(shape(node, self.role(node, &pieces), (pieces, drawing)));
        }
        if let Some(kind) = own_overlay(product) {
            // Signals along a railway mean little without its line.
            if !is_bare && kind != Overlay::Alignment && !is_surveyed(product) {
                return Ok(None);
            }
            return Ok(match self.overlay(node, kind)? {
                Some(shown) => Some(Shape { role: Role::Substitute, ..shown }),
                None => self.not_drawn(product, "its representation holds nothing to draw"),
            });
        }
        if product.is_spatial() {
            return Ok(self.not_drawn(product, "it has no body, and its other shapes are drawn only in their overlays"));
        }
        if product.is_a(Class::IfcLinearElement) {
            let mut wholes = self.model.tree().ancestors(node).map(|whole| self.model.node(whole));
            if wholes.any(|whole| whole.is_a(Class::IfcAlignment)) {
                return Ok(None);
            }
            return Ok(self.not_drawn(product, "it is not drawn, since it is part of no alignment"));
        }
        if self.parts_with_bodies(node).next().is_some() {
            return Ok(None);
        }
        self.substitute(node, is_bare)
    }

    fn not_drawn(&self, product: Entity, reason: &'static str) -> Option<Shape> {
        if has_representation(product) {
            self.note.set(Some(reason));
        }
        None
    }

    /// The best of its other representations that shows anything.
    fn substitute(&self, node: NodeId, is_bare: bool) -> Result<Option<Shape>> {
        let product = self.model.node(node);
        let all: Vec<Representation> = representations(product).collect();
        for purpose in SUBSTITUTES {
            let Some(&found) = all.iter().find(|found| found.purpose == purpose) else { continue };
            let (pieces, drawing) = self.pieces(product, &[found], Features::default())?;
            let mut role =
                if product.is_a(Class::IfcFeatureElementSubtraction) { Role::Feature } else { Role::Substitute };
            // A slab of an analysis model is its face. Beside the real slab it would clash, and be counted twice.
            if product.is_a(Class::IfcStructuralMember) && !pieces.is_empty() {
                if is_bare {
                    role = Role::Body;
                } else {
                    self.note.set(Some("its face is drawn, but is not measured beside the model's physical elements"));
                }
            }
            if let Some(shape) = shape(node, role, (pieces, drawing)) {
                return Ok(Some(shape));
            }
        }
        if has_representation(product) {
            self.warn("its representation holds nothing to draw");
        }
        Ok(None)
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
                if let Some(drawing) = self.draw_alignment(product)? {
                    return Ok(shape(node, Role::Overlay(kind), (Vec::new(), drawing)));
                }
                found.sort_by_key(|found| found.purpose != Purpose::Other(Overlay::Axis));
                found.truncate(1);
            }
            Some(_) => found.retain(|found| !matches!(found.purpose, Purpose::Body | Purpose::Other(Overlay::Box))),
            // The segments of an alignment lie in its plan or its long section, not in space.
            None if product.is_a(Class::IfcLinearElement) => return Ok(None),
            None if kind == Overlay::Profile && product.is_a(Class::IfcStructuralMember) => {
                return Ok(shape(node, Role::Overlay(kind), (self.member_solids(product)?, Drawing::default())));
            }
            None => found.retain(|found| found.purpose == Purpose::Other(kind)),
        }
        if found.is_empty() {
            return Ok(None);
        }
        Ok(shape(node, Role::Overlay(kind), self.pieces(product, &found, Features::default())?))
    }

    fn role(&self, node: NodeId, pieces: &[Piece]) -> Role {
        let product = self.model.node(node);
        let is_merged =
            || product.referrers(Class::IfcRelProjectsElement, Attr::RelatedFeatureElement).next().is_some();
        match product.class() {
            Class::IfcSpace | Class::IfcSpatialZone | Class::IfcExternalSpatialElement => Role::Space,
            Class::IfcProjectionElement if is_merged() => Role::Feature,
            _ if product.is_a(Class::IfcFeatureElementSubtraction) => Role::Feature,
            _ if !pieces.is_empty() && self.is_made_up_by_parts(node, pieces) => Role::BodyOfWhole,
            _ => Role::Body,
        }
    }
}

fn has_representation(product: Entity) -> bool {
    !product.get(Attr::Representation).is_null() || product.get(Attr::RepresentationMaps).items().next().is_some()
}

/// Whether an annotation is a point or a line that was measured on site, and so no mere note on a drawing.
fn is_surveyed(annotation: Entity) -> bool {
    let kinds = [annotation.predefined_type(), annotation.get(Attr::ObjectType).text()];
    let says = |kind: &str| ["SURVEY", "CONTOUR", "BREAKLINE", "ASBUILT"].iter().any(|word| kind.contains(word));
    kinds.into_iter().flatten().any(|kind| says(&kind.to_ascii_uppercase()))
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

fn shape(node: NodeId, role: Role, (pieces, drawing): (Vec<Piece>, Drawing)) -> Option<Shape> {
    (!pieces.is_empty() || !drawing.is_empty()).then_some(Shape { node, role, pieces, drawing })
}

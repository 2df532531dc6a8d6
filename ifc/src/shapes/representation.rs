//! Chooses among a product's representations, and flattens one into placed items.
//!
//! A representation's purpose is read from its identifier, else its type, else what it maps, else its context, and one
//! that says nothing is a body. Flattening walks maps and sets, and hands each item the placement and the styles of
//! what holds it. An item that cannot be read is reported, and costs only itself.

use glam::DAffine3;

use super::Overlay;
use super::mapper::{Mapper, Result};
use super::style::Style;
use crate::{Attr, Class, Entity, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Body,
    /// A stand-in for the body, for programs that cannot read that.
    Fallback,
    /// Shows where something is, and takes no part in any boolean.
    Reference,
    Other(Overlay),
}

/// A representation, and where it lies in its product.
#[derive(Clone, Copy)]
pub(super) struct Representation<'m> {
    pub entity: Entity<'m>,
    pub purpose: Purpose,
    /// For a type, the map's origin.
    origin: Option<Entity<'m>>,
}

/// An item that holds no others.
pub(super) struct Leaf<'m> {
    pub item: Entity<'m>,
    pub product_from_item: DAffine3,
    /// That of the nearest item that has one.
    pub style: Option<Style>,
    /// That of the nearest presentation layer that has one.
    pub layer_style: Option<Style>,
    pub is_mapped: bool,
}

pub(super) fn representations(product: Entity<'_>) -> impl Iterator<Item = Representation<'_>> {
    let own = product.get(Attr::Representation).get(Attr::Representations).entities().map(|entity| (entity, None));
    let maps = product.get(Attr::RepresentationMaps).entities();
    let mapped = maps
        .filter_map(|map| Some((map.get(Attr::MappedRepresentation).entity()?, map.get(Attr::MappingOrigin).entity())));
    own.chain(mapped).map(|(entity, origin)| Representation { entity, purpose: purpose(entity), origin })
}

/// The representations that make a product's body. Several in one context are its parts; those in others repeat it.
pub(super) fn body<'m>(product: Entity<'m>) -> Vec<Representation<'m>> {
    let mut all: Vec<_> =
        representations(product).filter(|found| matches!(found.purpose, Purpose::Body | Purpose::Fallback)).collect();
    if all.len() > 1 {
        let context = |found: &Representation<'m>| found.entity.get(Attr::ContextOfItems);
        let rank = |found: &Representation<'m>| {
            let view = context(found).get(Attr::TargetView);
            (found.purpose != Purpose::Body, !view.is_null() && !view.is("MODEL_VIEW"))
        };
        let best = all.iter().copied().min_by_key(rank).unwrap_or(all[0]);
        all.retain(|found| rank(found) == rank(&best) && context(found).reference() == context(&best).reference());
        // A type's maps are choices, not parts.
        all.truncate(if all[0].origin.is_some() { 1 } else { usize::MAX });
    }
    all
}

fn purpose(representation: Entity) -> Purpose {
    let name = |value: Value| value.raw.raw_string().and_then(by_identifier);
    let kind = || representation.get(Attr::RepresentationType).raw.raw_string().and_then(by_type);
    // Old files name their one context 'Plan' whatever it holds, so only a subcontext is asked.
    let context = representation.get(Attr::ContextOfItems);
    let context = || name(context.get(Attr::ParentContext).entity().map(|_| context.get(Attr::ContextIdentifier))?);
    let inner = || {
        let source =
            representation.get(Attr::Items).entities().next()?.get(Attr::MappingSource).get(Attr::MappedRepresentation);
        name(source.get(Attr::RepresentationIdentifier))
            .or_else(|| source.get(Attr::RepresentationType).raw.raw_string().and_then(by_type))
    };
    name(representation.get(Attr::RepresentationIdentifier))
        .or_else(kind)
        .or_else(inner)
        .or_else(context)
        .unwrap_or(Purpose::Body)
}

fn look_up(table: &[(&str, Purpose)], name: &[u8]) -> Option<Purpose> {
    table.iter().find(|row| row.0.as_bytes().eq_ignore_ascii_case(name)).map(|row| row.1)
}

fn by_identifier(name: &[u8]) -> Option<Purpose> {
    const TABLE: [(&str, Purpose); 15] = [
        ("Body", Purpose::Body),
        ("Axis", Purpose::Other(Overlay::Axis)),
        ("Box", Purpose::Other(Overlay::Box)),
        ("FootPrint", Purpose::Other(Overlay::FootPrint)),
        ("Annotation", Purpose::Other(Overlay::Annotation)),
        ("Plan", Purpose::Other(Overlay::FootPrint)),
        ("Profile", Purpose::Other(Overlay::Profile)),
        ("Surface", Purpose::Other(Overlay::Surface)),
        ("CoG", Purpose::Other(Overlay::CenterOfGravity)),
        ("Clearance", Purpose::Other(Overlay::Clearance)),
        ("Lighting", Purpose::Other(Overlay::Lighting)),
        ("Reference", Purpose::Reference),
        ("Body-FallBack", Purpose::Fallback),
        ("Facetation", Purpose::Fallback),
        ("Mesh", Purpose::Fallback),
    ];
    look_up(&TABLE, name)
}

/// For a representation whose identifier says nothing.
fn by_type(name: &[u8]) -> Option<Purpose> {
    const LINES: Purpose = Purpose::Other(Overlay::Annotation);
    const TABLE: [(&str, Purpose); 12] = [
        ("BoundingBox", Purpose::Other(Overlay::Box)),
        ("LightSource", Purpose::Other(Overlay::Lighting)),
        ("Curve", LINES),
        ("Curve2D", LINES),
        ("Curve3D", LINES),
        ("GeometricCurveSet", LINES),
        ("GeometricSet", LINES),
        ("Annotation2D", LINES),
        ("Point", LINES),
        ("Edge", Purpose::Reference),
        ("Vertex", Purpose::Reference),
        ("Face", Purpose::Reference),
    ];
    look_up(&TABLE, name)
}

impl<'m> Mapper<'m> {
    pub fn leaves(&self, representations: &[Representation<'m>]) -> Result<Vec<Leaf<'m>>> {
        let mut leaves = Vec::new();
        for representation in representations {
            let product_from_item =
                representation.origin.map(|origin| self.axes(origin)).transpose()?.unwrap_or_default();
            let (item, layer_style) = (representation.entity, self.layer_style(representation.entity));
            let root = Leaf { item, product_from_item, style: None, layer_style, is_mapped: false };
            self.add_leaves(representation.entity.get(Attr::Items), &root, &mut leaves)?;
        }
        Ok(leaves)
    }

    fn add_leaves(&self, items: Value<'m>, holder: &Leaf, leaves: &mut Vec<Leaf<'m>>) -> Result<()> {
        for item in items.entities() {
            let (style, layer_style) =
                (self.item_style(item).or(holder.style), self.layer_style(item).or(holder.layer_style));
            let leaf = Leaf { item, style, layer_style, ..*holder };
            let added = match item.class() {
                Class::IfcMappedItem => self.nested(item, || self.add_mapped(leaf, leaves)),
                Class::IfcGeometricSet | Class::IfcGeometricCurveSet => {
                    self.nested(item, || self.add_leaves(item.get(Attr::Elements), &leaf, leaves))
                }
                Class::IfcDraughtingCallout => {
                    self.nested(item, || self.add_leaves(item.get(Attr::Contents), &leaf, leaves))
                }
                _ if item.is_a(Class::IfcStyledItem) || item.class() == Class::IfcAnnotationSurface => {
                    self.nested(item, || self.add_leaves(item.get(Attr::Item), &leaf, leaves))
                }
                _ => self.visit(item).map(|()| leaves.push(leaf)),
            };
            self.or_skip(added)?;
        }
        Ok(())
    }

    fn add_mapped(&self, mut leaf: Leaf<'m>, leaves: &mut Vec<Leaf<'m>>) -> Result<()> {
        let source = leaf.item.need(Attr::MappingSource)?;
        let target = self.operator(leaf.item.need(Attr::MappingTarget)?)?;
        leaf.product_from_item *=
            target * self.remembered(&self.placements, source, || self.position(source, Attr::MappingOrigin))?;
        leaf.is_mapped = true;
        let representation = source.need(Attr::MappedRepresentation)?;
        leaf.layer_style = self.layer_style(representation).or(leaf.layer_style);
        self.add_leaves(representation.get(Attr::Items), &leaf, leaves)
    }
}

//! What an element is made of.

use std::borrow::Cow;

use crate::unique::each_once;
use crate::{Attr, Class, Entity};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MaterialKind {
    Single,
    Layers,
    Profiles,
    Constituents,
    List,
}

#[derive(Clone)]
pub struct Materials<'m> {
    /// The set, the list or the one material.
    pub entity: Entity<'m>,
    pub kind: MaterialKind,
    /// The set's name.
    pub name: Option<Cow<'m, str>>,
    pub items: Vec<MaterialItem<'m>>,
    pub usage: Option<LayerUsage>,
    pub from_type: bool,
}

/// A layer, a profile, a constituent or a plain material.
#[derive(Clone)]
pub struct MaterialItem<'m> {
    pub entity: Entity<'m>,
    /// An air gap has none.
    pub material: Option<Entity<'m>>,
    /// The item's own name, such as "Glazing".
    pub name: Option<Cow<'m, str>>,
    /// In metres.
    pub thickness: Option<f64>,
    pub fraction: Option<f64>,
    pub profile: Option<Entity<'m>>,
    pub ventilated: bool,
}

/// Where the layers lie in the element's own coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LayerUsage {
    /// 0, 1 or 2 for X, Y or Z.
    pub axis: usize,
    /// 1 if the layers follow each other along the axis, and −1 if against it.
    pub sense: f64,
    /// Where on the axis the first layer starts, in metres.
    pub offset: f64,
}

impl<'m> Materials<'m> {
    /// The materials' names, each once.
    pub fn names(&self) -> Vec<Cow<'m, str>> {
        each_once(self.items.iter().filter_map(|item| item.material?.name()).filter(|name| !name.is_empty()))
    }

    fn read(assigned: Entity<'m>, from_type: bool) -> Self {
        let entity = [Attr::ForLayerSet, Attr::ForProfileSet]
            .into_iter()
            .find_map(|set| assigned.get(set).entity())
            .unwrap_or(assigned);
        let (kind, members) = match entity.class() {
            Class::IfcMaterialLayerSet => (MaterialKind::Layers, Some(Attr::MaterialLayers)),
            Class::IfcMaterialProfileSet => (MaterialKind::Profiles, Some(Attr::MaterialProfiles)),
            Class::IfcMaterialConstituentSet => (MaterialKind::Constituents, Some(Attr::MaterialConstituents)),
            Class::IfcMaterialList => (MaterialKind::List, Some(Attr::Materials)),
            _ => (MaterialKind::Single, None),
        };
        let usage = (assigned.class() == Class::IfcMaterialLayerSetUsage).then(|| LayerUsage {
            axis: ["AXIS1", "AXIS2", "AXIS3"]
                .iter()
                .position(|axis| assigned.get(Attr::LayerSetDirection).is(axis))
                .unwrap_or(1),
            sense: if assigned.get(Attr::DirectionSense).is("NEGATIVE") { -1. } else { 1. },
            offset: metres(assigned, Attr::OffsetFromReferenceLine).unwrap_or(0.),
        });
        let items = match members {
            Some(members) => entity.get(members).entities().map(item).collect(),
            None => vec![item(entity)],
        };
        let name = members.and_then(|_| entity.get(Attr::LayerSetName).text().or_else(|| entity.name()));
        Self { entity, kind, name, items, usage, from_type }
    }
}

fn metres(entity: Entity, attribute: Attr) -> Option<f64> {
    Some(entity.get(attribute).real()? * entity.model().scales().length)
}

fn item(entity: Entity) -> MaterialItem {
    let is_plain = entity.class() == Class::IfcMaterial;
    MaterialItem {
        entity,
        material: if is_plain { Some(entity) } else { entity.get(Attr::Material).entity() },
        name: entity.name().filter(|name| !is_plain && !name.is_empty()),
        thickness: metres(entity, Attr::LayerThickness),
        fraction: entity.get(Attr::Fraction).real(),
        profile: entity.get(Attr::Profile).entity(),
        ventilated: entity.get(Attr::IsVentilated).boolean() == Some(true),
    }
}

impl<'m> Entity<'m> {
    /// Its own materials, else its type's.
    pub fn materials(self) -> Option<Materials<'m>> {
        let of = |owner: Self| {
            owner.related(Class::IfcRelAssociatesMaterial, Attr::RelatedObjects, Attr::RelatingMaterial).next()
        };
        match of(self) {
            Some(own) => Some(Materials::read(own, false)),
            None => Some(Materials::read(of(self.type_object()?)?, true)),
        }
    }

    /// The names of its materials, each once.
    pub fn material_names(self) -> Vec<Cow<'m, str>> {
        self.materials().map(|materials| materials.names()).unwrap_or_default()
    }
}

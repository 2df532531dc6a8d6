//! What can be asked of an element: the left side of a comparison, a table's column, or what to group or colour by.

use std::fmt;

use super::pattern::Pattern;
use crate::properties::{Datum, Property, PropertyValue};
use crate::{Attr, Class, Entity, Model};

#[derive(Clone, Debug)]
pub struct Key {
    /// As it was written.
    text: String,
    pub(super) kind: KeyKind,
}

#[derive(Clone, Debug)]
pub(super) enum KeyKind {
    Facet(Facet),
    /// An attribute where the class has one of this name, else a property of any set.
    Named(Option<Attr>, Pattern),
    Property(Pattern, Pattern),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Facet {
    Class,
    Id,
    Storey,
    Location,
    Parent,
    Type,
    PredefinedType,
    Material,
    Classification,
    Group,
    Layer,
}

pub(super) const FACETS: [(&str, Facet); 14] = [
    ("class", Facet::Class),
    ("storey", Facet::Storey),
    ("type", Facet::Type),
    ("material", Facet::Material),
    ("classification", Facet::Classification),
    ("group", Facet::Group),
    ("system", Facet::Group),
    ("zone", Facet::Group),
    ("layer", Facet::Layer),
    ("location", Facet::Location),
    ("container", Facet::Location),
    ("parent", Facet::Parent),
    ("PredefinedType", Facet::PredefinedType),
    ("id", Facet::Id),
];

impl Key {
    pub(super) fn new(text: &str, kind: KeyKind) -> Self {
        Self { text: text.to_owned(), kind }
    }

    /// A property or quantity of one set.
    pub fn property(set: &str, name: &str) -> Self {
        let text = format!("{}.{}", super::quoted(set), super::quoted(name));
        Self { text, kind: KeyKind::Property(Pattern::exact(set), Pattern::exact(name)) }
    }

    /// For a heading: `Storey`, or `Pset_WallCommon.FireRating`.
    pub fn title(&self) -> String {
        let text = self.text.replace('"', "");
        match self.kind {
            KeyKind::Facet(_) => text[..1].to_uppercase() + &text[1..],
            _ => text,
        }
    }

    /// Builds the indices that [`Self::values`] uses, before many threads ask at once.
    pub fn prepare(&self, model: &Model) {
        if let Some(node) = model.tree().nodes().next_back() {
            self.values(model.node(node));
        }
        if let KeyKind::Facet(Facet::Layer) = self.kind {
            model.prepare_referrers(Class::IfcPresentationLayerAssignment, Attr::AssignedItems);
        }
    }

    /// An element may have none, or several: a wall has a material for each layer.
    pub fn values<'m>(&self, entity: Entity<'m>) -> Vec<Datum<'m>> {
        let mut values = match &self.kind {
            KeyKind::Facet(facet) => facet.values(entity),
            KeyKind::Named(attribute, name) => match attribute.and_then(|attribute| entity.attribute(attribute)) {
                Some(attribute) => attribute.value.data().to_vec(),
                None => property_values(entity, None, name),
            },
            KeyKind::Property(set, name) => property_values(entity, Some(set), name),
        };
        values.retain(|value| !value.is_empty());
        values
    }

    /// The values, and the other names by which a comparison may call them.
    pub(super) fn candidates<'m>(&self, entity: Entity<'m>) -> Vec<Datum<'m>> {
        let mut values = self.values(entity);
        let names = |entity: Entity<'m>| [entity.name(), entity.get(Attr::LongName).text(), entity.global_id()];
        let others: Vec<_> = match self.kind {
            KeyKind::Facet(Facet::Location | Facet::Parent) => {
                let spatial_only = matches!(self.kind, KeyKind::Facet(Facet::Location));
                let above = ancestors(entity).filter(|above| !spatial_only || above.is_spatial());
                above.flat_map(names).collect()
            }
            KeyKind::Facet(Facet::Material) => {
                let items = entity.materials().into_iter().flat_map(|materials| materials.items);
                items.map(|item| item.material?.get(Attr::Category).text()).collect()
            }
            KeyKind::Facet(Facet::Classification) => {
                let references =
                    entity.classifications().into_iter().flat_map(|found| found.chain.into_iter().chain(found.system));
                references.flat_map(|reference| [reference.code(), reference.name()]).collect()
            }
            KeyKind::Facet(_) => values
                .iter()
                .filter_map(|value| if let Datum::Entity(entity) = value { Some(*entity) } else { None })
                .flat_map(names)
                .collect(),
            _ => Vec::new(),
        };
        values.extend(others.into_iter().flatten().filter(|name| !name.is_empty()).map(Datum::Text));
        values
    }
}

impl Facet {
    fn values(self, entity: Entity) -> Vec<Datum> {
        let entities: Vec<_> = match self {
            Self::Class => return vec![Datum::Text(entity.class_name().into())],
            Self::Id => return vec![Datum::Text(entity.id().to_string().into())],
            Self::PredefinedType => return entity.predefined_type().map(Datum::Text).into_iter().collect(),
            Self::Material => return entity.material_names().into_iter().map(Datum::Text).collect(),
            Self::Storey => {
                let is_storey =
                    |above: &Entity| above.is_a(Class::IfcBuildingStorey) || above.is_a(Class::IfcFacilityPart);
                std::iter::once(entity).chain(ancestors(entity)).find(is_storey).into_iter().collect()
            }
            Self::Location => ancestors(entity).find(|above| above.is_spatial()).into_iter().collect(),
            Self::Parent => ancestors(entity).take(1).collect(),
            Self::Type => {
                // Older exports have no type objects, and give the type's name as the ObjectType.
                let named = || entity.get(Attr::ObjectType).text().map(Datum::Text);
                return entity.type_object().map(Datum::Entity).or_else(named).into_iter().collect();
            }
            Self::Classification => entity
                .classifications()
                .iter()
                .filter_map(|found| found.chain.first().copied().or(found.system))
                .collect(),
            Self::Group => entity.groups().collect(),
            Self::Layer => entity.layers(),
        };
        entities.into_iter().map(Datum::Entity).collect()
    }
}

fn ancestors(entity: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
    let model = entity.model();
    entity.node().into_iter().flat_map(|node| model.tree().ancestors(node)).map(|node| model.node(node))
}

fn property_values<'m>(entity: Entity<'m>, set: Option<&Pattern>, name: &Pattern) -> Vec<Datum<'m>> {
    let sets = entity.property_sets_where(|other| set.is_none_or(|set| set.equals(other)), |other| name.equals(other));
    sets.into_iter().flat_map(|set| set.properties).flat_map(data_of).collect()
}

/// A complex property counts as its text.
pub(super) fn data_of(property: Property) -> Vec<Datum> {
    match property.value {
        PropertyValue::Complex(_) => vec![Datum::Text(property.value.format(Default::default()).into())],
        value => value.data().to_vec(),
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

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
    /// Of a set, or of a complex property.
    Property(Pattern, Pattern),
    /// `type.Name`: a property where a set happens to be called so, else a key of what the facet leads to.
    Related {
        property: Box<Key>,
        facet: Facet,
        key: Box<Key>,
    },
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
        match self.kind {
            KeyKind::Facet(Facet::Layer) => {
                model.prepare_referrers(Class::IfcPresentationLayerAssignment, Attr::AssignedItems)
            }
            KeyKind::Facet(Facet::Group) => {
                model.prepare_referrers(Class::IfcRelAggregates, Attr::RelatedObjects);
                model.prepare_referrers(Class::IfcRelNests, Attr::RelatedObjects);
            }
            _ => {}
        }
    }

    /// Whether its values are the names or categories of materials.
    pub(super) fn names_materials(&self) -> bool {
        match &self.kind {
            KeyKind::Facet(facet) => *facet == Facet::Material,
            KeyKind::Related { facet: Facet::Material, key, .. } => {
                matches!(key.kind, KeyKind::Named(Some(Attr::Name | Attr::Category), _))
            }
            _ => false,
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
            KeyKind::Related { property, facet, key } => match property.values(entity) {
                own if own.is_empty() => facet.entities(entity).into_iter().flat_map(|it| key.values(it)).collect(),
                own => own,
            },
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
            KeyKind::Facet(Facet::Group) => entity.groups_at_any_height().into_iter().flat_map(names).collect(),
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
        match self {
            Self::Class => vec![Datum::Text(entity.class_name().into())],
            Self::Id => vec![Datum::Text(entity.id().to_string().into())],
            Self::PredefinedType => entity.predefined_type().map(Datum::Text).into_iter().collect(),
            Self::Material => entity.material_names().into_iter().map(Datum::Text).collect(),
            // Older exports have no type objects, and give the type's name as the ObjectType.
            Self::Type if entity.type_object().is_none() => {
                entity.get(Attr::ObjectType).text().map(Datum::Text).into_iter().collect()
            }
            _ => self.entities(entity).into_iter().map(Datum::Entity).collect(),
        }
    }

    /// The records that it leads to.
    fn entities(self, entity: Entity) -> Vec<Entity> {
        match self {
            Self::Class | Self::Id | Self::PredefinedType => Vec::new(),
            Self::Material => {
                entity.materials().into_iter().flat_map(|all| all.items).filter_map(|it| it.material).collect()
            }
            Self::Storey => {
                let is_storey =
                    |above: &Entity| above.is_a(Class::IfcBuildingStorey) || above.is_a(Class::IfcFacilityPart);
                std::iter::once(entity).chain(ancestors(entity)).find(is_storey).into_iter().collect()
            }
            Self::Location => ancestors(entity).find(|above| above.is_spatial()).into_iter().collect(),
            Self::Parent => ancestors(entity).take(1).collect(),
            Self::Type => entity.type_object().into_iter().collect(),
            Self::Classification => entity
                .classifications()
                .iter()
                .filter_map(|found| found.chain.first().copied().or(found.system))
                .collect(),
            Self::Group => entity.groups().collect(),
            Self::Layer => entity.layers(),
        }
    }
}

fn ancestors(entity: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
    let model = entity.model();
    entity.node().into_iter().flat_map(|node| model.tree().ancestors(node)).map(|node| model.node(node))
}

/// Members of complex properties count only where no set has the property itself. A wall's `Width` is its own, and not
/// also each of its layers'.
fn property_values<'m>(entity: Entity<'m>, set: Option<&Pattern>, name: &Pattern) -> Vec<Datum<'m>> {
    let is_set = |other: &str| set.is_none_or(|set| set.equals(other));
    let sets = entity.property_sets_where(is_set, |other| name.equals(other));
    let mut found: Vec<_> = sets.into_iter().flat_map(|set| set.properties).collect();
    if found.is_empty() {
        for owner in entity.complex_properties() {
            let within = is_set(&owner.name).then(String::new);
            gather_members(owner.properties, within.as_slice(), &is_set, name, &mut found);
        }
    }
    let joined = entity.joined_cells_where(|sheet, column| is_set(sheet) && name.equals(column));
    found.into_iter().flat_map(data_of).chain(joined.into_iter().map(|cell| cell.datum)).collect()
}

/// `paths` lead here from each set or complex property above that the key names, as `Faces.Top.` does.
fn gather_members<'m>(
    properties: Vec<Property<'m>>,
    paths: &[String],
    is_set: &impl Fn(&str) -> bool,
    name: &Pattern,
    found: &mut Vec<Property<'m>>,
) {
    for property in properties {
        let own_paths: Vec<_> = paths.iter().map(|path| format!("{path}{}", property.name)).collect();
        if !paths.is_empty() && (name.equals(&property.name) || own_paths.iter().any(|path| name.equals(path))) {
            found.push(property);
        } else if let PropertyValue::Complex(members) = property.value {
            let mut below: Vec<_> = own_paths.into_iter().map(|path| path + ".").collect();
            if is_set(&property.name) {
                below.push(String::new());
            }
            gather_members(members, &below, is_set, name, found);
        }
    }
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

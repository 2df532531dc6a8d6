//! Property and quantity sets, with a type's merged under its occurrence's.

mod datum;
mod property;

use std::borrow::Cow;

pub use datum::Datum;
use property::COMPLEX;
pub(crate) use property::endless_property;
pub use property::{Property, PropertyValue};

use crate::{Attr, Class, Entity, Model};

#[derive(Clone)]
pub struct PropertySet<'m> {
    pub entity: Entity<'m>,
    pub name: Cow<'m, str>,
    pub properties: Vec<Property<'m>>,
}

impl PropertySet<'_> {
    pub fn holds_quantities(&self) -> bool {
        self.entity.class() == Class::IfcElementQuantity
    }
}

impl Model {
    /// Builds the indices behind types, properties and materials, before many threads ask at once.
    pub fn prepare_data(&self) {
        for class in [Class::IfcRelDefinesByType, Class::IfcRelDefinesByProperties, Class::IfcRelAssociatesMaterial] {
            self.prepare_referrers(class, Attr::RelatedObjects);
        }
    }
}

impl<'m> Entity<'m> {
    /// The type that defines this occurrence.
    pub fn type_object(self) -> Option<Self> {
        self.related(Class::IfcRelDefinesByType, Attr::RelatedObjects, Attr::RelatingType).next()
    }

    /// The type's predefined type, else its own. `USERDEFINED` gives way to the name that goes with it.
    pub fn predefined_type(self) -> Option<Cow<'m, str>> {
        self.type_object().and_then(Self::own_predefined_type).or_else(|| self.own_predefined_type())
    }

    fn own_predefined_type(self) -> Option<Cow<'m, str>> {
        let item = self.get(Attr::PredefinedType).enumeration().filter(|item| item != "NOTDEFINED")?;
        Some(self.user_defined_type().filter(|_| item == "USERDEFINED").unwrap_or(item))
    }

    /// The name that goes with `USERDEFINED`.
    pub fn user_defined_type(self) -> Option<Cow<'m, str>> {
        let names = [Attr::ObjectType, Attr::ElementType, Attr::ProcessType, Attr::ResourceType];
        names.into_iter().find_map(|name| self.get(name).text()).filter(|name| !name.is_empty())
    }

    /// The attributes that have a value, without references to other records.
    pub fn attribute_rows(self) -> Vec<Property<'m>> {
        let rows = self.attributes().map(|(attribute, value)| Property::of_attribute(self, attribute, value));
        rows.filter(|row| row.value.data().iter().any(|datum| !datum.is_empty() && !matches!(datum, Datum::Entity(_))))
            .collect()
    }

    /// Nothing if the class has no such attribute.
    pub fn attribute(self, name: Attr) -> Option<Property<'m>> {
        let (attribute, value) = self.attributes().find(|(attribute, _)| attribute.name == name)?;
        Some(Property::of_attribute(self, attribute, value))
    }

    /// The records of its own sets. It may be an object, a type, a material or a profile.
    pub fn own_sets(self) -> Vec<Self> {
        if self.is_a(Class::IfcObjectDefinition) {
            let defined =
                self.related(Class::IfcRelDefinesByProperties, Attr::RelatedObjects, Attr::RelatingPropertyDefinition);
            self.get(Attr::HasPropertySets).entities().chain(defined).collect()
        } else {
            let of_profile = self.referrers(Class::IfcProfileProperties, Attr::ProfileDefinition);
            self.referrers(Class::IfcMaterialProperties, Attr::Material).chain(of_profile).collect()
        }
    }

    /// Its own sets, then those that only its type has. Two of its own sets may share a name.
    pub fn property_sets(self) -> Vec<PropertySet<'m>> {
        self.property_sets_where(|_| true, |_| true)
    }

    /// As [`Self::property_sets`], decoding only the sets and properties whose names are wanted.
    pub fn property_sets_where(
        self,
        set: impl Fn(&str) -> bool,
        property: impl Fn(&str) -> bool,
    ) -> Vec<PropertySet<'m>> {
        self.merged_sets(set, |_, name| property(name))
    }

    /// Its sets, with their complex properties alone.
    pub(crate) fn complex_properties(self) -> Vec<PropertySet<'m>> {
        if COMPLEX.iter().all(|&class| self.model().instances_are_absent(class)) {
            return Vec::new();
        }
        self.merged_sets(|_| true, |class, _| COMPLEX.contains(&class))
    }

    /// `property` is given a property's class and name.
    fn merged_sets(self, set: impl Fn(&str) -> bool, property: impl Fn(Class, &str) -> bool) -> Vec<PropertySet<'m>> {
        let read = |owner: Self| owner.own_sets().into_iter().filter_map(|entity| read_set(entity, &set, &property));
        let mut sets: Vec<_> = read(self).collect();
        let own = sets.len();
        for inherited in self.type_object().into_iter().flat_map(read) {
            let mut kept = Vec::new();
            for property in inherited.properties {
                let namesakes = sets[..own].iter_mut().filter(|set| set.name == inherited.name);
                let mut rivals = namesakes.flat_map(|set| &mut set.properties);
                match rivals.rfind(|own| !own.from_type && own.name == property.name) {
                    Some(winner) => winner.overridden = Some(property.value),
                    None => kept.push(Property { from_type: true, ..property }),
                }
            }
            match sets[..own].iter_mut().find(|set| set.name == inherited.name) {
                Some(set) => set.properties.append(&mut kept),
                None => sets.push(PropertySet { properties: kept, ..inherited }),
            }
        }
        sets
    }
}

fn read_set<'m>(
    entity: Entity<'m>,
    set: impl Fn(&str) -> bool,
    wanted: impl Fn(Class, &str) -> bool,
) -> Option<PropertySet<'m>> {
    let name = entity.name().filter(|name| !name.is_empty()).unwrap_or(entity.class_name().into());
    if !set(&name) {
        return None;
    }
    let schema = entity.model().schema();
    let lists = [Attr::HasProperties, Attr::Quantities, Attr::Properties, Attr::ExtendedProperties];
    let properties = match lists.into_iter().find(|&list| schema.position(entity.class(), list).is_some()) {
        Some(list) => entity
            .get(list)
            .entities()
            .filter(|member| wanted(member.class(), &member.name().unwrap_or_default()))
            .map(Property::read)
            .collect(),
        // A predefined set, such as a door's lining, keeps its values in attributes.
        None => {
            let is_value =
                |name: &str| !matches!(name, "GlobalId" | "Name" | "Description") && wanted(entity.class(), name);
            entity.attribute_rows().into_iter().filter(|row| is_value(&row.name)).collect()
        }
    };
    Some(PropertySet { entity, name, properties })
}

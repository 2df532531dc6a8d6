//! The six facets, and how an entity fares against each.

use std::borrow::Cow;

use wythe_ifc::schema::Version;
use wythe_ifc::{Attr, Class, Classification, Datum, Entity, Model, Property, PropertyValue};

use super::part_of::{self, Relation};
use super::restriction::Restriction;
use super::wording::mismatch;

#[derive(Clone, Debug)]
pub(super) enum Facet {
    Entity(EntityFacet),
    Attribute { name: Restriction, value: Option<Restriction> },
    Classification { system: Option<Restriction>, value: Option<Restriction> },
    Material { value: Option<Restriction> },
    Property { set: Restriction, name: Restriction, data_type: Option<String>, value: Option<Restriction> },
    PartOf { whole: EntityFacet, relation: Option<Relation> },
}

#[derive(Clone, Debug)]
pub(super) struct EntityFacet {
    pub name: Restriction,
    /// Those that the name admits.
    pub classes: Vec<Class>,
    pub predefined_type: Option<Restriction>,
}

/// An optional requirement forgives what is absent, but not what is wrong.
pub(super) enum Verdict {
    Met,
    Absent(String),
    Wrong(String),
}

impl Facet {
    /// All that could meet it.
    pub fn candidates<'m>(&self, model: &'m Model) -> Vec<Entity<'m>> {
        let schema = model.schema();
        model.instances_where(|class| match self {
            Self::Entity(entity) => {
                let may_be_renamed = schema.version() == Version::Ifc2x3 && schema.is_a(class, Class::IfcElement);
                may_be_renamed || entity.classes.contains(&class)
            }
            Self::Attribute { name, .. } => schema.attributes(class).iter().any(|it| name.admits_text(it.name.name())),
            _ => [Class::IfcObjectDefinition, Class::IfcMaterial, Class::IfcProfileDef]
                .iter()
                .any(|&it| schema.is_a(class, it)),
        })
    }

    pub fn judge(&self, entity: Entity) -> Verdict {
        match self {
            Self::Entity(wanted) => wanted.judge(entity),
            Self::Attribute { name, value } => attribute(entity, name, value.as_ref()),
            Self::Classification { system, value } => classification(entity, system.as_ref(), value.as_ref()),
            Self::Material { value } => material(entity, value.as_ref()),
            Self::Property { set, name, data_type, value } => {
                super::property::judge(entity, set, name, data_type.as_deref(), value.as_ref())
            }
            Self::PartOf { whole, relation } => part_of::judge(entity, whole, *relation),
        }
    }

    /// For a prohibition. One match among several names breaks it and, where it names no value, so does an empty one.
    pub fn is_found_on(&self, entity: Entity) -> bool {
        match self {
            Self::Attribute { name, value } => {
                let given = given_attributes(entity, name);
                given.iter().any(|attribute| value.as_ref().is_none_or(|value| has_admitted_value(attribute, value)))
            }
            Self::Property { set, name, data_type, value } => {
                super::property::is_found(entity, set, name, data_type.as_deref(), value.as_ref())
            }
            _ => matches!(self.judge(entity), Verdict::Met),
        }
    }
}

impl EntityFacet {
    pub fn judge(&self, entity: Entity) -> Verdict {
        let is_named = |class| self.classes.contains(&class);
        if !is_named(entity.class()) && !later_class(entity).is_some_and(is_named) {
            return Verdict::Wrong(format!("it is an {}, not {}", entity.class_name(), self.name));
        }
        let Some(wanted) = &self.predefined_type else { return Verdict::Met };
        let items = [Some(entity), entity.type_object()].map(|owner| owner?.get(Attr::PredefinedType).enumeration());
        let resolved = entity.predefined_type().or_else(|| items.iter().flatten().next().cloned());
        let user_defined = items.iter().flatten().find(|item| *item == "USERDEFINED");
        match resolved {
            Some(own) if wanted.admits_text(&own) || user_defined.is_some_and(|item| wanted.admits_text(item)) => {
                Verdict::Met
            }
            Some(own) => Verdict::Wrong(format!("its predefined type is {own}, but must be {wanted}")),
            None => Verdict::Absent(format!("its predefined type is missing; it must be {wanted}")),
        }
    }
}

/// IDS calls an IFC2X3 `IfcFlowTerminal` of an `IfcLampType` by the name that IFC4 gave it, `IfcLamp`.
fn later_class(entity: Entity) -> Option<Class> {
    let schema = Some(entity.model().schema()).filter(|schema| schema.version() == Version::Ifc2x3)?;
    Class::from_name(entity.type_object()?.class_name().strip_suffix("Type")?).filter(|&class| !schema.declares(class))
}

fn attribute(entity: Entity, name: &Restriction, wanted: Option<&Restriction>) -> Verdict {
    let mut given = given_attributes(entity, name);
    if given.is_empty() {
        let is_declared = entity.attributes().any(|(it, _)| !it.derived && name.admits_text(it.name.name()));
        return Verdict::Absent(match is_declared {
            true => format!("{name} is missing"),
            false => format!("an {} has no attribute {name}", entity.class_name()),
        });
    }
    given.retain(|attribute| attribute.value.data().iter().any(has_value));
    if given.is_empty() {
        return Verdict::Wrong(format!("{name} is empty"));
    }
    let Some(wanted) = wanted else { return Verdict::Met };
    match given.iter().find(|attribute| !has_admitted_value(attribute, wanted)) {
        Some(attribute) => Verdict::Wrong(mismatch(attribute, wanted)),
        None => Verdict::Met,
    }
}

/// Those that the name admits, and that are not null.
fn given_attributes<'m>(entity: Entity<'m>, name: &Restriction) -> Vec<Property<'m>> {
    let given = entity.attributes().filter(|(it, value)| !it.derived && !value.is_null());
    given.filter(|(it, _)| name.admits_text(it.name.name())).filter_map(|(it, _)| entity.attribute(it.name)).collect()
}

fn has_admitted_value(attribute: &Property, wanted: &Restriction) -> bool {
    matches!(&attribute.value, PropertyValue::Single(datum) if wanted.admits(datum, attribute.data_type))
}

pub(super) fn has_value(datum: &Datum) -> bool {
    !matches!(datum, Datum::Empty | Datum::Unknown) && !matches!(datum, Datum::Text(text) if text.is_empty())
}

fn classification(entity: Entity, system: Option<&Restriction>, value: Option<&Restriction>) -> Verdict {
    let all = entity.classifications();
    let is_wanted = |found: &Classification| {
        system.is_none_or(|system| found.system_name().is_some_and(|name| system.admits_text(&name)))
            && value.is_none_or(|value| found.codes().any(|code| value.admits_text(&code)))
    };
    if all.is_empty() {
        Verdict::Absent("it has no classification".into())
    } else if all.iter().any(is_wanted) {
        Verdict::Met
    } else {
        let own: Vec<_> = all.iter().map(|found| found.path().join(" › ")).collect();
        let wanted = super::wording::classification(system, value);
        let reason = format!("it is classified as {}, but must have {wanted}", own.join(" and "));
        // A system with no name may be the one that is meant.
        let is_in_another_system = |found: &Classification| match (found.system_name(), system) {
            (Some(name), Some(system)) => !name.is_empty() && !system.admits_text(&name),
            _ => false,
        };
        if all.iter().all(is_in_another_system) { Verdict::Absent(reason) } else { Verdict::Wrong(reason) }
    }
}

fn material(entity: Entity, wanted: Option<&Restriction>) -> Verdict {
    let Some(materials) = entity.materials() else { return Verdict::Absent("it has no material".into()) };
    let Some(wanted) = wanted else { return Verdict::Met };
    let holders = materials.items.iter().flat_map(|item| [Some(item.entity), item.material]).flatten();
    let names = holders.flat_map(|holder| [holder.name(), holder.get(Attr::Category).text()]);
    if names.chain([materials.name.clone()]).flatten().any(|name| wanted.admits_text(&name)) {
        return Verdict::Met;
    }
    let own =
        Some(materials.names().join(", ")).filter(|names| !names.is_empty()).map_or(Cow::from("unnamed"), Cow::from);
    Verdict::Wrong(format!("its material is {own}, but must be {wanted}"))
}

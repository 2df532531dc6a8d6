//! Specifications and their failures in plain words.

use std::fmt;

use wythe_ifc::{Class, Datum, Property, UnitSystem};

use super::facets::{EntityFacet, Facet};
use super::part_of::Relation;
use super::restriction::Restriction;
use super::{Cardinality, Specification};

impl Specification {
    /// What it applies to: "IfcWall with Pset_WallCommon.IsExternal true".
    pub(super) fn subject(&self) -> String {
        let (noun, others) = match self.applicability.as_slice() {
            [Facet::Entity(entity), others @ ..] => (entity.to_string(), others),
            all => ("object".into(), all),
        };
        let others: Vec<_> = others.iter().map(Facet::to_string).collect();
        if others.is_empty() { noun } else { format!("{noun} with {}", others.join(" and ")) }
    }

    pub(super) fn sentence(&self) -> String {
        let demands = self.requirements.iter().map(|(facet, cardinality)| match cardinality {
            Cardinality::Required => format!("must have {facet}"),
            Cardinality::Optional => format!("may have {facet}"),
            Cardinality::Prohibited => format!("must not have {facet}"),
        });
        match (self.cardinality, self.requirements.is_empty()) {
            (Cardinality::Prohibited, _) => format!("There must be no {}", self.subject()),
            (Cardinality::Required, true) => format!("There must be at least one {}", self.subject()),
            (Cardinality::Optional, true) => format!("There may be any {}", self.subject()),
            _ => format!("Every {} {}", self.subject(), demands.collect::<Vec<_>>().join(", and ")),
        }
    }
}

impl fmt::Display for EntityFacet {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.classes.as_slice() {
            few @ ([_] | [_, _] | [_, _, _]) => {
                f.write_str(&few.iter().copied().map(Class::name).collect::<Vec<_>>().join(" or "))?
            }
            _ => self.name.fmt(f)?,
        }
        match &self.predefined_type {
            Some(kind) => write!(f, " ({kind})"),
            None => Ok(()),
        }
    }
}

/// As the object of "have".
impl fmt::Display for Facet {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let being =
            |value: &Option<Restriction>| value.as_ref().map_or(String::new(), |value| format!(" that is {value}"));
        match self {
            Self::Entity(entity) => write!(f, "the class {entity}"),
            Self::Attribute { name, value } => write!(f, "a {name}{}", being(value)),
            Self::Classification { system, value } => f.write_str(&classification(system.as_ref(), value.as_ref())),
            Self::Material { value } => write!(f, "a material{}", being(value)),
            Self::Property { set, name, value, .. } => write!(f, "a {set}.{name}{}", being(value)),
            Self::PartOf { whole, relation } => write!(f, "an {whole} that it is {}", Relation::phrase(*relation)),
        }
    }
}

pub(super) fn classification(system: Option<&Restriction>, value: Option<&Restriction>) -> String {
    let code = value.map_or("a classification".into(), |value| format!("the classification {value}"));
    system.map_or(code.clone(), |system| format!("{code} in {system}"))
}

pub(super) fn mismatch(property: &Property, wanted: &Restriction) -> String {
    let own = match property.value.data() {
        [Datum::Flag(flag)] => flag.to_string(),
        [Datum::Text(text)] => format!("'{text}'"),
        // The IDS speaks of SI units.
        [Datum::Number(number)] if number.measure.is_some() && number.si() != number.value => {
            format!("{} ({} in SI)", number.format(UnitSystem::File), wythe_ifc::format_number(number.si()))
        }
        _ => property.value.format(UnitSystem::File),
    };
    format!("{} is {own}, but must be {wanted}", property.name)
}

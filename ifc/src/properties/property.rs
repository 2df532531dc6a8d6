//! Properties and quantities of every kind.

use std::borrow::Cow;

use rayon::prelude::*;

use super::Datum;
use crate::schema::Attribute;
use crate::units::UnitSystem;
use crate::{Attr, Class, Diagnostic, Entity, Kind, Model, Value};

const DEEPEST_NESTING: usize = 16;
/// Bounds the work on a complex property whose members are shared many times over.
const MOST_MEMBERS: usize = 10_000;

#[derive(Clone)]
pub struct Property<'m> {
    /// The record that holds it.
    pub entity: Entity<'m>,
    pub name: Cow<'m, str>,
    pub value: PropertyValue<'m>,
    /// The defined type of its values, such as `IfcLabel`.
    pub data_type: Option<&'m str>,
    pub from_type: bool,
    /// The type's value, where the occurrence has its own.
    pub overridden: Option<PropertyValue<'m>>,
}

#[derive(Clone)]
pub enum PropertyValue<'m> {
    /// A single value, a quantity or a reference.
    Single(Datum<'m>),
    /// An enumerated value or a list.
    List(Vec<Datum<'m>>),
    /// The lower bound, the upper bound and the set point.
    Bounded(Box<[Datum<'m>; 3]>),
    Table(Vec<[Datum<'m>; 2]>),
    Complex(Vec<Property<'m>>),
}

impl<'m> PropertyValue<'m> {
    /// Every value in it. A complex property has members, and no values of its own.
    pub fn data(&self) -> &[Datum<'m>] {
        match self {
            Self::Single(datum) => std::slice::from_ref(datum),
            Self::List(data) => data,
            Self::Bounded(bounds) => &bounds[..],
            Self::Table(rows) => rows.as_flattened(),
            Self::Complex(_) => &[],
        }
    }

    /// On one line.
    pub fn format(&self, system: UnitSystem) -> String {
        let show = |datum: &Datum<'m>| datum.format(system);
        match self {
            Self::Single(datum) => show(datum).into_owned(),
            Self::List(data) => data.iter().map(show).collect::<Vec<_>>().join(", "),
            Self::Bounded(bounds) => {
                let [lower, upper, set_point] = bounds.each_ref().map(show);
                let range = match (lower.is_empty(), upper.is_empty()) {
                    (false, false) => format!("{lower} to {upper}"),
                    (false, true) => format!("at least {lower}"),
                    (true, false) => format!("at most {upper}"),
                    (true, true) => return set_point.into_owned(),
                };
                if set_point.is_empty() { range } else { format!("{range}, set to {set_point}") }
            }
            Self::Table(rows) => {
                rows.iter().map(|[a, b]| format!("{}: {}", show(a), show(b))).collect::<Vec<_>>().join("; ")
            }
            Self::Complex(members) => members
                .iter()
                .map(|member| format!("{}: {}", member.name, member.value.format(system)))
                .collect::<Vec<_>>()
                .join("; "),
        }
    }
}

impl<'m> Property<'m> {
    pub(crate) fn read(entity: Entity<'m>) -> Self {
        Reader::default().read(entity)
    }

    pub(super) fn of_attribute(entity: Entity<'m>, attribute: &Attribute, value: Value<'m>) -> Self {
        let datum = |value| Datum::read(value, attribute.type_name, None);
        let is_list = attribute.depth > 0 && value.kind() == Kind::List;
        Self {
            entity,
            name: attribute.name.name().into(),
            data_type: value.type_name().or(Some(attribute.type_name)),
            value: if is_list {
                PropertyValue::List(value.items().map(datum).collect())
            } else {
                PropertyValue::Single(datum(value))
            },
            from_type: false,
            overridden: None,
        }
    }
}

#[derive(Default)]
struct Reader<'m> {
    /// The complex properties that are being read.
    path: Vec<Entity<'m>>,
    members: usize,
    cut_short: bool,
}

impl<'m> Reader<'m> {
    fn read(&mut self, entity: Entity<'m>) -> Property<'m> {
        let mut data_type = None;
        let mut datum = |value: Value<'m>, unit: Value<'m>| {
            data_type = data_type.or(value.type_name());
            Datum::read(value, "", unit.entity())
        };
        let mut list = |values, unit| entity.get(values).items().map(|value| datum(value, unit)).collect::<Vec<_>>();
        let unit = entity.get(Attr::Unit);
        let value = match entity.class() {
            Class::IfcPropertySingleValue => PropertyValue::Single(datum(entity.get(Attr::NominalValue), unit)),
            Class::IfcPropertyReferenceValue => PropertyValue::Single(datum(entity.get(Attr::PropertyReference), unit)),
            Class::IfcPropertyListValue => PropertyValue::List(list(Attr::ListValues, unit)),
            Class::IfcPropertyEnumeratedValue => PropertyValue::List(list(
                Attr::EnumerationValues,
                entity.get(Attr::EnumerationReference).get(Attr::Unit),
            )),
            Class::IfcPropertyBoundedValue => {
                let bounds = [Attr::LowerBoundValue, Attr::UpperBoundValue, Attr::SetPointValue];
                PropertyValue::Bounded(Box::new(bounds.map(|bound| datum(entity.get(bound), unit))))
            }
            Class::IfcPropertyTableValue => {
                let defining = list(Attr::DefiningValues, entity.get(Attr::DefiningUnit));
                let defined = list(Attr::DefinedValues, entity.get(Attr::DefinedUnit));
                PropertyValue::Table(defining.into_iter().zip(defined).map(Into::into).collect())
            }
            Class::IfcComplexProperty | Class::IfcPhysicalComplexQuantity => {
                PropertyValue::Complex(self.members(entity))
            }
            // A quantity's value follows its name, description and unit.
            _ if entity.is_a(Class::IfcPhysicalSimpleQuantity) => {
                PropertyValue::Single(entity.attributes().nth(3).map_or(Datum::Empty, |(attribute, value)| {
                    data_type = Some(attribute.type_name);
                    Datum::read(value, attribute.type_name, unit.entity())
                }))
            }
            _ => PropertyValue::Single(Datum::Empty),
        };
        Property {
            entity,
            name: entity.name().unwrap_or_default(),
            value,
            data_type,
            from_type: false,
            overridden: None,
        }
    }

    fn members(&mut self, complex: Entity<'m>) -> Vec<Property<'m>> {
        self.path.push(complex);
        let mut members = Vec::new();
        for member in members_of(complex) {
            self.members += 1;
            if self.members > MOST_MEMBERS || self.path.len() > DEEPEST_NESTING {
                self.cut_short = true;
                break;
            } else if self.path.contains(&member) {
                self.cut_short = true;
            } else {
                members.push(self.read(member));
            }
        }
        self.path.pop();
        members
    }
}

pub(super) const COMPLEX: [Class; 2] = [Class::IfcComplexProperty, Class::IfcPhysicalComplexQuantity];

fn members_of(complex: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
    complex.get(Attr::HasProperties).entities().chain(complex.get(Attr::HasQuantities).entities())
}

/// Warns of the first complex property that cannot be shown whole.
pub(crate) fn endless_property(model: &Model) -> Option<Diagnostic> {
    let is_complex = |class| COMPLEX.contains(&class);
    let endless = model.instances_where(is_complex).into_par_iter().find_first(|&complex| {
        let mut reader = Reader::default();
        if members_of(complex).any(|member| is_complex(member.class())) {
            reader.read(complex);
        }
        reader.cut_short
    })?;
    let message = format!(
        "the complex property holds itself, nests more than {DEEPEST_NESTING} deep or has more than {MOST_MEMBERS} \
         members; it is shown in part"
    );
    Some(Diagnostic::warning(endless.id(), message))
}

//! One decoded value.

use std::borrow::Cow;

use crate::units::{Measure, Number, UnitSystem};
use crate::{Entity, Kind, Value};

#[derive(Clone)]
pub enum Datum<'m> {
    Empty,
    /// A string, or an item of an enumeration.
    Text(Cow<'m, str>),
    Flag(bool),
    /// The third logical value.
    Unknown,
    Number(Number<'m>),
    Entity(Entity<'m>),
}

impl<'m> Datum<'m> {
    /// `declared` is the attribute's type, for a value that does not name its own.
    pub(crate) fn read(value: Value<'m>, declared: &str, unit: Option<Entity<'m>>) -> Self {
        let bare = value.untyped();
        match bare.kind() {
            Kind::Null | Kind::Derived => Self::Empty,
            Kind::String => bare.text().map_or(Self::Empty, Self::Text),
            Kind::Reference => bare.entity().map_or(Self::Empty, Self::Entity),
            Kind::Enumeration if bare.is("U") => Self::Unknown,
            Kind::Enumeration => {
                bare.boolean().map(Self::Flag).or(bare.enumeration().map(Self::Text)).unwrap_or(Self::Empty)
            }
            kind @ (Kind::Integer | Kind::Real) => Self::Number(Number {
                value: bare.real().unwrap_or_default(),
                is_integer: kind == Kind::Integer,
                measure: Measure::of_type(value.type_name().unwrap_or(declared)),
                unit,
                model: value.owner().model(),
            }),
            Kind::List if value.type_name().unwrap_or(declared) == "IfcCompoundPlaneAngleMeasure" => {
                Self::Text(compound_angle(bare).into())
            }
            _ => Self::Text(String::from_utf8_lossy(bare.source())),
        }
    }

    pub fn is_empty(&self) -> bool {
        match self {
            Self::Text(text) => text.trim().is_empty(),
            other => matches!(other, Self::Empty),
        }
    }

    pub fn number(&self) -> Option<Number<'m>> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    /// As shown to a person.
    pub fn format(&self, system: UnitSystem) -> Cow<'m, str> {
        match self {
            Self::Empty => "".into(),
            Self::Text(text) => text.clone(),
            Self::Flag(flag) => if *flag { "Yes" } else { "No" }.into(),
            Self::Unknown => "Unknown".into(),
            Self::Number(number) => number.format(system).into(),
            Self::Entity(entity) => entity.title(),
        }
    }
}

/// Degrees, minutes, seconds and millionths, which share one sign.
fn compound_angle(parts: Value) -> String {
    let parts: Vec<f64> = parts.items().filter_map(Value::real).take(4).collect();
    let part = |index: usize| parts.get(index).map_or(0., |part| part.abs());
    let sign = if parts.iter().any(|&part| part < 0.) { "-" } else { "" };
    format!("{sign}{}° {}′ {}″", part(0), part(1), crate::format_number(part(2) + part(3) / 1e6))
}

//! The values that a parameter admits.

use std::cmp::Ordering;
use std::fmt;

use wythe_ifc::schema::{TypeDefinition, Version};
use wythe_ifc::{Datum, Number};

use super::chronology;
use super::pattern::Pattern;
use crate::tolerance::{IDS_EQUALITY, IDS_ROUNDING, UNIT_ROUNDING};
use crate::xml::{Element, XmlError};

/// Each kind of constraint must hold. Of several values or patterns, one must match.
#[derive(Clone, Debug, Default)]
pub(super) struct Restriction {
    values: Vec<String>,
    patterns: Vec<Pattern>,
    bounds: Vec<(Bound, String)>,
    lengths: Vec<(Bound, usize)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Bound {
    AtLeast,
    AtMost,
    MoreThan,
    LessThan,
    Exactly,
}

impl Bound {
    /// Given how a value stands to the limit.
    fn allows(self, order: Ordering) -> bool {
        match self {
            Self::AtLeast => order.is_ge(),
            Self::AtMost => order.is_le(),
            Self::MoreThan => order.is_gt(),
            Self::LessThan => order.is_lt(),
            Self::Exactly => order.is_eq(),
        }
    }

    fn words(self) -> &'static str {
        match self {
            Self::AtLeast => "at least",
            Self::AtMost => "at most",
            Self::MoreThan => "more than",
            Self::LessThan => "less than",
            Self::Exactly => "exactly",
        }
    }
}

/// How a number is compared with a value. Its type decides, and not how the file spells it.
#[derive(Clone, Copy)]
enum Comparison {
    Integer,
    /// Exactly, though before IFC4X3 a count may have a fraction.
    Count,
    Real,
}

impl Comparison {
    fn of(number: &Number, data_type: Option<&str>) -> Self {
        let mut name = data_type.unwrap_or_default();
        if name == "IfcCountMeasure" {
            return Self::Count;
        }
        let definition = |name| Version::ALL.iter().find_map(|version| version.schema().defined_type(name));
        while let Some((_, TypeDefinition::Alias(underlying, _))) = definition(name) {
            name = underlying;
        }
        match name {
            "INTEGER" => Self::Integer,
            "REAL" | "NUMBER" => Self::Real,
            _ if number.is_integer && number.measure.is_none() => Self::Integer,
            _ => Self::Real,
        }
    }

    fn equals(self, number: f64, value: &str) -> bool {
        match self {
            Self::Integer => value.trim().parse::<i64>().is_ok_and(|value| value as f64 == number),
            Self::Count => real(value) == Some(number),
            Self::Real => real(value)
                .is_some_and(|value| (number - value).abs() <= (value.abs() + 1.) * (IDS_EQUALITY + IDS_ROUNDING)),
        }
    }
}

impl Restriction {
    pub fn parse(parameter: &Element) -> Result<Self, XmlError> {
        let mut all = Self::default();
        if let Some(simple) = parameter.child("simpleValue") {
            return Ok(Self { values: vec![simple.text.clone()], ..all });
        }
        let missing =
            || parameter.error(format!("<{}> needs a <simpleValue> or an <xs:restriction>", parameter.name()));
        for constraint in
            parameter.child("restriction").ok_or_else(missing)?.children.iter().filter(|it| it.name() != "annotation")
        {
            let value = constraint
                .attribute("value")
                .ok_or_else(|| constraint.error("the constraint has no value"))?
                .to_owned();
            let length = || value.trim().parse().map_err(|_| constraint.error(format!("'{value}' is not a length")));
            match constraint.name() {
                "enumeration" => all.values.push(value),
                "pattern" => {
                    let invalid = |reason| constraint.error(format!("'{value}' is not a valid pattern: {reason}"));
                    all.patterns.push(Pattern::new(&value).map_err(invalid)?);
                }
                "minInclusive" => all.bounds.push((Bound::AtLeast, value)),
                "maxInclusive" => all.bounds.push((Bound::AtMost, value)),
                "minExclusive" => all.bounds.push((Bound::MoreThan, value)),
                "maxExclusive" => all.bounds.push((Bound::LessThan, value)),
                "length" => all.lengths.push((Bound::Exactly, length()?)),
                "minLength" => all.lengths.push((Bound::AtLeast, length()?)),
                "maxLength" => all.lengths.push((Bound::AtMost, length()?)),
                other => return Err(constraint.error(format!("IDS has no constraint <{other}>"))),
            }
        }
        Ok(all)
    }

    /// The one value that it admits, if that is all that it says.
    pub fn simple(&self) -> Option<&str> {
        if let ([only], []) = (self.values.as_slice(), self.patterns.as_slice()) { Some(only) } else { None }
    }

    pub fn is_range(&self) -> bool {
        !self.bounds.is_empty()
    }

    pub fn has_lower_bound(&self) -> bool {
        self.bounds.iter().any(|(bound, _)| matches!(bound, Bound::AtLeast | Bound::MoreThan))
    }

    pub fn has_upper_bound(&self) -> bool {
        self.bounds.iter().any(|(bound, _)| matches!(bound, Bound::AtMost | Bound::LessThan))
    }

    pub fn admits_text(&self, text: &str) -> bool {
        // A bound that is a number admits no text.
        let within = |(bound, limit): &(Bound, String)| {
            real(limit).is_none() && chronology::order(text, limit).is_some_and(|order| bound.allows(order))
        };
        (self.values.is_empty() || self.values.iter().any(|value| value == text))
            && (self.patterns.is_empty() || self.patterns.iter().any(|pattern| pattern.matches(text)))
            && self.lengths.iter().all(|(bound, limit)| bound.allows(text.chars().count().cmp(limit)))
            && self.bounds.iter().all(within)
    }

    /// Numbers are compared in SI.
    pub fn admits(&self, datum: &Datum, data_type: Option<&str>) -> bool {
        match datum {
            Datum::Text(text) => self.admits_text(text),
            Datum::Flag(flag) => {
                self.admits_text(&flag.to_string()) || self.simple() == Some(if *flag { "1" } else { "0" })
            }
            Datum::Number(number) => self.admits_number(number.si(), Comparison::of(number, data_type)),
            Datum::Empty | Datum::Unknown | Datum::Entity(_) => false,
        }
    }

    fn admits_number(&self, number: f64, comparison: Comparison) -> bool {
        let order = |limit: f64| {
            if (number - limit).abs() <= limit.abs() * UNIT_ROUNDING {
                Ordering::Equal
            } else {
                number.total_cmp(&limit)
            }
        };
        self.patterns.is_empty()
            && self.lengths.is_empty()
            && (self.values.is_empty() || self.values.iter().any(|value| comparison.equals(number, value)))
            && self.bounds.iter().all(|(bound, limit)| real(limit).is_some_and(|limit| bound.allows(order(limit))))
    }
}

fn real(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

impl fmt::Display for Restriction {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let patterns = self.patterns.iter().map(|pattern| format!("like /{}/", pattern.source));
        let choices = [self.values.join(" or "), patterns.collect::<Vec<_>>().join(" or ")];
        let bounds = self.bounds.iter().map(|(bound, limit)| format!("{} {limit}", bound.words()));
        let lengths = self.lengths.iter().map(|(bound, limit)| format!("{} {limit} characters long", bound.words()));
        let parts: Vec<_> = choices.into_iter().filter(|part| !part.is_empty()).chain(bounds).chain(lengths).collect();
        if parts.is_empty() { f.write_str("anything") } else { f.write_str(&parts.join(" and ")) }
    }
}

//! The values that a parameter admits.

use std::cmp::Ordering;
use std::fmt;

use regex::Regex;
use wythe_ifc::Datum;

use crate::xml::{Element, XmlError};

/// Each kind of constraint must hold. Of several values or patterns, one must match.
#[derive(Clone, Debug, Default)]
pub(super) struct Restriction {
    values: Vec<String>,
    patterns: Vec<(String, Regex)>,
    bounds: Vec<(Bound, String)>,
    lengths: Vec<(Bound, usize)>,
}

/// What it is called, and the orders of a value against its limit that it allows.
type Bound = (&'static str, &'static [Ordering]);

const AT_LEAST: Bound = ("at least", &[Ordering::Greater, Ordering::Equal]);
const AT_MOST: Bound = ("at most", &[Ordering::Less, Ordering::Equal]);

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
                    let regex = super::pattern::compile(&value);
                    let regex = regex.map_err(|_| constraint.error(format!("'{value}' is not a valid pattern")))?;
                    all.patterns.push((value, regex));
                }
                "minInclusive" => all.bounds.push((AT_LEAST, value)),
                "maxInclusive" => all.bounds.push((AT_MOST, value)),
                "minExclusive" => all.bounds.push((("more than", &[Ordering::Greater]), value)),
                "maxExclusive" => all.bounds.push((("less than", &[Ordering::Less]), value)),
                "length" => all.lengths.push((("exactly", &[Ordering::Equal]), length()?)),
                "minLength" => all.lengths.push((AT_LEAST, length()?)),
                "maxLength" => all.lengths.push((AT_MOST, length()?)),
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

    pub fn admits_text(&self, text: &str) -> bool {
        // Dates are text, and sort as text. A bound that is a number admits no text.
        let within = |(bound, limit): &(Bound, String)| real(limit).is_none() && bound.1.contains(&text.cmp(limit));
        (self.values.is_empty() || self.values.iter().any(|value| value == text))
            && (self.patterns.is_empty() || self.patterns.iter().any(|(_, regex)| regex.is_match(text)))
            && self.lengths.iter().all(|(bound, limit)| bound.1.contains(&text.chars().count().cmp(limit)))
            && self.bounds.iter().all(within)
    }

    /// Numbers are compared in SI.
    pub fn admits(&self, datum: &Datum, data_type: Option<&str>) -> bool {
        match datum {
            Datum::Text(text) => self.admits_text(text),
            Datum::Flag(flag) => {
                self.admits_text(&flag.to_string()) || self.simple() == Some(if *flag { "1" } else { "0" })
            }
            Datum::Number(number) => {
                let is_integer = number.is_integer && number.measure.is_none() && data_type != Some("IfcReal");
                self.admits_number(number.si(), is_integer)
            }
            Datum::Empty | Datum::Unknown | Datum::Entity(_) => false,
        }
    }

    fn admits_number(&self, number: f64, is_integer: bool) -> bool {
        let equals = |value: &String| match is_integer {
            true => value.trim().parse::<i64>().is_ok_and(|value| value as f64 == number),
            // The standard's tolerance, and a little more for the rounding of a value that lies exactly on it.
            false => real(value).is_some_and(|value| (number - value).abs() <= (value.abs() + 1.) * (1e-6 + 1e-15)),
        };
        // A range has no tolerance, but converting 700 mm must not make it more than 0.7 m.
        let order = |limit: f64| {
            if (number - limit).abs() <= limit.abs() * 4e-16 { Ordering::Equal } else { number.total_cmp(&limit) }
        };
        self.patterns.is_empty()
            && self.lengths.is_empty()
            && (self.values.is_empty() || self.values.iter().any(equals))
            && self.bounds.iter().all(|(bound, limit)| real(limit).is_some_and(|limit| bound.1.contains(&order(limit))))
    }
}

fn real(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

impl fmt::Display for Restriction {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let patterns = self.patterns.iter().map(|(source, _)| format!("like /{source}/"));
        let choices = [self.values.join(" or "), patterns.collect::<Vec<_>>().join(" or ")];
        let bounds = self.bounds.iter().map(|(bound, limit)| format!("{} {limit}", bound.0));
        let lengths = self.lengths.iter().map(|(bound, limit)| format!("{} {limit} characters long", bound.0));
        let parts: Vec<_> = choices.into_iter().filter(|part| !part.is_empty()).chain(bounds).chain(lengths).collect();
        if parts.is_empty() { f.write_str("anything") } else { f.write_str(&parts.join(" and ")) }
    }
}

//! Comparing an element's values with the one that a query gives.

use std::cmp::Ordering;

use super::pattern::Pattern;
use crate::properties::Datum;
use crate::tolerance::{SAME_NUMBER, ZERO_NUMBER};
use crate::units::{FOOT, INCH, Measure, Number, POUND, UnitSystem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Equals,
    Contains,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Debug)]
pub(super) struct Operand {
    pattern: Pattern,
    flag: Option<bool>,
    /// A number as stored or, where it was given with a unit, in SI with its kind.
    number: Option<(f64, Option<Measure>)>,
}

impl Operand {
    pub fn new(text: &str, pattern: Pattern) -> Self {
        let flag = match text.to_lowercase().as_str() {
            "true" | "yes" => Some(true),
            "false" | "no" => Some(false),
            _ => None,
        };
        Self { pattern, flag, number: number(text) }
    }

    pub fn holds(&self, operator: Operator, datum: &Datum) -> bool {
        let text = || datum.format(UnitSystem::File);
        let order = match (datum, self.number) {
            _ if operator == Operator::Contains => return self.pattern.occurs_in(&text()),
            (Datum::Flag(flag), _) => return operator == Operator::Equals && self.flag == Some(*flag),
            (Datum::Number(number), Some(wanted)) => order(*number, wanted),
            _ if operator == Operator::Equals => return self.pattern.equals(&text()),
            (_, Some((wanted, None))) => text().trim().parse::<f64>().ok().and_then(|value| value.partial_cmp(&wanted)),
            (Datum::Number(_), _) | (_, Some(_)) => None,
            _ => match &self.pattern {
                Pattern::Plain(plain) => Some(super::natural_order(&text(), plain)),
                Pattern::Regex(_) => None,
            },
        };
        order.is_some_and(|order| match operator {
            Operator::Less => order.is_lt(),
            Operator::AtMost => order.is_le(),
            Operator::Greater => order.is_gt(),
            Operator::AtLeast => order.is_ge(),
            Operator::Equals | Operator::Contains => order.is_eq(),
        })
    }
}

fn order(number: Number, (wanted, measure): (f64, Option<Measure>)) -> Option<Ordering> {
    let value = if measure.is_some() { (measure == number.measure).then(|| number.si())? } else { number.value };
    let is_close = !number.is_integer && (value - wanted).abs() <= SAME_NUMBER * wanted.abs() + ZERO_NUMBER;
    if is_close { Some(Ordering::Equal) } else { value.partial_cmp(&wanted) }
}

/// Reads `12`, `200mm` or `4.5 m²`.
fn number(text: &str) -> Option<(f64, Option<Measure>)> {
    if let Ok(plain) = text.parse::<f64>() {
        return plain.is_finite().then_some((plain, None));
    }
    let (digits, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && !matches!(c, '.' | '-'))?);
    let unit = unit.trim().replace('²', "2").replace('³', "3");
    let base = unit.strip_suffix(['2', '3']).unwrap_or(&unit);
    let (measure, power) = match &unit[base.len()..] {
        "2" => (Measure::AREA, 2),
        "3" => (Measure::VOLUME, 3),
        _ => (Measure::LENGTH, 1),
    };
    let (factor, measure) = match (base, power) {
        ("mm", _) => (1e-3, measure),
        ("cm", _) => (1e-2, measure),
        ("m", _) => (1., measure),
        ("km", _) => (1e3, measure),
        ("in", _) => (INCH, measure),
        ("ft", _) => (FOOT, measure),
        ("kg", 1) => (1., Measure::MASS),
        ("t", 1) => (1e3, Measure::MASS),
        ("lb", 1) => (POUND, Measure::MASS),
        ("deg" | "°", 1) => (1f64.to_radians(), Measure::ANGLE),
        _ => return None,
    };
    Some((digits.parse::<f64>().ok()? * f64::powi(factor, power), Some(measure)))
}

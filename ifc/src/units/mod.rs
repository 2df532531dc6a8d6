//! Numbers with their units: converted to SI, or shown in the file's, metric or imperial units.

mod measures;
mod symbols;

use std::borrow::Cow;
use std::ops::Range;

pub use measures::Measure;
use measures::ROWS;
pub(crate) use measures::{FOOT, INCH, POUND};
use serde::{Deserialize, Serialize};

use crate::tolerance::SAME_FACTOR;
use crate::{Attr, Class, Entity, Model, si_factor};

/// Sizes outside this are written with an exponent.
const WRITTEN_OUT: Range<f64> = 1e-7..1e15;
/// In feet, from a sixteenth of an inch. Other lengths are written as decimals.
const FEET_WITH_INCHES: Range<f64> = 1. / 192.0..1e9;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum UnitSystem {
    #[default]
    File,
    Metric,
    Imperial,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Unit {
    pub symbol: Cow<'static, str>,
    factor: f64,
    /// Kelvins at a temperature scale's zero.
    offset: f64,
    /// As text, it is feet and inches.
    has_inches: bool,
}

impl Unit {
    fn new(symbol: impl Into<Cow<'static, str>>, factor: f64) -> Self {
        let symbol = symbol.into();
        let (factor, offset) = match &*symbol {
            "°C" => (1., 273.15),
            "°F" => (1. / 1.8, 459.67 / 1.8),
            _ => (factor, 0.),
        };
        Self { symbol, factor, offset, has_inches: false }
    }

    fn read(unit: Entity, measure: Option<Measure>) -> Self {
        let factor = si_factor(unit).unwrap_or(1.);
        match measure {
            // Exporters spell W/(m²·K) in base units, as kg/(s³·K).
            Some(measure) if unit.class() == Class::IfcDerivedUnit && (factor - 1.).abs() < SAME_FACTOR => {
                measure.si_unit()
            }
            _ => Self::new(symbols::symbol(unit), factor),
        }
    }

    pub fn to_si(&self, value: f64) -> f64 {
        value * self.factor + self.offset
    }

    pub fn of_si(&self, si: f64) -> f64 {
        (si - self.offset) / self.factor
    }

    /// A value in this unit, with the symbol.
    pub fn format(&self, value: f64) -> String {
        if self.has_inches && FEET_WITH_INCHES.contains(&value.abs()) {
            return feet_and_inches(value);
        }
        let gap = if matches!(&*self.symbol, "" | "°") { "" } else { " " };
        format!("{}{gap}{}", format_number(value), self.symbol)
    }
}

/// To a sixteenth of an inch: `3' 4 1/2"`.
fn feet_and_inches(feet: f64) -> String {
    let all = (feet.abs() * 192.).round() as u64;
    let whole_feet = all / 192;
    let (inches, sixteenths) = (all / 16 % 12, all % 16);
    let common = sixteenths.trailing_zeros().min(4);
    let words = [
        (whole_feet > 0).then(|| format!("{whole_feet}'")),
        (whole_feet > 0 || inches > 0).then(|| inches.to_string()),
        (sixteenths > 0).then(|| format!("{}/{}", sixteenths >> common, 16 >> common)),
    ];
    format!("{}{}\"", if feet < 0. { "-" } else { "" }, words.into_iter().flatten().collect::<Vec<_>>().join(" "))
}

/// Three decimals, or four significant digits of a small number, with no trailing zeros.
pub fn format_number(value: f64) -> String {
    let size = value.abs();
    if size != 0. && !WRITTEN_OUT.contains(&size) {
        return format!("{value:.3e}");
    }
    let decimals = if size == 0. || size >= 1. { 3 } else { (3. - size.log10().floor()) as usize };
    format!("{:.decimals$}", value + 0.).trim_end_matches('0').trim_end_matches('.').to_owned()
}

impl Measure {
    fn si_unit(self) -> Unit {
        Unit::new(ROWS[self.0].si, 1.)
    }

    /// The unit in which this kind of quantity is shown.
    pub fn unit(self, model: &Model, system: UnitSystem) -> Unit {
        let row = &ROWS[self.0];
        let chosen = match system {
            _ if self == Self::MONEY || system == UnitSystem::File => return self.file_unit(model).into_owned(),
            UnitSystem::Imperial => row.imperial.or(row.metric),
            _ => row.metric,
        };
        let unit = chosen.map_or_else(|| self.si_unit(), |(symbol, factor)| Unit::new(symbol, factor));
        Unit { has_inches: self == Self::LENGTH && system == UnitSystem::Imperial, ..unit }
    }

    /// Shows an SI value, such as a length measured on the meshes.
    pub fn format(self, si: f64, model: &Model, system: UnitSystem) -> String {
        let unit = self.unit(model, system);
        unit.format(unit.of_si(si))
    }

    fn file_unit(self, model: &Model) -> Cow<'_, Unit> {
        let declared = model.project_units().0.iter().find(|(measure, _)| *measure == self);
        declared.map_or_else(|| Cow::Owned(self.si_unit()), |(_, unit)| Cow::Borrowed(unit))
    }
}

/// A number as the file stores it.
#[derive(Clone, Copy)]
pub struct Number<'m> {
    pub value: f64,
    pub is_integer: bool,
    pub measure: Option<Measure>,
    /// The property's own unit, where it has one.
    pub(crate) unit: Option<Entity<'m>>,
    pub(crate) model: &'m Model,
}

impl<'m> Number<'m> {
    fn stored_unit(self) -> Cow<'m, Unit> {
        match (self.unit, self.measure) {
            (Some(unit), measure) => Cow::Owned(Unit::read(unit, measure)),
            (None, Some(measure)) => measure.file_unit(self.model),
            (None, None) => Cow::Owned(Unit::new("", 1.)),
        }
    }

    pub fn si(self) -> f64 {
        self.stored_unit().to_si(self.value)
    }

    /// The unit in which it is shown.
    pub fn unit(self, system: UnitSystem) -> Unit {
        match self.measure {
            Some(measure) if system != UnitSystem::File && measure != Measure::MONEY => {
                measure.unit(self.model, system)
            }
            _ => self.stored_unit().into_owned(),
        }
    }

    pub fn value_in(self, unit: &Unit) -> f64 {
        let stored = self.stored_unit();
        if *stored == *unit { self.value } else { unit.of_si(stored.to_si(self.value)) }
    }

    pub fn format(self, system: UnitSystem) -> String {
        let unit = self.unit(system);
        unit.format(self.value_in(&unit))
    }
}

pub(crate) struct ProjectUnits(Vec<(Measure, Unit)>);

impl Model {
    fn project_units(&self) -> &ProjectUnits {
        self.units.get_or_init(|| {
            let units = self.scales().assignment.map(|record| Entity { model: self, record }.get(Attr::Units));
            let known = units.into_iter().flat_map(|units| units.entities()).filter_map(|unit| {
                let measure = match unit.class() {
                    Class::IfcMonetaryUnit => Measure::MONEY,
                    _ => Measure::of_unit_type(&unit.get(Attr::UnitType).enumeration()?)?,
                };
                Some((measure, Unit::read(unit, Some(measure))))
            });
            ProjectUnits(known.collect())
        })
    }

    /// The kinds of quantity for which the project names a unit, each with its symbol.
    pub fn unit_list(&self) -> Vec<(&'static str, String)> {
        self.project_units().0.iter().map(|(measure, unit)| (measure.name(), unit.symbol.to_string())).collect()
    }
}

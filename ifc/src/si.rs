//! What takes a value in one of the file's units to SI.

use wythe_step::Record;

use crate::diagnostic::Diagnostic;
use crate::entity::Entity;
use crate::model::Model;
use crate::schema::{Attr, Class};

const DEEPEST_CHAIN: usize = 8;
const PREFIXES: [(&str, i32); 16] = [
    ("EXA", 18),
    ("PETA", 15),
    ("TERA", 12),
    ("GIGA", 9),
    ("MEGA", 6),
    ("KILO", 3),
    ("HECTO", 2),
    ("DECA", 1),
    ("DECI", -1),
    ("CENTI", -2),
    ("MILLI", -3),
    ("MICRO", -6),
    ("NANO", -9),
    ("PICO", -12),
    ("FEMTO", -15),
    ("ATTO", -18),
];

#[derive(Clone, Copy, Debug)]
pub struct Scales {
    /// Metres in the file's unit of length.
    pub length: f64,
    /// Radians in the file's unit of plane angle.
    pub angle: f64,
    pub(crate) project: Option<Record>,
    pub(crate) assignment: Option<Record>,
}

impl Default for Scales {
    fn default() -> Self {
        Self { length: 1.0, angle: 1.0, project: None, assignment: None }
    }
}

impl Scales {
    pub(crate) fn of(model: &Model, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let contexts = model.instances_where(|class| matches!(class, Class::IfcProject | Class::IfcProjectLibrary));
        let project = contexts.iter().find(|context| context.class() == Class::IfcProject).or(contexts.first());
        let assignment =
            (project.into_iter().chain(&contexts).find_map(|context| context.get(Attr::UnitsInContext).entity()))
                .or_else(|| model.instances(Class::IfcUnitAssignment).first().copied());
        let unit = |kind| assignment?.get(Attr::Units).entities().find(|unit| unit.get(Attr::UnitType).is(kind));
        let (length, angle) = (unit("LENGTHUNIT"), unit("PLANEANGLEUNIT"));
        let mut scale = |unit: Option<Entity>, assumed| {
            let unit = unit?;
            let factor = si_factor(unit);
            if factor.is_none() {
                let message = format!("the unit cannot be read; {assumed} are assumed");
                diagnostics.push(Diagnostic::warning(unit.id(), message));
            }
            factor
        };
        let scales = Self {
            length: scale(length, "metres").unwrap_or(1.0),
            angle: scale(angle, "radians").unwrap_or(1.0),
            project: project.map(|project| project.record),
            assignment: assignment.map(|assignment| assignment.record),
        };
        if length.is_none() {
            diagnostics.push(Diagnostic::warning(None, "the file gives no unit of length; metres are assumed"));
        }
        scales
    }
}

/// How many coherent SI units (metres, kilograms, radians…) make one of an SI, conversion-based or derived unit.
/// Temperature offsets are not applied.
pub fn si_factor(unit: Entity) -> Option<f64> {
    factor(unit, DEEPEST_CHAIN).filter(|factor| factor.is_normal() && *factor > 0.0)
}

fn factor(unit: Entity, depth: usize) -> Option<f64> {
    let depth = depth.checked_sub(1)?;
    if unit.is_a(Class::IfcSIUnit) {
        let (name, prefix) = (unit.get(Attr::Name), unit.get(Attr::Prefix));
        let exponent = PREFIXES.iter().find(|known| prefix.is(known.0)).map_or(0, |known| known.1);
        let power = 1 + i32::from(name.is("SQUARE_METRE")) + 2 * i32::from(name.is("CUBIC_METRE"));
        Some(10f64.powi(exponent * power - 3 * i32::from(name.is("GRAM"))))
    } else if unit.is_a(Class::IfcConversionBasedUnit) {
        let measure = unit.get(Attr::ConversionFactor);
        Some(measure.get(Attr::ValueComponent).real()? * factor(measure.get(Attr::UnitComponent).entity()?, depth)?)
    } else if unit.is_a(Class::IfcDerivedUnit) {
        let power = |element: Entity| {
            let named = element.get(Attr::Unit).entity().filter(|unit| unit.is_a(Class::IfcNamedUnit))?;
            Some(factor(named, depth.min(3))?.powf(element.get(Attr::Exponent).real()?))
        };
        unit.get(Attr::Elements).entities().take(DEEPEST_CHAIN).map(power).product()
    } else {
        None
    }
}

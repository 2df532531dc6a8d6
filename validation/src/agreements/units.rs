//! The project's units that are not SI's own.

use std::f64::consts::PI;

use wythe_ifc::{Attr as A, Class as C, Entity, si_factor};

use super::{Agreement, Audit, rule, shown};
use crate::quoted;
use crate::tolerance::SAME_FACTOR;

pub const RULES: &[Agreement] =
    &[rule("PJS001", conversions, "Units such as feet and degrees have their standard names and sizes")];

/// The kinds of unit whose names must be standard ones, each with the SI unit that it is defined by.
const BASES: [(&str, &str); 4] = [
    ("LENGTHUNIT", "METRE"),
    ("AREAUNIT", "SQUARE_METRE"),
    ("VOLUMEUNIT", "CUBIC_METRE"),
    ("PLANEANGLEUNIT", "RADIAN"),
];

/// In coherent SI units, rounded as the standard rounds them.
const SIZES: [(&str, f64); 33] = [
    ("inch", 0.0254),
    ("foot", 0.3048),
    ("US survey foot", 1200. / 3937.),
    ("yard", 0.9144),
    ("mile", 1609.344),
    ("square inch", 0.00064516),
    ("square foot", 0.09290304),
    ("square yard", 0.83612736),
    ("acre", 4046.873),
    ("square mile", 2589988.),
    ("cubic inch", 0.00001638706),
    ("cubic foot", 0.028316846592),
    ("cubic yard", 0.7645549),
    ("litre", 0.001),
    ("fluid ounce UK", 0.0000284130625),
    ("fluid ounce US", 0.00002957353),
    ("pint UK", 0.000568),
    ("pint US", 0.0004731765),
    ("gallon UK", 0.004546),
    ("gallon US", 0.003785412),
    ("degree", PI / 180.),
    ("ounce", 0.028349523125),
    ("pound", 0.45359237),
    ("ton UK", 1016.0469088),
    ("ton US", 907.18474),
    ("lbf", 4.4482216153),
    ("kip", 4448.2216153),
    ("psi", 6894.7572932),
    ("ksi", 6894757.2932),
    ("minute", 60.),
    ("hour", 3600.),
    ("day", 86400.),
    ("btu", 1055.056),
];

fn conversions(audit: &mut Audit) {
    let projects = audit.model.instances(C::IfcProject).into_iter();
    let units = projects.flat_map(|project| project.get(A::UnitsInContext).get(A::Units).entities());
    audit.each_of(units.filter(|unit| unit.is_a(C::IfcConversionBasedUnit)).collect(), conversion_fault);
}

fn conversion_fault(unit: Entity) -> Option<String> {
    let name = unit.name().unwrap_or_default();
    let size = SIZES.iter().find(|known| known.0.eq_ignore_ascii_case(&name)).map(|known| known.1);
    let proper_base = BASES.iter().find(|known| unit.get(A::UnitType).is(known.0)).map(|known| known.1);
    if size.is_none() && proper_base.is_some() {
        return Some(format!("{} is not a standard name of a unit, such as 'foot' or 'square inch'", quoted(&name)));
    }
    let base = unit.get(A::ConversionFactor).get(A::UnitComponent).entity()?;
    if !base.is_a(C::IfcSIUnit) {
        return Some(format!("it is defined by {base}, and must be by an SI unit"));
    }
    if let Some(proper) = proper_base.filter(|proper| !base.get(A::Name).is(proper)) {
        return Some(format!("it is defined by the {}, and must be by the {proper}", shown(base.get(A::Name))));
    }
    let (own, size) = (unit.get(A::ConversionFactor).get(A::ValueComponent).real()? * si_factor(base)?, size?);
    ((own / size - 1.).abs() > SAME_FACTOR)
        .then(|| format!("its {} is {own} in SI units, and must be {size}", quoted(&name)))
}

//! A file's units, as people write them.

use crate::{Attr, Class, Entity};

const PREFIXES: &str = "EXA E PETA P TERA T GIGA G MEGA M KILO k HECTO h DECA da DECI d CENTI c MILLI m MICRO µ \
    NANO n PICO p FEMTO f ATTO a";
const SI_NAMES: &str = "AMPERE A BECQUEREL Bq CANDELA cd COULOMB C CUBIC_METRE m³ DEGREE_CELSIUS °C FARAD F GRAM g \
    GRAY Gy HENRY H HERTZ Hz JOULE J KELVIN K LUMEN lm LUX lx METRE m MOLE mol NEWTON N OHM Ω PASCAL Pa RADIAN rad \
    SECOND s SIEMENS S SIEVERT Sv SQUARE_METRE m² STERADIAN sr TESLA T VOLT V WATT W WEBER Wb";
const OTHER_NAMES: &str = "INCH in INCHES in FOOT ft FEET ft YARD yd MILE mi SQUARE_INCH in² SQUARE_FOOT ft² \
    SQUARE_YARD yd² SQUARE_MILE mi² CUBIC_INCH in³ CUBIC_FOOT ft³ CUBIC_YARD yd³ LITRE L LITER L DEGREE ° DEGREES ° \
    OUNCE oz POUND lb TONNE t LBF lbf KIP kip PSI psi KSI ksi MINUTE min HOUR h DAY d YEAR a BTU Btu FAHRENHEIT °F \
    DEGREE_FAHRENHEIT °F MILLIMETRE mm MILLIMETER mm CENTIMETRE cm CENTIMETER cm METRE m METER m";

/// Past these, a derived unit is nonsense, and its symbol need not be whole.
const MOST_FACTORS: usize = 16;
const GREATEST_POWER: f64 = 99.;

/// Finds the word after `key` in a table of pairs.
fn look_up(table: &'static str, key: &str) -> Option<&'static str> {
    let words = table.split(' ');
    words.clone().step_by(2).zip(words.skip(1).step_by(2)).find(|pair| pair.0 == key).map(|pair| pair.1)
}

pub(super) fn symbol(unit: Entity) -> String {
    match unit.class() {
        Class::IfcDerivedUnit => derived(unit),
        Class::IfcMonetaryUnit => {
            let currency = unit.get(Attr::Currency);
            currency.text().or(currency.enumeration()).unwrap_or_default().trim_matches('.').to_owned()
        }
        _ => named(unit),
    }
}

fn named(unit: Entity) -> String {
    if unit.class() == Class::IfcSIUnit {
        let part = |table, attribute| look_up(table, &unit.get(attribute).enumeration()?);
        return [part(PREFIXES, Attr::Prefix), part(SI_NAMES, Attr::Name)].into_iter().flatten().collect();
    }
    let name = unit.name().unwrap_or_default();
    look_up(OTHER_NAMES, &name.trim().to_uppercase().replace(' ', "_")).unwrap_or(&name).to_owned()
}

/// Such as `W/(m²·K)`.
fn derived(unit: Entity) -> String {
    let (mut above, mut below) = (Vec::new(), Vec::new());
    for element in unit.get(Attr::Elements).entities().take(MOST_FACTORS) {
        let Some(base) = element.get(Attr::Unit).entity().map(named) else { continue };
        let own_power = 1 + i64::from(base.ends_with('²')) + 2 * i64::from(base.ends_with('³'));
        let power =
            own_power * element.get(Attr::Exponent).real().unwrap_or(1.).clamp(-GREATEST_POWER, GREATEST_POWER) as i64;
        let factor = format!("{}{}", base.trim_end_matches(['²', '³']), superscript(power.abs()));
        match power {
            1.. => above.push(factor),
            ..0 => below.push(factor),
            0 => {}
        }
    }
    let top = if above.is_empty() && !below.is_empty() { "1".into() } else { above.join("·") };
    match below.as_slice() {
        [] => top,
        [only] => format!("{top}/{only}"),
        _ => format!("{top}/({})", below.join("·")),
    }
}

fn superscript(power: i64) -> String {
    if power == 1 {
        return String::new();
    }
    power.to_string().bytes().filter_map(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(usize::from(digit - b'0'))).collect()
}

//! The current coordinate reference systems and datums of the EPSG dataset.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

#[derive(Clone, Copy, PartialEq)]
pub struct System {
    /// It is a vertical system, or has one as a part.
    pub has_height: bool,
    /// In the unit of its map, if it has a map.
    pub metres: Option<f64>,
}

/// Systems and datums are numbered apart, so a code may stand for one of each.
#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    System(System),
    GeodeticDatum,
    VerticalDatum,
}

static CODES: LazyLock<Vec<(RangeInclusive<u32>, Meaning)>> = LazyLock::new(|| {
    let mut codes = Vec::new();
    for line in include_str!("../../generated/epsg.txt").lines().filter(|line| !line.starts_with('#')) {
        let mut words = line.split(' ');
        let meaning = match (words.next(), words.next().and_then(|metres| metres.parse().ok())) {
            (Some("geodetic_datum"), _) => Meaning::GeodeticDatum,
            (Some("vertical_datum"), _) => Meaning::VerticalDatum,
            (kind, metres) => Meaning::System(System { has_height: kind == Some("height"), metres }),
        };
        for run in words {
            let (first, last) = run.split_once('-').unwrap_or((run, run));
            let [first, last] = [first, last].map(|code| code.parse().expect("a script wrote it"));
            codes.push((first..=last, meaning));
        }
    }
    codes
});

/// Of a name that is exactly of the form `EPSG:25832`.
fn meanings(name: &str) -> impl Iterator<Item = Meaning> {
    let digits = name.strip_prefix("EPSG:").filter(|digits| !digits.starts_with(['+', '0']));
    let code = digits.and_then(|digits| digits.parse().ok());
    CODES.iter().filter(move |(codes, _)| code.is_some_and(|code| codes.contains(&code))).map(|&(_, meaning)| meaning)
}

pub fn means(name: &str, wanted: Meaning) -> bool {
    meanings(name).any(|meaning| meaning == wanted)
}

pub fn system(name: &str) -> Option<System> {
    meanings(name).find_map(|meaning| if let Meaning::System(system) = meaning { Some(system) } else { None })
}

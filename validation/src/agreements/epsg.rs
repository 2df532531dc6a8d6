//! The current coordinate reference systems of the EPSG dataset.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct System {
    /// It is a vertical system, or has one as a part.
    pub has_height: bool,
    /// In the unit of its map, if it has a map.
    pub metres: Option<f64>,
}

static SYSTEMS: LazyLock<Vec<(RangeInclusive<u32>, System)>> = LazyLock::new(|| {
    let mut systems = Vec::new();
    for line in include_str!("../../generated/epsg.txt").lines().filter(|line| !line.starts_with('#')) {
        let mut words = line.split(' ');
        let has_height = words.next() == Some("height");
        let system = System { has_height, metres: words.next().and_then(|metres| metres.parse().ok()) };
        for run in words {
            let (first, last) = run.split_once('-').unwrap_or((run, run));
            let [first, last] = [first, last].map(|code| code.parse().expect("a script wrote it"));
            systems.push((first..=last, system));
        }
    }
    systems
});

/// By a name that is exactly of the form `EPSG:25832`.
pub fn find(name: &str) -> Option<System> {
    let digits = name.strip_prefix("EPSG:").filter(|digits| !digits.starts_with(['+', '0']))?;
    let code = digits.parse().ok()?;
    SYSTEMS.iter().find(|(codes, _)| codes.contains(&code)).map(|&(_, system)| system)
}

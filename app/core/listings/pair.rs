//! Where two elements differ.

use super::sheet::{MATERIALS, SOLE_MATERIAL, Section};

pub struct Difference {
    pub section: String,
    pub name: String,
    /// Nothing for an element that lacks it.
    pub values: [Option<String>; 2],
}

/// Any two elements differ in these, which says nothing.
const ALWAYS_DIFFERENT: [&str; 2] = ["GlobalId", "Centre of gravity"];

/// In the order of the first one's lines, then of those that only the second has.
pub(super) fn differences(sheets: [Vec<Section>; 2]) -> Vec<Difference> {
    let mut all: Vec<Difference> = Vec::new();
    for (side, sections) in sheets.into_iter().enumerate() {
        for Section { title, lines } in sections {
            for (number, mut line) in (1..).zip(lines) {
                // A layer goes by its thickness, but is to be compared with the other's in the same place.
                if title == MATERIALS {
                    line.value =
                        if line.name == SOLE_MATERIAL { line.value } else { format!("{} {}", line.name, line.value) };
                    line.name = format!("Material {number}");
                }
                // A name may occur twice in a section.
                let is_its_place =
                    |it: &&mut Difference| it.section == title && it.name == line.name && it.values[side].is_none();
                match all.iter_mut().find(is_its_place) {
                    Some(known) => known.values[side] = Some(line.value),
                    None => {
                        let mut values = [None, None];
                        values[side] = Some(line.value);
                        let place = all.iter().rposition(|it| it.section == title).map_or(all.len(), |last| last + 1);
                        all.insert(place, Difference { section: title.clone(), name: line.name, values });
                    }
                }
            }
        }
    }
    all.retain(|it| it.values[0] != it.values[1] && !ALWAYS_DIFFERENT.contains(&it.name.as_str()));
    all
}

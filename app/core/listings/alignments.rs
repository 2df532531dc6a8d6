//! An alignment's segments and referents in words. Lengths are in the unit of its stations.

use wythe_ifc::format_number;
use wythe_ifc::shapes::{Alignment, Segment};

use crate::core::federation::Member;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Debug)]
pub enum Part {
    #[default]
    Horizontal,
    Vertical,
    Cant,
    Referents,
}

pub struct Row {
    pub from: f64,
    pub to: f64,
    pub cells: [String; 4],
}

impl Part {
    pub const ALL: [Self; 4] = [Self::Horizontal, Self::Vertical, Self::Cant, Self::Referents];

    pub fn name(self) -> &'static str {
        ["Horizontal", "Vertical", "Cant", "Referents"][self as usize]
    }

    pub fn headings(self) -> [&'static str; 4] {
        match self {
            Self::Horizontal => ["Station", "Segment", "Length", "Radius"],
            Self::Vertical => ["Station", "Segment", "Length", "Gradient"],
            Self::Cant => ["Station", "Segment", "Length", "Cant"],
            Self::Referents => ["Station", "Type", "", "Name"],
        }
    }

    fn segments(self, alignment: &Alignment) -> &[Segment] {
        match self {
            Self::Horizontal => &alignment.horizontal,
            Self::Vertical => &alignment.vertical,
            Self::Cant => &alignment.cant,
            Self::Referents => &[],
        }
    }

    pub fn count(self, alignment: &Alignment) -> usize {
        if self == Self::Referents { alignment.referents.len() } else { self.segments(alignment).len() }
    }

    pub fn row(self, member: &Member, alignment: &Alignment, index: usize) -> Row {
        let Some(segment) = self.segments(alignment).get(index) else {
            let (distance, referent) =
                (alignment.referents[index].distance, member.model.node(alignment.referents[index].node));
            let kind = referent.predefined_type().unwrap_or_default().to_lowercase();
            let cells = [alignment.label_at(distance), kind, String::new(), referent.title().into()];
            return Row { from: distance, to: distance, cells };
        };
        let value = |value: f64| match self {
            Self::Horizontal => radius(alignment, value),
            Self::Vertical => format!("{:.2} %", value * 100.0),
            _ => format!("{:.0} mm", value * 1000.0 + 0.0),
        };
        let values = match segment.values.map(|values| values.map(value)) {
            Some([start, end]) if start != end => format!("{start} → {end}"),
            Some([both, _]) => both,
            None => String::new(),
        };
        let length = format!("{:.2} {}", segment.length / alignment.stationing.unit(), unit_symbol(alignment));
        let cells = [alignment.label_at(segment.from), segment.kind.into(), length, values];
        Row { from: segment.from, to: segment.from + segment.length, cells }
    }
}

pub fn unit_symbol(alignment: &Alignment) -> &'static str {
    if alignment.stationing.unit() == 1.0 { "m" } else { "ft" }
}

fn radius_of(alignment: &Alignment, curvature: f64) -> String {
    format_number((10.0 / curvature.abs() / alignment.stationing.unit()).round() / 10.0)
}

fn radius(alignment: &Alignment, curvature: f64) -> String {
    if curvature == 0.0 {
        return "∞".into();
    }
    format!("{} {}", radius_of(alignment, curvature), if curvature > 0.0 { "left" } else { "right" })
}

/// What a plan writes beside a horizontal segment: an arc's radius, or else its kind.
pub fn short_name(alignment: &Alignment, segment: &Segment) -> String {
    match segment.values {
        Some([start, end]) if start == end && start != 0.0 => format!("R {}", radius_of(alignment, start)),
        _ => segment.kind.into(),
    }
}

/// A station without its decimals, if they are zeros.
pub fn round_label(alignment: &Alignment, distance: f64) -> String {
    alignment.label_at(distance).trim_end_matches(".00").into()
}

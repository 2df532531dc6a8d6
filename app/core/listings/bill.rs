//! A bill of parts: equal parts are one kind, with a number and a colour that the exploded view shares.

use std::collections::BTreeMap;

use glam::DVec3;
use wythe_geometry::Bounds;
use wythe_ifc::quantities::measure_filled;
use wythe_ifc::query::natural_order;
use wythe_ifc::shapes::{Piece, world_from_node};
use wythe_ifc::table::Cell;
use wythe_ifc::{Measure, Model, NodeId, UnitSystem, format_number};

use crate::core::export::Sheet;
use crate::core::federation::{Element, ElementSet, Member};
use crate::core::tolerance::{SAME_PART_SIZE, SAME_PART_VOLUME};
use crate::core::view::{Rgb, distinct_color};

/// Names a kind of part, or a derived layer, in both the Parts tab and the exploded view.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct KindId {
    pub whole: Element,
    pub number: usize,
}

#[derive(Default)]
pub struct Bill {
    /// In the order of their numbers.
    pub kinds: Vec<Kind>,
}

#[derive(Clone)]
pub struct Kind {
    pub id: KindId,
    pub name: String,
    pub material: String,
    /// Of one part along its own axes, the longest side first. Nothing if it has no body.
    pub size: Option<DVec3>,
    /// Of all its parts together.
    pub volume: Option<f64>,
    pub color: Rgb,
    /// Whether that is the colour which its parts have anyway.
    pub is_own_color: bool,
    pub parts: ElementSet,
}

/// Parts that agree in this, and in their volume, are equal.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Likeness<'m> {
    class: &'m str,
    material: String,
    /// In steps of [`SAME_PART_SIZE`].
    size: Option<[i64; 3]>,
    /// A part with no body is known only by its name.
    name: Option<String>,
}

struct Part {
    node: NodeId,
    size: Option<DVec3>,
    volume: Option<f64>,
}

impl Bill {
    /// Of the parts at any depth that have a body, or no parts of their own. The most numerous kind is first.
    pub fn of(member: &Member, whole: NodeId) -> Self {
        let mut alike: BTreeMap<Likeness, Vec<Part>> = BTreeMap::new();
        let mut pending: Vec<_> = member.parts(whole).collect();
        while let Some(node) = pending.pop() {
            let before = pending.len();
            pending.extend(member.parts(node));
            if member.is_built(node) || pending.len() == before {
                let part = Part::of(member, node);
                alike.entry(part.likeness(&member.model)).or_default().push(part);
            }
        }
        let mut kinds = Vec::new();
        for (likeness, mut parts) in alike {
            parts.sort_by(|a, b| a.volume.unwrap_or(0.0).total_cmp(&b.volume.unwrap_or(0.0)));
            for equal in parts.chunk_by(Part::has_volume_of) {
                kinds.push(Kind::of(member, whole, equal, likeness.material.clone()));
            }
        }
        kinds.sort_by_key(|kind| (std::cmp::Reverse(kind.parts.len()), kind.parts[0]));

        let repeats = |kind: &Kind| kinds.iter().filter(|other| other.color == kind.color).count() > 1;
        let needs_colors = kinds.iter().any(repeats);
        for (index, kind) in kinds.iter_mut().enumerate() {
            kind.id.number = index + 1;
            if needs_colors {
                kind.color = distinct_color(index);
                kind.is_own_color = false;
            }
        }
        Self { kinds }
    }

    /// Where each kind is one layer of the build-up, it takes that layer's number. `layers` has each layer's parts.
    pub fn number_by_layer(&mut self, layers: &[ElementSet]) {
        let layer_of = |kind: &Kind| layers.iter().position(|parts| *parts == kind.parts);
        let Some(places) = self.kinds.iter().map(layer_of).collect::<Option<Vec<_>>>() else { return };
        for (kind, place) in self.kinds.iter_mut().zip(places) {
            kind.id.number = place + 1;
        }
        self.kinds.sort_by_key(|kind| kind.id.number);
    }

    pub fn count(&self) -> usize {
        self.kinds.iter().map(|kind| kind.parts.len()).sum()
    }

    /// Of the parts that have one.
    pub fn volume(&self) -> Option<f64> {
        self.kinds.iter().filter_map(|kind| kind.volume).reduce(|sum, volume| sum + volume)
    }

    /// For a spreadsheet, with the total as its last row.
    pub fn sheet(&self, model: &Model, units: UnitSystem) -> Sheet {
        let [length, volume] = [Measure::LENGTH, Measure::VOLUME].map(|measure| measure.unit(model, units));
        let mut titles = Vec::from(["No.", "Part", "Material", "Count"].map(String::from));
        titles.extend(["Length", "Width", "Thickness"].map(|side| format!("{side} ({})", length.symbol)));
        titles.push(format!("Volume ({})", volume.symbol));

        // A mesh holds no more than six digits.
        let rounded = |value: f64| format!("{value:.5e}").parse().unwrap_or(value);
        let number =
            |value: Option<f64>| value.map_or(Cell::Empty, |it| Cell::Number { value: rounded(it), counted: true });
        let mut rows = Vec::new();
        for kind in &self.kinds {
            let mut row = vec![number(Some(kind.id.number as f64)), Cell::Text(kind.name.clone())];
            row.extend([Cell::Text(kind.material.clone()), number(Some(kind.parts.len() as f64))]);
            row.extend([0, 1, 2].map(|side| number(kind.size.map(|size| length.of_si(size[side])))));
            row.push(number(kind.volume.map(|si| volume.of_si(si))));
            rows.push(row);
        }
        let mut total = vec![Cell::Empty; titles.len()];
        total[1] = Cell::Text("Total".into());
        total[3] = number(Some(self.count() as f64));
        total[7] = number(self.volume().map(|si| volume.of_si(si)));
        Sheet { titles, rows, total }
    }
}

impl Kind {
    fn of(member: &Member, whole: NodeId, equal: &[Part], material: String) -> Self {
        let mut names: Vec<_> = equal.iter().map(|part| member.model.node(part.node).title()).collect();
        names.sort_by(|a, b| natural_order(a, b));
        names.dedup();
        let first_piece = member.shape(equal[0].node).and_then(|shape| shape.pieces.first());
        let [r, g, b, _] = first_piece.map_or([0.8; 4], |piece| piece.color);
        Self {
            id: KindId { whole: member.element(whole), number: 0 },
            name: if names.len() == 1 { names[0].to_string() } else { format!("{}, …", names[0]) },
            material,
            size: equal[0].size,
            volume: equal.iter().map(|part| part.volume).sum(),
            color: [r, g, b].map(|channel| (channel * 255.0).round() as u8),
            is_own_color: true,
            parts: equal.iter().map(|part| member.element(part.node)).collect(),
        }
    }

    /// Such as "897 × 643 × 300 mm".
    pub fn size_text(&self, model: &Model, units: UnitSystem) -> Option<String> {
        let unit = Measure::LENGTH.unit(model, units);
        let sides = self.size?.to_array().map(|side| format_number(unit.of_si(side)));
        Some(format!("{} {}", sides.join(" × "), unit.symbol))
    }
}

impl Part {
    fn of(member: &Member, node: NodeId) -> Self {
        let pieces = member.shape(node).map_or(&[][..], |shape| &shape.pieces);
        if pieces.is_empty() {
            return Self { node, size: None, volume: None };
        }
        let placement = member.world_from_model * world_from_node(&member.model, node).unwrap_or_default();
        let in_own_axes = |piece: &Piece| {
            Piece { world_from_mesh: placement.inverse() * piece.world_from_mesh, ..piece.clone() }.bounds()
        };
        let mut sides = pieces.iter().map(in_own_axes).collect::<Bounds>().size().to_array();
        sides.sort_by(|a, b| b.total_cmp(a));
        let size = (DVec3::from(sides) / SAME_PART_SIZE).round() * SAME_PART_SIZE;
        Self { node, size: Some(size), volume: measure_filled(pieces).volume }
    }

    fn likeness<'m>(&self, model: &'m Model) -> Likeness<'m> {
        let entity = model.node(self.node);
        Likeness {
            class: entity.class_name(),
            material: entity.material_names().join(", "),
            size: self.size.map(|size| (size / SAME_PART_SIZE).round().as_i64vec3().to_array()),
            name: self.size.is_none().then(|| entity.title().into_owned()),
        }
    }

    /// A block with a corner cut off has the size of a whole one.
    fn has_volume_of(&self, other: &Self) -> bool {
        match (self.volume, other.volume) {
            (Some(own), Some(other)) => (own - other).abs() <= SAME_PART_VOLUME * own.abs(),
            (own, other) => own.is_none() && other.is_none(),
        }
    }
}

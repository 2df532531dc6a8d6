//! The Properties tab's lines for several elements: what they share, and their sums.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wythe_ifc::{Measure, NodeId, UnitSystem};

use super::sheet::{Line, Mark, Section, line, measures, stated};
use crate::core::federation::{Element, Federation, Member};

const MEASURED: &str = "Measured on the shapes";
const AREA: &str = "Surface area";
const VOLUME: &str = "Volume";

/// A line is known by its section's title and its own name.
type LineKey = (String, String);
type Table = FxHashMap<LineKey, Shared>;

/// Where a line first occurs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    element: usize,
    section: usize,
    row: usize,
}

/// One line of several elements: how many have it, and the sum of its amounts.
struct Shared {
    first: Place,
    line: Line,
    varies: bool,
    count: usize,
    sum: f64,
}

pub(super) fn of(federation: &Federation, first: &Member, selection: &[Element], units: UnitSystem) -> Vec<Section> {
    for model in federation.models() {
        model.prepare_data();
    }
    let has_physical = selection.iter().any(|&it| federation.entity(it).is_some_and(|it| it.is_physical()));
    let gathering = Gathering { federation, first, selection, units, has_physical };
    let tables = (0..selection.len()).into_par_iter().filter_map(|index| gathering.table_of(index));
    let mut shared = Vec::from_iter(tables.reduce(Table::default, merge));
    shared.retain(|(_, it)| it.count == selection.len() || it.line.amount.is_some());
    shared.sort_by_key(|(_, it)| it.first);

    let mut sections: Vec<Section> = Vec::new();
    for ((title, _), shared) in shared {
        let line = gathering.summed_up(shared);
        match sections.iter_mut().find(|section| section.title == title) {
            Some(section) => section.lines.push(line),
            None => sections.push(Section { title, lines: vec![line] }),
        }
    }
    sections
}

fn merge(mut table: Table, other: Table) -> Table {
    for (key, shared) in other {
        let Some(known) = table.get_mut(&key) else {
            table.insert(key, shared);
            continue;
        };
        known.varies |= shared.varies || known.line.value != shared.line.value;
        known.first = known.first.min(shared.first);
        known.count += shared.count;
        known.sum += shared.sum;
    }
    table
}

struct Gathering<'a> {
    federation: &'a Federation,
    /// The model whose units the sums are in.
    first: &'a Member,
    selection: &'a [Element],
    units: UnitSystem,
    has_physical: bool,
}

impl Gathering<'_> {
    fn table_of(&self, index: usize) -> Option<Table> {
        let Element { model, node } = self.selection[index];
        let member = self.federation.member(model)?;
        let entity = member.model.node(node);
        let mut sections = stated(entity, self.units);
        sections[0].lines.insert(0, line("Class", entity.class_name()));
        sections[1].lines = vec![line("Materials", entity.material_names().join(", "))];
        sections.insert(2, Section { title: MEASURED.into(), lines: self.measured_lines(member, node) });

        let left_out = self.left_out_of_sums(member, node);
        let mut table = Table::default();
        for (section, Section { title, lines }) in sections.into_iter().enumerate() {
            for (row, line) in lines.into_iter().enumerate() {
                let key = (title.clone(), line.name.clone());
                let sum = line.amount.filter(|_| !left_out.contains(&key)).map_or(0.0, |(_, si)| si);
                let first = Place { element: index, section, row };
                table.insert(key, Shared { first, line, varies: false, count: 1, sum });
            }
        }
        Some(table)
    }

    fn measured_lines(&self, member: &Member, node: NodeId) -> Vec<Line> {
        let Some((_, measured)) = measures(member, node) else { return Vec::new() };
        let amount = |name, measure: Measure, si| Line {
            amount: Some((measure, si)),
            ..line(name, measure.format(si, &self.first.model, self.units))
        };
        let mut lines = vec![amount(AREA, Measure::AREA, measured.area)];
        lines.extend(measured.volume.map(|volume| amount(VOLUME, Measure::VOLUME, volume)));
        lines
    }

    /// The amounts of a node that its selected wholes hold already.
    fn left_out_of_sums(&self, member: &Member, node: NodeId) -> Vec<LineKey> {
        let is_selected = |whole: &NodeId| self.selection.binary_search(&member.element(*whole)).is_ok();
        let wholes: Vec<_> = member.model.tree().wholes(node).filter(is_selected).collect();
        let mut keys = Vec::new();
        for &whole in &wholes {
            for Section { title, lines } in stated(member.model.node(whole), self.units) {
                let amounts = lines.into_iter().filter(|line| line.amount.is_some());
                keys.extend(amounts.map(|line| (title.clone(), line.name)));
            }
        }
        // A whole that has a body is measured without its parts, and a room is not added to what is built.
        let is_in_whole = wholes.iter().any(|&whole| !member.is_built(whole));
        if is_in_whole || (self.has_physical && !member.model.node(node).is_physical()) {
            keys.extend([AREA, VOLUME].map(|name| (MEASURED.to_owned(), name.to_owned())));
        }
        keys
    }

    fn summed_up(&self, Shared { line, varies, count, sum, .. }: Shared) -> Line {
        let line = Line { target: None, mark: None, ..line };
        let Some((measure, _)) = line.amount else {
            return if varies { Line { value: "Varies".into(), mark: Some(Mark::Varies), ..line } } else { line };
        };
        let aside = if count < self.selection.len() {
            Some(format!("of the {count} that have it"))
        } else {
            (!varies).then(|| format!("{} each", line.value))
        };
        let value = format!("Σ {}", measure.format(sum, &self.first.model, self.units));
        Line { value, mark: aside.map(Mark::Aside), ..line }
    }
}

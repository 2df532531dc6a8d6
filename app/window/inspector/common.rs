//! The Properties tab's lines for several elements: what they share, and their sums.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wythe_ifc::{Measure, NodeId, UnitSystem};

use super::sheet::{Line, Mark, Section, line, measures, stated};
use crate::federation::{Element, Federation, Member};

const MEASURED: &str = "Measured on the shapes";

/// One line of several elements: how many have it, and the sum of its amounts.
struct Shared {
    order: (usize, usize, usize),
    line: Line,
    count: usize,
    sum: f64,
}

impl Shared {
    fn merge(&mut self, other: Self) {
        if self.line.value != other.line.value {
            self.line.mark = Some(Mark::Varies);
        }
        self.line.mark = other.line.mark.filter(|mark| *mark == Mark::Varies).or(self.line.mark.take());
        (self.order, self.count, self.sum) =
            (self.order.min(other.order), self.count + other.count, self.sum + other.sum);
    }
}

/// The sections and names of the amounts that these state. A part's are in those already.
fn amounts_of(member: &Member, wholes: &[NodeId], units: UnitSystem) -> Vec<(String, String)> {
    let sections = wholes.iter().flat_map(|&whole| stated(member.model.node(whole), units));
    let amounts = sections.flat_map(|Section { title, lines }| {
        lines.into_iter().filter(|line| line.amount.is_some()).map(move |line| (title.clone(), line.name))
    });
    amounts.collect()
}

pub(super) fn of(federation: &Federation, first: &Member, selection: &[Element], units: UnitSystem) -> Vec<Section> {
    type Table = FxHashMap<(String, String), Shared>;
    let merge = |mut table: Table, other: Table| {
        for (key, shared) in other {
            match table.get_mut(&key) {
                Some(known) => known.merge(shared),
                None => drop(table.insert(key, shared)),
            }
        }
        table
    };
    federation.models().iter().for_each(|model| model.prepare_data());
    let has_physical = selection.iter().any(|&it| federation.entity(it).is_some_and(|it| it.is_physical()));
    let each = selection.par_iter().enumerate().filter_map(|(index, &Element { model, node })| {
        let member = federation.member(model)?;
        let entity = member.model.node(node);
        let mut sections = stated(entity, units);
        sections[0].lines.insert(0, line("Class", entity.class_name()));
        sections[1].lines = vec![line("Materials", entity.material_names().join(", "))];
        let measured = measures(member, node).map(|it| it.1);
        let amounts = measured
            .into_iter()
            .flat_map(|it| [("Surface area", Measure::AREA, Some(it.area)), ("Volume", Measure::VOLUME, it.volume)]);
        let lines = amounts.filter_map(|(name, measure, si)| {
            Some(Line { amount: Some((measure, si?)), ..line(name, measure.format(si?, &first.model, units)) })
        });
        sections.insert(2, Section { title: MEASURED.into(), lines: lines.collect() });
        let is_selected = |whole: &NodeId| selection.binary_search(&member.element(*whole)).is_ok();
        let wholes: Vec<_> = member.model.tree().wholes(node).filter(is_selected).collect();
        let mut in_wholes = amounts_of(member, &wholes, units);
        // A whole that has a body is measured without its parts, and a room is not added to what is built.
        let is_in_whole = wholes.iter().any(|&whole| !member.is_built(whole));
        if is_in_whole || (has_physical && !entity.is_physical()) {
            in_wholes.extend(["Surface area", "Volume"].map(|name| (MEASURED.to_owned(), name.to_owned())));
        }
        let in_wholes = &in_wholes;
        let shared = sections.into_iter().enumerate().flat_map(|(place, Section { title, lines })| {
            lines.into_iter().enumerate().map(move |(row, line)| {
                let key = (title.clone(), line.name.clone());
                let sum = line.amount.filter(|_| !in_wholes.contains(&key)).map_or(0.0, |amount| amount.1);
                (key, Shared { order: (index, place, row), line: Line { mark: None, ..line }, count: 1, sum })
            })
        });
        Some(shared.collect::<Table>())
    });
    let mut shared: Vec<_> = each
        .reduce(Table::default, merge)
        .into_iter()
        .filter(|(_, it)| it.count == selection.len() || it.line.amount.is_some())
        .collect();
    shared.sort_by_key(|(_, it)| it.order);
    let mut sections: Vec<Section> = Vec::new();
    for ((title, _), Shared { mut line, count, sum, .. }) in shared {
        if let Some((measure, _)) = line.amount {
            let each = (line.mark.is_none() && count == selection.len()).then(|| format!("{} each", line.value));
            line.mark =
                each.or((count < selection.len()).then(|| format!("of the {count} that have it"))).map(Mark::Aside);
            line.value = format!("Σ {}", measure.format(sum, &first.model, units));
        } else if line.mark.is_some() {
            line.value = "Varies".into();
        }
        line.target = None;
        match sections.iter_mut().find(|section| section.title == title) {
            Some(section) => section.lines.push(line),
            None => sections.push(Section { title, lines: vec![line] }),
        }
    }
    sections
}

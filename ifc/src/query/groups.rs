//! Elements gathered by a key's value, for the trees and for colouring.

use std::cmp::Ordering;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Key;
use crate::properties::Datum;
use crate::units::UnitSystem;
use crate::{Attr, Class, Model, NodeId};

#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    /// None for the elements that have no value.
    pub label: Option<String>,
    /// A numeric value, in SI, for a colour ramp.
    pub number: Option<f64>,
    pub nodes: Vec<NodeId>,
}

/// A node with several values is in the group of each. Numbers are sorted by size, storeys by height and text
/// naturally; the group with no value is last.
pub fn group_by(model: &Model, nodes: &[NodeId], key: &Key, system: UnitSystem) -> Vec<Group> {
    key.prepare(model);
    let labelled = nodes.par_iter().flat_map_iter(|&node| {
        let values = key.values(model.node(node));
        let valueless = values.is_empty().then_some((None, None, None, node));
        let number = |value: &Datum| value.number().map(|number| number.si());
        values
            .into_iter()
            .map(move |value| (Some(value.format(system)), number(&value), elevation(&value), node))
            .chain(valueless)
    });
    let mut groups = FxHashMap::default();
    for (label, number, elevation, node) in labelled.collect::<Vec<_>>() {
        let new = || (number.or(elevation), Group { label: None, number, nodes: Vec::new() });
        let (_, group) = groups.entry(label).or_insert_with(new);
        group.nodes.extend((group.nodes.last() != Some(&node)).then_some(node));
    }
    let mut groups: Vec<_> = groups
        .into_iter()
        .map(|(label, (rank, group))| (rank, Group { label: label.map(Into::into), ..group }))
        .collect();
    groups.sort_by(|(a_rank, a), (b_rank, b)| {
        let by_rank = a_rank.unwrap_or(f64::INFINITY).total_cmp(&b_rank.unwrap_or(f64::INFINITY));
        let [a, b] = [a, b].map(|group| group.label.as_deref());
        by_rank
            .then(a.is_none().cmp(&b.is_none()))
            .then_with(|| natural_order(a.unwrap_or(""), b.unwrap_or("")))
            .then(a.cmp(&b))
    });
    groups.into_iter().map(|(_, group)| group).collect()
}

/// A storey's, in metres.
pub(crate) fn elevation(value: &Datum) -> Option<f64> {
    match value {
        Datum::Entity(storey) if storey.class() == Class::IfcBuildingStorey => {
            Some(storey.get(Attr::Elevation).real()? * storey.model().scales().length)
        }
        _ => None,
    }
}

/// Ignores letter case, and puts "Level 2" before "Level 10".
pub fn natural_order(a: &str, b: &str) -> Ordering {
    sort_units(a).cmp(sort_units(b))
}

/// Each letter, and each run of digits as one number.
fn sort_units(text: &str) -> impl Iterator<Item = (char, u64)> {
    let mut characters = text.chars().flat_map(char::to_lowercase).peekable();
    std::iter::from_fn(move || {
        let first = characters.next()?;
        let Some(mut number) = first.to_digit(10).map(u64::from) else { return Some((first, 0)) };
        while let Some(digit) = characters.next_if(char::is_ascii_digit).and_then(|digit| digit.to_digit(10)) {
            number = number.saturating_mul(10).saturating_add(digit.into());
        }
        Some(('0', number))
    })
}

//! Elements gathered by a key's value, for the trees and for colouring.

use std::borrow::Cow;
use std::cmp::Ordering;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Key;
use crate::properties::Datum;
use crate::units::UnitSystem;
use crate::{Attr, Class, Entity, Model, NodeId};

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
    let values: Vec<_> = nodes.par_iter().map(|&node| labelled_values(model.node(node), key, system)).collect();
    let mut by_label: FxHashMap<_, Ranked> = FxHashMap::default();
    for (&node, values) in nodes.iter().zip(values) {
        for Labelled { label, number, rank } in values {
            let new = || Ranked { rank, group: Group { label: None, number, nodes: Vec::new() } };
            let members = &mut by_label.entry(label).or_insert_with(new).group.nodes;
            if members.last() != Some(&node) {
                members.push(node);
            }
        }
    }
    let mut groups = Vec::new();
    for (label, mut ranked) in by_label {
        ranked.group.label = label.map(Cow::into_owned);
        groups.push(ranked);
    }
    groups.sort_by(Ranked::order);
    groups.into_iter().map(|ranked| ranked.group).collect()
}

struct Labelled<'m> {
    label: Option<Cow<'m, str>>,
    number: Option<f64>,
    /// A number's size or a storey's height, and infinite for anything else.
    rank: f64,
}

/// An element with no value has one with no label.
fn labelled_values<'m>(entity: Entity<'m>, key: &Key, system: UnitSystem) -> Vec<Labelled<'m>> {
    let mut all = Vec::new();
    for value in key.values(entity) {
        let number = value.number().map(|number| number.si());
        let rank = number.or(elevation(&value)).unwrap_or(f64::INFINITY);
        all.push(Labelled { label: Some(value.format(system)), number, rank });
    }
    if all.is_empty() {
        all.push(Labelled { label: None, number: None, rank: f64::INFINITY });
    }
    all
}

struct Ranked {
    rank: f64,
    group: Group,
}

impl Ranked {
    fn order(&self, other: &Self) -> Ordering {
        let by_label = match (&self.group.label, &other.group.label) {
            (Some(a), Some(b)) => natural_order(a, b).then_with(|| a.cmp(b)),
            (a, b) => a.is_none().cmp(&b.is_none()),
        };
        self.rank.total_cmp(&other.rank).then(by_label)
    }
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

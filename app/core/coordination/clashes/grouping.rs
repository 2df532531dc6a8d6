//! Puts together the clashes that are one problem.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::I64Vec3;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Record;
use crate::core::coordination::Shared;

/// In metres: how far a clash may lie from the gravest one of its group.
const NEAR: f64 = 1.5;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Grouping {
    #[default]
    Element,
    Storey,
    Nearness,
    Classes,
    /// Each clash stands alone, unless it was grouped by hand.
    Nothing,
}

#[derive(Clone)]
pub struct Group {
    pub label: String,
    pub is_by_hand: bool,
    /// The number of its first clash before any filter. It tells the group from another of the same label.
    pub id: u32,
    /// Places in the test's clashes, in order.
    pub members: Vec<usize>,
}

type Named = Vec<(String, Vec<usize>)>;

impl Grouping {
    pub const ALL: [Self; 5] = [Self::Element, Self::Storey, Self::Nearness, Self::Classes, Self::Nothing];

    pub fn name(self) -> &'static str {
        ["Element", "Storey", "Nearness", "Classes", "Nothing"][self as usize]
    }

    /// Those made by hand, then the others with the gravest first.
    pub(super) fn groups(self, records: &[Shared<Record>]) -> Vec<Group> {
        let (by_hand, rest): (Vec<_>, Vec<_>) =
            (0..records.len()).partition(|&it| !records[it].course.group.is_empty());
        let mut others = match self {
            Self::Element => by_element(records, &rest),
            Self::Nearness => by_nearness(records, &rest),
            Self::Storey => by_label(&rest, |place| match records[place].storey.as_str() {
                "" => "No storey".into(),
                name => name.into(),
            }),
            Self::Classes => by_label(&rest, |place| {
                let mut classes = records[place].elements.each_ref().map(|it| it.class.trim_start_matches("Ifc"));
                classes.sort_unstable();
                classes.join(" × ")
            }),
            Self::Nothing => {
                rest.iter().map(|&place| (format!("Clash {}", records[place].number), vec![place])).collect()
            }
        };
        if self == Self::Storey {
            others.sort_by(|(_, a), (_, b)| records[a[0]].point.z.total_cmp(&records[b[0]].point.z));
        } else {
            others.sort_by_key(|(_, members)| members[0]);
        }
        let mut groups = Vec::new();
        for (named, is_by_hand) in [(by_label(&by_hand, |it| records[it].course.group.clone()), true), (others, false)]
        {
            for (label, members) in named {
                groups.push(Group { label, is_by_hand, id: records[members[0]].number, members });
            }
        }
        groups
    }
}

fn by_label(places: &[usize], label_of: impl Fn(usize) -> String) -> Named {
    let (mut groups, mut known) = (Named::new(), FxHashMap::default());
    for &place in places {
        let group = *known.entry(label_of(place)).or_insert_with_key(|label| {
            groups.push((label.clone(), Vec::new()));
            groups.len() - 1
        });
        groups[group].1.push(place);
    }
    groups
}

/// The element with the most clashes takes them all, then the one with the most of those that are left, and so on.
/// So a duct through thirty studs is one group, and no stud has one.
fn by_element(records: &[Shared<Record>], places: &[usize]) -> Named {
    let (mut elements, mut known) = (Vec::<(&str, Vec<usize>)>::new(), FxHashMap::default());
    for &place in places {
        for party in &records[place].elements {
            let element = *known.entry((&party.model, &party.id)).or_insert_with(|| {
                elements.push((&party.name, Vec::new()));
                elements.len() - 1
            });
            if elements[element].1.last() != Some(&place) {
                elements[element].1.push(place);
            }
        }
    }
    let mut queue: BinaryHeap<_> = elements.iter().enumerate().map(|(it, (_, own))| (own.len(), Reverse(it))).collect();
    let (mut groups, mut is_taken) = (Named::new(), vec![false; records.len()]);
    while let Some((count, Reverse(element))) = queue.pop() {
        let (name, own) = &mut elements[element];
        own.retain(|&place| !is_taken[place]);
        if own.len() == count {
            for &place in own.iter() {
                is_taken[place] = true;
            }
            groups.push(((*name).to_owned(), std::mem::take(own)));
        } else if !own.is_empty() {
            queue.push((own.len(), Reverse(element)));
        }
    }
    groups
}

/// A clash joins the first group whose first clash is near, so that a row of clashes does not chain a whole floor together.
fn by_nearness(records: &[Shared<Record>], places: &[usize]) -> Named {
    let mut groups = Named::new();
    let mut by_cell: FxHashMap<I64Vec3, Vec<usize>> = FxHashMap::default();
    for &place in places {
        let record = &records[place];
        let cell = (record.point / NEAR).floor().as_i64vec3();
        let around = (0..27).map(|it| cell.saturating_add(I64Vec3::new(it % 3, it / 3 % 3, it / 9) - 1));
        let is_near = |&group: &usize| records[groups[group].1[0]].point.distance(record.point) <= NEAR;
        match around.filter_map(|cell| by_cell.get(&cell)).flatten().copied().filter(is_near).min() {
            Some(group) => groups[group].1.push(place),
            None => {
                by_cell.entry(cell).or_default().push(groups.len());
                let landmark = if record.grid.is_empty() { &record.elements[0].name } else { &record.grid };
                let label = format!("Near {landmark}, {}", record.storey);
                groups.push((label.trim_end_matches(", ").into(), vec![place]));
            }
        }
    }
    groups
}

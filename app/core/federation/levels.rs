//! The floors of the building as a whole. Each trade's model has storeys of its own, under names of its own.

use wythe_ifc::{Class, NodeId};

use super::{Element, ElementSet, Federation, Member};
use crate::core::tolerance::{SAME_LEVEL, SAME_STOREY};

/// The storeys of all models that are at one height.
#[derive(Clone)]
pub(crate) struct Level {
    pub name: String,
    pub floor: f64,
    /// The one that gives the level its name and its height.
    pub storey: Element,
    pub storeys: ElementSet,
}

impl Federation {
    /// The lowest first. Two storeys of one model are one level only if they are at the very same height.
    pub(crate) fn levels(&self) -> Vec<Level> {
        let mut groups: Vec<Vec<(Element, f64)>> = Vec::new();
        for (storey, floor) in self.storeys() {
            let fits = |&(other, its_floor): &(Element, f64)| {
                (floor - its_floor).abs() < if other.model == storey.model { SAME_STOREY } else { SAME_LEVEL }
            };
            match groups.last_mut() {
                Some(group) if group.iter().all(fits) => group.push((storey, floor)),
                _ => groups.push(vec![(storey, floor)]),
            }
        }
        groups.iter().map(|group| self.level(group)).collect()
    }

    /// It takes the name that most of them have. Between equals, a model of several storeys knows the building best.
    fn level(&self, group: &[(Element, f64)]) -> Level {
        let names: Vec<_> = group.iter().map(|&(storey, _)| self.title(storey)).collect();
        let merit = |&index: &usize| {
            let is_named = self.entity(group[index].0).and_then(|it| it.name()).is_some_and(|it| !is_stand_in(&it));
            let votes = names.iter().filter(|name| **name == names[index]).count();
            let storeys_in_model = self.member(group[index].0.model).map(|member| member.storeys.len());
            (is_named, (votes, storeys_in_model), std::cmp::Reverse(group[index].0))
        };
        let best = (0..group.len()).max_by_key(merit).unwrap_or(0);
        let (storey, floor) = group[best];
        Level { name: names[best].clone(), floor, storey, storeys: group.iter().map(|&(storey, _)| storey).collect() }
    }

    pub(crate) fn level_of_storey(&self, storey: Element) -> Option<Level> {
        self.levels().into_iter().find(|level| level.storeys.has(storey))
    }

    /// For each level, its rooms and its elements that are part of no other.
    pub(crate) fn contents_of(&self, levels: &[Level]) -> Vec<ElementSet> {
        let mut contents = vec![Vec::new(); levels.len()];
        for member in &self.members {
            for node in member.model.tree().nodes() {
                let entity = member.model.node(node);
                let is_content = (entity.is_physical() && member.whole(node).is_none()) || entity.is_a(Class::IfcSpace);
                if is_content && let Some(level) = level_of(member, node, levels) {
                    contents[level].push(member.element(node));
                }
            }
        }
        contents.into_iter().map(ElementSet::from_iter).collect()
    }
}

/// A fabricator's model puts a whole building in one storey, or in none. Its elements go by where they start.
pub(crate) fn level_of(member: &Member, node: NodeId, levels: &[Level]) -> Option<usize> {
    let tree = member.model.tree();
    let mut upward = std::iter::once(node).chain(tree.ancestors(node));
    let stated = upward.find(|&above| member.model.node(above).is_a(Class::IfcBuildingStorey));
    let stated = stated.and_then(|storey| levels.iter().position(|level| level.storeys.has(member.element(storey))));
    if member.storeys.len() > 1 || stated.is_some_and(|_| levels.len() == 1) {
        return stated;
    }
    let bottom = tree.subtree(node).map(|part| member.bounds_of(part).min.z).fold(f64::INFINITY, f64::min);
    if !bottom.is_finite() || levels.is_empty() {
        return stated;
    }
    // A floor slab lies just under its level.
    Some(levels.iter().rposition(|level| level.floor <= bottom + SAME_LEVEL).unwrap_or(0))
}

/// What exporters call a storey that nobody named.
fn is_stand_in(name: &str) -> bool {
    ["", "undefined", "unnamed", "unknown", "default", "none"].contains(&name.trim().to_lowercase().as_str())
}

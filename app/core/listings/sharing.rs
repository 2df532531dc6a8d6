//! The elements that have the same value as one that the user points at.

use rayon::prelude::*;
use wythe_ifc::query::Key;
use wythe_ifc::{Entity, UnitSystem};

use crate::core::federation::{Element, ElementSet, Federation};

/// One value of one element.
#[derive(Clone)]
pub struct Example {
    pub element: Element,
    pub key: Key,
    /// As the user saw it, in these units. It tells which is meant where there are several.
    pub shown: String,
    pub units: UnitSystem,
}

impl Example {
    /// Values are compared in metric units, since one model may be in millimetres and the next in feet.
    pub fn sharers(&self, federation: &Federation) -> ElementSet {
        let Some(entity) = federation.entity(self.element) else { return ElementSet::default() };
        let mut meant = self.key.values(entity);
        if meant.iter().any(|value| value.format(self.units) == self.shown) {
            meant.retain(|value| value.format(self.units) == self.shown);
        }
        let wanted: Vec<_> = meant.iter().map(|value| value.format(UnitSystem::Metric)).collect();
        let shares = |other: Entity| {
            let own: Vec<_> = self.key.values(other).iter().map(|value| value.format(UnitSystem::Metric)).collect();
            !wanted.is_empty() && wanted.iter().all(|value| own.contains(value))
        };
        let mut found = Vec::new();
        for member in federation.members() {
            self.key.prepare(&member.model);
            let nodes = Vec::from_iter(member.model.tree().nodes()).into_par_iter();
            found.par_extend(nodes.filter(|&node| shares(member.model.node(node))).map(|node| member.element(node)));
        }
        found.into_iter().collect()
    }
}

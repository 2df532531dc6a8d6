//! From any record to the elements that use it.

use rustc_hash::FxHashSet;
use wythe_ifc::{Attr, Class, Entity, Model, NodeId};

use crate::graph::Graph;
use crate::population::entity_at;

/// The references of the model that was validated. It must be asked about no other.
pub struct Users(pub(crate) Graph);

impl Users {
    /// The elements that records are, or that they belong to, in the order of the tree.
    ///
    /// It climbs from each record to those that refer to it, until it meets an element. A relationship is crossed only
    /// from its relating side, as from a material to what is made of it, and a style is taken to its item. One with
    /// nothing on its related side, as a space boundary may be, leads to its relating side.
    pub fn of(&self, model: &Model, ids: impl IntoIterator<Item = u64>) -> Vec<NodeId> {
        let mut pending: Vec<Entity> = ids.into_iter().filter_map(|id| model.entity(id)).collect();
        let (mut seen, mut nodes) = (FxHashSet::default(), Vec::new());
        while let Some(entity) = pending.pop() {
            let record = entity.index() as u32;
            if !seen.insert(record) {
                continue;
            }
            if let Some(node) = entity.node() {
                nodes.push(node);
            } else if entity.is_a(Class::IfcRelationship) {
                let side = |side| self.0.forward.of(record).filter(move |link| is_side(entity, link.place, side));
                let ends = if side("Related").next().is_some() { side("Related") } else { side("Relating") };
                pending.extend(ends.map(|link| entity_at(model, link.record)));
            } else {
                pending.extend(entity.get(Attr::Item).entity());
                for link in self.0.backward.of(record) {
                    let user = entity_at(model, link.record);
                    if !user.is_a(Class::IfcRelationship) || !is_side(user, link.place, "Related") {
                        pending.push(user);
                    }
                }
            }
        }
        nodes.sort_unstable();
        nodes
    }
}

fn is_side(relationship: Entity, place: u8, side: &str) -> bool {
    let attributes = relationship.model().schema().attributes(relationship.class());
    attributes.get(usize::from(place)).is_some_and(|attribute| attribute.name.name().starts_with(side))
}

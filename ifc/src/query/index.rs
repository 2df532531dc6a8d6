//! Which nodes have which properties. Gathering it reads every property once, so a lone query does without; once the
//! search box has gathered it for its suggestions, queries read only the properties that they name.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wythe_step::Record;

use super::Expression;
use super::key::{Key, KeyKind, data_of};
use crate::{Class, Datum, Entity, Model, NodeId, Property};

/// By the names of a set and a property: each node that has it, and the record that holds its value.
pub(crate) type PropertyIndex = FxHashMap<(String, String), Vec<(NodeId, Record)>>;

impl Model {
    pub(super) fn property_index(&self) -> &PropertyIndex {
        // Built outside the lock, as the inverses are.
        self.properties.get().unwrap_or_else(|| {
            let index = gather(self);
            self.properties.get_or_init(|| index)
        })
    }
}

fn gather(model: &Model) -> PropertyIndex {
    model.prepare_data();
    let nodes = (0..model.tree().len() as u32).into_par_iter().map(NodeId);
    let parts = nodes.fold(FxHashMap::<_, Vec<_>>::default, |mut part, node| {
        for set in model.node(node).property_sets() {
            for property in set.properties {
                part.entry((set.name.clone(), property.name)).or_default().push((node, property.entity.record));
            }
        }
        part
    });
    let mut index = PropertyIndex::default();
    for ((set, name), nodes) in parts.collect::<Vec<_>>().into_iter().flatten() {
        index.entry((set.into(), name.into())).or_default().extend(nodes);
    }
    index
}

impl Expression {
    /// The same test, with each question about a property answered from the index where there is one.
    pub(super) fn resolved(&self, model: &Model) -> Self {
        let each = |terms: &[Self]| terms.iter().map(|term| term.resolved(model)).collect();
        match self {
            Self::All(terms) => Self::All(each(terms)),
            Self::Any(terms) => Self::Any(each(terms)),
            Self::Not(term) => Self::Not(Box::new(term.resolved(model))),
            Self::Has(key) | Self::Compare(key, ..) => {
                self.answers(key, model).map_or_else(|| self.clone(), Self::Answered)
            }
            _ => self.clone(),
        }
    }

    fn answers(&self, key: &Key, model: &Model) -> Option<Vec<bool>> {
        let (set, name, attribute) = match &key.kind {
            KeyKind::Property(set, name) => (Some(set), name, None),
            KeyKind::Named(attribute, name) => (None, name, *attribute),
            KeyKind::Facet(_) => return None,
        };
        let is_named = |names: &(String, String)| name.equals(&names.1) && set.is_none_or(|set| set.equals(&names.0));
        let holders =
            model.properties.get()?.par_iter().filter(|(names, _)| is_named(names)).flat_map(|(_, holders)| holders);
        let has_attribute =
            |node| attribute.is_some_and(|it| model.schema().position(model.node(node).class(), it).is_some());
        let accepts = |datum: &Datum| match self {
            Self::Compare(_, operator, operand) => !datum.is_empty() && operand.holds(*operator, datum),
            _ => !datum.is_empty(),
        };
        let passing = holders.filter(|&&(node, record)| {
            let holder = Entity { model, record };
            // A predefined set keeps its values in attributes, so there is no record to go straight to.
            let is_direct = !has_attribute(node) && !holder.is_a(Class::IfcPropertySetDefinition);
            if is_direct { data_of(Property::read(holder)).iter().any(accepts) } else { self.holds(model.node(node)) }
        });
        let nodes = (0..model.tree().len() as u32).into_par_iter().map(NodeId);
        let mut answers: Vec<bool> = nodes.map(|node| has_attribute(node) && self.holds(model.node(node))).collect();
        passing.collect::<Vec<_>>().into_iter().for_each(|(node, _)| answers[node.index()] = true);
        Some(answers)
    }
}

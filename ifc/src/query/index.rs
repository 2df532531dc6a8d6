//! Which nodes have which properties. Gathering it reads every property once, so a lone query does without; once the
//! search box has gathered it for its suggestions, queries read only the properties that they name.

use std::borrow::Cow;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wythe_step::Record;

use super::Expression;
use super::key::{Key, KeyKind, data_of};
use crate::{Class, Datum, Entity, Model, NodeId, Property, PropertySet, PropertyValue};

type Holders<Name> = FxHashMap<(Name, Name), Vec<(NodeId, Record)>>;

#[derive(Default)]
pub(crate) struct PropertyIndex {
    /// By the names of a set and a property: each node that has it, and the record that holds its value. The members of
    /// complex properties have their names here, and no nodes.
    pub(super) holders: Holders<String>,
    /// The nodes that have a complex property. They are asked one by one.
    with_members: Vec<NodeId>,
}

impl Model {
    pub(super) fn property_index(&self) -> &PropertyIndex {
        if let Some(index) = self.properties.get() {
            return index;
        }
        // Built outside the lock, as the inverses are.
        let index = gather(self);
        self.properties.get_or_init(|| index)
    }
}

/// What one thread has gathered.
#[derive(Default)]
struct Part<'m> {
    holders: Holders<Cow<'m, str>>,
    with_members: Vec<NodeId>,
}

impl<'m> Part<'m> {
    fn with(mut self, node: NodeId, sets: Vec<PropertySet<'m>>) -> Self {
        for set in sets {
            let mut members = Vec::new();
            for property in set.properties {
                self.holders.entry((set.name.clone(), property.name)).or_default().push((node, property.entity.record));
                if let PropertyValue::Complex(own) = property.value {
                    members.extend(own);
                }
            }
            if !members.is_empty() && self.with_members.last() != Some(&node) {
                self.with_members.push(node);
            }
            while let Some(member) = members.pop() {
                self.holders.entry((set.name.clone(), member.name)).or_default();
                if let PropertyValue::Complex(own) = member.value {
                    members.extend(own);
                }
            }
        }
        self
    }
}

fn gather(model: &Model) -> PropertyIndex {
    let _span = tracing::debug_span!("property_index").entered();
    model.prepare_data();
    let nodes = (0..model.tree().len() as u32).into_par_iter().map(NodeId);
    let parts: Vec<_> =
        nodes.fold(Part::default, |part, node| part.with(node, model.node(node).property_sets())).collect();
    let mut index = PropertyIndex::default();
    for part in parts {
        index.with_members.extend(part.with_members);
        for ((set, name), nodes) in part.holders {
            index.holders.entry((set.into(), name.into())).or_default().extend(nodes);
        }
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
        let (set, name) = match &key.kind {
            KeyKind::Property(set, name) => (Some(set), name),
            KeyKind::Named(_, name) => (None, name),
            KeyKind::Facet(_) | KeyKind::Related { .. } => return None,
        };
        let attribute = if let KeyKind::Named(attribute, _) = key.kind { attribute } else { None };
        let index = model.properties.get()?;
        let is_named = |names: &(String, String)| name.equals(&names.1) && set.is_none_or(|set| set.equals(&names.0));
        if model.joined_columns().iter().any(is_named) {
            return None;
        }
        let holders = index.holders.par_iter().filter(|(names, _)| is_named(names)).flat_map(|(_, holders)| holders);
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
        let nested = index.with_members.par_iter().copied().filter(|&node| self.holds(model.node(node)));
        for node in passing.map(|&(node, _)| node).chain(nested).collect::<Vec<_>>() {
            answers[node.index()] = true;
        }
        Some(answers)
    }
}

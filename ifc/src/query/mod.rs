//! The one query language of the search box and the command line; `docs/command-line.md` describes it.

mod compare;
mod groups;
mod index;
mod key;
mod parse;
mod pattern;
mod share;
mod suggest;

use std::ops::Range;
use std::str::FromStr;

use compare::{Operand, Operator};
pub(crate) use groups::elevation;
pub use groups::{Group, group_by, natural_order};
pub(crate) use index::PropertyIndex;
pub use key::Key;
use pattern::Pattern;
use rayon::prelude::*;
pub use suggest::{Suggestion, Vocabulary, values_in_use};

use crate::{Attr, Class, Entity, Model, NodeId};

#[derive(Clone, Debug)]
pub struct Query(Expression);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct QueryError {
    /// The bytes of the query that are at fault. Empty at its end, where something is missing.
    pub span: Range<usize>,
    pub message: String,
}

impl QueryError {
    /// The message, then the query with a mark under the fault.
    pub fn pointing_at(&self, query: &str) -> String {
        let width = |range: Range<usize>| query.get(range).map_or(0, |text| text.chars().count());
        let (indent, marks) = (" ".repeat(width(0..self.span.start)), "^".repeat(width(self.span.clone()).max(1)));
        format!("{self}\n  {query}\n  {indent}{marks}")
    }
}

#[derive(Clone, Debug)]
enum Expression {
    Any(Vec<Self>),
    All(Vec<Self>),
    Not(Box<Self>),
    Class(Class),
    Id(u64),
    GlobalId(String),
    Text(Pattern),
    Has(Key),
    Compare(Key, Operator, Operand),
    /// For each node of one model.
    Answered(Vec<bool>),
}

impl Query {
    pub fn parse(text: &str) -> Result<Self, QueryError> {
        parse::query(text).map(Self)
    }

    /// The matching nodes, in order, found on all cores.
    pub fn find(&self, model: &Model) -> Vec<NodeId> {
        self.0.prepare(model);
        let nodes = (0..model.tree().len() as u32).into_par_iter().map(NodeId);
        let expression = self.0.resolved(model);
        nodes.filter(|&node| expression.holds(model.node(node))).collect()
    }
}

impl Key {
    pub fn parse(text: &str) -> Result<Self, QueryError> {
        parse::key(text)
    }
}

impl FromStr for Query {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::parse(text).map_err(|error| error.pointing_at(text))
    }
}

impl FromStr for Key {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::parse(text).map_err(|error| error.pointing_at(text))
    }
}

impl Expression {
    fn prepare(&self, model: &Model) {
        match self {
            Self::Any(terms) | Self::All(terms) => {
                for term in terms {
                    term.prepare(model);
                }
            }
            Self::Not(term) => term.prepare(model),
            Self::Has(key) | Self::Compare(key, ..) => key.prepare(model),
            Self::Text(_) => model.prepare_referrers(Class::IfcRelDefinesByType, Attr::RelatedObjects),
            Self::Class(_) | Self::Id(_) | Self::GlobalId(_) | Self::Answered(_) => {}
        }
    }

    fn holds(&self, entity: Entity) -> bool {
        match self {
            Self::Any(terms) => terms.iter().any(|term| term.holds(entity)),
            Self::All(terms) => terms.iter().all(|term| term.holds(entity)),
            Self::Not(term) => !term.holds(entity),
            // IFC4X3 renamed the class, and one query may run on models of both kinds.
            Self::Class(Class::IfcBuildingElement | Class::IfcBuiltElement) => {
                entity.is_a(Class::IfcBuildingElement) || entity.is_a(Class::IfcBuiltElement)
            }
            Self::Class(class) => entity.is_a(*class),
            Self::Id(id) => entity.id() == *id,
            Self::GlobalId(id) => entity.global_id().is_some_and(|own| own == *id),
            Self::Text(pattern) => {
                let attributes = [Attr::Name, Attr::LongName, Attr::Description, Attr::ObjectType, Attr::Tag];
                attributes
                    .into_iter()
                    .filter_map(|attribute| entity.get(attribute).text())
                    .any(|text| pattern.occurs_in(&text))
                    || pattern.occurs_in(entity.class_name())
                    || entity.global_id().is_some_and(|id| pattern.equals(&id))
                    || entity.type_object().and_then(Entity::name).is_some_and(|name| pattern.occurs_in(&name))
            }
            Self::Answered(answers) => entity.node().is_some_and(|node| answers[node.index()]),
            Self::Has(key) => !key.values(entity).is_empty(),
            Self::Compare(key, operator, operand) => {
                key.candidates(entity).iter().any(|datum| operand.holds(*operator, datum))
            }
        }
    }
}

/// The text as a query must write it.
pub fn quoted(text: &str) -> String {
    let is_plain = !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "_-:".contains(c));
    if is_plain { text.to_owned() } else { format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")) }
}

//! Completions for a half-written query, from the names in the models.

use std::collections::BTreeSet;
use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::key::FACETS;
use super::{Key, natural_order, quoted};
use crate::properties::Datum;
use crate::{Class, Model, NodeId, UnitSystem};

const MOST_SUGGESTIONS: usize = 12;
/// Values are looked up on each keystroke, so in a huge model they come from an even sample.
const MOST_SAMPLED: usize = 20_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Suggestion {
    /// The bytes of the query that `text` replaces.
    pub span: Range<usize>,
    pub text: String,
    /// "class", "key", "property" or "value".
    pub kind: &'static str,
}

/// The classes and properties in use. Gathering them reads every property set, so keep the result.
#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    classes: BTreeSet<&'static str>,
    properties: BTreeSet<(String, String)>,
}

impl Vocabulary {
    pub fn of(models: &[&Model]) -> Self {
        let mut all = Self::default();
        for model in models {
            let classes: FxHashSet<Class> = model.tree().nodes().map(|node| model.node(node).class()).collect();
            all.classes
                .extend(classes.into_iter().flat_map(|class| model.schema().ancestry(class)).map(|class| class.name()));
            all.properties.extend(model.property_index().holders.keys().cloned());
            all.properties.extend(model.joined_columns());
        }
        all
    }

    /// Each set's name with each of its properties', sorted. See [`Key::property`].
    pub fn properties(&self) -> impl Iterator<Item = (&str, &str)> {
        self.properties.iter().map(|(set, name)| (set.as_str(), name.as_str()))
    }

    /// Ways to finish what stands before the byte `cursor`: the best first.
    pub fn suggest(&self, models: &[&Model], query: &str, cursor: usize) -> Vec<Suggestion> {
        let Some(before) = query.get(..cursor) else { return Vec::new() };
        let start = word_start(before);
        let typed = before[start..].replace('"', "").to_lowercase();
        let lead = before[..start].trim_end();
        let candidates: Vec<(String, &str)> = if lead.ends_with(['=', '<', '>']) {
            let lead = lead.trim_end_matches(['=', '<', '>', '!', '*', ' ']);
            let Ok(key) = Key::parse(&lead[word_start(lead)..]) else { return Vec::new() };
            values_in_use(models, &key).into_iter().map(|value| (value, "value")).collect()
        } else if typed.is_empty() {
            return Vec::new();
        } else {
            let classes = self.classes.iter().map(|&class| (class.to_owned(), "class"));
            let keys = FACETS
                .iter()
                .map(|facet| facet.0)
                .chain(["Name", "Tag", "Description"])
                .map(|key| (format!("{key}="), "key"));
            let properties =
                self.properties().map(|(set, name)| (format!("{}=", Key::property(set, name)), "property"));
            let names: BTreeSet<_> = self.properties().map(|(_, name)| name).collect();
            let in_any_set = names.into_iter().map(|name| (format!("{}=", quoted(name)), "property"));
            keys.chain(classes).chain(in_any_set).chain(properties).collect()
        };
        // What starts a name comes before what lies inside one.
        let (mut starting, mut inside) = (Vec::new(), Vec::new());
        for (text, kind) in candidates {
            let plain = text.replace('"', "").to_lowercase();
            let Some(at) = plain.find(&typed).filter(|_| plain != typed) else { continue };
            let suggestion = Suggestion { span: start..cursor, text, kind };
            if at == 0 || plain[..at].ends_with('.') || &plain[..at] == "ifc" {
                starting.push(suggestion);
            } else {
                inside.push(suggestion);
            }
        }
        starting.into_iter().chain(inside).take(MOST_SUGGESTIONS).collect()
    }
}

/// Where the last word starts. Quotes hold a word together.
fn word_start(text: &str) -> usize {
    let (mut start, mut is_quoted) = (0, false);
    for (at, c) in text.char_indices() {
        is_quoted ^= c == '"';
        if !is_quoted && (c.is_whitespace() || "(),=<>!".contains(c)) {
            start = at + c.len_utf8();
        }
    }
    start
}

/// A key's values in these models, sorted, each as a query must write it.
pub fn values_in_use(models: &[&Model], key: &Key) -> Vec<String> {
    let mut all = FxHashSet::default();
    for model in models {
        key.prepare(model);
        let nodes: Vec<NodeId> = model.tree().nodes().step_by(model.tree().len() / MOST_SAMPLED + 1).collect();
        let data = nodes.into_par_iter().flat_map_iter(|node| key.values(model.node(node)));
        let texts = data.map(|datum| match datum {
            Datum::Number(number) => number.value.to_string(),
            Datum::Flag(flag) => flag.to_string(),
            other => quoted(&other.format(UnitSystem::File)),
        });
        all.extend(texts.collect::<FxHashSet<_>>());
    }
    let mut all: Vec<_> = all.into_iter().collect();
    all.sort_by(|a, b| natural_order(a.trim_matches('"'), b.trim_matches('"')));
    all
}

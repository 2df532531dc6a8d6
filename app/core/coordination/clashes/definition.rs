//! What a saved clash test looks for. Lengths are in metres.

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use wythe_ifc::query::Query;

use super::Discipline;
use crate::core::jobs::clash::Request;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Definition {
    pub name: String,
    pub sides: [Scope; 2],
    pub kind: TestKind,
    pub tolerance: f64,
    /// For a test of that kind: the gap that must be kept.
    pub clearance: f64,
    pub ignored: Ignored,
}

/// The elements that meet all that it names.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Scope {
    pub model: Option<String>,
    pub discipline: Option<Discipline>,
    pub query: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TestKind {
    /// Duplicates too.
    Overlaps,
    Duplicates,
    /// Overlaps and duplicates too.
    Clearance,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Ignored {
    /// Elements that clash with nothing.
    pub query: String,
    /// Unless the user has said, such pairs are skipped where whole models are tested against each other.
    pub same_model: Option<bool>,
    pub same_system: bool,
    /// Two parts of one element or assembly.
    pub same_whole: bool,
}

impl Default for Definition {
    /// The test that needs no setting up.
    fn default() -> Self {
        const USUAL_CLEARANCE: f64 = 0.05;
        Self {
            name: "Everything".into(),
            sides: Default::default(),
            kind: TestKind::Overlaps,
            tolerance: Request::default().tolerance,
            clearance: USUAL_CLEARANCE,
            ignored: Ignored::default(),
        }
    }
}

impl TestKind {
    pub const ALL: [Self; 3] = [Self::Overlaps, Self::Duplicates, Self::Clearance];

    pub fn name(self) -> &'static str {
        ["Overlaps", "Duplicates", "Clearance"][self as usize]
    }
}

impl Definition {
    pub fn skips_own_model(&self, model_count: usize) -> bool {
        let [a, b] = &self.sides;
        let has_choice = model_count > 1 && (a.model.is_none() || b.model.is_none());
        let is_of_whole_models = self.sides.iter().all(|it| it.query.trim().is_empty() && it.discipline.is_none());
        has_choice && self.ignored.same_model.unwrap_or(is_of_whole_models)
    }

    /// Of the first side, the second, and what is ignored.
    pub(super) fn queries(&self) -> Result<[Option<Query>; 3]> {
        let parse = |text: &str| match text.trim() {
            "" => Ok(None),
            _ => Query::parse(text).map(Some).with_context(|| format!("the query “{text}” has a mistake")),
        };
        Ok([parse(&self.sides[0].query)?, parse(&self.sides[1].query)?, parse(&self.ignored.query)?])
    }

    /// Finds the mistakes that show without a model.
    pub fn check(&self) -> Result<()> {
        ensure!(!self.name.trim().is_empty(), "a test needs a name");
        ensure!(self.tolerance >= 0.0 && self.clearance >= 0.0, "a tolerance or clearance cannot be below zero");
        self.queries().map(|_| ())
    }
}

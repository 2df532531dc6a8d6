//! Holds an IFC file to ISO 10303-21, to its EXPRESS schema with all its rules, and to buildingSMART's agreements.
//!
//! The schemas come compiled from the xtask, and one small machine runs them, so only `agreements/` knows any class by
//! name. This crate must not know the GPU or the user interface, and it reads and writes no file.

mod agreements;
mod dictionary;
mod graph;
mod header;
mod machine;
mod population;
mod rules;
mod structure;
mod syntax;
mod tolerance;
mod users;

use serde::Serialize;
use wythe_ifc::forms::Form;
use wythe_ifc::shapes::Progress;
use wythe_ifc::{Model, Severity};
use wythe_review::{Check, Finding, Report};

use crate::population::Population;
pub use crate::users::Users;

/// The names in `FILE_SCHEMA` of the three schemas that are compiled in.
const OFFICIAL_SCHEMAS: [&str; 3] = ["IFC2X3", "IFC4", "IFC4X3_ADD2"];

/// Where a rule comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    Syntax,
    Header,
    /// Types, counts, inverses and abstract classes.
    Schema,
    /// WHERE, UNIQUE and global rules.
    Where,
    Agreement,
}

#[non_exhaustive]
pub struct Validation {
    /// A check for each rule that had something to judge: errors, then warnings, then those that passed.
    pub report: Report,
    /// One for each of the report's checks.
    pub kinds: Vec<Kind>,
    /// Whether the file names a schema that is only near the one that it was held to.
    pub is_approximate: bool,
    /// Sentences on what limits this result.
    pub caveats: Vec<String>,
    pub users: Users,
}

/// A cancelled run gives nothing.
pub fn validate(model: &Model, progress: &Progress) -> Option<Validation> {
    let _span = tracing::info_span!("validation").entered();
    // Three passes over the records, and the agreements, which take about as long as one.
    let blocks = population::block_count(model);
    progress.start(4 * blocks);

    let mut outcomes = Outcomes::default();
    if model.form() != Form::Xml {
        syntax::check(model, progress, &mut outcomes)?;
        header::check(model, &mut outcomes);
    }
    let population = Population::of(model, progress)?;
    rules::check(&population, &mut outcomes)?;
    agreements::check(&population, blocks, &mut outcomes)?;

    let Outcomes { mut checks, undecided } = outcomes;
    let mut caveats = Vec::new();
    let schema = model.step_file().schema_name().unwrap_or_default();
    let held_to = OFFICIAL_SCHEMAS[model.schema().version() as usize];
    let is_approximate = !schema.eq_ignore_ascii_case(held_to);
    if is_approximate {
        let named = if schema.is_empty() { "no schema".into() } else { format!("the schema {}", quoted(&schema)) };
        caveats.push(format!("The findings are approximate: the file names {named}, and was held to {held_to}."));
    }
    if model.form() == Form::Xml {
        caveats.push("This is ifcXML, so its syntax and its header were not checked.".into());
    }
    for (kind, findings) in [Kind::Where, Kind::Agreement].into_iter().zip(undecided) {
        if !findings.is_empty() {
            let check = check("Undecided", "Every rule can be decided", findings);
            checks.push((kind, Check { severity: Severity::Warning, ..check }));
        }
    }
    checks.sort_by_key(|(kind, check)| match check.findings.is_empty() {
        true => (Severity::Info, *kind),
        false => (check.severity, *kind),
    });
    let (kinds, checks) = checks.into_iter().unzip();
    let report = Report { title: "Validation".into(), checks };
    Some(Validation { report, kinds, is_approximate, caveats, users: Users(population.graph) })
}

#[derive(Default)]
struct Outcomes {
    checks: Vec<(Kind, Check)>,
    /// Where a rule could be neither proved nor refuted: for EXPRESS, and for the agreements.
    undecided: [Vec<Finding>; 2],
}

impl Outcomes {
    fn add(&mut self, kind: Kind, name: &str, description: &str, findings: Vec<Finding>) {
        self.checks.push((kind, check(name, description, findings)));
    }

    fn add_undecided(&mut self, kind: Kind, finding: Finding) {
        self.undecided[usize::from(kind == Kind::Agreement)].push(finding);
    }
}

fn check(name: &str, description: &str, findings: Vec<Finding>) -> Check {
    let (name, description) = (name.into(), description.into());
    Check { name, description, severity: Severity::Error, passed: Vec::new(), findings }
}

/// A file's text as a message shows it.
fn quoted(text: &str) -> String {
    format!("'{}'", shortened(text))
}

fn shortened(text: &str) -> String {
    const MOST_CHARACTERS: usize = 60;
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}

/// `a, b or c`.
fn alternatives(names: impl IntoIterator<Item = impl ToString>) -> String {
    let mut names: Vec<String> = names.into_iter().map(|name| name.to_string()).collect();
    let last = names.pop().unwrap_or_default();
    if names.is_empty() { last } else { format!("{} or {last}", names.join(", ")) }
}

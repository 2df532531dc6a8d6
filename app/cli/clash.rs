//! `wythe clash`

use std::path::PathBuf;

use anyhow::Result;
use serde_json::{Value, json};
use wythe_ifc::Entity;
use wythe_ifc::query::Query;
use wythe_review::clash::{Clash, Side};

use super::Outcome;
use super::bcf::Output;
use super::opening::Joining;
use super::rounds::{self, Outlet};
use super::running::{Loader, report_all, run_job};
use super::terminal::{counted, named, print_json, print_lines, report};
use crate::core::coordination::clashes::report::Format;
use crate::core::coordination::clashes::{Definition, Scope, TestKind};
use crate::core::files::save;
use crate::core::jobs::clash::{self, Found, Request};

const EXAMPLES: &str = "\
With several files and no query, each file is tested against the others. Touching is no clash.
With a project, its saved tests are run, and each clash is new, active, reviewed, approved or resolved.

Examples:
  wythe clash house.ifc house-2.ifc --tolerance 0.01 -o clashes.bcf
  wythe clash house.ifc --a IfcFurniture --b IfcDoor --clearance 0.6
  wythe clash site.wythe --save -o report.html";

/// Find overlaps, duplicates and gaps that are too small
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Models, or a project
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// One side [default: every element]
    #[arg(long, value_name = "QUERY", value_parser = query)]
    a: Option<String>,
    /// The other side [default: every element]
    #[arg(long, value_name = "QUERY", value_parser = query)]
    b: Option<String>,
    /// Ignore overlaps no deeper than this, in metres
    #[arg(long, value_name = "M", default_value_t = Request::default().tolerance, value_parser = metres)]
    tolerance: f64,
    /// Also report pairs nearer than this, in metres
    #[arg(long, value_name = "M", default_value_t = Request::default().clearance, value_parser = metres)]
    clearance: f64,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Also write a report: .html, .xlsx or .bcf
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    bcf: Output,
    #[command(flatten)]
    joining: Joining,
    #[command(flatten)]
    rounds: rounds::Options,
}

fn query(text: &str) -> Result<String, <Query as std::str::FromStr>::Err> {
    text.parse::<Query>().map(|_| text.to_owned())
}

pub(super) fn metres(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|length: &f64| length.is_finite() && *length >= 0.)
        .ok_or("expected a length in metres, such as 0.01")
}

pub fn run(arguments: &Arguments, loader: Loader) -> Result<Outcome> {
    let opened = loader.open(&arguments.files, false, &arguments.joining)?;
    report_all(opened.federation);
    let outlet = Outlet { json: arguments.json, report: arguments.output.as_deref(), bcf: &arguments.bcf };
    let (test, is_project) = (arguments.definition(), opened.project_path.is_some());
    if is_project && test == Definition::default() {
        return rounds::run(opened, &arguments.rounds, &outlet);
    }
    let wants_groups = matches!(outlet.report.and_then(Format::of), Some(Format::Html | Format::Xlsx));
    if is_project || wants_groups || arguments.rounds.are_given() {
        return rounds::run_once(opened, test, &arguments.rounds, &outlet);
    }

    let federation = opened.federation;
    let side = |query: &Option<String>| {
        query.as_deref().map(Query::parse).transpose().map(|query| Side { model: None, query })
    };
    let request = Request {
        sides: [side(&arguments.a)?, side(&arguments.b)?],
        tolerance: arguments.tolerance,
        clearance: arguments.clearance,
        ..Request::default()
    };
    let found = run_job("Testing", move |progress| clash::run(federation, &request, progress))?;
    report("wythe", &found.warnings);
    if let Some(path) = &arguments.output {
        let archive = found.topics(&arguments.bcf.authoring());
        save(path, &arguments.bcf.finish(archive, federation)?, &opened.inputs)?;
    }
    if arguments.json {
        print_json(&as_json(&found))?;
    } else {
        print_lines(as_lines(&found))?;
    }
    Ok(Outcome::of(!found.clashes.is_empty()))
}

impl Arguments {
    fn definition(&self) -> Definition {
        let scope = |query: &Option<String>| Scope { query: query.clone().unwrap_or_default(), ..Scope::default() };
        let test =
            Definition { sides: [&self.a, &self.b].map(scope), tolerance: self.tolerance, ..Definition::default() };
        let test = if self.clearance > 0. {
            Definition { kind: TestKind::Clearance, clearance: self.clearance, ..test }
        } else {
            test
        };
        if test == Definition::default() { test } else { Definition { name: "As given".into(), ..test } }
    }
}

fn entities<'f>(found: &'f Found, clash: &Clash) -> [Entity<'f>; 2] {
    clash.members.map(|(model, node)| found.federation.members()[model].model.node(node))
}

fn as_json(found: &Found) -> Value {
    let mut clashes = Vec::new();
    for clash in &found.clashes {
        let [a, b] = entities(found, clash);
        clashes.push(json!({
            "a": a.global_id(), "b": b.global_id(), "kind": clash.kind, "depth": clash.depth, "point": clash.point,
            "a_name": a.name(), "b_name": b.name(), "a_class": a.class_name(), "b_class": b.class_name(),
            "a_file": a.model().path().to_string_lossy(), "b_file": b.model().path().to_string_lossy(),
        }));
    }
    json!({"clashes": clashes, "diagnostics": found.warnings})
}

fn as_lines(found: &Found) -> Vec<String> {
    let mut lines = Vec::new();
    for clash in &found.clashes {
        let [a, b] = entities(found, clash).map(named);
        lines.push(format!("{a} and {b} {}", clash.describe()));
    }
    let count = counted(found.clashes.len(), "clash", "clashes");
    lines.push(if found.warnings.is_empty() {
        count
    } else {
        format!("{count}, but not everything could be tested: see the warnings")
    });
    lines
}

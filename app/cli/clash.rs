//! `wythe clash`

use std::path::PathBuf;

use anyhow::Result;
use serde_json::{Value, json};
use wythe_ifc::Entity;
use wythe_ifc::query::Query;
use wythe_review::clash::{Clash, Side};

use super::Outcome;
use super::bcf::Output;
use super::running::{Loader, run_job};
use super::terminal::{counted, named, print_json, print_lines, report};
use crate::core::files::save;
use crate::core::jobs::clash::{self, Found, Request};

const EXAMPLES: &str = "\
With several files and no query, each file is tested against the others. Touching is no clash.

Examples:
  wythe clash house.ifc house-2.ifc --tolerance 0.01 -o clashes.bcf
  wythe clash house.ifc --a IfcFurniture --b IfcDoor --clearance 0.6";

/// Find overlaps, duplicates and gaps that are too small
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// One side [default: every element]
    #[arg(long, value_name = "QUERY")]
    a: Option<Query>,
    /// The other side [default: every element]
    #[arg(long, value_name = "QUERY")]
    b: Option<Query>,
    /// Ignore overlaps no deeper than this, in metres
    #[arg(long, value_name = "M", default_value_t = Request::default().tolerance, value_parser = metres)]
    tolerance: f64,
    /// Also report pairs nearer than this, in metres
    #[arg(long, value_name = "M", default_value_t = Request::default().clearance, value_parser = metres)]
    clearance: f64,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Also write a topic for each clash
    #[arg(short, long, value_name = "OUT.bcf")]
    output: Option<PathBuf>,
    #[command(flatten)]
    bcf: Output,
}

fn metres(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|length: &f64| length.is_finite() && *length >= 0.)
        .ok_or("expected a length in metres, such as 0.01")
}

pub fn run(arguments: &Arguments, loader: Loader) -> Result<Outcome> {
    let federation = loader.load(&arguments.files)?;
    let request = Request {
        sides: [&arguments.a, &arguments.b].map(|query| Side { model: None, query: query.clone() }),
        tolerance: arguments.tolerance,
        clearance: arguments.clearance,
        ..Request::default()
    };
    let found = run_job("Testing", move |progress| clash::run(federation, &request, progress))?;
    report("wythe", &found.warnings);
    if let Some(path) = &arguments.output {
        let archive = found.topics(0, &arguments.bcf.authoring());
        save(path, &arguments.bcf.finish(archive, federation)?, &arguments.files)?;
    }
    if arguments.json {
        print_json(&as_json(&found))?;
    } else {
        print_lines(as_lines(&found))?;
    }
    Ok(Outcome::of(!found.clashes.is_empty()))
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

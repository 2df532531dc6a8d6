//! `wythe clash`

use std::path::PathBuf;

use anyhow::{Result, ensure};
use serde_json::{Value, json};
use wythe_ifc::query::Query;
use wythe_review::bcf::Archive;
use wythe_review::clash::{Clash, Side, Test};

use super::Outcome;
use super::bcf::Output;
use super::load::{Loader, aligned};
use super::terminal::{counted, named, print_json, print_lines, with_progress};
use crate::files::save;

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
    #[arg(long, value_name = "M", default_value_t = Test::default().tolerance, value_parser = metres)]
    tolerance: f64,
    /// Also report pairs nearer than this, in metres
    #[arg(long, value_name = "M", default_value_t = 0., value_parser = metres)]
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
    let models = aligned(&loader.load_all(&arguments.files)?);
    let test = Test {
        sides: [&arguments.a, &arguments.b].map(|query| Side { model: None, query: query.clone() }),
        only_between_models: models.len() > 1 && arguments.a.is_none() && arguments.b.is_none(),
        tolerance: arguments.tolerance,
        clearance: arguments.clearance,
    };
    for (size, side) in test.side_sizes(&models).into_iter().zip(["a", "b"]) {
        ensure!(size > 0, "side {side} has no element with a shape, so nothing was tested");
    }
    let clashes = with_progress("Testing", |progress| test.run(&models, progress)).unwrap_or_default();
    if let Some(path) = &arguments.output {
        let mut archive = Archive::default();
        for clash in &clashes {
            archive.add_topic(clash.topic(&models, &arguments.bcf.author));
        }
        save(path, &arguments.bcf.bytes(&archive)?, &arguments.files)?;
    }
    let entities = |clash: &Clash| clash.members.map(|(model, node)| models[model].model.node(node));
    if arguments.json {
        let listed = clashes.iter().map(|clash| {
            let [a, b] = entities(clash);
            json!({
                "a": a.global_id(), "b": b.global_id(), "kind": clash.kind, "depth": clash.depth, "point": clash.point,
                "a_name": a.name(), "b_name": b.name(), "a_class": a.class_name(), "b_class": b.class_name(),
                "a_file": a.model().path().to_string_lossy(), "b_file": b.model().path().to_string_lossy(),
            })
        });
        print_json(&json!({"clashes": listed.collect::<Value>()}))?;
    } else {
        let lines =
            clashes.iter().map(|clash| format!("{} {}", entities(clash).map(named).join(" and "), clash.describe()));
        print_lines(lines.chain([counted(clashes.len(), "clash", "clashes")]))?;
    }
    Ok(Outcome::of(!clashes.is_empty()))
}

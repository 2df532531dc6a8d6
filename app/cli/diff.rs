//! `wythe diff`

use std::path::PathBuf;

use anyhow::Result;
use serde_json::{Value, json};
use wythe_ifc::{Entity, Model, NodeId};
use wythe_review::diff::Diff;

use super::Outcome;
use super::running::{Loader, run_job};
use super::terminal::{named, print_json, print_lines, warn};
use crate::core::jobs::diff;

/// Compare two revisions: what was added, removed, moved, reshaped or changed in data
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  wythe diff house.ifc house-2.ifc\n  wythe diff house.ifc house-2.ifc --json")]
pub struct Arguments {
    old: PathBuf,
    new: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments, loader: Loader) -> Result<Outcome> {
    let members = loader.load(&[&arguments.old, &arguments.new])?.members();
    let (old, new) = (&members[0], &members[1]);
    let diff = run_job("Comparing", |progress| diff::run(old, new, progress))?;
    if diff.regenerated {
        warn("note: most GlobalIds were regenerated, so elements are matched by class, place and shape");
    }
    if arguments.json {
        print_json(&as_json(&diff, &old.model, &new.model))?;
    } else {
        print_lines(as_lines(&diff, &old.model, &new.model))?;
    }
    Ok(Outcome::of(diff.added.len() + diff.removed.len() + diff.changed.len() > 0))
}

fn as_json(diff: &Diff, old: &Model, new: &Model) -> Value {
    let identity =
        |it: Entity| json!({"global_id": it.global_id(), "id": it.id(), "class": it.class_name(), "name": it.name()});
    let list =
        |model: &Model, nodes: &[NodeId]| nodes.iter().map(|&node| identity(model.node(node))).collect::<Value>();
    let changed = diff.changed.iter().map(|change| {
        let mut object = identity(new.node(change.new));
        object["old_global_id"] = json!(old.node(change.old).global_id());
        object["changes"] = json!(change.kinds());
        object["differences"] = json!(change.differences);
        object
    });
    json!({
        "added": list(new, &diff.added),
        "removed": list(old, &diff.removed),
        "changed": changed.collect::<Value>(),
        "unchanged": diff.unchanged,
        "regenerated": diff.regenerated,
    })
}

fn as_lines(diff: &Diff, old: &Model, new: &Model) -> Vec<String> {
    let mut lines: Vec<_> = diff.added.iter().map(|&node| format!("+ {}", named(new.node(node)))).collect();
    lines.extend(diff.removed.iter().map(|&node| format!("- {}", named(old.node(node)))));
    for change in &diff.changed {
        lines.push(format!("~ {}: {}", named(new.node(change.new)), change.kinds().join(", ")));
        lines.extend(change.differences.iter().map(|difference| {
            let [old, new] = [&difference.old, &difference.new].map(|value| value.as_deref().unwrap_or("(none)"));
            format!("    {}: {old} -> {new}", difference.name)
        }));
    }
    let [added, removed, changed] = [diff.added.len(), diff.removed.len(), diff.changed.len()];
    lines.push(format!("{added} added, {removed} removed, {changed} changed, {} unchanged", diff.unchanged));
    lines
}

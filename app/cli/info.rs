//! `wythe info`

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Result;
use rayon::prelude::*;
use serde_json::json;
use wythe_ifc::shapes::Role;
use wythe_ifc::{Class, Model, NodeId};

use super::Outcome;
use super::running::{self, Loader};
use super::terminal::{print_json, print_lines};

/// Read and mesh a model with the window's loader, and sum it up
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  wythe info house.ifc\n  wythe info house.ifc --json")]
pub struct Arguments {
    file: PathBuf,
    /// Print one JSON object, with all that was found wrong in reading and meshing
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments, loader: Loader) -> Result<Outcome> {
    let federation = running::load(loader.sources(&[&arguments.file]), true)?;
    let member = &federation.members()[0];
    let model = &*member.model;
    let classes = count_classes(model);
    let products: usize = classes.values().sum();
    let drawn = member.shapes().filter(|shape| !matches!(shape.role, Role::Feature | Role::BodyOfWhole));
    let triangles: usize = drawn.flat_map(|shape| &shape.pieces).map(|piece| piece.mesh.triangles.len()).sum();
    let (schema, project) = (model.schema().version().name(), model.project().map(|project| project.title()));
    if arguments.json {
        let header: BTreeMap<_, _> =
            model.header().into_iter().map(|(label, value)| (label.to_lowercase(), value)).collect();
        print_json(&json!({
            "schema": schema,
            "project": project,
            "header": header,
            "records": model.record_count(),
            "products": products,
            "triangles": triangles,
            "classes": classes,
            "diagnostics": running::diagnostics(member),
        }))?;
        return Ok(Outcome::Done);
    }
    running::report_all(federation);
    let mut facts = vec![("Schema", schema.to_owned())];
    facts.extend(project.map(|project| ("Project", project.into())));
    facts.extend(model.header().into_iter().filter(|fact| matches!(fact.0, "Application" | "Written")));
    facts.extend(
        [("Records", model.record_count()), ("Triangles", triangles), ("Products", products)]
            .map(|(label, count)| (label, count.to_string())),
    );
    let facts = facts.into_iter().map(|(label, value)| format!("{label:<13}{value}"));
    print_lines(facts.chain(classes.iter().map(|(class, count)| format!("{count:>11}  {class}"))))?;
    Ok(Outcome::Done)
}

fn count_classes(model: &Model) -> BTreeMap<&str, usize> {
    let entities = (0..model.tree().len() as u32).into_par_iter().map(|node| model.node(NodeId(node)));
    let names: Vec<_> = entities.filter(|it| it.is_a(Class::IfcProduct)).map(|it| it.class_name()).collect();
    let mut counts = BTreeMap::new();
    // Files list a class at a time, so counting runs saves most of the look-ups.
    for run in names.chunk_by(|a, b| a == b) {
        *counts.entry(run[0]).or_default() += run.len();
    }
    counts
}

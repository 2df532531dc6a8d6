//! `wythe export`

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use wythe_ifc::query::Query;

use super::Outcome;
use super::opening::Joining;
use super::running::{Loader, report_all, run_job};
use super::terminal::{counted, warn};
use crate::core::files::{extension, save};
use crate::core::jobs::export;
use crate::core::view::ViewState;

/// Write the shapes as binary glTF, or a piece of a model as an IFC file of its own
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  wythe export house.ifc -o house.glb\n  wythe export house.ifc --filter 'IfcWall, IfcSlab' -o shell.glb\n  wythe export house.ifc --filter IfcStair -o stair.ifc"
)]
pub struct Arguments {
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[arg(short, long, value_name = "OUT.glb|OUT.ifc")]
    output: PathBuf,
    /// Export only what matches, with its parts [default: all but spaces and openings]
    #[arg(long, value_name = "QUERY")]
    filter: Option<Query>,
    #[command(flatten)]
    joining: Joining,
}

pub fn run(arguments: &Arguments, loader: Loader) -> Result<Outcome> {
    ensure!(extension(&arguments.output) != "gltf", "Wythe writes binary glTF; name the output OUT.glb");
    let opened = loader.open(&arguments.files, false, &arguments.joining)?;
    let federation = opened.federation;
    report_all(federation);
    if extension(&arguments.output) == "ifc" {
        let filter = arguments.filter.as_ref().context("say which piece to hand over, with --filter")?;
        let count = export::hand_over(federation, &federation.find(filter), &arguments.output, &opened.inputs)?;
        warn(&format!("{}: {}", arguments.output.display(), counted(count, "element", "elements")));
        return Ok(Outcome::Done);
    }
    let mut view = ViewState::default();
    if let Some(filter) = &arguments.filter {
        view.isolate(federation, &federation.find(filter));
    }
    let bytes = run_job("Exporting", move |progress| export::gltf(federation, &view, progress))?;
    save(&arguments.output, &bytes, &opened.inputs)?;
    Ok(Outcome::Done)
}

//! `wythe export`

use std::path::PathBuf;

use anyhow::{Result, ensure};
use wythe_ifc::query::Query;

use super::Outcome;
use super::running::{Loader, run_job};
use crate::core::files::{extension, save};
use crate::core::jobs::export;
use crate::core::view::ViewState;

/// Write the shapes as binary glTF, with names, GlobalIds, colours and instancing
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  wythe export house.ifc -o house.glb\n  wythe export house.ifc --filter 'IfcWall, IfcSlab' -o shell.glb"
)]
pub struct Arguments {
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[arg(short, long, value_name = "OUT.glb")]
    output: PathBuf,
    /// Export only what matches, with its parts [default: all but spaces and openings]
    #[arg(long, value_name = "QUERY")]
    filter: Option<Query>,
}

pub fn run(arguments: &Arguments, loader: Loader) -> Result<Outcome> {
    ensure!(extension(&arguments.output) != "gltf", "Wythe writes binary glTF; name the output OUT.glb");
    let federation = loader.load(&arguments.files)?;
    let mut view = ViewState::default();
    if let Some(filter) = &arguments.filter {
        view.isolate(federation, &federation.find(filter));
    }
    let bytes = run_job("Exporting", move |progress| export::gltf(federation, &view, progress))?;
    save(&arguments.output, &bytes, &arguments.files)?;
    Ok(Outcome::Done)
}

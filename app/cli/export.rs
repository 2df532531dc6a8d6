//! `wythe export`

use std::path::PathBuf;

use anyhow::{Result, ensure};
use wythe_ifc::query::Query;

use super::Outcome;
use super::load::{Loader, aligned};
use crate::export::{Solid, glb};
use crate::files::{extension, save};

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
    let (models, filter) = (loader.load_all(&arguments.files)?, arguments.filter.as_ref());
    let solids = models.iter().zip(aligned(&models)).flat_map(|(loaded, bodies)| {
        let scene_from_world = bodies.scene_from_world;
        let shapes = bodies.under(&loaded.find(filter), filter.is_some());
        shapes.into_iter().map(move |shape| Solid {
            entity: loaded.model.node(shape.node),
            pieces: &shape.pieces,
            scene_from_world,
        })
    });
    save(&arguments.output, &glb(&solids.collect::<Vec<_>>())?, &arguments.files)?;
    Ok(Outcome::Done)
}

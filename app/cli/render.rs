//! `wythe render`

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, anyhow, ensure};
use glam::DVec3;
use wythe_geometry::Plane;
use wythe_ifc::UnitSystem;
use wythe_ifc::query::{Key, Query};
use wythe_renderer::{Backdrop, Gpu, GpuError, MAX_PLANES};

use super::Outcome;
use super::load::Loader;
use super::terminal::{report, warn};
use crate::federation::{ElementSet, Federation, Source};
use crate::files::{extension, save};
use crate::stage::{self, Stage};
use crate::view::{Explode, Legend, StandardView, ViewState};

const EXAMPLES: &str = "\
Examples:
  wythe render house.ifc -o house.png
  wythe render house.ifc -o plan.png --view top --section z=1.2
  wythe render house.ifc -o walls.png --isolate IfcWall --color-by type";

/// Draw a picture as the window would, with no display
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[arg(required_unless_present = "sample")]
    files: Vec<PathBuf>,
    /// Draw the built-in sample building
    #[arg(long)]
    sample: bool,
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    #[arg(long, value_name = "WxH", default_value = "1600x1000", value_parser = parse_size)]
    size: [u32; 2],
    /// All but iso are orthographic
    #[arg(long, value_enum, default_value = "iso")]
    view: StandardView,
    /// Highlight what matches
    #[arg(long, value_name = "QUERY")]
    select: Option<Query>,
    /// Show only what matches, with its parts
    #[arg(long, value_name = "QUERY")]
    isolate: Option<Query>,
    /// Hide what matches, with its parts
    #[arg(long, value_name = "QUERY")]
    hide: Option<Query>,
    /// Pull apart what is selected, else what is isolated, else the storeys
    #[arg(long)]
    explode: bool,
    /// Cut at x, y or z, in metres, and take away the viewer's side; up to six times
    #[arg(long, value_name = "AXIS=METRES", value_parser = parse_section)]
    section: Vec<Plane>,
    /// Colour by class, storey, material, type or a property; the legend goes to standard error
    #[arg(long, value_name = "KEY")]
    color_by: Option<Key>,
    /// Use the dark theme's background
    #[arg(long)]
    dark: bool,
}

fn parse_size(text: &str) -> Result<[u32; 2], &'static str> {
    let side = |text: &str| text.trim().parse().ok().filter(|&side| side > 0);
    let size = text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    size.ok_or("give a width and a height in pixels, such as 1600x1000")
}

fn parse_section(text: &str) -> Result<Plane, &'static str> {
    let plane = text.split_once('=').and_then(|(axis, at)| {
        let normal = DVec3::AXES[["x", "y", "z"].iter().position(|name| axis.trim().eq_ignore_ascii_case(name))?];
        Some(Plane { point: normal * at.trim().parse().ok().filter(|at: &f64| at.is_finite())?, normal })
    });
    plane.ok_or("give an axis and a place in metres, such as z=1.2")
}

pub fn run(arguments: &Arguments, loader: Loader) -> Result<Outcome> {
    ensure!(
        matches!(&*extension(&arguments.output), "png" | ""),
        "Wythe writes pictures as PNG; name the output OUT.png"
    );
    ensure!(arguments.section.len() <= MAX_PLANES, "at most {MAX_PLANES} sections can cut at once");
    let files = arguments.files.iter().map(|path| Source::file(path, loader.encoding));
    let sources = arguments.sample.then_some(Source::Sample).into_iter().chain(files).collect();
    let federation = Federation::open(sources).map_err(|message| anyhow!(message))?;
    federation.members().iter().for_each(|member| report(member.name(), &member.diagnostics));
    let mut view = view_of(arguments, &federation)?;

    let gpu = Gpu::headless()?;
    let (size, limit) = (arguments.size, gpu.max_side());
    ensure!(size[0].max(size[1]) <= limit, GpuError::TooLarge { size, limit });
    let mut stage = Stage::new(gpu, || ());
    stage.settle(&federation, &view);
    let aspect = f64::from(size[0]) / f64::from(size[1]);
    if view.explode.is_none() {
        let bounds = view.shown_bounds(&federation);
        if bounds.is_empty() {
            warn("wythe: nothing is left to draw, so the picture is empty");
        }
        view.camera = view.camera.framing(bounds, aspect);
    } else {
        let explosion = stage.explosion();
        ensure!(!explosion.moves.is_empty(), "there is nothing to explode: no parts, material layers or storeys");
        view.camera = match arguments.view {
            StandardView::Iso => explosion.camera(view.camera, aspect),
            _ => view.camera.framing(explosion.bounds(1.0), aspect),
        };
    }
    stage.problems.iter().for_each(|problem| warn(problem));
    let backdrop = if arguments.dark { Backdrop::Dark } else { Backdrop::Light };
    let picture = stage.picture(&stage::frame(&view, size, backdrop))?;
    save(&arguments.output, &stage::png(&picture)?, &arguments.files)?;
    Ok(Outcome::Done)
}

fn view_of(arguments: &Arguments, federation: &Federation) -> Result<ViewState> {
    let find = |option: &str, query: &Option<Query>| -> Result<ElementSet> {
        let found = query.as_ref().map(|query| federation.find(query));
        ensure!(found.as_ref().is_none_or(|found| !found.is_empty()), "nothing matches the query of --{option}");
        Ok(found.unwrap_or_default())
    };
    let mut view = ViewState::default();
    view.camera = arguments.view.turn(view.camera);
    let isolated = find("isolate", &arguments.isolate)?;
    if !isolated.is_empty() {
        view.isolate(federation, &isolated);
    }
    view.hide(federation, &arguments.hide.as_ref().map(|query| federation.find(query)).unwrap_or_default());
    view.selection = find("select", &arguments.select)?;
    let facing = |plane: &Plane| if plane.normal.dot(view.camera.forward()) > 1e-6 { plane.flipped() } else { *plane };
    view.sections = arguments.section.iter().map(facing).collect();
    if arguments.explode {
        let subjects = if view.selection.is_empty() { &isolated } else { &view.selection };
        view.explode = Some(Explode::of(federation, subjects));
    }
    if let Some(key) = &arguments.color_by {
        let legend = Legend::by_key(federation, key, UnitSystem::File, &view.hidden);
        for entry in &legend.entries {
            let ([r, g, b], count) = (entry.color, entry.elements.without(&view.hidden).len());
            if count > 0 {
                warn(&format!("#{r:02x}{g:02x}{b:02x}  {} ({count})", entry.label));
            }
        }
        view.legend = Some(Arc::new(legend));
    }
    Ok(view)
}

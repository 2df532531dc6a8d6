//! `wythe render`

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use clap::builder::PossibleValue;
use glam::DVec3;
use wythe_geometry::Plane;
use wythe_ifc::UnitSystem;
use wythe_ifc::query::{Key, Query};
use wythe_renderer::{Backdrop, MAX_PLANES};

use super::Outcome;
use super::opening::{Joining, Opened};
use super::running::{self, Loader, run_job};
use super::terminal::warn;
use crate::core::coordination::smart_views::{self, SmartView};
use crate::core::federation::{ElementSet, Federation};
use crate::core::files::{FileKind, extension, save};
use crate::core::jobs::explode::Exploded;
use crate::core::jobs::pictures::{Shot, png};
use crate::core::view::{Explode, Legend, StandardView, ViewState};
use crate::stage::studio::Studio;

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
    /// A smart view: one that comes with Wythe, one of the project's, or a file of one
    #[arg(long, value_name = "NAME|FILE", conflicts_with = "color_by")]
    smart_view: Option<String>,
    /// Use the dark theme's background
    #[arg(long)]
    dark: bool,
    #[command(flatten)]
    joining: Joining,
}

impl clap::ValueEnum for StandardView {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Iso, Self::Top, Self::Front, Self::Back, Self::Left, Self::Right]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(["iso", "top", "front", "back", "left", "right"][*self as usize]))
    }
}

fn parse_size(text: &str) -> Result<[u32; 2], &'static str> {
    let side = |text: &str| text.trim().parse().ok().filter(|&side| side > 0);
    let size = text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    size.ok_or("give a width and a height in pixels, such as 1600x1000")
}

pub(super) fn parse_section(text: &str) -> Result<Plane, &'static str> {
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
    let Opened { federation, project, inputs, .. } =
        loader.open(&arguments.files, arguments.sample, &arguments.joining)?;
    running::report_all(federation);
    let mut view = view_of(arguments, federation, &project.work.smart_views)?;
    let exploded = aim_camera(arguments, federation, &mut view)?;

    let backdrop = if arguments.dark { Backdrop::Dark } else { Backdrop::Light };
    let shot = Shot { scale_factor: 1.0, ..Shot::sized(arguments.size, backdrop) };
    let (picture, problems) = run_job("Drawing", move |_| {
        let mut studio = Studio::of(federation.clone());
        studio.draw(&view, Arc::new(exploded), &shot)
    })?;
    for problem in problems {
        warn(&problem);
    }
    save(&arguments.output, &png(&picture)?, &inputs)?;
    Ok(Outcome::Done)
}

/// Returns the explosion, which decides where things are.
fn aim_camera(arguments: &Arguments, federation: &Federation, view: &mut ViewState) -> Result<Exploded> {
    let aspect = f64::from(arguments.size[0]) / f64::from(arguments.size[1]);
    let Some(explode) = &view.explode else {
        let bounds = view.shown_bounds(federation);
        if bounds.is_empty() {
            warn("wythe: nothing is left to draw, so the picture is empty");
        }
        view.camera = view.camera.framing(bounds, aspect);
        return Ok(Exploded::default());
    };
    let exploded = Exploded::of(federation, explode.subjects.clone());
    let explosion = &exploded.explosion;
    ensure!(!explosion.moves.is_empty(), "there is nothing to explode: no parts, material layers or storeys");
    if exploded.why_not(federation).is_some() {
        warn("wythe: there is only one part, layer or storey, so nothing comes apart");
    }
    view.camera = match arguments.view {
        StandardView::Iso => explosion.camera(view.camera, aspect),
        _ => view.camera.framing(explosion.bounds(1.0), aspect),
    };
    Ok(exploded)
}

fn smart_view(name: &str, own: &[SmartView]) -> Result<SmartView> {
    if matches!(FileKind::of(Path::new(name)), FileKind::SmartViews) {
        return Ok(smart_views::read(Path::new(name))?.swap_remove(0));
    }
    let all = smart_views::with_built_in(own);
    let names: Vec<_> = all.iter().map(|view| view.name.as_str()).collect();
    let found = all.iter().find(|view| view.name.to_lowercase() == name.to_lowercase()).cloned();
    found.with_context(|| format!("there is no such smart view; there is “{}”", names.join("”, “")))
}

fn view_of(arguments: &Arguments, federation: &Federation, own_views: &[SmartView]) -> Result<ViewState> {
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
    if let Some(name) = &arguments.smart_view {
        for remark in smart_view(name, own_views)?.lay_over(&mut view, federation, UnitSystem::File) {
            warn(&format!("wythe: {remark}"));
        }
    }
    view.hide(federation, &arguments.hide.as_ref().map(|query| federation.find(query)).unwrap_or_default());
    view.selection = find("select", &arguments.select)?;
    view.sections = arguments.section.iter().map(|&plane| view.facing_viewer(plane)).collect();
    if arguments.explode {
        let subjects = if view.selection.is_empty() { &isolated } else { &view.selection };
        view.explode = Some(Explode::of(federation, subjects));
    }
    if let Some(key) = &arguments.color_by {
        view.legend = Some(Arc::new(Legend::by_key(federation, key, UnitSystem::File, &view.hidden)));
    }
    for entry in view.legend.iter().flat_map(|legend| &legend.entries) {
        let ([r, g, b], count) = (entry.color, entry.elements.without(&view.hidden).len());
        if count > 0 {
            warn(&format!("#{r:02x}{g:02x}{b:02x}  {} ({count})", entry.label));
        }
    }
    Ok(view)
}

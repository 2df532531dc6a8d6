//! `wythe draw`

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use clap::ArgGroup;
use glam::DVec3;
use wythe_drawing::{Format, Paper, Scale};
use wythe_geometry::Plane;
use wythe_ifc::UnitSystem;
use wythe_ifc::query::{Key, Query};

use super::Outcome;
use super::opening::{Joining, Opened};
use super::render::parse_section;
use super::running::{self, Loader, run_job};
use super::stations::Along;
use super::terminal::{printable, warn};
use crate::core::federation::Federation;
use crate::core::files::{extension, save};
use crate::core::jobs::draw::{self, Order, Subject};
use crate::core::stations::Place;
use crate::core::view::{Legend, ViewState};

const EXAMPLES: &str = "\
Examples:
  wythe draw house.ifc --storey 'Ground floor' -o plan.pdf --scale 1:50
  wythe draw house.ifc --all-storeys -o plans.pdf --color-by FireRating
  wythe draw house.ifc --section y=3.1 -o section.dxf
  wythe draw house.ifc --view front -o front.svg --hide IfcGeographicElement";

/// Draw a plan, section or elevation to scale, as PDF, DXF or SVG
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("subject").required(true))]
pub struct Arguments {
    #[arg(required_unless_present = "sample")]
    files: Vec<PathBuf>,
    /// Draw the built-in sample building
    #[arg(long)]
    sample: bool,
    #[arg(short, long, value_name = "OUT.pdf|.dxf|.svg")]
    output: PathBuf,
    /// Cut at x, y or z, in metres, and look toward -x, +y or down
    #[arg(long, group = "subject", value_name = "AXIS=METRES", value_parser = parse_section)]
    section: Option<Plane>,
    /// The plan of this storey, cut 1.2 m above its floor
    #[arg(long, group = "subject", value_name = "NAME")]
    storey: Option<String>,
    /// The plan of each storey, as the pages of one PDF
    #[arg(long, group = "subject")]
    all_storeys: bool,
    /// The cross-section of an alignment, this many metres from its start, or at a station such as 1+250.00
    #[arg(long, group = "subject", value_name = "D", allow_hyphen_values = true, value_parser = Along::parse)]
    station: Option<Along>,
    /// Which alignment --station is on [default: the first that reaches it]
    #[arg(long, value_name = "QUERY", requires = "station")]
    alignment: Option<Query>,
    /// How far a cross-section reaches to each side of its alignment [default: 50]
    #[arg(long, value_name = "METRES", requires = "station", value_parser = parse_width)]
    width: Option<f64>,
    /// The building from outside
    #[arg(long, group = "subject", value_enum)]
    view: Option<Side>,
    /// Such as 1:100 [default: the largest standard scale that fits]
    #[arg(long)]
    scale: Option<Scale>,
    /// A4 to A0, Letter, Tabloid or ARCH-D [default: A3, or larger if need be]
    #[arg(long)]
    paper: Option<Paper>,
    /// How far to look beyond the cut [default: all the way; for a storey to 1 m below its floor; for a station 1]
    #[arg(long, value_name = "METRES", value_parser = parse_depth)]
    depth: Option<f64>,
    /// Draw only what matches, with its parts
    #[arg(long, value_name = "QUERY")]
    isolate: Option<Query>,
    /// Leave out what matches, with its parts
    #[arg(long, value_name = "QUERY")]
    hide: Option<Query>,
    /// Tint by class, storey, material, type or a property, with a legend
    #[arg(long, value_name = "KEY")]
    color_by: Option<Key>,
    #[command(flatten)]
    joining: Joining,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Side {
    Front,
    Back,
    Left,
    Right,
    Top,
}

fn parse_depth(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&depth| depth >= 0.0).ok_or("give a depth in metres, such as 2.5")
}

fn parse_width(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&width: &f64| width > 0.0 && width.is_finite())
        .ok_or("give a width in metres, such as 25")
}

pub fn run(arguments: &Arguments, loader: Loader) -> Result<Outcome> {
    let format = Format::ALL.iter().copied().find(|format| format.extension() == extension(&arguments.output));
    let format = format.context("name the output OUT.pdf, OUT.dxf or OUT.svg")?;
    ensure!(!arguments.all_storeys || format == Format::Pdf, "only a PDF holds all storeys; name the output OUT.pdf");
    let Opened { federation, inputs, .. } = loader.open(&arguments.files, arguments.sample, &arguments.joining)?;
    running::report_all(federation);

    let state = state_of(arguments, federation)?;
    let order = Order {
        subject: subject_of(arguments, federation)?,
        depth: arguments.depth,
        scale: arguments.scale,
        paper: arguments.paper,
        units: UnitSystem::default(),
        measurements: Vec::new(),
    };
    let drawn = run_job("Drawing", move |progress| draw::sheets(federation, &state, &order, progress))?;
    save(&arguments.output, &format.write(&drawn.sheets)?, &inputs)?;
    for remark in &drawn.remarks {
        warn(&printable(&format!("wythe: {remark}")));
    }
    Ok(Outcome::Done)
}

fn subject_of(arguments: &Arguments, federation: &Federation) -> Result<Subject> {
    if let Some(cut) = arguments.section {
        return Ok(Subject::Cut(if cut.normal == DVec3::Y { cut.flipped() } else { cut }));
    }
    if let Some(along) = &arguments.station {
        let place = place_of(along, arguments.alignment.as_ref(), federation)?;
        return Ok(Subject::Station(place, arguments.width.unwrap_or(draw::STATION_WIDTH)));
    }
    if let Some(side) = arguments.view {
        return Ok(Subject::Outside([DVec3::NEG_Y, DVec3::Y, DVec3::NEG_X, DVec3::X, DVec3::Z][side as usize]));
    }
    let Some(wanted) = &arguments.storey else { return Ok(Subject::AllStoreys) };
    let mut names = Vec::new();
    for (storey, _) in federation.storeys() {
        let (title, name) = (federation.title(storey), federation.entity(storey).and_then(|it| it.name()));
        if name.iter().map(|it| &**it).chain([&*title]).any(|it| it.trim().to_lowercase() == wanted.to_lowercase()) {
            return Ok(Subject::Storey(storey));
        }
        names.push(format!("\"{}\"", printable(&title)));
    }
    ensure!(!names.is_empty(), "there are no storeys; draw a section at a height instead, such as --section z=1.2");
    names.dedup();
    bail!("no storey is named \"{}\"; the storeys are {}", printable(wanted), names.join(", "))
}

fn place_of(along: &Along, query: Option<&Query>, federation: &Federation) -> Result<Place> {
    let mut all: Vec<_> = federation.alignments().collect();
    ensure!(!all.is_empty(), "there is no alignment; cut at a coordinate instead, such as --section x=5");
    if let Some(found) = query.map(|query| federation.find(query)) {
        all.retain(|&(element, _)| found.has(element));
        ensure!(!all.is_empty(), "no alignment matches the query of --alignment");
    }
    let mut places =
        all.iter().filter_map(|&(alignment, line)| Some(Place { alignment, distance: along.distance_on(line)? }));
    let Some(place) = places.next() else {
        let (name, line) = (printable(&federation.title(all[0].0)), all[0].1);
        let (length, from) = (line.track.length(), line.label_at(0.0));
        bail!(
            "no alignment reaches that station; \"{name}\" is {length:.2} m long, from {from} to {}",
            line.label_at(length)
        );
    };
    if places.next().is_some() {
        warn(&format!(
            "wythe: the section is on \"{}\"; --alignment chooses another",
            federation.title(place.alignment)
        ));
    }
    Ok(place)
}

fn state_of(arguments: &Arguments, federation: &Federation) -> Result<ViewState> {
    let mut state = ViewState::default();
    if let Some(found) = arguments.isolate.as_ref().map(|query| federation.find(query)) {
        ensure!(!found.is_empty(), "nothing matches the query of --isolate");
        state.isolate(federation, &found);
    }
    if let Some(query) = &arguments.hide {
        state.hide(federation, &federation.find(query));
    }
    let legend =
        arguments.color_by.as_ref().map(|key| Legend::by_key(federation, key, UnitSystem::File, &state.hidden));
    state.legend = legend.map(Arc::new);
    Ok(state)
}

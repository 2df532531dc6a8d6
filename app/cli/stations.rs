//! `wythe stations`

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use serde_json::json;
use wythe_ifc::shapes::Alignment;

use super::Outcome;
use super::running::{self, Loader};
use super::terminal::{named, print_bytes, print_json, print_lines, warn};
use crate::core::export::inert;
use crate::core::federation::Member;
use crate::core::tolerance::ON_ALIGNMENT;

const EXAMPLES: &str = "\
Examples:
  wythe stations railway.ifc --every 50
  wythe stations railway.ifc --at 0,25,1+120 --json
  wythe stations railway.ifc --csv";

/// On one alignment.
const MOST_POINTS: f64 = 1e6;

/// List points along each alignment, with their stations, positions and cant
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    file: PathBuf,
    /// Metres in plan from an alignment's start, or stations such as 1+250.00
    #[arg(long, value_name = "D,D,…", value_delimiter = ',', allow_hyphen_values = true, value_parser = Along::parse)]
    at: Vec<Along>,
    /// A point at every so many metres from the start, and one at the end
    #[arg(long, value_name = "METRES", default_value = "20", conflicts_with = "at", value_parser = parse_step)]
    every: f64,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Print CSV, with a row for each point
    #[arg(long, conflicts_with = "json")]
    csv: bool,
}

/// A place along an alignment, as it is typed.
#[derive(Clone)]
pub(super) enum Along {
    Distance(f64),
    /// What its digits mean depends on the model's unit.
    Station(String),
}

impl Along {
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let is_number = |text: &str| text.trim().parse::<f64>().ok().filter(|number| number.is_finite());
        match (is_number(text), text.split_once('+')) {
            (Some(distance), _) => Ok(Self::Distance(distance)),
            (None, Some((blocks, rest))) if is_number(blocks).and(is_number(rest)).is_some() => {
                Ok(Self::Station(text.into()))
            }
            _ => Err("give a distance in metres, such as 250, or a station, such as 1+250.00"),
        }
    }

    /// None if the alignment does not reach it.
    pub fn distance_on(&self, alignment: &Alignment) -> Option<f64> {
        match self {
            Self::Distance(distance) => Some(*distance).filter(|&distance| alignment.reaches(distance)),
            Self::Station(text) => alignment.stationing.distance_of(alignment.stationing.parse(text)?),
        }
    }
}

fn parse_step(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|step: &f64| step.is_normal() && *step > 0.0).ok_or("give a step in metres, such as 20")
}

/// In metres, but for the label.
#[derive(Serialize)]
struct Point {
    distance: f64,
    station: f64,
    label: String,
    position: [f64; 3],
    cant: Option<f64>,
}

struct Listed<'a> {
    alignment: &'a Alignment,
    points: Vec<Point>,
}

pub fn run(arguments: &Arguments, loader: Loader) -> Result<Outcome> {
    let federation = running::load(loader.sources(&[&arguments.file]), false)?;
    running::report_all(federation);
    let (member, mut all) = (&*federation.members()[0], Vec::new());
    for alignment in &member.engineering.alignments {
        let points = distances(arguments, alignment)?.into_iter().map(|it| point(member, alignment, it)).collect();
        all.push(Listed { alignment, points });
    }
    if all.is_empty() {
        warn(&format!("wythe: {} has no alignment with a line", arguments.file.display()));
    }
    match (arguments.json, arguments.csv) {
        (true, _) => print_json(&json!({ "alignments": Vec::from_iter(all.iter().map(|it| as_json(member, it))) }))?,
        (_, true) => print_bytes(&as_csv(member, &all).context("cannot write the table")?)?,
        _ => print_lines(all.iter().flat_map(|it| as_table(member, it)))?,
    }
    Ok(Outcome::Done)
}

fn distances(arguments: &Arguments, alignment: &Alignment) -> Result<Vec<f64>> {
    if !arguments.at.is_empty() {
        return Ok(arguments.at.iter().filter_map(|along| along.distance_on(alignment)).collect());
    }
    let length = alignment.track.length();
    let steps = ((length - ON_ALIGNMENT) / arguments.every).ceil();
    ensure!(steps <= MOST_POINTS, "that is over a million points on a line of {length:.0} m; give a longer step");
    Ok((0..steps as usize).map(|step| step as f64 * arguments.every).chain([length]).collect())
}

fn point(member: &Member, alignment: &Alignment, distance: f64) -> Point {
    let position = member.world_from_model.inverse().transform_point3(alignment.track.point(distance));
    Point {
        distance: rounded(distance),
        station: rounded(alignment.stationing.station_at(distance)),
        label: alignment.label_at(distance),
        position: position.to_array().map(rounded),
        cant: alignment.cant_at(distance).map(rounded),
    }
}

/// To a micrometre, and never to minus zero.
fn rounded(metres: f64) -> f64 {
    (metres * 1e6).round() / 1e6 + 0.0
}

fn as_json(member: &Member, Listed { alignment, points }: &Listed) -> serde_json::Value {
    let entity = member.model.node(alignment.node);
    json!({ "id": entity.id(), "name": entity.name(), "length": rounded(alignment.track.length()), "points": points })
}

fn as_csv(member: &Member, all: &[Listed]) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(["id", "name", "distance", "station", "label", "x", "y", "z", "cant"])?;
    for Listed { alignment, points } in all {
        let entity = member.model.node(alignment.node);
        let name = inert(&entity.name().unwrap_or_default());
        for Point { distance, station, label, position: [x, y, z], cant } in points {
            writer.serialize((entity.id(), &name, distance, station, inert(label), x, y, z, cant))?;
        }
    }
    Ok(writer.into_inner().map_err(csv::IntoInnerError::into_error)?)
}

fn as_table(member: &Member, Listed { alignment, points }: &Listed) -> Vec<String> {
    let cant = if alignment.cant.is_empty() { "" } else { "    Cant" };
    let mut lines = vec![
        format!("{}, {:.3} m long", named(member.model.node(alignment.node)), alignment.track.length()),
        format!("{:>12}{:>14}{:>15}{:>15}{:>11}{cant}", "Distance", "Station", "X", "Y", "Z"),
    ];
    for Point { distance, label, position: [x, y, z], cant, .. } in points {
        let cant = cant.map(|cant| format!("{cant:>8.3}")).unwrap_or_default();
        lines.push(format!("{distance:>12.3}{label:>14}{x:>15.3}{y:>15.3}{z:>11.3}{cant}"));
    }
    lines.push(String::new());
    lines
}

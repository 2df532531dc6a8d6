//! `wythe elements`

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::ValueEnum;
use rayon::prelude::*;
use wythe_ifc::query::Query;
use wythe_ifc::table::Column;
use wythe_ifc::{Bodies, UnitSystem};

use super::Outcome;
use super::opening::{Joining, Opened};
use super::running::{self, Loader, run_job};
use super::terminal::{json_line, print_bytes};
use crate::core::export;
use crate::core::federation::Federation;
use crate::core::files::{extension, save};
use crate::core::jobs::table::{self, Rows};

const EXAMPLES: &str = "\
Examples:
  wythe elements house.ifc > house.jsonl
  wythe elements house.ifc --filter IfcDoor --format csv --columns Name,storey,FireRating
  wythe elements house.ifc --filter 'IfcWall, IsExternal=true' --columns Name,NetSideArea --group-by storey -o walls.xlsx";
/// Lines are made on all cores and printed a batch at a time.
const BATCH: usize = 4096;

/// List products with their data and measures, or make a table of them
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// List only what matches [default: every product]
    #[arg(long, value_name = "QUERY")]
    filter: Option<Query>,
    /// [default: by the output's name, else jsonl]
    #[arg(long)]
    format: Option<Format>,
    /// Write to this file
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// A table's columns: keys, measured.volume, measured.material_volume, measured.area or file [default: the usual ones and every quantity]
    #[arg(long, value_name = "KEYS", value_delimiter = ',')]
    columns: Vec<Column>,
    /// Sum a table up by this column: in place of the rows in CSV, and on a sheet of its own in XLSX
    #[arg(long, value_name = "KEY")]
    group_by: Option<Column>,
    /// Sort a table by this column
    #[arg(long, value_name = "KEY")]
    sort_by: Option<Column>,
    /// A table's units
    #[arg(long, default_value = "file")]
    units: Units,
    #[command(flatten)]
    joining: Joining,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Jsonl,
    Csv,
    Xlsx,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Units {
    File,
    Metric,
    Imperial,
}

pub fn run(arguments: &Arguments, loader: Loader) -> Result<Outcome> {
    let output = arguments.output.as_deref();
    let format = arguments.format.or_else(|| Format::from_str(&extension(output?), true).ok()).unwrap_or(Format::Jsonl);
    let shapes_table = !arguments.columns.is_empty() || arguments.group_by.is_some() || arguments.sort_by.is_some();
    if format == Format::Jsonl && (shapes_table || arguments.units != Units::File) {
        bail!("--columns, --group-by, --sort-by and --units are for tables; add --format csv or --format xlsx");
    }
    if format == Format::Xlsx && output.is_none() {
        bail!("a workbook needs a file; add -o OUT.xlsx");
    }
    let Opened { federation, inputs, .. } = loader.open(&arguments.files, false, &arguments.joining)?;
    let rows = Rows::Products(arguments.filter.clone());
    let mut kept = Vec::new();
    let mut emit = |bytes: &[u8]| match output {
        Some(_) => {
            kept.extend_from_slice(bytes);
            Ok(())
        }
        None => print_bytes(bytes),
    };
    match format {
        Format::Jsonl => table::with_bodies_at_home(federation, |bodies| lines(federation, bodies, &rows, emit))?,
        Format::Csv if output.is_none() => emit(&sheet(arguments, federation, rows, table::Format::BareCsv)?)?,
        Format::Csv => emit(&sheet(arguments, federation, rows, table::Format::Csv)?)?,
        Format::Xlsx => emit(&sheet(arguments, federation, rows, table::Format::Xlsx)?)?,
    }
    // Last, because a dangling reference shows only once it is followed.
    running::report_all(federation);
    if let Some(path) = output {
        save(path, &kept, &inputs)?;
    }
    Ok(Outcome::Done)
}

fn lines(
    federation: &Federation,
    bodies: &[Bodies],
    rows: &Rows,
    mut emit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    for model in federation.models() {
        model.prepare_data();
    }
    for batch in rows.members(federation).chunks(BATCH) {
        let lines = batch.par_iter().map(|&(model, node)| {
            let mut record = export::product_record(&bodies[model], node);
            if bodies.len() > 1 {
                record["file"] = bodies[model].model.path().to_string_lossy().into();
            }
            json_line(&record)
        });
        emit(lines.collect::<Result<String>>()?.as_bytes())?;
    }
    Ok(())
}

fn sheet(arguments: &Arguments, federation: &'static Federation, rows: Rows, format: table::Format) -> Result<Vec<u8>> {
    let mut columns = arguments.columns.clone();
    if columns.is_empty() {
        columns = every_column(federation, &rows);
    }
    let group_by = arguments.group_by.as_ref().map(|column| place_of(column, &mut columns));
    let sort_by = arguments.sort_by.as_ref().map(|column| place_of(column, &mut columns));
    let units = match arguments.units {
        Units::File => UnitSystem::File,
        Units::Metric => UnitSystem::Metric,
        Units::Imperial => UnitSystem::Imperial,
    };
    run_job("Reading and measuring", move |_| {
        let mut table = table::build(federation, &rows, &columns, units);
        if let Some(column) = sort_by.or(group_by) {
            table.sort(column, false);
        }
        table::encode(&table, group_by, format)
    })
}

/// The usual columns, with what identifies a row and every quantity: a file has room for more than a panel.
fn every_column(federation: &Federation, rows: &Rows) -> Vec<Column> {
    let mut columns = Vec::new();
    if federation.members().len() > 1 {
        columns.push(Column::File);
    }
    columns.extend("GlobalId".parse());
    columns.extend(table::usual_columns(rows.query()));
    columns.push(Column::Area);
    columns.extend(Column::quantities(&federation.models(), &rows.members(federation)));
    columns
}

/// A column that is not among them is added.
fn place_of(wanted: &Column, columns: &mut Vec<Column>) -> usize {
    if let Some(place) = columns.iter().position(|column| column == wanted) {
        return place;
    }
    columns.push(wanted.clone());
    columns.len() - 1
}

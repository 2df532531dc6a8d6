//! `wythe elements`

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::ValueEnum;
use rayon::prelude::*;
use wythe_ifc::query::Query;
use wythe_ifc::table::{Column, Member, Table};
use wythe_ifc::{Class, UnitSystem};

use super::Outcome;
use super::load::{Loaded, Loader};
use super::terminal::{json_line, print_bytes};
use crate::export;
use crate::files::{extension, save};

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
    let models = arguments.files.iter().map(|path| Ok(loader.open(path)?.meshed())).collect::<Result<Vec<_>>>()?;
    let members = models.iter().enumerate().flat_map(|(index, loaded)| {
        let products = loaded
            .find(arguments.filter.as_ref())
            .into_iter()
            .filter(|&node| loaded.model.node(node).is_a(Class::IfcProduct));
        products.map(move |node| (index, node))
    });
    let members: Vec<Member> = members.collect();

    let mut kept = Vec::new();
    let mut emit = |bytes: &[u8]| if output.is_some() { Ok(kept.write_all(bytes)?) } else { print_bytes(bytes) };
    match format {
        Format::Jsonl => lines(&models, &members, &mut emit)?,
        Format::Csv => {
            let (table, group) = table(arguments, &models, &members);
            emit(&export::csv(&table, group, output.is_some())?)?;
        }
        Format::Xlsx => {
            let (table, group) = table(arguments, &models, &members);
            emit(&export::xlsx(&table, group)?)?;
        }
    }
    // Last, because a dangling reference shows only once it is followed.
    models.iter().for_each(Loaded::report);
    output.map_or(Ok(()), |path| save(path, &kept, &arguments.files))?;
    Ok(Outcome::Done)
}

fn lines(models: &[Loaded], members: &[Member], mut emit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
    models.iter().for_each(|loaded| loaded.model.prepare_data());
    let bodies: Vec<_> = models.iter().map(Loaded::bodies).collect();
    members.chunks(BATCH).try_for_each(|batch| {
        let lines = batch.par_iter().map(|&(model, node)| {
            let mut record = export::product_record(&bodies[model], node);
            if models.len() > 1 {
                record["file"] = models[model].model.path().to_string_lossy().into();
            }
            json_line(&record)
        });
        emit(lines.collect::<Result<String>>()?.as_bytes())
    })
}

/// The table, and the column to group it by.
fn table(arguments: &Arguments, loaded: &[Loaded], members: &[Member]) -> (Table, Option<usize>) {
    let models: Vec<_> = loaded.iter().map(|loaded| loaded.model).collect();
    let mut columns = arguments.columns.clone();
    if columns.is_empty() {
        columns.extend((models.len() > 1).then_some(Column::File));
        columns.extend("GlobalId".parse());
        columns.extend(Column::usual());
        columns.extend(arguments.filter.as_ref().is_some_and(Query::names_material).then_some(Column::MaterialVolume));
        columns.push(Column::Area);
        columns.extend(Column::quantities(&models, members));
    }
    let [group, order] = [&arguments.group_by, &arguments.sort_by].map(|wanted| {
        let wanted = wanted.as_ref()?;
        columns.iter().position(|column| column == wanted).or_else(|| {
            columns.push(wanted.clone());
            Some(columns.len() - 1)
        })
    });
    let system = match arguments.units {
        Units::File => UnitSystem::File,
        Units::Metric => UnitSystem::Metric,
        Units::Imperial => UnitSystem::Imperial,
    };
    let bodies: Vec<_> = loaded.iter().map(Loaded::bodies).collect();
    let mut table = Table::build(&bodies, members, arguments.filter.as_ref(), &columns, system);
    order.or(group).inspect(|&column| table.sort(column, false));
    (table, group)
}

//! Elements as rows and their values as columns, with sorting, groups and sums.

mod column;

use std::cmp::Ordering;
use std::fmt;

pub use column::Column;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::query::{Key, Query, elevation, natural_order};
use crate::shapes::Shape;
use crate::{Bodies, Datum, Measure, Model, NodeId, Unit, UnitSystem, format_number, quantities};

/// A model's place in the list of models, and a node of it.
pub type Member = (usize, NodeId);

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Empty,
    Text(String),
    /// In its column's unit. It is left out of sums where its whole or its parts stand for it, or if it is a void's.
    Number {
        value: f64,
        counted: bool,
    },
}

impl Cell {
    fn is_number(&self) -> bool {
        matches!(self, Self::Number { .. })
    }

    fn leave_out(&mut self) {
        if let Self::Number { counted, .. } = self {
            *counted = false;
        }
    }

    /// Numbers, then text, then nothing.
    fn order(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Number { value: a, .. }, Self::Number { value: b, .. }) => a.total_cmp(b),
            (Self::Text(a), Self::Text(b)) => natural_order(a, b),
            (Self::Empty, Self::Empty) => Ordering::Equal,
            (Self::Number { .. }, _) | (_, Self::Empty) => Ordering::Less,
            _ => Ordering::Greater,
        }
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Text(text) => f.write_str(text),
            Self::Number { value, .. } => f.write_str(&format_number(*value)),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Heading {
    /// With the unit: `Width (mm)`.
    pub title: String,
    /// Whether a sum of the column means anything, as one of U-values does not.
    pub is_summed: bool,
    /// The heights of the storeys that the column names, by which they are ordered.
    heights: FxHashMap<String, f64>,
}

impl Heading {
    fn order(&self, a: &Cell, b: &Cell) -> Ordering {
        let height = |cell: &Cell| if let Cell::Text(text) = cell { self.heights.get(text).copied() } else { None };
        let [above, below] = [a, b].map(|cell| height(cell).unwrap_or(f64::INFINITY));
        above.total_cmp(&below).then_with(|| a.order(b))
    }
}

#[derive(Clone, Debug)]
pub struct Row {
    pub member: Member,
    pub cells: Vec<Cell>,
    /// Those of its wholes that are in the table too.
    wholes: Vec<Member>,
}

/// The rows that share a value, or all of them.
#[derive(Clone, Debug, PartialEq)]
pub struct Summary {
    pub label: String,
    pub rows: Vec<usize>,
    /// A part is not counted if its whole is among the rows.
    pub count: usize,
    pub sums: Vec<Option<f64>>,
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub headings: Vec<Heading>,
    pub rows: Vec<Row>,
}

impl Table {
    /// `query` is the one that found the members, if any did.
    pub fn build(
        bodies: &[Bodies],
        members: &[Member],
        query: Option<&Query>,
        columns: &[Column],
        system: UnitSystem,
    ) -> Self {
        let models: Vec<_> = bodies.iter().map(|bodies| bodies.model).collect();
        let entity = |&(model, node): &Member| models[model].node(node);
        let wholes = listed_wholes(&models, members);
        let wanted = if columns.iter().any(Column::is_measured) { members } else { &[] };
        let shapes: Vec<Vec<&Shape>> = wanted.par_iter().map(|&(model, node)| bodies[model].measured(node)).collect();
        let measures = shapes.par_iter().map(|shapes| {
            (!shapes.is_empty()).then(|| quantities::measure(shapes.iter().flat_map(|shape| &shape.pieces)))
        });
        let measures: Vec<_> = measures.collect();
        let is_made_of_parts = |row: usize| shapes[row].iter().any(|shape| shape.node != members[row].1);
        let is_solid: Vec<bool> = members.iter().map(|member| entity(member).is_physical()).collect();
        let material_volume = |row: usize, volume: f64| match query.filter(|query| query.names_material()) {
            Some(query) => query.material_share(entity(&members[row])).map(|share| share * volume),
            None => Some(volume),
        };

        let rows = members.iter().zip(&wholes).map(|(&member, wholes)| Row {
            member,
            cells: Vec::new(),
            wholes: wholes.iter().map(|&row| members[row]).collect(),
        });
        let mut table = Self { headings: Vec::new(), rows: rows.collect() };
        for column in columns {
            let measured = |kind: Measure| {
                let unit = models.first().map(|model| kind.unit(model, system));
                let cell = |(row, measures): (usize, &Option<wythe_geometry::Measures>)| {
                    let si = if kind == Measure::AREA { measures.as_ref()?.area } else { measures.as_ref()?.volume? };
                    let si = if *column == Column::MaterialVolume { material_volume(row, si) } else { Some(si) };
                    let unit = unit.as_ref()?;
                    Some(si.map_or_else(|| Cell::Text("share not given".into()), |si| number(unit.of_si(si))))
                };
                let cells = measures.iter().enumerate().map(|it| cell(it).unwrap_or(Cell::Empty)).collect();
                Filled { cells, unit, is_summed: true, heights: FxHashMap::default() }
            };
            let file = |&(model, _): &Member| {
                Cell::Text(models[model].path().file_name().unwrap_or_default().to_string_lossy().into())
            };
            let Filled { mut cells, unit, is_summed, heights } = match column {
                Column::Key(key) => key_cells(&models, members, key, system),
                Column::File => Filled { cells: members.iter().map(file).collect(), ..Filled::default() },
                Column::Volume | Column::MaterialVolume => measured(Measure::VOLUME),
                Column::Area => measured(Measure::AREA),
            };
            // A stated value is taken from the whole. A measured one is taken from the parts, so that the concrete
            // leaf of a wall counts as concrete and the rest of the wall does not.
            for (part, wholes) in wholes.iter().enumerate() {
                for &whole in wholes.iter().filter(|&&whole| !column.is_measured() || is_made_of_parts(whole)) {
                    let (kept, left_out) = if column.is_measured() { (part, whole) } else { (whole, part) };
                    if cells[kept].is_number() {
                        cells[left_out].leave_out();
                    }
                }
            }
            if cells.iter().zip(&is_solid).any(|(cell, &is_solid)| is_solid && cell.is_number()) {
                cells.iter_mut().zip(&is_solid).filter(|it| !it.1).for_each(|(cell, _)| cell.leave_out());
            }
            let symbol = unit.filter(|unit| !unit.symbol.is_empty()).map(|unit| format!(" ({})", unit.symbol));
            table.headings.push(Heading { title: column.title() + &symbol.unwrap_or_default(), is_summed, heights });
            table.rows.iter_mut().zip(cells).for_each(|(row, cell)| row.cells.push(cell));
        }
        table
    }

    /// Stable. Empty cells stay last.
    pub fn sort(&mut self, column: usize, descending: bool) {
        let heading = &self.headings[column];
        self.rows.par_sort_by(|a, b| match (&a.cells[column], &b.cells[column]) {
            (a, b) if descending && *a != Cell::Empty && *b != Cell::Empty => heading.order(b, a),
            (a, b) => heading.order(a, b),
        });
    }

    /// In the order of their values; each keeps the table's order of rows.
    pub fn groups(&self, column: usize) -> Vec<Summary> {
        let mut groups: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (index, row) in self.rows.iter().enumerate() {
            groups.entry(row.cells[column].to_string()).or_default().push(index);
        }
        let mut groups: Vec<_> = groups.into_iter().map(|(label, rows)| self.summarise(label, rows)).collect();
        let cell = |group: &Summary| &self.rows[group.rows[0]].cells[column];
        groups.sort_by(|a, b| self.headings[column].order(cell(a), cell(b)).then_with(|| a.label.cmp(&b.label)));
        groups
    }

    pub fn total(&self) -> Summary {
        self.summarise("Total".into(), (0..self.rows.len()).collect())
    }

    fn summarise(&self, label: String, rows: Vec<usize>) -> Summary {
        let sums = self.headings.iter().enumerate().map(|(column, heading)| {
            let values = rows.iter().filter_map(|&row| match self.rows[row].cells[column] {
                Cell::Number { value, counted: true } if heading.is_summed => Some(value),
                _ => None,
            });
            values.reduce(|a, b| a + b)
        });
        let present: FxHashSet<Member> = rows.iter().map(|&row| self.rows[row].member).collect();
        let count = rows.iter().filter(|&&row| !self.rows[row].wholes.iter().any(|it| present.contains(it))).count();
        Summary { label, count, sums: sums.collect(), rows }
    }
}

fn number(value: f64) -> Cell {
    Cell::Number { value, counted: true }
}

/// For each member, the places of its wholes among them.
fn listed_wholes(models: &[&Model], members: &[Member]) -> Vec<Vec<usize>> {
    let places: FxHashMap<Member, usize> = members.iter().enumerate().map(|(place, &member)| (member, place)).collect();
    let wholes = members.par_iter().map(|&(model, node)| {
        models[model].tree().wholes(node).filter_map(|whole| places.get(&(model, whole)).copied()).collect()
    });
    wholes.collect()
}

/// One column's cells.
#[derive(Default)]
struct Filled {
    cells: Vec<Cell>,
    unit: Option<Unit>,
    is_summed: bool,
    heights: FxHashMap<String, f64>,
}

/// The first number sets the unit for all of its kind.
fn key_cells(models: &[&Model], members: &[Member], key: &Key, system: UnitSystem) -> Filled {
    models.iter().for_each(|model| key.prepare(model));
    let values: Vec<_> = members.par_iter().map(|&(model, node)| key.values(models[model].node(node))).collect();
    let first = values.iter().flatten().find_map(Datum::number);
    let (kind, unit) = (first.and_then(|first| first.measure), first.map(|first| first.unit(system)));
    let cells = values.par_iter().map(|values| {
        let mut seen = FxHashSet::default();
        let texts: Vec<_> =
            values.iter().map(|value| value.format(system)).filter(|text| seen.insert(text.clone())).collect();
        match (values.first(), &unit) {
            (None, _) => Cell::Empty,
            (Some(Datum::Number(only)), Some(unit)) if texts.len() == 1 && only.measure == kind => {
                number(only.value_in(unit))
            }
            _ => Cell::Text(texts.join(", ")),
        }
    });
    let cells = cells.collect();
    let heights = values.iter().flatten().filter_map(|value| {
        let height = elevation(value)?;
        Some((value.format(system).into_owned(), height))
    });
    Filled { cells, unit, is_summed: first.is_some() && kind.is_none_or(Measure::adds_up), heights: heights.collect() }
}

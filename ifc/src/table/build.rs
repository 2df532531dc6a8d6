//! Fills a table's cells, and decides which of them count toward a sum.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wythe_geometry::Measures;

use super::{Cell, Column, Heading, Member, Row, Table};
use crate::query::{Key, Query, elevation};
use crate::shapes::Shape;
use crate::unique::each_once;
use crate::{Bodies, Datum, Entity, Measure, Model, Unit, UnitSystem, quantities};

impl Table {
    /// `query` is the one that found the members, if any did.
    pub fn build(
        bodies: &[Bodies],
        members: &[Member],
        query: Option<&Query>,
        columns: &[Column],
        system: UnitSystem,
    ) -> Self {
        let _span = tracing::debug_span!("table", rows = members.len(), columns = columns.len()).entered();
        let models: Vec<_> = bodies.iter().map(|bodies| bodies.model).collect();
        let wanted = if columns.iter().any(Column::is_measured) { members } else { &[] };
        let source = Source {
            wholes: listed_wholes(&models, members),
            measured: wanted.par_iter().map(|&(model, node)| Measured::of(bodies[model].measured(node))).collect(),
            query: query.filter(|query| query.names_material()),
            models,
            members,
            system,
        };
        let mut table = Self::default();
        for (&member, wholes) in members.iter().zip(&source.wholes) {
            table.rows.push(Row {
                member,
                cells: Vec::new(),
                wholes: wholes.iter().map(|&row| members[row]).collect(),
            });
        }
        for column in columns {
            let Filled { mut cells, unit, is_summed, heights } = source.fill(column);
            source.count_once(column, &mut cells);
            source.leave_out_voids(&mut cells);
            let title = match unit.filter(|unit| !unit.symbol.is_empty()) {
                Some(unit) => format!("{} ({})", column.title(), unit.symbol),
                None => column.title(),
            };
            table.headings.push(Heading { title, is_summed, heights });
            for (row, cell) in table.rows.iter_mut().zip(cells) {
                row.cells.push(cell);
            }
        }
        table
    }
}

/// What the cells are made from.
struct Source<'s> {
    models: Vec<&'s Model>,
    members: &'s [Member],
    /// For each row, the rows of its wholes.
    wholes: Vec<Vec<usize>>,
    /// For each row, if any column is measured.
    measured: Vec<Measured<'s>>,
    /// Only if it names a material.
    query: Option<&'s Query>,
    system: UnitSystem,
}

struct Measured<'s> {
    shapes: Vec<&'s Shape>,
    measures: Option<Measures>,
}

impl<'s> Measured<'s> {
    fn of(shapes: Vec<&'s Shape>) -> Self {
        let measures =
            (!shapes.is_empty()).then(|| quantities::measure_filled(shapes.iter().flat_map(|shape| &shape.pieces)));
        Self { shapes, measures }
    }
}

/// One column's cells.
#[derive(Default)]
struct Filled {
    cells: Vec<Cell>,
    unit: Option<Unit>,
    is_summed: bool,
    heights: FxHashMap<String, f64>,
}

impl<'s> Source<'s> {
    fn entity(&self, row: usize) -> Entity<'s> {
        let (model, node) = self.members[row];
        self.models[model].node(node)
    }

    fn fill(&self, column: &Column) -> Filled {
        match column {
            Column::Key(key) => self.key_cells(key),
            Column::File => {
                let name =
                    |model: &Model| Cell::Text(model.path().file_name().unwrap_or_default().display().to_string());
                Filled {
                    cells: self.members.iter().map(|&(model, _)| name(self.models[model])).collect(),
                    ..Filled::default()
                }
            }
            Column::Volume | Column::MaterialVolume | Column::Area => self.measured_cells(column),
        }
    }

    fn measured_cells(&self, column: &Column) -> Filled {
        let kind = if *column == Column::Area { Measure::AREA } else { Measure::VOLUME };
        let unit = self.models.first().map(|model| kind.unit(model, self.system));
        let cell = |row: usize| {
            let measures = self.measured[row].measures.as_ref()?;
            let whole = if *column == Column::Area { measures.area } else { measures.volume? };
            let share = if *column == Column::MaterialVolume { self.material_share(row) } else { Some(1.) };
            Some(match share {
                Some(share) => Cell::counted(unit.as_ref()?.of_si(whole * share)),
                None => Cell::Text("share not given".into()),
            })
        };
        let cells = (0..self.members.len()).into_par_iter().map(|row| cell(row).unwrap_or(Cell::Empty)).collect();
        Filled { cells, unit, is_summed: true, heights: FxHashMap::default() }
    }

    fn material_share(&self, row: usize) -> Option<f64> {
        let Some(query) = self.query else { return Some(1.) };
        let own = self.measured[row].shapes.iter().find(|shape| shape.node == self.members[row].1);
        query.material_share_of(self.entity(row), own.map_or(&[], |shape| &shape.pieces))
    }

    /// The first number sets the unit for all of its kind.
    fn key_cells(&self, key: &Key) -> Filled {
        for model in &self.models {
            key.prepare(model);
        }
        let values: Vec<_> = (0..self.members.len()).into_par_iter().map(|row| key.values(self.entity(row))).collect();
        let first = values.iter().flatten().find_map(Datum::number);
        let (kind, unit) = (first.and_then(|first| first.measure), first.map(|first| first.unit(self.system)));
        let cell = |values: &Vec<Datum>| {
            let texts = each_once(values.iter().map(|value| value.format(self.system)));
            match (values.first(), &unit) {
                (None, _) => Cell::Empty,
                (Some(Datum::Number(only)), Some(unit)) if texts.len() == 1 && only.measure == kind => {
                    Cell::counted(only.value_in(unit))
                }
                _ => Cell::Text(texts.join(", ")),
            }
        };
        let cells = values.par_iter().map(cell).collect();
        let mut heights = FxHashMap::default();
        for value in values.iter().flatten() {
            if let Some(height) = elevation(value) {
                heights.insert(value.format(self.system).into_owned(), height);
            }
        }
        Filled { cells, unit, is_summed: first.is_some() && kind.is_none_or(Measure::adds_up), heights }
    }

    /// A stated value is taken from the whole. A measured one is taken from the parts, so that the concrete leaf of a
    /// wall counts as concrete and the rest of the wall does not.
    fn count_once(&self, column: &Column, cells: &mut [Cell]) {
        let is_made_of_parts = |row: usize| self.measured[row].shapes.iter().any(|it| it.node != self.members[row].1);
        for (part, wholes) in self.wholes.iter().enumerate() {
            for &whole in wholes {
                if column.is_measured() && !is_made_of_parts(whole) {
                    continue;
                }
                let (kept, left_out) = if column.is_measured() { (part, whole) } else { (whole, part) };
                if cells[kept].is_number() {
                    cells[left_out].leave_out();
                }
            }
        }
    }

    /// Rooms and openings are not added to what is built.
    fn leave_out_voids(&self, cells: &mut [Cell]) {
        let is_built = |row: usize| self.entity(row).is_physical();
        if !cells.iter().enumerate().any(|(row, cell)| cell.is_number() && is_built(row)) {
            return;
        }
        for (row, cell) in cells.iter_mut().enumerate() {
            if !is_built(row) {
                cell.leave_out();
            }
        }
    }
}

/// For each member, the places of its wholes among them.
fn listed_wholes(models: &[&Model], members: &[Member]) -> Vec<Vec<usize>> {
    let places: FxHashMap<Member, usize> = members.iter().enumerate().map(|(place, &member)| (member, place)).collect();
    let wholes = members.par_iter().map(|&(model, node)| {
        models[model].tree().wholes(node).filter_map(|whole| places.get(&(model, whole)).copied()).collect()
    });
    wholes.collect()
}

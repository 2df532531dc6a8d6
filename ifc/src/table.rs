//! Elements as rows and their values as columns, with sorting, groups and sums.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use wythe_geometry::Measures;

use crate::query::{Key, natural_order};
use crate::{Datum, Measure, Model, NodeId, Unit, UnitSystem, format_number};

/// A model's place in the list of models, and a node of it.
pub type Member = (usize, NodeId);

#[derive(Clone, Debug, PartialEq)]
pub enum Column {
    Key(Key),
    /// The name of the model's file.
    File,
    /// Measured on the meshes.
    Volume,
    Area,
}

impl Column {
    /// Those of a table for which none were chosen.
    pub fn usual() -> Vec<Self> {
        ["Name", "class", "type", "storey", "material", "measured.volume"]
            .iter()
            .filter_map(|name| name.parse().ok())
            .collect()
    }

    /// One for each length, area, volume or weight that any of the members states.
    pub fn quantities(models: &[&Model], members: &[Member]) -> Vec<Self> {
        models.iter().for_each(|model| model.prepare_data());
        let sets = members.par_iter().flat_map_iter(|&(model, node)| models[model].node(node).property_sets());
        let names = sets.flat_map_iter(|set| {
            let is_amount =
                |datum: &Datum| datum.number().and_then(|number| number.measure).is_some_and(Measure::adds_up);
            let amounts =
                set.properties.into_iter().filter(move |property| property.value.data().iter().any(is_amount));
            amounts.map(move |property| (set.name.clone(), property.name))
        });
        names.collect::<BTreeSet<_>>().iter().map(|(set, name)| Self::Key(Key::property(set, name))).collect()
    }

    pub fn is_measured(&self) -> bool {
        matches!(self, Self::Volume | Self::Area)
    }

    pub fn title(&self) -> String {
        match self {
            Self::Key(key) => key.title(),
            Self::File => "File".into(),
            Self::Volume => "Measured volume".into(),
            Self::Area => "Measured surface".into(),
        }
    }
}

impl FromStr for Column {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let named = [Self::File, Self::Volume, Self::Area]
            .into_iter()
            .find(|column| column.to_string().eq_ignore_ascii_case(text.trim()));
        named.map_or_else(|| text.parse().map(Self::Key), Ok)
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Key(key) => key.fmt(f),
            Self::File => f.write_str("file"),
            Self::Volume => f.write_str("measured.volume"),
            Self::Area => f.write_str("measured.area"),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Empty,
    Text(String),
    /// In its column's unit. It is left out of sums where its whole, or its parts, stand for it.
    Number {
        value: f64,
        counted: bool,
    },
}

impl Cell {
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
}

#[derive(Clone, Debug)]
pub struct Row {
    pub member: Member,
    pub cells: Vec<Cell>,
    /// Whether a whole of it is in the table too.
    pub is_part: bool,
}

/// The rows that share a value, or all of them.
#[derive(Clone, Debug, PartialEq)]
pub struct Summary {
    pub label: String,
    pub rows: Vec<usize>,
    /// A part is not counted where its whole is.
    pub count: usize,
    pub sums: Vec<Option<f64>>,
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub headings: Vec<Heading>,
    pub rows: Vec<Row>,
}

impl Table {
    /// `measure` gives the measures of what is drawn for a member, its parts included.
    pub fn build(
        models: &[&Model],
        members: &[Member],
        columns: &[Column],
        system: UnitSystem,
        measure: impl Fn(Member) -> Option<Measures> + Sync,
    ) -> Self {
        let places: FxHashMap<Member, usize> =
            members.iter().enumerate().map(|(place, &member)| (member, place)).collect();
        // For each row, the rows of its wholes. A storey is not a whole of its walls.
        let wholes = members.par_iter().map(|&(model, node)| {
            let is_spatial = |node| models[model].node(node).is_spatial();
            let above =
                models[model].tree().ancestors(node).take_while(|&above| !is_spatial(above) && !is_spatial(node));
            let above = above.filter(|_| models[model].tree().whole(node).is_some());
            above.filter_map(|above| places.get(&(model, above)).copied()).collect::<Vec<_>>()
        });
        let wholes: Vec<_> = wholes.collect();
        let wanted = if columns.iter().any(Column::is_measured) { members } else { &[] };
        let measures: Vec<_> = wanted.par_iter().map(|&member| measure(member)).collect();

        let rows = members.iter().zip(&wholes).map(|(&member, wholes)| Row {
            member,
            cells: Vec::new(),
            is_part: !wholes.is_empty(),
        });
        let mut table = Self { headings: Vec::new(), rows: rows.collect() };
        for column in columns {
            let measured = |kind: Measure, pick: fn(&Measures) -> Option<f64>| {
                let unit = models.first().map(|model| kind.unit(model, system));
                let value = |measures: &Option<Measures>| Some(unit.as_ref()?.of_si(pick(measures.as_ref()?)?));
                (measures.iter().map(|measures| value(measures).map_or(Cell::Empty, number)).collect(), unit, true)
            };
            let file = |&(model, _): &Member| {
                Cell::Text(models[model].path().file_name().unwrap_or_default().to_string_lossy().into())
            };
            let (mut cells, unit, is_summed): (Vec<Cell>, _, _) = match column {
                Column::Key(key) => key_cells(models, members, key, system),
                Column::File => (members.iter().map(file).collect(), None, false),
                Column::Volume => measured(Measure::VOLUME, |measures| measures.volume),
                Column::Area => measured(Measure::AREA, |measures| Some(measures.area)),
            };
            count_once(&mut cells, &wholes, column.is_measured());
            let symbol = unit.filter(|unit| !unit.symbol.is_empty()).map(|unit| format!(" ({})", unit.symbol));
            table.headings.push(Heading { title: column.title() + &symbol.unwrap_or_default(), is_summed });
            table.rows.iter_mut().zip(cells).for_each(|(row, cell)| row.cells.push(cell));
        }
        table
    }

    /// Stable. Empty cells stay last.
    pub fn sort(&mut self, column: usize, descending: bool) {
        self.rows.par_sort_by(|a, b| match (&a.cells[column], &b.cells[column]) {
            (a, b) if descending && *a != Cell::Empty && *b != Cell::Empty => b.order(a),
            (a, b) => a.order(b),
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
        groups.sort_by(|a, b| cell(a).order(cell(b)).then_with(|| a.label.cmp(&b.label)));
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
        let count = rows.iter().filter(|&&row| !self.rows[row].is_part).count();
        Summary { label, count, sums: sums.collect(), rows }
    }
}

fn number(value: f64) -> Cell {
    Cell::Number { value, counted: true }
}

/// The cells, their unit, and whether they add up. The first number sets the unit for all of its kind.
fn key_cells(models: &[&Model], members: &[Member], key: &Key, system: UnitSystem) -> (Vec<Cell>, Option<Unit>, bool) {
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
    (cells.collect(), unit, first.is_some() && kind.is_none_or(Measure::adds_up))
}

/// A stated value is taken from the whole. A measured one is taken from the parts, so that the concrete leaf of a
/// wall counts as concrete and the rest of the wall does not.
fn count_once(cells: &mut [Cell], wholes: &[Vec<usize>], prefer_parts: bool) {
    for (part, whole) in
        wholes.iter().enumerate().flat_map(|(part, wholes)| wholes.iter().map(move |&whole| (part, whole)))
    {
        let (kept, dropped) = if prefer_parts { (part, whole) } else { (whole, part) };
        if let (true, Cell::Number { counted, .. }) = (matches!(cells[kept], Cell::Number { .. }), &mut cells[dropped])
        {
            *counted = false;
        }
    }
}

//! Elements as rows and their values as columns, with sorting, groups and sums.

mod build;
mod column;

use std::cmp::Ordering;
use std::fmt;

pub use column::Column;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::query::natural_order;
use crate::{NodeId, format_number};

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
    fn counted(value: f64) -> Self {
        Self::Number { value, counted: true }
    }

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

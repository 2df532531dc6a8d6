//! A table's rows in the order, and the groups, that the user chose.

use std::collections::BTreeSet;
use std::sync::Arc;

use wythe_ifc::table::{Cell, Column, Summary, Table};

use crate::core::federation::{Element, ElementSet, ModelId};

#[derive(Clone, Default, PartialEq)]
pub struct Arrangement {
    pub sort: Option<Sort>,
    pub group: Option<Column>,
    pub open_groups: BTreeSet<String>,
}

#[derive(Clone, PartialEq)]
pub struct Sort {
    pub column: Column,
    pub is_descending: bool,
}

pub enum Line {
    Total,
    Group(usize),
    Row(usize),
}

/// A summary, with the elements that it stands for.
pub struct Sum {
    pub summary: Summary,
    pub elements: ElementSet,
}

pub struct Grid {
    pub table: Arc<Table>,
    pub columns: Vec<Column>,
    /// For each column: how many decimals all its numbers are shown with, so that their digits line up.
    pub decimals: Vec<usize>,
    pub group_column: Option<usize>,
    pub groups: Vec<Sum>,
    pub total: Sum,
    pub lines: Vec<Line>,
    models: Vec<ModelId>,
}

impl Grid {
    /// `models` are those that the table was built from, in their order.
    pub fn of(mut table: Arc<Table>, columns: Vec<Column>, models: Vec<ModelId>, arrangement: &Arrangement) -> Self {
        let place = |column: &Column| columns.iter().position(|known| known == column);
        if let Some(sort) = &arrangement.sort
            && let Some(column) = place(&sort.column)
        {
            Arc::make_mut(&mut table).sort(column, sort.is_descending);
        }
        let sum = |summary: Summary| {
            let elements = summary.rows.iter().map(|&row| element(&table, &models, row)).collect();
            Sum { summary, elements }
        };
        let group_column = arrangement.group.as_ref().and_then(place);
        let groups: Vec<_> = group_column.into_iter().flat_map(|column| table.groups(column)).map(sum).collect();

        let mut lines = vec![Line::Total];
        if groups.is_empty() {
            lines.extend((0..table.rows.len()).map(Line::Row));
        }
        for (index, Sum { summary, .. }) in groups.iter().enumerate() {
            lines.push(Line::Group(index));
            if arrangement.open_groups.contains(&summary.label) {
                lines.extend(summary.rows.iter().copied().map(Line::Row));
            }
        }
        let decimals = (0..columns.len()).map(|column| decimals(&table, column)).collect();
        Self { decimals, total: sum(table.total()), table, columns, group_column, groups, lines, models }
    }

    pub fn element(&self, row: usize) -> Element {
        element(&self.table, &self.models, row)
    }
}

fn element(table: &Table, models: &[ModelId], row: usize) -> Element {
    let (model, node) = table.rows[row].member;
    Element { model: models[model], node }
}

/// As few as show the column's numbers in full, up to three, or more where even its largest number needs them.
fn decimals(table: &Table, column: usize) -> usize {
    const USUAL: usize = 3;
    const MOST: usize = 8;
    let mut sizes = Vec::new();
    for row in &table.rows {
        if let Cell::Number { value, .. } = row.cells[column] {
            sizes.push(value.abs());
        }
    }
    let largest = sizes.iter().copied().fold(0.0, f64::max);
    let for_three_digits = if largest > 0.0 { (2.0 - largest.log10().floor()).max(0.0) as usize } else { 0 };
    let most = for_three_digits.clamp(USUAL, MOST);
    let needed =
        |size: &f64| most - format!("{size:.most$}").chars().rev().take(most).take_while(|&it| it == '0').count();
    sizes.iter().map(needed).max().unwrap_or(0)
}

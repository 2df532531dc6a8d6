//! Columns from outside the file, such as a delivery status or a cost. Queries and keys read them as a property set.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use crate::{Datum, Entity, Model, NodeId, Number};

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum JoinedValue {
    Empty,
    Text(String),
    Number(f64),
    Flag(bool),
}

/// A sheet's columns, for the nodes of one model that have a row in it.
pub struct JoinedSheet {
    name: String,
    columns: Vec<String>,
    rows: FxHashMap<NodeId, Arc<[JoinedValue]>>,
}

impl JoinedSheet {
    /// The `name` stands where a property set's does.
    pub fn new(name: String, columns: Vec<String>) -> Self {
        Self { name, columns, rows: FxHashMap::default() }
    }

    /// Gives a node its row, with a value for each column.
    pub fn insert(&mut self, node: NodeId, row: Arc<[JoinedValue]>) {
        self.rows.insert(node, row);
    }
}

/// One value of an element's row.
#[non_exhaustive]
pub struct JoinedCell<'m> {
    pub sheet: String,
    pub column: String,
    pub datum: Datum<'m>,
}

#[derive(Default)]
pub(crate) struct Joined {
    /// Spares the many models that have none a lock for each value that is read.
    is_in_use: AtomicBool,
    sheets: RwLock<Vec<JoinedSheet>>,
}

impl Model {
    /// Puts these sheets in place of any that were joined before. The file's own data is not touched.
    pub fn set_joined(&self, sheets: Vec<JoinedSheet>) {
        self.joined.is_in_use.store(!sheets.is_empty(), Ordering::Release);
        *self.joined.sheets.write().unwrap_or_else(PoisonError::into_inner) = sheets;
    }

    /// Each joined sheet's name with each of its columns'.
    pub(crate) fn joined_columns(&self) -> Vec<(String, String)> {
        let mut names = Vec::new();
        for sheet in self.joined.sheets.read().unwrap_or_else(PoisonError::into_inner).iter() {
            names.extend(sheet.columns.iter().map(|column| (sheet.name.clone(), column.clone())));
        }
        names
    }
}

impl<'m> Entity<'m> {
    /// The values that joined sheets give it.
    pub fn joined_cells(self) -> Vec<JoinedCell<'m>> {
        self.joined_cells_where(|_, _| true)
    }

    /// `is_wanted` is given the names of a sheet and a column.
    pub(crate) fn joined_cells_where(self, is_wanted: impl Fn(&str, &str) -> bool) -> Vec<JoinedCell<'m>> {
        let (model, mut cells) = (self.model(), Vec::new());
        if !model.joined.is_in_use.load(Ordering::Acquire) {
            return cells;
        }
        let Some(node) = self.node() else { return cells };
        for sheet in model.joined.sheets.read().unwrap_or_else(PoisonError::into_inner).iter() {
            let Some(row) = sheet.rows.get(&node) else { continue };
            for (column, value) in sheet.columns.iter().zip(row.iter()).filter(|(it, _)| is_wanted(&sheet.name, it)) {
                let datum = match *value {
                    JoinedValue::Empty => continue,
                    JoinedValue::Text(ref text) => Datum::Text(text.clone().into()),
                    JoinedValue::Flag(flag) => Datum::Flag(flag),
                    JoinedValue::Number(value) => {
                        Datum::Number(Number { value, is_integer: false, measure: None, unit: None, model })
                    }
                };
                cells.push(JoinedCell { sheet: sheet.name.clone(), column: column.clone(), datum });
            }
        }
        cells
    }
}

//! A table of the selection or a query, with chosen columns, groups and sums.

mod grid;

use std::sync::Arc;

use eframe::egui::{ComboBox, ScrollArea, Ui};
use wythe_ifc::UnitSystem;
use wythe_ifc::query::Query;
use wythe_ifc::table::{Column, Table};

use super::{Entry, Panel};
use crate::core::Action;
use crate::core::federation::{ElementSet, Roster};
use crate::core::jobs::table::{self, Format, Rows};
use crate::core::listings::grid::{Arrangement, Grid};
use crate::core::operation::{Latest, Operation};
use crate::ui::lists;
use crate::ui::widgets::{self, Icon};
use crate::window::app::{App, TABLE};
use crate::window::controls;
use crate::window::picker::FileRequest;

/// All that a table's cells depend on.
#[derive(Clone, PartialEq)]
struct Recipe {
    query: String,
    selection: ElementSet,
    columns: Vec<Column>,
    units: UnitSystem,
    roster: Roster,
}

pub struct TablePanel {
    query: String,
    /// The selection that is listed. A click in the table selects, but must not shrink the table to one row.
    listed: ElementSet,
    /// The selection as it was last seen, and whether a click in the table has been sent since.
    seen: ElementSet,
    has_clicked: bool,
    columns: Vec<Column>,
    column_filter: String,
    /// How many of the columns that were asked for from outside have been added.
    added: usize,
    arrangement: Arrangement,
    table: Operation<Recipe, Arc<Table>>,
    grid: Latest<(Recipe, Arrangement), (Recipe, Grid)>,
}

impl Default for TablePanel {
    fn default() -> Self {
        Self {
            query: String::new(),
            listed: ElementSet::default(),
            seen: ElementSet::default(),
            has_clicked: false,
            columns: table::usual_columns(None),
            column_filter: String::new(),
            added: 0,
            arrangement: Arrangement::default(),
            table: Operation::default(),
            grid: Latest::default(),
        }
    }
}

impl Panel for TablePanel {
    fn entry(&self) -> Entry {
        Entry { title: TABLE, icon: Icon::Table2 }
    }

    fn show(&mut self, ui: &mut Ui, app: &App) {
        self.follow_selection(app);
        for column in app.added_columns[self.added..].iter().cloned().map(Column::Key) {
            if !self.columns.contains(&column) {
                // Beside the name, where it is in sight.
                self.columns.insert(1, column);
            }
        }
        self.added = app.added_columns.len();
        let export = ui.horizontal(|ui| self.controls(ui, app)).inner;
        let query = match Query::parse(&self.query) {
            _ if self.query.trim().is_empty() => None,
            Ok(query) => Some(query),
            Err(error) => return widgets::empty_state(ui, Icon::CircleAlert, &error.message),
        };
        self.follow_query(query.as_ref());
        let recipe = self.refresh(app, query);
        let Some((_, grid)) = self.grid.value().filter(|(made_from, _)| *made_from == recipe) else {
            return controls::no_result(ui, self.table.outcome(), Icon::Hourglass, "Reading and measuring…");
        };
        if grid.table.rows.is_empty() {
            return widgets::empty_state(ui, Icon::Table2, "Nothing matches. Clear the query to list every element.");
        }
        if let Some(format) = export {
            let (table, group_by) = (grid.table.clone(), grid.group_column);
            let file = FileRequest::save("Spreadsheet", format.extension(), &app.file_stem());
            app.ask_for_path(file, move |path| Action::ExportTable { table, group_by, format, path });
        }
        let area = ScrollArea::horizontal().auto_shrink(false);
        self.has_clicked |= area.show(ui, |ui| grid::show(ui, app, grid, &mut self.arrangement)).inner;
    }
}

impl TablePanel {
    fn follow_selection(&mut self, app: &App) {
        let selection = &app.view().selection;
        if *selection != self.seen {
            let is_one_row = matches!(selection[..], [only] if !table::is_place(&app.federation, only));
            if !self.has_clicked && !is_one_row {
                self.listed = selection.clone();
            }
            self.seen = selection.clone();
        }
        // Ctrl and a click is worked out in the background.
        self.has_clicked &= app.has_tasks();
        if self.listed.first().is_some_and(|first| app.federation.member(first.model).is_none()) {
            self.listed = ElementSet::default();
        }
    }

    /// A query that names a material gets a column for that material's share.
    fn follow_query(&mut self, query: Option<&Query>) {
        let wants_share = table::usual_columns(query).contains(&Column::MaterialVolume);
        if wants_share == self.columns.contains(&Column::MaterialVolume) {
            return;
        }
        if wants_share {
            return self.columns.push(Column::MaterialVolume);
        }
        self.columns.retain(|column| *column != Column::MaterialVolume);
        if self.columns.is_empty() {
            self.columns = table::usual_columns(None);
        }
    }

    /// Has the table built and arranged, as far as that is not done yet. Returns what it is to be made from.
    fn refresh(&mut self, app: &App, query: Option<Query>) -> Recipe {
        let recipe = Recipe {
            query: self.query.clone(),
            selection: if query.is_some() { ElementSet::default() } else { self.listed.clone() },
            columns: self.columns.clone(),
            units: app.settings.units,
            roster: app.federation.roster(),
        };
        let table = self.table.get(&app.runner, "the table", recipe.clone(), || {
            let (federation, recipe) = (app.federation.clone(), recipe.clone());
            let rows = if query.is_some() { Rows::Products(query) } else { Rows::Selection(recipe.selection) };
            move || Arc::new(table::build(&federation, &rows, &recipe.columns, recipe.units))
        });
        if let Some(table) = table {
            self.grid.update(&app.runner, "arranging the table", (recipe.clone(), self.arrangement.clone()), || {
                let (table, recipe, arrangement) = (table.clone(), recipe.clone(), self.arrangement.clone());
                let (columns, models) = (recipe.columns.clone(), app.federation.ids());
                move || (recipe, Grid::of(table, columns, models, &arrangement))
            });
        }
        recipe
    }

    /// Returns the format of an export that was asked for.
    fn controls(&mut self, ui: &mut Ui, app: &App) -> Option<Format> {
        let listed = if self.listed.is_empty() { "All elements" } else { "The selection" };
        let hint = format!("{listed}, or type a query such as IfcWall");
        let field = widgets::field(ui, &mut self.query, Icon::Funnel, &hint)
            .desired_width((ui.available_width() - 440.0).clamp(150.0, 330.0));
        ui.add(field).accessible_name("Table query");
        controls::lasting_menu(ui, Icon::Columns3, "Columns", |ui| self.column_menu(ui, app));
        self.group_choice(ui);
        let mut export = None;
        lists::at_right(ui, |ui| {
            for (format, label) in [(Format::Csv, "CSV…"), (Format::Xlsx, "Excel…")] {
                if widgets::button(ui, Icon::Download, label).clicked() {
                    export = Some(format);
                }
            }
        });
        export
    }

    fn group_choice(&mut self, ui: &mut Ui) {
        let label = |group: Option<&Column>| match group {
            Some(column) => format!("By {}", column.title().to_lowercase()),
            None => "No groups".into(),
        };
        let group = &mut self.arrangement.group;
        let choices = ComboBox::from_id_salt("group").selected_text(label(group.as_ref())).show_ui(ui, |ui| {
            for choice in std::iter::once(None).chain(self.columns.iter().map(Some)) {
                ui.selectable_value(group, choice.cloned(), label(choice));
            }
        });
        choices.response.accessible_name("Group by");
    }

    fn column_menu(&mut self, ui: &mut Ui, app: &App) {
        ui.set_width(320.0);
        ui.horizontal_wrapped(|ui| {
            for column in self.offered_columns() {
                if controls::tick_box(ui, self.columns.contains(&column), &column.title()).is_some() {
                    self.toggle(column);
                }
            }
        });
        ui.separator();
        if let Some(key) = controls::property_picker(ui, app, &mut self.column_filter) {
            self.toggle(Column::Key(key));
        }
    }

    fn offered_columns(&self) -> Vec<Column> {
        const KEYS: [&str; 8] =
            ["GlobalId", "Tag", "Description", "PredefinedType", "location", "system", "classification", "layer"];
        let mut offered = table::usual_columns(None);
        offered.extend([Column::Area, Column::File]);
        offered.extend(KEYS.into_iter().filter_map(|key| key.parse().ok()));
        for column in &self.columns {
            if !offered.contains(column) {
                offered.push(column.clone());
            }
        }
        offered
    }

    /// The last column stays.
    fn toggle(&mut self, column: Column) {
        if !self.columns.contains(&column) {
            self.columns.push(column);
        } else if self.columns.len() > 1 {
            self.columns.retain(|known| *known != column);
        }
    }
}

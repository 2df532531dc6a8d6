//! A table of the selection or a query, with chosen columns, groups and sums.

mod grid;

use std::collections::BTreeSet;

use eframe::egui::containers::menu::{MenuButton, MenuConfig};
use eframe::egui::{Align, ComboBox, Layout, PopupCloseBehavior, ScrollArea, Ui};
use grid::Grid;
use wythe_ifc::query::Query;
use wythe_ifc::table::{Column, Summary, Table};
use wythe_ifc::{Class, UnitSystem};

use super::DockPanel;
use crate::export;
use crate::federation::{Element, ElementSet, Federation, Roster};
use crate::window::job::{Background, Memo};
use crate::window::widgets::{self, Icon};
use crate::window::{FileRequest, Session, chrome};

#[derive(Clone, PartialEq)]
struct Recipe {
    query: String,
    selection: ElementSet,
    columns: Vec<Column>,
    units: UnitSystem,
    roster: Roster,
}

#[derive(Clone, Default, PartialEq)]
struct Arrangement {
    /// A column, and whether it descends.
    sort: Option<(Column, bool)>,
    group: Option<Column>,
    open_groups: BTreeSet<String>,
}

enum Line {
    Total,
    Group(usize),
    Row(usize),
}

struct Arranged {
    groups: Vec<Summary>,
    total: Summary,
    lines: Vec<Line>,
}

pub struct TablePanel {
    query: String,
    /// The selection that is listed. A click in the table selects, but must not shrink the table to one row.
    listed: ElementSet,
    clicked: ElementSet,
    columns: Vec<Column>,
    column_filter: String,
    arrangement: Arrangement,
    table: Background<Recipe, Table>,
    arranged: Memo<(Recipe, Arrangement), Arranged>,
}

impl Default for TablePanel {
    fn default() -> Self {
        Self {
            query: String::new(),
            listed: ElementSet::default(),
            clicked: ElementSet::default(),
            columns: Column::usual(),
            column_filter: String::new(),
            arrangement: Arrangement::default(),
            table: Background::default(),
            arranged: Memo::default(),
        }
    }
}

fn build(federation: &Federation, recipe: &Recipe) -> Table {
    let query = Query::parse(&recipe.query).ok().filter(|_| !recipe.query.trim().is_empty());
    let is_physical = |element: &Element| federation.entity(*element).is_some_and(|it| it.is_physical());
    let elements = match &query {
        Some(query) => federation.find(query),
        None if recipe.selection.is_empty() => federation.filter(|member, node| member.model.node(node).is_physical()),
        None => {
            let (places, rest): (Vec<_>, Vec<_>) =
                recipe.selection.elements().partition(|&it| is_place(federation, it));
            federation.with_parts(&places).elements().filter(is_physical).chain(rest).collect()
        }
    };
    let members = federation.members();
    let rows: Vec<_> = elements
        .elements()
        .filter_map(|it| Some((members.iter().position(|member| member.id == it.model)?, it.node)))
        .collect();
    Table::build(&federation.bodies(), &rows, query.as_ref(), &recipe.columns, recipe.units)
}

/// A storey or a building stands for what is in it. A room stands for itself.
fn is_place(federation: &Federation, element: Element) -> bool {
    let entity = federation.entity(element);
    entity.is_some_and(|it| it.is_a(Class::IfcProject) || (it.is_spatial() && !it.is_a(Class::IfcSpace)))
}

fn arrange(table: &mut Table, columns: &[Column], arrangement: &Arrangement) -> Arranged {
    let place = |column: &Column| columns.iter().position(|known| known == column);
    if let Some((column, descending)) =
        arrangement.sort.as_ref().and_then(|(column, descending)| Some((place(column)?, *descending)))
    {
        table.sort(column, descending);
    }
    let groups = arrangement.group.as_ref().and_then(place).map(|column| table.groups(column)).unwrap_or_default();
    let mut lines = vec![Line::Total];
    if groups.is_empty() {
        lines.extend((0..table.rows.len()).map(Line::Row));
    }
    for (index, group) in groups.iter().enumerate() {
        lines.push(Line::Group(index));
        lines.extend(
            group.rows.iter().filter(|_| arrangement.open_groups.contains(&group.label)).map(|&row| Line::Row(row)),
        );
    }
    Arranged { groups, total: table.total(), lines }
}

impl DockPanel for TablePanel {
    fn title(&self) -> &'static str {
        super::TABLE
    }

    fn icon(&self) -> Icon {
        Icon::Table2
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let selection = &session.view.selection;
        let is_one_row = matches!(selection[..], [only] if !is_place(&session.federation, only));
        if *selection != self.clicked && !is_one_row {
            (self.listed, self.clicked) = (selection.clone(), selection.clone());
        } else if self.listed.first().is_some_and(|first| session.federation.member(first.model).is_none()) {
            self.listed = ElementSet::default();
        }
        let names_material = Query::parse(&self.query).is_ok_and(|query| query.names_material());
        if names_material != self.columns.contains(&Column::MaterialVolume) {
            self.columns.retain(|column| *column != Column::MaterialVolume);
            self.columns.extend(if self.columns.is_empty() { Column::usual() } else { Vec::new() });
            self.columns.extend(names_material.then_some(Column::MaterialVolume));
        }
        let export = ui.horizontal(|ui| self.controls(ui, session)).inner;
        if let Some(error) = Query::parse(&self.query).err().filter(|_| !self.query.trim().is_empty()) {
            return widgets::empty_state(ui, Icon::CircleAlert, &error.message);
        }
        let federation = session.federation.clone();
        let (query, columns) = (self.query.clone(), self.columns.clone());
        let recipe = Recipe {
            query,
            selection: self.listed.clone(),
            columns,
            units: session.settings.units,
            roster: federation.roster(),
        };
        let work = recipe.clone();
        let job = || {
            self.arranged = Memo::default();
            move || build(&federation, &work)
        };
        let Some(table) = self.table.get(ui.ctx(), recipe.clone(), job) else {
            return widgets::empty_state(ui, Icon::Hourglass, "Reading and measuring…");
        };
        if table.rows.is_empty() {
            return widgets::empty_state(ui, Icon::Table2, "Nothing matches. Clear the query to list every element.");
        }
        let arranged =
            self.arranged.get((recipe, self.arrangement.clone()), || arrange(table, &self.columns, &self.arrangement));
        if let Some(extension) = export {
            let (table, group) =
                (table.clone(), self.columns.iter().position(|it| Some(it) == self.arrangement.group.as_ref()));
            session.save_as(
                FileRequest::save("Spreadsheet", extension, &session.file_stem()),
                move |_| match extension {
                    "csv" => export::csv(&table, group, true),
                    _ => export::xlsx(&table, group),
                },
            );
        }
        let before = session.view.selection.clone();
        let mut grid = Grid { table, arranged, columns: &self.columns, arrangement: &mut self.arrangement };
        ScrollArea::horizontal().auto_shrink(false).show(ui, |ui| grid.show(ui, session));
        if session.view.selection != before {
            self.clicked = session.view.selection.clone();
        }
    }
}

impl TablePanel {
    /// Returns the extension of an export that was asked for.
    fn controls(&mut self, ui: &mut Ui, session: &mut Session) -> Option<&'static str> {
        let listed = if self.listed.is_empty() { "All elements" } else { "The selection" };
        let hint = format!("{listed}, or type a query such as IfcWall");
        ui.add(widgets::field(ui, &mut self.query, Icon::Funnel, &hint).desired_width(330.0))
            .accessible_name("Table query");
        let stays_open = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        MenuButton::new((widgets::icon(Icon::Columns3), "Columns"))
            .config(stays_open)
            .ui(ui, |ui| self.column_menu(ui, session))
            .0
            .accessible_name("Columns");
        let group = &mut self.arrangement.group;
        let chosen =
            group.as_ref().map_or("No groups".into(), |column| format!("By {}", column.title().to_lowercase()));
        let choices = ComboBox::from_id_salt("group").selected_text(chosen).show_ui(ui, |ui| {
            ui.selectable_value(group, None, "No groups");
            self.columns.iter().for_each(|column| {
                drop(ui.selectable_value(group, Some(column.clone()), format!("By {}", column.title().to_lowercase())))
            });
        });
        choices.response.accessible_name("Group by");
        let exports = ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            [("csv", "CSV…"), ("xlsx", "Excel…")]
                .map(|(extension, label)| widgets::button(ui, Icon::Download, label).clicked().then_some(extension))
        });
        exports.inner.into_iter().flatten().next()
    }

    fn column_menu(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.set_width(320.0);
        let mut offered = Column::usual();
        let keys =
            ["GlobalId", "Tag", "Description", "PredefinedType", "location", "system", "classification", "layer"];
        let keys = keys.into_iter().filter_map(|key| key.parse().ok());
        for column in [Column::Area, Column::File].into_iter().chain(keys).chain(self.columns.clone()) {
            offered.extend((!offered.contains(&column)).then_some(column));
        }
        let mut toggled = None;
        ui.horizontal_wrapped(|ui| {
            for column in offered {
                toggled = ui
                    .checkbox(&mut self.columns.contains(&column), column.title())
                    .changed()
                    .then_some(column)
                    .or(toggled.take());
            }
        });
        ui.separator();
        match toggled.or(chrome::property_picker(ui, session, &mut self.column_filter).map(Column::Key)) {
            Some(column) if !self.columns.contains(&column) => self.columns.push(column),
            Some(column) if self.columns.len() > 1 => self.columns.retain(|known| *known != column),
            _ => {}
        }
    }
}

//! A table of the selection or a query, with chosen columns, groups and sums.

use std::collections::BTreeSet;

use eframe::egui::containers::menu::{MenuButton, MenuConfig};
use eframe::egui::{Align, Button, ComboBox, Label, Layout, PopupCloseBehavior, RichText, ScrollArea, Sense, Ui};
use egui_extras::TableBuilder;
use wythe_ifc::query::Query;
use wythe_ifc::table::{Cell, Column, Summary, Table};
use wythe_ifc::{Class, UnitSystem, format_number};

use super::DockPanel;
use crate::export;
use crate::federation::{Element, ElementSet, Federation, ModelId};
use crate::window::job::{Background, Memo};
use crate::window::widgets::{self, Icon};
use crate::window::{FileRequest, Session, chrome, inspector, theme};

#[derive(Clone, PartialEq)]
struct Recipe {
    query: String,
    selection: ElementSet,
    columns: Vec<Column>,
    units: UnitSystem,
    roster: Vec<(ModelId, bool)>,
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
    let is_element = |member: &crate::federation::Member, node| {
        member.model.node(node).is_a(Class::IfcElement) && !member.model.node(node).is_a(Class::IfcFeatureElement)
    };
    let elements = match Query::parse(&recipe.query) {
        Ok(query) if !recipe.query.trim().is_empty() => federation.find(&query),
        _ if recipe.selection.is_empty() => federation.filter(is_element),
        _ => recipe.selection.clone(),
    };
    let members = federation.members();
    let rows: Vec<_> = elements
        .elements()
        .filter_map(|it| Some((members.iter().position(|member| member.id == it.model)?, it.node)))
        .collect();
    Table::build(&federation.models(), &rows, &recipe.columns, recipe.units, |(model, node)| {
        Some(inspector::measures(&members[model], node)?.1)
    })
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
        if *selection != self.clicked && selection.len() != 1 {
            (self.listed, self.clicked) = (selection.clone(), selection.clone());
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
        let Some(table) = self.table.get(ui.ctx(), recipe.clone(), || move || build(&federation, &work)) else {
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
        for column in [Column::Area, Column::File].into_iter().chain("GlobalId".parse()).chain(self.columns.clone()) {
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

struct Grid<'a> {
    table: &'a Table,
    arranged: &'a Arranged,
    columns: &'a [Column],
    arrangement: &'a mut Arrangement,
}

impl Grid<'_> {
    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let width = (ui.available_width() / (self.columns.len() + 1) as f32 - 10.0).max(150.0);
        ui.spacing_mut().item_spacing.y = 0.0;
        let column = |width| egui_extras::Column::initial(width).at_least(60.0).clip(true);
        let builder = TableBuilder::new(ui)
            .id_salt(self.columns.len())
            .striped(true)
            .resizable(true)
            .auto_shrink(false)
            .min_scrolled_height(0.0)
            .sense(Sense::click())
            .cell_layout(Layout::left_to_right(Align::Center))
            .column(column(width * 2.0))
            .columns(column(width), self.columns.len() - 1);
        let builder = builder.header(theme::ROW_HEIGHT + 2.0, |mut header| {
            for (column, heading) in self.columns.iter().zip(&self.table.headings) {
                let descending = self.arrangement.sort.as_ref().filter(|sort| sort.0 == *column).map(|sort| sort.1);
                let title = format!("{}{}", heading.title, descending.map_or("", |it| if it { " ↓" } else { " ↑" }));
                header.col(|ui| {
                    ui.with_layout(side(heading.is_summed), |ui| {
                        if ui
                            .add(Button::new(widgets::strong(title)).frame(false).truncate())
                            .on_hover_text("Sort by this column")
                            .clicked()
                        {
                            self.arrangement.sort = Some((column.clone(), descending == Some(false)));
                        }
                    });
                });
            }
        });
        builder.body(|body| body.rows(theme::ROW_HEIGHT, self.arranged.lines.len(), |row| self.line(row, session)));
    }

    fn line(&mut self, mut line: egui_extras::TableRow, session: &mut Session) {
        let federation = session.federation.clone();
        let element = |row: usize| -> Option<Element> {
            let (model, node) = self.table.rows[row].member;
            Some(federation.members().get(model)?.element(node))
        };
        let summary = match self.arranged.lines[line.index()] {
            Line::Total => &self.arranged.total,
            Line::Group(index) => &self.arranged.groups[index],
            Line::Row(index) => {
                line.set_selected(element(index).is_some_and(|it| session.view.selection.has(it)));
                for value in &self.table.rows[index].cells {
                    let text = RichText::new(value.to_string());
                    let text = if matches!(value, Cell::Number { counted: false, .. }) { text.weak() } else { text };
                    line.col(|ui| cell(ui, text, matches!(value, Cell::Number { .. })));
                }
                return element(index).into_iter().for_each(|it| session.link(&line.response(), it));
            }
        };
        let is_group = !std::ptr::eq(summary, &self.arranged.total);
        let open_groups = &mut self.arrangement.open_groups;
        for (index, sum) in summary.sums.iter().enumerate() {
            line.col(|ui| {
                if index > 0 {
                    return cell(ui, widgets::strong(sum.map(format_number).unwrap_or_default()), true);
                }
                let arrow = if open_groups.contains(&summary.label) { Icon::ChevronDown } else { Icon::ChevronRight };
                if is_group
                    && widgets::icon_button(ui, arrow, "Show or hide its rows", false).clicked()
                    && !open_groups.remove(&summary.label)
                {
                    open_groups.insert(summary.label.clone());
                }
                let label = if summary.label.is_empty() { "No value" } else { &summary.label };
                cell(ui, widgets::strong(format!("{label}  ({})", widgets::grouped(summary.count as u64))), false);
            });
        }
        let response = line.response();
        if response.clicked() || (response.hovered() && is_group) {
            session.link(&response, summary.rows.iter().filter_map(|&row| element(row)).collect::<ElementSet>());
        }
    }
}

fn side(is_number: bool) -> Layout {
    if is_number { Layout::right_to_left(Align::Center) } else { Layout::left_to_right(Align::Center) }
}

fn cell(ui: &mut Ui, text: RichText, is_number: bool) {
    ui.with_layout(side(is_number), |ui| ui.add(Label::new(text).truncate()));
}

//! Draws a table's headings, sums and rows.

use std::collections::BTreeSet;

use eframe::egui::{
    Align, Button, Label, Layout, Response, RichText, Role, Sense, TextStyle, Ui, WidgetInfo, WidgetText,
};
use egui_extras::{TableBuilder, TableRow};
use wythe_ifc::table::{Cell, Column, Heading, Summary};

use crate::core::listings::grid::{Arrangement, Grid, Line, Sort};
use crate::ui::theme;
use crate::ui::widgets::{self, Icon};
use crate::window::app::App;

/// Returns whether a line was clicked.
pub(super) fn show(ui: &mut Ui, app: &App, grid: &Grid, arrangement: &mut Arrangement) -> bool {
    let widths = widths(ui, &grid.table.headings);
    ui.spacing_mut().item_spacing.y = 0.0;
    let mut builder = TableBuilder::new(ui)
        .id_salt(grid.columns.len())
        .striped(true)
        .resizable(true)
        .auto_shrink(false)
        .min_scrolled_height(0.0)
        .sense(Sense::click())
        .cell_layout(Layout::left_to_right(Align::Center));
    for width in widths {
        builder = builder.column(egui_extras::Column::initial(width).at_least(60.0).clip(true));
    }
    let table = builder.header(theme::ROW_HEIGHT + 2.0, |mut header| {
        for (column, its_heading) in grid.columns.iter().zip(&grid.table.headings) {
            header.col(|ui| heading(ui, column, its_heading, &mut arrangement.sort));
        }
    });
    let mut is_clicked = false;
    table.body(|body| {
        body.rows(theme::ROW_HEIGHT, grid.lines.len(), |row| {
            is_clicked |= line(row, app, grid, &mut arrangement.open_groups).clicked();
        });
    });
    is_clicked
}

/// Numbers get what their heading needs, with its unit. Text shares the rest, and the first column counts double.
fn widths(ui: &Ui, headings: &[Heading]) -> Vec<f32> {
    const GAP: f32 = 10.0;
    let fitted = |heading: &Heading| {
        let title = WidgetText::from(widgets::strong(format!("{} ↓", heading.title)));
        title.into_galley(ui, None, f32::INFINITY, TextStyle::Body).size().x.clamp(90.0, 260.0) + 4.0
    };
    let (numbers, texts): (Vec<_>, Vec<_>) = headings.iter().partition(|heading| heading.is_summed);
    let rest = ui.available_width() - numbers.into_iter().map(|heading| fitted(heading) + GAP).sum::<f32>();
    let share = (rest / (texts.len() + 1) as f32 - GAP).max(110.0);
    let width = |(index, heading): (usize, &Heading)| match index {
        0 => share * 2.0,
        _ if heading.is_summed => fitted(heading),
        _ => share,
    };
    headings.iter().enumerate().map(width).collect()
}

fn heading(ui: &mut Ui, column: &Column, heading: &Heading, sort: &mut Option<Sort>) {
    let is_descending = sort.as_ref().filter(|sort| sort.column == *column).map(|sort| sort.is_descending);
    let arrow = match is_descending {
        Some(true) => " ↓",
        Some(false) => " ↑",
        None => "",
    };
    ui.with_layout(side(heading.is_summed), |ui| {
        let button = Button::new(widgets::strong(format!("{}{arrow}", heading.title))).frame(false).truncate();
        if ui.add(button).on_hover_text("Sort by this column").clicked() {
            *sort = Some(Sort { column: column.clone(), is_descending: is_descending == Some(false) });
        }
    });
}

fn line(mut row: TableRow, app: &App, grid: &Grid, open_groups: &mut BTreeSet<String>) -> Response {
    match grid.lines[row.index()] {
        Line::Row(index) => {
            row.set_selected(app.view().selection.has(grid.element(index)));
            for (value, &decimals) in grid.table.rows[index].cells.iter().zip(&grid.decimals) {
                row.col(|ui| match *value {
                    Cell::Number { value, counted: true } => number(ui, value, decimals, Weight::Plain),
                    Cell::Number { value, counted: false } => number(ui, value, decimals, Weight::Weak),
                    _ => text(ui, RichText::new(value.to_string())),
                });
            }
            app.link(&row.response(), grid.element(index));
        }
        Line::Group(index) => {
            let group = &grid.groups[index];
            sums(&mut row, grid, &group.summary, |ui| fold_button(ui, &group.summary.label, open_groups));
            app.link(&row.response(), group.elements.clone());
        }
        Line::Total => {
            sums(&mut row, grid, &grid.total.summary, |_| ());
            // Lighting up everything on hover would say nothing.
            if row.response().clicked() {
                app.link(&row.response(), grid.total.elements.clone());
            }
        }
    }
    row.response()
}

/// The first cell has the label and the count, after what `lead` draws.
fn sums(row: &mut TableRow, grid: &Grid, summary: &Summary, lead: impl FnOnce(&mut Ui)) {
    row.col(|ui| {
        lead(ui);
        let label = if summary.label.is_empty() { "No value" } else { &summary.label };
        text(ui, widgets::strong(format!("{label}  ({})", widgets::grouped(summary.count as u64))));
    });
    for (sum, &decimals) in summary.sums.iter().zip(&grid.decimals).skip(1) {
        row.col(|ui| {
            if let Some(sum) = *sum {
                number(ui, sum, decimals, Weight::Strong);
            }
        });
    }
}

fn fold_button(ui: &mut Ui, label: &str, open_groups: &mut BTreeSet<String>) {
    let is_open = open_groups.contains(label);
    let arrow = if is_open { Icon::ChevronDown } else { Icon::ChevronRight };
    if !widgets::icon_button(ui, arrow, "Show or hide its rows", false).clicked() {
        return;
    }
    if is_open {
        open_groups.remove(label);
    } else {
        open_groups.insert(label.to_owned());
    }
}

fn side(is_number: bool) -> Layout {
    if is_number { Layout::right_to_left(Align::Center) } else { Layout::left_to_right(Align::Center) }
}

fn text(ui: &mut Ui, text: RichText) {
    ui.add(Label::new(text).truncate());
}

#[derive(PartialEq)]
enum Weight {
    /// It is left out of the sums.
    Weak,
    Plain,
    Strong,
}

fn number(ui: &mut Ui, value: f64, decimals: usize, weight: Weight) {
    let figures = format!("{:.decimals$}", value + 0.0);
    let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, &figures));
    let color = if weight == Weight::Weak { ui.visuals().weak_text_color() } else { ui.visuals().text_color() };
    widgets::paint_figures(ui, rect, &figures, weight == Weight::Strong, color);
}

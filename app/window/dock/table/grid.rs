//! Draws a table's headings, sums and rows.

use eframe::egui::{Align, Button, Label, Layout, RichText, Sense, TextStyle, Ui, WidgetText};
use egui_extras::TableBuilder;
use wythe_ifc::format_number;
use wythe_ifc::table::{Cell, Column, Heading, Table};

use super::{Arranged, Arrangement, Line};
use crate::federation::{Element, ElementSet};
use crate::window::widgets::{self, Icon};
use crate::window::{Session, theme};

pub(super) struct Grid<'a> {
    pub table: &'a Table,
    pub arranged: &'a Arranged,
    pub columns: &'a [Column],
    pub arrangement: &'a mut Arrangement,
}

impl Grid<'_> {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let widths = self.widths(ui);
        ui.spacing_mut().item_spacing.y = 0.0;
        let column = |width| egui_extras::Column::initial(width).at_least(60.0).clip(true);
        let builder = TableBuilder::new(ui)
            .id_salt(self.columns.len())
            .striped(true)
            .resizable(true)
            .auto_shrink(false)
            .min_scrolled_height(0.0)
            .sense(Sense::click())
            .cell_layout(Layout::left_to_right(Align::Center));
        let builder = widths.into_iter().map(column).fold(builder, TableBuilder::column);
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

    /// Numbers get what their heading needs, with its unit. Text shares the rest, and the first column counts double.
    fn widths(&self, ui: &Ui) -> Vec<f32> {
        const GAP: f32 = 10.0;
        let fitted = |heading: &Heading| {
            let title = WidgetText::from(widgets::strong(format!("{} ↓", heading.title)));
            title.into_galley(ui, None, f32::INFINITY, TextStyle::Body).size().x.clamp(90.0, 260.0) + 4.0
        };
        let (numbers, texts): (Vec<_>, Vec<_>) = self.table.headings.iter().partition(|heading| heading.is_summed);
        let rest = ui.available_width() - numbers.into_iter().map(|heading| fitted(heading) + GAP).sum::<f32>();
        let share = (rest / (texts.len() + 1) as f32 - GAP).max(110.0);
        let width = |(index, heading): (usize, &Heading)| match index {
            0 => share * 2.0,
            _ if heading.is_summed => fitted(heading),
            _ => share,
        };
        self.table.headings.iter().enumerate().map(width).collect()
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

//! Draws the Properties tab.

use std::sync::Arc;

use eframe::egui::text::LayoutJob;
use eframe::egui::{CursorIcon, FontId, Galley, Rect, Response, Role, Sense, TextFormat, Ui, WidgetInfo, vec2};

use super::{Page, pair};
use crate::core::ViewAction;
use crate::core::listings::sharing::Example;
use crate::core::listings::sheet::{self, Line, Mark, Sheet};
use crate::core::settings::Setting;
use crate::ui::lists;
use crate::ui::theme::{self, ROW_HEIGHT};
use crate::ui::widgets::{self, Icon};
use crate::window::app::{App, Request};
use crate::window::{controls, symbols};

/// A value longer than this is cut short, and whole only when copied.
const MOST_CHARACTERS: usize = 600;

pub fn show(ui: &mut Ui, page: &mut Page, sheet: &Sheet, filter: &str) {
    let wanted = filter.to_lowercase().replace(' ', "");
    let matches = |text: &str| wanted.is_empty() || text.to_lowercase().replace(' ', "").contains(&wanted);
    let mut groups = vec![("Starred", sheet::starred(&sheet.sections, &page.app.stars))];
    groups.extend(sheet.sections.iter().map(|section| (section.title.as_str(), Vec::from_iter(&section.lines))));
    for (title, lines) in &mut groups {
        lines.retain(|line| matches(title) || matches(&line.name) || matches(&line.value));
    }
    let mut differences = Vec::from_iter(&sheet.differences);
    differences
        .retain(|it| matches(&it.section) || matches(&it.name) || it.values.iter().flatten().any(|it| matches(it)));
    differences.sort_by_key(|it| !page.app.stars.contains(&it.name));

    groups.retain(|(_, lines)| !lines.is_empty());
    if groups.is_empty() && differences.is_empty() {
        let advice =
            if wanted.is_empty() { "This has no properties." } else { "No property matches. Try fewer letters." };
        return widgets::empty_state(ui, Icon::Funnel, advice);
    }
    if !differences.is_empty() {
        pair::show(ui, page.app, &differences);
    }
    for (title, lines) in groups {
        lists::section(ui, title, |ui| {
            for line in lines {
                show_line(ui, page, line);
            }
        });
    }
}

/// The share of a line's width that its name gets.
const NAME_SHARE: f32 = 0.47;
const STAR_WIDTH: f32 = 15.0;
const MARK_WIDTH: f32 = 18.0;

fn show_line(ui: &mut Ui, page: &mut Page, line: &Line) {
    let target = line.target.and_then(|id| page.member.model.entity(id));
    let Some(response) = line_widget(ui, line, target.is_some()) else { return };
    star_button(ui, page.app, line, &response);
    match target {
        Some(target) => page.lead_to(&response.clone().on_hover_cursor(CursorIcon::PointingHand), target),
        None => open_or_copy(ui, page.app, line, &response),
    }
    response.context_menu(|ui| menu(ui, page, line));
}

/// A line that is about no element.
pub fn plain_line(ui: &mut Ui, app: &App, line: &Line) {
    if let Some(response) = line_widget(ui, line, false) {
        open_or_copy(ui, app, line, &response);
    }
}

fn open_or_copy(ui: &Ui, app: &App, line: &Line, response: &Response) {
    if response.clicked() && wythe_ifc::is_web_address(&line.value) {
        symbols::open_address(ui, &line.value);
    } else if response.clicked() {
        app.copy(line.value.clone());
    }
}

/// Nothing if it is out of sight.
fn line_widget(ui: &mut Ui, line: &Line, has_target: bool) -> Option<Response> {
    let is_link = has_target || wythe_ifc::is_web_address(&line.value);
    let shown: String = line.value.chars().take(MOST_CHARACTERS).collect();
    let value = lay_out_value(ui, line, &shown, is_link);
    let size = vec2(ui.available_width(), (value.size().y + 6.0).max(ROW_HEIGHT - 1.0));
    let (rect, response) = ui.allocate_exact_size(size, Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Row, true, format!("{}: {shown}", line.name)));
    if !ui.is_rect_visible(rect) {
        return None;
    }
    widgets::paint_highlight(ui, &response, false);
    let is_elided = paint_line(ui, rect, line, value);

    let whole = if is_elided { format!("{}\n{shown}\n\n", line.name) } else { String::new() };
    let meaning = match line.mark {
        Some(Mark::Inherited) => "Inherited from the type. ",
        Some(Mark::Mismatch(_)) => "The file states another value. ",
        _ => "",
    };
    let action = if is_link { "Click to open it." } else { "Click to copy the value." };
    Some(response.on_hover_text(format!("{whole}{meaning}{action}")))
}

/// Between the name and the value. It shows on a starred line, and under the cursor.
fn star_button(ui: &Ui, app: &App, line: &Line, row: &Response) {
    let is_starred = app.stars.contains(&line.name);
    let right = row.rect.left() + row.rect.width() * NAME_SHARE - 1.0;
    let area = Rect::from_x_y_ranges(right - STAR_WIDTH..=right, row.rect.top()..=row.rect.top() + ROW_HEIGHT - 1.0);
    let name = format!("{} {}", if is_starred { "Unstar" } else { "Star" }, line.name);
    let button = ui.interact(area, row.id.with("star"), Sense::CLICK);
    button.widget_info(|| WidgetInfo::selected(Role::Button, true, is_starred, &name));
    if is_starred || row.contains_pointer() {
        let color = if is_starred { theme::SPOTLIGHT } else { ui.visuals().weak_text_color() };
        widgets::paint_icon(ui, area, Icon::Star, color);
    }
    if button.on_hover_text("A starred property stays at the top, and shows on hovering in 3D.").clicked() {
        app.send(Setting::Star(line.name.clone(), !is_starred));
    }
}

fn menu(ui: &mut Ui, page: &Page, line: &Line) {
    let app = page.app;
    if let (Some(key), Some(element), true) = (&line.key, app.selected(), page.trail.is_empty()) {
        let example = || Example { element, key: key.clone(), shown: line.value.clone(), units: app.settings.units };
        // Several elements have no one value where theirs vary, or are summed.
        let is_one_value =
            line.mark != Some(Mark::Varies) && (line.amount.is_none() || app.view().selection.len() == 1);
        ui.add_enabled_ui(is_one_value, |ui| {
            if controls::plain_item(ui, Icon::MousePointer2, "Select all that share it").clicked() {
                app.send(ViewAction::SelectSharing(example()));
            }
            if controls::plain_item(ui, Icon::Focus, "Isolate all that share it").clicked() {
                app.send(ViewAction::SelectSharing(example()));
                app.send(ViewAction::IsolateSelection);
            }
            if controls::plain_item(ui, Icon::Paintbrush, "Colour all that share it").clicked() {
                app.send(ViewAction::ColorSharing(example()));
            }
        });
        ui.separator();
        if controls::plain_item(ui, Icon::Palette, "Colour by this property").clicked() {
            app.send(ViewAction::ColorBy(Some(key.clone())));
        }
        if controls::plain_item(ui, Icon::Columns3, "Make it a column of the table").clicked() {
            app.send(Request::AddColumn(key.clone()));
        }
        ui.separator();
    }
    if controls::plain_item(ui, Icon::Copy, "Copy the value").clicked() {
        app.copy(line.value.clone());
    }
    if controls::plain_item(ui, Icon::Copy, "Copy the name and value").clicked() {
        app.copy(format!("{}\t{}", line.name, line.value));
    }
}

/// The value, with what is said of it below.
fn lay_out_value(ui: &Ui, line: &Line, shown: &str, is_link: bool) -> Arc<Galley> {
    let visuals = ui.visuals();
    let color = match line.mark {
        _ if is_link => visuals.hyperlink_color,
        Some(Mark::Varies) => visuals.weak_text_color(),
        _ => visuals.text_color(),
    };
    let margin = if matches!(line.mark, Some(Mark::Inherited | Mark::Mismatch(_))) { MARK_WIDTH } else { 2.0 };
    let width = ui.available_width() * (1.0 - NAME_SHARE) - margin;
    let mut job = LayoutJob::simple(shown.to_owned(), theme::text_font(), color, width);
    // A GlobalId reads better cut short than broken.
    job.wrap.max_rows = if shown.contains(' ') || line.mark.is_some() { 4 } else { 1 };
    job.wrap.break_anywhere = job.wrap.max_rows == 1;
    if let Some(mark @ (Mark::Aside(aside) | Mark::Mismatch(aside))) = &line.mark {
        let color = if matches!(mark, Mark::Mismatch(_)) { visuals.warn_fg_color } else { visuals.weak_text_color() };
        job.append(&format!("\n{aside}"), 0.0, TextFormat::simple(FontId::proportional(11.0), color));
    }
    ui.painter().layout_job(job)
}

/// Returns whether the name or the value was cut short.
fn paint_line(ui: &Ui, rect: Rect, line: &Line, value: Arc<Galley>) -> bool {
    let weak = ui.visuals().weak_text_color();
    let first_row = rect.with_max_y(rect.top() + ROW_HEIGHT - 1.0);
    let (name, rest) = first_row.split_left_right_at_fraction(NAME_SHARE);
    let indent = 6.0 + f32::from(line.depth.min(6)) * 10.0;
    let name = name.with_min_x(name.left() + indent).with_max_x(name.right() - STAR_WIDTH);
    let is_elided = widgets::paint_line(ui, name, &line.name, theme::text_font(), weak) || value.elided;
    ui.painter().galley(rest.min + vec2(0.0, 3.0), value, weak);

    let corner = rest.with_min_x(rest.right() - MARK_WIDTH);
    match line.mark {
        Some(Mark::Inherited) => widgets::paint_icon(ui, corner, Icon::Component, weak.gamma_multiply(0.8)),
        Some(Mark::Mismatch(_)) => widgets::paint_icon(ui, corner, Icon::TriangleAlert, ui.visuals().warn_fg_color),
        _ => {}
    }
    is_elided
}

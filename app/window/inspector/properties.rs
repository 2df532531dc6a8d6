//! Draws the Properties tab.

use std::sync::Arc;

use eframe::egui::text::LayoutJob;
use eframe::egui::{CursorIcon, FontId, Galley, Rect, Role, Sense, TextFormat, Ui, WidgetInfo, vec2};

use super::Page;
use crate::core::listings::sheet::{Line, Mark, Section};
use crate::ui::lists;
use crate::ui::theme::{self, ROW_HEIGHT};
use crate::ui::widgets::{self, Icon};
use crate::window::symbols;

/// A value longer than this is cut short, and whole only when copied.
const MOST_CHARACTERS: usize = 600;

pub fn show(ui: &mut Ui, page: &mut Page, sections: &[Section], filter: &str) {
    let wanted = filter.to_lowercase().replace(' ', "");
    let matches = |text: &str| wanted.is_empty() || text.to_lowercase().replace(' ', "").contains(&wanted);
    let mut is_empty = true;
    for Section { title, lines } in sections {
        let kept: Vec<_> =
            lines.iter().filter(|line| matches(title) || matches(&line.name) || matches(&line.value)).collect();
        if !kept.is_empty() {
            is_empty = false;
            lists::section(ui, title, |ui| {
                for line in kept {
                    show_line(ui, page, line);
                }
            });
        }
    }
    if is_empty {
        widgets::empty_state(
            ui,
            Icon::Funnel,
            if wanted.is_empty() { "This has no properties." } else { "No property matches. Try fewer letters." },
        );
    }
}

/// The share of a line's width that its name gets.
const NAME_SHARE: f32 = 0.44;
const MARK_WIDTH: f32 = 18.0;

fn show_line(ui: &mut Ui, page: &mut Page, line: &Line) {
    let target = line.target.and_then(|id| page.member.model.entity(id));
    let is_address = wythe_ifc::is_web_address(&line.value);
    let shown: String = line.value.chars().take(MOST_CHARACTERS).collect();
    let value = lay_out_value(ui, line, &shown, target.is_some() || is_address);
    let size = vec2(ui.available_width(), (value.size().y + 6.0).max(ROW_HEIGHT - 1.0));
    let (rect, response) = ui.allocate_exact_size(size, Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Row, true, format!("{}: {shown}", line.name)));
    if !ui.is_rect_visible(rect) {
        return;
    }
    widgets::paint_highlight(ui, &response, false);
    let is_elided = paint_line(ui, rect, line, value);

    let whole = if is_elided { format!("{}\n{shown}\n\n", line.name) } else { String::new() };
    let meaning = match line.mark {
        Some(Mark::Inherited) => "Inherited from the type. ",
        Some(Mark::Mismatch(_)) => "The file states another value. ",
        _ => "",
    };
    let action = if target.is_some() || is_address { "Click to open it." } else { "Click to copy the value." };
    let response = response.on_hover_text(format!("{whole}{meaning}{action}"));
    match target {
        Some(target) => page.lead_to(&response.clone().on_hover_cursor(CursorIcon::PointingHand), target),
        None if response.clicked() && is_address => symbols::open_address(ui, &line.value),
        None if response.clicked() => page.app.copy(line.value.clone()),
        None => {}
    }
    response.context_menu(|ui| {
        if ui.button("Copy the value").clicked() {
            page.app.copy(line.value.clone());
        }
        if ui.button("Copy the name and value").clicked() {
            page.app.copy(format!("{}\t{}", line.name, line.value));
        }
    });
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
    let name = name.with_min_x(name.left() + indent).with_max_x(name.right() - 6.0);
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

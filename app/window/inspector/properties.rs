//! Draws the Properties tab.

use eframe::egui::text::LayoutJob;
use eframe::egui::{CursorIcon, FontId, Rect, Role, Sense, TextFormat, Ui, WidgetInfo, vec2};

use super::sheet::{Line, Mark, Section};
use super::{Page, section};
use crate::window::theme::{self, ROW_HEIGHT};
use crate::window::widgets::{self, Icon};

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
            section(ui, title, |ui| kept.into_iter().for_each(|line| show_line(ui, page, line)));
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

fn show_line(ui: &mut Ui, page: &mut Page, line: &Line) {
    let (visuals, width) = (ui.visuals(), ui.available_width());
    let (weak, value_width) = (
        visuals.weak_text_color(),
        width * 0.56 - if matches!(line.mark, Some(Mark::Inherited | Mark::Mismatch(_))) { 18.0 } else { 2.0 },
    );
    let target = line.target.and_then(|id| page.member.model.entity(id));
    let is_address = wythe_ifc::is_web_address(&line.value);
    let color = match line.mark {
        _ if target.is_some() || is_address => visuals.hyperlink_color,
        Some(Mark::Varies) => weak,
        _ => visuals.text_color(),
    };
    let shown: String = line.value.chars().take(MOST_CHARACTERS).collect();
    let mut job = LayoutJob::simple(shown.clone(), theme::text_font(), color, value_width);
    // A GlobalId reads better cut short than broken.
    job.wrap.max_rows = if shown.contains(' ') || line.mark.is_some() { 4 } else { 1 };
    job.wrap.break_anywhere = job.wrap.max_rows == 1;
    if let Some(mark @ (Mark::Aside(aside) | Mark::Mismatch(aside))) = &line.mark {
        let color = if matches!(mark, Mark::Mismatch(_)) { visuals.warn_fg_color } else { weak };
        job.append(&format!("\n{aside}"), 0.0, TextFormat::simple(FontId::proportional(11.0), color));
    }
    let value = ui.painter().layout_job(job);
    let (rect, response) =
        ui.allocate_exact_size(vec2(width, (value.size().y + 6.0).max(ROW_HEIGHT - 1.0)), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Row, true, format!("{}: {shown}", line.name)));
    if !ui.is_rect_visible(rect) {
        return;
    }
    widgets::paint_highlight(ui, &response, false);
    let first_line = rect.with_max_y(rect.top() + ROW_HEIGHT - 1.0);
    let (name, rest) = first_line.split_left_right_at_fraction(0.44);
    let name = name.with_min_x(name.left() + 6.0 + f32::from(line.depth.min(6)) * 10.0).with_max_x(name.right() - 6.0);
    let elided = widgets::paint_line(ui, name, &line.name, theme::text_font(), weak) || value.elided;
    ui.painter().galley(rest.min + vec2(0.0, 3.0), value, color);
    let corner = Rect::from_min_max(rest.right_top() - vec2(18.0, 0.0), rest.max);
    let (symbol, meaning) = match line.mark {
        Some(Mark::Inherited) => (Some((Icon::Component, weak.gamma_multiply(0.8))), "Inherited from the type. "),
        Some(Mark::Mismatch(_)) => {
            (Some((Icon::TriangleAlert, ui.visuals().warn_fg_color)), "The file states another value. ")
        }
        _ => (None, ""),
    };
    symbol.into_iter().for_each(|(symbol, color)| widgets::paint_icon(ui, corner, symbol, color));

    let action = if target.is_some() || is_address { "Click to open it." } else { "Click to copy the value." };
    let whole = if elided { format!("{}\n{shown}\n\n", line.name) } else { String::new() };
    let response = response.on_hover_text(format!("{whole}{meaning}{action}"));
    let mut copied = None;
    match target {
        Some(target) => page.lead_to(&response.clone().on_hover_cursor(CursorIcon::PointingHand), target),
        None if response.clicked() && is_address => widgets::open_address(ui, &line.value),
        None => copied = response.clicked().then(|| line.value.clone()),
    }
    response.context_menu(|ui| {
        for (label, text) in [
            ("Copy the value", line.value.clone()),
            ("Copy the name and value", format!("{}\t{}", line.name, line.value)),
        ] {
            if ui.button(label).clicked() {
                copied = Some(text);
            }
        }
    });
    if let Some(text) = copied {
        ui.ctx().copy_text(text);
        page.session.inform("Copied");
    }
}

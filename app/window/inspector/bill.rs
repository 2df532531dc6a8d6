//! The bill of parts, in the Parts tab.

use eframe::egui::{Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};
use wythe_ifc::Measure;

use super::Page;
use crate::core::Action;
use crate::core::jobs::table::Format;
use crate::core::listings::bill::{Bill, Kind};
use crate::ui::widgets::{self, Icon};
use crate::ui::{lists, theme};
use crate::window::app::Request;
use crate::window::picker::FileRequest;

const LINE_HEIGHT: f32 = 17.0;
const ROW_HEIGHT: f32 = 2.0 * LINE_HEIGHT + 6.0;
const BADGE_WIDTH: f32 = 28.0;

pub fn show(ui: &mut Ui, page: &Page, bill: &Bill, name: &str) {
    let title = format!("Bill of parts  ({})", widgets::grouped(bill.count() as u64));
    lists::section(ui, &title, |ui| {
        ui.horizontal(|ui| total_and_exports(ui, page, bill, name));
        lists::rows_in_sight(ui, ROW_HEIGHT, bill.kinds.len(), |ui, index| {
            let kind = &bill.kinds[index];
            let response = row(ui, page, kind);
            if response.hovered() {
                page.app.send(Request::Spotlight(kind.id));
            }
            page.app.link(&response, kind.parts.clone());
        });
    });
}

fn volume(page: &Page, si: Option<f64>) -> String {
    let unit = Measure::VOLUME.unit(&page.member.model, page.app.settings.units);
    si.map(|si| format!("{:.3} {}", unit.of_si(si), unit.symbol)).unwrap_or_default()
}

fn total_and_exports(ui: &mut Ui, page: &Page, bill: &Bill, name: &str) {
    let (app, sheet) = (page.app, || bill.sheet(&page.member.model, page.app.settings.units));
    ui.add_space(6.0);
    ui.label(widgets::strong(format!("Total  {}", volume(page, bill.volume())).trim_end()));
    lists::at_right(ui, |ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        for (icon, label, format) in [
            (Icon::FileSpreadsheet, "Save the bill for Excel…", Format::Xlsx),
            (Icon::FileText, "Save the bill as CSV…", Format::Csv),
        ] {
            if widgets::icon_button(ui, icon, label, false).clicked() {
                // A model's names may hold anything.
                let stem: String =
                    name.chars().map(|it| if it.is_alphanumeric() { it } else { ' ' }).take(60).collect();
                let (file, sheet) =
                    (FileRequest::save("Spreadsheet", format.extension(), &format!("{} parts", stem.trim())), sheet());
                app.ask_for_path(file, move |path| Action::ExportBill { sheet, format, path });
            }
        }
        if widgets::icon_button(ui, Icon::Copy, "Copy the bill", false).clicked() {
            match sheet().to_clipboard_text() {
                Ok(text) => app.copy(text),
                Err(cause) => app.send(Action::Fail(format!("Not copied: {cause:#}"))),
            }
        }
    });
}

/// Two lines: how many of what, with their volume; then the size and the material of one.
fn row(ui: &mut Ui, page: &Page, kind: &Kind) -> Response {
    let (app, visuals) = (page.app, ui.visuals().clone());
    let title = format!("{} × {}", widgets::grouped(kind.parts.len() as u64), kind.name);
    let facts = [kind.size_text(&page.member.model, app.settings.units).unwrap_or_default(), kind.material.clone()];
    let details = Vec::from_iter(facts.into_iter().filter(|fact| !fact.is_empty())).join("  ·  ");
    let volume = volume(page, kind.volume);

    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
    let is_lit = app.spotlight == Some(kind.id);
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_lit, &title));
    widgets::paint_highlight(ui, &response, kind.parts.first().is_some_and(|&part| app.view().selection.has(part)));
    if is_lit {
        widgets::paint_spotlight(ui, rect);
    }
    let (badge, text) = rect.shrink2(vec2(0.0, 3.0)).split_left_right_at_x(rect.left() + BADGE_WIDTH);
    let (first, second) = text.split_top_bottom_at_fraction(0.5);
    widgets::paint_badge(ui.painter(), badge.center(), kind.id.number, widgets::color(kind.color));
    let volume_left =
        widgets::paint_figures(ui, first.with_max_x(first.right() - 4.0), &volume, false, visuals.text_color());
    let room_for_title: Rect = first.with_max_x(volume_left - 8.0);
    let mut is_elided = widgets::paint_line(ui, room_for_title, &title, theme::text_font(), visuals.text_color());
    is_elided |= widgets::paint_line(ui, second, &details, theme::small_font(), visuals.weak_text_color());
    if is_elided { response.on_hover_text(format!("{title}\n{details}")) } else { response }
}

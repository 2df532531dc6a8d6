//! The Parts tab: the whole that an element belongs to, its build-up drawn to scale, and its bill of parts.

use eframe::egui::{Align2, Color32, FontId, Rect, Sense, Stroke, StrokeKind, Ui, pos2, vec2};
use wythe_ifc::{Entity, Measure, NodeId};

use super::{Page, bill};
use crate::core::listings::bill::KindId;
use crate::core::listings::parts::{Layer, Makeup, Material};
use crate::ui::widgets::{self, Icon, Lead};
use crate::ui::{lists, theme};
use crate::window::app::Request;
use crate::window::commands::Command;

pub fn show(ui: &mut Ui, page: &mut Page, entity: Entity, makeup: &Makeup) {
    let Makeup { whole, subject, bill, layers, materials } = makeup;
    if makeup.is_empty() {
        return widgets::empty_state(ui, Icon::Puzzle, "The file gives this no parts and no material.");
    }
    if entity.node().is_some() && (bill.count() > 1 || layers.len() > 1) {
        explode_button(ui, page);
    }
    if let Some(whole) = whole.map(|node| page.member.model.node(node)) {
        lists::section(ui, "Part of", |ui| page.entity_row(ui, whole, whole.class_name()));
    }
    // The bill says all that a single layer could.
    if layers.len() > 1 || (layers.len() == 1 && bill.kinds.is_empty()) {
        lists::section(ui, "Build-up", |ui| build_up(ui, page, *subject, layers));
    }
    if !materials.is_empty() {
        lists::section(ui, "Materials", |ui| {
            for material in materials {
                material_rows(ui, page, material);
            }
        });
    }
    if let Some(subject) = subject.filter(|_| !bill.kinds.is_empty()) {
        bill::show(ui, page, bill, &page.member.model.node(subject).title());
    }
}

fn explode_button(ui: &mut Ui, page: &Page) {
    ui.add_space(4.0);
    let label = if page.app.is_on(Command::Explode) { "Put it back together" } else { "Pull it apart" };
    let button = widgets::button(ui, Command::Explode.icon(), label);
    if button.on_hover_text(Command::Explode.shortcut_text(ui.ctx())).clicked() {
        page.app.send(Command::Explode);
    }
}

fn material_rows(ui: &mut Ui, page: &mut Page, material: &Material) {
    let model = &page.member.model;
    if let Some(swatch) = material.swatch
        && let Some(entity) = model.entity(swatch.material)
    {
        let row = widgets::row(ui, Lead::Swatch(widgets::color(swatch.color)), &entity.title(), &material.note, false);
        page.lead_to(&row, entity);
    }
    if let Some(profile) = material.profile.and_then(|id| model.entity(id)) {
        page.entity_row(ui, profile, "Profile");
    }
}

/// A section through the layers, then a row for each. Hovering either marks the layer.
fn build_up(ui: &mut Ui, page: &mut Page, subject: Option<NodeId>, layers: &[Layer]) {
    let (app, model) = (page.app, &page.member.model);
    let length = |metres| Measure::LENGTH.format(metres, model, app.settings.units);
    let total: f64 = layers.iter().map(|layer| layer.thickness).sum();
    let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), 92.0), Sense::hover());
    let drawing = Rect::from_min_max(area.min + vec2(8.0, 26.0), area.max - vec2(8.0, 8.0));
    dimension(ui, drawing, &length(total));

    let mut left = drawing.left();
    for (number, layer) in (1..).zip(layers) {
        let share = if total > 0.0 { layer.thickness / total } else { 0.0 };
        let band = drawing.with_min_x(left).with_max_x(left + drawing.width() * share as f32);
        left = band.right();
        let color = layer.swatch.map(|swatch| widgets::color(swatch.color));
        let is_selected = layer.parts.elements().any(|part| app.view().selection.has(part));
        let (lead, label) = (Lead::Swatch(color.unwrap_or(Color32::TRANSPARENT)), format!("{number}  {}", layer.name));
        let row = widgets::row(ui, lead, &label, &length(layer.thickness), is_selected);
        let row_rect = row.rect;
        let response = row | ui.interact(band, ui.scope_id().with(("band", number)), Sense::CLICK);
        // A layer of real parts is in the bill, which the exploded view goes by.
        let kind =
            subject.filter(|_| layer.parts.is_empty()).map(|node| KindId { whole: page.member.element(node), number });
        let is_lit = kind.is_some() && app.spotlight == kind;
        if is_lit {
            widgets::paint_spotlight(ui, row_rect);
        }
        if let Some(kind) = kind.filter(|_| response.hovered()) {
            app.send(Request::Spotlight(kind));
        }
        paint_band(ui, band, number, color, response.hovered() || is_selected || is_lit);
        if !layer.parts.is_empty() {
            app.link(&response, layer.parts.clone());
        } else if let Some(material) = layer.swatch.and_then(|swatch| model.entity(swatch.material)) {
            page.lead_to(&response, material);
        }
    }
}

/// A dimension line above a drawing.
fn dimension(ui: &Ui, drawing: Rect, text: &str) {
    let (ink, level) = (Stroke::new(1.0, ui.visuals().weak_text_color()), drawing.top() - 7.0);
    ui.painter().hline(drawing.x_range(), level, ink);
    for x in [drawing.left(), drawing.right()] {
        ui.painter().vline(x, level - 4.0..=level + 4.0, ink);
    }
    let above = pos2(drawing.center().x, level - 1.0);
    ui.painter().text(above, Align2::CENTER_BOTTOM, text, theme::text_font(), ui.visuals().text_color());
}

/// An air gap has no colour.
fn paint_band(ui: &Ui, band: Rect, number: usize, color: Option<Color32>, is_marked: bool) {
    let outline = Stroke::new(1.0, Color32::from_gray(70));
    ui.painter().rect(band, 0.0, color.unwrap_or(Color32::TRANSPARENT), outline, StrokeKind::Middle);
    if band.width() > 11.0 {
        let ink = color.map_or(ui.visuals().weak_text_color(), theme::ink_on);
        ui.painter().text(band.center(), Align2::CENTER_CENTER, number, FontId::proportional(11.0), ink);
    }
    if is_marked {
        ui.painter().rect_stroke(band, 0.0, Stroke::new(2.5, theme::ACCENT), StrokeKind::Inside);
    }
}

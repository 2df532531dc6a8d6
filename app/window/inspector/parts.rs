//! The Parts tab: the whole that an element belongs to, its build-up drawn to scale, and its parts.

use eframe::egui::{Align2, Color32, FontId, Rect, Response, Sense, Stroke, StrokeKind, Ui, pos2, vec2};
use wythe_ifc::{Entity, MaterialItem, MaterialKind, Materials, Measure, NodeId};

use super::{Page, section};
use crate::federation::{ElementSet, Member, material_rgb};
use crate::window::widgets::{self, Icon, Lead};
use crate::window::{Command, theme};

pub fn show(ui: &mut Ui, page: &mut Page, entity: Entity) {
    let member = page.member;
    // A part is shown among its siblings, so that one can step from layer to layer.
    let whole = entity.node().and_then(|node| member.whole(node));
    let subject = entity.node().map(|node| whole.filter(|_| member.parts(node).next().is_none()).unwrap_or(node));
    let parts = subject.map(|node| nested_parts(member, node, 0)).unwrap_or_default();
    let own = entity.materials();
    let layers = [subject.and_then(|node| member.model.node(node).materials()), own.clone()]
        .into_iter()
        .flatten()
        .find(|it| it.kind == MaterialKind::Layers);
    if parts.is_empty() && own.is_none() {
        return widgets::empty_state(ui, Icon::Puzzle, "The file gives this no parts and no material.");
    }
    if let Some(whole) = whole {
        section(ui, "Part of", |ui| {
            page.entity_row(ui, member.model.node(whole), member.model.node(whole).class_name())
        });
    }
    if let Some(layers) = &layers {
        section(ui, "Build-up", |ui| build_up(ui, page, layers, &parts));
    }
    if let Some(materials) = own.filter(|it| it.kind != MaterialKind::Layers) {
        section(ui, "Materials", |ui| materials.items.iter().for_each(|item| material(ui, page, item)));
    }
    if !parts.is_empty() {
        section(ui, &format!("Parts  ({})", widgets::grouped(parts.len() as u64)), |ui| {
            widgets::virtual_rows(ui, parts.len(), |ui, index| {
                let (node, depth) = parts[index];
                let part = member.model.node(node);
                ui.horizontal(|ui| {
                    ui.add_space(depth.min(8) as f32 * 12.0);
                    page.entity_row(ui, part, &part.material_names().join(", "));
                });
            });
        });
    }
    if entity.node().is_some() && (parts.len() > 1 || layers.is_some_and(|it| it.items.len() > 1)) {
        ui.add_space(10.0);
        let label = if page.session.is_on(Command::Explode) { "Put it back together" } else { "Pull it apart" };
        if widgets::button(ui, Command::Explode.icon(), label)
            .on_hover_text(Command::Explode.shortcut_text(ui.ctx()))
            .clicked()
        {
            page.session.run(Command::Explode);
        }
    }
}

fn nested_parts(member: &Member, whole: NodeId, depth: usize) -> Vec<(NodeId, usize)> {
    member
        .parts(whole)
        .flat_map(|part| std::iter::once((part, depth)).chain(nested_parts(member, part, depth + 1)))
        .collect()
}

fn material(ui: &mut Ui, page: &mut Page, item: &MaterialItem) {
    if let Some(material) = item.material {
        let share = item.fraction.map(|it| format!("{} %", wythe_ifc::format_number(it * 100.0)));
        let note: Vec<_> = item.name.iter().map(ToString::to_string).chain(share).collect();
        let row = widgets::row(
            ui,
            Lead::Swatch(widgets::color(material_rgb(material))),
            &material.title(),
            &note.join(", "),
            false,
        );
        page.lead_to(&row, material);
    }
    item.profile.into_iter().for_each(|profile| page.entity_row(ui, profile, "Profile"));
}

/// The parts made of a layer's material. Where layers share a material and parts match them one to one, its own.
fn parts_of_layer(member: &Member, layers: &Materials, index: usize, parts: &[(NodeId, usize)]) -> ElementSet {
    let name_of = |item: &MaterialItem| item.material.and_then(Entity::name).map(|name| name.into_owned());
    let Some(name) = name_of(&layers.items[index]) else { return ElementSet::default() };
    let made_of_it =
        parts.iter().take(500).filter(|(part, _)| member.model.node(*part).material_names() == [name.as_str()]);
    let matching: Vec<_> = made_of_it.map(|(part, _)| member.element(*part)).collect();
    let alike = |items: &[MaterialItem]| items.iter().filter(|item| name_of(item).as_ref() == Some(&name)).count();
    if alike(&layers.items) == matching.len() {
        matching[alike(&layers.items[..index])].into()
    } else {
        matching.into_iter().collect()
    }
}

fn build_up(ui: &mut Ui, page: &mut Page, layers: &Materials, parts: &[(NodeId, usize)]) {
    let length = |page: &Page, metres| Measure::LENGTH.format(metres, &page.member.model, page.session.settings.units);
    let total: f64 = layers.items.iter().filter_map(|item| item.thickness).sum();
    let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), 92.0), Sense::hover());
    let drawing = Rect::from_min_max(area.min + vec2(8.0, 26.0), area.max - vec2(8.0, 8.0));
    let ink = Stroke::new(1.0, ui.visuals().weak_text_color());
    let level = area.top() + 19.0;
    ui.painter().hline(drawing.x_range(), level, ink);
    for x in [drawing.left(), drawing.right()] {
        ui.painter().vline(x, level - 4.0..=level + 4.0, ink);
    }
    ui.painter().text(
        pos2(drawing.center().x, level - 1.0),
        Align2::CENTER_BOTTOM,
        length(page, total),
        theme::text_font(),
        ui.visuals().text_color(),
    );

    let mut left = drawing.left();
    for (index, item) in layers.items.iter().enumerate() {
        let thickness = item.thickness.unwrap_or(0.0);
        let right = left + drawing.width() * (thickness / total.max(1e-9)) as f32;
        let band = Rect::from_x_y_ranges(std::mem::replace(&mut left, right)..=right, drawing.y_range());
        let color = item.material.map_or(Color32::TRANSPARENT, |it| widgets::color(material_rgb(it)));
        let elements = parts_of_layer(page.member, layers, index, parts);
        let selected = elements.elements().any(|element| page.session.view.selection.has(element));
        let name = item.material.map(|it| it.title()).or(item.name.clone()).unwrap_or("Air".into());
        let row = widgets::row(
            ui,
            Lead::Swatch(color),
            &format!("{}  {name}", index + 1),
            &length(page, thickness),
            selected,
        );
        let response: Response = row | ui.interact(band, ui.scope_id().with(("band", index)), Sense::CLICK);
        ui.painter().rect(band, 0.0, color, Stroke::new(1.0, Color32::from_gray(70)), StrokeKind::Middle);
        if band.width() > 11.0 {
            let on_it = if item.material.is_none() {
                ink.color
            } else if color.intensity() > 0.5 {
                Color32::from_gray(30)
            } else {
                Color32::WHITE
            };
            ui.painter().text(band.center(), Align2::CENTER_CENTER, index + 1, FontId::proportional(11.0), on_it);
        }
        if response.hovered() || selected {
            ui.painter().rect_stroke(band, 0.0, Stroke::new(2.5, theme::ACCENT), StrokeKind::Inside);
        }
        match item.material {
            _ if !elements.is_empty() => page.session.link(&response, elements),
            Some(material) => page.lead_to(&response, material),
            None => {}
        }
    }
}

//! What shows while no model is open.

use eframe::egui::{Align, Button, Color32, Layout, Rect, RichText, Sense, Shape, Stroke, Ui, UiBuilder, pos2, vec2};

use crate::ui::theme;
use crate::ui::widgets::{self, Icon};
use crate::window::app::App;
use crate::window::commands::Command;
use crate::window::controls::recent_files;

pub fn start_page(ui: &mut Ui, app: &App) {
    let recent = app.settings.recent_files.len().min(6);
    let height = if recent == 0 { 300.0 } else { 350.0 + 26.0 * recent as f32 };
    let page = Rect::from_center_size(ui.max_rect().center(), vec2(460.0, height)).intersect(ui.max_rect());
    let ui = &mut ui.new_child(UiBuilder::new().max_rect(page).layout(Layout::top_down(Align::Center)));
    ui.label(widgets::icon(Icon::BrickWall).font(theme::icon_font(44.0)).color(theme::ACCENT));
    ui.label(RichText::new("Wythe").font(theme::strong_font(28.0)));
    ui.weak("Open a building model, and see what it is made of.");
    ui.add_space(20.0);
    ui.columns_const(|[left, right]| {
        for (ui, command, is_main) in [(left, Command::Open, true), (right, Command::OpenSample, false)] {
            let color = if is_main { Color32::WHITE } else { ui.visuals().text_color() };
            let button =
                Button::new((widgets::icon(command.icon()).color(color), RichText::new(command.label()).color(color)));
            let button = if is_main { button.fill(theme::ACCENT) } else { button };
            if ui.add_sized([ui.available_width(), 36.0], button).accessible_name(command.label()).clicked() {
                app.send(command);
            }
        }
    });
    ui.add_space(6.0);
    let (zone, _) = ui.allocate_exact_size(vec2(page.width(), 84.0), Sense::hover());
    let is_hovered = ui.input(|input| !input.raw.hovered_files.is_empty());
    let color = if is_hovered { theme::ACCENT } else { ui.visuals().weak_text_color() };
    if app.takes_drops {
        let outline = [zone.min, pos2(zone.max.x, zone.min.y), zone.max, pos2(zone.min.x, zone.max.y), zone.min];
        ui.painter().extend(Shape::dashed_line(&outline, Stroke::new(1.0, color.gamma_multiply(0.6)), 5.0, 4.0));
    }
    let text = match app.load_status() {
        Some((name, _)) => format!("Opening {name}…"),
        None if app.takes_drops => "or drop .ifc, .ifczip or .ifcxml files here".into(),
        None => "Wythe opens .ifc, .ifczip and .ifcxml files".into(),
    };
    ui.place(zone, eframe::egui::Label::new(RichText::new(text).color(color)));
    if recent > 0 {
        ui.add_space(18.0);
        ui.with_layout(Layout::top_down(Align::Min), |ui| {
            ui.label(widgets::strong("Recent"));
            recent_files(ui, app, recent);
        });
    }
}

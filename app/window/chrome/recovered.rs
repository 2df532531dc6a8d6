//! Offers, until it is answered, the work that a crash has left.

use eframe::egui::{Label, Panel, Ui};

use crate::core::Action;
use crate::ui::theme;
use crate::ui::widgets::{self, Icon};
use crate::window::app::App;

pub fn show(ui: &mut Ui, app: &App) {
    let Some(work) = app.offered_work() else { return };
    let frame = theme::panel_frame(ui).fill(ui.visuals().faint_bg_color);
    Panel::top("recovered").frame(frame).show(ui, |ui| {
        ui.horizontal(|ui| {
            ui.label(widgets::icon(Icon::LifeBuoy).color(theme::ACCENT));
            ui.label("Wythe was not closed properly.");
            if ui.button("Restore my work").clicked() {
                app.send(Action::RestoreWork(true));
            }
            if ui.button("Discard it").clicked() {
                app.send(Action::RestoreWork(false));
            }
            ui.add(Label::new(work).truncate());
        });
    });
}

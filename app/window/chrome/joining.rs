//! Offers a file that was double-clicked a place beside the models that are open already.

use eframe::egui::{Label, Panel, Ui};

use crate::core::Action;
use crate::core::peers::Offer;
use crate::ui::theme;
use crate::ui::widgets::{self, Icon};
use crate::window::app::App;

pub fn show(ui: &mut Ui, app: &App) {
    let (question, [yes, no]) = match &app.peers.offer {
        Some(Offer::Join { title, .. }) => {
            (format!("Another window has {title} open."), ["Join it", "Keep this separate"])
        }
        Some(Offer::Admit(paths)) => {
            let question =
                format!("{} to open. Show them with {}?", widgets::counted(paths.len(), "file"), app.title());
            (question, ["Add", "Open in its place"])
        }
        None => return,
    };
    Panel::top("joining").frame(theme::panel_frame(ui).fill(ui.visuals().selection.bg_fill)).show(ui, |ui| {
        ui.horizontal(|ui| {
            ui.label(widgets::icon(Icon::FilePlus).color(theme::ACCENT));
            ui.scope(|ui| {
                ui.set_max_width(ui.available_width() - 240.0);
                ui.add(Label::new(question).truncate());
            });
            for (label, joins) in [(yes, true), (no, false)] {
                if ui.button(label).clicked() {
                    app.send(Action::AnswerOffer(joins));
                }
            }
        });
    });
}

//! What surrounds the panels: menus, toolbar, status bar, start page, messages and dialogs.

mod browser;
mod dialogs;
mod drawing;
mod joining;
mod menus;
mod notices;
mod offer;
mod palette;
mod recovered;
mod search;
mod start;
mod status;

use eframe::egui::{Context, Margin, Panel, Ui};
pub use start::start_page;

use super::app::App;
use super::panels::Entry;
use crate::ui::theme;

#[derive(Default)]
pub struct Chrome {
    menus: menus::Menus,
    status: status::Status,
    offer: offer::Offer,
    dialogs: dialogs::Dialogs,
    browser: Option<browser::Browser>,
}

impl Chrome {
    pub fn bars(&mut self, ui: &mut Ui, app: &App, panels: &[Entry]) {
        let frame = theme::panel_frame(ui);
        Panel::top("toolbar").frame(frame).show(ui, |ui| self.menus.show(ui, app, panels));
        let narrow = frame.inner_margin(Margin::symmetric(8, 2));
        Panel::bottom("status").frame(narrow).show(ui, |ui| self.status.show(ui, app, panels));
        joining::show(ui, app);
        self.offer.show(ui, app);
        recovered::show(ui, app);
    }

    pub fn dialogs(&mut self, context: &Context, app: &App, panels: &[Entry]) {
        self.dialogs.show(context, app, panels);
        match app.picker.own_prompt() {
            Some(prompt) => {
                self.browser.get_or_insert_with(|| browser::Browser::new(prompt.clone())).show(context, app)
            }
            None => self.browser = None,
        }
        notices::show(context, app);
    }
}

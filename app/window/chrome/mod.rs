//! What surrounds the panels: menus, toolbar, status bar, start page, messages and dialogs.

mod browser;
mod dialogs;
mod menus;
mod notices;
mod offer;
mod search;
mod start;
mod status;

use eframe::egui::{Context, Key, Margin, Panel, Ui};

pub use menus::{encoding_menu, property_picker, selection_menu, units_menu};
pub use start::start_page;

use super::widgets::Icon;
use super::{Command, Session, Tool, theme};

#[derive(Default)]
pub struct Chrome {
    search: search::Search,
    menus: menus::Menus,
    status: status::Status,
    offer: offer::Offer,
    dialogs: dialogs::Dialogs,
    browser: browser::Listing,
    was_typing: bool,
}

impl Chrome {
    pub fn bars(&mut self, ui: &mut Ui, session: &mut Session, dock: &[(&'static str, Icon)]) {
        // Esc takes the focus from a field before we see it, so it is the last frame's focus that counts.
        if session.dialog.is_none() && session.picker.browser.is_none() {
            let reserved: &[Key] = if session.tool == Tool::Walk { &[Key::A, Key::E] } else { &[] };
            Command::pressed(ui.ctx(), self.was_typing, reserved).into_iter().for_each(|command| session.run(command));
        }
        let frame = theme::panel_frame(ui);
        Panel::top("toolbar").frame(frame).show(ui, |ui| self.menus.show(ui, session, &mut self.search, dock));
        Panel::bottom("status")
            .frame(frame.inner_margin(Margin::symmetric(8, 2)))
            .show(ui, |ui| self.status.show(ui, session, dock));
        self.offer.show(ui, session);
    }

    pub fn dialogs(&mut self, context: &Context, session: &mut Session, dock: &mut super::dock::Dock) {
        self.dialogs.show(context, session, dock);
        self.browser.show(context, session);
        notices::show(context, session);
        self.was_typing = context.text_edit_focused() || context.any_popup_open();
    }
}

//! Offers, until it is answered, to make Wythe the program that opens IFC files.

use eframe::egui::{Panel, Ui};

use crate::desktop;
use crate::window::widgets::{self, Icon};
use crate::window::{Session, theme};

#[derive(Default)]
pub struct Offer {
    is_registered: Option<bool>,
}

impl Offer {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        // With nowhere to keep the answer, the question would come back every time.
        if session.settings.offered_association
            || session.config_folder().is_none()
            || *self.is_registered.get_or_insert_with(desktop::is_registered)
        {
            return;
        }
        Panel::bottom("offer").frame(theme::panel_frame(ui).fill(ui.visuals().faint_bg_color)).show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.label(widgets::icon(Icon::MousePointerClick).color(theme::ACCENT));
                ui.label("Open IFC files in Wythe when you double-click them?");
                let (accepted, declined) = (ui.button("Yes, use Wythe").clicked(), ui.button("No thanks").clicked());
                match accepted.then(desktop::register) {
                    Some(Ok(advice)) if advice.is_empty() => {
                        session.inform("IFC files now open in Wythe. `wythe unregister` undoes it.")
                    }
                    Some(Ok(advice)) => session.fail(advice.join("\n")),
                    Some(Err(cause)) => session.fail(format!("Wythe could not be registered: {cause:#}")),
                    None => {}
                }
                if accepted || declined {
                    session.settings.offered_association = true;
                    session.save_settings();
                }
            });
        });
    }
}

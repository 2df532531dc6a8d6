//! Offers, until it is answered, to make Wythe the program that opens IFC files.

use eframe::egui::{Panel, Ui};

use crate::core::Action;
use crate::core::operation::{Operation, Outcome};
use crate::core::settings::Setting;
use crate::desktop;
use crate::ui::theme;
use crate::ui::widgets::{self, Icon};
use crate::window::app::App;

#[derive(Default)]
pub struct Offer {
    is_registered: Operation<(), bool>,
    /// It gives whatever the user should still know.
    registering: Operation<(), Vec<String>>,
}

impl Offer {
    pub fn show(&mut self, ui: &mut Ui, app: &App) {
        self.report(app);
        // With nowhere to keep the answer, the question would come back every time.
        if app.settings.offered_association || app.config_folder().is_none() {
            return;
        }
        let is_registered = self.is_registered.get(&app.runner, "the association", (), || desktop::is_registered);
        if is_registered.is_none_or(|is_registered| *is_registered) {
            return;
        }
        let frame = theme::panel_frame(ui).fill(ui.visuals().faint_bg_color);
        Panel::bottom("offer").frame(frame).show(ui, |ui| ui.horizontal(|ui| self.ask(ui, app)));
    }

    fn ask(&mut self, ui: &mut Ui, app: &App) {
        ui.label(widgets::icon(Icon::MousePointerClick).color(theme::ACCENT));
        ui.label("Open IFC files in Wythe when you double-click them?");
        if ui.button("Yes, use Wythe").clicked() {
            self.registering.start(&app.runner, "registering", (), |_| desktop::register());
            app.send(Setting::AnsweredAssociation);
        }
        if ui.button("No thanks").clicked() {
            app.send(Setting::AnsweredAssociation);
        }
    }

    fn report(&mut self, app: &App) {
        self.registering.poll();
        match self.registering.take_outcome() {
            Some(Outcome::Done(advice)) if advice.is_empty() => {
                app.send(Action::Inform("IFC files now open in Wythe. `wythe unregister` undoes it.".into()));
            }
            Some(Outcome::Done(advice)) => app.send(Action::Fail(advice.join("\n"))),
            Some(Outcome::Failed(cause)) => app.send(Action::Fail(format!("Wythe could not be registered: {cause}"))),
            Some(Outcome::Cancelled) | None => {}
        }
    }
}

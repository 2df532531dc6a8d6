//! All that could not be read or drawn as the file has it.

use eframe::egui::{Label, Ui};

use super::{Entry, Panel};
use crate::core::federation::Roster;
use crate::core::listings::warnings::{self, Cause};
use crate::core::operation::Operation;
use crate::ui::lists;
use crate::ui::widgets::{self, Icon, Lead};
use crate::window::app::{App, WARNINGS};
use crate::window::{controls, symbols};

#[derive(Default)]
pub struct Warnings {
    /// Its key also counts the diagnostics, which grow as a model is read.
    causes: Operation<(Roster, usize), Vec<Cause>>,
    selected: usize,
}

impl Panel for Warnings {
    fn entry(&self) -> Entry {
        Entry { title: WARNINGS, icon: Icon::TriangleAlert }
    }

    fn show(&mut self, ui: &mut Ui, app: &App) {
        let count = app.federation.members().iter().map(|member| member.diagnostics.len()).sum();
        if count == 0 {
            return widgets::empty_state(ui, Icon::CircleCheck, "Everything was read and drawn as the file has it.");
        }
        let (key, federation) = ((app.federation.roster(), count), app.federation.clone());
        let Some(causes) =
            self.causes.get(&app.runner, "sorting the warnings", key, || move || warnings::causes(&federation))
        else {
            return controls::no_result(ui, self.causes.outcome(), Icon::Hourglass, "Sorting the warnings…");
        };
        self.selected = self.selected.min(causes.len() - 1);
        lists::list_column(ui, 0.56, causes.len(), |ui, index| {
            let cause = &causes[index];
            let (lead, count) =
                (symbols::severity_lead(ui, cause.severity), widgets::grouped(cause.instances.len() as u64));
            let response = widgets::row(ui, lead, &cause.text, &count, index == self.selected);
            if response.clicked() {
                self.selected = index;
            }
            if !cause.elements.is_empty() {
                app.link(&response, cause.elements.clone());
            }
        });
        lists::details(ui, |ui| instances(ui, app, &causes[self.selected]));
    }
}

fn instances(ui: &mut Ui, app: &App, cause: &Cause) {
    ui.add(Label::new(format!("{}.", cause.text)).wrap());
    lists::rows(ui, &cause.text, cause.instances.len(), |ui, index| {
        let instance = &cause.instances[index];
        let is_selected = instance.element.is_some_and(|it| app.view().selection.has(it));
        let lead = Lead::Icon(
            instance.element.and_then(|it| app.federation.entity(it)).map_or(Icon::File, symbols::class_icon),
        );
        let response =
            widgets::row(ui, lead, &instance.subject, &instance.file, is_selected).on_hover_text(&instance.message);
        if let Some(element) = instance.element {
            app.link(&response, element);
        }
    });
}

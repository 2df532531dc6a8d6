//! A structural analysis model: whether its members show as solids, and which load case shows.

use eframe::egui::Ui;
use wythe_ifc::shapes::{LoadCase, Overlay};

use super::{Entry, Panel};
use crate::core::federation::{ElementSet, Member};
use crate::core::listings::structure::{greatest, load_name};
use crate::core::{Action, ViewAction};
use crate::ui::lists;
use crate::ui::widgets::{self, Icon, Lead};
use crate::window::app::App;
use crate::window::controls;

#[derive(Default)]
pub struct Structure;

impl Panel for Structure {
    fn entry(&self) -> Entry {
        Entry { title: "Structure", icon: Icon::Weight }
    }

    fn applies(&self, app: &App) -> bool {
        app.federation.structures().next().is_some()
    }

    fn show(&mut self, ui: &mut Ui, app: &App) {
        let has_solids = app.view().overlays.contains(&Overlay::Profile);
        if let Some(is_on) = controls::tick_box(ui, has_solids, "Show members with their profile and thickness") {
            app.send(ViewAction::ShowOverlay(Overlay::Profile, is_on));
        }
        let mut cases = Vec::new();
        for (member, structure) in app.federation.structures() {
            cases.extend(
                structure.load_cases.iter().enumerate().map(|(index, case)| ((member.id, index), member, case)),
            );
        }
        if cases.is_empty() {
            return widgets::empty_state(ui, Icon::Weight, "This analysis model has no loads.");
        }
        lists::list_column(ui, 0.34, cases.len(), |ui, index| {
            let (id, _, case) = cases[index];
            let count = widgets::counted(case.loads.len(), if case.is_result { "reaction" } else { "load" });
            let note = match (case.has_self_weight, case.loads.is_empty()) {
                (true, true) => "Self weight".into(),
                (true, false) => count + " and self weight",
                (false, _) => count,
            };
            let is_shown = app.load_case == Some(id);
            if widgets::row(ui, Lead::Icon(Icon::ArrowDownToLine), &case.name, &note, is_shown).clicked() {
                app.send(Action::ShowLoadCase((!is_shown).then_some(id)));
            }
        });
        lists::details(ui, |ui| match cases.iter().find(|(id, ..)| app.load_case == Some(*id)) {
            Some((_, _, case)) if case.loads.is_empty() => {
                widgets::empty_state(ui, Icon::Weight, "This case has no loads to draw.")
            }
            Some((_, member, case)) => loads(ui, app, member, case),
            None => widgets::empty_state(ui, Icon::Weight, "Choose a load case to see its loads as arrows."),
        });
    }
}

fn loads(ui: &mut Ui, app: &App, member: &Member, case: &LoadCase) {
    lists::rows(ui, &case.name, case.loads.len(), |ui, index| {
        let load = &case.loads[index];
        let size = greatest(load).map_or("No arrow".into(), |arrow| app.format(arrow.measure, arrow.vector.length()));
        let is_selected = app.view().selection.has(member.element(load.node));
        let label = load_name(&member.model, load);
        let elements: ElementSet =
            std::iter::once(load.node).chain(load.target).map(|node| member.element(node)).collect();
        app.link(&widgets::row(ui, Lead::Icon(Icon::ArrowDown), &label, &size, is_selected), elements);
    });
}

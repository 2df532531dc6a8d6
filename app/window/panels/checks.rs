//! The rules, a full validation or an IDS, checked against one model.

use std::sync::{Arc, Weak};

use eframe::egui::{Color32, Label, RichText, Ui};
use wythe_ifc::Severity;
use wythe_review::Check;

use super::{Entry, Panel};
use crate::core::Action;
use crate::core::federation::ModelId;
use crate::core::files::IDS_EXTENSIONS;
use crate::core::jobs::validate::NO_CERTIFICATE;
use crate::core::reviews::checks::{Basis, Checked};
use crate::core::reviews::{CheckAction, Review};
use crate::ui::lists;
use crate::ui::widgets::{self, Icon, Lead};
use crate::window::app::{App, title_of};
use crate::window::controls;
use crate::window::picker::FileRequest;

const ICON: Icon = Icon::ListChecks;
const PASSED: Lead = Lead::Tinted(Icon::CircleCheck, Color32::from_rgb(52, 158, 96));

#[derive(Default)]
pub struct Checks {
    /// A place in the report that was last shown.
    selected: usize,
    /// The finding of that check whose record was last asked for.
    traced: Option<usize>,
    shown: Weak<Checked>,
}

impl Panel for Checks {
    fn entry(&self) -> Entry {
        Entry { title: title_of(Review::Checks), icon: ICON }
    }

    fn show(&mut self, ui: &mut Ui, app: &App) {
        let checks = &app.reviews.checks;
        let Some(first) = app.federation.members().first() else {
            return widgets::empty_state(ui, ICON, "Open a model to check it against IFC's rules or an IDS.");
        };
        let model = checks.run.key().copied().unwrap_or(first.id);
        if checks.run.key().is_none() {
            app.send(CheckAction::Run { model, basis: checks.basis });
        }
        ui.horizontal(|ui| toolbar(ui, app, model));
        if let Some(fraction) = checks.run.fraction() {
            if lists::progress(ui, "Checking…", fraction) {
                app.send(CheckAction::Cancel);
            }
        } else if let Some(checked) = checks.run.value() {
            self.report(ui, app, checked);
        } else {
            controls::no_result(ui, checks.run.outcome(), ICON, "Choose the rules, a full validation or an IDS.");
        }
    }
}

impl Checks {
    fn report(&mut self, ui: &mut Ui, app: &App, checked: &Arc<Checked>) {
        if !self.shown.ptr_eq(&Arc::downgrade(checked)) {
            *self = Self { selected: 0, traced: None, shown: Arc::downgrade(checked) };
        }
        for caveat in checked.validation().iter().flat_map(|it| &it.caveats) {
            ui.add(Label::new(RichText::new(caveat).color(ui.visuals().warn_fg_color)).truncate());
        }
        let checks = &checked.report().checks;
        // A specification has a name that its author chose. A rule's is only a code.
        let is_named = app.reviews.checks.basis == Basis::Ids;
        lists::list_column(ui, 0.45, checks.len(), |ui, index| {
            let (check, tally) = (&checks[index], &checked.tallies[index]);
            // An EXPRESS rule's description names its class already, and the count needs the room.
            let code = check.name.rsplit('.').next().unwrap_or_default();
            let (label, note) = match is_named {
                true => (&check.name, tally.clone()),
                false => (&check.description, format!("{code}  ·  {tally}")),
            };
            if widgets::row(ui, lead(ui, check), label, &note, index == self.selected).clicked() {
                (self.selected, self.traced) = (index, None);
                app.send(CheckAction::Show(index));
            }
        });
        if let Some(check) = checks.get(self.selected) {
            lists::details(ui, |ui| outcomes(ui, app, checked, check, &mut self.traced));
        }
    }
}

fn toolbar(ui: &mut Ui, app: &App, model: ModelId) {
    let checks = &app.reviews.checks;
    let mut choice = |basis, label: &str, hint: &str| {
        if ui.selectable_label(checks.basis == basis, label).on_hover_text(hint).clicked() {
            app.send(CheckAction::Run { model, basis });
        }
    };
    choice(Basis::Rules, "IFC's rules", "The rules that matter most for elements");
    let all = "The syntax, the schema with all its rules, and buildingSMART's agreements.";
    choice(Basis::Validation, "Full validation", &format!("{all}\n{NO_CERTIFICATE}"));
    if let Some(ids) = &checks.ids {
        choice(Basis::Ids, &ids.name, "The specifications of this IDS");
    }
    if widgets::button(ui, Icon::FolderOpen, "Open IDS…").clicked() {
        let files = FileRequest::open("Information Delivery Specification", &IDS_EXTENSIONS);
        app.ask_for_files(files, |paths| Action::Open { paths, add: true });
    }
    if app.federation.members().len() > 1 {
        let mut chosen = Some(model);
        controls::model_choice(ui, "Checked", &app.federation, &mut chosen, None);
        if let Some(other) = chosen.filter(|&chosen| chosen != model) {
            app.send(CheckAction::Run { model: other, basis: checks.basis });
        }
    }
    let Some(checked) = checks.run.value() else { return };
    lists::at_right(ui, |ui| {
        let stem = format!("{} checks", app.file_stem());
        if widgets::button(ui, Icon::MessageSquare, "Save as BCF…").clicked() {
            app.ask_for_path(FileRequest::save("BCF topics", "bcf", &stem), CheckAction::SaveTopics);
        }
        if widgets::button(ui, Icon::FileText, "Save report…").clicked() {
            app.ask_for_path(FileRequest::save("Web page", "html", &stem), CheckAction::SaveReport);
        }
        ui.weak(checked.report().verdict());
    });
}

fn lead(ui: &Ui, check: &Check) -> Lead {
    match check.severity {
        _ if check.findings.is_empty() => PASSED,
        Severity::Error => Lead::Tinted(Icon::CircleX, ui.visuals().error_fg_color),
        _ => Lead::Tinted(Icon::TriangleAlert, ui.visuals().warn_fg_color),
    }
}

/// The failures, then what passed.
fn outcomes(ui: &mut Ui, app: &App, checked: &Checked, check: &Check, traced: &mut Option<usize>) {
    ui.add(Label::new(RichText::new(format!("{}.", check.description)).weak()).truncate());
    let count = check.findings.len() + check.passed.len();
    if count == 0 {
        return widgets::empty_state(ui, Icon::CircleCheck, "Nothing in the model breaks this.");
    }
    lists::rows(ui, &check.name, count, |ui, index| {
        let finding = check.findings.get(index);
        let id = finding.map_or_else(|| Some(check.passed[index - check.findings.len()]), |finding| finding.id);
        let entity = id.and_then(|id| checked.member.model.entity(id));
        let mut label = entity.map_or("The model".into(), |entity| entity.title().into_owned());
        if let Some(finding) = finding {
            label += &format!(": {}", finding.message);
        }
        // A record with no name has its class and number for a title already.
        let note = entity.map(|entity| entity.to_string()).filter(|note| !label.starts_with(note)).unwrap_or_default();
        let elements = checked.elements(id);
        let lead = if finding.is_some() { lead(ui, check) } else { PASSED };
        if checked.validation().is_none() {
            let is_selected = !elements.is_empty() && app.view().selection == elements;
            return app.link(&widgets::row(ui, lead, &label, &note, is_selected), elements);
        }
        let response = widgets::row(ui, lead, &label, &note, *traced == Some(index));
        match entity {
            Some(entity) if response.clicked() => {
                *traced = Some(index);
                app.send(CheckAction::Trace { id: entity.id(), frames: response.double_clicked() });
            }
            _ if response.hovered() => app.hover(elements),
            _ => {}
        }
    });
}

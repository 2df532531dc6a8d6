//! The rules, or an IDS, checked against one model.

use std::path::Path;
use std::sync::Arc;

use eframe::egui::{Color32, Label, RichText, Ui};
use wythe_ifc::Severity;
use wythe_review::bcf::{Archive, Version};
use wythe_review::ids::Ids;
use wythe_review::{Check, Report, rules};

use super::layout::{at_right, details, list_column, model_choice, rows};
use super::task::Task;
use crate::federation::{ElementSet, Member, ModelId};
use crate::files::extension;
use crate::window::dock::DockPanel;
use crate::window::widgets::{self, Icon, Lead};
use crate::window::{FileRequest, Session};

const PASSED: Lead = Lead::Tinted(Icon::CircleCheck, Color32::from_rgb(52, 158, 96));

#[derive(Default)]
pub(super) struct Checks {
    /// With its file's name.
    ids: Option<(String, Arc<Ids>)>,
    uses_ids: bool,
    model: Option<ModelId>,
    /// What the task was started for.
    subject: Option<(ModelId, bool)>,
    /// With the tally of each check.
    task: Task<(Arc<Report>, Arc<[String]>)>,
    selected: usize,
}

impl DockPanel for Checks {
    fn title(&self) -> &'static str {
        "Checks"
    }

    fn icon(&self) -> Icon {
        Icon::ListChecks
    }

    fn open(&mut self, path: &Path, session: &mut Session) -> bool {
        if extension(path) != "ids" {
            return false;
        }
        let read = || anyhow::Ok(Ids::parse(&std::fs::read(path)?)?);
        match read() {
            Ok(ids) => {
                self.ids = Some((path.file_name().unwrap_or_default().to_string_lossy().into(), Arc::new(ids)));
                (self.uses_ids, self.subject) = (true, None);
            }
            Err(cause) => session.fail(format!("Could not open {}: {cause}", path.display())),
        }
        true
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let federation = session.federation.clone();
        let chosen = federation.members().iter().find(|member| Some(member.id) == self.model);
        let Some(member) = chosen.or(federation.members().first()) else {
            return widgets::empty_state(ui, self.icon(), "Open a model to check it against IFC's rules or an IDS.");
        };
        self.model = Some(member.id);
        if self.subject.replace((member.id, self.uses_ids)) != self.subject {
            let (model, ids) = (member.model.clone(), self.ids.clone().filter(|_| self.uses_ids));
            self.selected = 0;
            self.task = Task::start(session, move |progress| {
                let mut report =
                    ids.map_or_else(|| rules::check(&model, progress), |(_, ids)| ids.check(&model, progress))?;
                report.checks.sort_by_key(|check| check.findings.is_empty());
                let tallies = report.checks.iter().map(Check::tally).collect();
                Some((Arc::new(report), tallies))
            });
        }
        self.task.receive(session);
        ui.horizontal(|ui| self.toolbar(ui, session, member));
        if self.task.show_progress(ui, "Checking…") {
            return;
        }
        let Some((report, tallies)) = self.task.result().cloned() else {
            return widgets::empty_state(
                ui,
                self.icon(),
                "The check was cancelled. Choose the rules or an IDS to run it again.",
            );
        };
        list_column(ui, 0.34, report.checks.len(), |ui, index| {
            let check = &report.checks[index];
            if widgets::row(ui, lead(ui, check), &check.name, &tallies[index], index == self.selected).clicked() {
                self.selected = index;
                isolate_failures(session, member, check);
            }
        });
        details(ui, |ui| {
            report.checks.get(self.selected).into_iter().for_each(|check| outcomes(ui, session, member, check))
        });
    }
}

impl Checks {
    fn toolbar(&mut self, ui: &mut Ui, session: &mut Session, member: &Arc<Member>) {
        let mut is_asked = ui.selectable_value(&mut self.uses_ids, false, "IFC's rules").clicked();
        if let Some((name, _)) = &self.ids {
            is_asked |= ui.selectable_value(&mut self.uses_ids, true, name).clicked();
        }
        self.subject.take_if(|_| is_asked);
        if widgets::button(ui, Icon::FolderOpen, "Open IDS…").clicked() {
            session
                .choose_files(FileRequest::open("Information Delivery Specification", &["ids"]), |session, paths| {
                    session.open(paths, true)
                });
        }
        if session.federation.members().len() > 1 {
            model_choice(ui, "Checked", &session.federation, &mut self.model, None);
        }
        let Some((report, _)) = self.task.result() else { return };
        at_right(ui, |ui| {
            let stem = format!("{} checks", session.file_stem());
            let (kept, member) = (report.clone(), member.clone());
            let as_topics = widgets::button(ui, Icon::MessageSquare, "Save as BCF…").clicked();
            if widgets::button(ui, Icon::FileText, "Save report…").clicked() {
                session.save_as(FileRequest::save("Web page", "html", &stem), move |_| {
                    Ok(kept.to_html(&member.model).into_bytes())
                });
            } else if as_topics {
                session.save_as(FileRequest::save("BCF topics", "bcf", &stem), move |session| {
                    let mut archive = Archive::default();
                    kept.add_topics(&mut archive, &member.bodies(), &session.settings.author);
                    Ok(archive.to_bytes(Version::V2_1)?)
                });
            }
            ui.weak(report.verdict());
        });
    }
}

fn lead(ui: &Ui, check: &Check) -> Lead {
    match check.severity {
        _ if check.findings.is_empty() => PASSED,
        Severity::Error => Lead::Tinted(Icon::CircleX, ui.visuals().error_fg_color),
        _ => Lead::Tinted(Icon::TriangleAlert, ui.visuals().warn_fg_color),
    }
}

/// What stands in the view for a record: itself or, for a type, its occurrences.
fn elements(member: &Member, id: Option<u64>) -> ElementSet {
    let entity = id.and_then(|id| member.model.entity(id));
    let meant = entity.into_iter().flat_map(|entity| [entity].into_iter().chain(entity.occurrences()));
    meant.filter_map(|entity| entity.node()).map(|node| member.element(node)).collect()
}

fn isolate_failures(session: &mut Session, member: &Member, check: &Check) {
    let failures: ElementSet =
        check.findings.iter().flat_map(|finding| elements(member, finding.id).to_vec()).collect();
    if session.federation.bounds_of(&failures).is_empty() {
        return session.view.show_all();
    }
    session.view.isolate(&session.federation, &failures);
    session.frame(&failures);
}

/// The failures, then what passed.
fn outcomes(ui: &mut Ui, session: &mut Session, member: &Member, check: &Check) {
    ui.add(Label::new(RichText::new(format!("{}.", check.description)).weak()).truncate());
    let count = check.findings.len() + check.passed.len();
    if count == 0 {
        return widgets::empty_state(ui, Icon::CircleCheck, "Nothing in the model breaks this.");
    }
    rows(ui, &check.name, count, |ui, index| {
        let (lead, id, reason) = match check.findings.get(index) {
            Some(finding) => (lead(ui, check), finding.id, format!(": {}", finding.message)),
            None => (PASSED, Some(check.passed[index - check.findings.len()]), String::new()),
        };
        let (entity, elements) = (id.and_then(|id| member.model.entity(id)), elements(member, id));
        let (title, note) =
            entity.map_or(("The model".into(), String::new()), |entity| (entity.title(), entity.to_string()));
        let is_selected = !elements.is_empty() && session.view.selection == elements;
        let response = widgets::row(ui, lead, &format!("{title}{reason}"), &note, is_selected);
        session.link(&response, elements);
    });
}

//! The rules, or an IDS, checked against one model.

use std::path::PathBuf;
use std::sync::Arc;

use wythe_review::ids::Ids;
use wythe_review::{Check, Report};

use super::Review;
use crate::core::federation::{ElementSet, Federation, Member, ModelId};
use crate::core::jobs::check;
use crate::core::operation::Operation;
use crate::core::{Core, Event};

pub enum CheckAction {
    /// Checks this model, against the IDS if `uses_ids` and else against the rules.
    Run {
        model: ModelId,
        uses_ids: bool,
    },
    Cancel,
    /// Isolates what fails the check at this place in the report.
    Show(usize),
    SaveReport(PathBuf),
    SaveTopics(PathBuf),
}

#[derive(Default)]
pub struct Checks {
    pub ids: Option<IdsFile>,
    pub uses_ids: bool,
    /// Its key is the model.
    pub run: Operation<ModelId, Arc<Checked>>,
}

pub struct IdsFile {
    pub name: String,
    ids: Arc<Ids>,
}

pub struct Checked {
    pub member: Arc<Member>,
    /// With the checks that failed first.
    pub report: Report,
    /// One for each check.
    pub tallies: Vec<String>,
}

impl Checked {
    /// What stands in the view for a record: itself or, for a type, its occurrences.
    pub fn elements(&self, id: Option<u64>) -> ElementSet {
        let Some(entity) = id.and_then(|id| self.member.model.entity(id)) else { return ElementSet::default() };
        let meant = std::iter::once(entity).chain(entity.occurrences());
        meant.filter_map(|entity| entity.node()).map(|node| self.member.element(node)).collect()
    }
}

impl Core {
    pub(in crate::core) fn open_ids(&mut self, path: PathBuf) {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        self.spawn(
            "Opening the IDS",
            move |_| check::read_ids(&path),
            |core, read| match read {
                Ok(ids) => {
                    let checks = &mut core.reviews.checks;
                    checks.ids = Some(IdsFile { name, ids: Arc::new(ids) });
                    checks.uses_ids = true;
                    let model = checks.run.key().copied();
                    checks.run = Operation::default();
                    if let Some(model) = model {
                        core.run_check(model);
                    }
                    core.events.push(Event::Show(Review::Checks));
                }
                Err(cause) => core.fail(format!("Could not open {cause}")),
            },
        );
    }

    pub(in crate::core) fn act_on_checks(&mut self, action: CheckAction) {
        match (action, self.reviews.checks.run.value().cloned()) {
            (CheckAction::Run { model, uses_ids }, _) => {
                self.reviews.checks.uses_ids = uses_ids;
                self.run_check(model);
            }
            (CheckAction::Cancel, _) => self.reviews.checks.run.cancel(),
            (_, None) => {}
            (CheckAction::Show(index), Some(checked)) => self.isolate_failures(checked, index),
            (CheckAction::SaveReport(path), Some(checked)) => {
                let write = move |_: &_| Ok(checked.report.to_html(&checked.member.model).into_bytes());
                self.save("Writing the report", path, write);
            }
            (CheckAction::SaveTopics(path), Some(checked)) => {
                // The check may have run before all the shapes had come.
                let Some(member) = self.federation.shared(checked.member.id) else { return };
                let alone = Federation::of(member.clone());
                self.save_findings(path, alone, move |by| check::topics(&checked.report, &member, by));
            }
        }
    }

    fn run_check(&mut self, model: ModelId) {
        let Some(member) = self.federation.shared(model) else { return };
        let checks = &mut self.reviews.checks;
        let ids = checks.ids.as_ref().filter(|_| checks.uses_ids).map(|file| file.ids.clone());
        checks.run.start(&self.runner, "checking", model, move |progress| {
            let mut report = check::run(&member, ids.as_deref(), progress)?;
            report.checks.sort_by_key(|check| check.findings.is_empty());
            let tallies = report.checks.iter().map(Check::tally).collect();
            Ok(Arc::new(Checked { member, report, tallies }))
        });
    }

    pub(super) fn receive_checks(&mut self) {
        let run = &mut self.reviews.checks.run;
        run.poll();
        if run.key().is_some_and(|&model| self.federation.member(model).is_none()) {
            self.runner.discard(std::mem::take(run));
        }
    }

    fn isolate_failures(&mut self, checked: Arc<Checked>, index: usize) {
        self.edit(move |edit| {
            let Some(check) = checked.report.checks.get(index) else { return };
            let failures: ElementSet = check.findings.iter().flat_map(|it| checked.elements(it.id).to_vec()).collect();
            if edit.federation.bounds_of(&failures).is_empty() {
                return edit.looks.leave_review();
            }
            edit.looks.highlight(Review::Checks).isolate(&edit.federation, &failures);
            edit.frame(&failures);
        });
    }
}

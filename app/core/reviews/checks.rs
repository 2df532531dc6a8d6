//! The rules, a full validation or an IDS, checked against one model.

use std::path::PathBuf;
use std::sync::Arc;

use wythe_review::ids::Ids;
use wythe_review::{Check, Report};
use wythe_validation::Validation;

use super::Review;
use crate::core::federation::{ElementSet, Federation, Member, ModelId};
use crate::core::jobs::{check, validate};
use crate::core::operation::Operation;
use crate::core::{Core, Event, ViewAction};

/// What a model is held to.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Basis {
    #[default]
    Rules,
    Validation,
    Ids,
}

pub enum CheckAction {
    Run {
        model: ModelId,
        basis: Basis,
    },
    Cancel,
    /// Isolates what fails the check at this place in the report.
    Show(usize),
    /// Selects the elements that use a record, and shows that record. It may frame them too.
    Trace {
        id: u64,
        frames: bool,
    },
    SaveReport(PathBuf),
    SaveTopics(PathBuf),
}

#[derive(Default)]
pub struct Checks {
    pub ids: Option<IdsFile>,
    pub basis: Basis,
    /// Its key is the model.
    pub run: Operation<ModelId, Arc<Checked>>,
}

pub struct IdsFile {
    pub name: String,
    ids: Arc<Ids>,
}

pub struct Checked {
    pub member: Arc<Member>,
    outcome: Outcome,
    /// One for each check.
    pub tallies: Vec<String>,
}

enum Outcome {
    Report(Report),
    Validation(Validation),
}

impl Checked {
    /// With the checks that failed first.
    pub fn report(&self) -> &Report {
        match &self.outcome {
            Outcome::Report(report) | Outcome::Validation(Validation { report, .. }) => report,
        }
    }

    pub fn validation(&self) -> Option<&Validation> {
        match &self.outcome {
            Outcome::Validation(validation) => Some(validation),
            Outcome::Report(_) => None,
        }
    }

    /// All the elements that the records bear on. After a validation, finding them may visit much of the model.
    fn users(&self, ids: impl Iterator<Item = u64>) -> ElementSet {
        match self.validation() {
            Some(it) => {
                it.users.of(&self.member.model, ids).into_iter().map(|node| self.member.element(node)).collect()
            }
            None => ids.flat_map(|id| self.elements(Some(id)).to_vec()).collect(),
        }
    }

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
                    checks.basis = Basis::Ids;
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
            (CheckAction::Run { model, basis }, _) => {
                self.reviews.checks.basis = basis;
                self.run_check(model);
            }
            (CheckAction::Cancel, _) => self.reviews.checks.run.cancel(),
            (_, None) => {}
            (CheckAction::Show(index), Some(checked)) => self.isolate_failures(checked, index),
            (CheckAction::Trace { id, frames }, Some(checked)) => self.trace(checked, id, frames),
            (CheckAction::SaveReport(path), Some(checked)) => {
                let write = move |_: &_| {
                    Ok(String::into_bytes(match &checked.outcome {
                        Outcome::Report(report) => report.to_html(&checked.member.model),
                        Outcome::Validation(validation) => validate::html(validation, &checked.member),
                    }))
                };
                self.save("Writing the report", path, write);
            }
            (CheckAction::SaveTopics(path), Some(checked)) => {
                // The check may have run before all the shapes had come.
                let Some(member) = self.federation.shared(checked.member.id) else { return };
                let alone = Federation::of(member.clone());
                self.save_findings(path, alone, move |by| match &checked.outcome {
                    Outcome::Report(report) => check::topics(report, &member, by),
                    Outcome::Validation(validation) => validate::topics(validation, &member, by),
                });
            }
        }
    }

    fn run_check(&mut self, model: ModelId) {
        let Some(member) = self.federation.shared(model) else { return };
        let checks = &mut self.reviews.checks;
        let basis = checks.basis;
        let ids = checks.ids.as_ref().filter(|_| basis == Basis::Ids).map(|file| file.ids.clone());
        checks.run.start(&self.runner, "checking", model, move |progress| {
            let outcome = if basis == Basis::Validation {
                Outcome::Validation(validate::run(&member, progress)?)
            } else {
                let mut report = check::run(&member, ids.as_deref(), progress)?;
                report.checks.sort_by_key(|check| check.findings.is_empty());
                Outcome::Report(report)
            };
            let mut checked = Checked { member, outcome, tallies: Vec::new() };
            checked.tallies = checked.report().checks.iter().map(Check::tally).collect();
            Ok(Arc::new(checked))
        });
    }

    fn trace(&mut self, checked: Arc<Checked>, id: u64, frames: bool) {
        let model = checked.member.id;
        let find = move |_: &_| Ok(checked.users(std::iter::once(id)));
        let show = move |core: &mut Self, users: ElementSet| {
            // The model may have been closed meanwhile.
            if core.federation.member(model).is_none() {
                return;
            }
            core.apply(ViewAction::Select(users.clone()).into());
            core.events.push(Event::ShowRecord(model, id));
            if frames && !users.is_empty() {
                core.apply(ViewAction::Frame(users).into());
            }
        };
        self.in_turn(move |core| core.spawn_edit("Finding its elements", find, show));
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
            let Some(check) = checked.report().checks.get(index) else { return };
            let failures = checked.users(check.findings.iter().filter_map(|it| it.id));
            if edit.federation.bounds_of(&failures).is_empty() {
                return edit.looks.leave_review();
            }
            edit.looks.highlight(Review::Checks).isolate(&edit.federation, &failures);
            edit.frame(&failures);
        });
    }
}

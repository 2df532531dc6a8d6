//! What a front end can do with the clash tests: run them, decide, show and report.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use anyhow::{Context, ensure};
use wythe_review::bcf::NewTopic;

use super::Review;
use crate::core::Core;
use crate::core::coordination::Shared;
use crate::core::coordination::clashes::report::{Format, Report};
use crate::core::coordination::clashes::{Decision, Definition, Filter, Findings, Grouping, Listing, Record, Spot};
use crate::core::federation::ModelId;
use crate::core::jobs::topics::Authoring;
use crate::core::operation::{Cancelled, Operation, Outcome};
use crate::core::words::counted;

/// Tests go by their names, and clashes by their numbers.
pub enum ClashAction {
    /// With no name, all of them.
    Run(Option<String>),
    Cancel,
    /// In place of the test with this name, if there is one. It then runs.
    Define(Option<String>, Box<Definition>),
    Remove(String),
    Group(String, Grouping),
    Decide(Vec<u32>, Decision),
    Show(Vec<u32>),
    /// Starts a new topic about these clashes.
    ProposeTopic(Vec<u32>),
    /// In the format that the path names.
    Export {
        test: String,
        filter: Filter,
        path: PathBuf,
    },
}

/// Of the models in its key: for each test, what it has found or why it could not run.
pub type ClashRun = Operation<Vec<ModelId>, Vec<Result<Findings, String>>>;

impl Core {
    pub(in crate::core) fn act_on_clashes(&mut self, action: ClashAction) {
        match action {
            ClashAction::Run(name) => self.run_clash_tests(name),
            ClashAction::Cancel => self.reviews.clashes.cancel(),
            ClashAction::Define(old_name, definition) => {
                let name = definition.name.clone();
                match self.work.clashes.edit().define(old_name.as_deref(), *definition) {
                    Ok(()) => self.run_clash_tests(Some(name)),
                    Err(cause) => self.fail(format!("The test is not saved: {cause:#}.")),
                }
            }
            ClashAction::Remove(name) => {
                self.work.clashes.edit().remove(&name);
                self.leave(Review::Clashes);
            }
            ClashAction::Group(name, grouping) => self.work.clashes.edit().test_mut(&name).grouping = grouping,
            ClashAction::Decide(numbers, decision) => self.work.clashes.edit().decide(&numbers, &decision),
            ClashAction::Show(numbers) => self.show_clashes(self.work.clashes.numbered(&numbers)),
            ClashAction::ProposeTopic(numbers) => self.propose_topic_about(numbers),
            ClashAction::Export { test, filter, path } => self.export_clashes(&test, filter, path),
        }
    }

    fn run_clash_tests(&mut self, name: Option<String>) {
        if !self.federation.is_loaded() || self.load_status().is_some() {
            return self.inform("The models are still loading. Find the clashes once they are all there.");
        }
        let (federation, mut tests) = (self.federation.clone(), self.work.clashes.definitions());
        tests.retain(|test| name.as_ref().is_none_or(|name| *name == test.name));
        self.reviews.clashes.start(&self.runner, "clashes", federation.ids(), move |progress| {
            let run = |test: &Definition| {
                let found = Findings::of(test, &federation, progress);
                found.map_err(|cause| format!("“{}” did not run: {cause:#}.", test.name))
            };
            let all = tests.iter().map(run).collect();
            ensure!(!progress.is_cancelled(), Cancelled);
            Ok(all)
        });
        self.leave(Review::Clashes);
    }

    /// Takes a review's highlight away, if it is the one that shows.
    pub(super) fn leave(&mut self, review: Review) {
        if self.looks.review() == Some(review) {
            self.looks.leave_review();
        }
    }

    pub(super) fn receive_clashes(&mut self) {
        let run = &mut self.reviews.clashes;
        run.poll();
        let is_stale = run.key().is_some_and(|tested| *tested != self.federation.ids());
        if is_stale {
            run.cancel();
        }
        match run.take_outcome() {
            Some(Outcome::Failed(cause)) => self.fail(format!("The clash test stopped: {cause}.")),
            Some(_) if is_stale => self.inform("The models changed while they were tested. Find the clashes again."),
            Some(Outcome::Done(all)) => self.take_in_findings(all),
            Some(Outcome::Cancelled) | None => {}
        }
    }

    fn take_in_findings(&mut self, all: Vec<Result<Findings, String>>) {
        let (mut register, federation) = (self.work.clashes.clone(), self.federation.clone());
        let compare = move |_: &_| {
            let mut faults = Vec::new();
            for findings in all {
                match findings {
                    Ok(findings) => register.edit().take_in(findings, &federation),
                    Err(fault) => faults.push(fault),
                }
            }
            Ok((register, faults))
        };
        self.spawn_edit("Comparing with the last round", compare, |core, (register, faults)| {
            core.work.clashes = register;
            for fault in faults {
                core.fail(fault);
            }
        });
    }

    fn show_clashes(&mut self, records: Vec<Shared<Record>>) {
        if records.is_empty() {
            return;
        }
        self.edit(move |edit| {
            let records: Vec<&Record> = records.iter().map(|record| &**record).collect();
            let spot = Spot::of(&edit.federation, &records, edit.looks.view.camera, edit.aspect);
            spot.show(edit.looks.highlight(Review::Clashes), &edit.federation);
        });
    }

    fn propose_topic_about(&mut self, numbers: Vec<u32>) {
        const MOST_LISTED: usize = 20;
        let records = self.work.clashes.numbered(&numbers);
        let title = match &records[..] {
            [] => return,
            [only] => only.sentence(),
            [first, ..] => format!("{}: {}", first.elements[0].name, counted(records.len(), "clash", "clashes")),
        };
        let line = |record: &Shared<Record>| {
            let [a, b] = record.elements.each_ref().map(|party| format!("{} in {}", party.name, party.model));
            format!("Clash {}: {a} and {b}. {}", record.number, record.place()).trim_end().to_owned()
        };
        let description = records.iter().take(MOST_LISTED).map(line).collect::<Vec<_>>().join("\n");
        self.propose_topic(NewTopic { title, description, kind: "Clash".into(), ..NewTopic::default() });
        self.reviews.topics.draft_clashes = numbers;
    }

    fn export_clashes(&mut self, test: &str, filter: Filter, path: PathBuf) {
        let Some(test) = self.work.clashes.test(test).cloned() else { return };
        let (studios, federation, title) = (self.studios, self.federation.clone(), self.project_stem());
        let (authoring, own_topics) = (Authoring::by(&self.settings.author), self.reviews.topics.archive.clone());
        let (target, outcome, models) = (path.clone(), Arc::new(OnceLock::new()), self.federation.paths());
        let for_job = outcome.clone();
        let encode = move |progress: &_| {
            let format = Format::of(&target).context("a report's name must end in .html, .xlsx or .bcf")?;
            let report = Report {
                title: &title,
                listings: &[Listing::of(test, filter)],
                federation: &federation,
                authoring: &authoring,
                own_topics: &own_topics,
            };
            let written = report.write(format, &target, Some(studios(federation.clone())), progress)?;
            for_job.get_or_init(|| (written.links, written.shortfall));
            Ok(written.bytes)
        };
        self.save_then("Taking the clashes' pictures", path.clone(), encode, move |core| {
            let Some((links, shortfall)) = outcome.get() else { return };
            // Another project may have been opened meanwhile.
            if !links.is_empty() && core.federation.paths() == models {
                core.work.clashes.edit().decide_each(|number| links.get(&number).cloned().map(Decision::Topic));
            }
            if let Some(reason) = shortfall {
                core.fail(format!("It is saved, but {reason}."));
            }
            if core.reviews.topics.path.as_ref() == Some(&path) {
                core.read_topics_again();
            }
        });
    }
}

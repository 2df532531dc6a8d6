//! Operations that the core starts for an action, and whose result it takes in once.
//!
//! Most run beside everything else. An *edit* is one that works out a new view from the present one. Later actions
//! wait their turn behind it, so that the result is the same however long it takes.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use wythe_ifc::shapes::Progress;

use super::operation::{Cancelled, Operation, Outcome};
use super::{Core, files};

/// How long an action waits for its edit, so that on all but huge models it shows in the same frame.
const EDIT_PATIENCE: Duration = Duration::from_millis(20);
/// A task that ends sooner than this is never mentioned.
const WORTH_MENTIONING: Duration = Duration::from_millis(250);

/// Something to do to the core later.
pub(super) type Deferred = Box<dyn FnOnce(&mut Core)>;

#[derive(Default)]
pub(super) struct Tasks {
    edit: Option<Task>,
    waiting: VecDeque<Deferred>,
    others: Vec<Task>,
}

struct Task {
    label: &'static str,
    began: Instant,
    run: Box<dyn Run>,
}

/// An operation and what to do with its result, whatever the type of that is.
trait Run {
    fn has_ended_within(&mut self, patience: Duration) -> bool;
    fn fraction(&self) -> f32;
    fn conclude(self: Box<Self>, core: &mut Core);
}

impl<T: Send + 'static, F: FnOnce(&mut Core, Result<T, String>)> Run for (Operation<(), T>, F) {
    fn has_ended_within(&mut self, patience: Duration) -> bool {
        self.0.wait_for(patience);
        !self.0.is_running()
    }

    fn fraction(&self) -> f32 {
        self.0.fraction().unwrap_or(1.0)
    }

    fn conclude(self: Box<Self>, core: &mut Core) {
        let (mut operation, then) = *self;
        operation.cancel();
        match operation.take_outcome() {
            Some(Outcome::Done(value)) => then(core, Ok(value)),
            Some(Outcome::Failed(cause)) => then(core, Err(cause)),
            Some(Outcome::Cancelled) | None => then(core, Err(Cancelled.to_string())),
        }
    }
}

impl Core {
    /// Runs `job` in the background, then hands `then` its value, or the reason why there is none.
    pub(super) fn spawn<T: Send + 'static>(
        &mut self,
        label: &'static str,
        job: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
        then: impl FnOnce(&mut Self, Result<T, String>) + 'static,
    ) {
        let task = self.start_task(label, job, then);
        self.tasks.others.push(task);
    }

    /// As [`Self::spawn`], for an edit. The caller must have its turn: see [`Self::in_turn`].
    pub(super) fn spawn_edit<T: Send + 'static>(
        &mut self,
        label: &'static str,
        job: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
        then: impl FnOnce(&mut Self, T) + 'static,
    ) {
        debug_assert!(!self.is_editing());
        let conclude = move |core: &mut Self, result| match result {
            Ok(value) => then(core, value),
            Err(cause) => core.inform(format!("{label} stopped: {cause}.")),
        };
        let mut task = self.start_task(label, job, conclude);
        if task.run.has_ended_within(EDIT_PATIENCE) {
            task.run.conclude(self);
        } else {
            self.tasks.edit = Some(task);
        }
    }

    fn start_task<T: Send + 'static>(
        &self,
        label: &'static str,
        job: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
        then: impl FnOnce(&mut Self, Result<T, String>) + 'static,
    ) -> Task {
        let mut operation = Operation::default();
        operation.start(&self.runner, label, (), job);
        Task { label, began: Instant::now(), run: Box::new((operation, then)) }
    }

    /// Writes what `make` gives, atomically and never over an open model, and tells the user how it went.
    pub(super) fn save(
        &mut self,
        label: &'static str,
        path: PathBuf,
        make: impl FnOnce(&Progress) -> Result<Vec<u8>> + Send + 'static,
    ) {
        self.save_then(label, path, make, |_| ());
    }

    /// As [`Self::save`]. `then` runs only if the file was written.
    pub(super) fn save_then(
        &mut self,
        label: &'static str,
        path: PathBuf,
        make: impl FnOnce(&Progress) -> Result<Vec<u8>> + Send + 'static,
        then: impl FnOnce(&mut Self) + 'static,
    ) {
        let mut inputs = self.federation.paths();
        inputs.extend(self.work.sheets.iter().map(|link| link.path.clone()));
        let write = move |progress: &Progress| {
            let bytes = make(progress)?;
            ensure!(!progress.is_cancelled(), Cancelled);
            files::save(&path, &bytes, &inputs)?;
            Ok(path)
        };
        self.spawn(label, write, |core, written| match written {
            Ok(path) => {
                core.inform(format!("Saved {}", path.display()));
                then(core);
            }
            Err(cause) => core.fail(format!("Not saved: {cause}")),
        });
    }

    pub(super) fn is_editing(&self) -> bool {
        self.tasks.edit.is_some()
    }

    /// Does something now or, while an edit is being worked out, after it and all else that waits.
    pub(super) fn in_turn(&mut self, step: impl FnOnce(&mut Self) + 'static) {
        if self.is_editing() {
            self.tasks.waiting.push_back(Box::new(step));
        } else {
            step(self);
        }
    }

    pub(super) fn receive_tasks(&mut self) {
        self.receive_tasks_within(Duration::ZERO);
    }

    fn receive_tasks_within(&mut self, patience: Duration) {
        if let Some(mut edit) = self.tasks.edit.take() {
            if !edit.run.has_ended_within(patience) {
                self.tasks.edit = Some(edit);
                return;
            }
            edit.run.conclude(self);
        }
        while !self.is_editing()
            && let Some(step) = self.tasks.waiting.pop_front()
        {
            step(self);
        }
        for mut task in std::mem::take(&mut self.tasks.others) {
            if task.run.has_ended_within(patience) {
                self.in_turn(|core| task.run.conclude(core));
            } else {
                self.tasks.others.push(task);
            }
        }
    }

    pub fn has_tasks(&self) -> bool {
        self.is_editing() || !self.tasks.waiting.is_empty() || !self.tasks.others.is_empty()
    }

    /// Blocks until every task has ended, and all that must outlast the program is on disk.
    pub fn finish_tasks(&mut self) {
        while self.has_tasks() {
            self.receive_tasks_within(Duration::MAX);
        }
        self.finish_keeping_topics();
        self.finish_saving_settings();
    }

    pub(super) fn cancel_tasks(&mut self) {
        let edit = self.tasks.edit.take();
        for task in edit.into_iter().chain(std::mem::take(&mut self.tasks.others)) {
            self.in_turn(|core| task.run.conclude(core));
        }
        self.receive_tasks();
    }

    /// What the oldest slow task is doing, and how far it is from 0 to 1.
    pub fn task_status(&self) -> Option<(&'static str, f32)> {
        let mut tasks = self.tasks.edit.iter().chain(&self.tasks.others);
        let slow = tasks.find(|task| task.began.elapsed() >= WORTH_MENTIONING)?;
        Some((slow.label, slow.run.fraction()))
    }
}

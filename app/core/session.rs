//! A copy of the unsaved project that outlives a crash, and is offered at the next start.
//!
//! It holds all that a project file does: the models, the views, measurements and the lasting work. Topics can exist
//! without a model, so they also have a copy of their own, in `reviews/recovery.rs`.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::operation::{Operation, Outcome};
use super::project::{Arriving, Contents, Project};
use super::slot::{Shelf, Slot};
use super::stored::{self, Stored};
use super::{Core, log};

const SHELF: Shelf = Shelf { folder: "unsaved-work", extension: "json" };
/// The copy is written no more often than this, however the camera moves.
const PAUSE: Duration = Duration::from_secs(1);
/// A large copy is written less often: there is one more pause for so many clashes, and for so many topics.
const CLASHES_TO_A_PAUSE: usize = 2000;
const TOPICS_TO_A_PAUSE: usize = 20;

#[derive(Clone, Serialize, Deserialize)]
struct UnsavedWork {
    /// Its models' paths are absolute.
    project: Project,
    /// The project file that it was opened from, or last saved to.
    #[serde(default)]
    project_path: Option<PathBuf>,
}

impl Stored for UnsavedWork {
    const FORMAT: &str = "wythe-unsaved-work";
    const VERSION: u32 = 2;
}

#[derive(Default)]
pub(super) struct Session {
    is_open: bool,
    /// Claimed when there is first something to keep.
    slot: Option<Arc<Slot>>,
    /// What the slot holds.
    kept: Option<Contents>,
    last_written: Option<Instant>,
    keeping: Operation<(), ()>,
    has_warned: bool,
    /// What windows that crashed have left. The first is on offer.
    left: Vec<(Slot, UnsavedWork)>,
}

impl Core {
    /// From now on unsaved work is kept safe, and what a crash has left is on offer.
    pub fn begin_session(&mut self) {
        let Some(config) = self.config_folder().map(Path::to_owned) else { return };
        self.session.is_open = true;
        for slot in SHELF.left_behind(&config) {
            match stored::read(&slot.path) {
                Ok(work) => self.session.left.push((slot, work)),
                Err(cause) => {
                    self.fail(format!("The unsaved work in {} cannot be read: {cause}.", slot.path.display()))
                }
            }
        }
    }

    /// Blocks until all is on disk that a crash would lose.
    pub fn secure_session(&mut self) {
        self.save_settings();
        self.finish_tasks();
        self.session.last_written = None;
        self.keep_session_safe();
        self.session.keeping.wait();
    }

    /// The user has quit, and has saved what they wanted to.
    pub fn end_session(&mut self) {
        self.session.is_open = false;
        self.secure_session();
    }

    /// The graphics libraries panic on a lost device, which is no fault to report.
    pub fn excuse_panics(&self) {
        if let Some(config) = self.config_folder() {
            log::take_new_report(config);
        }
    }

    /// What the work on offer consists of, in words.
    pub fn offered_work(&self) -> Option<String> {
        self.session.left.first().map(|(_, work)| work.project.summary())
    }

    pub(super) fn restore_work(&mut self, restores: bool) {
        let Some((slot, work)) = self.session.left.first() else { return };
        if restores {
            // It stays on offer until one of its models has opened.
            let (path, copy) = (work.project_path.clone(), slot.path.clone());
            return match work.project.clone().unpacked(Path::new("")) {
                Ok(file) => self.load_project(Arriving { file, path, copy: Some(copy) }),
                Err(cause) => self.fail(format!("The unsaved work in {} cannot be read: {cause}.", copy.display())),
            };
        }
        let (slot, _) = self.session.left.remove(0);
        if let Err(cause) = slot.keep(None) {
            self.fail(format!("{} cannot be removed: {cause}.", slot.path.display()));
        }
    }

    /// Makes the copy that has been restored this window's own, so that at no time is there none.
    pub(super) fn adopt_copy(&mut self, path: &Path) {
        let session = &mut self.session;
        let Some(index) = session.left.iter().position(|(slot, _)| slot.path == path) else { return };
        session.keeping.wait();
        if let Some(earlier) = session.slot.replace(Arc::new(session.left.remove(index).0)) {
            // At worst it is offered once more.
            _ = earlier.keep(None);
        }
        // It is written anew or removed, whichever is due.
        session.kept = Some(Contents::default());
    }

    pub(super) fn keep_session_safe(&mut self) {
        self.session.keeping.poll();
        if let Some(Outcome::Failed(cause)) = self.session.keeping.take_outcome() {
            self.fail_to_keep_session(&cause);
        }
        let clashes: usize = self.work.clashes.tests.iter().map(|test| test.clashes.len()).sum();
        let topics = self.reviews.topics.archive.topics().len();
        let pause = PAUSE * (1 + clashes / CLASHES_TO_A_PAUSE + topics / TOPICS_TO_A_PAUSE) as u32;
        if let Some(rest) = self.session.last_written.and_then(|written| pause.checked_sub(written.elapsed())) {
            return self.runner.wake_within(rest);
        }
        let contents = (self.session.is_open && self.has_work_to_keep()).then(|| self.project_contents());
        if contents == self.session.kept {
            return;
        }
        self.session.kept = contents.clone();
        self.session.last_written = Some(Instant::now());
        if let Err(cause) = self.write_copy(contents) {
            self.fail_to_keep_session(&format!("{cause:#}"));
        }
    }

    /// Only to have looked round a model is no work.
    fn has_work_to_keep(&self) -> bool {
        let has_work = self.has_unsaved_work()
            || !self.measurements.is_empty()
            || self.looks.own_view().differs_in_substance(&Default::default());
        has_work && !self.federation.members().is_empty()
    }

    fn write_copy(&mut self, contents: Option<Contents>) -> Result<()> {
        let slot = match (self.session.slot.clone(), self.config_folder()) {
            (Some(slot), _) => slot,
            (None, Some(config)) if contents.is_some() => Arc::new(SHELF.claim(config)?),
            (None, _) => return Ok(()),
        };
        self.session.slot = Some(slot.clone());
        let (federation, project_path) = (self.federation.clone(), self.project_path());
        self.session.keeping.start(&self.runner, "keeping the work safe", (), move |_| {
            let Some(contents) = contents else { return slot.keep(None) };
            let project = contents.into_file(&federation).packed(None)?;
            slot.keep(Some(&stored::encode(&UnsavedWork { project, project_path })?))
        });
        Ok(())
    }

    fn fail_to_keep_session(&mut self, cause: &str) {
        if !std::mem::replace(&mut self.session.has_warned, true) {
            self.fail(format!("No safety copy of your work could be kept ({cause}). Save the project soon."));
        }
    }
}

//! The open BCF document: its topics, the file that they belong to, and a safety copy of what is not saved.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Context;
use wythe_renderer::Backdrop;
use wythe_review::bcf::{Archive, NewTopic, Version};

use super::Review;
use super::recovery::Recovery;
use crate::core::files::{Stamp, stamp};
use crate::core::jobs::pictures::{Shot, png};
use crate::core::operation::{Operation, Outcome};
use crate::core::view::viewpoint;
use crate::core::{Core, Event};

const SNAPSHOT_WIDTH: u32 = 1200;
/// BCF asks for no side above 1500 pixels.
const SNAPSHOT_HEIGHTS: [f64; 2] = [300.0, 1500.0];

pub enum TopicAction {
    /// Chooses a topic, and goes to one of its views.
    GoTo {
        topic: usize,
        view: usize,
    },
    BeginDraft,
    CancelDraft,
    /// Adds the draft, with the present view and a picture of it on this backdrop.
    Add {
        title: String,
        description: String,
        backdrop: Backdrop,
    },
    Comment(usize, String),
    SetStatus(usize, String),
    SetVersion(Version),
    /// To its own file.
    Save,
    SaveAs(PathBuf),
    /// Answers whether the file that is waiting may replace the unsaved topics.
    Replace(bool),
}

#[derive(Default)]
pub struct Topics {
    pub archive: Arc<Archive>,
    pub path: Option<PathBuf>,
    /// The version to save in, where it is not the archive's own.
    pub version: Option<Version>,
    pub is_unsaved: bool,
    /// A file that waits for leave to replace unsaved topics.
    pub waiting: Option<PathBuf>,
    pub selected: Option<usize>,
    /// Which of the selected topic's views was gone to.
    pub view: usize,
    /// What a topic that is being written started from.
    pub draft: Option<Arc<NewTopic>>,
    /// Counts the files that were opened, since two may have entries of one name.
    pub generation: u64,
    /// The file as it was when it was last read or written.
    stamp: Option<Stamp>,
    recovery: Option<Arc<Recovery>>,
    keeping: Operation<(), ()>,
}

impl Topics {
    pub fn version(&self) -> Version {
        self.version.unwrap_or(self.archive.version())
    }
}

impl Core {
    pub(in crate::core) fn act_on_topics(&mut self, action: TopicAction) {
        let (topics, author) = (&mut self.reviews.topics, &self.settings.author);
        match action {
            TopicAction::GoTo { topic, view } => self.go_to_topic(topic, view),
            TopicAction::BeginDraft => {
                topics.selected = None;
                topics.draft.get_or_insert_with(|| Arc::new(NewTopic { kind: "Issue".into(), ..NewTopic::default() }));
            }
            TopicAction::CancelDraft => topics.draft = None,
            TopicAction::Add { title, description, backdrop } => self.add_topic(title, description, backdrop),
            TopicAction::Comment(topic, text) => {
                Arc::make_mut(&mut topics.archive).add_comment(topic, author, &text);
                self.note_topics_changed();
            }
            TopicAction::SetStatus(topic, status) => {
                Arc::make_mut(&mut topics.archive).set_status(topic, author, &status);
                self.note_topics_changed();
            }
            TopicAction::SetVersion(version) => topics.version = Some(version),
            TopicAction::Save => self.save_topics_in_place(),
            TopicAction::SaveAs(path) => self.save_topics(path),
            TopicAction::Replace(replaces) => {
                if let (Some(path), true) = (topics.waiting.take(), replaces) {
                    self.read_topics(path);
                }
            }
        }
    }

    pub fn propose_topic(&mut self, draft: NewTopic) {
        self.reviews.topics.draft = Some(Arc::new(draft));
        self.reviews.topics.selected = None;
        self.events.push(Event::Show(Review::Topics));
    }

    pub(in crate::core) fn open_topics(&mut self, path: PathBuf) {
        self.events.push(Event::Show(Review::Topics));
        if self.reviews.topics.is_unsaved {
            self.reviews.topics.waiting = Some(path);
        } else {
            self.in_turn(|core| core.read_topics(path));
        }
    }

    /// As an edit, so that no change can be made to the topics that it is about to replace.
    fn read_topics(&mut self, path: PathBuf) {
        let source = path.clone();
        let read = move |_: &_| Ok((stamp(&source), Archive::open(&source)));
        self.spawn_edit("Opening the topics", read, move |core, (stamp, archive)| {
            let archive = match archive {
                Ok(archive) => archive,
                Err(cause) => return core.fail(format!("Could not open {}: {cause}", path.display())),
            };
            if let [first, rest @ ..] = archive.warnings() {
                let more = if rest.is_empty() { String::new() } else { format!(", and {} more", rest.len()) };
                core.fail(format!("Part of {} could not be read: {first}{more}.", path.display()));
            }
            let topics = &mut core.reviews.topics;
            topics.archive = Arc::new(archive);
            topics.path = Some(path);
            topics.stamp = stamp;
            topics.selected = None;
            topics.version = None;
            topics.generation += 1;
            core.discard_topic_changes();
        });
    }

    fn go_to_topic(&mut self, topic: usize, view: usize) {
        let topics = &mut self.reviews.topics;
        let Some(chosen) = topics.archive.topics().get(topic) else { return };
        let stored = chosen.viewpoints.get(view).map(|view| view.viewpoint.clone());
        topics.selected = Some(topic);
        topics.view = view;
        let Some(stored) = stored.filter(|_| !self.federation.members().is_empty()) else { return };
        self.edit(move |edit| {
            let missing = viewpoint::restore(&stored, edit.looks.highlight(Review::Topics), &edit.federation);
            if missing > 0 {
                let elements = if missing == 1 { "element" } else { "elements" };
                edit.remark = Some(format!("The open models lack {missing} {elements} of this view."));
            }
        });
    }

    /// The topic is added at once, and its picture when that has been taken.
    fn add_topic(&mut self, title: String, description: String, backdrop: Backdrop) {
        let Some(draft) = self.reviews.topics.draft.clone() else { return };
        let (federation, view, aspect) = (self.federation.clone(), self.view().clone(), self.aspect);
        let has_view = !federation.members().is_empty();
        let capture = move |_: &_| Ok(has_view.then(|| viewpoint::capture(&view, &federation, aspect)));
        self.spawn_edit("Storing the view", capture, move |core, viewpoint| {
            let (topics, author) = (&mut core.reviews.topics, core.settings.author.clone());
            let new = NewTopic { title, description, author, viewpoint, ..NewTopic::clone(&draft) };
            let index = Arc::make_mut(&mut topics.archive).add_topic_about(new, &core.federation.models());
            topics.selected = Some(index);
            topics.view = 0;
            topics.draft = None;
            core.note_topics_changed();
            if has_view {
                core.illustrate_topic(index, backdrop);
            }
        });
    }

    fn illustrate_topic(&mut self, index: usize, backdrop: Backdrop) {
        let height = (f64::from(SNAPSHOT_WIDTH) / self.aspect).clamp(SNAPSHOT_HEIGHTS[0], SNAPSHOT_HEIGHTS[1]);
        let shot = Shot::sized([SNAPSHOT_WIDTH, height as u32], backdrop);
        let (studios, federation, view) = (self.studios, self.federation.clone(), self.view().clone());
        let generation = self.reviews.topics.generation;
        let take = move |_: &_| Ok(png(&studios(federation).shoot(&view, &shot)?)?);
        self.spawn("Taking the topic's picture", take, move |core, picture| match picture {
            Ok(picture) if core.reviews.topics.generation == generation => {
                Arc::make_mut(&mut core.reviews.topics.archive).add_snapshot(index, picture);
                core.note_topics_changed();
            }
            Ok(_) => {}
            Err(cause) => core.inform(format!("The topic has no picture: {cause}.")),
        });
    }

    fn save_topics_in_place(&mut self) {
        let topics = &self.reviews.topics;
        let Some(path) = topics.path.clone() else { return };
        if stamp(&path).is_some_and(|now| Some(now) != topics.stamp) {
            let name = path.display();
            return self.fail(format!("Not saved: someone else has changed {name} since it was opened. Use Save as…"));
        }
        self.save_topics(path);
    }

    fn save_topics(&mut self, path: PathBuf) {
        let topics = &self.reviews.topics;
        let (saved, version, generation) = (topics.archive.clone(), topics.version(), topics.generation);
        let archive = saved.clone();
        let encode = move |_: &_| Ok(archive.to_bytes(version)?);
        self.save_then("Saving the topics", path.clone(), encode, move |core| {
            let topics = &mut core.reviews.topics;
            if topics.generation != generation {
                return;
            }
            topics.stamp = stamp(&path);
            topics.path = Some(path);
            // A change that was made meanwhile is still unsaved.
            if Arc::ptr_eq(&topics.archive, &saved) {
                core.discard_topic_changes();
            }
        });
    }

    pub fn discard_topic_changes(&mut self) {
        self.reviews.topics.is_unsaved = false;
        self.keep_topics_safe();
    }

    fn note_topics_changed(&mut self) {
        self.reviews.topics.is_unsaved = true;
        if self.reviews.topics.recovery.is_none()
            && let Some(folder) = self.config_folder()
        {
            match Recovery::claim(folder) {
                Ok(recovery) => self.reviews.topics.recovery = Some(Arc::new(recovery)),
                Err(cause) => self.fail_to_keep_topics(&format!("{cause:#}")),
            }
        }
        self.keep_topics_safe();
    }

    fn keep_topics_safe(&mut self) {
        let topics = &mut self.reviews.topics;
        let Some(recovery) = topics.recovery.clone() else { return };
        let unsaved = topics.is_unsaved.then(|| topics.archive.clone());
        let keep = move |_: &_| recovery.keep(unsaved.as_deref()).context("it cannot be written");
        topics.keeping.start(&self.runner, "keeping the topics safe", (), keep);
    }

    fn fail_to_keep_topics(&mut self, cause: &str) {
        self.fail(format!("No safety copy of the topics could be kept ({cause}). Save them soon."));
    }

    pub(super) fn receive_topics(&mut self) {
        let keeping = &mut self.reviews.topics.keeping;
        keeping.poll();
        if let Some(Outcome::Failed(cause)) = keeping.take_outcome() {
            self.fail_to_keep_topics(&cause);
        }
    }

    pub(in crate::core) fn finish_keeping_topics(&mut self) {
        self.reviews.topics.keeping.wait();
        self.receive_topics();
    }

    pub(in crate::core) fn recover_topics(&mut self) {
        let mut faults = Vec::new();
        let found = self.config_folder().and_then(|config| Recovery::find(config, &mut faults));
        for fault in faults {
            self.fail(format!(
                "Unsaved topics could not be recovered: {fault}. Move that file away to end this notice."
            ));
        }
        let Some((recovery, archive)) = found else { return };
        let topics = &mut self.reviews.topics;
        topics.archive = Arc::new(archive);
        topics.recovery = Some(Arc::new(recovery));
        topics.is_unsaved = true;
        self.events.push(Event::Show(Review::Topics));
        self.inform("Topics that were not saved last time have been recovered.");
    }
}

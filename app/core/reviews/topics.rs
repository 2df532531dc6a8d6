//! The open BCF document: editing its topics, and a safety copy of what is not saved.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Context;
use wythe_renderer::Backdrop;
use wythe_review::bcf::{Archive, Field, NewTopic, Version};

use super::Review;
use super::recovery::Recovery;
use super::topic_files::Arrival;
use crate::core::coordination::clashes::{Decision, TopicLink};
use crate::core::files::Stamp;
use crate::core::jobs::pictures::{Retouch, Shot, png, thumbnail};
use crate::core::operation::{Operation, Outcome};
use crate::core::view::viewpoint;
use crate::core::{Core, Event};

const SNAPSHOT_WIDTH: u32 = 1200;
/// BCF asks for no side above 1500 pixels.
const SNAPSHOT_HEIGHTS: [f64; 2] = [300.0, 1500.0];

/// A picture is brought to this size to be marked up, since that of a clash is too small to write on.
pub const MARKED_SIDE: u32 = 1200;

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
    Set(usize, Field),
    /// Adds a copy of this view, with marks painted on its picture at [`MARKED_SIDE`].
    MarkUp {
        topic: usize,
        view: usize,
        marks: Retouch,
    },
    SetVersion(Version),
    /// To its own file.
    Save,
    SaveAs(PathBuf),
    /// Answers what the file that is waiting may do to the unsaved topics. With nothing, it stays closed.
    Admit(Option<Arrival>),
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
    /// The clashes that it is about.
    pub(super) draft_clashes: Vec<u32>,
    /// Counts the files that were opened, since two may have entries of one name.
    pub generation: u64,
    /// The file as it was when it was last read or written.
    pub(super) stamp: Option<Stamp>,
    /// The topics as they were when the project was last opened or saved.
    pub(super) in_project: Option<Arc<Archive>>,
    /// Counts what the user has done to them. A picture that arrives later is no step of its own.
    edits: u64,
    recovery: Option<Arc<Recovery>>,
    keeping: Operation<(), ()>,
}

/// The topics in the undo history.
#[derive(Clone, Default)]
pub(in crate::core) struct TopicsStep {
    archive: Arc<Archive>,
    generation: u64,
    edits: u64,
}

impl TopicsStep {
    pub fn is_edit_of(&self, other: &Self) -> bool {
        self.generation == other.generation && self.edits != other.edits
    }
}

impl Topics {
    /// Whether they have changes that neither their file nor the project holds.
    pub fn is_at_risk(&self) -> bool {
        self.is_unsaved && !self.in_project.as_ref().is_some_and(|saved| Arc::ptr_eq(saved, &self.archive))
    }

    pub(in crate::core) fn step(&self) -> TopicsStep {
        TopicsStep { archive: self.archive.clone(), generation: self.generation, edits: self.edits }
    }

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
            TopicAction::CancelDraft => (topics.draft, topics.draft_clashes) = Default::default(),
            TopicAction::Add { title, description, backdrop } => self.add_topic(title, description, backdrop),
            TopicAction::Comment(topic, text) => {
                Arc::make_mut(&mut topics.archive).add_comment(topic, author, &text);
                self.note_topics_edited();
            }
            TopicAction::SetStatus(topic, status) => {
                Arc::make_mut(&mut topics.archive).set_status(topic, author, &status);
                self.note_topics_edited();
            }
            TopicAction::Set(topic, field) => {
                match Arc::make_mut(&mut topics.archive).set_field(topic, author, field) {
                    Ok(()) => self.note_topics_edited(),
                    Err(cause) => self.fail(format!("{cause}.")),
                }
            }
            TopicAction::MarkUp { topic, view, marks } => self.mark_up(topic, view, marks),
            TopicAction::SetVersion(version) => topics.version = Some(version),
            TopicAction::Save => self.save_topics_in_place(),
            TopicAction::SaveAs(path) => self.save_topics(path),
            TopicAction::Admit(arrival) => {
                if let Some((path, arrival)) = topics.waiting.take().zip(arrival) {
                    self.read_topics(path, arrival);
                }
            }
        }
    }

    pub fn propose_topic(&mut self, draft: NewTopic) {
        self.reviews.topics.draft = Some(Arc::new(draft));
        self.reviews.topics.draft_clashes.clear();
        self.reviews.topics.selected = None;
        self.events.push(Event::Show(Review::Topics));
    }

    /// Those of another file are left alone.
    pub(in crate::core) fn return_topics_to(&mut self, step: TopicsStep) {
        let topics = &mut self.reviews.topics;
        if step.is_edit_of(&topics.step()) {
            (topics.archive, topics.edits, topics.view) = (step.archive, step.edits, 0);
            topics.selected = topics.selected.filter(|&index| index < topics.archive.topics().len());
            self.note_topics_changed();
        }
    }

    fn mark_up(&mut self, topic: usize, view: usize, marks: Retouch) {
        let mut archive = self.reviews.topics.archive.clone();
        let paint = move |_: &_| {
            let shown = archive.topics().get(topic).and_then(|topic| topic.viewpoints.get(view));
            let bytes = shown.and_then(|view| archive.entry(view.snapshot.as_ref()?)).context("it has no picture")?;
            let mut picture = thumbnail(bytes, MARKED_SIDE)?;
            marks(&mut picture);
            Arc::make_mut(&mut archive).add_view_with_picture(topic, view, png(&picture)?);
            Ok(archive)
        };
        self.spawn_edit("Marking up the picture", paint, |core, archive| {
            (core.reviews.topics.archive, core.reviews.topics.view) = (archive, 0);
            core.note_topics_edited();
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
            let (guid, clashes) =
                (topics.archive.topics()[index].guid.clone(), std::mem::take(&mut topics.draft_clashes));
            if !clashes.is_empty() {
                let link = TopicLink { guid: guid.clone(), is_by_hand: true };
                core.work.clashes.edit().decide(&clashes, &Decision::Topic(link));
            }
            core.note_topics_edited();
            if has_view {
                core.illustrate_topic(guid, backdrop);
            }
        });
    }

    fn illustrate_topic(&mut self, guid: String, backdrop: Backdrop) {
        let height = (f64::from(SNAPSHOT_WIDTH) / self.aspect).clamp(SNAPSHOT_HEIGHTS[0], SNAPSHOT_HEIGHTS[1]);
        let shot = Shot::sized([SNAPSHOT_WIDTH, height as u32], backdrop);
        let (studios, federation, view) = (self.studios, self.federation.clone(), self.view().clone());
        let take = move |_: &_| Ok(png(&studios(federation).shoot(&view, &shot)?)?);
        self.spawn("Taking the topic's picture", take, move |core, picture| match picture {
            Ok(picture) => {
                // It may have been undone meanwhile.
                let Some(index) = core.reviews.topics.archive.find(&guid) else { return };
                Arc::make_mut(&mut core.reviews.topics.archive).add_snapshot(index, picture);
                core.note_topics_changed();
            }
            Err(cause) => core.inform(format!("The topic has no picture: {cause}.")),
        });
    }

    pub fn discard_topic_changes(&mut self) {
        self.reviews.topics.is_unsaved = false;
        self.keep_topics_safe();
    }

    pub(super) fn note_topics_edited(&mut self) {
        self.reviews.topics.edits += 1;
        self.note_topics_changed();
    }

    pub(super) fn note_topics_changed(&mut self) {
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

    pub(super) fn keep_topics_safe(&mut self) {
        let topics = &mut self.reviews.topics;
        let Some(recovery) = topics.recovery.clone() else { return };
        let unsaved = topics.is_at_risk().then(|| topics.archive.clone());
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

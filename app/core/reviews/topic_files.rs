//! Where the topics come from and go to: a BCF file, a colleague's reply, or the project.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use wythe_review::bcf::{Archive, Merged};

use super::Review;
use crate::core::files::{Stamp, stamp};
use crate::core::words::counted;
use crate::core::{Core, Event};

/// What becomes of the open topics when a file is opened.
#[derive(Clone, Copy, PartialEq)]
pub enum Arrival {
    /// A reply to them is merged. Any other file takes their place, after a question if they are not saved.
    AsFits,
    Merge,
    Replace,
}

/// The topics as a project holds them.
#[derive(Clone, Default)]
pub struct ProjectTopics {
    pub path: Option<PathBuf>,
    /// All of them, if their file lacks something.
    pub unsaved: Option<Arc<Archive>>,
}

impl PartialEq for ProjectTopics {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path && self.unsaved.as_ref().map(Arc::as_ptr) == other.unsaved.as_ref().map(Arc::as_ptr)
    }
}

impl ProjectTopics {
    /// Those of the project and of the file together, and why the file could not be read.
    pub fn read(&self) -> (Archive, Option<String>) {
        let own = self.unsaved.as_deref().cloned();
        let Some(path) = &self.path else { return (own.unwrap_or_default(), None) };
        match (own, Archive::open(path)) {
            (None, Ok(filed)) => (filed, None),
            (Some(mut own), Ok(filed)) => {
                own.merge(&filed);
                (own, None)
            }
            (own, Err(cause)) => (own.unwrap_or_default(), Some(format!("{}: {cause}", path.display()))),
        }
    }
}

/// Such as "2 new comments, 1 new topic".
pub fn merged_in_words(merged: &Merged) -> String {
    let mut phrases = Vec::new();
    for (count, one, many) in [
        (merged.new_topics, "new topic", "new topics"),
        (merged.new_comments, "new comment", "new comments"),
        (merged.new_views, "new view", "new views"),
        (merged.updated.len(), "topic with newer fields", "topics with newer fields"),
    ] {
        phrases.extend((count > 0).then(|| counted(count, one, many)));
    }
    if phrases.is_empty() { "nothing new".into() } else { phrases.join(", ") }
}

impl Core {
    pub(in crate::core) fn open_topics(&mut self, path: PathBuf) {
        self.events.push(Event::Show(Review::Topics));
        self.in_turn(|core| core.read_topics(path, Arrival::AsFits));
    }

    pub(super) fn read_topics_again(&mut self) {
        if let Some(path) = self.reviews.topics.path.clone() {
            self.read_topics(path, Arrival::AsFits);
        }
    }

    /// As an edit, so that no change can be made to the topics that it is about to replace.
    pub(super) fn read_topics(&mut self, path: PathBuf, arrival: Arrival) {
        let topics = &self.reviews.topics;
        let (source, open) = (path.clone(), topics.archive.clone());
        let is_only_reread = topics.path.as_ref() == Some(&path) && !topics.is_unsaved;
        let read = move |_: &_| {
            let (stamp, archive) = (stamp(&source), Archive::open(&source));
            let merged = archive.as_ref().ok().and_then(|theirs| {
                let is_reply = || theirs.topics().iter().any(|topic| open.find(&topic.guid).is_some());
                let merges = arrival == Arrival::Merge || (arrival == Arrival::AsFits && !is_only_reread && is_reply());
                let mut both = merges.then(|| Archive::clone(&open))?;
                Some((both.merge(theirs), both))
            });
            Ok((stamp, archive, merged))
        };
        self.spawn_edit("Opening the topics", read, move |core, (stamp, archive, merged)| {
            let archive = match archive {
                Ok(archive) => archive,
                Err(cause) => return core.fail(format!("Could not open {}: {cause}", path.display())),
            };
            if let [first, rest @ ..] = archive.warnings() {
                let more = if rest.is_empty() { String::new() } else { format!(", and {} more", rest.len()) };
                core.fail(format!("Part of {} could not be read: {first}{more}.", path.display()));
            }
            match merged {
                Some((merged, both)) => core.take_in_reply(&path, stamp, &merged, both),
                None if arrival == Arrival::AsFits && core.reviews.topics.is_unsaved => {
                    core.reviews.topics.waiting = Some(path);
                }
                None => core.replace_topics(archive, Some(path), stamp),
            }
        });
    }

    fn take_in_reply(&mut self, path: &Path, stamp: Option<Stamp>, merged: &Merged, both: Archive) {
        let topics = &mut self.reviews.topics;
        if topics.path.as_deref() == Some(path) {
            topics.stamp = stamp;
        }
        topics.archive = Arc::new(both);
        if *merged != Merged::default() {
            self.note_topics_edited();
        }
        self.inform(format!("Merged {}: {}.", path.file_name().unwrap_or_default().display(), merged_in_words(merged)));
    }

    fn replace_topics(&mut self, archive: Archive, path: Option<PathBuf>, stamp: Option<Stamp>) {
        let topics = &mut self.reviews.topics;
        topics.archive = Arc::new(archive);
        topics.path = path;
        topics.stamp = stamp;
        topics.selected = None;
        topics.version = None;
        topics.in_project = None;
        topics.generation += 1;
        self.discard_topic_changes();
    }

    pub(in crate::core) fn project_topics(&self) -> ProjectTopics {
        let topics = &self.reviews.topics;
        let path = topics.path.as_ref().and_then(|path| std::path::absolute(path).ok());
        ProjectTopics { path, unsaved: topics.is_unsaved.then(|| topics.archive.clone()) }
    }

    /// Topics that are open and not saved are merged with the project's. `is_stored` is false for recovered work.
    pub(in crate::core) fn open_project_topics(&mut self, saved: ProjectTopics, is_stored: bool) {
        if saved == ProjectTopics::default() {
            return;
        }
        self.in_turn(move |core| {
            let topics = &core.reviews.topics;
            let (at_risk, for_job) = (topics.is_at_risk().then(|| topics.archive.clone()), saved.clone());
            let is_stored = is_stored && at_risk.is_none();
            let is_unsaved = saved.unsaved.is_some() || at_risk.is_some();
            let read = move |_: &_| {
                let stamp = for_job.path.as_deref().and_then(stamp);
                let (mut archive, fault) = for_job.read();
                if let Some(open) = at_risk {
                    archive.merge(&open);
                }
                Ok((stamp, archive, fault))
            };
            core.spawn_edit("Opening the topics", read, move |core, (stamp, archive, fault)| {
                if let Some(fault) = fault {
                    core.fail(format!("Could not open the project's topics in {fault}"));
                }
                core.replace_topics(archive, saved.path, stamp);
                let topics = &mut core.reviews.topics;
                topics.in_project = is_stored.then(|| topics.archive.clone());
                if is_unsaved {
                    core.note_topics_changed();
                }
            });
        });
    }

    pub(in crate::core) fn note_topics_in_project(&mut self, archive: Arc<Archive>) {
        self.reviews.topics.in_project = Some(archive);
        self.keep_topics_safe();
    }

    /// They go with their project, unless that would lose something.
    pub(in crate::core) fn close_project_topics(&mut self) {
        let topics = &self.reviews.topics;
        if topics.in_project.is_some() && !topics.is_at_risk() {
            self.replace_topics(Archive::default(), None, None);
        }
    }

    pub(super) fn save_topics_in_place(&mut self) {
        let topics = &self.reviews.topics;
        let Some(path) = topics.path.clone() else { return };
        if stamp(&path).is_some_and(|now| Some(now) != topics.stamp) {
            return self.fail(format!(
                "Not saved: someone else has changed {} since it was opened. Open it again to merge, or use Save as…",
                path.display()
            ));
        }
        self.save_topics(path);
    }

    pub(super) fn save_topics(&mut self, path: PathBuf) {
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
}

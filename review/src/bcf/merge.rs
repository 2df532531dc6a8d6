//! Taking a colleague's copy of the topics into ours.
//!
//! Topics, comments and views are told apart by their GUIDs. Comments and views of both sides are all kept. A topic's own
//! fields, such as its status, come from the side that changed it last, and whatever that replaces is named in the result.

use rustc_hash::FxHashMap;

use super::{Archive, Topic, convert, folder_of};
use crate::xml::Element;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Merged {
    pub new_topics: usize,
    pub new_comments: usize,
    pub new_views: usize,
    /// The titles of the topics whose own fields were newer in the other copy.
    pub updated: Vec<String>,
}

impl Archive {
    /// The place of the topic with this GUID.
    pub fn find(&self, guid: &str) -> Option<usize> {
        self.topics.iter().position(|topic| topic.guid.eq_ignore_ascii_case(guid))
    }

    pub fn merge(&mut self, other: &Self) -> Merged {
        self.merge_where(other, |_| true)
    }

    /// As [`Self::merge`], for some of the other's topics.
    pub fn merge_where(&mut self, other: &Self, is_wanted: impl Fn(&Topic) -> bool) -> Merged {
        self.convert(self.version());
        let mut other = other.clone();
        other.convert(self.version());
        let places: FxHashMap<String, usize> = self.topics.iter().map(|it| it.guid.to_lowercase()).zip(0..).collect();
        let mut merged = Merged::default();
        for theirs in other.topics.iter().filter(|topic| is_wanted(topic)) {
            match places.get(&theirs.guid.to_lowercase()) {
                Some(&place) => self.merge_topic(place, &other, theirs, &mut merged),
                None => {
                    self.copy_topic(&other, theirs);
                    merged.new_topics += 1;
                }
            }
        }
        // What topics attach lies outside their folders.
        for (name, content) in other.entries.iter().filter(|(name, _)| name.to_lowercase().starts_with("documents")) {
            self.entries.entry(name.clone()).or_insert_with(|| content.clone());
        }
        self.list_extensions(self.version(), 0..self.topics.len());
        merged
    }

    fn copy_topic(&mut self, other: &Self, theirs: &Topic) {
        let mut folder = folder_of(&theirs.markup).to_owned();
        if folder.is_empty() || self.entries.contains_key(&theirs.markup) {
            folder = format!("{}/", super::edit::new_guid());
        }
        self.copy_files(other, theirs, &folder);
        self.read_topic(&format!("{folder}{}", &theirs.markup[folder_of(&theirs.markup).len()..]), None);
    }

    /// All in a topic's folder that ours lacks.
    fn copy_files(&mut self, other: &Self, theirs: &Topic, folder: &str) {
        let source = folder_of(&theirs.markup);
        for (name, content) in other.entries.range(source.to_owned()..) {
            let Some(file) = name.strip_prefix(source) else { break };
            self.entries.entry(format!("{folder}{file}")).or_insert_with(|| content.clone());
        }
    }

    fn merge_topic(&mut self, place: usize, other: &Self, theirs: &Topic, merged: &mut Merged) {
        let name = self.topics[place].markup.clone();
        let (Some(Ok(mut ours)), Some(Ok(mut markup))) = (self.xml(&name), other.xml(&theirs.markup)) else { return };
        let before = merged.clone();

        let mut comments = convert::take_comments(&mut ours);
        let mut has_edited_comment = false;
        for comment in convert::take_comments(&mut markup) {
            match comments.iter_mut().find(|known| is_same_comment(known, &comment)) {
                Some(known) if last_change(&comment) > last_change(known) => {
                    *known = comment;
                    has_edited_comment = true;
                }
                Some(_) => {}
                None => {
                    comments.push(comment);
                    merged.new_comments += 1;
                }
            }
        }
        comments.sort_by_key(|comment| time_of(comment, "Date"));

        let mut views = convert::take_views(&mut ours);
        for mut view in convert::take_views(&mut markup) {
            if !views.iter().any(|known| has_same_guid(known, &view)) {
                self.copy_view_files(&mut view, other, folder_of(&theirs.markup), folder_of(&name));
                views.push(view);
                merged.new_views += 1;
            }
        }

        let changed = |markup: &Element| markup.child("Topic").and_then(last_change);
        if changed(&markup) > changed(&ours) {
            ours.take("Topic");
            ours.children.extend(markup.take("Topic"));
            merged.updated.push(theirs.title.clone());
        }
        if *merged != before || has_edited_comment {
            self.copy_files(other, theirs, folder_of(&name));
            self.store(name, ours.with(comments).with(views), Some(place));
        }
    }

    /// Both sides may have called their new picture `snapshot2.png`.
    fn copy_view_files(&mut self, view: &mut Element, other: &Self, source: &str, folder: &str) {
        for field in ["Viewpoint", "Snapshot"] {
            let Some(mut file) = view.text_of(field).map(String::from) else { continue };
            let Some(content) = other.entry(&format!("{source}{file}")) else { continue };
            if self.entry(&format!("{folder}{file}")).is_some_and(|ours| ours != content) {
                file = format!("{}.{}", super::edit::new_guid(), file.rsplit('.').next().unwrap_or_default());
                view.set(field, &file);
            }
            self.replace(&format!("{folder}{file}"), content.to_vec());
        }
        view.sort("Viewpoint Snapshot Index");
    }
}

fn has_same_guid(a: &Element, b: &Element) -> bool {
    a.attribute("Guid").zip(b.attribute("Guid")).is_some_and(|(a, b)| a.eq_ignore_ascii_case(b))
}

/// Some tools give every comment a new GUID each time that they save.
fn is_same_comment(a: &Element, b: &Element) -> bool {
    has_same_guid(a, b)
        || (time_of(a, "Date") == time_of(b, "Date")
            && ["Author", "Comment"].iter().all(|field| a.text_of(field) == b.text_of(field)))
}

fn last_change(element: &Element) -> Option<jiff::Timestamp> {
    time_of(element, "ModifiedDate")
}

/// A time with no zone is taken to be UTC.
fn time_of(element: &Element, field: &str) -> Option<jiff::Timestamp> {
    let text = element.text_of(field)?;
    text.parse().or_else(|_| format!("{text}Z").parse()).ok()
}

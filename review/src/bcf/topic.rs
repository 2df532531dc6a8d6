//! Topics, read from the markup of any version.

use glam::DVec3;
use serde::Serialize;

use super::{Archive, Viewpoint, folder_of, viewpoint};
use crate::xml::{Element, XmlError};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Topic {
    pub guid: String,
    pub title: String,
    #[serde(rename = "type")]
    pub kind: Option<String>,
    pub status: Option<String>,
    pub priority: Option<String>,
    pub labels: Vec<String>,
    pub author: Option<String>,
    pub created: Option<String>,
    pub assigned_to: Option<String>,
    pub due: Option<String>,
    pub description: Option<String>,
    pub comments: Vec<Comment>,
    pub viewpoints: Vec<TopicView>,
    #[serde(skip)]
    pub(super) index: Option<i64>,
    /// The entry that it was read from.
    #[serde(skip)]
    pub(super) markup: String,
    /// One for each of its views.
    #[serde(skip)]
    pub(super) view_files: Vec<ViewFile>,
}

/// What is known of a view beyond its [`TopicView`].
#[derive(Clone, Debug, PartialEq)]
pub(super) struct ViewFile {
    pub entry: Option<String>,
    lines: Vec<[DVec3; 2]>,
}

impl Topic {
    /// The lines that one of its views draws into the model, in metres.
    pub fn lines(&self, view: usize) -> &[[DVec3; 2]] {
        self.view_files.get(view).map_or(&[], |file| &file.lines)
    }

    /// Whether its status is one of the usual words for that.
    pub fn is_done(&self) -> bool {
        let status = self.status.as_deref().unwrap_or_default();
        ["closed", "resolved", "done"].iter().any(|done| status.eq_ignore_ascii_case(done))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Comment {
    pub author: Option<String>,
    pub date: Option<String>,
    pub text: String,
    /// The GUID of the view that it is about.
    pub viewpoint: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct TopicView {
    pub guid: Option<String>,
    /// The name of the picture's entry in the archive.
    pub snapshot: Option<String>,
    #[serde(flatten)]
    pub viewpoint: Viewpoint,
}

impl Archive {
    /// Reads a markup entry: as a new topic, or into the `place` of the one that came from it before.
    pub(super) fn read_topic(&mut self, name: &str, place: Option<usize>) {
        let Some(markup) = self.xml(name) else { return };
        match markup.and_then(|markup| self.topic_from(name, &markup)) {
            Ok(topic) => match place {
                Some(place) => self.topics[place] = topic,
                None => self.topics.push(topic),
            },
            Err(error) => self.warnings.push(format!("{name}, {error}")),
        }
    }

    fn topic_from(&mut self, name: &str, markup: &Element) -> Result<Topic, XmlError> {
        let topic = markup.child("Topic").ok_or_else(|| markup.error("there is no <Topic>"))?;
        let folder = folder_of(name);
        let text = |name| topic.text_of(name).map(String::from);
        let comments = || markup.all("Comment").chain(topic.all("Comments").flat_map(|list| list.all("Comment")));
        let listed = markup.all("Viewpoints").chain(topic.all("Viewpoints").flat_map(|list| list.all("ViewPoint")));
        let mut views: Vec<_> = listed.map(|view| self.view_from(folder, view)).collect();
        if views.is_empty() {
            views.extend(self.unlisted_view(folder).map(|view| self.view_from(folder, &view)));
        }
        let (viewpoints, view_files) = views.into_iter().unzip();
        // Version 1.0 has the status, author and date on the comments only.
        let last_status = comments().filter_map(|comment| comment.text_of("VerbalStatus")).last();
        let first = |name| comments().find_map(|comment| comment.text_of(name)).map(String::from);
        let labels = topic.all("Labels").flat_map(|labels| std::iter::once(labels).chain(labels.all("Label")));
        Ok(Topic {
            guid: topic.attribute("Guid").unwrap_or(folder.trim_end_matches('/')).to_owned(),
            title: text("Title").unwrap_or_default(),
            kind: topic.attribute("TopicType").map(String::from),
            status: topic.attribute("TopicStatus").or(last_status).map(String::from),
            priority: text("Priority"),
            labels: labels.map(|label| label.text.trim().to_owned()).filter(|label| !label.is_empty()).collect(),
            author: text("CreationAuthor").or_else(|| first("Author")),
            created: text("CreationDate").or_else(|| first("Date")),
            assigned_to: text("AssignedTo"),
            due: text("DueDate"),
            description: text("Description"),
            comments: comments().map(comment_from).collect(),
            viewpoints,
            index: topic.text_of("Index").and_then(|index| index.parse().ok()),
            markup: name.to_owned(),
            view_files,
        })
    }

    /// Version 1.0 lists no views: its one view has fixed file names.
    pub(super) fn unlisted_view(&self, folder: &str) -> Option<Element> {
        let files = [("Viewpoint", "viewpoint.bcfv"), ("Snapshot", "snapshot.png")];
        let present = files.into_iter().filter(|(_, file)| self.entry(&format!("{folder}{file}")).is_some());
        let view = Element::new("Viewpoints").with(present.map(|(field, file)| Element::leaf(field, file)));
        (!view.children.is_empty()).then_some(view)
    }

    fn view_from(&mut self, folder: &str, view: &Element) -> (TopicView, ViewFile) {
        let entry = |field| view.text_of(field).map(|file| format!("{folder}{file}"));
        let (mut viewpoint, mut lines) = (Viewpoint::default(), Vec::new());
        if let Some(name) = entry("Viewpoint") {
            match self.xml(&name) {
                Some(Ok(root)) => (viewpoint, lines) = (Viewpoint::from_xml(&root), viewpoint::lines(&root)),
                Some(Err(error)) => self.warnings.push(format!("{name}, {error}")),
                None => self.warnings.push(format!("{name} is missing")),
            }
        }
        let guid = view.attribute("Guid").map(String::from);
        (TopicView { guid, snapshot: entry("Snapshot"), viewpoint }, ViewFile { entry: entry("Viewpoint"), lines })
    }
}

fn comment_from(comment: &Element) -> Comment {
    let text = |name| comment.text_of(name).map(String::from);
    Comment {
        author: text("Author"),
        date: text("Date"),
        text: text("Comment").unwrap_or_default(),
        viewpoint: comment.child("Viewpoint").and_then(|view| view.attribute("Guid")).map(String::from),
    }
}

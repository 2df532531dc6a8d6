//! Changing what a topic says of itself: its words, who it is for, how urgent it is, and its views.

use super::edit::{new_guid, now};
use super::{Archive, Viewpoint, convert, folder_of};
use crate::xml::Element;

const USUAL_PRIORITIES: [&str; 4] = ["Critical", "High", "Normal", "Low"];

/// A topic's field with its new value. Blank text removes it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Field {
    Title(String),
    Description(String),
    AssignedTo(String),
    Priority(String),
    /// Such as 2027-01-31.
    Due(String),
    Labels(Vec<String>),
}

#[derive(Debug, thiserror::Error)]
#[error("“{0}” is no date; write it as 2027-01-31")]
#[non_exhaustive]
pub struct NoDate(pub String);

/// Today, as [`Field::Due`] takes it.
pub fn today() -> String {
    jiff::Timestamp::now().strftime("%Y-%m-%d").to_string()
}

impl Archive {
    pub fn set_field(&mut self, topic: usize, author: &str, field: Field) -> Result<(), NoDate> {
        let (name, values) = match field {
            Field::Title(text) => ("Title", vec![text]),
            Field::Description(text) => ("Description", vec![text]),
            Field::AssignedTo(text) => ("AssignedTo", vec![text]),
            Field::Priority(text) => ("Priority", vec![text]),
            Field::Labels(labels) => ("Labels", labels),
            Field::Due(text) if text.trim().is_empty() => ("DueDate", Vec::new()),
            Field::Due(text) => match text.trim().parse::<jiff::civil::Date>() {
                // Noon is the same day in nearly every time zone.
                Ok(day) => ("DueDate", vec![format!("{day}T12:00:00Z")]),
                Err(_) => return Err(NoDate(text)),
            },
        };
        self.edit(topic, |markup| {
            let Some(topic) = markup.child_mut("Topic") else { return };
            topic.take(name);
            let values = values.iter().map(|value| value.trim()).filter(|value| !value.is_empty());
            topic.children.extend(values.map(|value| Element::leaf(name, value)));
            topic.set("ModifiedDate", now());
            topic.set("ModifiedAuthor", author);
        });
        Ok(())
    }

    /// The priorities to offer: the project's own or else the usual ones, and those in use.
    pub fn priorities(&self) -> Vec<String> {
        let mut priorities = self.own_priorities();
        let usual = if priorities.len() < 2 { &USUAL_PRIORITIES[..] } else { &[] };
        for priority in usual.iter().copied().chain(self.topics.iter().filter_map(|topic| topic.priority.as_deref())) {
            if !priorities.iter().any(|known| known == priority) {
                priorities.push(priority.to_owned());
            }
        }
        priorities
    }

    /// Puts a view before a topic's others. They stay, because comments and other people's copies refer to them.
    pub fn add_first_view(&mut self, topic: usize, viewpoint: &Viewpoint) {
        self.insert_view(topic, Some(viewpoint.to_xml("")), None);
    }

    /// As [`Self::add_first_view`]: a copy of one of its views with another picture, such as a marked-up one.
    pub fn add_view_with_picture(&mut self, topic: usize, like: usize, png: Vec<u8>) {
        self.convert(self.version());
        let entry = self.topics.get(topic).and_then(|topic| topic.view_files.get(like)?.entry.as_deref());
        let viewpoint = entry.and_then(|name| self.xml(name)?.ok());
        self.insert_view(topic, viewpoint, Some(png));
    }

    fn insert_view(&mut self, topic: usize, viewpoint: Option<Element>, png: Option<Vec<u8>>) {
        self.convert(self.version());
        let Some(folder) = self.topics.get(topic).map(|topic| folder_of(&topic.markup).to_owned()) else { return };
        let guid = new_guid();
        let mut view = Element::new("Viewpoints").with_attribute("Guid", &guid);
        if let Some(viewpoint) = viewpoint {
            let viewpoint = convert::viewpoint(viewpoint.with_attribute("Guid", &guid), self.version());
            self.entries.insert(format!("{folder}{guid}.bcfv"), viewpoint.to_bytes().into());
            view.set("Viewpoint", format!("{guid}.bcfv"));
        }
        if let Some(png) = png {
            self.entries.insert(format!("{folder}{guid}.png"), png.into());
            view.set("Snapshot", format!("{guid}.png"));
        }
        self.edit(topic, |markup| {
            let others = convert::take_views(markup);
            markup.children.extend(std::iter::once(view).chain(others));
        });
    }
}

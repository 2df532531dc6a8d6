//! Adding topics, pictures and comments, and changing a status.

use wythe_ifc::{Entity, Model};

use super::viewpoint::is_ifc_guid;
use super::{Archive, MARKUP, Viewpoint, convert, folder_of};
use crate::xml::Element;

const SNAPSHOT: &str = "snapshot.png";
const USUAL_STATUSES: [&str; 4] = ["Open", "In Progress", "Resolved", "Closed"];

#[derive(Clone, Debug, Default)]
pub struct NewTopic {
    pub title: String,
    pub description: String,
    /// Such as "Issue" or "Clash".
    pub kind: String,
    pub author: String,
    pub viewpoint: Option<Viewpoint>,
    pub snapshot_png: Option<Vec<u8>>,
}

impl Archive {
    /// Adds an open topic, and gives its place in [`Self::topics`].
    pub fn add_topic(&mut self, new: NewTopic) -> usize {
        self.add_topic_about(new, &[])
    }

    /// As [`Self::add_topic`], naming in its header the models that a receiver must open.
    pub fn add_topic_about(&mut self, new: NewTopic, models: &[&Model]) -> usize {
        self.add_topic_as(&new_guid(), new, models)
    }

    /// As [`Self::add_topic_about`], under a GUID that the caller has chosen and that no topic here has.
    pub fn add_topic_as(&mut self, guid: &str, new: NewTopic, models: &[&Model]) -> usize {
        self.convert(self.version());
        // Every copy of this topic then has the same first view, and merging them does not double it.
        let view_guid = guid_from(guid);
        let mut view = Element::new("Viewpoints").with_attribute("Guid", &view_guid);
        let viewpoint =
            new.viewpoint.map(|view| convert::viewpoint(view.to_xml(&view_guid), self.version()).to_bytes());
        if let Some(viewpoint) = viewpoint {
            self.entries.insert(format!("{guid}/viewpoint.bcfv"), viewpoint.into());
            view.set("Viewpoint", "viewpoint.bcfv");
        }
        if let Some(png) = new.snapshot_png {
            self.entries.insert(format!("{guid}/{SNAPSHOT}"), png.into());
            view.set("Snapshot", SNAPSHOT);
        }
        let topic = Element::new("Topic")
            .with_attribute("Guid", guid)
            .with_attribute("TopicType", new.kind)
            .with_attribute("TopicStatus", "Open")
            .with([
                Element::leaf("Title", new.title),
                Element::leaf("Index", self.topics.last().and_then(|it| it.index).unwrap_or(0).saturating_add(1)),
                Element::leaf("CreationAuthor", new.author),
                Element::leaf("Description", new.description),
            ]);
        let markup =
            Element::new("Markup").with([header(models), topic]).with((!view.children.is_empty()).then_some(view));
        self.store(format!("{guid}/{MARKUP}"), markup, None);
        self.topics.len() - 1
    }

    /// Gives a picture to a topic's first view, unless it has one or there is no view.
    pub fn add_snapshot(&mut self, topic: usize, png: Vec<u8>) {
        self.convert(self.version());
        let Some(found) = self.topics.get(topic) else { return };
        if found.viewpoints.first().is_none_or(|view| view.snapshot.is_some()) {
            return;
        }
        let folder = folder_of(&found.markup).to_owned();
        let is_taken = self.entry(&format!("{folder}{SNAPSHOT}")).is_some();
        let file = if is_taken { format!("{}.png", new_guid()) } else { SNAPSHOT.into() };
        self.entries.insert(format!("{folder}{file}"), png.into());
        self.edit(topic, |markup| {
            if let Some(view) = first_view(markup) {
                view.set("Snapshot", file);
                view.sort("Viewpoint Snapshot Index");
            }
        });
    }

    pub fn add_comment(&mut self, topic: usize, author: &str, text: &str) {
        let fields = [Element::leaf("Date", now()), Element::leaf("Author", author), Element::leaf("Comment", text)];
        let comment = Element::new("Comment").with_attribute("Guid", new_guid()).with(fields);
        self.edit(topic, |markup| markup.children.push(comment));
    }

    pub fn set_status(&mut self, topic: usize, author: &str, status: &str) {
        self.edit(topic, |markup| {
            if let Some(topic) = markup.child_mut("Topic") {
                topic.set_attribute("TopicStatus", status);
                topic.set("ModifiedDate", now());
                topic.set("ModifiedAuthor", author);
            }
        });
    }

    /// The statuses to offer: the project's own, those in use, and the usual ones if the project names none.
    pub fn statuses(&self) -> Vec<String> {
        let mut statuses = self.own_statuses();
        let usual = if statuses.len() < 2 { &USUAL_STATUSES[..] } else { &[] };
        for status in usual.iter().copied().chain(self.topics.iter().filter_map(|topic| topic.status.as_deref())) {
            if !statuses.iter().any(|known| known == status) {
                statuses.push(status.to_owned());
            }
        }
        statuses
    }

    pub(super) fn edit(&mut self, topic: usize, change: impl FnOnce(&mut Element)) {
        self.convert(self.version());
        let Some(name) = self.topics.get(topic).map(|topic| topic.markup.clone()) else { return };
        if let Some(Ok(mut markup)) = self.xml(&name) {
            change(&mut markup);
            self.store(name, markup, Some(topic));
        }
    }

    pub(super) fn store(&mut self, name: String, markup: Element, place: Option<usize>) {
        self.entries.insert(name.clone(), convert::markup(markup, self.version()).to_bytes().into());
        self.read_topic(&name, place);
        self.list_extensions(self.version(), place.or(self.topics.len().checked_sub(1)));
    }
}

/// Version 2.1 lists the views beside the topic, and 3.0 within it.
fn first_view(markup: &mut Element) -> Option<&mut Element> {
    if markup.child("Viewpoints").is_some() {
        return markup.child_mut("Viewpoints");
    }
    markup.child_mut("Topic")?.child_mut("Viewpoints")?.child_mut("ViewPoint")
}

/// Each model once, by its file's name alone: its folder means nothing to a receiver, and may be private.
fn header(models: &[&Model]) -> Element {
    let mut header = Element::new("Header");
    for model in models {
        let mut file = Element::new("File").with_attribute("isExternal", true);
        if let Some(project) = model.project().and_then(Entity::global_id).filter(|id| is_ifc_guid(id)) {
            file.set_attribute("IfcProject", project);
        }
        file.set("Filename", model.path().file_name().unwrap_or_default().display());
        let written = model.header().into_iter().find(|(label, _)| *label == "Written");
        if let Some(date) = written.and_then(|(_, text)| date_time(&text)) {
            file.set("Date", date);
        }
        if !header.children.contains(&file) {
            header.children.push(file);
        }
    }
    header
}

/// As XML Schema writes it, with a zone only if one is given.
fn date_time(text: &str) -> Option<String> {
    let with_zone = text.parse::<jiff::Timestamp>().map(|time| time.to_string());
    with_zone.or_else(|_| text.parse::<jiff::civil::DateTime>().map(|time| time.to_string())).ok()
}

/// A random (version 4) UUID.
pub(super) fn new_guid() -> String {
    let mut random = [0; 16];
    getrandom::fill(&mut random).expect("the system has a source of random numbers");
    guid_of_bits(u128::from_le_bytes(random))
}

/// A GUID that is always the same for this text.
pub fn guid_from(text: &str) -> String {
    guid_of_bits(twox_hash::XxHash3_128::oneshot(text.as_bytes()))
}

fn guid_of_bits(bits: u128) -> String {
    let bits = bits & !(0xF << 76 | 0x3 << 62) | 0x4 << 76 | 0x2 << 62;
    let hex = format!("{bits:032x}");
    [&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-")
}

pub(super) fn now() -> String {
    format!("{:.3}", jiff::Timestamp::now())
}

//! Adding topics and comments, and changing a status.

use super::{Archive, MARKUP, Viewpoint, convert};
use crate::xml::Element;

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
        self.convert(self.version());
        let (guid, view_guid) = (new_guid(), new_guid());
        let mut view = Element::new("Viewpoints").with_attribute("Guid", &view_guid);
        let viewpoint =
            new.viewpoint.map(|view| convert::viewpoint(view.to_xml(&view_guid), self.version()).to_bytes());
        for (field, file, content) in
            [("Viewpoint", "viewpoint.bcfv", viewpoint), ("Snapshot", "snapshot.png", new.snapshot_png)]
        {
            if let Some(content) = content {
                self.entries.insert(format!("{guid}/{file}"), content);
                view.set(field, file);
            }
        }
        let topic = Element::new("Topic")
            .with_attribute("Guid", &guid)
            .with_attribute("TopicType", new.kind)
            .with_attribute("TopicStatus", "Open")
            .with([
                Element::leaf("Title", new.title),
                Element::leaf("Index", self.topics.last().and_then(|it| it.index).unwrap_or(0).saturating_add(1)),
                Element::leaf("CreationAuthor", new.author),
                Element::leaf("Description", new.description),
            ]);
        let markup = Element::new("Markup").with([topic]).with((!view.children.is_empty()).then_some(view));
        self.store(format!("{guid}/{MARKUP}"), markup, None);
        self.topics.len() - 1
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
        let listed =
            self.xml(convert::EXTENSIONS).and_then(Result::ok).and_then(|root| root.child("TopicStatuses").cloned());
        let mut statuses: Vec<_> =
            listed.iter().flat_map(|list| &list.children).map(|status| status.text.trim().to_owned()).collect();
        let usual = ["Open", "In Progress", "Resolved", "Closed"]
            .into_iter()
            .filter(|_| statuses.len() < 2)
            .collect::<Vec<_>>();
        for status in usual.into_iter().chain(self.topics.iter().filter_map(|topic| topic.status.as_deref())) {
            if !statuses.iter().any(|known| known == status) {
                statuses.push(status.to_owned());
            }
        }
        statuses
    }

    fn edit(&mut self, topic: usize, change: impl FnOnce(&mut Element)) {
        self.convert(self.version());
        let Some(name) = self.topics.get(topic).map(|topic| topic.markup.clone()) else { return };
        if let Some(Ok(mut markup)) = self.xml(&name) {
            change(&mut markup);
            self.store(name, markup, Some(topic));
        }
    }

    fn store(&mut self, name: String, markup: Element, place: Option<usize>) {
        self.entries.insert(name.clone(), convert::markup(markup, self.version()).to_bytes());
        self.read_topic(&name, place);
        self.list_extensions(self.version(), place.or(self.topics.len().checked_sub(1)));
    }
}

/// A random (version 4) UUID.
pub(super) fn new_guid() -> String {
    let mut random = [0; 16];
    getrandom::fill(&mut random).expect("the system has a source of random numbers");
    let bits = u128::from_le_bytes(random) & !(0xF << 76 | 0x3 << 62) | 0x4 << 76 | 0x2 << 62;
    let hex = format!("{bits:032x}");
    [&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-")
}

pub(super) fn now() -> String {
    format!("{:.3}", jiff::Timestamp::now())
}

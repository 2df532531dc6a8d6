//! An XML document as a flat list of elements that borrow its text.

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use crate::forms::{Cancelled, go_on};
use crate::shapes::Progress;

pub(super) const DEEPEST_NESTING: usize = 4096;

struct Slot<'t> {
    /// The start tag without its brackets.
    tag: &'t str,
    /// What stands between the tags of an element that has no children, as written.
    content: &'t str,
    /// The index after its last descendant.
    end: usize,
}

pub(super) struct Document<'t> {
    slots: Vec<Slot<'t>>,
    /// Why reading stopped before the end.
    pub fault: Option<String>,
}

impl<'t> Document<'t> {
    /// Keeps all that comes before a fault. Entities that the document declares are never expanded.
    pub fn parse(text: &'t str, progress: &Progress) -> Result<Self, Cancelled> {
        let mut reader = Reader::from_str(text);
        let (mut slots, mut open) = (Vec::<Slot>::new(), Vec::new());
        let stop = loop {
            go_on(progress)?;
            let before = reader.buffer_position() as usize;
            let event = reader.read_event();
            let after = reader.buffer_position() as usize;
            match &event {
                Ok(Event::Start(_)) if open.len() == DEEPEST_NESTING => {
                    break Some((before, format!("elements nest deeper than the limit of {DEEPEST_NESTING}")));
                }
                Ok(Event::Start(tag) | Event::Empty(tag)) => {
                    if matches!(event, Ok(Event::Start(_))) {
                        open.push((slots.len(), after));
                    }
                    let tag = text.get(before + 1..before + 1 + tag.len()).unwrap_or_default();
                    slots.push(Slot { tag, content: "", end: slots.len() + 1 });
                }
                Ok(Event::End(_)) => {
                    let Some((index, start)) = open.pop() else { continue };
                    slots[index].end = slots.len();
                    if index + 1 == slots.len() {
                        slots[index].content = text.get(start..before).unwrap_or_default();
                    }
                }
                Ok(Event::Eof) => break (!open.is_empty()).then(|| (text.len(), "it ends too soon".to_owned())),
                Ok(_) => {}
                Err(error) => break Some((reader.error_position() as usize, error.to_string())),
            }
        };
        for (index, _) in open {
            slots[index].end = slots.len();
        }
        let line = |offset: usize| 1 + memchr::memchr_iter(b'\n', &text.as_bytes()[..offset.min(text.len())]).count();
        Ok(Self { slots, fault: stop.map(|(offset, cause)| format!("line {}: {cause}", line(offset))) })
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        (0..self.slots.len()).map(|index| Node { slots: &self.slots, index })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Node<'d> {
    slots: &'d [Slot<'d>],
    pub index: usize,
}

pub(super) fn without_prefix(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

impl<'d> Node<'d> {
    pub fn tag(self) -> &'d str {
        self.slots[self.index].tag
    }

    fn qualified_name(self) -> &'d str {
        self.tag().split(|c: char| c.is_ascii_whitespace()).next().unwrap_or_default()
    }

    pub fn name(self) -> &'d str {
        without_prefix(self.qualified_name())
    }

    pub fn attributes(self) -> impl Iterator<Item = (&'d str, Cow<'d, str>)> {
        let mut attributes = Attributes::new(self.tag(), self.qualified_name().len());
        attributes.with_checks(false);
        attributes.map_while(Result::ok).map(|attribute| {
            let value = match attribute.value {
                Cow::Borrowed(value) => resolved(value),
                owned => owned,
            };
            (without_prefix(attribute.key.0), value)
        })
    }

    pub fn attribute(self, name: &str) -> Option<Cow<'d, str>> {
        self.attributes().find(|attribute| attribute.0 == name).map(|attribute| attribute.1)
    }

    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        let (slots, end) = (self.slots, self.slots[self.index].end);
        let inside = move |index: usize| (index < end).then_some(index);
        std::iter::successors(inside(self.index + 1), move |&index| inside(slots[index].end))
            .map(move |index| Self { slots, index })
    }

    pub fn text(self) -> Cow<'d, str> {
        let content = self.slots[self.index].content;
        if !content.contains(['<', '\r']) {
            return resolved(content);
        }
        let (mut reader, mut text) = (Reader::from_str(content), String::new());
        loop {
            match reader.read_event() {
                Ok(Event::Text(piece)) => text += &piece.xml10_content(),
                Ok(Event::CData(piece)) => text += &piece.xml10_content(),
                Ok(Event::GeneralRef(name)) => text += &resolved(&format!("&{};", &*name)),
                Ok(Event::Eof) | Err(_) => return text.into(),
                Ok(_) => {}
            }
        }
    }
}

/// Text with an entity that XML does not predefine is kept as written.
fn resolved(text: &str) -> Cow<'_, str> {
    unescape(text).unwrap_or(text.into())
}

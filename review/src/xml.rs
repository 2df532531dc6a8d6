//! A small XML tree that can be edited and written back, with all that it does not understand.

use std::collections::BTreeSet;
use std::fmt::Write;

use quick_xml::escape::{escape, resolve_predefined_entity};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

const MAX_DEPTH: usize = 128;

#[derive(Debug, thiserror::Error)]
#[error("line {line}: {message}")]
pub struct XmlError {
    pub line: usize,
    pub message: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Element {
    /// As written, with any prefix.
    name: String,
    attributes: Vec<(String, String)>,
    pub text: String,
    pub children: Vec<Element>,
    line: usize,
}

impl Element {
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    pub fn leaf(name: &str, text: impl ToString) -> Self {
        Self { text: text.to_string(), ..Self::new(name) }
    }

    pub fn with(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.children.extend(children);
        self
    }

    pub fn with_attribute(mut self, name: &str, value: impl ToString) -> Self {
        self.set_attribute(name, value);
        self
    }

    pub fn renamed(self, name: &str) -> Self {
        Self { name: name.to_owned(), ..self }
    }

    /// The name without its prefix.
    pub fn name(&self) -> &str {
        self.name.rsplit(':').next().unwrap_or_default()
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub fn take_attribute(&mut self, name: &str) -> Option<String> {
        let index = self.attributes.iter().position(|(key, _)| key == name)?;
        Some(self.attributes.remove(index).1)
    }

    pub fn set_attribute(&mut self, name: &str, value: impl ToString) {
        self.take_attribute(name);
        self.attributes.push((name.to_owned(), value.to_string()));
    }

    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.name() == name)
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name() == name)
    }

    pub fn child_mut(&mut self, name: &str) -> Option<&mut Self> {
        self.children.iter_mut().find(|child| child.name() == name)
    }

    /// A child's text, unless it is blank.
    pub fn text_of(&self, name: &str) -> Option<&str> {
        self.child(name).map(|child| child.text.trim()).filter(|text| !text.is_empty())
    }

    pub fn take(&mut self, name: &str) -> Vec<Self> {
        self.children.extract_if(.., |child| child.name() == name).collect()
    }

    /// Adds or replaces the child of this name.
    pub fn set(&mut self, name: &str, text: impl ToString) {
        self.take(name);
        self.children.push(Self::leaf(name, text));
    }

    /// Puts the children in the order of the names in `order`, and any others after them.
    pub fn sort(&mut self, order: &str) {
        self.children.sort_by_key(|child| order.split(' ').position(|name| name == child.name()).unwrap_or(usize::MAX));
    }

    /// Every text and attribute value in it, at any depth, in lower case.
    pub fn values(&self) -> BTreeSet<String> {
        let (mut values, mut pending) = (BTreeSet::new(), vec![self]);
        while let Some(element) = pending.pop() {
            let own = element.attributes.iter().map(|(_, value)| value).chain([&element.text]);
            values.extend(own.map(|value| value.trim().to_lowercase()));
            pending.extend(&element.children);
        }
        values.remove("");
        values
    }

    pub fn error(&self, message: impl Into<String>) -> XmlError {
        XmlError { line: self.line, message: message.into() }
    }

    /// Reads a document in any encoding. Entities that it declares are not expanded.
    pub fn parse(bytes: &[u8]) -> Result<Self, XmlError> {
        let (text, _) = wythe_ifc::forms::xml_text(bytes);
        let mut reader = Reader::from_str(&text);
        reader.config_mut().expand_empty_elements = true;
        let (mut open, mut line, mut counted) = (Vec::<Self>::new(), 1, 0);
        loop {
            let position = (reader.buffer_position() as usize).clamp(counted, text.len());
            line += text.as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count();
            counted = position;
            let fail = |message: String| XmlError { line, message };
            let content = match reader.read_event().map_err(|error| fail(error.to_string()))? {
                Event::Start(_) if open.len() == MAX_DEPTH => {
                    return Err(fail(format!("elements are nested more than {MAX_DEPTH} deep")));
                }
                Event::Start(start) => {
                    open.push(Self::opened(&start, line).map_err(|error| fail(error.to_string()))?);
                    continue;
                }
                Event::End(_) => {
                    let closed = open.pop().unwrap_or_default();
                    let Some(parent) = open.last_mut() else { return Ok(closed) };
                    parent.children.push(closed);
                    continue;
                }
                Event::Text(text) => text.xml10_content().into_owned(),
                Event::CData(text) => text.xml10_content().into_owned(),
                Event::GeneralRef(name) => match name.resolve_char_ref() {
                    Ok(Some(character)) => character.to_string(),
                    _ => resolve_predefined_entity(&name)
                        .ok_or_else(|| fail(format!("unknown entity &{};", &*name)))?
                        .into(),
                },
                Event::Eof => {
                    return Err(fail(match open.last() {
                        Some(element) => format!("the file ends inside <{}>", element.name),
                        None => "this is not XML".into(),
                    }));
                }
                _ => continue,
            };
            if let Some(element) = open.last_mut() {
                element.text += &content;
            }
        }
    }

    fn opened(start: &BytesStart, line: usize) -> quick_xml::Result<Self> {
        let mut element = Self { line, ..Self::new(start.name().0) };
        for attribute in start.attributes() {
            let attribute = attribute?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0)?;
            element.attributes.push((attribute.key.0.to_owned(), value.into_owned()));
        }
        Ok(element)
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        self.write(&mut out, 0).expect("a string accepts any text");
        out.into_bytes()
    }

    fn write(&self, out: &mut String, indent: usize) -> std::fmt::Result {
        write!(out, "{:indent$}<{}", "", self.name)?;
        for (key, value) in &self.attributes {
            write!(out, " {key}=\"{}\"", escaped(value))?;
        }
        if self.children.is_empty() {
            return writeln!(out, ">{}</{}>", escaped(&self.text), self.name);
        }
        writeln!(out, ">{}", escaped(self.text.trim()))?;
        for child in &self.children {
            child.write(out, indent + 2)?;
        }
        writeln!(out, "{:indent$}</{}>", "", self.name)
    }
}

/// Text that stays text in XML and HTML. Control codes, which XML cannot hold, are replaced.
pub fn escaped(text: &str) -> String {
    let forbidden = |c: char| (c < ' ' && !matches!(c, '\t' | '\n' | '\r')) || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    escape(text).replace(forbidden, "\u{FFFD}")
}

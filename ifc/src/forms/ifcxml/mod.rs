//! Rewrites ifcXML as STEP, guided by the schema.
//!
//! In the IFC2X3 style every attribute is an element that holds its value. In the IFC4 style simple values are XML
//! attributes, an attribute's element may itself be the instance, and an instance may hold its inverses. One reader
//! takes both, nested or flat.

mod document;
mod values;

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt::Write;

use document::{Document, Node, without_prefix};
use rustc_hash::FxHashMap;

use super::{Cancelled, Stop, go_on};
use crate::schema::{Schema, Version};
use crate::shapes::Progress;
use crate::{Attr, Class, Diagnostic};

const MOST_REPORTED: usize = 20;
/// The header and the schema's name are looked for among this many first elements.
const OPENING_ELEMENTS: usize = 64;

pub(super) fn to_step(text: &str, diagnostics: &mut Vec<Diagnostic>, progress: &Progress) -> Result<Vec<u8>, Stop> {
    let document = Document::parse(text.trim_start(), progress)?;
    let Some(root) = document.nodes().next() else {
        return Err(
            format!("this is not an IFC file, and not XML either ({})", document.fault.unwrap_or_default()).into()
        );
    };
    let is_ifc = |node: Node| {
        matches!(node.name(), "ifcXML" | "iso_10303_28" | "uos") || Class::from_name(node.name()).is_some()
    };
    if !document.nodes().take(OPENING_ELEMENTS).any(is_ifc) {
        return Err(super::foreign::identify_xml(root.name()).into());
    }
    let version = version(&document, diagnostics);
    let mut writer = Writer::new(&document, version.schema(), progress)?;
    writer.header(&document, version);
    // Instances wait in a list, so that however deeply they nest, the stack does not grow.
    let mut containers = vec![root];
    while let Some(node) = containers.pop() {
        match Class::from_name(node.name()) {
            Some(class) => _ = writer.instance(node, class, None),
            None if node.name().starts_with("Ifc") => {
                writer.complain(format!("no IFC schema has the class '{}'", node.name()))
            }
            None => containers.extend(node.children().collect::<Vec<_>>().into_iter().rev()),
        }
        while let Some(pending) = writer.pending.pop() {
            go_on(progress)?;
            writer.record(&pending);
        }
    }
    writer.out += "ENDSEC;\nEND-ISO-10303-21;\n";
    if let Some(fault) = &document.fault {
        diagnostics.push(Diagnostic::error(None, format!("the file is incomplete: {fault}")).about_end());
    }
    diagnostics.extend(writer.complaints.into_iter().map(|message| Diagnostic::warning(None, message)));
    Ok(writer.out.into_bytes())
}

/// From the namespaces of the outermost elements.
fn version(document: &Document, diagnostics: &mut Vec<Diagnostic>) -> Version {
    let outer = document.nodes().take(OPENING_ELEMENTS).filter(|node| node.index == 0 || node.name() == "uos");
    let tags = outer.map(Node::tag).collect::<String>().to_uppercase();
    let marks =
        [("IFC4X", Version::Ifc4x3), ("IFC4_3", Version::Ifc4x3), ("IFC4", Version::Ifc4), ("IFC2X", Version::Ifc2x3)];
    if let Some((_, version)) = marks.into_iter().find(|(mark, _)| tags.contains(mark)) {
        return version;
    }
    let version = if tags.contains("ISO_10303_28") { Version::Ifc2x3 } else { Version::Ifc4 };
    let message = format!("the file names no IFC schema; it is read as {}", version.name());
    diagnostics.push(Diagnostic::warning(None, message));
    version
}

struct Pending<'d> {
    node: Node<'d>,
    class: Class,
    number: u64,
    /// Where it stands within an inverse: the attribute that it leaves out, and the instance that is meant.
    holder: Option<(Attr, u64)>,
}

struct Writer<'d> {
    schema: &'static Schema,
    out: String,
    numbers: FxHashMap<Cow<'d, str>, u64>,
    last_number: u64,
    pending: Vec<Pending<'d>>,
    complaints: BTreeSet<String>,
}

/// `i123` keeps its number, so that the XML and STEP forms of a model agree.
fn own_number(id: &str) -> Option<u64> {
    id.strip_prefix('i')
        .filter(|digits| !digits.starts_with(['0', '+']))?
        .parse()
        .ok()
        .filter(|&number| number < 1 << 60)
}

impl<'d> Writer<'d> {
    fn new(document: &'d Document, schema: &'static Schema, progress: &Progress) -> Result<Self, Cancelled> {
        let mut last_number = 0;
        for node in document.nodes() {
            go_on(progress)?;
            last_number = last_number.max(node.attribute("id").and_then(|id| own_number(&id)).unwrap_or(0));
        }
        Ok(Self {
            schema,
            out: String::new(),
            numbers: FxHashMap::default(),
            last_number,
            pending: Vec::new(),
            complaints: BTreeSet::new(),
        })
    }

    fn complain(&mut self, message: String) {
        if self.complaints.len() < MOST_REPORTED {
            self.complaints.insert(message);
        }
    }

    fn header(&mut self, document: &Document, version: Version) {
        let header = document.nodes().take(OPENING_ELEMENTS).find(|node| node.name().ends_with("header"));
        let field = |name| {
            let field = header.and_then(|header| header.children().find(|child| child.name() == name));
            values::string(&field.map(Node::text).unwrap_or_default())
        };
        let [name, time, author, organisation] = ["name", "time_stamp", "author", "organization"].map(field);
        let rest = ["preprocessor_version", "originating_system", "authorization"].map(field).join(",");
        self.out = format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(({}),'2;1');\nFILE_NAME({name},{time},({author}),({organisation}),{rest});\n\
             FILE_SCHEMA(('{}'));\nENDSEC;\nDATA;\n",
            field("documentation"),
            version.name()
        );
    }

    fn number(&mut self, id: Option<Cow<'d, str>>) -> u64 {
        let mut fresh = || {
            self.last_number += 1;
            self.last_number
        };
        match id {
            Some(id) => own_number(&id).unwrap_or_else(|| *self.numbers.entry(id).or_insert_with(fresh)),
            None => fresh(),
        }
    }

    /// The number of the instance that the node refers to or is. In the second case its record will be written.
    fn instance(&mut self, node: Node<'d>, class: Class, holder: Option<(Attr, u64)>) -> u64 {
        if let Some(target) = reference(node) {
            return self.number(Some(target));
        }
        let class = node.attribute("type").and_then(|name| Class::from_name(without_prefix(&name))).unwrap_or(class);
        let number = self.number(node.attribute("id"));
        self.pending.push(Pending { node, class, number, holder });
        number
    }

    fn record(&mut self, &Pending { node, class, number, holder }: &Pending<'d>) {
        let attributes = self.schema.attributes(class);
        let position = |name: &str| attributes.iter().position(|attribute| attribute.name.name() == name);
        let row = if matches!(class, Class::IfcCartesianPointList2D | Class::IfcTextureVertexList) { 2 } else { 3 };
        let mut fields: Vec<Option<String>> = vec![None; attributes.len()];
        for (name, text) in node.attributes() {
            if let Some(at) = position(name) {
                fields[at] = Some(self.value_of_text(&text, attributes[at].type_name, attributes[at].depth, row));
            }
        }
        let queued = self.pending.len();
        for child in node.children() {
            if let Some(at) = position(child.name()) {
                fields[at] = Some(self.value_of_node(child, attributes[at].type_name, attributes[at].depth, row));
            } else if let Some(inverse) = self.schema.inverses(class).find(|inverse| inverse.name == child.name()) {
                for (member, class) in values::members(child, inverse.class) {
                    self.instance(member, class, Some((inverse.attribute, number)));
                }
            } else {
                self.complain(format!("{class} has no attribute '{}'; it is left out", child.name()));
            }
        }
        self.pending[queued..].reverse();
        if let Some((at, holder)) = holder.and_then(|(attribute, holder)| Some((position(attribute.name())?, holder))) {
            fields[at].get_or_insert(if attributes[at].depth > 0 {
                format!("(#{holder})")
            } else {
                format!("#{holder}")
            });
        }
        let fields = attributes.iter().zip(&fields).map(|(attribute, field)| match attribute.derived {
            true => "*",
            false => field.as_deref().unwrap_or("$"),
        });
        let (keyword, fields) = (class.name().to_ascii_uppercase(), fields.collect::<Vec<_>>().join(","));
        writeln!(self.out, "#{number}={keyword}({fields});").expect("a string accepts any text");
    }
}

fn reference(node: Node<'_>) -> Option<Cow<'_, str>> {
    let (_, target) = node.attributes().find(|(name, _)| matches!(*name, "ref" | "href"))?;
    Some(target.strip_prefix('#').map(|id| id.to_owned().into()).unwrap_or(target))
}

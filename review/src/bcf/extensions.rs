//! A project's own types, statuses, priorities and so on. Version 3.0 lists them in `extensions.xml`, and the earlier
//! ones in an XML Schema that `project.bcfp` names.

use super::{Archive, PROJECT, Version};
use crate::xml::Element;

const LISTS: &str = "extensions.xml";
const SCHEMA: &str = "extensions.xsd";

/// The names of one kind of value.
struct Kind {
    list: &'static str,
    item: &'static str,
    /// In the schema.
    simple_type: &'static str,
}

const TYPES: Kind = Kind { list: "TopicTypes", item: "TopicType", simple_type: "TopicType" };
const STATUSES: Kind = Kind { list: "TopicStatuses", item: "TopicStatus", simple_type: "TopicStatus" };
const PRIORITIES: Kind = Kind { list: "Priorities", item: "Priority", simple_type: "Priority" };
const LABELS: Kind = Kind { list: "TopicLabels", item: "TopicLabel", simple_type: "TopicLabel" };
/// In the order of version 3.0.
const KINDS: [Kind; 7] = [
    TYPES,
    STATUSES,
    PRIORITIES,
    LABELS,
    Kind { list: "Users", item: "User", simple_type: "UserIdType" },
    Kind { list: "SnippetTypes", item: "SnippetType", simple_type: "SnippetType" },
    Kind { list: "Stages", item: "Stage", simple_type: "Stage" },
];

impl Kind {
    fn listed<'e>(&self, lists: &'e Element) -> Vec<&'e str> {
        lists.child(self.list).into_iter().flat_map(|list| &list.children).map(|item| item.text.trim()).collect()
    }

    fn add(&self, lists: &mut Element, value: &str) {
        if value.trim().is_empty() || self.listed(lists).contains(&value.trim()) {
            return;
        }
        let item = Element::leaf(self.item, value.trim());
        match lists.child_mut(self.list) {
            Some(list) => list.children.push(item),
            None => lists.children.push(Element::new(self.list).with([item])),
        }
        lists.sort(&KINDS.map(|kind| kind.list).join(" "));
    }
}

impl Archive {
    pub(super) fn own_statuses(&self) -> Vec<String> {
        self.own(&STATUSES)
    }

    pub(super) fn own_priorities(&self) -> Vec<String> {
        self.own(&PRIORITIES)
    }

    fn own(&self, kind: &Kind) -> Vec<String> {
        self.lists().map_or_else(Vec::new, |lists| kind.listed(&lists).into_iter().map(String::from).collect())
    }

    /// Carries the lists over to another version. Call it while `project.bcfp` still names the schema.
    pub(super) fn convert_extensions(&mut self, to: Version) {
        let Some(lists) = self.lists().filter(|lists| !lists.children.is_empty()) else { return };
        match to {
            Version::V3_0 => {
                if let Some((name, schema)) = self.schema()
                    && simple_types(&schema).all(|simple_type| kind_of(simple_type).is_some())
                {
                    self.entries.remove(&name);
                }
                self.entries.insert(LISTS.into(), lists.to_bytes().into());
            }
            Version::V2_1 if self.version() == Version::V3_0 => {
                self.entries.insert(SCHEMA.into(), schema_of(&lists).to_bytes().into());
                let project = self.xml(PROJECT).unwrap_or_else(|| Ok(Element::new("ProjectExtension")));
                if let Ok(mut project) = project {
                    project.set("ExtensionSchema", SCHEMA);
                    self.replace(PROJECT, project.to_bytes());
                }
            }
            Version::V2_1 => {}
        }
    }

    /// Version 3.0 wants every type, status, priority and label in use to be listed.
    pub(super) fn list_extensions(&mut self, version: Version, topics: impl IntoIterator<Item = usize>) {
        if version != Version::V3_0 {
            return;
        }
        let Some(mut lists) = self.lists() else { return };
        let before = lists.clone();
        for topic in topics.into_iter().map(|index| &self.topics[index]) {
            let used = [
                (TYPES, topic.kind.as_slice()),
                (STATUSES, topic.status.as_slice()),
                (PRIORITIES, topic.priority.as_slice()),
                (LABELS, &topic.labels),
            ];
            for (kind, values) in used {
                for value in values {
                    kind.add(&mut lists, value);
                }
            }
        }
        if lists != before || self.entry(LISTS).is_none() {
            self.replace(LISTS, lists.to_bytes());
        }
    }

    /// All that either form lists, in the form of version 3.0. None if `extensions.xml` cannot be read.
    fn lists(&self) -> Option<Element> {
        let mut lists = self.xml(LISTS).unwrap_or_else(|| Ok(Element::new("Extensions"))).ok()?;
        let Some((_, schema)) = self.schema() else { return Some(lists) };
        for simple_type in simple_types(&schema) {
            let Some(kind) = kind_of(simple_type) else { continue };
            for choice in simple_type.all("restriction").flat_map(|restriction| restriction.all("enumeration")) {
                kind.add(&mut lists, choice.attribute("value").unwrap_or_default());
            }
        }
        Some(lists)
    }

    /// The name of its entry, and its content. One at an address outside the archive is not fetched.
    fn schema(&self) -> Option<(String, Element)> {
        if self.version() == Version::V3_0 {
            return None;
        }
        let project = self.xml(PROJECT).and_then(Result::ok);
        let named = project.as_ref().and_then(|project| project.text_of("ExtensionSchema")).unwrap_or(SCHEMA);
        let name = self.entry_name(named.replace('\\', "/").trim_start_matches(['.', '/']))?;
        Some((name.clone(), self.xml(name)?.ok()?))
    }
}

fn simple_types(schema: &Element) -> impl Iterator<Item = &Element> {
    schema.all("redefine").chain([schema]).flat_map(|parent| parent.all("simpleType"))
}

fn kind_of(simple_type: &Element) -> Option<Kind> {
    KINDS.into_iter().find(|kind| simple_type.attribute("name") == Some(kind.simple_type))
}

fn schema_of(lists: &Element) -> Element {
    let mut redefined = Element::new("xs:redefine").with_attribute("schemaLocation", "markup.xsd");
    for kind in KINDS {
        let choices =
            kind.listed(lists).into_iter().map(|it| Element::new("xs:enumeration").with_attribute("value", it));
        let restriction = Element::new("xs:restriction").with_attribute("base", kind.simple_type).with(choices);
        if !restriction.children.is_empty() {
            let simple_type = Element::new("xs:simpleType").with_attribute("name", kind.simple_type);
            redefined.children.push(simple_type.with([restriction]));
        }
    }
    Element::new("xs:schema").with_attribute("xmlns:xs", "http://www.w3.org/2001/XMLSchema").with([redefined])
}

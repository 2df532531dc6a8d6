//! Rearranges a document of any version into the layout of 2.1 or 3.0.
//!
//! Elements that we do not know move with their parents. A few known fields have no place in the other version.
//! Where one is lost, the entry that was read stays in the archive beside the converted one.

use std::sync::Arc;

use glam::DVec3;

use super::edit::{new_guid, now};
use super::viewpoint::{camera_xml, number};
use super::{Archive, Camera, PROJECT, Version, Viewpoint, folder_of};
use crate::xml::Element;

/// In degrees: all that version 2.1 allows.
const FIELDS_OF_VIEW: [f64; 2] = [45., 60.];
/// In metres: what a camera takes in where a viewpoint must have one, and has none.
const FALLBACK_RADIUS: f64 = 20.;
const TOPIC_ORDER: &str = "ReferenceLink ReferenceLinks Title Priority Index Labels CreationDate CreationAuthor \
    ModifiedDate ModifiedAuthor DueDate AssignedTo Stage Description BimSnippet DocumentReference DocumentReferences \
    RelatedTopic RelatedTopics Comments Viewpoints";

pub(super) fn version_entry(version: Version) -> (String, Arc<[u8]>) {
    ("bcf.version".into(), Element::new("Version").with_attribute("VersionId", version.name()).to_bytes().into())
}

impl Archive {
    pub(super) fn convert(&mut self, to: Version) {
        if self.version == to.name() {
            return;
        }
        for name in self.markups() {
            let lists_views =
                |root: Element| root.child("Viewpoints").or_else(|| root.child("Topic")?.child("Viewpoints")).is_some();
            let is_listed = self.xml(&name).and_then(Result::ok).is_some_and(lists_views);
            let view = if is_listed { None } else { self.unlisted_view(folder_of(&name)) };
            self.rewrite(&name, |root| markup(root.with(view), to));
        }
        let views: Vec<_> =
            self.entries.keys().filter(|name| name.to_lowercase().ends_with(".bcfv")).cloned().collect();
        for name in views {
            self.rewrite(&name, |root| viewpoint(root, to));
        }
        self.convert_extensions(to);
        if let Some(Ok(root)) = self.xml(PROJECT) {
            self.replace(PROJECT, project(root, to).to_bytes());
        }
        self.entries.extend([version_entry(to)]);
        self.version = to.name().into();
        self.warnings.clear();
        let places: rustc_hash::FxHashMap<_, _> = self.topics.iter().map(|it| it.markup.clone()).zip(0..).collect();
        for name in self.markups() {
            self.read_topic(&name, places.get(&name).copied());
        }
        self.list_extensions(to, 0..self.topics.len());
    }

    fn rewrite(&mut self, name: &str, change: impl FnOnce(Element) -> Element) {
        let Some(Ok(root)) = self.xml(name) else { return };
        let name = self.entry_name(name).map_or(name, String::as_str).to_owned();
        let converted = change(root.clone());
        let original = self.entries.insert(name.clone(), converted.to_bytes().into());
        if let Some(original) = original.filter(|_| !root.values().is_subset(&converted.values())) {
            self.entries.entry(format!("{name}.v{}.xml", self.version.replace('/', "-"))).or_insert(original);
        }
    }
}

/// Takes out the `item`s, whether they stand alone or within a `list`.
fn gather(parent: &mut Element, list: &str, item: &str) -> Vec<Element> {
    let mut items: Vec<_> = parent.take(list).into_iter().flat_map(|list| list.children).collect();
    items.extend(parent.take(item));
    items
}

/// Puts items back: within a `list` for 3.0, and alone for 2.1.
fn put(parent: &mut Element, to: Version, list: &str, items: Vec<Element>) {
    match to {
        Version::V3_0 if items.is_empty() => {}
        Version::V3_0 => parent.children.push(Element::new(list).with(items)),
        Version::V2_1 => parent.children.extend(items),
    }
}

/// Version 3.0 forbids blank text.
fn drop_blanks(element: &mut Element, names: &str) {
    element
        .children
        .retain(|child| !(child.text.trim().is_empty() && names.split(' ').any(|name| name == child.name())));
}

fn require(element: &mut Element, name: &str, fallback: &str) {
    if element.text_of(name).is_none() {
        element.set(name, fallback);
    }
}

/// The schemas want a GUID, and 3.0 wants it in lower case.
fn with_guid(mut element: Element, to: Version) -> Element {
    let guid = element.take_attribute("Guid").unwrap_or_else(new_guid);
    element.with_attribute("Guid", if to == Version::V3_0 { guid.to_lowercase() } else { guid })
}

fn rename_external(element: &mut Element, to: Version) {
    if let Some(value) = element.take_attribute("isExternal").or_else(|| element.take_attribute("IsExternal")) {
        element.set_attribute(if to == Version::V3_0 { "IsExternal" } else { "isExternal" }, value);
    }
}

/// Takes a markup's comments out, in whichever version's place they stand.
pub(super) fn take_comments(root: &mut Element) -> Vec<Element> {
    let within = root.child_mut("Topic").map(|topic| gather(topic, "Comments", "Comment"));
    within.into_iter().flatten().chain(root.take("Comment")).collect()
}

/// As [`take_comments`]. They come under the name that they have beside the topic.
pub(super) fn take_views(root: &mut Element) -> Vec<Element> {
    let within = root.child_mut("Topic").map(|topic| gather(topic, "Viewpoints", "ViewPoint"));
    within.into_iter().flatten().map(|view| view.renamed("Viewpoints")).chain(root.take("Viewpoints")).collect()
}

pub(super) fn markup(mut root: Element, to: Version) -> Element {
    if root.child("Topic").is_none() {
        return root;
    }
    let (comments, views) = (take_comments(&mut root), take_views(&mut root));
    let mut topic = with_guid(root.take("Topic").swap_remove(0), to);
    complete_topic(&mut topic, &comments, to);
    move_lists(&mut topic, to);

    let comments = comments.into_iter().map(|element| comment(element, to)).collect();
    let views = views.into_iter().map(|mut view| {
        drop_blanks(&mut view, "Viewpoint Snapshot");
        with_guid(view.renamed(if to == Version::V3_0 { "ViewPoint" } else { "Viewpoints" }), to)
    });
    let parent = if to == Version::V3_0 { &mut topic } else { &mut root };
    put(parent, to, "Comments", comments);
    put(parent, to, "Viewpoints", views.collect());
    topic.sort(TOPIC_ORDER);
    let header = root.take("Header").pop().map(|element| header(element, to));
    let mut root = root.with(header.filter(|header| !header.children.is_empty())).with([topic]);
    root.sort("Header Topic Comment Viewpoints");
    root
}

/// Supplies what the schemas require and older files lack.
fn complete_topic(topic: &mut Element, comments: &[Element], to: Version) {
    let first = |name| comments.iter().find_map(|comment| comment.text_of(name));
    drop_blanks(topic, "ReferenceLink Priority ModifiedAuthor AssignedTo Stage Description");
    require(topic, "Title", "Untitled");
    require(topic, "CreationDate", first("Date").unwrap_or(&now()));
    require(topic, "CreationAuthor", first("Author").unwrap_or("Unknown"));
    let last_status = comments.iter().rev().find_map(|comment| comment.text_of("VerbalStatus"));
    let if_required = |usual| (to == Version::V3_0).then_some(usual);
    for (name, fallback) in [("TopicType", if_required("Issue")), ("TopicStatus", last_status.or(if_required("Open")))]
    {
        let stated = topic.take_attribute(name).filter(|value| !value.trim().is_empty());
        if let Some(value) = stated.as_deref().or(fallback) {
            topic.set_attribute(name, value);
        }
    }
    if to == Version::V2_1 {
        topic.take_attribute("ServerAssignedId");
    }
    if let Some(snippet) = topic.child_mut("BimSnippet") {
        rename_external(snippet, to);
    }
}

fn move_lists(topic: &mut Element, to: Version) {
    let links = gather(topic, "ReferenceLinks", "ReferenceLink");
    put(topic, to, "ReferenceLinks", links);

    // Version 2.0 uses the plural names for the items themselves.
    let mut items = |list, item| {
        let lists = topic.take(list).into_iter().flat_map(|element| {
            let is_item = element.attribute("Guid").is_some() || element.child("ReferencedDocument").is_some();
            if is_item || !element.text.trim().is_empty() { vec![element.renamed(item)] } else { element.children }
        });
        lists.collect::<Vec<_>>().into_iter().chain(topic.take(item))
    };
    let label = if to == Version::V3_0 { "Label" } else { "Labels" };
    let labels = items("Labels", "Label").map(|element| element.renamed(label)).collect();
    let related = items("RelatedTopics", "RelatedTopic").map(|element| with_guid(element, to)).collect();
    let documents = items("DocumentReferences", "DocumentReference").map(|element| document(element, to)).collect();
    put(topic, to, "Labels", labels);
    put(topic, to, "RelatedTopics", related);
    put(topic, to, "DocumentReferences", documents);
}

fn document(mut reference: Element, to: Version) -> Element {
    drop_blanks(&mut reference, "ReferencedDocument Url Description");
    match to {
        Version::V3_0 => {
            reference.take_attribute("isExternal");
            if let Some(path) = reference.take("ReferencedDocument").pop() {
                reference.set("Url", path.text);
            }
        }
        Version::V2_1 => {
            if let Some(url) = reference.take("Url").pop() {
                reference.set_attribute("isExternal", url.text.contains("://"));
                reference.set("ReferencedDocument", url.text);
            } else if let Some(guid) = reference.take("DocumentGuid").pop() {
                reference.set("ReferencedDocument", format!("../Documents/{}", guid.text.trim()));
            }
        }
    }
    reference.sort("ReferencedDocument DocumentGuid Url Description");
    with_guid(reference, to)
}

fn comment(mut comment: Element, to: Version) -> Element {
    for withdrawn in ["VerbalStatus", "Status", "Topic", "ReplyToComment"] {
        comment.take(withdrawn);
    }
    drop_blanks(&mut comment, "Comment ModifiedAuthor");
    require(&mut comment, "Date", &now());
    require(&mut comment, "Author", "Unknown");
    if to == Version::V2_1 {
        require(&mut comment, "Comment", "");
    }
    let views = comment.take("Viewpoint").into_iter().map(|view| with_guid(view, to));
    let mut comment = comment.with(views);
    comment.sort("Date Author Comment Viewpoint ModifiedDate ModifiedAuthor");
    with_guid(comment, to)
}

fn header(mut header: Element, to: Version) -> Element {
    let mut files = gather(&mut header, "Files", "File");
    for file in &mut files {
        rename_external(file, to);
        drop_blanks(file, "Filename Reference");
        for name in ["IfcProject", "IfcSpatialStructureElement"] {
            if file.attribute(name).is_some_and(|id| id.len() != 22) {
                file.take_attribute(name);
            }
        }
    }
    put(&mut header, to, "Files", files);
    header
}

fn project(mut root: Element, to: Version) -> Element {
    let schema = root.take("ExtensionSchema").pop().unwrap_or_else(|| Element::new("ExtensionSchema"));
    if to == Version::V2_1 {
        return root.renamed("ProjectExtension").with([schema]);
    }
    let mut project = root.take("Project").pop().unwrap_or_else(|| Element::new("Project"));
    drop_blanks(&mut project, "Name");
    if project.attribute("ProjectId").is_none_or(|id| id.trim().is_empty()) {
        project.set_attribute("ProjectId", new_guid());
    }
    root.renamed("ProjectInfo").with([project])
}

pub(super) fn viewpoint(mut root: Element, to: Version) -> Element {
    let read = Viewpoint::from_xml(&root);
    if let Some(mut element) = root.take("Components").pop() {
        if element.child("Visibility").is_none() {
            element = read.components_xml();
        }
        root.children.push(components(element, to));
    }
    if to == Version::V3_0 {
        // It wants exactly one camera.
        if root.child("PerspectiveCamera").is_some() {
            root.take("OrthogonalCamera");
        } else if root.child("OrthogonalCamera").is_none() {
            root.children.push(camera_xml(Camera::framing(DVec3::ZERO, FALLBACK_RADIUS)));
        }
    }
    for camera in root.children.iter_mut().filter(|child| child.name().ends_with("Camera")) {
        match to {
            Version::V3_0 => require(camera, "AspectRatio", "1"),
            Version::V2_1 => {
                camera.take("AspectRatio");
                if let Some(degrees) = number(camera, "FieldOfView") {
                    camera.set("FieldOfView", degrees.clamp(FIELDS_OF_VIEW[0], FIELDS_OF_VIEW[1]));
                }
            }
        }
    }
    root.children.retain(|child| child.name() != "Lines" || !child.children.is_empty());
    let mut bitmaps = gather(&mut root, "Bitmaps", "Bitmap");
    for bitmap in &mut bitmaps {
        if let Some(format) = bitmap.take("Bitmap").pop().or_else(|| bitmap.take("Format").pop()) {
            bitmap.children.insert(
                0,
                match to {
                    Version::V3_0 => Element::leaf("Format", format.text.to_lowercase()),
                    Version::V2_1 => Element::leaf("Bitmap", format.text.to_uppercase()),
                },
            );
        }
    }
    put(&mut root, to, "Bitmaps", bitmaps);
    root.sort("Components OrthogonalCamera PerspectiveCamera Lines ClippingPlanes Bitmap Bitmaps");
    with_guid(root, to)
}

fn components(mut components: Element, to: Version) -> Element {
    let mut visibility = components.take("Visibility").pop().unwrap_or_else(|| Element::new("Visibility"));
    let hints = components.take("ViewSetupHints").pop().or_else(|| visibility.take("ViewSetupHints").pop());
    let holder = if to == Version::V3_0 { &mut visibility } else { &mut components };
    holder.children.extend(hints);
    visibility.children.retain(|child| child.name() != "Exceptions" || !child.children.is_empty());
    visibility.sort("ViewSetupHints Exceptions");
    for color in components.child_mut("Coloring").into_iter().flat_map(|coloring| &mut coloring.children) {
        let members = gather(color, "Components", "Component");
        put(color, to, "Components", members);
    }
    components.children.retain(|child| !matches!(child.name(), "Selection" | "Coloring") || !child.children.is_empty());
    let mut components = components.with([visibility]);
    components.sort("ViewSetupHints Selection Visibility Coloring");
    drop_blank_origins(&mut components);
    components
}

fn drop_blank_origins(element: &mut Element) {
    drop_blanks(element, "OriginatingSystem AuthoringToolId");
    for child in &mut element.children {
        drop_blank_origins(child);
    }
}

//! A tree of elements and folders, as plain data. It is built off the window's thread.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use wythe_ifc::query::{Key, group_by, natural_order};
use wythe_ifc::{Class, NodeId, UnitSystem};

use super::analysis;
use crate::core::federation::{Element, ElementSet, Federation, Member, ModelId};
use crate::core::view::ViewState;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Grouping {
    #[default]
    Spatial,
    Levels,
    Classes,
    Materials,
    Systems,
    Classifications,
    Layers,
}

pub enum Subject {
    Model(ModelId),
    Element(Element),
    Folder(String),
}

pub struct Item {
    pub subject: Subject,
    pub depth: usize,
    /// Items are in depth-first order, so those under this one end here.
    pub end: usize,
    pub parent: Option<usize>,
    /// How many elements a folder holds, not counting their parts.
    pub count: usize,
    is_open_at_first: bool,
}

#[derive(Default)]
pub struct Outline {
    pub items: Vec<Item>,
    first_item: FxHashMap<Element, usize>,
}

impl Outline {
    pub fn of(federation: &Federation, grouping: Grouping) -> Self {
        let mut outline = Self::default();
        match grouping {
            Grouping::Spatial => {
                for member in federation.members() {
                    outline.add_model(member, federation.members().len() > 1);
                }
            }
            Grouping::Levels => outline.add_levels(federation),
            Grouping::Classes => outline.add_classes(federation),
            Grouping::Materials => outline.add_values(federation, "material"),
            Grouping::Systems => outline.add_values(federation, "group"),
            Grouping::Classifications => outline.add_values(federation, "classification"),
            Grouping::Layers => outline.add_values(federation, "layer"),
        }
        outline
    }

    fn add(&mut self, subject: Subject, parent: Option<usize>, count: usize, contents: impl FnOnce(&mut Self, usize)) {
        let index = self.items.len();
        if let Subject::Element(element) = subject {
            self.first_item.entry(element).or_insert(index);
        }
        let depth = parent.map_or(0, |parent| self.items[parent].depth + 1);
        self.items.push(Item { subject, depth, end: 0, parent, count, is_open_at_first: false });
        contents(self, index);
        self.items[index].end = self.items.len();
    }

    fn add_model(&mut self, member: &Member, is_one_of_several: bool) {
        let contents = |outline: &mut Self, parent| {
            outline.add_nodes(member, member.model.tree().roots(), parent, true);
            outline.add_analyses(member, parent);
        };
        if is_one_of_several {
            self.add(Subject::Model(member.id), None, 0, |outline, index| contents(outline, Some(index)));
        } else {
            contents(self, None);
        }
    }

    fn add_analyses(&mut self, member: &Member, parent: Option<usize>) {
        for (name, branch) in analysis::branches(member) {
            let count = branch.items.len() + branch.activities.values().map(Vec::len).sum::<usize>();
            self.add(Subject::Folder(name), parent, count, |outline, index| {
                outline.items[index].is_open_at_first = true;
                outline.add_sorted(member, &branch.items, Some(index), true);
                for (name, nodes) in branch.activities {
                    outline.add_folder(
                        name,
                        Some(index),
                        &Vec::from_iter(nodes.into_iter().map(|it| member.element(it))),
                    );
                }
            });
        }
    }

    /// Leaves out what has its place in an analysis model's branch.
    fn add_nodes(&mut self, member: &Member, nodes: &[NodeId], parent: Option<usize>, in_folders: bool) {
        if member.engineering.structure.is_none() {
            return self.add_sorted(member, nodes, parent, in_folders);
        }
        let is_analytic = |node| analysis::is_analytic(member.model.node(node));
        let stays = |&node: &NodeId| !is_analytic(node) || member.model.tree().parent(node).is_some_and(is_analytic);
        self.add_sorted(member, &Vec::from_iter(nodes.iter().copied().filter(stays)), parent, in_folders);
    }

    /// Spatial elements come first, storeys from the top down. Other elements go into a folder for each class.
    fn add_sorted(&mut self, member: &Member, nodes: &[NodeId], parent: Option<usize>, in_folders: bool) {
        let entity = |node: NodeId| member.model.node(node);
        let mut by_class: BTreeMap<&str, Vec<NodeId>> = BTreeMap::new();
        let mut loose = Vec::new();
        for &node in nodes {
            let is_structure = (entity(node).is_spatial() && !entity(node).is_a(Class::IfcSpace))
                || entity(node).is_a(Class::IfcProject);
            if is_structure || !in_folders {
                loose.push(node)
            } else {
                by_class.entry(family(entity(node).class_name())).or_default().push(node)
            }
        }
        if in_folders && loose.len() > 1 && loose.len() < 1000 {
            let height = |node: &NodeId| member.storeys.iter().position(|storey| storey.0 == *node);
            loose.sort_by_cached_key(|node| std::cmp::Reverse(height(node)));
        }
        let is_alone = loose.len() == 1;
        for node in loose {
            self.add_node(member, node, parent, is_alone);
        }
        for (class, nodes) in by_class {
            let mut named: Vec<_> = nodes.into_iter().map(|node| (entity(node).title(), node)).collect();
            named.sort_by(|a, b| natural_order(&a.0, &b.0));
            // Their branch says that they are structural, and the word would crowd out the rest.
            let short = class.strip_prefix("IfcStructural").map(|rest| format!("Ifc{rest}"));
            self.add(
                Subject::Folder(plural(short.as_deref().unwrap_or(class))),
                parent,
                named.len(),
                |outline, index| {
                    for (_, node) in named {
                        outline.add_node(member, node, Some(index), false);
                    }
                },
            );
        }
    }

    fn add_node(&mut self, member: &Member, node: NodeId, parent: Option<usize>, is_alone: bool) {
        let entity = member.model.node(node);
        let is_structure = entity.is_spatial() || entity.is_a(Class::IfcProject);
        self.add(Subject::Element(member.element(node)), parent, 0, |outline, index| {
            outline.items[index].is_open_at_first = is_structure && is_alone;
            outline.add_nodes(member, member.model.tree().children(node), Some(index), is_structure);
        });
    }

    /// From the top down, with a folder for each class that holds all models' elements.
    fn add_levels(&mut self, federation: &Federation) {
        let levels = federation.levels();
        let contents = federation.contents_of(&levels);
        for (level, elements) in levels.into_iter().zip(contents).rev().filter(|(_, elements)| !elements.is_empty()) {
            let mut by_class: BTreeMap<&str, Vec<_>> = BTreeMap::new();
            for element in elements.elements() {
                let Some(member) = federation.member(element.model) else { continue };
                let entity = member.model.node(element.node);
                by_class.entry(family(entity.class_name())).or_default().push((entity.title(), element));
            }
            self.add(Subject::Folder(level.name), None, elements.len(), |outline, level| {
                for (class, mut named) in by_class {
                    named.sort_by(|(a, _), (b, _)| natural_order(a, b));
                    outline.add(Subject::Folder(plural(class)), Some(level), named.len(), |outline, folder| {
                        for (_, element) in named {
                            outline.add_with_parts(federation, element, folder);
                        }
                    });
                }
            });
        }
    }

    fn add_with_parts(&mut self, federation: &Federation, element: Element, parent: usize) {
        let Some(member) = federation.member(element.model) else { return };
        self.add(Subject::Element(element), Some(parent), 0, |outline, index| {
            for part in member.parts(element.node) {
                outline.add_with_parts(federation, member.element(part), index);
            }
        });
    }

    fn add_classes(&mut self, federation: &Federation) {
        let mut classes: BTreeMap<&str, BTreeMap<_, Vec<Element>>> = BTreeMap::new();
        for member in federation.members() {
            for node in member.model.tree().nodes() {
                let entity = member.model.node(node);
                let type_name = entity.type_name();
                classes
                    .entry(entity.class_name())
                    .or_default()
                    .entry(type_name)
                    .or_default()
                    .push(member.element(node));
            }
        }
        for (class, types) in classes {
            self.add(Subject::Folder(class.to_owned()), None, types.values().map(Vec::len).sum(), |outline, index| {
                for (name, elements) in types.iter().filter(|it| it.0.is_some()).chain(types.get_key_value(&None)) {
                    match name {
                        Some(name) => outline.add_folder(name.to_string(), Some(index), elements),
                        None => outline.add_leaves(index, elements),
                    }
                }
            });
        }
    }

    fn add_values(&mut self, federation: &Federation, key: &str) {
        let Ok(key) = Key::parse(key) else { return };
        let mut groups = Vec::new();
        for member in federation.members() {
            let nodes: Vec<_> = member.model.tree().nodes().collect();
            for group in group_by(&member.model, &nodes, &key, UnitSystem::File) {
                if let Some(label) = group.label {
                    groups.push((label, Vec::from_iter(group.nodes.into_iter().map(|node| member.element(node)))));
                }
            }
        }
        groups.sort_by(|(a, _), (b, _)| natural_order(a, b));
        for same in groups.chunk_by(|(a, _), (b, _)| a == b) {
            let elements: Vec<_> = same.iter().flat_map(|(_, elements)| elements).copied().collect();
            self.add_folder(same[0].0.clone(), None, &elements);
        }
    }

    fn add_folder(&mut self, label: String, parent: Option<usize>, elements: &[Element]) {
        self.add(Subject::Folder(label), parent, elements.len(), |outline, index| outline.add_leaves(index, elements));
    }

    fn add_leaves(&mut self, parent: usize, elements: &[Element]) {
        for &element in elements {
            self.add(Subject::Element(element), Some(parent), 0, |_, _| ());
        }
    }

    pub fn item_of(&self, element: Element) -> Option<usize> {
        self.first_item.get(&element).copied()
    }

    /// For each item and for the end, the tally of all the items before it. So any span's is a difference.
    pub fn running_tallies(&self, federation: &Federation, view: &ViewState) -> Vec<Tally> {
        let mut sum = Tally::default();
        let mut tallies = vec![sum];
        for (index, item) in self.items.iter().enumerate() {
            // A storey with no shape of its own shows only if something in it does.
            if let Subject::Element(element) = item.subject
                && let Some(member) = federation.member(element.model)
                && (member.role(element.node).is_some() || item.end == index + 1)
            {
                let is_hidden = view.hidden.has(element);
                sum.shown += u32::from(!is_hidden && view.is_shown(member, element));
                sum.hidden += u32::from(is_hidden);
            }
            tallies.push(sum);
        }
        tallies
    }

    /// The item and all under it.
    pub fn span(&self, index: usize) -> Range<usize> {
        index..self.items[index].end
    }

    /// The topmost elements in an item: itself, unless it is a folder or a model.
    pub fn elements(&self, index: usize) -> ElementSet {
        let (mut elements, mut at) = (Vec::new(), index);
        while at < self.items[index].end {
            at = match self.items[at].subject {
                Subject::Element(element) => {
                    elements.push(element);
                    self.items[at].end
                }
                _ => at + 1,
            };
        }
        elements.into_iter().collect()
    }
}

/// How many elements show, and how many the user has hidden.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub shown: u32,
    pub hidden: u32,
}

/// Which of an outline's items are open, and so which show as rows.
#[derive(Default)]
pub struct Folding {
    /// The items that are not as they were at first.
    turned: FxHashSet<usize>,
    pub rows: Vec<usize>,
}

impl Folding {
    pub fn of(outline: &Outline) -> Self {
        let mut folding = Self::default();
        folding.list_rows(outline);
        folding
    }

    pub fn is_open(&self, outline: &Outline, index: usize) -> bool {
        outline.items[index].is_open_at_first != self.turned.contains(&index)
    }

    pub fn set_open(&mut self, outline: &Outline, index: usize, is_open: bool) {
        self.turn(outline, index, is_open);
        self.list_rows(outline);
    }

    /// Opens the way to an item.
    pub fn reveal(&mut self, outline: &Outline, index: usize) {
        if self.rows.binary_search(&index).is_ok() {
            return;
        }
        let mut above = outline.items[index].parent;
        while let Some(parent) = above {
            self.turn(outline, parent, true);
            above = outline.items[parent].parent;
        }
        self.list_rows(outline);
    }

    fn turn(&mut self, outline: &Outline, index: usize, is_open: bool) {
        if outline.items[index].is_open_at_first == is_open {
            self.turned.remove(&index);
        } else {
            self.turned.insert(index);
        }
    }

    fn list_rows(&mut self, outline: &Outline) {
        self.rows.clear();
        let mut index = 0;
        while index < outline.items.len() {
            self.rows.push(index);
            index = if self.is_open(outline, index) { index + 1 } else { outline.items[index].end };
        }
    }
}

pub(super) fn family(class: &str) -> &str {
    class.trim_end_matches("StandardCase").trim_end_matches("ElementedCase")
}

/// `IfcCurtainWall` gives "Curtain walls".
pub(super) fn plural(class: &str) -> String {
    let mut words = String::new();
    for letter in class.trim_start_matches("Ifc").chars() {
        if letter.is_ascii_uppercase() && !words.is_empty() {
            words.extend([' ', letter.to_ascii_lowercase()])
        } else {
            words.push(letter)
        }
    }
    match words.strip_suffix('y') {
        _ if words.ends_with("ture") => words,
        _ if words.ends_with("stratum") => words.replace("stratum", "strata"),
        Some(stem) if !stem.ends_with(['a', 'e']) => format!("{stem}ies"),
        _ if words.ends_with(['s', 'x', 'h']) => words + "es",
        _ => words + "s",
    }
}

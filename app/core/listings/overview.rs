//! What the inspector says of the models themselves, while nothing is selected.

use std::collections::BTreeMap;

use wythe_ifc::Fact;

use super::outline::{family, plural};
use super::sheet::{Section, facts, line};
use crate::core::federation::{ElementSet, Federation, Member};

pub struct Overview {
    pub title: String,
    pub subtitle: String,
    pub sections: Vec<Section>,
    /// From the top down, each with its height.
    pub levels: Vec<(Group, f64)>,
    /// The most numerous first.
    pub classes: Vec<Group>,
}

pub struct Group {
    pub name: String,
    pub elements: ElementSet,
}

impl Overview {
    pub fn of(federation: &Federation) -> Self {
        let levels = federation.levels();
        let contents = federation.contents_of(&levels);
        let named = levels.into_iter().zip(contents).rev();
        let levels = named.map(|(level, elements)| (Group { name: level.name, elements }, level.floor)).collect();
        let classes = classes(federation);
        if let [only] = federation.members() {
            let title = only.model.project().and_then(|project| project.name()).filter(|name| !name.trim().is_empty());
            let subtitle = format!("{}  ·  {}", only.name(), only.model.schema().version().name());
            return Self {
                title: title.map_or(only.name(), String::from),
                subtitle,
                sections: of_one(only),
                levels,
                classes,
            };
        }
        let (title, subtitle) = (format!("{} models", federation.members().len()), "Shown as one building".into());
        Self { title, subtitle, sections: vec![places(federation)], levels, classes }
    }
}

/// Models that were placed alike share a line.
fn places(federation: &Federation) -> Section {
    let mut alike: BTreeMap<String, Vec<&Member>> = BTreeMap::new();
    for member in federation.members() {
        alike.entry(member.placement_in_words()).or_default().push(member);
    }
    let mut section = Section { title: "How they are placed".into(), lines: Vec::new() };
    for (how, members) in alike {
        let which = if let [only] = members[..] { only.name() } else { format!("Each of {}", members.len()) };
        section.lines.push(line(which, how));
    }
    section
}

fn of_one(member: &Member) -> Vec<Section> {
    let only =
        |all: Vec<Fact>, wanted: &[&str]| all.into_iter().filter(|(name, _)| wanted.contains(name)).collect::<Vec<_>>();
    let mut place = vec![("Coordinates", member.placement_in_words())];
    place.extend(member.georeference.iter().flat_map(|it| it.facts.clone()));
    let mut sections = vec![
        facts("File", only(member.model.header(), &["Application", "Exporter", "Written", "Author", "Organisation"])),
        facts("Units", only(member.model.unit_list(), &["Length", "Area", "Volume"])),
        facts("Place", place),
    ];
    sections.retain(|section| !section.lines.is_empty());
    sections
}

fn classes(federation: &Federation) -> Vec<Group> {
    let mut by_class: BTreeMap<&str, Vec<_>> = BTreeMap::new();
    for member in federation.members() {
        for node in member.model.tree().nodes() {
            let entity = member.model.node(node);
            if entity.is_physical() || entity.is_a(wythe_ifc::Class::IfcSpace) {
                by_class.entry(family(entity.class_name())).or_default().push(member.element(node));
            }
        }
    }
    let group = |(class, elements)| Group { name: plural(class), elements: ElementSet::from_iter(elements) };
    let mut groups: Vec<Group> = by_class.into_iter().map(group).collect();
    groups.sort_by_key(|group| std::cmp::Reverse(group.elements.len()));
    groups
}

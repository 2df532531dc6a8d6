//! What an element is made of: its parts, its layers and its materials.

use wythe_ifc::{Entity, MaterialItem, MaterialKind, Materials, NodeId};

use crate::core::federation::{ElementSet, Member, material_rgb};
use crate::core::view::Rgb;

pub struct Makeup {
    /// The element that it is a part of.
    pub whole: Option<NodeId>,
    /// A part with none of its own is shown among its siblings, so that one can step from layer to layer.
    pub parts: Vec<Part>,
    pub layers: Vec<Layer>,
    /// Those that are no layers.
    pub materials: Vec<Material>,
}

pub struct Part {
    pub node: NodeId,
    /// How many parts lie between it and the subject.
    pub depth: usize,
}

pub struct Layer {
    pub name: String,
    /// In metres.
    pub thickness: f64,
    /// An air gap has none.
    pub swatch: Option<Swatch>,
    /// The parts that it is built of.
    pub parts: ElementSet,
}

pub struct Material {
    pub swatch: Option<Swatch>,
    /// Its role, and its share.
    pub note: String,
    /// An instance number.
    pub profile: Option<u64>,
}

#[derive(Clone, Copy)]
pub struct Swatch {
    /// An instance number.
    pub material: u64,
    pub color: Rgb,
}

impl Makeup {
    pub fn of(member: &Member, entity: Entity) -> Self {
        let whole = entity.node().and_then(|node| member.whole(node));
        let has_parts = |node| member.parts(node).next().is_some();
        let subject = entity.node().map(|node| if has_parts(node) { node } else { whole.unwrap_or(node) });
        let mut parts = Vec::new();
        if let Some(subject) = subject {
            add_parts(member, subject, 0, &mut parts);
        }
        let own = entity.materials();
        let of_subject = subject.and_then(|node| member.model.node(node).materials());
        let layer_set = of_subject.iter().chain(&own).find(|it| it.kind == MaterialKind::Layers);
        let others = own.iter().filter(|it| it.kind != MaterialKind::Layers).flat_map(|it| &it.items);
        Self {
            whole,
            layers: layer_set.map(|set| layers(member, set, &parts)).unwrap_or_default(),
            materials: others.map(material).collect(),
            parts,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.parts.is_empty() && self.layers.is_empty() && self.materials.is_empty()
    }
}

fn add_parts(member: &Member, whole: NodeId, depth: usize, parts: &mut Vec<Part>) {
    for node in member.parts(whole) {
        parts.push(Part { node, depth });
        add_parts(member, node, depth + 1, parts);
    }
}

fn swatch(item: &MaterialItem) -> Option<Swatch> {
    item.material.map(|material| Swatch { material: material.id(), color: material_rgb(material) })
}

fn material(item: &MaterialItem) -> Material {
    let share = item.fraction.map(|fraction| format!("{} %", wythe_ifc::format_number(fraction * 100.0)));
    let note: Vec<_> = item.name.iter().map(ToString::to_string).chain(share).collect();
    Material { swatch: swatch(item), note: note.join(", "), profile: item.profile.map(Entity::id) }
}

fn layers(member: &Member, set: &Materials, parts: &[Part]) -> Vec<Layer> {
    let layer = |(index, item): (usize, &MaterialItem)| Layer {
        name: item.material.map(|it| it.title()).or(item.name.clone()).map_or("Air".into(), String::from),
        thickness: item.thickness.unwrap_or(0.0),
        swatch: swatch(item),
        parts: parts_of_layer(member, set, index, parts),
    };
    set.items.iter().enumerate().map(layer).collect()
}

/// The parts made of a layer's material. Where layers share a material and parts match them one to one, its own.
fn parts_of_layer(member: &Member, set: &Materials, index: usize, parts: &[Part]) -> ElementSet {
    let name_of = |item: &MaterialItem| item.material.and_then(Entity::name).map(|name| name.into_owned());
    let Some(name) = name_of(&set.items[index]) else { return ElementSet::default() };
    let made_of_it = parts.iter().filter(|part| member.model.node(part.node).material_names() == [name.as_str()]);
    let matching: Vec<_> = made_of_it.map(|part| member.element(part.node)).collect();
    let alike = |items: &[MaterialItem]| items.iter().filter(|item| name_of(item).as_ref() == Some(&name)).count();
    if alike(&set.items) == matching.len() {
        matching[alike(&set.items[..index])].into()
    } else {
        matching.into_iter().collect()
    }
}

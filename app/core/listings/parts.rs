//! What an element is made of: its parts, its layers and its materials.

use wythe_ifc::{Entity, MaterialItem, MaterialKind, Materials, NodeId};

use super::bill::Bill;
use crate::core::federation::{ElementSet, Member, material_rgb};
use crate::core::view::Rgb;

pub struct Makeup {
    /// The element that it is a part of.
    pub whole: Option<NodeId>,
    /// The element that the layers and the bill are of. A part with no parts of its own is shown among its siblings, so
    /// that one can step from one to the next.
    pub subject: Option<NodeId>,
    pub bill: Bill,
    pub layers: Vec<Layer>,
    /// Those that are no layers.
    pub materials: Vec<Material>,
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
        let parts: Vec<_> = subject.into_iter().flat_map(|node| member.parts(node)).collect();
        let own = entity.materials();
        let of_subject = subject.and_then(|node| member.model.node(node).materials());
        let layer_set = of_subject.iter().chain(&own).find(|it| it.kind == MaterialKind::Layers);
        let others = own.iter().filter(|it| it.kind != MaterialKind::Layers).flat_map(|it| &it.items);
        let layers = layer_set.map(|set| layers(member, set, &parts)).unwrap_or_default();
        let mut bill = subject.map(|node| Bill::of(member, node)).unwrap_or_default();
        bill.number_by_layer(&Vec::from_iter(layers.iter().map(|layer| layer.parts.clone())));
        Self { whole, subject, bill, layers, materials: others.map(material).collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.bill.kinds.is_empty() && self.layers.is_empty() && self.materials.is_empty()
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

fn layers(member: &Member, set: &Materials, parts: &[NodeId]) -> Vec<Layer> {
    let layer = |(index, item): (usize, &MaterialItem)| Layer {
        name: item.material.map(|it| it.title()).or(item.name.clone()).map_or("Air".into(), String::from),
        thickness: item.thickness.unwrap_or(0.0),
        swatch: swatch(item),
        parts: parts_of_layer(member, set, index, parts),
    };
    set.items.iter().enumerate().map(layer).collect()
}

/// The parts made of a layer's material. Where layers share a material and parts match them one to one, its own.
fn parts_of_layer(member: &Member, set: &Materials, index: usize, parts: &[NodeId]) -> ElementSet {
    let name_of = |item: &MaterialItem| item.material.and_then(Entity::name).map(|name| name.into_owned());
    let Some(name) = name_of(&set.items[index]) else { return ElementSet::default() };
    let made_of_it = parts.iter().filter(|&&part| member.model.node(part).material_names() == [name.as_str()]);
    let matching: Vec<_> = made_of_it.map(|&part| member.element(part)).collect();
    let alike = |items: &[MaterialItem]| items.iter().filter(|item| name_of(item).as_ref() == Some(&name)).count();
    if alike(&set.items) == matching.len() {
        matching[alike(&set.items[..index])].into()
    } else {
        matching.into_iter().collect()
    }
}

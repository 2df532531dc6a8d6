//! The elements that a view shows, as a drawing's bodies: with their classes, materials and tints.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wythe_drawing::{Body, Material, Solid, View};
use wythe_ifc::shapes::{self, NoLayers, Piece, Progress};
use wythe_ifc::{Class, Entity, MaterialItem, NodeId};

use super::Job;
use crate::core::federation::{Element, Federation, Member};
use crate::core::view::{NO_VALUE, Rgb, ViewState};

/// What stands in the building but is not its fabric. It is cut with a finer pen, and not hatched.
const FITTINGS: [Class; 8] = [
    Class::IfcDoor,
    Class::IfcWindow,
    Class::IfcCurtainWall,
    Class::IfcRailing,
    Class::IfcFurnishingElement,
    Class::IfcDistributionElement,
    Class::IfcTransportElement,
    Class::IfcGeographicElement,
];

/// The colours that the view's legend gives.
pub struct Tints {
    /// For each element that is named in it, its entry.
    entries: FxHashMap<Element, usize>,
    colors: Vec<Rgb>,
    /// The entries that are on a sheet.
    used: BTreeSet<usize>,
}

impl Tints {
    pub fn of(federation: &Federation, state: &ViewState) -> Self {
        let mut tints = Self { entries: FxHashMap::default(), colors: Vec::new(), used: BTreeSet::new() };
        for (index, entry) in state.legend.iter().flat_map(|legend| &legend.entries).enumerate() {
            tints.colors.push(entry.color);
            for element in entry.elements.elements().filter(|&it| federation.member(it.model).is_some()) {
                tints.entries.entry(element).or_insert(index);
            }
        }
        tints
    }

    /// A part takes its whole's colour unless it has one of its own. The entry then belongs in the sheet's legend.
    pub fn take(&mut self, member: &Member, node: NodeId) -> Option<Rgb> {
        let mut upward = std::iter::once(node).chain(member.model.tree().wholes(node));
        let entry = *upward.find_map(|node| self.entries.get(&member.element(node)))?;
        // What has no value stays as it is drawn anyway, so that the colours stand out.
        if self.colors[entry] == NO_VALUE {
            return None;
        }
        self.used.insert(entry);
        Some(self.colors[entry])
    }

    /// Its title and its rows, with the models that have a colour as a whole.
    pub fn legend(&self, federation: &Federation, state: &ViewState) -> (String, Vec<(String, Rgb)>) {
        let (mut title, mut rows) = ("Models".to_owned(), Vec::new());
        if let Some(legend) = &state.legend {
            title.clone_from(&legend.title);
            rows.extend(self.used.iter().map(|&entry| (legend.entries[entry].label.clone(), self.colors[entry])));
        }
        rows.extend(state.tints.iter().filter_map(|(&id, &color)| Some((federation.member(id)?.name(), color))));
        (title, rows)
    }
}

impl Job<'_> {
    /// A ghost is only there to give a hint, so it is not drawn.
    pub(super) fn shows(&self, member: &Member, node: NodeId) -> bool {
        let element = member.element(node);
        !self.state.hidden.has(element) && !self.state.ghosted.has(element)
    }

    pub(super) fn bodies(&mut self, view: &View, progress: &Progress) -> Vec<Body> {
        let (mut bodies, mut unparted) = (Vec::new(), 0);
        for member in self.federation.members() {
            let mut nodes = member.nodes_where(|bounds| view.reaches(bounds));
            nodes.retain(|&node| member.is_built(node) && self.shows(member, node));
            nodes.sort_unstable();
            let wanted = nodes.into_par_iter().filter(|_| !progress.is_cancelled());
            let made: Vec<_> = wanted.map(|node| (node, body(member, node, view))).collect();
            for (node, (mut body, lacks_layers)) in made {
                body.tint = self.tints.take(member, node).or(self.state.tints.get(&member.id).copied());
                unparted += usize::from(lacks_layers);
                bodies.push(body);
            }
        }
        if unparted > 0 {
            self.remark(format!("Elements cut as one material, as their layers do not fit their shapes: {unparted}."));
        }
        bodies
    }
}

/// With whether it is cut, and has layers that cannot be shown.
fn body(member: &Member, node: NodeId, view: &View) -> (Body, bool) {
    let (model, mut body) = (&*member.model, Body::default());
    let (entity, pieces) = (model.node(node), member.shape(node).map_or(&[][..], |shape| &shape.pieces));
    let wholes = || model.tree().wholes(node).map(|whole| model.node(whole));
    let owner = wholes().next().filter(|_| entity.is_a(Class::IfcBuildingElementPart));
    body.class = class_name(owner.unwrap_or(entity)).into();
    body.solids = solids(pieces);
    body.shows_seams = [Class::IfcDoor, Class::IfcWindow, Class::IfcCurtainWall].iter().any(|&it| entity.is_a(it));
    if entity.is_a(Class::IfcSite) || entity.predefined_type().is_some_and(|kind| kind == "TERRAIN") {
        body.material = Some(Material::named("Earth"));
        return (body, false);
    }
    let is_fitting = wholes().chain([entity]).any(|it| FITTINGS.iter().any(|&class| it.is_a(class)));
    if is_fitting || !view.cuts(member.bounds_of(node)) {
        return (body, false);
    }

    let items = entity.materials().map_or(Vec::new(), |materials| materials.items);
    let thickness = |item: &&MaterialItem| item.thickness.or(item.fraction).unwrap_or_default();
    let main = items.iter().rev().max_by(|a, b| thickness(a).total_cmp(&thickness(b)));
    // A proxy of no stated material is more often a tree or a car than a wall.
    let is_unknown = main.is_none() && entity.is_a(Class::IfcBuildingElementProxy);
    body.material = (!is_unknown).then(|| main.map(material).unwrap_or_default());
    match shapes::layers(model, node, pieces, &member.world_from_model) {
        Ok(found) => {
            body.layers = found.layers.iter().map(|it| (material(&items[it.item]), solids(&it.pieces))).collect();
            (body, false)
        }
        Err(cause) => (body, cause != NoLayers::NotLayered),
    }
}

fn solids(pieces: &[Piece]) -> Vec<Solid> {
    pieces.iter().map(|piece| Solid::new(piece.mesh.clone(), piece.world_from_mesh)).collect()
}

fn material(item: &MaterialItem) -> Material {
    Material::named(&item.material.filter(|_| !item.ventilated).map_or("Air".into(), Entity::title))
}

/// `WALL`, for an `IfcWallStandardCase` too.
fn class_name(entity: Entity) -> String {
    let name = entity.class_name().to_uppercase();
    name.trim_start_matches("IFC").trim_end_matches("STANDARDCASE").trim_end_matches("ELEMENTEDCASE").into()
}

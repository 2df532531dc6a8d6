//! One open model, with its shapes.

use std::sync::{Arc, OnceLock};

use glam::DAffine3;
use wythe_geometry::{Bounds, Bvh};
use wythe_ifc::shapes::{self, Piece, Role, Shape};
use wythe_ifc::{Attr, Bodies, Class, Diagnostic, Georeference, Model, NodeId, Placement};

use super::engineering::Engineering;
use super::{Element, ModelId, Source, Surroundings};

#[derive(Clone, Copy)]
struct Placed {
    delivery: usize,
    index: usize,
    role: Role,
    bounds: Bounds,
}

/// One model, with the shapes that have arrived so far.
#[derive(Clone)]
pub struct Member {
    pub id: ModelId,
    pub source: Source,
    pub model: Arc<Model>,
    /// Already applied to its shapes.
    pub world_from_model: DAffine3,
    pub georeference: Option<Georeference>,
    /// How it came to stand where it does.
    pub(crate) placement: Placement,
    /// How it was moved from there by hand. It is part of `world_from_model`.
    pub(crate) by_hand: DAffine3,
    /// The gravest first.
    pub diagnostics: Vec<Diagnostic>,
    /// Those that are not the model's own: of placing and meshing it.
    shape_diagnostics: Vec<Diagnostic>,
    /// No more shapes will come.
    pub is_complete: bool,
    /// Of what is shown at first.
    pub bounds: Bounds,
    /// With the height of each floor, lowest first.
    pub storeys: Vec<(NodeId, f64)>,
    pub(crate) engineering: Arc<Engineering>,
    deliveries: Vec<Arc<[Shape]>>,
    placed: Vec<Option<Placed>>,
    /// The nodes by their boxes, once [`Self::index_places`] has run.
    places: Arc<OnceLock<Bvh<NodeId>>>,
}

impl Member {
    pub fn name(&self) -> String {
        self.source.name()
    }

    pub fn element(&self, node: NodeId) -> Element {
        Element { model: self.id, node }
    }

    pub(crate) fn placement_in_words(&self) -> String {
        let by_hand = if self.by_hand == DAffine3::IDENTITY { "" } else { ", then moved by hand" };
        format!("{}{by_hand}", self.placement.description)
    }

    /// Its shapes, in the groups in which they arrived.
    pub fn deliveries(&self) -> &[Arc<[Shape]>] {
        &self.deliveries
    }

    pub fn shapes(&self) -> impl Iterator<Item = &Shape> {
        self.deliveries.iter().flat_map(|delivery| delivery.iter())
    }

    pub fn shape(&self, node: NodeId) -> Option<&Shape> {
        self.placed[node.index()].map(|placed| &self.deliveries[placed.delivery][placed.index])
    }

    pub fn role(&self, node: NodeId) -> Option<Role> {
        self.placed[node.index()].map(|placed| placed.role)
    }

    /// Whether it has a shape that shows unless it is hidden.
    pub fn is_built(&self, node: NodeId) -> bool {
        matches!(self.role(node), Some(Role::Body | Role::Substitute))
    }

    /// Of its own shape, without its parts.
    pub fn bounds_of(&self, node: NodeId) -> Bounds {
        self.placed[node.index()].map_or(Bounds::EMPTY, |placed| placed.bounds)
    }

    /// Of each shape that shows unless it is hidden.
    pub(crate) fn built_bounds(&self) -> impl Iterator<Item = Bounds> {
        self.model.tree().nodes().filter(|&node| self.is_built(node)).map(|node| self.bounds_of(node))
    }

    /// Makes [`Self::nodes_where`] quick. It does nothing while shapes are still to come.
    pub(crate) fn index_places(&self) {
        if self.is_complete {
            self.places.get_or_init(|| Bvh::new(self.boxes().collect()));
        }
    }

    /// The nodes whose own boxes pass a test. A box that holds one that passes must pass too.
    pub(crate) fn nodes_where(&self, passes: impl Fn(Bounds) -> bool) -> Vec<NodeId> {
        match self.places.get() {
            Some(places) => places.matching(passes).into_iter().copied().collect(),
            None => self.boxes().filter(|&(bounds, _)| passes(bounds)).map(|(_, node)| node).collect(),
        }
    }

    fn boxes(&self) -> impl Iterator<Item = (Bounds, NodeId)> {
        let nodes = self.model.tree().nodes();
        nodes.map(|node| (self.bounds_of(node), node)).filter(|(bounds, _)| !bounds.is_empty())
    }

    /// What is drawn for a node and all under it.
    pub fn pieces_under(&self, node: NodeId) -> impl Iterator<Item = &Piece> {
        let built = self.model.tree().subtree(node).filter(|&node| self.is_built(node));
        built.filter_map(|node| self.shape(node)).flat_map(|shape| &shape.pieces)
    }

    /// Its shapes are already where they stand among the others.
    pub fn bodies(&self) -> Bodies<'_> {
        Bodies::new(&self.model, self.shapes())
    }

    /// Its whole, if that is an element and not a spatial one.
    pub fn whole(&self, node: NodeId) -> Option<NodeId> {
        let is_element = |whole: &NodeId| self.model.node(*whole).is_a(Class::IfcElement);
        self.model.tree().whole(node).filter(is_element)
    }

    pub fn parts(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.model.tree().children(node).iter().copied().filter(move |&child| self.whole(child) == Some(node))
    }

    /// The same model under a new id, moved so by hand.
    pub(crate) fn successor(&self, by_hand: DAffine3) -> Self {
        let mut next = Self { id: ModelId::next(), ..self.clone() };
        if by_hand == self.by_hand {
            return next;
        }
        next.by_hand = by_hand;
        next.world_from_model = by_hand * self.placement.common_from_model;
        next.storeys = storeys(&self.model, &next.world_from_model);
        // Its faults do not depend on its place, and are listed already.
        next.engineering = Arc::new(Engineering::of(&self.model, &next.world_from_model).0);
        (next.bounds, next.deliveries, next.places) = (Bounds::EMPTY, Vec::new(), Arc::default());
        let further = by_hand * self.by_hand.inverse();
        for shapes in &self.deliveries {
            next.deliver(super::load::moved(shapes.to_vec(), &further).into());
        }
        next
    }

    pub(super) fn deliver(&mut self, shapes: Arc<[Shape]>) {
        for (index, shape) in shapes.iter().enumerate() {
            let drawing = &shape.drawing;
            let flat: Bounds = drawing.polylines.iter().flatten().chain(&drawing.points).copied().collect();
            let solid: Bounds = shape.pieces.iter().map(|it| it.mesh.bounds.transformed(&it.world_from_mesh)).collect();
            // A cutting is a void, but it is what its engineer has designed, so it shows from the start.
            let is_cutting = self.model.node(shape.node).class() == Class::IfcEarthworksCut;
            let role = if is_cutting { Role::Substitute } else { shape.role };
            let placed = Placed { delivery: self.deliveries.len(), index, role, bounds: flat.union(solid) };
            self.placed[shape.node.index()] = Some(placed);
            if self.is_built(shape.node) {
                self.bounds = self.bounds.union(placed.bounds);
            }
        }
        self.deliveries.push(shapes);
    }

    pub(super) fn complete(&mut self, mut meshing: Vec<Diagnostic>) {
        // Drawing an alignment finds again what reading it has found.
        meshing.retain(|diagnostic| !self.shape_diagnostics.contains(diagnostic));
        self.shape_diagnostics.extend(meshing);
        self.gather_diagnostics();
        self.is_complete = true;
    }

    pub(super) fn has_new_diagnostics(&self) -> bool {
        self.diagnostics.len() != self.model.diagnostic_count() + self.shape_diagnostics.len()
    }

    pub(super) fn gather_diagnostics(&mut self) {
        self.diagnostics = self.current_diagnostics();
        self.diagnostics.sort();
    }

    /// Reading a model turns up dangling references, so there may be more than in [`Self::diagnostics`].
    pub(crate) fn current_diagnostics(&self) -> Vec<Diagnostic> {
        [self.model.diagnostics(), self.shape_diagnostics.clone()].concat()
    }

    pub(super) fn new(source: Source, model: Model, among: &mut Surroundings) -> Self {
        let georeference = model.georeference();
        let placement = among.frame.place_model(&model, &among.placements);
        among.placements.push(placement.clone());
        let world_from_model = placement.common_from_model;
        let (engineering, faults) = Engineering::of(&model, &world_from_model);
        let mut member = Self {
            id: ModelId::next(),
            storeys: storeys(&model, &world_from_model),
            placed: vec![None; model.tree().len()],
            diagnostics: Vec::new(),
            shape_diagnostics: [placement.diagnostics.clone(), faults].concat(),
            engineering: Arc::new(engineering),
            placement,
            by_hand: DAffine3::IDENTITY,
            model: Arc::new(model),
            source,
            world_from_model,
            georeference,
            is_complete: false,
            bounds: Bounds::EMPTY,
            deliveries: Vec::new(),
            places: Arc::default(),
        };
        member.gather_diagnostics();
        member
    }
}

fn storeys(model: &Model, world_from_model: &DAffine3) -> Vec<(NodeId, f64)> {
    let nodes = model.tree().nodes().filter(|&node| model.node(node).is_a(Class::IfcBuildingStorey));
    let placed_height =
        |node| shapes::world_from_node(model, node).map_or(0.0, |it| (*world_from_model * it).translation.z);
    let mut storeys: Vec<_> = nodes.map(|node| (node, placed_height(node))).collect();
    // Some exporters place every storey at the building's origin, and give the height only as an attribute.
    if storeys.len() > 1 && storeys.windows(2).all(|pair| pair[0].1 == pair[1].1) {
        for (node, height) in &mut storeys {
            *height += model.node(*node).get(Attr::Elevation).real().unwrap_or(0.0) * model.scales().length;
        }
    }
    storeys.sort_by(|(_, a), (_, b)| a.total_cmp(b));
    storeys
}

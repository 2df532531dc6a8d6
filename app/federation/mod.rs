//! The models that are open together, with their meshes in one frame of reference. Knows no GPU and no window.

mod layers;
mod load;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use glam::DAffine3;
use wythe_geometry::Bounds;
use wythe_ifc::query::Query;
use wythe_ifc::shapes::{self, Piece, Role, Shape};
use wythe_ifc::{Attr, Class, Diagnostic, Entity, Model, NodeId};

pub use layers::{Layering, material_rgb};
pub use load::{Load, LoadEvent, Source};

/// Never used twice, so an [`Element`] of a closed or reloaded model resolves to nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ModelId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Element {
    pub model: ModelId,
    pub node: NodeId,
}

/// A sorted set that is cheap to clone, and to compare with its clones.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ElementSet(Arc<Vec<Element>>);

impl ElementSet {
    pub fn has(&self, element: Element) -> bool {
        self.0.binary_search(&element).is_ok()
    }

    pub fn elements(&self) -> impl Iterator<Item = Element> + '_ {
        self.0.iter().copied()
    }

    #[must_use]
    pub fn with(&self, other: &Self) -> Self {
        self.elements().chain(other.elements()).collect()
    }

    #[must_use]
    pub fn without(&self, other: &Self) -> Self {
        self.elements().filter(|&element| !other.has(element)).collect()
    }
}

impl std::ops::Deref for ElementSet {
    type Target = [Element];

    fn deref(&self) -> &[Element] {
        &self.0
    }
}

impl FromIterator<Element> for ElementSet {
    fn from_iter<I: IntoIterator<Item = Element>>(elements: I) -> Self {
        let mut elements: Vec<_> = elements.into_iter().collect();
        elements.sort();
        elements.dedup();
        Self(Arc::new(elements))
    }
}

impl From<Element> for ElementSet {
    fn from(element: Element) -> Self {
        Self(Arc::new(vec![element]))
    }
}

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
    pub diagnostics: Vec<Diagnostic>,
    /// No more shapes will come.
    pub is_complete: bool,
    /// Of what is shown at first.
    pub bounds: Bounds,
    /// With the height of each floor, lowest first.
    pub storeys: Vec<(NodeId, f64)>,
    deliveries: Vec<Arc<[Shape]>>,
    placed: Vec<Option<Placed>>,
}

impl Member {
    pub fn name(&self) -> String {
        self.source.name()
    }

    pub fn element(&self, node: NodeId) -> Element {
        Element { model: self.id, node }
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

    /// What is drawn for a node and all under it.
    pub fn pieces_under(&self, node: NodeId) -> impl Iterator<Item = &Piece> {
        let built = self.model.tree().subtree(node).filter(|&node| self.is_built(node));
        built.filter_map(|node| self.shape(node)).flat_map(|shape| &shape.pieces)
    }

    /// Its whole, if that is an element and not a spatial one.
    pub fn whole(&self, node: NodeId) -> Option<NodeId> {
        let is_element = |whole: &NodeId| self.model.node(*whole).is_a(Class::IfcElement);
        self.model.tree().whole(node).filter(is_element)
    }

    pub fn parts(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.model.tree().children(node).iter().copied().filter(move |&child| self.whole(child) == Some(node))
    }

    pub fn deliver(&mut self, shapes: Arc<[Shape]>) {
        for (index, shape) in shapes.iter().enumerate() {
            let drawing = &shape.drawing;
            let flat: Bounds = drawing.polylines.iter().flatten().chain(&drawing.points).copied().collect();
            let solid: Bounds = shape.pieces.iter().map(|it| it.mesh.bounds.transformed(&it.world_from_mesh)).collect();
            let placed = Placed { delivery: self.deliveries.len(), index, role: shape.role, bounds: flat.union(solid) };
            self.placed[shape.node.index()] = Some(placed);
            if self.is_built(shape.node) {
                self.bounds = self.bounds.union(placed.bounds);
            }
        }
        self.deliveries.push(shapes);
    }

    pub fn complete(&mut self, meshing: Vec<Diagnostic>) {
        self.diagnostics = [self.model.diagnostics(), meshing].concat();
        self.diagnostics.sort();
        self.is_complete = true;
    }

    fn new(source: Source, model: Model, world_from_model: DAffine3) -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Self {
            id: ModelId(NEXT.fetch_add(1, Ordering::Relaxed)),
            storeys: storeys(&model, &world_from_model),
            placed: vec![None; model.tree().len()],
            diagnostics: model.diagnostics(),
            model: Arc::new(model),
            source,
            world_from_model,
            is_complete: false,
            bounds: Bounds::EMPTY,
            deliveries: Vec::new(),
        }
    }
}

fn storeys(model: &Model, world_from_model: &DAffine3) -> Vec<(NodeId, f64)> {
    let nodes = model.tree().nodes().filter(|&node| model.node(node).is_a(Class::IfcBuildingStorey));
    let placed_height =
        |node| shapes::world_from_node(model, node).map_or(0.0, |it| (*world_from_model * it).translation.z);
    let mut storeys: Vec<_> = nodes.map(|node| (node, placed_height(node))).collect();
    // Some exporters place every storey at the building's origin, and give the height only as an attribute.
    if storeys.len() > 1 && storeys.iter().all(|storey| storey.1 == storeys[0].1) {
        for (node, height) in &mut storeys {
            *height += model.node(*node).get(Attr::Elevation).real().unwrap_or(0.0) * model.scales().length;
        }
    }
    storeys.sort_by(|a, b| a.1.total_cmp(&b.1));
    storeys
}

/// Cheap to clone, so that a background job can keep the models as they were.
#[derive(Clone, Default)]
pub struct Federation {
    members: Vec<Arc<Member>>,
    revision: u64,
}

impl Federation {
    /// Opens and meshes every source before it returns.
    pub fn open(sources: Vec<Source>) -> Result<Self, String> {
        let mut federation = Self::default();
        for event in Load::start(sources, None, || ()).wait() {
            if let LoadEvent::Failed(message) = event {
                return Err(message);
            }
            federation.apply(event);
        }
        Ok(federation)
    }

    pub fn apply(&mut self, event: LoadEvent) {
        self.revision += 1;
        match event {
            LoadEvent::Opened(member) => self.members.push(Arc::from(member)),
            LoadEvent::Shapes(id, shapes) => self.change(id, |member| member.deliver(shapes)),
            LoadEvent::Meshed(id, diagnostics) => self.change(id, |member| member.complete(diagnostics)),
            LoadEvent::Failed(_) => {}
        }
    }

    fn change(&mut self, id: ModelId, change: impl FnOnce(&mut Member)) {
        if let Some(member) = self.members.iter_mut().find(|member| member.id == id) {
            change(Arc::make_mut(member));
        }
    }

    /// Closes a model, or puts another in its place.
    pub fn replace(&mut self, id: ModelId, with: Option<Arc<Member>>) {
        self.revision += 1;
        if let Some(index) = self.members.iter().position(|member| member.id == id) {
            self.members.splice(index..=index, with);
        }
    }

    pub fn clear(&mut self) {
        self.revision += 1;
        self.members.clear();
    }

    /// Changes whenever a model or a shape comes or goes.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Changes whenever a model comes, goes or finishes loading.
    pub fn roster(&self) -> Vec<(ModelId, bool)> {
        self.members.iter().map(|member| (member.id, member.is_complete)).collect()
    }

    pub fn members(&self) -> &[Arc<Member>] {
        &self.members
    }

    pub fn models(&self) -> Vec<&Model> {
        self.members.iter().map(|member| &*member.model).collect()
    }

    pub fn member(&self, id: ModelId) -> Option<&Member> {
        self.members.iter().map(|member| &**member).find(|member| member.id == id)
    }

    pub fn has_file(&self, path: &Path) -> bool {
        self.members.iter().any(|member| member.source.path() == Some(path))
    }

    pub fn entity(&self, element: Element) -> Option<Entity<'_>> {
        self.member(element.model).map(|member| member.model.node(element.node))
    }

    pub fn title(&self, element: Element) -> String {
        self.entity(element).map(|entity| entity.title().into_owned()).unwrap_or_default()
    }

    /// The elements of every model that pass a test.
    pub fn filter(&self, keep: impl Fn(&Member, NodeId) -> bool) -> ElementSet {
        let keep = &keep;
        let members = self.members.iter();
        members
            .flat_map(|it| it.model.tree().nodes().filter(move |&node| keep(it, node)).map(|node| it.element(node)))
            .collect()
    }

    pub fn find(&self, query: &Query) -> ElementSet {
        self.members.iter().flat_map(|it| query.find(&it.model).into_iter().map(|node| it.element(node))).collect()
    }

    /// The elements with their parts, and spatial ones with all that they contain.
    pub fn with_parts(&self, elements: &[Element]) -> ElementSet {
        let known = elements.iter().filter_map(|element| Some((self.member(element.model)?, element.node)));
        known.flat_map(|(member, node)| member.model.tree().subtree(node).map(|node| member.element(node))).collect()
    }

    /// The storeys of all models with their heights, lowest first, and the fullest first of those at one height.
    pub fn storeys(&self) -> Vec<(Element, f64)> {
        let each = self.members.iter().flat_map(|it| {
            it.storeys.iter().map(|&(node, floor)| (it.element(node), floor, it.model.tree().children(node).len()))
        });
        let mut storeys: Vec<_> = each.collect();
        storeys.sort_by_key(|&(_, floor, contents)| ((floor * 100.0).round() as i64, std::cmp::Reverse(contents)));
        storeys.into_iter().map(|(storey, floor, _)| (storey, floor)).collect()
    }

    pub fn bounds(&self) -> Bounds {
        self.members.iter().map(|member| member.bounds).collect()
    }

    /// Of the elements and what is built under them.
    pub fn bounds_of(&self, elements: &ElementSet) -> Bounds {
        let own = |element: Element| {
            let member = self.member(element.model)?;
            (member.is_built(element.node) || elements.has(element)).then(|| member.bounds_of(element.node))
        };
        self.with_parts(elements).elements().filter_map(own).collect()
    }

    /// The models that lie over a kilometre from most of the others, with how far in metres.
    pub fn strays(&self) -> Vec<(&Member, f64)> {
        let gap = |a: Bounds, b: Bounds| (a.min - b.max).max(b.min - a.max).max(glam::DVec3::ZERO).length();
        let drawn = || self.members.iter().map(|member| &**member).filter(|member| !member.bounds.is_empty());
        let neighbours = |member: &&Member| drawn().filter(|other| gap(member.bounds, other.bounds) < 1000.0).count();
        let Some(centre) = drawn().rev().max_by_key(neighbours) else { return Vec::new() };
        drawn().map(|member| (member, gap(member.bounds, centre.bounds))).filter(|stray| stray.1 >= 1000.0).collect()
    }

    /// From the common frame to the map, by the first model that is georeferenced.
    pub fn map_from_world(&self) -> Option<DAffine3> {
        self.members.iter().find_map(|it| Some(it.model.georeference()?.map_from_world * it.world_from_model.inverse()))
    }
}

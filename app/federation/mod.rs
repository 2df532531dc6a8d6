//! The models that are open together, with their meshes in one frame of reference. Knows no GPU and no window.

mod layers;
mod load;
mod member;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use glam::DAffine3;
use wythe_geometry::Bounds;
use wythe_ifc::query::Query;
use wythe_ifc::{CommonFrame, Entity, Model, NodeId};

pub use layers::{Layering, material_rgb};
pub use load::{Load, LoadEvent, Source};
pub use member::Member;

/// Never used twice, so an [`Element`] of a closed or reloaded model resolves to nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ModelId(u32);

impl ModelId {
    fn next() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// The open models, each with whether it has finished loading.
pub type Roster = Vec<(ModelId, bool)>;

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
        for event in Load::start(sources, CommonFrame::default(), || ()).wait() {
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

    /// Takes in the dangling references that reading properties has met.
    pub fn gather_diagnostics(&mut self) {
        let changed = self.members.iter_mut().filter(|member| member.is_complete && member.has_new_diagnostics());
        changed.for_each(|member| Arc::make_mut(member).gather_diagnostics());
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
    pub fn roster(&self) -> Roster {
        self.members.iter().map(|member| (member.id, member.is_complete)).collect()
    }

    pub fn is_loaded(&self) -> bool {
        self.members.iter().all(|member| member.is_complete)
    }

    pub fn bodies(&self) -> Vec<wythe_ifc::Bodies<'_>> {
        self.members.iter().map(|member| member.bodies()).collect()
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
        let drawn = || self.members.iter().map(|member| &**member).filter(|member| !member.bounds.is_empty());
        let neighbours = |member: &&Member| drawn().filter(|other| member.bounds.gap(other.bounds) < 1000.0).count();
        let Some(centre) = drawn().rev().max_by_key(neighbours) else { return Vec::new() };
        drawn().map(|member| (member, member.bounds.gap(centre.bounds))).filter(|stray| stray.1 >= 1000.0).collect()
    }

    /// How the models lie on the map. One that is `leaving` has no say if the frame is its own: its new version may
    /// have a corrected georeference.
    pub fn frame(&self, leaving: Option<ModelId>) -> CommonFrame {
        let staying =
            self.members.iter().filter(|it| Some(it.id) != leaving || it.world_from_model != DAffine3::IDENTITY);
        let mut frames = staying.filter_map(|member| {
            let own = member.georeference.as_ref()?;
            let map_from_common = Some(own.map_from_world * member.world_from_model.inverse());
            Some(CommonFrame { map_from_common, crs: own.crs.clone() })
        });
        frames.next().unwrap_or_default()
    }
}

//! The models that are open together, with their meshes in one frame of reference. Knows no GPU and no window.

mod engineering;
mod layers;
pub(crate) mod levels;
mod load;
mod member;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use glam::DAffine3;
use wythe_geometry::Bounds;
use wythe_ifc::query::Query;
use wythe_ifc::{CommonFrame, Entity, Model, NodeId};

pub use layers::{Layering, material_rgb};
pub(crate) use load::Surroundings;
pub use load::{Load, LoadEvent, Source};
pub use member::Member;

use super::operation::Runner;
use super::tolerance::STRAY_MODEL;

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
        Self::load(sources, CommonFrame::default(), true, |_| ())
    }

    /// As [`Self::open`], with or without `meshes`. `watch` is shown the load now and then.
    pub(crate) fn load(
        sources: Vec<Source>,
        frame: CommonFrame,
        meshes: bool,
        mut watch: impl FnMut(&Load),
    ) -> Result<Self, String> {
        const GLANCE: Duration = Duration::from_millis(100);
        let (runner, count) = (Runner::default(), sources.len());
        let load = Load::with(&runner, sources, frame.into(), meshes);
        let mut federation = Self::default();
        loop {
            match load.next_event_within(GLANCE) {
                Ok(LoadEvent::Failed(message)) => return Err(message),
                Ok(event) => federation.apply(event),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
            watch(&load);
        }
        if federation.members.len() < count || !federation.is_loaded() {
            return Err(format!("{}: loading stopped on a fault in Wythe", load.status().0));
        }
        Ok(federation)
    }

    /// One model alone.
    pub(crate) fn of(member: Arc<Member>) -> Self {
        Self { members: vec![member], revision: 0 }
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
        for member in &mut self.members {
            if member.is_complete && member.has_new_diagnostics() {
                Arc::make_mut(member).gather_diagnostics();
            }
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

    /// As [`Self::member`], for a job to keep.
    pub(crate) fn shared(&self, id: ModelId) -> Option<Arc<Member>> {
        self.members.iter().find(|member| member.id == id).cloned()
    }

    pub(crate) fn ids(&self) -> Vec<ModelId> {
        self.members.iter().map(|member| member.id).collect()
    }

    /// The names by which a project knows the models.
    pub(crate) fn names_in_order(&self) -> Vec<String> {
        Source::distinct_names(self.members.iter().map(|member| &member.source))
    }

    pub(crate) fn names(&self) -> BTreeMap<ModelId, String> {
        self.ids().into_iter().zip(self.names_in_order()).collect()
    }

    /// Of the models that are files.
    pub(crate) fn paths(&self) -> Vec<PathBuf> {
        self.members.iter().filter_map(|member| member.source.path()).map(Path::to_owned).collect()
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
        let mut kept = Vec::new();
        for member in &self.members {
            let nodes = member.model.tree().nodes().filter(|&node| keep(member, node));
            kept.extend(nodes.map(|node| member.element(node)));
        }
        kept.into_iter().collect()
    }

    pub fn find(&self, query: &Query) -> ElementSet {
        let mut found = Vec::new();
        for member in &self.members {
            found.extend(query.find(&member.model).into_iter().map(|node| member.element(node)));
        }
        found.into_iter().collect()
    }

    /// The elements with their parts, and spatial ones with all that they contain.
    pub fn with_parts(&self, elements: &[Element]) -> ElementSet {
        let mut all = Vec::new();
        for element in elements {
            if let Some(member) = self.member(element.model) {
                all.extend(member.model.tree().subtree(element.node).map(|node| member.element(node)));
            }
        }
        all.into_iter().collect()
    }

    /// The storeys of all models with their heights, lowest first, and the fullest first of those at one height.
    pub fn storeys(&self) -> Vec<(Element, f64)> {
        let mut storeys = Vec::new();
        for member in &self.members {
            storeys.extend(member.storeys.iter().map(|&(node, floor)| (member.element(node), floor)));
        }
        storeys.sort_by_cached_key(|&(storey, floor)| {
            let centimetres = (floor * 100.0).round() as i64;
            let contents = self.member(storey.model).map(|member| member.model.tree().children(storey.node).len());
            (centimetres, std::cmp::Reverse(contents))
        });
        storeys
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
        let drawn: Vec<&Member> = self.members.iter().map(|it| &**it).filter(|it| !it.bounds.is_empty()).collect();
        let neighbours = |of: &Member| drawn.iter().filter(|other| of.bounds.gap(other.bounds) < STRAY_MODEL).count();
        // Among equals, the one that was opened first.
        let Some(centre) = drawn.iter().rev().max_by_key(|member| neighbours(member)) else { return Vec::new() };
        let gaps = drawn.iter().map(|&member| (member, member.bounds.gap(centre.bounds)));
        gaps.filter(|&(_, gap)| gap >= STRAY_MODEL).collect()
    }

    /// What a model joins that is added, or that takes the place of one which is `leaving`.
    pub(crate) fn surroundings(&self, leaving: Option<ModelId>) -> Surroundings {
        let staying = self.members.iter().filter(|member| Some(member.id) != leaving);
        Surroundings { frame: self.frame(leaving), placements: staying.map(|it| it.placement.clone()).collect() }
    }

    /// How the models lie on the map. One that is `leaving` has no say if the frame is its own: its new version may
    /// have a corrected georeference.
    pub fn frame(&self, leaving: Option<ModelId>) -> CommonFrame {
        for member in &self.members {
            let gave_the_frame = member.placement.common_from_model == DAffine3::IDENTITY;
            if Some(member.id) == leaving && gave_the_frame {
                continue;
            }
            if let Some(own) = &member.georeference {
                let map_from_common = Some(own.map_from_world * member.placement.common_from_model.inverse());
                return CommonFrame { map_from_common, crs: own.crs.clone() };
            }
        }
        CommonFrame::default()
    }
}

//! Keeps a renderer in step with the open models and the view state. The window and `wythe render` share it. It must
//! not know egui.

mod appearance;
pub mod caps;
mod feed;
pub(crate) mod picking;
mod ranks;
mod simplifying;
pub(crate) mod studio;

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DVec3;
use wythe_geometry::Plane;
use wythe_ifc::shapes::{Overlay, Piece};
use wythe_renderer::{Backdrop, Batch, Camera, ElementState, Gpu, GpuError, LayerId, Packer, Renderer, View};

use crate::core::federation::{Element, ElementSet, Federation, ModelId, Roster};
use crate::core::jobs::explode::Exploded;
pub use crate::core::jobs::pictures::{FINE_SAMPLES, png};
use crate::core::listings::bill::KindId;
use crate::core::operation::{Latest, Operation, Outcome, Runner};
use crate::core::view::ViewState;
use crate::core::view::explode::{Body, Explosion};
use appearance::Rows;
use caps::Caps;
use feed::Feed;
pub use feed::Note;
pub use picking::Hit;

/// What the window adds to the view state for a moment.
#[derive(Clone, Default, PartialEq)]
pub struct Transient {
    pub hover: ElementSet,
    /// Stands in for the explosion's amount while that is animated.
    pub amount: Option<f64>,
    /// It has no effect: section fills never hold up a frame.
    pub hurried: bool,
}

/// What gives the renderer's rows their meaning.
#[derive(Clone, Default)]
struct Cast {
    /// Counts the changes to the rest, so that work done for an earlier cast is never shown.
    number: u64,
    rows: Rows,
    exploded: Arc<Exploded>,
}

impl Cast {
    /// The shapes that the explosion has cut, each with its row.
    fn derived(&self) -> Vec<(usize, &Piece)> {
        let mut all = Vec::new();
        for (row, it) in (self.rows.end()..).zip(&self.exploded.explosion.moves) {
            if let Body::Derived { pieces, .. } = &it.body {
                all.extend(pieces.iter().map(|piece| (row, piece)));
            }
        }
        all
    }
}

/// All that the rows' states depend on.
#[derive(PartialEq)]
struct Direction {
    view: ViewState,
    transient: Transient,
    spotlight: Option<KindId>,
    revision: u64,
    cast: u64,
}

struct States {
    cast: u64,
    rows: Arc<Vec<ElementState>>,
    /// Earlier states, and the rows in which these differ from them.
    changes: (Arc<Vec<ElementState>>, Vec<usize>),
}

pub struct Stage {
    pub renderer: Renderer,
    /// What the user should be told. The caller takes them.
    pub problems: Vec<String>,
    /// The kind of part, or the derived layer, to light up in the exploded view.
    pub(crate) spotlight: Option<KindId>,
    runner: Runner,
    roster: Roster,
    cast: Cast,
    /// Stands in while nothing is exploded.
    assembled: Arc<Exploded>,
    feeds: BTreeMap<(ModelId, Option<Overlay>), Feed>,
    derived_layer: LayerId,
    packing_derived: Operation<u64, Batch>,
    caps_layer: LayerId,
    filling_caps: Operation<(Vec<Plane>, u64), (Batch, Caps)>,
    caps: Caps,
    next_states: Latest<Direction, States>,
    states: Arc<Vec<ElementState>>,
    ranking: Operation<Roster, Vec<u8>>,
}

impl Stage {
    /// `wake` is called from other threads when there is more to show.
    pub fn new(gpu: Gpu, wake: impl Fn() + Send + Sync + 'static) -> Self {
        Self::with(gpu, Runner::new(move |_| wake()))
    }

    pub(crate) fn with(gpu: Gpu, runner: Runner) -> Self {
        let mut renderer = Renderer::new(gpu);
        Self {
            derived_layer: renderer.add_layer(),
            caps_layer: renderer.add_layer(),
            renderer,
            problems: Vec::new(),
            spotlight: None,
            runner,
            roster: Roster::new(),
            cast: Cast::default(),
            assembled: Arc::default(),
            feeds: BTreeMap::new(),
            packing_derived: Operation::default(),
            filling_caps: Operation::default(),
            caps: Caps::default(),
            next_states: Latest::default(),
            states: Arc::default(),
            ranking: Operation::default(),
        }
    }

    /// Starts on what has changed since the last call, and takes in what is ready. It never waits for long. The
    /// explosion shows only if it is the one that the view asks for.
    pub(crate) fn follow(
        &mut self,
        federation: &Federation,
        view: &ViewState,
        now: &Transient,
        exploded: &Arc<Exploded>,
    ) {
        let is_wanted = view.explode.as_ref().is_some_and(|explode| exploded.is_of(federation, &explode.subjects));
        self.recast(federation, if is_wanted { exploded.clone() } else { self.assembled.clone() });
        self.update_feeds(federation, view);
        self.update_derived();
        self.update_caps(federation, &view.sections);
        self.update_ranks(federation);
        self.update_states(federation, view, now);
    }

    /// As [`Self::follow`], but returns only when all is on the GPU, apart from meshes that are still on their way.
    pub(crate) fn catch_up(
        &mut self,
        federation: &Federation,
        view: &ViewState,
        now: &Transient,
        exploded: &Arc<Exploded>,
    ) {
        self.follow(federation, view, now, exploded);
        while self.is_working() {
            self.packing_derived.wait();
            self.filling_caps.wait();
            self.next_states.wait();
            if self.ranking.is_running() {
                self.ranking.wait();
                self.set_elements();
            }
            self.follow(federation, view, now, exploded);
        }
    }

    /// Returns with the view, and every mesh that has been delivered, on the GPU.
    pub fn settle(&mut self, federation: &Federation, view: &ViewState) {
        self.settle_with(federation, view, &self.explosion_for(federation, view));
    }

    fn settle_with(&mut self, federation: &Federation, view: &ViewState, exploded: &Arc<Exploded>) {
        self.catch_up(federation, view, &Transient::default(), exploded);
        for ((model, _), feed) in &mut self.feeds {
            if federation.member(*model).is_some_and(|member| member.is_complete) {
                feed.receive(&mut self.renderer, &mut self.problems, true);
            }
        }
    }

    /// The explosion that a view asks for, worked out here and now unless it is the one on stage.
    pub(crate) fn explosion_for(&self, federation: &Federation, view: &ViewState) -> Arc<Exploded> {
        match &view.explode {
            Some(explode) if !self.cast.exploded.is_of(federation, &explode.subjects) => {
                Arc::new(Exploded::of(federation, explode.subjects.clone()))
            }
            _ => self.cast.exploded.clone(),
        }
    }

    /// Whether the picture is yet to change, with no further change to the view.
    pub fn is_streaming(&self) -> bool {
        self.is_receiving_meshes() || self.is_working()
    }

    pub(crate) fn is_receiving_meshes(&self) -> bool {
        self.feeds.values().any(|feed| !feed.is_done)
    }

    /// Gives a large scene its lighter levels. A picture that is saved does without them.
    pub(crate) fn simplify(&mut self) {
        const LARGE_SCENE: u64 = 200_000;
        if self.is_receiving_meshes() || self.renderer.statistics().scene_triangles < LARGE_SCENE {
            return;
        }
        // One at a time, which leaves the other cores to the user.
        for feed in self.feeds.values_mut() {
            if let Err(cause) = feed.simplifying.advance(&self.runner, &mut self.renderer, feed.layer) {
                self.problems.push(format!("What is far away is drawn in full, which is slower: {cause}."));
            }
            if feed.simplifying.is_under_way() {
                break;
            }
        }
    }

    /// Whether frames are yet to get quicker, with no change to how they look.
    pub fn is_simplifying(&self) -> bool {
        self.feeds.values().any(|feed| feed.simplifying.is_under_way())
    }

    fn is_working(&self) -> bool {
        self.packing_derived.is_running()
            || self.filling_caps.is_running()
            || self.next_states.is_running()
            || self.ranking.is_running()
    }

    fn recast(&mut self, federation: &Federation, exploded: Arc<Exploded>) {
        let roster = federation.roster();
        if self.roster == roster && Arc::ptr_eq(&self.cast.exploded, &exploded) {
            return;
        }
        self.roster = roster;
        self.cast.number += 1;
        self.cast.rows.allot(federation);
        self.cast.exploded = exploded;
    }

    fn update_feeds(&mut self, federation: &Federation, view: &ViewState) {
        for member in federation.members() {
            for overlay in std::iter::once(None).chain(view.overlays.iter().copied().map(Some)) {
                let first_row = self.cast.rows.first_of(member.id);
                let start = || Feed::start(&self.runner, member, overlay, first_row, self.renderer.add_layer());
                let feed = self.feeds.entry((member.id, overlay)).or_insert_with(start);
                feed.send(member);
                feed.receive(&mut self.renderer, &mut self.problems, false);
            }
        }
        let is_stale = |&(model, overlay): &(ModelId, Option<Overlay>), _: &mut Feed| {
            federation.member(model).is_none() || overlay.is_some_and(|kind| !view.overlays.contains(&kind))
        };
        for (_, feed) in self.feeds.extract_if(.., is_stale) {
            self.renderer.remove_layer(feed.layer);
        }
    }

    fn update_derived(&mut self) {
        if self.packing_derived.key() != Some(&self.cast.number) {
            self.renderer.remove_layer(self.derived_layer);
        }
        let pack = |cast: Cast| {
            let mut packer = Packer::default();
            for (row, piece) in cast.derived() {
                packer.add(feed::solid(row, piece));
            }
            packer.flush()
        };
        self.packing_derived.get(&self.runner, "packing the layers", self.cast.number, || {
            let cast = self.cast.clone();
            move || pack(cast)
        });
        match self.packing_derived.take_outcome() {
            Some(Outcome::Done(batch)) => self.upload(self.derived_layer, batch, "Exploded layers"),
            Some(Outcome::Failed(cause)) => self.problems.push(format!("Exploded layers are not drawn: {cause}.")),
            Some(Outcome::Cancelled) | None => {}
        }
    }

    fn update_caps(&mut self, federation: &Federation, sections: &[Plane]) {
        let key = (sections.to_vec(), self.cast.number);
        if self.filling_caps.key() != Some(&key) {
            // Fills that stayed behind at the old plane would float.
            self.renderer.remove_layer(self.caps_layer);
            self.caps = Caps::default();
            let (federation, cast, sections) = (federation.clone(), self.cast.clone(), sections.to_vec());
            let fill = move |progress: &_| Ok(caps::of_all(&federation, &cast, &sections, progress));
            self.filling_caps.start(&self.runner, "filling the sections", key, fill);
            self.filling_caps.wait_briefly();
        }
        self.filling_caps.poll();
        match self.filling_caps.take_outcome() {
            Some(Outcome::Done((batch, caps))) => {
                self.upload(self.caps_layer, batch, "Section fills");
                self.caps = caps;
            }
            Some(Outcome::Failed(cause)) => self.problems.push(format!("Section fills are not drawn: {cause}.")),
            Some(Outcome::Cancelled) | None => {}
        }
    }

    fn upload(&mut self, layer: LayerId, batch: Batch, what: &str) {
        if let Err(error) = self.renderer.upload(layer, batch) {
            self.problems.push(format!("{what} are not drawn: {error}."));
        }
    }

    fn update_states(&mut self, federation: &Federation, view: &ViewState, transient: &Transient) {
        let direction = Direction {
            view: ViewState { camera: Camera::default(), sections: Vec::new(), markers: Vec::new(), ..view.clone() },
            transient: transient.clone(),
            spotlight: self.spotlight,
            revision: federation.revision(),
            cast: self.cast.number,
        };
        let is_new = self.next_states.update(&self.runner, "colouring", direction, || {
            let (federation, view, transient) = (federation.clone(), view.clone(), transient.clone());
            let Cast { number, rows, exploded } = self.cast.clone();
            let (spotlight, before) = (self.spotlight, self.states.clone());
            move || {
                let states = appearance::states(&federation, &view, &transient, spotlight, &exploded, &rows);
                let all = 0..states.len().max(before.len());
                let changed = all.filter(|&row| states.get(row) != before.get(row)).collect();
                States { cast: number, rows: states.into(), changes: (before, changed) }
            }
        });
        if let Some(states) = self.next_states.value().filter(|states| is_new && states.cast == self.cast.number) {
            let (before, changed) = &states.changes;
            if Arc::ptr_eq(before, &std::mem::replace(&mut self.states, states.rows.clone())) {
                let ranks = self.ranking.value().map_or(&[][..], Vec::as_slice);
                self.renderer.set_some_elements(&self.states, ranks, changed.iter().copied());
            } else {
                self.set_elements();
            }
        }
    }

    fn update_ranks(&mut self, federation: &Federation) {
        if self.ranking.key() != Some(&self.roster) {
            let (federation, rows) = (federation.clone(), self.cast.rows.clone());
            self.ranking
                .start(&self.runner, "ranking", self.roster.clone(), move |_| Ok(ranks::of(&federation, &rows)));
        }
        if self.ranking.poll() {
            self.set_elements();
        }
    }

    fn set_elements(&mut self) {
        self.renderer.set_ranked_elements(&self.states, self.ranking.value().map_or(&[], Vec::as_slice));
    }

    fn rank_of(&self, row: usize) -> u8 {
        self.ranking.value().and_then(|ranks| ranks.get(row).copied()).unwrap_or(0)
    }

    pub fn explosion(&self) -> &Explosion {
        &self.cast.exploded.explosion
    }

    pub(crate) fn exploded(&self) -> &Exploded {
        &self.cast.exploded
    }

    /// Whether an overlay that is on has anything to draw.
    pub(crate) fn has_overlay_shapes(&self) -> bool {
        self.feeds.values().any(|feed| feed.overlay_shapes().next().is_some())
    }

    /// How an element is drawn now.
    pub fn state(&self, element: Element) -> ElementState {
        self.cast.rows.of(element).and_then(|row| self.states.get(row).copied()).unwrap_or_default()
    }

    /// As [`Self::state`], for a job to keep.
    pub(crate) fn states(&self) -> impl Fn(Element) -> ElementState + Send + use<> {
        let (rows, states) = (self.cast.rows.clone(), self.states.clone());
        move |element| rows.of(element).and_then(|row| states.get(row).copied()).unwrap_or_default()
    }

    /// The labels and points of the elements that show.
    pub fn notes(&self) -> impl Iterator<Item = (DVec3, &Note)> {
        self.feeds.values().flat_map(|feed| &feed.notes).filter_map(|note| {
            let state = self.states.get(note.row).filter(|state| !state.hidden)?;
            Some((note.at + state.offset.as_dvec3(), note))
        })
    }

    pub(crate) fn is_selected(&self, note: &Note) -> bool {
        self.states.get(note.row).is_some_and(|state| state.selected)
    }

    /// Blocks until it is drawn.
    pub fn picture(&mut self, view: &View) -> Result<image::RgbaImage, GpuError> {
        self.picture_of(view, FINE_SAMPLES)
    }

    fn picture_of(&mut self, view: &View, samples: u32) -> Result<image::RgbaImage, GpuError> {
        let pixels = self.renderer.snapshot(view, samples)?;
        image::RgbaImage::from_raw(view.size[0], view.size[1], pixels)
            .ok_or(GpuError::Failed("the picture is empty".into()))
    }
}

/// The picture that a view state asks for.
pub fn frame(view: &ViewState, size: [u32; 2], backdrop: Backdrop) -> View {
    let planes = view.sections.iter().map(|plane| plane.normal.extend(-plane.normal.dot(plane.point))).collect();
    View { planes, backdrop, tints_selection: view.legend.is_none(), ..View::new(view.camera, size) }
}

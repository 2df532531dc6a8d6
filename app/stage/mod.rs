//! Keeps a renderer in step with the open models and the view state. The window and `wythe render` share it.

mod appearance;
pub mod caps;
mod feed;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::{DVec2, DVec3};
use wythe_geometry::Plane;
use wythe_ifc::shapes::{Overlay, Piece};
use wythe_renderer::{Backdrop, Camera, ElementState, Gpu, GpuError, LayerId, Packer, Renderer, View};

use crate::federation::{Element, ElementSet, Federation, ModelId, Roster};
use crate::view::ViewState;
use crate::view::explode::{Body, Explosion};
use appearance::Rows;
use feed::Feed;
pub use feed::Note;

/// The samples in a finished picture.
pub const FINE_SAMPLES: u32 = 12;

/// What is under the cursor.
#[derive(Clone, Copy)]
pub struct Hit {
    pub element: Element,
    /// Where it shows.
    pub surface: Plane,
    /// How far an explosion has moved it there.
    pub offset: DVec3,
    row: usize,
}

/// What the window adds to the view state for a moment.
#[derive(Clone, Default, PartialEq)]
pub struct Transient {
    pub hover: ElementSet,
    /// Stands in for the explosion's amount while that is animated.
    pub amount: Option<f64>,
    /// A section is being dragged, so fills that are slow to make may wait.
    pub hurried: bool,
}

pub struct Stage {
    pub renderer: Renderer,
    wake: Arc<dyn Fn() + Send + Sync>,
    rows: Rows,
    feeds: BTreeMap<(ModelId, Option<Overlay>), Feed>,
    explosion: Explosion,
    explosion_of: Option<(ElementSet, Roster)>,
    derived_layer: LayerId,
    caps_layer: LayerId,
    caps_of: Option<Vec<Plane>>,
    caps_took: Duration,
    states: Vec<ElementState>,
    states_of: Option<(ViewState, Transient, u64)>,
    roster: Roster,
    /// What the user should be told. The caller takes them.
    pub problems: Vec<String>,
}

impl Stage {
    /// `wake` is called from other threads when there is more to show.
    pub fn new(gpu: Gpu, wake: impl Fn() + Send + Sync + 'static) -> Self {
        let mut renderer = Renderer::new(gpu);
        Self {
            derived_layer: renderer.add_layer(),
            caps_layer: renderer.add_layer(),
            renderer,
            wake: Arc::new(wake),
            rows: Rows::default(),
            feeds: BTreeMap::new(),
            explosion: Explosion::default(),
            explosion_of: None,
            caps_of: None,
            caps_took: Duration::ZERO,
            states: Vec::new(),
            states_of: None,
            roster: Vec::new(),
            problems: Vec::new(),
        }
    }

    /// Does only what has changed since the last call, and never waits for meshes.
    pub fn update(&mut self, federation: &Federation, view: &ViewState, transient: &Transient) {
        if self.roster != federation.roster() {
            self.roster = federation.roster();
            self.rows.allot(federation);
            (self.caps_of, self.explosion_of, self.states_of) = (None, None, None);
            self.explosion = Explosion::default();
            self.renderer.remove_layer(self.derived_layer);
        }
        self.update_feeds(federation, view);
        self.update_explosion(federation, view);
        self.update_caps(federation, view, transient.hurried);
        let still = ViewState { camera: Camera::default(), sections: Vec::new(), markers: Vec::new(), ..view.clone() };
        let subject = Some((still, Transient { hurried: false, ..transient.clone() }, federation.revision()));
        if self.states_of != subject {
            self.states = appearance::states(federation, view, transient, &self.explosion, &self.rows);
            self.renderer.set_elements(&self.states);
            self.states_of = subject;
        }
    }

    /// As [`Self::update`], but returns with every mesh that has been delivered on the GPU.
    pub fn settle(&mut self, federation: &Federation, view: &ViewState) {
        self.update(federation, view, &Transient::default());
        let is_complete = |id| federation.member(id).is_some_and(|member| member.is_complete);
        for (_, feed) in self.feeds.iter_mut().filter(|((id, _), _)| is_complete(*id)) {
            feed.receive(&mut self.renderer, &mut self.problems, true);
        }
    }

    pub fn is_streaming(&self) -> bool {
        self.feeds.values().any(|feed| !feed.is_done)
    }

    fn update_feeds(&mut self, federation: &Federation, view: &ViewState) {
        for member in federation.members() {
            for overlay in std::iter::once(None).chain(view.overlays.iter().copied().map(Some)) {
                let feed = self.feeds.entry((member.id, overlay)).or_insert_with(|| {
                    Feed::start(
                        member,
                        overlay,
                        self.rows.first_of(member.id),
                        self.renderer.add_layer(),
                        self.wake.clone(),
                    )
                });
                feed.send(member);
                feed.receive(&mut self.renderer, &mut self.problems, false);
            }
        }
        self.feeds.retain(|(id, overlay), feed| {
            let wanted = federation.member(*id).is_some() && overlay.is_none_or(|it| view.overlays.contains(&it));
            if !wanted {
                self.renderer.remove_layer(feed.layer);
            }
            wanted
        });
    }

    fn update_explosion(&mut self, federation: &Federation, view: &ViewState) {
        let subject = view.explode.as_ref().map(|explode| (explode.subjects.clone(), self.roster.clone()));
        if self.explosion_of == subject {
            return;
        }
        self.explosion = subject.as_ref().map(|it| Explosion::of(federation, &it.0)).unwrap_or_default();
        (self.explosion_of, self.caps_of) = (subject, None);
        let mut packer = Packer::default();
        self.derived().for_each(|(row, piece)| packer.add(feed::solid(row, piece)));
        self.replace_layer(self.derived_layer, packer);
    }

    fn derived(&self) -> impl Iterator<Item = (usize, &Piece)> {
        self.explosion.moves.iter().enumerate().flat_map(move |(index, it)| {
            let pieces = if let Body::Derived { pieces, .. } = &it.body { &pieces[..] } else { &[] };
            pieces.iter().map(move |piece| (self.rows.end() + index, piece))
        })
    }

    fn update_caps(&mut self, federation: &Federation, view: &ViewState, hurried: bool) {
        if self.caps_of.as_ref() == Some(&view.sections) {
            return;
        }
        if hurried && self.caps_took > Duration::from_millis(40) {
            self.caps_of = None;
            return self.renderer.remove_layer(self.caps_layer);
        }
        let (started, mut packer) = (Instant::now(), Packer::default());
        for (index, &plane) in (0..).zip(&view.sections) {
            let mut add =
                |row, cap: &Piece| packer.add(wythe_renderer::Solid { caps: Some(index), ..feed::solid(row, cap) });
            for member in federation.members() {
                caps::of_model(member, plane)
                    .iter()
                    .for_each(|(node, cap)| add(self.rows.first_of(member.id) + node.index(), cap));
            }
            self.derived()
                .for_each(|(row, piece)| caps::of_piece(piece, plane, None).iter().for_each(|cap| add(row, cap)));
        }
        self.replace_layer(self.caps_layer, packer);
        (self.caps_of, self.caps_took) = (Some(view.sections.clone()), started.elapsed());
    }

    fn replace_layer(&mut self, layer: LayerId, mut packer: Packer) {
        self.renderer.remove_layer(layer);
        if let Err(error) = self.renderer.upload(layer, packer.flush()) {
            self.problems.push(format!("Section fills or exploded layers are not drawn: {error}."));
        }
    }

    pub fn explosion(&self) -> &Explosion {
        &self.explosion
    }

    /// How an element is drawn now.
    pub fn state(&self, element: Element) -> ElementState {
        self.rows.of(element).and_then(|row| self.states.get(row).copied()).unwrap_or_default()
    }

    /// The labels and points of the elements that show.
    pub fn notes(&self) -> impl Iterator<Item = (DVec3, &Note)> {
        self.feeds.values().flat_map(|feed| &feed.notes).filter_map(|note| {
            let state = self.states.get(note.row).filter(|state| !state.hidden)?;
            Some((note.at + state.offset.as_dvec3(), note))
        })
    }

    /// See [`Renderer::pick`].
    pub fn pick(&mut self, federation: &Federation, view: &View, pixel: DVec2, reach: u32) -> Vec<Hit> {
        let hits = self.renderer.pick(view, pixel, reach).into_iter().filter_map(|pick| {
            let row = pick.element as usize;
            let element = self.derived_body(row).map(|body| body.0).or_else(|| self.rows.element(federation, row))?;
            let offset = self.states.get(row)?.offset.as_dvec3();
            Some(Hit { element, surface: Plane { point: pick.point, normal: pick.normal }, offset, row })
        });
        hits.collect()
    }

    fn derived_body(&self, row: usize) -> Option<(Element, &[Piece])> {
        match &self.explosion.moves.get(row.checked_sub(self.rows.end())?)?.body {
            Body::Derived { owner, pieces } => Some((*owner, pieces)),
            Body::Elements(_) => None,
        }
    }

    /// The meshes that were hit, where they belong.
    pub fn pieces_of(&self, federation: &Federation, hit: &Hit) -> Vec<Piece> {
        let own = || Some(&federation.member(hit.element.model)?.shape(hit.element.node)?.pieces[..]);
        self.derived_body(hit.row).map(|body| body.1).or_else(own).unwrap_or_default().to_vec()
    }

    pub fn picture(&mut self, view: &View) -> Result<image::RgbaImage, GpuError> {
        let pixels = self.renderer.snapshot(view, FINE_SAMPLES)?;
        image::RgbaImage::from_raw(view.size[0], view.size[1], pixels)
            .ok_or(GpuError::Failed("the picture is empty".into()))
    }
}

impl Hit {
    /// Whether the two are on the same meshes.
    pub fn same_body(&self, other: &Self) -> bool {
        (self.row, self.element) == (other.row, other.element)
    }
}

/// The picture that a view state asks for.
pub fn frame(view: &ViewState, size: [u32; 2], backdrop: Backdrop) -> View {
    let planes = view.sections.iter().map(|plane| plane.normal.extend(-plane.normal.dot(plane.point))).collect();
    View { planes, backdrop, tints_selection: view.legend.is_none(), ..View::new(view.camera, size) }
}

pub fn png(picture: &image::RgbaImage) -> image::ImageResult<Vec<u8>> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    picture.write_to(&mut bytes, image::ImageFormat::Png)?;
    Ok(bytes.into_inner())
}

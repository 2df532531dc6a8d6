//! Packs a model's shapes, or one of its overlays, in the background while they arrive.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, TryRecvError};
use std::time::{Duration, Instant};

use glam::DVec3;
use rustc_hash::FxHashMap;
use wythe_ifc::shapes::{self, Overlay, Piece, Progress, Role, Shape};
use wythe_ifc::{Class, Model, NodeId};
use wythe_renderer::{Batch, LayerId, Packer, Renderer, Solid, Texture};

use super::simplifying::Simplifying;
use crate::core::federation::Member;
use crate::core::operation::{Operation, Outcome, Runner};
use crate::core::view::saved::overlay_names;

/// A label, or with no text a point, which the window draws over the picture.
pub struct Note {
    pub text: Option<String>,
    pub(super) at: DVec3,
    pub(super) row: usize,
}

enum Packed {
    Batch(Batch, Vec<Note>),
    Overlay(Arc<[Shape]>),
    Problem(String),
}

pub(super) struct Feed {
    pub layer: LayerId,
    pub notes: Vec<Note>,
    pub is_done: bool,
    /// It ended before all was on the GPU.
    pub has_failed: bool,
    pub simplifying: Simplifying,
    name: String,
    first_row: usize,
    /// The way to the packer, while the model has more shapes to come.
    shapes: Option<Sender<Arc<[Shape]>>>,
    /// How many of the model's deliveries have gone that way.
    sent: usize,
    overlay: Arc<[Shape]>,
    packed: Receiver<Packed>,
    packing: Operation<(), Packer>,
}

impl Feed {
    pub fn start(
        runner: &Runner,
        member: &Arc<Member>,
        overlay: Option<Overlay>,
        first_row: usize,
        layer: LayerId,
    ) -> Self {
        let (shapes, arriving) = mpsc::channel();
        let (results, packed) = mpsc::channel();
        let waker = runner.clone();
        let send = move |packed| {
            // Nobody listens once the model is closed.
            _ = results.send(packed);
            waker.wake();
        };
        let model = member.model.clone();
        let mut packing = Operation::default();
        let shapes = match overlay {
            None => {
                let job = move |progress: &_| Ok(pack(&arriving, Work::new(model, first_row), progress, send));
                packing.start(runner, "packing the meshes", (), job);
                Some(shapes)
            }
            Some(kind) => {
                let member = member.clone();
                packing.start(runner, "packing an overlay", (), move |progress| {
                    _ = shapes.send(mesh_overlay(&member, kind, &send));
                    drop(shapes);
                    Ok(pack(&arriving, Work::new(model, first_row), progress, send))
                });
                None
            }
        };
        Self {
            layer,
            notes: Vec::new(),
            is_done: false,
            has_failed: false,
            simplifying: Simplifying::default(),
            name: member.name(),
            first_row,
            shapes,
            sent: 0,
            overlay: Arc::default(),
            packed,
            packing,
        }
    }

    pub fn send(&mut self, member: &Member) {
        let Some(shapes) = &self.shapes else { return };
        for delivery in &member.deliveries()[self.sent..] {
            // If the packer has stopped, `receive` says so.
            _ = shapes.send(delivery.clone());
        }
        self.sent = member.deliveries().len();
        if member.is_complete {
            self.shapes = None;
        }
    }

    pub fn receive(&mut self, renderer: &mut Renderer, problems: &mut Vec<String>, wait: bool) {
        while !self.is_done {
            let next = if wait { self.packed.recv().map_err(TryRecvError::from) } else { self.packed.try_recv() };
            match next {
                Ok(Packed::Batch(batch, notes)) => {
                    self.notes.extend(notes);
                    if let Err(error) = renderer.upload(self.layer, batch) {
                        problems.push(self.give_up(&format!("{error}. Close other models or programs and reload it")));
                    }
                }
                Ok(Packed::Overlay(shapes)) => self.overlay = shapes,
                Ok(Packed::Problem(problem)) => problems.push(problem),
                Err(TryRecvError::Empty) => return,
                Err(TryRecvError::Disconnected) => {
                    self.is_done = true;
                    self.packing.wait();
                    match self.packing.take_outcome() {
                        Some(Outcome::Done(packer)) => self.simplifying = Simplifying::of(packer),
                        Some(Outcome::Failed(cause)) => problems.push(self.give_up(&cause)),
                        Some(Outcome::Cancelled) | None => {}
                    }
                }
            }
        }
    }

    /// Returns what to tell the user.
    fn give_up(&mut self, cause: &str) -> String {
        self.is_done = true;
        self.has_failed = true;
        self.packing.cancel();
        format!("Part of {} is not drawn: {cause}.", self.name)
    }

    /// Each with its row. A model's own feed has none.
    pub fn overlay_shapes(&self) -> impl Iterator<Item = (usize, &Shape)> {
        self.overlay.iter().map(|shape| (self.first_row + shape.node.index(), shape))
    }
}

fn mesh_overlay(member: &Member, kind: Overlay, send: impl Fn(Packed)) -> Arc<[Shape]> {
    let (mut shapes, mut problems) = member.overlay(kind);
    if kind == Overlay::Surface {
        let (boundaries, faults) = member.boundaries();
        // Their rows follow the nodes'.
        let faces = (member.model.tree().len() as u32..).zip(boundaries).filter_map(|(row, boundary)| {
            let pieces = vec![boundary.face.clone()?];
            Some(Shape { node: NodeId(row), role: Role::Overlay(kind), pieces, drawing: Default::default() })
        });
        shapes = shapes.iter().cloned().chain(faces).collect();
        problems.extend_from_slice(faults);
    }
    if let Some(first) = problems.first() {
        let (what, name, count) = (overlay_names(kind).1, member.name(), problems.len());
        send(Packed::Problem(format!("{what} of {name}: {count} could not be drawn as written ({first}).")));
    }
    send(Packed::Overlay(shapes.clone()));
    shapes
}

pub(super) fn solid(row: usize, piece: &Piece) -> Solid {
    let Piece { mesh, world_from_mesh, color, .. } = piece;
    Solid {
        element: row as u32,
        mesh: mesh.clone(),
        world_from_mesh: *world_from_mesh,
        color: *color,
        texture: None,
        caps: None,
    }
}

/// The first batches are small, so that something shows at once; later ones are large, to make good chunks.
fn pack(arriving: &Receiver<Arc<[Shape]>>, mut work: Work, progress: &Progress, send: impl Fn(Packed)) -> Packer {
    const MOST_TRIANGLES: usize = 2_000_000;
    let (mut patience, mut due) = (Duration::from_millis(15), None::<Instant>);
    while !progress.is_cancelled() {
        let next = match due {
            Some(due) => arriving.recv_timeout(due.saturating_duration_since(Instant::now())),
            None => arriving.recv().map_err(RecvTimeoutError::from),
        };
        if let Ok(shapes) = &next {
            for shape in shapes.iter() {
                work.add(shape);
            }
            due.get_or_insert_with(|| Instant::now() + patience);
        }
        let is_last = matches!(next, Err(RecvTimeoutError::Disconnected));
        if is_last || work.packer.pending_triangles() > MOST_TRIANGLES || due.is_some_and(|due| due <= Instant::now()) {
            send(Packed::Batch(work.packer.flush(), std::mem::take(&mut work.notes)));
            patience = (patience * 2).min(Duration::from_secs(1));
            due = None;
        }
        if is_last {
            break;
        }
    }
    work.packer
}

struct Work {
    model: Arc<Model>,
    first_row: usize,
    packer: Packer,
    notes: Vec<Note>,
    /// Each keeps its source alive, so that no other image can take its address.
    textures: FxHashMap<*const shapes::Texture, (Arc<shapes::Texture>, Arc<Texture>)>,
}

impl Work {
    fn new(model: Arc<Model>, first_row: usize) -> Self {
        Self { model, first_row, packer: Packer::default(), notes: Vec::new(), textures: FxHashMap::default() }
    }

    fn add(&mut self, shape: &Shape) {
        const AXIS: [f32; 4] = [0.86, 0.25, 0.20, 1.0];
        let is_a = |class| self.model.node(shape.node).is_a(class);
        let line_color = match shape.role {
            Role::BodyOfWhole => return,
            Role::Substitute if is_a(Class::IfcAlignment) => AXIS,
            Role::Substitute if is_a(Class::IfcStructuralMember) => [0.58, 0.40, 0.90, 1.0],
            Role::Overlay(Overlay::Grid | Overlay::Annotation) | Role::Substitute => [0.42, 0.46, 0.52, 1.0],
            Role::Overlay(Overlay::Axis | Overlay::Alignment) => AXIS,
            _ => [0.10, 0.58, 0.50, 1.0],
        };
        let row = self.first_row + shape.node.index();
        for piece in &shape.pieces {
            let texture = piece.texture.as_ref().map(|texture| self.texture(texture));
            self.packer.add(Solid { texture, ..solid(row, piece) });
        }
        let drawing = &shape.drawing;
        for points in &drawing.polylines {
            self.packer.add_polyline(row as u32, points, line_color);
        }
        self.notes.extend(drawing.points.iter().map(|&at| Note { text: None, at, row }));
        self.notes.extend(drawing.labels.iter().map(|(at, text)| Note { text: Some(text.clone()), at: *at, row }));
    }

    fn texture(&mut self, image: &Arc<shapes::Texture>) -> Arc<Texture> {
        let convert = || {
            let pixels = image.pixels.as_chunks().0.to_vec();
            (
                image.clone(),
                Arc::new(Texture { width: image.width, height: image.height, pixels, repeat: image.repeat }),
            )
        };
        self.textures.entry(Arc::as_ptr(image)).or_insert_with(convert).1.clone()
    }
}

#[cfg(test)]
#[cfg(debug_assertions)]
mod tests {
    use wythe_renderer::Gpu;

    use super::*;
    use crate::core::federation::{Federation, Source};

    #[test]
    fn a_panic_in_the_packer_is_reported() {
        let federation = Federation::open(vec![Source::Sample]).unwrap();
        let (member, mut renderer) = (&federation.members()[0], Renderer::new(Gpu::headless().unwrap()));
        // Its rows overflow.
        let mut feed = Feed::start(&Runner::default(), member, None, usize::MAX, renderer.add_layer());
        let mut problems = Vec::new();
        feed.send(member);
        feed.receive(&mut renderer, &mut problems, true);
        assert!(feed.has_failed && problems[0].starts_with("Part of Sample house is not drawn"), "{problems:?}");
    }
}

//! Packs a model's shapes, or one of its overlays, on a thread of their own while they arrive.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, TryRecvError};
use std::time::{Duration, Instant};

use glam::DVec3;
use rustc_hash::FxHashMap;
use wythe_ifc::shapes::{self, Overlay, Piece, Role, Shape};
use wythe_renderer::{Batch, LayerId, Packer, Renderer, Solid, Texture};

use crate::federation::Member;
use crate::view::saved::overlay_names;

/// A label, or with no text a point, which the window draws over the picture.
pub struct Note {
    pub text: Option<String>,
    pub(super) at: DVec3,
    pub(super) row: usize,
}

enum Packed {
    Batch(Batch, Vec<Note>),
    Problem(String),
}

pub(super) struct Feed {
    pub layer: LayerId,
    pub notes: Vec<Note>,
    pub is_done: bool,
    name: String,
    shapes: Option<Sender<Arc<[Shape]>>>,
    sent: usize,
    packed: Receiver<Packed>,
}

impl Feed {
    pub fn start(
        member: &Arc<Member>,
        overlay: Option<Overlay>,
        first_row: usize,
        layer: LayerId,
        wake: Arc<dyn Fn() + Send + Sync>,
    ) -> Self {
        let ((shapes, arriving), (results, packed)) = (mpsc::channel(), mpsc::channel());
        let own_work = overlay.map(|kind| (kind, member.clone(), shapes.clone()));
        std::thread::spawn(move || {
            if let Some((kind, member, shapes)) = own_work {
                let (made, problems) = member.overlay(kind);
                shapes.send(made).ok();
                if let Some(first) = problems.first() {
                    let (what, count) = (overlay_names(kind).1, problems.len());
                    results
                        .send(Packed::Problem(format!(
                            "{what} of {}: {count} could not be drawn as written ({first}).",
                            member.name()
                        )))
                        .ok();
                }
            }
            pack(&arriving, first_row, |packed| {
                results.send(packed).ok();
                wake();
            });
            drop(results);
            wake();
        });
        let shapes = overlay.is_none().then_some(shapes);
        Self { layer, notes: Vec::new(), is_done: false, name: member.name(), shapes, sent: 0, packed }
    }

    pub fn send(&mut self, member: &Member) {
        let Some(shapes) = &self.shapes else { return };
        for delivery in &member.deliveries()[self.sent..] {
            shapes.send(delivery.clone()).ok();
        }
        self.sent = member.deliveries().len();
        self.shapes.take_if(|_| member.is_complete);
    }

    pub fn receive(&mut self, renderer: &mut Renderer, problems: &mut Vec<String>, wait: bool) {
        while !self.is_done {
            match if wait { self.packed.recv().map_err(TryRecvError::from) } else { self.packed.try_recv() } {
                Ok(Packed::Batch(batch, notes)) => {
                    self.notes.extend(notes);
                    if let Err(error) = renderer.upload(self.layer, batch) {
                        problems.push(format!(
                            "Part of {} is not drawn: {error}. Close other models or programs and reload it.",
                            self.name
                        ));
                        self.is_done = true;
                    }
                }
                Ok(Packed::Problem(problem)) => problems.push(problem),
                Err(TryRecvError::Empty) => return,
                Err(TryRecvError::Disconnected) => self.is_done = true,
            }
        }
    }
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
fn pack(arriving: &Receiver<Arc<[Shape]>>, first_row: usize, send: impl Fn(Packed)) {
    const MOST_TRIANGLES: usize = 2_000_000;
    let mut work = Work { first_row, ..Work::default() };
    let (mut patience, mut due) = (Duration::from_millis(15), None::<Instant>);
    loop {
        let next = match due {
            Some(due) => arriving.recv_timeout(due.saturating_duration_since(Instant::now())),
            None => arriving.recv().map_err(RecvTimeoutError::from),
        };
        if let Ok(shapes) = &next {
            shapes.iter().for_each(|shape| work.add(shape));
            due.get_or_insert_with(|| Instant::now() + patience);
        }
        let is_last = matches!(next, Err(RecvTimeoutError::Disconnected));
        if is_last || work.packer.pending_triangles() > MOST_TRIANGLES || due.is_some_and(|due| due <= Instant::now()) {
            send(Packed::Batch(work.packer.flush(), std::mem::take(&mut work.notes)));
            (patience, due) = ((patience * 2).min(Duration::from_secs(1)), None);
        }
        if is_last {
            return;
        }
    }
}

#[derive(Default)]
struct Work {
    first_row: usize,
    packer: Packer,
    notes: Vec<Note>,
    textures: FxHashMap<*const shapes::Texture, (Arc<shapes::Texture>, Arc<Texture>)>,
}

impl Work {
    fn add(&mut self, shape: &Shape) {
        let line_color = match shape.role {
            Role::BodyOfWhole => return,
            Role::Overlay(Overlay::Grid | Overlay::Annotation) | Role::Substitute => [0.42, 0.46, 0.52, 1.0],
            Role::Overlay(Overlay::Axis | Overlay::Alignment) => [0.86, 0.25, 0.20, 1.0],
            _ => [0.10, 0.58, 0.50, 1.0],
        };
        let row = self.first_row + shape.node.index();
        for piece in &shape.pieces {
            let texture = piece.texture.as_ref().map(|texture| self.texture(texture));
            self.packer.add(Solid { texture, ..solid(row, piece) });
        }
        let drawing = &shape.drawing;
        drawing.polylines.iter().for_each(|points| self.packer.add_polyline(row as u32, points, line_color));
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

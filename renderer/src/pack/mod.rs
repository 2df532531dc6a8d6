//! Arranges placed meshes for drawing, with no GPU: small ones are merged into chunks of nearby
//! pieces, and those that repeat are kept once and instanced.

mod batch;
mod simplify;
mod split;

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;
use wythe_geometry::{Bounds, Mesh};

use crate::Texture;

pub use batch::Batch;
pub(crate) use batch::{Cluster, Geometry, Instance, Kind, Vertex};
pub(crate) use simplify::Level;
pub use simplify::Simplified;

/// Sixteen-bit indices reach this many vertices.
const MAX_VERTICES: usize = u16::MAX as usize;
/// Chunks are split down to this many vertices, to give culling something to skip.
const CHUNK_VERTICES: usize = 24_000;
const INSTANCES_PER_CLUSTER: usize = 128;
/// Smaller meshes draw faster merged, however often they repeat.
const MIN_INSTANCED_TRIANGLES: usize = 48;
/// What instancing must save to be worth a draw call.
const MIN_SAVED_TRIANGLES: usize = 8_000;
/// In square metres to each triangle. A wall or a block has more, and a chair or a railing less.
const OCCLUDER_AREA: f32 = 0.01;

/// One mesh in its place.
#[derive(Clone)]
pub struct Solid {
    /// Its row among the [`ElementState`](crate::ElementState)s.
    pub element: u32,
    pub mesh: Arc<Mesh>,
    pub world_from_mesh: DAffine3,
    /// sRGB and opacity.
    pub color: [f32; 4],
    pub texture: Option<Arc<Texture>>,
    /// The section plane, by its place in the view's list, whose cut this mesh fills.
    pub caps: Option<u8>,
}

#[derive(Clone)]
enum Form {
    Mesh { mesh: Arc<Mesh>, world_from_mesh: DAffine3, texture: Option<Arc<Texture>> },
    Polyline(Box<[DVec3]>),
}

#[derive(Clone)]
struct Piece {
    form: Form,
    element: u32,
    color: [u8; 4],
    /// An edge is drawn where the tag changes, so between an element's differently coloured solids.
    tag: u8,
    caps: Option<u8>,
    bounds: Bounds,
    /// The side of a square as large as the piece looks at most.
    size: f32,
    thickness: f32,
    is_occluder: bool,
}

impl Piece {
    fn vertex_count(&self) -> usize {
        match &self.form {
            Form::Mesh { mesh, .. } => mesh.positions.len(),
            Form::Polyline(points) => points.len(),
        }
    }

    fn texture(&self) -> Option<&Arc<Texture>> {
        match &self.form {
            Form::Mesh { texture, .. } => texture.as_ref(),
            Form::Polyline(_) => None,
        }
    }

    fn kind(&self) -> Kind {
        match &self.form {
            Form::Mesh { texture: Some(_), .. } => Kind::Textured,
            Form::Mesh { .. } => Kind::Plain,
            Form::Polyline(_) => Kind::Lines,
        }
    }

    fn is_translucent(&self) -> bool {
        self.color[3] < u8::MAX || self.kind() == Kind::Lines
    }

    /// Pieces can share a draw call if this is equal.
    fn material(&self) -> (Kind, bool, usize) {
        (self.kind(), self.is_translucent(), self.texture().map_or(0, address))
    }
}

fn address<T>(shared: &Arc<T>) -> usize {
    Arc::as_ptr(shared).addr()
}

fn color_bytes(color: [f32; 4]) -> [u8; 4] {
    color.map(|channel| (channel * 255.0).round() as u8)
}

/// Gathers the geometry of one layer. Its batches must be uploaded in order.
#[derive(Default)]
pub struct Packer {
    pending: Vec<Piece>,
    pending_triangles: usize,
    geometry_count: usize,
    recipes: Vec<simplify::Recipe>,
    // Both maps hold on to the meshes, so that no address is used twice.
    instanced: FxHashMap<(usize, usize), (Arc<Mesh>, usize)>,
    split: FxHashMap<usize, (Arc<Mesh>, Vec<split::Part>)>,
}

impl Packer {
    pub fn add(&mut self, solid: Solid) {
        let Solid { element, mesh, world_from_mesh, color, texture, caps } = solid;
        let local = mesh.bounds;
        let bounds = local.transformed(&world_from_mesh);
        if mesh.triangles.is_empty() || !(bounds.min + bounds.max).is_finite() {
            return;
        }
        let axes = world_from_mesh.matrix3;
        let scale = DVec3::new(axes.x_axis.length(), axes.y_axis.length(), axes.z_axis.length());
        let sides = ((local.max - local.min) * scale).as_vec3();
        let size = (sides * glam::Vec3::new(sides.y, sides.z, sides.x)).max_element().sqrt();
        let color = color_bytes(color);
        let tag = (u32::from_le_bytes(color).wrapping_mul(0x9E37_79B1) >> 25) as u8;
        let texture = texture.filter(|_| !mesh.uvs.is_empty());
        self.pending_triangles += mesh.triangles.len();
        let (thickness, is_occluder) =
            (sides.min_element(), size * size >= OCCLUDER_AREA * mesh.triangles.len() as f32);
        let mut push = |mesh, color| {
            let form = Form::Mesh { mesh, world_from_mesh, texture: texture.clone() };
            self.pending.push(Piece { form, element, color, tag, caps, bounds, size, thickness, is_occluder });
        };
        if mesh.face_colors.is_empty() && mesh.positions.len() <= MAX_VERTICES {
            return push(mesh, color);
        }
        let (_, parts) = self.split.entry(address(&mesh)).or_insert_with(|| (mesh.clone(), split::parts(&mesh)));
        for part in parts {
            push(part.mesh.clone(), part.color.unwrap_or(color));
        }
    }

    pub fn add_polyline(&mut self, element: u32, points: &[DVec3], color: [f32; 4]) {
        for start in (0..points.len().saturating_sub(1)).step_by(MAX_VERTICES - 1) {
            let run = &points[start..points.len().min(start + MAX_VERTICES)];
            let bounds = Bounds::from_iter(run.iter().copied());
            if run.iter().all(|point| point.is_finite()) {
                let size = (bounds.max - bounds.min).length() as f32;
                let (form, color) = (Form::Polyline(run.into()), color_bytes(color));
                self.pending.push(Piece {
                    form,
                    element,
                    color,
                    tag: 0,
                    caps: None,
                    bounds,
                    size,
                    thickness: 0.0,
                    is_occluder: false,
                });
            }
        }
    }

    pub fn pending_triangles(&self) -> usize {
        self.pending_triangles
    }

    /// Packs all that was added since the last call. Larger batches make better chunks.
    pub fn flush(&mut self) -> Batch {
        let mut batch = Batch::new(self.geometry_count, std::mem::take(&mut self.pending_triangles));
        let mut pending = std::mem::take(&mut self.pending);
        let mesh_address = |piece: &Piece| match &piece.form {
            Form::Mesh { mesh, .. } => address(mesh),
            Form::Polyline(_) => 0,
        };
        pending.sort_by_cached_key(|piece| (piece.material(), mesh_address(piece)));
        for alike in pending.chunk_by(|a, b| a.material() == b.material()) {
            let mut merged: Vec<&Piece> = Vec::new();
            for repeats in alike.chunk_by(|a, b| mesh_address(a) == mesh_address(b)) {
                match self.shared_geometry(repeats, &mut batch) {
                    Some(geometry) => {
                        let mut pieces: Vec<_> = repeats.iter().collect();
                        let fits = |group: &[&Piece]| group.len() <= INSTANCES_PER_CLUSTER;
                        partition(&mut pieces, &fits, &mut |group| batch.add_instances(geometry, group));
                    }
                    None => merged.extend(repeats),
                }
            }
            let fits =
                |group: &[&Piece]| group.iter().map(|piece| piece.vertex_count()).sum::<usize>() <= CHUNK_VERTICES;
            partition(&mut merged, &fits, &mut |group| batch.add_chunk(group));
        }
        self.geometry_count += batch.geometries.len();
        self.recipes.append(&mut batch.recipes);
        batch
    }

    /// Lighter levels for all that has been flushed, a chunk at a time. It takes several times as long as packing did.
    pub fn into_simplified(self) -> impl Iterator<Item = Simplified> {
        self.recipes.into_iter().map(|recipe| recipe.simplified())
    }

    fn shared_geometry(&mut self, repeats: &[Piece], batch: &mut Batch) -> Option<usize> {
        let Form::Mesh { mesh, texture, .. } = &repeats[0].form else { return None };
        let key = (address(mesh), texture.as_ref().map_or(0, address));
        if let Some((_, geometry)) = self.instanced.get(&key) {
            return Some(*geometry);
        }
        let triangles = mesh.triangles.len();
        (triangles >= MIN_INSTANCED_TRIANGLES && triangles * (repeats.len() - 1) >= MIN_SAVED_TRIANGLES).then(|| {
            let geometry = batch.add_shared(&repeats[0], mesh);
            self.instanced.insert(key, (mesh.clone(), geometry));
            geometry
        })
    }
}

/// Halves `pieces` across their longest spread until each group fits.
fn partition(pieces: &mut [&Piece], fits: &impl Fn(&[&Piece]) -> bool, emit: &mut impl FnMut(&mut [&Piece])) {
    /// Beyond this many metres, `f32` offsets within a chunk would show.
    const MAX_SPREAD: f64 = 1_000.0;
    if pieces.is_empty() {
        return;
    }
    let centres = Bounds::from_iter(pieces.iter().map(|piece| piece.bounds.center()));
    let spread = centres.max - centres.min;
    if pieces.len() == 1 || (spread.max_element() <= MAX_SPREAD && fits(pieces)) {
        return emit(pieces);
    }
    let (axis, middle) = (spread.max_position(), pieces.len() / 2);
    pieces.select_nth_unstable_by(middle, |a, b| a.bounds.center()[axis].total_cmp(&b.bounds.center()[axis]));
    let (low, high) = pieces.split_at_mut(middle);
    partition(low, fits, emit);
    partition(high, fits, emit);
}

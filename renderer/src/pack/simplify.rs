//! Lighter stand-ins for packed geometry, for where it is far away.
//!
//! There are two kinds. A *faithful* level is made by collapsing each mesh's edges, which keeps flat faces flat, and
//! shares the vertices of the full geometry.
//!
//! No collapse makes a wall of a thousand blocks any lighter, since each block is a plain box. So a *rough* level snaps
//! all the vertices of a chunk to one in each cell of a grid, and drops the triangles that have lost their area. The
//! blocks that are left stretch to fill the wall, and a building keeps its outline. A plain piece that spans many
//! cells is not snapped, since it would sink into the layer behind it, and take on that one's colour.

use std::sync::Arc;

use glam::{DAffine3, IVec3, Vec3};
use optimesh::simplifier::{SIMPLIFY_ERROR_ABSOLUTE, SIMPLIFY_LOCK_BORDER, SimplifyTarget, VertexData, simplify};
use rustc_hash::{FxHashMap, FxHashSet};
use wythe_geometry::Mesh;

use super::address;
use super::batch::{Geometry, Vertex};

/// In metres.
const FAITHFUL_ERRORS: [f32; 4] = [0.002, 0.006, 0.018, 0.05];
const ROUGH_CELLS: [f32; 9] = [0.125, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0];
/// A level is worth its memory if it has at most this share of the triangles of the one before.
const WORTHWHILE: f32 = 0.7;
/// Walls and slabs with fewer triangles stay exact: they gain little, and their layers would show through each other.
const EXACT_OCCLUDER: usize = 500;
const MANY_CELLS: f32 = 6.0;
const BOX_TRIANGLES: usize = 12;
/// A mesh this large may be one part of a larger one, which must not come apart.
const PART_OF_A_MESH: usize = 10_000;

/// What a geometry was packed from, in its order.
pub(super) struct Recipe {
    pub geometry: usize,
    pub meshes: Vec<(Arc<Mesh>, DAffine3)>,
    /// The sizes of its first meshes, which are the occluders.
    pub occluders: Vec<f32>,
}

pub(crate) struct Level {
    /// About how far its surface lies from the true one, in the geometry's units.
    pub error: f32,
    /// A faithful level has no vertices of its own.
    pub geometry: Geometry,
}

/// The lighter levels of one chunk of a layer, for [`Renderer::add_simplified`](crate::Renderer::add_simplified).
pub struct Simplified {
    pub(crate) geometry: usize,
    pub(crate) levels: Vec<Level>,
}

/// A mesh's indices for each of [`FAITHFUL_ERRORS`].
type Ladder = Vec<Vec<u32>>;

impl Recipe {
    pub fn simplified(&self) -> Simplified {
        let mut full = Geometry::plain();
        for (piece, (mesh, place)) in (0..).zip(&self.meshes) {
            full.append_mesh(mesh, place, piece);
        }
        let mut levels = self.faithful();
        for (step, cell) in ROUGH_CELLS.into_iter().enumerate() {
            let finer = if step == 0 { &full } else { &levels[levels.len() - 1].geometry };
            let is_kept = |piece: usize| self.is_plain(piece) && self.occluders[piece] >= MANY_CELLS * cell;
            levels.push(Level { error: cell, geometry: snapped(finer, cell, is_kept) });
        }
        let levels = worthwhile(&full, levels);
        Simplified { geometry: self.geometry, levels }
    }

    fn is_plain(&self, piece: usize) -> bool {
        piece < self.occluders.len() && self.meshes[piece].0.triangles.len() <= EXACT_OCCLUDER
    }

    fn faithful(&self) -> Vec<Level> {
        let mut levels = Vec::from(FAITHFUL_ERRORS.map(|error| Level { error, geometry: Geometry::plain() }));
        let mut ladders: FxHashMap<(usize, IVec3), Ladder> = FxHashMap::default();
        let mut first_vertex = 0;
        for (piece, (mesh, place)) in self.meshes.iter().enumerate() {
            let axes = place.matrix3;
            let scale = Vec3::from([axes.x_axis, axes.y_axis, axes.z_axis].map(|axis| axis.length() as f32));
            let stays_exact = self.is_plain(piece) || mesh.triangles.len() <= BOX_TRIANGLES;
            let key = (address(mesh), (scale * 1e3).as_ivec3());
            let ladder = (!stays_exact).then(|| &*ladders.entry(key).or_insert_with(|| ladder_of(mesh, scale)));
            for (step, Level { geometry, .. }) in levels.iter_mut().enumerate() {
                let indices = ladder.map_or(mesh.triangles.as_flattened(), |ladder| &ladder[step]);
                geometry.indices.extend(indices.iter().map(|index| (first_vertex + index) as u16));
                geometry.ends.push(geometry.indices.len() as u32);
            }
            first_vertex += mesh.positions.len() as u32;
        }
        levels
    }
}

fn worthwhile(full: &Geometry, mut levels: Vec<Level>) -> Vec<Level> {
    let mut before = full.indices.len();
    levels.retain(|level| {
        let count = level.geometry.indices.len();
        let is_kept = count < before && count as f32 <= before as f32 * WORTHWHILE;
        before = if is_kept { count } else { before };
        is_kept
    });
    levels
}

fn ladder_of(mesh: &Mesh, scale: Vec3) -> Ladder {
    // A crease has a vertex for each side. They must move as one.
    let (mut points, mut twins, mut known) = (Vec::<Vec3>::new(), Vec::<Vec<u32>>::new(), FxHashMap::default());
    let mut point_of = Vec::new();
    for (vertex, position) in (0..).zip(&mesh.positions) {
        let point = *known.entry(position.to_array().map(f32::to_bits)).or_insert_with(|| {
            points.push(*position * scale);
            twins.push(Vec::new());
            points.len() as u32 - 1
        });
        twins[point as usize].push(vertex);
        point_of.push(point);
    }
    let vertices =
        VertexData { positions: bytemuck::cast_slice(&points), count: points.len(), stride: size_of::<Vec3>() };
    let border = if mesh.triangles.len() > PART_OF_A_MESH { SIMPLIFY_LOCK_BORDER } else { 0 };
    let mut indices: Vec<u32> = mesh.triangles.as_flattened().iter().map(|&it| point_of[it as usize]).collect();
    let (mut ladder, mut spent) = (Ladder::new(), 0.0);
    for error in FAITHFUL_ERRORS {
        // Each step goes on from the one before, so their errors add up.
        if indices.len() > 3 * BOX_TRIANGLES {
            let options = SIMPLIFY_ERROR_ABSOLUTE | border;
            let target = SimplifyTarget { target_index_count: 3 * BOX_TRIANGLES, target_error: error - spent, options };
            let mut fewer = vec![0; indices.len()];
            let (count, made) = simplify(&mut fewer, &indices, &vertices, &target);
            fewer.truncate(count);
            (indices, spent) = (fewer, (spent + made).min(error));
        }
        let mut own = Vec::with_capacity(indices.len());
        for corners in indices.as_chunks::<3>().0 {
            let [a, b, c] = corners.map(|point| mesh.positions[twins[point as usize][0] as usize]);
            let face = (b - a).cross(c - a).normalize_or_zero();
            own.extend(corners.map(|point| best_twin(mesh, &twins[point as usize], face)));
        }
        ladder.push(own);
    }
    ladder
}

/// Of the vertices at one point, that whose normal suits a face.
fn best_twin(mesh: &Mesh, twins: &[u32], face: Vec3) -> u32 {
    const FLAT_SUITS: f32 = 0.9;
    let suits = |vertex: &u32| match mesh.normals.get(*vertex as usize) {
        None | Some([0, 0, 0, _]) => FLAT_SUITS,
        Some(&[x, y, z, _]) => face.dot(Vec3::new(x.into(), y.into(), z.into())).abs() / 127.0,
    };
    twins.iter().copied().max_by(|a, b| suits(a).total_cmp(&suits(b))).unwrap_or(0)
}

/// The largest pieces come first, so it is their corners that the others snap to. Each triangle keeps its own piece.
fn snapped(finer: &Geometry, cell: f32, is_kept: impl Fn(usize) -> bool) -> Geometry {
    let (mut anchors, mut known) = (Vec::new(), FxHashMap::default());
    let mut anchor_of = Vec::with_capacity(finer.vertices.len());
    for vertex in &finer.vertices {
        let mut add = |anchor: Vertex| {
            anchors.push(anchor);
            anchors.len() - 1
        };
        anchor_of.push(if is_kept(vertex.piece.into()) {
            add(*vertex)
        } else {
            let place = (vertex.position / cell).floor().as_ivec3();
            *known.entry(place).or_insert_with(|| add(Vertex::flat(vertex.position, 0)))
        });
    }
    let (mut rough, mut drawn) = (Geometry::plain(), FxHashSet::default());
    // For each anchor, the last piece that has made a vertex of it, and that vertex.
    let mut made = vec![None; anchors.len()];
    let mut start = 0;
    for (piece, &end) in (0..).zip(&finer.ends) {
        for corners in finer.indices[start..end as usize].as_chunks::<3>().0 {
            let mut corners = corners.map(|vertex| anchor_of[usize::from(vertex)]);
            corners.sort_unstable();
            if corners[0] == corners[1] || corners[1] == corners[2] || !drawn.insert(corners) {
                continue;
            }
            for anchor in corners {
                let known = made[anchor].filter(|&(maker, _)| maker == piece);
                let (_, vertex) = *made[anchor].insert(known.unwrap_or((piece, rough.vertices.len() as u16)));
                if known.is_none() {
                    rough.vertices.push(Vertex { piece, ..anchors[anchor] });
                }
                rough.indices.push(vertex);
            }
        }
        rough.ends.push(rough.indices.len() as u32);
        start = end as usize;
    }
    rough
}

//! Packed geometry, in the bytes that the GPU reads.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{DAffine3, DVec3, Vec2, Vec3};
use wythe_geometry::{Bounds, Mesh};

use crate::Texture;

use super::simplify::Recipe;
use super::{Form, Piece};
use crate::frame::split_position;
use crate::textures::TableRow;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Kind {
    Plain,
    Textured,
    Lines,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct Vertex {
    pub position: Vec3,
    /// Counted from the instance's first piece.
    pub piece: u16,
    pub normal: [u8; 2],
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct Instance {
    rows: [[f32; 4]; 3],
    cell: [i32; 3],
    first_piece: u32,
}

pub(crate) struct Geometry {
    pub kind: Kind,
    pub vertices: Vec<Vertex>,
    pub uvs: Vec<Vec2>,
    pub indices: Vec<u16>,
    /// For each of its meshes, the index at which it ends.
    pub ends: Vec<u32>,
    pub texture: Option<Arc<Texture>>,
}

/// Nearby pieces that are culled together and drawn by one call.
pub(crate) struct Cluster {
    pub geometry: usize,
    pub instances: Range<u32>,
    pub pieces: Range<usize>,
    pub translucent: bool,
    pub bounds: Bounds,
    /// Largest first: this many of the geometry's meshes are about this size or more, so a prefix leaves out the small.
    pub sizes: Vec<(f32, usize)>,
    /// How many of the geometry's first meshes are large and plain.
    pub occluders: usize,
    /// For each piece, the middle of its box from the middle of `bounds`, and its half sides.
    pub boxes: Vec<[Vec3; 2]>,
    /// The most that an instance stretches the geometry.
    pub scale: f32,
}

/// Geometry ready for [`Renderer::upload`](crate::Renderer::upload).
pub struct Batch {
    first_geometry: usize,
    pub(crate) triangles: usize,
    pub(crate) geometries: Vec<Geometry>,
    pub(crate) instances: Vec<Instance>,
    pub(crate) pieces: Vec<TableRow>,
    pub(crate) clusters: Vec<Cluster>,
    pub(super) recipes: Vec<Recipe>,
}

impl Batch {
    pub(super) fn new(first_geometry: usize, triangles: usize) -> Self {
        Self {
            first_geometry,
            triangles,
            geometries: vec![],
            instances: vec![],
            pieces: vec![],
            clusters: vec![],
            recipes: vec![],
        }
    }

    pub(super) fn add_shared(&mut self, piece: &Piece, mesh: &Arc<Mesh>) -> usize {
        let mut geometry = Geometry::like(piece);
        geometry.append_mesh(mesh, &DAffine3::IDENTITY, 0);
        self.add_geometry(geometry, vec![(mesh.clone(), DAffine3::IDENTITY)], &[])
    }

    pub(super) fn add_instances(&mut self, geometry: usize, pieces: &[&Piece]) {
        let (first, mut size, mut scale) = (self.instances.len(), 0f32, 0f64);
        for (index, piece) in pieces.iter().enumerate() {
            if let Form::Mesh { world_from_mesh, .. } = &piece.form {
                self.instances.push(Instance::new(world_from_mesh, self.pieces.len() + index));
                size = size.max(piece.size);
                scale = (0..3).map(|axis| world_from_mesh.matrix3.col(axis).length()).fold(scale, f64::max);
            }
        }
        let cluster = self.cluster(geometry, first, pieces);
        self.add_cluster(Cluster { sizes: vec![(size, 1)], scale: scale as f32, ..cluster }, pieces);
    }

    pub(super) fn add_chunk(&mut self, pieces: &mut [&Piece]) {
        pieces.sort_unstable_by(|a, b| b.is_occluder.cmp(&a.is_occluder).then(b.size.total_cmp(&a.size)));
        let (origin, occluders) = (bounds_of(pieces).center(), pieces.partition_point(|piece| piece.is_occluder));
        let (mut geometry, mut meshes) = (Geometry::like(pieces[0]), Vec::with_capacity(pieces.len()));
        geometry.vertices.reserve(pieces.iter().map(|piece| piece.vertex_count()).sum());
        for (index, piece) in (0..).zip(pieces.iter()) {
            match &piece.form {
                Form::Mesh { mesh, world_from_mesh, .. } => {
                    let chunk_from_mesh = DAffine3::from_translation(-origin) * *world_from_mesh;
                    geometry.append_mesh(mesh, &chunk_from_mesh, index);
                    meshes.push((mesh.clone(), chunk_from_mesh));
                }
                Form::Polyline(points) => geometry.append_polyline(points, origin, index),
            }
        }
        let (geometry, first) = (self.add_geometry(geometry, meshes, &pieces[..occluders]), self.instances.len());
        self.instances.push(Instance::new(&DAffine3::from_translation(origin), self.pieces.len()));
        let cluster = self.cluster(geometry, first, pieces);
        self.add_cluster(Cluster { sizes: sizes_of(pieces), occluders, ..cluster }, pieces);
    }

    fn add_geometry(&mut self, geometry: Geometry, meshes: Vec<(Arc<Mesh>, DAffine3)>, occluders: &[&Piece]) -> usize {
        let number = self.first_geometry + self.geometries.len();
        if geometry.kind == Kind::Plain {
            let occluders = occluders.iter().map(|piece| piece.size).collect();
            self.recipes.push(Recipe { geometry: number, meshes, occluders });
        }
        self.geometries.push(geometry);
        number
    }

    fn cluster(&self, geometry: usize, first_instance: usize, pieces: &[&Piece]) -> Cluster {
        let bounds = bounds_of(pieces);
        let own_box = |piece: &&Piece| [piece.bounds.center() - bounds.center(), piece.bounds.size() / 2.0];
        Cluster {
            geometry,
            instances: first_instance as u32..self.instances.len() as u32,
            pieces: self.pieces.len()..self.pieces.len() + pieces.len(),
            translucent: pieces[0].is_translucent(),
            bounds,
            sizes: Vec::new(),
            occluders: 0,
            boxes: pieces.iter().map(|piece| own_box(piece).map(|it| it.as_vec3())).collect(),
            scale: 1.0,
        }
    }

    fn add_cluster(&mut self, cluster: Cluster, pieces: &[&Piece]) {
        self.clusters.push(cluster);
        self.pieces.extend(pieces.iter().map(|piece| {
            let tag = u32::from(piece.tag) | piece.caps.map_or(0, |plane| u32::from(plane) + 1) << 8;
            [piece.element, u32::from_le_bytes(piece.color), tag, depth_bias(piece).to_bits()]
        }));
    }
}

/// A piece counts as large as any that comes after it, so that no wall is left out before a chair is.
fn sizes_of(pieces: &[&Piece]) -> Vec<(f32, usize)> {
    const STEP: f32 = 1.25;
    let mut sizes: Vec<(f32, usize)> = Vec::new();
    for (index, piece) in pieces.iter().enumerate().rev() {
        if sizes.last().is_none_or(|step| piece.size > step.0) {
            sizes.push((piece.size * STEP, index + 1));
        }
    }
    sizes.reverse();
    sizes
}

fn bounds_of(pieces: &[&Piece]) -> Bounds {
    pieces.iter().fold(Bounds::EMPTY, |all, piece| all.union(piece.bounds))
}

/// The fraction of its depth by which a piece comes forward. Thin ones come furthest, so that a finish
/// wins over the wall behind it; translucent ones fall back, so that a space loses to its walls.
fn depth_bias(piece: &Piece) -> f32 {
    const STEP: f32 = 4e-6;
    if piece.is_translucent() {
        return -4.0 * STEP;
    }
    // Caps have no thickness and nothing just behind them: the smaller of two overlapping ones wins.
    let (measure, step) = if piece.caps.is_some() { (piece.size / 16.0, 2.0 * STEP) } else { (piece.thickness, STEP) };
    let thinness = (-measure.max(1e-4).log2()).clamp(0.0, 7.0).floor();
    (thinness * 5.0 + (piece.element % 5) as f32) * step
}

impl Instance {
    fn new(world_from_mesh: &DAffine3, first_piece: usize) -> Self {
        let (cell, rest) = split_position(world_from_mesh.translation);
        let rows = std::array::from_fn(|row| world_from_mesh.matrix3.row(row).as_vec3().extend(rest[row]).to_array());
        Self { rows, cell: cell.to_array(), first_piece: first_piece as u32 }
    }
}

impl Vertex {
    pub(super) fn flat(position: Vec3, piece: u16) -> Self {
        Self { position, piece, normal: FLAT }
    }
}

impl Geometry {
    pub(super) fn plain() -> Self {
        Self { kind: Kind::Plain, texture: None, vertices: vec![], uvs: vec![], indices: vec![], ends: vec![] }
    }

    fn like(piece: &Piece) -> Self {
        Self { kind: piece.kind(), texture: piece.texture().cloned(), ..Self::plain() }
    }

    pub(super) fn append_mesh(&mut self, mesh: &Mesh, chunk_from_mesh: &DAffine3, piece: u16) {
        let first = self.vertices.len() as u32;
        let turn_normal = chunk_from_mesh.matrix3.inverse().transpose().as_mat3();
        self.vertices.extend(mesh.positions.iter().enumerate().map(|(index, position)| {
            Vertex {
                position: chunk_from_mesh.transform_point3(position.as_dvec3()).as_vec3(),
                piece,
                normal: mesh
                    .normals
                    .get(index)
                    .map_or(FLAT, |&[x, y, z, _]| fold_normal(turn_normal * Vec3::new(x.into(), y.into(), z.into()))),
            }
        }));
        self.indices.extend(mesh.triangles.as_flattened().iter().map(|index| (first + index) as u16));
        self.ends.push(self.indices.len() as u32);
        if self.kind == Kind::Textured {
            self.uvs.extend(&mesh.uvs);
        }
    }

    fn append_polyline(&mut self, points: &[DVec3], origin: DVec3, piece: u16) {
        let first = self.vertices.len() as u16;
        self.vertices.extend(points.iter().map(|&at| Vertex::flat((at - origin).as_vec3(), piece)));
        self.indices.extend((first + 1..self.vertices.len() as u16).flat_map(|end| [end - 1, end]));
        self.ends.push(self.indices.len() as u32);
    }
}

const FLAT: [u8; 2] = [0, 0];

/// A direction as a point on an unfolded octahedron, in bytes from 1 to 255.
fn fold_normal(normal: Vec3) -> [u8; 2] {
    let on_octahedron = normal / normal.abs().element_sum();
    if !on_octahedron.is_finite() {
        return FLAT;
    }
    let top = on_octahedron.truncate();
    let folded = if normal.z >= 0.0 { top } else { (1.0 - Vec2::new(top.y, top.x).abs()) * top.signum() };
    folded.to_array().map(|value| (value * 127.0 + 128.5) as u8)
}

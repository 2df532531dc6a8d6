//! Packed geometry, in the bytes that the GPU reads.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{DAffine3, DVec3, Vec2, Vec3};
use wythe_geometry::{Bounds, Mesh};

use crate::Texture;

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
    position: Vec3,
    /// Counted from the instance's first piece.
    piece: u16,
    normal: [u8; 2],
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
    pub texture: Option<Arc<Texture>>,
}

/// Nearby pieces that are culled together and drawn by one call.
pub(crate) struct Cluster {
    pub geometry: usize,
    pub instances: Range<u32>,
    pub pieces: Range<usize>,
    pub translucent: bool,
    pub bounds: Bounds,
    /// Largest first: pieces of about this size end at this index, so a prefix leaves out the small ones.
    pub sizes: Vec<(f32, u32)>,
}

/// Geometry ready for [`Renderer::upload`](crate::Renderer::upload).
pub struct Batch {
    first_geometry: usize,
    pub(crate) triangles: usize,
    pub(crate) geometries: Vec<Geometry>,
    pub(crate) instances: Vec<Instance>,
    pub(crate) pieces: Vec<TableRow>,
    pub(crate) clusters: Vec<Cluster>,
}

impl Batch {
    pub(super) fn new(first_geometry: usize, triangles: usize) -> Self {
        Self { first_geometry, triangles, geometries: vec![], instances: vec![], pieces: vec![], clusters: vec![] }
    }

    pub(super) fn add_shared(&mut self, piece: &Piece, mesh: &Mesh) -> usize {
        let mut geometry = Geometry::like(piece);
        geometry.append_mesh(mesh, &DAffine3::IDENTITY, 0);
        self.add_geometry(geometry)
    }

    pub(super) fn add_instances(&mut self, geometry: usize, pieces: &[&Piece]) {
        let (first, mut size, mut indices) = (self.instances.len(), 0f32, 0);
        for (index, piece) in pieces.iter().enumerate() {
            if let Form::Mesh { mesh, world_from_mesh, .. } = &piece.form {
                self.instances.push(Instance::new(world_from_mesh, self.pieces.len() + index));
                (size, indices) = (size.max(piece.size), mesh.triangles.len() as u32 * 3);
            }
        }
        self.add_cluster(geometry, first, pieces, vec![(size, indices)]);
    }

    pub(super) fn add_chunk(&mut self, pieces: &mut [&Piece]) {
        pieces.sort_unstable_by(|a, b| b.size.total_cmp(&a.size));
        let origin = bounds_of(pieces).center();
        let mut geometry = Geometry::like(pieces[0]);
        let mut sizes: Vec<(f32, u32)> = Vec::new();
        for (index, piece) in (0..).zip(pieces.iter()) {
            match &piece.form {
                Form::Mesh { mesh, world_from_mesh, .. } => {
                    geometry.append_mesh(mesh, &(DAffine3::from_translation(-origin) * *world_from_mesh), index);
                }
                Form::Polyline(points) => geometry.append_polyline(points, origin, index),
            }
            let end = geometry.indices.len() as u32;
            match sizes.last_mut() {
                Some(step) if piece.size >= step.0 * 0.8 => step.1 = end,
                _ => sizes.push((piece.size, end)),
            }
        }
        let (geometry, first) = (self.add_geometry(geometry), self.instances.len());
        self.instances.push(Instance::new(&DAffine3::from_translation(origin), self.pieces.len()));
        self.add_cluster(geometry, first, pieces, sizes);
    }

    fn add_geometry(&mut self, mut geometry: Geometry) -> usize {
        // Buffers are written in whole words.
        geometry.indices.resize(geometry.indices.len().next_multiple_of(2), 0);
        self.geometries.push(geometry);
        self.first_geometry + self.geometries.len() - 1
    }

    fn add_cluster(&mut self, geometry: usize, first_instance: usize, pieces: &[&Piece], sizes: Vec<(f32, u32)>) {
        self.clusters.push(Cluster {
            geometry,
            instances: first_instance as u32..self.instances.len() as u32,
            pieces: self.pieces.len()..self.pieces.len() + pieces.len(),
            translucent: pieces[0].is_translucent(),
            bounds: bounds_of(pieces),
            sizes,
        });
        self.pieces.extend(pieces.iter().map(|piece| {
            let tag = u32::from(piece.tag) | piece.caps.map_or(0, |plane| u32::from(plane) + 1) << 8;
            [piece.element, u32::from_le_bytes(piece.color), tag, depth_bias(piece).to_bits()]
        }));
    }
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

impl Geometry {
    fn like(piece: &Piece) -> Self {
        Self { kind: piece.kind(), texture: piece.texture().cloned(), vertices: vec![], uvs: vec![], indices: vec![] }
    }

    fn append_mesh(&mut self, mesh: &Mesh, chunk_from_mesh: &DAffine3, piece: u16) {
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
        if self.kind == Kind::Textured {
            self.uvs.extend(&mesh.uvs);
        }
    }

    fn append_polyline(&mut self, points: &[DVec3], origin: DVec3, piece: u16) {
        let first = self.vertices.len() as u16;
        self.vertices.extend(points.iter().map(|&at| Vertex {
            position: (at - origin).as_vec3(),
            piece,
            normal: FLAT,
        }));
        self.indices.extend((first + 1..self.vertices.len() as u16).flat_map(|end| [end - 1, end]));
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

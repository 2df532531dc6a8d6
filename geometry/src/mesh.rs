//! The finished, compact mesh that is kept and drawn.

use glam::{Vec2, Vec3};

use crate::Bounds;

/// Triangles about their own centre, so that `f32` is enough. They may be wound either way.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub positions: Box<[Vec3]>,
    pub triangles: Box<[[u32; 3]]>,
    /// Empty, or one for each vertex: x, y and z out of 127, and a zero. With none, or a zero one, faces are flat.
    pub normals: Box<[[i8; 4]]>,
    /// Empty, or one for each vertex.
    pub uvs: Box<[Vec2]>,
    /// Empty, or sRGB and opacity for each triangle.
    pub face_colors: Box<[[u8; 4]]>,
    pub bounds: Bounds,
}

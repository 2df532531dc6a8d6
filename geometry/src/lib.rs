//! Curves, profiles, surfaces, solids, booleans, meshes and their measures.
//!
//! Lengths are in metres, and in `f64` until a mesh's own centre is subtracted. This crate must not know IFC or the GPU.

mod boolean;
mod bounds;
mod bvh;
mod chords;
pub mod curve;
mod edges;
mod faces;
mod measure;
mod mesh;
pub mod profile;
mod raycast;
mod repair;
mod section;
mod shading;
mod shortfall;
mod solid;
mod sources;
pub mod surface;
pub mod sweep;
#[cfg(test)]
mod testing;
mod thicken;
mod tolerance;
mod triangulate;
mod trimesh;

pub use boolean::Cutter;
pub use bounds::Bounds;
pub use bvh::{Bvh, Least};
pub use faces::{Face, Faces, Gap};
pub use measure::Measures;
pub use mesh::Mesh;
pub use raycast::Hit;
pub use section::{Plane, Section};
pub use shading::pack_normal;
pub use shortfall::{Shortfall, Shortfalls};
pub use solid::{Form, Solid};
pub use trimesh::TriMesh;

/// The most triangles that one element may have.
pub const MOST_TRIANGLES: usize = 20_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("the spline is invalid: {0}")]
    Spline(&'static str),
    #[error("its cross-sections differ in their number of parts or holes")]
    UnlikeProfiles,
    #[error("it is past the limit of {MOST_TRIANGLES} triangles for an element")]
    TooManyTriangles,
    #[error("its edges bound no part of its surface")]
    Face,
    #[error("one of the shapes is not a closed solid")]
    OpenOperand,
    #[error("its coordinates are out of range")]
    OutOfRange,
    #[error("it is past the limit of work for a boolean")]
    TooSlow,
}

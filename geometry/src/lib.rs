//! Curves, profiles, surfaces, solids, booleans, meshes and their measures.
//!
//! Work is done in `f64` until a mesh's own centre is subtracted. This crate must not know IFC or the GPU.

mod bounds;
mod mesh;

pub use bounds::Bounds;
pub use mesh::Mesh;

//! The IFC model: its schemas and file forms, its products, relationships and properties, and its shapes as meshes.
//!
//! Everything is read lazily from the file's records. This crate must not know the GPU or the user interface, and it
//! never writes a file.

mod diagnostic;
mod entity;
mod forms;
mod inverse;
mod model;
pub mod schema;
pub mod shapes;
mod si;
mod tree;

pub use diagnostic::{Diagnostic, Severity};
pub use entity::{Entity, Value};
pub use forms::OpenError;
pub use model::Model;
pub use schema::{Attr, Class};
pub use si::{Scales, si_factor};
pub use tree::{NodeId, Tree};
pub use wythe_step::Kind;

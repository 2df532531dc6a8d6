//! Judging models and talking about them: rules, IDS, BCF, clashes and differences.
//!
//! It works on models and their meshes, and must not know the GPU or the user interface.

mod atomic;
pub mod bcf;
pub mod rules;
mod xml;

pub use atomic::write_atomically;
pub use xml::XmlError;

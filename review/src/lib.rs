//! Judging models and talking about them: rules, IDS, BCF, clashes and differences.
//!
//! It works on models and their meshes, must not know the GPU or the user interface, and writes no file.

pub mod bcf;
pub mod clash;
pub mod diff;
pub mod ids;
mod report;
pub mod rules;
mod tolerance;
mod xml;

pub use report::{Check, Finding, Report};
pub use xml::{XmlError, escaped};

//! The IFC model: its schemas and file forms, its products, relationships and properties, and its shapes as meshes.
//!
//! Everything is read lazily from the file's records. This crate must not know the GPU or the user interface, and it
//! never writes a file.

mod bodies;
mod classification;
mod diagnostic;
mod drafts;
mod entity;
mod extract;
pub mod forms;
mod georeference;
mod inverse;
mod joined;
mod links;
mod materials;
mod model;
mod properties;
mod provenance;
pub mod quantities;
pub mod query;
mod records;
pub mod schema;
pub mod shapes;
mod si;
mod sorted;
mod source;
pub mod table;
mod tolerance;
mod tree;
mod unique;
mod units;

pub use bodies::Bodies;
pub use classification::Classification;
pub use diagnostic::{Diagnostic, Severity};
pub use entity::{Entity, Value};
pub use extract::Extract;
pub use forms::{Encoding, OpenError};
pub use georeference::{CommonFrame, Georeference, Placement};
pub use joined::{JoinedCell, JoinedSheet, JoinedValue};
pub use links::{Link, LinkGroup, is_web_address};
pub use materials::{LayerUsage, MaterialItem, MaterialKind, Materials};
pub use model::Model;
pub use properties::{Datum, Property, PropertySet, PropertyValue};
pub use provenance::Fact;
pub use schema::{Attr, Class};
pub use si::{Scales, si_factor};
pub use source::{SourceField, SourceToken};
pub use tree::{NodeId, Tree};
pub use units::{Measure, Number, Unit, UnitSystem, format_number};
pub use wythe_step::Kind;

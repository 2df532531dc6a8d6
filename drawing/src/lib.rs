//! Plans, sections and elevations: meshes and a plane in, sheets out, as PDF, DXF or SVG.
//!
//! [`Figure::of`] finds the cut faces and the lines that nothing hides, in metres. [`lay_out`] puts figures and their
//! [`Notes`] on sheets, in millimetres. A [`Format`] writes those. This crate must not know IFC or the GPU, and it
//! never writes a file.

mod flat;
mod font;
mod formats;
mod lines;
mod material;
mod scene;
mod sheet;
mod tolerance;

pub use formats::{Format, Picture};
pub use lines::{CutFace, Figure, Line, LineKind};
pub use material::Material;
pub use scene::{Body, Rgb, Solid, View};
pub use sheet::{Notes, Page, Paper, Scale, Setup, Sheet, lay_out};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("the drawing was cancelled")]
    Cancelled,
    #[error("at {scale} the drawing does not fit on {paper}; it does at {fitting}")]
    DoesNotFit { scale: Scale, paper: Paper, fitting: Scale },
    #[error("only a PDF holds several sheets")]
    SeveralSheets,
    #[error("the font cannot be embedded")]
    Font,
}

//! Models and tables in other programs' formats. Each function gives bytes, and writes no file.

mod gltf;
mod record;
mod spreadsheet;

pub use gltf::{Solid, glb};
pub use record::product_record;
pub use spreadsheet::{Sheet, csv, fill_worksheet, fitting, inert, xlsx};

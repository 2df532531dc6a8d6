//! Reads ISO 10303-21 ("STEP") files.
//!
//! A [`File`] keeps the bytes it was given and an index of eight bytes a record. Nothing is decoded until a
//! [`Value`] is asked for. This crate must not know IFC: the caller says what each keyword stands for.

mod encoding;
mod file;
mod grammar;
mod header;
mod keywords;
mod lookup;
mod problem;
mod read;
mod scan;
mod strict;
mod syntax;
mod text;
mod value;
mod wrapping;

pub use encoding::guess_encoding;
pub use file::{File, Record};
pub use problem::{Problem, ProblemKind};
pub use read::{read_in_parallel, read_unless};
pub use strict::Violation;
pub use value::{Kind, Value, Values};

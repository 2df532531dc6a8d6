//! What the panels list, as plain data. Making any of it takes time that grows with the model, so it is made within
//! an operation.

pub mod alignments;
mod analysis;
pub mod bill;
pub mod boundaries;
mod common;
pub mod grid;
pub mod links;
pub mod matches;
pub mod outline;
pub mod overview;
pub mod pair;
pub mod parts;
pub mod rooms;
pub mod sharing;
pub mod sheet;
pub mod structure;
pub mod swings;
pub mod warnings;

//! What the panels list, as plain data. Making any of it takes time that grows with the model, so it is made within
//! an operation.

mod common;
pub mod grid;
pub mod links;
pub mod outline;
pub mod parts;
pub mod rooms;
pub mod sheet;

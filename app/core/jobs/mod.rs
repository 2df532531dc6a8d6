//! One function for each job, with its defaults. The window and the command line both call these.
//!
//! A job takes the models and a [`Progress`](wythe_ifc::shapes::Progress), and runs within an
//! [`Operation`](super::operation::Operation). It gives a value or bytes, and writes no file.

pub mod check;
pub mod clash;
pub mod diff;
pub mod draw;
pub mod explode;
pub mod export;
pub mod pictures;
pub mod table;
pub mod topics;
pub mod validate;

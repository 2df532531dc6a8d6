//! The Wythe program.

pub mod cli;
mod export;

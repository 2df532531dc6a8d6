//! The Wythe program.

pub mod cli;
mod desktop;
mod export;
pub mod federation;
mod files;
pub mod review_panels;
pub mod stage;
pub mod view;
pub mod window;

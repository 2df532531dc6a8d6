//! The Wythe program: a window and a command line over one core.
//!
//! Each folder is a part, and its top comment says what it must not know. `tests/architecture.rs` holds them to it. This
//! file ties them together, and names what is public.

mod atomic;
pub mod cli;
mod core;
mod desktop;
mod released;
pub mod stage;
#[cfg(test)]
mod tests;
mod ui;

pub use self::core::{federation, view};

pub use released::review_panels;

/// Panels, tools, menus and dialogs. A panel reads the `App` and sends it requests, which are carried out after the
/// frame. The window must not know file formats or threads.
pub mod window {
    pub(crate) mod app;
    mod chrome;
    pub(crate) mod commands;
    mod conditions;
    pub(crate) mod controls;
    mod guard;
    mod host;
    mod inspector;
    mod launch;
    pub(crate) mod panels;
    pub(crate) mod picker;
    mod picture;
    mod requests;
    pub(crate) mod shell;
    mod sizing;
    pub(crate) mod symbols;
    mod tree;
    mod viewport;

    pub use app::Tool;
    pub use launch::run;
    pub use picker::FileRequest;

    pub use crate::core::project::Project;
    pub use crate::core::settings::Settings;
    pub use crate::released::window::*;
    pub use crate::ui::theme;
}

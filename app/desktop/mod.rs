//! What ties Wythe to the desktop that it runs on: the file association, the icon, and each system's own ways.

#[cfg_attr(windows, path = "windows.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(not(any(windows, target_os = "macos")), path = "freedesktop.rs")]
mod system;

use std::io::IsTerminal;

use anyhow::{Context, Result};
use eframe::egui::IconData;
pub use system::{is_registered, opened_documents, prepare, unregister};

/// Makes this program the one that opens IFC files, for this user. Gives whatever the user should still know.
pub fn register() -> Result<Vec<String>> {
    system::register(&std::env::current_exe().context("cannot tell where this program is")?)
}

/// Says why the window could not open, on the systems where a double-clicked program has nowhere to print.
pub fn alert(error: &anyhow::Error) {
    if cfg!(any(windows, target_os = "macos")) && !std::io::stderr().is_terminal() {
        let dialog = rfd::MessageDialog::new().set_title("Wythe cannot start").set_level(rfd::MessageLevel::Error);
        dialog.set_description(format!("{error:#}")).show();
    }
}

pub fn icon() -> IconData {
    eframe::icon_data::from_png_bytes(include_bytes!("../../assets/wythe.png")).unwrap_or_default()
}

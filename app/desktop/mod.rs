//! What ties Wythe to the desktop that it runs on: the file association, the icon, and each system's own ways.
//! It must not know the rest of the program.

#[cfg_attr(windows, path = "windows.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(not(any(windows, target_os = "macos")), path = "freedesktop.rs")]
mod system;

use std::io::IsTerminal;
use std::path::PathBuf;

use anyhow::{Context, Result};
pub use system::{is_registered, join_event_loop, messages, prepare, unregister};

/// What the desktop has asked of the program, other than through its arguments and its window.
#[derive(Default)]
pub struct Messages {
    pub documents: Vec<PathBuf>,
    pub wants_to_quit: bool,
}

/// Makes this program the one that opens IFC files, for this user. Gives whatever the user should still know.
pub fn register() -> Result<Vec<String>> {
    system::register(&std::env::current_exe().context("cannot tell where this program is")?)
}

/// Says why the window could not open, where a double-clicked program has nowhere to print.
pub fn alert(error: &anyhow::Error) {
    if !std::io::stderr().is_terminal() && system::can_alert() {
        let dialog = rfd::MessageDialog::new().set_title("Wythe cannot start").set_level(rfd::MessageLevel::Error);
        dialog.set_description(format!("{error:#}")).show();
    }
}

/// Keeps a graphics driver from looking for a Wayland session that cannot be there, which it complains of on standard
/// error. Call it before any thread is started.
#[allow(unsafe_code, reason = "a driver takes its settings from the environment alone")]
pub fn prepare_headless() {
    let is_unset = |name| std::env::var_os(name).is_none_or(|value| value.is_empty());
    if cfg!(target_os = "linux") && is_unset("XDG_RUNTIME_DIR") && is_unset("WAYLAND_DISPLAY") {
        // SAFETY: the command line calls this first thing in `main`, while there is only one thread.
        unsafe { std::env::set_var("WAYLAND_DISPLAY", "/dev/null") };
    }
}

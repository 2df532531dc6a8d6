//! Windows: a ProgID in the user's registry, and a console only when started from one.
#![allow(unsafe_code, reason = "two calls into the system")]

use std::path::Path;
use std::ptr::null;

use anyhow::{Context, Result};
use windows_registry::CURRENT_USER;
use windows_sys::Win32::System::Console::{
    ATTACH_PARENT_PROCESS, AttachConsole, GetStdHandle, STD_ERROR_HANDLE, STD_OUTPUT_HANDLE, SetStdHandle,
};
use windows_sys::Win32::UI::Shell::{SHCNE_ASSOCCHANGED, SHCNF_IDLIST, SHChangeNotify};

use super::Messages;

const EXTENSIONS: [&str; 3] = ["ifc", "ifczip", "ifcxml"];

const PROG_ID: &str = "Wythe.Model";

/// The program is built without a console, so that a double-click opens none. Subcommands borrow their shell's.
pub fn prepare() {
    // SAFETY: these calls take no pointers, and only the process's own standard handles are put back.
    unsafe {
        let given = [STD_OUTPUT_HANDLE, STD_ERROR_HANDLE].map(|stream| (stream, GetStdHandle(stream)));
        AttachConsole(ATTACH_PARENT_PROCESS);
        for (stream, redirected) in given.into_iter().filter(|(_, handle)| !handle.is_null()) {
            SetStdHandle(stream, redirected);
        }
    }
}

pub fn join_event_loop() {}

/// Here files come as arguments, and a wish to quit as the window's close request.
pub fn messages(_has_unsaved_work: bool, _wake: impl Fn() + Send + 'static) -> Messages {
    Messages::default()
}

pub(super) fn can_alert() -> bool {
    true
}

fn class(name: &str) -> String {
    format!(r"Software\Classes\{name}")
}

pub fn is_registered() -> bool {
    CURRENT_USER.open(class(PROG_ID)).is_ok()
}

pub(super) fn register(program: &Path) -> Result<Vec<String>> {
    let set = |key: &str, name: &str, value: &str| {
        CURRENT_USER
            .create(class(key))
            .and_then(|key| key.set_string(name, value))
            .with_context(|| format!("cannot write the registry key {key}"))
    };
    let program = program.display();
    set(PROG_ID, "", "IFC building model")?;
    set(&format!(r"{PROG_ID}\DefaultIcon"), "", &format!("\"{program}\",0"))?;
    set(&format!(r"{PROG_ID}\shell\open\command"), "", &format!("\"{program}\" \"%1\""))?;
    let mut notes = Vec::new();
    for extension in EXTENSIONS.map(|extension| format!(".{extension}")) {
        set(&format!(r"{extension}\OpenWithProgids"), PROG_ID, "")?;
        match windows_registry::CLASSES_ROOT.open(&extension).and_then(|key| key.get_string("")) {
            Ok(other) if !other.is_empty() && other != PROG_ID => {
                notes.push(format!(
                    "another program opens {extension} files. Choose Wythe under \"Open with\" to change that"
                ));
            }
            _ => set(&extension, "", PROG_ID)?,
        }
    }
    announce();
    Ok(notes)
}

pub fn unregister() -> Result<()> {
    if is_registered() {
        CURRENT_USER.remove_tree(class(PROG_ID)).context("cannot remove Wythe's registry key")?;
    }
    for extension in EXTENSIONS {
        for (path, name) in [(format!(r".{extension}\OpenWithProgids"), PROG_ID), (format!(".{extension}"), "")] {
            let Ok(key) = CURRENT_USER.options().read().write().open(class(&path)) else { continue };
            if key.get_string(name).is_ok_and(|value| name == PROG_ID || value == PROG_ID) {
                key.remove_value(name)?;
            }
            if key.values()?.next().is_none() && key.keys()?.next().is_none() {
                CURRENT_USER.remove_tree(class(&path))?;
            }
        }
    }
    announce();
    Ok(())
}

fn announce() {
    // SAFETY: this event takes no items, so both pointers are null.
    unsafe { SHChangeNotify(SHCNE_ASSOCCHANGED as i32, SHCNF_IDLIST, null(), null()) }
}

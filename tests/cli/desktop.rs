//! Registering with a Linux desktop, in a home folder of the test's own.

use std::path::Path;
use std::process::Command;

fn run(home: &Path, subcommand: &str) {
    let mut wythe = Command::new(env!("CARGO_BIN_EXE_wythe"));
    wythe.arg(subcommand).env("XDG_DATA_HOME", home.join("data")).env("XDG_CONFIG_HOME", home.join("config"));
    let ran = wythe.output().unwrap();
    assert!(ran.status.success() && ran.stderr.is_empty(), "{ran:?}");
}

#[test]
fn registering_associates_every_form_and_unregistering_leaves_nothing() {
    let home = tempfile::tempdir().unwrap();
    let read = |path: &str| std::fs::read_to_string(home.path().join(path)).unwrap();
    run(home.path(), "register");
    assert!(read("data/applications/wythe.desktop").contains(env!("CARGO_BIN_EXE_wythe")));
    for extension in wythe_ifc::forms::EXTENSIONS {
        assert!(read("data/mime/globs2").contains(&format!(":application/x-{extension}:*.{extension}\n")));
        assert!(read("config/mimeapps.list").contains(&format!("application/x-{extension}=wythe.desktop;")));
    }
    run(home.path(), "unregister");
    for folder in ["data", "config"] {
        let left: Vec<_> = std::fs::read_dir(home.path().join(folder)).unwrap().collect();
        assert!(left.is_empty(), "{left:?}");
    }
}

//! Holds each part of `app/` to what it must not know. Between crates, their manifests do that.

use std::fs;
use std::path::{Path, PathBuf};

struct Part {
    name: &'static str,
    /// The parts that it may import. Each comes before it in [`PARTS`], so there can be no circle.
    uses: &'static [&'static str],
    /// Words that must not occur in its code.
    never: &'static [&'static str],
}

const TERMINAL: [&str; 4] = ["clap", "indicatif", "stdout", "println"];

const PARTS: [Part; 7] = [
    Part { name: "desktop", uses: &[], never: &["egui", "eframe", "wythe_ifc", "wythe_review", "wythe_renderer"] },
    Part { name: "ui", uses: &[], never: &["wythe_ifc", "wythe_review", "wythe_geometry", "wythe_renderer"] },
    Part { name: "core", uses: &[], never: &["egui", "eframe", "rfd", "Gpu", "Renderer"] },
    Part { name: "stage", uses: &["core"], never: &["egui", "eframe"] },
    Part {
        name: "window",
        uses: &["core", "stage", "ui", "desktop"],
        never: &["thread", "mpsc", "rayon", "fs", "serde_json", "gltf_json", "rust_xlsxwriter", "to_bytes", "to_html"],
    },
    Part { name: "cli", uses: &["core", "stage", "desktop", "window"], never: &["egui", "eframe"] },
    Part { name: "released", uses: &["core", "stage", "ui", "window"], never: &[] },
];

/// The folders of `window/` that hold panels.
const PANELS: [&str; 5] = ["chrome", "inspector", "panels", "tree", "viewport"];

fn app() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("app")
}

/// Each file under a folder, without its comments and its tests.
fn sources(folder: &Path) -> Vec<(PathBuf, String)> {
    let mut found = Vec::new();
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            found.extend(sources(&path));
            continue;
        }
        let text = fs::read_to_string(&path).unwrap();
        let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
        let code: Vec<_> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
        found.push((path, code.join("\n")));
    }
    assert!(!found.is_empty(), "{} is empty", folder.display());
    found
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
}

#[test]
fn a_part_imports_only_those_below_it() {
    for (level, part) in PARTS.iter().enumerate() {
        assert!(part.uses.iter().all(|used| PARTS[..level].iter().any(|lower| lower.name == *used)), "{}", part.name);
        for (path, code) in sources(&app().join(part.name)) {
            assert!(!code.contains("super::super::super"), "{} climbs out of its part", path.display());
            for rest in code.split("crate::").skip(1) {
                let imported = words(rest).next().unwrap();
                let is_allowed = [part.name, "atomic"].contains(&imported) || part.uses.contains(&imported);
                assert!(is_allowed, "{} uses {imported}", path.display());
            }
        }
    }
}

#[test]
fn every_folder_is_a_part() {
    for path in app().read_dir().unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()) {
        assert!(path.ends_with("tests") || PARTS.iter().any(|part| path.ends_with(part.name)), "{}", path.display());
    }
}

#[test]
fn a_part_does_not_know_what_it_must_not() {
    for part in &PARTS {
        let terminal: &[&str] = if ["cli", "desktop"].contains(&part.name) { &[] } else { &TERMINAL };
        for (path, code) in sources(&app().join(part.name)) {
            let forbidden = words(&code).find(|word| part.never.contains(word) || terminal.contains(word));
            assert_eq!(forbidden, None, "{}", path.display());
        }
    }
}

#[test]
fn no_panel_can_change_what_is_shared() {
    for folder in PANELS {
        for (path, code) in sources(&app().join("window").join(folder)) {
            for shared in ["App", "Core", "Stage", "Federation", "ViewState", "Settings"] {
                assert!(!code.contains(&format!("mut {shared}")), "{} takes {shared} by &mut", path.display());
            }
        }
    }
}

#[test]
fn only_an_operation_starts_a_thread() {
    for (path, code) in sources(&app()) {
        let starts_one = ["thread::spawn", "thread::scope", "thread::Builder"].iter().any(|way| code.contains(way));
        assert_eq!(starts_one, path.ends_with("core/operation.rs"), "{}", path.display());
    }
}

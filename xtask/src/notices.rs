//! Gathers the licence notices that a package must carry. `cargo deny` decides which licences are allowed.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// A file whose name holds one of these, in any case, is a licence text.
const LICENCE_WORDS: [&str; 5] = ["LICEN", "COPYING", "NOTICE", "OFL", "UFL"];

/// Something that ships within Wythe, and is not ours.
struct Component {
    name: String,
    title: String,
    folder: PathBuf,
}

/// Writes the list of components, then each distinct licence text once, under those that carry it.
pub fn write(root: &Path, output: &Path) -> Result<()> {
    let mut components = dependencies(root)?;
    components.push(Component { name: "Inter".into(), title: "Inter (OFL-1.1)".into(), folder: root.join("assets") });

    let mut notices = String::from("Wythe is built with these, on one platform or another.\n\n");
    let mut carriers: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for component in &components {
        writeln!(notices, "{}", component.title)?;
        for text in licence_texts(&component.folder)? {
            carriers.entry(text).or_default().push(&component.name);
        }
    }
    for (text, names) in carriers {
        write!(notices, "\n===== {}\n\n{text}\n", names.join(", "))?;
    }
    Ok(fs::write(output, notices)?)
}

fn dependencies(root: &Path) -> Result<Vec<Component>> {
    let metadata =
        Command::new(env!("CARGO")).args(["metadata", "--locked", "--format-version=1"]).current_dir(root).output()?;
    ensure!(metadata.status.success(), "{}", String::from_utf8_lossy(&metadata.stderr));
    let metadata: Value = serde_json::from_slice(&metadata.stdout)?;
    let mut components = Vec::new();
    for package in metadata["packages"].as_array().context("no packages")? {
        let is_ours = package["source"].is_null();
        if is_ours {
            continue;
        }
        let field = |name: &str| package[name].as_str().unwrap_or_default();
        components.push(Component {
            name: field("name").into(),
            title: format!("{} {} ({})", field("name"), field("version"), field("license")),
            folder: Path::new(field("manifest_path")).with_file_name(""),
        });
    }
    Ok(components)
}

/// Those in a folder, and beside the fonts in it.
fn licence_texts(folder: &Path) -> Result<Vec<String>> {
    let mut texts = Vec::new();
    for folder in [folder.to_owned(), folder.join("fonts")] {
        if !folder.is_dir() {
            continue;
        }
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            let name = path.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
            if path.is_file() && LICENCE_WORDS.iter().any(|word| name.contains(word)) {
                texts.push(String::from_utf8_lossy(&fs::read(path)?).trim().to_owned());
            }
        }
    }
    Ok(texts)
}

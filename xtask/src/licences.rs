//! Checks that every dependency may be shipped under Wythe's licence, and gathers their notices for a package.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use spdx::{Expression, ParseMode};

const ALLOWED: &str = "0BSD Apache-2.0 BSD-2-Clause BSD-3-Clause BSL-1.0 CC0-1.0 ISC MIT MIT-0 OFL-1.1 Ubuntu-font-1.0 Unicode-3.0 Unlicense Zlib";

pub fn check(root: &Path, notices: Option<&Path>) -> Result<()> {
    let metadata =
        Command::new(env!("CARGO")).args(["metadata", "--locked", "--format-version=1"]).current_dir(root).output()?;
    ensure!(metadata.status.success(), "{}", String::from_utf8_lossy(&metadata.stderr));
    let metadata: Value = serde_json::from_slice(&metadata.stdout)?;
    let packages = metadata["packages"].as_array().context("no packages")?;
    let foreign: Vec<&Value> = packages.iter().filter(|package| !package["source"].is_null()).collect();
    let refused: Vec<String> =
        foreign.iter().filter(|package| !is_allowed(field(package, "license"))).map(|package| title(package)).collect();
    ensure!(refused.is_empty(), "these dependencies' licences are not on the allowed list:\n{}", refused.join("\n"));
    println!("The licences of all {} dependencies are allowed.", foreign.len());
    notices.map_or(Ok(()), |path| Ok(fs::write(path, gather(&foreign)?)?))
}

fn field<'a>(package: &'a Value, name: &str) -> &'a str {
    package[name].as_str().unwrap_or_default()
}

fn title(package: &Value) -> String {
    format!("{} {} ({})", field(package, "name"), field(package, "version"), field(package, "license"))
}

fn is_allowed(licence: &str) -> bool {
    let is_listed = |term: &spdx::LicenseReq| {
        term.license.id().is_some_and(|id| ALLOWED.split(' ').any(|allowed| allowed == id.name))
    };
    Expression::parse_mode(licence, ParseMode::LAX).is_ok_and(|expression| expression.evaluate(is_listed))
}

/// The list of dependencies, then each distinct licence text once, under those that carry it.
fn gather(packages: &[&Value]) -> Result<String> {
    let mut texts: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for package in packages {
        let folder = Path::new(field(package, "manifest_path")).with_file_name("");
        let files = [folder.join("fonts"), folder].into_iter().filter_map(|folder| fs::read_dir(folder).ok()).flatten();
        for path in files.filter_map(|entry| Some(entry.ok()?.path())).filter(|path| path.is_file()) {
            let name = path.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
            if ["LICEN", "COPYING", "NOTICE", "OFL", "UFL"].iter().any(|word| name.contains(word)) {
                texts
                    .entry(String::from_utf8_lossy(&fs::read(path)?).trim().to_owned())
                    .or_default()
                    .push(field(package, "name"));
            }
        }
    }
    let list: Vec<String> = packages.iter().map(|package| title(package)).collect();
    let texts: Vec<String> =
        texts.iter().map(|(text, names)| format!("===== {}\n\n{text}\n", names.join(", "))).collect();
    Ok(format!(
        "Wythe is built with these libraries, on one platform or another.\n\n{}\n\n{}",
        list.join("\n"),
        texts.join("\n")
    ))
}

#[cfg(test)]
mod tests {
    use super::is_allowed;

    #[test]
    fn a_licence_must_be_satisfiable_from_the_list() {
        assert!(is_allowed("MIT/Apache-2.0") && is_allowed("Apache-2.0 OR GPL-2.0-only"));
        assert!(!is_allowed("MIT AND GPL-3.0-only") && !is_allowed(""));
    }
}

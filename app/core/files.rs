//! The kinds of file that Wythe opens, and how it writes: in one step, and never over a model.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::atomic::write_atomically;

pub const PROJECT_EXTENSION: &str = "wythe";
pub const IDS_EXTENSIONS: [&str; 1] = ["ids"];
pub const BCF_EXTENSIONS: [&str; 2] = ["bcf", "bcfzip"];
pub const SHEET_EXTENSIONS: [&str; 4] = ["csv", "tsv", "xlsx", "xlsm"];
pub const SMART_VIEWS_EXTENSION: &str = "wythe-views";
pub const MODEL_EXTENSIONS: &[&str] = &wythe_ifc::forms::EXTENSIONS;

pub enum FileKind {
    Model,
    Project,
    Ids,
    Bcf,
    Sheet,
    SmartViews,
}

impl FileKind {
    /// By its name. Whatever is nothing else is tried as a model, for which the content decides.
    pub fn of(path: &Path) -> Self {
        match extension(path).as_str() {
            PROJECT_EXTENSION => Self::Project,
            other if IDS_EXTENSIONS.contains(&other) => Self::Ids,
            other if BCF_EXTENSIONS.contains(&other) => Self::Bcf,
            other if SHEET_EXTENSIONS.contains(&other) => Self::Sheet,
            SMART_VIEWS_EXTENSION => Self::SmartViews,
            _ => Self::Model,
        }
    }
}

/// Where Wythe keeps this user's settings, log and unsaved work.
pub fn config_folder() -> Option<PathBuf> {
    use etcetera::BaseStrategy;
    Some(etcetera::base_strategy::choose_native_strategy().ok()?.config_dir().join("wythe"))
}

/// In lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// It changes whenever the file does.
pub type Stamp = (std::time::SystemTime, u64);

pub fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// Writes atomically, and never over a model or one of the `inputs`, by whatever link it is reached.
pub fn save<P: AsRef<Path>>(path: &Path, bytes: &[u8], inputs: &[P]) -> Result<()> {
    let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let is_model = [path, &real].iter().any(|path| MODEL_EXTENSIONS.contains(&extension(path).as_str()));
    save_unless(is_model, path, bytes, inputs)
}

/// As [`save`], for the one kind of model that Wythe writes. It may replace an earlier one of that kind, and no other.
pub fn save_extract<P: AsRef<Path>>(path: &Path, bytes: &[u8], inputs: &[P]) -> Result<()> {
    const HEADER: u64 = 1024;
    ensure!(extension(path) == "ifc", "{}: the name of an IFC file must end in .ifc", path.display());
    let mut start = Vec::new();
    if path.exists() {
        let read = std::fs::File::open(path).and_then(|file| file.take(HEADER).read_to_end(&mut start));
        read.with_context(|| format!("cannot write {}", path.display()))?;
    }
    save_unless(!start.is_empty() && !wythe_ifc::Extract::is_start_of_one(&start), path, bytes, inputs)
}

fn save_unless<P: AsRef<Path>>(is_model: bool, path: &Path, bytes: &[u8], inputs: &[P]) -> Result<()> {
    let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let is_input = inputs.iter().any(|input| input.as_ref().canonicalize().is_ok_and(|input| input == real));
    ensure!(
        !is_input && !is_model,
        "{}: Wythe never writes over a model or a file that it is reading; choose another name",
        path.display()
    );
    write_atomically(path, bytes).with_context(|| format!("cannot write {}", path.display()))
}

#[cfg(test)]
#[cfg(unix)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn models_inputs_and_read_only_files_are_not_replaced() {
        use std::os::unix::fs::{PermissionsExt, symlink};

        let folder = tempfile::tempdir().unwrap();
        let [input, model, locked, link] =
            ["in.txt", "other.IFC", "locked.csv", "link.csv"].map(|it| folder.path().join(it));
        for path in [&input, &model, &locked] {
            fs::write(path, "old").unwrap();
        }
        fs::set_permissions(&locked, fs::Permissions::from_mode(0o444)).unwrap();
        symlink(&model, &link).unwrap();
        for path in [&input, &model, &locked, &link] {
            assert!(save(path, b"new", &[&input]).is_err(), "{}", path.display());
            assert_eq!(fs::read(path).unwrap(), b"old");
        }
    }
}

//! The forms that an IFC file comes in, all brought to the STEP form.

use std::path::{Path, PathBuf};

use crate::diagnostic::Diagnostic;

/// Why a file gave no model at all.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct OpenError {
    pub path: PathBuf,
    pub cause: String,
}

/// Where a model came from, and the files that lie with it.
pub(crate) struct Origin {
    pub path: PathBuf,
}

impl Origin {
    /// The bytes of a texture's image, from beside the model or from its archive.
    pub fn read_beside(&self, url: &str) -> Result<Vec<u8>, String> {
        let name = url.rsplit(['/', '\\']).next().filter(|name| !name.contains(':')).unwrap_or_default();
        std::fs::read(self.path.with_file_name(name)).map_err(|error| error.to_string())
    }
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>, String> {
    wythe_step::read_in_parallel(path).map_err(|error| error.to_string())
}

pub(crate) fn to_step(path: &Path, bytes: Vec<u8>, _: &mut Vec<Diagnostic>) -> Result<(Vec<u8>, Origin), String> {
    if bytes.is_empty() {
        return Err("the file is empty".into());
    }
    Ok((bytes, Origin { path: path.to_owned() }))
}

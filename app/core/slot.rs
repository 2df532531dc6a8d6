//! A numbered file in which one window keeps unsaved work. Its lock tells other windows that the owner still runs.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

const MOST_WINDOWS: usize = 64;

/// Where the slots of one kind lie, under the settings' folder.
pub(super) struct Shelf {
    pub folder: &'static str,
    pub extension: &'static str,
}

pub(super) struct Slot {
    pub path: PathBuf,
    _lock: File,
}

impl Shelf {
    /// Those whose window has gone without clearing them.
    pub fn left_behind(&self, config: &Path) -> impl Iterator<Item = Slot> {
        self.paths(config).filter(|path| path.exists()).filter_map(Slot::lock)
    }

    pub fn claim(&self, config: &Path) -> Result<Slot> {
        fs::create_dir_all(config.join(self.folder))?;
        self.paths(config).filter(|path| !path.exists()).find_map(Slot::lock).context("no file could be locked")
    }

    fn paths(&self, config: &Path) -> impl Iterator<Item = PathBuf> {
        (1..=MOST_WINDOWS).map(move |number| config.join(self.folder).join(format!("{number}.{}", self.extension)))
    }
}

impl Slot {
    fn lock(path: PathBuf) -> Option<Self> {
        let lock = File::create(path.with_extension("lock")).ok()?;
        lock.try_lock().ok()?;
        Some(Self { path, _lock: lock })
    }

    /// Makes the file hold these bytes or, with none, removes it.
    pub fn keep(&self, bytes: Option<&[u8]>) -> Result<()> {
        match bytes {
            Some(bytes) => crate::atomic::write_atomically(&self.path, bytes)?,
            None if self.path.exists() => fs::remove_file(&self.path)?,
            None => {}
        }
        Ok(())
    }
}

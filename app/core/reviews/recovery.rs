//! A copy of unsaved topics that outlives a crash. It is an ordinary BCF file.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use wythe_review::bcf::Archive;

const FOLDER: &str = "unsaved-topics";
const MOST_WINDOWS: usize = 64;

/// One of the numbered copies. The lock tells another window that its owner is still running.
pub(super) struct Recovery {
    path: PathBuf,
    _lock: File,
}

impl Recovery {
    /// The topics that a window left behind, if any did.
    pub fn find(config: &Path) -> Option<(Self, Archive)> {
        let mut left = paths(config).filter(|path| path.exists());
        left.find_map(|path| {
            let (lock, archive) = (lock(&path)?, Archive::open(&path).ok()?);
            Some((Self { path, _lock: lock }, archive))
        })
    }

    pub fn claim(config: &Path) -> Result<Self> {
        fs::create_dir_all(config.join(FOLDER))?;
        let mut free = paths(config).filter(|path| !path.exists());
        free.find_map(|path| Some(Self { _lock: lock(&path)?, path })).context("no file could be locked")
    }

    /// Makes the copy hold these topics or, once they are saved or given up on purpose, removes it.
    pub fn keep(&self, archive: Option<&Archive>) -> Result<()> {
        match archive {
            Some(archive) => crate::atomic::write_atomically(&self.path, &archive.to_bytes(archive.version())?)?,
            None if self.path.exists() => fs::remove_file(&self.path)?,
            None => {}
        }
        Ok(())
    }
}

fn paths(config: &Path) -> impl Iterator<Item = PathBuf> {
    (1..=MOST_WINDOWS).map(|number| config.join(FOLDER).join(format!("{number}.bcf")))
}

fn lock(path: &Path) -> Option<File> {
    File::create(path.with_extension("lock")).ok().filter(|file| file.try_lock().is_ok())
}

//! Remembers across a crash which way to draw was being started.
//!
//! A driver that crashes takes the program with it, so an empty file is made before and removed after. Its lock tells
//! a start that is still going on, in another window, from one that died.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::Duration;

const FOLDER: &str = "graphics-trials";
/// After this long the driver gets another chance, since it may have been updated, or the start only killed.
const GRUDGE: Duration = Duration::from_secs(7 * 24 * 60 * 60);

pub struct Trial {
    /// Nothing where there is nowhere to write.
    mark: Option<(PathBuf, File)>,
    has_ended: bool,
}

fn path(config: &Path, name: &str) -> PathBuf {
    config.join(FOLDER).join(name.to_lowercase().replace(' ', "-"))
}

fn make_mark(path: PathBuf) -> Option<(PathBuf, File)> {
    fs::create_dir_all(path.parent()?).ok()?;
    let file = File::create(&path).ok()?;
    // Without the lock the mark still outlives a crash.
    _ = file.try_lock_shared();
    Some((path, file))
}

impl Trial {
    pub fn begin(config: Option<&Path>, name: &str) -> Self {
        Self { mark: config.and_then(|config| make_mark(path(config, name))), has_ended: false }
    }

    /// Notes that it did not crash. Returns whether it ended just now.
    pub fn end(&mut self) -> bool {
        if let Some((path, _lock)) = self.mark.take() {
            _ = fs::remove_file(path);
        }
        !std::mem::replace(&mut self.has_ended, true)
    }

    /// The mark of a recent trial that never ended.
    pub fn crashed(config: Option<&Path>, name: &str) -> Option<PathBuf> {
        let path = path(config?, name);
        let file = File::open(&path).ok()?;
        let age = file.metadata().ok()?.modified().ok()?.elapsed().unwrap_or_default();
        (age < GRUDGE && file.try_lock().is_ok()).then_some(path)
    }
}

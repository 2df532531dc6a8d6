//! A copy of unsaved topics that outlives a crash. It is an ordinary BCF file.

use std::path::Path;

use anyhow::Result;
use wythe_review::bcf::Archive;

use crate::core::slot::{Shelf, Slot};

const SHELF: Shelf = Shelf { folder: "unsaved-topics", extension: "bcf" };

pub(super) struct Recovery(Slot);

impl Recovery {
    /// The topics that a window left behind, if any did. A copy that cannot be read stays, and is added to `faults`.
    pub fn find(config: &Path, faults: &mut Vec<String>) -> Option<(Self, Archive)> {
        for slot in SHELF.left_behind(config) {
            match Archive::open(&slot.path) {
                Ok(archive) => return Some((Self(slot), archive)),
                Err(cause) => faults.push(format!("{}: {cause}", slot.path.display())),
            }
        }
        None
    }

    pub fn claim(config: &Path) -> Result<Self> {
        SHELF.claim(config).map(Self)
    }

    /// Makes the copy hold these topics or, once they are saved or given up on purpose, removes it.
    pub fn keep(&self, archive: Option<&Archive>) -> Result<()> {
        let bytes = archive.map(|archive| archive.to_bytes(archive.version())).transpose()?;
        self.0.keep(bytes.as_deref())
    }
}

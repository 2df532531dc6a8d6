//! Gets a file's bytes. They are copied, not mapped, so that overwriting an open file cannot crash its reader.

use std::fs;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use rayon::prelude::*;

const BLOCK: usize = 4 << 20;

/// Reads a whole file on all cores: with a warm cache, copying and page faults are the cost, and they divide well.
pub fn read_in_parallel(path: &Path) -> io::Result<Vec<u8>> {
    read_unless(path, || false)
}

/// As [`read_in_parallel`], but it fails as [`io::ErrorKind::Interrupted`] as soon as it is cancelled.
pub fn read_unless(path: &Path, is_cancelled: impl Fn() -> bool + Sync) -> io::Result<Vec<u8>> {
    let length = usize::try_from(fs::metadata(path)?.len()).map_err(io::Error::other)?;
    if length <= BLOCK {
        return fs::read(path);
    }
    let mut bytes = vec![0; length];
    bytes.par_chunks_mut(BLOCK).enumerate().try_for_each(|(index, block)| {
        if is_cancelled() {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let mut file = fs::File::open(path)?;
        file.seek(SeekFrom::Start((index * BLOCK) as u64))?;
        file.read_exact(block)
    })?;
    Ok(bytes)
}

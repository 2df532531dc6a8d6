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
    ask_for_huge_pages(&mut bytes);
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

/// One fault then maps 2 MB, and following references all over the file misses the processor's page cache less.
#[cfg(target_os = "linux")]
#[allow(unsafe_code, reason = "the standard library has no madvise")]
pub(crate) fn ask_for_huge_pages<T>(items: &mut [T]) {
    const HUGE_PAGE: usize = 2 << 20;
    let (size, start) = (size_of_val(items), items.as_mut_ptr().cast::<u8>());
    let lead = start.align_offset(HUGE_PAGE);
    let length = size.saturating_sub(lead) / HUGE_PAGE * HUGE_PAGE;
    // SAFETY: the range lies within our own slice, and this advice changes none of its bytes. A refusal costs only speed.
    unsafe { libc::madvise(start.wrapping_add(lead).cast(), length, libc::MADV_HUGEPAGE) };
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn ask_for_huge_pages<T>(_: &mut [T]) {}

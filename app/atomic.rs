//! Writing a file in one step. Every part may use it.

use std::io::{self, Write};
use std::path::Path;

/// Replaces the file at `path` in one step, so that a crash or a full disk leaves the old one whole.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Follow a link, and keep the permissions of the file that is replaced.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let existing = path.metadata().ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file() && !existing.is_dir()) {
        // A pipe or a device is written to, never replaced.
        return std::fs::write(path, bytes);
    }
    if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut file =
        tempfile::Builder::new().prefix(".wythe-").make_in(folder, |path| std::fs::File::create_new(path))?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_failed_write_leaves_no_litter() {
        let folder = tempfile::tempdir().unwrap();
        let (file, blocked) = (folder.path().join("a.bcf"), folder.path().join("folder"));
        fs::create_dir(&blocked).unwrap();
        for content in ["old", "new"] {
            write_atomically(&file, content.as_bytes()).unwrap();
        }
        assert!(write_atomically(&blocked, b"new").is_err());
        assert_eq!((fs::read(file).unwrap(), folder.path().read_dir().unwrap().count()), (b"new".into(), 2));
    }
}

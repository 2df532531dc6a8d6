//! Writing files: in one step, and never over a model.

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};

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
    let is_input = inputs.iter().any(|input| input.as_ref().canonicalize().is_ok_and(|input| input == real));
    let is_model = [path, &real].iter().any(|path| wythe_ifc::forms::EXTENSIONS.contains(&extension(path).as_str()));
    ensure!(
        !is_input && !is_model,
        "{}: Wythe never writes over a model or a file that it is reading; choose another name",
        path.display()
    );
    write_atomically(path, bytes).with_context(|| format!("cannot write {}", path.display()))
}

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

    #[test]
    #[cfg(unix)]
    fn models_inputs_and_read_only_files_are_not_replaced() {
        use std::os::unix::fs::{PermissionsExt, symlink};

        let folder = tempfile::tempdir().unwrap();
        let [input, model, locked, link] =
            ["in.txt", "other.IFC", "locked.csv", "link.csv"].map(|it| folder.path().join(it));
        [&input, &model, &locked].into_iter().for_each(|path| fs::write(path, "old").unwrap());
        fs::set_permissions(&locked, fs::Permissions::from_mode(0o444)).unwrap();
        symlink(&model, &link).unwrap();
        for path in [&input, &model, &locked, &link] {
            assert!(save(path, b"new", &[&input]).is_err(), "{}", path.display());
            assert_eq!(fs::read(path).unwrap(), b"old");
        }
    }
}

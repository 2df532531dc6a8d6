//! The files that lie with a model.

use std::path::{Path, PathBuf};

use super::Form;

const LARGEST_IMAGE: u64 = 128 << 20;

/// Where a model came from.
pub(crate) struct Origin {
    pub path: PathBuf,
    pub form: Form,
    /// The zip archive, where it holds more than the model.
    pub(super) archive: Option<Vec<u8>>,
}

impl Origin {
    /// The bytes of a texture's image, from the model's archive or from within its folder. Of an address that leads
    /// anywhere else only the file's name counts, so nothing outside is read, and nothing from the network.
    pub fn read_beside(&self, url: &str) -> Result<Vec<u8>, String> {
        let url = url.replace('\\', "/").replace("%20", " ");
        if let Some(found) = self.archive.as_ref().and_then(|zip| super::archive::read_entry(zip, &url, LARGEST_IMAGE))
        {
            return found;
        }
        let folder = self.path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let folder = folder.canonicalize().map_err(|error| error.to_string())?;
        let is_relative = |path: &&str| !path.contains(':') && path.split('/').all(|part| !matches!(part, "" | ".."));
        let candidates = [url.as_str(), url.rsplit('/').next().unwrap_or_default()].into_iter().filter(is_relative);
        let mut resolved = candidates.filter_map(|path| folder.join(path).canonicalize().ok());
        let path = resolved.find(|path| path.starts_with(&folder) && path.is_file());
        let path = path.ok_or("it is not in the model's folder or archive, and is looked for nowhere else")?;
        if path.metadata().is_ok_and(|metadata| metadata.len() > LARGEST_IMAGE) {
            return Err(too_large());
        }
        std::fs::read(path).map_err(|error| error.to_string())
    }
}

pub(super) fn too_large() -> String {
    format!("it is larger than the limit of {} MiB", LARGEST_IMAGE >> 20)
}

#[test]
fn nothing_outside_the_models_folder_is_read() {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join("model");
    std::fs::create_dir_all(folder.join("maps")).unwrap();
    let secret = root.path().join("secret.png");
    for (path, content) in
        [(&secret, "secret"), (&folder.join("maps/oak.png"), "oak"), (&folder.join("ash.png"), "ash")]
    {
        std::fs::write(path, content).unwrap();
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink(&secret, folder.join("link.png")).unwrap();
    let origin = Origin { path: folder.join("a.ifc"), form: Form::Step, archive: None };
    assert_eq!(origin.read_beside("maps\\oak.png").unwrap(), b"oak");
    assert_eq!(origin.read_beside("C:\\Textures\\ash.png").unwrap(), b"ash");
    let absolute = secret.to_str().unwrap();
    for url in ["../secret.png", "maps/../../secret.png", "link.png", absolute, &format!("file://{absolute}")] {
        assert!(origin.read_beside(url).is_err(), "{url}");
    }
}

//! Asks the user for files: through the desktop's dialog, or through our own where the desktop has none.

use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::sync::Weak;
use std::time::{Duration, Instant};

use rfd::{AsyncFileDialog, FileHandle};
use winit::window::Window;

use crate::core::Core;
use crate::core::operation::{Operation, Outcome};

/// A missing dialog looks like Cancel, but comes back sooner than anyone could press it.
const TOO_SOON: Duration = Duration::from_millis(700);

#[derive(Clone)]
pub struct FileRequest {
    pub(super) kind: &'static str,
    pub(super) extensions: Vec<&'static str>,
    /// The name to offer, when saving.
    pub(super) new_name: Option<String>,
}

impl FileRequest {
    pub fn open(kind: &'static str, extensions: &[&'static str]) -> Self {
        Self { kind, extensions: extensions.to_vec(), new_name: None }
    }

    pub fn save(kind: &'static str, extension: &'static str, stem: &str) -> Self {
        Self { kind, extensions: vec![extension], new_name: Some(format!("{stem}.{extension}")) }
    }

    /// On Linux a filter is a glob that minds letter case.
    fn patterns(&self) -> Vec<String> {
        let pattern = |extension: &&str| match cfg!(target_os = "linux") {
            true => extension.chars().map(|letter| format!("[{letter}{}]", letter.to_ascii_uppercase())).collect(),
            false => extension.to_string(),
        };
        self.extensions.iter().map(pattern).collect()
    }

    /// Adds the extension to a new name that has none.
    pub(super) fn completed(&self, path: PathBuf) -> PathBuf {
        if self.new_name.is_some() && path.extension().is_none() {
            path.with_extension(self.extensions[0])
        } else {
            path
        }
    }

    fn show_native(
        &self,
        folder: &Path,
        parent: Option<&Window>,
    ) -> Pin<Box<dyn Future<Output = Option<Vec<FileHandle>>> + Send>> {
        let mut dialog = AsyncFileDialog::new().set_directory(folder).add_filter(self.kind, &self.patterns());
        if let Some(parent) = parent {
            dialog = dialog.set_parent(parent);
        }
        match &self.new_name {
            Some(name) => {
                let chosen = dialog.set_file_name(name).save_file();
                Box::pin(async { chosen.await.map(|file| vec![file]) })
            }
            None => Box::pin(dialog.add_filter("All files", &["*"]).pick_files()),
        }
    }
}

/// A question that is open, and where a dialog for it starts.
#[derive(Clone)]
pub struct Prompt {
    pub request: FileRequest,
    pub folder: PathBuf,
    pub name: String,
}

/// `T` is what the asker wants done with the answer.
pub struct Picker<T> {
    /// The window that the desktop's dialog stays in front of.
    pub(super) parent: Weak<Window>,
    open: Option<(Prompt, T)>,
    /// It fails where the desktop has no dialog.
    native: Operation<(), Vec<PathBuf>>,
}

impl<T> Default for Picker<T> {
    fn default() -> Self {
        Self { parent: Weak::new(), open: None, native: Operation::default() }
    }
}

impl<T> Picker<T> {
    /// The window goes on meanwhile.
    pub(super) fn ask(&mut self, core: &Core, request: FileRequest, then: T) {
        if self.native.is_running() {
            return;
        }
        let recent = core.settings.recent_files.first().and_then(|path| path.parent()).filter(|it| it.is_dir());
        let folder = recent.map(Path::to_owned).or_else(|| std::env::current_dir().ok()).unwrap_or_default();
        let parent = self.parent.upgrade();
        let (answer, asked) = (request.show_native(&folder, parent.as_deref()), Instant::now());
        self.native.start(&core.runner, "the file dialog", (), move |_| {
            let files = pollster::block_on(answer).unwrap_or_default();
            // The dialog holds the window's raw handle, so the window had to live until now.
            drop(parent);
            anyhow::ensure!(!files.is_empty() || asked.elapsed() > TOO_SOON, "there is none");
            Ok(files.iter().map(|file| file.path().to_owned()).collect())
        });
        let name = request.new_name.clone().unwrap_or_default();
        self.open = Some((Prompt { request, folder, name }, then));
    }

    /// The desktop's answer, once it has come.
    pub(super) fn receive(&mut self) -> Option<Vec<PathBuf>> {
        self.native.poll();
        let (Some(Outcome::Done(paths)), Some((prompt, _))) = (self.native.take_outcome(), &mut self.open) else {
            return None;
        };
        let completed: Vec<_> = paths.iter().map(|path| prompt.request.completed(path.clone())).collect();
        // The desktop's dialog asked nothing about a name to which we add the extension, so ours does.
        if completed != paths && completed[0].exists() {
            prompt.name = completed[0].to_string_lossy().into();
            return None;
        }
        Some(completed)
    }

    /// The question, while it is for our own dialog to ask.
    pub(super) fn own_prompt(&self) -> Option<&Prompt> {
        self.open.as_ref().map(|(prompt, _)| prompt).filter(|_| !self.native.is_running())
    }

    pub(super) fn close(&mut self) -> Option<T> {
        self.open.take().map(|(_, then)| then)
    }
}

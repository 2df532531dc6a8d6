//! Asks the user for files: through the desktop's dialog, or through our own where the desktop has none.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use super::Session;

/// A missing dialog looks like Cancel, but comes back sooner than anyone could press it.
const TOO_SOON: Duration = Duration::from_millis(700);

#[derive(Clone)]
pub struct FileRequest {
    pub(in crate::window) kind: &'static str,
    pub(in crate::window) extensions: Vec<&'static str>,
    /// The name to offer, when saving.
    pub(in crate::window) new_name: Option<String>,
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
        let either_case =
            |it: &str| it.chars().map(|letter| format!("[{letter}{}]", letter.to_ascii_uppercase())).collect();
        self.extensions
            .iter()
            .map(|&it| if cfg!(target_os = "linux") { either_case(it) } else { it.to_owned() })
            .collect()
    }

    /// Adds the extension to a new name that has none.
    pub(in crate::window) fn completed(&self, path: PathBuf) -> PathBuf {
        if self.new_name.is_some() && path.extension().is_none() {
            path.with_extension(self.extensions[0])
        } else {
            path
        }
    }
}

type Then = Box<dyn FnOnce(&mut Session, Vec<PathBuf>)>;

/// The state of our own dialog.
pub struct Browser {
    pub request: FileRequest,
    pub folder: PathBuf,
    pub name: String,
}

#[derive(Default)]
pub struct Picker {
    pub browser: Option<Browser>,
    native: Option<(Receiver<Vec<PathBuf>>, Browser)>,
    then: Option<Then>,
}

impl Session {
    /// Calls `then` with at least one path, unless the user cancels. The window goes on meanwhile.
    pub fn choose_files(&mut self, request: FileRequest, then: impl FnOnce(&mut Self, Vec<PathBuf>) + 'static) {
        if self.picker.native.is_some() {
            return;
        }
        let recent = self
            .settings
            .recent_files
            .first()
            .and_then(|path| path.parent())
            .filter(|it| it.is_dir())
            .map(Path::to_owned);
        let folder = recent.or_else(|| std::env::current_dir().ok()).unwrap_or_default();
        let dialog = rfd::AsyncFileDialog::new().set_directory(&folder).add_filter(request.kind, &request.patterns());
        let answer: std::pin::Pin<Box<dyn Future<Output = _> + Send>> = match &request.new_name {
            Some(name) => {
                let chosen = dialog.set_file_name(name).save_file();
                Box::pin(async { chosen.await.map(|file| vec![file]) })
            }
            None => Box::pin(dialog.add_filter("All files", &["*"]).pick_files()),
        };
        let ((sender, receiver), wake, asked) = (mpsc::channel(), self.waker(), Instant::now());
        std::thread::spawn(move || {
            let files = pollster::block_on(answer).unwrap_or_default();
            if !files.is_empty() || asked.elapsed() > TOO_SOON {
                sender.send(files.iter().map(|file| file.path().to_owned()).collect()).ok();
            }
            drop(sender);
            wake();
        });
        let browser = Browser { name: request.new_name.clone().unwrap_or_default(), request, folder };
        self.picker = Picker { browser: None, native: Some((receiver, browser)), then: Some(Box::new(then)) };
    }

    pub(super) fn receive_chosen_files(&mut self) {
        let Some((receiver, browser)) = self.picker.native.take() else { return };
        match receiver.try_recv() {
            Ok(paths) => {
                let completed: Vec<_> = paths.iter().map(|path| browser.request.completed(path.clone())).collect();
                // The desktop's dialog asked nothing about a name to which we add the extension, so ours does.
                match completed.first().filter(|path| completed != paths && path.exists()) {
                    Some(path) => {
                        self.picker.browser = Some(Browser { name: path.to_string_lossy().into(), ..browser })
                    }
                    None => self.answer_picker(completed),
                }
            }
            Err(mpsc::TryRecvError::Empty) => self.picker.native = Some((receiver, browser)),
            Err(mpsc::TryRecvError::Disconnected) => self.picker.browser = Some(browser),
        }
    }

    /// No paths means Cancel.
    pub(in crate::window) fn answer_picker(&mut self, paths: Vec<PathBuf>) {
        if let Some(then) = std::mem::take(&mut self.picker).then.filter(|_| !paths.is_empty()) {
            then(self, paths);
        }
    }
}

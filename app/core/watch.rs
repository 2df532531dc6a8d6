//! Notices when an open file is exported again.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use notify_debouncer_mini::notify::{self, RecommendedWatcher, RecursiveMode};
use notify_debouncer_mini::{DebounceEventResult, DebouncedEventBatch, DebouncedEventKind, Debouncer, new_debouncer};

use super::Core;
use super::files::{Stamp, stamp};

/// An exporter writes in bursts; a file counts as written once it has been left alone this long.
const QUIET: Duration = Duration::from_millis(600);

#[derive(Default)]
pub(super) struct Watch {
    debouncer: Option<Debouncer<RecommendedWatcher>>,
    /// Something has happened to one of the files, and has stopped. It may only have been read.
    is_stirred: Arc<AtomicBool>,
    /// Each file as it was when it was last loaded.
    stamps: BTreeMap<PathBuf, Option<Stamp>>,
}

impl Core {
    pub(super) fn watch_open_files(&mut self) {
        let paths = self.federation.paths();
        self.watch.stamps.retain(|path, _| paths.contains(path));
        for path in &paths {
            self.watch.stamps.entry(path.clone()).or_insert_with(|| stamp(path));
        }
        self.watch.debouncer = None;
        let files: Vec<_> = paths.iter().filter_map(|path| path.canonicalize().ok()).collect();
        if files.is_empty() {
            return;
        }
        match self.start_watching(&files) {
            Ok(debouncer) => self.watch.debouncer = Some(debouncer),
            Err(cause) => {
                self.inform(format!("Changes to the file will not be noticed ({cause}). Press F5 to reload it."));
            }
        }
    }

    fn start_watching(&self, files: &[PathBuf]) -> notify::Result<Debouncer<RecommendedWatcher>> {
        let (watched, is_stirred, runner) = (files.to_vec(), self.watch.is_stirred.clone(), self.runner.clone());
        let mut debouncer = new_debouncer(QUIET, move |result: DebounceEventResult| {
            let has_settled = match result {
                Ok(DebouncedEventBatch::Events(events)) => {
                    events.iter().any(|it| it.kind == DebouncedEventKind::Any && watched.contains(&it.path))
                }
                // Events may have been lost, and the stamps will tell.
                Ok(_) | Err(_) => true,
            };
            if has_settled {
                is_stirred.store(true, Ordering::Relaxed);
                runner.wake();
            }
        })?;
        // Exporters replace a file as often as they rewrite it, so it is the folder that is watched.
        for folder in files.iter().filter_map(|file| file.parent()) {
            debouncer.watcher().watch(folder, RecursiveMode::NonRecursive)?;
        }
        Ok(debouncer)
    }

    pub(super) fn reload_changed_files(&mut self) {
        if !self.watch.is_stirred.swap(false, Ordering::Relaxed) || !self.settings.live_reload {
            return;
        }
        for member in self.federation.clone().members() {
            let Some(path) = member.source.path() else { continue };
            // A file that is gone may be about to come back.
            let Some(now) = stamp(path) else { continue };
            let before = self.watch.stamps.insert(path.to_owned(), Some(now)).flatten();
            if before != Some(now) {
                self.reload(member.id, member.source.clone());
            }
        }
    }
}

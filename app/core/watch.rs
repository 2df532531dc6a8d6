//! Notices when an open file is exported again.
//!
//! The system's events come at once, but they end when the folder is deleted, and a network drive may send none. So the
//! files are also looked at every so often.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use notify_debouncer_mini::notify::{self, RecommendedWatcher, RecursiveMode};
use notify_debouncer_mini::{DebounceEventResult, DebouncedEventBatch, DebouncedEventKind, Debouncer, new_debouncer};

use super::Core;
use super::files::{Stamp, stamp};
use super::operation::Operation;

/// An exporter writes in bursts; a file counts as written once it has been left alone this long.
const QUIET: Duration = Duration::from_millis(600);
const BETWEEN_ROUNDS: Duration = Duration::from_secs(1);

#[derive(Default)]
pub(super) struct Watch {
    debouncer: Option<Debouncer<RecommendedWatcher>>,
    rounds: Operation<(), ()>,
    /// Something has happened to one of the files, and has stopped. It may only have been read.
    is_stirred: Arc<AtomicBool>,
    /// Each file as it was when it was last loaded.
    stamps: BTreeMap<PathBuf, Option<Stamp>>,
}

/// On Windows an exporter may keep others out of a file until long after its last write.
fn is_locked(path: &Path) -> bool {
    cfg!(windows) && File::open(path).is_err()
}

impl Core {
    pub(super) fn watch_open_files(&mut self) {
        let paths = self.federation.paths();
        self.watch.stamps.retain(|path, _| paths.contains(path));
        for path in &paths {
            self.watch.stamps.entry(path.clone()).or_insert_with(|| stamp(path));
        }
        self.start_rounds();
        self.watch.debouncer = None;
        let files: Vec<_> = paths.iter().filter_map(|path| path.canonicalize().ok()).collect();
        if files.is_empty() {
            return;
        }
        match self.start_watching(&files) {
            Ok(debouncer) => self.watch.debouncer = Some(debouncer),
            Err(_) => tracing::info!("a folder sends no events, so changes are noticed a little later"),
        }
    }

    fn start_rounds(&mut self) {
        if self.watch.stamps.is_empty() {
            return self.watch.rounds.cancel();
        }
        let (is_stirred, runner) = (self.watch.is_stirred.clone(), self.runner.clone());
        let mut reported = self.watch.stamps.clone();
        let mut last_round = reported.clone();
        self.watch.rounds.start(&self.runner, "watching the files", (), move |progress| {
            while !progress.is_cancelled() {
                std::thread::sleep(BETWEEN_ROUNDS);
                for (path, known) in &mut reported {
                    let now = stamp(path);
                    let has_settled = last_round.insert(path.clone(), now) == Some(now);
                    if has_settled && now != *known && !is_locked(path) {
                        *known = now;
                        is_stirred.store(true, Ordering::Relaxed);
                        runner.wake();
                    }
                }
            }
            Ok(())
        });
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
            if self.watch.stamps.get(path) != Some(&Some(now)) && !is_locked(path) {
                self.watch.stamps.insert(path.to_owned(), Some(now));
                self.reload(member.id, member.source.clone());
            }
        }
    }
}

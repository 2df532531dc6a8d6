//! Notices when an open file is exported again.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use notify_debouncer_mini::notify::{self, RecommendedWatcher, RecursiveMode, Watcher};

use super::Session;
use crate::files::{Stamp, stamp};

/// An exporter writes in bursts; a file counts as written once it has been left alone this long.
const QUIET: Duration = Duration::from_millis(600);

#[derive(Default)]
pub(super) struct Watch {
    watcher: Option<RecommendedWatcher>,
    stirred: std::sync::Arc<std::sync::Mutex<Option<Instant>>>,
    stamps: BTreeMap<PathBuf, Option<Stamp>>,
}

impl Session {
    pub(super) fn watch_open_files(&mut self) {
        let paths: Vec<_> =
            self.federation.members().iter().filter_map(|it| it.source.path().map(Path::to_owned)).collect();
        let known = std::mem::take(&mut self.watch.stamps);
        self.watch.stamps =
            paths.iter().map(|path| (path.clone(), known.get(path).copied().unwrap_or_else(|| stamp(path)))).collect();
        // Exporters replace a file as often as they rewrite it, so it is the folder that is watched.
        let real: Vec<_> = paths.iter().filter_map(|path| path.canonicalize().ok()).collect();
        let (watched, stirred, wake) = (real.clone(), self.watch.stirred.clone(), self.waker());
        let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            if event.is_ok_and(|event| !event.kind.is_access() && event.paths.iter().any(|path| watched.contains(path)))
                && let Ok(mut stirred) = stirred.lock()
                && stirred.replace(Instant::now()).is_none()
            {
                wake();
            }
        });
        let watching = watcher.and_then(|mut watcher| {
            real.iter()
                .filter_map(|path| path.parent())
                .try_for_each(|folder| watcher.watch(folder, RecursiveMode::NonRecursive))?;
            Ok(watcher)
        });
        match watching {
            Ok(watcher) => self.watch.watcher = Some(watcher),
            Err(error) => {
                self.inform(format!("Changes to the file will not be noticed ({error}). Press F5 to reload it."))
            }
        }
    }

    pub(super) fn reload_changed_files(&mut self) {
        let Ok(mut stirred) = self.watch.stirred.lock() else { return };
        if stirred.take_if(|since| since.elapsed() >= QUIET).is_none() {
            return stirred.iter().for_each(|_| self.context.request_repaint_after(QUIET / 2));
        }
        drop(stirred);
        for member in self.federation.clone().members() {
            if let Some(path) = member.source.path()
                && let Some(now) = stamp(path)
                && self.settings.live_reload
                && self.watch.stamps.insert(path.to_owned(), Some(now)) != Some(Some(now))
            {
                self.reload(member.id, member.source.clone());
            }
        }
    }
}

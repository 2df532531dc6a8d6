//! Other Wythe windows of this user, so that a file which is double-clicked can join the models that are open.
//!
//! A window with models open keeps a note in a shared folder, and a lock that tells others that it is still running.
//! Another window hands it files by leaving a letter beside the note. The letter's going is the answer. It needs no
//! socket, and works alike on every system.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use notify_debouncer_mini::notify::{self, RecommendedWatcher, RecursiveMode, Watcher};
use serde::{Deserialize, Serialize};

use super::operation::Runner;
use super::stored::{self, Stored};
use super::{Core, Event};
use crate::atomic::write_atomically;

const FOLDER: &str = "open-windows";
/// How long a window may take to pick up a letter. One that is minimised never does.
const PATIENCE: Duration = Duration::from_secs(4);

#[derive(Serialize, Deserialize)]
struct Letter {
    paths: Vec<PathBuf>,
}

impl Stored for Letter {
    const FORMAT: &str = "wythe-letter";
    const VERSION: u32 = 1;
}

#[derive(Default)]
pub struct Peers {
    /// The offer that the user has yet to answer.
    pub offer: Option<Offer>,
    presence: Option<Presence>,
    has_failed: bool,
}

pub enum Offer {
    /// To take this window's models to another, which has these open.
    Join { title: String, note: PathBuf },
    /// The desktop has sent files to this window, which has models open.
    Admit(Vec<PathBuf>),
}

/// This window's note. Dropping it takes the note away.
struct Presence {
    note: PathBuf,
    title: String,
    lock: Option<File>,
    _watcher: RecommendedWatcher,
}

impl Presence {
    fn new(folder: &Path, runner: Runner) -> Result<Self> {
        static WINDOWS: AtomicU32 = AtomicU32::new(0);
        fs::create_dir_all(folder)?;
        let note = folder.join(format!("{}-{}.txt", std::process::id(), WINDOWS.fetch_add(1, Ordering::Relaxed)));
        let lock = File::create(note.with_extension("lock"))?;
        lock.try_lock()?;
        let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            if event.is_ok_and(|event| !event.kind.is_access()) {
                runner.wake();
            }
        })?;
        watcher.watch(folder, RecursiveMode::NonRecursive)?;
        Ok(Self { note, title: String::new(), lock: Some(lock), _watcher: watcher })
    }
}

impl Drop for Presence {
    fn drop(&mut self) {
        self.lock = None;
        clear_away(&self.note);
    }
}

/// What cannot be removed now is found to be stale, and removed, by the next window.
fn clear_away(note: &Path) {
    for extension in ["txt", "lock", "letter"] {
        _ = fs::remove_file(note.with_extension(extension));
    }
}

/// The note of the running window whose models changed last.
fn latest_note(folder: &Path) -> Option<PathBuf> {
    let mut running = Vec::new();
    for path in folder.read_dir().ok()?.flatten().map(|entry| entry.path()) {
        if path.extension().is_none_or(|extension| extension != "txt") {
            continue;
        }
        if File::open(path.with_extension("lock")).is_ok_and(|lock| lock.try_lock().is_err()) {
            running.push(path);
        } else {
            clear_away(&path);
        }
    }
    running.into_iter().max_by_key(|note| note.metadata().and_then(|it| it.modified()).ok())
}

fn hand_over(note: &Path, paths: Vec<PathBuf>) -> Result<()> {
    let (letter, began) = (note.with_extension("letter"), Instant::now());
    ensure!(note.exists(), "it has been closed");
    write_atomically(&letter, &stored::encode(&Letter { paths })?)?;
    while letter.exists() && began.elapsed() < PATIENCE {
        std::thread::sleep(Duration::from_millis(20));
    }
    // If it can still be taken back, it was never read.
    ensure!(fs::remove_file(&letter).is_err(), "it does not answer. Bring it up, and drop the file on it");
    ensure!(note.exists(), "it has been closed");
    Ok(())
}

impl Core {
    /// For a window that starts with these files: looks for another to offer them to.
    pub fn look_for_peer(&mut self) {
        let Some(note) = self.config_folder().and_then(|config| latest_note(&config.join(FOLDER))) else { return };
        if let Ok(title) = fs::read_to_string(&note) {
            self.peers.offer = Some(Offer::Join { title, note });
        }
    }

    /// Files that the desktop sends to a window which is already open.
    pub(super) fn offer_files(&mut self, paths: Vec<PathBuf>) {
        if self.federation.paths().is_empty() {
            self.open(paths, false);
        } else {
            self.peers.offer = Some(Offer::Admit(paths));
        }
    }

    pub(super) fn answer_offer(&mut self, joins: bool) {
        match self.peers.offer.take() {
            Some(Offer::Admit(paths)) => self.open(paths, joins),
            Some(Offer::Join { note, .. }) if joins => {
                let paths = self.paths_asked_for();
                self.spawn(
                    "Handing the models over",
                    move |_| hand_over(&note, paths),
                    |core, result| match result {
                        Ok(()) => core.apply(super::Action::Quit),
                        Err(cause) => core.fail(format!("The other window did not take the models: {cause}.")),
                    },
                );
            }
            Some(Offer::Join { .. }) | None => {}
        }
    }

    /// Keeps this window's note true, and opens what others have handed over.
    pub(super) fn attend_to_peers(&mut self) {
        if self.federation.paths().is_empty() || matches!(self.peers.offer, Some(Offer::Join { .. })) {
            self.peers.presence = None;
            return;
        }
        if self.peers.presence.is_none() && !self.peers.has_failed {
            let Some(folder) = self.config_folder().map(|config| config.join(FOLDER)) else { return };
            match Presence::new(&folder, self.runner.clone()) {
                Ok(presence) => self.peers.presence = Some(presence),
                Err(cause) => {
                    self.peers.has_failed = true;
                    self.inform(format!("Files that you double-click cannot join this window: {cause}."));
                }
            }
        }
        let title = self.title();
        let Some(presence) = &mut self.peers.presence else { return };
        if presence.title != title {
            // It means nothing once the window is gone, so it need not outlast a power cut.
            _ = fs::write(&presence.note, &title);
            presence.title = title;
        }
        let letter = presence.note.with_extension("letter");
        if let Ok(Letter { paths }) = stored::read(&letter)
            && fs::remove_file(&letter).is_ok()
        {
            self.open(paths, true);
            self.events.push(Event::Attention);
        }
    }
}

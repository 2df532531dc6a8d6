//! The log file, and the report that a panic leaves. Users send us both, so neither may hold anything from a model:
//! no text, and no file name.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use super::operation::panic_message;
use crate::atomic::write_atomically;

const LOG: &str = "wythe.log";
const OLDER_LOG: &str = "wythe.1.log";
/// A log this large makes way for a new one, so the two together stay small enough to attach to a message.
const MOST_BYTES: u64 = 256 * 1024;
/// The name says whether the user has been told.
const NEW_REPORT: &str = "panic-new.txt";
const SEEN_REPORT: &str = "panic.txt";

/// Opens the file anew for each line, because several windows may write to it and any of them may rotate it.
pub struct LogFile {
    folder: PathBuf,
}

impl LogFile {
    pub fn in_folder(folder: &Path) -> Self {
        Self { folder: folder.to_owned() }
    }
}

impl Write for &LogFile {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let path = self.folder.join(LOG);
        match path.metadata() {
            Ok(metadata) if metadata.len() >= MOST_BYTES => fs::rename(&path, self.folder.join(OLDER_LOG))?,
            Ok(_) => {}
            Err(_) => fs::create_dir_all(&self.folder)?,
        }
        File::options().create(true).append(true).open(path)?.write(line)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The end of the log, the oldest line first.
pub(super) fn last_lines(folder: &Path, count: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for name in [OLDER_LOG, LOG] {
        let bytes = fs::read(folder.join(name)).unwrap_or_default();
        lines.extend(String::from_utf8_lossy(&bytes).lines().map(str::to_owned));
    }
    lines.split_off(lines.len().saturating_sub(count))
}

/// The version and the system, in one line.
pub fn identity() -> String {
    use std::env::consts::{ARCH, OS};
    format!("Wythe {} on {OS} {ARCH}, {} threads", env!("CARGO_PKG_VERSION"), rayon::current_num_threads())
}

/// From now on, the first panic leaves a report in `folder`. Later ones mostly follow from it.
pub fn report_panics(folder: PathBuf) {
    let has_reported = AtomicBool::new(false);
    let usual_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let place = panic.location().map(ToString::to_string).unwrap_or_default();
        tracing::error!("a panic at {place}");
        if !has_reported.swap(true, Ordering::Relaxed) {
            // With no room for the report, the terminal still gets the message.
            _ = write_report(&folder, &place, panic_message(panic.payload()));
        }
        usual_hook(panic);
    }));
}

fn write_report(folder: &Path, place: &str, message: &str) -> io::Result<()> {
    let thread = std::thread::current();
    let report = format!(
        "{}\nA panic at {place}, in the thread \"{}\":\n{}\n\n{}\n\nThe end of the log:\n{}\n",
        identity(),
        thread.name().unwrap_or("unnamed"),
        before_first_quote(message),
        std::backtrace::Backtrace::force_capture(),
        last_lines(folder, 40).join("\n"),
    );
    fs::create_dir_all(folder)?;
    write_atomically(&folder.join(NEW_REPORT), report.as_bytes())
}

/// A message quotes the text that it tripped over, and that may be a model's.
fn before_first_quote(message: &str) -> &str {
    const HARMLESS: &str = "called `";
    let quotes: &[char] = if message.starts_with(HARMLESS) { &['"', '\''] } else { &['"', '\'', '`'] };
    message.split(quotes).next().unwrap_or_default()
}

/// The report of a panic that the user has not been told of, which from now on counts as told.
pub(super) fn take_new_report(folder: &Path) -> Option<PathBuf> {
    let seen = folder.join(SEEN_REPORT);
    fs::rename(folder.join(NEW_REPORT), &seen).ok()?;
    Some(seen)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_log_stays_small_and_keeps_its_end() {
        let folder = tempfile::tempdir().unwrap();
        let log = LogFile::in_folder(&folder.path().join("wythe"));
        for number in 0..2000 {
            (&log).write_all(format!("{number:>999}\n").as_bytes()).unwrap();
        }
        let bytes: u64 = log.folder.read_dir().unwrap().map(|entry| entry.unwrap().metadata().unwrap().len()).sum();
        assert!(bytes <= 2 * (MOST_BYTES + 1000), "{bytes}");
        let last = last_lines(&log.folder, 2);
        assert_eq!([last[0].trim(), last[1].trim()], ["1998", "1999"]);
    }

    #[test]
    fn a_report_is_pointed_out_once_and_quotes_no_model() {
        let folder = tempfile::tempdir().unwrap();
        write_report(folder.path(), "text.rs:3", "index 2 is not a char boundary of `Client's wall`").unwrap();
        let report = fs::read_to_string(take_new_report(folder.path()).unwrap()).unwrap();
        assert!(report.contains("text.rs:3") && report.contains("char boundary") && !report.contains("Client"));
        assert_eq!(take_new_report(folder.path()), None);
    }
}

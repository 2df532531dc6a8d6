//! Runs the core's loader and jobs to their end, with a bar on a terminal for those that take a while.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use wythe_ifc::shapes::Progress;
use wythe_ifc::{CommonFrame, Diagnostic, Encoding};

use super::terminal::{printable, report};
use crate::core::federation::{Federation, Member, Source};
use crate::core::operation::{Cancelled, Operation, Outcome, Runner};

/// Shows only on a terminal, and only once the work has gone on for a moment.
struct Bar {
    began: Instant,
    bar: Option<ProgressBar>,
}

impl Bar {
    const STEPS: f32 = 1000.0;

    fn new() -> Self {
        Self { began: Instant::now(), bar: None }
    }

    fn show(&mut self, label: &str, fraction: f32) {
        if self.began.elapsed() < Duration::from_millis(300) {
            return;
        }
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{bar:30} {percent:>3}%  {wide_msg}");
            let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
            ProgressBar::new(Self::STEPS as u64).with_style(style).with_finish(ProgressFinish::AndClear)
        });
        bar.set_message(printable(label));
        bar.set_position((fraction * Self::STEPS) as u64);
    }
}

pub fn run_job<T: Send + 'static>(
    label: &'static str,
    job: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
) -> Result<T> {
    let (mut operation, mut bar) = (Operation::default(), Bar::new());
    operation.start(&Runner::default(), label, (), job);
    while let Some(fraction) = operation.fraction() {
        bar.show(label, fraction);
        operation.wait_for(Duration::from_millis(100));
    }
    match operation.take_outcome() {
        Some(Outcome::Done(value)) => Ok(value),
        Some(Outcome::Failed(cause)) => Err(anyhow!(cause)),
        Some(Outcome::Cancelled) | None => Err(Cancelled.into()),
    }
}

#[derive(Clone, Copy)]
pub struct Loader {
    pub encoding: Option<Encoding>,
}

impl Loader {
    /// Each keeps its path as the user typed it, which is how messages and results name it.
    pub fn sources(self, paths: &[impl AsRef<Path>]) -> Vec<Source> {
        paths.iter().map(|path| Source::File { path: PathBuf::from(path.as_ref()), encoding: self.encoding }).collect()
    }

    /// Opens and meshes, and reports what went wrong.
    pub fn load(self, paths: &[impl AsRef<Path>]) -> Result<&'static Federation> {
        let federation = load(self.sources(paths), true)?;
        report_all(federation);
        Ok(federation)
    }
}

/// A subcommand ends with the process, which frees large models faster than dropping them would.
pub fn load(sources: Vec<Source>, meshes: bool) -> Result<&'static Federation> {
    Ok(Box::leak(Box::new(load_in(CommonFrame::default(), sources, meshes)?)))
}

pub fn load_in(frame: CommonFrame, sources: Vec<Source>, meshes: bool) -> Result<Federation> {
    let mut bar = Bar::new();
    let loaded = Federation::load(sources, frame, meshes, |load| {
        let (name, fraction) = load.status();
        bar.show(&name, fraction);
    });
    loaded.map_err(|message| anyhow!(message))
}

/// The gravest first, with the dangling references that have been met so far.
pub fn diagnostics(member: &Member) -> Vec<Diagnostic> {
    let mut all = member.current_diagnostics();
    all.sort_by_key(|diagnostic| diagnostic.severity);
    all
}

pub fn report_all(federation: &Federation) {
    for member in federation.members() {
        report(member.model.path().display(), &diagnostics(member));
    }
}

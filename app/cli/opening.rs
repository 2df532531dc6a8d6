//! Opens what a subcommand is given: models or a project, and sheets to join to them.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};

use super::running::{self, Loader};
use super::terminal::warn;
use crate::core::coordination::sheets::{self, Join, SheetLink};
use crate::core::federation::{Federation, Source};
use crate::core::files::FileKind;
use crate::core::project::ProjectFile;

#[derive(clap::Args, Default)]
pub struct Joining {
    /// A CSV or XLSX sheet whose columns become properties of the elements that its rows name
    #[arg(long, value_name = "SHEET")]
    join: Vec<PathBuf>,
    /// The sheets' column that names the elements, and the key that it holds [default: what matches best]
    #[arg(long, value_name = "COLUMN[=KEY]", requires = "join")]
    join_on: Option<String>,
}

pub struct Opened {
    /// With the project's models where they were placed, and its sheets joined.
    pub federation: &'static Federation,
    /// An empty one, if only models were given.
    pub project: ProjectFile,
    pub project_path: Option<PathBuf>,
    /// All the files that were read.
    pub inputs: Vec<PathBuf>,
}

/// `on` is `COLUMN` or `COLUMN=KEY`.
pub fn link_to(path: PathBuf, on: Option<&str>) -> SheetLink {
    let (column, key) = match on.and_then(|on| on.rsplit_once('=')) {
        Some((column, key)) => (Some(column), Some(key)),
        None => (on, None),
    };
    SheetLink { column: column.map(String::from), key: key.map(String::from), ..SheetLink::to(path) }
}

impl Loader {
    /// The project's models come first, then the sample, then the other files.
    pub fn open(self, files: &[PathBuf], sample: bool, joining: &Joining) -> Result<Opened> {
        let (projects, models): (Vec<_>, Vec<_>) =
            files.iter().partition(|it| matches!(FileKind::of(it), FileKind::Project));
        ensure!(projects.len() < 2, "give one project at a time");
        let project_path = projects.first().map(|&path| path.clone());
        let project = project_path.as_deref().map(ProjectFile::read).transpose()?.unwrap_or_default();
        let mut sources = project.sources.clone();
        sources.extend(sample.then_some(Source::Sample).into_iter().chain(self.sources(&models)));
        let mut federation = running::load_in(project.frame.clone().unwrap_or_default(), sources, true)?;

        let mut work = project.work.clone();
        for path in &joining.join {
            sheets::put(&mut work.sheets, link_to(path.clone(), joining.join_on.as_deref()));
        }
        for name in work.moves.keys().filter(|name| !federation.names_in_order().contains(name)) {
            warn(&format!("wythe: warning: the project places {name}, which is none of its models"));
        }
        for join in work.adjust(&mut federation, !work.sheets.is_empty()).joins.unwrap_or_default() {
            report(&join)?;
        }
        let mut inputs = [files, &federation.paths()].concat();
        inputs.extend(work.sheets.into_iter().map(|link| link.path));
        Ok(Opened { federation: Box::leak(Box::new(federation)), project, project_path, inputs })
    }
}

fn report(join: &Join) -> Result<()> {
    const MOST_PRINTED: usize = 20;
    let name = join.link.name();
    let tally = match &join.outcome {
        Ok(tally) => tally,
        Err(cause) => bail!("{cause}"),
    };
    warn(&format!("{name}: {}", tally.summary()));
    for remark in &tally.remarks {
        warn(&format!("{name}: {remark}"));
    }
    for left_out in tally.left_out.iter().take(MOST_PRINTED) {
        warn(&format!("{name}: row {} (“{}”) {}", left_out.row, left_out.value, left_out.reason()));
    }
    if tally.left_out.len() > MOST_PRINTED {
        warn(&format!("{name}: {} more rows are left out", tally.left_out.len() - MOST_PRINTED));
    }
    Ok(())
}

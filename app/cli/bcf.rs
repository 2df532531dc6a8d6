//! `wythe bcf`, and the options of every subcommand that writes BCF.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::json;
use wythe_review::bcf::{Archive, Version};

use super::Outcome;
use super::running::run_job;
use super::terminal::{counted, print_json, print_lines, warn};
use crate::core::federation::Federation;
use crate::core::files::save;
use crate::core::jobs::topics::{Authoring, illustrate};
use crate::core::reviews::topic_files::merged_in_words;
use crate::stage::studio::Studio;

/// List the topics of a BCF file, merge replies into it, or save it in another version
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  wythe bcf topics.bcf --json\n  wythe bcf topics.bcf -o newer.bcf --bcf-version 3.0"
)]
pub struct Arguments {
    file: PathBuf,
    /// Print one JSON object, with comments and viewpoints
    #[arg(long)]
    json: bool,
    /// Merge a colleague's copy by GUID, keeping the comments and views of both
    #[arg(long, value_name = "REPLY.bcf")]
    merge: Vec<PathBuf>,
    /// Save a copy
    #[arg(short, long, value_name = "OUT.bcf")]
    output: Option<PathBuf>,
    /// The version to write [default: the nearest to the file's]
    #[arg(long, value_name = "VERSION", requires = "output")]
    bcf_version: Option<Version>,
}

#[derive(clap::Args)]
pub struct Output {
    /// The version of BCF to write: 2.1 or 3.0
    #[arg(long, value_name = "VERSION", default_value = "2.1")]
    bcf_version: Version,
    /// The author of BCF topics
    #[arg(long, default_value = "Wythe")]
    author: String,
    /// Take no pictures, which is much quicker without a GPU
    #[arg(long)]
    no_snapshots: bool,
}

impl Output {
    pub fn authoring(&self) -> Authoring {
        Authoring { author: self.author.clone(), version: self.bcf_version }
    }

    pub fn has_pictures(&self) -> bool {
        !self.no_snapshots
    }

    /// The file's bytes, with a picture for each topic.
    pub fn finish(&self, mut archive: Archive, federation: &'static Federation) -> Result<Vec<u8>> {
        if self.no_snapshots {
            return Ok(archive.to_bytes(self.bcf_version)?);
        }
        let (archive, shortfall) = run_job("Taking the topics' pictures", move |progress| {
            let shortfall = illustrate(&mut archive, federation, &mut Studio::of(federation.clone()), progress)?;
            Ok((archive, shortfall))
        })?;
        if let Some(reason) = shortfall {
            warn(&format!("wythe: warning: {reason}"));
        }
        Ok(archive.to_bytes(self.bcf_version)?)
    }
}

pub fn run(arguments: &Arguments) -> Result<Outcome> {
    let mut archive = open(&arguments.file)?;
    for reply in &arguments.merge {
        warn(&format!("{}: {}", reply.display(), merged_in_words(&archive.merge(&open(reply)?))));
    }
    if let Some(path) = &arguments.output {
        let inputs: Vec<_> = arguments.merge.iter().chain([&arguments.file]).collect();
        save(path, &archive.to_bytes(arguments.bcf_version.unwrap_or(archive.version()))?, &inputs)?;
    }
    if arguments.json {
        print_json(
            &json!({"version": archive.stated_version(), "topics": archive.topics(), "warnings": archive.warnings()}),
        )?;
    } else {
        print_lines(as_lines(&archive))?;
    }
    Ok(Outcome::Done)
}

fn open(path: &Path) -> Result<Archive> {
    let archive = Archive::open(path).with_context(|| path.display().to_string())?;
    for warning in archive.warnings() {
        warn(&format!("{}: warning: {warning}", path.display()));
    }
    Ok(archive)
}

fn as_lines(archive: &Archive) -> Vec<String> {
    let mut lines = Vec::new();
    for topic in archive.topics() {
        let status = topic.status.as_deref().unwrap_or("-");
        let comments = counted(topic.comments.len(), "comment", "comments");
        let views = counted(topic.viewpoints.len(), "view", "views");
        lines.push(format!("{status:<12} {} ({comments}, {views})", topic.title));
    }
    lines.push(format!("{}, BCF {}", counted(archive.topics().len(), "topic", "topics"), archive.stated_version()));
    lines
}

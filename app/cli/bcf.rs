//! `wythe bcf`, and the options of every subcommand that writes BCF.

use std::path::PathBuf;

use anyhow::{Context, Result};
use serde_json::json;
use wythe_review::bcf::{Archive, Version};

use super::Outcome;
use super::terminal::{counted, print_json, print_lines, warn};
use crate::files::save;

/// List the topics of a BCF file, or save it in another version
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  wythe bcf topics.bcf --json\n  wythe bcf topics.bcf -o newer.bcf --bcf-version 3.0"
)]
pub struct Arguments {
    file: PathBuf,
    /// Print one JSON object, with comments and viewpoints
    #[arg(long)]
    json: bool,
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
    pub author: String,
}

impl Output {
    pub fn bytes(&self, archive: &Archive) -> Result<Vec<u8>> {
        Ok(archive.to_bytes(self.bcf_version)?)
    }
}

pub fn run(arguments: &Arguments) -> Result<Outcome> {
    let name = arguments.file.display();
    let archive = Archive::open(&arguments.file).with_context(|| name.to_string())?;
    archive.warnings().iter().for_each(|warning| warn(&format!("{name}: warning: {warning}")));
    if let Some(path) = &arguments.output {
        save(path, &archive.to_bytes(arguments.bcf_version.unwrap_or(archive.version()))?, &[&arguments.file])?;
    }
    if arguments.json {
        print_json(
            &json!({"version": archive.stated_version(), "topics": archive.topics(), "warnings": archive.warnings()}),
        )?;
    } else {
        let topics = archive.topics().iter().map(|topic| {
            let (comments, views) = (
                counted(topic.comments.len(), "comment", "comments"),
                counted(topic.viewpoints.len(), "view", "views"),
            );
            format!("{:<12} {} ({comments}, {views})", topic.status.as_deref().unwrap_or("-"), topic.title)
        });
        print_lines(topics.chain([format!(
            "{}, BCF {}",
            counted(archive.topics().len(), "topic", "topics"),
            archive.stated_version()
        )]))?;
    }
    Ok(Outcome::Done)
}

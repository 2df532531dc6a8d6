//! `wythe check`

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use serde_json::{Value, json};
use wythe_ifc::Model;
use wythe_review::Report;

use super::Outcome;
use super::bcf::Output;
use super::running::{self, Loader, run_job};
use super::terminal::{json_line, named, print_json, print_lines};
use crate::core::files::{extension, save};
use crate::core::jobs::check;

const MOST_PRINTED: usize = 10;

/// Check a model against IFC's rules, or against an IDS
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  wythe check house.ifc\n  wythe check house.ifc --ids handover.ids -o report.html")]
pub struct Arguments {
    file: PathBuf,
    /// Check this specification in place of the rules
    #[arg(long, value_name = "SPEC.ids")]
    ids: Option<PathBuf>,
    /// Print one JSON object, with every finding
    #[arg(long)]
    json: bool,
    /// Also write a report: .html, .bcf or .json
    #[arg(short, long, value_name = "REPORT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    bcf: Output,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Html,
    Bcf,
    Json,
}

impl Format {
    pub fn of(report: &Path) -> Result<Self> {
        Ok(match extension(report).as_str() {
            "html" | "htm" => Self::Html,
            "bcf" | "bcfzip" => Self::Bcf,
            "json" => Self::Json,
            _ => bail!("a report's name must end in .html, .bcf or .json"),
        })
    }
}

pub fn run(arguments: &Arguments, loader: Loader) -> Result<Outcome> {
    let format = arguments.output.as_deref().map(Format::of).transpose()?;
    let ids = arguments.ids.as_deref().map(check::read_ids).transpose()?;
    // Only a topic's view needs the shapes.
    let federation = running::load(loader.sources(&[&arguments.file]), format == Some(Format::Bcf))?;
    let member = &federation.members()[0];
    let report = run_job("Checking", move |progress| check::run(member, ids.as_ref(), progress))?;
    running::report_all(federation);

    let model = &*member.model;
    if let (Some(path), Some(format)) = (&arguments.output, format) {
        let bytes = match format {
            Format::Json => json_line(&as_json(&report, model))?.into_bytes(),
            Format::Html => report.to_html(model).into_bytes(),
            Format::Bcf => {
                arguments.bcf.finish(check::topics(&report, member, &arguments.bcf.authoring()), federation)?
            }
        };
        save(path, &bytes, &[&arguments.file])?;
    }
    if arguments.json {
        print_json(&as_json(&report, model))?;
    } else {
        print_lines(as_lines(&report, model))?;
    }
    Ok(Outcome::of(report.failed().next().is_some()))
}

fn as_json(report: &Report, model: &Model) -> Value {
    let (mut checks, mut findings) = (Vec::new(), Vec::new());
    for check in &report.checks {
        checks.push(json!({
            "rule": check.name,
            "description": check.description,
            "ok": check.findings.is_empty(),
            "passed": check.passed,
        }));
        for finding in &check.findings {
            findings.push(json!({
                "rule": check.name,
                "severity": check.severity,
                "id": finding.id,
                "global_id": finding.id.and_then(|id| model.entity(id)?.global_id()),
                "message": finding.message,
            }));
        }
    }
    json!({"title": report.title, "checks": checks, "findings": findings})
}

pub fn as_lines(report: &Report, model: &Model) -> Vec<String> {
    let mut lines = Vec::new();
    for check in report.failed() {
        lines.push(format!("{} [{}] ({})", check.description, check.name, check.tally()));
        for finding in check.findings.iter().take(MOST_PRINTED) {
            lines.push(match finding.id.and_then(|id| model.entity(id)) {
                Some(entity) => format!("  {}: {}", named(entity), finding.message),
                None => format!("  {}", finding.message),
            });
        }
        if check.findings.len() > MOST_PRINTED {
            lines.push(format!("  and {} more; --json lists them all", check.findings.len() - MOST_PRINTED));
        }
    }
    lines.push(report.verdict());
    lines
}

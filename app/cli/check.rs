//! `wythe check`

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use wythe_ifc::Model;
use wythe_ifc::shapes::Progress;
use wythe_review::bcf::Archive;
use wythe_review::ids::Ids;
use wythe_review::{Report, rules};

use super::Outcome;
use super::bcf::Output;
use super::load::Loader;
use super::terminal::{json_line, print_json, print_lines};
use crate::files::{extension, save};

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

pub fn run(arguments: &Arguments, loader: Loader) -> Result<Outcome> {
    let format = arguments.output.as_deref().map(extension);
    let is_known = format.as_deref().is_none_or(|format| matches!(format, "html" | "htm" | "bcf" | "bcfzip" | "json"));
    ensure!(is_known, "a report's name must end in .html, .bcf or .json");
    let ids = arguments.ids.as_ref().map(|path| {
        let read = || anyhow::Ok(Ids::parse(&std::fs::read(path)?)?);
        read().with_context(|| path.display().to_string())
    });
    let (ids, loaded, progress) = (ids.transpose()?, loader.open(&arguments.file)?, Progress::default());
    let model = loaded.model;
    let report =
        ids.map_or_else(|| rules::check(model, &progress), |ids| ids.check(model, &progress)).unwrap_or_default();
    loaded.report();
    if let Some(path) = &arguments.output {
        let bytes = match format.as_deref() {
            Some("json") => json_line(&as_json(&report, model))?.into_bytes(),
            Some("html" | "htm") => report.to_html(model).into_bytes(),
            _ => {
                let mut archive = Archive::default();
                report.add_topics(&mut archive, &loaded.meshed().bodies(), &arguments.bcf.author);
                arguments.bcf.bytes(&archive)?
            }
        };
        save(path, &bytes, &[&arguments.file])?;
    }
    if arguments.json { print_json(&as_json(&report, model)) } else { print_lines(as_lines(&report, model)) }?;
    Ok(Outcome::of(report.failed().next().is_some()))
}

fn as_json(report: &Report, model: &Model) -> Value {
    let checks = report.checks.iter().map(|check| {
        json!({"rule": check.name, "description": check.description, "ok": check.findings.is_empty(), "passed": check.passed})
    });
    let findings = report.checks.iter().flat_map(|check| {
        check.findings.iter().map(|finding| {
            let global_id = finding.id.and_then(|id| model.entity(id)?.global_id());
            json!({"rule": check.name, "severity": check.severity, "id": finding.id, "global_id": global_id, "message": finding.message})
        })
    });
    json!({"title": report.title, "checks": checks.collect::<Value>(), "findings": findings.collect::<Value>()})
}

fn as_lines(report: &Report, model: &Model) -> Vec<String> {
    let mut lines = Vec::new();
    for check in report.failed() {
        lines.push(format!("{}: {} ({})", check.name, check.description, check.tally()));
        lines.extend(check.findings.iter().take(MOST_PRINTED).map(|finding| {
            match finding.id.and_then(|id| model.entity(id)) {
                Some(entity) => format!("  {}: {}", super::terminal::named(entity), finding.message),
                None => format!("  {}", finding.message),
            }
        }));
        if check.findings.len() > MOST_PRINTED {
            lines.push(format!("  and {} more; --json lists them all", check.findings.len() - MOST_PRINTED));
        }
    }
    lines.push(report.verdict());
    lines
}

//! `wythe validate`

use std::borrow::Cow;
use std::path::PathBuf;

use anyhow::Result;
use serde::Serialize;
use wythe_ifc::{Model, Severity};
use wythe_validation::{Kind, Validation};

use super::Outcome;
use super::bcf::Output;
use super::check::{Format, as_lines};
use super::running::{self, Loader, run_job};
use super::terminal::{json_line, print_json, print_lines};
use crate::core::files::save;
use crate::core::jobs::validate;

/// Validate a file: its syntax, its schema's types and rules, and buildingSMART's agreements
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  wythe validate house.ifc\n  wythe validate house.ifc -o report.html")]
pub struct Arguments {
    file: PathBuf,
    /// Print one JSON object, with every finding and every rule that ran
    #[arg(long)]
    json: bool,
    /// Also write a report: .html, .bcf or .json
    #[arg(short, long, value_name = "REPORT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    bcf: Output,
}

pub fn run(arguments: &Arguments, loader: Loader) -> Result<Outcome> {
    let format = arguments.output.as_deref().map(Format::of).transpose()?;
    // Only a topic's view needs the shapes.
    let federation = running::load(loader.sources(&[&arguments.file]), format == Some(Format::Bcf))?;
    // Before validating, which meets each dangling reference and has a finding for it.
    running::report_all(federation);
    let member = &federation.members()[0];
    let validation = run_job("Validating", move |progress| validate::run(member, progress))?;

    let model = &*member.model;
    if let (Some(path), Some(format)) = (&arguments.output, format) {
        let bytes = match format {
            Format::Json => json_line(&Json::of(&validation, model))?.into_bytes(),
            Format::Html => validate::html(&validation, member).into_bytes(),
            Format::Bcf => {
                arguments.bcf.finish(validate::topics(&validation, member, &arguments.bcf.authoring()), federation)?
            }
        };
        save(path, &bytes, &[&arguments.file])?;
    }
    if arguments.json {
        print_json(&Json::of(&validation, model))?;
    } else {
        print_lines([passed(&validation), as_lines(&validation.report, model), validate::notes(&validation)].concat())?;
    }
    Ok(Outcome::of(validation.report.failed().next().is_some()))
}

/// A line that names the rules that had something to judge and held, and an empty one.
fn passed(validation: &Validation) -> Vec<String> {
    let checks = validation.report.checks.iter().filter(|check| check.findings.is_empty());
    let names: Vec<_> = checks.map(|check| check.name.as_str()).collect();
    vec![format!("Passed: {}", names.join(", ")), String::new()]
}

/// It borrows, since a large file may have a million findings.
#[derive(Serialize)]
struct Json<'a> {
    schema: &'static str,
    approximate: bool,
    notes: Vec<String>,
    checks: Vec<JsonCheck<'a>>,
    findings: Vec<JsonFinding<'a>>,
}

#[derive(Serialize)]
struct JsonCheck<'a> {
    kind: Kind,
    rule: &'a str,
    description: &'a str,
    ok: bool,
    count: usize,
}

#[derive(Serialize)]
struct JsonFinding<'a> {
    kind: Kind,
    rule: &'a str,
    severity: Severity,
    id: Option<u64>,
    global_id: Option<Cow<'a, str>>,
    message: &'a str,
}

impl<'a> Json<'a> {
    fn of(validation: &'a Validation, model: &'a Model) -> Self {
        let (mut checks, mut findings) = (Vec::new(), Vec::new());
        for (check, &kind) in validation.report.checks.iter().zip(&validation.kinds) {
            let (rule, count) = (check.name.as_str(), check.findings.len());
            checks.push(JsonCheck { kind, rule, description: &check.description, ok: count == 0, count });
            findings.extend(check.findings.iter().map(|finding| JsonFinding {
                kind,
                rule,
                severity: check.severity,
                id: finding.id,
                global_id: finding.id.and_then(|id| model.entity(id)?.global_id()),
                message: &finding.message,
            }));
        }
        let (schema, notes) = (model.schema().version().name(), validate::notes(validation));
        Self { schema, approximate: validation.is_approximate, notes, checks, findings }
    }
}

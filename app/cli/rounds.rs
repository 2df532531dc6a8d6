//! `wythe clash` for a project: runs its saved tests, and compares with the round before.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::builder::PossibleValue;
use serde_json::{Value, json};

use super::Outcome;
use super::bcf::Output;
use super::opening::Opened;
use super::running::run_job;
use super::terminal::{counted, print_json, print_lines, warn};
use crate::core::coordination::clashes::report::{Format, Report};
use crate::core::coordination::clashes::{
    Decision, Definition, Filter, Findings, Grouping, Listing, Record, Register, Showing, Status,
};
use crate::core::files::save;
use crate::stage::studio::Studio;

#[derive(clap::Args)]
#[command(next_help_heading = "For a project")]
pub struct Options {
    /// Run only this test [default: all, or with none saved, everything against everything]
    #[arg(long, value_name = "NAME")]
    test: Option<String>,
    /// List only these clashes [default: current, which is all but those resolved in earlier rounds]
    #[arg(long)]
    status: Option<Showing>,
    /// [default: as the test was last grouped]
    #[arg(long, value_name = "WHAT")]
    group_by: Option<Grouping>,
    /// Keep this round in the project, so that the next is compared with it
    #[arg(long)]
    save: bool,
}

impl Options {
    pub fn are_given(&self) -> bool {
        self.test.is_some() || self.status.is_some() || self.group_by.is_some() || self.save
    }
}

/// On the command line each goes by its name, in lower case and with hyphens.
macro_rules! named_values {
    ($($kind:ty),*) => {$(
        impl clap::ValueEnum for $kind {
            fn value_variants<'a>() -> &'a [Self] {
                &Self::ALL
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(PossibleValue::new(&*self.name().to_lowercase().replace(' ', "-").leak()))
            }
        }
    )*};
}

named_values!(
    Showing,
    Grouping,
    Status,
    crate::core::coordination::clashes::TestKind,
    crate::core::coordination::clashes::Discipline
);

/// Where the result goes.
pub struct Outlet<'a> {
    pub json: bool,
    pub report: Option<&'a Path>,
    pub bcf: &'a Output,
}

pub fn run(mut opened: Opened, options: &Options, outlet: &Outlet) -> Result<Outcome> {
    ensure!(!options.save || opened.project_path.is_some(), "--save needs a project; `wythe project` makes one");
    let (federation, mut register) = (opened.federation, opened.project.work.clashes.clone());
    let mut tests = register.definitions();
    let names: Vec<_> = tests.iter().map(|test| test.name.clone()).collect();
    tests.retain(|test| options.test.as_ref().is_none_or(|name| *name == test.name));
    ensure!(!tests.is_empty(), "there is no such test; there is “{}”", names.join("”, “"));

    let (mut listings, mut failures) = (Vec::new(), 0);
    for test in tests {
        let name = test.name.clone();
        match run_job("Testing", move |progress| Findings::of(&test, federation, progress)) {
            Ok(findings) => {
                register.edit().take_in(findings, federation);
                listings.extend(listing(register.edit(), &name, options));
            }
            Err(cause) => {
                warn(&format!("wythe: “{name}” did not run: {cause:#}"));
                failures += 1;
            }
        }
    }
    let listings: &'static [Listing] = listings.leak();
    for warning in listings.iter().flat_map(|listing| &listing.test.warnings) {
        warn(&format!("wythe: warning: {warning}"));
    }
    if let Some(path) = outlet.report.filter(|_| !listings.is_empty()) {
        write_report(&opened, listings, path.to_owned(), outlet.bcf, register.edit())?;
    }
    if let Some(path) = opened.project_path.as_ref().filter(|_| options.save) {
        opened.project.work.clashes = register;
        save(path, &opened.project.encode(path)?, &federation.paths())?;
    }
    if outlet.json {
        print_json(&as_json(listings))?
    } else {
        print_lines(as_lines(listings))?
    }
    ensure!(failures == 0, "{} could not run", counted(failures, "test", "tests"));
    let is_open = |listing: &Listing| listing.records(&listing.all).iter().any(|record| record.status().is_open());
    Ok(Outcome::of(listings.iter().any(is_open)))
}

/// Runs one test that is saved nowhere.
pub fn run_once(mut opened: Opened, test: Definition, options: &Options, outlet: &Outlet) -> Result<Outcome> {
    ensure!(!options.save, "--save keeps a round of saved tests; `wythe project PROJECT.wythe test` saves one");
    opened.project.work.clashes = Register::default().into();
    opened.project.work.clashes.edit().define(None, test)?;
    run(opened, options, outlet)
}

fn listing(register: &mut Register, name: &str, options: &Options) -> Option<Listing> {
    if let Some(grouping) = options.group_by {
        register.test_mut(name).grouping = grouping;
    }
    let filter = Filter { showing: options.status.unwrap_or(Showing::Current), ..Filter::default() };
    Some(Listing::of(register.test(name)?.clone(), filter))
}

fn write_report(
    opened: &Opened,
    listings: &'static [Listing],
    path: PathBuf,
    bcf: &Output,
    register: &mut Register,
) -> Result<()> {
    let format = Format::of(&path).context("a report's name must end in .html, .xlsx or .bcf")?;
    let (federation, authoring, has_pictures) = (opened.federation, bcf.authoring(), bcf.has_pictures());
    let named_by = opened.project_path.as_ref().unwrap_or(&opened.inputs[0]);
    let title = named_by.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let (own_topics, fault) = opened.project.topics.read();
    if let Some(fault) = fault {
        warn(&format!("wythe: warning: the project's topics cannot be read: {fault}"));
    }
    let target = path.clone();
    let written = run_job("Taking the clashes' pictures", move |progress| {
        let report = Report { title: &title, listings, federation, authoring: &authoring, own_topics: &own_topics };
        report.write(format, &target, has_pictures.then(|| Studio::boxed(federation.clone())), progress)
    })?;
    if let Some(reason) = written.shortfall {
        warn(&format!("wythe: warning: {reason}"));
    }
    save(&path, &written.bytes, &opened.inputs)?;
    register.decide_each(|number| written.links.get(&number).cloned().map(Decision::Topic));
    Ok(())
}

fn record_json(record: &Record) -> Value {
    let [a, b] = &record.elements;
    json!({
        "number": record.number, "status": record.status(), "note": record.course.note,
        "assigned_to": record.course.assigned_to, "storey": record.storey, "grid": record.grid,
        "a": a.id, "b": b.id, "kind": record.kind, "depth": record.depth, "point": record.point,
        "a_name": a.name, "b_name": b.name, "a_class": a.class, "b_class": b.class, "a_file": a.model, "b_file": b.model,
    })
}

fn as_json(listings: &[Listing]) -> Value {
    let (mut tests, mut clashes, mut diagnostics) = (Vec::new(), Vec::new(), Vec::new());
    for listing in listings {
        let name = &listing.test.definition.name;
        let mut test = json!({"name": name, "round": listing.test.round, "groups": listing.groups.len()});
        for status in Status::ALL {
            test[status.name().to_lowercase()] = listing.count(Showing::Only(status)).into();
        }
        tests.push(test);
        diagnostics.extend(listing.test.warnings.iter().map(|warning| wythe_ifc::Diagnostic::warning(None, warning)));
        for group in &listing.groups {
            for record in listing.records(&group.members) {
                let mut clash = record_json(record);
                (clash["test"], clash["group"]) = (name.clone().into(), group.label.clone().into());
                clashes.push(clash);
            }
        }
    }
    json!({"tests": tests, "clashes": clashes, "diagnostics": diagnostics})
}

fn as_lines(listings: &[Listing]) -> Vec<String> {
    let mut lines = Vec::new();
    for listing in listings {
        for group in &listing.groups {
            lines.push(group.label.clone());
            for record in listing.records(&group.members) {
                let place = if record.place().is_empty() { String::new() } else { format!(" ({})", record.place()) };
                lines.push(format!(
                    "{:>6}  {:<8}  {}{place}",
                    record.number,
                    record.status().name(),
                    record.sentence()
                ));
            }
        }
        let caveat = if listing.test.warnings.is_empty() { "" } else { "; not all could be tested: see the warnings" };
        lines.push(format!("{}{caveat}", listing.summary()));
    }
    lines
}

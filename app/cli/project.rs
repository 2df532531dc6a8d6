//! `wythe project`

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use glam::DVec3;

use super::Outcome;
use super::clash::metres;
use super::opening::link_to;
use super::running::Loader;
use super::terminal::{counted, print_lines};
use crate::core::coordination::clashes::{
    Decision, Definition, Discipline, Filter, Ignored, Listing, Register, Scope, Status, TestKind,
};
use crate::core::coordination::moves::Move;
use crate::core::coordination::{renames, sheets, smart_views};
use crate::core::federation::Source;
use crate::core::files::{PROJECT_EXTENSION, extension, save};
use crate::core::project::ProjectFile;

const EXAMPLES: &str = "\
With no change, it lists what the project holds. `wythe clash PROJECT.wythe` runs its tests.

Examples:
  wythe project site.wythe add house.ifc house-2.ifc
  wythe project site.wythe test Furniture --a IfcFurniture --tolerance 0.01
  wythe clash site.wythe --save
  wythe project site.wythe decide 3 7 --status approved --note 'Sleeve on site'
  wythe project site.wythe move house-2.ifc --by 0,12.5,0 --turn 90";

/// Make or change a project: its models, their places, clash tests, decisions, sheets and smart views
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[arg(value_name = "PROJECT.wythe")]
    file: PathBuf,
    #[command(subcommand)]
    change: Option<Change>,
}

#[derive(clap::Subcommand)]
enum Change {
    /// Add models. It makes the project if there is none
    Add {
        #[arg(required = true)]
        models: Vec<PathBuf>,
    },
    /// Put a revision that has another name in a model's place
    Replace { model: String, revision: PathBuf },
    /// Place a model by hand, counting from where its file puts it
    Move {
        model: String,
        /// In metres
        #[arg(long, value_name = "X,Y,Z", default_value = "0,0,0", value_parser = point, allow_hyphen_values = true)]
        by: DVec3,
        /// Anticlockwise, before it is moved
        #[arg(long, value_name = "DEGREES", default_value = "0", value_parser = number, allow_hyphen_values = true)]
        turn: f64,
        /// The point that it turns about
        #[arg(long, value_name = "X,Y,Z", default_value = "0,0,0", value_parser = point, allow_hyphen_values = true)]
        about: DVec3,
    },
    /// Save a clash test, in place of any that has this name
    Test(Box<Test>),
    /// Decide about clashes, by their numbers
    Decide(Verdict),
    /// Join a CSV or XLSX sheet
    Join {
        sheet: PathBuf,
        /// The column that names the elements, and the key that it holds [default: what matches best]
        #[arg(long, value_name = "COLUMN[=KEY]")]
        on: Option<String>,
    },
    /// Take in the smart views of a file
    Views { file: PathBuf },
    /// Take out the model, clash test, sheet or smart view that has this name
    Remove { name: String },
}

#[derive(clap::Args)]
struct Test {
    name: String,
    /// One side [default: every element]
    #[arg(long, value_name = "QUERY")]
    a: Option<String>,
    #[arg(long, value_name = "MODEL")]
    a_model: Option<String>,
    #[arg(long, value_name = "DISCIPLINE")]
    a_discipline: Option<Discipline>,
    /// The other side [default: every element]
    #[arg(long, value_name = "QUERY")]
    b: Option<String>,
    #[arg(long, value_name = "MODEL")]
    b_model: Option<String>,
    #[arg(long, value_name = "DISCIPLINE")]
    b_discipline: Option<Discipline>,
    /// [default: clearance if one is given, else overlaps]
    #[arg(long)]
    kind: Option<TestKind>,
    /// Ignore overlaps no deeper than this, in metres
    #[arg(long, value_name = "M", default_value_t = Definition::default().tolerance, value_parser = metres)]
    tolerance: f64,
    /// The gap that must be kept, in metres
    #[arg(long, value_name = "M", value_parser = metres)]
    clearance: Option<f64>,
    /// Elements that clash with nothing
    #[arg(long, value_name = "QUERY")]
    ignore: Option<String>,
    /// [default: true where whole models are tested against each other]
    #[arg(long, value_name = "BOOL")]
    ignore_same_model: Option<bool>,
    #[arg(long)]
    ignore_same_system: bool,
    /// Ignore two parts of one element or assembly
    #[arg(long)]
    ignore_same_whole: bool,
}

#[derive(clap::Args)]
struct Verdict {
    #[arg(required = true)]
    numbers: Vec<u32>,
    #[arg(long)]
    status: Option<Status>,
    #[arg(long)]
    note: Option<String>,
    /// Who has to act
    #[arg(long = "for", value_name = "WHO")]
    assignee: Option<String>,
    /// Put them into a group of this name, or with an empty one take them out
    #[arg(long, value_name = "NAME")]
    group: Option<String>,
}

fn number(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite()).ok_or("expected a number")
}

fn point(text: &str) -> Result<DVec3, &'static str> {
    match text.split(',').map(number).collect::<Result<Vec<_>, _>>()?[..] {
        [x, y, z] => Ok(DVec3::new(x, y, z)),
        _ => Err("expected three lengths in metres, such as 0,12.5,0"),
    }
}

pub fn run(arguments: &Arguments, loader: Loader) -> Result<Outcome> {
    let path = &arguments.file;
    ensure!(extension(path) == PROJECT_EXTENSION, "{}: a project's name must end in .wythe", path.display());
    let is_new = matches!(arguments.change, Some(Change::Add { .. })) && !path.exists();
    let mut project = if is_new { ProjectFile::default() } else { ProjectFile::read(path)? };
    match &arguments.change {
        None => print_lines(contents(&project))?,
        Some(change) => {
            apply(change, &mut project, loader).with_context(|| path.display().to_string())?;
            save::<PathBuf>(path, &project.encode(path)?, &[])?;
        }
    }
    Ok(Outcome::Done)
}

fn apply(change: &Change, project: &mut ProjectFile, loader: Loader) -> Result<()> {
    let names = Source::distinct_names(&project.sources);
    let place_of = |name: &String| {
        let place = names.iter().position(|known| known == name);
        place.with_context(|| format!("it has no model {name}; it has {}", names.join(", ")))
    };
    match change {
        Change::Add { models } => {
            for model in models {
                let real = existing(model)?;
                let is_it = |source: &Source| source.path().is_some_and(|it| existing(it).is_ok_and(|it| it == real));
                if !project.sources.iter().any(is_it) {
                    project.sources.push(Source::file(model, loader.encoding));
                }
            }
        }
        Change::Replace { model, revision } => {
            existing(revision)?;
            project.sources[place_of(model)?] = Source::file(revision, loader.encoding);
            project.rename_models(&renames(names, Source::distinct_names(&project.sources)));
        }
        Change::Move { model, by, turn, about } => {
            place_of(model)?;
            project.work.moves.insert(model.clone(), Move { offset: *by, degrees: *turn, pivot: *about });
            project.work.moves.retain(|_, by| !by.is_none());
        }
        Change::Test(test) => {
            for model in test.a_model.iter().chain(&test.b_model) {
                place_of(model)?;
            }
            project.work.clashes.edit().define(Some(&test.name), test.definition())?;
        }
        Change::Decide(verdict) => verdict.apply(project.work.clashes.edit())?,
        Change::Join { sheet, on } => {
            existing(sheet)?;
            project.work.sheets.retain(|link| existing(&link.path).ok() != existing(sheet).ok());
            sheets::put(&mut project.work.sheets, link_to(sheet.clone(), on.as_deref()));
        }
        Change::Views { file } => {
            for view in smart_views::read(file)? {
                smart_views::put(project.work.smart_views.edit(), view);
            }
        }
        Change::Remove { name } => remove(project, name, names)?,
    }
    Ok(())
}

fn existing(path: &Path) -> Result<PathBuf> {
    path.canonicalize().with_context(|| path.display().to_string())
}

fn remove(project: &mut ProjectFile, name: &str, mut models: Vec<String>) -> Result<()> {
    let work = &mut project.work;
    if let Some(place) = models.iter().position(|model| model == name) {
        ensure!(models.len() > 1, "{name} is its only model");
        work.moves.remove(&models.remove(place));
        project.sources.remove(place);
        project.rename_models(&renames(models, Source::distinct_names(&project.sources)));
        return Ok(());
    }
    let before = work.clone();
    work.clashes.edit().remove(name);
    work.sheets.retain(|link| link.name() != name);
    work.smart_views.edit().retain(|view| view.name != name);
    ensure!(*work != before, "nothing in it is called {name}");
    Ok(())
}

impl Test {
    fn definition(&self) -> Definition {
        let scope = |query: &Option<String>, model: &Option<String>, discipline| Scope {
            model: model.clone(),
            discipline,
            query: query.clone().unwrap_or_default(),
        };
        Definition {
            name: self.name.clone(),
            sides: [scope(&self.a, &self.a_model, self.a_discipline), scope(&self.b, &self.b_model, self.b_discipline)],
            kind: self.kind.or(self.clearance.map(|_| TestKind::Clearance)).unwrap_or(TestKind::Overlaps),
            tolerance: self.tolerance,
            clearance: self.clearance.unwrap_or(Definition::default().clearance),
            ignored: Ignored {
                query: self.ignore.clone().unwrap_or_default(),
                same_model: self.ignore_same_model,
                same_system: self.ignore_same_system,
                same_whole: self.ignore_same_whole,
            },
        }
    }
}

impl Verdict {
    fn apply(&self, register: &mut Register) -> Result<()> {
        let known = register.numbered(&self.numbers);
        for number in &self.numbers {
            let record = known.iter().find(|record| record.number == *number);
            let record =
                record.with_context(|| format!("it has no clash {number}; `wythe clash --save` keeps them"))?;
            ensure!(self.status.is_none() || !record.is_gone(), "clash {number} is gone from the models");
        }
        let decisions = [
            self.status.map(Decision::Status),
            self.note.clone().map(Decision::Note),
            self.assignee.clone().map(Decision::AssignedTo),
            self.group.clone().map(Decision::Group),
        ];
        ensure!(decisions.iter().any(Option::is_some), "give a --status, a --note, a --for or a --group");
        for decision in decisions.iter().flatten() {
            register.decide(&self.numbers, decision);
        }
        Ok(())
    }
}

fn contents(project: &ProjectFile) -> Vec<String> {
    let mut lines = Vec::new();
    for name in Source::distinct_names(&project.sources) {
        lines.push(match project.work.moves.get(&name) {
            Some(by) => {
                format!("model  {name}, turned {:.3}° about {:.3} and moved {:.3}", by.degrees, by.pivot, by.offset)
            }
            None => format!("model  {name}"),
        });
    }
    for test in &project.work.clashes.tests {
        lines.push(match test.round {
            0 => format!("test   {}, which has not run", test.definition.name),
            _ => format!("test   {}", Listing::of(test.clone(), Filter::default()).summary()),
        });
    }
    lines.extend(project.work.sheets.iter().map(|link| format!("sheet  {}", link.name())));
    for view in project.work.smart_views.iter() {
        lines.push(format!("view   {}, {}", view.name, counted(view.rules.len(), "rule", "rules")));
    }
    lines
}

//! The command line: arguments in, one of the core's jobs run, text out. It must not know egui.
//!
//! Data goes to standard output, and diagnostics and progress to standard error.

mod bcf;
mod check;
mod clash;
mod diff;
mod draw;
mod elements;
mod export;
mod info;
mod install;
mod logging;
mod opening;
mod project;
mod render;
mod rounds;
mod running;
mod stations;
mod terminal;
mod validate;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use wythe_ifc::Encoding;

const EXAMPLES: &str = "\
Examples:
  wythe house.ifc                      open a model in the window
  wythe --sample                       open the built-in house
  wythe info house.ifc                 load it, and sum it up
  wythe elements house.ifc --filter 'IfcDoor, FireRating!=NULL' -o doors.xlsx
  wythe check house.ifc --ids handover.ids -o report.html

Exit status: 0 done, 1 findings (check, validate, clash, diff), 2 could not do the job.";

/// A fast, honest viewer for IFC building models
#[derive(Parser)]
#[command(name = "wythe", version, after_help = EXAMPLES)]
pub struct Cli {
    /// Models to open in the window: .ifc, .ifczip or .ifcxml
    files: Vec<PathBuf>,
    /// Open the built-in sample building
    #[arg(long)]
    sample: bool,
    /// The encoding of text that does not follow the standard, such as shift_jis or windows-1251 [default: guessed]
    #[arg(long, global = true)]
    encoding: Option<Encoding>,
    /// Say what is being done and how long it takes, on standard error; twice for more
    #[arg(short, long, global = true, action = clap::ArgAction::Count)]
    verbose: u8,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
#[allow(clippy::large_enum_variant, reason = "there is one, once")]
enum Command {
    Info(info::Arguments),
    Elements(elements::Arguments),
    Render(render::Arguments),
    Draw(draw::Arguments),
    Stations(stations::Arguments),
    Export(export::Arguments),
    Check(check::Arguments),
    Validate(validate::Arguments),
    Clash(clash::Arguments),
    Project(project::Arguments),
    Diff(diff::Arguments),
    Bcf(bcf::Arguments),
    /// Make Wythe the program that opens IFC files, for this user
    Register,
    /// Undo `register`
    Unregister,
    /// Print the manual page, or a shell's completions
    Generate {
        what: install::Generated,
    },
}

/// How a job that was done came out.
#[derive(Clone, Copy)]
pub(crate) enum Outcome {
    Done = 0,
    Findings = 1,
}

impl Outcome {
    fn of(has_findings: bool) -> Self {
        if has_findings { Self::Findings } else { Self::Done }
    }
}

/// Does what the program's arguments say. It must be the first thing that `main` does.
pub fn run() -> ExitCode {
    crate::desktop::prepare();
    let cli = Cli::parse();
    if cli.command.is_some() {
        crate::desktop::prepare_headless();
    }
    logging::start(cli.verbose, cli.command.is_none());
    match execute(cli) {
        Ok(outcome) => ExitCode::from(outcome as u8),
        Err(error) => {
            terminal::warn(&format!("wythe: {error:#}"));
            ExitCode::from(2)
        }
    }
}

pub(crate) fn execute(cli: Cli) -> anyhow::Result<Outcome> {
    anyhow::ensure!(!cli.sample || cli.command.is_none(), "--sample goes after the subcommand");
    let loader = running::Loader { encoding: cli.encoding };
    match cli.command {
        Some(Command::Info(arguments)) => info::run(&arguments, loader),
        Some(Command::Elements(arguments)) => elements::run(&arguments, loader),
        Some(Command::Check(arguments)) => check::run(&arguments, loader),
        Some(Command::Validate(arguments)) => validate::run(&arguments, loader),
        Some(Command::Clash(arguments)) => clash::run(&arguments, loader),
        Some(Command::Project(arguments)) => project::run(&arguments, loader),
        Some(Command::Diff(arguments)) => diff::run(&arguments, loader),
        Some(Command::Bcf(arguments)) => bcf::run(&arguments),
        Some(Command::Export(arguments)) => export::run(&arguments, loader),
        Some(Command::Render(arguments)) => render::run(&arguments, loader),
        Some(Command::Draw(arguments)) => draw::run(&arguments, loader),
        Some(Command::Stations(arguments)) => stations::run(&arguments, loader),
        Some(Command::Register) => install::register(),
        Some(Command::Unregister) => install::unregister(),
        Some(Command::Generate { what }) => install::generate(what),
        None => match crate::window::run(&cli.files, cli.sample, cli.encoding) {
            Ok(()) => Ok(Outcome::Done),
            Err(error) => {
                crate::desktop::alert(&error);
                Err(error)
            }
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn verbose_may_come_before_the_subcommand() {
        let cli = Cli::parse_from(["wythe", "-v", "info", "house.ifc"]);
        assert!(cli.verbose == 1 && matches!(cli.command, Some(Command::Info(_))));
    }
}

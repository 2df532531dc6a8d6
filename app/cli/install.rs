//! `wythe register`, `wythe unregister` and `wythe generate`

use anyhow::Result;
use clap::{CommandFactory, ValueEnum};
use clap_complete::Shell;

use super::terminal::{print_lines, warn};
use super::{Cli, Outcome};
use crate::desktop;

pub fn register() -> Result<Outcome> {
    for note in desktop::register()? {
        warn(&format!("wythe: {note}"));
    }
    print_lines([
        "Wythe is registered for .ifc, .ifczip and .ifcxml files. `wythe unregister` undoes this.".to_owned()
    ])?;
    Ok(Outcome::Done)
}

pub fn unregister() -> Result<Outcome> {
    desktop::unregister()?;
    print_lines(["Wythe is no longer registered for IFC files.".to_owned()])?;
    Ok(Outcome::Done)
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Generated {
    Man,
    Bash,
    Fish,
    Zsh,
    Powershell,
}

pub fn generate(what: Generated) -> Result<Outcome> {
    let mut text = Vec::new();
    let mut complete = |shell| clap_complete::generate(shell, &mut Cli::command(), "wythe", &mut text);
    match what {
        Generated::Bash => complete(Shell::Bash),
        Generated::Fish => complete(Shell::Fish),
        Generated::Zsh => complete(Shell::Zsh),
        Generated::Powershell => complete(Shell::PowerShell),
        Generated::Man => manual(&mut text)?,
    }
    print_lines(String::from_utf8(text)?.lines().map(str::to_owned))?;
    Ok(Outcome::Done)
}

/// One page, with a section for each subcommand.
fn manual(text: &mut Vec<u8>) -> Result<()> {
    let command = Cli::command().disable_help_subcommand(true);
    let page = clap_mangen::Man::new(command.clone());
    page.render_title(text)?;
    page.render_name_section(text)?;
    page.render_synopsis_section(text)?;
    page.render_options_section(text)?;
    page.render_extra_section(text)?;
    for subcommand in command.get_subcommands() {
        let name = subcommand.get_name();
        let help = subcommand.clone().bin_name(format!("wythe {name}")).render_long_help().to_string();
        let lines: Vec<_> =
            help.lines().map(|line| format!("\\&{}", line.replace('\\', "\\e").replace('-', "\\-"))).collect();
        text.extend(format!(".SH WYTHE {}\n.nf\n{}\n.fi\n", name.to_uppercase(), lines.join("\n")).bytes());
    }
    Ok(())
}

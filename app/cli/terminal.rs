//! Output. Text from a model never reaches the terminal with its control codes.

use std::io::{self, Write};

use anyhow::{Context, Result};
use serde::Serialize;
use wythe_ifc::{Diagnostic, Entity};

pub use crate::core::words::counted;

/// One line of text, with its control codes made visible.
pub fn printable(text: &str) -> String {
    let is_unsafe = |c: char| c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.replace(['\n', '\r', '\t'], " ").replace(is_unsafe, "\u{FFFD}")
}

pub fn warn(line: &str) {
    // With standard error closed, there is nowhere to say so.
    _ = writeln!(io::stderr(), "{}", printable(line));
}

/// Prints the first of a file's diagnostics on standard error.
pub fn report(file: impl std::fmt::Display, diagnostics: &[Diagnostic]) {
    const MOST_PRINTED: usize = 20;
    for diagnostic in diagnostics.iter().take(MOST_PRINTED) {
        warn(&format!("{file}: {diagnostic}"));
    }
    if diagnostics.len() > MOST_PRINTED {
        warn(&format!("{file}: {} more; `wythe info --json` lists them all", diagnostics.len() - MOST_PRINTED));
    }
}

/// A reader that has seen enough, as `head` has, is no fault.
pub fn print_bytes(bytes: &[u8]) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error).context("cannot write the output"),
        _ => Ok(()),
    }
}

pub fn print_lines(lines: impl IntoIterator<Item = String>) -> Result<()> {
    print_bytes(lines.into_iter().map(|line| printable(&line) + "\n").collect::<String>().as_bytes())
}

pub fn print_json(value: &impl Serialize) -> Result<()> {
    print_bytes(json_line(value)?.as_bytes())
}

/// JSON escapes the C0 control codes by itself, but not the others.
pub fn json_line(value: &impl Serialize) -> Result<String> {
    let json = serde_json::to_string(value)?;
    // In UTF-8 those start with one of two bytes, and a search for a byte is quick enough for a million findings.
    if ![0x7F, 0xC2].iter().any(|byte| json.as_bytes().contains(byte)) {
        return Ok(json + "\n");
    }
    let escape = |c: char| if c.is_control() { format!("\\u{:04x}", u32::from(c)) } else { c.into() };
    Ok(json.chars().map(escape).collect::<String>() + "\n")
}

/// `IfcWall #12 'North wall'`.
pub fn named(entity: Entity) -> String {
    entity.name().filter(|name| !name.is_empty()).map_or(entity.to_string(), |name| format!("{entity} '{name}'"))
}

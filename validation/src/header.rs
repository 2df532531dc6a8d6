//! The three entries that every header starts with.

use wythe_ifc::Model;
use wythe_review::Finding;
use wythe_step::{File, Kind as Written, Value};

use crate::{Kind, Outcomes, quoted};

/// An attribute of the standard's header schema: a string of at most so many characters, or a list of them.
enum Field {
    One(&'static str, usize),
    Several(&'static str, usize),
}

use Field::{One, Several};

const ENTRIES: [(&str, &[Field]); 3] = [
    ("FILE_DESCRIPTION", &[Several("description", 256), One("implementation_level", 256)]),
    (
        "FILE_NAME",
        &[
            One("name", 256),
            One("time_stamp", 256),
            Several("author", 256),
            Several("organization", 256),
            One("preprocessor_version", 256),
            One("originating_system", 256),
            One("authorization", 256),
        ],
    ),
    ("FILE_SCHEMA", &[Several("schema_identifiers", 1024)]),
];

/// Each edition of the standard, with its conformance classes.
const LEVELS: [&str; 8] = ["1", "2;1", "2;2", "3;1", "3;2", "4;1", "4;2", "4;3"];

pub fn check(model: &Model, outcomes: &mut Outcomes) {
    let file = model.step_file();
    let mut add = |kind, name, description, faults: Vec<String>| {
        let findings = faults.into_iter().map(|message| Finding { id: None, message });
        outcomes.add(kind, name, description, findings.collect());
    };
    add(Kind::Header, "HeaderEntries", "The header has its three entries, in order", entries(file));
    add(Kind::Header, "HeaderValues", "The header's level, time and schema are well formed", values(file));
    add(Kind::Schema, "HeaderAttributes", "The header's entries have the right attributes", attributes(file));
}

fn located(file: &File, keyword: &str, fault: &str) -> String {
    format!("line {}: {keyword} {fault}", file.header_line(keyword).unwrap_or(1))
}

fn entries(file: &File) -> Vec<String> {
    let is = |keyword: &[u8], name: &str| keyword.eq_ignore_ascii_case(name.as_bytes());
    let is_mark = |keyword: &&[u8]| is(keyword, "ISO") || is(keyword, "HEADER");
    let found: Vec<_> = file.statement_keywords().skip_while(is_mark).collect();
    let (mut faults, mut place) = (Vec::new(), 0);
    for (name, _) in ENTRIES {
        let count = found.iter().filter(|keyword| is(keyword, name)).count();
        if count == 0 {
            faults.push(format!("the header has no {name}"));
            continue;
        }
        if count > 1 {
            faults.push(located(file, name, &format!("comes {count} times")));
        } else if !found.get(place).is_some_and(|keyword| is(keyword, name)) {
            faults.push(located(file, name, "is out of order: FILE_DESCRIPTION, FILE_NAME and FILE_SCHEMA come first"));
        }
        place += count;
    }
    faults
}

fn values(file: &File) -> Vec<String> {
    let text = |keyword, place| file.text(file.header(keyword)?.item(place));
    let mut faults = Vec::new();
    if let Some(level) = text("FILE_DESCRIPTION", 1).filter(|level| !LEVELS.contains(&&**level)) {
        let fault = format!("has the implementation level {}, which is not one such as '2;1'", quoted(&level));
        faults.push(located(file, "FILE_DESCRIPTION", &fault));
    }
    if let Some(time) = text("FILE_NAME", 1).filter(|time| !is_time_stamp(time)) {
        let fault = format!("has the time {}, which is not one such as '2024-05-17T09:30:00'", quoted(&time));
        faults.push(located(file, "FILE_NAME", &fault));
    }
    let schemas = file.header("FILE_SCHEMA").map_or(0, |entry| entry.item(0).items().count());
    if schemas > 1 {
        faults.push(located(file, "FILE_SCHEMA", &format!("names {schemas} schemas, and an IFC file has one")));
    }
    faults
}

/// ISO 8601's extended form, with or without a zone.
fn is_time_stamp(text: &str) -> bool {
    let is_extended = matches!(text.as_bytes(), [_, _, _, _, b'-', _, _, b'-', _, _, b'T', _, _, b':', _, _, b':', ..]);
    is_extended && jiff::fmt::temporal::Pieces::parse(text).is_ok()
}

fn attributes(file: &File) -> Vec<String> {
    let mut faults = Vec::new();
    for (keyword, fields) in ENTRIES {
        let Some(entry) = file.header(keyword) else { continue };
        let count = entry.items().count();
        if count != fields.len() {
            faults.push(located(file, keyword, &format!("has {count} values, and must have {}", fields.len())));
        }
        for (field, value) in fields.iter().zip(entry.items()) {
            faults.extend(field.fault(file, value).map(|fault| located(file, keyword, &fault)));
        }
    }
    faults
}

impl Field {
    fn fault(&self, file: &File, value: Value) -> Option<String> {
        let string_fault = |name: &str, value: Value, most: usize| {
            let Some(text) = file.text(value).filter(|_| value.kind() == Written::String) else {
                return Some(format!("needs a string for its {name}, even if only ''"));
            };
            let length = text.chars().count();
            (length > most).then(|| format!("has {length} characters in its {name}, and may have {most}"))
        };
        match *self {
            One(name, most) => string_fault(name, value, most),
            Several(name, _) if value.kind() != Written::List || value.items().next().is_none() => {
                Some(format!("needs a list of strings for its {name}, even if only ('')"))
            }
            Several(name, most) => value.items().find_map(|item| string_fault(name, item, most)),
        }
    }
}

//! XML Schema's regular expressions, in the syntax of the `regex` crate.

use regex::Regex;

pub(super) fn compile(pattern: &str) -> Result<Regex, regex::Error> {
    let (mut out, mut depth) = (String::new(), 0);
    let pattern =
        pattern.replace("\\p{IsBasicLatin}", "\\p{ASCII}").replace("\\p{IsLatin-1Supplement}", "[\\x80-\\xFF]");
    let pattern = pattern.replace("\\p{Is", "\\p{").replace("\\P{Is", "\\P{");
    let mut characters = pattern.chars().peekable();
    while let Some(c) = characters.next() {
        match c {
            '\\' => match characters.next() {
                Some('i') => out += r"[\p{L}_:]",
                Some('I') => out += r"[^\p{L}_:]",
                Some('c') => out += r"[\p{L}\p{N}\p{M}._:\-]",
                Some('C') => out += r"[^\p{L}\p{N}\p{M}._:\-]",
                next => out.extend(['\\'].into_iter().chain(next)),
            },
            '[' | ']' => {
                depth += if c == '[' { 1 } else { -1 };
                out.push(c);
            }
            '-' if depth > 0 && characters.peek() == Some(&'[') => out += "--",
            // A pattern always matches the whole text. Anchors at its ends are a common slip, and mean the same.
            '^' if out.is_empty() => {}
            '$' if characters.peek().is_none() => {}
            '^' | '$' if depth == 0 => out.extend(['\\', c]),
            '&' | '~' => out.extend(['\\', c]),
            _ => out.push(c),
        }
    }
    Regex::new(&format!("^(?:{out})$"))
}

//! XML Schema's regular expressions.
//!
//! A pattern is parsed by XML Schema's own grammar, and matched by the `regex` crate in time linear in the text. That
//! crate writes out each repeat in full, which for `\w{1,255}` would be 255 copies of most of Unicode. So characters
//! that the pattern cannot tell apart are first mapped to one letter of a small alphabet, in the text as in the pattern.

mod classes;
mod parse;

use std::fmt::Write;

use parse::Token;
use regex::{Regex, RegexBuilder};
use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashMap;

/// In bytes. It allows repeats that add up to about a hundred thousand characters.
const MOST_COMPILED: usize = 32 << 20;

#[derive(Clone, Debug)]
pub(super) struct Pattern {
    pub source: String,
    /// Where each stretch of like characters starts, in order, and the letter that stands for it.
    alphabet: Vec<(char, char)>,
    regex: Regex,
}

impl Pattern {
    /// An error is the reason, as the end of a sentence.
    pub fn new(source: &str) -> Result<Self, String> {
        let tokens = parse::tokens(source)?;
        let mut classes: Vec<&ClassUnicode> = Vec::new();
        for token in &tokens {
            match token {
                Token::Class(class) if !classes.contains(&class) => classes.push(class),
                _ => {}
            }
        }
        let alphabet = alphabet(&classes);
        let mut syntax = String::new();
        for token in &tokens {
            match token {
                Token::Syntax(text) => syntax += text,
                Token::Class(class) => syntax += &spelt(class, &alphabet),
            }
        }
        let built = RegexBuilder::new(&format!("^(?:{syntax})$")).size_limit(MOST_COMPILED).build();
        let regex = built.map_err(|error| match error {
            regex::Error::CompiledTooBig(_) => format!("its repeats are past the limit of {} MiB", MOST_COMPILED >> 20),
            other => other.to_string().lines().last().unwrap_or_default().trim_start_matches("error: ").to_owned(),
        })?;
        Ok(Self { source: source.to_owned(), alphabet, regex })
    }

    /// The whole text must match.
    pub fn matches(&self, text: &str) -> bool {
        let letter = |own: char| self.alphabet[self.alphabet.partition_point(|&(start, _)| start <= own) - 1].1;
        self.regex.is_match(&text.chars().map(letter).collect::<String>())
    }
}

fn holds(class: &ClassUnicode, character: char) -> bool {
    let ranges = class.ranges();
    ranges.get(ranges.partition_point(|range| range.end() < character)).is_some_and(|it| it.start() <= character)
}

/// Characters that are in the same classes share a letter. The first stretch starts at zero.
fn alphabet(classes: &[&ClassUnicode]) -> Vec<(char, char)> {
    let mut starts = vec!['\0'];
    for range in classes.iter().flat_map(|class| class.ranges()) {
        starts.push(range.start());
        starts.extend((range.end()..=char::MAX).nth(1));
    }
    starts.sort_unstable();
    starts.dedup();
    let mut letters = FxHashMap::default();
    let mut alphabet = Vec::new();
    for start in starts {
        let membership: Vec<bool> = classes.iter().map(|class| holds(class, start)).collect();
        let unused = ('\0'..=char::MAX).nth(letters.len()).unwrap_or(char::MAX);
        alphabet.push((start, *letters.entry(membership).or_insert(unused)));
    }
    alphabet
}

/// A class as the letters that stand for its characters.
fn spelt(class: &ClassUnicode, alphabet: &[(char, char)]) -> String {
    let mut letters: Vec<_> = alphabet.iter().filter(|(start, _)| holds(class, *start)).map(|it| it.1).collect();
    letters.sort_unstable();
    letters.dedup();
    if letters.is_empty() {
        return "[a&&b]".into();
    }
    let mut spelt = String::from("[");
    for letter in letters {
        write!(spelt, "\\x{{{:X}}}", u32::from(letter)).expect("a string accepts any text");
    }
    spelt + "]"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_mean_what_xml_schema_says() {
        let (longest, too_long) = ("ż".repeat(4000), "ż".repeat(4001));
        for (source, admitted, refused) in [
            (r"\w{1,4000}", &[&*longest, "a+1€"][..], &[&*too_long, "a b", "a_b", ""][..]),
            (r"\P{IsBasicLatin}+", &["Стена"], &["Стена a"]),
            (r"\p{IsLatinExtended-A}.*", &["Ściana"], &["S", "Ș"]),
            (r"[\p{IsGreek}\p{IsCJKUnifiedIdeographs}]+", &["α壁"], &["a", "ἀ"]),
            (r"\p{Lu}\p{Ll}*\d", &["Éa٣"], &["éa3"]),
            ("[^0-9-[a-c]]+", &["xyz"], &["xbz", "x7z"]),
            ("[a-z-[b-y-[m]]]+", &["amz"], &["b"]),
            (r"[\w-[\d]]+", &["ab"], &["a1"]),
            ("[a-[a]]?", &[""], &["a"]),
            ("[-a][a-][+--][a&&b~~^]", &["--,&", "aa+^"], &["--.&"]),
            (r"a\sb", &["a\tb"], &["a\u{A0}b"]),
            ("a.b", &["a😀b"], &["a\rb", "a\nb"]),
            (r"\i\c*", &["_a-1.é·"], &["1a", "a b"]),
            ("a|b(c|)", &["a", "b", "bc"], &["ab"]),
            ("a^b$c# d", &["a^b$c# d"], &["abcd"]),
            (r"^\d+$", &["12", "12$", "^12"], &["1a"]),
            (r"^a$|^b$", &["a", "b"], &["ab"]),
            (r"(?:a\/){2,}?\n\\", &["a/a/\n\\"], &["a/\n\\"]),
        ] {
            let pattern = Pattern::new(source).unwrap();
            assert!(admitted.iter().all(|text| pattern.matches(text)), "{source}");
            assert!(!refused.iter().any(|text| pattern.matches(text)), "{source}");
        }
    }

    #[test]
    fn a_faulty_pattern_says_why() {
        let deep = "[a-".repeat(500);
        for (source, reason) in [
            ("[a", "never closed"),
            ("a)(b", "closes nothing"),
            ("[z-a]", "backwards"),
            ("*a", "nothing to repeat"),
            ("a{2", "repeat"),
            (r"\p{IsKlingon}", "IsKlingon"),
            (r"\b", r"\b"),
            ("(a{9999}){9999}", "limit"),
            (&deep, "nest"),
        ] {
            let error = Pattern::new(source).unwrap_err();
            assert!(error.contains(reason), "{source}: {error}");
        }
    }
}

//! Matching text without regard to letter case.

use regex::{Regex, RegexBuilder};

#[derive(Clone, Debug)]
pub(super) enum Pattern {
    /// In lower case.
    Plain(String),
    Regex(Regex),
}

impl Pattern {
    pub fn exact(text: &str) -> Self {
        Self::Plain(text.trim().to_lowercase())
    }

    /// A `*` stands for any text.
    pub fn wildcard(text: &str) -> Self {
        let pieces: Vec<_> = text.split('*').map(regex::escape).collect();
        let regex = (pieces.len() > 1).then(|| Self::regex(&format!("^{}$", pieces.join(".*"))).ok());
        regex.flatten().unwrap_or_else(|| Self::exact(text))
    }

    pub fn regex(source: &str) -> Result<Self, regex::Error> {
        RegexBuilder::new(source).case_insensitive(true).build().map(Self::Regex)
    }

    pub fn equals(&self, text: &str) -> bool {
        match self {
            Self::Plain(plain) if text.is_ascii() => plain.eq_ignore_ascii_case(text.trim()),
            Self::Plain(plain) => *plain == text.trim().to_lowercase(),
            Self::Regex(regex) => regex.is_match(text),
        }
    }

    pub fn occurs_in(&self, text: &str) -> bool {
        match self {
            Self::Plain(plain) => text.to_lowercase().contains(plain),
            Self::Regex(regex) => regex.is_match(text),
        }
    }
}

//! The grammar of XML Schema's regular expressions.
//!
//! It also forgives what authors bring from other dialects, where that cannot mean anything else: `(?:`, a lazy repeat,
//! and a backslash before any punctuation.

use regex_syntax::hir::ClassUnicode;

use super::classes::{self, range};

/// In characters. Building the alphabet is quadratic in this.
const LONGEST_PATTERN: usize = 20_000;
const DEEPEST_SUBTRACTION: usize = 32;

pub(super) enum Token {
    /// Any one of these characters.
    Class(ClassUnicode),
    /// A bracket, a bar or a repeat, as the `regex` crate writes it.
    Syntax(String),
}

type Parsed<T> = Result<T, String>;

pub(super) fn tokens(source: &str) -> Parsed<Vec<Token>> {
    if source.chars().count() > LONGEST_PATTERN {
        return Err(format!("it is longer than the limit of {LONGEST_PATTERN} characters"));
    }
    let mut parser = Parser { rest: source };
    let mut tokens = Vec::new();
    let (mut depth, mut starts_branch) = (0usize, true);
    while let Some(character) = parser.next() {
        let ends_branch = parser.rest.is_empty() || parser.rest.starts_with(['|', ')']);
        match character {
            '(' => {
                parser.eat("?:");
                depth += 1;
                tokens.push(Token::Syntax("(?:".into()));
            }
            ')' => {
                depth = depth.checked_sub(1).ok_or("a bracket closes nothing")?;
                tokens.push(Token::Syntax(")".into()));
            }
            '?' | '*' | '+' | '{' if starts_branch => return Err(format!("{character} has nothing to repeat")),
            '|' | '?' | '*' | '+' => tokens.push(Token::Syntax(character.into())),
            '{' => tokens.push(Token::Syntax(parser.repeat()?)),
            '[' => tokens.push(Token::Class(parser.class(DEEPEST_SUBTRACTION)?)),
            '.' => tokens.push(Token::Class(classes::any())),
            '\\' => tokens.push(Token::Class(parser.escape()?.into_class())),
            _ => tokens.push(Token::Class(range(character, character))),
        }
        // These are plain characters here, but at the ends they are more often meant as anchors. Either will do.
        let is_repeated = parser.rest.starts_with(['?', '*', '+', '{']);
        if (character == '^' && starts_branch && !is_repeated) || (character == '$' && ends_branch) {
            tokens.push(Token::Syntax("?".into()));
        }
        starts_branch = matches!(character, '(' | '|');
    }
    if depth > 0 { Err("a bracket is never closed".into()) } else { Ok(tokens) }
}

struct Parser<'s> {
    rest: &'s str,
}

/// Only a single character can be an end of a range.
enum Member {
    One(char),
    Many(ClassUnicode),
}

impl Member {
    fn into_class(self) -> ClassUnicode {
        match self {
            Self::One(character) => range(character, character),
            Self::Many(class) => class,
        }
    }
}

impl<'s> Parser<'s> {
    fn next(&mut self) -> Option<char> {
        let character = self.rest.chars().next()?;
        self.rest = &self.rest[character.len_utf8()..];
        Some(character)
    }

    fn eat(&mut self, text: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(text) else { return false };
        self.rest = rest;
        true
    }

    fn up_to_brace(&mut self) -> Option<&'s str> {
        let (inner, rest) = self.rest.split_once('}')?;
        self.rest = rest;
        Some(inner)
    }

    /// After its opening brace.
    fn repeat(&mut self) -> Parsed<String> {
        let counts = self.up_to_brace().filter(|it| it.chars().all(|c| c.is_ascii_digit() || c == ',' || c == ' '));
        Ok(format!("{{{}}}", counts.ok_or("a repeat is written {2}, {2,} or {2,5}")?.replace(' ', "")))
    }

    /// After its opening bracket. It is negated before anything is subtracted.
    fn class(&mut self, depth: usize) -> Parsed<ClassUnicode> {
        let depth = depth.checked_sub(1).ok_or("its classes nest too deeply")?;
        let is_negated = self.eat("^");
        let mut class = self.member_or_range()?;
        while !self.rest.starts_with(']') && !self.rest.starts_with("-[") {
            class.union(&self.member_or_range()?);
        }
        if is_negated {
            class.negate();
        }
        if self.eat("-[") {
            class.difference(&self.class(depth)?);
        }
        if self.eat("]") { Ok(class) } else { Err("a class must end after what is subtracted from it".into()) }
    }

    fn member_or_range(&mut self) -> Parsed<ClassUnicode> {
        let member = self.member()?;
        let is_range = self.rest.starts_with('-') && !["-]", "-[", "--["].iter().any(|end| self.rest.starts_with(end));
        let (Member::One(first), true) = (&member, is_range) else { return Ok(member.into_class()) };
        self.next();
        match self.member()? {
            Member::One(last) if last >= *first => Ok(range(*first, last)),
            Member::One(last) => Err(format!("the range {first}-{last} runs backwards")),
            Member::Many(_) => Err("a range must end in one character".into()),
        }
    }

    fn member(&mut self) -> Parsed<Member> {
        match self.next().ok_or("a square bracket is never closed")? {
            '\\' => self.escape(),
            '[' => Err(r"within a class, a square bracket is written \[".into()),
            other => Ok(Member::One(other)),
        }
    }

    /// After its backslash.
    fn escape(&mut self) -> Parsed<Member> {
        let letter = self.next().ok_or("it ends in a backslash")?;
        let mut class = match letter {
            'n' => return Ok(Member::One('\n')),
            'r' => return Ok(Member::One('\r')),
            't' => return Ok(Member::One('\t')),
            'x' | 'u' => return self.code_point(letter),
            _ if !letter.is_alphanumeric() => return Ok(Member::One(letter)),
            'p' | 'P' => {
                let name = if self.eat("{") { self.up_to_brace() } else { None };
                let name = name.ok_or(r"a category is written \p{L}")?;
                classes::property(name).ok_or_else(|| format!("{name} is no category or block of Unicode"))?
            }
            _ => classes::shorthand(letter.to_ascii_lowercase())
                .ok_or_else(|| format!(r"XML Schema has no escape \{letter}"))?,
        };
        if letter.is_ascii_uppercase() {
            class.negate();
        }
        Ok(Member::Many(class))
    }

    /// The digits of `\xE9` or `\u00E9`, which other dialects have.
    fn code_point(&mut self, letter: char) -> Parsed<Member> {
        let unknown = || format!(r"XML Schema has no escape \{letter}");
        let (digits, rest) = self.rest.split_at_checked(if letter == 'x' { 2 } else { 4 }).ok_or_else(unknown)?;
        self.rest = rest;
        u32::from_str_radix(digits, 16).ok().and_then(char::from_u32).map(Member::One).ok_or_else(unknown)
    }
}

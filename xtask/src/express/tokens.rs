//! EXPRESS text as tokens, and a cursor over them.

use anyhow::{Context, Error, Result, anyhow};

/// The longest first, so that none is taken for the start of another.
const MARKS: [&str; 9] = [":<>:", ":=:", ":=", "<=", ">=", "<>", "<*", "||", "**"];

pub struct Tokens<'a> {
    /// Each with its line. A string keeps its apostrophes.
    tokens: Vec<(&'a str, usize)>,
    at: usize,
}

impl<'a> Tokens<'a> {
    pub fn of(text: &'a str) -> Result<Self> {
        let (mut rest, mut line, mut tokens) = (text, 1, Vec::new());
        while let Some(first) = rest.chars().next() {
            let is_comment = rest.starts_with("(*") || rest.starts_with("--");
            let length = token_length(rest, first).with_context(|| format!("line {line}: this is never closed"))?;
            let token;
            (token, rest) = rest.split_at(length);
            if !is_comment && !first.is_whitespace() {
                tokens.push((token, line));
            }
            line += token.matches('\n').count();
        }
        Ok(Self { tokens, at: 0 })
    }

    /// Empty at the end.
    pub fn peek(&self) -> &'a str {
        self.tokens.get(self.at).map_or("", |token| token.0)
    }

    pub fn advance(&mut self) -> &'a str {
        let token = self.peek();
        self.at += 1;
        token
    }

    pub fn sees(&self, any: &[&str]) -> bool {
        any.iter().any(|token| self.peek().eq_ignore_ascii_case(token))
    }

    pub fn take(&mut self, token: &str) -> bool {
        let is_there = self.sees(&[token]);
        self.at += usize::from(is_there);
        is_there
    }

    /// Each of the tokens that spaces part.
    pub fn expect(&mut self, tokens: &str) -> Result<()> {
        for token in tokens.split(' ') {
            if !self.take(token) {
                return Err(self.unexpected(token));
            }
        }
        Ok(())
    }

    pub fn name(&mut self) -> Result<String> {
        if !self.peek().starts_with(|first: char| first.is_ascii_alphabetic()) {
            return Err(self.unexpected("a name"));
        }
        Ok(self.advance().to_owned())
    }

    /// One or more, with commas between them.
    pub fn several<T>(&mut self, read: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![read(self)?];
        while self.take(",") {
            items.push(read(self)?);
        }
        Ok(items)
    }

    pub fn unexpected(&self, wanted: &str) -> Error {
        let line = self.tokens.get(self.at).or(self.tokens.last()).map_or(1, |token| token.1);
        anyhow!("line {line}: expected {wanted}, but found '{}'", self.peek())
    }
}

fn token_length(text: &str, first: char) -> Option<usize> {
    let run =
        |from: usize, belongs: fn(char) -> bool| text[from..].find(|c| !belongs(c)).map_or(text.len(), |n| from + n);
    let digits = |from| run(from, |c| c.is_ascii_digit());
    Some(if text.starts_with("(*") {
        text.find("*)")? + 2
    } else if text.starts_with("--") {
        run(0, |c| c != '\n')
    } else if first == '\'' {
        text[1..].find('\'')? + 2
    } else if first.is_ascii_alphabetic() {
        run(0, |c| c.is_ascii_alphanumeric() || c == '_')
    } else if first.is_ascii_digit() {
        let whole = digits(0);
        let fraction = if text[whole..].starts_with('.') { digits(whole + 1) } else { whole };
        if text[fraction..].starts_with(['E', 'e']) { digits(fraction + 2) } else { fraction }
    } else {
        MARKS.iter().find(|mark| text.starts_with(**mark)).map_or(first.len_utf8(), |mark| mark.len())
    })
}

//! From a query's text to its expression.

use std::ops::Range;

use super::compare::{Operand, Operator};
use super::key::{FACETS, Facet, Key, KeyKind};
use super::pattern::Pattern;
use super::{Expression, QueryError};
use crate::{Attr, Class};

const DEEPEST_NESTING: usize = 64;

struct Spelling {
    text: &'static str,
    operator: Operator,
    is_negated: bool,
}

/// The longer first.
const OPERATORS: [Spelling; 9] = [
    Spelling { text: "!*=", operator: Operator::Contains, is_negated: true },
    Spelling { text: "*=", operator: Operator::Contains, is_negated: false },
    Spelling { text: "!=", operator: Operator::Equals, is_negated: true },
    Spelling { text: "<=", operator: Operator::AtMost, is_negated: false },
    Spelling { text: ">=", operator: Operator::AtLeast, is_negated: false },
    Spelling { text: "==", operator: Operator::Equals, is_negated: false },
    Spelling { text: "=", operator: Operator::Equals, is_negated: false },
    Spelling { text: "<", operator: Operator::Less, is_negated: false },
    Spelling { text: ">", operator: Operator::Greater, is_negated: false },
];

type Parsed<T> = Result<T, QueryError>;

pub(super) fn query(text: &str) -> Parsed<Expression> {
    let mut parser = Parser { text, at: 0, depth: 0 };
    let expression = parser.any()?;
    match parser.rest() {
        "" => Ok(expression),
        _ => Err(parser.error_here("this bracket closes nothing")),
    }
}

pub(super) fn key(text: &str) -> Parsed<Key> {
    let text = text.trim();
    let mut parser = Parser { text, at: 0, depth: 0 };
    if !text.starts_with(['"', '/']) && !text.contains(".\"") && !text.is_empty() {
        // With nothing after it, a key needs no quotes round its spaces.
        let words = text.splitn(2, '.').map(Word::bare);
        return Ok(parser.key(words.collect(), 0..text.len()));
    }
    let words = parser.dotted()?;
    match parser.rest() {
        "" => Ok(parser.key(words, 0..text.len())),
        _ => Err(parser.error_here("expected a key such as storey, Name or Pset_WallCommon.FireRating")),
    }
}

struct Word {
    text: String,
    pattern: Pattern,
    is_bare: bool,
}

impl Word {
    fn bare(text: &str) -> Self {
        Self { text: text.into(), pattern: Pattern::wildcard(text), is_bare: true }
    }

    fn facet(&self) -> Option<Facet> {
        let (_, facet) = FACETS.iter().find(|(name, _)| self.is_bare && name.eq_ignore_ascii_case(&self.text))?;
        Some(*facet)
    }

    /// `Pset_WallCommon.FireRating`, where it follows `type.`. Only so many dots count, which bounds the nesting.
    fn split_at_dot(self) -> Vec<Self> {
        match self.text.split_once('.') {
            Some((set, name)) if self.is_bare && name.matches('.').count() < DEEPEST_NESTING => {
                vec![Self::bare(set), Self::bare(name)]
            }
            _ => vec![self],
        }
    }
}

struct Parser<'t> {
    text: &'t str,
    at: usize,
    depth: usize,
}

impl<'t> Parser<'t> {
    /// What follows the next white space.
    fn rest(&mut self) -> &'t str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn error_here(&self, message: &str) -> QueryError {
        let length = self.text[self.at..].chars().next().map_or(0, char::len_utf8);
        QueryError { span: self.at..self.at + length, message: message.into() }
    }

    /// Whether the symbol, or the whole word, comes next.
    fn sees(&mut self, token: &str) -> bool {
        let Some((start, after)) = self.rest().split_at_checked(token.len()) else { return false };
        let is_whole =
            !token.starts_with(char::is_alphabetic) || after.is_empty() || after.starts_with([' ', '\t', '\n', '(']);
        start.eq_ignore_ascii_case(token) && is_whole
    }

    fn eat(&mut self, token: &str) -> bool {
        let seen = self.sees(token);
        self.at += if seen { token.len() } else { 0 };
        seen
    }

    fn any(&mut self) -> Parsed<Expression> {
        let mut choices = vec![self.all()?];
        while self.eat("or") || self.eat("+") {
            choices.push(self.all()?);
        }
        Ok(Expression::Any(choices))
    }

    fn all(&mut self) -> Parsed<Expression> {
        // As in IfcOpenShell, `IfcWall, IfcSlab, storey=1` starts from both classes and narrows them.
        let (mut starts, mut filters, mut narrows) = (Vec::new(), Vec::new(), false);
        loop {
            let term = self.term()?;
            let is_start = matches!(term, Expression::Class(_) | Expression::Id(_) | Expression::GlobalId(_));
            if is_start && !narrows {
                starts.push(term);
            } else {
                filters.push(term);
            }
            narrows = self.eat("and");
            if !narrows
                && !self.eat(",")
                && (self.rest().is_empty() || ["or", "+", ")"].iter().any(|end| self.sees(end)))
            {
                break;
            }
        }
        if !starts.is_empty() {
            filters.insert(0, Expression::Any(starts));
        }
        Ok(Expression::All(filters))
    }

    fn term(&mut self) -> Parsed<Expression> {
        self.rest();
        if self.depth == DEEPEST_NESTING {
            return Err(self.error_here("the query is nested too deeply"));
        }
        let unclosed = self.error_here("this bracket is never closed");
        self.depth += 1;
        let term = if self.eat("not") || self.eat("!") {
            Expression::Not(Box::new(self.term()?))
        } else if self.eat("(") {
            let inner = self.any()?;
            if !self.eat(")") {
                return Err(unclosed);
            }
            inner
        } else {
            self.atom()?
        };
        self.depth -= 1;
        Ok(term)
    }

    fn atom(&mut self) -> Parsed<Expression> {
        let start = self.at;
        let mut words = self.dotted()?;
        let span = start..self.at;
        let rest = self.rest();
        if let Some(spelling) = OPERATORS.iter().find(|spelling| rest.starts_with(spelling.text)) {
            self.at += spelling.text.len();
            let (operator, negated) = (spelling.operator, spelling.is_negated);
            let key = self.key(words, span);
            self.rest();
            let value = self.word(false, "a value must follow the comparison")?;
            let (test, negated) = match value.is_bare && value.text.eq_ignore_ascii_case("null") {
                true => (Expression::Has(key), !negated),
                false => (Expression::Compare(key, operator, Operand::new(&value.text, value.pattern)), negated),
            };
            return Ok(if negated { Expression::Not(Box::new(test)) } else { test });
        }
        let written = &self.text[span.clone()];
        if words.len() > 1 {
            return Ok(Expression::Any(vec![
                Expression::Text(Pattern::exact(written)),
                Expression::Has(self.key(words, span)),
            ]));
        }
        let word = words.remove(0);
        let is_global_id = written.len() == 22
            && written.starts_with(['0', '1', '2', '3'])
            && written.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$');
        if let Some(class) = Class::from_name(written) {
            Ok(Expression::Class(class))
        } else if let Some(id) = written.strip_prefix('#').and_then(|digits| digits.parse().ok()) {
            Ok(Expression::Id(id))
        } else if is_global_id {
            Ok(Expression::GlobalId(word.text))
        } else if written.len() > 3
            && written.starts_with("Ifc")
            && written.bytes().all(|byte| byte.is_ascii_alphanumeric())
        {
            Err(QueryError {
                span,
                message: format!("there is no class {written}; did you mean {}?", nearest_class(written)),
            })
        } else {
            Ok(Expression::Text(word.pattern))
        }
    }

    /// `name` or `set.name`.
    fn dotted(&mut self) -> Parsed<Vec<Word>> {
        let mut words = vec![self.word(true, "expected a class, some text or a comparison")?];
        if self.text[self.at..].starts_with('.') {
            self.at += 1;
            words.push(self.word(false, "a property's name must follow the dot")?);
        }
        Ok(words)
    }

    fn key(&self, mut words: Vec<Word>, span: Range<usize>) -> Key {
        let name = words.remove(words.len() - 1);
        let kind = match (words.pop(), name.facet()) {
            (Some(set), _) => {
                let facet = set.facet();
                let property = KeyKind::Property(set.pattern, name.pattern.clone());
                match facet {
                    Some(facet) => KeyKind::Related {
                        property: Box::new(Key::new(&self.text[span.clone()], property)),
                        facet,
                        key: Box::new(self.key(name.split_at_dot(), span.clone())),
                    },
                    None => property,
                }
            }
            (None, Some(facet)) => KeyKind::Facet(facet),
            (None, None) => {
                let attribute = Attr::ALL.iter().find(|attribute| attribute.name().eq_ignore_ascii_case(&name.text));
                KeyKind::Named(attribute.copied(), name.pattern)
            }
        };
        Key::new(&self.text[span], kind)
    }

    /// Bare text, `"quoted text"` or `/a regular expression/`.
    fn word(&mut self, ends_at_dot: bool, missing: &str) -> Parsed<Word> {
        let (start, rest) = (self.at, &self.text[self.at..]);
        if let Some(mark @ ('"' | '\'' | '/')) = rest.chars().next() {
            let text = self.delimited(mark)?;
            let pattern = if mark == '/' { Pattern::regex(&text) } else { Ok(Pattern::exact(&text)) };
            let pattern = pattern.map_err(|error| {
                let reason =
                    error.to_string().lines().last().unwrap_or_default().trim_start_matches("error: ").to_owned();
                QueryError { span: start..self.at, message: format!("this is not a regular expression: {reason}") }
            })?;
            return Ok(Word { text, pattern, is_bare: false });
        }
        let ends = |&(at, c): &(usize, char)| {
            c.is_whitespace()
                || "(),".contains(c)
                || (c == '.' && ends_at_dot && at + 1 < rest.len() && !rest[at + 1..].starts_with(' '))
                || OPERATORS.iter().any(|operator| rest[at..].starts_with(operator.text))
        };
        let text = &rest[..rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at)];
        if text.is_empty() {
            return Err(self.error_here(missing));
        }
        self.at += text.len();
        Ok(Word::bare(text))
    }

    /// Up to the closing `mark`, which a backslash escapes.
    fn delimited(&mut self, mark: char) -> Parsed<String> {
        let (mut text, mut characters) = (String::new(), self.text[self.at + 1..].char_indices().peekable());
        while let Some((offset, c)) = characters.next() {
            if c == mark {
                self.at += offset + 2;
                return Ok(text);
            }
            let escaped = characters.next_if(|&(_, next)| c == '\\' && (next == mark || (next == '\\' && mark != '/')));
            text.push(escaped.map_or(c, |(_, next)| next));
        }
        Err(QueryError { span: self.at..self.text.len(), message: format!("the closing {mark} is missing") })
    }
}

fn nearest_class(written: &str) -> &'static str {
    let written = written.to_lowercase();
    let likeness = |class: Class| {
        strsim::jaro_winkler(&written[3..], class.name().get(3..).unwrap_or_default().to_lowercase().as_str())
    };
    let rated = Class::ALL.iter().map(|&class| (likeness(class), class));
    rated.max_by(|(a, _), (b, _)| a.total_cmp(b)).map_or("", |(_, class)| class.name())
}

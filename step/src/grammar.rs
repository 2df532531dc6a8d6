//! The grammar of ISO 10303-21, one statement at a time, with no forgiveness.

use crate::syntax::{is_keyword_byte, skip_blank, skip_string, unsigned};
use crate::wrapping::is_break;

/// Far more than any schema nests its lists.
const DEEPEST_LIST: usize = 64;
/// In bytes, of the text that a message quotes.
const LONGEST_QUOTE: usize = 30;

#[derive(Clone, Copy)]
pub(crate) enum Statement<'a> {
    /// With its instance number, if that can be read.
    Record(Option<u64>),
    /// A section's mark or a header's entry.
    Word(&'a [u8]),
    Unreadable,
}

pub(crate) struct Read<'a> {
    pub start: usize,
    pub statement: Statement<'a>,
    /// Where the first fault is, and what it is.
    pub fault: Option<(usize, String)>,
}

/// A step fails with the parser at the fault.
type Step = Result<(), String>;

pub(crate) struct Parser<'a> {
    bytes: &'a [u8],
    at: usize,
    allows_utf8: bool,
}

impl<'a> Parser<'a> {
    pub fn new(bytes: &'a [u8], at: usize, allows_utf8: bool) -> Self {
        Self { bytes, at, allows_utf8 }
    }

    pub fn statement(&mut self) -> Option<Read<'a>> {
        let before = self.at;
        let Some(first) = self.peek() else { return self.open_comment(before) };
        let start = self.at;
        let (statement, outcome) = if first == b'#' {
            (Statement::Record(unsigned(self.bytes, start + 1).map(|(id, _)| id)), self.record())
        } else if first.is_ascii_alphabetic() || first == b'!' {
            let word = self.run(|byte| is_keyword_byte(byte) || matches!(byte, b'-' | b'!'));
            (Statement::Word(&word[..word.len().min(LONGEST_QUOTE)]), self.entry(word))
        } else {
            (Statement::Unreadable, Err(self.wanted("a record")))
        };
        let fault = outcome.err().map(|message| (self.at, message));
        if fault.is_some() {
            self.skip_statement(start);
        }
        Some(Read { start, statement, fault })
    }

    /// Only blanks and comments lie between `from` and the end.
    fn open_comment(&self, from: usize) -> Option<Read<'a>> {
        let rest = self.bytes.get(from..)?;
        let start = from + rest.iter().position(|&byte| byte == b'/')?;
        let is_closed = rest.iter().rev().find(|&&byte| byte > b' ') == Some(&b'/');
        let fault = Some((start, "a comment is never closed".into()));
        (!is_closed).then_some(Read { start, statement: Statement::Unreadable, fault })
    }

    /// To the semicolon that the forgiving reader would take for its end.
    fn skip_statement(&mut self, start: usize) {
        self.at = start;
        while let Some(byte) = self.peek() {
            self.at = if byte == b'\'' { skip_string(self.bytes, self.at) } else { self.at + 1 };
            if byte == b';' {
                break;
            }
        }
    }

    #[inline(always)]
    fn peek(&mut self) -> Option<u8> {
        self.at = skip_blank(self.bytes, self.at);
        self.bytes.get(self.at).copied()
    }

    #[inline(always)]
    fn run(&mut self, belongs: impl Fn(u8) -> bool) -> &'a [u8] {
        let start = self.at;
        while self.at < self.bytes.len() && belongs(self.bytes[self.at]) {
            self.at += 1;
        }
        &self.bytes[start..self.at]
    }

    #[inline(always)]
    fn take(&mut self, byte: u8) -> bool {
        let is_there = self.bytes.get(self.at) == Some(&byte);
        self.at += usize::from(is_there);
        is_there
    }

    #[inline(always)]
    fn expect(&mut self, mark: u8) -> Step {
        self.peek();
        if self.take(mark) { Ok(()) } else { Err(self.wanted(&format!("'{}'", char::from(mark)))) }
    }

    #[cold]
    fn wanted(&mut self, what: &str) -> String {
        if self.at < self.bytes.len() {
            return format!("{what} must stand where {} does", self.quote(self.at));
        }
        self.at = self.bytes.trim_ascii_end().len();
        format!("{what} must stand at the end of the statement")
    }

    /// The token that starts at an offset.
    #[cold]
    fn quote(&self, start: usize) -> String {
        let rest = &self.bytes[start..self.bytes.len().min(start + LONGEST_QUOTE)];
        let length = rest.iter().position(|byte| b",(); \r\n".contains(byte)).unwrap_or(rest.len());
        String::from_utf8_lossy(&rest[..length.max(1)]).into_owned()
    }

    fn entry(&mut self, word: &[u8]) -> Step {
        capitals(word)?;
        if self.peek() == Some(b'(') {
            self.list(0)?;
        }
        self.expect(b';')
    }

    fn record(&mut self) -> Step {
        self.reference()?;
        self.expect(b'=')?;
        if self.peek() == Some(b'(') {
            return Err("this is a complex instance, which is not read".into());
        }
        self.keyword()?;
        self.list(0)?;
        self.expect(b';')
    }

    #[inline]
    fn reference(&mut self) -> Step {
        match unsigned(self.bytes, self.at + 1) {
            Some((1.., end)) => self.at = end,
            _ => return Err(format!("{} is not an instance number", self.quote(self.at))),
        }
        Ok(())
    }

    #[inline]
    fn keyword(&mut self) -> Step {
        self.take(b'!');
        if !self.bytes.get(self.at).is_some_and(|&first| first.is_ascii_alphabetic() || first == b'_') {
            return Err(self.wanted("a name"));
        }
        capitals(self.run(is_keyword_byte))
    }

    fn list(&mut self, depth: usize) -> Step {
        self.expect(b'(')?;
        if self.peek() != Some(b')') {
            self.value(depth)?;
        }
        loop {
            self.peek();
            if self.take(b')') {
                return Ok(());
            }
            if !self.take(b',') {
                return Err(self.wanted("',' or ')'"));
            }
            self.value(depth)?;
        }
    }

    fn value(&mut self, depth: usize) -> Step {
        if depth > DEEPEST_LIST {
            return Err(format!("values are nested more than {DEEPEST_LIST} deep"));
        }
        match self.peek() {
            Some(b'$' | b'*') => {
                self.at += 1;
                Ok(())
            }
            Some(b'#') => self.reference(),
            Some(b'(') => self.list(depth + 1),
            Some(b'\'') => self.string(),
            Some(b'"') => self.binary(),
            Some(b'.') => self.enumeration(),
            Some(b'+' | b'-' | b'0'..=b'9') => self.number(),
            Some(b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'!') => {
                self.keyword()?;
                self.expect(b'(')?;
                self.value(depth + 1)?;
                self.expect(b')')
            }
            _ => Err(self.wanted("a value")),
        }
    }

    fn number(&mut self) -> Step {
        let start = self.at;
        let mut is_sound = self.signed_digits();
        if self.take(b'.') {
            self.run(|byte| byte.is_ascii_digit());
            is_sound &= !self.take(b'E') || self.signed_digits();
        }
        let goes_on = self.bytes.get(self.at).is_some_and(|&byte| is_keyword_byte(byte) || matches!(byte, b'.' | b'#'));
        if is_sound && !goes_on {
            return Ok(());
        }
        Err(format!("{} is not a number of the form 1, 1.5 or 1.E-5", self.quote(start)))
    }

    #[inline(always)]
    fn signed_digits(&mut self) -> bool {
        _ = self.take(b'-') || self.take(b'+');
        !self.run(|byte| byte.is_ascii_digit()).is_empty()
    }

    fn enumeration(&mut self) -> Step {
        let start = self.at;
        self.at += 1;
        let name = self.run(|byte| is_keyword_byte(byte) && !byte.is_ascii_lowercase());
        if name.first().is_some_and(|first| !first.is_ascii_digit()) && self.take(b'.') {
            return Ok(());
        }
        Err(format!("{} is not an item in capitals between dots, nor a number such as 0.5", self.quote(start)))
    }

    fn binary(&mut self) -> Step {
        self.at += 1;
        let digits = self.run(|byte| is_hexadecimal(byte) || is_break(byte));
        if matches!(digits.first(), Some(b'0'..=b'3')) && self.take(b'"') {
            return Ok(());
        }
        Err("a binary must be a digit from 0 to 3, then hexadecimal digits in capitals".into())
    }

    fn string(&mut self) -> Step {
        self.at += 1;
        loop {
            self.run(|byte| (b' '..=b'~').contains(&byte) && byte != b'\'' && byte != b'\\');
            let at = self.at;
            match self.next_in_string() {
                None => return Err(self.wanted("a closing apostrophe")),
                Some(b'\'') if !self.take(b'\'') => return Ok(()),
                Some(b'\\') if self.escape().is_none() => {
                    self.at = at;
                    return Err(format!(r"the backslash in {} starts no escape; a plain one is \\", self.quote(at)));
                }
                Some(byte @ (..b' ' | 0x7F..)) if !(self.allows_utf8 && byte > 0x7F) => {
                    return Err(format!(r"a string holds the byte 0x{byte:02X}, which must be escaped as \X2\…\X0\"));
                }
                Some(_) => {}
            }
        }
    }

    /// A line break means nothing, even within an escape.
    fn next_in_string(&mut self) -> Option<u8> {
        self.run(is_break);
        let byte = *self.bytes.get(self.at)?;
        self.at += 1;
        Some(byte)
    }

    fn next_is(&mut self, test: impl Fn(u8) -> bool) -> Option<()> {
        test(self.next_in_string()?).then_some(())
    }

    fn literal(&mut self, text: &[u8]) -> Option<()> {
        text.iter().try_for_each(|&wanted| self.next_is(|byte| byte == wanted))
    }

    /// From just after its backslash.
    fn escape(&mut self) -> Option<()> {
        match self.next_in_string()? {
            b'\\' => Some(()),
            b'N' | b'F' => self.literal(b"\\"),
            b'S' => self.literal(b"\\").and_then(|()| self.next_is(|byte| (b' '..=b'~').contains(&byte))),
            b'P' => self.next_is(|page| (b'A'..=b'I').contains(&page)).and_then(|()| self.literal(b"\\")),
            b'X' => match self.next_in_string()? {
                b'\\' => (0..2).try_for_each(|_| self.next_is(is_hexadecimal)),
                b'2' => self.code_points(4),
                b'4' => self.code_points(8),
                _ => None,
            },
            _ => None,
        }
    }

    fn code_points(&mut self, digits_each: usize) -> Option<()> {
        self.literal(b"\\")?;
        let digits = self.run(|byte| is_hexadecimal(byte) || is_break(byte));
        let count = digits.iter().filter(|&&byte| !is_break(byte)).count();
        self.literal(br"\X0\").filter(|()| count > 0 && count.is_multiple_of(digits_each))
    }
}

fn is_hexadecimal(byte: u8) -> bool {
    matches!(byte, b'0'..=b'9' | b'A'..=b'F')
}

#[inline]
fn capitals(word: &[u8]) -> Step {
    if !word.iter().any(u8::is_ascii_lowercase) {
        return Ok(());
    }
    Err(format!("{} must be in capitals", String::from_utf8_lossy(&word[..word.len().min(LONGEST_QUOTE)])))
}

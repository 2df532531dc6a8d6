//! The lexical rules that scanning and decoding share. Each function takes an offset and returns a later one.

use crate::wrapping::{run_of_breaks, splits_token};

/// Skips white space and comments.
#[inline(always)]
pub(crate) fn skip_blank(bytes: &[u8], mut at: usize) -> usize {
    loop {
        match bytes.get(at) {
            Some(0..=b' ') => at += 1,
            Some(b'/') if bytes.get(at + 1) == Some(&b'*') => at = skip_comment(bytes, at),
            _ => return at,
        }
    }
}

#[cold]
pub(crate) fn skip_comment(bytes: &[u8], at: usize) -> usize {
    for star in memchr::memchr_iter(b'*', &bytes[at + 2..]) {
        let after = at + 2 + star + 1;
        let slash = after + run_of_breaks(bytes, after);
        if bytes.get(slash) == Some(&b'/') && (slash == after || splits_token(bytes, after, slash)) {
            return slash + 1;
        }
    }
    bytes.len()
}

#[inline(always)]
pub(crate) fn is_keyword_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

#[inline]
pub(crate) fn skip_keyword(bytes: &[u8], at: usize) -> usize {
    at + bytes[at..].iter().take_while(|&&byte| is_keyword_byte(byte)).count()
}

/// Reads digits. Gives nothing where there are none, or more than fit.
#[inline(always)]
pub(crate) fn unsigned(bytes: &[u8], start: usize) -> Option<(u64, usize)> {
    let (mut number, mut at) = (0u64, start);
    while let Some(digit @ 0..=9) = bytes.get(at).map(|byte| byte.wrapping_sub(b'0')) {
        number = number.wrapping_mul(10).wrapping_add(u64::from(digit));
        at += 1;
    }
    (1..=19).contains(&(at - start)).then_some((number, at))
}

/// How a run of apostrophes inside a string is to be read.
pub(crate) enum Quotes {
    Closing,
    Escaped,
    /// Not doubled, yet not followed by anything that can follow a string.
    Stray,
}

/// Finds the next run of apostrophes inside a string, and the offset after it.
#[inline]
pub(crate) fn next_quotes(bytes: &[u8], from: usize) -> Option<(Quotes, usize)> {
    let first = from + memchr::memchr(b'\'', &bytes[from..])?;
    if matches!(bytes.get(first + 1), Some(b',' | b')')) && bytes[first - 1] != b'\\' {
        return Some((Quotes::Closing, first + 1));
    }
    let run = bytes[first..].iter().take_while(|&&byte| byte == b'\'').count();
    let after = first + run;
    let can_close = matches!(bytes.get(skip_blank(bytes, after)), Some(b',' | b')') | None);
    // `\S\'` is a section sign, and exporters differ on whether its apostrophe is doubled.
    let shifted = bytes[from..first].ends_with(b"\\S\\") && !ends_in_escaped_backslash(&bytes[from..first - 2]);
    let quotes = if shifted {
        if can_close && run > 1 { Quotes::Closing } else { Quotes::Escaped }
    } else if run % 2 == 0 {
        Quotes::Escaped
    } else if can_close {
        Quotes::Closing
    } else {
        Quotes::Stray
    };
    Some((quotes, after))
}

fn ends_in_escaped_backslash(text: &[u8]) -> bool {
    text.ends_with(b"\\\\")
        && !text.ends_with(b"\\X0\\\\")
        && !matches!(text, [.., b'\\', b'P' | b'S', _, b'\\', b'\\'])
        && !text.ends_with(b"\\S\\\\\\")
}

/// From an opening apostrophe to just after the closing one.
#[inline]
pub(crate) fn skip_string(bytes: &[u8], at: usize) -> usize {
    let mut at = at + 1;
    loop {
        match next_quotes(bytes, at) {
            Some((Quotes::Closing, after)) => return after,
            Some((_, after)) => at = after,
            None => return bytes.len(),
        }
    }
}

/// From anywhere in a value to the comma or parenthesis that ends it.
#[inline]
pub(crate) fn skip_value(bytes: &[u8], mut at: usize) -> usize {
    let mut depth = 0usize;
    while let Some(&byte) = bytes.get(at) {
        // Digits and letters, which are most of the bytes, sort after all of the punctuation.
        if byte <= b'/' {
            match byte {
                b',' | b')' if depth == 0 => return at,
                b'(' => depth += 1,
                b')' => depth -= 1,
                b'\'' => at = skip_string(bytes, at) - 1,
                b'/' if bytes.get(at + 1) == Some(&b'*') => at = skip_comment(bytes, at) - 1,
                _ => {}
            }
        }
        at += 1;
    }
    at
}

//! The lexical rules that scanning and decoding share. Each function takes an offset and returns a later one.

use wide::u8x32;

use crate::wrapping::{run_of_breaks, splits_token};

/// The 32 bytes from an offset, with zeros past the end.
#[inline(always)]
pub(crate) fn block_at(bytes: &[u8], at: usize) -> u8x32 {
    #[cold]
    fn pad(rest: &[u8], room: &mut [u8; 32]) {
        room[..rest.len()].copy_from_slice(rest);
    }
    let (rest, mut padded) = (&bytes[at.min(bytes.len())..], None);
    u8x32::from_array(*rest.first_chunk().unwrap_or_else(|| {
        let padded = padded.insert([0; 32]);
        pad(rest, padded);
        padded
    }))
}

/// A bit for each byte of the block that is this one.
#[inline(always)]
fn places_of(byte: u8, block: u8x32) -> u32 {
    block.simd_eq(u8x32::splat(byte)).to_bitmask()
}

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
#[inline(always)]
pub(crate) fn next_quotes(bytes: &[u8], from: usize) -> Option<(Quotes, usize)> {
    // Most strings end within a block.
    let first = match places_of(b'\'', block_at(bytes, from)) {
        0 => from + memchr::memchr(b'\'', &bytes[from..])?,
        near => from + near.trailing_zeros() as usize,
    };
    if matches!(bytes.get(first + 1), Some(b',' | b')')) && bytes[first - 1] != b'\\' {
        return Some((Quotes::Closing, first + 1));
    }
    Some(unusual_quotes(bytes, from, first))
}

#[inline(never)]
fn unusual_quotes(bytes: &[u8], from: usize, first: usize) -> (Quotes, usize) {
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
    (quotes, after)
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
pub(crate) fn skip_value(bytes: &[u8], at: usize) -> usize {
    skip_values(bytes, at, 1)
}

/// From anywhere in a value to the comma that ends the last of `count` values, or to the parenthesis that ends them
/// sooner. It visits only the punctuation, 32 bytes at a time.
#[inline]
pub(crate) fn skip_values(bytes: &[u8], mut at: usize, mut count: usize) -> usize {
    let mut depth = 0usize;
    'blocks: while at < bytes.len() {
        let block = block_at(bytes, at);
        let is = |byte: u8| block.simd_eq(u8x32::splat(byte));
        let (commas, others) = (places_of(b',', block), (is(b'(') | is(b')') | is(b'\'') | is(b'/')).to_bitmask());
        let mut unvisited = u32::MAX;
        loop {
            let marks = if depth == 0 { commas | others } else { others } & unvisited;
            if marks == 0 {
                break;
            }
            unvisited = !(marks ^ (marks - 1));
            let here = at + marks.trailing_zeros() as usize;
            match bytes[here] {
                b',' if count == 1 => return here,
                b',' => count -= 1,
                b')' if depth == 0 => return here,
                b')' => depth -= 1,
                b'(' => depth += 1,
                b'\'' => {
                    at = skip_string(bytes, here);
                    continue 'blocks;
                }
                _ if bytes.get(here + 1) == Some(&b'*') => {
                    at = skip_comment(bytes, here);
                    continue 'blocks;
                }
                _ => {}
            }
        }
        at += 32;
    }
    bytes.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_skipped_alike_wherever_a_block_ends() {
        let values = ["'a,b)''('", "((1.,2.),(3.,4.))", "/* ,) */ $", "A(1/2)", "#12"];
        for lead in 0..70 {
            let text = format!("{}{});", "0".repeat(lead) + ",", values.join(","));
            let mut end = lead;
            for (count, value) in (2..).zip(values) {
                end += 1 + value.len();
                assert_eq!(skip_values(text.as_bytes(), 0, count), end, "{count} of {text}");
            }
            assert_eq!(skip_values(text.as_bytes(), 0, 99), end);
        }
    }
}

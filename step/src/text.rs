//! From the bytes between a string's apostrophes to text.

use std::borrow::Cow;

use encoding_rs::{Encoding, WINDOWS_1252};

use crate::encoding::Reading;
use crate::wrapping::without_breaks;

pub(crate) fn decode(raw: &[u8], reading: Reading) -> Cow<'_, str> {
    // Bytes are decoded before escapes are read, because a Shift-JIS character may end in a backslash.
    let text = match str::from_utf8(raw) {
        Ok(text) if !reading.is_forced || text.is_ascii() => Cow::Borrowed(text),
        _ if raw.contains(&b'\n') || raw.contains(&b'\r') => {
            return decode(&without_breaks(raw), reading).into_owned().into();
        }
        _ => reading.raw.decode_without_bom_handling(raw).0,
    };
    if !raw.iter().any(|byte| matches!(byte, b'\\' | b'\'' | b'\r' | b'\n')) {
        return text;
    }
    let unescaped = unescape(&text);
    let bytes = || as_bytes(&unescaped).filter(|_| raw.is_ascii() && !text.contains("\\X2\\"));
    let redecoded = reading.escaped.and_then(|encoding| {
        Some(encoding.decode_without_bom_handling_and_without_replacement(&bytes()?)?.into_owned())
    });
    redecoded.unwrap_or_else(|| without_c1_codes(unescaped)).into()
}

/// The bytes that Latin-1 text stands for.
pub(crate) fn as_bytes(text: &str) -> Option<Vec<u8>> {
    text.chars().map(|c| u8::try_from(c).ok()).collect()
}

/// Nobody means a C1 control code: `\X\96` is a Windows en dash.
fn without_c1_codes(text: String) -> String {
    let is_c1 = |c: char| ('\u{80}'..='\u{9F}').contains(&c);
    let windows = |c: char| WINDOWS_1252.decode_without_bom_handling(&[c as u8]).0.chars().next().unwrap_or(c);
    if text.contains(is_c1) { text.chars().map(|c| if is_c1(c) { windows(c) } else { c }).collect() } else { text }
}

pub(crate) fn unescape(text: &str) -> String {
    let text = text.replace(['\r', '\n'], "").replace("''", "'");
    let (mut out, mut rest, mut page) = (String::new(), text.as_str(), WINDOWS_1252);
    while let Some((before, escape)) = rest.split_once('\\') {
        out.push_str(before);
        rest = read_escape(escape, &mut page, &mut out).unwrap_or_else(|| {
            out.push('\\');
            // In `folder\\X2\…\X0\` the path's backslash was not doubled: the second one starts the escape.
            let starts_escape = |after: &str| after.starts_with("X2\\") && wide_escape(after).is_some();
            escape.strip_prefix('\\').filter(|after| !starts_escape(after)).unwrap_or(escape)
        });
    }
    out + rest
}

/// Reads what follows a backslash and gives the rest, or nothing if the backslash stands for itself.
fn read_escape<'a>(escape: &'a str, page: &mut &'static Encoding, out: &mut String) -> Option<&'a str> {
    match escape.as_bytes() {
        [b'X', b'\\', high, low, ..] => {
            out.push(char::from_u32(hexadecimal(&[*high, *low])?)?);
            Some(&escape[4..])
        }
        [b'X', b'2' | b'4', b'\\', ..] => {
            let (text, rest) = wide_escape(escape)?;
            out.push_str(&text);
            Some(rest)
        }
        [b'S', b'\\', low @ 0..=127, ..] => {
            out.push_str(&page.decode_without_bom_handling(&[low + 128]).0);
            Some(&escape[3..])
        }
        [b'P', letter @ b'A'..=b'I', b'\\', ..] => {
            *page = Encoding::for_label(format!("iso-8859-{}", letter - b'A' + 1).as_bytes())?;
            Some(&escape[3..])
        }
        _ => None,
    }
}

/// Reads `X2\…\X0\` or `X4\…\X0\`.
fn wide_escape(escape: &str) -> Option<(String, &str)> {
    let width = if escape.starts_with("X2") { 4 } else { 8 };
    let (mut codes, mut rest) = (Vec::new(), &escape[3..]);
    loop {
        let (digits, after) = rest.split_once('\\')?;
        rest = after.strip_prefix("X0\\")?;
        codes.extend(digits.as_bytes().chunks(width).map(hexadecimal).collect::<Option<Vec<_>>>()?);
        // Some exporters give each half of a surrogate pair an escape of its own.
        match rest.strip_prefix("\\X2\\") {
            Some(more) if matches!(codes.last(), Some(0xD800..=0xDBFF)) => rest = more,
            _ => break,
        }
    }
    let text = match width {
        4 => String::from_utf16_lossy(&codes.iter().map(|&code| code as u16).collect::<Vec<_>>()),
        _ => codes.into_iter().map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)).collect(),
    };
    Some((text, rest))
}

fn hexadecimal(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0, |number, &digit| Some(number << 4 | char::from(digit).to_digit(16)?))
}

//! From the bytes between a string's apostrophes to text.

use std::borrow::Cow;

use encoding_rs::{Encoding, WINDOWS_1252};

pub(crate) fn decode(raw: &[u8]) -> Cow<'_, str> {
    let text = str::from_utf8(raw).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(raw).0, Cow::Borrowed);
    if raw.iter().any(|byte| matches!(byte, b'\\' | b'\'' | b'\r' | b'\n')) { unescape(&text).into() } else { text }
}

fn unescape(text: &str) -> String {
    let text = text.replace(['\r', '\n'], "").replace("''", "'");
    let (mut out, mut rest, mut page) = (String::new(), text.as_str(), WINDOWS_1252);
    while let Some((before, escape)) = rest.split_once('\\') {
        out.push_str(before);
        rest = read_escape(escape, &mut page, &mut out).unwrap_or_else(|| {
            out.push('\\');
            escape.strip_prefix('\\').unwrap_or(escape)
        });
    }
    out + rest
}

/// Reads what follows a backslash and gives the rest, or nothing if the backslash stands for itself.
fn read_escape<'a>(escape: &'a str, page: &mut &'static Encoding, out: &mut String) -> Option<&'a str> {
    match escape.as_bytes() {
        [b'X', b'\\', ..] => {
            out.push(char::from(u8::from_str_radix(escape.get(2..4)?, 16).ok()?));
            Some(&escape[4..])
        }
        [b'X', width @ (b'2' | b'4'), b'\\', ..] => {
            let (digits, rest) = escape[3..].split_at_checked(escape[3..].find('\\')?)?;
            let rest = rest.strip_prefix("\\X0\\")?;
            let groups = digits.as_bytes().chunks(if *width == b'2' { 4 } else { 8 });
            let codes: Option<Vec<u32>> =
                groups.map(|g| u32::from_str_radix(str::from_utf8(g).ok()?, 16).ok()).collect();
            match width {
                b'2' => out.push_str(&String::from_utf16_lossy(&codes?.iter().map(|&c| c as u16).collect::<Vec<_>>())),
                _ => out.extend(codes?.into_iter().map(|c| char::from_u32(c).unwrap_or(char::REPLACEMENT_CHARACTER))),
            }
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

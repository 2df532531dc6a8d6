//! The encoding of a whole file.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use crate::Diagnostic;

/// An encoding for text that is not written as the standard says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

impl Encoding {
    /// The ones to offer, each with the languages that it is for.
    pub const USUAL: [(Self, &str); 10] = [
        (Self(UTF_8), "Unicode"),
        (Self(encoding_rs::WINDOWS_1252), "Western European"),
        (Self(encoding_rs::WINDOWS_1250), "Central European"),
        (Self(encoding_rs::WINDOWS_1251), "Cyrillic"),
        (Self(encoding_rs::WINDOWS_1253), "Greek"),
        (Self(encoding_rs::WINDOWS_1254), "Turkish"),
        (Self(encoding_rs::SHIFT_JIS), "Japanese"),
        (Self(encoding_rs::GBK), "Simplified Chinese"),
        (Self(encoding_rs::BIG5), "Traditional Chinese"),
        (Self(encoding_rs::EUC_KR), "Korean"),
    ];

    pub(crate) fn as_guess(self) -> Diagnostic {
        let message = format!(
            "the file does not say how its text is encoded; it is read as {self}. If names look wrong, choose another encoding"
        );
        Diagnostic::warning(None, message)
    }
}

impl FromStr for Encoding {
    type Err = String;

    fn from_str(label: &str) -> Result<Self, String> {
        let found = encoding_rs::Encoding::for_label(label.as_bytes()).filter(|found| found.is_ascii_compatible());
        found.map(Self).ok_or_else(|| {
            let usual = Self::USUAL.map(|(encoding, _)| encoding.to_string()).join(", ");
            format!("unknown encoding; the usual ones are {usual}. UTF-16 is recognised by itself")
        })
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.0.name())
    }
}

/// Decodes UTF-16 or UTF-32, known by a byte-order mark or by the zeros round the first letters.
pub(super) fn from_wide(bytes: &[u8]) -> Option<String> {
    let utf32 = |read: fn([u8; 4]) -> u32| {
        let codes = bytes.as_chunks().0.iter().map(|&unit| read(unit)).skip_while(|&code| code == 0xFEFF);
        codes.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    Some(match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=255, 0, 0, 0, 1..=255, 0, 0, 0, ..] => utf32(u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=255, 0, 0, 0, 1..=255, ..] => utf32(u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=255, 0, 1..=255, 0, ..] => UTF_16LE.decode(bytes).0.into_owned(),
        [0xFE, 0xFF, ..] | [0, 1..=255, 0, 1..=255, ..] => UTF_16BE.decode(bytes).0.into_owned(),
        _ => return None,
    })
}

/// An XML file's text, and its encoding if that had to be guessed. What the bytes show outranks what the file
/// declares, because editors save in another encoding and leave the declaration as it was.
pub fn xml_text(bytes: &[u8]) -> (Cow<'_, str>, Option<Encoding>) {
    if let Some(text) = from_wide(bytes) {
        return (text.into(), None);
    }
    // A truncated file may end within a character.
    if !str::from_utf8(bytes).is_err_and(|error| error.error_len().is_some()) {
        return (UTF_8.decode(bytes).0, None);
    }
    if let Some(declared) = declared(bytes).filter(|declared| declared.0 != UTF_8) {
        return (declared.0.decode(bytes).0, None);
    }
    // A stray byte in UTF-8 must not garble all the rest.
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    let pieces = bytes.split(|byte| b"<>\"".contains(byte));
    let guess = if sound > 2 * stray { UTF_8 } else { wythe_step::guess_encoding(pieces) };
    (guess.decode(bytes).0, Some(Encoding(guess)))
}

fn declared(bytes: &[u8]) -> Option<Encoding> {
    let prolog = str::from_utf8(&bytes[..memchr::memmem::find(bytes, b"?>")?]).ok()?;
    prolog.split_once("encoding")?.1.split(['"', '\'']).nth(1)?.parse().ok()
}

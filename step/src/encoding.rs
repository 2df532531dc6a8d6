//! Guesses the encoding of strings that are not written as the standard says.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, WINDOWS_1252};
use rayon::prelude::*;

use crate::text::{as_bytes, unescape};
use crate::wrapping::without_breaks;

/// Small enough to be searched twice while it is in the cache.
const BLOCK: usize = 1 << 17;
const SAMPLES_PER_BLOCK: usize = 64;
const MOST_SAMPLES: usize = 4096;
const LONGEST_SAMPLE: usize = 512;
const ENOUGH_LONE_BYTES: usize = 8;

/// How a file's strings are decoded.
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    /// For bytes outside ASCII that are not UTF-8.
    pub raw: &'static Encoding,
    /// For the bytes that `\X\` and `\S\` give, where they are not Latin-1.
    pub escaped: Option<&'static Encoding>,
    /// Whether `raw` holds even for what could be UTF-8.
    pub is_forced: bool,
}

impl Default for Reading {
    fn default() -> Self {
        Self { raw: WINDOWS_1252, escaped: None, is_forced: false }
    }
}

impl Reading {
    pub fn forced(encoding: &'static Encoding) -> Self {
        Self { raw: encoding, escaped: Some(encoding), is_forced: true }
    }

    /// Also gives the encoding, if any was guessed.
    pub fn guess(bytes: &[u8]) -> (Self, Option<&'static Encoding>) {
        let blocks = bytes.par_chunks(BLOCK).enumerate();
        let samples: Vec<&[u8]> =
            blocks.flat_map_iter(|(index, block)| suspects(bytes, index * BLOCK, block)).collect();
        let not_utf8 = samples.iter().copied().filter(|sample| {
            let is_whole = sample.len() < LONGEST_SAMPLE;
            str::from_utf8(&without_breaks(sample)).is_err_and(|error| error.error_len().is_some() || is_whole)
        });
        let raw = guess_raw(&not_utf8.take(MOST_SAMPLES).collect::<Vec<_>>());
        let unescaped = samples
            .iter()
            .filter(|sample| sample.is_ascii())
            .filter_map(|sample| as_bytes(&unescape(str::from_utf8(sample).ok()?)));
        let escaped = guess_escaped(&unescaped.take(MOST_SAMPLES).collect::<Vec<_>>());
        (Self { raw: raw.unwrap_or(WINDOWS_1252), escaped, is_forced: false }, raw.or(escaped))
    }
}

/// The strings in a block that hold a byte outside ASCII, or the escape of a C1 control code.
fn suspects<'a>(bytes: &'a [u8], start: usize, block: &[u8]) -> Vec<&'a [u8]> {
    let high = (0..if block.is_ascii() { 0 } else { block.len() }).filter(|&at| !block[at].is_ascii());
    let c1 = memchr::memchr_iter(b'\\', block).filter(|&at| matches!(block[at..], [_, b'X', b'\\', b'8' | b'9', ..]));
    let (mut strings, mut seen) = (Vec::new(), 0..0);
    for at in high.chain(c1).map(|at| start + at) {
        if seen.contains(&at) {
            continue;
        }
        let (from, to) = (at.saturating_sub(LONGEST_SAMPLE), bytes.len().min(at + LONGEST_SAMPLE));
        let Some(opening) = memchr::memrchr(b'\'', &bytes[from..at]) else { continue };
        let closing = memchr::memchr(b'\'', &bytes[at..to]).map_or(to, |length| at + length);
        seen = from + opening + 1..closing;
        strings.push(&bytes[seen.clone()]);
        if strings.len() == SAMPLES_PER_BLOCK {
            break;
        }
    }
    strings
}

fn detect<'a>(samples: impl Iterator<Item = &'a [u8]>) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for sample in samples {
        detector.feed(sample, false);
        detector.feed(b" ", false);
    }
    detector.feed(b"", true);
    detector.guess(None, Utf8Detection::Deny)
}

fn guess_raw(samples: &[&[u8]]) -> Option<&'static Encoding> {
    let guess = (!samples.is_empty()).then(|| detect(samples.iter().copied()))?;
    // A few lone signs, as in `m²` or `Ø20`, are too little evidence of another script.
    let high_bytes = samples.iter().flat_map(|sample| sample.iter()).filter(|byte| !byte.is_ascii()).count();
    let has_run = samples.iter().any(|sample| sample.windows(2).any(|pair| pair.iter().all(|byte| !byte.is_ascii())));
    Some(if has_run || high_bytes >= ENOUGH_LONE_BYTES { guess } else { WINDOWS_1252 })
}

/// Each sample holds a C1 code, which Latin-1 text never does.
fn guess_escaped(samples: &[Vec<u8>]) -> Option<&'static Encoding> {
    let valid_in = |encoding: &'static Encoding| {
        let is_valid =
            move |sample: &&[u8]| encoding.decode_without_bom_handling_and_without_replacement(sample).is_some();
        samples.iter().map(Vec::as_slice).filter(is_valid)
    };
    let is_usual = |encoding| 2 * valid_in(encoding).count() > samples.len();
    let has_words = samples.iter().any(|sample| sample.iter().filter(|byte| !byte.is_ascii()).count() > 2);
    if is_usual(UTF_8) {
        Some(UTF_8)
    } else {
        (has_words && is_usual(SHIFT_JIS) && detect(valid_in(SHIFT_JIS)) == SHIFT_JIS).then_some(SHIFT_JIS)
    }
}

/// The likeliest legacy encoding of some pieces of text.
pub fn guess_encoding<'a>(pieces: impl Iterator<Item = &'a [u8]>) -> &'static Encoding {
    let samples: Vec<_> = pieces.filter(|piece| !piece.is_ascii()).take(MOST_SAMPLES).collect();
    guess_raw(&samples).unwrap_or(WINDOWS_1252)
}

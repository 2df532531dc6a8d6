//! Finds where the records are, on all cores.
//!
//! Each chunk guesses where its first record starts. A guess can fall inside a string or a comment, so it counts only
//! if the chunk before really ended there; otherwise the chunk is scanned again from the true place.

use rayon::prelude::*;
use wide::u8x32;

use crate::keywords::RecentKeywords;
use crate::problem::{Fault, ProblemKind};
use crate::syntax::{Quotes, block_at, next_quotes, skip_blank, skip_comment, skip_keyword, unsigned};
use crate::wrapping::{run_of_breaks, splits_token};

const CHUNK: usize = 1 << 20;
/// In bytes: a little less than most files' records, to reserve room by.
const USUAL_RECORD: usize = 40;
const SECTION_MARKS: [&str; 4] = ["ISO-10303-21", "HEADER", "DATA", "ENDSEC"];
/// The standard's header entities, and `DATA`, which may name its section.
const HEADER_ENTRIES: [&str; 8] = [
    "FILE_DESCRIPTION",
    "FILE_NAME",
    "FILE_SCHEMA",
    "SCHEMA_POPULATION",
    "FILE_POPULATION",
    "SECTION_LANGUAGE",
    "SECTION_CONTEXT",
    "DATA",
];

/// A record's place and keyword in eight bytes.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub(crate) struct Entry(u64);

impl Entry {
    const FAR: usize = 255;

    fn new(start: usize, parameters: usize, keyword: u16) -> Self {
        let lead = (parameters - start).min(Self::FAR) as u64;
        Self((start as u64) << 24 | lead << 16 | u64::from(keyword))
    }

    /// The offset of the `#`.
    #[inline]
    pub fn start(self) -> usize {
        (self.0 >> 24) as usize
    }

    /// The offset of the opening parenthesis.
    #[inline]
    pub fn parameters(self, bytes: &[u8]) -> usize {
        match (self.0 >> 16) as u8 as usize {
            Self::FAR => head(bytes, self.start()).map_or(bytes.len(), |head| head.parameters),
            lead => self.start() + lead,
        }
    }

    #[inline]
    pub fn keyword(self) -> u16 {
        self.0 as u16
    }

    pub fn set_keyword(&mut self, keyword: u16) {
        self.0 = self.0 & !0xffff | u64::from(keyword);
    }
}

#[derive(Default)]
pub(crate) struct Chunk {
    start: usize,
    end: usize,
    pub entries: Vec<Entry>,
    /// The entries' instance numbers, which are right only if `largest_id` fits. They spare a second pass over the file.
    pub small_ids: Vec<u32>,
    pub largest_id: u64,
    /// Whether any number is no larger than one before it.
    pub is_unordered: bool,
    pub faults: Vec<Fault>,
    pub truncated: Option<Fault>,
    pub saw_end: bool,
    /// A line break within a statement may have split a token.
    pub is_wrapped: bool,
    /// Where the statements that are not records start: the header's, mostly.
    pub statements: Vec<usize>,
}

impl Chunk {
    pub fn has_faults(&self) -> bool {
        !self.faults.is_empty() || self.truncated.is_some()
    }
}

/// None if it is cancelled.
pub(crate) fn scan(
    bytes: &[u8],
    classify: &(impl Fn(&[u8]) -> u16 + Sync),
    is_cancelled: &(impl Fn() -> bool + Sync),
) -> Option<Vec<Chunk>> {
    scan_in_chunks(bytes, CHUNK, classify, is_cancelled)
}

fn scan_in_chunks(
    bytes: &[u8],
    size: usize,
    classify: &(impl Fn(&[u8]) -> u16 + Sync),
    is_cancelled: &(impl Fn() -> bool + Sync),
) -> Option<Vec<Chunk>> {
    let limit = |index: usize| bytes.len().min((index + 1) * size);
    let first = skip_blank(bytes, if bytes.starts_with(b"\xEF\xBB\xBF") { 3 } else { 0 });
    let guess = |index: usize| match index {
        0 => first,
        _ => next_record(bytes, index * size, limit(index)).unwrap_or(limit(index)),
    };
    let scan_from = |start, index| (!is_cancelled()).then(|| scan_chunk(bytes, start, limit(index), classify));
    let indices = (0..bytes.len().div_ceil(size)).into_par_iter();
    let mut chunks: Vec<Chunk> = indices.map(|index| scan_from(guess(index), index)).collect::<Option<_>>()?;
    for index in 1..chunks.len() {
        let start = chunks[index - 1].end;
        if chunks[index].start != start {
            chunks[index] = scan_from(start, index)?;
        }
    }
    Some(chunks)
}

/// The first place in `from..to` that looks like the start of a record.
fn next_record(bytes: &[u8], from: usize, to: usize) -> Option<usize> {
    memchr::memchr_iter(b'#', &bytes[from..to]).map(|at| from + at).find(|&at| head(bytes, at).is_some())
}

pub(crate) struct Head<'a> {
    pub id: u64,
    pub keyword: &'a [u8],
    keyword_start: usize,
    pub parameters: usize,
}

/// Reads `#12=KEYWORD` up to its parenthesis. A complex instance, `#12=(…)`, has an empty keyword.
#[inline(always)]
pub(crate) fn head(bytes: &[u8], start: usize) -> Option<Head<'_>> {
    let (id, at) = unsigned(bytes, start + 1)?;
    let at = skip_blank(bytes, at);
    if bytes.get(at) != Some(&b'=') {
        return None;
    }
    let from = skip_blank(bytes, at + 1);
    let to = keyword_end(bytes, from);
    let parameters = skip_blank(bytes, to);
    (bytes.get(parameters) == Some(&b'(')).then(|| Head {
        id,
        keyword: &bytes[from..to],
        keyword_start: from,
        parameters,
    })
}

#[inline(always)]
fn keyword_end(bytes: &[u8], from: usize) -> usize {
    let block = block_at(bytes, from);
    let within = |low: u8, high: u8| {
        let shifted = block - u8x32::splat(low);
        shifted.min(u8x32::splat(high - low)).simd_eq(shifted)
    };
    let capitals = (within(b'A', b'Z') | within(b'0', b'9')).to_bitmask().trailing_ones() as usize;
    match bytes.get(from + capitals) {
        Some(b'(') => from + capitals,
        // A keyword of the writer's own.
        Some(b'!') if capitals == 0 => skip_keyword(bytes, from + 1),
        _ => skip_keyword(bytes, from + capitals),
    }
}

/// How a statement ends, with the offset at which to go on.
pub(crate) enum Ending {
    Sound(usize),
    Repaired(ProblemKind, usize),
    Broken(usize),
    Truncated,
}

/// Follows a statement from its opening parenthesis to its semicolon. It sets `is_wrapped` if a line break on the way
/// may have split a token.
#[inline(always)]
pub(crate) fn ending(bytes: &[u8], start: usize, is_wrapped: &mut bool) -> Ending {
    let (mut at, mut depth, mut stray) = (start, 0i64, false);
    while at < bytes.len() {
        let block = block_at(bytes, at);
        let is = |byte: u8| block.simd_eq(u8x32::splat(byte));
        let stops = (is(b';') | is(b'\'') | is(b'/') | is(b'=') | is(b'\n') | is(b'\r')).to_bitmask();
        let before = stops.wrapping_sub(1) & !stops;
        // Both are counted at once, since the baseline x86-64 has no instruction for it.
        let (opening, closing) = (is(b'(').to_bitmask() & before, is(b')').to_bitmask() & before);
        depth += i64::from((u64::from(opening) << 32 | u64::from(!closing)).count_ones()) - 32;
        at += stops.trailing_zeros() as usize;
        if stops == 0 {
            continue;
        }
        match bytes[at] {
            b';' if depth != 0 => return Ending::Broken(at + 1),
            b';' if stray => return Ending::Repaired(ProblemKind::StrayApostrophe, at + 1),
            b';' => return Ending::Sound(at + 1),
            b'\'' => match string_end(bytes, at, &mut stray) {
                Ok(after) => at = after,
                Err(ending) => return ending,
            },
            b'/' if bytes.get(at + 1) == Some(&b'*') => at = skip_comment(bytes, at),
            b'/' => at += 1,
            b'\n' | b'\r' => {
                let end = at + run_of_breaks(bytes, at);
                *is_wrapped |= splits_token(bytes, at, end);
                at = end;
            }
            _ => return ran_into_next(bytes, start, at, depth),
        }
    }
    Ending::Truncated
}

#[inline]
fn string_end(bytes: &[u8], opening: usize, stray: &mut bool) -> Result<usize, Ending> {
    let (mut at, mut searched) = (opening + 1, opening);
    loop {
        match next_quotes(bytes, at) {
            Some((Quotes::Closing, after)) => return Ok(after),
            Some((Quotes::Escaped, after)) => at = after,
            Some((Quotes::Stray, after)) => {
                // If records seem to start inside the string, it was never closed and this opens another.
                if let Some(next) = next_record(bytes, searched, after) {
                    return Err(Ending::Broken(next));
                }
                (*stray, at, searched) = (true, after, after);
            }
            None => return Err(next_record(bytes, searched, bytes.len()).map_or(Ending::Truncated, Ending::Broken)),
        }
    }
}

/// An equals sign outside a string belongs to the next record, so this one has lost its end.
#[cold]
fn ran_into_next(bytes: &[u8], start: usize, equals: usize, depth: i64) -> Ending {
    let next = memchr::memrchr(b'#', &bytes[start..equals]).map(|at| start + at);
    match next.filter(|&at| head(bytes, at).is_some()) {
        Some(next) if depth == 0 => Ending::Repaired(ProblemKind::MissingSemicolon, next),
        Some(next) => Ending::Broken(next),
        None => Ending::Broken(after_junk(bytes, equals + 1)),
    }
}

fn after_junk(bytes: &[u8], from: usize) -> usize {
    for at in memchr::memchr2_iter(b';', b'#', &bytes[from..]).map(|at| from + at) {
        if bytes[at] == b';' {
            return at + 1;
        }
        if head(bytes, at).is_some() {
            return at;
        }
    }
    bytes.len()
}

fn scan_chunk(bytes: &[u8], start: usize, limit: usize, classify: &impl Fn(&[u8]) -> u16) -> Chunk {
    let likely = limit.saturating_sub(start) / USUAL_RECORD;
    let (entries, small_ids) = (Vec::with_capacity(likely), Vec::with_capacity(likely));
    let mut chunk = Chunk { start, entries, small_ids, ..Chunk::default() };
    let (mut at, mut keywords) = (start, RecentKeywords::new());
    while at < limit {
        let head = if bytes[at] == b'#' { head(bytes, at) } else { None };
        let fault = |kind| Fault { kind, id: head.as_ref().map(|head| head.id), offset: at };
        let ending = match &head {
            Some(head) => ending(bytes, head.parameters, &mut chunk.is_wrapped),
            None => other_statement(bytes, at, &mut chunk),
        };
        if let (Some(head), Ending::Sound(_) | Ending::Repaired(..)) = (&head, &ending) {
            let keyword = keywords.number(head.keyword, block_at(bytes, head.keyword_start), classify);
            chunk.entries.push(Entry::new(at, head.parameters, keyword));
            chunk.small_ids.push(head.id as u32);
            chunk.is_unordered |= head.id <= chunk.largest_id;
            chunk.largest_id = chunk.largest_id.max(head.id);
        }
        let next = match ending {
            Ending::Sound(next) => next,
            Ending::Repaired(kind, next) => {
                chunk.faults.push(fault(kind));
                next
            }
            Ending::Broken(next) => {
                // A run of junk is one fault, not one for each semicolon in it.
                let last_record = chunk.entries.last().map_or(0, |entry| entry.start());
                if head.is_some() || chunk.faults.last().is_none_or(|last| last.offset < last_record) {
                    chunk.faults.push(fault(ProblemKind::BrokenRecord));
                }
                next
            }
            Ending::Truncated => {
                chunk.truncated = Some(Fault { offset: bytes.len(), ..fault(ProblemKind::Truncated) });
                bytes.len()
            }
        };
        at = skip_blank(bytes, next);
    }
    chunk.end = at;
    chunk
}

/// Section marks, header entries and junk.
#[cold]
fn other_statement(bytes: &[u8], start: usize, chunk: &mut Chunk) -> Ending {
    let is_in_word = |byte: &&u8| byte.is_ascii_alphanumeric() || b"_-!".contains(byte);
    let length = bytes[start..].iter().take_while(is_in_word).count();
    let (word, after) = (&bytes[start..start + length], skip_blank(bytes, start + length));
    if word.eq_ignore_ascii_case(b"END-ISO-10303-21") {
        chunk.saw_end = true;
        return Ending::Sound(after + usize::from(bytes.get(after) == Some(&b';')));
    }
    let is_any = |words: &[&str]| words.iter().any(|known| word.eq_ignore_ascii_case(known.as_bytes()));
    // Nothing need stand between the keyword and a signature's first letter.
    if word.get(..b"SIGNATURE".len()).is_some_and(|start| start.eq_ignore_ascii_case(b"SIGNATURE")) {
        return Ending::Sound(section_end(bytes, start));
    }
    match bytes.get(after) {
        Some(b';') if word.is_empty() || is_any(&SECTION_MARKS) => Ending::Sound(after + 1),
        Some(b';') if is_any(&["ANCHOR", "REFERENCE"]) => Ending::Sound(section_end(bytes, after)),
        Some(b'(') if is_any(&HEADER_ENTRIES) || word.starts_with(b"!") => {
            let ending = ending(bytes, after, &mut chunk.is_wrapped);
            if matches!(ending, Ending::Sound(_) | Ending::Repaired(..)) {
                chunk.statements.push(start);
            }
            ending
        }
        _ => match after_junk(bytes, start + 1) {
            end if end == bytes.len() && !bytes.ends_with(b";") && !chunk.saw_end => Ending::Truncated,
            end => Ending::Broken(end),
        },
    }
}

/// Passes over a section that holds no records. If it has lost its `ENDSEC`, the next record ends it.
fn section_end(bytes: &[u8], from: usize) -> usize {
    for at in memchr::memchr2_iter(b';', b'#', &bytes[from..]).map(|at| from + at) {
        if bytes[at] == b'#' && head(bytes, at).is_some() {
            return at;
        }
        let before = bytes[from..at].iter().rev().filter(|byte| !byte.is_ascii_whitespace());
        if bytes[at] == b';' && before.take(6).map(u8::to_ascii_uppercase).eq(b"ENDSEC".iter().rev().copied()) {
            return at + 1;
        }
    }
    bytes.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_chunk_size_finds_the_same_records() {
        let text =
            b"DATA;#1=A('x;#7=B(1);',(2));\n/* #8=C(); #9=D(); */ #2 = E\n(#1) ; #3=F('it''s','\\S\\'a');#4=G();";
        for size in 1..=text.len() {
            let chunks = scan_in_chunks(text, size, &|keyword| u16::from(keyword[0]), &|| false).unwrap();
            let found: Vec<u8> = chunks.iter().flat_map(|c| &c.entries).map(|entry| entry.keyword() as u8).collect();
            assert_eq!(found, b"AEFG", "chunks of {size}");
            assert!(chunks.iter().all(|chunk| chunk.faults.is_empty() && chunk.truncated.is_none()));
        }
    }
}

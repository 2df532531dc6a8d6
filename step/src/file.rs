//! A file's bytes with their index.

use std::borrow::Cow;

use encoding_rs::Encoding;
use rayon::prelude::*;

use crate::encoding::Reading;
use crate::lookup::{Lookup, id_of};
use crate::problem::{Fault, Problem, ProblemKind, locate};
use crate::read::ask_for_huge_pages;
use crate::scan::{self, Chunk, Ending, Entry};
use crate::text;
use crate::value::Value;
use crate::wrapping::join_tokens;

const BLOCK: usize = 1 << 16;

/// A record's position among the file's records, dense from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Record(u32);

impl Record {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub struct File {
    bytes: Vec<u8>,
    entries: Vec<Entry>,
    lookup: Lookup,
    problems: Vec<Problem>,
    reading: Reading,
    pub(crate) statements: Vec<usize>,
}

impl File {
    /// The keyword of a record that a later one with the same number replaces.
    pub const REPLACED: u16 = u16::MAX;

    /// Indexes whatever records the bytes hold. `classify` turns a keyword, as written, into the caller's number.
    pub fn index(bytes: Vec<u8>, classify: impl Fn(&[u8]) -> u16 + Sync) -> Self {
        Self::index_unless(bytes, classify, || false).expect("nothing cancels it")
    }

    /// As [`Self::index`], but it gives nothing as soon as it is cancelled.
    pub fn index_unless(
        mut bytes: Vec<u8>,
        classify: impl Fn(&[u8]) -> u16 + Sync,
        is_cancelled: impl Fn() -> bool + Sync,
    ) -> Option<Self> {
        let _span = tracing::debug_span!("index", bytes = bytes.len()).entered();
        let mut chunks = scan::scan(&bytes, &classify, &is_cancelled)?;
        let may_be_wrapped = chunks.iter().any(|chunk| chunk.is_wrapped || chunk.has_faults());
        if may_be_wrapped && join_tokens(&mut bytes) {
            tracing::debug!("line breaks split tokens, so the file is scanned again");
            chunks = scan::scan(&bytes, &classify, &is_cancelled)?;
        }
        let mut entries = concatenate(&mut chunks);
        let (lookup, replaced) = Lookup::new(&bytes, &entries, &chunks);

        let mut faults: Vec<Fault> = chunks.iter().flat_map(|chunk| &chunk.faults).copied().collect();
        for at in replaced {
            let entry = &mut entries[at as usize];
            entry.set_keyword(Self::REPLACED);
            faults.push(Fault {
                kind: ProblemKind::RepeatedId,
                id: Some(id_of(&bytes, *entry)),
                offset: entry.start(),
            });
        }
        let missing_end = Fault { kind: ProblemKind::MissingEnd, id: None, offset: bytes.trim_ascii_end().len() };
        let unfinished = (!chunks.iter().any(|chunk| chunk.saw_end)).then_some(missing_end);
        let problems = locate(&bytes, faults, chunks.iter().find_map(|chunk| chunk.truncated).or(unfinished));
        let statements = chunks.into_iter().flat_map(|chunk| chunk.statements).collect();
        tracing::debug!(records = entries.len(), problems = problems.len(), "indexed");
        Some(Self { bytes, entries, lookup, problems, reading: Reading::default(), statements })
    }

    /// Sets the encoding of strings that do not follow the standard. With none given it is guessed, and the guess is
    /// returned if one was needed.
    pub fn choose_encoding(&mut self, chosen: Option<&'static Encoding>) -> Option<&'static Encoding> {
        let (reading, guess) = match chosen {
            Some(chosen) => (Reading::forced(chosen), None),
            None => Reading::guess(&self.bytes),
        };
        self.reading = reading;
        guess
    }

    /// As they were given, except that no line break splits a token.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    pub fn record_count(&self) -> usize {
        self.entries.len()
    }

    /// The one at a position, as [`Record::index`] gives it.
    #[inline]
    pub fn record(&self, index: usize) -> Option<Record> {
        (index < self.entries.len()).then_some(Record(index as u32))
    }

    /// The offset of its `#`.
    pub(crate) fn start(&self, record: Record) -> usize {
        self.entries[record.index()].start()
    }

    /// For each keyword below `count`, whether any record has it.
    pub fn keywords_present(&self, count: usize) -> Vec<bool> {
        let blocks = self.entries.par_chunks(BLOCK).map(|entries| {
            let mut present = vec![false; count + 1];
            for entry in entries {
                present[usize::from(entry.keyword()).min(count)] = true;
            }
            present
        });
        blocks.reduce(|| vec![false; count], |a, b| a.into_iter().zip(b).take(count).map(|(a, b)| a | b).collect())
    }

    /// The records whose keyword passes the test, in file order.
    pub fn records_where(&self, wanted: impl Fn(u16) -> bool + Sync) -> Vec<Record> {
        let blocks = self.entries.par_chunks(BLOCK).enumerate().map(|(block, entries)| {
            let found = entries.iter().enumerate().filter(|(_, entry)| wanted(entry.keyword()));
            found.map(|(at, _)| Record((block * BLOCK + at) as u32)).collect::<Vec<_>>()
        });
        blocks.collect::<Vec<_>>().concat()
    }

    #[inline]
    pub fn find(&self, id: u64) -> Option<Record> {
        self.lookup.find(id).map(Record)
    }

    pub fn id(&self, record: Record) -> u64 {
        id_of(&self.bytes, self.entries[record.index()])
    }

    #[inline]
    pub fn keyword(&self, record: Record) -> u16 {
        self.entries[record.index()].keyword()
    }

    /// Overrules `classify` for one record.
    pub fn set_keyword(&mut self, record: Record, keyword: u16) {
        self.entries[record.index()].set_keyword(keyword);
    }

    pub fn keyword_as_written(&self, record: Record) -> &str {
        let head = scan::head(&self.bytes, self.entries[record.index()].start());
        head.and_then(|head| str::from_utf8(head.keyword).ok()).unwrap_or_default()
    }

    /// The record's parameters, as a list.
    #[inline]
    pub fn parameters(&self, record: Record) -> Value<'_> {
        Value::at(&self.bytes[self.entries[record.index()].parameters(&self.bytes)..])
    }

    /// Brings a record and those just before it into the processor's cache, back to another at most.
    ///
    /// Writers put what a record refers to just before it. Following those references waits for memory at each step,
    /// while these reads do not depend on one another, and all wait at once.
    pub fn warm(&self, from: Record, to: Record) {
        const LINE: usize = 64;
        const MOST_RECORDS: usize = 64;
        const MOST_BYTES: usize = 4096;
        let entries = &self.entries[from.min(to).index().max(to.index().saturating_sub(MOST_RECORDS))..=to.index()];
        let starts = entries.iter().step_by(LINE / size_of::<Entry>()).map(|entry| entry.start());
        let end = self.bytes.len().min(self.start(to) + 2 * LINE);
        let start = starts.min().unwrap_or(end).max(end.saturating_sub(MOST_BYTES));
        std::hint::black_box(self.bytes[start..end].iter().step_by(LINE).fold(0, |all, byte| all | byte));
    }

    /// The whole record as written.
    pub fn source(&self, record: Record) -> &[u8] {
        let entry = self.entries[record.index()];
        let end = match scan::ending(&self.bytes, entry.parameters(&self.bytes), &mut false) {
            Ending::Sound(end) | Ending::Repaired(_, end) | Ending::Broken(end) => end,
            Ending::Truncated => self.bytes.len(),
        };
        &self.bytes[entry.start()..end]
    }

    /// A string value as its author saw it.
    pub fn text<'a>(&self, value: Value<'a>) -> Option<Cow<'a, str>> {
        value.raw_string().map(|raw| text::decode(raw, self.reading))
    }
}

fn concatenate(chunks: &mut [Chunk]) -> Vec<Entry> {
    let mut all: Vec<Entry> = bytemuck::zeroed_vec(chunks.iter().map(|chunk| chunk.entries.len()).sum());
    ask_for_huge_pages(&mut all);
    let mut rest = all.as_mut_slice();
    let mut places = Vec::new();
    for chunk in chunks.iter() {
        places.extend(rest.split_off_mut(..chunk.entries.len()));
    }
    places
        .into_par_iter()
        .zip(chunks)
        .for_each(|(place, chunk)| place.copy_from_slice(&std::mem::take(&mut chunk.entries)));
    all
}

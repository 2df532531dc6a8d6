//! What can be wrong with a file's syntax.

use std::fmt;

/// A fault that the reader worked round.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub kind: ProblemKind,
    /// The record's instance number, where it could be read.
    pub id: Option<u64>,
    /// Counted from one.
    pub line: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProblemKind {
    BrokenRecord,
    StrayApostrophe,
    MissingSemicolon,
    RepeatedId,
    Truncated,
    MissingEnd,
    /// This many further problems were found and not listed.
    More(usize),
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line;
        match self.kind {
            ProblemKind::BrokenRecord => write!(f, "line {line}: a broken record was skipped"),
            ProblemKind::StrayApostrophe => write!(f, "line {line}: a lone apostrophe was kept as part of the text"),
            ProblemKind::MissingSemicolon => write!(f, "line {line}: the record has no closing semicolon"),
            ProblemKind::RepeatedId => write!(f, "line {line}: a later record has the same number and replaces this"),
            ProblemKind::Truncated => write!(f, "the file is incomplete: it ends in the middle of line {line}"),
            ProblemKind::MissingEnd => {
                write!(f, "the file may be incomplete: it ends at line {line} with no END-ISO-10303-21")
            }
            ProblemKind::More(count) => write!(f, "{count} more faults of syntax follow line {line}"),
        }
    }
}

/// A problem whose line is not yet known.
#[derive(Clone, Copy)]
pub(crate) struct Fault {
    pub kind: ProblemKind,
    pub id: Option<u64>,
    pub offset: usize,
}

/// More than anyone will read; a file of nothing but faults must not cost more memory than its bytes.
const MOST_LISTED: usize = 1000;

/// `ending` is kept however many faults precede it.
pub(crate) fn locate(bytes: &[u8], mut faults: Vec<Fault>, ending: Option<Fault>) -> Vec<Problem> {
    faults.sort_by_key(|fault| fault.offset);
    if faults.len() > MOST_LISTED {
        let more = ProblemKind::More(faults.len() - MOST_LISTED);
        faults[MOST_LISTED] = Fault { kind: more, id: None, offset: faults[MOST_LISTED - 1].offset };
        faults.truncate(MOST_LISTED + 1);
    }
    if faults.is_empty() && ending.is_none() {
        return Vec::new();
    }
    faults.extend(ending);
    let lines = line_numbers(bytes, faults.iter().map(|fault| fault.offset));
    faults.iter().zip(lines).map(|(fault, line)| Problem { kind: fault.kind, id: fault.id, line }).collect()
}

/// The line of each offset, in one pass. An offset that is out of order counts as the one before it.
pub(crate) fn line_numbers(bytes: &[u8], offsets: impl Iterator<Item = usize>) -> Vec<usize> {
    let line_end = if memchr::memchr(b'\n', bytes).is_some() { b'\n' } else { b'\r' };
    let (mut line, mut counted) = (1, 0);
    let mut lines = Vec::new();
    for offset in offsets {
        let offset = offset.max(counted);
        line += memchr::memchr_iter(line_end, &bytes[counted..offset]).count();
        counted = offset;
        lines.push(line);
    }
    lines
}

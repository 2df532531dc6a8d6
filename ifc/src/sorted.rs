//! Finds a record in a long list that is sorted by record.
//!
//! A binary search over a hundred thousand entries misses the cache at most of its steps. So a small table says where
//! each run of 64 records starts, and only that run is searched.

use std::ops::Range;

use wythe_step::Record;

const RUN: usize = 64;
/// A shorter list stays in the cache, and would be smaller than its table.
const LONG_LIST: usize = 512;

#[derive(Default)]
pub(crate) struct Signposts {
    starts: Vec<u32>,
    length: usize,
}

impl Signposts {
    pub fn of(sorted: impl ExactSizeIterator<Item = Record>) -> Self {
        let (length, mut starts) = (sorted.len(), Vec::new());
        if length >= LONG_LIST {
            for (place, record) in (0..).zip(sorted) {
                starts.resize(record.index() / RUN + 1, place);
            }
        }
        Self { starts, length }
    }

    /// The places that the record's entries lie among, if it has any.
    #[inline]
    pub fn near(&self, record: Record) -> Range<usize> {
        let start_of = |run: usize| self.starts.get(run).map_or(self.length, |&start| start as usize);
        let run = record.index() / RUN;
        if self.starts.is_empty() { 0..self.length } else { start_of(run)..start_of(run + 1) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_entry_lies_near_its_signpost() {
        let text: String = (1..=3000).map(|id| format!("#{id}=A();")).collect();
        let file = wythe_step::File::index(text.into_bytes(), |_| 0);
        let all = file.records_where(|_| true);
        // With gaps of several runs, and each record twice.
        let listed: Vec<_> =
            all.iter().filter(|it| (200..500).contains(&(it.index() % 1000))).flat_map(|&it| [it; 2]).collect();
        let signposts = Signposts::of(listed.iter().copied());
        for record in all {
            let (near, count) =
                (&listed[signposts.near(record)], |list: &[Record]| list.iter().filter(|&&it| it == record).count());
            assert!(near.len() <= 2 * RUN && count(near) == count(&listed));
        }
    }
}

//! From instance numbers to records, in memory that follows the record count and not the largest number.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use crate::scan::{Chunk, Entry};
use crate::syntax::unsigned;

/// Exporters leave gaps; a table this much longer than the record count is still worth its speed.
const MOST_SLOTS_PER_RECORD: u64 = 8;

pub(crate) enum Lookup {
    /// One more than the record's position, by instance number.
    Table(Vec<AtomicU32>),
    Sorted(Vec<(u64, u32)>),
}

#[inline]
pub(crate) fn id_of(bytes: &[u8], entry: Entry) -> u64 {
    unsigned(bytes, entry.start() + 1).map_or(0, |(id, _)| id)
}

impl Lookup {
    /// Also gives the positions of the records that a later one with the same number replaces.
    pub fn new(bytes: &[u8], entries: &[Entry], chunks: &[Chunk]) -> (Self, Vec<u32>) {
        let largest_id = chunks.iter().map(|chunk| chunk.largest_id).max().unwrap_or(0);
        if largest_id <= (entries.len() as u64 * MOST_SLOTS_PER_RECORD + 4096).min(u32::MAX.into()) {
            let firsts =
                chunks.iter().scan(0, |next, it| Some(std::mem::replace(next, *next + it.small_ids.len() as u32)));
            let numbered = chunks.par_iter().zip(firsts.collect::<Vec<_>>());
            let numbered = numbered.flat_map_iter(|(chunk, first)| chunk.small_ids.iter().copied().zip(first..));
            let table: Vec<_> = (0..largest_id as usize + 1).into_par_iter().map(|_| AtomicU32::new(0)).collect();
            let replaced = numbered.filter_map(|(id, at)| match table[id as usize].fetch_max(at + 1, Relaxed) {
                0 => None,
                other => Some(at.min(other - 1)),
            });
            let replaced = replaced.collect();
            return (Self::Table(table), replaced);
        }
        let numbered = entries.par_iter().enumerate().map(|(at, &entry)| (id_of(bytes, entry), at as u32));
        let mut sorted: Vec<(u64, u32)> = numbered.collect();
        sorted.par_sort_unstable();
        let replaced = sorted.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| pair[0].1).collect();
        (Self::Sorted(sorted), replaced)
    }

    #[inline]
    pub fn find(&self, id: u64) -> Option<u32> {
        match self {
            Self::Table(table) => table.get(usize::try_from(id).ok()?)?.load(Relaxed).checked_sub(1),
            Self::Sorted(sorted) => {
                let &(found, at) = sorted[..sorted.partition_point(|&(other, _)| other <= id)].last()?;
                (found == id).then_some(at)
            }
        }
    }
}

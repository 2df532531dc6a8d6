//! From instance numbers to records, in memory that follows the record count and not the largest number.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use crate::read::ask_for_huge_pages;
use crate::scan::{Chunk, Entry};
use crate::syntax::unsigned;

/// Exporters leave gaps; a table this much longer than the record count is still worth its speed.
const MOST_SLOTS_PER_RECORD: u64 = 8;
const SLOTS_FOR_FREE: u64 = 4096;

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
        let most_slots = entries.len() as u64 * MOST_SLOTS_PER_RECORD + SLOTS_FOR_FREE;
        if largest_id <= most_slots.min(u32::MAX.into()) {
            return Self::table(chunks, largest_id as usize);
        }
        let numbered = entries.par_iter().enumerate().map(|(at, &entry)| (id_of(bytes, entry), at as u32));
        let mut sorted: Vec<(u64, u32)> = numbered.collect();
        sorted.par_sort_unstable();
        let replaced = sorted.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| pair[0].1).collect();
        (Self::Sorted(sorted), replaced)
    }

    fn table(chunks: &[Chunk], largest_id: usize) -> (Self, Vec<u32>) {
        let (mut firsts, mut count) = (Vec::new(), 0);
        for chunk in chunks {
            firsts.push(count);
            count += chunk.small_ids.len() as u32;
        }
        let mut table = Vec::with_capacity(largest_id + 1);
        ask_for_huge_pages(table.spare_capacity_mut());
        table.par_extend((0..largest_id + 1).into_par_iter().map(|_| AtomicU32::new(0)));
        // Numbers that only rise cannot repeat, and a plain store is several times as quick.
        let filled: Vec<_> = chunks.iter().filter(|chunk| !chunk.small_ids.is_empty()).collect();
        let is_rising = filled.iter().all(|chunk| !chunk.is_unordered)
            && filled.windows(2).all(|pair| pair[0].largest_id < u64::from(pair[1].small_ids[0]));
        let enter = |(chunk, first): (&Chunk, u32)| {
            let mut replaced = Vec::new();
            for (&id, at) in chunk.small_ids.iter().zip(first..) {
                if is_rising {
                    table[id as usize].store(at + 1, Relaxed);
                    continue;
                }
                let other = table[id as usize].fetch_max(at + 1, Relaxed);
                if other != 0 {
                    replaced.push(at.min(other - 1));
                }
            }
            replaced
        };
        let replaced = chunks.par_iter().zip(firsts).flat_map_iter(enter).collect();
        (Self::Table(table), replaced)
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

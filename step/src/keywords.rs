//! Remembers the keywords met lately: a file repeats a few dozen of them millions of times.

use wide::u8x32;

const SLOTS: usize = 256;

#[derive(Clone, Copy)]
struct Known {
    block: u8x32,
    length: usize,
    number: u16,
}

pub(crate) struct RecentKeywords([Known; SLOTS]);

impl RecentKeywords {
    pub fn new() -> Self {
        Self([Known { block: u8x32::splat(0), length: usize::MAX, number: 0 }; SLOTS])
    }

    /// What `classify` gives for a keyword. `block` is the bytes from where it starts.
    #[inline(always)]
    pub fn number(&mut self, keyword: &[u8], block: u8x32, classify: impl Fn(&[u8]) -> u16) -> u16 {
        let length = keyword.len();
        let letter = |at: usize| keyword.get(at).map_or(0, |&letter| usize::from(letter));
        let known = &mut self.0[(length * 37 + letter(length / 2) * 11 + letter(length * 3 / 4)) % SLOTS];
        let alike = known.block.simd_eq(block).to_bitmask().trailing_ones() as usize;
        if known.length != length || alike < length {
            *known = Known { block, length, number: classify(keyword) };
        }
        known.number
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keywords_that_share_a_slot_or_a_block_are_told_apart() {
        let mut recent = RecentKeywords::new();
        let sum = |keyword: &[u8]| keyword.iter().map(|&letter| u16::from(letter)).sum();
        let long = |last: char| format!("{}{last}", "A".repeat(40));
        for keyword in ["", "IFCWALL", "XFCWALL", "IFCWALL", "IFCWALLTYPE", &long('B'), &long('C')] {
            let block = u8x32::from_array(std::array::from_fn(|at| *keyword.as_bytes().get(at).unwrap_or(&b'(')));
            assert_eq!(recent.number(keyword.as_bytes(), block, sum), sum(keyword.as_bytes()), "{keyword}");
        }
    }
}

//! What keeps a cyclic or a monstrous file from hanging the machine.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use wythe_ifc::shapes::Progress;

use crate::population::Population;

/// The steps that any rule may take. Nearly all need fewer than a hundred.
const RATION: i64 = 1 << 12;
/// The most that one rule may take on one record: about a second's worth.
const MOST_STEPS: i64 = 1 << 26;
/// What all the rules that outrun their ration share: this much, and some for each byte of the file.
const RESERVE: i64 = 4 * MOST_STEPS;
const RESERVE_PER_BYTE: i64 = 50;
/// Of functions and derived attributes. A chain of clippings takes a level for each cut.
const DEEPEST_CALL: usize = 256;

/// Shared by all threads.
pub struct Budget<'a> {
    reserve: AtomicI64,
    progress: &'a Progress,
}

impl<'a> Budget<'a> {
    pub fn of(population: &Population<'a>) -> Self {
        let bytes = population.model.step_file().bytes().len() as i64;
        Self { reserve: AtomicI64::new(RESERVE + RESERVE_PER_BYTE * bytes), progress: population.progress }
    }
}

/// The fuel of the rule that is running.
pub struct Tank<'a> {
    budget: &'a Budget<'a>,
    left: i64,
    drawn: i64,
    depth: usize,
    is_spent: bool,
}

impl<'a> Tank<'a> {
    pub fn new(budget: &'a Budget<'a>) -> Self {
        Self { budget, left: RATION, drawn: 0, depth: 0, is_spent: false }
    }

    #[inline]
    pub fn fill(&mut self) {
        *self = Self::new(self.budget);
    }

    #[inline]
    pub fn is_spent(&self) -> bool {
        self.is_spent
    }

    /// Says whether to go on.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> bool {
        self.left = self.left.saturating_sub_unsigned(steps as u64);
        self.left >= 0 || self.draw()
    }

    #[cold]
    fn draw(&mut self) -> bool {
        let wanted = RATION.saturating_sub(self.left);
        self.drawn = self.drawn.saturating_add(wanted);
        self.is_spent = self.is_spent
            || self.drawn > MOST_STEPS
            || self.budget.progress.is_cancelled()
            || self.budget.reserve.fetch_sub(wanted, Relaxed) < wanted;
        self.left = if self.is_spent { -1 } else { RATION };
        !self.is_spent
    }

    /// Says whether to go on. [`Self::ascend`] must follow either way.
    #[inline]
    pub fn descend(&mut self) -> bool {
        self.depth += 1;
        if self.depth > DEEPEST_CALL {
            (self.left, self.is_spent) = (-1, true);
        }
        !self.is_spent
    }

    #[inline]
    pub fn ascend(&mut self) {
        self.depth -= 1;
    }
}

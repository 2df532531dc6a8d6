//! Steps to go back and forward through.

const MOST_STEPS: usize = 100;

#[derive(Default)]
pub(super) struct History<T> {
    past: Vec<T>,
    present: T,
    future: Vec<T>,
}

impl<T: Clone> History<T> {
    pub fn present(&self) -> &T {
        &self.present
    }

    /// What is no step only amends the present.
    pub fn record(&mut self, state: T, is_step: bool) {
        let before = std::mem::replace(&mut self.present, state);
        if is_step {
            self.past.drain(..self.past.len().saturating_sub(MOST_STEPS - 1));
            self.past.push(before);
            self.future.clear();
        }
    }

    pub fn can_go(&self, forward: bool) -> bool {
        !if forward { &self.future } else { &self.past }.is_empty()
    }

    pub fn go(&mut self, forward: bool) -> T {
        let (from, to) = if forward { (&mut self.future, &mut self.past) } else { (&mut self.past, &mut self.future) };
        if let Some(state) = from.pop() {
            to.push(std::mem::replace(&mut self.present, state));
        }
        self.present.clone()
    }
}

//! Steps to go back and forward through.

const MOST_STEPS: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Back,
    Forward,
}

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
        if !is_step {
            return;
        }
        if self.past.len() == MOST_STEPS {
            self.past.remove(0);
        }
        self.past.push(before);
        self.future.clear();
    }

    pub fn can_go(&self, direction: Direction) -> bool {
        match direction {
            Direction::Back => !self.past.is_empty(),
            Direction::Forward => !self.future.is_empty(),
        }
    }

    /// Returns the new present.
    pub fn go(&mut self, direction: Direction) -> T {
        let (from, to) = match direction {
            Direction::Back => (&mut self.past, &mut self.future),
            Direction::Forward => (&mut self.future, &mut self.past),
        };
        if let Some(state) = from.pop() {
            to.push(std::mem::replace(&mut self.present, state));
        }
        self.present.clone()
    }
}

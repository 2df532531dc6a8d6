//! For what is quick to make, but not quick enough for every frame.

/// A value that is made on the spot, and kept until its key changes.
pub struct Memo<K, T>(Option<(K, T)>);

impl<K, T> Default for Memo<K, T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<K: PartialEq, T> Memo<K, T> {
    pub fn get(&mut self, key: K, make: impl FnOnce() -> T) -> &mut T {
        if self.0.as_ref().is_some_and(|(known, _)| *known != key) {
            self.0 = None;
        }
        let (_, value) = self.0.get_or_insert_with(|| (key, make()));
        value
    }
}

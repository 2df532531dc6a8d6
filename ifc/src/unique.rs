//! Lists without repeats.

use std::hash::Hash;

use rustc_hash::FxHashSet;

/// In the order in which each first comes.
pub(crate) fn each_once<T: Clone + Eq + Hash>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let (mut kept, mut seen) = (Vec::new(), FxHashSet::default());
    for item in items {
        if seen.insert(item.clone()) {
            kept.push(item);
        }
    }
    kept
}

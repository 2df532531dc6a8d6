//! Which element of the new revision each of the old one became.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::FxHashMap;
use wythe_ifc::Attr;

use super::Item;
use crate::tolerance::{PLACE_GRID, PLACE_GRID_OFFSET};

pub(super) struct Matching<'a, 'm> {
    pub pairs: Vec<(&'a Item<'m>, &'a Item<'m>)>,
    pub removed: Vec<&'a Item<'m>>,
    pub added: Vec<&'a Item<'m>>,
    pub regenerated: bool,
}

pub(super) fn pair_up<'a, 'm>(old: &'a [Item<'m>], new: &'a [Item<'m>]) -> Matching<'a, 'm> {
    let mut matching =
        Matching { pairs: Vec::new(), removed: old.iter().collect(), added: new.iter().collect(), regenerated: false };
    // Where a GlobalId is repeated, each element first looks for the one in its own place.
    matching.pair_by(|item| Some((item.entity.global_id()?, item.entity.class(), place(item, 0.))));
    matching.pair_by(|item| item.entity.global_id());

    // Sites and storeys often keep their GlobalIds when all the others are new.
    let shapes = |items: &[&Item]| items.iter().filter(|item| item.measures.is_some()).count();
    let kept = matching.pairs.iter().filter(|pair| pair.0.measures.is_some()).count();
    if shapes(&matching.removed).min(shapes(&matching.added)) > kept || matching.pairs.is_empty() {
        let before = matching.pairs.len();
        // Two grids, half a cell apart, so that rounding does not part a pair.
        for shift in [0., 0.5] {
            matching.pair_by(|item| Some((item.entity.class(), item.entity.name(), place(item, shift)?)));
            matching.pair_by(|item| Some((item.entity.class(), place(item, shift)?)));
        }
        matching.pair_by(|item| {
            Some((item.entity.class(), item.entity.get(Attr::Tag).text().filter(|tag| !tag.is_empty())?))
        });
        matching.pair_by(|item| {
            let shape = item.measures.map(|it| format!("{:.3e} {:.3e}", it.area, it.volume.unwrap_or(0.)));
            Some((item.entity.class(), item.entity.name(), shape))
        });
        matching.regenerated = matching.pairs.len() > before;
    }
    matching.pairs.sort_by_key(|pair| pair.1.node);
    matching
}

/// The cells in which the corners of its box lie.
fn place(item: &Item, shift: f64) -> Option<[[i64; 3]; 2]> {
    let bounds = item.measures?.bounds;
    Some(
        [bounds.min, bounds.max]
            .map(|corner| (corner / PLACE_GRID + PLACE_GRID_OFFSET + shift).floor().as_i64vec3().to_array()),
    )
}

impl<'a, 'm> Matching<'a, 'm> {
    /// Pairs what is left and has equal keys, in file order.
    fn pair_by<K: Hash + Eq>(&mut self, key: impl Fn(&Item<'m>) -> Option<K>) {
        let mut waiting: FxHashMap<K, VecDeque<usize>> = FxHashMap::default();
        for (index, key) in self.removed.iter().enumerate().filter_map(|(index, item)| Some((index, key(item)?))) {
            waiting.entry(key).or_default().push_back(index);
        }
        let mut left: Vec<_> = self.removed.drain(..).map(Some).collect();
        for new in std::mem::take(&mut self.added) {
            let place = key(new).and_then(|key| waiting.get_mut(&key)).and_then(VecDeque::pop_front);
            match place.and_then(|place| left[place].take()) {
                Some(old) => self.pairs.push((old, new)),
                None => self.added.push(new),
            }
        }
        self.removed.extend(left.into_iter().flatten());
    }
}

//! A bounding-volume hierarchy over anything that has a box.

use wythe_geometry::Bounds;

const LEAF: usize = 4;

/// Balanced, and stored as a heap: the children of node `n` are `2n` and `2n + 1`, each with half of its items.
pub(super) struct Bvh<T> {
    boxes: Vec<Bounds>,
    items: Vec<(Bounds, T)>,
}

impl<T> Bvh<T> {
    pub fn new(mut items: Vec<(Bounds, T)>) -> Self {
        let mut boxes = vec![Bounds::EMPTY; 2 * items.len().div_ceil(LEAF).next_power_of_two()];
        split(&mut boxes, 1, &mut items);
        Self { boxes, items }
    }

    /// Visits each item whose box, and every box above it, passes the test.
    pub fn visit(&self, wanted: impl Fn(&Bounds) -> bool, mut visit: impl FnMut(&T)) {
        self.descend(1, &self.items, &wanted, &|_| 0., &mut visit);
    }

    /// The least `distance` of an item, if below `limit`. `bound` gives a distance that none within a box is below.
    pub fn least(&self, limit: f64, bound: impl Fn(&Bounds) -> f64, mut distance: impl FnMut(&T) -> f64) -> f64 {
        let best = std::cell::Cell::new(limit);
        let wanted = |bounds: &Bounds| bound(bounds) < best.get();
        self.descend(1, &self.items, &wanted, &bound, &mut |item| best.set(best.get().min(distance(item))));
        best.get()
    }

    fn descend(
        &self,
        node: usize,
        items: &[(Bounds, T)],
        wanted: &impl Fn(&Bounds) -> bool,
        rank: &impl Fn(&Bounds) -> f64,
        visit: &mut impl FnMut(&T),
    ) {
        if !wanted(&self.boxes[node]) {
            return;
        }
        if items.len() <= LEAF {
            return items.iter().filter(|item| wanted(&item.0)).for_each(|item| visit(&item.1));
        }
        let (left, right) = items.split_at(items.len() / 2);
        let mut halves = [(2 * node, left), (2 * node + 1, right)];
        if rank(&self.boxes[2 * node + 1]) < rank(&self.boxes[2 * node]) {
            halves.reverse();
        }
        halves.into_iter().for_each(|(node, items)| self.descend(node, items, wanted, rank, visit));
    }
}

fn split<T>(boxes: &mut [Bounds], node: usize, items: &mut [(Bounds, T)]) {
    boxes[node] = items.iter().map(|item| item.0).collect();
    if items.len() > LEAF {
        let axis = items.iter().map(|item| item.0.center()).collect::<Bounds>().size().max_position();
        let middle = items.len() / 2;
        items.select_nth_unstable_by(middle, |a, b| a.0.center()[axis].total_cmp(&b.0.center()[axis]));
        let (left, right) = items.split_at_mut(middle);
        split(boxes, 2 * node, left);
        split(boxes, 2 * node + 1, right);
    }
}

//! A bounding-volume hierarchy over anything that has a box.
//!
//! The items are halved again and again, at the median along the axis on which their centres spread most. Each node's
//! box holds all that is under it, so a query leaves out a node whose box fails. The tree is balanced whatever the
//! input, which bounds the recursion. It cannot be changed once built, and it prunes poorly among long, slanting items.

use std::ops::ControlFlow;

use glam::DVec3;

use crate::Bounds;

/// Testing this many items costs about as much as going down another level.
const LEAF_SIZE: usize = 4;
/// In lengths of a ray's direction. Rounding must not let a ray slip past a box of no thickness.
const RAY_SLACK: f64 = 1e-9;

pub struct Bvh<T> {
    /// A heap: the root is node 1, and the children of node `n` are `2n` and `2n + 1`, each with half of its items.
    boxes: Vec<Bounds>,
    items: Vec<(Bounds, T)>,
}

/// The item, or pair of items, that a search found to be the least.
#[derive(Clone, Copy, Debug)]
pub struct Least<T> {
    pub item: T,
    pub distance: f64,
}

impl<T> Bvh<T> {
    pub fn new(mut items: Vec<(Bounds, T)>) -> Self {
        let mut boxes = vec![Bounds::EMPTY; 2 * items.len().div_ceil(LEAF_SIZE).next_power_of_two()];
        build(&mut boxes, 1, &mut items);
        Self { boxes, items }
    }

    pub fn bounds(&self) -> Bounds {
        self.boxes[1]
    }

    /// In the tree's own order.
    pub fn items(&self) -> impl Iterator<Item = &T> {
        self.items.iter().map(|(_, item)| item)
    }

    /// The items whose boxes meet this one. Touching counts.
    pub fn overlapping(&self, bounds: Bounds) -> Vec<&T> {
        self.matching(|other| other.overlaps(bounds))
    }

    /// The items whose boxes lie on a ray.
    pub fn along_ray(&self, origin: DVec3, direction: DVec3) -> Vec<&T> {
        let ray = Ray::new(origin, direction);
        self.matching(|bounds| ray.entry(bounds).is_finite())
    }

    /// The items whose boxes pass a test. A box that holds one that passes must pass too.
    pub fn matching(&self, passes: impl Fn(Bounds) -> bool) -> Vec<&T> {
        let mut found = Vec::new();
        self.root().gather(&passes, &mut found);
        found
    }

    /// Visits each pair of an item here and one of `other` whose boxes pass a test, until `visit` breaks.
    pub fn visit_pairs<'t, U, B>(
        &'t self,
        other: &'t Bvh<U>,
        passes: impl Fn(Bounds, Bounds) -> bool,
        mut visit: impl FnMut(&'t T, &'t U) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        if self.items.is_empty() || other.items.is_empty() {
            return ControlFlow::Continue(());
        }
        self.root().visit_pairs(other.root(), &passes, &mut visit)
    }

    /// The item that a ray meets first. `hit` says how far along the ray an item is met, in lengths of `direction`.
    pub fn nearest_hit(
        &self,
        origin: DVec3,
        direction: DVec3,
        mut hit: impl FnMut(&T) -> Option<f64>,
    ) -> Option<Least<&T>> {
        let ray = Ray::new(origin, direction);
        self.least(f64::INFINITY, |bounds| ray.entry(bounds), |item| hit(item).unwrap_or(f64::INFINITY))
    }

    /// The item nearest to a point, if it is nearer than `limit`. `distance` measures from the point to an item.
    pub fn nearest(&self, point: DVec3, limit: f64, distance: impl FnMut(&T) -> f64) -> Option<Least<&T>> {
        let spot = Bounds { min: point, max: point };
        self.least(limit, |bounds| bounds.gap(spot), distance)
    }

    /// The nearest pair of an item here and one of `other`, if they are nearer than `limit`. `distance` is also given
    /// the least distance so far, and may return anything from that upward for a pair that is no nearer.
    pub fn nearest_pair<'t, U>(
        &'t self,
        other: &'t Bvh<U>,
        limit: f64,
        mut distance: impl FnMut(&T, &U, f64) -> f64,
    ) -> Option<Least<(&'t T, &'t U)>> {
        let mut best = Least { item: None, distance: limit };
        self.root().lower_pair(other.root(), &mut distance, &mut best);
        Some(Least { item: best.item?, distance: best.distance })
    }

    /// `bound` gives a distance that no item within a box is below.
    fn least(
        &self,
        limit: f64,
        bound: impl Fn(Bounds) -> f64,
        mut distance: impl FnMut(&T) -> f64,
    ) -> Option<Least<&T>> {
        let mut best = Least { item: None, distance: limit };
        self.root().lower(&bound, &mut distance, &mut best);
        Some(Least { item: best.item?, distance: best.distance })
    }

    fn root(&self) -> Node<'_, T> {
        Node { boxes: &self.boxes, index: 1, items: &self.items }
    }
}

impl<T> FromIterator<(Bounds, T)> for Bvh<T> {
    fn from_iter<I: IntoIterator<Item = (Bounds, T)>>(items: I) -> Self {
        Self::new(items.into_iter().collect())
    }
}

fn build<T>(boxes: &mut [Bounds], node: usize, items: &mut [(Bounds, T)]) {
    if items.len() <= LEAF_SIZE {
        boxes[node] = items.iter().map(|(bounds, _)| *bounds).collect();
        return;
    }
    let centers: Bounds = items.iter().map(|(bounds, _)| bounds.center()).collect();
    let axis = centers.size().max_position();
    let middle = items.len() / 2;
    items.select_nth_unstable_by(middle, |(a, _), (b, _)| a.center()[axis].total_cmp(&b.center()[axis]));
    let (left, right) = items.split_at_mut(middle);
    build(boxes, 2 * node, left);
    build(boxes, 2 * node + 1, right);
    boxes[node] = boxes[2 * node].union(boxes[2 * node + 1]);
}

struct Ray {
    origin: DVec3,
    /// Of its direction, so that no box costs a division.
    inverse: DVec3,
}

impl Ray {
    fn new(origin: DVec3, direction: DVec3) -> Self {
        Self { origin, inverse: direction.recip() }
    }

    /// How far along a ray it enters a box: zero from within, and infinite if it never does.
    #[inline]
    fn entry(&self, bounds: Bounds) -> f64 {
        let (mut entry, mut exit) = (0.0, f64::INFINITY);
        for axis in 0..3 {
            let (to_min, to_max) = (bounds.min[axis] - self.origin[axis], bounds.max[axis] - self.origin[axis]);
            if self.inverse[axis].is_finite() {
                let (first, second) = (to_min * self.inverse[axis], to_max * self.inverse[axis]);
                let (near, far) = if first < second { (first, second) } else { (second, first) };
                entry = if near > entry { near } else { entry };
                exit = if far < exit { far } else { exit };
            } else if to_min > 0.0 || to_max < 0.0 {
                return f64::INFINITY;
            }
        }
        if entry <= exit + RAY_SLACK { entry } else { f64::INFINITY }
    }
}

struct Node<'t, T> {
    boxes: &'t [Bounds],
    index: usize,
    items: &'t [(Bounds, T)],
}

// Deriving these would ask the same of `T`.
impl<T> Clone for Node<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Node<'_, T> {}

impl<'t, T> Node<'t, T> {
    fn bounds(self) -> Bounds {
        self.boxes[self.index]
    }

    fn is_leaf(self) -> bool {
        self.items.len() <= LEAF_SIZE
    }

    fn children(self) -> [Self; 2] {
        let (left, right) = self.items.split_at(self.items.len() / 2);
        [Self { index: 2 * self.index, items: left, ..self }, Self { index: 2 * self.index + 1, items: right, ..self }]
    }

    /// The more promising child first, so that the other can often be left out.
    fn children_by(self, rank: impl Fn(Bounds) -> f64) -> [Self; 2] {
        let [left, right] = self.children();
        if rank(right.bounds()) < rank(left.bounds()) { [right, left] } else { [left, right] }
    }

    /// Of a pair of nodes, the one with the larger box is opened first.
    fn opens_before<U>(self, other: Node<U>) -> bool {
        let size = |bounds: Bounds| bounds.size().element_sum();
        !self.is_leaf() && (other.is_leaf() || size(self.bounds()) >= size(other.bounds()))
    }

    fn gather(self, passes: &impl Fn(Bounds) -> bool, found: &mut Vec<&'t T>) {
        if !passes(self.bounds()) {
            return;
        }
        if !self.is_leaf() {
            for child in self.children() {
                child.gather(passes, found);
            }
            return;
        }
        for (bounds, item) in self.items {
            if passes(*bounds) {
                found.push(item);
            }
        }
    }

    fn visit_pairs<U, B>(
        self,
        other: Node<'t, U>,
        passes: &impl Fn(Bounds, Bounds) -> bool,
        visit: &mut impl FnMut(&'t T, &'t U) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        if !passes(self.bounds(), other.bounds()) {
            return ControlFlow::Continue(());
        }
        if self.opens_before(other) {
            for child in self.children() {
                child.visit_pairs(other, passes, visit)?;
            }
        } else if !other.is_leaf() {
            for child in other.children() {
                self.visit_pairs(child, passes, visit)?;
            }
        } else {
            for (own_bounds, own) in self.items.iter().filter(|(own, _)| passes(*own, other.bounds())) {
                for (their_bounds, theirs) in other.items {
                    if passes(*own_bounds, *their_bounds) {
                        visit(own, theirs)?;
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }

    fn lower(
        self,
        bound: &impl Fn(Bounds) -> f64,
        distance: &mut impl FnMut(&T) -> f64,
        best: &mut Least<Option<&'t T>>,
    ) {
        if bound(self.bounds()) >= best.distance {
            return;
        }
        if !self.is_leaf() {
            for child in self.children_by(bound) {
                child.lower(bound, distance, best);
            }
            return;
        }
        for (bounds, item) in self.items {
            if bound(*bounds) >= best.distance {
                continue;
            }
            let distance = distance(item);
            if distance < best.distance {
                *best = Least { item: Some(item), distance };
            }
        }
    }

    fn lower_pair<U>(
        self,
        other: Node<'t, U>,
        distance: &mut impl FnMut(&T, &U, f64) -> f64,
        best: &mut Least<Option<(&'t T, &'t U)>>,
    ) {
        if self.bounds().gap(other.bounds()) >= best.distance {
            return;
        }
        if self.opens_before(other) {
            for child in self.children_by(|bounds| bounds.gap(other.bounds())) {
                child.lower_pair(other, distance, best);
            }
        } else if !other.is_leaf() {
            for child in other.children_by(|bounds| bounds.gap(self.bounds())) {
                self.lower_pair(child, distance, best);
            }
        } else {
            for (own_bounds, own) in self.items {
                for (their_bounds, theirs) in other.items {
                    if own_bounds.gap(*their_bounds) >= best.distance {
                        continue;
                    }
                    let distance = distance(own, theirs, best.distance);
                    if distance < best.distance {
                        *best = Least { item: Some((own, theirs)), distance };
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    fn boxes() -> impl Strategy<Value = Vec<Bounds>> {
        let one = ([-9.0..9.0, -9.0..9.0, -9.0..9.0], [0.0..3.0, 0.0..3.0, 0.0..3.0]);
        let one = one.prop_map(|(min, size)| Bounds { min: min.into(), max: DVec3::from(min) + DVec3::from(size) });
        prop::collection::vec(one, 0..70)
    }

    fn tree(boxes: &[Bounds]) -> Bvh<Bounds> {
        boxes.iter().map(|&bounds| (bounds, bounds)).collect()
    }

    fn least(distances: impl Iterator<Item = f64>) -> Option<f64> {
        distances.filter(|distance| distance.is_finite()).min_by(f64::total_cmp)
    }

    #[test]
    fn a_ray_along_the_side_of_a_flat_box_meets_it() {
        let flat = Bounds { min: DVec3::new(2.0, 0.0, 0.0), max: DVec3::new(2.0, 1.0, 1.0) };
        assert_eq!(Ray::new(DVec3::ZERO, DVec3::X * 4.0).entry(flat), 0.5);
        assert_eq!(Ray::new(DVec3::ZERO, DVec3::NEG_X).entry(flat), f64::INFINITY);
        assert_eq!(Ray::new(DVec3::NEG_Y, DVec3::X).entry(flat), f64::INFINITY);
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn queries_agree_with_trying_every_item(first in boxes(), second in boxes()) {
            let (a, b) = (tree(&first), tree(&second));
            let pairs = || first.iter().flat_map(|own| second.iter().map(move |theirs| (*own, *theirs)));

            let mut visited = 0;
            _ = a.visit_pairs(&b, Bounds::overlaps, |_, _| {
                visited += 1;
                ControlFlow::<()>::Continue(())
            });
            prop_assert_eq!(visited, pairs().filter(|(own, theirs)| own.overlaps(*theirs)).count());
            prop_assert_eq!(visited, second.iter().map(|&bounds| a.overlapping(bounds).len()).sum::<usize>());

            let apart = |own: &Bounds, theirs: &Bounds| own.center().distance(theirs.center());
            let pair = a.nearest_pair(&b, f64::INFINITY, |own, theirs, _| apart(own, theirs));
            prop_assert_eq!(pair.map(|it| it.distance), least(pairs().map(|(own, theirs)| apart(&own, &theirs))));

            let away = |bounds: &Bounds| bounds.center().length();
            let nearest = a.nearest(DVec3::ZERO, f64::INFINITY, away);
            prop_assert_eq!(nearest.map(|it| it.distance), least(first.iter().map(away)));

            let entry = |bounds: &Bounds| Ray::new(DVec3::splat(-9.0), DVec3::ONE).entry(*bounds);
            let hit = a.nearest_hit(DVec3::splat(-9.0), DVec3::ONE, |bounds| Some(entry(bounds)));
            prop_assert_eq!(hit.map(|it| it.distance), least(first.iter().map(entry)));
        }
    }
}

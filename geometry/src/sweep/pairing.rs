//! Which point of one cross-section is joined to which of the next.
//!
//! Parts and holes are paired first, since files list them in any order. On each pair of outlines, corners of the same
//! name are anchors. Where no names agree, outlines with as many corners are turned to the start that fits best, and
//! any others are aligned by dynamic time warping. Between anchors, points are joined by their share of the length.
//! Links never cross and leave no point out. Fits are judged with each outline scaled to a unit square, so a twist of
//! much over half a corner's spacing is kept only where names say so.

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::Corner;
use crate::profile::{Profile, extent};
use crate::tolerance::AT_CORNER;
use crate::{Error, Shortfall};

/// Each search compares every point or part of one section with every one of the next.
const MOST_COMPARISONS: usize = 4_000_000;
/// The order in which a file lists its points stands, unless another start has under this share of its misfit.
const CLEARLY_BETTER: f64 = 0.5;
/// How many anchors are tried as the first. Only those that share a point with another can fail.
const MOST_FIRST_ANCHORS: usize = 16;

/// Joins a point of one outline to a point of the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Link {
    pub from: usize,
    pub to: usize,
}

pub(super) struct Section {
    /// An outer ring and its holes, or a line alone.
    pub parts: Vec<Vec<Outline>>,
}

pub(super) struct Outline {
    pub points: Vec<DVec2>,
    pub is_closed: bool,
    /// The point that each corner's name stands for.
    named: FxHashMap<u64, usize>,
    /// Its least and greatest coordinates, where those of its whole section run from 0 to 1.
    place: [DVec2; 2],
}

impl Section {
    pub fn new(profile: &Profile, corners: &[Corner]) -> Self {
        let (min, max) = extent(&profile.points().collect::<Vec<_>>());
        let reach = (max - min).max_element() * AT_CORNER;
        let mut corners = corners.to_vec();
        corners.sort_by(|a, b| a.point.x.total_cmp(&b.point.x));
        let outline = |points: &Vec<DVec2>, is_closed: bool| {
            let place = <[DVec2; 2]>::from(extent(points)).map(|limit| in_unit_square(limit, min, max));
            Outline { points: points.clone(), is_closed, named: names_on(points, &corners, reach), place }
        };
        let polygons = profile.polygons.iter().map(|rings| rings.iter().map(|ring| outline(ring, true)).collect());
        let lines = profile.lines.iter().map(|line| vec![outline(line, false)]);
        Self { parts: polygons.chain(lines).collect() }
    }

    /// Puts its parts and holes in the order of their counterparts, and runs its lines the same way.
    pub fn follow(&mut self, last: &Self) -> Result<(), Error> {
        let is_like = |a: &Vec<Outline>, b: &Vec<Outline>| a.len() == b.len() && a[0].is_closed == b[0].is_closed;
        let unlikeness = |a: &Vec<Outline>, b: &Vec<Outline>| match is_like(a, b) {
            true => a[0].unlikeness(&b[0]),
            false => f64::INFINITY,
        };
        if self.parts.len() != last.parts.len() {
            return Err(Error::UnlikeProfiles);
        }
        order_like(&last.parts, &mut self.parts, unlikeness);
        for (model, part) in last.parts.iter().zip(&mut self.parts) {
            if !is_like(model, part) {
                return Err(Error::UnlikeProfiles);
            }
            order_like(&model[1..], &mut part[1..], Outline::unlikeness);
            if !part[0].is_closed && part[0].runs_against(&model[0]) {
                part[0].reverse();
            }
        }
        Ok(())
    }
}

fn in_unit_square(point: DVec2, min: DVec2, max: DVec2) -> DVec2 {
    // A flat outline is not blown up across its thickness.
    let least = (max - min).max_element() * AT_CORNER;
    (point - min) / (max - min).max(DVec2::splat(least.max(f64::MIN_POSITIVE)))
}

/// The nearest of the points to each corner that is within reach of one. The corners are in order of x.
fn names_on(points: &[DVec2], corners: &[Corner], reach: f64) -> FxHashMap<u64, usize> {
    let mut named: FxHashMap<u64, usize> = FxHashMap::default();
    for (index, &point) in points.iter().enumerate() {
        let first = corners.partition_point(|corner| corner.point.x < point.x - reach);
        for corner in corners[first..].iter().take_while(|corner| corner.point.x <= point.x + reach) {
            let distance = corner.point.distance(point);
            if distance <= reach
                && named.get(&corner.name).is_none_or(|&best| distance < corner.point.distance(points[best]))
            {
                named.insert(corner.name, index);
            }
        }
    }
    named
}

/// Reorders the items to face their models, the most alike pair first.
fn order_like<T>(models: &[T], items: &mut [T], unlikeness: impl Fn(&T, &T) -> f64) {
    if items.len().saturating_pow(2) > MOST_COMPARISONS {
        return Shortfall::SectionsNotPaired.raise();
    }
    let mut pairs = Vec::with_capacity(items.len() * items.len());
    for (from, model) in models.iter().enumerate() {
        for (to, item) in items.iter().enumerate() {
            pairs.push((unlikeness(model, item), Link { from, to }));
        }
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut places = vec![None; items.len()];
    let mut is_taken = vec![false; items.len()];
    for (_, Link { from, to }) in pairs {
        if places[to].is_none() && !is_taken[from] {
            places[to] = Some(from);
            is_taken[from] = true;
        }
    }
    for index in 0..items.len() {
        while let Some(place) = places[index].filter(|&place| place != index) {
            items.swap(index, place);
            places.swap(index, place);
        }
    }
}

impl Outline {
    /// Links in order round both outlines. Each step moves on by a point on one of them, or on both.
    pub fn links_to(&self, next: &Self) -> Vec<Link> {
        let counts = Link { from: self.points.len(), to: next.points.len() };
        if self.named.is_empty() && next.named.is_empty() && counts.from == counts.to {
            return (0..counts.from).map(|point| Link { from: point, to: point }).collect();
        }
        let mut anchors = self.named_anchors(next).unwrap_or_else(|| self.fitted_anchors(next));
        if self.is_closed {
            anchors.push(Link { from: anchors[0].from + counts.from, to: anchors[0].to + counts.to });
        } else {
            anchors.insert(0, Link { from: 0, to: 0 });
            anchors.push(Link { from: counts.from - 1, to: counts.to - 1 });
        }
        let mut links = Vec::new();
        for pair in anchors.windows(2) {
            let shares = [self.shares(pair[0].from, pair[1].from), next.shares(pair[0].to, pair[1].to)];
            for step in by_shares(&shares[0], &shares[1]) {
                let (from, to) = (pair[0].from + step.from, pair[0].to + step.to);
                links.push(Link { from: from % counts.from, to: to % counts.to });
            }
        }
        if !self.is_closed {
            links.push(anchors[anchors.len() - 1]);
        }
        links
    }

    /// Less for outlines that lie alike in their sections, and less than nothing for those that share names.
    fn unlikeness(&self, other: &Self) -> f64 {
        let shared = self.named.keys().filter(|name| other.named.contains_key(name)).count();
        let apart = self.place[0].distance(other.place[0]) + self.place[1].distance(other.place[1]);
        // No two places in a unit square are as far apart as this.
        apart - 3.0 * shared as f64
    }

    fn runs_against(&self, model: &Self) -> bool {
        if let [first, .., last] = model.shared_names(self)[..]
            && first.from != last.from
            && first.to != last.to
        {
            return first.to > last.to;
        }
        let run = |line: &Self| line.points[line.points.len() - 1] - line.points[0];
        !self.named.is_empty() && run(self).dot(run(model)) < 0.0
    }

    fn reverse(&mut self) {
        self.points.reverse();
        for point in self.named.values_mut() {
            *point = self.points.len() - 1 - *point;
        }
    }

    /// In order.
    fn shared_names(&self, next: &Self) -> Vec<Link> {
        let link = |(name, &from): (&u64, &usize)| Some(Link { from, to: *next.named.get(name)? });
        let mut links: Vec<Link> = self.named.iter().filter_map(link).collect();
        links.sort_unstable();
        links.dedup();
        links
    }

    /// Anchors rise on both outlines, and so count on past the last point of a ring.
    fn named_anchors(&self, next: &Self) -> Option<Vec<Link>> {
        let shared = self.shared_names(next);
        if shared.is_empty() {
            return None;
        }
        let starts = if self.is_closed { &shared[..] } else { &[Link { from: 0, to: 0 }] };
        for first in starts.iter().take(MOST_FIRST_ANCHORS) {
            let unwound = |link: &Link| Link {
                from: link.from + if link.from < first.from { self.points.len() } else { 0 },
                to: link.to + if link.to < first.to { next.points.len() } else { 0 },
            };
            let mut anchors: Vec<Link> = shared.iter().map(unwound).collect();
            anchors.sort_unstable();
            if anchors.is_sorted_by_key(|anchor| anchor.to) {
                return Some(anchors);
            }
        }
        Shortfall::CrossedCorners.raise();
        None
    }

    fn fitted_anchors(&self, next: &Self) -> Vec<Link> {
        let (own, other) = (self.scaled(), next.scaled());
        let (own_corners, other_corners) = (self.corners(), next.corners());
        let count = own_corners.len();
        if count != other_corners.len() {
            return warped(&own, &other, self.is_closed);
        }
        let at = |corners: &[usize], points: &[DVec2]| corners.iter().map(|&corner| points[corner]).collect::<Vec<_>>();
        let shift = if self.is_closed { best_shift(&at(&own_corners, &own), &at(&other_corners, &other)) } else { 0 };
        let anchor = |index: usize| Link {
            from: own_corners[index],
            to: other_corners[(index + shift) % count] + (index + shift) / count * other.len(),
        };
        (0..count).map(anchor).collect()
    }

    /// In order. On a smooth outline, every point counts as one.
    fn corners(&self) -> Vec<usize> {
        let mut corners: Vec<usize> = self.named.values().copied().collect();
        corners.sort_unstable();
        corners.dedup();
        if corners.len() < 2 { (0..self.points.len()).collect() } else { corners }
    }

    fn scaled(&self) -> Vec<DVec2> {
        let (min, max) = extent(&self.points);
        self.points.iter().map(|&point| in_unit_square(point, min, max)).collect()
    }

    /// How far each point from one to another lies along the way, from 0 to 1.
    fn shares(&self, from: usize, to: usize) -> Vec<f64> {
        let at = |index: usize| self.points[index % self.points.len()];
        let (mut lengths, mut total) = (vec![0.0], 0.0);
        for index in from..to {
            total += at(index).distance(at(index + 1));
            lengths.push(total);
        }
        lengths.into_iter().map(|length| length / total.max(f64::MIN_POSITIVE)).collect()
    }
}

/// How many corners on from its first the second ring best starts, by where its corners lie and how its sides run.
fn best_shift(first: &[DVec2], second: &[DVec2]) -> usize {
    let count = first.len();
    let headings = |ring: &[DVec2]| -> Vec<DVec2> {
        (0..count).map(|index| (ring[(index + 1) % count] - ring[index]).normalize_or_zero()).collect()
    };
    let (first_headings, second_headings) = (headings(first), headings(second));
    let misfit = |shift: usize| {
        let mut sum = 0.0;
        for index in 0..count {
            let other = (index + shift) % count;
            sum += first[index].distance_squared(second[other]);
            sum += first_headings[index].distance_squared(second_headings[other]);
        }
        sum
    };
    if count.saturating_pow(2) > MOST_COMPARISONS {
        Shortfall::SectionsNotPaired.raise();
        return 0;
    }
    let misfits: Vec<f64> = (0..count).map(misfit).collect();
    let best = (0..count).min_by(|&a, &b| misfits[a].total_cmp(&misfits[b])).unwrap_or(0);
    if misfits[best] < CLEARLY_BETTER * misfits[0] { best } else { 0 }
}

/// The links that are shortest in all. Rings start from the two points that are nearest to each other.
fn warped(first: &[DVec2], second: &[DVec2], is_closed: bool) -> Vec<Link> {
    let mut start = Link { from: 0, to: 0 };
    if first.len().saturating_mul(second.len()) > MOST_COMPARISONS {
        Shortfall::SectionsNotPaired.raise();
        return vec![start];
    }
    let length = |from: usize, to: usize| first[from % first.len()].distance_squared(second[to % second.len()]);
    if is_closed {
        for from in 0..first.len() {
            for to in 0..second.len() {
                if length(from, to) < length(start.from, start.to) {
                    start = Link { from, to };
                }
            }
        }
    }
    // A ring comes back to its start.
    let (rows, columns) = (first.len() + usize::from(is_closed), second.len() + usize::from(is_closed));
    let mut totals = vec![0.0; rows * columns];
    let best_before = |totals: &[f64], Link { from, to }: Link| {
        let steps = [(1, 1), (1, 0), (0, 1)].into_iter().filter(|step| step.0 <= from && step.1 <= to);
        let before = steps.map(|step| Link { from: from - step.0, to: to - step.1 });
        before.min_by(|a, b| totals[a.from * columns + a.to].total_cmp(&totals[b.from * columns + b.to]))
    };
    for from in 0..rows {
        for to in 0..columns {
            let so_far =
                best_before(&totals, Link { from, to }).map_or(0.0, |last| totals[last.from * columns + last.to]);
            totals[from * columns + to] = so_far + length(start.from + from, start.to + to);
        }
    }
    let (mut links, mut here) = (Vec::new(), Link { from: rows - 1, to: columns - 1 });
    while let Some(before) = best_before(&totals, here) {
        links.push(Link { from: start.from + before.from, to: start.to + before.to });
        here = before;
    }
    links.reverse();
    links
}

/// Walks two lists of shares together, keeping them as near as can be. The link between their last is left out.
fn by_shares(first: &[f64], second: &[f64]) -> Vec<Link> {
    if first.len() == second.len() {
        return (0..first.len() - 1).map(|point| Link { from: point, to: point }).collect();
    }
    let (mut links, mut here) = (Vec::new(), Link { from: 0, to: 0 });
    loop {
        let steps = [(1, 1), (1, 0), (0, 1)].map(|step| Link { from: here.from + step.0, to: here.to + step.1 });
        let possible = steps.into_iter().filter(|link| link.from < first.len() && link.to < second.len());
        let apart = |link: &Link| (first[link.from] - second[link.to]).abs();
        let Some(next) = possible.min_by(|a, b| apart(a).total_cmp(&apart(b))) else { return links };
        links.push(here);
        here = next;
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use glam::DVec3;

    use super::*;
    use crate::Shortfalls;
    use crate::sweep::extrude_by_corners;
    use crate::testing::*;

    const OBLONG: [(f64, f64); 4] = [(0.0, 0.0), (3.0, 0.0), (3.0, 2.0), (0.0, 2.0)];

    /// Names the points of each profile in turn.
    fn joined(profiles: [Profile; 2], names: [&[u64]; 2]) -> Checked {
        let corners = [0, 1].map(|index| {
            profiles[index].points().zip(names[index]).map(|(point, &name)| Corner { point, name }).collect()
        });
        check(extrude_by_corners(&profiles, &corners, DVec3::Z * 6.0).unwrap())
    }

    #[test]
    fn rings_that_start_at_any_corner_make_a_prism() {
        for start in 0..4 {
            let mut turned = OBLONG;
            turned.rotate_left(start);
            joined([outline(&OBLONG), outline(&turned)], [&[1, 2, 3, 4], &[5, 6, 7, 8]])
                .volume(36.0)
                .area(72.0)
                .genus(0);
        }
    }

    #[test]
    fn names_can_ask_for_a_twist() {
        // Halfway, the corners are the middles of the sides, which enclose half the area.
        joined([outline(&OBLONG), outline(&OBLONG)], [&[1, 2, 3, 4], &[4, 1, 2, 3]]).volume(24.0).genus(0);
    }

    #[test]
    fn names_that_cross_are_reported() {
        let crossed = || joined([outline(&OBLONG), outline(&OBLONG)], [&[1, 2, 3, 4], &[1, 3, 2, 4]]);
        let (solid, shortfalls) = Shortfalls::during(crossed);
        solid.volume(36.0);
        assert!(shortfalls.iter().eq([Shortfall::CrossedCorners]));
    }

    #[test]
    fn a_chamfer_runs_out_at_its_corner() {
        let chamfered = outline(&[(3.0, 2.0), (0.0, 2.0), (0.0, 0.0), (2.5, 0.0), (3.0, 0.5)]);
        joined([outline(&OBLONG), chamfered], [&[1, 2, 3, 4], &[5, 6, 7, 8, 9]]).volume(35.75).genus(0);
    }

    #[test]
    fn a_square_becomes_a_circle() {
        // The hull of both: halfway, it is a unit square grown by a half.
        let square = outline(&[(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)]);
        joined([square, Profile::ring(1.0, 0.0)], [&[], &[]]).within(0.03).volume(16.0 + 2.0 * PI).genus(0);
    }

    #[test]
    fn holes_are_paired_by_where_they_lie() {
        let hole = |x: f64| ring(&[(x, 0.5), (x + 0.5, 0.5), (x + 0.5, 1.5), (x, 1.5)]);
        let cells = |[a, b]: [f64; 2]| Profile::area([ring(&OBLONG), hole(a), hole(b)]);
        joined([cells([0.5, 2.0]), cells([2.0, 0.5])], [&[], &[]]).volume(30.0).area(106.0).genus(2);
    }

    #[test]
    fn a_line_may_run_the_other_way_and_gain_a_point() {
        let lines = [&[(0.0, 0.0), (2.0, 0.0)][..], &[(3.0, 0.0), (2.0, 0.0), (0.0, 0.0)]];
        joined(lines.map(|line| Profile::line(ring(line))), [&[1, 2], &[3, 2, 1]]).area(15.0).open();
    }
}

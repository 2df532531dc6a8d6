//! The shortest move, without turning, after which one body no longer overlaps another.
//!
//! The moves that are not yet ruled out are kept as disjoint convex regions. The shortest move of all regions is tried.
//! If it is free, it is the answer, and exact. If not, its [`Obstacle`] is cut out of its region, which falls into one
//! smaller region for each of the obstacle's walls. No move shorter than the one being tried is ever free.
//!
//! Finely meshed bodies that overlap deeply need too many obstacles for that. The search then follows the likeliest
//! directions to the first free place on each, and slides from the best toward a shorter move. That answer is a move
//! that does part them, so it is never too low; it is too high if the best direction was never tried.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use glam::DVec3;

use super::body::Body;
use super::obstacle::Obstacle;
use super::region::{Wall, shortest, shortest_on};
use crate::tolerance::{NOISE, SAME_DIRECTION_COSINE, WALL_SLACK};

/// The budget of the exact search, in moves tried.
const MOST_REGIONS: usize = 3000;
/// How many directions are taken from the regions that are left, and how many from the largest faces and edges.
const MOST_DIRECTIONS: [usize; 2] = [4, 8];
/// The most obstacles that are crossed along one direction.
const MOST_STRIDES: usize = 200;
/// In radians: the first and the last step by which a direction is turned in search of a better one.
const TURNS: [f64; 2] = [0.4, 0.002];
const MOST_TURNS: usize = 40;
const MOST_SLIDES: usize = 6;
/// A slide may look this much farther than the best move, to learn which wall is in its way.
const SLIDE_REACH: f64 = 1.5;

/// The shortest move of `a` that frees it from `b`, if one that is shorter than `limit` is found.
pub(super) fn shortest_move(a: &Body, b: &Body, limit: f64) -> Option<DVec3> {
    let best = Exit { direction: DVec3::ZERO, distance: limit, wall: None };
    let mut search = Search { a, b, obstacles: Vec::new(), best };
    for axis in DVec3::AXES {
        search.offer(search.past(axis));
        search.offer(search.past(-axis));
    }
    let left = search.rule_out_regions();
    if let Some(nearest) = left.first() {
        search.follow_directions(&left, nearest.length());
        tracing::trace!(at_least = nearest.length(), at_most = search.best.distance, "a depth is not proven least");
    }
    (search.best.distance < limit).then(|| search.best.direction * search.best.distance)
}

struct Search<'s> {
    a: &'s Body<'s>,
    b: &'s Body<'s>,
    /// All that were found, since trying them again is far cheaper than finding another.
    obstacles: Vec<Obstacle>,
    /// The shortest free move so far.
    best: Exit,
}

/// The moves that lie behind none of its walls.
struct Region {
    /// The newest first.
    walls: Vec<Wall>,
    shortest: DVec3,
}

/// Where a direction first comes free.
struct Exit {
    direction: DVec3,
    distance: f64,
    /// The one on which it lies, where that is known.
    wall: Option<Wall>,
}

impl Exit {
    fn order(&self, other: &Self) -> Ordering {
        self.distance.total_cmp(&other.distance)
    }
}

impl Search<'_> {
    /// A move that takes all of `a` beyond all of `b` is always free.
    fn past(&self, direction: DVec3) -> Exit {
        let distance = (self.b.reach(direction) + self.a.reach(-direction)).max(0.);
        Exit { direction, distance, wall: Some(Wall { normal: direction, offset: distance, weight: 0. }) }
    }

    /// Turns the best of some directions, by ever smaller steps, to where moving past takes least. For bodies with no
    /// hollows that is the answer, however finely they are meshed.
    fn shortest_past(&self, directions: impl Iterator<Item = DVec3>) -> Option<Exit> {
        let mut best = directions.map(|direction| self.past(direction)).min_by(Exit::order)?;
        let [mut step, last_step] = TURNS;
        for _ in 0..MOST_TURNS {
            let (x, y) = best.direction.any_orthonormal_pair();
            let turned = [x, y, -x, -y].map(|side| self.past((best.direction + side * step).normalize()));
            match turned.into_iter().min_by(Exit::order) {
                Some(turned) if turned.distance < best.distance => best = turned,
                _ if step > last_step => step /= 2.,
                _ => break,
            }
        }
        Some(best)
    }

    fn offer(&mut self, exit: Exit) {
        if exit.distance < self.best.distance {
            self.best = exit;
        }
    }

    /// Only a move shorter than this would be a better answer.
    fn limit(&self) -> f64 {
        self.best.distance - NOISE
    }

    /// The walls of an obstacle at a move, each drawn in a little so that an exact fit leaves room to slide.
    fn walls_at(&mut self, shift: DVec3) -> Option<Vec<Wall>> {
        let (mut deepest, mut most) = (None, NOISE);
        // The newest are the likeliest, and a deep one found early lets the rest fail at their first wall.
        for (index, obstacle) in self.obstacles.iter().enumerate().rev() {
            if obstacle.walls.iter().all(|wall| wall.depth_of(shift) > most) {
                (deepest, most) = (Some(index), obstacle.depth_at(shift));
            }
        }
        let index = match deepest {
            Some(index) => index,
            None => {
                self.obstacles.push(Obstacle::find(self.a, self.b, shift)?);
                self.obstacles.len() - 1
            }
        };
        let drawn_in = |&wall: &Wall| Wall { offset: wall.offset - WALL_SLACK, ..wall };
        Some(self.obstacles[index].walls.iter().map(drawn_in).collect())
    }

    /// The exact search. It gives the shortest move of each region that its budget left untried, the shortest first.
    fn rule_out_regions(&mut self) -> Vec<DVec3> {
        let mut regions = BinaryHeap::from([Region { walls: Vec::new(), shortest: DVec3::ZERO }]);
        for _ in 0..MOST_REGIONS {
            let Some(region) = regions.pop() else { break };
            let Some(mut walls) = self.walls_at(region.shortest) else {
                let (direction, distance) = region.shortest.normalize_and_length();
                self.offer(Exit { direction, distance: distance + WALL_SLACK, wall: None });
                return Vec::new();
            };
            walls.sort_by(|a, b| a.offset.total_cmp(&b.offset));
            let mut rest = region.walls;
            for wall in walls {
                let Some(shortest) = shortest_on(&wall, &rest, self.limit()) else { continue };
                regions.push(Region { walls: [&[wall], &rest[..]].concat(), shortest });
                rest.insert(0, wall.flipped());
            }
        }
        regions.into_sorted_vec().iter().rev().map(|region| region.shortest).collect()
    }

    /// No move shorter than `start` is free.
    fn follow_directions(&mut self, untried: &[DVec3], start: f64) {
        let mut walls: Vec<Wall> = self.obstacles.iter().flat_map(|obstacle| &obstacle.walls).copied().collect();
        walls.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        let [from_regions, from_walls] = MOST_DIRECTIONS;
        let mut directions = Vec::new();
        add_distinct(&mut directions, walls.iter().flat_map(|wall| [wall.normal, -wall.normal]), from_walls);
        add_distinct(&mut directions, untried.iter().filter_map(|shift| shift.try_normalize()), from_regions);
        let apart = (self.a.bounds().center() - self.b.bounds().center()).try_normalize();
        if let Some(past) = self.shortest_past(directions.iter().copied().chain(apart)) {
            directions.push(past.direction);
            self.offer(past);
        }
        for direction in directions {
            if let Some(exit) = self.first_exit(direction, start, self.limit()) {
                self.offer(exit);
            }
        }
        self.slide();
    }

    /// Strides from each obstacle's far wall to the next, so that no free place is passed over.
    fn first_exit(&mut self, direction: DVec3, start: f64, limit: f64) -> Option<Exit> {
        let mut exit = Exit { direction, distance: start, wall: None };
        for _ in 0..MOST_STRIDES {
            if exit.distance >= limit {
                break;
            }
            let Some(walls) = self.walls_at(direction * exit.distance) else {
                return Some(Exit { distance: exit.distance + WALL_SLACK, ..exit });
            };
            let ahead = walls.into_iter().filter(|wall| wall.normal.dot(direction) > 0.);
            let exits = ahead.map(|wall| Exit {
                direction,
                distance: wall.offset / wall.normal.dot(direction),
                wall: Some(wall),
            });
            exit = exits.min_by(Exit::order)?;
        }
        None
    }

    /// Tries the shortest move beyond the wall on which the best one lies, then beyond any wall that is in its way too.
    fn slide(&mut self) {
        let mut walls = Vec::from_iter(self.best.wall);
        for _ in 0..MOST_SLIDES {
            let Some(target) = shortest(&walls, self.limit()) else { return };
            let Some(direction) = target.try_normalize() else { return };
            let Some(exit) = self.first_exit(direction, target.length(), self.best.distance * SLIDE_REACH) else {
                return;
            };
            walls.extend(exit.wall);
            self.offer(exit);
        }
    }
}

/// Adds up to `count` of the candidates, each unlike all that are there.
fn add_distinct(directions: &mut Vec<DVec3>, candidates: impl Iterator<Item = DVec3>, count: usize) {
    let most = directions.len() + count;
    for candidate in candidates {
        if directions.len() == most {
            return;
        }
        if directions.iter().all(|direction| direction.dot(candidate) < SAME_DIRECTION_COSINE) {
            directions.push(candidate);
        }
    }
}

/// The region with the shortest move is the greatest, so that a heap gives it first.
impl Ord for Region {
    fn cmp(&self, other: &Self) -> Ordering {
        other.shortest.length_squared().total_cmp(&self.shortest.length_squared())
    }
}

impl PartialOrd for Region {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Region {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Region {}

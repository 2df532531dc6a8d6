//! Proof that two bodies overlap when the first is moved, as a convex set of moves that all fail alike.
//!
//! Either two faces cross, or a point of one lies within the other. The moves at which two triangles cross are their
//! Minkowski difference, and those at which a point stays within a convex part of a solid are that part, shifted. So
//! one overlap rules out many moves at once. Every move within an obstacle really overlaps. The converse holds only to
//! within [`NOISE`], which is what lets faces touch and slide.

use std::ops::ControlFlow;

use glam::DVec3;
use wythe_geometry::{Bounds, Face, Plane};

use super::body::{Body, Part};
use super::region::Wall;
use crate::tolerance::{NOISE, PARALLEL_SINE, SAMPLE_DEPTH};

/// The best of this many crossings is taken. A deep one rules out more moves, but looking for it costs too.
const MOST_CROSSINGS: usize = 12;
/// Enough to follow a box exactly, and the nearest faces of anything else.
const MOST_ROOM_SIDES: usize = 8;

/// The moves that lie behind all of its walls.
pub(super) struct Obstacle {
    pub walls: Vec<Wall>,
    /// A point of the overlap at the move for which it was found.
    pub point: DVec3,
}

impl Obstacle {
    /// None if the bodies are apart or only touch, once `a` is moved by `shift`.
    pub fn find(a: &Body, b: &Body, shift: DVec3) -> Option<Self> {
        let mut pairs = Vec::new();
        let mut crossings = Vec::new();
        let boxes_overlap = |own: Bounds, theirs: Bounds| box_depth(own, theirs, shift) > NOISE;
        _ = a.parts.visit_pairs(&b.parts, boxes_overlap, |own, theirs| {
            pairs.push((own, theirs));
            own.faces().tree().visit_pairs(theirs.faces().tree(), boxes_overlap, |own, theirs| {
                crossings.extend(Crossing::of(own, theirs, shift));
                if crossings.len() < MOST_CROSSINGS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })
        });
        if let Some(deepest) = crossings.iter().max_by(|a, b| a.depth.total_cmp(&b.depth)) {
            return Some(deepest.obstacle(shift));
        }
        pairs.into_iter().find_map(|(own, theirs)| {
            Self::within(own, theirs, shift).or_else(|| Some(Self::within(theirs, own, -shift)?.reversed(shift)))
        })
    }

    /// How far a move is from the nearest way out of it. The bodies' own depth is never less.
    pub fn depth_at(&self, shift: DVec3) -> f64 {
        self.walls.iter().map(|wall| wall.depth_of(shift)).fold(f64::INFINITY, f64::min)
    }

    /// Where no faces cross, each is wholly inside, outside or on the other solid, so its centre speaks for it. The
    /// centre is taken a little within its own solid, which tells faces that coincide from faces that touch.
    fn within(guest: &Part, host: &Part, shift: DVec3) -> Option<Self> {
        let reach = Bounds { min: host.bounds.min - shift, max: host.bounds.max - shift };
        // What reaches out of a sheet's box runs through it, as a pipe does through a sleeve with open ends.
        if !host.is_solid() && reach.union(guest.bounds) != reach {
            return None;
        }
        let inset = if guest.is_solid() { SAMPLE_DEPTH } else { 0. };
        for face in guest.faces().tree().overlapping(reach.grown(SAMPLE_DEPTH)) {
            let is_within = |sample: DVec3| {
                host.contains(sample + shift) && host.faces().nearest_point(sample + shift, SAMPLE_DEPTH / 2.).is_none()
            };
            let inner = face.center() - face.normal * inset;
            if !is_within(inner) {
                continue;
            }
            // The centre itself is the last to come out.
            let sample = if is_within(face.center()) { face.center() } else { inner };
            let point = sample + shift;
            let sides = room_round(host, point).into_iter();
            let walls = sides.map(|side| Wall { normal: side.normal, offset: -side.distance(sample), weight: 0. });
            return Some(Self { walls: walls.collect(), point });
        }
        None
    }

    /// For one that was found by moving the second body the opposite way.
    fn reversed(mut self, shift: DVec3) -> Self {
        for wall in &mut self.walls {
            wall.normal = -wall.normal;
        }
        Self { point: self.point + shift, ..self }
    }
}

/// The shortest move along an axis that parts two boxes, once the first is moved by `shift`.
#[inline]
pub(super) fn box_depth(own: Bounds, theirs: Bounds, shift: DVec3) -> f64 {
    (theirs.max - own.min - shift).min(own.max + shift - theirs.min).min_element()
}

/// The sides of a convex room within a solid, round a point. Each side shuts out the nearest face that is still in.
fn room_round(solid: &Part, point: DVec3) -> Vec<Plane> {
    let mut sides: Vec<Plane> = Vec::new();
    loop {
        let is_shut_out = |face: &Face| {
            sides.iter().any(|side| face.corners.iter().all(|&corner| side.distance(corner) > -NOISE / 4.))
        };
        let distance =
            |face: &Face| if is_shut_out(face) { f64::INFINITY } else { face.nearest_point(point).distance(point) };
        let Some(nearest) = solid.faces().tree().nearest(point, f64::INFINITY, distance) else { return sides };
        if sides.len() == MOST_ROOM_SIDES {
            // A cube within the ball that no further face enters.
            let half_side = nearest.distance / 3f64.sqrt();
            for normal in DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
                sides.push(Plane { point: point + normal * half_side, normal });
            }
            return sides;
        }
        let foot = nearest.item.nearest_point(point);
        sides.push(Plane { point: foot, normal: (foot - point) / nearest.distance });
    }
}

/// Two faces that pass through each other.
struct Crossing<'f> {
    own: &'f Face,
    theirs: &'f Face,
    /// The shortest move that parts these two alone.
    depth: f64,
}

impl<'f> Crossing<'f> {
    #[inline]
    fn of(own: &'f Face, theirs: &'f Face, shift: DVec3) -> Option<Self> {
        let straddles = |face: &Face, shift: DVec3, plane: &Face| {
            let heights = DVec3::from(face.corners.map(|corner| plane.height_of(corner + shift)));
            heights.min_element() < -NOISE && heights.max_element() > NOISE
        };
        if !straddles(own, shift, theirs) || !straddles(theirs, -shift, own) {
            return None;
        }
        let mut depth = f64::INFINITY;
        let walls = visit_walls(own, theirs, |wall| {
            depth = depth.min(wall.depth_of(shift));
            if depth > NOISE { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        walls.is_continue().then_some(Self { own, theirs, depth })
    }

    fn obstacle(&self, shift: DVec3) -> Obstacle {
        let mut walls = Vec::new();
        _ = visit_walls(self.own, self.theirs, |wall| {
            walls.push(wall);
            ControlFlow::Continue(())
        });
        Obstacle { walls, point: self.middle(shift) }
    }

    /// Each face meets the other's plane along a stretch of one line. They cross between the two inner ends.
    fn middle(&self, shift: DVec3) -> DVec3 {
        let mut ends = Vec::new();
        for (from, to) in self.own.edges() {
            let [start, end] = [from, to].map(|corner| self.theirs.height_of(corner + shift));
            if (start > 0.) != (end > 0.) {
                ends.push(from.lerp(to, start / (start - end)) + shift);
            }
        }
        for (from, to) in self.theirs.edges() {
            let [start, end] = [from, to].map(|corner| self.own.height_of(corner - shift));
            if (start > 0.) != (end > 0.) {
                ends.push(from.lerp(to, start / (start - end)));
            }
        }
        let line = self.own.normal.cross(self.theirs.normal);
        ends.sort_by(|a, b| a.dot(line).total_cmp(&b.dot(line)));
        ends[1].midpoint(ends[2])
    }
}

/// The walls of two triangles' Minkowski difference: one for each side of each, and one for each pair of edges that
/// can rest against each other.
#[inline]
fn visit_walls(own: &Face, theirs: &Face, mut visit: impl FnMut(Wall) -> ControlFlow<()>) -> ControlFlow<()> {
    let origin = own.corners[0];
    let along = |face: &Face, normal: DVec3| DVec3::from(face.corners.map(|corner| (corner - origin).dot(normal)));
    for (own_index, (from, to)) in own.edges().into_iter().enumerate() {
        for (their_index, (start, end)) in theirs.edges().into_iter().enumerate() {
            let across = (to - from).cross(end - start);
            let own_side = across.dot(own.corners[(own_index + 2) % 3] - from);
            let their_side = across.dot(theirs.corners[(their_index + 2) % 3] - start);
            let weight = across.length();
            let are_parallel = weight <= PARALLEL_SINE * from.distance(to) * start.distance(end);
            // A third corner in the edges' plane makes it that face's own plane, which is visited below.
            if are_parallel || own_side * their_side >= 0. {
                continue;
            }
            let normal = across * own_side.signum() / weight;
            visit(Wall { normal, offset: (start - from).dot(normal), weight })?;
        }
    }
    for face in [own, theirs] {
        let [a, b, c] = face.corners;
        let weight = (b - a).cross(c - a).length();
        for normal in [face.normal, -face.normal] {
            let offset = along(theirs, normal).max_element() - along(own, normal).min_element();
            visit(Wall { normal, offset, weight })?;
        }
    }
    ControlFlow::Continue(())
}

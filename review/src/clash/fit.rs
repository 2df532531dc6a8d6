//! Tells a tight fit from a clash.
//!
//! A pipe in a hole of its own size overlaps it all round, by the flats with which each is meshed. No short move frees
//! it, yet it only touches. So an overlap counts only if one surface goes deeper into the other than the tolerance, or
//! each reaches the heart of the other, as thin things that cross do.
//!
//! To measure that, a face is cut along the other solid's faces into convex cells, each wholly inside, outside or on
//! the surface, and each cell inside is searched for its deepest point. A depth so found may be a little low. Where a
//! face cannot be cut far enough, the overlap is not excused.

use std::ops::ControlFlow;

use glam::DVec3;
use wythe_geometry::{Bounds, Face, Plane};

use super::body::{Body, Part};
use crate::tolerance::{NOISE, ON_PLANE};

/// Bounds the work on a face that a finely meshed solid crosses.
const MOST_CELLS: usize = 512;
/// A point is at the heart of a solid if the solid is no more than this many times as thick there as the point is deep.
const HEART: f64 = 4.;
/// The shares of the way to each corner of a cell that the search for its deepest point tries, in turn.
const CLIMB: [f64; 3] = [0.999, 0.5, 0.25];

/// Whether two bodies that overlap do so only skin deep.
pub(super) fn is_tight_fit(a: &Body, b: &Body, tolerance: f64) -> bool {
    let outcome = a.parts.visit_pairs(&b.parts, Bounds::overlaps, |own, theirs| {
        let is_clash = match (intrusion(own, theirs, tolerance), intrusion(theirs, own, tolerance)) {
            (Intrusion::Deep, _) | (_, Intrusion::Deep) => true,
            (there, back) => there == Intrusion::ToTheHeart && back == Intrusion::ToTheHeart,
        };
        if is_clash { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    outcome.is_continue()
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Intrusion {
    SkinDeep,
    ToTheHeart,
    /// Deeper than the tolerance.
    Deep,
}

/// How far the surface of `guest` goes into `host`. A sheet is all heart.
fn intrusion(guest: &Part, host: &Part, tolerance: f64) -> Intrusion {
    if !host.is_solid() {
        return Intrusion::ToTheHeart;
    }
    let mut worst = Intrusion::SkinDeep;
    let core = host.bounds.grown(-NOISE);
    for face in guest.faces().tree().overlapping(core) {
        let Some(cells) = cells(face, core, host) else { return Intrusion::Deep };
        for cell in cells {
            worst = worst.max(probe(&cell, host, tolerance));
            if worst == Intrusion::Deep {
                return worst;
            }
        }
    }
    worst
}

/// The part of a face that lies in `core`, cut wherever the host's surface passes through it.
fn cells(face: &Face, core: Bounds, host: &Part) -> Option<Vec<Vec<DVec3>>> {
    let mut polygon = face.corners.to_vec();
    for normal in DVec3::AXES {
        polygon = Plane { point: core.min, normal: -normal }.clip(&polygon);
        polygon = Plane { point: core.max, normal }.clip(&polygon);
    }
    if polygon.len() < 3 {
        return Some(Vec::new());
    }
    let reach = bounds_of(&polygon).grown(ON_PLANE);
    let mut cells = vec![polygon];
    for cutter in host.faces().tree().overlapping(reach) {
        if !spans(&cutter.corners, face, -ON_PLANE) {
            continue;
        }
        let plane = Plane { point: cutter.corners[0], normal: cutter.normal };
        let extent = cutter.bounds().grown(ON_PLANE);
        for index in 0..cells.len() {
            if spans(&cells[index], cutter, ON_PLANE) && extent.overlaps(bounds_of(&cells[index])) {
                cells.push(plane.clip(&cells[index]));
                cells[index] = plane.flipped().clip(&cells[index]);
            }
        }
        if cells.len() > MOST_CELLS {
            return None;
        }
    }
    Some(cells)
}

fn bounds_of(points: &[DVec3]) -> Bounds {
    points.iter().copied().collect()
}

/// Whether there are points on both sides of a face's plane, by more than the margin.
fn spans(points: &[DVec3], face: &Face, margin: f64) -> bool {
    points.iter().any(|&point| face.height_of(point) > margin)
        && points.iter().any(|&point| face.height_of(point) < -margin)
}

/// Climbs from a cell's centre toward its deepest point.
fn probe(cell: &[DVec3], host: &Part, tolerance: f64) -> Intrusion {
    let from_surface = |point: DVec3| point - host.faces().nearest_point(point, f64::INFINITY).unwrap_or(point);
    let mut deepest = cell.iter().sum::<DVec3>() / cell.len() as f64;
    if !host.contains(deepest) {
        return Intrusion::SkinDeep;
    }
    let mut inward = from_surface(deepest);
    if inward.length() <= NOISE {
        return Intrusion::SkinDeep;
    }
    for share in CLIMB {
        for &corner in cell {
            let point = deepest.lerp(corner, share);
            let from_surface = from_surface(point);
            if from_surface.length() > inward.length() {
                (deepest, inward) = (point, from_surface);
            }
        }
    }
    if inward.length() > tolerance {
        return Intrusion::Deep;
    }
    // Straight on from the nearest surface, the far side is near.
    let far_side = host.faces().nearest_hit(deepest, inward);
    if far_side.is_some_and(|hit| 1. + hit.distance <= HEART) { Intrusion::ToTheHeart } else { Intrusion::SkinDeep }
}

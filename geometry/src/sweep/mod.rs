//! Solids and sheets made by moving profiles through space.
//!
//! Every sweep is a loft: a list of stations, each of which places a profile, joined in order. An extrusion has two
//! stations, a revolution has one for each chord, and a sweep along a curve has one at each of the curve's breaks. The
//! result is closed and faces outward wherever the profile has an area. It is not checked for crossing itself, which it
//! does where a path bends more tightly than its profile is wide.

pub(crate) mod blended;
mod frames;
mod pairing;
mod steady;

use std::f64::consts::TAU;

pub use frames::frames_along;
use glam::{DAffine3, DVec2, DVec3};

use crate::chords::{arc_chords, between};
use crate::curve::{Curve, parameters};
use crate::profile::Profile;
use crate::tolerance::{FULL_TURN, coincidence};
use crate::{Error, MOST_TRIANGLES, TriMesh};

/// One cross-section of a loft.
#[derive(Clone, Copy)]
pub struct Station {
    /// Places the profile's plane.
    pub frame: DAffine3,
    /// Which profile stands here; a fraction blends two neighbours.
    pub profile: f64,
}

/// A point at which a profile's outline passes from one edge to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Corner {
    pub point: DVec2,
    /// Corners of neighbouring profiles that have the same name are joined.
    pub name: u64,
}

/// Joins profiles through the stations, and closes the ends of those that have an area unless the ends meet.
pub fn loft(profiles: &[Profile], stations: &[Station]) -> Result<TriMesh, Error> {
    loft_by_corners(profiles, &[], stations)
}

/// As [`loft`], with each profile's corners, by which like parts are joined wherever their outlines start.
pub fn loft_by_corners(profiles: &[Profile], corners: &[Vec<Corner>], stations: &[Station]) -> Result<TriMesh, Error> {
    let (Some(first), [_, .., _]) = (profiles.first(), stations) else { return Ok(TriMesh::default()) };
    let is_as_first = |profile: &Profile| profile.polygons == first.polygons && profile.lines == first.lines;
    if !profiles[1..].iter().all(is_as_first) || corners.iter().any(|other| *other != corners[0]) {
        return blended::loft(profiles, corners, stations);
    }
    if first.points().count().saturating_mul(2 * stations.len()) > MOST_TRIANGLES {
        return Err(Error::TooManyTriangles);
    }
    Ok(steady::loft(first, stations))
}

/// From the first profile in the plane z = 0 to the last, moved by `vector`.
pub fn extrude(profiles: &[Profile], vector: DVec3) -> Result<TriMesh, Error> {
    extrude_by_corners(profiles, &[], vector)
}

/// As [`extrude`]. See [`loft_by_corners`].
pub fn extrude_by_corners(profiles: &[Profile], corners: &[Vec<Corner>], vector: DVec3) -> Result<TriMesh, Error> {
    let station = |share: f64| Station {
        frame: DAffine3::from_translation(vector * share),
        profile: share * profiles.len().saturating_sub(1) as f64,
    };
    loft_by_corners(profiles, corners, &[station(0.0), station(1.0)])
}

/// Turns from the first profile in the plane z = 0 to the last, about an axis of unit length through `origin`.
pub fn revolve(profiles: &[Profile], origin: DVec3, axis: DVec3, angle: f64) -> Result<TriMesh, Error> {
    revolve_by_corners(profiles, &[], origin, axis, angle)
}

/// As [`revolve`]. See [`loft_by_corners`].
pub fn revolve_by_corners(
    profiles: &[Profile],
    corners: &[Vec<Corner>],
    origin: DVec3,
    axis: DVec3,
    angle: f64,
) -> Result<TriMesh, Error> {
    let (mut nearest, mut radius) = (f64::INFINITY, 0f64);
    for point in profiles.iter().flat_map(Profile::points) {
        let distance = (point.extend(0.0) - origin).cross(axis).length();
        nearest = nearest.min(distance);
        radius = radius.max(distance);
    }
    let is_whole = angle.abs() > TAU - FULL_TURN;
    let angle = if is_whole { TAU.copysign(angle) } else { angle };
    // A whole turn gets a station on each axis, so that its extent is exact.
    let chords = arc_chords(radius, angle).next_multiple_of(if is_whole { 4 } else { 1 });
    let mut stations = Vec::with_capacity(chords + 1);
    for share in [0.0].into_iter().chain(between(0.0, 1.0, chords)).chain([1.0]) {
        let turn = DAffine3::from_axis_angle(axis, angle * share);
        let frame = DAffine3::from_translation(origin) * turn * DAffine3::from_translation(-origin);
        stations.push(Station { frame, profile: share * profiles.len().saturating_sub(1) as f64 });
    }
    let mut mesh = loft_by_corners(profiles, corners, &stations)?;
    // A point on the axis stays where it is, and all its copies are one vertex.
    if nearest <= coincidence(radius) {
        mesh.weld(coincidence(radius) * 2.0);
        mesh.compact();
    }
    Ok(mesh)
}

/// Sweeps one profile along a curve between two parameters. See [`frames_along`] for `reference`.
pub fn sweep(
    profile: Profile,
    curve: &dyn Curve,
    (from, to): (f64, f64),
    reference: impl Fn(f64, DVec3) -> Option<DVec3>,
) -> Result<TriMesh, Error> {
    let frames = frames_along(curve, &parameters(curve, from, to), reference);
    let stations: Vec<Station> = frames.into_iter().map(|(_, frame)| Station { frame, profile: 0.0 }).collect();
    loft(&[profile], &stations)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::testing::*;

    #[test]
    fn revolutions_follow_pappus() {
        let turned = |from: f64, angle: f64| {
            let square = outline(&[(from, 0.0), (from + 1.0, 0.0), (from + 1.0, 1.0), (from, 1.0)]);
            check(revolve(&[square], DVec3::ZERO, DVec3::Y, angle).unwrap()).within(CURVED)
        };
        turned(2.0, TAU).volume(5.0 * PI).area(20.0 * PI).genus(1);
        turned(2.0, -PI).volume(2.5 * PI).area(10.0 * PI + 2.0).genus(0);
        turned(0.0, TAU).volume(PI).area(4.0 * PI).genus(0);
    }
}

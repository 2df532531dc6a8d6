//! What a level cut shows: the rooms with a place for each label, and the walls round a walker.

use glam::{DVec2, DVec3};
use wythe_geometry::{Bounds, Plane};
use wythe_ifc::shapes::Role;

use crate::core::federation::{Element, Federation};
use crate::core::tolerance::ON_PLANE;
use crate::core::view::ViewState;
use crate::core::view::walk::is_obstacle;

/// A room's box is searched for its roomiest spot on a grid of this many steps each way.
const SEARCH_STEPS: u32 = 12;
/// A label goes at the room's centroid if that has this share of the roomiest spot's clearance.
const CENTRAL_ENOUGH: f64 = 0.8;

pub struct Room {
    pub element: Element,
    /// A point inside it, well clear of its sides.
    pub at: DVec3,
    pub area: f64,
    pub sides: Vec<[DVec3; 2]>,
}

/// The largest first.
pub fn cut_by(federation: &Federation, cut: Plane) -> Vec<Room> {
    let spaces = federation.filter(|member, node| {
        let bounds = member.bounds_of(node);
        member.role(node) == Some(Role::Space) && (bounds.min.z..bounds.max.z).contains(&cut.point.z)
    });
    let mut rooms: Vec<_> = spaces.elements().filter_map(|space| room(federation, space, cut)).collect();
    rooms.sort_by(|a, b| b.area.total_cmp(&a.area));
    rooms
}

fn room(federation: &Federation, element: Element, cut: Plane) -> Option<Room> {
    let (mut triangles, mut sides) = (Vec::new(), Vec::new());
    for piece in &federation.member(element.model)?.shape(element.node)?.pieces {
        let section = piece.mesh.section(&piece.world_from_mesh, cut);
        triangles.extend(section.triangles);
        sides.extend(section.outlines.iter().flat_map(|outline| outline.windows(2)).map(|side| [side[0], side[1]]));
    }
    let total: f64 = triangles.iter().map(area).sum();
    let centroid = triangles.iter().map(|it| centre(it) * area(it)).sum::<DVec3>() / total;
    // The centroid of an L-shaped room may lie outside it, or hard by its inner corner.
    let clearance = |point: DVec3| match triangles.iter().any(|triangle| holds(triangle, point)) {
        true => sides.iter().map(|&side| distance(point, side)).fold(f64::INFINITY, f64::min),
        false => 0.0,
    };
    let bounds: Bounds = triangles.as_flattened().iter().copied().collect();
    let mut best = centre(triangles.iter().max_by(|a, b| area(a).total_cmp(&area(b)))?);
    let mut most = clearance(best);
    for (column, row) in (1..SEARCH_STEPS).flat_map(|column| (1..SEARCH_STEPS).map(move |row| (column, row))) {
        let spot = bounds.min + bounds.size() * DVec3::new(column.into(), row.into(), 0.0) / f64::from(SEARCH_STEPS);
        let room_there = clearance(spot);
        if room_there > most + ON_PLANE {
            best = spot;
            most = room_there;
        }
    }
    let at = if clearance(centroid) >= CENTRAL_ENOUGH * most { centroid } else { best };
    Some(Room { element, at, area: total, sides })
}

/// Where all that would stop a walker crosses a height, within `reach` of a spot in plan.
pub fn walls_around(federation: &Federation, view: &ViewState, spot: DVec3, reach: f64) -> Vec<Vec<DVec2>> {
    let around = Bounds { min: spot - DVec3::new(reach, reach, 0.0), max: spot + DVec3::new(reach, reach, 0.0) };
    let cut = Plane { point: spot, normal: DVec3::Z };
    let mut lines = Vec::new();
    for member in federation.members() {
        for node in member.nodes_where(|bounds| bounds.overlaps(around)) {
            let Some(shape) = member.shape(node).filter(|_| is_obstacle(member, node, view)) else { continue };
            for piece in &shape.pieces {
                let outlines = piece.mesh.section(&piece.world_from_mesh, cut).outlines;
                lines.extend(outlines.iter().map(|outline| outline.iter().map(|point| point.truncate()).collect()));
            }
        }
    }
    lines
}

fn area([a, b, c]: &[DVec3; 3]) -> f64 {
    (b - a).cross(c - a).length() / 2.0
}

fn centre(triangle: &[DVec3; 3]) -> DVec3 {
    triangle.iter().sum::<DVec3>() / 3.0
}

fn holds(&[a, b, c]: &[DVec3; 3], point: DVec3) -> bool {
    area(&[a, b, point]) + area(&[b, c, point]) + area(&[c, a, point]) < area(&[a, b, c]) + ON_PLANE
}

fn distance(point: DVec3, [from, to]: [DVec3; 2]) -> f64 {
    let share = (point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE);
    point.distance(from.lerp(to, share.clamp(0.0, 1.0)))
}

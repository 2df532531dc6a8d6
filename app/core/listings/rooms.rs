//! The rooms that a plan cuts, and where their labels go.

use glam::DVec3;
use wythe_geometry::Plane;
use wythe_ifc::shapes::Role;

use crate::core::federation::{Element, Federation};
use crate::core::tolerance::ON_PLANE;

pub struct Room {
    pub element: Element,
    /// A point inside it.
    pub at: DVec3,
    pub area: f64,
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
    let mut triangles = Vec::new();
    for piece in &federation.member(element.model)?.shape(element.node)?.pieces {
        triangles.extend(piece.mesh.section(&piece.world_from_mesh, cut).triangles);
    }
    let total: f64 = triangles.iter().map(area).sum();
    let centroid = triangles.iter().map(|it| centre(it) * area(it)).sum::<DVec3>() / total;
    let largest = triangles.iter().max_by(|a, b| area(a).total_cmp(&area(b)))?;
    // The centroid of an L-shaped room may lie outside it.
    let at = if triangles.iter().any(|it| holds(it, centroid)) { centroid } else { centre(largest) };
    Some(Room { element, at, area: total })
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

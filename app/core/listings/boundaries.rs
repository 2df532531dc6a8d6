//! Space boundaries, room by room.

use wythe_ifc::query::natural_order;
use wythe_ifc::shapes::BoundaryKind;

use crate::core::federation::{Element, Federation};

pub struct Room {
    pub space: Option<Element>,
    pub name: String,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub kind: BoundaryKind,
    pub element: Option<Element>,
    /// In square metres. None if it has no surface.
    pub area: Option<f64>,
}

/// In the order of the rooms' names.
pub fn by_room(federation: &Federation) -> Vec<Room> {
    let mut rooms = Vec::new();
    for member in federation.members() {
        let mut all: Vec<_> = member.boundaries().0.iter().collect();
        all.sort_by_key(|boundary| (boundary.space, boundary.kind as usize));
        for of_room in all.chunk_by(|a, b| a.space == b.space) {
            let space = of_room[0].space.map(|node| member.element(node));
            let rows = of_room.iter().map(|it| Row {
                kind: it.kind,
                element: it.element.map(|node| member.element(node)),
                area: it.area(),
            });
            rooms.push(Room {
                space,
                name: space.map_or("No space".into(), |space| federation.title(space)),
                rows: rows.collect(),
            });
        }
    }
    rooms.sort_by(|a, b| natural_order(&a.name, &b.name));
    rooms
}

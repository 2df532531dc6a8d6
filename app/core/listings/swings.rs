//! The swings of the doors that a plan cuts, for the screen and for a drawing.

use glam::DVec3;
use rayon::prelude::*;
use wythe_ifc::{Class, shapes};

use crate::core::federation::{Element, Federation};
use crate::core::tolerance::PARALLEL;
use crate::core::view::ViewState;

pub struct Swing {
    pub door: Element,
    pub lines: Vec<Vec<DVec3>>,
}

/// A door is cut if its body is, or one of its parts.
pub fn at_height(federation: &Federation, height: f64) -> Vec<Swing> {
    let mut swings = Vec::new();
    for member in federation.members() {
        let (model, cut) = (&*member.model, member.nodes_where(|it| (it.min.z..it.max.z).contains(&height)));
        let upward = cut.into_iter().flat_map(|node| model.tree().wholes(node).chain([node]));
        let mut doors: Vec<_> = upward.filter(|&node| model.node(node).is_a(Class::IfcDoor)).collect();
        doors.sort_unstable();
        doors.dedup();
        swings.par_extend(doors.into_par_iter().map(|door| {
            let pieces: Vec<_> = member.pieces_under(door).cloned().collect();
            let lines = shapes::door_swing(model, door, &pieces, &member.world_from_model);
            Swing { door: member.element(door), lines }
        }));
    }
    swings
}

impl Swing {
    /// Whether its door shows, and the sides of a section box leave any of it.
    pub fn shows_in(&self, view: &ViewState) -> bool {
        let sides = || view.sections.iter().filter(|plane| plane.normal.z.abs() < PARALLEL);
        let is_kept = |&point: &DVec3| sides().all(|plane| plane.distance(point) <= 0.0);
        !view.hidden.has(self.door) && !view.ghosted.has(self.door) && self.lines.iter().flatten().any(is_kept)
    }
}

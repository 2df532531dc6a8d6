//! Works out an explosion once, for the camera, the stage and the labels alike.

use glam::DVec3;

use crate::core::federation::{Element, ElementSet, Federation, Roster};
use crate::core::view::explode::{Body, Explosion};

/// An explosion, with what it was made for.
#[derive(Default)]
pub struct Exploded {
    pub explosion: Explosion,
    subjects: ElementSet,
    roster: Roster,
}

impl Exploded {
    pub fn of(federation: &Federation, subjects: ElementSet) -> Self {
        Self { explosion: Explosion::of(federation, &subjects), subjects, roster: federation.roster() }
    }

    pub fn is_of(&self, federation: &Federation, subjects: &ElementSet) -> bool {
        self.subjects == *subjects && self.roster == federation.roster()
    }

    /// How far an element moves, at an amount of 1.
    pub fn offset_of(&self, federation: &Federation, element: Element) -> DVec3 {
        let Some(member) = federation.member(element.model) else { return DVec3::ZERO };
        let ancestors = member.model.tree().ancestors(element.node).map(|node| member.element(node));
        let family: Vec<_> = std::iter::once(element).chain(ancestors).collect();
        for it in &self.explosion.moves {
            if let Body::Elements(moved) = &it.body
                && family.iter().any(|&relative| moved.has(relative))
            {
                return it.offset;
            }
        }
        DVec3::ZERO
    }
}

/// Why nothing would be seen to come apart, if that is so.
pub fn why_not(exploded: &Exploded) -> Option<&'static str> {
    if exploded.explosion.moves.len() > 1 {
        None
    } else if exploded.subjects.is_empty() {
        Some("There are no storeys to lift apart. Select a wall, slab or assembly to explode it.")
    } else {
        Some("This has no parts, and no flat material layers, to pull apart. Deselect it to lift the storeys.")
    }
}

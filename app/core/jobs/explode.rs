//! Works out an explosion once, for the camera, the stage and the labels alike.

use glam::DVec3;
use wythe_ifc::shapes::{self, NoLayers};

use crate::core::federation::{Element, ElementSet, Federation, Member, Roster};
use crate::core::listings::bill::{Kind, KindId};
use crate::core::listings::parts::Makeup;
use crate::core::view::Rgb;
use crate::core::view::explode::{Body, Explosion};

/// An explosion, with what it was made for.
#[derive(Default)]
pub struct Exploded {
    pub explosion: Explosion,
    /// The kinds of part in the subjects' bills.
    pub kinds: Vec<Kind>,
    /// For each move: its number and colour in the Parts tab, unless it is of several kinds.
    pub badges: Vec<Option<Badge>>,
    subjects: ElementSet,
    roster: Roster,
}

#[derive(Clone, Copy)]
pub struct Badge {
    pub id: KindId,
    pub color: Rgb,
}

impl Exploded {
    pub fn of(federation: &Federation, subjects: ElementSet) -> Self {
        let explosion = Explosion::of(federation, &subjects);
        let (mut kinds, mut layers) = (Vec::new(), Vec::new());
        for whole in subjects.elements() {
            let Some(member) = federation.member(whole.model) else { continue };
            let makeup = Makeup::of(member, member.model.node(whole.node));
            kinds.extend(makeup.bill.kinds);
            for (number, layer) in (1..).zip(makeup.layers) {
                layers.extend(
                    layer.swatch.map(|it| (layer.name, Badge { id: KindId { whole, number }, color: it.color })),
                );
            }
        }
        // Derived layers come in the order of their set, though some may be missing.
        let mut layers = layers.into_iter();
        let mut badges = Vec::new();
        for it in &explosion.moves {
            badges.push(match &it.body {
                Body::Elements(moved) => {
                    let kind = kinds.iter().find(|kind| moved.elements().all(|part| kind.parts.has(part)));
                    kind.map(|kind| Badge { id: kind.id, color: kind.color })
                }
                Body::Derived { owner, .. } => {
                    layers.find(|(name, badge)| badge.id.whole == *owner && *name == it.label).map(|(_, badge)| badge)
                }
            });
        }
        Self { explosion, kinds, badges, subjects, roster: federation.roster() }
    }

    pub fn is_of(&self, federation: &Federation, subjects: &ElementSet) -> bool {
        self.subjects == *subjects && self.roster == federation.roster()
    }

    pub fn kind(&self, id: KindId) -> Option<&Kind> {
        self.kinds.iter().find(|kind| kind.id == id)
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

    /// Why nothing would be seen to come apart, if that is so.
    pub fn why_not(&self, federation: &Federation) -> Option<String> {
        if self.explosion.moves.len() > 1 {
            return None;
        }
        let Some(first) = self.subjects.first() else {
            return Some("There are no storeys to lift apart. Select a wall, slab or assembly to explode it.".into());
        };
        Some(match federation.member(first.model).and_then(|member| misfit(member, *first)) {
            Some(reason) => format!("This has layers, but cannot be cut into them: {reason}."),
            None => "This has no parts, and no layers to separate. Deselect it to lift the storeys.".into(),
        })
    }
}

fn misfit(member: &Member, element: Element) -> Option<NoLayers> {
    let pieces = &member.shape(element.node)?.pieces;
    let reason = shapes::layers(&member.model, element.node, pieces, &member.world_from_model).err()?;
    (reason != NoLayers::NotLayered).then_some(reason)
}

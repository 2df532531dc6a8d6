//! The placements that a piece cannot keep as they are.
//!
//! A door is placed relative to its opening, and that to its wall. IFC2X3 allows no placement without a product, so
//! where those two stay behind, the door's placement takes theirs into itself. And a piece is moved by moving the
//! placements that are relative to nothing.

use glam::{DAffine3, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::closure::Kept;
use crate::schema::Version;
use crate::{Attr, Class, Entity, Model, Value};

/// No honest chain of placements is longer, and a loop must end.
const LONGEST_CHAIN: usize = 200;

/// A local placement as it is to be written, in the file's units.
pub(super) struct Rewrite<'m> {
    pub relative_to: Option<Entity<'m>>,
    pub axes: DAffine3,
}

#[derive(Default)]
pub(super) struct Rewrites<'m>(FxHashMap<Entity<'m>, Rewrite<'m>>);

impl<'m> Rewrites<'m> {
    pub fn of(model: &'m Model, kept: &Kept, moved: &DAffine3) -> Self {
        let products = model.tree().nodes().map(|node| model.node(node)).filter(|&product| kept.has(product));
        let in_use: FxHashSet<Entity> = products.filter_map(|it| it.get(Attr::ObjectPlacement).entity()).collect();
        let needs_product = model.schema().version() == Version::Ifc2x3;
        let is_dropped = |placement: &Entity| {
            needs_product && placement.is_a(Class::IfcLocalPlacement) && !in_use.contains(placement)
        };
        let moved = DAffine3 { translation: moved.translation / model.scales().length, ..*moved };

        let mut rewrites = FxHashMap::default();
        for placement in model.instances(Class::IfcLocalPlacement).into_iter().filter(|&it| kept.has(it)) {
            let mut rewrite = as_stated(placement);
            let mut has_changed = false;
            for _ in 0..LONGEST_CHAIN {
                let Some(above) = rewrite.relative_to.filter(is_dropped).map(as_stated) else { break };
                rewrite = Rewrite { relative_to: above.relative_to, axes: above.axes * rewrite.axes };
                has_changed = true;
            }
            if rewrite.relative_to.is_none() && moved != DAffine3::IDENTITY {
                rewrite.axes = moved * rewrite.axes;
                has_changed = true;
            }
            if has_changed {
                rewrites.insert(placement, rewrite);
            }
        }
        Self(rewrites)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, entity: Entity<'m>) -> Option<&Rewrite<'m>> {
        self.0.get(&entity)
    }
}

fn as_stated(placement: Entity) -> Rewrite {
    let axes = placement.get(Attr::RelativePlacement);
    let direction = |attribute| vector(axes.get(attribute).get(Attr::DirectionRatios)).try_normalize();
    let z = direction(Attr::Axis).unwrap_or(DVec3::Z);
    let mut candidates = direction(Attr::RefDirection).into_iter().chain([DVec3::X, DVec3::Y]);
    let x = candidates.find_map(|x| x.reject_from_normalized(z).try_normalize()).unwrap_or(DVec3::X);
    let origin = vector(axes.get(Attr::Location).get(Attr::Coordinates));
    Rewrite {
        relative_to: placement.get(Attr::PlacementRelTo).entity(),
        axes: DAffine3::from_cols(x, z.cross(x), z, origin),
    }
}

fn vector(numbers: Value) -> DVec3 {
    let mut vector = DVec3::ZERO;
    for (axis, number) in numbers.items().take(3).enumerate() {
        vector[axis] = number.real().unwrap_or_default();
    }
    vector
}

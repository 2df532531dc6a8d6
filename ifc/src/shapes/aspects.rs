//! The names that shape aspects give to the items of a body.

use std::borrow::Cow;

use super::mapper::Mapper;
use super::representation;
use super::store::Store;
use crate::{Attr, Class, Entity};

/// One for each item of a product's body, in the order of its pieces. None at all where the model has no aspects.
pub(crate) fn aspect_names(product: Entity<'_>) -> Vec<Option<Cow<'_, str>>> {
    let model = product.model();
    if model.instances_are_absent(Class::IfcShapeAspect) {
        return Vec::new();
    }
    let store = Store::default();
    // Whatever goes wrong here was reported when the model was loaded.
    let leaves = Mapper::new(model, &store).leaves(&representation::body(product)).unwrap_or_default();
    leaves.iter().map(|leaf| aspect_name(Entity { model, record: leaf.item.record })).collect()
}

/// That of the first shape aspect that holds the item and has one.
pub(super) fn aspect_name(item: Entity<'_>) -> Option<Cow<'_, str>> {
    let holders = item.referrers(Class::IfcShapeRepresentation, Attr::Items);
    holders
        .flat_map(|holder| holder.referrers(Class::IfcShapeAspect, Attr::ShapeRepresentations))
        .find_map(Entity::name)
}

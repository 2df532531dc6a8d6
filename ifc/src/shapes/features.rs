//! Openings and projections.
//!
//! A feature is read as solids in the project's coordinates, once for all the parts that it cuts. One that has a shape
//! and yields no solid is reported on its host, unless that shape is a `Reference`, which says that it is cut already.

use std::rc::Rc;

use wythe_geometry::{Bounds, Solid};

use super::drawing::is_drawn_in_lines;
use super::mapper::{Fault, Mapper, Result};
use super::representation::{Purpose, body, representations};
use crate::{Attr, Class, Entity};

/// One solid of a feature, in the project's coordinates.
#[derive(Clone)]
pub(super) struct Void {
    pub solid: Solid,
    pub bounds: Bounds,
}

#[derive(Default)]
pub(super) struct Features {
    pub openings: Vec<Rc<[Void]>>,
    pub projections: Vec<Void>,
}

impl Features {
    pub fn is_empty(&self) -> bool {
        self.openings.is_empty() && self.projections.is_empty()
    }

    pub fn may_touch(&self, bounds: Bounds) -> bool {
        !self.projections.is_empty() || self.openings_near(bounds).next().is_some()
    }

    pub fn openings_near(&self, bounds: Bounds) -> impl Iterator<Item = &Void> {
        self.openings.iter().flat_map(|voids| voids.iter()).filter(move |void| void.bounds.overlaps(bounds))
    }
}

impl<'m> Mapper<'m> {
    /// A product's own features, and the openings of the wholes that it is part of.
    pub fn features(&self, product: Entity<'m>) -> Features {
        if product.is_a(Class::IfcFeatureElement) {
            return Features::default();
        }
        let tree = self.model.tree();
        let wholes = std::iter::successors(product.node().and_then(|node| tree.whole(node)), |&node| tree.whole(node));
        let wholes = wholes
            .take(crate::tree::DEEPEST_TREE)
            .map(|whole| self.model.node(whole))
            .take_while(|whole| whole.is_a(Class::IfcElement));
        let openings = [product].into_iter().chain(wholes).flat_map(|host| {
            host.related(Class::IfcRelVoidsElement, Attr::RelatingBuildingElement, Attr::RelatedOpeningElement)
        });
        // A door that is a part of its wall is not cut by the opening that it fills.
        let is_filled = |opening: &Entity| {
            product
                .related(Class::IfcRelFillsElement, Attr::RelatedBuildingElement, Attr::RelatingOpeningElement)
                .any(|filled| filled == *opening)
        };
        let openings = openings
            .filter(|opening| !is_filled(opening))
            .map(|opening| self.remembered(&self.voids, opening, || self.solids_of(opening).into()));
        let projections =
            product.related(Class::IfcRelProjectsElement, Attr::RelatingElement, Attr::RelatedFeatureElement);
        Features {
            openings: openings.collect(),
            projections: projections.flat_map(|projection| self.solids_of(projection)).collect(),
        }
    }

    fn solids_of(&self, feature: Entity<'m>) -> Vec<Void> {
        match self.read_solids(feature) {
            Ok(voids) => voids,
            Err(fault) => {
                self.warn(format_args!("{feature} is not applied: {fault}"));
                Vec::new()
            }
        }
    }

    fn read_solids(&self, feature: Entity<'m>) -> Result<Vec<Void>> {
        let (world_from_feature, body) = (self.world_from(feature)?, body(feature));
        if body.is_empty() {
            let is_cut_already = representations(feature).any(|found| found.purpose == Purpose::Reference);
            let has_no_shape = feature.get(Attr::Representation).is_null();
            return if is_cut_already || has_no_shape {
                Ok(Vec::new())
            } else {
                Err(Fault::at(feature, "has no body"))
            };
        }
        let (mut voids, mut has_item) = (Vec::new(), false);
        for leaf in self.leaves(&body)?.into_iter().filter(|leaf| !is_drawn_in_lines(leaf.item)) {
            has_item = true;
            let Some(solid) = self.or_skip(self.solid(leaf.item))? else { continue };
            if solid.is_empty() {
                self.warn(format_args!("{feature} is not applied in full: {} is empty", leaf.item));
                continue;
            }
            let solid = solid.placed(&(world_from_feature * leaf.product_from_item));
            voids.push(Void { bounds: solid.bounds(&solid.frame), solid });
        }
        if has_item { Ok(voids) } else { Err(Fault::at(feature, "has no solid")) }
    }
}

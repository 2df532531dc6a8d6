//! Containers, wholes and placements.

use wythe_ifc::{Attr as A, Class as C, Entity, Model};

use super::{MOST_NAMED, each};
use crate::report::Finding;

fn containers(entity: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
    entity.related(C::IfcRelContainedInSpatialStructure, A::RelatedElements, A::RelatingStructure)
}

fn wholes(entity: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
    entity.related(C::IfcRelAggregates, A::RelatedObjects, A::RelatingObject)
}

fn nests(entity: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
    entity.related(C::IfcRelNests, A::RelatedObjects, A::RelatingObject)
}

fn several<'m>(verb: &str, others: impl Iterator<Item = Entity<'m>>) -> Option<String> {
    let others: Vec<_> = others.take(MOST_NAMED).collect();
    let titles = || others.iter().map(|other| other.title()).collect::<Vec<_>>().join(" and ");
    (others.len() > 1).then(|| format!("it is {verb} {}", titles()))
}

pub(super) fn one_container(model: &Model) -> Vec<Finding> {
    each(model, C::IfcProduct, |product| several("contained in", containers(product)))
}

pub(super) fn one_whole(model: &Model) -> Vec<Finding> {
    each(model, C::IfcObjectDefinition, |object| {
        several("part of", wholes(object)).or_else(|| several("nested in", nests(object)))
    })
}

pub(super) fn placement_for_shape(model: &Model) -> Vec<Finding> {
    each(model, C::IfcProduct, |product| {
        let has_shape = || {
            product
                .get(A::Representation)
                .get(A::Representations)
                .entities()
                .any(|it| it.is_a(C::IfcShapeRepresentation))
        };
        (product.get(A::ObjectPlacement).is_null() && has_shape()).then(|| "it has a shape but no placement".into())
    })
}

/// The classes that may aggregate a spatial element, or nothing if the rule does not cover it.
fn proper_wholes(entity: Entity) -> Option<Vec<C>> {
    let own = entity.class();
    Some(match own {
        C::IfcSpace => {
            vec![
                C::IfcBuildingStorey,
                own,
                C::IfcBuilding,
                C::IfcFacilityPart,
                C::IfcFacility,
                C::IfcSite,
                C::IfcProject,
            ]
        }
        C::IfcBuildingStorey => vec![C::IfcBuilding, own],
        C::IfcBridgePart => vec![C::IfcBridge, own],
        C::IfcRoadPart => vec![C::IfcRoad, own],
        C::IfcRailwayPart => vec![C::IfcRailway, own],
        C::IfcMarinePart => vec![C::IfcMarineFacility, own],
        C::IfcFacilityPartCommon => vec![C::IfcFacility, own],
        C::IfcSite => vec![C::IfcProject, own],
        C::IfcExternalSpatialElement | C::IfcBuilding => vec![C::IfcProject, C::IfcSite, own],
        _ if entity.is_a(C::IfcFacility) => vec![C::IfcProject, C::IfcSite, own],
        _ => return None,
    })
}

pub(super) fn breakdown(model: &Model) -> Vec<Finding> {
    let mut findings =
        each(model, C::IfcProject, |project| Some(format!("the project is part of {}", wholes(project).next()?)));
    findings.extend(each(model, C::IfcSpatialElement, |element| {
        let proper = proper_wholes(element)?;
        let fault = match wholes(element).collect::<Vec<_>>().as_slice() {
            [] => "it is part of nothing".into(),
            [whole] if proper.iter().any(|&class| whole.is_a(class)) => return None,
            [whole] => format!("it is part of an {}", whole.class_name()),
            many => format!("it is part of {} wholes", many.len()),
        };
        Some(format!(
            "{fault}; it belongs in one {}",
            proper.iter().map(|class| class.name()).collect::<Vec<_>>().join(" or ")
        ))
    }));
    findings
}

fn contained_part(element: Entity) -> Option<String> {
    let (whole, container) = (wholes(element).find(|whole| whole.is_a(C::IfcElement))?, containers(element).next()?);
    Some(format!("it is part of {}, and also contained in {}", whole.title(), container.title()))
}

pub(super) fn parts_not_contained(model: &Model) -> Vec<Finding> {
    each(model, C::IfcElement, contained_part)
}

pub(super) fn one_home(model: &Model) -> Vec<Finding> {
    each(model, C::IfcElement, |element| {
        let is_in = |relationship, side| element.referrers(relationship, side).next().is_some();
        let homes = [
            ("a container", is_in(C::IfcRelContainedInSpatialStructure, A::RelatedElements)),
            ("a whole", is_in(C::IfcRelAggregates, A::RelatedObjects)),
            ("a nest", is_in(C::IfcRelNests, A::RelatedObjects)),
            ("a host that it voids", is_in(C::IfcRelVoidsElement, A::RelatedOpeningElement)),
            ("a host that it adheres to", is_in(C::IfcRelAdheresToElement, A::RelatedSurfaceFeatures)),
        ];
        let held: Vec<_> = homes.into_iter().filter(|(_, is_held)| *is_held).map(|(home, _)| home).collect();
        match held.as_slice() {
            [] => Some("it has no container, whole or host".into()),
            [_] => None,
            several => Some(format!("it has {}", several.join(" and "))),
        }
    })
}

pub(super) fn containment(model: &Model) -> Vec<Finding> {
    each(model, C::IfcProduct, |product| {
        let container = containers(product).next();
        let needs_one = if product.is_a(C::IfcAnnotation) {
            !nests(product).any(|host| host.is_a(C::IfcAnnotation))
        } else if product.is_a(C::IfcElement) {
            // In IFC2X3 nesting is a kind of decomposition.
            let is_old = model.schema().version() == wythe_ifc::schema::Version::Ifc2x3;
            let is_part = wholes(product).next().is_some() || (is_old && nests(product).next().is_some());
            !product.is_a(C::IfcFeatureElement) && !is_part
        } else if product.is_a(C::IfcGrid) {
            true
        } else if product.is_spatial() {
            // Where these belong is the concern of SPS002.
            false
        } else {
            return container.map(|container| {
                format!("an {} has no container, but it is in {}", product.class_name(), container.title())
            });
        };
        if needs_one && container.is_none() {
            Some("it is in no spatial container".into())
        } else {
            contained_part(product)
        }
    })
}

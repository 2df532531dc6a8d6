//! Which records a piece needs.
//!
//! Whatever a kept record refers to is kept. But IFC says most things the other way round: a relationship or a style
//! refers to its subject. [`COMPANIONS`] lists those that come along with their subject, and any other relationship comes
//! if it ties together only what is there anyway. The two steps take turns until nothing is added.

use super::placements::Rewrites;
use crate::{Attr as A, Class as C, Entity, Kind, Model, Value};

/// A record of this class comes along if its attribute names something that is kept.
struct Companion {
    class: C,
    subject: A,
    /// Whether the attribute is a list that loses what is not kept.
    is_trimmed: bool,
}

const fn with(class: C, subject: A) -> Companion {
    Companion { class, subject, is_trimmed: false }
}

const fn with_any(class: C, subject: A) -> Companion {
    Companion { class, subject, is_trimmed: true }
}

const COMPANIONS: [Companion; 35] = [
    // The path above.
    with_any(C::IfcRelAggregates, A::RelatedObjects),
    with_any(C::IfcRelNests, A::RelatedObjects),
    with_any(C::IfcRelContainedInSpatialStructure, A::RelatedElements),
    with_any(C::IfcRelReferencedInSpatialStructure, A::RelatedElements),
    with_any(C::IfcRelDeclares, A::RelatedDefinitions),
    with_any(C::IfcRelPositions, A::RelatedProducts),
    // A feature and its host cannot do without each other.
    with(C::IfcRelVoidsElement, A::RelatingBuildingElement),
    with(C::IfcRelVoidsElement, A::RelatedOpeningElement),
    with(C::IfcRelProjectsElement, A::RelatingElement),
    with(C::IfcRelProjectsElement, A::RelatedFeatureElement),
    with(C::IfcRelAdheresToElement, A::RelatingElement),
    with(C::IfcRelAdheresToElement, A::RelatedSurfaceFeatures),
    with(C::IfcRelConnectsPortToElement, A::RelatedElement),
    with(C::IfcRelConnectsPortToElement, A::RelatingPort),
    // Data.
    with_any(C::IfcRelDefines, A::RelatedObjects),
    with_any(C::IfcRelDefinesByTemplate, A::RelatedPropertySets),
    with_any(C::IfcRelAssociates, A::RelatedObjects),
    with_any(C::IfcRelAssignsToGroup, A::RelatedObjects),
    with_any(C::IfcExternalReferenceRelationship, A::RelatedResourceObjects),
    with(C::IfcMaterialProperties, A::Material),
    with(C::IfcMaterialClassificationRelationship, A::ClassifiedMaterial),
    with(C::IfcProfileProperties, A::ProfileDefinition),
    // Looks.
    with(C::IfcStyledItem, A::Item),
    with(C::IfcMaterialDefinitionRepresentation, A::RepresentedMaterial),
    with_any(C::IfcPresentationLayerAssignment, A::AssignedItems),
    with(C::IfcIndexedColourMap, A::MappedTo),
    with(C::IfcIndexedTextureMap, A::MappedTo),
    with(C::IfcTextureMap, A::MappedTo),
    with(C::IfcShapeAspect, A::PartOfProductDefinitionShape),
    // Where it stands.
    with(C::IfcGeometricRepresentationSubContext, A::ParentContext),
    with(C::IfcCoordinateOperation, A::SourceCRS),
    with(C::IfcWellKnownText, A::CoordinateReferenceSystem),
    with(C::IfcGrid, A::UAxes),
    with(C::IfcGrid, A::VAxes),
    with(C::IfcGrid, A::WAxes),
];

pub(super) struct Kept {
    by_record: Vec<bool>,
}

impl Kept {
    pub fn of<'m>(model: &'m Model, seeds: &[Entity<'m>], rewrites: &Rewrites<'m>) -> Self {
        let mut kept = Self { by_record: vec![false; model.record_count()] };
        let mut waiting = model.instances_where(|class| {
            let is_a = |ancestor| model.schema().is_a(class, ancestor);
            is_a(C::IfcRelationship) || is_a(C::IfcAlignment) || COMPANIONS.iter().any(|it| is_a(it.class))
        });
        let mut arriving = seeds.to_vec();
        while !arriving.is_empty() {
            kept.follow(std::mem::take(&mut arriving), rewrites);
            waiting.retain(|&entity| !kept.has(entity));
            arriving.extend(waiting.iter().filter(|&&entity| kept.brings(entity)));
            arriving.extend(kept.nested_essentials(model));
        }
        kept
    }

    pub fn has(&self, entity: Entity) -> bool {
        self.by_record[entity.record.index()]
    }

    fn follow<'m>(&mut self, mut pending: Vec<Entity<'m>>, rewrites: &Rewrites<'m>) {
        let mut values: Vec<Value> = Vec::new();
        while let Some(entity) = pending.pop() {
            if std::mem::replace(&mut self.by_record[entity.record.index()], true) {
                continue;
            }
            if let Some(rewrite) = rewrites.get(entity) {
                pending.extend(rewrite.relative_to);
                continue;
            }
            let followed = entity.values().items().enumerate().filter(|&(place, _)| !is_trimmed(entity, place));
            values.extend(followed.map(|(_, value)| value));
            while let Some(value) = values.pop() {
                match value.reference() {
                    Some(id) => pending.extend(entity.model().entity(id)),
                    // Long lists of numbers are most of a file.
                    None if value.source().contains(&b'#') => values.extend(value.items()),
                    None => {}
                }
            }
        }
    }

    fn brings(&self, entity: Entity) -> bool {
        let has_any = |value: Value| value.entities().any(|subject| self.has(subject));
        if entity.is_a(C::IfcAlignment) {
            // Something is placed along its curve.
            let shapes = entity.get(A::Representation).get(A::Representations).entities();
            return shapes.map(|shape| shape.get(A::Items)).any(has_any);
        }
        if is_companion(entity) {
            return COMPANIONS.iter().any(|it| entity.is_a(it.class) && has_any(entity.get(it.subject)));
        }
        let mut ends = entity.values().items().filter(|&value| names_objects(value)).peekable();
        ends.peek().is_some() && ends.all(has_any)
    }

    /// An alignment is nothing without its layouts and their segments.
    fn nested_essentials<'m>(&self, model: &'m Model) -> Vec<Entity<'m>> {
        let mut missing = Vec::new();
        for link in model.instances(C::IfcRelNests) {
            let Some(whole) = link.get(A::RelatingObject).entity() else { continue };
            if self.has(whole) && (whole.is_a(C::IfcAlignment) || whole.is_a(C::IfcLinearElement)) {
                missing.extend(link.get(A::RelatedObjects).entities().filter(|&part| !self.has(part)));
            }
        }
        missing
    }
}

fn is_companion(entity: Entity) -> bool {
    COMPANIONS.iter().any(|companion| entity.is_a(companion.class))
}

fn names_objects(value: Value) -> bool {
    value.entities().next().is_some_and(|first| first.is_a(C::IfcRoot))
}

/// Whether a record's value at this place is a list from which all that is not kept is left out.
pub(super) fn is_trimmed(entity: Entity, place: usize) -> bool {
    let is_relationship = entity.is_a(C::IfcRelationship);
    let can_be = is_relationship
        || entity.is_a(C::IfcPresentationLayerAssignment)
        || entity.is_a(C::IfcExternalReferenceRelationship);
    if !can_be {
        return false;
    }
    let Some((attribute, value)) = entity.attributes().nth(place) else { return false };
    if is_companion(entity) {
        return COMPANIONS.iter().any(|it| it.is_trimmed && it.subject == attribute.name && entity.is_a(it.class));
    }
    value.kind() == Kind::List && names_objects(value)
}

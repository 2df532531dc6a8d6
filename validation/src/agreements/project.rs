//! The file as a whole: its schema, what the project declares, its groups, and records that nothing uses.

use rustc_hash::FxHashMap;
use wythe_ifc::{Attr as A, Class as C, Entity};

use super::{Agreement, Audit, is_any, rule};
use crate::{OFFICIAL_SCHEMAS, alternatives, quoted};

pub const RULES: &[Agreement] = &[
    rule("IFC101", official_schema, "The schema is one of the official releases"),
    rule("IFC106", all_in_use, "Every record is used by some object or relationship").advice(),
    rule("PJS002", declarations, "The project declares types, groups, actors and the like, and no elements"),
    rule("GRP001", acyclic_groups, "No group or system is a member of itself"),
];

const DECLARABLE: [C; 8] = [
    C::IfcActor,
    C::IfcControl,
    C::IfcGroup,
    C::IfcProcess,
    C::IfcProjectLibrary,
    C::IfcPropertySetTemplate,
    C::IfcResource,
    C::IfcTypeObject,
];

/// The inverse attributes by which a record that is in use makes another so, as an item does its style.
const ATTACHMENTS: &str = "StyledByItem LayerAssignment LayerAssignments HasSubContexts HasCoordinateOperation \
    WellKnownText HasProperties HasRepresentation HasColours HasTextures HasShapeAspects \
    Relates RelatesTo IsRelatedBy IsRelatedWith IsPointer IsPointedTo ApprovedResources HasApprovals HasConstraints \
    PropertiesForConstraint PropertyDependsOn PropertyForDependance HasExternalReference HasExternalReferences \
    ExternalReferenceForResources";

fn official_schema(audit: &mut Audit) {
    let name = audit.model.step_file().schema_name().unwrap_or_default();
    let fault = || format!("the schema is {}, and must be {}", quoted(&name), alternatives(OFFICIAL_SCHEMAS));
    audit.judge(None, (!OFFICIAL_SCHEMAS.contains(&&*name)).then(fault));
}

/// Spreads from the records that have a GlobalId along all references, and back along the attachments.
fn all_in_use(audit: &mut Audit) {
    let (population, schema) = (audit.population, audit.model.schema());
    let attachments_of = |&class: &C| {
        let inverses = schema.inverses(class).filter(|inverse| ATTACHMENTS.split(' ').any(|name| name == inverse.name));
        inverses
            .filter_map(|inverse| Some((inverse.class, schema.position(inverse.class, inverse.attribute)?)))
            .collect()
    };
    let mut attachments: Vec<Option<Vec<(C, usize)>>> = vec![None; C::ALL.len()];
    // A record of no known class may well be an object.
    let roots = audit.model.instances_where(|class| class == C::Unknown || schema.is_a(class, C::IfcRoot));
    let mut pending: Vec<u32> = roots.iter().map(|root| root.index() as u32).collect();
    let mut is_used = vec![false; audit.model.record_count()];
    while let Some(record) = pending.pop() {
        if std::mem::replace(&mut is_used[record as usize], true) {
            continue;
        }
        let entity = population.entity(record);
        // Being related to a resource that is in use does not put another to use.
        if entity.is_a(C::IfcResourceLevelRelationship) {
            continue;
        }
        pending.extend(population.graph.forward.of(record).map(|link| link.record).filter(|&it| !is_used[it as usize]));
        let attachments = attachments[entity.class() as usize].get_or_insert_with(|| attachments_of(&entity.class()));
        for link in population.graph.backward.of(record).filter(|link| !is_used[link.record as usize]) {
            let referrer = population.entity(link.record);
            if attachments.iter().any(|&(class, place)| usize::from(link.place) == place && referrer.is_a(class)) {
                pending.push(link.record);
            }
        }
    }
    audit.applies = true;
    for (record, _) in (0..).zip(is_used).filter(|&(_, is_used)| !is_used) {
        let fault = "no object or relationship uses it, directly or through other records";
        audit.judge(Some(population.entity(record)), Some(fault.into()));
    }
}

fn declarations(audit: &mut Audit) {
    let projects = audit.model.instances(C::IfcProject).into_iter();
    let declared = projects.flat_map(|it| it.related(C::IfcRelDeclares, A::RelatingContext, A::RelatedDefinitions));
    audit.each_of(declared.collect(), |entity| {
        let fault = || format!("the project declares it, but may declare only an {}", alternatives(DECLARABLE));
        (!is_any(entity, &DECLARABLE)).then(fault)
    });
}

/// A depth-first search down the members. To meet a group that is still open is to have come round to it.
fn acyclic_groups(audit: &mut Audit) {
    let members = |group| {
        let all = Entity::related(group, C::IfcRelAssignsToGroup, A::RelatingGroup, A::RelatedObjects);
        all.filter(|member| member.is_a(C::IfcGroup))
    };
    let mut is_open = FxHashMap::default();
    for first in audit.model.instances(C::IfcGroup) {
        audit.applies = true;
        if is_open.contains_key(&first) {
            continue;
        }
        is_open.insert(first, true);
        let mut path = vec![(first, members(first))];
        while let Some((group, rest)) = path.last_mut() {
            let group = *group;
            let Some(member) = rest.next() else {
                is_open.insert(group, false);
                path.pop();
                continue;
            };
            match is_open.get(&member) {
                Some(true) if member == group => audit.judge(Some(member), Some("it is a member of itself".into())),
                Some(true) => audit.judge(Some(member), Some(format!("it is a member of {group}, which is within it"))),
                Some(false) => {}
                None => {
                    is_open.insert(member, true);
                    path.push((member, members(member)));
                }
            }
        }
    }
}

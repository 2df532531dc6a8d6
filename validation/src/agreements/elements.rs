//! Doors, windows, stairs, parts and their property sets.

use wythe_ifc::schema::Version;
use wythe_ifc::{Attr as A, Class as C};

use super::{Agreement, Audit, distinct, is_any, parts, rule, shown, wholes};
use crate::{alternatives, quoted};

pub const RULES: &[Agreement] = &[
    rule("BLT001", door_operations, "A door's operation is given once, and named only if user-defined").since_ifc4(),
    rule("BLT002", window_partitions, "A window's partitioning is given once, and named only if user-defined")
        .since_ifc4(),
    rule("BLT003", stair_parts, "A stair's parts are flights, landings and railings").advice(),
    rule("OJP001", part_placements, "A part is placed relative to its whole").only(&[Version::Ifc2x3, Version::Ifc4]),
    rule("PSE002", own_set_names, "The name of a set of one's own does not look like a standard one").advice(),
];

const STAIR_PARTS: [C; 3] = [C::IfcStairFlight, C::IfcSlab, C::IfcRailing];

fn door_operations(audit: &mut Audit) {
    given_once(audit, [C::IfcDoor, C::IfcDoorType], A::OperationType, A::UserDefinedOperationType);
}

fn window_partitions(audit: &mut Audit) {
    given_once(audit, [C::IfcWindow, C::IfcWindowType], A::PartitioningType, A::UserDefinedPartitioningType);
}

/// An occurrence leaves `choice` to its type. Without a type, `own_name` goes with USERDEFINED alone.
fn given_once(audit: &mut Audit, classes @ [_, type_class]: [C; 2], choice: A, own_name: A) {
    for class in classes {
        audit.each(class, |object| {
            let (chosen, named) = (object.get(choice), object.get(own_name));
            match object.related(C::IfcRelDefinesByType, A::RelatedObjects, A::RelatingType).next() {
                Some(kind) => (kind.is_a(type_class) && !chosen.is_null())
                    .then(|| format!("its {choice} is {}, and must be left to its type, {kind}", shown(chosen))),
                None => (!named.is_null() && !chosen.is("USERDEFINED")).then(|| {
                    format!(
                        "its {own_name} is {}, but its {choice} is {}, not USERDEFINED",
                        shown(named),
                        shown(chosen)
                    )
                }),
            }
        });
    }
}

fn stair_parts(audit: &mut Audit) {
    audit.each(C::IfcStair, |stair| {
        let odd = parts(stair).find(|&part| !is_any(part, &STAIR_PARTS))?;
        Some(format!("its part {odd} is not an {}", alternatives(STAIR_PARTS)))
    });
}

fn part_placements(audit: &mut Audit) {
    let links = audit.model.instances(C::IfcRelAggregates).into_iter();
    let of_elements =
        links.filter(|link| link.get(A::RelatingObject).entity().is_some_and(|it| it.is_a(C::IfcElement)));
    let all = of_elements.flat_map(|link| link.get(A::RelatedObjects).entities());
    audit.each_of(distinct(all.filter(|part| part.is_a(C::IfcElement))), |part| {
        let whole = wholes(part).find(|whole| whole.is_a(C::IfcElement))?;
        let placement = part.get(A::ObjectPlacement);
        if !placement.entity().is_some_and(|placement| placement.is_a(C::IfcLocalPlacement)) {
            return Some(format!("its placement is {}, and must be a local one within {whole}", shown(placement)));
        }
        let (base, proper) = (placement.get(A::PlacementRelTo), whole.get(A::ObjectPlacement));
        (base.is_null() || base.reference() != proper.reference()).then(|| {
            format!(
                "its PlacementRelTo is {}, but the placement of its whole, {whole}, is {}",
                shown(base),
                shown(proper)
            )
        })
    });
}

fn own_set_names(audit: &mut Audit) {
    audit.each(C::IfcPropertySet, |set| {
        let name = set.name().filter(|name| !name.starts_with("Pset_"))?;
        let is_alike = name.get(..4)?.eq_ignore_ascii_case("pset");
        is_alike.then(|| format!("its name {} can be taken for one that starts with Pset_", quoted(&name)))
    });
}

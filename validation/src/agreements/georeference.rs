//! Coordinate reference systems, and the operations that lead to them.

use wythe_ifc::schema::Version;
use wythe_ifc::{Attr as A, Class as C, Entity, Value, si_factor};

use super::epsg::{self, Meaning};
use super::{Agreement, Audit, has_text, rule, shown};
use crate::quoted;
use crate::tolerance::SAME_SCALE;

pub const RULES: &[Agreement] = &[
    rule("GRF001", one_operation, "All geometric contexts are put on the map in the same way").since_ifc4x3(),
    rule("GRF003", has_system, "A building or a facility has a coordinate reference system").since_ifc4().advice(),
    rule("GRF004", known_codes, "An EPSG code is that of a current reference system or datum").since_ifc4(),
    rule("GRF005", scales, "A map conversion's scale takes the project's unit to the map's").since_ifc4().advice(),
    rule("GRF006", well_known_text, "A system with no EPSG code is named 'WKT', and given as such").since_ifc4x3(),
    rule("GRF007", vertical_datums, "A vertical datum's EPSG code is of a system that has heights").since_ifc4(),
    rule("GRF008", rigid_measures, "A rigid operation's coordinates are lengths or angles").since_ifc4(),
];

fn one_operation(audit: &mut Audit) {
    let operation_of = |context| Entity::referrers(context, C::IfcCoordinateOperation, A::SourceCRS).next();
    let contexts = audit.exactly(C::IfcGeometricRepresentationContext);
    let Some(first) = contexts.iter().find_map(|&context| operation_of(context)) else { return };
    audit.each_of(contexts, |context| {
        let Some(own) = operation_of(context) else {
            return Some(format!("it has no coordinate operation, but another context has {first}"));
        };
        if own.class() != first.class() {
            return Some(format!("it has {own}, but another context has {first}"));
        }
        let mut pairs = own.attributes().zip(first.attributes()).filter(|((it, _), _)| it.name != A::SourceCRS);
        let ((attribute, value), (_, other)) = pairs.find(|((_, value), (_, other))| !is_same(*value, *other))?;
        Some(format!("its {own} has the {} {}, but {first} has {}", attribute.name, shown(value), shown(other)))
    });
}

fn is_same(one: Value, other: Value) -> bool {
    one.type_name() == other.type_name() && one.real() == other.real() && one.reference() == other.reference()
}

fn has_system(audit: &mut Audit) {
    let has_none = audit.model.instances(C::IfcCoordinateReferenceSystem).is_empty();
    let class = if audit.version() == Version::Ifc4 { C::IfcBuilding } else { C::IfcFacility };
    audit.each(class, |_| {
        has_none.then(|| "the file has no coordinate reference system, such as an IfcProjectedCRS".into())
    });
}

/// A datum may be given by its own code, or by that of a system that rests on it.
fn known_codes(audit: &mut Audit) {
    let datums = [(A::GeodeticDatum, Meaning::GeodeticDatum), (A::VerticalDatum, Meaning::VerticalDatum)];
    for attribute in [A::Name, A::GeodeticDatum, A::VerticalDatum] {
        audit.each(C::IfcCoordinateReferenceSystem, |system| {
            let name = system.get(attribute).text().filter(|name| name.starts_with("EPSG:"))?;
            let is_datum = datums.iter().any(|&(own, datum)| own == attribute && epsg::means(&name, datum));
            let fault = || format!("its {attribute} is {}, which is no current code of that kind", quoted(&name));
            (!is_datum && epsg::system(&name).is_none()).then(fault)
        });
    }
}

/// A registered system has its own unit, whatever `MapUnit` says.
fn scales(audit: &mut Audit) {
    let metres = audit.model.scales().length;
    audit.each(C::IfcMapConversion, |conversion| {
        let system = conversion.get(A::TargetCRS).entity()?;
        let name = system.name().unwrap_or_default();
        let map_metres = match epsg::system(&name).map(|registered| registered.metres) {
            Some(Some(metres)) => metres,
            Some(None) => return Some(format!("it leads to {name}, which is no map and so has no unit of length")),
            None => si_factor(system.get(A::MapUnit).entity()?)?,
        };
        let (scale, proper) = (conversion.get(A::Scale), metres / map_metres);
        ((scale.real().unwrap_or(1.) / proper - 1.).abs() > SAME_SCALE).then(|| {
            let units = format!("the project's unit is {metres} m and that of {} is {map_metres} m", quoted(&name));
            format!("its Scale is {}, but {units}, so it must be {proper}", shown(scale))
        })
    });
}

fn well_known_text(audit: &mut Audit) {
    audit.each(C::IfcCoordinateReferenceSystem, |system| {
        let (name, text) =
            (system.get(A::Name), system.referrers(C::IfcWellKnownText, A::CoordinateReferenceSystem).next());
        match text {
            Some(_) if has_text(system, A::Name, "WKT") => None,
            Some(text) => Some(format!("{text} defines it, so its Name must be 'WKT', not {}", shown(name))),
            None if name.text().is_some_and(|name| name.starts_with("EPSG:")) => None,
            None => Some(format!("its Name is {}, which is no EPSG code, and it has no IfcWellKnownText", shown(name))),
        }
    });
}

fn vertical_datums(audit: &mut Audit) {
    audit.each(C::IfcCoordinateReferenceSystem, |system| {
        let name = system.get(A::VerticalDatum).text()?;
        (!epsg::system(&name)?.has_height && !epsg::means(&name, Meaning::VerticalDatum))
            .then(|| format!("its VerticalDatum is {name}, which is not a system of heights"))
    });
}

fn rigid_measures(audit: &mut Audit) {
    for attribute in [A::FirstCoordinate, A::SecondCoordinate] {
        audit.each(C::IfcRigidOperation, |operation| {
            let value = operation.get(attribute);
            (!matches!(value.type_name(), Some("IfcLengthMeasure" | "IfcPlaneAngleMeasure"))).then(|| {
                format!(
                    "its {attribute} is {}, and must be an IfcLengthMeasure or an IfcPlaneAngleMeasure",
                    shown(value)
                )
            })
        });
    }
}

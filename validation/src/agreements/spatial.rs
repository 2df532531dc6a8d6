//! Sites, facilities and storeys.

use wythe_ifc::schema::Version;
use wythe_ifc::{Attr as A, Class as C, Entity};

use super::{Agreement, Audit, is_any, parts, rule, wholes};

pub const RULES: &[Agreement] = &[
    rule("SPS001", coordination_view, "A coordination view has at most one site, and its buildings stand on it")
        .only(&[Version::Ifc2x3]),
    rule("SPS002", breakdown, "Sites, facilities, storeys and spaces nest as they should").since_ifc4(),
    rule("SPS008", no_shapes, "Storeys, sites and infrastructure have no shape beside those of their elements")
        .advice(),
];

/// The classes that the table of spatial composition covers.
const TABLED: [C; 7] = [
    C::IfcSite,
    C::IfcFacility,
    C::IfcFacilityPart,
    C::IfcBuilding,
    C::IfcBuildingStorey,
    C::IfcSpace,
    C::IfcExternalSpatialElement,
];

fn coordination_view(audit: &mut Audit) {
    let file = audit.model.step_file();
    let mut descriptions = file.header("FILE_DESCRIPTION").into_iter().flat_map(|entry| entry.item(0).items());
    if !descriptions.any(|line| file.text(line).is_some_and(|line| line.contains("CoordinationView_V2.0"))) {
        return;
    }
    let (sites, buildings) = (audit.model.instances(C::IfcSite), audit.model.instances(C::IfcBuilding));
    for &site in sites.iter().skip(1) {
        audit.judge(Some(site), Some(format!("{} is a site too, and there may be only one", sites[0])));
    }
    audit.judge(None, buildings.is_empty().then(|| "there is no IfcBuilding".into()));
    let proper = if sites.is_empty() { C::IfcProject } else { C::IfcSite };
    audit.each_of(buildings, |building| match wholes(building).next() {
        Some(whole) if whole.is_a(proper) => None,
        Some(whole) => Some(format!("it is part of {whole}, and must be part of the {proper}")),
        None => Some(format!("it is part of nothing, and must be part of the {proper}")),
    });
}

fn is_tabled(entity: Entity) -> bool {
    is_any(entity, &TABLED)
}

/// `wythe check` holds each tabled class to its wholes. What is left is that those wholes have no other parts.
fn breakdown(audit: &mut Audit) {
    let upward = wythe_review::rules::check_one("SPS002", audit.model);
    audit.findings.extend(upward.into_iter().flat_map(|check| check.findings));
    audit.applies = true;
    let places = [C::IfcProject, C::IfcSpatialElement].into_iter().flat_map(|class| audit.model.instances(class));
    for whole in places.filter(|&place| place.is_a(C::IfcProject) || is_tabled(place)).collect::<Vec<_>>() {
        for part in parts(whole) {
            audit.judge(Some(part), part_fault(part, whole));
        }
    }
}

fn part_fault(part: Entity, whole: Entity) -> Option<String> {
    let is_generic = matches!(part.class(), C::IfcFacility | C::IfcFacilityPartCommon);
    if is_generic && whole.is_a(C::IfcFacility) && whole.class() != C::IfcFacility {
        return Some(format!("it is a part of {whole}, whose parts must be spaces or of its own kind"));
    }
    let is_proper = is_tabled(part) || (whole.is_a(C::IfcProject) && part.is_a(C::IfcAlignment));
    (!is_proper)
        .then(|| format!("it is a part of {whole}, whose parts may only be sites, facilities, storeys or spaces"))
}

fn no_shapes(audit: &mut Audit) {
    let classes: &[C] = match audit.version() {
        Version::Ifc2x3 => &[C::IfcBuildingStorey],
        _ => &[C::IfcBuildingStorey, C::IfcSite, C::IfcBridge, C::IfcMarineFacility, C::IfcRailway, C::IfcRoad],
    };
    for &class in classes {
        audit.each(class, |place| {
            let shape = place.get(A::Representation).entity()?;
            Some(format!("it has a shape of its own, {shape}, which belongs on an element within it"))
        });
    }
}

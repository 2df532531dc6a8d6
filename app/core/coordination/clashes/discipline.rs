//! The trade that an element belongs to. IFC does not state it, so it goes by the class.

use serde::{Deserialize, Serialize};
use wythe_ifc::query::Query;
use wythe_ifc::{Class, Entity, Model};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Discipline {
    #[default]
    Architecture,
    Structure,
    Ventilation,
    Piping,
    Electrical,
    OtherServices,
}

/// Words in the class of a service element or, since IFC2X3 has only general ones, of its type.
const SERVICES: [(Discipline, &[&str]); 3] = [
    (Discipline::Ventilation, &["Duct", "Air", "Fan", "Damper", "Coil", "Humidifier"]),
    (Discipline::Piping, &["Pipe", "Valve", "Pump", "Sanitary", "Boiler", "Tank", "Waste", "Heater", "Suppression"]),
    (Discipline::Electrical, &["Cable", "Electric", "Light", "Lamp", "Outlet", "Switch", "Junction", "Transformer"]),
];

/// Whatever is load-bearing is structure too.
const STRUCTURE: [Class; 9] = [
    Class::IfcBeam,
    Class::IfcColumn,
    Class::IfcFooting,
    Class::IfcPile,
    Class::IfcMember,
    Class::IfcPlate,
    Class::IfcReinforcingElement,
    Class::IfcFastener,
    Class::IfcMechanicalFastener,
];
/// Their members and plates are no structure.
const FITTED: [Class; 5] =
    [Class::IfcCurtainWall, Class::IfcStair, Class::IfcRailing, Class::IfcDoor, Class::IfcWindow];

impl Discipline {
    pub const ALL: [Self; 6] =
        [Self::Architecture, Self::Structure, Self::Ventilation, Self::Piping, Self::Electrical, Self::OtherServices];

    pub fn name(self) -> &'static str {
        ["Architecture", "Structure", "Ventilation", "Piping", "Electrical", "Other services"][self as usize]
    }

    /// For each node of the model.
    pub(super) fn of_all(model: &Model) -> Vec<Self> {
        let bearing = Query::parse("LoadBearing=true").map(|query| query.find(model)).unwrap_or_default();
        let mut all = Vec::new();
        for node in model.tree().nodes() {
            let upward = std::iter::once(node).chain(model.tree().wholes(node));
            let family: Vec<_> = upward.filter(|&node| !model.node(node).is_spatial()).collect();
            let has = |classes: &[Class]| family.iter().any(|&it| classes.iter().any(|&of| model.node(it).is_a(of)));
            let is_bearing = family.iter().any(|node| bearing.binary_search(node).is_ok());
            all.push(match family.iter().find_map(|&node| Self::of_service(model.node(node))) {
                Some(service) => service,
                None if is_bearing || (has(&STRUCTURE) && !has(&FITTED)) => Self::Structure,
                None => Self::Architecture,
            });
        }
        all
    }

    fn of_service(entity: Entity) -> Option<Self> {
        if !entity.is_a(Class::IfcDistributionElement) {
            return None;
        }
        let names = [entity.class_name(), entity.type_object().map_or("", Entity::class_name)];
        let is_named = |words: &[&str]| words.iter().any(|word| names.iter().any(|name| name.contains(word)));
        Some(SERVICES.iter().find(|(_, words)| is_named(words)).map_or(Self::OtherServices, |&(it, _)| it))
    }
}

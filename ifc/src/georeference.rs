//! Where the project lies on the map.

use glam::{DAffine3, DVec2, DVec3};
use serde::{Deserialize, Serialize};

use crate::provenance::{Fact, facts};
use crate::{Attr, Class, Diagnostic, Model, format_number, si_factor};

#[derive(Clone, Debug, PartialEq)]
pub struct Georeference {
    /// From metres in the project's coordinates to eastings, northings and height in metres.
    pub map_from_world: DAffine3,
    /// The map's name, such as `EPSG:25832`.
    pub crs: Option<String>,
    /// For display.
    pub facts: Vec<Fact>,
}

/// The coordinates in which several models stand together: those of the first that lies on a map.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CommonFrame {
    pub map_from_common: Option<DAffine3>,
    pub crs: Option<String>,
}

impl CommonFrame {
    /// From a model's coordinates to the common ones, with a warning if the map cannot say.
    pub fn place(&mut self, georeference: Option<&Georeference>) -> (DAffine3, Option<Diagnostic>) {
        let Some(own) = georeference else { return (DAffine3::IDENTITY, None) };
        let map_from_common = *self.map_from_common.get_or_insert(own.map_from_world);
        self.crs = self.crs.take().or_else(|| own.crs.clone());
        match (&own.crs, &self.crs) {
            (Some(own), Some(common)) if !own.eq_ignore_ascii_case(common) => {
                let message = format!("it is not aligned with the other models: its map is {own}, and theirs {common}");
                (DAffine3::IDENTITY, Some(Diagnostic::warning(None, message)))
            }
            _ if own.map_from_world == map_from_common => (DAffine3::IDENTITY, None),
            _ => (map_from_common.inverse() * own.map_from_world, None),
        }
    }
}

impl Model {
    /// From the map conversion or rigid operation, or from the `ePSet_MapConversion` that stands for one in IFC2X3.
    pub fn georeference(&self) -> Option<Georeference> {
        let length = self.scales().length;
        if let Some(&operation) = self.instances(Class::IfcCoordinateOperation).first() {
            let crs = operation.get(Attr::TargetCRS);
            let unit = crs.get(Attr::MapUnit).entity().and_then(si_factor).unwrap_or(length);
            let number = |name: &str| operation.get(Attr::from_name(name)?).real();
            let is_angular =
                operation.get(Attr::FirstCoordinate).type_name().is_some_and(|name| name.contains("Angle"));
            let text = |attribute| crs.get(attribute).text().map(String::from);
            let mut found = convert(number, unit, length, text(Attr::Name)).filter(|_| !is_angular)?;
            let more = [
                ("Description", Attr::Description),
                ("Datum", Attr::GeodeticDatum),
                ("Vertical datum", Attr::VerticalDatum),
            ];
            found.facts.extend(facts(more.map(|(label, attribute)| (label, text(attribute)))));
            return Some(found);
        }
        self.project().into_iter().chain(self.instances(Class::IfcSite)).find_map(|owner| {
            let datum = |set: &str, name: &str| {
                let sets = owner.property_sets_where(|other| other.eq_ignore_ascii_case(set), |other| other == name);
                sets.first()?.properties.first()?.value.data().first().cloned()
            };
            let crs = datum("ePSet_ProjectedCRS", "Name").map(|name| name.format(Default::default()).into_owned());
            let number = |name: &str| Some(datum("ePSet_MapConversion", name)?.number()?.value);
            // With no unit stated, the scale tells whether the map is in metres.
            let in_metres = number("Scale").is_some_and(|scale| (scale / length - 1.).abs() < 0.01);
            convert(number, if in_metres { 1. } else { length }, length, crs)
        })
    }
}

/// `unit` and `length` are the metres in the map's unit and in the project's.
fn convert(number: impl Fn(&str) -> Option<f64>, unit: f64, length: f64, crs: Option<String>) -> Option<Georeference> {
    let either = |name, other| number(name).or_else(|| number(other));
    let height = either("OrthogonalHeight", "Height").unwrap_or(0.);
    let origin =
        DVec3::new(either("Eastings", "FirstCoordinate")?, either("Northings", "SecondCoordinate")?, height) * unit;
    let x_axis = DVec2::new(number("XAxisAbscissa").unwrap_or(1.), number("XAxisOrdinate").unwrap_or(0.));
    let angle = x_axis.try_normalize().map_or(0., DVec2::to_angle);

    // `Scale` should take the project's unit to the map's, but many files leave it at 1 or invert it. No map is
    // drawn at another size than the ground, so a scale far from 1 is taken for such a slip, and said to be.
    let stated = number("Scale").map_or(1., |scale| scale * unit / length);
    let plausible = (0.9..1.1).contains(&stated);
    let scale = if plausible { stated } else { 1. };
    let factors =
        DVec3::from(["FactorX", "FactorY", "FactorZ"].map(|name| number(name).filter(|&f| f > 0.).unwrap_or(1.)));
    let map_from_world =
        DAffine3::from_translation(origin) * DAffine3::from_rotation_z(angle) * DAffine3::from_scale(factors * scale);

    let metres = |value| Some(format!("{} m", format_number(value)));
    let scale = if plausible {
        format!("{scale:.6}")
    } else {
        format!("1 (the file's units and scale give {})", format_number(stated))
    };
    let facts = facts([
        ("Map", crs.clone()),
        ("Eastings", metres(origin.x)),
        ("Northings", metres(origin.y)),
        ("Height", metres(origin.z)),
        ("Rotation", Some(format!("{}°", format_number(angle.to_degrees())))),
        ("Scale", Some(scale)),
    ]);
    map_from_world.is_finite().then_some(Georeference { map_from_world, crs, facts })
}

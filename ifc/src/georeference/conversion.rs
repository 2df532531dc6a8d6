//! A map conversion as the file states it, and the ways in which it can be read.
//!
//! Exporters leave out the map's unit, and state an offset both here and in the site. The first reading is the
//! likeliest from the file alone; the others are there for when it puts the model far from its fellows.

use glam::{DAffine3, DVec2, DVec3};
use rayon::prelude::*;

use super::whereabouts::{Whereabouts, main_context};
use super::{Georeference, crs};
use crate::provenance::{Fact, facts};
use crate::tolerance::{
    LARGEST_SITE_OFFSET, LEAST_OFFSET, MAP_COORDINATES, MAP_SCALES, REPEATED_OFFSET, SAME_ANGLE, SAME_OFFSET,
    SAME_UNIT_RATIO, SHORTEST_MAP_UNIT,
};
use crate::units::FOOT;
use crate::{Attr, Class, Datum, Entity, Model, Number, format_number, si_factor};

const US_SURVEY_FOOT: f64 = 1200. / 3937.;

pub(super) struct Conversion {
    /// Eastings, northings and height, in the map's unit.
    offset: DVec3,
    angle: f64,
    scale: Option<f64>,
    factors: DVec3,
    /// Metres in the map's unit, where the file names one.
    unit: Option<f64>,
    /// Metres in the project's unit.
    length: f64,
    pub crs: Option<String>,
    more_facts: Vec<Fact>,
}

pub(super) struct Reading {
    pub map_from_world: DAffine3,
    /// Metres in the map's unit.
    unit: f64,
    /// Each thing in it that the file does not plainly say.
    pub doubts: Vec<String>,
}

impl Conversion {
    pub fn of(model: &Model) -> Option<Self> {
        let mut operations = model.instances(Class::IfcCoordinateOperation);
        let context = main_context(model);
        operations.sort_by_key(|operation| operation.get(Attr::SourceCRS).entity() != context);
        operations.into_iter().find_map(Self::of_operation).or_else(|| Self::of_property_sets(model))
    }

    fn of_operation(operation: Entity) -> Option<Self> {
        // Latitudes and longitudes would need a projection.
        if operation.get(Attr::FirstCoordinate).type_name().is_some_and(|name| name.contains("Angle")) {
            return None;
        }
        let map = operation.get(Attr::TargetCRS);
        let labels = [
            ("Description", Attr::Description),
            ("Datum", Attr::GeodeticDatum),
            ("Vertical datum", Attr::VerticalDatum),
        ];
        Some(Self {
            unit: map.get(Attr::MapUnit).entity().and_then(si_factor),
            crs: map.entity().and_then(crs::name_of),
            more_facts: facts(labels.map(|(label, attribute)| (label, map.get(attribute).text().map(String::from)))),
            ..Self::of_numbers(operation.model(), |name| operation.get(Attr::from_name(name)?).real())?
        })
    }

    fn of_property_sets(model: &Model) -> Option<Self> {
        let places = model.instances_where(|class| matches!(class, Class::IfcSite | Class::IfcBuilding));
        let is_about_map = |name: &str| name.get(..6).is_some_and(|start| start.eq_ignore_ascii_case("ePSet_"));
        // That is much quicker to rule out than it is to find out which sets belong to whom.
        let has_name = |set: &Entity| set.name().is_some_and(|name| is_about_map(&name));
        if !model.instances(Class::IfcPropertySet).par_iter().any(has_name) {
            return None;
        }
        let owners = model.project().into_iter().chain(places);
        let sets: Vec<_> = owners.flat_map(|owner| owner.property_sets_where(is_about_map, |_| true)).collect();
        let datum = |set_name: &str, name: &str| {
            let set = sets.iter().find(|set| set.name[6..].eq_ignore_ascii_case(set_name))?;
            set.properties.iter().find(|property| property.name.eq_ignore_ascii_case(name))?.value.data().first()
        };
        let stated = |name: &str| datum("MapConversion", name).or_else(|| datum("RigidOperation", name));
        let number = |name: &str| match stated(name)? {
            Datum::Text(text) => text.trim().parse().ok(),
            other => Some(other.number()?.value),
        };
        let text = |name| datum("ProjectedCRS", name).map(|it| it.format(Default::default()));
        let own_unit = stated("Eastings").and_then(Datum::number).and_then(|Number { unit, .. }| si_factor(unit?));
        Some(Self {
            unit: own_unit.or_else(|| unit_named(&text("MapUnit")?)),
            crs: text("Name").filter(|name| !name.trim().is_empty()).map(|name| crs::plain_name(&name)),
            ..Self::of_numbers(model, number)?
        })
    }

    fn of_numbers(model: &Model, number: impl Fn(&str) -> Option<f64>) -> Option<Self> {
        let either = |name, other| number(name).or_else(|| number(other));
        let (eastings, northings) = (either("Eastings", "FirstCoordinate")?, either("Northings", "SecondCoordinate")?);
        let x_axis = DVec2::new(number("XAxisAbscissa").unwrap_or(1.), number("XAxisOrdinate").unwrap_or(0.));
        let factor = |name| number(name).filter(|&factor| factor > 0.).unwrap_or(1.);
        Some(Self {
            offset: DVec3::new(eastings, northings, either("OrthogonalHeight", "Height").unwrap_or(0.)),
            angle: x_axis.try_normalize().map_or(0., DVec2::to_angle),
            scale: number("Scale"),
            factors: ["FactorX", "FactorY", "FactorZ"].map(factor).into(),
            unit: None,
            length: model.scales().length,
            crs: None,
            more_facts: Vec::new(),
        })
    }

    /// The likeliest first.
    pub fn readings(&self, whereabouts: &Whereabouts) -> Vec<Reading> {
        let stated = self.unit.or_else(|| self.unit_by_scale());
        let is_national_map = self.crs.as_deref().is_some_and(|name| {
            crs::epsg_code(name).is_some() || self.offset.truncate().length() > LARGEST_SITE_OFFSET
        });
        // By the standard, a map with no unit has the project's. But no map is in millimetres, and these would be
        // likely coordinates in metres.
        let looks_like_metres = stated.is_none()
            && self.length < SHORTEST_MAP_UNIT
            && is_national_map
            && MAP_COORDINATES.contains(&self.offset.truncate().length());
        let by_standard = stated.unwrap_or(self.length);
        let mut units = vec![if looks_like_metres { 1. } else { by_standard }];
        for other in [1., self.length] {
            if !units.contains(&other) {
                units.push(other);
            }
        }
        let mut readings = Vec::new();
        for unit in units {
            let mut reading = self.reading(unit, whereabouts);
            if unit != by_standard {
                let fault = if self.unit.is_some() { "its map's unit cannot be right" } else { "its map has no unit" };
                let taken = if unit == 1. { "metres" } else { "in the project's unit" };
                reading.doubts.push(format!("{fault}; its eastings and northings are taken to be {taken}"));
            }
            readings.push(reading);
        }
        readings.retain(|reading| reading.map_from_world.is_finite());
        readings
    }

    /// `Scale` takes the project's unit to the map's, or in some files the other way.
    fn unit_by_scale(&self) -> Option<f64> {
        let scale = self.scale.filter(|scale| !MAP_SCALES.contains(scale))?;
        let fits = |unit: f64, ratio: f64| (ratio * unit / self.length - 1.).abs() < SAME_UNIT_RATIO;
        let feet = if (self.length / scale - FOOT).abs() < (self.length / scale - US_SURVEY_FOOT).abs() {
            FOOT
        } else {
            US_SURVEY_FOOT
        };
        [1., feet].into_iter().find(|&unit| fits(unit, scale)).or_else(|| fits(1., 1. / scale).then_some(1.))
    }

    /// What is left of `Scale` once the units are taken out. Many files leave them out to begin with.
    fn true_scale(&self, unit: f64) -> Option<f64> {
        let scale = self.scale.unwrap_or(1.);
        [scale * unit / self.length, scale].into_iter().find(|scale| MAP_SCALES.contains(scale))
    }

    fn reading(&self, unit: f64, whereabouts: &Whereabouts) -> Reading {
        let offset = self.offset * unit;
        let stretch = DAffine3::from_scale(self.factors * self.true_scale(unit).unwrap_or(1.));
        let as_stated = DAffine3::from_translation(offset) * DAffine3::from_rotation_z(self.angle) * stretch;
        let is_far = offset.truncate().length() > MAP_COORDINATES.start;
        let is_at_offset = |point: DVec3| {
            is_far && (point - offset).truncate().length() < REPEATED_OFFSET * offset.truncate().length()
        };
        let repeats = |site: &&DAffine3| {
            offset.truncate().length() > LEAST_OFFSET
                && site.translation.truncate().abs_diff_eq(offset.truncate(), SAME_OFFSET)
        };
        let origin = whereabouts.origin;
        let spot = whereabouts.spot.unwrap_or_default();
        let site = whereabouts.sites.iter().find(repeats);

        let twice =
            |place| format!("its offset is stated both in its map conversion and in {place}; it is applied once");
        let (map_from_world, doubt) = if is_at_offset(origin.translation) && !is_at_offset(spot) {
            (as_stated, Some(twice("its world coordinate system")))
        } else if origin != DAffine3::IDENTITY {
            let doubt = "its map conversion is measured from the origin of its world coordinate system, which some \
                         programs ignore";
            (as_stated * origin.inverse(), Some(doubt.to_owned()))
        } else if site.is_some() || is_at_offset(spot) {
            (self.unrepeated(offset, site, spot), Some(twice("its coordinates")))
        } else {
            (as_stated, None)
        };
        Reading { map_from_world, unit, doubts: Vec::from_iter(doubt) }
    }

    /// For a model that already lies at the offset: only the height and the turn that it does not have yet.
    fn unrepeated(&self, offset: DVec3, site: Option<&DAffine3>, spot: DVec3) -> DAffine3 {
        let height = site.map_or(spot.z, |site| site.translation.z);
        let has_height = (height - offset.z).abs() < height.abs();
        let lacks_turn = site.is_some_and(|site| site.matrix3.x_axis.truncate().to_angle().abs() < SAME_ANGLE);
        DAffine3::from_translation(offset.with_z(if has_height { 0. } else { offset.z }))
            * DAffine3::from_rotation_z(if lacks_turn { self.angle } else { 0. })
            * DAffine3::from_translation(-offset.with_z(0.))
    }

    pub fn georeference(&self, reading: &Reading) -> Georeference {
        let offset = self.offset * reading.unit;
        let metres = |value| Some(format!("{} m", format_number(value)));
        let scale = match self.true_scale(reading.unit) {
            Some(scale) => format!("{scale:.6}"),
            None => {
                let stated = self.scale.unwrap_or(1.) * reading.unit / self.length;
                format!("1 (the file's units and scale give {})", format_number(stated))
            }
        };
        let mut facts = facts([
            ("Map", self.crs.clone()),
            ("Eastings", metres(offset.x)),
            ("Northings", metres(offset.y)),
            ("Height", metres(offset.z)),
            ("Rotation", Some(format!("{}°", format_number(self.angle.to_degrees())))),
            ("Scale", Some(scale)),
            ("Assumed", Some(reading.doubts.join("; "))),
        ]);
        facts.extend(self.more_facts.iter().cloned());
        Georeference { map_from_world: reading.map_from_world, crs: self.crs.clone(), facts }
    }
}

/// Metres in a unit that a property names, as `METRE`, `MILLI METRE`, `mm` or `US survey foot`.
fn unit_named(name: &str) -> Option<f64> {
    let letters: String = name.to_lowercase().chars().filter(char::is_ascii_alphabetic).collect();
    Some(match letters.replace("meter", "metre").replace("metres", "metre").replace("feet", "foot").as_str() {
        "metre" | "m" => 1.,
        "kilometre" | "km" => 1e3,
        "centimetre" | "cm" => 1e-2,
        "millimetre" | "mm" => 1e-3,
        "foot" | "ft" | "internationalfoot" => FOOT,
        "ussurveyfoot" | "surveyfoot" | "usfoot" | "footus" | "ftus" | "usft" => US_SURVEY_FOOT,
        _ => return None,
    })
}

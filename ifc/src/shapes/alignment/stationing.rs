//! Stations: the names that a road's engineers give to distances along it.
//!
//! The first referent that states a station sets the start. After that, only an equation changes the count: a referent
//! with an incoming station, or one of the type STATION that disagrees with it. Other markers may be rounded.

use wythe_geometry::curve::Track;

use super::layout::parts;
use super::placing::Along;
use crate::shapes::mapper::Mapper;
use crate::shapes::tolerance::{SAME_FOOT, SAME_STATION, SET_OUT};
use crate::{Attr, Class, Datum, Entity, NodeId};

const FOOT: f64 = 0.3048;
/// Of `RestartDistance`, which a referent has before IFC4X3.
const RESTART_POSITION: usize = 8;

/// Stations and distances are in metres.
#[derive(Clone)]
pub struct Stationing {
    /// At least one, end to end.
    stretches: Vec<Stretch>,
    /// Metres in the unit that stations are written in: the file's foot, or else the metre.
    unit: f64,
}

/// A length along which the stations run on unbroken.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Stretch {
    pub from: f64,
    pub to: f64,
    /// The station at `from`.
    station: f64,
    /// 1 where stations rise with the distance, and −1 where they fall.
    sense: f64,
}

/// A named place along an alignment.
#[derive(Clone)]
#[non_exhaustive]
pub struct Referent {
    pub node: NodeId,
    pub distance: f64,
}

impl Stretch {
    pub fn station_at(&self, distance: f64) -> f64 {
        self.station + (distance - self.from) * self.sense
    }

    /// It may lie beyond the stretch.
    pub fn distance_of(&self, station: f64) -> f64 {
        self.from + (station - self.station) * self.sense
    }
}

impl Stationing {
    pub fn stretches(&self) -> &[Stretch] {
        &self.stretches
    }

    /// Metres in the unit that stations are written in.
    pub fn unit(&self) -> f64 {
        self.unit
    }

    pub fn station_at(&self, distance: f64) -> f64 {
        let begun = self.stretches.partition_point(|stretch| stretch.from <= distance);
        self.stretches[begun.saturating_sub(1)].station_at(distance)
    }

    /// None if the line does not have that station. Where an equation repeats it, the first.
    pub fn distance_of(&self, station: f64) -> Option<f64> {
        self.stretches.iter().find_map(|stretch| {
            let distance = stretch.distance_of(station);
            let within = distance.max(stretch.from).min(stretch.to);
            ((distance - within).abs() <= SAME_STATION).then_some(within)
        })
    }

    /// How many digits follow the plus: kilometres and metres, or hundreds of feet and feet.
    fn digits(&self) -> usize {
        if self.unit == 1.0 { 3 } else { 2 }
    }

    /// As `1+250.00`, or in feet as `41+01.05`.
    pub fn label(&self, station: f64) -> String {
        let (hundredths, digits) = ((station.abs() / self.unit * 100.0).round() as u64, self.digits());
        let (whole, block) = (hundredths / 100, 10u64.pow(digits as u32));
        let sign = if station < 0.0 && hundredths > 0 { "-" } else { "" };
        format!("{sign}{}+{:0digits$}.{:02}", whole / block, whole % block, hundredths % 100)
    }

    /// Reads what [`Self::label`] writes, or a plain number in the same unit.
    pub fn parse(&self, text: &str) -> Option<f64> {
        let text = text.replace(' ', "").replace(',', ".").replace('−', "-");
        let (sign, text) = text.strip_prefix('-').map_or((1.0, &*text), |rest| (-1.0, rest));
        let (blocks, rest) = text.split_once('+').unwrap_or(("0", text));
        let units =
            f64::from(blocks.parse::<u32>().ok()?) * 10f64.powi(self.digits() as i32) + rest.parse::<f64>().ok()?;
        units.is_finite().then_some(sign * units * self.unit)
    }
}

/// What a referent says of the stations.
struct Stated {
    station: f64,
    sense: Option<f64>,
    may_be_equation: bool,
}

impl<'m> Mapper<'m> {
    pub(super) fn stationing(&self, alignment: Entity<'m>, track: &Track, start: f64) -> (Stationing, Vec<Referent>) {
        let (referents, to) = (self.referents(alignment, track), track.length());
        let mut stretches = vec![Stretch { from: 0.0, to, station: start, sense: 1.0 }];
        let mut has_start = false;
        for &Referent { node, distance } in &referents {
            let Some(stated) = self.stated(self.model.node(node)) else { continue };
            let index = stretches.len() - 1;
            let last = &mut stretches[index];
            let next =
                Stretch { from: distance, to, station: stated.station, sense: stated.sense.unwrap_or(last.sense) };
            let differs = (last.station_at(distance) - next.station).abs() > SAME_STATION || next.sense != last.sense;
            let is_equation = has_incoming(self.model.node(node)) && distance > SET_OUT;
            if !has_start && !is_equation {
                *last = Stretch { from: 0.0, station: next.station_at(0.0), ..next };
            } else if stated.may_be_equation && differs && distance < to + SET_OUT {
                last.to = distance;
                stretches.push(next);
            }
            has_start = true;
        }
        let unit = if (self.metres / FOOT - 1.0).abs() < SAME_FOOT { self.metres } else { 1.0 };
        (Stationing { stretches, unit }, referents)
    }

    /// Those that it nests, and those of no alignment that are placed along its curves.
    fn referents(&self, alignment: Entity<'m>, track: &Track) -> Vec<Referent> {
        let nested: Vec<_> = parts(alignment).filter(|part| part.is_a(Class::IfcReferent)).collect();
        let tree = self.model.tree();
        let is_loose = |referent: &Entity| {
            let whole = referent.node().and_then(|node| tree.whole(node));
            whole.is_none_or(|whole| !self.model.node(whole).is_a(Class::IfcAlignment))
                && along(*referent).and_then(|along| self.owner_of(along.curve)) == Some(alignment)
        };
        let mut referents = Vec::new();
        for referent in nested.into_iter().chain(self.model.instances(Class::IfcReferent).into_iter().filter(is_loose))
        {
            let distance = match along(referent) {
                Some(along) => self.length(along.point, Attr::DistanceAlong),
                None if referent.get(Attr::ObjectPlacement).is_null() => Ok(0.0),
                None => self.world_from(referent).map(|frame| track.nearest(frame.translation)),
            };
            match (distance, referent.node()) {
                (Ok(distance), Some(node)) => referents.push(Referent { node, distance }),
                (Err(fault), _) => self.warn(format_args!("a referent is left out of its stations: {fault}")),
                (Ok(_), None) => {}
            }
        }
        referents.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        referents
    }

    fn stated(&self, referent: Entity) -> Option<Stated> {
        let restart = referent.nth(RESTART_POSITION).real().map(|station| station * self.metres);
        let in_metres =
            |datum: Datum| datum.number().map(|it| if it.measure.is_some() { it.si() } else { it.value * self.metres });
        let sense = match stationing_property(referent, "HasIncreasingStation") {
            Some(Datum::Flag(rises)) => Some(if rises { 1.0 } else { -1.0 }),
            _ => None,
        };
        Some(Stated {
            station: stationing_property(referent, "Station").and_then(in_metres).or(restart)?,
            sense,
            may_be_equation: restart.is_some()
                || has_incoming(referent)
                || referent.get(Attr::PredefinedType).is("STATION"),
        })
    }
}

fn along(referent: Entity<'_>) -> Option<Along<'_>> {
    Along::of(referent.get(Attr::ObjectPlacement).entity()?)
}

fn has_incoming(referent: Entity) -> bool {
    stationing_property(referent, "IncomingStation").is_some_and(|datum| !datum.is_empty())
}

fn stationing_property<'m>(referent: Entity<'m>, name: &str) -> Option<Datum<'m>> {
    let sets = referent.property_sets_where(|set| set == "Pset_Stationing", |property| property == name);
    sets.iter().flat_map(|set| &set.properties).find_map(|property| property.value.data().first().cloned())
}

//! The stair, and glass railings.

use super::builder::{Builder, Home, Product};
use super::data::Value::{Count, Flag, Length};
use super::materials::{ALUMINIUM, GLASS, OAK};
use super::solids::{Point3, rectangle};

const RISERS: u32 = 18;
const GOING: f64 = 0.25;
pub const RUN: f64 = (RISERS - 1) as f64 * GOING;
const RAILING_HEIGHT: f64 = 1.0;

impl Builder {
    /// A folded flight, one metre wide, that climbs along X from `foot`.
    pub fn stair(&mut self, storey: Product, foot: Point3, height: f64) {
        let stair = self.element(Home::In(storey), ["IfcStair", "Stair", "$,.STRAIGHT_RUN_STAIR."], (foot, 0.), &[]);
        let (riser, plate) = (height / f64::from(RISERS), 0.06);
        let steps = (0..RISERS).map(f64::from).flat_map(|step| [0., 1.].map(|up| [step * GOING, (step + up) * riser]));
        let mut outline: Vec<_> = steps.take(2 * RISERS as usize - 1).collect();
        let underside: Vec<_> =
            outline.iter().rev().map(|&[x, z]| [(x + plate).min(RUN), (z - plate).max(0.)]).collect();
        outline.extend(underside);
        let solid = self.file.elevation(&outline, &[], [0., 1.]);
        let flight =
            self.simple(Home::PartOf(stair), ["IfcStairFlight", "Flight", "$,$,$,$,$,.STRAIGHT."], OAK, &[solid]);
        let steps = [("NumberOfRiser", Count(RISERS)), ("RiserHeight", Length(riser)), ("TreadLength", Length(GOING))];
        self.describe(flight.id, "Pset_StairFlightCommon", &steps);
        self.describe(stair.id, "Pset_StairCommon", &[("IsExternal", Flag(false))]);
        self.railing(Home::PartOf(stair), "Stair railing", ([0., 0.04, riser], 0.), RUN, height - riser);
    }

    /// Panes between posts, under a handrail that runs along X and climbs by `rise`.
    pub fn railing(&mut self, home: Home, name: &str, at: (Point3, f64), length: f64, rise: f64) {
        let bays = (length / 1.25).round().max(1.);
        let (pitch, slope) = (length / bays, rise / length);
        let mut band = |[left, right]: [f64; 2], [low, high]: [f64; 2], half_width: f64, material| {
            let outline: Vec<_> =
                rectangle([left, low], [right, high]).iter().map(|&[x, z]| [x, z + slope * x]).collect();
            let solid = self.file.elevation(&outline, &[], [-half_width, half_width]);
            self.paint(solid, material)
        };
        let top = RAILING_HEIGHT - 0.03;
        let mut items = vec![band([0., length], [top, RAILING_HEIGHT], 0.025, ALUMINIUM)];
        items.push(band([0., 0.03], [0., top], 0.015, ALUMINIUM));
        for left in (0..bays as u32).map(|bay| f64::from(bay) * pitch) {
            items.push(band([left + 0.06, left + pitch - 0.06], [0.08, top - 0.06], 0.006, GLASS));
            items.push(band([left + pitch - 0.03, left + pitch], [0., top], 0.015, ALUMINIUM));
        }
        let shape = self.swept(&items);
        let railing = self.element(home, ["IfcRailing", name, "$,.BALUSTRADE."], at, &[shape]);
        self.made_of(railing.id, &[("Frame", ALUMINIUM), ("Infill", GLASS)]);
        self.describe(railing.id, "Pset_RailingCommon", &[("Height", Length(RAILING_HEIGHT))]);
        self.quantify(railing.id, "Qto_RailingBaseQuantities", &[("Length", length.hypot(rise))]);
    }
}

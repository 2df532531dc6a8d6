//! Lines up models that give their place in different ways.
//!
//! Each model has a few candidate placements, the likeliest first. A later one is taken only if the first leaves the
//! model far from those already placed and it brings it decisively nearer. Whatever was assumed is reported. Models are
//! placed one at a time and never moved again, so the first keeps its own coordinates.

use glam::{DAffine3, DVec3};

use super::conversion::Conversion;
use super::crs::Mismatch;
use super::whereabouts::Whereabouts;
use super::{CommonFrame, between};
use crate::tolerance::{DECISIVELY_NEARER, SAME_ANGLE, SAME_REGION, SAME_SITE};
use crate::{Diagnostic, Model, format_number};

/// Where a model stands among others, and why.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    pub common_from_model: DAffine3,
    /// A few words for the model's row, such as "On the map EPSG:25832".
    pub description: String,
    /// What had to be assumed, and why it may not line up.
    pub diagnostics: Vec<Diagnostic>,
    /// Roughly where its contents lie, in the common coordinates.
    spot: Option<DVec3>,
    /// For a model with no map conversion: from the coordinates in which its `WorldCoordinateSystem` is given.
    common_from_outer: Option<DAffine3>,
}

struct Candidate {
    common_from_model: DAffine3,
    description: String,
    diagnostics: Vec<Diagnostic>,
    /// For a model with a conversion.
    map_from_model: Option<DAffine3>,
}

impl Candidate {
    fn new(common_from_model: DAffine3, description: impl Into<String>) -> Self {
        Self { common_from_model, description: description.into(), diagnostics: Vec::new(), map_from_model: None }
    }

    fn warning(mut self, message: impl Into<String>) -> Self {
        self.diagnostics.push(Diagnostic::warning(None, message));
        self
    }

    fn note(mut self, message: &str) -> Self {
        self.diagnostics.push(Diagnostic::info(None, message));
        self
    }
}

/// What a model is placed among.
struct Company<'c> {
    frame: &'c CommonFrame,
    /// Where the others lie.
    spots: Vec<DVec3>,
    /// That of the first of them with no map conversion.
    common_from_outer: Option<DAffine3>,
}

impl CommonFrame {
    /// Places a model among those that were placed in this frame before, and are still there.
    pub fn place_model<'p>(&mut self, model: &Model, earlier: impl IntoIterator<Item = &'p Placement>) -> Placement {
        let earlier: Vec<_> = earlier.into_iter().collect();
        let company = Company {
            frame: self,
            spots: earlier.iter().filter_map(|other| other.spot).collect(),
            common_from_outer: earlier.iter().find_map(|other| other.common_from_outer),
        };
        let whereabouts = Whereabouts::of(model);
        let conversion = Conversion::of(model);
        let mut candidates = conversion.as_ref().map_or_else(Vec::new, |it| company.on_map(it, &whereabouts));
        if candidates.is_empty() {
            candidates = company.off_map(whereabouts.origin);
        }
        let mut chosen = company.choose(candidates, whereabouts.spot);
        let distance = company.distance(&chosen, whereabouts.spot);
        if distance > SAME_REGION && !company.spots.is_empty() {
            let kilometres = format_number((distance / 1e3).round());
            chosen =
                chosen.warning(format!("it lies {kilometres} km away from the other models; check its coordinates"));
        }
        let Candidate { common_from_model, description, diagnostics, map_from_model } = chosen;
        if let Some(map_from_model) = map_from_model {
            self.map_from_common.get_or_insert(map_from_model * common_from_model.inverse());
            self.crs = self.crs.take().or(conversion.and_then(|conversion| conversion.crs));
        }
        tracing::debug!(on_map = map_from_model.is_some(), doubts = diagnostics.len(), "placed a model");
        Placement {
            common_from_model,
            description,
            diagnostics,
            spot: whereabouts.spot.map(|spot| common_from_model.transform_point3(spot)),
            common_from_outer: map_from_model.is_none().then(|| common_from_model * whereabouts.origin.inverse()),
        }
    }
}

impl Company<'_> {
    /// For a model with a map conversion.
    fn on_map(&self, conversion: &Conversion, whereabouts: &Whereabouts) -> Vec<Candidate> {
        let on_map = conversion.crs.as_ref().map_or("On an unnamed map".into(), |name| format!("On the map {name}"));
        let mismatch = Mismatch::of(conversion.crs.as_deref(), self.frame.crs.as_deref());
        let mut candidates = Vec::new();
        for reading in conversion.readings(whereabouts) {
            let map_from_model = reading.map_from_world;
            let ways = match (self.frame.map_from_common, self.common_from_outer, &mismatch) {
                (Some(_), _, Some(maps)) if maps.is_certain() => {
                    vec![Candidate::new(DAffine3::IDENTITY, "Not aligned: on another map").warning(maps.not_aligned())]
                }
                (Some(map_from_common), _, maps) => {
                    let aligned = Candidate::new(between(map_from_common, map_from_model), &on_map);
                    vec![if let Some(maps) = maps { aligned.warning(maps.taken_for_one()) } else { aligned }]
                }
                (None, Some(common_from_outer), _) => vec![
                    Candidate::new(common_from_outer, "In the other models' coordinates")
                        .note("the other models are on no map, so they are taken to share its coordinates"),
                    Candidate::new(common_from_outer * map_from_model, &on_map).warning(
                        "the other models have no map conversion; their coordinates are taken to be the map's",
                    ),
                ],
                (None, None, _) => vec![Candidate::new(DAffine3::IDENTITY, &on_map)],
            };
            for mut way in ways {
                way.diagnostics.extend(reading.doubts.iter().map(|doubt| Diagnostic::warning(None, doubt)));
                candidates.push(Candidate { map_from_model: Some(map_from_model), ..way });
            }
        }
        candidates
    }

    /// For a model with none. `origin` is its `WorldCoordinateSystem`.
    fn off_map(&self, origin: DAffine3) -> Vec<Candidate> {
        const OWN: &str = "In its own coordinates";
        if self.frame.map_from_common.is_none() && self.common_from_outer.is_none() {
            return vec![Candidate::new(DAffine3::IDENTITY, OWN)];
        }
        let shared = between(self.common_from_outer.unwrap_or_default().inverse(), origin);
        let mut first = if shared.abs_diff_eq(DAffine3::IDENTITY, SAME_ANGLE) {
            Candidate::new(DAffine3::IDENTITY, OWN)
        } else {
            Candidate::new(shared, "Moved into the other models' coordinates")
                .warning("it has no map conversion, and is aligned by the offset between its origin and the others'")
        };
        if self.common_from_outer.is_none() {
            first = first.note("it is on no map, so it is taken to share the first model's coordinates");
        }
        let mut candidates = vec![first];
        if let Some(map_from_common) = self.frame.map_from_common {
            let in_map_coordinates = Candidate::new(between(map_from_common, origin), "In the map's coordinates");
            candidates.push(
                in_map_coordinates.warning("it has no map conversion; its coordinates are taken to be the map's"),
            );
        }
        let ignoring = "the offsets of the models' world coordinate systems would put it far away, and are ignored";
        candidates.push(Candidate::new(DAffine3::IDENTITY, OWN).warning(ignoring));
        candidates
    }

    /// There must be at least one candidate.
    fn choose(&self, mut candidates: Vec<Candidate>, spot: Option<DVec3>) -> Candidate {
        let distances: Vec<_> = candidates.iter().map(|candidate| self.distance(candidate, spot)).collect();
        let is_believed = |&distance: &f64| distance < SAME_REGION && distance * DECISIVELY_NEARER < distances[0];
        // With no map to go by, a move that only takes a far model farther off is not made.
        let is_unmoved = |it: &Candidate| it.map_from_model.is_none() && it.common_from_model == DAffine3::IDENTITY;
        let unmoved = candidates.iter().rposition(is_unmoved).filter(|&index| distances[index] < distances[0]);
        let better = if distances[0] > SAME_SITE { distances.iter().position(is_believed).or(unmoved) } else { None };
        candidates.swap_remove(better.unwrap_or(0))
    }

    /// From the nearest of the others. A frame that outlived its models lay near its own origin.
    fn distance(&self, candidate: &Candidate, spot: Option<DVec3>) -> f64 {
        let Some(spot) = spot.map(|spot| candidate.common_from_model.transform_point3(spot)) else { return 0. };
        self.spots.iter().map(|other| other.distance(spot)).min_by(f64::total_cmp).unwrap_or(spot.length())
    }
}

//! How to look at some clashes so that they can be seen.
//!
//! All else is ghosted, so only the clashing elements can hide the spot, and from the wrong side they do: a pipe that
//! ends in a wall shows nothing from behind the wall. So rays are sent at the spot from 48 directions, and the camera
//! goes where most of them meet both elements close to it. If one element lies wholly in the other, that one is ghosted.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::DVec3;
use rustc_hash::FxHashMap;
use wythe_geometry::{Bounds, Faces};
use wythe_renderer::Camera;
use wythe_review::clash::COLORS;

use super::Record;
use crate::core::federation::{Element, ElementSet, Federation};
use crate::core::view::{Legend, LegendEntry, ViewState};

/// More rings than this would hide the model, and no one direction suits so many.
const MOST_MARKERS: usize = 200;
/// The least and the most that is shown round a clash's spot, in metres.
const SURROUNDINGS: [f64; 2] = [0.3, 1.0];
const MOST_SAMPLED: usize = 8;
const YAWS: u32 = 12;
/// In degrees, each with how gladly people look from there.
const PITCHES: [(f64, f64); 4] = [(25.0, 1.0), (55.0, 0.9), (5.0, 0.8), (-30.0, 0.6)];
/// From the middle to the edge of the square of rays.
const RAYS: i32 = 3;

pub struct Spot {
    /// Those of the elements that the models still have.
    pub sides: [ElementSet; 2],
    /// The side that must be seen through.
    pub cover: Option<usize>,
    pub points: Vec<DVec3>,
    /// The points, and what is shown round them.
    pub bounds: Bounds,
    pub camera: Camera,
}

impl Spot {
    /// `camera` gives the lens, and the direction if no other is better.
    pub fn of(federation: &Federation, records: &[&Record], camera: Camera, aspect: f64) -> Self {
        let pairs = pairs_of(federation, records);
        let sides = sides_of(&pairs);
        let smaller = sides.iter().map(|side| federation.bounds_of(side).diagonal()).fold(f64::INFINITY, f64::min);
        let margin = (smaller / 3.0).clamp(SURROUNDINGS[0], SURROUNDINGS[1]);
        let bounds = records.iter().map(|record| record.point).collect::<Bounds>().grown(margin);
        let points: Vec<_> = records.iter().map(|record| record.point).take(MOST_MARKERS).collect();
        let mut spot = Self { sides, cover: None, points, bounds, camera: camera.framing([bounds], aspect) };
        if records.len() <= MOST_MARKERS {
            spot.find_sight(federation, margin, aspect);
        }
        spot
    }

    fn find_sight(&mut self, federation: &Federation, margin: f64, aspect: f64) {
        let faces = self.sides.each_ref().map(|side| {
            let shapes = side.elements().filter_map(|it| federation.member(it.model)?.shape(it.node));
            Faces::of(shapes.flat_map(|shape| &shape.pieces).map(|piece| (&*piece.mesh, piece.world_from_mesh)))
        });
        let step = self.points.len().div_ceil(MOST_SAMPLED).max(1);
        let (mut best, mut seen) = (0.0, [0, 0]);
        for (pitch, liking) in PITCHES {
            for turn in 0..YAWS {
                let yaw = Camera::default().yaw + TAU * f64::from(turn) / f64::from(YAWS);
                let camera = Camera { yaw, pitch: pitch.to_radians(), ..self.camera }.framing([self.bounds], aspect);
                // From inside a solid, a ray leaves it an odd number of times.
                if faces.iter().any(|faces| faces.raycast(camera.eye(), -camera.forward()).len() % 2 == 1) {
                    continue;
                }
                let mut merit = 0.0;
                for &point in self.points.iter().step_by(step) {
                    let [a, b] = sightings(&faces, &camera, point, margin);
                    seen = [seen[0] + a, seen[1] + b];
                    merit += f64::from(8 * a.min(b) + a + b) * liking;
                }
                if merit > best {
                    (best, self.camera) = (merit, camera);
                }
            }
        }
        if self.sides.iter().all(|side| !side.is_empty()) && seen.contains(&0) {
            let [a, b] = self.sides.each_ref().map(|side| federation.bounds_of(side).diagonal());
            self.cover = Some(if seen == [0, 0] { usize::from(b > a) } else { usize::from(seen[0] == 0) });
        }
    }

    /// The elements that show solid.
    pub fn solid(&self) -> ElementSet {
        match self.cover {
            Some(cover) => self.sides[1 - cover].clone(),
            None => self.sides[0].with(&self.sides[1]),
        }
    }

    /// Colours the two sides, ghosts the rest and marks the spots.
    pub fn show(&self, view: &mut ViewState, federation: &Federation) {
        let mut entries = Vec::new();
        for (side, name) in ["First side", "Second side"].into_iter().enumerate() {
            let ([r, g, b, _], elements) = (COLORS[side], self.sides[side].clone());
            let label = if let [only] = elements[..] { federation.title(only) } else { name.into() };
            entries.extend((!elements.is_empty()).then_some(LegendEntry { label, color: [r, g, b], elements }));
        }
        view.legend = Some(Arc::new(Legend { title: "Clash".into(), key: None, entries }));
        view.ghost_the_rest(federation, &self.solid());
        view.show(federation, &self.sides[0].with(&self.sides[1]));
        view.clear_sections();
        view.selection = ElementSet::default();
        view.markers.clone_from(&self.points);
        view.camera = self.camera;
    }
}

/// How many rays of a square about the point first meet each side, and close to the point.
fn sightings(faces: &[Faces; 2], camera: &Camera, point: DVec3, margin: f64) -> [u32; 2] {
    let (eye, pitch) = (camera.eye(), margin / 3.0 / f64::from(RAYS));
    let mut counts = [0, 0];
    for across in -RAYS..=RAYS {
        for up in -RAYS..=RAYS {
            let aim = point + (camera.right() * f64::from(across) + camera.up() * f64::from(up)) * pitch;
            let direction = (aim - eye).normalize();
            let [a, b] = faces.each_ref().map(|it| it.nearest_hit(eye, direction).map_or(f64::MAX, |hit| hit.distance));
            if (a.min(b) - eye.distance(aim)).abs() < margin {
                counts[usize::from(b < a)] += 1;
            }
        }
    }
    counts
}

/// An element that is in many of the clashes is on the first side in all of them.
fn sides_of(pairs: &[[Option<Element>; 2]]) -> [ElementSet; 2] {
    let mut counts: FxHashMap<Element, usize> = FxHashMap::default();
    for &element in pairs.iter().flatten().flatten() {
        *counts.entry(element).or_default() += 1;
    }
    let count = |element: Option<Element>| element.map_or(1, |element| counts[&element]);
    let ordered = |&[a, b]: &[Option<Element>; 2]| if count(b) > count(a) { [b, a] } else { [a, b] };
    let [first, second] = [0, 1].map(|side| pairs.iter().filter_map(|it| ordered(it)[side]).collect::<ElementSet>());
    let second = second.without(&first);
    [first, second]
}

/// Each clash's elements in the open models. Of several with one GlobalId, the one that is nearest to the clash.
fn pairs_of(federation: &Federation, records: &[&Record]) -> Vec<[Option<Element>; 2]> {
    let mut holders: FxHashMap<&str, FxHashMap<&str, Vec<Element>>> = FxHashMap::default();
    for party in records.iter().flat_map(|record| &record.elements) {
        holders.entry(&party.model).or_default().entry(&party.id).or_default();
    }
    for (member, name) in federation.members().iter().zip(federation.names_in_order()) {
        let Some(by_id) = holders.get_mut(name.as_str()) else { continue };
        for node in member.model.tree().nodes().filter(|&node| member.is_built(node)) {
            if let Some(found) = by_id.get_mut(&*member.model.node(node).global_id().unwrap_or_default()) {
                found.push(member.element(node));
            }
        }
    }
    let mut pairs = Vec::new();
    for record in records {
        let spot = Bounds::EMPTY.with(record.point);
        let gap = |it: &Element| federation.member(it.model).map_or(f64::MAX, |of| of.bounds_of(it.node).gap(spot));
        let mut pair = [None; 2];
        for (side, party) in record.elements.iter().enumerate() {
            let candidates = holders[party.model.as_str()][party.id.as_str()].iter().copied();
            pair[side] = candidates.filter(|&it| Some(it) != pair[0]).min_by(|a, b| gap(a).total_cmp(&gap(b)));
        }
        pairs.push(pair);
    }
    pairs
}

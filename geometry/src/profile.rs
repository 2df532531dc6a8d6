//! Plane figures to be swept.

use std::f64::consts::TAU;

use glam::{DAffine2, DVec2, DVec3};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;

use crate::curve::{Conic, Curve};
use crate::tolerance::coincidence;

/// A closed line whose last point joins its first.
pub type Ring = Vec<DVec2>;

/// An anticlockwise outer ring, then its clockwise holes.
pub type Polygon = Vec<Ring>;

#[derive(Clone, Debug, Default)]
pub struct Profile {
    pub polygons: Vec<Polygon>,
    /// Lines that enclose nothing, and sweep into sheets.
    pub lines: Vec<Vec<DVec2>>,
}

impl Profile {
    /// From rings wound either way, with or without repeated points. Empty if the first encloses nothing.
    pub fn area(rings: impl IntoIterator<Item = Ring>) -> Self {
        let mut polygon = Vec::new();
        for (index, mut ring) in rings.into_iter().enumerate() {
            let size = size_of(&ring);
            remove_repeats(&mut ring, coincidence(size));
            if ring.len() < 3 && index == 0 {
                return Self::default();
            }
            wind(&mut ring, index == 0);
            polygon.extend((ring.len() >= 3).then_some(ring));
        }
        let polygons = match &polygon[..] {
            [] => Vec::new(),
            [outer, holes @ ..] if may_overlap(holes) => difference([outer], holes),
            _ => vec![polygon],
        };
        Self { polygons, lines: Vec::new() }
    }

    /// A disc, with a hole if the inner radius is more than zero.
    pub fn ring(outer: f64, inner: f64) -> Self {
        let edge = ellipse(outer, outer);
        // The same sides inside and out keep a thin wall's thickness.
        let hole = (inner > 0.0 && inner < outer).then(|| edge.iter().map(|&point| point * (inner / outer)).collect());
        Self::area([edge].into_iter().chain(hole))
    }

    pub fn line(mut points: Vec<DVec2>) -> Self {
        let apart = coincidence(size_of(&points));
        points.dedup_by(|next, last| next.distance(*last) <= apart);
        Self { polygons: Vec::new(), lines: if points.len() < 2 { Vec::new() } else { vec![points] } }
    }

    /// The area within half the thickness of a line, with square ends and mitred corners.
    pub fn thickened(points: Vec<DVec2>, thickness: f64) -> Self {
        let Some(line) = Self::line(points).lines.pop() else { return Self::default() };
        let last = line.len() - 1;
        let is_closed = last > 2 && line[0].distance(line[last]) <= coincidence(size_of(&line));
        let normal = |segment: usize| (line[segment + 1] - line[segment]).normalize().perp();
        let side = |offset: f64| -> Ring {
            let mitre = |index: usize| {
                let before = normal(index.checked_sub(1).unwrap_or(if is_closed { last - 1 } else { 0 }));
                let after = normal(if index < last {
                    index
                } else if is_closed {
                    0
                } else {
                    last - 1
                });
                line[index] + (before + after) / (1.0 + before.dot(after)).max(0.1) * offset
            };
            (0..=last).map(mitre).collect()
        };
        let mut sides = [side(-thickness / 2.0), side(thickness / 2.0)];
        if is_closed {
            sides.sort_by(|a, b| signed_area(b).abs().total_cmp(&signed_area(a).abs()));
            return Self::area(sides);
        }
        sides[1].reverse();
        Self::area([sides.concat()])
    }

    pub fn is_empty(&self) -> bool {
        self.polygons.is_empty() && self.lines.is_empty()
    }

    pub fn extend(&mut self, other: Self) {
        self.polygons.extend(other.polygons);
        self.lines.extend(other.lines);
    }

    pub fn points(&self) -> impl Iterator<Item = DVec2> {
        self.polygons.iter().flatten().chain(&self.lines).flatten().copied()
    }

    /// The middle of its extent.
    pub fn center(&self) -> DVec2 {
        self.points().map(|point| point.extend(0.0)).collect::<crate::Bounds>().center().truncate()
    }

    /// Its outlines alone, which sweep into sheets.
    pub fn into_lines(self) -> Self {
        let lines = self.outlines().map(|line| line.into_iter().map(DVec3::truncate).collect()).collect();
        Self { polygons: Vec::new(), lines }
    }

    pub fn transformed(mut self, transform: &DAffine2) -> Self {
        let all = self.polygons.iter_mut().flatten().chain(&mut self.lines).flatten();
        all.for_each(|point| *point = transform.transform_point2(*point));
        if transform.matrix2.determinant() < 0.0 {
            self.polygons.iter_mut().flatten().for_each(|ring| ring[1..].reverse());
        }
        self
    }

    /// Its outlines as lines in the plane z = 0.
    pub fn outlines(&self) -> impl Iterator<Item = Vec<DVec3>> {
        let closed =
            self.polygons.iter().flatten().map(|ring| ring.iter().chain(&ring[..1]).map(|p| p.extend(0.0)).collect());
        closed.chain(self.lines.iter().map(|line| line.iter().map(|p| p.extend(0.0)).collect()))
    }
}

pub fn rectangle(size: DVec2) -> Ring {
    [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)].map(|corner| DVec2::from(corner) * size).into()
}

pub fn ellipse(x: f64, y: f64) -> Ring {
    let mut points = Vec::new();
    Conic { center: DVec3::ZERO, x: DVec3::X * x, y: DVec3::Y * y }.trace(0.0, TAU, &mut points);
    points[..points.len() - 1].iter().map(|point| point.truncate()).collect()
}

/// A ring through corners, each rounded by its radius as far as the sides leave room.
pub fn rounded(corners: &[(DVec2, f64)]) -> Ring {
    let corner = |index: usize| corners[index % corners.len()];
    let mut points = Vec::new();
    for index in corners.len()..2 * corners.len() {
        let [before, (here, radius), after] = [corner(index - 1), corner(index), corner(index + 1)];
        let room =
            |(other, other_radius): (DVec2, f64)| other.distance(here) * radius / (radius + other_radius.max(0.0));
        let [before_point, here, after_point] = [before.0, here, after.0].map(|point| point.extend(0.0));
        match fillet([before_point, here, after_point], radius, room(before).min(room(after))) {
            Some((arc, sweep)) => arc.trace(0.0, sweep, &mut points),
            None => points.push(here),
        }
    }
    points.into_iter().map(DVec3::truncate).collect()
}

/// The arc that rounds the middle point, and its sweep. It starts no farther from the corner than `room`.
pub(crate) fn fillet([before, corner, after]: [DVec3; 3], radius: f64, room: f64) -> Option<(Conic, f64)> {
    if radius <= 0.0 {
        return None;
    }
    let (arriving, leaving) = ((corner - before).try_normalize()?, (after - corner).try_normalize()?);
    let turn = arriving.angle_between(leaving);
    let inward = leaving.reject_from_normalized(arriving).try_normalize().filter(|_| turn > 1e-6)?;
    let setback = (radius * (turn / 2.0).tan()).min(room);
    let radius = setback / (turn / 2.0).tan();
    Some((
        Conic { center: corner - arriving * setback + inward * radius, x: -inward * radius, y: arriving * radius },
        turn,
    ))
}

/// Positive for an anticlockwise ring.
pub(crate) fn signed_area(ring: &[DVec2]) -> f64 {
    let Some(&first) = ring.first() else { return 0.0 };
    ring.windows(2).map(|side| (side[0] - first).perp_dot(side[1] - first)).sum::<f64>() / 2.0
}

/// Keeps the first point first, so that lofted rings still correspond.
pub(crate) fn wind(ring: &mut [DVec2], anticlockwise: bool) {
    if ring.len() > 2 && (signed_area(ring) > 0.0) != anticlockwise {
        ring[1..].reverse();
    }
}

pub(crate) fn sides(ring: &[DVec2]) -> impl Iterator<Item = (DVec2, DVec2)> + Clone {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

/// By the even-odd rule.
pub(crate) fn encloses(ring: &[DVec2], point: DVec2) -> bool {
    sides(ring).filter(|&(a, b)| passes_right_of(a, b, point)).count() % 2 == 1
}

pub(crate) fn passes_right_of(a: DVec2, b: DVec2, point: DVec2) -> bool {
    (a.y > point.y) != (b.y > point.y) && ((b - a).perp_dot(point - a) > 0.0) == (b.y > a.y)
}

pub(crate) fn extent(points: &[DVec2]) -> (DVec2, DVec2) {
    points.iter().fold((DVec2::INFINITY, DVec2::NEG_INFINITY), |(min, max), &point| (min.min(point), max.max(point)))
}

fn may_overlap(rings: &[Ring]) -> bool {
    let mut extents: Vec<_> = rings.iter().map(|ring| extent(ring)).collect();
    extents.sort_by(|a, b| a.0.x.total_cmp(&b.0.x));
    extents.iter().enumerate().any(|(index, a)| {
        extents[index + 1..].iter().take_while(|b| b.0.x < a.1.x).any(|b| b.0.y < a.1.y && a.0.y < b.1.y)
    })
}

fn size_of(points: &[DVec2]) -> f64 {
    let (min, max) = extent(points);
    (max - min).max_element().max(0.0)
}

fn remove_repeats(ring: &mut Ring, apart: f64) {
    // Exporters round the ends of neighbouring segments apart by more than a mesh's own points ever are.
    let apart = (apart * 10.0).powi(2);
    ring.dedup_by(|next, last| next.distance_squared(*last) <= apart);
    while ring.len() > 1 && ring[0].distance_squared(ring[ring.len() - 1]) <= apart {
        ring.pop();
    }
}

/// What the first rings enclose and the second do not, as polygons that neither cross nor overlap.
pub(crate) fn difference<'a>(
    kept: impl IntoIterator<Item = &'a Ring>,
    removed: impl IntoIterator<Item = &'a Ring>,
) -> Vec<Polygon> {
    overlay(kept, removed, FillRule::NonZero)
}

/// The polygons that rings enclose by the even-odd rule.
pub(crate) fn untangle<'a>(rings: impl IntoIterator<Item = &'a Ring>) -> Vec<Polygon> {
    overlay(rings, [], FillRule::EvenOdd)
}

fn overlay<'a>(
    kept: impl IntoIterator<Item = &'a Ring>,
    removed: impl IntoIterator<Item = &'a Ring>,
    fill: FillRule,
) -> Vec<Polygon> {
    let plain = |ring: &Ring| ring.iter().map(DVec2::to_array).collect::<Vec<_>>();
    let (kept, removed): (Vec<_>, Vec<_>) =
        (kept.into_iter().map(plain).collect(), removed.into_iter().map(plain).collect());
    if !kept.iter().chain(&removed).flatten().flatten().all(|value| value.abs() < 1e12) {
        return Vec::new();
    }
    let shapes = kept.overlay_as::<i64>(&removed, OverlayRule::Difference, fill).into_iter();
    shapes.map(|shape| shape.into_iter().map(|ring| ring.into_iter().map(DVec2::from).collect()).collect()).collect()
}

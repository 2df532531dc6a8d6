//! Plane figures to be swept.
//!
//! A profile's rings have no repeated points, its outer rings run anticlockwise and its holes clockwise. Holes that
//! may overlap are merged at once. A ring that crosses itself is found only when it cannot be filled, since looking
//! for that would cost every profile. Overlays are done by `i_overlay`, in integers, so they are exact on its grid.

use std::f64::consts::TAU;

use glam::{DAffine2, DVec2, DVec3};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;

use crate::curve::{Conic, Curve};
use crate::tolerance::{FARTHEST_OVERLAY, IN_LINE, SHARPEST_OFFSET, coincidence, joint};
use crate::{Error, Shortfall};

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
            remove_repeats(&mut ring, joint(size));
            if ring.len() < 3 && index == 0 {
                return Self::default();
            }
            wind(&mut ring, index == 0);
            if ring.len() >= 3 {
                polygon.push(ring);
            }
        }
        let polygons = match &polygon[..] {
            [] => Vec::new(),
            [outer, holes @ ..] if may_overlap(holes) => or_left_out(difference([outer], holes)),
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
        Self::beside(points, -thickness / 2.0, thickness / 2.0)
    }

    /// The area between two distances to the left of a line, with square ends and mitred corners.
    pub fn beside(points: Vec<DVec2>, from: f64, to: f64) -> Self {
        let Some(line) = Self::line(points).lines.pop() else { return Self::default() };
        let is_closed = line.len() > 3 && line[0].distance(line[line.len() - 1]) <= coincidence(size_of(&line));
        let mut sides = [from, to].map(|distance| offset(&line, is_closed, distance));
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
        for point in self.polygons.iter_mut().flatten().chain(&mut self.lines).flatten() {
            *point = transform.transform_point2(*point);
        }
        if transform.matrix2.determinant() < 0.0 {
            for ring in self.polygons.iter_mut().flatten() {
                ring[1..].reverse();
            }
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

/// The line at a distance to the left of another, whose last point is its first if it is closed.
fn offset(line: &[DVec2], is_closed: bool, distance: f64) -> Vec<DVec2> {
    let mut normals: Vec<DVec2> = line.windows(2).map(|side| (side[1] - side[0]).normalize().perp()).collect();
    let (first, last) = (normals[0], normals[normals.len() - 1]);
    normals.insert(0, if is_closed { last } else { first });
    normals.push(if is_closed { first } else { last });
    let mitre = |before: DVec2, after: DVec2| (before + after) / (1.0 + before.dot(after)).max(SHARPEST_OFFSET);
    line.iter().zip(normals.windows(2)).map(|(&point, pair)| point + mitre(pair[0], pair[1]) * distance).collect()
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
    let mut points = Vec::new();
    for index in 0..corners.len() {
        match fillet_of(corners, index) {
            Some((arc, sweep)) => arc.trace(0.0, sweep, &mut points),
            None => points.push(corners[index].0.extend(0.0)),
        }
    }
    points.into_iter().map(DVec3::truncate).collect()
}

/// Where [`rounded`] enters and leaves each corner. At a sharp one, that is the same point twice.
pub fn fillet_ends(corners: &[(DVec2, f64)]) -> Vec<[DVec2; 2]> {
    let ends = |index: usize| match fillet_of(corners, index) {
        Some((arc, sweep)) => [0.0, sweep].map(|t| arc.point(t).truncate()),
        None => [corners[index].0; 2],
    };
    (0..corners.len()).map(ends).collect()
}

/// Two corners share the side between them in proportion to their radii.
fn fillet_of(corners: &[(DVec2, f64)], index: usize) -> Option<(Conic, f64)> {
    let [before, (here, radius), after] = [corners.len() - 1, 0, 1].map(|step| corners[(index + step) % corners.len()]);
    let room = |(other, other_radius): (DVec2, f64)| other.distance(here) * radius / (radius + other_radius.max(0.0));
    fillet([before.0, here, after.0].map(|point| point.extend(0.0)), radius, room(before).min(room(after)))
}

/// The arc that rounds the middle point, and its sweep. It starts no farther from the corner than `room`.
pub(crate) fn fillet([before, corner, after]: [DVec3; 3], radius: f64, room: f64) -> Option<(Conic, f64)> {
    if radius <= 0.0 {
        return None;
    }
    let (arriving, leaving) = ((corner - before).try_normalize()?, (after - corner).try_normalize()?);
    let turn = arriving.angle_between(leaving);
    if turn <= IN_LINE {
        return None;
    }
    let inward = leaving.reject_from_normalized(arriving).try_normalize()?;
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
    let mut extents: Vec<(DVec2, DVec2)> = rings.iter().map(|ring| extent(ring)).collect();
    extents.sort_by(|(a, _), (b, _)| a.x.total_cmp(&b.x));
    for (index, (min, max)) in extents.iter().enumerate() {
        let mut beside = extents[index + 1..].iter().take_while(|(low, _)| low.x < max.x);
        if beside.any(|(low, high)| low.y < max.y && min.y < high.y) {
            return true;
        }
    }
    false
}

fn size_of(points: &[DVec2]) -> f64 {
    let (min, max) = extent(points);
    (max - min).max_element().max(0.0)
}

fn remove_repeats(ring: &mut Ring, apart: f64) {
    let apart = apart * apart;
    ring.dedup_by(|next, last| next.distance_squared(*last) <= apart);
    while ring.len() > 1 && ring[0].distance_squared(ring[ring.len() - 1]) <= apart {
        ring.pop();
    }
}

/// What the first rings enclose and the second do not, as polygons that neither cross nor overlap.
pub(crate) fn difference<'a>(
    kept: impl IntoIterator<Item = &'a Ring>,
    removed: impl IntoIterator<Item = &'a Ring>,
) -> Result<Vec<Polygon>, Error> {
    overlay(kept, removed, FillRule::NonZero)
}

/// The polygons that rings enclose by the even-odd rule.
pub(crate) fn untangle<'a>(rings: impl IntoIterator<Item = &'a Ring>) -> Result<Vec<Polygon>, Error> {
    overlay(rings, [], FillRule::EvenOdd)
}

/// For an overlay whose failure costs a face, and not the shape.
pub(crate) fn or_left_out(polygons: Result<Vec<Polygon>, Error>) -> Vec<Polygon> {
    polygons.unwrap_or_else(|_| {
        Shortfall::FaceLeftOut.raise();
        Vec::new()
    })
}

fn overlay<'a>(
    kept: impl IntoIterator<Item = &'a Ring>,
    removed: impl IntoIterator<Item = &'a Ring>,
    fill: FillRule,
) -> Result<Vec<Polygon>, Error> {
    let plain = |ring: &Ring| ring.iter().map(DVec2::to_array).collect::<Vec<_>>();
    let (kept, removed): (Vec<_>, Vec<_>) =
        (kept.into_iter().map(plain).collect(), removed.into_iter().map(plain).collect());
    if !kept.iter().chain(&removed).flatten().flatten().all(|value| value.abs() < FARTHEST_OVERLAY) {
        return Err(Error::OutOfRange);
    }
    let mut polygons = Vec::new();
    for shape in kept.overlay_as::<i64>(&removed, OverlayRule::Difference, fill) {
        polygons.push(shape.into_iter().map(|ring| ring.into_iter().map(DVec2::from).collect()).collect());
    }
    Ok(polygons)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::Solid;
    use crate::testing::*;

    /// A metre deep, so that its volume is the profile's area.
    fn prism(profile: Profile) -> Checked {
        check(Solid::prism(profile, DVec3::Z))
    }

    #[test]
    fn holes_that_overlap_are_one() {
        let hole = |x: f64| ring(&[(x, -1.0), (x + 2.0, -1.0), (x + 2.0, 1.0), (x, 1.0)]);
        prism(Profile::area([rectangle([8.0, 4.0].into()), hole(-2.0), hole(-1.0)])).volume(26.0).area(86.0).genus(1);
    }

    #[test]
    fn fillets_shrink_to_the_room_that_they_have() {
        let corners: Vec<_> = rectangle([2.0, 2.0].into()).into_iter().map(|corner| (corner, 5.0)).collect();
        prism(Profile::area([rounded(&corners)])).within(CURVED).volume(PI).area(4.0 * PI).genus(0);
        assert!(fillet_ends(&corners)[0][1].abs_diff_eq(DVec2::NEG_Y, 1e-12));
    }

    #[test]
    fn a_band_is_mitred_and_a_closed_one_has_a_hole() {
        let mut line = ring(&[(0.0, 0.0), (4.0, 0.0), (4.0, 4.0)]);
        prism(Profile::beside(line.clone(), 0.0, 1.0)).volume(7.0).area(30.0).genus(0);
        line.extend(ring(&[(0.0, 4.0), (0.0, 0.0)]));
        prism(Profile::thickened(line, 1.0)).volume(16.0).area(64.0).genus(1);
    }
}

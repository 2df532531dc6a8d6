//! Moves a cutter's curved faces outward where they stand for the same surface as the host's.
//!
//! Two sets of chords of one arc weave through each other by as much as their sag, which is twenty times what plane
//! faces may be apart, so a flush opening in a curved wall would keep slivers of the wall's faces. A mesh does not know
//! its surfaces, but a facet's width and the bend to its neighbours give its sag. A cutter's facet that lies within
//! such a sag of the host's curved face is a candidate. What tells it from a wall that really is that thin is that
//! chords of one arc touch or cross, while those of two arcs keep apart. A smooth run of candidates is moved if half of
//! them touch. Facets coarser than this crate's own chords were meant by their author, and are left as they are.

use glam::{DVec2, DVec3};

use super::flush::{FARTHEST_SLIDE, Slide};
use crate::edges::Groups;
use crate::profile::{Polygon, Ring, extent, sides};
use crate::tolerance::{CHORD, DEEPEST_SAG, FACETING_GAP, GENTLE_BEND, LEAST_BEND};
use crate::{Bounds, Bvh, Plane, Shortfall, TriMesh};

/// Of facets whose boxes meet. Past this many, the rest of the cutters are left as they are.
const MOST_PAIRS: usize = 20_000_000;
/// Of sides in the plane. Past this many, an outline is left for the search in space, which has a tree.
const MOST_PAIRS_OF_SIDES: usize = 100_000_000;

/// A triangle, and the arc that its plane face is a chord of.
#[derive(Clone, Copy)]
struct Facet {
    corners: [DVec3; 3],
    /// Zero for a triangle with no area.
    normal: DVec3,
    /// How far the arc lies outside the middle of the face: less than zero on a hollow one, and zero on a plane one.
    sag: f64,
}

/// How thick the host is above a cutter's facet. Less than zero where the facet lies outside the host.
#[derive(Clone, Copy)]
struct Skin {
    thickest: f64,
    /// Whether it gets as thin as it would between two chords of one arc.
    touches: bool,
}

pub(super) fn push_faces(host: &TriMesh, cutters: &mut [TriMesh], flush: f64) {
    // No curved face is made of as few triangles as a box.
    if host.triangles.len() <= 12 {
        return;
    }
    let mut curved = Vec::new();
    for facet in facets(host).into_iter().filter(|facet| facet.sag != 0.0) {
        curved.push((facet.corners.into_iter().collect::<Bounds>(), facet));
    }
    if curved.is_empty() {
        return;
    }
    let host = Bvh::new(curved);
    let mut pairs = 0;
    for cutter in cutters {
        let facets = facets(cutter);
        let mut skins: Vec<Option<Skin>> = Vec::with_capacity(facets.len());
        for facet in &facets {
            let near =
                host.overlapping(facet.corners.into_iter().collect::<Bounds>().grown(FACETING_GAP * CHORD + flush));
            pairs += near.len();
            if pairs > MOST_PAIRS {
                return Shortfall::FlushNotSought.raise();
            }
            skins.push(skin_over(facet, &near, flush));
        }
        if skins.iter().any(Option::is_some) {
            let skins = of_touching_runs(cutter, &facets, skins);
            offset(cutter, &facets, &skins, flush);
        }
    }
}

fn facets(mesh: &TriMesh) -> Vec<Facet> {
    let facet = |&triangle: &[u32; 3]| Facet {
        corners: mesh.corners(triangle),
        normal: mesh.area_vector(triangle).normalize_or_zero(),
        sag: 0.0,
    };
    let mut facets: Vec<Facet> = mesh.triangles.iter().map(facet).collect();
    let mut faces = Groups::new(facets.len());
    let mut bends = Vec::new();
    for (side, twin) in mesh.edges().pairs() {
        let (own, other) = (facets[side / 3].normal, facets[twin / 3].normal);
        if own.dot(other) > GENTLE_BEND && own.distance(other) < LEAST_BEND {
            faces.join(side / 3, twin / 3);
        } else if own.dot(other) > GENTLE_BEND {
            bends.extend([(side, twin), (twin, side)]);
        }
    }

    // Each plane face is measured across its sharpest bend.
    let mut chords: Vec<Option<Chord>> = vec![None; facets.len()];
    for (side, twin) in bends {
        let (own, other) = (&facets[side / 3], &facets[twin / 3]);
        let inward = own.normal.cross(own.corners[(side + 1) % 3] - own.corners[side % 3]).normalize_or_zero();
        let bend = -other.normal.dot(inward);
        let chord = &mut chords[faces.find(side / 3)];
        if chord.is_none_or(|chord| bend.abs() > chord.bend.abs()) {
            *chord = Some(Chord { across: inward, bend, from: f64::INFINITY, to: f64::NEG_INFINITY });
        }
    }
    for (index, facet) in facets.iter().enumerate() {
        if let Some(chord) = &mut chords[faces.find(index)] {
            for corner in facet.corners {
                chord.from = chord.from.min(corner.dot(chord.across));
                chord.to = chord.to.max(corner.dot(chord.across));
            }
        }
    }
    for (index, facet) in facets.iter_mut().enumerate() {
        facet.sag = chords[faces.find(index)].map_or(0.0, |chord| sag(chord.to - chord.from, chord.bend));
    }
    facets
}

#[derive(Clone, Copy)]
struct Chord {
    across: DVec3,
    /// In radians, and more than zero where the neighbour falls away.
    bend: f64,
    from: f64,
    to: f64,
}

/// Of an arc whose chords are this wide and meet at this angle, or zero if they are too coarse to be ours.
fn sag(width: f64, bend: f64) -> f64 {
    let sag = width * bend / 8.0;
    if sag.abs() > DEEPEST_SAG { 0.0 } else { sag.clamp(-CHORD, CHORD) }
}

/// None unless the facet lies under the host's curved faces, and nowhere deeper than faceting explains.
fn skin_over(facet: &Facet, near: &[&Facet], flush: f64) -> Option<Skin> {
    let mut skin: Option<Skin> = None;
    for above in near {
        if above.normal.dot(facet.normal) < GENTLE_BEND {
            continue;
        }
        let Some((thinnest, thickest)) = depths_under(above, facet, flush) else { continue };
        let limit = FACETING_GAP * above.sag.abs().max(facet.sag.abs()) + flush;
        if thinnest > limit || thickest < -limit {
            continue;
        }
        if thickest > limit {
            return None;
        }
        // On a hollow face, a short chord can lie wholly behind a long one.
        let expected = if above.sag < 0.0 { (facet.sag - above.sag).max(0.0) } else { 0.0 };
        let skin = skin.get_or_insert(Skin { thickest, touches: false });
        skin.thickest = skin.thickest.max(thickest);
        skin.touches |= thinnest <= expected + flush;
    }
    skin
}

/// The least and the greatest depth of the part of `facet` that lies under `above`, if any does.
fn depths_under(above: &Facet, facet: &Facet, flush: f64) -> Option<(f64, f64)> {
    let mut part = facet.corners.to_vec();
    for corner in 0..3 {
        let (from, to) = (above.corners[corner], above.corners[(corner + 1) % 3]);
        let normal = (to - from).cross(above.normal).normalize_or_zero();
        part = Plane { point: from + normal * flush, normal }.clip(&part);
    }
    let depths = part.iter().map(|&point| (above.corners[0] - point).dot(above.normal));
    Some((depths.clone().reduce(f64::min)?, depths.reduce(f64::max)?))
}

/// Keeps the skins of each smooth run of candidates in which half or more touch.
fn of_touching_runs(cutter: &TriMesh, facets: &[Facet], mut skins: Vec<Option<Skin>>) -> Vec<Option<Skin>> {
    let mut runs = Groups::new(facets.len());
    for (side, twin) in cutter.edges().pairs() {
        let (a, b) = (side / 3, twin / 3);
        if skins[a].is_some() && skins[b].is_some() && facets[a].normal.dot(facets[b].normal) > GENTLE_BEND {
            runs.join(a, b);
        }
    }
    let mut votes = vec![0; facets.len()];
    for (index, skin) in skins.iter().enumerate() {
        votes[runs.find(index)] += skin.map_or(0, |skin| if skin.touches { 1 } else { -1 });
    }
    for (index, skin) in skins.iter_mut().enumerate() {
        if votes[runs.find(index)] < 0 {
            *skin = None;
        }
    }
    skins
}

/// Moves each vertex of a skinned facet out through the thickest skin, along the faces that meet it at an edge.
fn offset(cutter: &mut TriMesh, facets: &[Facet], skins: &[Option<Skin>], flush: f64) {
    let thickest = skins.iter().flatten().map(|skin| skin.thickest).fold(0.0, f64::max);
    // A vertex moves along the mean of its facets' normals, which lifts each of them by a little less.
    let distance = thickest / GENTLE_BEND + 2.0 * flush;
    let mut outward = vec![DVec3::ZERO; cutter.positions.len()];
    for (index, triangle) in cutter.triangles.iter().enumerate().filter(|(index, _)| skins[*index].is_some()) {
        for &vertex in triangle {
            outward[vertex as usize] += facets[index].normal;
        }
    }
    let mut slides = vec![Slide::FREE; outward.len()];
    for (facet, triangle) in facets.iter().zip(&cutter.triangles) {
        for &vertex in triangle {
            let Some(outward) = outward[vertex as usize].try_normalize() else { continue };
            if facet.normal.dot(outward) > GENTLE_BEND {
                slides[vertex as usize].require(outward, distance);
            } else {
                slides[vertex as usize].require(facet.normal, 0.0);
            }
        }
    }
    for (position, slide) in cutter.positions.iter_mut().zip(slides) {
        *position += slide.step(FARTHEST_SLIDE * distance);
    }
}

/// The sides of plane polygons that are chords of arcs.
pub(super) struct CurvedSides(Vec<(DVec2, DVec2)>);

impl CurvedSides {
    pub fn of(polygons: &[Polygon]) -> Self {
        let mut curved = Vec::new();
        for ring in polygons.iter().flatten().filter(|ring| ring.len() > 4) {
            let heading = |side: usize| (ring[(side + 1) % ring.len()] - ring[side % ring.len()]).normalize_or_zero();
            for (side, (from, to)) in sides(ring).enumerate() {
                let is_chord_beside = |other: usize| {
                    let bend = heading(side).distance(heading(other));
                    heading(side).dot(heading(other)) > GENTLE_BEND
                        && bend >= LEAST_BEND
                        && sag(from.distance(to), bend) != 0.0
                };
                if is_chord_beside(side + 1) || is_chord_beside(side + ring.len() - 1) {
                    curved.push((from, to));
                }
            }
        }
        Self(curved)
    }

    /// Whether a side of the ring runs along one of them, so that it may stand for the same arc.
    pub fn run_along(&self, ring: &Ring) -> bool {
        if self.0.len().saturating_mul(ring.len()) > MOST_PAIRS_OF_SIDES {
            return true;
        }
        let reach = FACETING_GAP * CHORD;
        let (min, max) = extent(ring);
        for &(from, to) in &self.0 {
            if from.min(to).cmpgt(max + reach).any() || from.max(to).cmplt(min - reach).any() {
                continue;
            }
            let (along, length) = (to - from).normalize_and_length();
            for (start, end) in sides(ring) {
                let middle = (start + end) / 2.0 - from;
                let is_beside = (0.0..=length).contains(&middle.dot(along)) && along.perp_dot(middle).abs() <= reach;
                if is_beside && (end - start).normalize_or_zero().dot(along) > GENTLE_BEND {
                    return true;
                }
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use glam::DAffine3;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::curve::{Conic, Curve};
    use crate::profile::Profile;
    use crate::sweep::revolve;
    use crate::testing::*;
    use crate::{Cutter, Form, Solid};

    #[test]
    fn a_flush_window_leaves_no_slivers_at_any_radius_or_width() {
        for radius in [0.4, 2.0, 5.0, 40.0] {
            for [from, to] in [[0.13, 0.74], [0.5, 0.53], [0.301, 0.9], [0.47, 0.475]] {
                let (radii, middle) = ([radius, radius + 0.2], radius + 0.1);
                let wall = cut(sector(radii, [0.0, 1.0], [0.0, 3.0]), [sector(radii, [from, to], [0.5, 2.5])]);
                let (face, width) = (3.0 * middle - 2.0 * middle * (to - from), middle * (to - from));
                let edges = 0.4 * (middle + 3.0 + width + 2.0);
                check(wall).genus(1).within(CURVED).volume(0.2 * face).area(2.0 * face + edges);
            }
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 300,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn any_flush_window_goes_through(
            radius in 0.3..30.0f64,
            thickness in 0.05..0.5f64,
            sweep in 0.3..3.0f64,
            [from, to] in [0.05..0.5f64, 0.52..0.95],
            is_clipped: bool,
        ) {
            let radii = [radius, radius + thickness];
            let mut wall = sector(radii, [0.0, sweep], [0.0, 4.0]);
            if is_clipped {
                let top = Plane { point: DVec3::Z * 3.5, normal: DVec3::new(0.01, 0.0, 1.0).normalize() };
                prop_assert_eq!(wall.subtract(vec![Cutter::HalfSpace(top)]), []);
            }
            let before = check(wall.clone()).measures.area;
            let width = (radius + thickness / 2.0) * (to - from) * sweep;
            check(cut(wall, [sector(radii, [from * sweep, to * sweep], [0.5, 2.5])]))
                .genus(1)
                .within(0.005)
                .area(before - 4.0 * width + 2.0 * thickness * (width + 2.0));
        }
    }

    #[test]
    fn a_flush_opening_in_a_dome_or_an_elliptical_wall() {
        let gore = |[low, high]: [f64; 2], [from, to]: [f64; 2]| {
            let Form::Prism(section, _) = sector([4.0, 4.2], [low, high], [0.0, 1.0]).form else { unreachable!() };
            let turned = revolve(&[section], DVec3::ZERO, DVec3::Y, to - from).unwrap();
            Solid::from(turned).placed(&DAffine3::from_rotation_y(from))
        };
        let volume = |[low, high]: [f64; 2], turn: f64| turn * (high.sin() - low.sin()) * (4.2f64.powi(3) - 64.0) / 3.0;
        let dome = cut(gore([0.0, 1.3], [0.0, 2.0]), [gore([0.31, 0.83], [0.47, 1.21])]);
        check(dome).genus(1).within(CURVED).volume(volume([0.0, 1.3], 2.0) - volume([0.31, 0.83], 0.74));

        let oval = |[from, to]: [f64; 2], [bottom, top]: [f64; 2]| {
            let mut points = Vec::new();
            Conic { center: DVec3::ZERO, x: DVec3::X * 6.3, y: DVec3::Y * 3.15 }.trace(from, to, &mut points);
            Conic { center: DVec3::ZERO, x: DVec3::X * 6.0, y: DVec3::Y * 3.0 }.trace(to, from, &mut points);
            let plan = Profile::area([points.into_iter().map(DVec3::truncate).collect()]);
            Solid::prism(plan, DVec3::Z * (top - bottom)).placed(&DAffine3::from_translation(DVec3::Z * bottom))
        };
        let wall = cut(oval([-1.0, 2.0], [0.0, 3.0]), [oval([-0.37, 1.61], [1.0, 2.0])]);
        check(wall).genus(1).within(CURVED).volume((6.3 * 3.15 - 18.0) / 2.0 * (9.0 - 1.98));
    }

    #[test]
    fn a_gap_of_the_wall_s_whole_height_parts_it() {
        let wall = cut(sector([5.0, 5.2], [0.0, 1.0], [0.0, 3.0]), [sector([5.0, 5.2], [0.13, 0.74], [0.0, 3.0])]);
        let length = 5.1 * 0.39;
        check(wall).within(0.003).volume(0.6 * length).area(6.4 * length + 2.4).genus(0);
    }

    #[test]
    fn a_recess_keeps_its_back() {
        let wall = cut(sector([5.0, 5.2], [0.0, 1.0], [0.0, 3.0]), [sector([5.01, 5.2], [0.13, 0.74], [0.5, 2.5])]);
        check(wall).within(0.01).volume(3.06 - 0.38 * 5.105 * 0.61).genus(0);
    }

    #[test]
    fn a_duct_thinner_than_its_chords_sag_is_real() {
        let cylinder = |radius: f64, depth: f64| Solid::prism(Profile::ring(radius, 0.0), DVec3::Z * depth);
        let bore = cylinder(0.999, 3.0).placed(&DAffine3::from_translation(DVec3::NEG_Z));
        check(cut(cylinder(1.0, 1.0), [bore])).within(CURVED).volume(PI * 0.001_999).area(4.0 * PI).genus(1);
    }
}

//! Meshes any part of a sphere.
//!
//! A loop on a sphere bounds two faces, and its direction says which is meant. Seen by stereographic projection from a
//! point off the face, the face is an ordinary plane polygon, with no seam and no pole. The projection keeps circles,
//! so its Delaunay triangles are those that lie nearest to the sphere. A face that leaves no room for that point, as
//! far as a grid of trials can tell, is not meshed here.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DVec2, DVec3};
use rustc_hash::FxHashSet;

use super::Surface;
use super::face::MOST_GRID_LINES;
use crate::chords::arc_chords;
use crate::curve::nearest_chord;
use crate::edges::chain;
use crate::profile::{encloses, signed_area};
use crate::tolerance::CLEAR_OF_EDGE;
use crate::triangulate::{Rings, delaunay};
use crate::trimesh::{laid_end_to_end, plane_axes};
use crate::{Shortfall, TriMesh};

/// A place on the sphere.
#[derive(Clone, Copy)]
struct Spot {
    /// From the centre, and of unit length.
    direction: DVec3,
    /// In radii, from the nearest edge of the face.
    clearance: f64,
}

/// Adds what lies to the left of the loops, seen from outside if `agrees`, as triangles that face outward. Gives
/// whether it could.
pub(super) fn add_face(
    mesh: &mut TriMesh,
    sphere: &dyn Surface,
    center: DVec3,
    loops: &[Vec<u32>],
    agrees: bool,
) -> bool {
    let loops = without_seams(loops, agrees);
    let (mut vertices, starts) = laid_end_to_end(&loops);
    let direction = |vertex: &u32| (mesh.positions[*vertex as usize] - center).normalize_or_zero();
    let edges: Vec<Vec<DVec3>> =
        loops.iter().map(|ring| ring.iter().chain(&ring[..1]).map(direction).collect()).collect();
    let spot = |direction: DVec3| Spot { direction, clearance: clearance(&edges, direction) };
    let radius = sphere.point(DVec2::ZERO).distance(center);
    let rows = arc_chords(radius, PI).next_multiple_of(2);
    if rows > MOST_GRID_LINES {
        Shortfall::CoarseCurve.raise();
    }
    let rows = rows.min(MOST_GRID_LINES);
    let grid: Vec<Spot> = grid(rows).into_iter().map(|uv| spot((sphere.point(uv) - center) / radius)).collect();
    // A hole may be smaller than a cell of the grid.
    let middles: Vec<Spot> =
        edges.iter().filter_map(|ring| ring[1..].iter().sum::<DVec3>().try_normalize()).map(spot).collect();
    let Some(eye) = point_off_face(&edges, &[&grid[..], &middles].concat()) else { return false };

    let project = projection_from(eye);
    let points: Vec<DVec2> = vertices.iter().map(|vertex| project(direction(vertex))).collect();
    let rings = Rings { points: &points, starts: &starts };
    let mut inner = Vec::new();
    for spot in grid {
        let is_clear = spot.clearance > 2.0 * CLEAR_OF_EDGE * PI / rows as f64 && spot.direction != eye;
        if is_clear && rings.enclose(project(spot.direction)) {
            inner.push(project(spot.direction));
            vertices.push(mesh.add_vertex(center + spot.direction * radius));
        }
    }
    let Some(filled) = delaunay(rings, &inner) else { return false };
    if filled.crosses {
        Shortfall::CrossedEdges.raise();
    }
    mesh.add_renumbered(&filled.triangles, &vertices);
    true
}

/// The loops as seen from outside, less the edges that are walked both ways.
fn without_seams(loops: &[Vec<u32>], agrees: bool) -> Vec<Vec<u32>> {
    let mut edges = Vec::new();
    for ring in loops {
        for (index, &from) in ring.iter().enumerate() {
            let to = ring[(index + 1) % ring.len()];
            edges.push(if agrees { (from, to) } else { (to, from) });
        }
    }
    let all: FxHashSet<(u32, u32)> = edges.iter().copied().collect();
    edges.retain(|&(from, to)| !all.contains(&(to, from)));
    chain(edges).into_iter().map(|(ring, _)| ring).filter(|ring| ring.len() > 2).collect()
}

/// Longitudes and latitudes that are about evenly spread, with the poles and the axes among them.
fn grid(rows: usize) -> Vec<DVec2> {
    let mut places = vec![DVec2::new(0.0, -FRAC_PI_2), DVec2::new(0.0, FRAC_PI_2)];
    for row in 1..rows {
        let latitude = PI * row as f64 / rows as f64 - FRAC_PI_2;
        let columns = ((2.0 * rows as f64 * latitude.cos()).ceil() as usize).next_multiple_of(4);
        places.extend((0..columns).map(|column| DVec2::new(TAU * column as f64 / columns as f64, latitude)));
    }
    places
}

fn clearance(edges: &[Vec<DVec3>], direction: DVec3) -> f64 {
    let distance = |ring: &Vec<DVec3>| {
        let (chord, share) = nearest_chord(ring, direction);
        ring[chord].lerp(ring[chord + 1], share).distance(direction)
    };
    edges.iter().map(distance).fold(f64::INFINITY, f64::min)
}

/// The spot off the face that is farthest from it.
fn point_off_face(edges: &[Vec<DVec3>], spots: &[Spot]) -> Option<DVec3> {
    let by_clearance = |a: &&Spot, b: &&Spot| a.clearance.total_cmp(&b.clearance);
    let trial = spots.iter().max_by(by_clearance)?.direction;
    let project = projection_from(trial);
    let rings: Vec<Vec<DVec2>> = edges.iter().map(|ring| ring[1..].iter().copied().map(&project).collect()).collect();
    let outermost = rings.iter().map(|ring| signed_area(ring)).max_by(|a, b| a.abs().total_cmp(&b.abs()))?;
    if outermost > 0.0 {
        return Some(trial);
    }
    // The trial lies on the face, so what the rings enclose does not.
    let is_off_face = |spot: &&Spot| {
        spot.direction != trial && rings.iter().filter(|ring| encloses(ring, project(spot.direction))).count() % 2 == 1
    };
    spots.iter().filter(is_off_face).max_by(by_clearance).map(|spot| spot.direction)
}

/// Keeps the winding that is seen from outside the sphere.
fn projection_from(eye: DVec3) -> impl Fn(DVec3) -> DVec2 {
    let (x, y) = plane_axes(-eye);
    move |direction| DVec2::new(direction.dot(x), direction.dot(y)) / (1.0 - direction.dot(eye))
}

#[cfg(test)]
mod tests {
    use glam::DAffine3;

    use super::*;
    use crate::curve::{Conic, Curve};
    use crate::surface::Torus;
    use crate::testing::*;

    /// A unit ball with a cap of this height cut away along each direction.
    fn with_flats(height: f64, directions: &[DVec3], agrees: bool) -> Checked {
        let (mut mesh, mut loops) = (TriMesh::default(), Vec::new());
        for &direction in directions {
            let ((x, y), radius) = (plane_axes(direction), (height * (2.0 - height)).sqrt());
            let mut points = Vec::new();
            Conic { center: direction * (1.0 - height), x: x * radius, y: y * radius }.trace(0.0, TAU, &mut points);
            let mut rim: Vec<u32> = points[1..].iter().map(|&point| mesh.add_vertex(point)).collect();
            if !agrees {
                rim.reverse();
            }
            mesh.add_face(&rim, &[]);
            rim.reverse();
            loops.push(rim);
        }
        mesh.add_bounded_face(&Torus { frame: DAffine3::IDENTITY, major: 0.0, minor: 1.0 }, &loops, agrees).unwrap();
        check(mesh).within(CURVED)
    }

    #[test]
    fn the_face_is_on_the_left_of_its_loops_wherever_they_lie() {
        let slant = DVec3::new(0.0, 0.6, 0.8);
        let all_round = [DVec3::X, DVec3::Y, DVec3::Z, DVec3::NEG_X, DVec3::NEG_Y, DVec3::NEG_Z];
        for agrees in [true, false] {
            for directions in [&[DVec3::Y][..], &[DVec3::NEG_X], &[DVec3::Z], &[slant], &[slant, -slant], &all_round] {
                for height in [0.0001, 0.2, 0.25] {
                    let (count, cap) = (directions.len() as f64, PI * height * height * (3.0 - height) / 3.0);
                    with_flats(height, directions, agrees)
                        .volume(4.0 * PI / 3.0 - count * cap)
                        .area(4.0 * PI - count * PI * height * height)
                        .genus(0);
                }
            }
        }
    }

    #[test]
    fn a_small_cap_is_still_small_even_with_its_rim_at_a_pole() {
        for tilt in [FRAC_PI_2, 2.0 * PI / 3.0 - 0.001, 2.0 * PI / 3.0, 2.0 * PI / 3.0 + 0.001] {
            let direction = DVec3::new(0.0, tilt.sin(), tilt.cos());
            with_flats(1.5, &[direction], true).volume(PI * 0.25 * 2.5 / 3.0).area(1.75 * PI).genus(0);
        }
    }

    #[test]
    fn a_ball_less_an_eighth() {
        let mut mesh = TriMesh::default();
        let center = mesh.add_vertex(DVec3::ZERO);
        let corners = DVec3::AXES.map(|axis| mesh.add_vertex(axis));
        let mut rim = Vec::new();
        for (from, to) in [(0, 2), (2, 1), (1, 0)] {
            let mut points = Vec::new();
            Conic { center: DVec3::ZERO, x: DVec3::AXES[from], y: DVec3::AXES[to] }.trace(0.0, FRAC_PI_2, &mut points);
            let mut arc = vec![corners[from]];
            arc.extend(points[1..points.len() - 1].iter().map(|&point| mesh.add_vertex(point)));
            rim.extend(&arc);
            arc.extend([corners[to], center]);
            arc.reverse();
            mesh.add_face(&arc, &[]);
        }
        mesh.add_bounded_face(&Torus { frame: DAffine3::IDENTITY, major: 0.0, minor: 1.0 }, &[rim], true).unwrap();
        check(mesh).within(CURVED).volume(7.0 * PI / 6.0).area(4.25 * PI).genus(0);
    }
}

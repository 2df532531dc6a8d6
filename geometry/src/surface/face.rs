//! Meshes the part of a surface that rings bound.
//!
//! The rings are unrolled into the surface's parameters, a grid of inner points is laid where the surface breaks, and
//! all are joined by a constrained Delaunay triangulation. The boundary's vertices are used as they are, so faces that
//! share an edge's vertices are watertight along it. The grid is the same all over a face, so one tight spot makes all
//! of it fine.

use glam::DVec2;

use super::outline::{Region, Stop, Unroller};
use super::{Surface, ball};
use crate::chords::{is_straight, subdivide};
use crate::profile::{extent, passes_right_of, sides};
use crate::tolerance::{CLEAR_OF_EDGE, coincidence};
use crate::triangulate::{Rings, delaunay};
use crate::trimesh::laid_end_to_end;
use crate::{Error, Shortfall, TriMesh};

/// Each way across one face.
pub(super) const MOST_GRID_LINES: usize = 256;
/// How often a straight side in the parameters may be halved.
const MOST_HALVINGS: u32 = 8;

impl TriMesh {
    /// Adds the face that loops of vertices bound. It lies to their left, seen from the side that it faces, which is
    /// the side of the surface's normal if it `agrees`. A loop of one vertex marks an apex.
    pub fn add_bounded_face(&mut self, surface: &dyn Surface, loops: &[Vec<u32>], agrees: bool) -> Result<(), Error> {
        if surface.is_flat() {
            let (vertices, starts) = laid_end_to_end(loops);
            self.add_face(&vertices, &starts);
            return Ok(());
        }
        let first = self.triangles.len();
        let unroller = Unroller::new(surface, agrees, self, loops);
        let paths = unroller.paths(self, loops).ok_or(Error::Face)?;
        let is_on_ball = match surface.center_of_sphere() {
            Some(center) if !paths.make_a_small_patch() => ball::add_face(self, surface, center, loops, agrees),
            _ => false,
        };
        if !is_on_ball {
            match unroller.region(self, paths, loops).ok_or(Error::Face)? {
                Region::Within(rings) => fill(self, surface, &rings)?,
                Region::AllBut { min, max, holes } => add_all_but(self, surface, [min, max], holes)?,
            }
        }
        if !agrees {
            for triangle in &mut self.triangles[first..] {
                triangle.swap(1, 2);
            }
        }
        if self.triangles.len() > first { Ok(()) } else { Err(Error::Face) }
    }
}

/// The part of a surface within rings that are given in its parameters.
pub fn patch(surface: &dyn Surface, rings: &[Vec<DVec2>]) -> Result<TriMesh, Error> {
    let mut mesh = TriMesh::default();
    let rings: Vec<Vec<Stop>> = rings.iter().map(|ring| divided(&mut mesh, surface, ring)).collect();
    fill(&mut mesh, surface, &rings)?;
    mesh.weld(coincidence(mesh.bounds().diagonal()));
    mesh.compact();
    Ok(mesh)
}

/// Adds a whole surface but for some holes, joined to itself along its seams and at its poles.
fn add_all_but(
    mesh: &mut TriMesh,
    surface: &dyn Surface,
    [min, max]: [DVec2; 2],
    holes: Vec<Vec<Stop>>,
) -> Result<(), Error> {
    let edge = divided(mesh, surface, &[min, min.with_x(max.x), max, min.with_y(max.y)]);
    let seams: Vec<u32> = edge.iter().map(|stop| stop.vertex).collect();
    fill(mesh, surface, &[vec![edge], holes].concat())?;
    mesh.weld_among(&seams, coincidence(mesh.bounds().diagonal()));
    Ok(())
}

/// A ring in the parameters, with a new vertex wherever its sides must break.
fn divided(mesh: &mut TriMesh, surface: &dyn Surface, ring: &[DVec2]) -> Vec<Stop> {
    let mut stops = Vec::new();
    for (from, to) in sides(ring) {
        let at = |share: f64| surface.point(from.lerp(to, share));
        // The same either way along, so that the two sides of a seam break alike.
        let is_fine =
            |a: f64, b: f64| [0.5, 0.25, 0.75].iter().all(|share| is_straight(at(a), at(a + (b - a) * share), at(b)));
        let mut shares = vec![0.0];
        subdivide(0.0, 1.0, MOST_HALVINGS, &is_fine, &mut shares);
        for share in shares {
            stops.push(Stop { uv: from.lerp(to, share), vertex: mesh.add_vertex(at(share)) });
        }
    }
    stops
}

fn fill(mesh: &mut TriMesh, surface: &dyn Surface, rings: &[Vec<Stop>]) -> Result<(), Error> {
    let (stops, starts) = laid_end_to_end(rings);
    let (places, mut vertices): (Vec<DVec2>, Vec<u32>) = stops.iter().map(|stop| (stop.uv, stop.vertex)).unzip();
    let (min, max) = extent(&places);
    if !(max - min).is_finite() || (max - min).min_element() <= 0.0 {
        return Err(Error::Face);
    }
    let [columns, rows] = [0, 1].map(|axis| grid_lines(surface, axis, min, max));
    // Measured in grid cells, the triangles that Delaunay prefers are those that stay near the surface.
    let cells =
        DVec2::from([&columns, &rows].map(|lines| if lines.is_empty() { 0.5 } else { lines.len() as f64 + 1.0 }));
    let in_cells = |uv: DVec2| (uv - min) / (max - min) * cells;
    let points: Vec<DVec2> = places.into_iter().map(in_cells).collect();
    let rings = Rings { points: &points, starts: &starts };

    let mut inner = Vec::new();
    for &v in &rows {
        let y = in_cells(DVec2::new(min.x, v)).y;
        let near: Vec<_> =
            rings.iter().flat_map(sides).filter(|(a, b)| a.y.min(b.y) <= y + 1.0 && a.y.max(b.y) >= y - 1.0).collect();
        for uv in columns.iter().map(|&u| DVec2::new(u, v)) {
            if is_well_inside(in_cells(uv), &near) {
                inner.push(in_cells(uv));
                vertices.push(mesh.add_vertex(surface.point(uv)));
            }
        }
    }
    let filled = delaunay(rings, &inner).ok_or(Error::Face)?;
    if filled.crosses {
        Shortfall::CrossedEdges.raise();
    }
    mesh.add_renumbered(&filled.triangles, &vertices);
    Ok(())
}

fn grid_lines(surface: &dyn Surface, axis: usize, min: DVec2, max: DVec2) -> Vec<f64> {
    let mut lines = Vec::new();
    surface.breaks(axis, min, max, &mut lines);
    if lines.len() <= MOST_GRID_LINES {
        return lines;
    }
    Shortfall::CoarseCurve.raise();
    lines.iter().copied().step_by(lines.len().div_ceil(MOST_GRID_LINES)).collect()
}

/// `sides` holds all that come near the point's row.
fn is_well_inside(point: DVec2, sides: &[(DVec2, DVec2)]) -> bool {
    let crossed = sides.iter().filter(|&&(a, b)| passes_right_of(a, b, point)).count();
    let is_clear = |&(a, b): &(DVec2, DVec2)| {
        let share = ((point - a).dot(b - a) / a.distance_squared(b).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        a.lerp(b, share).distance(point) > CLEAR_OF_EDGE
    };
    crossed % 2 == 1 && sides.iter().all(is_clear)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{PI, TAU};

    use glam::DAffine3;

    use super::*;
    use crate::surface::{Cylinder, Torus};
    use crate::testing::*;

    const TORUS: Torus = Torus { frame: DAffine3::IDENTITY, major: 3.0, minor: 1.0 };

    #[test]
    fn a_patch_has_holes_and_a_whole_surface_closes() {
        let cylinder = Cylinder { frame: DAffine3::IDENTITY, radius: 2.0 };
        let rings = [
            ring(&[(0.0, 0.0), (2.0, 0.0), (2.0, 3.0), (0.0, 3.0)]),
            ring(&[(0.5, 1.0), (1.5, 1.0), (1.5, 2.0), (0.5, 2.0)]),
        ];
        check(patch(&cylinder, &rings).unwrap()).within(CURVED).area(10.0).open();

        let mut mesh = TriMesh::default();
        mesh.add_bounded_face(&TORUS, &[], true).unwrap();
        check(mesh).within(CURVED).volume(6.0 * PI * PI).area(12.0 * PI * PI).genus(1);
    }

    #[test]
    fn a_clockwise_loop_on_a_closed_surface_is_a_hole_in_all_of_it() {
        let mut mesh = TriMesh::default();
        let around = |step: u32| TORUS.point(DVec2::from_angle(TAU * f64::from(step) / 24.0) * 0.05);
        let mut rim: Vec<u32> = (0..24).map(|step| mesh.add_vertex(around(step))).collect();
        mesh.add_face(&rim, &[]);
        rim.reverse();
        mesh.add_bounded_face(&TORUS, &[rim], true).unwrap();
        check(mesh).within(CURVED).volume(6.0 * PI * PI).genus(1);
    }
}

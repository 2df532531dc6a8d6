//! Meshes the part of a surface that rings bound. The boundary's vertices are used as they are, so faces that share
//! an edge's vertices are watertight along it.

use glam::DVec2;

use super::Surface;
use super::outline::{Stop, Unroller};
use crate::profile::{extent, sides};
use crate::tolerance::{coincidence, is_straight, subdivide};
use crate::triangulate::{Rings, delaunay};
use crate::trimesh::laid_end_to_end;
use crate::{Error, TriMesh};

const MOST_GRID_LINES: usize = 256;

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
        let [u, v] = surface.ranges();
        if let Some(rings) = Unroller::new(surface, agrees).rings(self, loops) {
            fill(self, surface, &rings)?;
        } else if loops.iter().all(|ring| ring.len() < 3) && (u.span() + v.span()).is_finite() {
            let corners = [(u.start, v.start), (u.end, v.start), (u.end, v.end), (u.start, v.end)];
            self.append(&patch(surface, &[corners.map(DVec2::from).into()])?);
        }
        if !agrees {
            self.triangles[first..].iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
        if self.triangles.len() > first { Ok(()) } else { Err(Error::Face) }
    }
}

/// The part of a surface within rings that are given in its parameters.
pub fn patch(surface: &dyn Surface, rings: &[Vec<DVec2>]) -> Result<TriMesh, Error> {
    let mut mesh = TriMesh::default();
    let mut divided = |ring: &Vec<DVec2>| -> Vec<Stop> {
        let places = sides(ring).flat_map(|(from, to)| {
            let at = |share: f64| surface.point(from.lerp(to, share));
            let mut shares = vec![0.0];
            subdivide(
                0.0,
                1.0,
                8,
                &|a, b| [0.5, 0.25].iter().all(|share| is_straight(at(a), at(a + (b - a) * share), at(b))),
                &mut shares,
            );
            shares.into_iter().map(move |share| from.lerp(to, share))
        });
        places.map(|uv| (uv, mesh.add_vertex(surface.point(uv)))).collect()
    };
    let rings: Vec<_> = rings.iter().map(&mut divided).collect();
    fill(&mut mesh, surface, &rings)?;
    mesh.weld(coincidence(mesh.bounds().diagonal()));
    mesh.compact();
    Ok(mesh)
}

fn fill(mesh: &mut TriMesh, surface: &dyn Surface, rings: &[Vec<Stop>]) -> Result<(), Error> {
    let (stops, starts) = laid_end_to_end(rings);
    let (places, mut vertices): (Vec<DVec2>, Vec<u32>) = stops.into_iter().unzip();
    let (min, max) = extent(&places);
    if !(max - min).is_finite() || (max - min).min_element() <= 0.0 {
        return Err(Error::Face);
    }
    let lines = [0, 1].map(|axis| {
        let mut lines = Vec::new();
        surface.breaks(axis, min, max, &mut lines);
        lines.iter().copied().step_by(lines.len().div_ceil(MOST_GRID_LINES).max(1)).collect::<Vec<_>>()
    });
    // Measured in grid cells, the triangles that Delaunay prefers are those that stay near the surface.
    let cells =
        DVec2::from(lines.each_ref().map(|lines| if lines.is_empty() { 0.5 } else { lines.len() as f64 + 1.0 }));
    let in_cells = |uv: DVec2| (uv - min) / (max - min) * cells;
    let points: Vec<DVec2> = places.into_iter().map(in_cells).collect();
    let rings = Rings { points: &points, starts: &starts };

    let mut inner = Vec::new();
    let [columns, rows] = &lines;
    for &v in rows {
        let y = in_cells(DVec2::new(min.x, v)).y;
        let near: Vec<_> =
            rings.iter().flat_map(sides).filter(|(a, b)| a.y.min(b.y) <= y + 1.0 && a.y.max(b.y) >= y - 1.0).collect();
        for uv in columns.iter().map(|&u| DVec2::new(u, v)).filter(|&uv| is_well_inside(in_cells(uv), &near)) {
            inner.push(in_cells(uv));
            vertices.push(mesh.add_vertex(surface.point(uv)));
        }
    }
    let triangles = delaunay(rings, &inner).ok_or(Error::Face)?.triangles;
    triangles.into_iter().for_each(|triangle| mesh.add_triangle(triangle.map(|corner| vertices[corner as usize])));
    Ok(())
}

/// `sides` holds all that come near the point's row.
fn is_well_inside(point: DVec2, sides: &[(DVec2, DVec2)]) -> bool {
    let crossed = sides.iter().filter(|&&(a, b)| crate::profile::passes_right_of(a, b, point)).count();
    let is_clear = |&(a, b): &(DVec2, DVec2)| {
        let share = ((point - a).dot(b - a) / a.distance_squared(b).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        a.lerp(b, share).distance(point) > 0.2
    };
    crossed % 2 == 1 && sides.iter().all(is_clear)
}

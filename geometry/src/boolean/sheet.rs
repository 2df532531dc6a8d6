//! Cuts solids out of a surface that encloses nothing, one triangle at a time.

use std::time::Instant;

use super::general::TIME_LIMIT;
use crate::profile::{Ring, difference};
use crate::tolerance::coincidence;
use crate::{Bounds, Error, Plane, TriMesh};

pub(super) fn cut(sheet: &TriMesh, cutters: &[TriMesh]) -> Result<TriMesh, Error> {
    let started = Instant::now();
    let reaches: Vec<Bounds> = cutters.iter().map(TriMesh::bounds).collect();
    let mut result = TriMesh { positions: sheet.positions.clone(), triangles: Vec::new() };
    for &triangle in &sheet.triangles {
        let corners = sheet.corners(triangle);
        let Some(normal) = sheet.area_vector(triangle).try_normalize() else { continue };
        let (plane, bounds) = (Plane { point: corners[0], normal }, corners.into_iter().collect());
        let (flatten, place) = plane.chart();
        let near = cutters.iter().zip(&reaches).filter(|(_, reach)| reach.overlaps(bounds));
        let contours = near.flat_map(|(cutter, _)| cutter.contours(plane));
        let holes: Vec<Ring> = contours.map(|(points, _)| points.into_iter().map(&flatten).collect()).collect();
        if holes.is_empty() {
            result.triangles.push(triangle);
        } else if started.elapsed() > TIME_LIMIT {
            return Err(Error::TooSlow);
        } else {
            result.add_polygons(&difference([&corners.map(&flatten).into()], &holes), place);
        }
    }
    result.weld(coincidence(sheet.bounds().diagonal()));
    Ok(result)
}

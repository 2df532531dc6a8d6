//! Cuts solids out of a surface that is not closed.

use std::time::Instant;

use manifold_rust::types::OpType;

use super::general::{TIME_LIMIT, combine_patched};
use crate::profile::{Ring, difference};
use crate::tolerance::coincidence;
use crate::{Bounds, Error, Plane, TriMesh};

/// A shell that lacks less than this share of its area is cut as the solid that it nearly is, so that it gets reveals.
const MOST_MISSING: f64 = 0.3;

pub(super) fn cut(sheet: &TriMesh, cutters: &[TriMesh]) -> Result<TriMesh, Error> {
    let mut patched = sheet.clone();
    if patched.fill_holes() && patched.area() <= sheet.area() * (1.0 + MOST_MISSING) {
        return combine_patched(&patched, sheet.triangles.len(), cutters, OpType::Subtract);
    }
    cut_triangles(sheet, cutters)
}

fn cut_triangles(sheet: &TriMesh, cutters: &[TriMesh]) -> Result<TriMesh, Error> {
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

//! Cuts solids out of a surface that is not closed.
//!
//! A shell that lacks only a few faces is closed, cut as a solid and opened again, so that it gets reveals. Any other
//! is cut triangle by triangle: what the cutters show in a triangle's plane is taken from it in two dimensions. That
//! makes no reveals, since a sheet has no inside.

use manifold_rust::types::OpType;

use super::budget::Budget;
use super::general::{Host, combine};
use crate::profile::{Ring, difference};
use crate::tolerance::coincidence;
use crate::{Bounds, Error, Plane, TriMesh};

/// A shell that lacks less than this share of its area is cut as the solid that it nearly is.
const MOST_MISSING: f64 = 0.3;
/// Finding where a plane crosses a mesh costs about this much less for each triangle than a boolean does.
const CONTOURS_PER_BOOLEAN: usize = 100;
/// So many corners of an overlay in the plane cost as much as one piercing in space.
const CORNERS_PER_PIERCING: usize = 8;

pub(super) fn cut(sheet: Host, cutters: &[TriMesh], budget: &mut Budget) -> Result<TriMesh, Error> {
    let mut patched = sheet.mesh.clone();
    if patched.fill_holes() && patched.area() <= sheet.mesh.area() * (1.0 + MOST_MISSING) {
        return combine(Host { mesh: &patched, ..sheet }, cutters, OpType::Subtract, budget);
    }
    cut_triangles(sheet.mesh, cutters, budget)
}

fn cut_triangles(sheet: &TriMesh, cutters: &[TriMesh], budget: &mut Budget) -> Result<TriMesh, Error> {
    let reaches: Vec<Bounds> = cutters.iter().map(TriMesh::bounds).collect();
    let mut result = TriMesh { positions: sheet.positions.clone(), triangles: Vec::new() };
    for &triangle in &sheet.triangles {
        let corners = sheet.corners(triangle);
        // A triangle with no area shows nothing.
        let Some(normal) = sheet.area_vector(triangle).try_normalize() else { continue };
        let (plane, bounds) = (Plane { point: corners[0], normal }, corners.into_iter().collect());
        let (flatten, place) = plane.chart();
        let mut holes: Vec<Ring> = Vec::new();
        for (cutter, _) in cutters.iter().zip(&reaches).filter(|(_, reach)| reach.overlaps(bounds)) {
            budget.pay_for_triangles(cutter.triangles.len().div_ceil(CONTOURS_PER_BOOLEAN))?;
            for (points, _) in cutter.contours(plane) {
                holes.push(points.into_iter().map(&flatten).collect());
            }
        }
        if holes.is_empty() {
            result.triangles.push(triangle);
        } else {
            budget.pay_for_piercings(holes.iter().map(Vec::len).sum::<usize>().div_ceil(CORNERS_PER_PIERCING))?;
            result.add_polygons(&difference([&corners.map(&flatten).into()], &holes)?, place);
        }
    }
    result.weld(coincidence(sheet.bounds().diagonal()));
    Ok(result)
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use crate::Solid;
    use crate::profile::Profile;
    use crate::testing::*;

    fn window() -> [Solid; 1] {
        [block([1.0, -1.0, 1.0], [1.0, 2.0, 1.0])]
    }

    #[test]
    fn a_flat_sheet_gets_a_hole_and_no_reveals() {
        let sheet = Solid::prism(Profile::line(ring(&[(0.0, 0.0), (4.0, 0.0)])), DVec3::Z * 3.0);
        check(cut(sheet, window())).area(11.0).open();
    }

    #[test]
    fn a_shell_with_no_bottom_gets_reveals_and_stays_open() {
        let mut shell = meshed(block([0.0; 3], [4.0, 0.2, 3.0]));
        shell.triangles.retain(|triangle| triangle.iter().any(|&vertex| shell.positions[vertex as usize].z > 0.0));
        check(cut(shell.into(), window())).area(24.8).open();
    }
}

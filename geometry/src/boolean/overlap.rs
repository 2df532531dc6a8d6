//! The space that several solids fill, where they overlap.
//!
//! The solids are put in order, and each counts for what is left of it once the earlier ones that reach it are taken
//! away. That needs only small, local booleans, and none at all for solids whose boxes are apart. The smallest come
//! first, so that a plate loses all its bolts in one operation. Shells of one mesh count as solids of their own unless
//! one of them is a cavity.

use manifold_rust::types::OpType;
use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::general::{Host, combine};
use crate::tolerance::coincidence;
use crate::{Bounds, Bvh, Error, TriMesh};

/// The volume that two or more of the closed, outward-facing meshes fill, as often as it is filled again.
pub(crate) fn overlap(meshes: Vec<TriMesh>) -> Result<f64, Error> {
    let mut solids: Vec<TriMesh> = meshes.into_iter().flat_map(solid_shells).collect();
    solids.sort_by_key(|solid| solid.triangles.len());
    // Solids that only touch have nothing in common.
    let core = |solid: &TriMesh| solid.bounds().grown(-coincidence(solid.bounds().diagonal()));
    let cores: Vec<Bounds> = solids.iter().map(core).collect();
    let tree: Bvh<usize> = cores.iter().copied().zip(0..).collect();
    let (mut overlap, mut budget) = (0.0, Budget::default());
    for (index, solid) in solids.iter().enumerate() {
        let mut earlier: Vec<usize> = tree.overlapping(cores[index]).into_iter().copied().collect();
        earlier.retain(|&other| other < index);
        if earlier.is_empty() {
            continue;
        }
        earlier.sort_unstable();
        budget.pay_for_copying(earlier.iter().map(|&other| solids[other].triangles.len()).sum())?;
        let earlier: Vec<TriMesh> = earlier.into_iter().map(|other| solids[other].clone()).collect();
        let rest = combine(Host::whole(solid), &earlier, OpType::Subtract, &mut budget)?;
        overlap += (solid.signed_volume() - rest.signed_volume()).max(0.0);
    }
    Ok(overlap)
}

fn solid_shells(mesh: TriMesh) -> Vec<TriMesh> {
    let mut groups = mesh.shells();
    let mut shells: Vec<TriMesh> = Vec::new();
    let mut shell_of_group = FxHashMap::default();
    let mut renumbered = vec![0; mesh.positions.len()];
    for (vertex, &position) in mesh.positions.iter().enumerate() {
        let shell = *shell_of_group.entry(groups.find(vertex)).or_insert(shells.len());
        if shell == shells.len() {
            shells.push(TriMesh::default());
        }
        renumbered[vertex] = shells[shell].add_vertex(position);
    }
    for triangle in &mesh.triangles {
        let shell = shell_of_group[&groups.find(triangle[0] as usize)];
        shells[shell].triangles.push(triangle.map(|vertex| renumbered[vertex as usize]));
    }
    if shells.iter().any(|shell| shell.signed_volume() < 0.0) { vec![mesh] } else { shells }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::*;

    #[track_caller]
    fn overlaps_by(meshes: Vec<TriMesh>, wanted: f64) {
        let got = overlap(meshes).unwrap();
        assert!((got - wanted).abs() < 1e-9, "{got}, not {wanted}");
    }

    fn cube(x: f64) -> TriMesh {
        meshed(block([x, 0.0, 0.0], [2.0; 3]))
    }

    #[test]
    fn solids_that_touch_cross_or_repeat() {
        overlaps_by(vec![cube(0.0), cube(2.0)], 0.0);
        overlaps_by(vec![cube(0.0), cube(1.0), cube(0.5)], 12.0);
        overlaps_by(vec![cube(0.0); 3], 16.0);
    }

    #[test]
    fn shells_of_one_mesh_overlap_and_a_cavity_is_empty() {
        let mut both = cube(0.0);
        both.append(&cube(1.5));
        overlaps_by(vec![both], 2.0);

        let (mut hollow, mut cavity) = (cube(0.0), meshed(block([0.5; 3], [1.0; 3])));
        cavity.flip();
        hollow.append(&cavity);
        overlaps_by(vec![hollow, meshed(block([0.75; 3], [0.5; 3]))], 0.0);
    }
}

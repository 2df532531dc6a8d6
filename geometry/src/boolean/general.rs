//! Booleans of any closed meshes, by Manifold.
//!
//! Manifold's result is closed whenever its operands are. Operands that lie apart are joined into one batch, so a wall
//! with forty windows takes one operation. Each operation is paid for from a [`Budget`] before it starts. Operands that
//! cross themselves are not resolved, and their overlaps stay in the result.

use glam::DVec3;
use manifold_rust::manifold::Manifold;
use manifold_rust::types::{self, BooleanEngine, MeshGL64, OpType};

use super::budget::Budget;
use crate::{Bounds, Error, TriMesh};

/// The first operand.
#[derive(Clone, Copy)]
pub(super) struct Host<'a> {
    pub mesh: &'a TriMesh,
    /// The triangles from this one on only close the mesh for the operation, and are left out of the result.
    pub first_patch: usize,
    /// Whether its triangles must stay apart, even where they lie in one plane.
    pub keeps_seams: bool,
}

impl<'a> Host<'a> {
    pub fn whole(mesh: &'a TriMesh) -> Self {
        Self { mesh, first_patch: mesh.triangles.len(), keeps_seams: false }
    }
}

pub(super) fn combine(
    host: Host,
    others: &[TriMesh],
    operation: OpType,
    budget: &mut Budget,
) -> Result<TriMesh, Error> {
    let count = host.mesh.triangles.len();
    let _span = tracing::trace_span!("boolean", ?operation, triangles = count, operands = others.len()).entered();
    let patch_id = Manifold::reserve_ids(2) + 1;
    let mut input = plain(host.mesh);
    if host.first_patch < count {
        input.run_index = [0, host.first_patch, count].map(|start| 3 * start as u64).into();
        input.run_original_id = vec![patch_id - 1, patch_id];
    }
    if host.keeps_seams {
        input.face_id = (0..count as u64).collect();
    }
    let mut result = checked(Manifold::from_mesh_gl64(&input))?;
    // Sorting them into batches compares each operand with half of the others, at worst.
    budget.pay_for_comparing_boxes(others.len().saturating_pow(2) / 2)?;
    for batch in batches(others) {
        if result.is_empty() && operation != OpType::Add {
            break;
        }
        budget.pay_for_boolean(result.num_tri(), || export(&result, None), &batch)?;
        let other = checked(Manifold::from_mesh_gl64(&plain(&batch)))?;
        result = checked(result.boolean_with_engine(&other, operation, BooleanEngine::Exact))?;
    }
    Ok(export(&result, Some(patch_id)))
}

/// Operands that lie apart go through one boolean together.
fn batches(meshes: &[TriMesh]) -> Vec<TriMesh> {
    let mut batches: Vec<(TriMesh, Vec<Bounds>)> = Vec::new();
    for mesh in meshes.iter().filter(|mesh| !mesh.is_empty()) {
        let bounds = mesh.bounds();
        match batches.iter_mut().find(|(_, taken)| !taken.iter().any(|other| other.overlaps(bounds))) {
            Some((batch, taken)) => {
                batch.append(mesh);
                taken.push(bounds);
            }
            None => batches.push((mesh.clone(), vec![bounds])),
        }
    }
    batches.into_iter().map(|(batch, _)| batch).collect()
}

fn plain(mesh: &TriMesh) -> MeshGL64 {
    MeshGL64 {
        num_prop: 3,
        vert_properties: mesh.positions.iter().flat_map(DVec3::to_array).collect(),
        tri_verts: mesh.triangles.as_flattened().iter().map(|&vertex| vertex.into()).collect(),
        ..MeshGL64::default()
    }
}

fn checked(manifold: Manifold) -> Result<Manifold, Error> {
    match manifold.status() {
        types::Error::NoError => Ok(manifold),
        types::Error::NonFiniteVertex => Err(Error::OutOfRange),
        _ => Err(Error::OpenOperand),
    }
}

fn export(manifold: &Manifold, left_out: Option<u32>) -> TriMesh {
    let mut mesh = manifold.get_mesh_gl64(-1);
    if let Some(run) = mesh.run_original_id.iter().position(|&id| Some(id) == left_out) {
        mesh.tri_verts.drain(mesh.run_index[run] as usize..mesh.run_index[run + 1] as usize);
    }
    let (triangles, _) = mesh.tri_verts.as_chunks::<3>();
    TriMesh {
        positions: mesh.vert_properties.chunks_exact(mesh.num_prop.max(3) as usize).map(DVec3::from_slice).collect(),
        triangles: triangles.iter().map(|triangle| triangle.map(|vertex| vertex as u32)).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::*;

    fn with_cube(others: &[TriMesh], operation: OpType) -> Result<TriMesh, Error> {
        combine(Host::whole(&meshed(block([0.0; 3], [2.0; 3]))), others, operation, &mut Budget::default())
    }

    #[test]
    fn the_three_operations() {
        let bar = [meshed(block([0.5, 0.5, -1.0], [1.0, 1.0, 4.0]))];
        check(with_cube(&bar, OpType::Subtract).unwrap()).volume(6.0).area(30.0).genus(1);
        check(with_cube(&bar, OpType::Add).unwrap()).volume(10.0).area(32.0).genus(0);
        check(with_cube(&bar, OpType::Intersect).unwrap()).volume(2.0).area(10.0).genus(0);
    }

    #[test]
    fn an_open_operand_is_refused() {
        let mut open = meshed(block([1.0; 3], [2.0; 3]));
        open.triangles.pop();
        assert_eq!(with_cube(&[open], OpType::Subtract).unwrap_err(), Error::OpenOperand);
    }
}

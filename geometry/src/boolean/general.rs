//! Booleans of any closed meshes, by Manifold, within a limit on time.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use glam::DVec3;
use manifold_rust::cancel::CancelToken;
use manifold_rust::manifold::Manifold;
use manifold_rust::types::{self, BooleanEngine, MeshGL64, OpType};

use crate::{Bounds, Error, TriMesh};

/// For all the operands of one operation.
pub(super) const TIME_LIMIT: Duration = Duration::from_secs(10);
/// Fewer triangles than this cannot take long, and are not worth a watching thread.
const WORTH_WATCHING: usize = 2000;

pub(super) fn combine(first: &TriMesh, others: &[TriMesh], operation: OpType) -> Result<TriMesh, Error> {
    combine_patched(first, first.triangles.len(), others, operation)
}

/// The first mesh's triangles from `patches` on only close it for the operation, and are left out of the result.
pub(super) fn combine_patched(
    first: &TriMesh,
    patches: usize,
    others: &[TriMesh],
    operation: OpType,
) -> Result<TriMesh, Error> {
    let patch_id = Manifold::reserve_ids(2) + 1;
    let token = CancelToken::new();
    let run = || {
        let mut input = plain(first);
        if patches < first.triangles.len() {
            input.run_index = [0, patches, first.triangles.len()].map(|start| 3 * start as u64).into();
            input.run_original_id = vec![patch_id - 1, patch_id];
        }
        let mut result = checked(Manifold::from_mesh_gl64(&input))?;
        for batch in batches(others) {
            let other = checked(Manifold::from_mesh_gl64(&plain(&batch)))?;
            result =
                checked(result.boolean_with_engine_and_token(&other, operation, BooleanEngine::Exact, Some(&token)))?;
        }
        Ok(export(&result, patch_id))
    };
    if others.iter().chain([first]).map(|mesh| mesh.triangles.len()).sum::<usize>() < WORTH_WATCHING {
        return run();
    }
    std::thread::scope(|scope| {
        let (_running, finished) = mpsc::channel::<()>();
        let token = &token;
        scope.spawn(move || {
            (finished.recv_timeout(TIME_LIMIT) == Err(RecvTimeoutError::Timeout)).then(|| token.cancel())
        });
        run()
    })
}

/// Operands that lie apart go through one boolean together.
fn batches(meshes: &[TriMesh]) -> Vec<TriMesh> {
    let mut batches: Vec<(TriMesh, Vec<Bounds>)> = Vec::new();
    for mesh in meshes.iter().filter(|mesh| !mesh.is_empty()) {
        let bounds = mesh.bounds();
        match batches.iter_mut().find(|batch| !batch.1.iter().any(|other| other.overlaps(bounds))) {
            Some((batch, taken)) => {
                batch.append(mesh);
                taken.push(bounds);
            }
            None => batches.push((mesh.clone(), vec![bounds])),
        }
    }
    batches.into_iter().map(|batch| batch.0).collect()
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
        types::Error::Cancelled => Err(Error::TooSlow),
        _ => Err(Error::OpenOperand),
    }
}

fn export(manifold: &Manifold, left_out: u32) -> TriMesh {
    let mut mesh = manifold.get_mesh_gl64(-1);
    if let Some(run) = mesh.run_original_id.iter().position(|&id| id == left_out) {
        mesh.tri_verts.drain(mesh.run_index[run] as usize..mesh.run_index[run + 1] as usize);
    }
    TriMesh {
        positions: mesh.vert_properties.chunks_exact(mesh.num_prop.max(3) as usize).map(DVec3::from_slice).collect(),
        triangles: mesh
            .tri_verts
            .as_chunks::<3>()
            .0
            .iter()
            .map(|triangle| triangle.map(|vertex| vertex as u32))
            .collect(),
    }
}

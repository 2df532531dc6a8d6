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
    let token = CancelToken::new();
    let run = || {
        let mut result = import(first)?;
        for batch in batches(others) {
            let other = import(&batch)?;
            result =
                checked(result.boolean_with_engine_and_token(&other, operation, BooleanEngine::Exact, Some(&token)))?;
        }
        Ok(export(&result))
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

fn import(mesh: &TriMesh) -> Result<Manifold, Error> {
    checked(Manifold::from_mesh_gl64(&MeshGL64 {
        num_prop: 3,
        vert_properties: mesh.positions.iter().flat_map(DVec3::to_array).collect(),
        tri_verts: mesh.triangles.as_flattened().iter().map(|&vertex| vertex.into()).collect(),
        ..MeshGL64::default()
    }))
}

fn checked(manifold: Manifold) -> Result<Manifold, Error> {
    match manifold.status() {
        types::Error::NoError => Ok(manifold),
        types::Error::Cancelled => Err(Error::TooSlow),
        _ => Err(Error::OpenOperand),
    }
}

fn export(manifold: &Manifold) -> TriMesh {
    let mesh = manifold.get_mesh_gl64(-1);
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

//! Divides a mesh that has too many vertices, or a colour for each face, into plain ones.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use wythe_geometry::Mesh;

use super::MAX_VERTICES;

pub(super) struct Part {
    pub mesh: Arc<Mesh>,
    pub color: Option<[u8; 4]>,
}

pub(super) fn parts(mesh: &Mesh) -> Vec<Part> {
    let color_of = |face: usize| mesh.face_colors.get(face).copied();
    let mut faces: Vec<usize> = (0..mesh.triangles.len()).collect();
    faces.sort_by_key(|&face| color_of(face));
    faces
        .chunk_by(|&a, &b| color_of(a) == color_of(b))
        .flat_map(|same_color| same_color.chunks(MAX_VERTICES / 3))
        .map(|faces| Part { mesh: Arc::new(subset(mesh, faces)), color: color_of(faces[0]) })
        .collect()
}

fn subset(mesh: &Mesh, faces: &[usize]) -> Mesh {
    fn gather<T: Copy>(values: &[T], kept: &[u32]) -> Box<[T]> {
        kept.iter().filter_map(|&index| values.get(index as usize).copied()).collect()
    }
    let (mut kept, mut renumbered) = (Vec::new(), FxHashMap::default());
    let mut keep = |vertex| {
        *renumbered.entry(vertex).or_insert_with(|| {
            kept.push(vertex);
            kept.len() as u32 - 1
        })
    };
    let triangles = faces.iter().map(|&face| mesh.triangles[face].map(&mut keep)).collect();
    Mesh {
        triangles,
        positions: gather(&mesh.positions, &kept),
        normals: gather(&mesh.normals, &kept),
        uvs: gather(&mesh.uvs, &kept),
        face_colors: Box::default(),
        bounds: mesh.bounds,
    }
}

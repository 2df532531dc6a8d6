//! Finishes a working mesh for drawing: centred, in `f32`, and smooth where its facets stand for a curved face.

use glam::{DVec3, Vec3};

use crate::edges::{Edges, Groups, next_side};
use crate::{Mesh, TriMesh};

/// The cosine of 31°. Facets that meet more sharply show an edge; those of a twelve-sided pipe do not.
const SHARPEST_SMOOTH: f32 = 0.857;
/// The cosine of 0.3°.
const FLAT: f32 = 0.999_986;
/// If both facets end farther than this from the other's plane, their fold is meant: the ridge of a low roof.
const DEEPEST_SMOOTH: f32 = 0.1;

impl TriMesh {
    /// The mesh with flat faces and its vertices as they are, and the point that it is centred on.
    pub fn faceted(&self) -> (Mesh, DVec3) {
        let bounds = self.bounds();
        let center = bounds.center();
        let mesh = Mesh {
            positions: self.positions.iter().map(|&position| (position - center).as_vec3()).collect(),
            triangles: self.triangles.as_slice().into(),
            bounds: crate::Bounds { min: bounds.min - center, max: bounds.max - center },
            ..Mesh::default()
        };
        (mesh, center)
    }

    /// As [`Self::faceted`], with normals where they are needed.
    pub fn shaded(mut self) -> (Mesh, DVec3) {
        // No curved face is made of as few triangles as a box.
        if self.triangles.len() <= 12 {
            return self.faceted();
        }
        let mut edges = self.edges();
        if !edges.is_consistent {
            self.wind_alike(&edges);
            edges = self.edges();
        }
        self.smoothed(&edges)
    }

    /// As [`Self::shaded`], with every triangle's corners left in their order.
    pub fn shaded_as_wound(&self) -> (Mesh, DVec3) {
        self.smoothed(&self.edges())
    }

    fn smoothed(&self, edges: &Edges) -> (Mesh, DVec3) {
        let (mut mesh, center) = self.faceted();
        smooth(&mut mesh, |side| edges.twin(side));
        (mesh, center)
    }
}

pub fn pack_normal(normal: Vec3) -> [i8; 4] {
    let normal = normal.normalize_or_zero() * 127.0;
    (normal + Vec3::splat(0.5).copysign(normal)).extend(0.0).to_array().map(|part| part as i8)
}

/// Gives each fan of smoothly joined corners a vertex of its own, with their normal weighted by area.
fn smooth(mesh: &mut Mesh, twin: impl Fn(usize) -> Option<usize>) {
    let corners = mesh.triangles.as_flattened();
    let at = |corner: usize| mesh.positions[corners[corner] as usize];
    let faces: Vec<(Vec3, f32)> = (0..mesh.triangles.len())
        .map(|face| (at(3 * face + 1) - at(3 * face)).cross(at(3 * face + 2) - at(3 * face)).normalize_and_length())
        .collect();
    let is_sliver = |side: usize| faces[side / 3].1 <= at(side).distance_squared(at(next_side(side))) * 1e-5;
    let depth = |side: usize, other: usize| (at(next_side(next_side(side))) - at(side)).dot(faces[other / 3].0).abs();
    let pairs =
        || (0..corners.len()).filter_map(|side| twin(side).filter(|&other| other > side).map(|other| (side, other)));
    let cosine = |&(side, other): &(usize, usize)| faces[side / 3].0.dot(faces[other / 3].0);
    let bends: Vec<_> = pairs()
        .filter(|pair| (SHARPEST_SMOOTH..FLAT).contains(&cosine(pair)))
        .filter(|&(side, other)| {
            depth(side, other).min(depth(other, side)) < DEEPEST_SMOOTH && !is_sliver(side) && !is_sliver(other)
        })
        .collect();
    if bends.is_empty() {
        return;
    }

    let mut fans = Groups::new(corners.len());
    for (side, other) in pairs().filter(|pair| cosine(pair) >= FLAT).chain(bends.iter().copied()) {
        fans.join(side, next_side(other));
        fans.join(next_side(side), other);
    }
    let mut sums: Vec<Option<Vec3>> = vec![None; corners.len()];
    bends.iter().flat_map(|&(side, other)| [side, other]).for_each(|corner| sums[fans.find(corner)] = Some(Vec3::ZERO));
    for corner in 0..corners.len() {
        if let Some(sum) = &mut sums[fans.find(corner)] {
            *sum += faces[corner / 3].0 * faces[corner / 3].1;
        }
    }

    let (mut positions, mut normals) =
        (Vec::with_capacity(2 * mesh.positions.len()), Vec::with_capacity(2 * mesh.positions.len()));
    // The flat corners at a vertex share one new vertex; these come after the fans'.
    let mut renumbered = vec![u32::MAX; corners.len() + mesh.positions.len()];
    let mut vertex_for = |corner: usize| {
        let fan = fans.find(corner);
        let slot = &mut renumbered[if sums[fan].is_some() { fan } else { corners.len() + corners[corner] as usize }];
        if *slot == u32::MAX {
            *slot = positions.len() as u32;
            positions.push(at(corner));
            normals.push(sums[fan].map_or([0; 4], pack_normal));
        }
        *slot
    };
    mesh.triangles =
        (0..mesh.triangles.len()).map(|face| [0, 1, 2].map(|corner| vertex_for(3 * face + corner))).collect();
    (mesh.positions, mesh.normals) = (positions.into(), normals.into());
}

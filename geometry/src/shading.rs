//! Finishes a working mesh for drawing: centred, in `f32`, and smooth where its facets stand for a curved face.
//!
//! An edge is a bend if its facets meet gently and one of them is narrow. The corners that meet at a vertex across
//! bends and flat edges form a fan, which gets a vertex of its own and their normals' mean. Triangles keep their order,
//! and a mesh with no bend gets no normals at all. A real fold that is both gentle and narrow is shaded as a curve.

use glam::{DVec3, Vec3};

use crate::edges::{Edges, Groups, next_side};
use crate::tolerance::{DEEPEST_SMOOTH, FLAT, SHARPEST_SMOOTH, SLIVER_F32};
use crate::{Mesh, TriMesh};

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
        smooth(&mut mesh, edges);
        (mesh, center)
    }
}

pub fn pack_normal(normal: Vec3) -> [i8; 4] {
    let normal = normal.normalize_or_zero() * 127.0;
    (normal + Vec3::splat(0.5).copysign(normal)).extend(0.0).to_array().map(|part| part as i8)
}

/// Gives each fan of smoothly joined corners a vertex of its own, with their normal weighted by area.
fn smooth(mesh: &mut Mesh, edges: &Edges) {
    let corners = mesh.triangles.as_flattened();
    let at = |corner: usize| mesh.positions[corners[corner] as usize];
    // Each triangle's normal, and twice its area.
    let faces: Vec<(Vec3, f32)> = (0..mesh.triangles.len())
        .map(|face| (at(3 * face + 1) - at(3 * face)).cross(at(3 * face + 2) - at(3 * face)).normalize_and_length())
        .collect();
    let is_sliver = |side: usize| faces[side / 3].1 <= at(side).distance_squared(at(next_side(side))) * SLIVER_F32;
    let depth = |side: usize, other: usize| (at(next_side(next_side(side))) - at(side)).dot(faces[other / 3].0).abs();
    let cosine = |side: usize, other: usize| faces[side / 3].0.dot(faces[other / 3].0);
    let is_bend = |&(side, other): &(usize, usize)| {
        (SHARPEST_SMOOTH..FLAT).contains(&cosine(side, other))
            && depth(side, other).min(depth(other, side)) < DEEPEST_SMOOTH
            && !is_sliver(side)
            && !is_sliver(other)
    };
    let bends: Vec<(usize, usize)> = edges.pairs().filter(is_bend).collect();
    if bends.is_empty() {
        return;
    }

    let mut fans = Groups::new(corners.len());
    let flats = edges.pairs().filter(|&(side, other)| cosine(side, other) >= FLAT);
    for (side, other) in flats.chain(bends.iter().copied()) {
        fans.join(side, next_side(other));
        fans.join(next_side(side), other);
    }
    // Only a fan with a bend in it gets a normal.
    let mut sums: Vec<Option<Vec3>> = vec![None; corners.len()];
    for (side, other) in bends {
        sums[fans.find(side)] = Some(Vec3::ZERO);
        sums[fans.find(other)] = Some(Vec3::ZERO);
    }
    for corner in 0..corners.len() {
        if let Some(sum) = &mut sums[fans.find(corner)] {
            let (normal, area) = faces[corner / 3];
            *sum += normal * area;
        }
    }

    let (mut positions, mut normals) =
        (Vec::with_capacity(2 * mesh.positions.len()), Vec::with_capacity(2 * mesh.positions.len()));
    // The flat corners at a vertex share one new vertex; these come after the fans'.
    let mut renumbered = vec![u32::MAX; corners.len() + mesh.positions.len()];
    let mut triangles = vec![[0; 3]; mesh.triangles.len()];
    for (corner, vertex) in triangles.as_flattened_mut().iter_mut().enumerate() {
        let fan = fans.find(corner);
        let slot = &mut renumbered[if sums[fan].is_some() { fan } else { corners.len() + corners[corner] as usize }];
        if *slot == u32::MAX {
            *slot = positions.len() as u32;
            positions.push(at(corner));
            normals.push(sums[fan].map_or([0; 4], pack_normal));
        }
        *vertex = *slot;
    }
    mesh.triangles = triangles.into();
    mesh.positions = positions.into();
    mesh.normals = normals.into();
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use glam::DAffine3;

    use super::*;
    use crate::Solid;
    use crate::profile::Profile;
    use crate::testing::*;

    #[test]
    fn a_pipe_is_split_at_its_rims_and_is_the_same_solid() {
        let (pipe, _) = meshed(Solid::prism(Profile::ring(0.2, 0.1), DVec3::Z)).shaded();
        assert_eq!(pipe.normals.iter().filter(|&&normal| normal != [0; 4]).count() * 2, pipe.positions.len());
        check(pipe.placed(&DAffine3::IDENTITY)).within(CURVED).volume(0.03 * PI).area(0.66 * PI).genus(1);
    }
}

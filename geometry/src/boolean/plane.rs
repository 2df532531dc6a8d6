//! Cuts a mesh with a plane.
//!
//! Each triangle is clipped by itself, and neighbours share the vertex at which their edge crosses. The sides that are
//! left in the plane are chained into loops and filled, on those same vertices, so a closed mesh stays closed. Vertices
//! near the plane count as on it and are not moved, so a cut along a face leaves no sliver.

use rustc_hash::FxHashMap;

use crate::edges::chain;
use crate::triangulate::{Rings, fill};
use crate::trimesh::laid_end_to_end;
use crate::{Plane, TriMesh};

impl TriMesh {
    /// Removes what lies in front of the plane, and closes a solid again. Vertices within `flush` count as on it.
    pub(crate) fn clip(&mut self, plane: Plane, flush: f64, is_solid: bool) {
        let snapped = |distance: f64| if distance.abs() <= flush { 0.0 } else { distance };
        let mut distances: Vec<f64> =
            self.positions.iter().map(|&position| snapped(plane.distance(position))).collect();
        if !self.triangles.as_flattened().iter().any(|&vertex| distances[vertex as usize] > 0.0) {
            return;
        }
        let mut crossings = FxHashMap::default();
        let mut rim: Vec<(u32, u32)> = Vec::new();
        let mut kept = Vec::with_capacity(4);
        for [a, b, c] in std::mem::take(&mut self.triangles) {
            // A face in the plane is dropped: where it bounds what is left, the cap brings it back.
            if ![a, b, c].iter().any(|&vertex| distances[vertex as usize] < 0.0) {
                continue;
            }
            kept.clear();
            for (from, to) in [(a, b), (b, c), (c, a)] {
                let (start, end) = (distances[from as usize], distances[to as usize]);
                if start <= 0.0 {
                    kept.push(from);
                }
                if start * end < 0.0 {
                    let point = self.positions[from as usize].lerp(self.positions[to as usize], start / (start - end));
                    kept.push(*crossings.entry((from.min(to), from.max(to))).or_insert_with(|| self.add_vertex(point)));
                }
            }
            distances.resize(self.positions.len(), 0.0);
            self.triangles.extend(kept[1..].windows(2).map(|side| [kept[0], side[0], side[1]]));
            for (index, &from) in kept.iter().enumerate() {
                let to = kept[(index + 1) % kept.len()];
                if distances[from as usize] == 0.0 && distances[to as usize] == 0.0 {
                    rim.push((to, from));
                }
            }
        }
        if is_solid {
            self.cap(plane, rim);
        }
    }

    fn cap(&mut self, plane: Plane, mut rim: Vec<(u32, u32)>) {
        // A ridge that only touches the plane is walked both ways.
        rim.sort_unstable();
        let rim = rim.iter().copied().filter(|&(from, to)| rim.binary_search(&(to, from)).is_err());
        let loops: Vec<Vec<u32>> =
            chain(rim.collect()).into_iter().map(|(path, _)| path).filter(|path| path.len() > 2).collect();
        let (vertices, starts) = laid_end_to_end(&loops);
        let (flatten, _) = plane.chart();
        let points: Vec<_> = vertices.iter().map(|&vertex| flatten(self.positions[vertex as usize])).collect();
        let mut triangles = Vec::new();
        if !points.is_empty() && fill(Rings { points: &points, starts: &starts }, &mut triangles) {
            self.add_renumbered(&triangles, &vertices);
            return;
        }
        // Shells that overlap each other are capped one by one.
        for ring in &loops {
            self.add_face(ring, &[]);
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::{DVec3, dvec3};

    use super::*;
    use crate::testing::*;

    fn clipped(mut mesh: TriMesh, point: DVec3, normal: DVec3) -> Checked {
        mesh.clip(Plane { point, normal: normal.normalize() }, 1e-4, true);
        check(mesh)
    }

    #[test]
    fn a_cut_through_edges_or_along_a_face() {
        let brick = meshed(block([0.0; 3], [4.0, 1.0, 3.0]));
        clipped(brick.clone(), DVec3::ZERO, dvec3(-3.0, 0.0, 4.0)).volume(6.0).area(24.0).genus(0);
        clipped(brick, DVec3::Z * 2.999_99, DVec3::Z).volume(12.0).area(38.0).genus(0);
    }

    #[test]
    fn a_cap_has_the_holes_of_what_it_cuts() {
        let tube = meshed(cut(block([0.0; 3], [3.0; 3]), [block([1.0, 1.0, 0.0], [1.0, 1.0, 3.0])]));
        clipped(tube.clone(), DVec3::Z, DVec3::Z).volume(8.0).area(32.0).genus(1);
        clipped(tube, DVec3::X * 1.5, DVec3::X).volume(12.0).area(38.0).genus(0);
    }
}

//! Cuts a mesh with a plane.

use rustc_hash::FxHashMap;

use crate::edges::chain;
use crate::triangulate::{Rings, fill};
use crate::trimesh::laid_end_to_end;
use crate::{Plane, TriMesh};

impl TriMesh {
    /// Removes what lies in front of the plane, and closes a solid again. Vertices within `flush` count as on it.
    pub(crate) fn clip(&mut self, plane: Plane, flush: f64, is_solid: bool) {
        let distances = self.positions.iter().map(|&position| plane.distance(position));
        let mut distances: Vec<f64> =
            distances.map(|distance| if distance.abs() <= flush { 0.0 } else { distance }).collect();
        if !self.triangles.as_flattened().iter().any(|&vertex| distances[vertex as usize] > 0.0) {
            return;
        }
        let mut crossings = FxHashMap::default();
        let mut rim: Vec<(u32, u32)> = Vec::new();
        let mut kept = Vec::with_capacity(4);
        for [a, b, c] in std::mem::take(&mut self.triangles) {
            let distance = |vertex: u32| distances[vertex as usize];
            // A face in the plane is dropped: where it bounds what is left, the cap brings it back.
            if ![a, b, c].iter().any(|&vertex| distance(vertex) < 0.0) {
                continue;
            }
            kept.clear();
            for (from, to) in [(a, b), (b, c), (c, a)] {
                kept.extend((distance(from) <= 0.0).then_some(from));
                if distance(from) * distance(to) < 0.0 {
                    kept.push(*crossings.entry((from.min(to), from.max(to))).or_insert_with(|| {
                        let share = distance(from) / (distance(from) - distance(to));
                        self.add_vertex(self.positions[from as usize].lerp(self.positions[to as usize], share))
                    }));
                }
            }
            distances.resize(self.positions.len(), 0.0);
            self.triangles.extend(kept[1..].windows(2).map(|side| [kept[0], side[0], side[1]]));
            let sides = kept.iter().zip(kept.iter().cycle().skip(1));
            rim.extend(
                sides
                    .filter(|&(&from, &to)| distances[from as usize] == 0.0 && distances[to as usize] == 0.0)
                    .map(|(&from, &to)| (to, from)),
            );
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
            triangles
                .into_iter()
                .for_each(|triangle| self.add_triangle(triangle.map(|corner| vertices[corner as usize])));
        } else {
            // Shells that overlap each other are capped one by one.
            loops.iter().for_each(|ring| self.add_face(ring, &[]));
        }
    }
}

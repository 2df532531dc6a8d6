//! Makes the best solid of whatever triangles an exporter wrote: joined, closed and facing outward.

use glam::{DVec3, I64Vec3};
use rustc_hash::FxHashMap;

use crate::edges::{Edges, Groups, chain, ends};
use crate::tolerance::coincidence;
use crate::{Bounds, TriMesh};

/// Looking for vertices that lie on open edges is quadratic in their number.
const MOST_OPEN_EDGES: usize = 3000;

impl TriMesh {
    pub(crate) fn edges(&self) -> Edges {
        Edges::of(&self.triangles, self.positions.len())
    }

    /// Gives whether it is now closed. If so, it faces outward, and its cavities inward.
    pub fn repair(&mut self) -> bool {
        let mut edges = self.edges();
        if !edges.open.is_empty() {
            let apart = coincidence(self.bounds().diagonal());
            type Step<'a> = &'a dyn Fn(&mut TriMesh, &Edges);
            let steps: [Step; 6] = [
                &|mesh, _| mesh.weld(apart),
                &|mesh, _| mesh.remove_repeated_triangles(),
                &|mesh, edges| mesh.weld_among(&mesh.loose_vertices(edges), apart * 10.0),
                &|mesh, edges| mesh.split_at_junctions(edges, apart * 10.0),
                &|mesh, edges| mesh.wind_alike(edges),
                &|mesh, edges| mesh.fill_cracks(edges, apart * 100.0),
            ];
            for step in steps {
                if !edges.open.is_empty() {
                    step(self, &edges);
                    edges = self.edges();
                }
            }
        }
        if !edges.is_consistent {
            self.wind_alike(&edges);
            edges = self.edges();
        }
        let is_closed = edges.open.is_empty() && edges.is_consistent && !self.is_empty();
        if is_closed {
            self.face_outward();
        }
        is_closed
    }

    /// With the vertices that are written twice merged, and those that are not used dropped.
    pub fn welded(mut self) -> Self {
        let mut first: FxHashMap<[u64; 3], u32> =
            FxHashMap::with_capacity_and_hasher(self.positions.len(), Default::default());
        let keys = self.positions.iter().map(|&position| (position + 0.0).to_array().map(f64::to_bits));
        let merged: Vec<u32> = keys.zip(0..).map(|(key, vertex)| *first.entry(key).or_insert(vertex)).collect();
        self.renumber(&merged);
        self.compact();
        self
    }

    fn renumber(&mut self, merged: &[u32]) {
        self.triangles.retain_mut(|triangle| {
            *triangle = triangle.map(|vertex| merged[vertex as usize]);
            triangle[0] != triangle[1] && triangle[1] != triangle[2] && triangle[2] != triangle[0]
        });
    }

    /// Merges vertices that lie within `apart` of each other on every axis.
    pub(crate) fn weld(&mut self, apart: f64) {
        self.weld_among(&(0..self.positions.len() as u32).collect::<Vec<_>>(), apart);
    }

    pub(crate) fn weld_among(&mut self, vertices: &[u32], apart: f64) {
        let (origin, cell) = (self.bounds().min, apart.max(1e-12) * 16.0);
        let mut cells: FxHashMap<I64Vec3, u32> = FxHashMap::default();
        let mut next_in_cell = vec![u32::MAX; self.positions.len()];
        let cell_of = |position: DVec3| ((position - origin) / cell + 0.5).floor().as_i64vec3();
        let mut merged: Vec<u32> = (0..self.positions.len() as u32).collect();
        for &vertex in vertices {
            let position = self.positions[vertex as usize];
            let (low, high) = (cell_of(position - apart), cell_of(position + apart));
            let near = (0..8).map(|i| glam::BVec3::new(i & 1 != 0, i & 2 != 0, i & 4 != 0));
            let near =
                near.filter(|pick| !(*pick & low.cmpeq(high)).any()).map(|pick| I64Vec3::select(pick, high, low));
            let members = |first| {
                std::iter::successors(first, |&at: &u32| {
                    Some(next_in_cell[at as usize]).filter(|&next| next != u32::MAX)
                })
            };
            let same = near
                .flat_map(|cell| members(cells.get(&cell).copied()))
                .find(|&other| self.positions[other as usize].abs_diff_eq(position, apart));
            match same {
                Some(other) => merged[vertex as usize] = other,
                None => next_in_cell[vertex as usize] = cells.insert(cell_of(position), vertex).unwrap_or(u32::MAX),
            }
        }
        self.renumber(&merged);
    }

    fn remove_repeated_triangles(&mut self) {
        let mut seen = rustc_hash::FxHashSet::default();
        self.triangles.retain(|&triangle| {
            let mut key = triangle;
            key.rotate_left((0..3).min_by_key(|&corner| triangle[corner]).unwrap_or(0));
            seen.insert(key)
        });
    }

    /// The ends of the open edges.
    fn loose_vertices(&self, edges: &Edges) -> Vec<u32> {
        let mut loose: Vec<u32> =
            edges.open.iter().flat_map(|&side| <[u32; 2]>::from(ends(&self.triangles, side as usize))).collect();
        loose.sort_unstable();
        loose.dedup();
        loose
    }

    /// Splits each open side at the open vertices that lie along it.
    fn split_at_junctions(&mut self, edges: &Edges, within: f64) {
        if edges.open.len() > MOST_OPEN_EDGES {
            return;
        }
        let loose = self.loose_vertices(edges);
        let mut stops: FxHashMap<usize, [Vec<(f64, u32)>; 3]> = FxHashMap::default();
        for side in edges.open.iter().map(|&side| side as usize) {
            let (from, to) = ends(&self.triangles, side);
            let (start, along) =
                (self.positions[from as usize], self.positions[to as usize] - self.positions[from as usize]);
            for &vertex in loose.iter().filter(|vertex| !self.triangles[side / 3].contains(vertex)) {
                let offset = self.positions[vertex as usize] - start;
                let share = offset.dot(along) / along.length_squared();
                if share > 0.0 && share < 1.0 && offset.distance_squared(along * share) <= within * within {
                    stops.entry(side / 3).or_default()[side % 3].push((share, vertex));
                }
            }
        }
        for (index, mut sides) in stops {
            let triangle = self.triangles[index];
            let mut ring = Vec::new();
            for (corner, stops) in triangle.into_iter().zip(&mut sides) {
                stops.sort_by(|a, b| a.0.total_cmp(&b.0));
                ring.push(corner);
                ring.extend(stops.iter().map(|stop| stop.1));
            }
            let hub = self.add_vertex(self.corners(triangle).iter().sum::<DVec3>() / 3.0);
            self.triangles[index] = [hub, ring[ring.len() - 1], ring[0]];
            ring.windows(2).for_each(|side| self.add_triangle([hub, side[0], side[1]]));
        }
    }

    /// The loops of open edges, wound as the faces that would close them.
    fn holes(&self, edges: &Edges) -> impl Iterator<Item = Vec<u32>> + use<> {
        let reversed = edges.open.iter().map(|&side| ends(&self.triangles, side as usize)).map(|(from, to)| (to, from));
        chain(reversed.collect()).into_iter().filter_map(|(hole, is_closed)| is_closed.then_some(hole))
    }

    /// Closes a repaired mesh with a face across each hole, and gives whether that worked.
    pub(crate) fn fill_holes(&mut self) -> bool {
        self.holes(&self.edges()).for_each(|hole| self.add_face(&hole, &[]));
        // A flat sheet closes against its own back.
        self.repair()
            && self.triangles.iter().map(|&triangle| self.cone(triangle, self.positions[0])).sum::<f64>()
                > self.area() * 1e-9
    }

    /// Closes the holes that are on average no wider than `width`.
    fn fill_cracks(&mut self, edges: &Edges, width: f64) {
        for hole in self.holes(edges) {
            let fan: Vec<[u32; 3]> = hole[1..].windows(2).map(|side| [hole[0], side[0], side[1]]).collect();
            let area = fan.iter().map(|&triangle| self.area_vector(triangle)).sum::<DVec3>().length() / 2.0;
            let spread: f64 = fan.iter().map(|&triangle| self.area_vector(triangle).length() / 2.0).sum();
            let size = hole.iter().map(|&vertex| self.positions[vertex as usize]).collect::<Bounds>().diagonal();
            let is_own_face = self.triangles.len() <= fan.len();
            if area.max(spread / 10.0) <= width.min(size * 0.01) * size && !is_own_face {
                fan.into_iter().for_each(|triangle| self.add_triangle(triangle));
            }
        }
    }

    /// Winds the triangles of each connected patch the way that most of them are wound.
    pub(crate) fn wind_alike(&mut self, edges: &Edges) {
        let mut flips: Vec<Option<bool>> = vec![None; self.triangles.len()];
        for seed in 0..flips.len() {
            if flips[seed].is_some() {
                continue;
            }
            flips[seed] = Some(false);
            let (mut patch, mut visited) = (vec![seed], 0);
            while let Some(&triangle) = patch.get(visited) {
                visited += 1;
                for (side, twin) in (3 * triangle..3 * triangle + 3).filter_map(|side| Some((side, edges.twin(side)?)))
                {
                    if flips[twin / 3].is_none() {
                        let runs_alike = ends(&self.triangles, side) == ends(&self.triangles, twin);
                        flips[twin / 3] = flips[triangle].map(|flip| flip != runs_alike);
                        patch.push(twin / 3);
                    }
                }
            }
            if 2 * patch.iter().filter(|&&triangle| flips[triangle] == Some(true)).count() > patch.len() {
                patch.iter().for_each(|&triangle| flips[triangle] = flips[triangle].map(|flip| !flip));
            }
        }
        let flipped = self.triangles.iter_mut().zip(flips).filter(|(_, flip)| *flip == Some(true));
        flipped.for_each(|(triangle, _)| triangle.swap(1, 2));
    }

    /// Groups the vertices by the shell that they belong to.
    pub(crate) fn shells(&self) -> Groups {
        let mut shells = Groups::new(self.positions.len());
        for &[a, b, c] in &self.triangles {
            shells.join(a as usize, b as usize);
            shells.join(a as usize, c as usize);
        }
        shells
    }

    /// Six times the volume of the tetrahedron between a triangle and a point.
    pub(crate) fn cone(&self, triangle: [u32; 3], apex: DVec3) -> f64 {
        self.area_vector(triangle).dot(self.positions[triangle[0] as usize] - apex)
    }

    /// A shell that is wound against a larger one round it is a cavity. Any other faces outward.
    fn face_outward(&mut self) {
        let mut groups = self.shells();
        let mut shells: FxHashMap<usize, (f64, Bounds)> = FxHashMap::default();
        for &triangle in &self.triangles {
            let shell = groups.find(triangle[0] as usize);
            let (volume, bounds) = shells.entry(shell).or_default();
            *volume += self.cone(triangle, self.positions[shell]);
            *bounds = self.corners(triangle).into_iter().fold(*bounds, Bounds::with);
        }
        let mut largest: Vec<_> = shells.values().copied().collect();
        largest.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
        largest.truncate(64);
        for (volume, bounds) in shells.values_mut() {
            let host =
                largest.iter().find(|(other, round)| other.abs() > volume.abs() && round.union(*bounds) == *round);
            if host.is_some_and(|(other, _)| other * *volume < 0.0) {
                *volume = -*volume;
            }
        }
        let inverted = self.triangles.iter_mut().filter(|triangle| shells[&groups.find(triangle[0] as usize)].0 < 0.0);
        inverted.for_each(|triangle| triangle.swap(1, 2));
    }
}

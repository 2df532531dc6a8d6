//! Makes the best solid of whatever triangles an exporter wrote: joined, closed and facing outward.
//!
//! A mesh is closed when each edge is walked as often one way as the other. One that is not goes through ever bolder
//! steps until it is: welding, dropping repeated triangles, splitting sides at the vertices that lie on them, and
//! filling cracks. No step moves a vertex by more than a tolerance or adds a face that anyone would see, so a shell
//! that lacks a real face stays open. Shells that pass through each other are left to do so.

use glam::{BVec3, DVec3, I64Vec3};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::edges::{Edges, Groups, chain, ends};
use crate::tolerance::{CRACK_ASPECT, ROUNDING, coincidence, crack, joint};
use crate::{Bounds, Bvh, TriMesh};

/// In welding distances. A vertex then seldom lies near enough to a cell's side to need a look into the next.
const WELD_CELL: f64 = 16.0;
/// A crack's fan of triangles may fold over itself, and so have this many times the crack's own area.
const MOST_FOLDED: f64 = 10.0;

/// In the order in which they are tried.
#[derive(Clone, Copy)]
enum Step {
    Weld,
    DropRepeats,
    WeldLooseEnds,
    SplitAtJunctions,
    WindAlike,
    FillCracks,
}

impl TriMesh {
    /// Gives whether it is now closed. If so, it faces outward, and its cavities inward.
    pub fn repair(&mut self) -> bool {
        use Step::*;
        let mut edges = self.edges();
        let size = if edges.open.is_empty() { 0.0 } else { self.bounds().diagonal() };
        for step in [Weld, DropRepeats, WeldLooseEnds, SplitAtJunctions, WindAlike, FillCracks] {
            if edges.open.is_empty() {
                break;
            }
            match step {
                Weld => self.weld(coincidence(size)),
                DropRepeats => self.remove_repeated_triangles(),
                WeldLooseEnds => self.weld_among(&self.loose_vertices(&edges), joint(size)),
                SplitAtJunctions => self.split_at_junctions(&edges, joint(size)),
                WindAlike => self.wind_alike(&edges),
                FillCracks => self.fill_cracks(&edges, crack(size)),
            }
            edges = self.edges();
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

    pub(crate) fn edges(&self) -> Edges {
        Edges::of(&self.triangles, self.positions.len())
    }

    /// With the vertices that are written twice merged, and those that are not used dropped.
    pub fn welded(mut self) -> Self {
        let mut first: FxHashMap<[u64; 3], u32> =
            FxHashMap::with_capacity_and_hasher(self.positions.len(), Default::default());
        let mut merged = Vec::with_capacity(self.positions.len());
        for (&position, vertex) in self.positions.iter().zip(0..) {
            // Adding zero makes -0 and 0 one key.
            merged.push(*first.entry((position + 0.0).to_array().map(f64::to_bits)).or_insert(vertex));
        }
        self.renumber(&merged);
        self.compact();
        self
    }

    fn renumber(&mut self, merged: &[u32]) {
        for vertex in self.triangles.as_flattened_mut() {
            *vertex = merged[*vertex as usize];
        }
        self.triangles.retain(|&[a, b, c]| a != b && b != c && c != a);
    }

    /// Merges vertices that lie within `apart` of each other on every axis.
    pub(crate) fn weld(&mut self, apart: f64) {
        self.weld_among(&(0..self.positions.len() as u32).collect::<Vec<_>>(), apart);
    }

    /// The vertices that are kept go into a grid, each cell of which is a linked list.
    pub(crate) fn weld_among(&mut self, vertices: &[u32], apart: f64) {
        let (origin, cell) = (self.bounds().min, (apart * WELD_CELL).max(ROUNDING));
        let cell_of = |position: DVec3| ((position - origin) / cell + 0.5).floor().as_i64vec3();
        let mut first_in_cell: FxHashMap<I64Vec3, u32> = FxHashMap::default();
        let mut next_in_cell: Vec<Option<u32>> = vec![None; self.positions.len()];
        let mut merged: Vec<u32> = (0..self.positions.len() as u32).collect();
        'vertices: for &vertex in vertices {
            let position = self.positions[vertex as usize];
            let (low, high) = (cell_of(position - apart), cell_of(position + apart));
            for corner in 0..8 {
                let is_high = BVec3::new(corner & 1 != 0, corner & 2 != 0, corner & 4 != 0);
                if (is_high & low.cmpeq(high)).any() {
                    continue;
                }
                let mut member = first_in_cell.get(&I64Vec3::select(is_high, high, low)).copied();
                while let Some(other) = member {
                    if self.positions[other as usize].abs_diff_eq(position, apart) {
                        merged[vertex as usize] = other;
                        continue 'vertices;
                    }
                    member = next_in_cell[other as usize];
                }
            }
            next_in_cell[vertex as usize] = first_in_cell.insert(cell_of(position), vertex);
        }
        self.renumber(&merged);
    }

    fn remove_repeated_triangles(&mut self) {
        let mut seen = FxHashSet::default();
        for triangle in std::mem::take(&mut self.triangles) {
            let mut key = triangle;
            key.rotate_left((0..3).min_by_key(|&corner| triangle[corner]).unwrap_or(0));
            if seen.insert(key) {
                self.triangles.push(triangle);
            }
        }
    }

    /// The ends of the open edges.
    fn loose_vertices(&self, edges: &Edges) -> Vec<u32> {
        let mut loose: Vec<u32> =
            edges.open.iter().flat_map(|&side| <[u32; 2]>::from(ends(&self.triangles, side as usize))).collect();
        loose.sort_unstable();
        loose.dedup();
        loose
    }

    /// Splits each open side at the open vertices that lie along it. Its triangle becomes a fan about its middle.
    fn split_at_junctions(&mut self, edges: &Edges, within: f64) {
        let spot = |vertex: u32| (Bounds::EMPTY.with(self.positions[vertex as usize]).grown(within), vertex);
        let loose: Bvh<u32> = self.loose_vertices(edges).into_iter().map(spot).collect();
        // For each side of a triangle, the vertices on it and how far along they are.
        let mut stops: FxHashMap<usize, [Vec<(f64, u32)>; 3]> = FxHashMap::default();
        for side in edges.open.iter().map(|&side| side as usize) {
            let (from, to) = ends(&self.triangles, side);
            let (start, end) = (self.positions[from as usize], self.positions[to as usize]);
            let reach = Bounds::EMPTY.with(start).with(end);
            for &vertex in loose.matching(|other| other.overlaps(reach) && is_on_line(other, start, end - start)) {
                let (along, offset) = (end - start, self.positions[vertex as usize] - start);
                let share = offset.dot(along) / along.length_squared();
                let is_on_side =
                    share > 0.0 && share < 1.0 && offset.distance_squared(along * share) <= within * within;
                if is_on_side && !self.triangles[side / 3].contains(&vertex) {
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
                ring.extend(stops.iter().map(|&(_, vertex)| vertex));
            }
            let hub = self.add_vertex(self.corners(triangle).iter().sum::<DVec3>() / 3.0);
            self.triangles[index] = [hub, ring[ring.len() - 1], ring[0]];
            for side in ring.windows(2) {
                self.add_triangle([hub, side[0], side[1]]);
            }
        }
    }

    /// The loops of open edges, wound as the faces that would close them.
    fn holes(&self, edges: &Edges) -> Vec<Vec<u32>> {
        let reversed = edges.open.iter().map(|&side| ends(&self.triangles, side as usize)).map(|(from, to)| (to, from));
        chain(reversed.collect()).into_iter().filter(|(_, is_closed)| *is_closed).map(|(hole, _)| hole).collect()
    }

    /// Closes a repaired mesh with a face across each hole, and gives whether that worked.
    pub(crate) fn fill_holes(&mut self) -> bool {
        for hole in self.holes(&self.edges()) {
            self.add_face(&hole, &[]);
        }
        // A flat sheet closes against its own back.
        self.repair() && self.signed_volume() > self.area() * ROUNDING
    }

    /// Closes the holes that are on average no wider than `width`.
    fn fill_cracks(&mut self, edges: &Edges, width: f64) {
        for hole in self.holes(edges) {
            let fan: Vec<[u32; 3]> = hole[1..].windows(2).map(|side| [hole[0], side[0], side[1]]).collect();
            let area = fan.iter().map(|&triangle| self.area_vector(triangle)).sum::<DVec3>().length() / 2.0;
            let spread: f64 = fan.iter().map(|&triangle| self.area_vector(triangle).length() / 2.0).sum();
            let size = hole.iter().map(|&vertex| self.positions[vertex as usize]).collect::<Bounds>().diagonal();
            let is_own_face = self.triangles.len() <= fan.len();
            if area.max(spread / MOST_FOLDED) <= width.min(size * CRACK_ASPECT) * size && !is_own_face {
                for triangle in fan {
                    self.add_triangle(triangle);
                }
            }
        }
    }

    /// Winds the triangles of each connected patch the way that most of them are wound.
    pub(crate) fn wind_alike(&mut self, edges: &Edges) {
        let mut is_reached = vec![false; self.triangles.len()];
        // Whether each is wound against the first of its patch.
        let mut is_against = vec![false; self.triangles.len()];
        for seed in 0..self.triangles.len() {
            if is_reached[seed] {
                continue;
            }
            is_reached[seed] = true;
            let (mut patch, mut visited) = (vec![seed], 0);
            while let Some(&triangle) = patch.get(visited) {
                visited += 1;
                for side in 3 * triangle..3 * triangle + 3 {
                    let Some(twin) = edges.twin(side).filter(|twin| !is_reached[twin / 3]) else { continue };
                    let runs_alike = ends(&self.triangles, side) == ends(&self.triangles, twin);
                    is_reached[twin / 3] = true;
                    is_against[twin / 3] = is_against[triangle] != runs_alike;
                    patch.push(twin / 3);
                }
            }
            let are_most_against = 2 * patch.iter().filter(|&&triangle| is_against[triangle]).count() > patch.len();
            for triangle in patch {
                if is_against[triangle] != are_most_against {
                    self.triangles[triangle].swap(1, 2);
                }
            }
        }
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

    /// A shell that is wound against the largest one whose box holds it is a cavity. Any other faces outward.
    fn face_outward(&mut self) {
        let mut groups = self.shells();
        let mut shells: FxHashMap<usize, Shell> = FxHashMap::default();
        for &triangle in &self.triangles {
            let group = groups.find(triangle[0] as usize);
            let shell = shells.entry(group).or_default();
            shell.volume += self.cone(triangle, self.positions[group]);
            shell.bounds = self.corners(triangle).into_iter().fold(shell.bounds, Bounds::with);
        }
        // Shells that are all wound alike have no cavities.
        let is_mixed =
            shells.values().any(|shell| shell.volume < 0.0) && shells.values().any(|shell| shell.volume > 0.0);
        if is_mixed {
            let all: Bvh<f64> = shells.values().map(|shell| (shell.bounds, shell.volume)).collect();
            for shell in shells.values_mut() {
                let hosts = all.matching(|other| other.union(shell.bounds) == other);
                let largest = hosts.into_iter().max_by(|a, b| a.abs().total_cmp(&b.abs()));
                if largest.is_some_and(|host| host.abs() > shell.volume.abs() && host * shell.volume < 0.0) {
                    shell.volume = -shell.volume;
                }
            }
        }
        for triangle in &mut self.triangles {
            if shells[&groups.find(triangle[0] as usize)].volume < 0.0 {
                triangle.swap(1, 2);
            }
        }
    }
}

#[derive(Default)]
struct Shell {
    /// Six times over, and less than zero if it is to be turned.
    volume: f64,
    bounds: Bounds,
}

/// Whether an endless line may pass through a box. It keeps a long, slanting side from visiting all that its own box
/// holds.
fn is_on_line(bounds: Bounds, start: DVec3, along: DVec3) -> bool {
    (bounds.center() - start).cross(along).length_squared() <= bounds.size().length_squared() * along.length_squared()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::*;

    fn brick() -> TriMesh {
        meshed(block([0.0; 3], [1.0, 2.0, 3.0]))
    }

    #[track_caller]
    fn repaired(mut mesh: TriMesh) -> TriMesh {
        assert!(mesh.repair());
        mesh
    }

    #[test]
    fn loose_triangles_wound_any_way_and_written_twice_make_a_solid() {
        let (brick, mut soup) = (brick(), TriMesh::default());
        for index in (0..12).chain([3]) {
            let corners =
                brick.corners(brick.triangles[index]).map(|corner| soup.add_vertex(corner + index as f64 * 1e-7));
            soup.add_triangle(if index % 3 == 1 { corners } else { [corners[0], corners[2], corners[1]] });
        }
        let solid = repaired(soup);
        assert!(solid.signed_volume() > 0.0);
        check(solid).within(1e-5).volume(6.0).area(22.0).genus(0);
    }

    #[test]
    fn thousands_of_junctions_are_closed() {
        let mut all = TriMesh::default();
        for index in 0..1200 {
            let mut brick = meshed(block([2.0 * f64::from(index), 0.0, 0.0], [1.0, 2.0, 3.0]));
            let [a, b, c] = brick.triangles.remove(0);
            let middle = brick.add_vertex(brick.positions[a as usize].midpoint(brick.positions[b as usize]));
            let quarter = brick.add_vertex(brick.positions[b as usize].midpoint(brick.positions[c as usize]));
            brick.triangles.extend([[a, middle, c], [middle, b, quarter], [middle, quarter, c]]);
            all.append(&brick);
        }
        check(repaired(all)).volume(7200.0).area(26_400.0).genus(0);
    }

    #[test]
    fn every_one_of_many_hollow_shells_keeps_its_cavity() {
        let mut all = TriMesh::default();
        for x in (0..100).map(|index| 4.0 * f64::from(index)) {
            let mut cavity = meshed(block([x + 1.0, 1.0, 1.0], [1.0; 3]));
            cavity.flip();
            all.append(&meshed(block([x, 0.0, 0.0], [3.0; 3])));
            all.append(&cavity);
        }
        all.flip();
        check(repaired(all)).volume(2600.0).area(6000.0).genus(0);
    }

    #[test]
    fn a_missing_face_is_not_made_up() {
        let mut open = brick();
        open.triangles.pop();
        assert!(!open.repair());
        check(open).area(21.0).open();
    }
}

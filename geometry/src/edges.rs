//! Which triangles meet along each edge.
//!
//! A counting sort by the lesser vertex brings the sides of an edge together with no hashing, in linear time. An edge
//! that four triangles share is closed, as where two boxes touch along it, but its sides have no twins.

/// Side `k` of triangle `t` is numbered `3t + k`, and runs from its corner `k` to the next.
pub(crate) struct Edges {
    /// The other side along each side's edge, where there are exactly two.
    twins: Vec<u32>,
    /// The sides along edges that an odd number of triangles share.
    pub open: Vec<u32>,
    /// Whether each edge is walked as often one way as the other, open ones aside.
    pub is_consistent: bool,
    pub count: usize,
}

#[inline]
pub(crate) fn next_side(side: usize) -> usize {
    if side % 3 == 2 { side - 2 } else { side + 1 }
}

#[inline]
pub(crate) fn ends(triangles: &[[u32; 3]], side: usize) -> (u32, u32) {
    (triangles.as_flattened()[side], triangles.as_flattened()[next_side(side)])
}

impl Edges {
    pub fn of(triangles: &[[u32; 3]], vertices: usize) -> Self {
        let mut starts = vec![0u32; vertices + 1];
        for &[a, b, c] in triangles {
            for lesser in [a.min(b), b.min(c), c.min(a)] {
                starts[lesser as usize] += 1;
            }
        }
        for vertex in 1..=vertices {
            starts[vertex] += starts[vertex - 1];
        }
        // The greater vertex, the side, and whether it runs upward.
        let mut keys = vec![0u64; triangles.len() * 3];
        let mut side = 0u64;
        for &[a, b, c] in triangles {
            for (from, to) in [(a, b), (b, c), (c, a)] {
                let start = &mut starts[from.min(to) as usize];
                *start -= 1;
                keys[*start as usize] = u64::from(from.max(to)) << 32 | side << 1 | u64::from(from < to);
                side += 1;
            }
        }
        let mut edges = Self { twins: vec![u32::MAX; keys.len()], open: Vec::new(), is_consistent: true, count: 0 };
        for bucket in starts.windows(2) {
            let bucket = &mut keys[bucket[0] as usize..bucket[1] as usize];
            bucket.sort_unstable();
            for edge in bucket.chunk_by(|a, b| a >> 32 == b >> 32) {
                edges.add(edge);
            }
        }
        edges
    }

    #[inline]
    fn add(&mut self, keys: &[u64]) {
        let side = |key: u64| key as u32 >> 1;
        self.count += keys.len().div_ceil(2);
        if let [a, b] = *keys {
            (self.twins[side(a) as usize], self.twins[side(b) as usize]) = (side(b), side(a));
            self.is_consistent &= (a ^ b) & 1 == 1;
            return;
        }
        let upward = keys.iter().filter(|&key| key & 1 == 1).count();
        if keys.len() % 2 == 1 {
            let majority = u64::from(2 * upward > keys.len());
            self.open.extend(keys.iter().find(|&key| key & 1 == majority).map(|&key| side(key)));
        } else {
            self.is_consistent &= 2 * upward == keys.len();
        }
    }

    #[inline]
    pub fn twin(&self, side: usize) -> Option<usize> {
        Some(self.twins[side]).filter(|&twin| twin != u32::MAX).map(|twin| twin as usize)
    }

    /// The two sides of each edge that has just two, once.
    #[inline]
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.twins.len()).filter_map(|side| Some((side, self.twin(side).filter(|&twin| twin > side)?)))
    }
}

/// Disjoint sets of small numbers.
pub(crate) struct Groups(Vec<u32>);

impl Groups {
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    /// The least member of the item's group.
    #[inline]
    pub fn find(&mut self, mut item: usize) -> usize {
        while self.0[item] as usize != item {
            self.0[item] = self.0[self.0[item] as usize];
            item = self.0[item] as usize;
        }
        item
    }

    #[inline]
    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b) as u32;
    }
}

/// Joins directed edges into paths, each with whether it closes. A closed path does not repeat its first vertex.
pub(crate) fn chain(mut edges: Vec<(u32, u32)>) -> Vec<(Vec<u32>, bool)> {
    edges.sort_unstable();
    let mut arrivals: Vec<u32> = edges.iter().map(|edge| edge.1).collect();
    arrivals.sort_unstable();
    // Open paths are walked from their heads, so that each comes out whole.
    let heads = (0..edges.len()).filter(|&index| arrivals.binary_search(&edges[index].0).is_err());
    let (mut used, mut paths) = (vec![false; edges.len()], Vec::new());
    for start in heads.chain(0..edges.len()) {
        if used[start] {
            continue;
        }
        let (mut path, mut next) = (vec![edges[start].0], Some(start));
        while let Some(index) = next {
            used[index] = true;
            let here = edges[index].1;
            path.push(here);
            if here == path[0] {
                break;
            }
            let first_leaving = edges.partition_point(|edge| edge.0 < here);
            next = (first_leaving..edges.len()).take_while(|&at| edges[at].0 == here).find(|&at| !used[at]);
        }
        let is_closed = path.first() == path.last();
        if is_closed {
            path.pop();
        }
        paths.push((path, is_closed));
    }
    paths
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tetrahedron_is_closed_until_a_face_is_turned_or_lost() {
        let mut triangles = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];
        let edges = Edges::of(&triangles, 4);
        assert!(edges.open.is_empty() && edges.is_consistent && edges.count == 6 && edges.pairs().count() == 6);
        assert_eq!(Edges::of(&triangles[1..], 4).open.len(), 3);
        triangles[0].reverse();
        assert!(!Edges::of(&triangles, 4).is_consistent);
    }

    #[test]
    fn an_open_path_comes_out_whole() {
        let paths = chain(vec![(1, 2), (5, 6), (9, 1), (7, 5), (6, 7)]);
        assert_eq!(paths, [(vec![9, 1, 2], false), (vec![5, 6, 7], true)]);
    }
}

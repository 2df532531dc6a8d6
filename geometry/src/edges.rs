//! Which triangles meet along each edge.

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
    /// A counting sort by the lesser vertex brings the sides of an edge together with no hashing.
    pub fn of(triangles: &[[u32; 3]], vertices: usize) -> Self {
        let sides = || triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
        let mut starts = vec![0u32; vertices + 1];
        sides().for_each(|(from, to)| starts[from.min(to) as usize] += 1);
        (1..=vertices).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
        // The greater vertex, the side, and whether it runs upward.
        let mut keys = vec![0u64; triangles.len() * 3];
        for ((from, to), side) in sides().zip(0u64..) {
            let start = &mut starts[from.min(to) as usize];
            *start -= 1;
            keys[*start as usize] = u64::from(from.max(to)) << 32 | side << 1 | u64::from(from < to);
        }
        let mut edges = Self { twins: vec![u32::MAX; keys.len()], open: Vec::new(), is_consistent: true, count: 0 };
        for bucket in starts.windows(2) {
            let bucket = &mut keys[bucket[0] as usize..bucket[1] as usize];
            bucket.sort_unstable();
            bucket.chunk_by(|a, b| a >> 32 == b >> 32).for_each(|edge| edges.add(edge));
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
        let (mut path, mut next) = (vec![edges[start].0], Some(start).filter(|&start| !used[start]));
        while let Some(index) = next {
            used[index] = true;
            let here = edges[index].1;
            path.push(here);
            let leaving =
                (edges.partition_point(|edge| edge.0 < here)..edges.len()).take_while(|&at| edges[at].0 == here);
            next = leaving.into_iter().find(|&at| !used[at]).filter(|_| here != path[0]);
        }
        if path.len() > 1 {
            let is_closed = path.first() == path.last();
            path.truncate(path.len() - usize::from(is_closed));
            paths.push((path, is_closed));
        }
    }
    paths
}

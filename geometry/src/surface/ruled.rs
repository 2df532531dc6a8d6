//! Spans a loop when its surface is of no use.

use crate::TriMesh;

impl TriMesh {
    /// Rules a face between two chains of a loop, if two opposite straight sides join their ends. Gives whether so.
    pub fn add_ruled_face(&mut self, ring: &[u32]) -> bool {
        let count = ring.len();
        let side =
            |at: usize| self.positions[ring[(at + 1) % count] as usize] - self.positions[ring[at % count] as usize];
        let is_corner = |at: usize| side(at + count - 1).angle_between(side(at)) > 0.6;
        let straight: Vec<usize> = (0..count).filter(|&at| is_corner(at) && is_corner(at + 1)).take(64).collect();
        let pairs = straight.iter().flat_map(|&a| straight.iter().filter(move |&&b| b > a + 1).map(move |&b| (a, b)));
        let skew = |&(a, b): &(usize, usize)| side(a).angle_between(-side(b));
        let Some((first, second)) = pairs.min_by(|a, b| skew(a).total_cmp(&skew(b))).filter(|pair| skew(pair) < 0.8)
        else {
            return false;
        };
        // Both walk from the first straight side to the second, one with the loop and one against it.
        let (mut ahead, mut behind) = (first + 1, first + count);
        while ahead < second || behind > second + 1 {
            let [a, b, next_a, next_b] = [ahead, behind, ahead + 1, behind - 1].map(|at| ring[at % count]);
            let across =
                |from: u32, to: u32| self.positions[from as usize].distance_squared(self.positions[to as usize]);
            if behind == second + 1 || (ahead < second && across(next_a, b) <= across(a, next_b)) {
                self.add_triangle([b, a, next_a]);
                ahead += 1;
            } else {
                self.add_triangle([b, a, next_b]);
                behind -= 1;
            }
        }
        true
    }
}

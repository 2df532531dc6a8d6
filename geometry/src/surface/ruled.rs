//! Spans a loop when its surface is of no use.
//!
//! Most such faces are strips of a cylinder: two straight sides that run opposite ways, and two chains between them.
//! The chains are zipped together, always by the shorter rung. A face with a hole, or one that bulges, is beyond this.

use crate::TriMesh;
use crate::tolerance::{LOOP_CORNER, RULINGS_SKEW};

/// Every pair of them is compared.
const MOST_STRAIGHT_SIDES: usize = 64;

impl TriMesh {
    /// Rules a face between two chains of a loop, if two opposite straight sides join their ends. Gives whether so.
    pub fn add_ruled_face(&mut self, ring: &[u32]) -> bool {
        let count = ring.len();
        let side =
            |at: usize| self.positions[ring[(at + 1) % count] as usize] - self.positions[ring[at % count] as usize];
        let is_corner = |at: usize| side(at + count - 1).angle_between(side(at)) > LOOP_CORNER;
        let straight: Vec<usize> =
            (0..count).filter(|&at| is_corner(at) && is_corner(at + 1)).take(MOST_STRAIGHT_SIDES).collect();
        let pairs = straight.iter().flat_map(|&a| straight.iter().filter(move |&&b| b > a + 1).map(move |&b| (a, b)));
        let skew = |&(a, b): &(usize, usize)| side(a).angle_between(-side(b));
        let Some((first, second)) =
            pairs.min_by(|a, b| skew(a).total_cmp(&skew(b))).filter(|pair| skew(pair) < RULINGS_SKEW)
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

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use glam::DVec2;

    use super::*;
    use crate::testing::*;

    #[test]
    fn half_a_cylinder_is_spanned_from_its_edges() {
        let on_arc = |step: u32, z: f64| DVec2::from_angle(PI * f64::from(step) / 24.0).extend(z);
        let positions = (0..=24).map(|step| on_arc(step, 0.0)).chain((0..=24).rev().map(|step| on_arc(step, 2.0)));
        let mut mesh = TriMesh { positions: positions.collect(), triangles: Vec::new() };
        assert!(mesh.add_ruled_face(&(0..50).collect::<Vec<_>>()));
        check(mesh).within(CURVED).area(2.0 * PI).open();
    }
}

//! Convex sets of moves, and the shortest move in each.
//!
//! The walls are taken one at a time. If the shortest move so far lies behind the next, the new shortest lies on that
//! wall, which leaves the same problem with one dimension fewer (Seidel's method). The work is cubic in the number of
//! walls at worst, and about linear when those that matter come first.

use glam::{DMat3, DVec3};

use crate::tolerance::{ARITHMETIC, PARALLEL_SINE};

/// A plane among the moves. Those with `normal · move < offset` lie behind it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wall {
    /// Of unit length.
    pub normal: DVec3,
    pub offset: f64,
    /// In m²: how large the face or the pair of edges is that it comes from.
    pub weight: f64,
}

impl Wall {
    #[inline]
    pub fn depth_of(self, shift: DVec3) -> f64 {
        self.offset - self.normal.dot(shift)
    }

    pub fn flipped(self) -> Self {
        Self { normal: -self.normal, offset: -self.offset, ..self }
    }
}

/// The shortest move that lies on all of `tight` and behind none of the `others`, if it is shorter than `limit`.
pub(super) fn shortest(tight: &[Wall], others: &[Wall], limit: f64) -> Option<DVec3> {
    let mut best = nearest_on_all(tight).filter(|shift| shift.length() < limit)?;
    for (index, &wall) in others.iter().enumerate() {
        if wall.depth_of(best) <= ARITHMETIC {
            continue;
        }
        let earlier = &others[..index];
        best = match *tight {
            [] => shortest(&[wall], earlier, limit),
            [first] => shortest(&[first, wall], earlier, limit),
            [first, second] => shortest(&[first, second, wall], earlier, limit),
            _ => None,
        }?;
    }
    Some(best)
}

/// None where they have no point in common.
fn nearest_on_all(walls: &[Wall]) -> Option<DVec3> {
    let meeting = |normals: [DVec3; 3], offsets: [f64; 3]| {
        let rows = DMat3::from_cols(normals[0], normals[1], normals[2]).transpose();
        (rows.determinant().abs() > PARALLEL_SINE).then(|| rows.inverse() * DVec3::from(offsets))
    };
    match *walls {
        [] => Some(DVec3::ZERO),
        [a] => Some(a.normal * a.offset),
        [a, b] => meeting([a.normal, b.normal, a.normal.cross(b.normal).try_normalize()?], [a.offset, b.offset, 0.]),
        [a, b, c, ..] => meeting([a.normal, b.normal, c.normal], [a.offset, b.offset, c.offset]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortest_move_lies_on_a_wall_an_edge_or_a_corner() {
        let wall = |normal, offset| Wall { normal, offset, weight: 0. };
        let walls = [wall(DVec3::X, 1.), wall(DVec3::X, 2.), wall(DVec3::Y, 3.), wall(DVec3::NEG_Z, 6.)];
        let first = |count: usize, limit| shortest(&[], &walls[..count], limit);
        assert_eq!(first(2, 9.), Some(DVec3::new(2., 0., 0.)));
        assert_eq!(first(3, 9.), Some(DVec3::new(2., 3., 0.)));
        assert_eq!(first(4, 9.), Some(DVec3::new(2., 3., -6.)));
        assert_eq!(first(4, 6.9), None);
        assert_eq!(shortest(&[], &[walls[1], walls[0].flipped()], 9.), None);
    }
}

//! Convex sets of moves, and the shortest move in each.
//!
//! The walls are taken one at a time. If the shortest move so far lies behind the next, the new shortest lies on that
//! wall, which leaves the same problem with one dimension fewer (Seidel's method). The work is cubic in the number of
//! walls at worst, and about linear when those that matter come first.

use glam::DVec3;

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

/// The shortest move that lies behind none of the walls, if it is shorter than `limit`.
pub(super) fn shortest(walls: &[Wall], limit: f64) -> Option<DVec3> {
    settle(DVec3::ZERO, walls, limit, |wall, earlier| shortest_on(wall, earlier, limit))
}

/// As [`shortest`], of the moves that lie on one more wall.
pub(super) fn shortest_on(a: &Wall, walls: &[Wall], limit: f64) -> Option<DVec3> {
    settle(a.normal * a.offset, walls, limit, |b, earlier| {
        let edge = a.normal.cross(b.normal);
        let sine_squared = edge.length_squared();
        if sine_squared <= PARALLEL_SINE * PARALLEL_SINE {
            return None;
        }
        let nearest = (b.normal * a.offset - a.normal * b.offset).cross(edge) / sine_squared;
        settle(nearest, earlier, limit, |c, earlier| {
            let slope = c.normal.dot(edge);
            let corner = (slope.abs() > PARALLEL_SINE).then(|| nearest + edge * (c.depth_of(nearest) / slope))?;
            settle(corner, earlier, limit, |_, _| None)
        })
    })
}

/// Starts from the best move for no walls. `onto` gives the best that lies on a wall and behind none of the earlier.
#[inline(always)]
fn settle(start: DVec3, walls: &[Wall], limit: f64, onto: impl Fn(&Wall, &[Wall]) -> Option<DVec3>) -> Option<DVec3> {
    let mut best = (limit > 0. && start.length_squared() < limit * limit).then_some(start)?;
    for (index, wall) in walls.iter().enumerate() {
        if wall.depth_of(best) > ARITHMETIC {
            best = onto(wall, &walls[..index])?;
        }
    }
    Some(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortest_move_lies_on_a_wall_an_edge_or_a_corner() {
        let wall = |normal, offset| Wall { normal, offset, weight: 0. };
        let walls = [wall(DVec3::X, 1.), wall(DVec3::X, 2.), wall(DVec3::Y, 3.), wall(DVec3::NEG_Z, 6.)];
        let first = |count: usize, limit| shortest(&walls[..count], limit);
        assert_eq!(first(2, 9.), Some(DVec3::new(2., 0., 0.)));
        assert_eq!(first(3, 9.), Some(DVec3::new(2., 3., 0.)));
        assert_eq!(first(4, 9.), Some(DVec3::new(2., 3., -6.)));
        assert_eq!(first(4, 6.9), None);
        assert_eq!(shortest(&[walls[1], walls[0].flipped()], 9.), None);
    }
}

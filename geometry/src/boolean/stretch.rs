//! The straight stretch of a wall whose ends are mitred or stepped.
//!
//! The stretch that holds the openings is a box, so they can be cut from it in two dimensions. The ends are then put
//! back, and the faces at the two joints removed. This needs exactly two sides of the plan to reach past all the
//! openings, parallel to each other: a wall with a pier between its windows is left for the general boolean.

use glam::{DAffine3, DVec2, DVec3};

use crate::profile::{Profile, Ring, sides};
use crate::solid::{Form, Solid};
use crate::sweep::extrude;
use crate::tolerance::{BOX, SAME_POINT};
use crate::{Bounds, Error, TriMesh};

/// In flush distances. The joints stay this far from any opening, so that none is taken to be flush with them.
const JOINT_CLEARANCE: f64 = 10.0;

pub(super) struct Stretch {
    along: DVec2,
    /// Where it starts and stops, measured along it.
    limits: [f64; 2],
    ends: [Ring; 2],
    vector: DVec3,
}

/// A side of the plan.
#[derive(Clone, Copy)]
struct Face {
    index: usize,
    from: DVec2,
    to: DVec2,
}

impl Stretch {
    /// The stretch that holds all the cutters, and its box.
    pub fn around(host: &Solid, cutters: &[Solid], flush: f64) -> Option<(Self, Solid)> {
        let Form::Prism(Profile { polygons, lines }, vector) = &host.form else { return None };
        let ([polygon], []) = (&polygons[..], &lines[..]) else { return None };
        let [ring] = &polygon[..] else { return None };
        let longest =
            sides(ring).map(|(a, b)| b - a).max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))?;
        let along = longest.try_normalize()?;
        let measure = DAffine3::from_cols(along.extend(0.0), along.perp().extend(0.0), DVec3::Z, DVec3::ZERO).inverse();
        let reach: Bounds = cutters.iter().map(|cutter| cutter.bounds(&(measure * cutter.frame))).collect();
        let (start, end) = (reach.min.x - JOINT_CLEARANCE * flush, reach.max.x + JOINT_CLEARANCE * flush);

        let mut faces = Vec::new();
        for (index, (from, to)) in sides(ring).enumerate() {
            if from.dot(along).max(to.dot(along)) >= start && from.dot(along).min(to.dot(along)) <= end {
                faces.push(Face { index, from, to });
            }
        }
        faces.sort_by_key(|face| (face.to - face.from).dot(along) < 0.0);
        let [front, back] = faces[..] else { return None };
        let spans = |from: DVec2, to: DVec2| {
            from.dot(along) < start && to.dot(along) > end && along.perp_dot(to - from).abs() < BOX
        };
        if !spans(front.from, front.to) || !spans(back.to, back.from) {
            return None;
        }
        let on = |face: Face, limit: f64| face.from + along * (limit - face.from.dot(along));
        let corners = [on(front, start), on(front, end), on(back, end), on(back, start)];
        // The plan beyond a joint, from where it leaves one face to where it comes back to the other.
        let beyond = |limit: f64, leaves: Face, returns: Face| -> Ring {
            let count = (returns.index + ring.len() - leaves.index) % ring.len();
            let between = ring.iter().copied().cycle().skip(leaves.index + 1).take(count);
            [on(leaves, limit)].into_iter().chain(between).chain([on(returns, limit)]).collect()
        };
        let ends = [beyond(start, back, front), beyond(end, front, back)];
        let stretch = Self { along, limits: [start, end], ends, vector: *vector };
        Some((stretch, Solid::prism(Profile::area([corners.into()]), *vector)))
    }

    /// Joins the ends to the box once it is cut.
    pub fn rejoin(self, middle: TriMesh) -> Result<TriMesh, Error> {
        let ends = Profile { polygons: self.ends.map(|ring| vec![ring]).into(), lines: Vec::new() };
        let mut mesh = extrude(&[ends], self.vector)?;
        mesh.append(&middle);
        let mut joints = Vec::new();
        for limit in self.limits {
            let is_at_joint =
                |vertex: &u32| (mesh.positions[*vertex as usize].truncate().dot(self.along) - limit).abs() < SAME_POINT;
            mesh.triangles.retain(|triangle| !triangle.iter().all(is_at_joint));
            joints.extend((0..mesh.positions.len() as u32).filter(is_at_joint));
        }
        mesh.weld_among(&joints, SAME_POINT);
        mesh.compact();
        Ok(mesh)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::boolean::through::cut_stretch;
    use crate::testing::*;

    #[test]
    fn a_mitred_wall_gets_its_window_and_keeps_its_ends() {
        let mut wall = Solid::prism(outline(&[(0.0, 0.0), (6.0, 0.0), (5.7, 0.4), (0.3, 0.4)]), DVec3::Z * 3.0);
        let mut cutters = vec![block([2.0, 0.0, 1.0], [1.0, 0.4, 1.0])];
        cut_stretch(&mut wall, &mut cutters, 1e-4);
        assert!(cutters.is_empty());
        check(wall).volume(6.44).area(37.2 + 4.56 - 2.0 + 1.6).genus(1);
    }
}

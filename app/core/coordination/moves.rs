//! How a model was moved and turned by hand, from where its file puts it.

use glam::{DAffine3, DVec3};
use serde::{Deserialize, Serialize};

use crate::core::federation::Member;
use crate::core::tolerance::SHORTEST_BASELINE;

/// First a turn about an upright axis, then a shift. Lengths are in metres, in the models' common coordinates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Move {
    pub offset: DVec3,
    /// Anticlockwise, seen from above.
    pub degrees: f64,
    pub pivot: DVec3,
}

/// A point of the model as it stands now, and where it belongs.
pub type PointPair = [DVec3; 2];

impl Move {
    /// No move yet. It turns about the model's middle, since the origin may be kilometres away.
    pub fn at_rest(member: &Member) -> Self {
        let pivot = if member.bounds.is_empty() { DVec3::ZERO } else { member.bounds.center().round() };
        Self { pivot, ..Self::default() }
    }

    pub fn is_none(&self) -> bool {
        self.offset == DVec3::ZERO && self.degrees == 0.0
    }

    pub fn transform(&self) -> DAffine3 {
        DAffine3::from_translation(self.offset + self.pivot)
            * DAffine3::from_rotation_z(self.degrees.to_radians())
            * DAffine3::from_translation(-self.pivot)
    }

    /// Goes on from this move, so that the first pair meets, and the second lies in one direction from it. Also gives
    /// how far apart the second pair is left. Nothing if the pairs lie above each other, and so give no direction.
    pub fn matching(&self, [from, to]: PointPair, [second_from, second_to]: PointPair) -> Option<(Self, f64)> {
        let (is, should_be) = ((second_from - from).truncate(), (second_to - to).truncate());
        if is.length().min(should_be.length()) < SHORTEST_BASELINE {
            return None;
        }
        let turn = is.angle_to(should_be);
        let further =
            DAffine3::from_translation(to) * DAffine3::from_rotation_z(turn) * DAffine3::from_translation(-from);
        let degrees = (self.degrees + turn.to_degrees() + 180.0).rem_euclid(360.0) - 180.0;
        let offset = further.transform_point3(self.pivot + self.offset) - self.pivot;
        Some((Self { offset, degrees, pivot: self.pivot }, further.transform_point3(second_from).distance(second_to)))
    }
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    #[test]
    fn two_pairs_of_points_go_on_from_an_earlier_move() {
        let earlier = Move { offset: dvec3(10., 0., 0.), degrees: 90., pivot: dvec3(1., 1., 0.) };
        // The file's (1, 1, 0) and (3, 1, 0) stand at these two now.
        let pairs = [[dvec3(11., 1., 0.), dvec3(0., 0., 5.)], [dvec3(11., 3., 0.), dvec3(-2.5, 0., 5.)]];
        let (found, miss) = earlier.matching(pairs[0], pairs[1]).unwrap();
        assert!(found.transform().transform_point3(dvec3(3., 1., 0.)).abs_diff_eq(dvec3(-2., 0., 5.), 1e-9));
        assert!((found.degrees.abs() - 180.).abs() < 1e-9 && (miss - 0.5).abs() < 1e-9);
        assert!(earlier.matching(pairs[0], [dvec3(11., 1., 3.), dvec3(0., 0., 8.)]).is_none());
    }
}

//! Structural analysis models: their supports, their loads by case, and their members as solids.

mod loads;
mod members;

use glam::DVec3;
pub(super) use loads::by_case;
pub use loads::{Arrow, Load, LoadCase};

use super::features::Features;
use super::mapper::{Mapper, Result};
use super::representation::representations;
use super::{Drawing, Piece};
use crate::{Attr, Entity, NodeId, Value};

/// How many symbols stand along a supported edge.
const SYMBOLS_ON_EDGE: usize = 5;

/// In metres, in the project's coordinates.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Structure {
    pub supports: Vec<Support>,
    pub load_cases: Vec<LoadCase>,
}

/// A connection that is held.
#[derive(Clone)]
#[non_exhaustive]
pub struct Support {
    pub node: NodeId,
    pub kind: SupportKind,
    /// Its point, or some along its edge or on its face.
    pub places: Vec<DVec3>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SupportKind {
    /// It can neither move nor turn.
    Fixed,
    /// It cannot move, but turns about some axis.
    Pinned,
    /// It moves in some direction.
    Sliding,
    /// It gives way elastically.
    Spring,
}

#[derive(Clone, Copy, PartialEq)]
enum Freedom {
    Free,
    Elastic,
    Held,
}

impl Freedom {
    /// IFC2X3 writes a rigid hold as a stiffness of −1.
    fn of(stiffness: Value) -> Self {
        match (stiffness.untyped().boolean(), stiffness.real()) {
            (Some(true), _) => Self::Held,
            (_, Some(stiffness)) if stiffness < 0.0 => Self::Held,
            (_, Some(stiffness)) if stiffness > 0.0 => Self::Elastic,
            _ => Self::Free,
        }
    }
}

impl SupportKind {
    /// After its name, each kind of condition has three translations and then any rotations.
    fn of(condition: Entity) -> Option<Self> {
        let freedoms = [1, 2, 3, 4, 5, 6].map(|position| Freedom::of(condition.nth(position)));
        let all = |freedoms: &[Freedom], wanted| freedoms.iter().all(|&freedom| freedom == wanted);
        match freedoms {
            _ if all(&freedoms, Freedom::Free) => None,
            _ if freedoms.contains(&Freedom::Elastic) => Some(Self::Spring),
            _ if all(&freedoms, Freedom::Held) => Some(Self::Fixed),
            _ if all(&freedoms[..3], Freedom::Held) => Some(Self::Pinned),
            _ => Some(Self::Sliding),
        }
    }
}

impl<'m> Mapper<'m> {
    pub fn support(&self, connection: Entity<'m>) -> Result<Option<Support>> {
        let kind = connection.get(Attr::AppliedCondition).entity().and_then(SupportKind::of);
        let (Some(kind), Some(node)) = (kind, connection.node()) else { return Ok(None) };
        let (faces, drawing) = self.topology(connection)?;
        let mut places = drawing.points;
        for line in &drawing.polylines {
            let step = length_of(line) / (SYMBOLS_ON_EDGE - 1) as f64;
            places.extend((0..SYMBOLS_ON_EDGE).map(|index| along(line, step * index as f64).0));
        }
        places.extend(faces.iter().flat_map(spread_over));
        Ok(Some(Support { node, kind, places }))
    }

    /// The vertex, edge or face that a structural item or activity is represented by.
    fn topology(&self, product: Entity<'m>) -> Result<(Vec<Piece>, Drawing)> {
        self.pieces(product, &Vec::from_iter(representations(product).take(1)), Features::default())
    }
}

fn length_of(line: &[DVec3]) -> f64 {
    line.windows(2).map(|side| side[0].distance(side[1])).sum()
}

/// The point at a length along a line, and the way that the line runs there.
fn along(line: &[DVec3], mut length: f64) -> (DVec3, DVec3) {
    let mut reached = (line.first().copied().unwrap_or_default(), DVec3::X);
    for side in line.windows(2).filter(|side| side[0] != side[1]) {
        let (direction, extent) = (side[1] - side[0]).normalize_and_length();
        reached = (side[0] + direction * length.max(0.0).min(extent), direction);
        length -= extent;
        if length <= 0.0 {
            break;
        }
    }
    reached
}

/// A few points within a face: three in each of some of its triangles.
fn spread_over(face: &Piece) -> Vec<DVec3> {
    const MOST_TRIANGLES: usize = 4;
    let (mut points, count) = (Vec::new(), face.mesh.triangles.len());
    for triangle in (0..count).step_by(count.div_ceil(MOST_TRIANGLES).max(1)) {
        let corners = face.mesh.corners(triangle, &face.world_from_mesh);
        let middle = corners.iter().sum::<DVec3>() / 3.0;
        points.extend(corners.map(|corner| corner.midpoint(middle)));
    }
    points
}

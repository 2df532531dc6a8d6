//! Walking: walls stop you, floors carry you, stairs can be climbed, and doors let you through.
//!
//! A walker is a stack of balls that starts above knee height, so that whatever is lower can be stepped on. Each short
//! stride pushes the balls out of the faces that they touch, level, which makes them slide along a wall. Then the feet
//! go to the highest face under them that is no more than a step up. With nothing at all below, the walker keeps their
//! height, because many models have no ground. The work grows with what is near, not with the model.

use glam::{DVec2, DVec3};
use wythe_geometry::{Bounds, Faces};
use wythe_ifc::{Class, NodeId};
use wythe_renderer::Camera;

use super::ViewState;
use crate::core::federation::{Federation, Member};

/// All in metres.
pub const EYE_HEIGHT: f64 = 1.6;
const HIGHEST_STEP: f64 = 0.42;
const RADIUS: f64 = 0.2;
const BALL_HEIGHTS: [f64; 4] = [HIGHEST_STEP + RADIUS, 0.95, 1.25, 1.55];
/// Less than the radius, so that no stride passes through a sheet.
const STRIDE: f64 = 0.08;
/// Each foot is this far from the middle, which bridges the gaps of an open stair or a grating.
const STANCE: f64 = 0.1;
const LONGEST_FALL: f64 = 6.0;
/// A walker sees more widely than an onlooker. In radians.
const FIELD_OF_VIEW: f64 = 1.08;

/// At eye height above `feet`, looking level along a heading.
pub fn standing(feet: DVec3, yaw: f64) -> Camera {
    let heading = DVec2::from_angle(yaw).perp().extend(0.0);
    Camera { field_of_view: FIELD_OF_VIEW, ..Camera::looking(feet + DVec3::Z * EYE_HEIGHT, heading, DVec3::Z, 4.0) }
}

pub fn is_standing(camera: &Camera) -> bool {
    camera.field_of_view == FIELD_OF_VIEW && !camera.orthographic
}

/// Doors open, and furniture would only get in the way of someone who cannot see their feet.
pub fn is_obstacle(member: &Member, node: NodeId, view: &ViewState) -> bool {
    let is_passable =
        |node| [Class::IfcDoor, Class::IfcFurnishingElement].iter().any(|&it| member.model.node(node).is_a(it));
    let mut family = std::iter::once(node).chain(member.model.tree().wholes(node));
    member.is_built(node) && !view.hidden.has(member.element(node)) && !family.any(is_passable)
}

/// Where the feet come to rest after trying to go this far, level.
pub fn walk(federation: &Federation, view: &ViewState, mut feet: DVec3, wish: DVec2) -> DVec3 {
    let strides = (wish.length() / STRIDE).ceil().max(1.0);
    let reach = DVec3::splat(wish.length() + 2.0 * RADIUS).with_z(0.0);
    let near = Bounds {
        min: feet - reach - DVec3::Z * LONGEST_FALL,
        max: feet + reach + DVec3::Z * (EYE_HEIGHT + wish.length() + 1.0),
    };
    let faces = obstacles(federation, view, near);
    for _ in 0..strides as usize {
        feet = clear_of(&faces, feet + (wish / strides).extend(0.0));
        feet.z = ground_under(&faces, feet).unwrap_or(feet.z);
    }
    feet
}

fn obstacles(federation: &Federation, view: &ViewState, near: Bounds) -> Faces {
    let is_cut_away =
        |corners: &[DVec3; 3]| view.sections.iter().any(|plane| corners.iter().all(|&it| plane.distance(it) > 0.0));
    let mut triangles = Vec::new();
    for member in federation.members() {
        for node in member.nodes_where(|bounds| bounds.overlaps(near)) {
            let Some(shape) = member.shape(node).filter(|_| is_obstacle(member, node, view)) else { continue };
            for piece in &shape.pieces {
                let all =
                    (0..piece.mesh.triangles.len()).map(|index| piece.mesh.corners(index, &piece.world_from_mesh));
                triangles
                    .extend(all.filter(|corners| Bounds::from_iter(*corners).overlaps(near) && !is_cut_away(corners)));
            }
        }
    }
    Faces::new(triangles)
}

/// A corner has two walls to be pushed out of, so it takes a few rounds.
fn clear_of(faces: &Faces, mut feet: DVec3) -> DVec3 {
    for height in BALL_HEIGHTS.repeat(3) {
        let centre = feet + DVec3::Z * height;
        if let Some(touch) = faces.nearest_point(centre, RADIUS) {
            let away = centre - touch;
            feet += away.with_z(0.0).normalize_or_zero() * (RADIUS - away.length());
        }
    }
    feet
}

fn ground_under(faces: &Faces, feet: DVec3) -> Option<f64> {
    let footholds = [DVec3::ZERO, DVec3::X, DVec3::NEG_X, DVec3::Y, DVec3::NEG_Y];
    let below = |foot: DVec3| faces.nearest_hit(feet + foot * STANCE + DVec3::Z * HIGHEST_STEP, DVec3::NEG_Z);
    footholds.into_iter().filter_map(below).map(|hit| hit.point.z).max_by(f64::total_cmp)
}

//! How a door is shown in a plan: by its own lines if it has them, else by its operation type.
//!
//! A door's x runs along its width, and its leaves open toward +y. Left and right are as seen by one who looks that
//! way. The hinges are taken to lie at the ends of its width, in the middle of its broad faces. A door whose body is
//! not broad along its own x does not keep this convention, and gets no swing, as do those that slide, fold or revolve.

use std::f64::consts::FRAC_PI_2;

use glam::{DAffine3, DVec2, DVec3};
use wythe_geometry::Bounds;

use super::mapper::Mapper;
use super::store::Store;
use super::{Overlay, Piece};
use crate::{Attr, Entity, Model, NodeId};

/// The chords of a quarter circle. At a metre's radius they lie within 1 mm of it.
const CHORDS: u32 = 18;
/// Lines that reach less than this share of the door's width from its body show no swing, but only the door itself.
const LEAST_REACH: f64 = 0.25;

/// `pieces` are the door's body, moved from the project's coordinates by `scene_from_world`. So are the lines.
pub fn door_swing(model: &Model, node: NodeId, pieces: &[Piece], scene_from_world: &DAffine3) -> Vec<Vec<DVec3>> {
    let (store, door) = (Store::default(), model.node(node));
    let mapper = Mapper::new(model, &store);
    // A door that cannot be placed was reported when the model was loaded.
    let Ok(world_from_own) = mapper.world_from(door) else { return Vec::new() };
    let scene_from_own = *scene_from_world * world_from_own;
    let Some((body, middle)) = measure(pieces, &scene_from_own.inverse()) else { return Vec::new() };

    let own_from_world = world_from_own.inverse();
    for kind in [Overlay::FootPrint, Overlay::Annotation] {
        let Ok(Some(shape)) = mapper.overlay(node, kind) else { continue };
        let lines = shape.drawing.polylines;
        let reach: Bounds = lines.iter().flatten().map(|&point| own_from_world.transform_point3(point)).collect();
        if (reach.max.y - body.max.y).max(body.min.y - reach.min.y) > LEAST_REACH * body.size().x {
            let place = |line: Vec<DVec3>| line.into_iter().map(|it| scene_from_world.transform_point3(it)).collect();
            return lines.into_iter().map(place).collect();
        }
    }
    if body.size().y > body.size().x {
        return Vec::new();
    }
    let stated = door.get(Attr::OverallWidth).real().map(|width| width * mapper.metres).filter(|&width| width > 0.0);
    let width = stated.map_or(body.size().x, |width| width.min(body.size().x));
    let mut lines = Vec::new();
    for leaf in leaves(&operation(door)) {
        let hinge = DVec2::new(body.center().x + leaf.side * width / 2.0, middle);
        let tip = |chord: u32| {
            let turn = DVec2::from_angle(FRAC_PI_2 * f64::from(chord) / f64::from(CHORDS));
            hinge + turn * DVec2::new(-leaf.side, leaf.toward) * width * leaf.share
        };
        let points = (0..=CHORDS).map(tip).chain([hinge]);
        lines.push(points.map(|point| scene_from_own.transform_point3(point.extend(body.min.z))).collect());
    }
    lines
}

/// The body's box in the door's coordinates, and the y about which its broad faces lie.
fn measure(pieces: &[Piece], own_from_scene: &DAffine3) -> Option<(Bounds, f64)> {
    let (mut bounds, mut area, mut moment) = (Bounds::EMPTY, 0.0, 0.0);
    for piece in pieces {
        let own_from_mesh = *own_from_scene * piece.world_from_mesh;
        for triangle in 0..piece.mesh.triangles.len() {
            let [a, b, c] = piece.mesh.corners(triangle, &own_from_mesh);
            let broad = (b - a).cross(c - a).y.abs();
            bounds = bounds.with(a).with(b).with(c);
            area += broad;
            moment += broad * (a.y + b.y + c.y) / 3.0;
        }
    }
    (area > 0.0).then(|| (bounds, moment / area))
}

/// The type's, else the door's own.
fn operation(door: Entity) -> String {
    let stated =
        door.type_object().into_iter().chain([door]).filter_map(|it| it.get(Attr::OperationType).enumeration());
    stated.into_iter().find(|name| name != "NOTDEFINED").unwrap_or_default().into_owned()
}

struct Leaf {
    /// −1 if its hinge is on the left, and 1 on the right.
    side: f64,
    /// 1 if it opens toward +y, and −1 if away.
    toward: f64,
    /// Of the door's width.
    share: f64,
}

fn leaves(operation: &str) -> Vec<Leaf> {
    // IFC 4.3 says DOUBLE_PANEL where the earlier schemas say DOUBLE_DOOR.
    let (share, swings): (f64, &[[f64; 2]]) = match operation.replace("_PANEL_", "_DOOR_").as_str() {
        "SINGLE_SWING_LEFT" => (1.0, &[[-1.0, 1.0]]),
        "SINGLE_SWING_RIGHT" => (1.0, &[[1.0, 1.0]]),
        "SWING_FIXED_LEFT" => (0.5, &[[-1.0, 1.0]]),
        "SWING_FIXED_RIGHT" => (0.5, &[[1.0, 1.0]]),
        "DOUBLE_SWING_LEFT" => (1.0, &[[-1.0, 1.0], [-1.0, -1.0]]),
        "DOUBLE_SWING_RIGHT" => (1.0, &[[1.0, 1.0], [1.0, -1.0]]),
        "DOUBLE_DOOR_SINGLE_SWING" => (0.5, &[[-1.0, 1.0], [1.0, 1.0]]),
        "DOUBLE_DOOR_SINGLE_SWING_OPPOSITE_LEFT" => (0.5, &[[-1.0, 1.0], [1.0, -1.0]]),
        "DOUBLE_DOOR_SINGLE_SWING_OPPOSITE_RIGHT" => (0.5, &[[-1.0, -1.0], [1.0, 1.0]]),
        "DOUBLE_DOOR_DOUBLE_SWING" => (0.5, &[[-1.0, 1.0], [1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]]),
        _ => (0.0, &[]),
    };
    swings.iter().map(|&[side, toward]| Leaf { side, toward, share }).collect()
}

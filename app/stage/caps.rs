//! The fills of what a section cuts, as meshes in the colour of each material or layer.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wythe_geometry::{Bounds, Mesh, Plane};
use wythe_ifc::NodeId;
use wythe_ifc::shapes::{self, Piece, Progress};
use wythe_renderer::{Batch, Packer, Solid};

use super::{Cast, feed};
use crate::core::federation::{Federation, Layering, Member, material_rgb};

/// The fills that are on stage, by their rows, so that they can be picked.
#[derive(Default)]
pub(super) struct Caps(FxHashMap<usize, Vec<Piece>>);

impl Caps {
    pub fn of(&self, row: usize) -> &[Piece] {
        self.0.get(&row).map_or(&[], Vec::as_slice)
    }
}

pub(super) fn of_all(federation: &Federation, cast: &Cast, sections: &[Plane], progress: &Progress) -> (Batch, Caps) {
    let (mut packer, mut caps) = (Packer::default(), Caps::default());
    for (index, &plane) in (0..).zip(sections) {
        let mut add = |row, cap: Piece| {
            packer.add(Solid { caps: Some(index), ..feed::solid(row, &cap) });
            caps.0.entry(row).or_default().push(cap);
        };
        for member in federation.members() {
            for (node, cap) in of_model_until(member, plane, progress) {
                add(cast.rows.first_of(member.id) + node.index(), cap);
            }
        }
        for (row, piece) in cast.derived() {
            for cap in of_piece(piece, plane, None) {
                add(row, cap);
            }
        }
    }
    (packer.flush(), caps)
}

pub fn of_model(member: &Member, plane: Plane) -> Vec<(NodeId, Piece)> {
    of_model_until(member, plane, &Progress::default())
}

fn of_model_until(member: &Member, plane: Plane, progress: &Progress) -> Vec<(NodeId, Piece)> {
    let mut nodes = member.nodes_where(|bounds| crosses(bounds, plane));
    nodes.retain(|&node| member.is_built(node));
    nodes.sort_unstable();
    let wanted = nodes.into_par_iter().filter(|_| !progress.is_cancelled());
    wanted.flat_map_iter(|node| of_node(member, node, plane).into_iter().map(move |cap| (node, cap))).collect()
}

fn of_node(member: &Member, node: NodeId, plane: Plane) -> Vec<Piece> {
    let layering = Layering::of(member, node);
    if layering.is_none()
        && let Some(caps) = of_curved_layers(member, node, plane)
    {
        return caps;
    }
    let fill = sole_material_color(member, node);
    let mut caps = Vec::new();
    for piece in member.shape(node).iter().flat_map(|shape| &shape.pieces) {
        for cap in of_piece(piece, plane, layering.as_ref()) {
            caps.push(Piece { color: fill.unwrap_or(cap.color), ..cap });
        }
    }
    caps
}

/// Planes cannot part these, so the body is cut into its layers first. Nothing if it has none.
fn of_curved_layers(member: &Member, node: NodeId, plane: Plane) -> Option<Vec<Piece>> {
    let items = member.model.node(node).materials().filter(|materials| materials.items.len() > 1)?.items;
    let cut = shapes::layers(&member.model, node, &member.shape(node)?.pieces, &member.world_from_model).ok()?;
    let mut caps = Vec::new();
    for layer in cut.layers {
        let Some(material) = items[layer.item].material else { continue };
        let [r, g, b] = material_rgb(material).map(|channel| f32::from(channel) / 255.0);
        for piece in layer.pieces {
            caps.extend(of_piece(&Piece { color: [r, g, b, 1.0], ..piece }, plane, None));
        }
    }
    Some(caps)
}

/// A painted beam is steel where it is cut. An element of several colours is of several materials, whatever it says.
fn sole_material_color(member: &Member, node: NodeId) -> Option<[f32; 4]> {
    let (materials, pieces) = (member.model.node(node).materials()?, &member.shape(node)?.pieces);
    let [only] = &materials.items[..] else { return None };
    let [r, g, b, _] = wythe_ifc::shapes::material_color(only.material?)?;
    pieces.iter().all(|piece| piece.color == pieces[0].color).then_some([r, g, b, 1.0])
}

fn crosses(bounds: Bounds, plane: Plane) -> bool {
    plane.distance(bounds.center()).abs() <= plane.normal.abs().dot(bounds.size() / 2.0)
}

pub fn of_piece(piece: &Piece, plane: Plane, layering: Option<&Layering>) -> Vec<Piece> {
    if !crosses(piece.mesh.bounds.transformed(&piece.world_from_mesh), plane) {
        return Vec::new();
    }
    let triangles = piece.mesh.section(&piece.world_from_mesh, plane).triangles;
    let Some(layering) = layering else {
        let [r, g, b, _] =
            piece.mesh.face_colors.first().map_or(piece.color, |color| color.map(|it| f32::from(it) / 255.0));
        return cap(&triangles, [r, g, b, 1.0]).into_iter().collect();
    };
    let caps = layering.layers.iter().filter_map(|layer| {
        let [r, g, b] = layer.color?.map(|channel| f32::from(channel) / 255.0);
        let within: Vec<_> = triangles.iter().flat_map(|triangle| behind(triangle, &layer.faces)).collect();
        cap(&within, [r, g, b, 1.0])
    });
    caps.collect()
}

fn behind(triangle: &[DVec3; 3], planes: &[Plane]) -> Vec<[DVec3; 3]> {
    let polygon = planes.iter().fold(triangle.to_vec(), |polygon, plane| plane.clip(&polygon));
    (2..polygon.len()).map(|last| [polygon[0], polygon[last - 1], polygon[last]]).collect()
}

fn cap(triangles: &[[DVec3; 3]], color: [f32; 4]) -> Option<Piece> {
    let origin = triangles.first()?[0];
    let points = || triangles.as_flattened().iter().map(|&point| point - origin);
    let mesh = Mesh {
        positions: points().map(|point| point.as_vec3()).collect(),
        triangles: (0..triangles.len() as u32).map(|face| [0, 1, 2].map(|corner| face * 3 + corner)).collect(),
        bounds: points().collect(),
        ..Mesh::default()
    };
    Some(Piece { mesh: Arc::new(mesh), world_from_mesh: DAffine3::from_translation(origin), color, texture: None })
}

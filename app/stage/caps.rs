//! The fills of what a section cuts, as meshes in the colour of each material or layer.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use rayon::prelude::*;
use wythe_geometry::{Bounds, Mesh, Plane};
use wythe_ifc::NodeId;
use wythe_ifc::shapes::Piece;

use crate::federation::{Layering, Member};

pub fn of_model(member: &Member, plane: Plane) -> Vec<(NodeId, Piece)> {
    let is_cut = |&node: &NodeId| member.is_built(node) && crosses(member.bounds_of(node), plane);
    let nodes: Vec<_> = member.model.tree().nodes().filter(is_cut).collect();
    let caps = nodes.into_par_iter().flat_map_iter(|node| {
        let layering = Layering::of(member, node);
        let pieces = member.shape(node).into_iter().flat_map(|shape| &shape.pieces);
        let fill = sole_material_color(member, node);
        let caps = pieces.flat_map(move |piece| of_piece(piece, plane, layering.as_ref()));
        caps.map(move |cap| (node, Piece { color: fill.unwrap_or(cap.color), ..cap }))
    });
    caps.collect()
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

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
        pieces.flat_map(move |piece| of_piece(piece, plane, layering.as_ref())).map(move |cap| (node, cap))
    });
    caps.collect()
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
    let polygon = planes.iter().fold(triangle.to_vec(), |polygon, plane| {
        let sides = polygon.iter().zip(polygon.iter().cycle().skip(1));
        let kept = sides.flat_map(|(&a, &b)| {
            let (from, to) = (plane.distance(a), plane.distance(b));
            [(from <= 0.0).then_some(a), (from * to < 0.0).then(|| a.lerp(b, from / (from - to)))]
        });
        kept.flatten().collect()
    });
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

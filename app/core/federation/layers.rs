//! Where the layers of an element lie, when its file gives their thicknesses but no parts.

use std::hash::BuildHasher;

use glam::DVec3;
use rustc_hash::{FxBuildHasher, FxHashMap};
use wythe_geometry::Plane;
use wythe_ifc::shapes::{self, Piece};
use wythe_ifc::{Entity, NodeId};

use super::Member;
use crate::core::tolerance::LAYER_SUM;

pub struct DerivedLayer {
    pub name: String,
    pub thickness: f64,
    /// An air gap has none.
    pub color: Option<[u8; 3]>,
    /// The layer is what lies behind these.
    pub faces: Vec<Plane>,
}

pub struct Layering {
    /// The direction in which the layers follow each other.
    pub axis: DVec3,
    pub layers: Vec<DerivedLayer>,
    /// The file does not say on which side the first layer lies.
    pub is_order_assumed: bool,
}

impl Layering {
    /// Nothing unless the body is as thick as its layers together, which a curved wall is not.
    pub fn of(member: &Member, node: NodeId) -> Option<Self> {
        let materials = member.model.node(node).materials().filter(|materials| materials.items.len() > 1)?;
        let total: f64 = materials.items.iter().map(|item| item.thickness).sum::<Option<f64>>()?;
        let pieces = &member.shape(node)?.pieces;
        let placement = shapes::world_from_node(&member.model, node).map(|own| member.world_from_model * own);
        let stated = match (materials.usage, placement) {
            (Some(usage), Some(placement)) => (placement.matrix3.col(usage.axis) * usage.sense).try_normalize(),
            _ => None,
        };
        let fits = |axis: &DVec3| {
            let (low, high) = Self::span(pieces, *axis);
            (high - low - total).abs() < LAYER_SUM * total
        };
        let axis = match stated.filter(fits) {
            Some(axis) => axis,
            // A sloping slab's layers follow its faces, whatever axis is stated.
            None => {
                let normal = Self::broadest_normal(pieces)?;
                let is_reversed = stated.is_some_and(|stated| stated.dot(normal) < 0.0);
                Some(if is_reversed { -normal } else { normal }).filter(fits)?
            }
        };
        let mut reached = Self::span(pieces, axis).0;
        let mut layers = Vec::new();
        for (index, item) in materials.items.iter().enumerate() {
            let thickness = item.thickness.unwrap_or_default();
            let front = (index > 0).then_some(Plane { point: axis * reached, normal: -axis });
            reached += thickness;
            let back = (index + 1 < materials.items.len()).then_some(Plane { point: axis * reached, normal: axis });
            layers.push(DerivedLayer {
                name: item.material.map_or("Air".into(), |material| material.title().into_owned()),
                thickness,
                color: item.material.map(material_rgb),
                faces: front.into_iter().chain(back).collect(),
            });
        }
        layers.retain(|layer| layer.thickness > 0.0);
        Some(Self { axis, layers, is_order_assumed: stated.is_none() })
    }

    /// The least and the greatest reach of the pieces along `axis`.
    pub fn span<'a>(pieces: impl IntoIterator<Item = &'a Piece>, axis: DVec3) -> (f64, f64) {
        let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
        for piece in pieces {
            for position in &piece.mesh.positions {
                let reach = piece.world_from_mesh.transform_point3(position.as_dvec3()).dot(axis);
                low = low.min(reach);
                high = high.max(reach);
            }
        }
        (low, high)
    }

    /// The direction that most of the pieces' area faces along or against.
    pub fn broadest_normal<'a>(pieces: impl IntoIterator<Item = &'a Piece>) -> Option<DVec3> {
        // Opposite faces are turned to the side of this direction, which no building's walls are square to.
        const ASKEW: DVec3 = DVec3::new(0.13, 0.31, 0.94);
        // Normals are binned on a grid of this many steps to a unit, which is about 3°.
        const BINS: f64 = 20.0;
        let mut areas: FxHashMap<_, DVec3> = FxHashMap::default();
        for piece in pieces {
            for triangle in 0..piece.mesh.triangles.len() {
                let [a, b, c] = piece.mesh.corners(triangle, &piece.world_from_mesh);
                let area = (b - a).cross(c - a);
                let area = area * area.dot(ASKEW).signum();
                *areas.entry((area.normalize_or_zero() * BINS).round().as_ivec3()).or_default() += area;
            }
        }
        areas.into_values().max_by(|a, b| a.length().total_cmp(&b.length()))?.try_normalize()
    }
}

/// A material's own colour, else a quiet one that its name always gives.
pub fn material_rgb(material: Entity) -> [u8; 3] {
    const STAND_INS: [[u8; 3]; 8] = [
        [201, 178, 152],
        [176, 186, 196],
        [222, 205, 150],
        [192, 150, 132],
        [168, 186, 164],
        [214, 210, 202],
        [186, 174, 196],
        [150, 156, 160],
    ];
    match shapes::material_color(material) {
        Some([r, g, b, _]) => [r, g, b].map(|channel| (channel * 255.0).round() as u8),
        None => STAND_INS[(FxBuildHasher.hash_one(material.title()) % STAND_INS.len() as u64) as usize],
    }
}

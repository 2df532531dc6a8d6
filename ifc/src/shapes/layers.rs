//! Parts a body into its material layers.
//!
//! A layer set gives thicknesses, but no shapes. Each layer is the part of the meshed body that lies between two
//! depths, so openings, mitres and clipped tops come with it, and the layers together are the body. Depth is measured
//! from a wall's axis where that bends, else along the direction that the file states, else square to the broadest
//! faces, of all the solids or of each. A way of measuring counts only if the body is then as deep as its layers. That
//! leaves out a vault, and a curved wall that has no axis. A tapered slab is parted as if clipped from an even one.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3, IVec3};
use rustc_hash::FxHashMap;
use wythe_geometry::profile::Profile;
use wythe_geometry::{Bounds, Cutter, Plane, Solid, TriMesh};

use super::mapper::Mapper;
use super::representation::{Purpose, representations};
use super::store::Store;
use super::tolerance::{CHORDS_APART, LAYERS_FIT, SAME_FACING, SAME_POINT, STRAIGHT_AXIS};
use super::{Overlay, Piece};
use crate::{Class, Entity, LayerUsage, Model, NodeId};

/// Of a face's two normals, the one on this side counts. It is mostly upward, and square to no usual face.
const UPWARD: DVec3 = DVec3::new(0.13, 0.31, 0.94);

#[non_exhaustive]
pub struct Layers {
    /// In their set's order, without those of no thickness.
    pub layers: Vec<Layer>,
    /// The way in which they follow each other, on average. Zero for a wall that closes on itself.
    pub direction: DVec3,
    /// The file does not say on which side the first layer lies.
    pub is_order_assumed: bool,
}

#[non_exhaustive]
pub struct Layer {
    /// Its place among the [`items`](crate::Materials::items) of the element's materials.
    pub item: usize,
    /// In metres.
    pub thickness: f64,
    /// Closed, and in their material's colour or else the body's. Empty if the layer is clipped away.
    pub pieces: Vec<Piece>,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum NoLayers {
    #[error("its materials are not two or more layers with thicknesses")]
    NotLayered,
    #[error("its body is not a closed solid")]
    NotSolid,
    #[error("its body is not as thick as its layers, or it is curved and has no axis")]
    Misfit,
    #[error("its body cannot be cut: {0}")]
    Cut(wythe_geometry::Error),
}

/// `pieces` are the node's body, moved from the project's coordinates by `scene_from_world`. So are the layers.
pub fn layers(model: &Model, node: NodeId, pieces: &[Piece], scene_from_world: &DAffine3) -> Result<Layers, NoLayers> {
    let product = model.node(node);
    let _span = tracing::debug_span!("layers", id = product.id()).entered();
    let materials = product.materials().ok_or(NoLayers::NotLayered)?;
    let (mut layers, mut depths) = (Vec::new(), vec![0.0]);
    for (item, material) in materials.items.iter().enumerate() {
        let thickness = material.thickness.filter(|thickness| thickness.is_finite()).ok_or(NoLayers::NotLayered)?;
        if thickness > 0.0 {
            layers.push(Layer { item, thickness, pieces: Vec::new() });
            depths.push(depths[depths.len() - 1] + thickness);
        }
    }
    if layers.len() < 2 {
        return Err(NoLayers::NotLayered);
    }

    let store = Store::default();
    let mapper = Mapper::new(model, &store);
    // A body that could not be placed was not meshed either, so these pieces are someone else's.
    let scene_from_own = *scene_from_world * mapper.world_from(product).map_err(|_| NoLayers::NotSolid)?;
    let in_own = |piece: &Piece| piece.mesh.placed(&(scene_from_own.inverse() * piece.world_from_mesh));
    let mut solids: Vec<TriMesh> = pieces.iter().map(in_own).collect();
    if solids.is_empty() {
        return Err(NoLayers::NotSolid);
    }
    for solid in &mut solids {
        if !solid.repair() {
            return Err(NoLayers::NotSolid);
        }
    }
    let fitting = Fitting { usage: materials.usage, total: depths[layers.len()] };
    let gauges = fitting.gauges(&solids, bent_axis(&mapper, product, materials.usage)).ok_or(NoLayers::Misfit)?;

    for (index, layer) in layers.iter_mut().enumerate() {
        // The outer layers take whatever the body has beyond them.
        let from = (index > 0).then_some(depths[index]);
        let to = (index + 2 < depths.len()).then_some(depths[index + 1]);
        let style = materials.items[layer.item].material.and_then(|material| mapper.material_style(material));
        for ((solid, gauge), piece) in solids.iter().zip(&gauges).zip(pieces) {
            let part = gauge.between(solid, from, to, fitting.total).map_err(NoLayers::Cut)?;
            let own_from_part = part.frame;
            let part = part.into_mesh().map_err(NoLayers::Cut)?;
            if !part.is_empty() {
                let (mesh, center) = part.shaded();
                let world_from_mesh = scene_from_own * own_from_part * DAffine3::from_translation(center);
                let color = style.map_or(piece.color, |style| style.color);
                layer.pieces.push(Piece { mesh: Arc::new(mesh), world_from_mesh, color, texture: None });
            }
        }
    }
    let direction = scene_from_own.transform_vector3(gauges.iter().map(Gauge::direction).sum()).normalize_or_zero();
    Ok(Layers { layers, direction, is_order_assumed: materials.usage.is_none() })
}

/// The chords of a wall's axis in its own plan, unless it is straight or cannot be read.
fn bent_axis<'m>(mapper: &Mapper<'m>, product: Entity<'m>, usage: Option<LayerUsage>) -> Option<Vec<DVec2>> {
    if !usage.map_or(product.is_a(Class::IfcWall), |usage| usage.axis == 1) {
        return None;
    }
    let axis = representations(product).find(|found| found.purpose == Purpose::Other(Overlay::Axis))?;
    let mut points = Vec::new();
    for leaf in mapper.leaves(&[axis]).ok()? {
        let chords = mapper.chords(leaf.item).ok()?;
        points.extend(chords.into_iter().map(|point| leaf.product_from_item.transform_point3(point).truncate()));
    }
    let points = Profile::line(points).lines.pop()?;
    let along = (points[1] - points[0]).normalize();
    points.iter().any(|&point| along.perp_dot(point - points[0]).abs() > STRAIGHT_AXIS).then_some(points)
}

/// How deep into the layers a point of the element lies.
#[derive(Clone)]
enum Gauge {
    /// From a plane, in units that are `scale` metres long.
    Flat { normal: DVec3, start: f64, scale: f64 },
    /// From `start` metres to the left of a line in plan.
    Bent { axis: Vec<DVec2>, start: f64 },
}

impl Gauge {
    fn direction(&self) -> DVec3 {
        match self {
            Self::Flat { normal, .. } => *normal,
            Self::Bent { axis, .. } if is_closed(axis) => DVec3::ZERO,
            Self::Bent { axis, .. } => (axis[axis.len() - 1] - axis[0]).perp().normalize_or_zero().extend(0.0),
        }
    }

    fn between(
        &self,
        solid: &TriMesh,
        from: Option<f64>,
        to: Option<f64>,
        total: f64,
    ) -> Result<Solid, wythe_geometry::Error> {
        let mut part = Solid::from(solid.clone());
        let error = match *self {
            Self::Flat { normal, start, scale } => {
                let plane = |depth: f64| Plane { point: normal * (start + depth * scale), normal };
                let faces = [from.map(|depth| plane(depth).flipped()), to.map(plane)];
                part.subtract(faces.into_iter().flatten().map(Cutter::HalfSpace).collect()).pop()
            }
            Self::Bent { ref axis, start } => {
                let beyond = LAYERS_FIT * total + 2.0 * CHORDS_APART;
                let (from, to) = (start + from.unwrap_or(-beyond), start + to.unwrap_or(total + beyond));
                let heights = solid.bounds().grown(total);
                let band = Solid::prism(Profile::beside(axis.clone(), from, to), DVec3::Z * heights.size().z);
                part.intersect(Cutter::Solid(band.placed(&DAffine3::from_translation(DVec3::Z * heights.min.z))))
            }
        };
        error.map_or(Ok(part), Err)
    }
}

/// Looks for a gauge by which a body is as deep as its layers.
struct Fitting {
    usage: Option<LayerUsage>,
    total: f64,
}

impl Fitting {
    /// One for each solid.
    fn gauges(&self, solids: &[TriMesh], axis: Option<Vec<DVec2>>) -> Option<Vec<Gauge>> {
        let for_all = |gauge: Gauge| vec![gauge; solids.len()];
        if let Some(gauge) = axis.and_then(|axis| self.bent(solids, axis)) {
            return Some(for_all(gauge));
        }
        let stated = self.usage.map(|usage| DVec3::AXES[usage.axis] * usage.sense);
        if let Some(gauge) =
            stated.and_then(|normal| self.flat(solids, normal, 1.0)).or_else(|| self.sloping(solids, stated))
        {
            return Some(for_all(gauge));
        }
        // The pitches of a roof each have a way of their own.
        let each: Option<Vec<Gauge>> = solids.chunks(1).map(|solid| self.sloping(solid, stated)).collect();
        each.or_else(|| self.clipped(solids).map(for_all))
    }

    fn fits(&self, depth: f64) -> bool {
        (depth - self.total).abs() < LAYERS_FIT * self.total
    }

    fn flat(&self, solids: &[TriMesh], normal: DVec3, scale: f64) -> Option<Gauge> {
        let (low, high) = span(solids, |point| point.dot(normal));
        self.fits((high - low) / scale).then_some(Gauge::Flat { normal, start: low, scale })
    }

    /// Exporters measure a sloping element's layers square to its faces, or along the direction that they state.
    fn sloping(&self, solids: &[TriMesh], stated: Option<DVec3>) -> Option<Gauge> {
        let normal = broadest_normal(solids)?;
        let cosine = stated.map_or(1.0, |stated| stated.dot(normal));
        let (low, high) = span(solids, |point| point.dot(normal));
        let misfit = |scale: f64| (high - low - self.total * scale).abs();
        let scale = if misfit(cosine.abs()) < misfit(1.0) { cosine.abs() } else { 1.0 };
        self.flat(solids, normal * cosine.signum(), scale)
    }

    /// For a body that has lost some of its depth, and lies within the layers as the file places them.
    fn clipped(&self, solids: &[TriMesh]) -> Option<Gauge> {
        let usage = self.usage?;
        let (normal, start) = (DVec3::AXES[usage.axis] * usage.sense, usage.offset * usage.sense);
        let (low, high) = span(solids, |point| point.dot(normal) - start);
        (low > -CHORDS_APART && high < self.total + CHORDS_APART).then_some(Gauge::Flat { normal, start, scale: 1.0 })
    }

    fn bent(&self, solids: &[TriMesh], mut axis: Vec<DVec2>) -> Option<Gauge> {
        let sense = self.usage.map_or(1.0, |usage| usage.sense);
        if sense < 0.0 {
            axis.reverse();
        }
        let (low, high) = span(solids, |point| place_beside(&axis, point.truncate()).left);
        let stated = self.usage.map(|usage| usage.offset * sense);
        let start = match stated {
            Some(start) if low > start - CHORDS_APART && high < start + self.total + CHORDS_APART => start,
            _ if self.fits(high - low) || self.fits(high - low - CHORDS_APART) => (low + high - self.total) / 2.0,
            _ => return None,
        };
        // A mitred or a butting end reaches past the axis.
        if !is_closed(&axis) {
            let (_, overshoot) = span(solids, |point| place_beside(&axis, point.truncate()).past_end);
            for (end, inner) in [(0, 1), (axis.len() - 1, axis.len() - 2)] {
                let outward = (axis[end] - axis[inner]).normalize();
                axis[end] += outward * (overshoot + CHORDS_APART);
            }
        }
        Some(Gauge::Bent { axis, start })
    }
}

fn is_closed(axis: &[DVec2]) -> bool {
    axis[0].distance(axis[axis.len() - 1]) < SAME_POINT
}

/// The least and the greatest that a measure is at any vertex.
fn span(solids: &[TriMesh], measure: impl Fn(DVec3) -> f64) -> (f64, f64) {
    let points = solids.iter().flat_map(|solid| &solid.positions);
    let reach: Bounds = points.map(|&point| DVec3::splat(measure(point))).collect();
    (reach.min.x, reach.max.x)
}

#[derive(Default)]
struct Beside {
    /// Square to the nearest chord, which at a mitre is the depth too.
    left: f64,
    /// How far the point lies beyond either end of the line.
    past_end: f64,
}

fn place_beside(line: &[DVec2], point: DVec2) -> Beside {
    let (mut nearest, mut place) = (f64::INFINITY, Beside::default());
    for (index, chord) in line.windows(2).enumerate() {
        let ((along, length), offset) = ((chord[1] - chord[0]).normalize_and_length(), point - chord[0]);
        let ahead = offset.dot(along);
        let distance = offset.distance(along * ahead.clamp(0.0, length));
        if distance < nearest {
            let before_start = if index == 0 { -ahead } else { 0.0 };
            let after_end = if index + 2 == line.len() { ahead - length } else { 0.0 };
            nearest = distance;
            place = Beside { left: along.perp_dot(offset), past_end: before_start.max(after_end).max(0.0) };
        }
    }
    place
}

/// The direction that most of the area faces along or against.
fn broadest_normal(solids: &[TriMesh]) -> Option<DVec3> {
    let mut areas: FxHashMap<IVec3, DVec3> = FxHashMap::default();
    for solid in solids {
        for &triangle in &solid.triangles {
            let [a, b, c] = solid.corners(triangle);
            let area = (b - a).cross(c - a);
            let area = area * area.dot(UPWARD).signum();
            *areas.entry((area.normalize_or_zero() / SAME_FACING).round().as_ivec3()).or_default() += area;
        }
    }
    areas.into_values().max_by(|a, b| a.length().total_cmp(&b.length()))?.try_normalize()
}

//! Works out where things go when an element, or the building, is pulled apart.

use std::sync::Arc;

use glam::DVec3;
use wythe_geometry::Bounds;
use wythe_ifc::NodeId;
use wythe_ifc::shapes::{self, Piece};
use wythe_renderer::Camera;

use crate::core::federation::{Element, ElementSet, Federation, Layering, Member, material_rgb};
use crate::core::tolerance::{SAME_HEIGHT, SAME_LAYER, SAME_LEVEL};

/// More at once can hardly be read.
pub const MOST_SUBJECTS: usize = 500;

/// What moves, and how far at an amount of 1.
#[derive(Default)]
pub struct Explosion {
    pub moves: Vec<Move>,
    /// The direction in which the layers of the first layered subject separate.
    pub axis: Option<DVec3>,
    /// Some derived layers may be in reverse.
    pub is_order_assumed: bool,
}

pub struct Move {
    pub body: Body,
    pub offset: DVec3,
    pub bounds: Bounds,
    pub label: String,
    pub thickness: Option<f64>,
    /// Where its label points, before the offset.
    pub anchor: DVec3,
}

pub enum Body {
    /// Each with its parts.
    Elements(ElementSet),
    /// A layer cut from an element that has no parts. The file does not hold this shape.
    Derived { owner: Element, pieces: Vec<Piece> },
}

impl Explosion {
    pub fn of(federation: &Federation, subjects: &ElementSet) -> Self {
        let mut explosion = Self::default();
        if subjects.is_empty() {
            explosion.lift_storeys(federation);
        }
        for subject in subjects.elements() {
            let Some(member) = federation.member(subject.model) else { continue };
            let is_drawn = |&part: &NodeId| member.pieces_under(part).next().is_some();
            let parts: Vec<_> = member.parts(subject.node).filter(is_drawn).collect();
            if parts.is_empty() {
                explosion.slice(member, subject.node);
            } else if !explosion.separate_layers(member, subject.node, &parts) {
                explosion.spread(member, &parts);
            }
        }
        explosion
    }

    pub fn is_derived(&self) -> bool {
        self.moves.iter().any(|it| matches!(it.body, Body::Derived { .. }))
    }

    pub fn bounds(&self, amount: f64) -> Vec<Bounds> {
        self.moves
            .iter()
            .map(|it| Bounds { min: it.bounds.min + it.offset * amount, max: it.bounds.max + it.offset * amount })
            .collect()
    }

    /// A camera that shows it all, from aslant if one layer would hide the next.
    pub fn camera(&self, mut camera: Camera, aspect: f64) -> Camera {
        if let Some(axis) = self.axis {
            camera.pitch = 22f64.to_radians();
            if axis.z.abs() < 0.7 {
                let facing = axis * axis.dot(camera.forward()).signum();
                camera.yaw = (-facing.x).atan2(facing.y) + 54f64.to_radians();
            }
        }
        // There are labels above, and a slider below.
        camera.framing(
            self.bounds(1.0).into_iter().map(|it| Bounds {
                min: it.min - DVec3::Z * it.diagonal() * 0.04,
                max: it.max + DVec3::Z * it.diagonal() * 0.08,
            }),
            aspect,
        )
    }

    fn lift_storeys(&mut self, federation: &Federation) {
        let levels = federation.levels();
        // A model on its own goes by its storeys, which also hold what is on no level.
        let contents = match federation.members() {
            [_] => levels.iter().map(|level| level.storeys.clone()).collect(),
            _ => federation.contents_of(&levels),
        };
        let mut below: Option<f64> = None;
        let mut step = 0.0;
        for (level, elements) in levels.into_iter().zip(contents) {
            let bounds = federation.bounds_of(&elements);
            if bounds.is_empty() {
                continue;
            }
            // The top of a foundation and the floor on it stay together.
            if below.is_some_and(|floor| level.floor - floor >= SAME_LEVEL) {
                step += 1.0;
            }
            below = Some(level.floor);
            self.moves.push(Move {
                body: Body::Elements(elements),
                offset: DVec3::Z * step,
                bounds,
                label: level.name,
                thickness: None,
                anchor: bounds.min.with_z(level.floor),
            });
        }
        let depth = self.moves.iter().map(|it| it.bounds.size().truncate().min_element()).fold(f64::INFINITY, f64::min);
        // Far enough apart to see into the middle of each, from the usual angle.
        let rise = (depth * 0.45).clamp(3.0, 15.0);
        for storey in &mut self.moves {
            storey.offset *= rise;
        }
    }

    /// Cuts a body into its layers, however it curves, slopes or is clipped.
    fn slice(&mut self, member: &Member, node: NodeId) {
        let Some(shape) = member.shape(node) else { return };
        let Ok(cut) = shapes::layers(&member.model, node, &shape.pieces, &member.world_from_model) else {
            return self.slice_by_planes(member, node);
        };
        let items = member.model.node(node).materials().map(|materials| materials.items).unwrap_or_default();
        self.is_order_assumed |= cut.is_order_assumed;
        let first = self.moves.len();
        for mut layer in cut.layers {
            // An air gap is left empty.
            let Some(material) = items[layer.item].material else { continue };
            let [r, g, b] = material_rgb(material).map(|channel| f32::from(channel) / 255.0);
            for piece in &mut layer.pieces {
                piece.color = [r, g, b, 1.0];
            }
            self.add_layer(member.element(node), layer.pieces, material.title().into_owned(), layer.thickness);
        }
        // The layers of a wall that closes on itself can only be lifted out of each other.
        match cut.direction.try_normalize() {
            Some(axis) => self.open_gaps(first, axis, shape.pieces.iter().collect()),
            None => self.stack(first),
        }
    }

    fn add_layer(&mut self, owner: Element, pieces: Vec<Piece>, label: String, thickness: f64) {
        if !pieces.is_empty() {
            let (bounds, anchor) = extent(&pieces);
            let body = Body::Derived { owner, pieces };
            self.moves.push(Move { body, offset: DVec3::ZERO, bounds, label, thickness: Some(thickness), anchor });
        }
    }

    fn stack(&mut self, first: usize) {
        for (index, layer) in self.moves[first..].iter_mut().enumerate() {
            layer.offset = DVec3::Z * layer.bounds.size().z * 0.6 * index as f64;
        }
    }

    /// For a flat body that is no closed solid.
    fn slice_by_planes(&mut self, member: &Member, node: NodeId) {
        let Some(Layering { axis, layers, is_order_assumed }) = Layering::of(member, node) else { return };
        self.is_order_assumed |= is_order_assumed;
        let first = self.moves.len();
        for layer in layers {
            let Some([r, g, b]) = layer.color.map(|color| color.map(|channel| f32::from(channel) / 255.0)) else {
                continue;
            };
            let cut =
                member.pieces_under(node).filter_map(|piece| piece.mesh.behind(&piece.world_from_mesh, &layer.faces));
            let piece = |(mesh, world_from_mesh)| Piece {
                mesh: Arc::new(mesh),
                world_from_mesh,
                color: [r, g, b, 1.0],
                texture: None,
            };
            self.add_layer(member.element(node), cut.map(piece).collect(), layer.name, layer.thickness);
        }
        self.open_gaps(first, axis, member.pieces_under(node).collect());
    }

    /// Returns false if the parts are not the layers of something flat.
    fn separate_layers(&mut self, member: &Member, whole: NodeId, parts: &[NodeId]) -> bool {
        let Some(axis) = Layering::broadest_normal(member.pieces_under(whole)) else { return false };
        let (low, high) = Layering::span(member.pieces_under(whole), axis);
        let mut spans: Vec<_> =
            parts.iter().map(|&part| (part, Layering::span(member.pieces_under(part), axis))).collect();
        spans.sort_by(|(_, a), (_, b)| (a.0 + a.1).total_cmp(&(b.0 + b.1)).then(a.0.total_cmp(&b.0)));
        let layers: Vec<_> =
            spans.chunk_by(|(_, a), (_, b)| (a.0 - b.0).abs() + (a.1 - b.1).abs() < SAME_LAYER).collect();
        let is_layered = !member.model.node(whole).is_a(wythe_ifc::Class::IfcCurtainWall)
            && (2..=12).contains(&layers.len())
            && spans.iter().any(|(_, a)| a.0 > spans[0].1.1 - SAME_LAYER)
            && high - low < 0.3 * breadth(member.pieces_under(whole).collect(), axis).1;
        if !is_layered {
            return false;
        }
        let (first, mut reached) = (self.moves.len(), low);
        for layer in layers {
            let (part, (from, to)) = layer[0];
            let (bounds, anchor) = extent(layer.iter().flat_map(|it| member.pieces_under(it.0)));
            // A layer that reaches into the one before it must clear that too.
            let offset = axis * (reached - from);
            reached += to - from;
            let body = Body::Elements(layer.iter().map(|it| member.element(it.0)).collect());
            let label = member.model.node(part).title().into_owned();
            self.moves.push(Move { body, offset, bounds, label, thickness: Some(to - from), anchor });
        }
        self.open_gaps(first, axis, member.pieces_under(whole).collect());
        true
    }

    fn open_gaps(&mut self, first: usize, axis: DVec3, whole: Vec<&Piece>) {
        let (narrow, wide) = breadth(whole, axis);
        let gap = (0.3 * narrow).max(0.12 * wide);
        let layers = &mut self.moves[first..];
        let middle = (layers.len() as f64 - 1.0) / 2.0;
        for (index, layer) in layers.iter_mut().enumerate() {
            layer.offset += axis * gap * (index as f64 - middle);
        }
        self.axis.get_or_insert(axis);
    }

    fn spread(&mut self, member: &Member, parts: &[NodeId]) {
        let extents: Vec<_> = parts.iter().map(|&part| extent(member.pieces_under(part))).collect();
        let centre = extents.iter().map(|extent| extent.0).collect::<Bounds>().center();
        for (&part, (bounds, anchor)) in parts.iter().zip(extents) {
            let (body, label) =
                (Body::Elements(member.element(part).into()), member.model.node(part).title().into_owned());
            self.moves.push(Move {
                body,
                offset: (bounds.center() - centre) * 0.8,
                bounds,
                label,
                thickness: None,
                anchor,
            });
        }
    }
}

/// The lesser and the greater size across `axis`.
fn breadth(pieces: Vec<&Piece>, axis: DVec3) -> (f64, f64) {
    let level = axis.cross(DVec3::Z).try_normalize().unwrap_or(DVec3::X);
    let [a, b] = [level, level.cross(axis)]
        .map(|across| Layering::span(pieces.iter().copied(), across))
        .map(|(low, high)| high - low);
    (a.min(b), a.max(b))
}

/// The bounds, and the middle of the highest edge or face.
fn extent<'a>(pieces: impl IntoIterator<Item = &'a Piece>) -> (Bounds, DVec3) {
    let placed =
        |piece: &'a Piece| piece.mesh.positions.iter().map(|it| piece.world_from_mesh.transform_point3(it.as_dvec3()));
    let points: Vec<_> = pieces.into_iter().flat_map(placed).collect();
    let bounds: Bounds = points.iter().copied().collect();
    (bounds, points.into_iter().filter(|point| point.z > bounds.max.z - SAME_HEIGHT).collect::<Bounds>().center())
}

//! A model together with its meshes.

use glam::DAffine3;
use wythe_geometry::Measures;

use crate::quantities::measure;
use crate::shapes::{Role, Shape};
use crate::{Model, NodeId};

/// Each node's own body, for the jobs that measure, compare or export.
#[derive(Clone)]
pub struct Bodies<'m> {
    pub model: &'m Model,
    /// Where the model stands among others.
    pub scene_from_world: DAffine3,
    by_node: Vec<Option<&'m Shape>>,
}

impl<'m> Bodies<'m> {
    pub fn new(model: &'m Model, shapes: impl IntoIterator<Item = &'m Shape>) -> Self {
        let mut by_node = vec![None; model.tree().len()];
        for shape in shapes {
            if is_body(shape) {
                by_node[shape.node.index()] = Some(shape);
            }
        }
        Self { model, scene_from_world: DAffine3::IDENTITY, by_node }
    }

    pub fn own(&self, node: NodeId) -> Option<&'m Shape> {
        self.by_node[node.index()]
    }

    /// The physical bodies of the nodes and of all that is under them, each once. A space or an opening counts only
    /// if it is named itself and `with_voids` is set.
    pub fn under(&self, nodes: &[NodeId], with_voids: bool) -> Vec<&'m Shape> {
        let (mut seen, mut pending) = (vec![false; self.by_node.len()], nodes.to_vec());
        let voids = nodes.iter().filter(|_| with_voids).filter_map(|&node| self.own(node));
        let mut shapes: Vec<_> = voids.filter(|shape| matches!(shape.role, Role::Space | Role::Feature)).collect();
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut seen[node.index()], true) {
                shapes.extend(self.own(node).filter(|shape| shape.role == Role::Body));
                pending.extend(self.model.tree().children(node));
            }
        }
        shapes.sort_by_key(|shape| shape.node);
        shapes
    }

    /// What a node is measured by: its own body, without the bars and bolts in it, or else its parts'.
    pub fn measured(&self, node: NodeId) -> Vec<&'m Shape> {
        Self::measured_among(self.model, node, |node| self.own(node))
    }

    /// As [`Self::measured`], for a caller that keeps the shapes itself.
    pub fn measured_among(model: &Model, node: NodeId, shape: impl Fn(NodeId) -> Option<&'m Shape>) -> Vec<&'m Shape> {
        let body = |node| shape(node).filter(|shape| is_body(shape));
        match body(node).filter(|own| own.role != Role::BodyOfWhole) {
            Some(own) => vec![own],
            None if model.node(node).is_spatial() => Vec::new(),
            None => model.tree().subtree(node).skip(1).filter_map(body).filter(|it| it.role == Role::Body).collect(),
        }
    }

    /// In its model's coordinates.
    pub fn measure(&self, node: NodeId) -> Option<Measures> {
        let shapes = self.measured(node);
        (!shapes.is_empty()).then(|| measure(shapes.iter().flat_map(|shape| &shape.pieces)))
    }
}

fn is_body(shape: &Shape) -> bool {
    !shape.pieces.is_empty() && !matches!(shape.role, Role::Substitute | Role::Overlay(_))
}

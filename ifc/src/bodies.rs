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
            if !shape.pieces.is_empty() && !matches!(shape.role, Role::Substitute | Role::Overlay(_)) {
                by_node[shape.node.index()] = Some(shape);
            }
        }
        Self { model, scene_from_world: DAffine3::IDENTITY, by_node }
    }

    /// Places it in another model's coordinates.
    pub fn aligned_to(self, reference: &Model) -> Self {
        Self { scene_from_world: self.model.aligned_to(reference), ..self }
    }

    pub fn own(&self, node: NodeId) -> Option<&'m Shape> {
        self.by_node[node.index()]
    }

    /// What is drawn for a node: its own body, and its parts' in place of one that they would cover.
    pub fn drawn(&self, node: NodeId) -> Vec<&'m Shape> {
        let mut drawn = Vec::from_iter(self.own(node).filter(|shape| shape.role != Role::BodyOfWhole));
        if !self.model.node(node).is_spatial() {
            let parts = self.model.tree().subtree(node).skip(1).filter_map(|part| self.own(part));
            drawn.extend(parts.filter(|shape| shape.role == Role::Body));
        }
        drawn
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

    /// Of what is drawn for it, in its model's coordinates.
    pub fn measure(&self, node: NodeId) -> Option<Measures> {
        let drawn = self.drawn(node);
        (!drawn.is_empty()).then(|| measure(drawn.iter().flat_map(|shape| &shape.pieces)))
    }
}

//! IFC's representations as meshes.

mod scene;

pub use scene::{Drawing, Overlay, Piece, Progress, Role, Shape, Texture};

use crate::{Diagnostic, Model, NodeId};

/// Meshes every node that has a shape, on all cores, large elements first. `deliver` is called from those cores.
pub fn mesh_all(_model: &Model, _progress: &Progress, _deliver: impl Fn(Vec<Shape>) + Sync) -> Vec<Diagnostic> {
    vec![Diagnostic::error(None, "meshing is not written yet")]
}

/// As [`mesh_all`], gathered in the order of the nodes.
pub fn all_shapes(model: &Model) -> (Vec<Shape>, Vec<Diagnostic>) {
    (Vec::new(), mesh_all(model, &Progress::default(), drop))
}

/// One kind of overlay for the whole model.
pub fn overlay(model: &Model, _kind: Overlay) -> (Vec<Shape>, Vec<Diagnostic>) {
    all_shapes(model)
}

/// A node's body before its openings are cut and its projections added.
pub fn gross_body(_model: &Model, _node: NodeId) -> Vec<Piece> {
    Vec::new()
}

/// Where a node's own coordinate system lies, in metres.
pub fn world_from_node(_model: &Model, _node: NodeId) -> Option<glam::DAffine3> {
    None
}

/// The colour that a material's own style gives it.
pub fn material_color(_material: crate::Entity) -> Option<[f32; 4]> {
    None
}

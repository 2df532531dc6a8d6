//! Exports what a view shows.

use anyhow::{Result, ensure};
use wythe_ifc::shapes::{Progress, Role};

use crate::core::export::{Solid, glb};
use crate::core::federation::Federation;
use crate::core::operation::Cancelled;
use crate::core::view::ViewState;

/// Every shape that is not hidden, whole and in the file's colours, in the models' common coordinates.
pub fn gltf(federation: &Federation, view: &ViewState, progress: &Progress) -> Result<Vec<u8>> {
    let mut solids = Vec::new();
    for member in federation.members() {
        for node in member.model.tree().nodes() {
            let Some(shape) = member.shape(node) else { continue };
            if shape.role != Role::BodyOfWhole && view.is_shown(member, member.element(node)) {
                solids.push(Solid { entity: member.model.node(node), pieces: &shape.pieces });
            }
        }
    }
    ensure!(!progress.is_cancelled(), Cancelled);
    glb(&solids)
}

//! Exports what a view shows, or a piece of a model.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use glam::DAffine3;
use wythe_ifc::shapes::{Progress, Role};

use crate::core::export::{Solid, glb};
use crate::core::federation::{ElementSet, Federation};
use crate::core::files;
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

/// Writes these elements as an IFC file of their own, where they were placed by hand. Returns how many it holds.
pub fn hand_over(federation: &Federation, elements: &ElementSet, path: &Path, inputs: &[PathBuf]) -> Result<usize> {
    let first = elements.first().and_then(|it| federation.member(it.model)).context("nothing matches")?;
    if let Some(other) = elements.last().and_then(|it| federation.member(it.model)).filter(|it| it.id != first.id) {
        anyhow::bail!("an IFC file holds a piece of one model, but these are of {} and {}", first.name(), other.name());
    }
    // Rounding must not make a model that stands still look moved.
    let (common, is_moved) = (first.placement.common_from_model, first.by_hand != DAffine3::IDENTITY);
    let moved = if is_moved { common.inverse() * first.by_hand * common } else { DAffine3::IDENTITY };
    let nodes: Vec<_> = elements.iter().map(|element| element.node).collect();
    let extract = first.model.extract(&nodes, &moved, &path.file_name().unwrap_or_default().to_string_lossy());
    files::save_extract(path, &extract.bytes, inputs)?;
    Ok(extract.elements)
}

//! Shares a model's products among threads.
//!
//! Threads take small batches from one ordered list, so the first shapes to arrive give the building its outline and no
//! thread is left with a long tail. An element is the unit of work and of failure: one that is huge keeps one core
//! busy.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::mapper::{Mapper, Result};
use super::store::Store;
use super::{Progress, Shape};
use crate::{Attr, Class, Diagnostic, Entity, Model, NodeId};

/// Enough for the deepest nesting that is allowed, in an unoptimised build.
const STACK: usize = 32 << 20;

/// What gives a building its outline comes first, and what is hidden at first comes last. The rest has rank 2.
const RANKS: [(usize, &[Class]); 3] = [
    (0, &[Class::IfcSlab, Class::IfcRoof, Class::IfcWall, Class::IfcSite, Class::IfcBuildingElementPart]),
    (1, &[Class::IfcColumn, Class::IfcBeam, Class::IfcFooting, Class::IfcCovering, Class::IfcStair, Class::IfcPlate]),
    (3, &[Class::IfcSpace, Class::IfcFeatureElementSubtraction]),
];

/// For one element. The rest are counted.
const WARNINGS_SHOWN: usize = 3;

const INVERSES: [(Class, Attr); 12] = [
    (Class::IfcPresentationLayerWithStyle, Attr::AssignedItems),
    (Class::IfcStyledItem, Attr::Item),
    (Class::IfcRelAssociatesMaterial, Attr::RelatedObjects),
    (Class::IfcRelDefinesByType, Attr::RelatedObjects),
    (Class::IfcRelAggregates, Attr::RelatedObjects),
    (Class::IfcRelVoidsElement, Attr::RelatingBuildingElement),
    (Class::IfcRelFillsElement, Attr::RelatedBuildingElement),
    (Class::IfcRelProjectsElement, Attr::RelatingElement),
    (Class::IfcMaterialDefinitionRepresentation, Attr::RepresentedMaterial),
    (Class::IfcIndexedColourMap, Attr::MappedTo),
    (Class::IfcIndexedTextureMap, Attr::MappedTo),
    (Class::IfcShapeAspect, Attr::ShapeRepresentations),
];

/// Runs a job for each node. The threads are its own, so that a long load leaves rayon's free for the window.
pub(super) fn for_each_node(
    model: &Model,
    progress: &Progress,
    job: impl Fn(&Mapper, NodeId) -> Result<Option<Shape>> + Sync,
    deliver: impl Fn(Vec<Shape>) + Sync,
) -> Vec<Diagnostic> {
    let _span = tracing::info_span!("meshing", nodes = model.tree().len()).entered();
    let prepare = || INVERSES.par_iter().for_each(|&(class, attribute)| model.prepare_referrers(class, attribute));
    let (store, ()) = rayon::join(|| Store::for_model(model), prepare);
    let (nodes, next) = (in_order(model), AtomicUsize::new(0));
    progress.total.store(nodes.len(), Relaxed);
    let threads = rayon::current_num_threads().min(nodes.len());
    let batch = (nodes.len() / (64 * threads.max(1))).clamp(1, 32);
    let work = || {
        let (mapper, mut diagnostics) = (Mapper::new(model, &store), Vec::new());
        while let Some(nodes) = nodes.chunks(batch).nth(next.fetch_add(1, Relaxed)) {
            let mut shapes = Vec::with_capacity(nodes.len());
            for &node in nodes {
                if progress.is_cancelled() {
                    break;
                }
                model.file.warm(model.node(NodeId(node.0.saturating_sub(1))).record, model.node(node).record);
                shapes.extend(run(&mapper, model.node(node), || job(&mapper, node), &mut diagnostics));
            }
            if !shapes.is_empty() {
                deliver(shapes);
            }
            progress.done.fetch_add(nodes.len(), Relaxed);
        }
        diagnostics
    };
    let mut diagnostics = Vec::new();
    std::thread::scope(|scope| {
        let mut workers = Vec::new();
        for _ in 0..threads {
            match std::thread::Builder::new().name("meshing".into()).stack_size(STACK).spawn_scoped(scope, work) {
                Ok(worker) => workers.push(worker),
                Err(error) => tracing::warn!(%error, "a meshing thread could not start"),
            }
        }
        for worker in workers {
            diagnostics.extend(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
    });
    // Nothing is left unless the system refused every thread.
    diagnostics.extend(work());
    diagnostics.sort();
    let (pieces, cancelled) = (store.pieces.load(Relaxed), progress.is_cancelled());
    tracing::info!(threads, pieces, diagnostics = diagnostics.len(), cancelled, "meshed");
    diagnostics
}

fn in_order(model: &Model) -> Vec<NodeId> {
    let rank = |class| {
        RANKS.iter().find(|rank| rank.1.iter().any(|&kind| model.schema().is_a(class, kind))).map_or(2, |rank| rank.0)
    };
    let (mut ranks, mut groups) = (vec![None; Class::ALL.len()], [const { Vec::new() }; 4]);
    for node in model.tree().nodes() {
        let class = model.node(node).class();
        groups[*ranks[class as usize].get_or_insert_with(|| rank(class))].push(node);
    }
    groups.concat()
}

/// A fault or a panic costs one element.
pub(super) fn run<T>(
    mapper: &Mapper,
    subject: Entity,
    job: impl FnOnce() -> Result<Option<T>>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<T> {
    mapper.start_element();
    let (outcome, mut warnings) = mapper.with_warnings(|| catch_unwind(AssertUnwindSafe(job)));
    let id = || subject.id();
    if warnings.len() > 1 {
        let all = std::mem::take(&mut warnings);
        for warning in all {
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
    }
    if warnings.len() > WARNINGS_SHOWN {
        let more = warnings.split_off(WARNINGS_SHOWN).len();
        warnings[WARNINGS_SHOWN - 1] += &format!(" (and {more} more)");
    }
    diagnostics.extend(warnings.into_iter().map(|warning| Diagnostic::warning(id(), warning)));
    diagnostics.extend(mapper.note.take().map(|note| Diagnostic::info(id(), note)));
    let failure = match outcome {
        Ok(Ok(shape)) => return shape,
        Ok(Err(fault)) => fault.to_string(),
        Err(panic) => {
            tracing::error!(id = id(), class = subject.class().name(), "meshing an element panicked");
            let cause =
                panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
            format!("an internal error, which is a bug in Wythe: {}", cause.unwrap_or("unknown"))
        }
    };
    diagnostics.push(Diagnostic::error(id(), format!("not drawn: {failure}")));
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_costs_one_element() {
        let text = "FILE_SCHEMA(('IFC4'));#1=IFCWALL('a');#2=IFCWALL('b');#3=IFCWALL('c');";
        let model = Model::from_bytes("walls.ifc", format!("ISO-10303-21;{text}").into_bytes()).unwrap();
        let delivered = AtomicUsize::new(0);
        let job = |_: &Mapper, node: NodeId| {
            assert_ne!(node, NodeId(1), "a faulty mapper");
            Ok(Some(Shape { node, role: super::super::Role::Body, pieces: Vec::new(), drawing: Default::default() }))
        };
        let diagnostics =
            for_each_node(&model, &Progress::default(), job, |shapes| _ = delivered.fetch_add(shapes.len(), Relaxed));
        assert_eq!(delivered.into_inner(), 2);
        assert!(matches!(&diagnostics[..], [only] if only.id == Some(2) && only.message.contains("a faulty mapper")));
    }
}

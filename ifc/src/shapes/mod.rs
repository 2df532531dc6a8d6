//! IFC's representations as meshes. A small mapper for each kind of item yields one of `wythe_geometry`'s shapes.

mod alignment;
mod aspects;
mod axes;
mod boundaries;
mod brep;
mod corners;
mod curve;
mod drawing;
mod features;
mod layers;
mod load;
mod mapper;
mod paint;
mod pieces;
mod placement;
mod probe;
mod product;
mod profile;
mod range;
mod representation;
mod scene;
mod sectioned;
mod solid;
mod steel;
mod store;
mod structure;
mod style;
mod surface;
mod swept;
mod swing;
mod tessellation;
mod texture;
mod tolerance;
mod wholes;

use std::sync::{Mutex, PoisonError};

pub use alignment::{Alignment, Referent, Segment, Stationing, Stretch};
pub(crate) use aspects::aspect_names;
pub use boundaries::{Boundary, BoundaryKind};
use glam::DAffine3;
pub use layers::{Layer, Layers, NoLayers, layers};
use mapper::Mapper;
pub use probe::Probe;
use rayon::prelude::*;
pub use scene::{Drawing, Overlay, Piece, Progress, Role, Shape, Texture};
use store::Store;
pub use structure::{Arrow, Load, LoadCase, Structure, Support, SupportKind};
pub use swing::door_swing;

use crate::{Attr, Class, Diagnostic, Entity, Model, NodeId};

/// Meshes every node that has a shape, on all cores, large elements first. `deliver` is called from those cores.
pub fn mesh_all(model: &Model, progress: &Progress, deliver: impl Fn(Vec<Shape>) + Sync) -> Vec<Diagnostic> {
    let mut products = model.tree().nodes().map(|node| model.node(node));
    let is_bare =
        !products.any(|product| product.is_a(Class::IfcElement) && !product.get(Attr::Representation).is_null());
    load::for_each_node(model, progress, |mapper, node| mapper.shape(node, is_bare), deliver)
}

/// As [`mesh_all`], gathered in the order of the nodes.
pub fn all_shapes(model: &Model) -> (Vec<Shape>, Vec<Diagnostic>) {
    gather(|deliver| mesh_all(model, &Progress::default(), deliver))
}

/// One kind of overlay for the whole model.
pub fn overlay(model: &Model, kind: Overlay) -> (Vec<Shape>, Vec<Diagnostic>) {
    gather(|deliver| {
        load::for_each_node(model, &Progress::default(), |mapper, node| mapper.overlay(node, kind), deliver)
    })
}

fn gather(run: impl FnOnce(&(dyn Fn(Vec<Shape>) + Sync)) -> Vec<Diagnostic>) -> (Vec<Shape>, Vec<Diagnostic>) {
    let shapes = Mutex::new(Vec::new());
    let diagnostics = run(&|batch| shapes.lock().unwrap_or_else(PoisonError::into_inner).extend(batch));
    let mut shapes = shapes.into_inner().unwrap_or_else(PoisonError::into_inner);
    shapes.par_sort_unstable_by_key(|shape| shape.node);
    (shapes, diagnostics)
}

/// Those that have a line, in the order of the file.
pub fn alignments(model: &Model) -> (Vec<Alignment>, Vec<Diagnostic>) {
    read_each(model, Class::IfcAlignment, |mapper, it| it.node().map_or(Ok(None), |node| mapper.alignment(node)))
}

/// The supports, loads and reactions of all of a model's structural analysis models.
pub fn structure(model: &Model) -> (Structure, Vec<Diagnostic>) {
    let (supports, mut diagnostics) = read_each(model, Class::IfcStructuralConnection, |mapper, it| mapper.support(it));
    let (loads, of_loads) = read_each(model, Class::IfcStructuralActivity, |mapper, action| {
        let arrows = mapper.or_skip(mapper.arrows(action))?.unwrap_or_default();
        Ok(Load::without_arrows(action).map(|load| Load { arrows, ..load }))
    });
    diagnostics.extend(of_loads);
    (Structure { supports, load_cases: structure::by_case(model, loads) }, diagnostics)
}

/// One for each `IfcRelSpaceBoundary`, in the order of the file.
pub fn boundaries(model: &Model) -> (Vec<Boundary>, Vec<Diagnostic>) {
    let store = Store::default();
    let (mapper, mut boundaries, mut diagnostics) = (Mapper::new(model, &store), Vec::new(), Vec::new());
    for boundary in model.instances(Class::IfcRelSpaceBoundary) {
        let face = load::run(&mapper, boundary, || mapper.boundary_face(boundary), &mut diagnostics);
        boundaries.push(Boundary { face, ..Boundary::without_face(boundary) });
    }
    (boundaries, diagnostics)
}

/// Reads each instance of a class on this thread. A fault costs only that one.
fn read_each<T>(
    model: &Model,
    class: Class,
    read: impl for<'m> Fn(&Mapper<'m>, Entity<'m>) -> mapper::Result<Option<T>>,
) -> (Vec<T>, Vec<Diagnostic>) {
    let store = Store::default();
    let (mapper, mut all, mut diagnostics) = (Mapper::new(model, &store), Vec::new(), Vec::new());
    for entity in model.instances(class) {
        all.extend(load::run(&mapper, entity, || read(&mapper, entity), &mut diagnostics));
    }
    (all, diagnostics)
}

/// A node's body before its openings are cut and its projections added.
pub fn gross_body(model: &Model, node: NodeId) -> Vec<Piece> {
    let (store, product) = (Store::default(), model.node(node));
    let mesh = || Mapper::new(model, &store).pieces(product, &representation::body(product), Default::default());
    // Whatever goes wrong here was reported when the model was loaded.
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(mesh)) {
        Ok(Ok((pieces, _))) => pieces,
        _ => Vec::new(),
    }
}

/// Where a node's own coordinate system lies, in metres.
pub fn world_from_node(model: &Model, node: NodeId) -> Option<DAffine3> {
    Mapper::new(model, &Store::default()).world_from(model.node(node)).ok()
}

/// The colour that a material's own style gives it.
pub fn material_color(material: Entity) -> Option<[f32; 4]> {
    Mapper::new(material.model(), &Store::default()).material_style(material).map(|style| style.color)
}

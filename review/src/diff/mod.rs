//! What changed between two revisions of a model.

mod data;
mod matching;

pub use data::Difference;
use rayon::prelude::*;
use wythe_geometry::Measures;
use wythe_ifc::shapes::{Progress, Shape, world_from_node};
use wythe_ifc::{Bodies, Class, Entity, Measure, NodeId, UnitSystem};

use crate::tolerance::{LEAST_MOVE, REMESHED_BOX, REMESHED_SIZE, SAME_SIZE, ZERO_VALUE};

/// A shape with no more triangles than this is a box or the like, and has no curved face.
const MOST_FLAT_TRIANGLES: usize = 32;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Diff {
    /// In the new model.
    pub added: Vec<NodeId>,
    /// In the old model.
    pub removed: Vec<NodeId>,
    pub changed: Vec<Change>,
    pub unchanged: usize,
    /// Most GlobalIds were regenerated, so elements were matched by class, place and shape.
    pub regenerated: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Change {
    pub old: NodeId,
    pub new: NodeId,
    pub moved: bool,
    pub reshaped: bool,
    pub data_changed: bool,
    /// Of the shape, then of the data.
    pub differences: Vec<Difference>,
}

impl Change {
    /// Any of "moved", "reshaped" and "data".
    pub fn kinds(&self) -> Vec<&'static str> {
        let kinds = [(self.moved, "moved"), (self.reshaped, "reshaped"), (self.data_changed, "data")];
        kinds.into_iter().filter_map(|(holds, name)| holds.then_some(name)).collect()
    }
}

/// A product, and the measures of its own body.
struct Item<'m> {
    node: NodeId,
    entity: Entity<'m>,
    measures: Option<Measures>,
}

/// Openings are left out: a change to one shows as a change to its host. A cancelled run gives nothing.
pub fn compare(old: &Bodies, new: &Bodies, progress: &Progress) -> Option<Diff> {
    let _span = tracing::info_span!("diff").entered();
    progress.start(old.model.tree().len() + 2 * new.model.tree().len());
    let (before, after) = (items(old, progress), items(new, progress));
    let matching::Matching { pairs, removed, added, regenerated } = matching::pair_up(&before, &after);
    let changes = pairs.par_iter().map(|&(old, new)| if progress.step() { change(old, new) } else { None });
    let changed: Vec<_> = changes.flatten().collect();
    tracing::info!(added = added.len(), removed = removed.len(), changed = changed.len(), regenerated, "compared");
    let nodes = |items: Vec<&Item>| items.into_iter().map(|item| item.node).collect();
    let diff = Diff {
        added: nodes(added),
        removed: nodes(removed),
        unchanged: pairs.len() - changed.len(),
        changed,
        regenerated,
    };
    (!progress.is_cancelled()).then_some(diff)
}

fn items<'m>(bodies: &Bodies<'m>, progress: &Progress) -> Vec<Item<'m>> {
    bodies.model.prepare_data();
    let nodes = (0..bodies.model.tree().len() as u32).into_par_iter().map(NodeId);
    nodes.map(|node| if progress.step() { item(bodies, node) } else { None }).flatten().collect()
}

fn item<'m>(bodies: &Bodies<'m>, node: NodeId) -> Option<Item<'m>> {
    let entity = bodies.model.node(node);
    if !entity.is_a(Class::IfcProduct) || entity.is_a(Class::IfcFeatureElementSubtraction) {
        return None;
    }
    let measure = |shape: &Shape| {
        let frames: Vec<_> = shape.pieces.iter().map(|it| bodies.scene_from_world * it.world_from_mesh).collect();
        Measures::of(shape.pieces.iter().map(|piece| &*piece.mesh).zip(&frames))
    };
    Some(Item { node, entity, measures: bodies.own(node).map(measure) })
}

fn change(old: &Item, new: &Item) -> Option<Change> {
    let (moved, reshaped) = match (&old.measures, &new.measures) {
        (Some(before), Some(after)) => {
            let placement = |item: &Item| world_from_node(item.entity.model(), item.node).unwrap_or_default();
            shape_change(before, after, || !placement(old).abs_diff_eq(placement(new), LEAST_MOVE))
        }
        (before, after) => (false, before.is_some() != after.is_some()),
    };
    let mut differences = Vec::new();
    if moved || reshaped {
        let rows = shape_rows(old).into_iter().zip(shape_rows(new)).filter(|(old, new)| old != new);
        differences.extend(rows.map(|((name, old), (_, new))| Difference { name: name.into(), old, new }));
    }
    let data = data::differences(old.entity, new.entity);
    let data_changed = !data.is_empty();
    differences.extend(data);
    (moved || reshaped || data_changed).then_some(Change {
        old: old.node,
        new: new.node,
        moved,
        reshaped,
        data_changed,
        differences,
    })
}

/// Whether it moved, and whether it was reshaped.
fn shape_change(old: &Measures, new: &Measures, is_placed_anew: impl Fn() -> bool) -> (bool, bool) {
    // Another division of a curved surface changes its measures a little.
    let is_remeshed = old.triangles != new.triangles && old.triangles.min(new.triangles) > MOST_FLAT_TRIANGLES;
    let (share, slack) = if is_remeshed {
        (REMESHED_SIZE, LEAST_MOVE + REMESHED_BOX * old.bounds.size().min_element())
    } else {
        (SAME_SIZE, LEAST_MOVE)
    };
    let differs = |a: f64, b: f64| (a - b).abs() > share * a.max(b) + ZERO_VALUE;
    let either_differs = |a: Option<f64>, b: Option<f64>| a.zip(b).is_some_and(|(a, b)| differs(a, b));
    let resized = differs(old.area, new.area)
        || either_differs(old.volume, new.volume)
        || old.genus.zip(new.genus).is_some_and(|(a, b)| a != b);
    let (low, high) = (new.bounds.min - old.bounds.min, new.bounds.max - old.bounds.max);
    let box_changed = low.abs().max(high.abs()).max_element() > slack;
    let centre_moved = old.volume.is_some() == new.volume.is_some() && old.centroid.distance(new.centroid) > slack;
    if resized {
        // A wall that grows at one end stays where it was.
        let both_ends_moved = low.abs().min(high.abs()).max_element() > slack;
        return (both_ends_moved && is_placed_anew(), true);
    }
    if box_changed || !centre_moved {
        return (box_changed, false);
    }
    // Within the same box, either it was turned round or an opening in it moved.
    let was_turned = is_placed_anew();
    (was_turned, !was_turned)
}

fn shape_rows(item: &Item) -> [(&'static str, Option<String>); 4] {
    let show = |measure: Measure, value: f64| {
        measure.format((value * 1e6).round() / 1e6, item.entity.model(), UnitSystem::Metric)
    };
    let triple = |vector: glam::DVec3, between| {
        vector.to_array().map(|value| show(Measure::LENGTH, (value * 1e3).round() / 1e3)).join(between)
    };
    let measures = item.measures.as_ref();
    [
        ("Centre", measures.map(|it| triple(it.centroid, ", "))),
        ("Size", measures.map(|it| triple(it.bounds.size(), " × "))),
        ("Surface area", measures.map(|it| show(Measure::AREA, it.area))),
        ("Volume", measures.and_then(|it| Some(show(Measure::VOLUME, it.volume?)))),
    ]
}

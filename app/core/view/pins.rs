//! Where in the models each topic belongs. BCF stores no such point, so it is taken from the topic's first view.

use glam::DVec3;
use rustc_hash::FxHashMap;
use wythe_geometry::{Bounds, Faces};
use wythe_review::bcf::{Archive, Viewpoint};

use crate::core::federation::{Element, ElementSet, Federation};

/// A ray is tried on so many elements, the nearest first.
const MOST_TRIED: usize = 40;

/// For each topic: the middle of what it selects, else what its camera looks at, else the middle of what it shows.
pub fn of(archive: &Archive, federation: &Federation) -> Vec<Option<DVec3>> {
    let mut by_id: FxHashMap<_, Vec<Element>> = FxHashMap::default();
    for member in federation.members().iter().filter(|_| !archive.topics().is_empty()) {
        for node in member.model.tree().nodes() {
            if let Some(id) = member.model.node(node).global_id() {
                by_id.entry(id).or_default().push(member.element(node));
            }
        }
    }
    let find = |ids: &mut dyn Iterator<Item = &String>| -> ElementSet {
        ids.filter_map(|id| by_id.get(id.as_str())).flatten().copied().collect()
    };
    let middle =
        |elements: &ElementSet| Some(federation.bounds_of(elements)).filter(|it| !it.is_empty()).map(|it| it.center());
    let pin = |view: &Viewpoint| {
        let listed = federation.with_parts(&find(&mut view.exceptions.iter()));
        let faint = find(&mut view.colors.iter().filter(|it| it.rgba[3] < 128).flat_map(|it| &it.elements));
        let is_seen = |element| listed.has(element) != view.visible_by_default && !faint.has(element);
        middle(&find(&mut view.selection.iter()))
            .or_else(|| looked_at(view, federation, is_seen))
            .or_else(|| middle(&listed.without(&faint)).filter(|_| !view.visible_by_default))
    };
    archive.topics().iter().map(|topic| pin(&topic.viewpoints.first()?.viewpoint)).collect()
}

fn looked_at(view: &Viewpoint, federation: &Federation, is_seen: impl Fn(Element) -> bool) -> Option<DVec3> {
    let camera = view.camera?;
    let (eye, direction) = (camera.eye, camera.direction.try_normalize()?);
    let entry = |bounds: Bounds| {
        let [a, b] = [bounds.min, bounds.max].map(|corner| (corner - eye) / direction);
        let enters = a.min(b).max_element().max(0.0);
        (enters <= a.max(b).min_element()).then_some(enters)
    };
    let mut met = Vec::new();
    for member in federation.members() {
        for node in member.nodes_where(|bounds| entry(bounds).is_some()) {
            if member.is_built(node) && is_seen(member.element(node)) {
                met.extend(entry(member.bounds_of(node)).zip(member.shape(node)));
            }
        }
    }
    met.sort_by(|a, b| a.0.total_cmp(&b.0));
    let is_uncut =
        |at: DVec3| view.clipping_planes.iter().all(|plane| (at - plane.location).dot(plane.direction) <= 0.0);
    let mut nearest = f64::INFINITY;
    for (enters, shape) in met.into_iter().take(MOST_TRIED) {
        if enters < nearest {
            let faces = Faces::of(shape.pieces.iter().map(|piece| (&*piece.mesh, piece.world_from_mesh)));
            let distances = faces.raycast(eye, direction).into_iter().map(|hit| hit.distance);
            nearest = distances.filter(|&distance| is_uncut(eye + direction * distance)).fold(nearest, f64::min);
        }
    }
    nearest.is_finite().then(|| eye + direction * nearest)
}

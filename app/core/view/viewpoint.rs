//! Between the view state and a BCF viewpoint.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use wythe_geometry::Plane;
use wythe_ifc::shapes::Role;
use wythe_renderer::{Camera, MAX_PLANES};
use wythe_review::bcf::{self, ClippingPlane, Coloring, Lens, Viewpoint};

use crate::core::federation::{Element, ElementSet, Federation};
use crate::core::view::{Legend, LegendEntry, ViewState};

/// BCF has no ghosts, so a ghosted element is stored as hidden.
pub fn capture(view: &ViewState, federation: &Federation, aspect: f64) -> Viewpoint {
    let ids = |elements: &[Element]| {
        elements.iter().filter_map(|&it| federation.entity(it)?.global_id()).map(String::from).collect::<Vec<_>>()
    };
    let is_seen = |member: &_, element| view.is_shown(member, element) && !view.ghosted.has(element);
    let seen = federation.filter(|member, node| {
        member.role(node).is_some_and(|role| role != Role::BodyOfWhole) && is_seen(member, member.element(node))
    });
    let usual = federation.filter(|member, node| {
        member.role(node).is_some_and(|role| role != Role::BodyOfWhole && view.shows_role(Some(role)))
    });
    let (seen_ids, mut unseen_ids) = (ids(&seen), ids(&usual.without(&seen)));
    // Two revisions share their GlobalIds, and one may be hidden behind the other.
    let shown: FxHashSet<&String> = seen_ids.iter().collect();
    unseen_ids.retain(|id| !shown.contains(id));
    // The shorter list, unless only the other can say it.
    let visible_by_default = unseen_ids.len() <= seen_ids.len() && seen.without(&usual).is_empty();
    let mut colors = Vec::new();
    for entry in view.legend.iter().flat_map(|legend| &legend.entries) {
        let [r, g, b] = entry.color;
        colors.push(Coloring { rgba: [r, g, b, u8::MAX], elements: ids(&entry.elements) });
    }
    Viewpoint {
        camera: Some(stored_camera(view.camera, aspect)),
        selection: ids(&view.selection),
        visible_by_default,
        exceptions: if visible_by_default { unseen_ids } else { seen_ids },
        spaces_visible: view.show_spaces && visible_by_default,
        openings_visible: view.show_openings && visible_by_default,
        colors,
        clipping_planes: view
            .sections
            .iter()
            .map(|plane| ClippingPlane { location: plane.point, direction: plane.normal })
            .collect(),
    }
}

pub(crate) fn stored_camera(mut camera: Camera, aspect: f64) -> bcf::Camera {
    let height = camera.height_at(camera.distance);
    let lens = if camera.orthographic {
        Lens::Orthographic { height }
    } else {
        // Version 2.1 allows only these angles. The eye moves so that what it looks at keeps its size.
        let vertical_degrees = camera.field_of_view.to_degrees().clamp(45., 60.);
        camera.distance = height / 2. / (vertical_degrees.to_radians() / 2.).tan();
        Lens::Perspective { vertical_degrees }
    };
    bcf::Camera { eye: camera.eye(), direction: camera.forward(), up: camera.up(), lens, aspect }
}

/// Returns how many of the elements that it names are in no open model.
pub fn restore(viewpoint: &Viewpoint, view: &mut ViewState, federation: &Federation) -> usize {
    let colored = viewpoint.colors.iter().flat_map(|coloring| &coloring.elements);
    let named = viewpoint.selection.iter().chain(&viewpoint.exceptions).chain(colored);
    let mut by_id: FxHashMap<&str, Vec<Element>> = named.map(|id| (id.as_str(), Vec::new())).collect();
    for member in federation.members() {
        for node in member.model.tree().nodes() {
            if let Some(found) = member.model.node(node).global_id().and_then(|id| by_id.get_mut(&*id)) {
                found.push(member.element(node));
            }
        }
    }
    let find = |ids: &[String]| ids.iter().flat_map(|id| &by_id[id.as_str()]).copied().collect::<ElementSet>();

    let exceptions = with_implied_parts(federation, &find(&viewpoint.exceptions));
    let hinted = |role| {
        (role == Some(Role::Space) && viewpoint.spaces_visible)
            || (role == Some(Role::Feature) && viewpoint.openings_visible)
    };
    let (hidden, revealed) = if viewpoint.visible_by_default {
        (exceptions, ElementSet::default())
    } else {
        let drawn = federation.filter(|member, node| member.shape(node).is_some() && !hinted(member.role(node)));
        (drawn.without(&exceptions), exceptions)
    };
    let entries = viewpoint.colors.iter().map(|Coloring { rgba: [r, g, b, _], elements }| {
        let elements = find(elements);
        let label = if let [only] = elements[..] { federation.title(only) } else { format!("#{r:02X}{g:02X}{b:02X}") };
        LegendEntry { label, color: [*r, *g, *b], elements }
    });
    let entries: Vec<_> = entries.filter(|entry| !entry.elements.is_empty()).collect();
    let faint = viewpoint.colors.iter().filter(|coloring| (1..128).contains(&coloring.rgba[3]));
    let plane = |it: &ClippingPlane| Some(Plane { point: it.location, normal: it.direction.try_normalize()? });
    *view = ViewState {
        camera: viewpoint.camera.map_or(view.camera, |camera| restored_camera(camera, federation)),
        selection: find(&viewpoint.selection),
        hidden,
        ghosted: faint.flat_map(|coloring| find(&coloring.elements).to_vec()).collect(),
        revealed,
        show_spaces: viewpoint.spaces_visible,
        show_openings: viewpoint.openings_visible,
        legend: (!entries.is_empty()).then(|| Arc::new(Legend { title: "Topic".into(), key: None, entries })),
        sections: viewpoint.clipping_planes.iter().filter_map(plane).take(MAX_PLANES).collect(),
        ..ViewState::default()
    };
    by_id.values().filter(|found| found.is_empty()).count()
}

/// A whole stands for all of its parts, unless some of them are listed: then those are the ones that are meant.
fn with_implied_parts(federation: &Federation, listed: &ElementSet) -> ElementSet {
    let (mut all, mut pending) = (FxHashSet::default(), listed.to_vec());
    while let Some(element) = pending.pop() {
        let Some(member) = federation.member(element.model) else { continue };
        if !all.insert(element) {
            continue;
        }
        let parts: Vec<_> = member.parts(element.node).map(|part| member.element(part)).collect();
        if !parts.iter().any(|&part| listed.has(part)) {
            pending.extend(parts);
        }
    }
    all.into_iter().collect()
}

fn restored_camera(stored: bcf::Camera, federation: &Federation) -> Camera {
    let (bounds, forward) = (federation.bounds(), stored.direction.normalize());
    // BCF gives no point to turn about, so take the one abreast of the models' centre.
    let depth = if bounds.is_empty() { 10. } else { (bounds.center() - stored.eye).dot(forward) };
    match stored.lens {
        Lens::Perspective { vertical_degrees } => Camera {
            field_of_view: vertical_degrees.to_radians(),
            ..Camera::looking(stored.eye, forward, stored.up, depth.max(2.))
        },
        Lens::Orthographic { height } => {
            let camera = Camera::looking(stored.eye, forward, stored.up, depth);
            Camera { distance: height / 2. / (camera.field_of_view / 2.).tan(), orthographic: true, ..camera }
        }
    }
}

//! A view in terms that outlive a load: file names and GlobalIds.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DVec3;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use wythe_geometry::Plane;
use wythe_ifc::UnitSystem;
use wythe_ifc::query::Key;
use wythe_ifc::shapes::Overlay;
use wythe_renderer::Camera;

use super::{Explode, Legend, Rgb, ViewState};
use crate::core::coordination::{Renames, rename_keys, smart_views};
use crate::core::federation::{ElementSet, Federation, ModelId};

/// GlobalIds by the name of their model.
type SavedSet = BTreeMap<String, Vec<String>>;
type ModelNames = BTreeMap<ModelId, String>;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SavedView {
    camera: Camera,
    selection: SavedSet,
    hidden: SavedSet,
    ghosted: SavedSet,
    revealed: SavedSet,
    show_spaces: bool,
    show_openings: bool,
    color_by: Option<String>,
    tints: BTreeMap<String, Rgb>,
    sections: Vec<SavedPlane>,
    explode: Option<SavedExplode>,
    overlays: Vec<String>,
    plan: SavedSet,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct SavedPlane {
    point: DVec3,
    normal: DVec3,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct SavedExplode {
    subjects: SavedSet,
    amount: f64,
}

/// The stored name of an overlay, and its name for people.
pub fn overlay_names(overlay: Overlay) -> (&'static str, &'static str) {
    match overlay {
        Overlay::Grid => ("grid", "Grids"),
        Overlay::Alignment => ("alignment", "Alignments"),
        Overlay::Annotation => ("annotation", "Annotations"),
        Overlay::Axis => ("axis", "Axes"),
        Overlay::FootPrint => ("footprint", "Footprints"),
        Overlay::Profile => ("profile", "Profiles"),
        Overlay::Surface => ("surface", "Analysis surfaces"),
        Overlay::Box => ("box", "Bounding boxes"),
        Overlay::Clearance => ("clearance", "Clearances"),
        Overlay::CenterOfGravity => ("center_of_gravity", "Centres of gravity"),
        Overlay::Lighting => ("lighting", "Light sources"),
    }
}

fn save_set(elements: &ElementSet, federation: &Federation, names: &ModelNames) -> SavedSet {
    let mut saved = SavedSet::new();
    for of_one_model in elements.chunk_by(|a, b| a.model == b.model) {
        let Some(name) = names.get(&of_one_model[0].model) else { continue };
        let global_id = |&element| Some(federation.entity(element)?.global_id()?.into_owned());
        let mut ids: Vec<_> = of_one_model.iter().filter_map(global_id).collect();
        ids.sort_unstable();
        saved.insert(name.clone(), ids);
    }
    saved
}

fn find_set(saved: &SavedSet, federation: &Federation, names: &ModelNames) -> ElementSet {
    let mut found = Vec::new();
    for member in federation.members() {
        let Some(ids) = saved.get(&names[&member.id]) else { continue };
        let wanted: FxHashSet<&str> = ids.iter().map(String::as_str).collect();
        for node in member.model.tree().nodes() {
            if member.model.node(node).global_id().is_some_and(|id| wanted.contains(&*id)) {
                found.push(member.element(node));
            }
        }
    }
    found.into_iter().collect()
}

impl SavedView {
    pub fn of(view: &ViewState, federation: &Federation) -> Self {
        let names = federation.names();
        let save = |elements: &ElementSet| save_set(elements, federation, &names);
        Self {
            camera: view.camera,
            selection: save(&view.selection),
            hidden: save(&view.hidden),
            ghosted: save(&view.ghosted),
            revealed: save(&view.revealed),
            show_spaces: view.show_spaces,
            show_openings: view.show_openings,
            color_by: view.legend.as_ref().and_then(|legend| legend.key.clone()),
            tints: view.tints.iter().filter_map(|(id, &tint)| Some((names.get(id)?.clone(), tint))).collect(),
            sections: view.sections.iter().map(|it| SavedPlane { point: it.point, normal: it.normal }).collect(),
            explode: view.explode.as_ref().map(|it| SavedExplode { subjects: save(&it.subjects), amount: it.amount }),
            overlays: view.overlays.iter().map(|&overlay| overlay_names(overlay).0.to_owned()).collect(),
            plan: save(&view.plan.into_iter().collect()),
        }
    }

    pub(crate) fn rename_models(&mut self, renames: &Renames) {
        let sets = [&mut self.selection, &mut self.hidden, &mut self.ghosted, &mut self.revealed, &mut self.plan];
        for set in sets.into_iter().chain(self.explode.as_mut().map(|explode| &mut explode.subjects)) {
            rename_keys(set, renames);
        }
        rename_keys(&mut self.tints, renames);
    }

    /// That of a smart view has no entries yet, since its rules are in the project.
    fn legend(&self, federation: &Federation, units: UnitSystem, hidden: &ElementSet) -> Option<Legend> {
        let key = self.color_by.as_deref()?;
        Some(match smart_views::name_in(key) {
            Some(name) => Legend { title: name.into(), key: Some(key.into()), entries: Vec::new() },
            None => Legend::by_key(federation, &Key::parse(key).ok()?, units, hidden),
        })
    }

    /// Elements that the models no longer have are left out.
    pub fn restore(&self, federation: &Federation, units: UnitSystem) -> ViewState {
        let names = federation.names();
        let find = |saved: &SavedSet| find_set(saved, federation, &names);
        let plane = |it: &SavedPlane| Some(Plane { point: it.point, normal: it.normal.try_normalize()? });
        let (camera, hidden) = (self.camera, find(&self.hidden));
        ViewState {
            // A file may have been edited by hand.
            camera: Camera {
                distance: camera.distance.clamp(1e-3, 1e8),
                field_of_view: camera.field_of_view.clamp(0.01, 3.0),
                ..camera
            },
            selection: find(&self.selection),
            hidden: hidden.clone(),
            ghosted: find(&self.ghosted),
            revealed: find(&self.revealed),
            show_spaces: self.show_spaces,
            show_openings: self.show_openings,
            legend: self.legend(federation, units, &hidden).map(Arc::new),
            tints: names.iter().filter_map(|(&id, name)| Some((id, *self.tints.get(name)?))).collect(),
            sections: self.sections.iter().filter_map(plane).take(wythe_renderer::MAX_PLANES).collect(),
            explode: self.explode.as_ref().map(|it| Explode { subjects: find(&it.subjects), amount: it.amount }),
            overlays: Overlay::ALL
                .into_iter()
                .filter(|&it| self.overlays.iter().any(|name| name == overlay_names(it).0))
                .collect(),
            plan: find(&self.plan).first().copied(),
            markers: Vec::new(),
        }
    }
}

//! The actions that change the view. Those whose work grows with the model are worked out in the background.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashSet;
use wythe_geometry::{Bounds, Plane};
use wythe_ifc::UnitSystem;
use wythe_ifc::query::Key;
use wythe_ifc::shapes::Overlay;
use wythe_renderer::{Camera, MAX_PLANES};

use super::coordination::Shared;
use super::coordination::smart_views::{self, SmartView};
use super::federation::levels::level_of;
use super::federation::{Element, ElementSet, Federation, ModelId};
use super::jobs::explode::Exploded;
use super::listings::sharing::Example;
use super::view::saved::SavedView;
use super::view::{Explode, Legend, LegendEntry, Rgb, StandardView, ViewState, distinct_color};
use super::{Core, Direction, Looks};

/// The room left round what is framed, as a share of its diagonal.
const FRAMING_MARGIN: f64 = 0.08;

/// How far behind a face a new section lies: in metres, or on a large model as a share of all that is behind it.
const FIRST_CUT: f64 = 0.7;
const FIRST_CUT_SHARE: f64 = 0.02;

pub enum ViewAction {
    Select(ElementSet),
    /// Takes these out of the selection if they are all in it, and else adds them.
    Toggle(ElementSet),
    /// Selects, or with `toggles` toggles, what a search of the models finds.
    SelectFound {
        search: Box<dyn FnOnce(&Federation) -> ElementSet + Send>,
        toggles: bool,
    },
    /// All that have this value too.
    SelectSharing(Example),
    ColorSharing(Example),
    SelectWhole,
    SelectParts,
    SelectSameType,
    Reselect(Direction),
    Undo(Direction),
    /// Goes one step out: of an explosion, the selection, or a review.
    StepOut,
    LeaveReview,
    IsolateSelection,
    HideSelection,
    GhostAllButSelection,
    Hide(ElementSet),
    Show(ElementSet),
    ShowAll,
    ShowSpaces(bool),
    ShowOpenings(bool),
    ShowOverlay(Overlay, bool),
    Tint(ModelId, Option<Rgb>),
    ColorBy(Option<Key>),
    FlyTo(Camera),
    Frame(ElementSet),
    FrameSelection,
    FrameAll,
    Look(StandardView),
    Orthographic(bool),
    ToggleExplode,
    Spread(f64),
    /// Of this storey or, with none, of the selection's.
    Plan(Option<Element>),
    /// A section a little way behind this face.
    CutBehind(Plane),
    /// A section square to this axis, through the middle of what shows.
    CutAcross(DVec3),
    MoveSection(usize, Plane),
    RemoveSection(usize),
    SectionBox,
    ClearSections,
    GoToNamedView(String),
}

/// What an edit works on, away from the front end's thread.
pub(super) struct Edit {
    pub federation: Federation,
    pub looks: Looks,
    pub aspect: f64,
    pub units: UnitSystem,
    exploded: Arc<Exploded>,
    smart_views: Shared<Vec<SmartView>>,
    /// Something to tell the user afterwards.
    pub remark: Option<String>,
}

impl Core {
    pub(super) fn change_view(&mut self, action: ViewAction) {
        use ViewAction::*;
        let view = &mut self.looks.view;
        match action {
            Select(elements) => view.selection = elements,
            Toggle(elements) => self.edit(move |edit| edit.toggle(&elements)),
            SelectFound { search, toggles } => self.edit(move |edit| {
                let found = search(&edit.federation);
                if toggles { edit.toggle(&found) } else { edit.looks.view.selection = found }
            }),
            SelectSharing(example) => {
                self.edit(move |edit| edit.looks.view.selection = example.sharers(&edit.federation))
            }
            ColorSharing(example) => self.edit(move |edit| edit.color_sharing(example)),
            SelectWhole => self.edit(Edit::select_wholes),
            SelectParts => self.edit(Edit::select_parts),
            SelectSameType => self.edit(Edit::select_same_type),
            Reselect(direction) => view.selection = self.selection_history.go(direction),
            Undo(direction) => self.undo(direction),
            StepOut if view.explode.is_some() => self.edit(Edit::put_back),
            StepOut if !view.selection.is_empty() => view.selection = ElementSet::default(),
            StepOut | LeaveReview => self.looks.leave_review(),
            IsolateSelection => self.edit_with_selection(ViewState::isolate),
            HideSelection => self.edit_with_selection(ViewState::hide),
            GhostAllButSelection => self.edit_with_selection(ViewState::ghost_the_rest),
            Hide(elements) => self.edit(move |edit| edit.looks.view.hide(&edit.federation, &elements)),
            Show(elements) => self.edit(move |edit| edit.looks.view.show(&edit.federation, &elements)),
            ShowAll => view.show_all(),
            ShowSpaces(shows) => view.show_spaces = shows,
            ShowOpenings(shows) => view.show_openings = shows,
            ShowOverlay(overlay, true) => _ = view.overlays.insert(overlay),
            ShowOverlay(overlay, false) => _ = view.overlays.remove(&overlay),
            Tint(model, Some(tint)) => _ = view.tints.insert(model, tint),
            Tint(model, None) => _ = view.tints.remove(&model),
            ColorBy(None) => {
                view.leave_smart_view();
                view.legend = None;
            }
            ColorBy(Some(key)) => self.edit(move |edit| {
                edit.looks.view.leave_smart_view();
                edit.color_by(&key);
            }),
            FlyTo(camera) => {
                view.camera = camera;
                self.stop_following_load();
            }
            Frame(elements) => self.edit(move |edit| edit.frame(&elements)),
            FrameSelection => self.edit(|edit| edit.frame(&edit.looks.view.selection.clone())),
            FrameAll => self.edit(Edit::frame_all),
            Look(from) => self.edit(move |edit| {
                edit.looks.view.camera = from.turn(edit.looks.view.camera);
                edit.frame_all();
            }),
            Orthographic(is_on) => view.camera.orthographic = is_on,
            ToggleExplode if view.explode.is_some() => self.edit(Edit::put_back),
            ToggleExplode => self.edit(Edit::explode),
            Spread(amount) => {
                if let Some(explode) = &mut view.explode {
                    explode.amount = amount;
                }
            }
            Plan(storey) => self.edit(move |edit| edit.show_plan(storey)),
            CutBehind(face) => self.edit(move |edit| edit.cut_behind(face)),
            CutAcross(axis) => self.edit(move |edit| edit.cut_across(axis)),
            MoveSection(index, plane) => {
                if let Some(section) = view.sections.get_mut(index) {
                    *section = plane;
                }
            }
            RemoveSection(index) => view.remove_section(index),
            SectionBox => self.edit(Edit::section_box),
            ClearSections => view.clear_sections(),
            GoToNamedView(name) => self.go_to_named_view(&name),
        }
    }

    /// Changes the looks in the background. Later actions wait for it.
    pub(super) fn edit(&mut self, change: impl FnOnce(&mut Edit) + Send + 'static) {
        self.in_turn(|core| {
            let camera_before = core.view().camera;
            let mut edit = Edit {
                federation: core.federation.clone(),
                looks: core.looks.clone(),
                aspect: core.aspect,
                units: core.settings.units,
                exploded: core.exploded.clone(),
                smart_views: core.work.smart_views.clone(),
                remark: None,
            };
            let job = move |_: &_| {
                change(&mut edit);
                Ok(edit)
            };
            core.spawn_edit("Changing the view", job, move |core, edit| core.take_in(edit, camera_before));
        });
    }

    fn take_in(&mut self, edit: Edit, camera_before: Camera) {
        let Edit { mut looks, exploded, remark, .. } = edit;
        if looks.view.camera == camera_before {
            // The user may have gone on looking around meanwhile.
            looks.view.camera = self.view().camera;
        } else {
            self.stop_following_load();
        }
        self.looks = looks;
        self.exploded = exploded;
        if let Some(remark) = remark {
            self.inform(remark);
        }
    }

    fn edit_with_selection(&mut self, change: fn(&mut ViewState, &Federation, &ElementSet)) {
        self.edit(move |edit| {
            let selection = edit.looks.view.selection.clone();
            change(&mut edit.looks.view, &edit.federation, &selection);
        });
    }

    fn go_to_named_view(&mut self, name: &str) {
        let Some(named) = self.named_views.iter().find(|named| named.name == name) else { return };
        let saved = named.view.clone();
        self.edit(move |edit| edit.restore(&saved));
    }

    /// An undo, a saved view or a reload can ask for an explosion that has not been worked out.
    pub(super) fn refresh_explosion(&mut self) {
        let Some(explode) = &self.looks.view.explode else { return };
        if self.exploded.is_of(&self.federation, &explode.subjects) {
            return;
        }
        let (federation, subjects) = (self.federation.clone(), explode.subjects.clone());
        let key = (subjects.clone(), federation.roster());
        let job = move || Arc::new(Exploded::of(&federation, subjects));
        if let Some(exploded) = self.explosion.get(&self.runner, "explosion", key, || job) {
            self.exploded = exploded.clone();
        }
    }
}

impl Edit {
    pub fn restore(&mut self, saved: &SavedView) {
        self.looks = Looks::new(saved.restore(&self.federation, self.units));
        self.refresh_smart_view();
    }

    pub fn refresh_smart_view(&mut self) {
        smart_views::refresh(&mut self.looks.view, &self.smart_views, &self.federation, self.units);
    }

    fn toggle(&mut self, elements: &ElementSet) {
        let selection = &mut self.looks.view.selection;
        let has_all = elements.elements().all(|element| selection.has(element));
        *selection = if has_all { selection.without(elements) } else { selection.with(elements) };
    }

    fn select_wholes(&mut self) {
        let whole = |Element { model, node }| {
            let member = self.federation.member(model)?;
            Some(member.element(member.model.tree().parent(node).unwrap_or(node)))
        };
        self.looks.view.selection = self.looks.view.selection.elements().filter_map(whole).collect();
    }

    fn select_parts(&mut self) {
        let mut parts = Vec::new();
        for Element { model, node } in self.looks.view.selection.elements() {
            if let Some(member) = self.federation.member(model) {
                parts.extend(member.parts(node).map(|part| member.element(part)));
            }
        }
        self.looks.view.selection = parts.into_iter().collect();
    }

    fn select_same_type(&mut self) {
        // An element may name its type without having a type object.
        let type_of = |element: Element| {
            let entity = self.federation.entity(element)?;
            let object = entity.type_object().map(|object| object.id());
            Some(((element.model, object), entity.type_name()?))
        };
        let types: FxHashSet<_> = self.looks.view.selection.elements().filter_map(type_of).collect();
        self.looks.view.selection =
            self.federation.filter(|member, node| type_of(member.element(node)).is_some_and(|it| types.contains(&it)));
    }

    pub fn color_by(&mut self, key: &Key) {
        let view = &mut self.looks.view;
        view.legend = Some(Arc::new(Legend::by_key(&self.federation, key, self.units, &view.hidden)));
    }

    fn color_sharing(&mut self, example: Example) {
        let elements = example.sharers(&self.federation);
        let rest = self.federation.filter(|member, node| member.is_built(node));
        let rest = rest.without(&self.federation.with_parts(&elements));
        let entries = vec![
            LegendEntry { label: example.shown, color: distinct_color(1), elements },
            LegendEntry { label: "The rest".into(), color: [228, 228, 226], elements: rest },
        ];
        self.looks.view.legend = Some(Arc::new(Legend { title: example.key.title(), key: None, entries }));
    }

    /// Puts the camera where the elements fill the view.
    pub fn frame(&mut self, elements: &ElementSet) {
        let view = &mut self.looks.view;
        let mut bounds = self.federation.bounds_of(elements);
        if let (Some(explode), Some(&first)) = (&view.explode, elements.first()) {
            let offset = self.exploded.offset_of(&self.federation, first) * explode.amount;
            bounds = bounds.transformed(&DAffine3::from_translation(offset));
        }
        view.camera = view.camera.framing([bounds.grown(bounds.diagonal() * FRAMING_MARGIN)], self.aspect);
    }

    fn frame_all(&mut self) {
        let view = &mut self.looks.view;
        let boxes = match &view.explode {
            Some(explode) => self.exploded.explosion.bounds(explode.amount),
            None => view.shown_bounds(&self.federation),
        };
        view.camera = view.camera.framing(boxes, self.aspect);
    }

    fn explode(&mut self) {
        let explode = Explode::of(&self.federation, &self.looks.view.selection);
        let exploded = Exploded::of(&self.federation, explode.subjects.clone());
        if let Some(reason) = exploded.why_not(&self.federation) {
            self.remark = Some(reason);
            return;
        }
        let camera = self.looks.view.camera;
        self.looks.camera_before_explode = Some(camera);
        self.looks.view.camera = exploded.explosion.camera(camera, self.aspect);
        self.looks.view.explode = Some(explode);
        self.exploded = Arc::new(exploded);
    }

    fn put_back(&mut self) {
        self.looks.view.explode = None;
        match self.looks.camera_before_explode.take() {
            Some(camera) => self.looks.view.camera = camera,
            // The view was saved while it was exploded.
            None => self.frame_all(),
        }
    }

    fn show_plan(&mut self, storey: Option<Element>) {
        let levels = self.federation.levels();
        let of_selection = self.looks.view.selection.first().and_then(|element| {
            level_of(self.federation.member(element.model)?, element.node, &levels).map(|place| &levels[place])
        });
        let nearest_to_ground = levels.iter().min_by(|a, b| a.floor.abs().total_cmp(&b.floor.abs()));
        match storey.or(of_selection.or(nearest_to_ground).map(|level| level.storey)) {
            Some(storey) => self.looks.view.show_plan(&self.federation, storey, self.aspect),
            None => self.remark = Some("There are no storeys. Use the section tool to cut a plan by hand.".into()),
        }
    }

    /// Far enough in to open a wall or a roof, but no more than half way through what shows.
    fn cut_behind(&mut self, face: Plane) {
        let boxes = self.looks.view.shown_bounds(&self.federation);
        let depth =
            boxes.into_iter().flat_map(Bounds::corners).map(|corner| -face.distance(corner)).fold(0.0, f64::max);
        let way_in = FIRST_CUT.max(depth * FIRST_CUT_SHARE).min(depth / 2.0);
        self.add_section(Plane { point: face.point - face.normal * way_in, ..face });
    }

    /// It takes the place of a section that faces the same way, which it would only repeat or hide.
    fn add_section(&mut self, plane: Plane) {
        let sections = &mut self.looks.view.sections;
        sections.retain(|known| known.normal.dot(plane.normal) < super::tolerance::PARALLEL);
        if sections.len() < MAX_PLANES {
            sections.push(plane);
        } else {
            self.remark = Some("Six sections can cut at once. Remove one first.".into());
        }
    }

    fn cut_across(&mut self, axis: DVec3) {
        let view = &self.looks.view;
        let shown = Bounds::from_iter(view.shown_bounds(&self.federation));
        let point = if shown.is_empty() { view.camera.target } else { shown.center() };
        self.add_section(view.facing_viewer(Plane { point, normal: axis }));
    }

    fn section_box(&mut self) {
        let view = &mut self.looks.view;
        let selection = view.selection.clone();
        if selection.is_empty() {
            view.section_box(Bounds::from_iter(view.shown_bounds(&self.federation)));
        } else {
            view.section_box(self.federation.bounds_of(&selection));
            self.frame(&selection);
        }
    }
}

//! The one plain view state. The window, `wythe render`, saved views, undo and BCF viewpoints all use it.

pub mod explode;
mod legend;
pub mod measure;
pub(crate) mod pins;
pub mod saved;
pub(crate) mod survey;
pub(crate) mod viewpoint;
pub(crate) mod walk;

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

use glam::DVec3;
use wythe_geometry::{Bounds, Plane};
use wythe_ifc::shapes::{Overlay, Role};
use wythe_renderer::Camera;

pub(crate) use legend::NO_VALUE;
pub use legend::{Legend, LegendEntry, Rgb, distinct_color};

use crate::core::coordination::smart_views;
use crate::core::federation::{Element, ElementSet, Federation, Member, ModelId};
use crate::core::tolerance::{PARALLEL, SQUARE};

/// How far above its floor a storey is cut for a plan, in metres.
pub(crate) const PLAN_HEIGHT: f64 = 1.2;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ViewState {
    pub camera: Camera,
    /// An element stands for its parts too.
    pub selection: ElementSet,
    /// Every hidden element is listed, parts included. So is every ghosted one.
    pub hidden: ElementSet,
    pub ghosted: ElementSet,
    /// Spaces and openings that show although their kind does not.
    pub revealed: ElementSet,
    pub show_spaces: bool,
    pub show_openings: bool,
    pub legend: Option<Arc<Legend>>,
    /// One colour for a whole model.
    pub tints: BTreeMap<ModelId, Rgb>,
    /// What lies in front of any of them is cut away.
    pub sections: Vec<Plane>,
    pub explode: Option<Explode>,
    pub overlays: BTreeSet<Overlay>,
    /// The storey whose room names show.
    pub plan: Option<Element>,
    /// Spots that are pointed out, such as a clash.
    pub markers: Vec<DVec3>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Explode {
    /// With none, the storeys lift apart.
    pub subjects: ElementSet,
    /// 0 is assembled and 1 is the usual spread.
    pub amount: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StandardView {
    Iso,
    Top,
    Front,
    Back,
    Left,
    Right,
}

impl StandardView {
    pub fn turn(self, camera: Camera) -> Camera {
        let (yaw, pitch) = match self {
            Self::Iso => (Camera::default().yaw, Camera::default().pitch),
            Self::Top => (0.0, FRAC_PI_2),
            Self::Front => (0.0, 0.0),
            Self::Right => (FRAC_PI_2, 0.0),
            Self::Back => (PI, 0.0),
            Self::Left => (PI + FRAC_PI_2, 0.0),
        };
        Camera { yaw, pitch, orthographic: self != Self::Iso, ..camera }
    }
}

impl ViewState {
    /// Whether a shape of this role shows when nothing is said about its element.
    pub fn shows_role(&self, role: Option<Role>) -> bool {
        match role {
            Some(Role::Space) => self.show_spaces,
            Some(Role::Feature) => self.show_openings,
            _ => true,
        }
    }

    pub fn is_shown(&self, member: &Member, element: Element) -> bool {
        !self.hidden.has(element) && (self.shows_role(member.role(element.node)) || self.revealed.has(element))
    }

    pub fn hide(&mut self, federation: &Federation, elements: &ElementSet) {
        let all = federation.with_parts(elements);
        self.hidden = self.hidden.with(&all);
        self.selection = self.selection.without(&all);
    }

    pub fn show(&mut self, federation: &Federation, elements: &ElementSet) {
        self.hidden = self.hidden.without(&federation.with_parts(elements));
        self.revealed = self.revealed.with(elements);
    }

    pub fn isolate(&mut self, federation: &Federation, elements: &ElementSet) {
        self.hidden = the_rest(federation, elements);
        self.ghosted = ElementSet::default();
        self.revealed = elements.clone();
    }

    pub fn ghost_the_rest(&mut self, federation: &Federation, elements: &ElementSet) {
        self.ghosted = the_rest(federation, elements);
        self.show(federation, elements);
    }

    pub fn show_all(&mut self) {
        (self.hidden, self.ghosted, self.revealed) = Default::default();
    }

    /// What a smart view has hidden or ghosted goes with its colours.
    pub(crate) fn leave_smart_view(&mut self) {
        if smart_views::shown_in(self).is_some() {
            self.show_all();
        }
    }

    /// Each model's id in `from` gives way to the one at its place in `to`.
    pub(crate) fn renumber(&mut self, from: &[ModelId], to: &[ModelId]) {
        let id = |old: ModelId| from.iter().zip(to).find(|(it, _)| **it == old).map_or(old, |(_, &new)| new);
        let element = |old: Element| Element { model: id(old.model), ..old };
        let mut sets = vec![&mut self.selection, &mut self.hidden, &mut self.ghosted, &mut self.revealed];
        sets.extend(self.explode.as_mut().map(|explode| &mut explode.subjects));
        if let Some(legend) = &mut self.legend {
            sets.extend(Arc::make_mut(legend).entries.iter_mut().map(|entry| &mut entry.elements));
        }
        for set in sets {
            *set = set.elements().map(element).collect();
        }
        self.tints = self.tints.iter().map(|(&model, &tint)| (id(model), tint)).collect();
        self.plan = self.plan.map(element);
    }

    /// Of each element that shows, as far as the sections leave it.
    pub fn shown_bounds(&self, federation: &Federation) -> Vec<Bounds> {
        let mut boxes = Vec::new();
        for member in federation.members() {
            for node in member.model.tree().nodes().filter(|&node| self.is_shown(member, member.element(node))) {
                let bounds = self.uncut(member.bounds_of(node));
                if !bounds.is_empty() {
                    boxes.push(bounds);
                }
            }
        }
        boxes
    }

    /// The box round what the sections leave of a box.
    pub fn uncut(&self, mut bounds: Bounds) -> Bounds {
        for &plane in &self.sections {
            bounds = behind(bounds, plane);
        }
        bounds
    }

    /// The plane, turned so that it cuts away the camera's side.
    pub(crate) fn facing_viewer(&self, plane: Plane) -> Plane {
        if plane.normal.dot(self.camera.forward()) > SQUARE { plane.flipped() } else { plane }
    }

    /// Whether a plan is seen from straight above, as a sheet of paper is.
    pub(crate) fn is_flat_plan(&self) -> bool {
        self.plan.is_some() && self.camera.forward().z < -PARALLEL
    }

    pub(crate) fn remove_section(&mut self, index: usize) {
        if index < self.sections.len() {
            self.sections.remove(index);
        }
        if index == 0 {
            self.leave_plan();
        }
    }

    pub fn clear_sections(&mut self) {
        self.sections.clear();
        self.leave_plan();
    }

    /// The first section is no longer a storey's.
    pub fn leave_plan(&mut self) {
        if self.plan.take().is_some() {
            self.overlays.remove(&Overlay::Grid);
        }
    }

    pub fn section_box(&mut self, bounds: Bounds) {
        if bounds.is_empty() {
            return;
        }
        self.leave_plan();
        let bounds = bounds.grown(0.05 + bounds.diagonal() * 0.05);
        let face = |normal: DVec3| Plane { point: bounds.center() + normal * bounds.size() / 2.0, normal };
        self.sections = DVec3::AXES.into_iter().flat_map(|axis| [face(axis), face(-axis)]).collect();
    }

    /// Cuts above the storey's floor and looks straight down on it.
    pub fn show_plan(&mut self, federation: &Federation, storey: Element, aspect: f64) {
        // The other models have their own storeys at this height.
        let levels = federation.levels();
        let Some(place) = levels.iter().position(|level| level.storeys.has(storey)) else { return };
        let floor = levels[place].floor;
        let own = federation.bounds_of(&federation.contents_of(&levels)[place]);
        let bounds = if own.is_empty() { federation.bounds() } else { own };
        let point = if bounds.is_empty() { DVec3::ZERO } else { bounds.center() }.with_z(floor + PLAN_HEIGHT);
        self.sections = vec![Plane { point, normal: DVec3::Z }];
        self.camera = StandardView::Top.turn(self.camera).framing([bounds.grown(bounds.diagonal() * 0.03)], aspect);
        self.overlays.insert(Overlay::Grid);
        self.show(federation, &storey.into());
        self.plan = Some(storey);
        self.explode = None;
    }

    /// Whether going from `self` to `other` is a step to undo. Looking around and selecting are not.
    pub fn differs_in_substance(&self, other: &Self) -> bool {
        *self != Self { camera: self.camera, selection: self.selection.clone(), ..other.clone() }
    }
}

/// The box round a box's corners that lie behind a plane, and the points where its edges cross it.
fn behind(bounds: Bounds, plane: Plane) -> Bounds {
    if bounds.is_empty() {
        return bounds;
    }
    let corners = bounds.corners();
    let mut kept = Bounds::EMPTY;
    for (index, &corner) in corners.iter().enumerate() {
        let inside = plane.distance(corner);
        if inside > 0.0 {
            continue;
        }
        kept = kept.with(corner);
        // A corner's number has a bit for each axis.
        for neighbour in [1, 2, 4].map(|axis| corners[index ^ axis]) {
            let beyond = plane.distance(neighbour);
            if beyond > 0.0 {
                kept = kept.with(corner.lerp(neighbour, inside / (inside - beyond)));
            }
        }
    }
    kept
}

fn the_rest(federation: &Federation, elements: &ElementSet) -> ElementSet {
    let kept = federation.with_parts(elements);
    federation.filter(|member, node| !kept.has(member.element(node)))
}

impl Explode {
    /// A part with no parts of its own stands for its whole, and a storey or building for all the storeys.
    pub fn of(federation: &Federation, elements: &ElementSet) -> Self {
        let subject = |Element { model, node }| {
            let member =
                federation.member(model).filter(|it| it.model.node(node).is_a(wythe_ifc::Class::IfcElement))?;
            let has_parts = member.parts(node).next().is_some();
            Some(member.element(if has_parts { node } else { member.whole(node).unwrap_or(node) }))
        };
        Self { subjects: elements.elements().filter_map(subject).collect(), amount: 1.0 }
    }
}

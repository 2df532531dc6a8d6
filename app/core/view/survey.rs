//! Whether a view shows anything, and what in it is too small to see.

use glam::{DVec2, DVec3};
use rustc_hash::FxHashSet;
use wythe_geometry::Bounds;
use wythe_ifc::NodeId;
use wythe_ifc::shapes::Role;

use super::ViewState;
use crate::core::federation::{Element, Federation, Member};

/// What is smaller than this on screen gets a mark, unless something larger is there to see. In points.
const SPECK: f64 = 5.0;
/// The view is divided into cells of this side, in points, and each gets one mark at most.
const CELL: f64 = 10.0;
const MOST_MARKS: usize = 600;

/// Why there is nothing to see.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blank {
    NoShapes,
    OnlySpaces,
    AllHidden,
    AllCutAway,
    TurnedAway,
}

#[derive(Default)]
pub struct Survey {
    pub blank: Option<Blank>,
    pub specks: Vec<Speck>,
}

/// An element, with its parts, that is too small to see.
pub struct Speck {
    pub element: Element,
    pub at: DVec3,
}

/// A box as it shows.
struct Patch {
    low: DVec2,
    high: DVec2,
}

impl Patch {
    /// Nothing if it is out of sight. A box that reaches behind the eye is taken to fill the view.
    fn of(bounds: Bounds, project: impl Fn(DVec3) -> Option<DVec2>, size: DVec2) -> Option<Self> {
        let corners = bounds.corners().map(project);
        let low = corners.into_iter().flatten().reduce(DVec2::min)?;
        let high = corners.into_iter().flatten().reduce(DVec2::max)?;
        if corners.contains(&None) {
            return Some(Self { low: DVec2::ZERO, high: size });
        }
        (high.cmpge(DVec2::ZERO).all() && low.cmple(size).all()).then_some(Self { low, high })
    }

    fn is_speck(&self) -> bool {
        (self.high - self.low).max_element() < SPECK
    }
}

impl Survey {
    /// The view without its colours, and without a selection that shows anyway. So most clicks need no new survey.
    pub fn essence_of(view: &ViewState, federation: &Federation) -> ViewState {
        const FEW: usize = 64;
        let shows = |it: Element| federation.member(it.model).is_some_and(|of| view.shows_role(of.role(it.node)));
        let is_shown_anyway = view.selection.len() <= FEW && view.selection.elements().all(shows);
        let selection = if is_shown_anyway { Default::default() } else { view.selection.clone() };
        ViewState { selection, legend: None, ..view.clone() }
    }

    /// For a view of this size in points, with nothing exploded.
    pub fn of(federation: &Federation, view: &ViewState, size: DVec2) -> Self {
        let (shown, project) = (shown_wholes(federation, view), view.camera.projector(size));
        let patches: Vec<_> = shown.iter().map(|&(_, bounds)| Patch::of(bounds, &project, size)).collect();
        if patches.iter().all(Option::is_none) {
            let blank = if shown.is_empty() { why_nothing_shows(federation, view) } else { Blank::TurnedAway };
            return Self { blank: Some(blank), specks: Vec::new() };
        }
        let cell = |at: DVec2| (at.clamp(DVec2::ZERO, size) / CELL).as_ivec2();
        let mut taken = FxHashSet::default();
        for (&(element, _), patch) in shown.iter().zip(&patches) {
            // An alignment's box is wide, but a line hides nothing, and the signals along it are worth a mark.
            let is_cover = |patch: &&Patch| !patch.is_speck() && federation.alignment(element).is_none();
            let Some(patch) = patch.as_ref().filter(is_cover) else { continue };
            let (low, high) = (cell(patch.low), cell(patch.high));
            if !(taken.contains(&(low.x, low.y)) && taken.contains(&(high.x, high.y))) {
                taken.extend((low.x..=high.x).flat_map(|x| (low.y..=high.y).map(move |y| (x, y))));
            }
        }
        let mut specks = Vec::new();
        for (&(element, bounds), patch) in shown.iter().zip(&patches) {
            // A mere point has a dot of its own.
            let Some(patch) = patch.as_ref().filter(|it| it.is_speck() && bounds.min != bounds.max) else { continue };
            if specks.len() < MOST_MARKS && taken.insert(cell(patch.low.midpoint(patch.high)).into()) {
                specks.push(Speck { element, at: bounds.center() });
            }
        }
        Self { blank: None, specks }
    }
}

/// Each outermost whole of which something shows, with the box round that.
fn shown_wholes(federation: &Federation, view: &ViewState) -> Vec<(Element, Bounds)> {
    let mut shown = Vec::new();
    for member in federation.members() {
        let mut boxes = vec![Bounds::EMPTY; member.model.tree().len()];
        for node in member.model.tree().nodes().filter(|&node| is_drawn(member, node, view)) {
            let whole = std::iter::successors(Some(node), |&part| member.whole(part)).last().unwrap_or(node);
            boxes[whole.index()] = boxes[whole.index()].union(view.uncut(member.bounds_of(node)));
        }
        let wholes = member.model.tree().nodes().zip(boxes).filter(|(_, bounds)| !bounds.is_empty());
        shown.extend(wholes.map(|(node, bounds)| (member.element(node), bounds)));
    }
    shown
}

/// A selected room shows although rooms do not.
fn is_drawn(member: &Member, node: NodeId, view: &ViewState) -> bool {
    let element = member.element(node);
    let is_asked_for = view.selection.has(element) && !view.hidden.has(element);
    !member.bounds_of(node).is_empty() && (view.is_shown(member, element) || is_asked_for)
}

fn why_nothing_shows(federation: &Federation, view: &ViewState) -> Blank {
    let has_any = |test: &dyn Fn(&Member, NodeId) -> bool| !federation.filter(test).is_empty();
    if has_any(&|member, node| is_drawn(member, node, view)) {
        Blank::AllCutAway
    } else if has_any(&|member, node| !member.bounds_of(node).is_empty() && view.hidden.has(member.element(node))) {
        Blank::AllHidden
    } else if has_any(&|member, node| member.role(node) == Some(Role::Space)) && !view.show_spaces {
        Blank::OnlySpaces
    } else {
        Blank::NoShapes
    }
}

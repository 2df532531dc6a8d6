//! Turns the view state into one row of the renderer's table for each element.

use std::ops::Range;

use wythe_ifc::NodeId;
use wythe_ifc::shapes::{Boundary, Overlay, Role};
use wythe_renderer::ElementState;

use super::Transient;
use crate::core::federation::{Element, Federation, Member, ModelId};
use crate::core::jobs::explode::Exploded;
use crate::core::listings::bill::KindId;
use crate::core::view::ViewState;
use crate::core::view::explode::{Body, Explosion};

/// Each model's rows: one for each node, and then one for each space boundary. They stay put while it is open,
/// because its geometry names them.
#[derive(Clone, Default)]
pub(super) struct Rows(Vec<(ModelId, Range<usize>)>);

impl Rows {
    pub fn allot(&mut self, federation: &Federation) {
        self.0.retain(|(id, _)| federation.member(*id).is_some());
        for member in federation.members() {
            if self.range(member.id).is_none() {
                self.insert(member.id, member.model.tree().len() + member.engineering.boundary_count);
            }
        }
    }

    /// Into the first gap that is large enough, or at the end.
    fn insert(&mut self, model: ModelId, count: usize) {
        let (mut place, mut start) = (0, 0);
        while let Some((_, taken)) = self.0.get(place).filter(|(_, taken)| start + count > taken.start) {
            start = taken.end;
            place += 1;
        }
        self.0.insert(place, (model, start..start + count));
    }

    fn range(&self, model: ModelId) -> Option<&Range<usize>> {
        self.0.iter().find(|(id, _)| *id == model).map(|(_, rows)| rows)
    }

    pub fn first_of(&self, model: ModelId) -> usize {
        self.range(model).map_or(0, |rows| rows.start)
    }

    pub fn of(&self, element: Element) -> Option<usize> {
        Some(self.range(element.model)?.start + element.node.index())
    }

    /// A boundary stands for its element or, with none, for its space.
    pub fn element(&self, federation: &Federation, row: usize) -> Option<Element> {
        if let Some((member, boundary)) = self.boundary(federation, row) {
            return Some(member.element(boundary.element.or(boundary.space)?));
        }
        let (id, rows) = self.0.iter().find(|(_, rows)| rows.contains(&row))?;
        Some(Element { model: *id, node: federation.member(*id)?.model.tree().nodes().nth(row - rows.start)? })
    }

    pub fn boundary<'a>(&self, federation: &'a Federation, row: usize) -> Option<(&'a Member, &'a Boundary)> {
        let (id, rows) = self.0.iter().find(|(_, rows)| rows.contains(&row))?;
        let member = federation.member(*id)?;
        let index = (row - rows.start).checked_sub(member.model.tree().len())?;
        Some((member, member.engineering.known_boundaries().get(index)?))
    }

    /// The rows from here on are the explosion's moves.
    pub fn end(&self) -> usize {
        self.0.last().map_or(0, |(_, rows)| rows.end)
    }
}

struct Table<'a> {
    federation: &'a Federation,
    rows: &'a Rows,
    states: Vec<ElementState>,
}

impl Table<'_> {
    fn each(&mut self, elements: &[Element], change: impl Fn(&mut ElementState)) {
        for row in elements.iter().filter_map(|&element| self.rows.of(element)) {
            change(&mut self.states[row]);
        }
    }

    /// Also changes what lies under each element: only its parts, unless `contents` too.
    fn under(&mut self, elements: &[Element], contents: bool, change: impl Fn(&mut ElementState)) {
        let mut pending: Vec<NodeId> = Vec::new();
        for element in elements {
            let Some(member) = self.federation.member(element.model) else { continue };
            let (first, tree) = (self.rows.first_of(member.id), member.model.tree());
            pending.push(element.node);
            while let Some(node) = pending.pop() {
                change(&mut self.states[first + node.index()]);
                let children = tree.children(node);
                if !children.is_empty() && (contents || member.model.node(node).is_a(wythe_ifc::Class::IfcElement)) {
                    pending.extend(children);
                }
            }
        }
    }
}

pub(super) fn states(
    federation: &Federation,
    view: &ViewState,
    transient: &Transient,
    spotlight: Option<KindId>,
    exploded: &Exploded,
    rows: &Rows,
) -> Vec<ElementState> {
    let explosion = &exploded.explosion;
    let absent = ElementState { hidden: true, ..Default::default() };
    let mut table = Table { federation, rows, states: vec![absent; rows.end() + explosion.moves.len()] };
    for member in federation.members() {
        let color = view.tints.get(&member.id).copied();
        for (state, node) in table.states[rows.first_of(member.id)..].iter_mut().zip(member.model.tree().nodes()) {
            // A shape may reach the GPU before the states that know its role, and a space must not flash up.
            let is_awaited = !member.is_complete && member.role(node).is_none();
            let hidden = is_awaited || !view.shows_role(member.role(node));
            *state = ElementState { hidden, color, ..Default::default() };
        }
    }
    for asked_for in [&view.revealed, &view.selection, &transient.hover] {
        table.each(asked_for, |state| state.hidden = false);
    }
    table.each(&view.hidden, |state| state.hidden = true);
    table.each(&view.ghosted, |state| state.ghosted = true);
    if let Some(legend) = &view.legend {
        // The first entry wins, and a part's own entry wins over its whole's.
        for entry in legend.entries.iter().rev() {
            table.under(&entry.elements, false, |state| state.color = Some(entry.color));
        }
        for entry in legend.entries.iter().rev() {
            table.each(&entry.elements, |state| state.color = Some(entry.color));
        }
    }
    if view.legend.as_ref().is_none_or(|legend| legend.key.is_some()) {
        // Only a review gives a ghost a colour that means something.
        table.each(&view.ghosted, |state| state.color = None);
    }
    table.under(&view.selection, false, |state| state.selected = true);
    table.under(&transient.hover, true, |state| state.hovered = true);
    if view.overlays.contains(&Overlay::Surface) {
        for member in federation.members() {
            show_boundaries(&mut table, member, view);
        }
    }
    if let Some(explode) = &view.explode {
        pull_apart(&mut table, &explode.subjects, explosion, transient.amount.unwrap_or(explode.amount));
        mark_kinds(&mut table, exploded, spotlight, view.legend.is_none());
    }
    table.states
}

/// Boundaries lie on the building's faces, so the building becomes a ghost, and each boundary takes on the selection of
/// its space and its element.
fn show_boundaries(table: &mut Table, member: &Member, view: &ViewState) {
    let (boundaries, first, tree) = (&member.boundaries().0, table.rows.first_of(member.id), member.model.tree());
    if boundaries.iter().all(|boundary| boundary.face.is_none()) {
        return;
    }
    for (row, boundary) in (first + tree.len()..).zip(boundaries) {
        let linked =
            || boundary.space.into_iter().chain(boundary.element).map(|node| table.states[first + node.index()]);
        let is_hidden = boundary.space.is_some_and(|space| view.hidden.has(member.element(space)));
        let is_isolated = boundary.element.is_some_and(|element| view.revealed.has(member.element(element)));
        let (selected, hovered) = (linked().any(|state| state.selected), linked().any(|state| state.hovered));
        table.states[row] = ElementState { hidden: is_hidden && !is_isolated, selected, hovered, ..Default::default() };
    }
    for node in tree.nodes() {
        let state = &mut table.states[first + node.index()];
        let hidden = state.hidden || member.role(node) == Some(Role::Space);
        *state = ElementState { hidden, ghosted: true, ..Default::default() };
    }
}

/// Gives each kind of part its colour from the bill, and lights up the one in the spotlight.
fn mark_kinds(table: &mut Table, exploded: &Exploded, spotlight: Option<KindId>, colors: bool) {
    for kind in &exploded.kinds {
        if colors && !kind.is_own_color {
            table.each(&kind.parts, |state| state.color = Some(kind.color));
        }
        if spotlight == Some(kind.id) {
            table.each(&kind.parts, |state| state.hovered = true);
        }
    }
    for (row, badge) in (table.rows.end()..).zip(&exploded.badges) {
        table.states[row].hovered |= badge.is_some_and(|badge| spotlight == Some(badge.id));
    }
}

fn pull_apart(table: &mut Table, subjects: &[Element], explosion: &Explosion, amount: f64) {
    if !subjects.is_empty() {
        // The rest would stand where the parts go. The subject itself is not tinted, so that its materials read.
        let kept = table.federation.with_parts(subjects);
        let before: Vec<_> =
            kept.elements().filter_map(|it| table.rows.of(it)).map(|row| (row, table.states[row])).collect();
        for state in &mut table.states {
            state.hidden = true;
        }
        for (row, state) in before {
            table.states[row] = ElementState { ghosted: false, ..state };
        }
        for subject in subjects {
            if table.rows.of(*subject).is_some_and(|row| table.states[row].selected) {
                table.under(&[*subject], false, |state| state.selected = false);
            }
        }
    }
    let mut replaced = Vec::new();
    for (row, it) in (table.rows.end()..).zip(&explosion.moves) {
        let offset = (it.offset * amount).as_vec3();
        match &it.body {
            Body::Elements(elements) => table.under(elements, true, |state| state.offset = offset),
            Body::Derived { owner, .. } => {
                let state = table.rows.of(*owner).map(|owner| table.states[owner]).unwrap_or_default();
                table.states[row] = ElementState { offset, color: None, ..state };
                replaced.push(*owner);
            }
        }
    }
    table.each(&replaced, |state| state.hidden = true);
}

//! Turns the view state into one row of the renderer's table for each element.

use std::ops::Range;

use wythe_ifc::NodeId;
use wythe_renderer::ElementState;

use super::Transient;
use crate::federation::{Element, Federation, ModelId};
use crate::view::ViewState;
use crate::view::explode::{Body, Explosion};

/// Each model's rows. They stay put while it is open, because its geometry names them.
#[derive(Default)]
pub(super) struct Rows(Vec<(ModelId, Range<usize>)>);

impl Rows {
    pub fn allot(&mut self, federation: &Federation) {
        self.0.retain(|(id, _)| federation.member(*id).is_some());
        for member in federation.members() {
            if self.range(member.id).is_none() {
                let count = member.model.tree().len();
                let start_at = |place: usize| place.checked_sub(1).map_or(0, |before| self.0[before].1.end);
                let place = (0..self.0.len())
                    .find(|&place| start_at(place) + count <= self.0[place].1.start)
                    .unwrap_or(self.0.len());
                let start = start_at(place);
                self.0.insert(place, (member.id, start..start + count));
            }
        }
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

    pub fn element(&self, federation: &Federation, row: usize) -> Option<Element> {
        let (id, rows) = self.0.iter().find(|(_, rows)| rows.contains(&row))?;
        Some(Element { model: *id, node: federation.member(*id)?.model.tree().nodes().nth(row - rows.start)? })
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
        elements.iter().filter_map(|&element| self.rows.of(element)).for_each(|row| change(&mut self.states[row]));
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
    explosion: &Explosion,
    rows: &Rows,
) -> Vec<ElementState> {
    let absent = ElementState { hidden: true, ..Default::default() };
    let mut table = Table { federation, rows, states: vec![absent; rows.end() + explosion.moves.len()] };
    for member in federation.members() {
        let color = view.tints.get(&member.id).copied();
        for (state, node) in table.states[rows.first_of(member.id)..].iter_mut().zip(member.model.tree().nodes()) {
            *state = ElementState { hidden: !view.shows_role(member.role(node)), color, ..Default::default() };
        }
    }
    for asked_for in [&view.revealed, &view.selection, &transient.hover] {
        table.each(asked_for, |state| state.hidden = false);
    }
    table.each(&view.hidden, |state| state.hidden = true);
    table.each(&view.ghosted, |state| state.ghosted = true);
    let entries = || view.legend.iter().flat_map(|legend| legend.entries.iter().rev());
    entries().for_each(|entry| table.under(&entry.elements, false, |state| state.color = Some(entry.color)));
    entries().for_each(|entry| table.each(&entry.elements, |state| state.color = Some(entry.color)));
    if view.legend.as_ref().is_none_or(|legend| legend.key.is_some()) {
        // Only a review gives a ghost a colour that means something.
        table.each(&view.ghosted, |state| state.color = None);
    }
    table.under(&view.selection, false, |state| state.selected = true);
    table.under(&transient.hover, true, |state| state.hovered = true);
    if let Some(explode) = &view.explode {
        pull_apart(&mut table, &explode.subjects, explosion, transient.amount.unwrap_or(explode.amount));
    }
    table.states
}

fn pull_apart(table: &mut Table, subjects: &[Element], explosion: &Explosion, amount: f64) {
    if !subjects.is_empty() {
        // The rest would stand where the parts go. The subject itself is not tinted, so that its materials read.
        let kept = table.federation.with_parts(subjects);
        let before: Vec<_> =
            kept.elements().filter_map(|it| table.rows.of(it)).map(|row| (row, table.states[row])).collect();
        table.states.iter_mut().for_each(|state| state.hidden = true);
        before.into_iter().for_each(|(row, state)| table.states[row] = ElementState { ghosted: false, ..state });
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

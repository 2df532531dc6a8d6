//! Two open models compared as revisions of one.

use std::path::PathBuf;
use std::sync::Arc;

use wythe_review::diff::{Diff, Difference};

use super::Review;
use crate::core::Core;
use crate::core::editing::Edit;
use crate::core::federation::{Element, ElementSet, Federation, Member, ModelId};
use crate::core::jobs::diff;
use crate::core::operation::Operation;
use crate::core::view::{Legend, LegendEntry, Rgb};

pub enum ChangeAction {
    /// Opens these beside the open model, and compares as soon as they are loaded.
    OpenRevision(Vec<PathBuf>),
    /// The old revision and the new.
    Choose([Option<ModelId>; 2]),
    Compare,
    Cancel,
    HideUnchanged(bool),
    /// Brings the colours of the changes back, if the user has left them.
    Show,
}

#[derive(Default)]
pub struct Changes {
    /// The old revision and the new.
    pub chosen: [Option<ModelId>; 2],
    pub hides_unchanged: bool,
    pub run: Operation<(), Arc<Comparison>>,
    is_awaiting_revision: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Added,
    Removed,
    Moved,
    Reshaped,
    Data,
    Unchanged,
}

impl Kind {
    fn label(self) -> &'static str {
        match self {
            Self::Added => "Added",
            Self::Removed => "Removed",
            Self::Moved => "Moved",
            Self::Reshaped => "Reshaped",
            Self::Data => "Data changed",
            Self::Unchanged => "Unchanged",
        }
    }

    pub fn color(self) -> Rgb {
        match self {
            Self::Added => [64, 176, 104],
            Self::Removed => [226, 72, 60],
            Self::Moved => [56, 142, 222],
            Self::Reshaped => [240, 160, 48],
            Self::Data => [164, 116, 214],
            Self::Unchanged => [228, 228, 226],
        }
    }
}

pub struct Comparison {
    old: ModelId,
    new: ModelId,
    pub entries: Vec<Entry>,
    pub regenerated: bool,
}

pub struct Entry {
    pub element: Element,
    pub kind: Kind,
    pub note: String,
    pub differences: Vec<Difference>,
}

impl Core {
    pub(in crate::core) fn act_on_changes(&mut self, action: ChangeAction) {
        let changes = &mut self.reviews.changes;
        match action {
            ChangeAction::OpenRevision(paths) => {
                changes.is_awaiting_revision = true;
                self.open(paths, true);
            }
            ChangeAction::Choose(chosen) => changes.chosen = chosen,
            ChangeAction::Compare => self.compare(),
            ChangeAction::Cancel => changes.run.cancel(),
            ChangeAction::HideUnchanged(hides) => {
                changes.hides_unchanged = hides;
                self.paint_changes();
            }
            ChangeAction::Show if self.looks.review() == Some(Review::Changes) => {}
            ChangeAction::Show => self.paint_changes(),
        }
    }

    pub(super) fn receive_changes(&mut self) {
        let (changes, federation) = (&mut self.reviews.changes, &self.federation);
        let is_open = |id: &Option<ModelId>| id.is_some_and(|id| federation.member(id).is_some());
        if !changes.chosen.iter().all(is_open) {
            let mut open = federation.members().iter().map(|member| member.id);
            changes.chosen = [open.next(), open.next_back()];
            changes.run = Operation::default();
        }
        if changes.is_awaiting_revision && changes.chosen[1].is_some() && federation.is_loaded() {
            self.compare();
        }
        if self.reviews.changes.run.poll() {
            self.paint_changes();
        }
    }

    fn compare(&mut self) {
        let changes = &mut self.reviews.changes;
        changes.is_awaiting_revision = false;
        let member = |id: Option<ModelId>| self.federation.shared(id?);
        let [Some(old), Some(new)] = changes.chosen.map(member) else { return };
        changes.run.start(&self.runner, "comparing", (), move |progress| {
            Ok(Arc::new(Comparison::of(diff::run(&old, &new, progress)?, &old, &new)))
        });
    }

    fn paint_changes(&mut self) {
        let changes = &self.reviews.changes;
        let Some(comparison) = changes.run.value().cloned() else { return };
        let hides_unchanged = changes.hides_unchanged;
        self.edit(move |edit| comparison.paint(edit, hides_unchanged));
    }
}

impl Comparison {
    fn of(diff: Diff, old: &Member, new: &Member) -> Self {
        let plain =
            |element, kind: Kind| Entry { element, kind, note: kind.label().to_lowercase(), differences: vec![] };
        let mut entries: Vec<_> = diff.added.iter().map(|&node| plain(new.element(node), Kind::Added)).collect();
        entries.extend(diff.removed.iter().map(|&node| plain(old.element(node), Kind::Removed)));
        for change in diff.changed {
            let kind = match (change.reshaped, change.moved) {
                (true, _) => Kind::Reshaped,
                (false, true) => Kind::Moved,
                (false, false) => Kind::Data,
            };
            let (element, note) = (new.element(change.new), change.kinds().join(", "));
            entries.push(Entry { element, kind, note, differences: change.differences });
        }
        Self { old: old.id, new: new.id, entries, regenerated: diff.regenerated }
    }

    /// Shows the new revision in the colours of its changes, and what was removed as ghosts.
    fn paint(&self, edit: &mut Edit, hides_unchanged: bool) {
        let unchanged = self.unchanged(&edit.federation);
        let mut entries = Vec::new();
        for kind in [Kind::Added, Kind::Removed, Kind::Moved, Kind::Reshaped, Kind::Data, Kind::Unchanged] {
            let elements = if kind == Kind::Unchanged { unchanged.clone() } else { self.elements(kind) };
            if !elements.is_empty() {
                entries.push(LegendEntry { label: kind.label().into(), color: kind.color(), elements });
            }
        }
        let view = edit.looks.highlight(Review::Changes);
        view.show_all();
        view.ghosted = self.elements(Kind::Removed);
        view.hidden = edit.federation.filter(|member, _| member.id == self.old).without(&view.ghosted);
        if hides_unchanged {
            view.hidden = view.hidden.with(&unchanged);
        }
        view.legend = Some(Arc::new(Legend { title: "Changes".into(), key: None, entries }));
    }

    fn elements(&self, kind: Kind) -> ElementSet {
        self.entries.iter().filter(|entry| entry.kind == kind).map(|entry| entry.element).collect()
    }

    /// A part shows the change to its whole.
    fn unchanged(&self, federation: &Federation) -> ElementSet {
        let changed: ElementSet = self.entries.iter().map(|entry| entry.element).collect();
        federation.filter(|member, node| {
            let mut wholes = std::iter::successors(Some(node), |&part| member.whole(part));
            member.id == self.new && member.is_built(node) && !wholes.any(|node| changed.has(member.element(node)))
        })
    }
}

//! Two open models compared as revisions of one.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use eframe::egui::{Label, RichText, Role, Sense, Ui, WidgetInfo, vec2};
use wythe_review::diff::{Diff, Difference, compare};

use super::layout::{at_right, details, list_column, model_choice, rows};
use super::task::Task;
use crate::federation::{Element, ElementSet, Federation, Member, ModelId};
use crate::view::{Legend, LegendEntry, Rgb};
use crate::window::dock::DockPanel;
use crate::window::widgets::{self, Icon, Lead};
use crate::window::{FileRequest, Session, theme};

type Kind = (&'static str, Rgb);

const ADDED: Kind = ("Added", [64, 176, 104]);
const REMOVED: Kind = ("Removed", [226, 72, 60]);
const MOVED: Kind = ("Moved", [56, 142, 222]);
const RESHAPED: Kind = ("Reshaped", [240, 160, 48]);
const DATA: Kind = ("Data changed", [164, 116, 214]);
const UNCHANGED: Kind = ("Unchanged", [228, 228, 226]);

#[derive(Default)]
pub(super) struct Changes {
    /// The old revision and the new.
    chosen: [Option<ModelId>; 2],
    /// The user asked for a revision to be opened, so compare as soon as it is.
    is_awaiting: Rc<Cell<bool>>,
    task: Task<Comparison>,
    hides_unchanged: bool,
    selected: Option<usize>,
}

struct Comparison {
    models: [ModelId; 2],
    entries: Vec<Entry>,
    regenerated: bool,
}

struct Entry {
    element: Element,
    kind: Kind,
    note: String,
    differences: Vec<Difference>,
}

impl DockPanel for Changes {
    fn title(&self) -> &'static str {
        "Changes"
    }

    fn icon(&self) -> Icon {
        Icon::GitCompareArrows
    }

    fn tick(&mut self, session: &mut Session) {
        let federation = &session.federation;
        if self.chosen.iter().any(|id| id.and_then(|id| federation.member(id)).is_none()) {
            let mut open = federation.members().iter().map(|member| member.id);
            (self.chosen, self.task) = ([open.next(), open.next_back()], Task::Idle);
        }
        if self.is_awaiting.get() && self.chosen[1].is_some() && federation.is_loaded() {
            self.start(session);
        }
        if self.task.receive(session) {
            self.paint(session);
        }
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        if self.chosen[0].is_none() {
            return widgets::empty_state(
                ui,
                self.icon(),
                "Open the older revision of a model, then the newer one from here.",
            );
        }
        ui.horizontal(|ui| self.toolbar(ui, session));
        if self.task.show_progress(ui, "Comparing…") {
            return;
        }
        let Some(Comparison { entries, .. }) = self.task.result() else {
            let advice = if self.chosen[1].is_some() {
                "Say which revision is which, then Compare."
            } else {
                "Open another revision of this model to see what changed."
            };
            return widgets::empty_state(ui, self.icon(), advice);
        };
        if entries.is_empty() {
            return widgets::empty_state(ui, Icon::CircleCheck, "Nothing changed.");
        }
        list_column(ui, 0.4, entries.len(), |ui, index| {
            let Entry { element, kind, note, .. } = &entries[index];
            let (lead, title) = (Lead::Swatch(widgets::color(kind.1)), session.federation.title(*element));
            let response = widgets::row(ui, lead, &title, note, self.selected == Some(index));
            self.selected = response.clicked().then_some(index).or(self.selected);
            session.link(&response, *element);
        });
        details(ui, |ui| match self.selected.map(|index| &entries[index]) {
            None => widgets::empty_state(ui, Icon::MousePointerClick, "Click a change to see its old and new values."),
            Some(entry) if entry.kind == ADDED => {
                widgets::empty_state(ui, Icon::Plus, "Only the new revision has this element.")
            }
            Some(entry) if entry.kind == REMOVED => {
                widgets::empty_state(ui, Icon::Minus, "Only the old revision has this element.")
            }
            Some(entry) => side_by_side(ui, &entry.differences),
        });
    }
}

impl Changes {
    fn toolbar(&mut self, ui: &mut Ui, session: &mut Session) {
        if self.chosen[1].is_none() {
            if widgets::button(ui, Icon::FolderOpen, "Open another revision…").clicked() {
                let (request, is_awaiting) =
                    (FileRequest::open("IFC models", &wythe_ifc::forms::EXTENSIONS), self.is_awaiting.clone());
                session.choose_files(request, move |session, paths| {
                    is_awaiting.set(true);
                    session.open(paths, true);
                });
            }
            return;
        }
        for (label, chosen) in ["Old", "New"].into_iter().zip(&mut self.chosen) {
            ui.weak(label);
            model_choice(ui, label, &session.federation, chosen, None);
        }
        let is_swapped = widgets::icon_button(ui, Icon::ArrowLeftRight, "Swap old and new", false).clicked();
        if is_swapped {
            self.chosen.reverse();
        }
        let can_start = self.chosen[0] != self.chosen[1] && session.federation.is_loaded();
        let is_asked = ui.add_enabled_ui(can_start, |ui| widgets::button(ui, Icon::Play, "Compare")).inner.clicked();
        if is_asked || (can_start && is_swapped && self.task.result().is_some()) {
            self.start(session);
        }
        let Some(comparison) = self.task.result() else { return };
        let (count, regenerated) = (comparison.entries.len(), comparison.regenerated);
        if ui.checkbox(&mut self.hides_unchanged, "Hide unchanged").changed() {
            self.paint(session);
        }
        at_right(ui, |ui| {
            ui.weak(widgets::counted(count, "change"));
            if regenerated {
                let note = RichText::new("GlobalIds were regenerated: matched by class, place and shape");
                ui.add(Label::new(note.color(ui.visuals().warn_fg_color)).truncate());
            }
        });
    }

    fn start(&mut self, session: &Session) {
        let (federation, chosen) = (session.federation.clone(), self.chosen);
        self.is_awaiting.set(false);
        self.selected = None;
        self.task = Task::start(session, move |progress| {
            let (old, new) = (federation.member(chosen[0]?)?, federation.member(chosen[1]?)?);
            Some(Comparison::of(compare(&old.bodies(), &new.bodies(), progress)?, old, new))
        });
    }

    /// Shows the new revision in the colours of its changes, and what was removed as ghosts.
    fn paint(&self, session: &mut Session) {
        let Some(comparison) = self.task.result() else { return };
        let (legend, federation, view) =
            (comparison.legend(&session.federation), &session.federation, &mut session.view);
        let of = |kind: Kind| {
            legend
                .entries
                .iter()
                .find(|entry| entry.label == kind.0)
                .map(|entry| entry.elements.clone())
                .unwrap_or_default()
        };
        view.show_all();
        view.ghosted = of(REMOVED);
        view.hidden = federation.filter(|member, _| member.id == comparison.models[0]).without(&view.ghosted);
        if self.hides_unchanged {
            view.hidden = view.hidden.with(&of(UNCHANGED));
        }
        view.legend = Some(Arc::new(legend));
    }
}

impl Comparison {
    fn of(diff: Diff, old: &Member, new: &Member) -> Self {
        let plain = |element, kind: Kind| Entry { element, kind, note: kind.0.to_lowercase(), differences: Vec::new() };
        let mut entries: Vec<_> = diff.added.iter().map(|&node| plain(new.element(node), ADDED)).collect();
        entries.extend(diff.removed.iter().map(|&node| plain(old.element(node), REMOVED)));
        entries.extend(diff.changed.into_iter().map(|change| {
            Entry {
                element: new.element(change.new),
                kind: [(change.reshaped, RESHAPED), (change.moved, MOVED)]
                    .into_iter()
                    .find(|kind| kind.0)
                    .map_or(DATA, |kind| kind.1),
                note: change.kinds().join(", "),
                differences: change.differences,
            }
        }));
        Self { models: [old.id, new.id], entries, regenerated: diff.regenerated }
    }

    fn legend(&self, federation: &Federation) -> Legend {
        let of = |kind| {
            self.entries.iter().filter(|entry| entry.kind == kind).map(|entry| entry.element).collect::<ElementSet>()
        };
        let changed: ElementSet = self.entries.iter().map(|entry| entry.element).collect();
        // A part shows the change to its whole.
        let unchanged = federation.filter(|member, node| {
            let mut wholes = std::iter::successors(Some(node), |&part| member.whole(part));
            member.id == self.models[1]
                && member.is_built(node)
                && !wholes.any(|node| changed.has(member.element(node)))
        });
        let kinds = [ADDED, REMOVED, MOVED, RESHAPED, DATA]
            .map(|kind| (kind, of(kind)))
            .into_iter()
            .chain([(UNCHANGED, unchanged)]);
        let entries = kinds.map(|((label, color), elements)| LegendEntry { label: label.into(), color, elements });
        Legend {
            title: "Changes".into(),
            key: None,
            entries: entries.filter(|entry| !entry.elements.is_empty()).collect(),
        }
    }
}

fn side_by_side(ui: &mut Ui, differences: &[Difference]) {
    let line = |ui: &mut Ui, cells: [&str; 3], is_heading: bool| {
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), theme::ROW_HEIGHT), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Label, true, cells.join(", ")));
        let mut is_elided = false;
        for (column, text) in (0u8..).zip(cells) {
            let left = rect.left() + f32::from(column) * rect.width() / 3.;
            let color =
                if is_heading || column == 0 { ui.visuals().weak_text_color() } else { ui.visuals().text_color() };
            let cell = rect.with_min_x(left).with_max_x(left + rect.width() / 3. - 10.);
            is_elided |= widgets::paint_line(ui, cell, text, theme::text_font(), color);
        }
        if is_elided {
            response.on_hover_text(cells.join("\n"));
        }
    };
    line(ui, ["", "Old", "New"], true);
    rows(ui, "differences", differences.len(), |ui, index| {
        let Difference { name, old, new } = &differences[index];
        line(ui, [name, old.as_deref().unwrap_or("–"), new.as_deref().unwrap_or("–")], false);
    });
}

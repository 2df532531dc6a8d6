//! Two open models compared as revisions of one.

use std::sync::{Arc, Weak};

use eframe::egui::{Label, RichText, Role, Sense, Ui, WidgetInfo, vec2};
use wythe_review::diff::Difference;

use super::{Entry, Panel};
use crate::core::files::MODEL_EXTENSIONS;
use crate::core::reviews::changes::{Comparison, Kind};
use crate::core::reviews::{ChangeAction, Review};
use crate::ui::widgets::{self, Icon, Lead};
use crate::ui::{lists, theme};
use crate::window::app::{App, title_of};
use crate::window::controls;
use crate::window::picker::FileRequest;

const ICON: Icon = Icon::GitCompareArrows;

#[derive(Default)]
pub struct Changes {
    /// A place in the comparison that was last shown.
    selected: Option<usize>,
    shown: Weak<Comparison>,
}

impl Panel for Changes {
    fn entry(&self) -> Entry {
        Entry { title: title_of(Review::Changes), icon: ICON }
    }

    fn show(&mut self, ui: &mut Ui, app: &App) {
        let changes = &app.reviews.changes;
        match changes.chosen {
            [None, _] => {
                widgets::empty_state(ui, ICON, "Open the older revision of a model, then the newer one from here.");
            }
            [Some(_), None] => {
                if widgets::button(ui, Icon::FolderOpen, "Open another revision…").clicked() {
                    app.ask_for_files(FileRequest::open("IFC models", MODEL_EXTENSIONS), ChangeAction::OpenRevision);
                }
                widgets::empty_state(ui, ICON, "Open another revision of this model to see what changed.");
            }
            [Some(_), Some(_)] => {
                ui.horizontal(|ui| toolbar(ui, app));
                if let Some(fraction) = changes.run.fraction() {
                    if lists::progress(ui, "Comparing…", fraction) {
                        app.send(ChangeAction::Cancel);
                    }
                } else if let Some(comparison) = changes.run.value() {
                    self.result(ui, app, comparison);
                } else {
                    controls::no_result(ui, changes.run.outcome(), ICON, "Say which revision is which, then Compare.");
                }
            }
        }
    }
}

impl Changes {
    fn result(&mut self, ui: &mut Ui, app: &App, comparison: &Arc<Comparison>) {
        if !self.shown.ptr_eq(&Arc::downgrade(comparison)) {
            *self = Self { selected: None, shown: Arc::downgrade(comparison) };
        }
        let entries = &comparison.entries;
        if entries.is_empty() {
            return widgets::empty_state(ui, Icon::CircleCheck, "Nothing changed.");
        }
        lists::list_column(ui, 0.4, entries.len(), |ui, index| {
            let entry = &entries[index];
            let (lead, title) = (Lead::Swatch(widgets::color(entry.kind.color())), app.federation.title(entry.element));
            let response = widgets::row(ui, lead, &title, &entry.note, self.selected == Some(index));
            if response.clicked() {
                self.selected = Some(index);
                app.send(ChangeAction::Show);
            }
            app.link(&response, entry.element);
        });
        lists::details(ui, |ui| match self.selected.map(|index| &entries[index]) {
            None => widgets::empty_state(ui, Icon::MousePointerClick, "Click a change to see its old and new values."),
            Some(entry) => match entry.kind {
                Kind::Added => widgets::empty_state(ui, Icon::Plus, "Only the new revision has this element."),
                Kind::Removed => widgets::empty_state(ui, Icon::Minus, "Only the old revision has this element."),
                _ => side_by_side(ui, &entry.differences),
            },
        });
    }
}

fn toolbar(ui: &mut Ui, app: &App) {
    let changes = &app.reviews.changes;
    let mut chosen = changes.chosen;
    for (label, model) in ["Old", "New"].into_iter().zip(&mut chosen) {
        ui.weak(label);
        controls::model_choice(ui, label, &app.federation, model, None);
    }
    let is_swapped = widgets::icon_button(ui, Icon::ArrowLeftRight, "Swap old and new", false).clicked();
    if is_swapped {
        chosen.reverse();
    }
    if chosen != changes.chosen {
        app.send(ChangeAction::Choose(chosen));
    }
    let can_start = chosen[0] != chosen[1] && app.federation.is_loaded();
    let is_asked = ui.add_enabled_ui(can_start, |ui| widgets::button(ui, Icon::Play, "Compare")).inner.clicked();
    if is_asked || (can_start && is_swapped && changes.run.value().is_some()) {
        app.send(ChangeAction::Compare);
    }
    let Some(comparison) = changes.run.value() else { return };
    if let Some(hides) = controls::tick_box(ui, changes.hides_unchanged, "Hide unchanged") {
        app.send(ChangeAction::HideUnchanged(hides));
    }
    lists::at_right(ui, |ui| {
        ui.weak(widgets::counted(comparison.entries.len(), "change"));
        if comparison.regenerated {
            let note = RichText::new("GlobalIds were regenerated: matched by class, place and shape");
            ui.add(Label::new(note.color(ui.visuals().warn_fg_color)).truncate());
        }
    });
}

fn side_by_side(ui: &mut Ui, differences: &[Difference]) {
    line(ui, ["", "Old", "New"], true);
    lists::rows(ui, "differences", differences.len(), |ui, index| {
        let Difference { name, old, new } = &differences[index];
        line(ui, [name, old.as_deref().unwrap_or("–"), new.as_deref().unwrap_or("–")], false);
    });
}

fn line(ui: &mut Ui, cells: [&str; 3], is_heading: bool) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), theme::ROW_HEIGHT), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, cells.join(", ")));
    let mut is_elided = false;
    for (column, text) in (0u8..).zip(cells) {
        let left = rect.left() + f32::from(column) * rect.width() / 3.;
        let color = if is_heading || column == 0 { ui.visuals().weak_text_color() } else { ui.visuals().text_color() };
        let cell = rect.with_min_x(left).with_max_x(left + rect.width() / 3. - 10.);
        is_elided |= widgets::paint_line(ui, cell, text, theme::text_font(), color);
    }
    if is_elided {
        response.on_hover_text(cells.join("\n"));
    }
}

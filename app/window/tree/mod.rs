//! The trees on the left. They follow the selection in 3D, and every row can be hidden.

mod row;

use std::sync::Arc;

use eframe::egui::{
    Align, EventFilter, Id, Key, Layout, Popup, Rect, Role, ScrollArea, Sense, Ui, UiBuilder, WidgetInfo, vec2,
};

use super::app::{App, Tool};
use super::controls;
use crate::core::ViewAction;
use crate::core::federation::{ElementSet, ModelId};
use crate::core::listings::outline::{Folding, Grouping, Outline, Tally};
use crate::core::operation::{Latest, Operation};
use crate::ui::lists;
use crate::ui::theme::ROW_HEIGHT;
use crate::ui::widgets::{self, Icon};

struct Tab {
    grouping: Grouping,
    label: &'static str,
    when_empty: &'static str,
}

const TABS: [Tab; 7] = [
    Tab { grouping: Grouping::Spatial, label: "Spatial", when_empty: "This file has no products." },
    Tab { grouping: Grouping::Levels, label: "Levels", when_empty: "No element is on a storey." },
    Tab { grouping: Grouping::Classes, label: "Classes", when_empty: "This file has no products." },
    Tab { grouping: Grouping::Materials, label: "Materials", when_empty: "No element has a material." },
    Tab { grouping: Grouping::Systems, label: "Systems", when_empty: "No element is in a system, group or zone." },
    Tab { grouping: Grouping::Classifications, label: "Classifications", when_empty: "No element is classified." },
    Tab { grouping: Grouping::Layers, label: "Layers", when_empty: "No element is on a layer." },
];

const TAB_GAP: f32 = 2.0;
/// For the button that lists the other trees.
const ROOM_FOR_MORE: f32 = 30.0;

#[derive(Default)]
pub struct TreePanel {
    /// A place in [`TABS`].
    tab: usize,
    list: Operation<(Grouping, Vec<ModelId>), List>,
}

/// One tree, as the user has unfolded it.
struct List {
    outline: Arc<Outline>,
    folding: Folding,
    /// The selection that the tree was last scrolled to, and whether the tree itself has asked for another since.
    followed: ElementSet,
    has_selected: bool,
    /// The item that the keyboard is on.
    cursor: usize,
    tallies: Latest<Visibility, Vec<Tally>>,
}

/// All that decides which elements show.
#[derive(PartialEq)]
struct Visibility {
    revision: u64,
    hidden: ElementSet,
    revealed: ElementSet,
    show_spaces: bool,
    show_openings: bool,
}

impl TreePanel {
    pub fn show(&mut self, ui: &mut Ui, app: &App) {
        ui.take_available_space();
        ui.horizontal(|ui| self.tabs(ui, app));
        let (tab, federation) = (&TABS[self.tab], app.federation.clone());
        let grouping = tab.grouping;
        let sort = move || List::of(Outline::of(&federation, grouping));
        match self.list.get(&app.runner, "sorting the tree", (grouping, app.federation.ids()), || sort) {
            Some(list) if list.outline.items.is_empty() => widgets::empty_state(ui, Icon::ListTree, tab.when_empty),
            Some(list) => list.show(ui, app, grouping),
            None => controls::no_result(ui, self.list.outcome(), Icon::Hourglass, "Sorting the elements…"),
        }
    }

    fn tabs(&mut self, ui: &mut Ui, app: &App) {
        // One model's levels are its storeys, which the first tree has.
        let usual: [usize; 3] = if app.federation.members().len() > 1 { [0, 1, 2] } else { [0, 2, 3] };
        // The third place goes to whichever of the rest is chosen.
        let mut shown = Vec::from(if usual.contains(&self.tab) { usual } else { [usual[0], usual[1], self.tab] });
        let width = |&index: &usize| widgets::tab_width(ui, TABS[index].label) + TAB_GAP;
        if shown.iter().map(width).sum::<f32>() > ui.available_width() - ROOM_FOR_MORE {
            shown.remove(if self.tab == shown[2] { 1 } else { 2 });
        }
        lists::at_right(ui, |ui| {
            Popup::menu(&widgets::icon_button(ui, Icon::Ellipsis, "More trees", false)).show(|ui| {
                for (index, tab) in TABS.iter().enumerate().filter(|(index, _)| !shown.contains(index)) {
                    ui.selectable_value(&mut self.tab, index, tab.label);
                }
            });
            let mut left = ui.new_child(
                UiBuilder::new().max_rect(ui.available_rect_before_wrap()).layout(Layout::left_to_right(Align::Center)),
            );
            left.set_clip_rect(left.max_rect().expand2(vec2(0.0, 4.0)));
            left.spacing_mut().item_spacing.x = TAB_GAP;
            for &index in &shown {
                if widgets::tab(&mut left, TABS[index].label, self.tab == index).clicked() {
                    self.tab = index;
                }
            }
        });
    }
}

fn list_id() -> Id {
    Id::unique("tree list")
}

impl List {
    fn of(outline: Outline) -> Self {
        Self {
            folding: Folding::of(&outline),
            outline: Arc::new(outline),
            followed: ElementSet::default(),
            has_selected: false,
            cursor: 0,
            tallies: Latest::default(),
        }
    }

    fn show(&mut self, ui: &mut Ui, app: &App, grouping: Grouping) {
        let area = ui.available_rect_before_wrap();
        let focus = ui.interact(area, list_id(), Sense::focusable_noninteractive());
        focus.widget_info(|| WidgetInfo::labeled(Role::Tree, true, "Model tree"));
        let mut scrolls_to_cursor = self.follow_selection(app);
        if focus.has_focus() && app.tool != Tool::Walk {
            scrolls_to_cursor |= self.keys(ui, app);
        }
        self.count_hidden(app);

        let cursor_row = self.folding.rows.binary_search(&self.cursor).ok().filter(|_| scrolls_to_cursor);
        let mut turned = None;
        ui.spacing_mut().item_spacing.y = 0.0;
        let list = ScrollArea::vertical().id_salt(grouping).auto_shrink(false);
        list.show_rows(ui, ROW_HEIGHT, self.folding.rows.len(), |ui, rows| {
            if let Some(row) = cursor_row {
                let top = ui.cursor().top() + (row as f32 - rows.start as f32) * ROW_HEIGHT;
                ui.scroll_to_rect(
                    Rect::from_x_y_ranges(area.x_range(), top - ROW_HEIGHT..=top + 2.0 * ROW_HEIGHT),
                    None,
                );
            }
            for &index in &self.folding.rows[rows] {
                let is_open = self.folding.is_open(&self.outline, index);
                let row = row::Row { app, outline: &self.outline, index, is_open, tally: self.tally(index) };
                match row.show(ui, list_id().with(index)) {
                    row::Touch::None => {}
                    row::Touch::Arrow => turned = Some((index, !is_open)),
                    row::Touch::Selected => {
                        self.cursor = index;
                        self.has_selected = true;
                        ui.memory_mut(|memory| memory.request_focus(list_id()));
                    }
                }
            }
        });
        if let Some((index, is_open)) = turned {
            self.folding.set_open(&self.outline, index, is_open);
        }
    }

    /// Puts the cursor on what was selected elsewhere. Returns whether it moved.
    fn follow_selection(&mut self, app: &App) -> bool {
        let is_news = self.followed != app.view().selection && !self.has_selected;
        self.followed = app.view().selection.clone();
        // Ctrl and a click is worked out in the background.
        self.has_selected &= app.has_tasks();
        let Some(index) = app.selected().and_then(|it| self.outline.item_of(it)).filter(|_| is_news) else {
            return false;
        };
        self.folding.reveal(&self.outline, index);
        self.cursor = index;
        true
    }

    fn count_hidden(&mut self, app: &App) {
        let view = app.view();
        let visibility = Visibility {
            revision: app.federation.revision(),
            hidden: view.hidden.clone(),
            revealed: view.revealed.clone(),
            show_spaces: view.show_spaces,
            show_openings: view.show_openings,
        };
        self.tallies.update(&app.runner, "counting the tree", visibility, || {
            let (outline, federation, view) = (self.outline.clone(), app.federation.clone(), view.clone());
            move || outline.running_tallies(&federation, &view)
        });
    }

    /// Of an item and all under it.
    fn tally(&self, index: usize) -> Tally {
        let Some(running) = self.tallies.value() else { return Tally { shown: 1, hidden: 0 } };
        let span = self.outline.span(index);
        let (before, after) = (running[span.start], running[span.end]);
        Tally { shown: after.shown - before.shown, hidden: after.hidden - before.hidden }
    }

    /// Returns whether the cursor moved.
    fn keys(&mut self, ui: &Ui, app: &App) -> bool {
        let arrows = EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(list_id(), arrows));
        let pressed = |key| ui.input(|input| input.modifiers.is_none() && input.key_pressed(key));
        let rows = &self.folding.rows;
        let row = rows.partition_point(|&index| index < self.cursor);
        let next = if pressed(Key::ArrowDown) {
            rows.get(row + 1).copied()
        } else if pressed(Key::ArrowUp) {
            row.checked_sub(1).map(|row| rows[row])
        } else if pressed(Key::ArrowLeft) && !self.folding.is_open(&self.outline, self.cursor) {
            self.outline.items[self.cursor].parent
        } else {
            if pressed(Key::ArrowLeft) || pressed(Key::ArrowRight) {
                self.folding.set_open(&self.outline, self.cursor, pressed(Key::ArrowRight));
            }
            None
        };
        let Some(next) = next else { return false };
        self.cursor = next;
        self.has_selected = true;
        app.send(ViewAction::Select(self.outline.elements(next)));
        true
    }
}

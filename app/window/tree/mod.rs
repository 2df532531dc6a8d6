//! The trees on the left. They follow the selection in 3D, and every row can be hidden.

mod outline;

use eframe::egui::{
    Align, Button, EventFilter, Id, Key, Layout, Rect, Response, Role, ScrollArea, Sense, Ui, WidgetInfo, vec2,
};

use super::job::{Background, Memo};
use super::theme::ROW_HEIGHT;
use super::widgets::{self, Icon};
use super::{Session, chrome};
use crate::federation::{ElementSet, Federation, ModelId};
use crate::view::{ViewState, distinct_color};
use outline::{Grouping, Outline, Subject};

const GROUPINGS: [(Grouping, &str, &str); 6] = [
    (Grouping::Spatial, "Spatial", "This file has no products."),
    (Grouping::Classes, "Classes", "This file has no products."),
    (Grouping::Materials, "Materials", "No element has a material."),
    (Grouping::Systems, "Systems", "No element is in a system, group or zone."),
    (Grouping::Classifications, "Classifications", "No element is classified."),
    (Grouping::Layers, "Layers", "No element is on a layer."),
];

type Subjects = (Grouping, Vec<ModelId>);
/// The tree, the federation's revision, the hidden and revealed elements, and whether spaces and openings show.
type Visibility = (Subjects, u64, [ElementSet; 2], [bool; 2]);

#[derive(Default)]
pub struct TreePanel {
    grouping: Grouping,
    outline: Background<Subjects, Outline>,
    list: List,
}

#[derive(Default)]
struct List {
    /// The selection that the tree was last scrolled to.
    followed: Option<(Subjects, ElementSet)>,
    /// The item that the keyboard is on.
    cursor: usize,
    shown: Memo<Visibility, Vec<Tally>>,
}

/// How many of the elements before an item show, and how many the user has hidden.
#[derive(Clone, Copy, Default)]
struct Tally {
    shown: u32,
    hidden: u32,
}

fn tallies(outline: &Outline, federation: &Federation, view: &ViewState) -> Vec<Tally> {
    let mut sum = Tally::default();
    let running = outline.items.iter().map(|item| {
        if let Subject::Element(element) = item.subject
            && let Some(member) = federation.member(element.model)
            && (member.role(element.node).is_some()
                || outline.items.get(item.end - 1).is_some_and(|last| std::ptr::eq(last, item)))
        {
            sum.shown += u32::from(view.is_shown(member, element));
            sum.hidden += u32::from(view.hidden.has(element));
        }
        sum
    });
    std::iter::once(Tally::default()).chain(running).collect()
}

impl TreePanel {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.take_available_space();
        self.tabs(ui);
        let (federation, grouping) = (session.federation.clone(), self.grouping);
        let subjects = (grouping, federation.members().iter().map(|member| member.id).collect::<Vec<_>>());
        match self.outline.get(ui.ctx(), subjects.clone(), || move || Outline::of(&federation, grouping)) {
            None => widgets::empty_state(ui, Icon::Hourglass, "Sorting the elements…"),
            Some(outline) if outline.items.is_empty() => {
                widgets::empty_state(ui, Icon::ListTree, GROUPINGS[grouping as usize].2)
            }
            Some(outline) => self.list.show(ui, session, outline, subjects),
        }
    }

    fn tabs(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            // The third place goes to whichever of the rest is chosen.
            for (grouping, label, _) in [0, 1, (self.grouping as usize).max(2)].map(|index| GROUPINGS[index]) {
                if widgets::tab(ui, label, self.grouping == grouping).clicked() {
                    self.grouping = grouping;
                }
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                eframe::egui::Popup::menu(&widgets::icon_button(ui, Icon::Ellipsis, "More trees", false)).show(|ui| {
                    for (grouping, label, _) in &GROUPINGS[2..] {
                        ui.selectable_value(&mut self.grouping, *grouping, *label);
                    }
                });
            });
        });
    }
}

fn list_id() -> Id {
    Id::unique("tree list")
}

impl List {
    fn show(&mut self, ui: &mut Ui, session: &mut Session, outline: &mut Outline, subjects: Subjects) {
        let area = ui.available_rect_before_wrap();
        let focus = ui.interact(area, list_id(), Sense::focusable_noninteractive());
        focus.widget_info(|| WidgetInfo::labeled(Role::Tree, true, "Model tree"));
        let mut scroll_to = None;
        if self.followed != Some((subjects.clone(), session.view.selection.clone())) {
            scroll_to = session.selected().and_then(|element| outline.reveal(element));
        }
        self.cursor = scroll_to.unwrap_or(self.cursor).min(outline.items.len() - 1);
        if focus.has_focus() && self.keys(ui, session, outline) {
            scroll_to = Some(self.cursor);
        }

        let view = &session.view;
        let visibility = (
            subjects.clone(),
            session.federation.revision(),
            [view.hidden.clone(), view.revealed.clone()],
            [view.show_spaces, view.show_openings],
        );
        let tallies = self.shown.get(visibility, || tallies(outline, &session.federation, view));
        let mut toggled = None;
        ui.spacing_mut().item_spacing.y = 0.0;
        ScrollArea::vertical().id_salt(subjects.0).auto_shrink(false).show_rows(
            ui,
            ROW_HEIGHT,
            outline.rows.len(),
            |ui, rows| {
                if let Some(row) = scroll_to.and_then(|item| outline.rows.binary_search(&item).ok()) {
                    let top = ui.cursor().top() + (row as f32 - rows.start as f32) * ROW_HEIGHT;
                    ui.scroll_to_rect(
                        Rect::from_x_y_ranges(area.x_range(), top - ROW_HEIGHT..=top + 2.0 * ROW_HEIGHT),
                        None,
                    );
                }
                for &index in &outline.rows[rows] {
                    let span = outline.span(index);
                    let (before, after) = (tallies[span.start], tallies[span.end]);
                    let tally = Tally { shown: after.shown - before.shown, hidden: after.hidden - before.hidden };
                    let (response, toggles) = row(ui, session, outline, index, tally);
                    toggled = toggled.or(toggles.then_some(index));
                    if response.clicked() {
                        self.cursor = index;
                        ui.memory_mut(|memory| memory.request_focus(list_id()));
                    }
                }
            },
        );
        toggled.into_iter().for_each(|index| outline.set_open(index, !outline.items[index].is_open));
        self.followed = Some((subjects, session.view.selection.clone()));
    }

    /// Returns whether the cursor moved.
    fn keys(&mut self, ui: &Ui, session: &mut Session, outline: &mut Outline) -> bool {
        let arrows = EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(list_id(), arrows));
        let pressed = |key| {
            session.tool != super::Tool::Walk && ui.input(|input| input.modifiers.is_none() && input.key_pressed(key))
        };
        let (item, row) = (&outline.items[self.cursor], outline.rows.partition_point(|&index| index < self.cursor));
        let next = if pressed(Key::ArrowDown) {
            outline.rows.get(row + 1).copied()
        } else if pressed(Key::ArrowUp) {
            row.checked_sub(1).map(|row| outline.rows[row])
        } else if pressed(Key::ArrowLeft) && !item.is_open {
            item.parent
        } else {
            if pressed(Key::ArrowLeft) || pressed(Key::ArrowRight) {
                outline.set_open(self.cursor, pressed(Key::ArrowRight));
            }
            None
        };
        next.inspect(|&next| (self.cursor, session.view.selection) = (next, outline.elements(next))).is_some()
    }
}

/// Also returns whether the row was opened or closed.
fn row(ui: &mut Ui, session: &mut Session, outline: &Outline, index: usize, tally: Tally) -> (Response, bool) {
    let item = &outline.items[index];
    let (symbol, label, selected) = match &item.subject {
        Subject::Folder(label) => (None, label.clone(), false),
        Subject::Model(id) => {
            (Some(Icon::FileBox), session.federation.member(*id).map(|it| it.name()).unwrap_or_default(), false)
        }
        Subject::Element(it) => (
            session.federation.entity(*it).map(widgets::class_icon),
            session.federation.title(*it),
            session.view.selection.has(*it),
        ),
    };
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
    let id = list_id().with(index);
    let response = ui.interact(rect, id, Sense::CLICK);
    response.widget_info(|| WidgetInfo::selected(Role::TreeItem, true, selected, &label));
    widgets::paint_highlight(ui, &response, selected);
    let (weak, is_shown) = (ui.visuals().weak_text_color(), tally.shown > 0);
    let cell = |left: f32, width: f32| Rect::from_x_y_ranges(left..=left + width, rect.y_range());
    let button = |area: Rect, name: String| {
        let response = ui.interact(area, id.with(area.left().to_bits()), Sense::CLICK);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
        response.clicked()
    };

    let arrow = cell(rect.left() + (item.depth as f32 * 10.0).min(rect.width() * 0.45), 16.0);
    let mut toggles = false;
    if item.end > index + 1 {
        widgets::paint_icon(ui, arrow, if item.is_open { Icon::ChevronDown } else { Icon::ChevronRight }, weak);
        toggles = button(arrow, format!("{} {label}", if item.is_open { "Collapse" } else { "Expand" }));
    }
    let tint = if let Subject::Model(id) = item.subject { session.view.tints.get(&id).copied() } else { None };
    symbol.into_iter().for_each(|symbol| {
        widgets::paint_icon(ui, cell(arrow.right(), 16.0), symbol, tint.map_or(weak, widgets::color))
    });
    let eye = cell(rect.right() - 30.0, 22.0);
    let text = rect.with_min_x(arrow.right() + if symbol.is_some() { 21.0 } else { 2.0 }).with_max_x(eye.left());
    let counted =
        if item.count > 0 { format!("{label}  ({})", widgets::grouped(item.count as u64)) } else { label.clone() };
    let elided = widgets::paint_name(
        ui,
        text,
        &counted,
        if item.count > 0 { counted.len() - label.len() - 1 } else { 6 },
        if is_shown { ui.visuals().text_color() } else { weak },
    );
    let faintness = if response.contains_pointer() || !is_shown || tally.hidden > 0 { 1.0 } else { 0.3 };
    let eye_icon = if !is_shown {
        Icon::EyeOff
    } else if tally.hidden > 0 {
        Icon::EyeDashed
    } else {
        Icon::Eye
    };
    widgets::paint_icon(ui, eye, eye_icon, weak.gamma_multiply(faintness));
    if button(eye, format!("{} {label}", if is_shown { "Hide" } else { "Show" })) {
        let change = if is_shown { ViewState::hide } else { ViewState::show };
        change(&mut session.view, &session.federation, &outline.elements(index));
    }

    // Lighting up a whole building says nothing, and is slow on a large one.
    if response.clicked() || (response.hovered() && outline.span(index).len() < 5000.min(outline.items.len() * 4 / 5)) {
        session.link(&response, outline.elements(index));
    }
    if response.secondary_clicked() && !selected {
        session.view.selection = outline.elements(index);
    }
    response.context_menu(|ui| match item.subject {
        Subject::Model(id) => model_menu(ui, session, id),
        _ => chrome::selection_menu(ui, session),
    });
    (if elided { response.on_hover_text(counted) } else { response }, toggles)
}

fn model_menu(ui: &mut Ui, session: &mut Session, id: ModelId) {
    ui.horizontal(|ui| {
        if widgets::icon_button(ui, Icon::Ban, "The file's own colours", false).clicked() {
            session.view.tints.remove(&id);
        }
        for (number, tint) in (1..).zip((0..7).map(distinct_color)) {
            if ui
                .add(Button::new("").fill(widgets::color(tint)).min_size(vec2(20.0, 20.0)))
                .accessible_name(format!("Colour {number}"))
                .clicked()
            {
                session.view.tints.insert(id, tint);
            }
        }
    });
    ui.separator();
    for command in [super::Command::Isolate, super::Command::Ghost, super::Command::FrameSelection] {
        command.menu_item(ui, session);
    }
    chrome::encoding_menu(ui, session, &[id]);
    ui.separator();
    if ui.add(Button::new((widgets::icon(Icon::X).weak(), "Close this model")).gap(8.0)).clicked() {
        session.close(id);
    }
}

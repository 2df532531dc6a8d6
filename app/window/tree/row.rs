//! One row of a tree: its arrow, symbol, name and eye, and its menu.

use eframe::egui::{Button, Id, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};

use crate::core::federation::ModelId;
use crate::core::files::MODEL_EXTENSIONS;
use crate::core::listings::outline::{Outline, Subject, Tally};
use crate::core::view::distinct_color;
use crate::core::{Action, ViewAction};
use crate::ui::theme::ROW_HEIGHT;
use crate::ui::widgets::{self, Icon};
use crate::window::app::{App, Request};
use crate::window::commands::Command;
use crate::window::picker::FileRequest;
use crate::window::{controls, symbols};

/// Hovering a row with more items under it lights nothing up: it would say little, and be slow.
const MOST_LIT: usize = 5000;

/// What the user did to a row, as far as the list must know.
pub enum Touch {
    None,
    Arrow,
    Selected,
}

pub struct Row<'a> {
    pub app: &'a App,
    pub outline: &'a Outline,
    pub index: usize,
    pub is_open: bool,
    pub tally: Tally,
}

impl Row<'_> {
    pub fn show(&self, ui: &mut Ui, id: Id) -> Touch {
        let item = &self.outline.items[self.index];
        let label = self.label();
        let is_selected = matches!(item.subject, Subject::Element(it) if self.app.view().selection.has(it));
        let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
        let response = ui.interact(rect, id, Sense::CLICK);
        response.widget_info(|| WidgetInfo::selected(Role::TreeItem, true, is_selected, &label));
        widgets::paint_highlight(ui, &response, is_selected);

        let cell = |left: f32, width: f32| Rect::from_x_y_ranges(left..=left + width, rect.y_range());
        let arrow = cell(rect.left() + (item.depth as f32 * 10.0).min(rect.width() * 0.45), 16.0);
        let eye = cell(rect.right() - 30.0, 22.0);
        let is_turned = item.end > self.index + 1 && self.arrow(ui, arrow, id, &label);
        let has_symbol = self.symbol(ui, cell(arrow.right(), 16.0));
        let text = rect.with_min_x(arrow.right() + if has_symbol { 21.0 } else { 2.0 }).with_max_x(eye.left());
        self.name(ui, text, &label, &response);
        self.eye(ui, eye, id, &label, response.contains_pointer());

        let is_small = self.outline.span(self.index).len() < MOST_LIT.min(self.outline.items.len() * 4 / 5);
        if response.clicked() || (response.hovered() && is_small) {
            self.app.link(&response, self.outline.elements(self.index));
        }
        if response.secondary_clicked() && !is_selected {
            self.app.send(ViewAction::Select(self.outline.elements(self.index)));
        }
        response.context_menu(|ui| match item.subject {
            Subject::Model(id) => model_menu(ui, self.app, id),
            _ => controls::selection_menu(ui, self.app),
        });
        if is_turned {
            Touch::Arrow
        } else if response.clicked() || response.secondary_clicked() {
            Touch::Selected
        } else {
            Touch::None
        }
    }

    fn subject(&self) -> &Subject {
        &self.outline.items[self.index].subject
    }

    fn label(&self) -> String {
        match self.subject() {
            Subject::Folder(label) => label.clone(),
            Subject::Model(id) => self.app.federation.member(*id).map(|member| member.name()).unwrap_or_default(),
            Subject::Element(element) => self.app.federation.title(*element),
        }
    }

    /// Returns whether it was clicked.
    fn arrow(&self, ui: &Ui, area: Rect, id: Id, label: &str) -> bool {
        let (icon, verb) = if self.is_open { (Icon::ChevronDown, "Collapse") } else { (Icon::ChevronRight, "Expand") };
        widgets::paint_icon(ui, area, icon, ui.visuals().weak_text_color());
        is_clicked(ui, area, id.with("arrow"), &format!("{verb} {label}"))
    }

    /// Returns whether it has one.
    fn symbol(&self, ui: &Ui, area: Rect) -> bool {
        let (icon, tint) = match self.subject() {
            Subject::Folder(_) => (None, None),
            Subject::Model(id) => {
                let icon = self.app.federation.member(*id).map(symbols::placement_icon);
                (icon, self.app.view().tints.get(id).copied())
            }
            Subject::Element(element) => (self.app.federation.entity(*element).map(symbols::class_icon), None),
        };
        if let Some(icon) = icon {
            widgets::paint_icon(ui, area, icon, tint.map_or(ui.visuals().weak_text_color(), widgets::color));
        }
        icon.is_some()
    }

    fn name(&self, ui: &Ui, area: Rect, label: &str, response: &Response) {
        let count = self.outline.items[self.index].count;
        let suffix = if count > 0 { format!("  ({})", widgets::grouped(count as u64)) } else { String::new() };
        // A name that is cut short keeps its count or, with none, its last letters.
        let kept = if count > 0 { suffix.len() - 1 } else { 6 };
        let color = if self.tally.shown > 0 { ui.visuals().text_color() } else { ui.visuals().weak_text_color() };
        let text = format!("{label}{suffix}");
        let is_elided = widgets::paint_name(ui, area, &text, kept, color);
        if let Subject::Model(id) = self.subject()
            && let Some(member) = self.app.federation.member(*id)
        {
            let doubts = member.placement.diagnostics.iter().map(|doubt| format!("\nNote that {}.", doubt.message));
            response.clone().on_hover_text(format!(
                "{text}\n{}.{}",
                member.placement_in_words(),
                String::from_iter(doubts)
            ));
        } else if is_elided {
            response.clone().on_hover_text(text);
        }
    }

    fn eye(&self, ui: &Ui, area: Rect, id: Id, label: &str, is_hovered: bool) {
        let Tally { shown, hidden } = self.tally;
        let icon = match (shown, hidden) {
            (0, _) => Icon::EyeOff,
            (_, 0) => Icon::Eye,
            _ => Icon::EyeDashed,
        };
        let is_quiet = shown > 0 && hidden == 0 && !is_hovered;
        let color = ui.visuals().weak_text_color().gamma_multiply(if is_quiet { 0.3 } else { 1.0 });
        widgets::paint_icon(ui, area, icon, color);
        if is_clicked(ui, area, id.with("eye"), &format!("{} {label}", if shown > 0 { "Hide" } else { "Show" })) {
            let elements = self.outline.elements(self.index);
            self.app.send(if shown > 0 { ViewAction::Hide(elements) } else { ViewAction::Show(elements) });
        }
    }
}

fn is_clicked(ui: &Ui, area: Rect, id: Id, name: &str) -> bool {
    let response = ui.interact(area, id, Sense::CLICK);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
    response.clicked()
}

fn model_menu(ui: &mut Ui, app: &App, id: ModelId) {
    if let Some(member) = app.federation.member(id) {
        ui.weak(member.placement_in_words());
    }
    ui.horizontal(|ui| {
        if widgets::icon_button(ui, Icon::Ban, "The file's own colours", false).clicked() {
            app.send(ViewAction::Tint(id, None));
        }
        for (number, tint) in (1..).zip((0..7).map(distinct_color)) {
            let swatch = Button::new("").fill(widgets::color(tint)).min_size(vec2(20.0, 20.0));
            if ui.add(swatch).accessible_name(format!("Colour {number}")).clicked() {
                app.send(ViewAction::Tint(id, Some(tint)));
            }
        }
    });
    ui.separator();
    controls::menu_groups(ui, app, &[&[Command::Isolate, Command::Ghost, Command::FrameSelection]]);
    controls::encoding_menu(ui, app, &[id]);
    ui.separator();
    if controls::plain_item(ui, Command::PlaceModel.icon(), "Move and turn…").clicked() {
        app.send(Request::Place(app.federation.names().remove(&id)));
    }
    if controls::plain_item(ui, Icon::Replace, "Replace with a revision…").clicked() {
        let files = FileRequest::open("IFC models", MODEL_EXTENSIONS);
        app.ask_for_path(files, move |path| Action::Replace(id, path));
    }
    if controls::plain_item(ui, Icon::X, "Close this model").clicked() {
        app.send(Action::Close(id));
    }
}

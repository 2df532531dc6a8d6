//! The command palette.

use eframe::egui::{Key, Modifiers, ScrollArea, Ui};

use crate::ui::widgets::{self, Icon, Lead};
use crate::window::app::{App, Request, TABLE, WARNINGS};
use crate::window::commands::Command;
use crate::window::panels::Entry;

const LIST_HEIGHT: f32 = 340.0;

#[derive(Default)]
pub struct Palette {
    text: String,
    highlighted: usize,
}

struct Choice {
    label: &'static str,
    icon: Icon,
    shortcut: String,
    request: Request,
}

impl Palette {
    pub fn show(&mut self, ui: &mut Ui, app: &App, panels: &[Entry]) {
        ui.set_width(440.0);
        let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let [down, up, enter] = [Key::ArrowDown, Key::ArrowUp, Key::Enter].map(pressed);
        let field = widgets::field(ui, &mut self.text, Icon::Command, "Type a command").desired_width(f32::INFINITY);
        let field = ui.add(field);
        field.request_focus();

        let found = matching(app, panels, &self.text.to_lowercase());
        let stepped = (self.highlighted + usize::from(down)).saturating_sub(usize::from(up));
        self.highlighted = if field.changed() { 0 } else { stepped.min(found.len().saturating_sub(1)) };
        if found.is_empty() {
            ui.weak("No command has that name.");
        }
        ui.spacing_mut().item_spacing.y = 2.0;
        ScrollArea::vertical().max_height(LIST_HEIGHT).min_scrolled_height(LIST_HEIGHT).show(ui, |ui| {
            for (index, choice) in found.into_iter().enumerate() {
                let is_highlighted = index == self.highlighted;
                let row = widgets::row(ui, Lead::Icon(choice.icon), choice.label, &choice.shortcut, is_highlighted);
                if is_highlighted && (up || down) {
                    row.scroll_to_me(None);
                }
                if row.clicked() || (is_highlighted && enter) {
                    app.send(choice.request);
                    ui.close();
                }
            }
        });
    }
}

/// Those that hold every word, and first those that start with the text.
fn matching(app: &App, panels: &[Entry], wanted: &str) -> Vec<Choice> {
    let mut all = Vec::new();
    for &command in Command::ALL.iter().filter(|&&it| app.can_run(it) && it != Command::Palette) {
        let shortcut = command.shortcut_text(&app.context);
        all.push(Choice { label: command.label(), icon: command.icon(), shortcut, request: command.into() });
    }
    // These two have commands of their own.
    for &Entry { title, icon } in panels.iter().filter(|panel| ![TABLE, WARNINGS].contains(&panel.title)) {
        all.push(Choice { label: title, icon, shortcut: String::new(), request: Request::ShowPanel(Some(title)) });
    }
    all.retain(|choice| wanted.split_whitespace().all(|word| choice.label.to_lowercase().contains(word)));
    all.sort_by_key(|choice| !choice.label.to_lowercase().starts_with(wanted));
    all
}

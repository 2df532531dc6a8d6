//! The search box: suggestions while typing, the mistake if there is one, and the matches.

use std::ops::Range;
use std::sync::Arc;

use eframe::egui::text::{CCursor, CCursorRange, LayoutJob};
use eframe::egui::{Context, Id, Key, Modifiers, Popup, RectAlign, ScrollArea, Stroke, TextEdit, TextFormat, Ui};
use wythe_ifc::query::{Query, Suggestion};

use crate::core::ViewAction;
use crate::core::federation::{Element, ElementSet, Roster};
use crate::core::listings::matches::Matches;
use crate::core::operation::Operation;
use crate::ui::theme;
use crate::ui::widgets::{self, Icon, Lead};
use crate::window::app::{App, TABLE};
use crate::window::commands::Command;
use crate::window::{controls, symbols};

type Subject = (String, Roster);

const MOST_SUGGESTIONS: usize = 8;
const MOST_ROWS: usize = 11;

#[derive(Default)]
pub struct Search {
    text: String,
    is_open: bool,
    /// Enter was pressed before the matches were known.
    selects_when_found: bool,
    highlighted: Option<usize>,
    /// How often the box had been asked for, when it was last drawn.
    searches: u64,
    found: Operation<Subject, Arc<Matches>>,
    suggestions: Operation<Subject, Vec<Suggestion>>,
}

fn field_id() -> Id {
    Id::unique("search")
}

impl Search {
    pub fn show(&mut self, ui: &mut Ui, app: &App) {
        let suggestions = if self.is_open { self.suggestions(app) } else { Vec::new() };
        if ui.memory(|memory| memory.has_focus(field_id())) {
            self.step_through(ui.ctx(), &suggestions);
        }
        let width = (ui.available_width() - 80.0).clamp(110.0, 300.0);
        let hint = format!("Search  ({})", Command::Search.shortcut_text(ui.ctx()));
        let field = ui
            .add(widgets::field(ui, &mut self.text, Icon::Search, &hint).id(field_id()).desired_width(width))
            .accessible_name("Search");
        if self.searches != app.searches {
            self.searches = app.searches;
            self.focus(ui.ctx(), 0);
        }
        if field.changed() {
            self.highlighted = None;
        }
        self.selects_when_found |= field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        self.is_open |= field.has_focus();
        if !self.is_open {
            return;
        }
        let popup = Popup::from_response(&field).align(RectAlign::BOTTOM_END).gap(4.0).width(400.0).show(|ui| {
            ui.set_width(400.0);
            ui.spacing_mut().item_spacing = eframe::egui::vec2(6.0, 2.0);
            for (index, suggestion) in suggestions.iter().enumerate() {
                let lead = Lead::Icon(Icon::TextCursorInput);
                if widgets::row(ui, lead, &suggestion.text, suggestion.kind, self.highlighted == Some(index)).clicked()
                {
                    self.accept(ui.ctx(), suggestion);
                }
            }
            if !suggestions.is_empty() {
                ui.separator();
            }
            self.results(ui, app);
        });
        let clicked_away = field.clicked_elsewhere() && popup.is_some_and(|popup| popup.response.clicked_elsewhere());
        self.is_open &= !clicked_away && !ui.input(|input| input.key_pressed(Key::Escape));
    }

    fn suggestions(&mut self, app: &App) -> Vec<Suggestion> {
        let Some(vocabulary) = controls::vocabulary(app).filter(|_| !self.text.trim().is_empty()) else {
            return Vec::new();
        };
        let subject = (self.text.clone(), app.federation.roster());
        let found = self.suggestions.get(&app.runner, "suggesting", subject, || {
            let (vocabulary, federation, text) = (vocabulary.clone(), app.federation.clone(), self.text.clone());
            move || vocabulary.suggest(&federation.models(), &text, text.len())
        });
        found.map(|found| found.iter().take(MOST_SUGGESTIONS).cloned().collect()).unwrap_or_default()
    }

    fn step_through(&mut self, context: &Context, suggestions: &[Suggestion]) {
        let pressed = |key| context.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        if pressed(Key::ArrowDown) {
            self.highlighted =
                Some(self.highlighted.map_or(0, |index| index + 1)).filter(|&index| index < suggestions.len());
        } else if pressed(Key::ArrowUp) {
            self.highlighted = self.highlighted.unwrap_or(suggestions.len()).checked_sub(1);
        } else if let Some(suggestion) = self.highlighted.and_then(|index| suggestions.get(index))
            && pressed(Key::Enter)
        {
            self.accept(context, suggestion);
        }
    }

    fn accept(&mut self, context: &Context, suggestion: &Suggestion) {
        if self.text.get(suggestion.span.clone()).is_some() {
            self.text.replace_range(suggestion.span.clone(), &suggestion.text);
        }
        self.highlighted = None;
        self.focus(context, self.text.chars().count());
    }

    /// Selects the text from a character to its end.
    fn focus(&self, context: &Context, from: usize) {
        let mut state = TextEdit::load_state(context, field_id()).unwrap_or_default();
        state
            .cursor
            .set_char_range(Some(CCursorRange::two(CCursor::new(from), CCursor::new(self.text.chars().count()))));
        state.store(context, field_id());
        context.memory_mut(|memory| memory.request_focus(field_id()));
        context.request_repaint();
    }

    fn results(&mut self, ui: &mut Ui, app: &App) {
        let selects = std::mem::take(&mut self.selects_when_found);
        if self.text.trim().is_empty() {
            return self.examples(ui);
        }
        let query = match Query::parse(&self.text) {
            Ok(query) => query,
            Err(error) => return mistake(ui, &self.text, error.span, &error.message),
        };
        let (federation, subject) = (app.federation.clone(), (self.text.clone(), app.federation.roster()));
        let text = self.text.clone();
        let search = move || Arc::new(Matches::of(&federation, &query, &text));
        let Some(matches) = self.found.get(&app.runner, "searching", subject, || search).cloned() else {
            self.selects_when_found = selects;
            ui.spinner();
            return;
        };
        let found = &matches.all;
        if found.is_empty() {
            ui.weak("Nothing matches. Try a part of a name, a class or a property.");
            return;
        }
        if selects {
            self.take(app, found, Command::SelectTool);
        }
        ui.horizontal(|ui| {
            ui.label(widgets::strong(format!("{} found", widgets::grouped(found.len() as u64))));
            for (label, command) in [
                ("Select", Command::SelectTool),
                ("Isolate", Command::Isolate),
                ("Hide", Command::Hide),
                (TABLE, Command::Table),
            ] {
                if widgets::button(ui, command.icon(), label).accessible_name(format!("{label} matches")).clicked() {
                    self.take(app, found, command);
                }
            }
        });
        rows(ui, app, &matches.ranked);
    }

    /// Selects the matches, and goes on to the command if it is more than selecting.
    fn take(&mut self, app: &App, found: &ElementSet, command: Command) {
        self.is_open = false;
        app.send(ViewAction::Select(found.clone()));
        if command != Command::SelectTool && !app.is_on(command) {
            app.send(command);
        }
    }

    fn examples(&mut self, ui: &mut Ui) {
        ui.weak("Type a name, a class, a GlobalId or a comparison. For example:");
        for (query, meaning) in [
            ("IfcDoor", "a class"),
            ("IfcWall, IsExternal=TRUE", "a property"),
            ("material*=concrete", "part of a material's name"),
            ("IfcDoor, FireRating=NULL", "something missing"),
        ] {
            if widgets::row(ui, Lead::Icon(Icon::Search), query, meaning, false).clicked() {
                self.text = query.to_owned();
                self.focus(ui.ctx(), query.len());
            }
        }
    }
}

fn rows(ui: &mut Ui, app: &App, found: &[Element]) {
    let height = found.len().min(MOST_ROWS) as f32 * (theme::ROW_HEIGHT + 2.0);
    let list = ScrollArea::vertical().min_scrolled_height(height).max_height(height);
    list.show_rows(ui, theme::ROW_HEIGHT, found.len(), |ui, rows| {
        for &element in &found[rows] {
            let Some(entity) = app.federation.entity(element) else { continue };
            let (lead, is_selected) = (Lead::Icon(symbols::class_icon(entity)), app.view().selection.has(element));
            app.link(&widgets::row(ui, lead, &entity.title(), entity.class_name(), is_selected), element);
        }
    });
}

/// The query with its fault underlined, and what is wrong there.
fn mistake(ui: &mut Ui, query: &str, span: Range<usize>, message: &str) {
    let plain = TextFormat::simple(eframe::egui::FontId::monospace(12.0), ui.visuals().text_color());
    let color = ui.visuals().error_fg_color;
    let fault = query.get(span.clone()).filter(|fault| !fault.is_empty()).unwrap_or("…");
    let mut job = LayoutJob::default();
    job.append(query.get(..span.start).unwrap_or_default(), 0.0, plain.clone());
    job.append(fault, 0.0, TextFormat { color, underline: Stroke::new(1.5, color), ..plain.clone() });
    job.append(query.get(span.end..).unwrap_or_default(), 0.0, plain);
    ui.label(job);
    ui.colored_label(color, message);
}

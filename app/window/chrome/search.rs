//! The search box: suggestions while typing, the mistake if there is one, and the matches.

use std::ops::Range;

use eframe::egui::text::{CCursor, CCursorRange, LayoutJob};
use eframe::egui::{Context, Id, Key, Modifiers, Popup, RectAlign, ScrollArea, Stroke, TextEdit, TextFormat, Ui};
use wythe_ifc::query::{Query, Suggestion};

use crate::federation::{ElementSet, Roster};
use crate::window::job::Background;
use crate::window::widgets::{self, Icon, Lead};
use crate::window::{Command, Session, dock, theme};

type Subject = (String, Roster);

const MOST_SUGGESTIONS: usize = 8;

#[derive(Default)]
pub struct Search {
    text: String,
    is_open: bool,
    /// Enter was pressed before the matches were known.
    selects_when_found: bool,
    highlighted: Option<usize>,
    found: Background<Subject, ElementSet>,
    suggestions: Background<Subject, Vec<Suggestion>>,
}

fn field_id() -> Id {
    Id::unique("search")
}

impl Search {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let suggestions = if self.is_open { self.suggestions(session) } else { Vec::new() };
        if ui.memory(|memory| memory.has_focus(field_id())) {
            self.step_through(ui.ctx(), &suggestions);
        }
        let width = (ui.available_width() - 80.0).clamp(110.0, 300.0);
        let hint = format!("Search  ({})", Command::Search.shortcut_text(ui.ctx()));
        let field = ui
            .add(widgets::field(ui, &mut self.text, Icon::Search, &hint).id(field_id()).desired_width(width))
            .accessible_name("Search");
        if std::mem::take(&mut session.wants_search) {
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
            self.results(ui, session);
        });
        let clicked_away = field.clicked_elsewhere() && popup.is_some_and(|popup| popup.response.clicked_elsewhere());
        self.is_open &= !clicked_away && !ui.input(|input| input.key_pressed(Key::Escape));
    }

    fn suggestions(&mut self, session: &mut Session) -> Vec<Suggestion> {
        let Some(vocabulary) = session.vocabulary().filter(|_| !self.text.trim().is_empty()) else { return Vec::new() };
        let (text, federation) = (self.text.clone(), session.federation.clone());
        let subject = (text.clone(), federation.roster());
        let found = self
            .suggestions
            .get(session.context(), subject, || move || vocabulary.suggest(&federation.models(), &text, text.len()));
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

    fn results(&mut self, ui: &mut Ui, session: &mut Session) {
        let selects = std::mem::take(&mut self.selects_when_found);
        if self.text.trim().is_empty() {
            return self.examples(ui);
        }
        let query = match Query::parse(&self.text) {
            Ok(query) => query,
            Err(error) => return mistake(ui, &self.text, error.span, &error.message),
        };
        let federation = session.federation.clone();
        let subject = (self.text.clone(), federation.roster());
        let Some(found) = self.found.get(ui.ctx(), subject, || move || federation.find(&query)).cloned() else {
            self.selects_when_found = selects;
            ui.spinner();
            return;
        };
        if found.is_empty() {
            ui.weak("Nothing matches. Try a part of a name, a class or a property.");
            return;
        }
        let mut chosen = selects.then_some(None);
        ui.horizontal(|ui| {
            ui.label(widgets::strong(format!("{} found", widgets::grouped(found.len() as u64))));
            let actions = [
                ("Select", None),
                ("Isolate", Some(Command::Isolate)),
                ("Hide", Some(Command::Hide)),
                (dock::TABLE, Some(Command::Table)),
            ];
            for (label, command) in actions {
                let symbol = command.unwrap_or(Command::SelectTool).icon();
                if widgets::button(ui, symbol, label).accessible_name(format!("{label} matches")).clicked() {
                    chosen = Some(command);
                }
            }
        });
        if let Some(command) = chosen {
            (session.view.selection, self.is_open) = (found.clone(), false);
            command.filter(|&it| !session.is_on(it)).into_iter().for_each(|command| session.run(command));
        }
        let height = found.len().min(11) as f32 * (theme::ROW_HEIGHT + 2.0);
        ScrollArea::vertical().min_scrolled_height(height).max_height(height).show_rows(
            ui,
            theme::ROW_HEIGHT,
            found.len(),
            |ui, rows| {
                for &element in &found[rows] {
                    let Some(entity) = session.federation.entity(element) else { continue };
                    let (lead, selected) =
                        (Lead::Icon(widgets::class_icon(entity)), session.view.selection.has(element));
                    let response = widgets::row(ui, lead, &entity.title(), entity.class_name(), selected);
                    session.link(&response, element);
                }
            },
        );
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

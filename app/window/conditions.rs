//! Builds a query without its language: pick a property, a comparison, and one of the models' own values.

use eframe::egui::containers::menu::{MenuButton, MenuConfig};
use eframe::egui::{PopupCloseBehavior, ScrollArea, Ui};
use wythe_ifc::query::{Key, quoted, values_in_use};

use super::app::App;
use super::controls;
use crate::core::federation::Roster;
use crate::core::operation::Operation;
use crate::ui::theme;
use crate::ui::widgets::{self, Icon, Lead};

const WIDTH: f32 = 320.0;
const LIST_HEIGHT: f32 = 200.0;
const COMPARISONS: [(&str, &str); 7] =
    [("is", "="), ("is not", "!="), ("has", "*="), ("<", "<"), ("≤", "<="), (">", ">"), ("≥", ">=")];

#[derive(Default)]
pub struct Conditions {
    key: Option<Key>,
    /// A place in [`COMPARISONS`].
    comparison: usize,
    filter: String,
    values: Operation<(Roster, String), Vec<String>>,
}

impl Conditions {
    /// A query's text field, with the button beside it.
    pub fn field(&mut self, ui: &mut Ui, app: &App, query: &mut String, name: &str, hint: &str, width: f32) {
        ui.add(widgets::field(ui, query, Icon::Search, hint).desired_width(width)).accessible_name(name);
        if let Some(narrower) = self.button(ui, app, query) {
            *query = narrower;
        }
    }

    /// Returns the query with one more condition, once the user has made one.
    pub fn button(&mut self, ui: &mut Ui, app: &App, query: &str) -> Option<String> {
        const NAME: &str = "Add a condition";
        let config = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        let (button, menu) = MenuButton::new(widgets::icon(Icon::ListFilterPlus)).config(config).ui(ui, |ui| {
            ui.set_width(WIDTH);
            let condition = self.menu(ui, app);
            if condition.is_some() {
                ui.close();
            }
            condition
        });
        if button.accessible_name(NAME).on_hover_text(NAME).clicked() {
            *self = Self::default();
        }
        let condition = menu?.inner?;
        let has_alternatives = query.contains('+') || query.contains(',') || query.to_lowercase().contains(" or ");
        Some(match query.trim() {
            "" => condition,
            query if has_alternatives => format!("({query}) and {condition}"),
            query => format!("{query} and {condition}"),
        })
    }

    fn menu(&mut self, ui: &mut Ui, app: &App) -> Option<String> {
        let Some(key) = self.key.clone() else {
            self.key = controls::key_picker(ui, app, &mut self.filter);
            if self.key.is_some() {
                self.filter.clear();
            }
            return None;
        };
        if widgets::row(ui, Lead::Icon(Icon::ArrowLeft), &key.title(), "", false).clicked() {
            self.key = None;
        }
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            for (place, (label, _)) in COMPARISONS.into_iter().enumerate() {
                ui.selectable_value(&mut self.comparison, place, label);
            }
        });
        let field = widgets::field(ui, &mut self.filter, Icon::Search, "Find or type a value");
        ui.add(field.desired_width(f32::INFINITY));
        self.value_list(ui, app, &key).map(|rest| format!("{key}{rest}"))
    }

    /// Returns the comparison with its value.
    fn value_list(&mut self, ui: &mut Ui, app: &App, key: &Key) -> Option<String> {
        let values =
            self.values.get(&app.runner, "gathering values", (app.federation.roster(), key.to_string()), || {
                let (federation, key) = (app.federation.clone(), key.clone());
                move || values_in_use(&federation.models(), &key)
            });
        let Some(values) = values else {
            ui.spinner();
            return None;
        };
        let (sign, typed) = (COMPARISONS[self.comparison].1, self.filter.trim());
        let wanted = typed.to_lowercase();
        let mut rows = Vec::new();
        for value in values.iter().filter(|value| value.to_lowercase().contains(&wanted)) {
            rows.push((Icon::Tag, value.trim_matches('"').to_owned(), format!("{sign}{value}")));
        }
        if typed.is_empty() {
            rows.push((Icon::Asterisk, "Has any value".into(), "!=NULL".into()));
            rows.push((Icon::Ban, "Has no value".into(), "=NULL".into()));
        } else {
            let is_number = typed.starts_with(|first: char| first.is_ascii_digit()) && !typed.contains([' ', ',']);
            let value = if is_number { typed.to_owned() } else { quoted(typed) };
            rows.push((Icon::Keyboard, format!("“{typed}” as typed"), format!("{sign}{value}")));
        }
        let mut chosen = None;
        let list = ScrollArea::vertical().min_scrolled_height(LIST_HEIGHT).max_height(LIST_HEIGHT);
        list.show_rows(ui, theme::ROW_HEIGHT, rows.len(), |ui, shown| {
            for (icon, label, comparison) in &rows[shown] {
                if widgets::row(ui, Lead::Icon(*icon), label, "", false).clicked() {
                    chosen = Some(comparison.clone());
                }
            }
        });
        chosen
    }
}

//! The joined sheets: how each is joined, its columns, and the rows that were left out.

use eframe::egui::{ComboBox, Label, RichText, Ui};
use wythe_ifc::query::Key;

use super::{Entry, Panel};
use crate::core::ViewAction;
use crate::core::coordination::WorkAction;
use crate::core::coordination::sheets::{SheetLink, Tally};
use crate::ui::lists;
use crate::ui::widgets::{self, Icon, Lead};
use crate::window::app::{App, Request, SHEETS};
use crate::window::commands::Command;
use crate::window::controls;

const ICON: Icon = Icon::FileSpreadsheet;

#[derive(Default)]
pub struct Sheets {
    /// A place in the joins.
    chosen: usize,
    /// How many there were, so that a new one is chosen.
    count: usize,
    key_filter: String,
}

impl Panel for Sheets {
    fn entry(&self) -> Entry {
        Entry { title: SHEETS, icon: ICON }
    }

    fn applies(&self, app: &App) -> bool {
        !app.work.sheets.is_empty()
    }

    fn show(&mut self, ui: &mut Ui, app: &App) {
        if std::mem::replace(&mut self.count, app.joins.len()) != app.joins.len() {
            self.chosen = app.joins.len().saturating_sub(1);
        }
        let Some(join) = app.joins.get(self.chosen) else { return };
        ui.horizontal(|ui| self.toolbar(ui, app, &join.link, join.outcome.as_ref().ok()));
        match &join.outcome {
            Ok(tally) => details(ui, app, &join.link, tally),
            Err(cause) => widgets::empty_state(ui, Icon::CircleAlert, &format!("It is not joined. {cause}.")),
        }
    }
}

impl Sheets {
    fn toolbar(&mut self, ui: &mut Ui, app: &App, link: &SheetLink, tally: Option<&Tally>) {
        let sheets = ComboBox::from_id_salt("sheet").selected_text(link.name()).show_ui(ui, |ui| {
            for (place, join) in app.joins.iter().enumerate() {
                ui.selectable_value(&mut self.chosen, place, join.link.name());
            }
            ui.separator();
            controls::menu_item(ui, app, Command::JoinSheet);
        });
        sheets.response.accessible_name("Sheet");
        if let Some(tally) = tally {
            ui.weak("Its column");
            let current = link.column.as_deref().unwrap_or("that fits best");
            let columns = ComboBox::from_id_salt("column").selected_text(current).show_ui(ui, |ui| {
                for column in &tally.columns {
                    if ui.selectable_label(column == current, column).clicked() {
                        app.send(WorkAction::Join(SheetLink {
                            column: Some(column.clone()),
                            key: None,
                            ..link.clone()
                        }));
                    }
                }
            });
            columns.response.accessible_name("Column to join by");
            ui.weak("holds the elements'");
            controls::lasting_menu(ui, Icon::Tag, link.key.as_deref().unwrap_or("key"), |ui| self.keys(ui, app, link));
        }
        lists::at_right(ui, |ui| {
            if widgets::icon_button(ui, Icon::Trash2, "Remove this sheet from the project", false).clicked() {
                app.send(WorkAction::Unjoin(link.path.clone()));
            }
            if widgets::icon_button(ui, Icon::RefreshCw, "Read the sheets again", false).clicked() {
                app.send(WorkAction::ReadSheetsAgain);
            }
        });
    }

    fn keys(&mut self, ui: &mut Ui, app: &App, link: &SheetLink) {
        ui.set_width(290.0);
        let named = controls::named_keys(ui, &["GlobalId", "Tag", "Name", "Type"]);
        if let Some(key) = named.or(controls::property_picker(ui, app, &mut self.key_filter)) {
            app.send(WorkAction::Join(SheetLink { key: Some(key.to_string()), ..link.clone() }));
            ui.close();
        }
    }
}

fn details(ui: &mut Ui, app: &App, link: &SheetLink, tally: &Tally) {
    lists::list_column(ui, 0.3, tally.columns.len(), |ui, index| {
        let key = || Key::property(&link.set_name(), &tally.columns[index]);
        let row = widgets::row(ui, Lead::Icon(Icon::Palette), &tally.columns[index], "", false);
        row.context_menu(|ui| {
            if controls::plain_item(ui, Icon::Table2, "Add to the table").clicked() {
                app.send(Request::AddColumn(key()));
            }
        });
        if row.on_hover_text("Colour by this column").clicked() {
            app.send(ViewAction::ColorBy(Some(key())));
        }
    });
    lists::details(ui, |ui| {
        ui.label(widgets::strong(tally.summary()));
        if !tally.remarks.is_empty() {
            ui.add(Label::new(RichText::new(tally.remarks.join(" ")).color(ui.visuals().warn_fg_color)).truncate());
        }
        if tally.left_out.is_empty() {
            ui.weak("The columns are now properties: in the inspector, the search, the table and smart views.");
        }
        lists::rows(ui, "left out", tally.left_out.len(), |ui, index| {
            let left_out = &tally.left_out[index];
            let label = format!("Row {}: “{}” {}", left_out.row, left_out.value, left_out.reason());
            widgets::row(ui, Lead::Tinted(Icon::TriangleAlert, ui.visuals().warn_fg_color), &label, "", false);
        });
    });
}

//! What the inspector shows while nothing is selected: the models themselves.

use eframe::egui::{Label, RichText, ScrollArea, Ui};
use wythe_ifc::Measure;

use super::properties;
use crate::core::listings::overview::{Group, Overview};
use crate::core::tolerance::rounded_length;
use crate::ui::widgets::{self, Icon, Lead};
use crate::ui::{lists, theme};
use crate::window::app::App;
use crate::window::symbols;

/// Hovering a row of more elements lights nothing up.
const MOST_LIT: usize = 5000;

pub fn show(ui: &mut Ui, app: &App, overview: &Overview) {
    ui.add_space(3.0);
    ui.add(Label::new(RichText::new(&overview.title).font(theme::strong_font(14.5))).truncate());
    ui.add(Label::new(RichText::new(&overview.subtitle).weak()).truncate());
    ui.add(Label::new(RichText::new("Click an element to inspect it.").weak()).truncate());
    ScrollArea::vertical().id_salt("overview").auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.set_max_width(ui.available_width() - 4.0);
        for section in &overview.sections {
            lists::section(ui, &section.title, |ui| {
                for line in &section.lines {
                    properties::plain_line(ui, app, line);
                }
            });
        }
        if !overview.levels.is_empty() {
            lists::section(ui, "Storeys", |ui| {
                for (level, floor) in &overview.levels {
                    row(ui, app, Icon::Layers, level, &app.format(Measure::LENGTH, rounded_length(*floor)));
                }
            });
        }
        if !overview.classes.is_empty() {
            lists::section(ui, "Contents", |ui| {
                for class in &overview.classes {
                    let first = class.elements.first().and_then(|&it| app.federation.entity(it));
                    let icon = first.map_or(Icon::Box, symbols::class_icon);
                    row(ui, app, icon, class, &widgets::grouped(class.elements.len() as u64));
                }
            });
        }
    });
}

fn row(ui: &mut Ui, app: &App, icon: Icon, group: &Group, note: &str) {
    // The tree has a row of the same name.
    let response = widgets::row(ui, Lead::Icon(icon), &group.name, note, false);
    let response = response.accessible_name(format!("{}, {note}", group.name));
    if response.clicked() || group.elements.len() < MOST_LIT {
        app.link(&response, group.elements.clone());
    }
}

//! Buttons, menus and choosers that several panels show.

use eframe::egui::containers::menu::{MenuButton, MenuConfig};
use eframe::egui::{Button, ComboBox, PopupCloseBehavior, Response, RichText, ScrollArea, Ui};
use wythe_ifc::query::{Key, Vocabulary};
use wythe_ifc::{Encoding, UnitSystem};

use super::app::App;
use super::commands::Command;
use crate::core::Action;
use crate::core::federation::{Federation, ModelId};
use crate::core::operation::Outcome;
use crate::core::settings::Setting;
use crate::ui::theme;
use crate::ui::widgets::{self, Icon, Lead};

pub fn menu_item(ui: &mut Ui, app: &App, command: Command) {
    let symbol = if app.is_on(command) {
        widgets::icon(Icon::Check).color(theme::ACCENT)
    } else {
        widgets::icon(command.icon()).weak()
    };
    let button = Button::new((symbol, command.label())).gap(8.0).shortcut_text(command.shortcut_text(ui.ctx()));
    if ui.add_enabled(app.can_run(command), button).accessible_name(command.label()).clicked() {
        app.send(command);
        ui.close();
    }
}

/// Menu items, with a line between one group and the next.
pub fn menu_groups(ui: &mut Ui, app: &App, groups: &[&[Command]]) {
    for (index, group) in groups.iter().enumerate() {
        if index > 0 {
            ui.separator();
        }
        for &command in *group {
            menu_item(ui, app, command);
        }
    }
}

/// A menu item that is no command.
pub fn plain_item(ui: &mut Ui, symbol: Icon, label: &str) -> Response {
    ui.add(Button::new((widgets::icon(symbol).weak(), label)).gap(8.0)).accessible_name(label)
}

/// A button that shows only the icon.
pub fn tool_button(ui: &mut Ui, app: &App, command: Command) {
    let button = |ui: &mut Ui| widgets::bare_icon_button(ui, command.icon(), command.label(), app.is_on(command));
    let response = ui.add_enabled_ui(app.can_run(command), button).inner;
    run_on_click(response, app, command);
}

/// A flat button with the icon and the label.
pub fn labelled_button(ui: &mut Ui, app: &App, command: Command) {
    let button = Button::selectable(app.is_on(command), (widgets::icon(command.icon()), command.label()));
    let response = ui.add_enabled(app.can_run(command), button).accessible_name(command.label());
    run_on_click(response, app, command);
}

fn run_on_click(response: Response, app: &App, command: Command) {
    let tooltip = |ui: &mut Ui| {
        ui.horizontal(|ui| {
            ui.label(command.label());
            ui.label(RichText::new(command.shortcut_text(ui.ctx())).weak());
        });
    };
    if response.on_hover_ui(tooltip).on_disabled_hover_ui(tooltip).clicked() {
        app.send(command);
    }
}

pub fn submenu(ui: &mut Ui, symbol: Icon, label: &str, contents: impl FnOnce(&mut Ui)) {
    ui.scope(|ui| {
        ui.spacing_mut().icon_spacing = 8.0;
        ui.menu_button((widgets::icon(symbol).weak(), label), contents).response.accessible_name(label);
    });
}

/// A button whose menu stays open while things in it are clicked.
pub fn lasting_menu(ui: &mut Ui, symbol: Icon, label: &str, contents: impl FnOnce(&mut Ui)) {
    let config = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    let (button, _) = MenuButton::new((widgets::icon(symbol), label)).config(config).ui(ui, contents);
    button.accessible_name(label);
}

/// Radio buttons for a setting.
pub fn choices<T: PartialEq + Copy>(ui: &mut Ui, app: &App, current: T, set: fn(T) -> Setting, all: &[(T, &str)]) {
    for &(choice, label) in all {
        if ui.radio(current == choice, label).clicked() {
            app.send(set(choice));
        }
    }
}

/// A tick box for something that the panel does not own. Returns the new state if it was clicked.
pub fn tick_box(ui: &mut Ui, mut is_on: bool, label: &str) -> Option<bool> {
    ui.checkbox(&mut is_on, label).changed().then_some(is_on)
}

/// What can be done with the selection.
pub fn selection_menu(ui: &mut Ui, app: &App) {
    use Command::*;
    let groups: [&[_]; 3] = [
        &[Isolate, Hide, Ghost, ShowAll],
        &[FrameSelection, Explode, SectionBox],
        &[SelectWhole, SelectParts, SelectSameType, CopyGlobalId, HandOver],
    ];
    menu_groups(ui, app, &groups);
    if app.can_run(ShortestDistance) {
        menu_item(ui, app, ShortestDistance);
    }
}

pub fn units_menu(ui: &mut Ui, app: &App) {
    let all =
        [(UnitSystem::File, "The file's units"), (UnitSystem::Metric, "Metric"), (UnitSystem::Imperial, "Imperial")];
    choices(ui, app, app.settings.units, Setting::Units, &all);
}

pub fn encoding_menu(ui: &mut Ui, app: &App, models: &[ModelId]) {
    let item = |ui: &mut Ui, label: &str, encoding: Option<Encoding>| {
        let name = encoding.map(|encoding| encoding.to_string()).unwrap_or_default();
        if ui.add(Button::new(label).shortcut_text(name)).clicked() {
            for &model in models {
                app.send(Action::ReloadWithEncoding(model, encoding));
            }
        }
    };
    submenu(ui, Icon::Languages, "Reopen with encoding", |ui| {
        item(ui, "Guess", None);
        for (encoding, languages) in Encoding::USUAL {
            item(ui, languages, Some(encoding));
        }
    });
}

pub fn recent_files(ui: &mut Ui, app: &App, most: usize) {
    for path in app.settings.recent_files.iter().take(most) {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let folder = path.parent().unwrap_or(path).to_string_lossy();
        if widgets::row(ui, Lead::Icon(Icon::File), &name, &folder, false).clicked() {
            app.send(Action::Open { paths: vec![path.clone()], add: false });
        }
    }
}

/// The classes and properties of the open models. The first call asks for them.
pub fn vocabulary(app: &App) -> Option<&std::sync::Arc<Vocabulary>> {
    if !app.has_asked_for_vocabulary() {
        app.send(Action::GatherVocabulary);
    }
    app.vocabulary()
}

/// A filtered list of the properties that the open models have.
pub fn property_picker(ui: &mut Ui, app: &App, filter: &mut String) -> Option<Key> {
    const HEIGHT: f32 = 220.0;
    ui.add(widgets::field(ui, filter, Icon::Search, "Find a property").desired_width(f32::INFINITY));
    let Some(vocabulary) = vocabulary(app) else {
        ui.spinner();
        return None;
    };
    let wanted = filter.to_lowercase();
    let matches = |(set, name): &(&str, &str)| format!("{set}.{name}").to_lowercase().contains(&wanted);
    let found: Vec<_> = vocabulary.properties().filter(matches).collect();
    let mut chosen = None;
    let list = ScrollArea::vertical().min_scrolled_height(HEIGHT).max_height(HEIGHT);
    list.show_rows(ui, theme::ROW_HEIGHT, found.len(), |ui, rows| {
        for &(set, name) in &found[rows] {
            if widgets::row(ui, Lead::Icon(Icon::Tag), name, set, false).clicked() {
                chosen = Some(Key::property(set, name));
            }
        }
    });
    chosen
}

/// A button for each of these keys.
pub fn named_keys(ui: &mut Ui, names: &[&str]) -> Option<Key> {
    let mut chosen = None;
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 12.0;
        for name in names {
            if ui.button(*name).clicked() {
                chosen = Key::parse(name).ok();
            }
        }
    });
    ui.separator();
    chosen
}

/// The usual keys, and below them the properties.
pub fn key_picker(ui: &mut Ui, app: &App, filter: &mut String) -> Option<Key> {
    let named = named_keys(ui, &["Class", "Storey", "Material", "Type", "System", "Classification", "Layer", "Name"]);
    named.or(property_picker(ui, app, filter))
}

/// Chooses a model. With a label for it, none can be chosen too.
pub fn model_choice(
    ui: &mut Ui,
    name: &str,
    federation: &Federation,
    chosen: &mut Option<ModelId>,
    none: Option<&str>,
) {
    const WIDTH: f32 = 170.0;
    let label = match chosen.and_then(|id| federation.member(id)) {
        Some(member) => member.name(),
        None => none.unwrap_or_default().into(),
    };
    // Revisions of a file differ at the end of its name.
    let label = widgets::shortened(ui, &label, 9, WIDTH - 38.0).unwrap_or(label);
    ui.allocate_ui([WIDTH, ui.available_height()].into(), |ui| {
        let list = ComboBox::from_id_salt(name).width(WIDTH).truncate().selected_text(label).show_ui(ui, |ui| {
            if let Some(label) = none {
                ui.selectable_value(chosen, None, label);
            }
            for member in federation.members() {
                ui.selectable_value(chosen, Some(member.id), member.name());
            }
        });
        list.response.accessible_name(format!("{name} model"));
    });
}

/// Fills a panel whose operation has no value to show: with why it has none, or else with `advice`.
pub fn no_result<T>(ui: &mut Ui, outcome: Option<&Outcome<T>>, symbol: Icon, advice: &str) {
    match outcome {
        Some(Outcome::Cancelled) => widgets::empty_state(ui, Icon::Ban, "It was cancelled, so there is no result."),
        Some(Outcome::Failed(cause)) => {
            widgets::empty_state(ui, Icon::CircleAlert, &format!("There is no result: {cause}."));
        }
        Some(Outcome::Done(_)) | None => widgets::empty_state(ui, symbol, advice),
    }
}

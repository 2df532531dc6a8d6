//! The menus, and the toolbar beside them.

use eframe::egui::containers::menu::{MenuButton, MenuConfig};
use eframe::egui::{Align, Button, Layout, MenuBar, PopupCloseBehavior, ScrollArea, Ui};
use wythe_ifc::UnitSystem;
use wythe_ifc::query::Key;
use wythe_ifc::shapes::Overlay;

use super::search::Search;
use crate::federation::ModelId;
use crate::view::saved::overlay_names;
use crate::window::Command::{self, *};
use crate::window::session::{MousePreset, ThemeChoice};
use crate::window::widgets::{self, Icon};
use crate::window::{Session, dock};

#[derive(Default)]
pub struct Menus {
    property_filter: String,
}

fn groups(ui: &mut Ui, session: &mut Session, groups: &[&[Command]]) {
    for (index, group) in groups.iter().enumerate() {
        if index > 0 {
            ui.separator();
        }
        group.iter().for_each(|command| command.menu_item(ui, session));
    }
}

fn submenu(ui: &mut Ui, symbol: Icon, label: &str, contents: impl FnOnce(&mut Ui)) {
    ui.scope(|ui| {
        ui.spacing_mut().icon_spacing = 8.0;
        ui.menu_button((widgets::icon(symbol).weak(), label), contents).response.accessible_name(label);
    });
}

fn choices<T: PartialEq + Copy>(ui: &mut Ui, value: &mut T, choices: &[(T, &str)]) {
    for &(choice, label) in choices {
        ui.radio_value(value, choice, label);
    }
}

/// What can be done with the selection.
pub fn selection_menu(ui: &mut Ui, session: &mut Session) {
    let commands: [&[_]; 3] = [
        &[Isolate, Hide, Ghost, ShowAll],
        &[FrameSelection, Explode, SectionBox],
        &[SelectWhole, SelectParts, SelectSameType, CopyGlobalId],
    ];
    groups(ui, session, &commands);
}

impl Menus {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, search: &mut Search, dock: &[(&'static str, Icon)]) {
        let is_wide = ui.available_width() > 1120.0;
        MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding = eframe::egui::vec2(7.0, 4.0);
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.menu_button("File", |ui| file_menu(ui, session));
            ui.menu_button("View", |ui| view_menu(ui, session));
            ui.menu_button("Tools", |ui| tools_menu(ui, session, dock));
            ui.menu_button("Help", |ui| groups(ui, session, &[&[Palette, Shortcuts], &[About]]));
            if session.federation.members().is_empty() {
                return;
            }
            ui.add(eframe::egui::Separator::default().spacing(14.0));
            for tool in [SelectTool, SectionTool, MeasureTool, Explode, WalkTool] {
                if is_wide { tool.labelled_button(ui, session) } else { tool.tool_button(ui, session) }
            }
            ui.add(eframe::egui::Separator::default().spacing(14.0));
            ui.menu_button((widgets::icon(Icon::Map), "Plan"), |ui| plan_menu(ui, session))
                .response
                .accessible_name("Plan");
            let stays_open = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
            let button = MenuButton::new((widgets::icon(Icon::Palette), "Colour by")).config(stays_open);
            button.ui(ui, |ui| self.color_menu(ui, session)).0.accessible_name("Colour by");
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                search.show(ui, session);
                if ui.available_width() > 60.0 {
                    ui.add_space(6.0);
                    Redo.tool_button(ui, session);
                    Undo.tool_button(ui, session);
                }
            });
        });
    }

    fn color_menu(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.set_width(290.0);
        let mut chosen = ui.button("The file's own colours").clicked().then_some(None);
        for name in ["Class", "Storey", "Material", "Type", "System", "Classification", "Layer"] {
            if ui.button(name).clicked() {
                chosen = Some(Key::parse(&name.to_lowercase()).ok());
            }
        }
        ui.separator();
        if let Some(key) = property_picker(ui, session, &mut self.property_filter) {
            chosen = Some(Some(key));
        }
        if let Some(key) = chosen {
            session.color_by(key);
            ui.close();
        }
    }
}

/// A filtered list of the properties that the open models have.
pub fn property_picker(ui: &mut Ui, session: &mut Session, filter: &mut String) -> Option<Key> {
    ui.add(widgets::field(ui, filter, Icon::Search, "Find a property").desired_width(f32::INFINITY));
    let Some(vocabulary) = session.vocabulary() else {
        ui.spinner();
        return None;
    };
    let wanted = filter.to_lowercase();
    let found: Vec<_> = vocabulary
        .properties()
        .filter(|(set, name)| format!("{set}.{name}").to_lowercase().contains(&wanted))
        .collect();
    let mut chosen = None;
    ScrollArea::vertical().min_scrolled_height(220.0).max_height(220.0).show_rows(
        ui,
        crate::window::theme::ROW_HEIGHT,
        found.len(),
        |ui, rows| {
            for &(set, name) in &found[rows] {
                if widgets::row(ui, widgets::Lead::Icon(Icon::Tag), name, set, false).clicked() {
                    chosen = Some(Key::property(set, name));
                }
            }
        },
    );
    chosen
}

fn file_menu(ui: &mut Ui, session: &mut Session) {
    groups(ui, session, &[&[Open, AddModels, OpenSample]]);
    ui.add_enabled_ui(!session.settings.recent_files.is_empty(), |ui| {
        submenu(ui, Icon::Clock, "Open recent", |ui| {
            ui.set_width(420.0);
            super::start::recent_files(ui, session, usize::MAX);
        });
    });
    ui.separator();
    Reload.menu_item(ui, session);
    ui.checkbox(&mut session.settings.live_reload, "Reload when a file changes");
    let files: Vec<_> =
        session.federation.members().iter().filter(|it| it.source.path().is_some()).map(|it| it.id).collect();
    ui.add_enabled_ui(!files.is_empty(), |ui| encoding_menu(ui, session, &files));
    ui.separator();
    groups(ui, session, &[&[SaveProject, Screenshot, ExportGltf], &[CloseAll, Quit]]);
}

pub fn encoding_menu(ui: &mut Ui, session: &mut Session, models: &[ModelId]) {
    submenu(ui, Icon::Languages, "Reopen with encoding", |ui| encodings(ui, session, models));
}

fn encodings(ui: &mut Ui, session: &mut Session, models: &[ModelId]) {
    let usual =
        wythe_ifc::Encoding::USUAL.map(|(encoding, languages)| (Some(encoding), languages, encoding.to_string()));
    for (encoding, label, note) in std::iter::once((None, "Guess", String::new())).chain(usual) {
        if ui.add(Button::new(label).shortcut_text(note)).clicked() {
            models.iter().for_each(|&id| session.reload_with_encoding(id, encoding));
        }
    }
}

fn view_menu(ui: &mut Ui, session: &mut Session) {
    groups(ui, session, &[&[Undo, Redo], &[Isolate, Hide, Ghost, ShowAll], &[FrameSelection, FrameAll]]);
    submenu(ui, Icon::Video, "Camera", |ui| {
        groups(ui, session, &[&[ViewIso, ViewFront, ViewBack, ViewLeft, ViewRight, ViewTop], &[Orthographic]]);
    });
    submenu(ui, Icon::Bookmark, "Named views", |ui| named_views(ui, session));
    submenu(ui, Icon::Shapes, "Overlays", |ui| {
        ui.checkbox(&mut session.view.show_spaces, Spaces.label());
        ui.checkbox(&mut session.view.show_openings, Openings.label());
        ui.separator();
        for overlay in Overlay::ALL {
            let overlays = &mut session.view.overlays;
            if ui.checkbox(&mut overlays.contains(&overlay), overlay_names(overlay).1).changed()
                && !overlays.remove(&overlay)
            {
                overlays.insert(overlay);
            }
        }
    });
    ui.separator();
    groups(ui, session, &[&[Tree, Inspector, Statistics]]);
    ui.separator();
    let settings = &mut session.settings;
    submenu(ui, Icon::Ruler, "Units", |ui| units_menu(ui, &mut settings.units));
    submenu(ui, Icon::SunMoon, "Theme", |ui| {
        choices(
            ui,
            &mut settings.theme,
            &[(ThemeChoice::System, "As the system"), (ThemeChoice::Light, "Light"), (ThemeChoice::Dark, "Dark")],
        );
    });
    submenu(ui, Icon::Mouse, "Mouse", |ui| {
        use MousePreset::*;
        choices(
            ui,
            &mut settings.mouse,
            &[(Wythe, "Wythe"), (Revit, "As in Revit"), (Archicad, "As in Archicad"), (Blender, "As in Blender")],
        );
    });
}

pub fn units_menu(ui: &mut Ui, units: &mut UnitSystem) {
    choices(
        ui,
        units,
        &[(UnitSystem::File, "The file's units"), (UnitSystem::Metric, "Metric"), (UnitSystem::Imperial, "Imperial")],
    );
}

fn named_views(ui: &mut Ui, session: &mut Session) {
    SaveView.menu_item(ui, session);
    let Session { named_views, view, federation, settings, .. } = session;
    named_views.retain(|named| {
        let row = ui.horizontal(|ui| {
            let forget = widgets::icon_button(ui, Icon::Trash2, "Forget this view", false).clicked();
            if ui.button(&named.name).clicked() {
                *view = named.view.restore(federation, settings.units);
            }
            !forget
        });
        row.inner
    });
}

fn tools_menu(ui: &mut Ui, session: &mut Session, panels: &[(&'static str, Icon)]) {
    groups(
        ui,
        session,
        &[
            &[SelectTool, SectionTool, MeasureTool, Explode, WalkTool],
            &[Plan, SectionBox, ClearSections],
            &[Command::Search, Table],
        ],
    );
    for &(title, symbol) in panels.iter().filter(|(title, _)| *title != dock::TABLE) {
        if ui.add(Button::new((widgets::icon(symbol).weak(), title)).gap(8.0)).accessible_name(title).clicked() {
            session.dock_panel = Some(title);
        }
    }
}

fn plan_menu(ui: &mut Ui, session: &mut Session) {
    let federation = session.federation.clone();
    let mut storeys = federation.storeys();
    storeys.dedup_by(|a, b| {
        (a.1 - b.1).abs() < 0.01 && (a.0.model != b.0.model || federation.title(a.0) == federation.title(b.0))
    });
    storeys.reverse();
    if storeys.is_empty() {
        ui.weak("There are no storeys. Use the section tool to cut a plan by hand.");
    }
    ScrollArea::vertical().max_height(420.0).show(ui, |ui| {
        for (storey, floor) in storeys {
            let button = Button::selectable(session.view.plan == Some(storey), federation.title(storey));
            if ui.add(button.shortcut_text(session.format(wythe_ifc::Measure::LENGTH, floor))).clicked() {
                session.show_plan(storey);
            }
        }
    });
}

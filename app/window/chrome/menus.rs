//! The menus, and the toolbar beside them.

use eframe::egui::{Button, MenuBar, Separator, Ui, vec2};
use wythe_ifc::Measure;
use wythe_ifc::query::Key;
use wythe_ifc::shapes::Overlay;

use super::search::Search;
use crate::core::coordination::{WorkAction, smart_views};
use crate::core::settings::{MousePreset, Setting, ThemeChoice};
use crate::core::tolerance::rounded_length;
use crate::core::view::saved::overlay_names;
use crate::core::{Action, ViewAction};
use crate::ui::lists;
use crate::ui::widgets::{self, Icon};
use crate::window::app::{App, Request, TABLE};
use crate::window::commands::Command::{self, *};
use crate::window::controls::{self, choices, menu_groups, menu_item, submenu, tick_box};
use crate::window::panels::Entry;

const TOOLS: [Command; 5] = [SelectTool, SectionTool, MeasureTool, Explode, WalkTool];
/// In a window narrower than this, the tools show only their icons.
const ROOM_FOR_LABELS: f32 = 1120.0;

#[derive(Default)]
pub struct Menus {
    search: Search,
    property_filter: String,
}

impl Menus {
    pub fn show(&mut self, ui: &mut Ui, app: &App, panels: &[Entry]) {
        let tool =
            if ui.available_width() > ROOM_FOR_LABELS { controls::labelled_button } else { controls::tool_button };
        MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding = vec2(7.0, 4.0);
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.menu_button("File", |ui| file_menu(ui, app));
            ui.menu_button("View", |ui| lists::tall_menu(ui, |ui| view_menu(ui, app)));
            ui.menu_button("Tools", |ui| lists::tall_menu(ui, |ui| tools_menu(ui, app, panels)));
            ui.menu_button("Help", |ui| menu_groups(ui, app, &[&[Palette, Shortcuts], &[CopyDiagnostics, About]]));
            if app.federation.members().is_empty() {
                return;
            }
            ui.add(Separator::default().spacing(14.0));
            for command in TOOLS {
                tool(ui, app, command);
            }
            ui.add(Separator::default().spacing(14.0));
            ui.menu_button((widgets::icon(Icon::Map), "Plan"), |ui| plan_menu(ui, app))
                .response
                .accessible_name("Plan");
            controls::lasting_menu(ui, Icon::Palette, "Colour by", |ui| self.color_menu(ui, app));
            lists::at_right(ui, |ui| {
                self.search.show(ui, app);
                if ui.available_width() > 60.0 {
                    ui.add_space(6.0);
                    controls::tool_button(ui, app, Redo);
                    controls::tool_button(ui, app, Undo);
                }
            });
        });
    }

    fn color_menu(&mut self, ui: &mut Ui, app: &App) {
        let choose = |ui: &Ui, key| {
            app.send(ViewAction::ColorBy(key));
            ui.close();
        };
        ui.set_width(290.0);
        if ui.button("The file's own colours").clicked() {
            choose(ui, None);
        }
        submenu(ui, SmartViews.icon(), "A smart view", |ui| {
            for view in smart_views::with_built_in(&app.work.smart_views) {
                if ui.button(&view.name).clicked() {
                    app.send(WorkAction::ShowSmartView(view.name));
                    ui.close();
                }
            }
            ui.separator();
            menu_item(ui, app, SmartViews);
        });
        ui.separator();
        for name in ["Class", "Storey", "Material", "Type", "System", "Classification", "Layer"] {
            if ui.button(name).clicked() {
                choose(ui, Key::parse(&name.to_lowercase()).ok());
            }
        }
        ui.separator();
        if let Some(key) = controls::property_picker(ui, app, &mut self.property_filter) {
            choose(ui, Some(key));
        }
    }
}

fn file_menu(ui: &mut Ui, app: &App) {
    menu_groups(ui, app, &[&[Open, AddModels, JoinSheet, OpenSample]]);
    ui.add_enabled_ui(!app.settings.recent_files.is_empty(), |ui| {
        submenu(ui, Icon::Clock, "Open recent", |ui| {
            ui.set_width(420.0);
            controls::recent_files(ui, app, usize::MAX);
        });
    });
    ui.separator();
    menu_item(ui, app, Reload);
    if let Some(is_on) = tick_box(ui, app.settings.live_reload, "Reload when a file changes") {
        app.send(Setting::LiveReload(is_on));
    }
    ui.add_enabled_ui(!app.federation.paths().is_empty(), |ui| controls::encoding_menu(ui, app, &app.federation.ids()));
    ui.separator();
    menu_groups(ui, app, &[&[SaveProject, Screenshot, ExportDrawing, ExportGltf, HandOver], &[CloseAll, Quit]]);
}

fn view_menu(ui: &mut Ui, app: &App) {
    menu_groups(ui, app, &[&[Undo, Redo], &[Isolate, Hide, Ghost, ShowAll], &[FrameSelection, FrameAll]]);
    submenu(ui, Icon::Video, "Camera", |ui| {
        menu_groups(ui, app, &[&[ViewIso, ViewFront, ViewBack, ViewLeft, ViewRight, ViewTop], &[Orthographic]]);
    });
    submenu(ui, Icon::Bookmark, "Named views", |ui| named_views(ui, app));
    submenu(ui, Icon::Shapes, "Overlays", |ui| overlays(ui, app));
    ui.separator();
    menu_groups(ui, app, &[&[Tree, Inspector, HidePanels, Statistics]]);
    ui.separator();
    submenu(ui, Icon::Ruler, "Units", |ui| controls::units_menu(ui, app));
    submenu(ui, Icon::SunMoon, "Theme", |ui| {
        use ThemeChoice::*;
        let all = [(System, "As the system"), (Light, "Light"), (Dark, "Dark")];
        choices(ui, app, app.settings.theme, Setting::Theme, &all);
    });
    submenu(ui, Icon::Mouse, "Mouse", |ui| {
        use MousePreset::*;
        let all = [(Wythe, "Wythe"), (Revit, "As in Revit"), (Archicad, "As in Archicad"), (Blender, "As in Blender")];
        choices(ui, app, app.settings.mouse, Setting::Mouse, &all);
    });
}

fn overlays(ui: &mut Ui, app: &App) {
    for command in [Spaces, Openings] {
        if tick_box(ui, app.is_on(command), command.label()).is_some() {
            app.send(command);
        }
    }
    ui.separator();
    for overlay in Overlay::ALL {
        let has_boundaries = overlay == Overlay::Surface && app.federation.has_boundaries();
        let label = if has_boundaries { "Space boundaries" } else { overlay_names(overlay).1 };
        if let Some(is_on) = tick_box(ui, app.view().overlays.contains(&overlay), label) {
            app.send(ViewAction::ShowOverlay(overlay, is_on));
        }
    }
}

fn named_views(ui: &mut Ui, app: &App) {
    menu_item(ui, app, SaveView);
    for named in &app.named_views {
        ui.horizontal(|ui| {
            if widgets::icon_button(ui, Icon::Trash2, "Forget this view", false).clicked() {
                app.send(Action::ForgetView(named.name.clone()));
            }
            if ui.button(&named.name).clicked() {
                app.send(ViewAction::GoToNamedView(named.name.clone()));
            }
        });
    }
}

fn tools_menu(ui: &mut Ui, app: &App, panels: &[Entry]) {
    menu_groups(
        ui,
        app,
        &[&TOOLS, &[Plan, SectionBox, ClearSections, ShortestDistance, PlaceModel], &[Command::Search, Table]],
    );
    for &Entry { title, icon } in panels.iter().filter(|panel| panel.title != TABLE) {
        if controls::plain_item(ui, icon, title).clicked() {
            app.send(Request::ShowPanel(Some(title)));
        }
    }
}

fn plan_menu(ui: &mut Ui, app: &App) {
    let levels = app.federation.levels();
    if levels.is_empty() {
        ui.weak("There are no storeys. Use the section tool to cut a plan by hand.");
    }
    lists::tall_menu(ui, |ui| {
        for level in levels.into_iter().rev() {
            let is_shown = app.view().plan.is_some_and(|storey| level.storeys.has(storey));
            let height = app.format(Measure::LENGTH, rounded_length(level.floor));
            if ui
                .add(Button::selectable(is_shown, &level.name).shortcut_text(height))
                .accessible_name(level.name)
                .clicked()
            {
                app.send(ViewAction::Plan(Some(level.storey)));
            }
        }
    });
}

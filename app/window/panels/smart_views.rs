//! The smart views, and the rules of the one that shows. Each change shows at once.

use eframe::egui::{Button, ComboBox, ScrollArea, Ui, vec2};
use wythe_ifc::query::Key;

use super::{Entry, Panel};
use crate::core::Action;
use crate::core::coordination::WorkAction;
use crate::core::coordination::smart_views::{self, Effect, Rule, SmartView};
use crate::core::files::SMART_VIEWS_EXTENSION;
use crate::core::view::distinct_color;
use crate::ui::lists;
use crate::ui::widgets::{self, Icon, Lead};
use crate::window::app::{App, SMART_VIEWS};
use crate::window::conditions::Conditions;
use crate::window::controls;
use crate::window::picker::FileRequest;

const ICON: Icon = Icon::WandSparkles;
const FILE_KIND: &str = "Smart views";

#[derive(Default)]
pub struct SmartViews {
    conditions: Conditions,
    key_filter: String,
}

impl Panel for SmartViews {
    fn entry(&self) -> Entry {
        Entry { title: SMART_VIEWS, icon: ICON }
    }

    fn applies(&self, app: &App) -> bool {
        app.dock_panel == Some(SMART_VIEWS) || !app.work.smart_views.is_empty()
    }

    fn show(&mut self, ui: &mut Ui, app: &App) {
        let (views, shown) = (smart_views::with_built_in(&app.work.smart_views), smart_views::shown_in(app.view()));
        let open = views.iter().find(|view| Some(view.name.as_str()) == shown);
        ui.horizontal(|ui| toolbar(ui, app, &views, open));
        lists::list_column(ui, 0.2, views.len(), |ui, index| {
            let name = &views[index].name;
            if widgets::row(ui, Lead::Icon(ICON), name, "", Some(name.as_str()) == shown).clicked() {
                app.send(WorkAction::ShowSmartView(name.clone()));
            }
        });
        lists::details(ui, |ui| {
            let Some(open) = open else {
                return widgets::empty_state(ui, ICON, "Click a view to show it, and to see its rules.");
            };
            let mut view = open.clone();
            let area = ScrollArea::vertical().id_salt(&open.name).auto_shrink(false).min_scrolled_height(0.0);
            area.show(ui, |ui| self.rules(ui, app, &mut view));
            if view != *open {
                app.send(WorkAction::KeepSmartView(open.name.clone(), view));
            }
        });
    }
}

fn toolbar(ui: &mut Ui, app: &App, views: &[SmartView], open: Option<&SmartView>) {
    let is_free = |name: &String| views.iter().all(|view| view.name != *name);
    if widgets::button(ui, Icon::Plus, "New view").clicked() {
        let name = (1..).map(|number| format!("View {number}")).find(is_free).unwrap_or_default();
        let rules = vec![Rule { query: String::new(), effect: Effect::Ghost, label: String::new() }, new_rule(0)];
        app.send(WorkAction::KeepSmartView(name.clone(), SmartView { name, rules }));
    }
    if widgets::button(ui, Icon::FolderOpen, "Open views…").clicked() {
        let files = FileRequest::open(FILE_KIND, &[SMART_VIEWS_EXTENSION]);
        app.ask_for_files(files, |paths| Action::Open { paths, add: true });
    }
    let Some(open) = open else { return };
    lists::at_right(ui, |ui| {
        let is_own = app.work.smart_views.iter().any(|view| view.name == open.name);
        if ui
            .add_enabled_ui(is_own, |ui| widgets::icon_button(ui, Icon::Trash2, "Delete this view", false))
            .inner
            .clicked()
        {
            app.send(WorkAction::ForgetSmartView(open.name.clone()));
        }
        if widgets::button(ui, Icon::Share2, "Save as a file…").clicked() {
            let (file, view) = (FileRequest::save(FILE_KIND, SMART_VIEWS_EXTENSION, &open.name), open.clone());
            app.ask_for_path(file, move |path| WorkAction::ShareSmartView(view, path));
        }
        match widgets::entry(ui, &open.name, Icon::Tag, "Name of the view", 220.0) {
            Some(name) if name.is_empty() => {}
            Some(name) if is_free(&name) => {
                app.send(WorkAction::KeepSmartView(open.name.clone(), SmartView { name, ..open.clone() }));
            }
            Some(name) => app.send(Action::Fail(format!("There is a view called “{name}” already."))),
            None => {}
        }
    });
}

fn new_rule(colors_in_use: usize) -> Rule {
    Rule { query: String::new(), effect: Effect::Color(distinct_color(colors_in_use)), label: String::new() }
}

impl SmartViews {
    fn rules(&mut self, ui: &mut Ui, app: &App, view: &mut SmartView) {
        let colors_in_use = view.rules.iter().filter(|rule| matches!(rule.effect, Effect::Color(_))).count();
        let (mut lifted, mut removed) = (None, None);
        for (index, rule) in view.rules.iter_mut().enumerate() {
            ui.push_id(index, |ui| {
                ui.horizontal(|ui| {
                    self.rule(ui, app, rule, colors_in_use);
                    let lift = |ui: &mut Ui| widgets::icon_button(ui, Icon::ArrowUp, "Move this rule up", false);
                    if ui.add_enabled_ui(index > 0, lift).inner.clicked() {
                        lifted = Some(index);
                    }
                    if widgets::icon_button(ui, Icon::X, "Remove this rule", false).clicked() {
                        removed = Some(index);
                    }
                })
            });
        }
        if let Some(index) = lifted {
            view.rules.swap(index - 1, index);
        }
        if let Some(index) = removed {
            view.rules.remove(index);
        }
        ui.horizontal(|ui| {
            if widgets::button(ui, Icon::Plus, "Add a rule").clicked() {
                view.rules.push(new_rule(colors_in_use));
            }
            ui.weak("Where several rules match an element, the lowest counts.");
        });
    }

    fn rule(&mut self, ui: &mut Ui, app: &App, rule: &mut Rule, colors_in_use: usize) {
        const DETAIL_WIDTH: f32 = 190.0;
        let width = (ui.available_width() - DETAIL_WIDTH - 230.0).clamp(80.0, 460.0);
        let typed = widgets::entry(ui, &rule.query, Icon::Search, "Everything", width);
        if let Some(query) = typed.or(self.conditions.button(ui, app, &rule.query)) {
            rule.query = query;
        }
        effect_choice(ui, &mut rule.effect, colors_in_use);
        ui.allocate_ui(vec2(DETAIL_WIDTH, ui.available_height()), |ui| {
            ui.set_width(DETAIL_WIDTH);
            match &mut rule.effect {
                Effect::Color(color) => {
                    color_choice(ui, color);
                    if let Some(label) =
                        widgets::entry(ui, &rule.label, Icon::List, "In the legend", ui.available_width())
                    {
                        rule.label = label;
                    }
                }
                Effect::ColorBy(key) => {
                    let title = Key::parse(key).map_or(key.clone(), |key| key.title());
                    let title = widgets::shortened(ui, &title, 10, DETAIL_WIDTH - 40.0).unwrap_or(title);
                    controls::lasting_menu(ui, Icon::Tag, &title, |ui| {
                        ui.set_width(290.0);
                        if let Some(chosen) = controls::key_picker(ui, app, &mut self.key_filter) {
                            *key = chosen.to_string();
                            ui.close();
                        }
                    });
                }
                Effect::Ghost | Effect::Hide | Effect::Show => {}
            }
        });
    }
}

fn effect_choice(ui: &mut Ui, effect: &mut Effect, colors_in_use: usize) {
    let all = [
        (Effect::Color(distinct_color(colors_in_use)), "Colour"),
        (Effect::ColorBy("class".into()), "Colour by"),
        (Effect::Ghost, "Ghost"),
        (Effect::Hide, "Hide"),
        (Effect::Show, "Show"),
    ];
    let kind = std::mem::discriminant(effect);
    let is_current = |other: &Effect| std::mem::discriminant(other) == kind;
    let shown = all.iter().find(|(other, _)| is_current(other)).map_or("", |(_, label)| label);
    let list = ComboBox::from_id_salt("effect").width(96.0).selected_text(shown).show_ui(ui, |ui| {
        for (other, label) in &all {
            if ui.selectable_label(is_current(other), *label).clicked() && !is_current(other) {
                *effect = other.clone();
            }
        }
    });
    list.response.accessible_name("Effect");
}

fn color_choice(ui: &mut Ui, color: &mut [u8; 3]) {
    const OFFERED: usize = 20;
    let swatch = |color| Button::new("").fill(widgets::color(color)).min_size(vec2(22.0, 20.0));
    let (button, _) = eframe::egui::containers::menu::MenuButton::from_button(swatch(*color)).ui(ui, |ui| {
        for start in [0, OFFERED / 2] {
            ui.horizontal(|ui| {
                for index in start..start + OFFERED / 2 {
                    if ui.add(swatch(distinct_color(index))).accessible_name(format!("Colour {}", index + 1)).clicked()
                    {
                        *color = distinct_color(index);
                    }
                }
            });
        }
    });
    button.accessible_name("The rule's colour");
}

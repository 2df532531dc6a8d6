//! The dialog in which a clash test is set up.

use eframe::egui::{Button, ComboBox, DragValue, Grid, Ui};

use crate::core::coordination::clashes::{Definition, Discipline, Scope, TestKind};
use crate::core::reviews::ClashAction;
use crate::ui::lists;
use crate::ui::widgets::{self, Icon};
use crate::window::app::App;
use crate::window::conditions::Conditions;
use crate::window::controls;

const WIDTH: f32 = 620.0;
const MILLIMETRES: f64 = 1e3;

pub(super) struct Editor {
    /// Nothing for a new test.
    old_name: Option<String>,
    test: Definition,
    conditions: Conditions,
}

impl Editor {
    pub fn new(test: Definition) -> Self {
        Self { old_name: None, test, conditions: Conditions::default() }
    }

    pub fn of(test: Definition) -> Self {
        Self { old_name: Some(test.name.clone()), ..Self::new(test) }
    }

    /// Returns the test's name once it is saved.
    pub fn show(&mut self, ui: &mut Ui, app: &App) -> Option<String> {
        ui.set_width(WIDTH);
        ui.heading(if self.old_name.is_some() { "Change the clash test" } else { "New clash test" });
        Grid::new("test").num_columns(2).spacing([12.0, 8.0]).show(ui, |ui| self.rows(ui, app));
        self.test.name = self.test.name.trim_start().to_owned();
        let is_taken =
            self.old_name.as_ref() != Some(&self.test.name) && app.work.clashes.test(&self.test.name).is_some();
        let fault = self.test.check().err().map(|cause| format!("{cause:#}"));
        let fault = fault.or(is_taken.then(|| "there is a test of that name already".into()));
        if let Some(fault) = fault.as_ref().filter(|_| !self.test.name.is_empty()) {
            ui.colored_label(ui.visuals().warn_fg_color, format!("It cannot be saved: {fault}."));
        }
        ui.horizontal(|ui| self.buttons(ui, app, fault.is_none())).inner
    }

    fn buttons(&self, ui: &mut Ui, app: &App, is_sound: bool) -> Option<String> {
        let is_saved = ui.add_enabled(is_sound, Button::new("Save and run")).clicked();
        if is_saved {
            app.send(ClashAction::Define(self.old_name.clone(), Box::new(self.test.clone())));
        }
        if ui.button("Cancel").clicked() || is_saved {
            ui.close();
        }
        if let Some(name) = self.old_name.clone().filter(|name| app.work.clashes.test(name).is_some()) {
            lists::at_right(ui, |ui| {
                if widgets::button(ui, Icon::Trash2, "Delete it, with its decisions").clicked() {
                    app.send(ClashAction::Remove(name));
                    ui.close();
                }
            });
        }
        is_saved.then(|| self.test.name.clone())
    }

    fn rows(&mut self, ui: &mut Ui, app: &App) {
        let Self { test, conditions, .. } = self;
        ui.label("Name");
        let name = widgets::field(ui, &mut test.name, Icon::Tag, "Such as: Ducts against beams").desired_width(300.0);
        ui.add(name).accessible_name("Name of the test");
        ui.end_row();
        for (label, scope) in ["First side", "Second side"].into_iter().zip(&mut test.sides) {
            ui.label(label);
            ui.horizontal(|ui| side(ui, app, label, scope, conditions));
            ui.end_row();
        }
        ui.label("Find");
        ui.horizontal(|ui| {
            for kind in TestKind::ALL {
                ui.radio_value(&mut test.kind, kind, kind.name());
            }
            if test.kind == TestKind::Clearance {
                length(ui, "under", &mut test.clearance);
            }
        });
        ui.end_row();
        ui.label("Tolerance");
        ui.horizontal(|ui| length(ui, "Overlaps count if deeper than", &mut test.tolerance));
        ui.end_row();
        ui.label("Ignore");
        ui.horizontal(|ui| conditions.field(ui, app, &mut test.ignored.query, "Ignored elements", "No element", 300.0));
        ui.end_row();
        ui.label("");
        ui.horizontal(|ui| ignored_pairs(ui, app, test));
        ui.end_row();
    }
}

fn ignored_pairs(ui: &mut Ui, app: &App, test: &mut Definition) {
    let count = app.federation.members().len();
    ui.label("Pairs within");
    let has_choice = count > 1 && test.sides.iter().any(|side| side.model.is_none());
    if has_choice && let Some(skips) = controls::tick_box(ui, test.skips_own_model(count), "one model") {
        test.ignored.same_model = Some(skips);
    }
    ui.checkbox(&mut test.ignored.same_system, "one system");
    ui.checkbox(&mut test.ignored.same_whole, "one element or assembly");
}

fn side(ui: &mut Ui, app: &App, label: &str, scope: &mut Scope, conditions: &mut Conditions) {
    let models = app.federation.names_in_order().into_iter().map(|name| (name.clone(), name)).collect();
    choice(ui, &format!("{label}'s model"), &mut scope.model, "All models", models);
    let disciplines = Discipline::ALL.map(|it| (it, it.name().to_owned())).to_vec();
    choice(ui, &format!("{label}'s discipline"), &mut scope.discipline, "All disciplines", disciplines);
    conditions.field(ui, app, &mut scope.query, &format!("{label}'s query"), "Everything", 190.0);
}

fn choice<T: PartialEq>(ui: &mut Ui, name: &str, chosen: &mut Option<T>, none: &str, all: Vec<(T, String)>) {
    const WIDTH: f32 = 140.0;
    let shown = match chosen {
        Some(chosen) => all.iter().find(|(it, _)| it == chosen).map_or("Not open", |(_, label)| label).to_owned(),
        None => none.to_owned(),
    };
    ui.allocate_ui([WIDTH, ui.spacing().interact_size.y].into(), |ui| {
        let list = ComboBox::from_id_salt(name).width(WIDTH).truncate().selected_text(shown).show_ui(ui, |ui| {
            ui.selectable_value(chosen, None, none);
            for (value, label) in all {
                ui.selectable_value(chosen, Some(value), label);
            }
        });
        list.response.accessible_name(name);
    });
}

fn length(ui: &mut Ui, label: &str, metres: &mut f64) {
    let (label, mut shown) = (ui.label(label), *metres * MILLIMETRES);
    if ui.add(DragValue::new(&mut shown).range(0.0..=1e4).max_decimals(1).suffix(" mm")).labelled_by(label.id).changed()
    {
        *metres = shown / MILLIMETRES;
    }
}

//! The small dialogs, and the core's questions.

use eframe::egui::{Align2, Button, Context, DragValue, Grid, Id, Key, Modal, ScrollArea, Ui, vec2};

use super::drawing::DrawingDialog;
use super::palette::Palette;
use crate::core::reviews::Review;
use crate::core::{Action, Answer, Question};
use crate::ui::widgets::{self, Icon};
use crate::window::app::{App, Dialog, Request, WantedPicture, title_of};
use crate::window::commands::Command;
use crate::window::panels::Entry;
use crate::window::picker::FileRequest;
use crate::window::shell::LEAST_SIZE;
use crate::window::viewport;

const WIDTH: f32 = 340.0;

/// What has been typed into the dialog that shows.
#[derive(Default)]
pub struct Dialogs {
    shown: Option<Dialog>,
    palette: Palette,
    view_name: String,
    picture_size: [u32; 2],
    drawing: Option<DrawingDialog>,
}

/// Returns whether the user has closed it.
fn modal(context: &Context, id: Id, is_at_top: bool, contents: impl FnOnce(&mut Ui)) -> bool {
    let mut modal = Modal::new(id);
    if is_at_top {
        modal = modal.area(Modal::default_area(id).anchor(Align2::CENTER_TOP, [0.0, 80.0]));
    }
    widgets::show_modal(context, modal, contents)
}

impl Dialogs {
    pub fn show(&mut self, context: &Context, app: &App, panels: &[Entry]) {
        if let Some(question) = app.question.filter(|_| app.picker.own_prompt().is_none()) {
            return ask(context, app, question);
        }
        if self.shown != app.dialog {
            *self = Self { shown: app.dialog, picture_size: app.view_size().map(|side| side * 2), ..Self::default() };
        }
        let Some(dialog) = app.dialog else { return };
        let is_closed = modal(context, Id::unique(dialog), dialog == Dialog::Palette, |ui| match dialog {
            Dialog::Palette => self.palette.show(ui, app, panels),
            Dialog::Shortcuts => shortcuts(ui, app),
            Dialog::Screenshot => self.screenshot(ui, app),
            Dialog::Drawing => self.drawing.get_or_insert_with(|| DrawingDialog::new(app)).show(ui, app),
            Dialog::SaveView => self.save_view(ui, app),
            Dialog::About => about(ui, app),
        });
        if is_closed {
            app.send(Request::CloseDialog(dialog));
        }
    }

    fn screenshot(&mut self, ui: &mut Ui, app: &App) {
        ui.heading("Screenshot");
        let limit = app.gpu().map_or(8192, |gpu| gpu.max_side());
        ui.horizontal(|ui| {
            for (side, name) in self.picture_size.iter_mut().zip(["Width", "Height"]) {
                let label = ui.label(name);
                ui.add(DragValue::new(side).range(16..=limit).speed(8).suffix(" px")).labelled_by(label.id);
            }
        });
        ui.weak("It holds the labels, measurements and legend that are on screen.");
        let size = self.picture_size;
        ui.horizontal(|ui| {
            if widgets::button(ui, Icon::Save, "Save…").clicked() {
                let file = FileRequest::save("PNG picture", "png", &app.file_stem());
                app.ask_for_path(file, move |path| Request::TakePicture(WantedPicture { size, path: Some(path) }));
                ui.close();
            }
            if widgets::button(ui, Icon::Copy, "Copy").clicked() {
                app.send(Request::TakePicture(WantedPicture { size, path: None }));
                ui.close();
            }
            cancel(ui);
        });
    }

    fn save_view(&mut self, ui: &mut Ui, app: &App) {
        ui.set_width(WIDTH);
        ui.heading("Save this view");
        ui.weak("It goes under View ▸ Named views, and into the project file when you save one.");
        let is_entered = ui.input(|input| input.key_pressed(Key::Enter));
        let field = widgets::field(ui, &mut self.view_name, Icon::Bookmark, "Name").desired_width(f32::INFINITY);
        ui.add(field).request_focus();
        let name = self.view_name.trim();
        ui.horizontal(|ui| {
            let is_clicked = ui.add_enabled(!name.is_empty(), Button::new("Save")).clicked();
            if (is_clicked || is_entered) && !name.is_empty() {
                app.send(Action::SaveView(name.to_owned()));
                ui.close();
            }
            cancel(ui);
        });
    }
}

fn ask(context: &Context, app: &App, question: Question) {
    let is_closed = modal(context, Id::unique(question), false, |ui| {
        ui.set_width(WIDTH);
        match question {
            Question::UnsavedTopics => unsaved_topics(ui, app),
            Question::UnsavedProject => unsaved_project(ui, app),
        }
    });
    if is_closed {
        app.send(Answer::Cancel);
    }
}

fn unsaved_topics(ui: &mut Ui, app: &App) {
    ui.heading("Quit without saving?");
    ui.label("There are changes to the topics that are not saved.");
    ui.horizontal(|ui| {
        if ui.button("Go back and save").clicked() {
            app.send(Request::ShowPanel(Some(title_of(Review::Topics))));
            ui.close();
        }
        if app.project_path().is_some() && ui.button(Command::SaveProject.label()).clicked() {
            app.ask_for_path(app.project_file(), Answer::SaveProjectAs);
        }
        if ui.button("Quit anyway").clicked() {
            app.send(Answer::Discard);
        }
    });
}

fn unsaved_project(ui: &mut Ui, app: &App) {
    ui.heading("Save the project first?");
    ui.label("It has work that is not saved, such as clash tests, views or measurements.");
    ui.horizontal(|ui| {
        if ui.button(Command::SaveProject.label()).clicked() {
            app.ask_for_path(app.project_file(), Answer::SaveProjectAs);
            ui.close();
        }
        if ui.button("Discard them").clicked() {
            app.send(Answer::Discard);
        }
        cancel(ui);
    });
}

fn cancel(ui: &mut Ui) {
    if ui.button("Cancel").clicked() {
        ui.close();
    }
}

fn shortcuts(ui: &mut Ui, app: &App) {
    const COLUMNS: usize = 3;
    ui.heading("Shortcuts");
    let mut all = Vec::from(viewport::mouse_help(app.settings.mouse).map(|(what, how)| (what, how.to_owned())));
    for command in Command::ALL.iter().filter(|command| command.shortcut().is_some()) {
        all.push((command.label().trim_end_matches('…'), command.shortcut_text(ui.ctx())));
    }
    all.extend([("Step through clashes", "Up, Down".into()), ("Approve a clash", "Y".into())]);
    ui.spacing_mut().interact_size.y = 16.0;
    let room = ui.ctx().content_rect().size().max(LEAST_SIZE) - vec2(80.0, 120.0);
    let area = ScrollArea::both().min_scrolled_width(room.x).max_width(room.x);
    area.min_scrolled_height(room.y).max_height(room.y).show(ui, |ui| {
        ui.horizontal_top(|ui| {
            for (index, column) in all.chunks(all.len().div_ceil(COLUMNS)).enumerate() {
                Grid::new(index).spacing([14.0, 6.0]).show(ui, |ui| {
                    for (what, how) in column {
                        ui.label(*what);
                        ui.weak(how);
                        ui.end_row();
                    }
                });
                ui.add_space(18.0);
            }
        });
    });
}

fn about(ui: &mut Ui, app: &App) {
    ui.set_width(WIDTH);
    ui.heading(concat!("Wythe ", env!("CARGO_PKG_VERSION")));
    ui.label(concat!(env!("CARGO_PKG_DESCRIPTION"), "."));
    let licence = env!("CARGO_PKG_LICENSE");
    ui.weak(format!("Free software: {licence}. Set in Inter (OFL 1.1), with Lucide icons (ISC)."));
    if let Some(gpu) = app.gpu() {
        ui.weak(format!("Drawing on {}", gpu.description()));
    }
}

//! The command palette, the shortcut sheet, and the other small dialogs.

use eframe::egui::{
    Align2, Button, ColorImage, Context, DragValue, Grid, Id, Key, Modal, Modifiers, ScrollArea, Ui, ViewportCommand,
};

use crate::stage;
use crate::window::dock::{self, Dock};
use crate::window::session::Dialog;
use crate::window::widgets::{self, Icon, Lead};
use crate::window::{Command, FileRequest, Session, viewport};

#[derive(Default)]
pub struct Dialogs {
    shown: Option<Dialog>,
    text: String,
    highlighted: usize,
    size: [u32; 2],
}

impl Dialogs {
    pub fn show(&mut self, context: &Context, session: &mut Session, dock: &mut Dock) {
        if context.input(|input| input.viewport().close_requested()) {
            if dock.unsaved().is_some() {
                context.send_viewport_cmd(ViewportCommand::CancelClose);
                session.dialog = Some(Dialog::UnsavedPanel);
            } else if session.has_unsaved_project() {
                context.send_viewport_cmd(ViewportCommand::CancelClose);
                session.once_project_is_safe(|session| session.run(Command::Quit));
            }
        }
        if self.shown != session.dialog {
            *self = Self { shown: session.dialog, size: session.view_size().map(|side| side * 2), ..Self::default() };
        }
        let Some(dialog) = session.dialog else { return };
        let id = Id::unique(("dialog", dialog as u8));
        let mut modal = Modal::new(id).frame(eframe::egui::Frame::window(&context.global_style()));
        if dialog == Dialog::Palette {
            modal = modal.area(Modal::default_area(id).anchor(Align2::CENTER_TOP, [0.0, 80.0]));
        }
        let modal = modal.show(context, |ui| {
            ui.spacing_mut().item_spacing.y = 8.0;
            match dialog {
                Dialog::Palette => self.palette(ui, session, dock),
                Dialog::Shortcuts => shortcuts(ui, session),
                Dialog::Screenshot => self.screenshot(ui, session),
                Dialog::SaveView => self.save_view(ui, session),
                Dialog::About => about(ui, session),
                Dialog::UnsavedPanel => unsaved_panel(ui, session, dock),
                Dialog::UnsavedProject => unsaved_project(ui, session),
            }
        });
        // A command from the palette may have opened another.
        session.dialog.take_if(|now| modal.should_close() && *now == dialog);
    }

    fn palette(&mut self, ui: &mut Ui, session: &mut Session, dock: &Dock) {
        ui.set_width(440.0);
        let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let (down, up, enter) = (pressed(Key::ArrowDown), pressed(Key::ArrowUp), pressed(Key::Enter));
        let field =
            ui.add(widgets::field(ui, &mut self.text, Icon::Command, "Type a command").desired_width(f32::INFINITY));
        field.request_focus();
        let commands = Command::ALL
            .iter()
            .filter(|&&it| session.can_run(it) && it != Command::Palette)
            .map(|&it| (it.label(), it.icon(), Some(it)));
        let panels = dock.entries().into_iter().filter(|(title, _)| ![dock::TABLE, dock::WARNINGS].contains(title));
        let wanted = self.text.to_lowercase();
        let mut found: Vec<_> = commands.chain(panels.map(|(title, icon)| (title, icon, None))).collect();
        found.retain(|(label, ..)| wanted.split_whitespace().all(|word| label.to_lowercase().contains(word)));
        found.sort_by_key(|(label, ..)| !label.to_lowercase().starts_with(&wanted));
        let stepped = (self.highlighted + usize::from(down)).saturating_sub(usize::from(up));
        self.highlighted = if field.changed() { 0 } else { stepped.min(found.len().saturating_sub(1)) };
        if found.is_empty() {
            ui.weak("No command has that name.");
        }
        ui.spacing_mut().item_spacing.y = 2.0;
        ScrollArea::vertical().max_height(340.0).min_scrolled_height(340.0).show(ui, |ui| {
            for (index, (label, symbol, command)) in found.into_iter().enumerate() {
                let (shortcut, is_highlighted) =
                    (command.map(|it| it.shortcut_text(ui.ctx())), index == self.highlighted);
                let row = widgets::row(ui, Lead::Icon(symbol), label, &shortcut.unwrap_or_default(), is_highlighted);
                if is_highlighted && (up || down) {
                    row.scroll_to_me(None);
                }
                if row.clicked() || (is_highlighted && enter) {
                    session.dialog = None;
                    match command {
                        Some(command) => session.run(command),
                        None => session.dock_panel = Some(label),
                    }
                }
            }
        });
    }

    fn screenshot(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.heading("Screenshot");
        let limit = session.stage.as_ref().map_or(8192, |stage| stage.renderer.gpu().max_side());
        ui.horizontal(|ui| {
            for (side, name) in self.size.iter_mut().zip(["Width", "Height"]) {
                let label = ui.label(name);
                ui.add(DragValue::new(side).range(16..=limit).speed(8).suffix(" px")).labelled_by(label.id);
            }
        });
        let size = self.size;
        ui.horizontal(|ui| {
            if widgets::button(ui, Icon::Save, "Save…").clicked() {
                session.save_as(FileRequest::save("PNG picture", "png", &session.file_stem()), move |session| {
                    Ok(stage::png(&session.snapshot(size)?)?)
                });
                ui.close();
            }
            if widgets::button(ui, Icon::Copy, "Copy").clicked() {
                match session.snapshot(size) {
                    Ok(picture) => {
                        ui.ctx()
                            .copy_image(ColorImage::from_rgba_premultiplied(size.map(|side| side as usize), &picture));
                        session.inform("Copied");
                    }
                    Err(cause) => session.fail(format!("No screenshot: {cause:#}")),
                }
                ui.close();
            }
            cancel(ui);
        });
    }

    fn save_view(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.set_width(320.0);
        ui.heading("Save this view");
        ui.weak("It goes under View ▸ Named views, and into the project file when you save one.");
        let entered = ui.input(|input| input.key_pressed(Key::Enter));
        ui.add(widgets::field(ui, &mut self.text, Icon::Bookmark, "Name").desired_width(f32::INFINITY)).request_focus();
        let name = self.text.trim();
        ui.horizontal(|ui| {
            if (ui.add_enabled(!name.is_empty(), Button::new("Save")).clicked() || entered) && !name.is_empty() {
                session.save_view(name);
                ui.close();
            }
            cancel(ui);
        });
    }
}

fn unsaved_panel(ui: &mut Ui, session: &mut Session, dock: &mut Dock) {
    let Some((panel, what)) = dock.unsaved() else { return ui.close() };
    ui.set_width(340.0);
    ui.heading("Quit without saving?");
    ui.label(what);
    ui.horizontal(|ui| {
        if ui.button("Go back and save").clicked() {
            session.dock_panel = Some(panel);
            ui.close();
        }
        if ui.button("Quit anyway").clicked() {
            dock.discard();
            session.run(Command::Quit);
        }
    });
}

fn unsaved_project(ui: &mut Ui, session: &mut Session) {
    ui.set_width(340.0);
    ui.heading("Save the project first?");
    ui.label("It has named views or measurements that are not saved.");
    ui.horizontal(|ui| {
        for (label, saves) in [(Command::SaveProject.label(), true), ("Discard them", false)] {
            if ui.button(label).clicked() {
                session.resume(saves);
                ui.close();
            }
        }
        cancel(ui);
    });
}

fn cancel(ui: &mut Ui) {
    if ui.button("Cancel").clicked() {
        ui.close();
    }
}

fn shortcuts(ui: &mut Ui, session: &Session) {
    ui.heading("Shortcuts");
    let mouse = viewport::mouse_help(session.settings.mouse).map(|(what, how)| (what, how.to_owned()));
    let keys = Command::ALL
        .iter()
        .filter(|it| it.shortcut().is_some())
        .map(|it| (it.label().trim_end_matches('…'), it.shortcut_text(ui.ctx())));
    let all: Vec<_> = mouse.into_iter().chain(keys).collect();
    ui.spacing_mut().interact_size.y = 16.0;
    let room = ui.ctx().content_rect().size().max(crate::window::LEAST_SIZE) - eframe::egui::vec2(80.0, 120.0);
    ScrollArea::both()
        .min_scrolled_width(room.x)
        .max_width(room.x)
        .min_scrolled_height(room.y)
        .max_height(room.y)
        .show(ui, |ui| {
            ui.horizontal_top(|ui| {
                for (index, column) in all.chunks(all.len().div_ceil(3)).enumerate() {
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

fn about(ui: &mut Ui, session: &Session) {
    ui.set_width(340.0);
    ui.heading(concat!("Wythe ", env!("CARGO_PKG_VERSION")));
    ui.label(concat!(env!("CARGO_PKG_DESCRIPTION"), "."));
    ui.weak(concat!(
        "Free software: ",
        env!("CARGO_PKG_LICENSE"),
        ". Set in Inter (OFL 1.1), with Lucide icons (ISC)."
    ));
    if let Some(stage) = &session.stage {
        ui.weak(format!("Drawing on {}", stage.renderer.gpu().description()));
    }
}

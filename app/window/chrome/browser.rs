//! A plain file dialog, for desktops that have none.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use eframe::egui::{Button, Context, Frame, Id, Key, Label, Modal, RichText, ScrollArea, Ui};
use wythe_ifc::query::natural_order;

use crate::core::files::extension;
use crate::core::operation::Operation;
use crate::ui::theme;
use crate::ui::widgets::{self, Icon, Lead};
use crate::window::app::{App, Request};
use crate::window::picker::Prompt;

const LIST_HEIGHT: f32 = 260.0;

struct Entry {
    path: PathBuf,
    is_folder: bool,
}

pub struct Browser {
    prompt: Prompt,
    listing: Operation<PathBuf, std::io::Result<Vec<Entry>>>,
}

impl Browser {
    pub fn new(prompt: Prompt) -> Self {
        Self { prompt, listing: Operation::default() }
    }

    pub fn show(&mut self, context: &Context, app: &App) {
        let modal = Modal::new(Id::unique("files")).frame(Frame::window(&context.global_style()));
        let shown = modal.show(context, |ui| {
            ui.set_width(520.0);
            self.heading(ui);
            let clicked = self.entries(ui, app);
            clicked.or(self.name_and_buttons(ui))
        });
        if shown.should_close() {
            return app.send(Request::AnswerPicker(Vec::new()));
        }
        match shown.inner {
            Some(folder) if folder.is_dir() => {
                self.prompt.folder = folder;
                self.prompt.name = self.prompt.request.new_name.clone().unwrap_or_default();
            }
            Some(file) => app.send(Request::AnswerPicker(vec![file])),
            None => {}
        }
    }

    fn is_saving(&self) -> bool {
        self.prompt.request.new_name.is_some()
    }

    fn heading(&mut self, ui: &mut Ui) {
        ui.heading(format!("{}: {}", if self.is_saving() { "Save" } else { "Open" }, self.prompt.request.kind));
        ui.horizontal(|ui| {
            if widgets::icon_button(ui, Icon::ArrowUp, "Up one folder", false).clicked() {
                self.prompt.folder.pop();
            }
            ui.add(Label::new(RichText::new(self.prompt.folder.to_string_lossy()).weak()).truncate());
        });
    }

    /// Returns the one that was chosen.
    fn entries(&mut self, ui: &mut Ui, app: &App) -> Option<PathBuf> {
        let is_saving = self.is_saving();
        let Prompt { request, folder, name } = &mut self.prompt;
        let listing = self.listing.get(&app.runner, "listing a folder", folder.clone(), || {
            let (folder, extensions) = (folder.clone(), request.extensions.clone());
            move || list(&folder, &extensions)
        });
        let entries = match listing {
            Some(Ok(entries)) => &entries[..],
            None => &[],
            Some(Err(error)) => {
                ui.colored_label(ui.visuals().error_fg_color, format!("This folder cannot be read: {error}"));
                return None;
            }
        };
        let mut chosen = None;
        let area = ScrollArea::vertical().auto_shrink(false).min_scrolled_height(LIST_HEIGHT).max_height(LIST_HEIGHT);
        area.show_rows(ui, theme::ROW_HEIGHT, entries.len(), |ui, rows| {
            for Entry { path, is_folder } in &entries[rows] {
                let lead = Lead::Icon(if *is_folder { Icon::Folder } else { Icon::File });
                if !widgets::row(ui, lead, &name_of(path), "", name_of(path) == *name).clicked() {
                    continue;
                }
                if is_saving && !is_folder {
                    *name = name_of(path).into_owned();
                } else {
                    chosen = Some(path.clone());
                }
            }
        });
        chosen
    }

    /// Returns what was typed, once it is confirmed.
    fn name_and_buttons(&mut self, ui: &mut Ui) -> Option<PathBuf> {
        let is_saving = self.is_saving();
        let Prompt { request, folder, name } = &mut self.prompt;
        let field =
            ui.add(widgets::field(ui, name, Icon::File, "A name, or a whole path").desired_width(f32::INFINITY));
        let typed = folder.join(name.trim());
        let typed = if typed.is_dir() { typed } else { request.completed(typed) };
        let replaces = is_saving && typed.is_file();
        // Replacing a file takes a click on a button that says so.
        let mut is_confirmed = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) && !replaces;
        if ui.memory(|memory| memory.focused().is_none()) {
            field.request_focus();
        }
        let verb = match (replaces, is_saving) {
            (true, _) => "Replace the existing file",
            (false, true) => "Save",
            (false, false) => "Open",
        };
        ui.horizontal(|ui| {
            is_confirmed |= ui.add_enabled(!name.trim().is_empty(), Button::new(verb)).clicked();
            if ui.button("Cancel").clicked() {
                ui.close();
            }
        });
        is_confirmed.then_some(typed)
    }
}

/// Folders first, then the files of the kinds that are wanted.
fn list(folder: &Path, extensions: &[&str]) -> std::io::Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for path in folder.read_dir()?.flatten().map(|entry| entry.path()) {
        let is_folder = path.is_dir();
        if !name_of(&path).starts_with('.') && (is_folder || extensions.contains(&&*extension(&path))) {
            entries.push(Entry { path, is_folder });
        }
    }
    entries.sort_by(|a, b| {
        b.is_folder.cmp(&a.is_folder).then_with(|| natural_order(&name_of(&a.path), &name_of(&b.path)))
    });
    Ok(entries)
}

fn name_of(path: &Path) -> Cow<'_, str> {
    path.file_name().unwrap_or_default().to_string_lossy()
}

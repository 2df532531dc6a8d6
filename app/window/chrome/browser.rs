//! A plain file dialog, for desktops that have none.

use std::path::{Path, PathBuf};

use eframe::egui::{Button, Context, Id, Key, Label, Modal, RichText, ScrollArea};

use crate::window::job::Memo;
use crate::window::session::Browser;
use crate::window::widgets::{self, Icon, Lead};
use crate::window::{Session, theme};

/// Each with whether it is a folder.
type Entries = std::io::Result<Vec<(bool, PathBuf)>>;

#[derive(Default)]
pub struct Listing(Memo<PathBuf, Entries>);

fn list(folder: &Path, extensions: &[&str]) -> Entries {
    let is_wanted = |(is_folder, path): &(bool, PathBuf)| {
        !name_of(path).starts_with('.') && (*is_folder || extensions.contains(&&*crate::files::extension(path)))
    };
    let mut entries: Vec<_> =
        folder.read_dir()?.flatten().map(|entry| (entry.path().is_dir(), entry.path())).filter(is_wanted).collect();
    entries.sort_by(|a, b| b.0.cmp(&a.0).then_with(|| wythe_ifc::query::natural_order(&name_of(&a.1), &name_of(&b.1))));
    Ok(entries)
}

fn name_of(path: &Path) -> std::borrow::Cow<'_, str> {
    path.file_name().unwrap_or_default().to_string_lossy()
}

impl Listing {
    pub fn show(&mut self, context: &Context, session: &mut Session) {
        let Some(Browser { request, folder, name }) = &mut session.picker.browser else {
            return *self = Self::default();
        };
        let is_saving = request.new_name.is_some();
        let mut answer = None;
        let modal = Modal::new(Id::unique("files")).frame(eframe::egui::Frame::window(&context.global_style())).show(
            context,
            |ui| {
                ui.set_width(520.0);
                ui.heading(format!("{}: {}", if is_saving { "Save" } else { "Open" }, request.kind));
                ui.horizontal(|ui| {
                    if widgets::icon_button(ui, Icon::ArrowUp, "Up one folder", false).clicked() {
                        folder.pop();
                    }
                    ui.add(Label::new(RichText::new(folder.to_string_lossy()).weak()).truncate());
                });
                let mut chosen = None;
                match self.0.get(folder.clone(), || list(folder, &request.extensions)) {
                    Err(error) => drop(
                        ui.colored_label(ui.visuals().error_fg_color, format!("This folder cannot be read: {error}")),
                    ),
                    Ok(entries) => {
                        let area =
                            ScrollArea::vertical().auto_shrink(false).min_scrolled_height(260.0).max_height(260.0);
                        area.show_rows(ui, theme::ROW_HEIGHT, entries.len(), |ui, rows| {
                            for (is_folder, path) in &entries[rows] {
                                let lead = Lead::Icon(if *is_folder { Icon::Folder } else { Icon::File });
                                match widgets::row(ui, lead, &name_of(path), "", name_of(path) == *name).clicked() {
                                    true if is_saving && !is_folder => *name = name_of(path).into_owned(),
                                    true => chosen = Some(path.clone()),
                                    false => {}
                                }
                            }
                        });
                    }
                }
                let field = ui
                    .add(widgets::field(ui, name, Icon::File, "A name, or a whole path").desired_width(f32::INFINITY));
                let typed = folder.join(name.trim());
                let typed = if typed.is_dir() { typed } else { request.completed(typed) };
                let replaces = is_saving && typed.is_file();
                // Replacing a file takes a click on a button that says so.
                let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) && !replaces;
                if ui.memory(|memory| memory.focused().is_none()) {
                    field.request_focus();
                }
                ui.horizontal(|ui| {
                    let verb = if replaces {
                        "Replace the existing file"
                    } else if is_saving {
                        "Save"
                    } else {
                        "Open"
                    };
                    if ui.add_enabled(!name.trim().is_empty(), Button::new(verb)).clicked() || entered {
                        chosen = Some(typed);
                    }
                    if ui.button("Cancel").clicked() {
                        ui.close();
                    }
                });
                match chosen {
                    Some(path) if path.is_dir() => {
                        (*folder, *name) = (path, request.new_name.clone().unwrap_or_default())
                    }
                    other => answer = other,
                }
            },
        );
        if answer.is_some() || modal.should_close() {
            session.answer_picker(answer.into_iter().collect());
        }
    }
}

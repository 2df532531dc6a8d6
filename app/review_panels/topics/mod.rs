//! BCF topics: the list, the file that they belong to, and saving.

mod detail;
mod recovery;

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use eframe::egui::{ComboBox, Label, RichText, Ui};
use recovery::Recovery;
use wythe_review::bcf::{Archive, Version};

use super::layout::{at_right, details, list_column};
use crate::files::{Stamp, extension, stamp};
use crate::window::dock::DockPanel;
use crate::window::widgets::{self, Icon, Lead};
use crate::window::{FileRequest, Session};

const EXTENSIONS: [&str; 2] = ["bcf", "bcfzip"];

#[derive(Default)]
pub(super) struct Topics {
    archive: Archive,
    path: Option<PathBuf>,
    /// The file as it was when it was last read or written.
    stamp: Option<Stamp>,
    /// The version to save in, where it is not the archive's own.
    version: Option<Version>,
    is_unsaved: bool,
    recovery: Option<Recovery>,
    has_started: bool,
    /// Where the file dialog leaves its answer.
    save_to: Rc<Cell<Option<PathBuf>>>,
    /// A file that waits for leave to replace unsaved topics.
    waiting: Option<PathBuf>,
    selected: Option<usize>,
    detail: detail::Detail,
}

impl DockPanel for Topics {
    fn title(&self) -> &'static str {
        "Topics"
    }

    fn icon(&self) -> Icon {
        Icon::MessageSquare
    }

    fn open(&mut self, path: &Path, session: &mut Session) -> bool {
        let is_ours = EXTENSIONS.contains(&extension(path).as_str());
        if is_ours && self.is_unsaved {
            self.waiting = Some(path.to_owned());
        } else if is_ours {
            self.read(path, session);
        }
        is_ours
    }

    fn tick(&mut self, session: &mut Session) {
        if !std::mem::replace(&mut self.has_started, true)
            && let Some((recovery, archive)) = session.config_folder().and_then(Recovery::find)
        {
            // A file that was named on the command line waits its turn.
            self.waiting = self.path.take();
            (self.archive, self.recovery, self.is_unsaved) = (archive, Some(recovery), true);
            session.dock_panel = Some(self.title());
            session.inform("Topics that were not saved last time have been recovered.");
        }
        if let Some(draft) = session.topic_draft.take() {
            self.detail.begin_draft(Some(draft));
            (self.selected, session.dock_panel) = (None, Some(self.title()));
        }
        if let Some(path) = self.save_to.take() {
            self.save(path, session);
        }
    }

    fn unsaved(&self) -> Option<String> {
        self.is_unsaved.then(|| "There are changes to the topics that are not saved.".into())
    }

    fn discard(&mut self) {
        self.is_unsaved = false;
        self.recovery.take().into_iter().for_each(Recovery::discard);
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.horizontal(|ui| {
            if self.waiting.is_some() { self.ask_to_replace(ui, session) } else { self.toolbar(ui, session) }
        });
        let topics = self.archive.topics();
        if topics.is_empty() && !self.detail.is_drafting() {
            return widgets::empty_state(
                ui,
                self.icon(),
                "Open a BCF file, or frame what you want to talk about and make a new topic.",
            );
        }
        list_column(ui, 0.28, topics.len(), |ui, index| {
            let (topic, status) = (&topics[index], topics[index].status.as_deref().unwrap_or_default());
            let is_done = ["closed", "resolved", "done"].contains(&status.to_lowercase().as_str());
            let lead = Lead::Icon(if is_done { Icon::CircleCheck } else { Icon::CircleDot });
            if widgets::row(ui, lead, &topic.title, status, self.selected == Some(index)).clicked() {
                self.selected = Some(index);
                self.detail.go_to(topic, 0, session);
            }
        });
        details(ui, |ui| {
            if self.detail.show(ui, session, &mut self.archive, &mut self.selected) {
                self.keep_safe(session);
            }
        });
    }
}

impl Topics {
    fn toolbar(&mut self, ui: &mut Ui, session: &mut Session) {
        if widgets::button(ui, Icon::Plus, "New topic")
            .on_hover_text("With the current view and a picture of it")
            .clicked()
        {
            self.detail.begin_draft(None);
            self.selected = None;
        }
        if widgets::button(ui, Icon::FolderOpen, "Open BCF…").clicked() {
            session
                .choose_files(FileRequest::open("BCF topics", &EXTENSIONS), |session, paths| session.open(paths, true));
        }
        if self.archive.topics().is_empty() {
            return;
        }
        at_right(ui, |ui| {
            let mut wants_name = ui.button("Save as…").clicked();
            if ui
                .add_enabled_ui(self.is_unsaved || self.version.is_some(), |ui| widgets::button(ui, Icon::Save, "Save"))
                .inner
                .clicked()
            {
                match self.path.clone() {
                    None => wants_name = true,
                    Some(path) if stamp(&path).is_some_and(|now| Some(now) != self.stamp) => session.fail(format!(
                        "Not saved: someone else has changed {} since it was opened. Use Save as…",
                        path.display()
                    )),
                    Some(path) => self.save(path, session),
                }
            }
            if wants_name {
                let (answer, request) =
                    (self.save_to.clone(), FileRequest::save("BCF topics", "bcf", &session.file_stem()));
                session.choose_files(request, move |_, paths| answer.set(paths.into_iter().next()));
            }
            let label = |version: Version| format!("BCF {}", version.name());
            ComboBox::from_id_salt("version")
                .width(70.)
                .selected_text(label(self.version()))
                .show_ui(ui, |ui| {
                    for version in [Version::V2_1, Version::V3_0] {
                        if ui.selectable_label(version == self.version(), label(version)).clicked() {
                            self.version = Some(version);
                        }
                    }
                })
                .response
                .accessible_name("Version to save in");
            let name =
                self.path.as_deref().and_then(Path::file_name).map_or("New file".into(), |name| name.to_string_lossy());
            let state = if self.is_unsaved { " · not saved" } else { "" };
            ui.add(Label::new(RichText::new(format!("{name}{state}")).weak()).truncate());
        });
    }

    fn ask_to_replace(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.colored_label(ui.visuals().warn_fg_color, "These topics have changes that are not saved.");
        if ui.button("Keep them").clicked() {
            self.waiting = None;
        }
        if let Some(path) = self.waiting.take_if(|_| ui.button("Discard them and open the other file").clicked()) {
            self.read(&path, session);
        }
    }

    fn version(&self) -> Version {
        self.version.unwrap_or(self.archive.version())
    }

    fn read(&mut self, path: &Path, session: &mut Session) {
        match Archive::open(path) {
            Ok(archive) => {
                if let [first, rest @ ..] = archive.warnings() {
                    let more = if rest.is_empty() { String::new() } else { format!(", and {} more", rest.len()) };
                    session.fail(format!("Part of {} could not be read: {first}{more}.", path.display()));
                }
                (self.archive, self.path, self.selected) = (archive, Some(path.to_owned()), None);
                (self.stamp, self.version) = (stamp(path), None);
                self.discard();
                self.detail.forget();
            }
            Err(cause) => session.fail(format!("Could not open {}: {cause}", path.display())),
        }
    }

    fn save(&mut self, path: PathBuf, session: &mut Session) {
        if session.write(&path, self.archive.to_bytes(self.version()).map_err(Into::into)) {
            (self.stamp, self.path) = (stamp(&path), Some(path));
            self.discard();
        }
    }

    fn keep_safe(&mut self, session: &mut Session) {
        self.is_unsaved = true;
        let Some(config) = session.config_folder() else { return };
        let claimed = self.recovery.take().map_or_else(|| Recovery::claim(config), Ok);
        if let Err(cause) = claimed.and_then(|recovery| self.recovery.insert(recovery).keep(&self.archive)) {
            session.fail(format!("No safety copy of the topics could be kept ({cause:#}). Save them soon."));
        }
    }
}

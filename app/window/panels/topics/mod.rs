//! BCF topics: the list, and the file that they belong to.

mod detail;
mod filter;
mod form;
mod markup;

use std::path::Path;

use eframe::egui::{ComboBox, Label, RichText, Ui};
use wythe_review::bcf::{Version, today};

use super::{Entry, Panel};
use crate::core::Action;
use crate::core::files::BCF_EXTENSIONS;
use crate::core::reviews::topic_files::Arrival;
use crate::core::reviews::{Review, TopicAction};
use crate::core::settings::Setting;
use crate::ui::lists;
use crate::ui::widgets::{self, Icon, Lead};
use crate::window::app::{App, Request, title_of};
use crate::window::picker::FileRequest;

const ICON: Icon = Icon::MessageSquare;

#[derive(Default)]
pub struct Topics {
    detail: detail::Detail,
    form: form::Form,
    filter: filter::Filter,
}

impl Panel for Topics {
    fn entry(&self) -> Entry {
        Entry { title: title_of(Review::Topics), icon: ICON }
    }

    fn show(&mut self, ui: &mut Ui, app: &App) {
        let state = &app.reviews.topics;
        let topics = state.archive.topics();
        let (passing, today) = (self.filter.passing(topics), today());
        ui.horizontal(|ui| match state.waiting {
            Some(_) => ask_to_replace(ui, app),
            None => toolbar(ui, app, &mut self.filter, passing.len()),
        });
        if topics.is_empty() && state.draft.is_none() {
            let advice = "Open a BCF file, or frame what you want to talk about and make a new topic.";
            return widgets::empty_state(ui, ICON, advice);
        }
        lists::list_column(ui, 0.28, passing.len(), |ui, row| {
            let (index, topic) = (passing[row], &topics[passing[row]]);
            let lead = match (topic.is_done(), filter::is_overdue(topic, &today)) {
                (true, _) => Lead::Icon(Icon::CircleCheck),
                (false, true) => Lead::Tinted(Icon::AlarmClock, ui.visuals().error_fg_color),
                (false, false) => Lead::Icon(Icon::CircleDot),
            };
            // The number is that of its pin.
            let status = &format!("{}  {}", topic.status.as_deref().unwrap_or_default(), index + 1);
            if widgets::row(ui, lead, &topic.title, status, state.selected == Some(index)).clicked() {
                app.send(TopicAction::GoTo { topic: index, view: 0 });
            }
        });
        app.send(Request::Pin(passing));
        lists::details(ui, |ui| match (state.selected, &state.draft) {
            (Some(index), _) => self.detail.show(ui, app, index),
            (None, Some(draft)) => self.form.show(ui, app, draft),
            (None, None) => widgets::empty_state(ui, Icon::MousePointerClick, "Click a topic to go to its view."),
        });
    }
}

fn toolbar(ui: &mut Ui, app: &App, filter: &mut filter::Filter, passing: usize) {
    let new = widgets::button(ui, Icon::Plus, "New topic");
    if new.on_hover_text("With the current view and a picture of it").clicked() {
        app.send(TopicAction::BeginDraft);
    }
    if widgets::button(ui, Icon::FolderOpen, "Open BCF…").clicked() {
        app.ask_for_files(FileRequest::open("BCF topics", &BCF_EXTENSIONS), |paths| Action::Open { paths, add: true });
    }
    if !app.reviews.topics.archive.topics().is_empty() {
        filter.show(ui, app.reviews.topics.archive.topics(), passing);
        lists::at_right(ui, |ui| saving(ui, app));
    }
}

/// From the right.
fn saving(ui: &mut Ui, app: &App) {
    let state = &app.reviews.topics;
    let save_as = || app.ask_for_path(FileRequest::save("BCF topics", "bcf", &app.file_stem()), TopicAction::SaveAs);
    if ui.button("Save as…").clicked() {
        save_as();
    }
    let has_changes = state.is_unsaved || state.version.is_some();
    if ui.add_enabled_ui(has_changes, |ui| widgets::button(ui, Icon::Save, "Save")).inner.clicked() {
        if state.path.is_some() { app.send(TopicAction::Save) } else { save_as() }
    }
    let label = |version: Version| format!("BCF {}", version.name());
    let versions =
        ComboBox::from_id_salt("version").width(70.).selected_text(label(state.version())).show_ui(ui, |ui| {
            for version in [Version::V2_1, Version::V3_0] {
                if ui.selectable_label(version == state.version(), label(version)).clicked() {
                    app.send(TopicAction::SetVersion(version));
                }
            }
        });
    versions.response.accessible_name("Version to save in");
    let name = state.path.as_deref().and_then(Path::file_name).map_or("New file".into(), |name| name.to_string_lossy());
    let mark = match (state.is_unsaved, state.is_at_risk()) {
        (_, true) => " · not saved",
        (true, false) => " · saved in the project only",
        (false, false) => "",
    };
    ui.add(Label::new(RichText::new(format!("{name}{mark}")).weak()).truncate());
}

fn ask_to_replace(ui: &mut Ui, app: &App) {
    ui.colored_label(ui.visuals().warn_fg_color, "These topics have changes that are not saved.");
    if ui.button("Keep them").clicked() {
        app.send(TopicAction::Admit(None));
    }
    if ui.button("Add the other file's to them").clicked() {
        app.send(TopicAction::Admit(Some(Arrival::Merge)));
    }
    if ui.button("Discard them and open the other file").clicked() {
        app.send(TopicAction::Admit(Some(Arrival::Replace)));
    }
}

fn author_field(ui: &mut Ui, app: &App) {
    let mut author = app.settings.author.clone();
    if ui.add(widgets::field(ui, &mut author, Icon::User, "Your name").desired_width(130.)).changed() {
        app.send(Setting::Author(author));
    }
}

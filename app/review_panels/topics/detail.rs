//! One topic with its picture and comments, or the form for a new one.

use eframe::egui::{
    Align, Button, ColorImage, ComboBox, Image, Key, Label, Layout, RichText, ScrollArea, Sense, TextEdit,
    TextureHandle, TextureOptions, Ui, vec2,
};
use wythe_review::bcf::{Archive, NewTopic, Topic};

use crate::review_panels::layout::at_right;
use crate::review_panels::viewpoint;
use crate::window::Session;
use crate::window::job::Memo;
use crate::window::widgets::{self, Icon};

const SNAPSHOT_WIDTH: u32 = 1200;

#[derive(Default)]
pub(super) struct Detail {
    comment: String,
    /// A topic that is being written.
    draft: Option<NewTopic>,
    wants_focus: bool,
    view: usize,
    picture: Memo<String, Option<TextureHandle>>,
}

impl Detail {
    pub fn is_drafting(&self) -> bool {
        self.draft.is_some()
    }

    pub fn begin_draft(&mut self, proposed: Option<NewTopic>) {
        self.draft = proposed.or(self.draft.take()).or(Some(NewTopic { kind: "Issue".into(), ..NewTopic::default() }));
        self.wants_focus = true;
    }

    /// Another file's entries may have the same names.
    pub fn forget(&mut self) {
        self.picture = Memo::default();
    }

    pub fn go_to(&mut self, topic: &Topic, view: usize, session: &mut Session) {
        self.view = view;
        let Some(view) = topic.viewpoints.get(view).filter(|_| !session.federation.members().is_empty()) else {
            return;
        };
        let missing = viewpoint::restore(&view.viewpoint, &mut session.view, &session.federation);
        if missing > 0 {
            session.inform(format!("The open models lack {} of this view.", widgets::counted(missing, "element")));
        }
    }

    /// Returns whether the archive was changed.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        archive: &mut Archive,
        selected: &mut Option<usize>,
    ) -> bool {
        let Some(index) = *selected else {
            *selected = self.form(ui, session).map(|new| archive.add_topic(new));
            return selected.is_some();
        };
        let mut is_changed = false;
        ui.horizontal_top(|ui| {
            self.views(ui, session, archive, &archive.topics()[index]);
            ui.vertical(|ui| {
                ui.horizontal(|ui| is_changed |= heading(ui, archive, index, &session.settings.author));
                let height = (ui.available_height() - ui.spacing().interact_size.y - 12.).max(0.);
                let area =
                    ScrollArea::vertical().id_salt(index).auto_shrink(false).min_scrolled_height(0.).max_height(height);
                area.show(ui, |ui| conversation(ui, &archive.topics()[index]));
                ui.horizontal(|ui| is_changed |= self.reply(ui, archive, index, &mut session.settings.author));
            });
        });
        is_changed
    }

    fn form(&mut self, ui: &mut Ui, session: &mut Session) -> Option<NewTopic> {
        let Some(NewTopic { title, description, .. }) = &mut self.draft else {
            widgets::empty_state(ui, Icon::MousePointerClick, "Click a topic to go to its view.");
            return None;
        };
        let field = ui.add(widgets::field(ui, title, Icon::MessageSquare, "Title").desired_width(520.));
        if std::mem::take(&mut self.wants_focus) {
            field.request_focus();
        }
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        ui.add(TextEdit::multiline(description).hint_text("Description").desired_rows(3).desired_width(520.));
        let (is_titled, mut is_added, mut is_cancelled) = (!title.trim().is_empty(), false, false);
        ui.horizontal(|ui| {
            is_added = (ui.add_enabled(is_titled, Button::new("Add topic")).clicked() || is_entered) && is_titled;
            is_cancelled = ui.button("Cancel").clicked();
            ui.add(widgets::field(ui, &mut session.settings.author, Icon::User, "Your name").desired_width(130.));
            ui.weak("The view is stored as it is when you add the topic.");
        });
        let draft = self.draft.take_if(|_| is_added || is_cancelled).filter(|_| is_added)?;
        self.view = 0;
        let has_view = !session.federation.members().is_empty();
        Some(NewTopic {
            author: session.settings.author.clone(),
            viewpoint: has_view.then(|| viewpoint::capture(&session.view, &session.federation, session.aspect())),
            snapshot_png: has_view.then(|| snapshot(session)).flatten(),
            ..draft
        })
    }

    /// The picture, which leads back to its view, and a number for each other view.
    fn views(&mut self, ui: &mut Ui, session: &mut Session, archive: &Archive, topic: &Topic) {
        if topic.viewpoints.len() > 1 {
            ui.vertical(|ui| {
                for view in 0..topic.viewpoints.len() {
                    if ui
                        .selectable_label(view == self.view, (view + 1).to_string())
                        .on_hover_text("Go to this view")
                        .clicked()
                    {
                        self.go_to(topic, view, session);
                    }
                }
            });
        }
        let Some(name) = topic.viewpoints.get(self.view).and_then(|view| view.snapshot.as_ref()) else { return };
        let texture = self.picture.get(name.clone(), || {
            let picture = image::load_from_memory(archive.entry(name)?).ok()?.thumbnail(720, 720).into_rgba8();
            let size = [picture.width() as usize, picture.height() as usize];
            Some(ui.ctx().load_texture(
                "snapshot",
                ColorImage::from_rgba_unmultiplied(size, &picture),
                TextureOptions::LINEAR,
            ))
        });
        let Some(texture) = texture.clone() else { return };
        let room = vec2(ui.available_width() * 0.32, ui.available_height() - 2.);
        let picture = Image::new(&texture).max_size(room).corner_radius(5).sense(Sense::click()).alt_text("Snapshot");
        if ui.add(picture).on_hover_text("Go to this view").clicked() {
            self.go_to(topic, self.view, session);
        }
        ui.add_space(4.);
    }

    fn reply(&mut self, ui: &mut Ui, archive: &mut Archive, index: usize, author: &mut String) -> bool {
        let mut is_sent = false;
        let width = (ui.available_width() - 235.).max(60.);
        let field = ui.add(widgets::field(ui, &mut self.comment, Icon::Reply, "Add a comment").desired_width(width));
        is_sent |= field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        ui.add(widgets::field(ui, author, Icon::User, "Your name").desired_width(130.));
        is_sent |= ui.button("Comment").clicked();
        is_sent &= !self.comment.trim().is_empty();
        if is_sent {
            archive.add_comment(index, author, std::mem::take(&mut self.comment).trim());
        }
        is_sent
    }
}

fn heading(ui: &mut Ui, archive: &mut Archive, index: usize, author: &str) -> bool {
    let (topic, mut chosen) = (&archive.topics()[index], None);
    let current = topic.status.as_deref().unwrap_or("No status");
    at_right(ui, |ui| {
        ComboBox::from_id_salt("status")
            .selected_text(current)
            .show_ui(ui, |ui| {
                for status in archive.statuses() {
                    if ui.selectable_label(status == current, &status).clicked() && status != current {
                        chosen = Some(status);
                    }
                }
            })
            .response
            .accessible_name("Status");
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add(Label::new(widgets::strong(&topic.title)).truncate());
        });
    });
    chosen.inspect(|status| archive.set_status(index, author, status)).is_some()
}

fn snapshot(session: &mut Session) -> Option<Vec<u8>> {
    let size = [SNAPSHOT_WIDTH, (f64::from(SNAPSHOT_WIDTH) / session.aspect()).clamp(300., 1500.) as u32];
    let png = session.snapshot(size).and_then(|picture| Ok(crate::stage::png(&picture)?));
    png.inspect_err(|cause| session.inform(format!("The topic has no picture: {cause}."))).ok()
}

fn conversation(ui: &mut Ui, topic: &Topic) {
    let day = |date: &Option<String>| date.as_ref().map(|date| date.chars().take(10).collect::<String>());
    let line =
        |parts: Vec<Option<String>>| RichText::new(parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")).weak();
    let mut facts = vec![topic.author.clone(), day(&topic.created), topic.kind.clone(), topic.priority.clone()];
    facts.extend([
        topic.assigned_to.as_ref().map(|who| format!("for {who}")),
        day(&topic.due).map(|day| format!("due {day}")),
    ]);
    facts.extend(topic.labels.iter().cloned().map(Some));
    ui.label(line(facts));
    if let Some(description) = &topic.description {
        ui.label(description);
    }
    for comment in &topic.comments {
        ui.horizontal_wrapped(|ui| {
            ui.label(line(vec![comment.author.clone(), day(&comment.date)]));
            ui.label(&comment.text);
        });
    }
}

//! One topic, with its picture and comments.

use eframe::egui::{
    Align, ColorImage, ComboBox, Context, Image, Key, Label, Layout, RichText, ScrollArea, Sense, TextureHandle,
    TextureOptions, Ui, UiBuilder, vec2,
};
use wythe_review::bcf::{Field, Topic};

use super::markup::Markup;
use crate::core::jobs::pictures::thumbnail;
use crate::core::operation::Operation;
use crate::core::reviews::TopicAction;
use crate::core::reviews::topics::MARKED_SIDE;
use crate::ui::lists;
use crate::ui::widgets::{self, Icon};
use crate::window::app::App;

#[derive(Default)]
pub(super) struct Detail {
    comment: String,
    /// Of an entry in one generation of the archive, for one window. It is nothing if it cannot be read.
    picture: Operation<([u64; 2], String), Option<TextureHandle>>,
    markup: Option<Markup>,
}

impl Detail {
    pub fn show(&mut self, ui: &mut Ui, app: &App, index: usize) {
        let topic = &app.reviews.topics.archive.topics()[index];
        ui.horizontal_top(|ui| {
            view_numbers(ui, app, index, topic);
            self.picture(ui, app, index, topic);
            ui.vertical(|ui| {
                ui.horizontal(|ui| heading(ui, app, index, topic));
                ui.push_id(&topic.guid, |ui| ui.horizontal(|ui| fields(ui, app, index, topic)));
                let height = (ui.available_height() - ui.spacing().interact_size.y - 12.).max(0.);
                let area = ScrollArea::vertical().id_salt(index).auto_shrink(false).min_scrolled_height(0.);
                area.max_height(height).show(ui, |ui| conversation(ui, topic));
                ui.horizontal(|ui| self.reply(ui, app, index));
            });
        });
        self.markup.take_if(|markup| {
            let mut is_done = false;
            let is_dismissed = widgets::modal(ui.ctx(), "markup", |ui| is_done = markup.show(ui, app));
            // A stray click beside the dialog must not cost the marks.
            is_done || (is_dismissed && !markup.has_marks())
        });
    }

    /// It leads back to its view.
    fn picture(&mut self, ui: &mut Ui, app: &App, index: usize, topic: &Topic) {
        let state = &app.reviews.topics;
        let Some(name) = topic.viewpoints.get(state.view).and_then(|view| view.snapshot.as_ref()) else { return };
        let texture = self.picture.get(
            &app.runner,
            "reading a snapshot",
            ([state.generation, app.windows], name.clone()),
            || {
                let (context, bytes) = (ui.ctx().clone(), state.archive.entry(name).map(<[u8]>::to_vec));
                move || texture(&context, &bytes?)
            },
        );
        let Some(Some(texture)) = texture else { return };
        let room = vec2(ui.available_width() * 0.32, ui.available_height() - 2.);
        let picture = Image::new(&*texture).max_size(room).corner_radius(5).sense(Sense::click()).alt_text("Snapshot");
        let shown = ui.add(picture).on_hover_text("Go to this view");
        if shown.clicked() {
            app.send(TopicAction::GoTo { topic: index, view: state.view });
        }
        let corner = UiBuilder::new().max_rect(shown.rect.shrink(6.)).layout(Layout::bottom_up(Align::Min));
        if widgets::button(&mut ui.new_child(corner), Icon::Pencil, "Mark up").clicked() {
            self.markup = Some(Markup::new(index, state.view, texture.clone()));
        }
        ui.add_space(4.);
    }

    fn reply(&mut self, ui: &mut Ui, app: &App, index: usize) {
        let width = (ui.available_width() - 235.).max(60.);
        let field = ui.add(widgets::field(ui, &mut self.comment, Icon::Reply, "Add a comment").desired_width(width));
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        super::author_field(ui, app);
        let is_clicked = ui.button("Comment").clicked();
        if (is_clicked || is_entered) && !self.comment.trim().is_empty() {
            app.send(TopicAction::Comment(index, self.comment.trim().to_owned()));
            self.comment.clear();
        }
    }
}

fn texture(context: &Context, bytes: &[u8]) -> Option<TextureHandle> {
    let picture = thumbnail(bytes, MARKED_SIDE).ok()?;
    let size = [picture.width() as usize, picture.height() as usize];
    Some(context.load_texture("snapshot", ColorImage::from_rgba_unmultiplied(size, &picture), TextureOptions::LINEAR))
}

/// A number for each view, if there are several.
fn view_numbers(ui: &mut Ui, app: &App, index: usize, topic: &Topic) {
    if topic.viewpoints.len() < 2 {
        return;
    }
    ui.vertical(|ui| {
        for view in 0..topic.viewpoints.len() {
            let number = ui.selectable_label(view == app.reviews.topics.view, (view + 1).to_string());
            if number.on_hover_text("Go to this view").clicked() {
                app.send(TopicAction::GoTo { topic: index, view });
            }
        }
    });
}

fn heading(ui: &mut Ui, app: &App, index: usize, topic: &Topic) {
    let current = topic.status.as_deref().unwrap_or("No status");
    lists::at_right(ui, |ui| {
        let statuses = ComboBox::from_id_salt("status").selected_text(current).show_ui(ui, |ui| {
            for status in app.reviews.topics.archive.statuses() {
                if ui.selectable_label(status == current, &status).clicked() && status != current {
                    app.send(TopicAction::SetStatus(index, status));
                }
            }
        });
        statuses.response.accessible_name("Status");
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add(Label::new(widgets::strong(&topic.title)).truncate());
        });
    });
}

fn fields(ui: &mut Ui, app: &App, index: usize, topic: &Topic) {
    let set = |field| app.send(TopicAction::Set(index, field));
    let current = topic.priority.as_deref().unwrap_or("No priority");
    let priorities = ComboBox::from_id_salt("priority").width(96.).selected_text(current).show_ui(ui, |ui| {
        for priority in app.reviews.topics.archive.priorities().into_iter().chain([String::new()]) {
            let label = if priority.is_empty() { "No priority" } else { &priority };
            if ui.selectable_label(label == current, label).clicked() && label != current {
                set(Field::Priority(priority));
            }
        }
    });
    priorities.response.accessible_name("Priority");
    let width = (ui.available_width() / 3. - ui.spacing().item_spacing.x).clamp(40., 190.);
    if let Some(who) =
        widgets::entry(ui, topic.assigned_to.as_deref().unwrap_or_default(), Icon::User, "For whom", width)
    {
        set(Field::AssignedTo(who));
    }
    let due = day(&topic.due).unwrap_or_default();
    if let Some(due) = widgets::entry(ui, &due, Icon::Calendar, "Due (YYYY-MM-DD)", width) {
        set(Field::Due(due));
    }
    if let Some(labels) = widgets::entry(ui, &topic.labels.join(", "), Icon::Tag, "Labels", width) {
        set(Field::Labels(labels.split(',').map(String::from).collect()));
    }
}

fn conversation(ui: &mut Ui, topic: &Topic) {
    ui.label(byline(vec![topic.author.clone(), day(&topic.created), topic.kind.clone()]));
    if let Some(description) = &topic.description {
        ui.label(description);
    }
    for comment in &topic.comments {
        ui.horizontal_wrapped(|ui| {
            ui.label(byline(vec![comment.author.clone(), day(&comment.date)]));
            ui.label(&comment.text);
        });
    }
}

/// Of a date and time as ISO 8601 writes it.
fn day(date: &Option<String>) -> Option<String> {
    date.as_ref().map(|date| date.chars().take("2000-01-01".len()).collect())
}

fn byline(facts: Vec<Option<String>>) -> RichText {
    RichText::new(facts.into_iter().flatten().collect::<Vec<_>>().join(" · ")).weak()
}

//! The form for a new topic.

use std::sync::{Arc, Weak};

use eframe::egui::{Button, Key, TextEdit, Ui};
use wythe_review::bcf::NewTopic;

use crate::core::reviews::TopicAction;
use crate::ui::widgets::{self, Icon};
use crate::window::app::App;

const WIDTH: f32 = 520.;

#[derive(Default)]
pub(super) struct Form {
    title: String,
    description: String,
    /// The draft that the two started from.
    draft: Weak<NewTopic>,
}

impl Form {
    pub fn show(&mut self, ui: &mut Ui, app: &App, draft: &Arc<NewTopic>) {
        let is_new = !self.draft.ptr_eq(&Arc::downgrade(draft));
        if is_new {
            let NewTopic { title, description, .. } = NewTopic::clone(draft);
            *self = Self { title, description, draft: Arc::downgrade(draft) };
        }
        let field = ui.add(widgets::field(ui, &mut self.title, Icon::MessageSquare, "Title").desired_width(WIDTH));
        if is_new {
            field.request_focus();
        }
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        ui.add(
            TextEdit::multiline(&mut self.description).hint_text("Description").desired_rows(3).desired_width(WIDTH),
        );
        ui.horizontal(|ui| {
            let is_titled = !self.title.trim().is_empty();
            let is_clicked = ui.add_enabled(is_titled, Button::new("Add topic")).clicked();
            if is_titled && (is_clicked || is_entered) {
                let (title, description) = (self.title.clone(), self.description.clone());
                app.send(TopicAction::Add { title, description, backdrop: app.backdrop() });
            }
            if ui.button("Cancel").clicked() {
                app.send(TopicAction::CancelDraft);
            }
            super::author_field(ui, app);
            ui.weak("The view is stored as it is when you add the topic.");
        });
    }
}

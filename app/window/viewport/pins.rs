//! Topics in the 3D view: a pin for each that is listed, and the lines of the view that shows.

use std::sync::Arc;

use eframe::egui::{Color32, Rect, Sense, Stroke, Ui, Vec2, vec2};
use glam::DVec3;

use super::screen::Scene;
use crate::core::federation::Roster;
use crate::core::operation::Latest;
use crate::core::reviews::{Review, TopicAction};
use crate::core::view::pins;
use crate::ui::{theme, widgets};
use crate::window::app::App;

/// More than these would hide the model.
const MOST_PINS: usize = 300;
const STEM: Vec2 = vec2(0.0, -20.0);
const RED: Color32 = Color32::from_rgb(226, 44, 44);

/// One for each topic of the archive.
type Places = (Arc<wythe_review::bcf::Archive>, Vec<Option<DVec3>>);

#[derive(Default)]
pub struct Pins {
    /// Its key has the archive's address. The value holds on to the archive, so that no other can get that address.
    places: Latest<(Roster, usize), Places>,
}

impl Pins {
    pub fn show(&mut self, ui: &Ui, scene: &Scene) {
        let Scene { app, screen, painter, .. } = *scene;
        let topics = &app.reviews.topics;
        if app.pinned_topics.is_empty() || app.view().explode.is_some() {
            return;
        }
        let key = (app.federation.roster(), Arc::as_ptr(&topics.archive) as usize);
        self.places.update(&app.runner, "placing the topics' pins", key, || {
            let (archive, federation) = (topics.archive.clone(), app.federation.clone());
            move || (archive.clone(), pins::of(&archive, &federation))
        });
        let Some((archive, places)) = self.places.value() else { return };
        let shown =
            app.pinned_topics.iter().filter_map(|&topic| Some((topic, screen.place_of((*places.get(topic)?)?)?)));
        for (index, at) in shown.take(MOST_PINS) {
            let (topic, head) = (&archive.topics()[index], at + STEM);
            let color = match (topics.selected == Some(index), topic.is_done()) {
                (true, _) => theme::ACCENT,
                (false, true) => Color32::from_gray(150),
                (false, false) => RED,
            };
            painter.line_segment([at, head], Stroke::new(1.5, color));
            painter.circle_filled(at, 2.5, color);
            widgets::paint_badge(painter, head, index + 1, color);
            let area = Rect::from_center_size(head, Vec2::splat(18.0)).intersect(screen.rect);
            let response = ui.interact(area, ui.scope_id().with(("pin", index)), Sense::click());
            if widgets::named(response, &format!("Pin {}", index + 1)).on_hover_text(&topic.title).clicked() {
                app.send(TopicAction::GoTo { topic: index, view: 0 });
            }
        }
    }
}

fn lines_of(app: &App) -> Option<&[[DVec3; 2]]> {
    let topics = &app.reviews.topics;
    let topic = topics.archive.topics().get(topics.selected?)?;
    (app.looks.review() == Some(Review::Topics)).then(|| topic.lines(topics.view))
}

pub fn draw_lines(Scene { app, screen, painter, .. }: &Scene) {
    /// In metres before the eye.
    const NEAREST: f64 = 0.01;
    for &[a, b] in lines_of(app).unwrap_or_default() {
        // An end that is behind the eye is brought along the line to just before it.
        let in_front = |end: DVec3, other: DVec3| {
            let [depth, other_depth] = [end, other].map(|point| screen.camera.depth_of(point));
            let is_behind = depth < NEAREST && other_depth > NEAREST && !screen.camera.orthographic;
            screen.project(if is_behind { end.lerp(other, (NEAREST - depth) / (other_depth - depth)) } else { end })
        };
        if let Some((a, b)) = in_front(a, b).zip(in_front(b, a)) {
            painter.line_segment([a, b], Stroke::new(2.5, RED));
        }
    }
}

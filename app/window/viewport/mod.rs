//! The 3D view, with the tools that work in it and what floats over it.

mod cards;
mod cube;
mod labels;
mod measuring;
mod navigation;
mod screen;
mod sectioning;
mod selecting;

use std::time::Duration;

use eframe::egui::emath::easing;
use eframe::egui::layers::ShapeIdx;
use eframe::egui::{Align2, Id, Painter, Rect, Role, Sense, Shape, Ui, Vec2, WidgetInfo, vec2};
pub use navigation::mouse_help;
use screen::{Scene, Screen};

use super::app::{App, Tool};
use crate::core::view::Explode;

const EXPLODE_SECONDS: f32 = 0.45;

#[derive(Default)]
pub struct Viewport {
    navigation: navigation::Navigation,
    selecting: selecting::Selecting,
    measuring: measuring::Measuring,
    labels: labels::Labels,
    cards: cards::Cards,
    /// The view's explosion, or the last one while it closes.
    explode: Option<Explode>,
}

/// What the 3D view is to show in this frame, and where its picture goes.
pub struct Showing {
    pub screen: Screen,
    pub painter: Painter,
    /// Under all else that the view has painted.
    pub place: ShapeIdx,
    pub explode: Option<Explode>,
    /// How far open the explosion is.
    pub amount: Option<f64>,
}

impl Viewport {
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, app: &App, frame_time: Duration) -> Showing {
        let response = &ui.allocate_rect(rect, Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "3D view"));
        let painter = ui.painter_at(rect);
        let place = painter.add(Shape::Noop);

        let screen = self.navigation.update(ui, response, app);
        let scene = &Scene { app, screen, response, painter: &painter };
        match app.tool {
            Tool::Select => self.selecting.update(scene),
            Tool::Section => sectioning::update(ui, scene),
            Tool::Measure | Tool::Walk => {}
        }
        self.selecting.context_menu(scene);

        let amount = self.animate_explosion(ui, app);
        self.labels.show(ui, scene, amount);
        if app.tool == Tool::Measure {
            self.measuring.update(ui, scene);
        } else {
            self.measuring.stop();
        }
        for measurement in &app.measurements {
            measuring::draw(ui, scene, measurement);
        }
        cube::show(ui, &screen, app);
        self.show_cards(ui, rect, app, frame_time);
        Showing { screen, painter, place, explode: self.explode.clone(), amount }
    }

    /// Returns how far open it is.
    fn animate_explosion(&mut self, ui: &Ui, app: &App) -> Option<f64> {
        let (id, wanted) = (Id::unique("explode"), &app.view().explode);
        let openness =
            ui.ctx().animate_bool_with_time_and_easing(id, wanted.is_some(), EXPLODE_SECONDS, easing::cubic_out);
        if wanted.is_some() || openness == 0.0 {
            self.explode = wanted.clone();
        }
        self.explode.as_ref().map(|explode| explode.amount * f64::from(openness))
    }

    fn show_cards(&mut self, ui: &Ui, rect: Rect, app: &App, frame_time: Duration) {
        self.cards.reminders(ui, rect, app);
        if ui.input(|input| !input.raw.hovered_files.is_empty()) {
            cards::card(ui, rect, "drop", Align2::CENTER_CENTER, Vec2::ZERO, |ui| {
                ui.heading("Drop to open it here");
            });
        }
        let has_bar = app.tool != Tool::Select || app.view().explode.is_some();
        if has_bar {
            cards::card(ui, rect, "tool bar", Align2::CENTER_BOTTOM, Vec2::ZERO, |ui| {
                ui.horizontal(|ui| self.tool_bar(ui, app));
            });
        }
        let above_bar = vec2(0.0, if has_bar { 44.0 } else { 0.0 });
        if let Some(legend) = &app.view().legend {
            cards::card(ui, rect, "legend", Align2::LEFT_BOTTOM, above_bar, |ui| {
                cards::legend(ui, app, legend, rect.height() * 0.4);
            });
        }
        if app.settings.show_statistics {
            cards::card(ui, rect, "statistics", Align2::RIGHT_BOTTOM, above_bar, |ui| {
                cards::statistics(ui, app, frame_time);
            });
        }
    }

    fn tool_bar(&mut self, ui: &mut Ui, app: &App) {
        match app.tool {
            Tool::Select => cards::explode_bar(ui, app),
            Tool::Section => sectioning::bar(ui, app),
            Tool::Measure => self.measuring.bar(ui, app),
            Tool::Walk => {
                ui.weak("W A S D to walk  ·  Q E down and up  ·  Shift to run  ·  drag to look  ·  Esc to stop");
            }
        }
    }
}

//! The 3D view, with the tools that work in it and what floats over it.

mod boundaries;
mod cards;
mod cube;
mod labels;
mod measuring;
mod navigation;
mod pins;
mod placing;
mod pointing;
mod screen;
mod sectioning;
mod selecting;
mod sightings;
mod stations;
mod structure;
mod walking;

use std::time::Duration;

use eframe::egui::emath::easing;
use eframe::egui::layers::ShapeIdx;
use eframe::egui::{Align2, Id, Key, Painter, Rect, Role, Sense, Shape, Ui, Vec2, WidgetInfo, vec2};
pub use navigation::mouse_help;
use screen::{Scene, Screen};

use super::app::{App, Tool};
use crate::core::view::Explode;
use crate::ui::raster::Overlay;

const EXPLODE_SECONDS: f32 = 0.45;

#[derive(Default)]
pub struct Viewport {
    navigation: navigation::Navigation,
    selecting: selecting::Selecting,
    measuring: measuring::Measuring,
    walking: walking::Walking,
    pointing: pointing::Pointing,
    boundaries: boundaries::Boundaries,
    sightings: sightings::Sightings,
    labels: labels::Labels,
    cards: cards::Cards,
    pins: pins::Pins,
    placing: placing::Placing,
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

        let screen = self.navigation.update(ui, response, app, &mut self.walking);
        let scene = &Scene { app, screen, response, painter: &painter };
        match app.tool {
            Tool::Select if self.placing.update(ui, scene) => {}
            Tool::Select => self.selecting.update(scene),
            Tool::Section => sectioning::update(ui, scene),
            Tool::Walk => self.walking.update(scene),
            Tool::Measure => {}
        }
        self.selecting.context_menu(scene);

        let amount = self.animate_explosion(ui, app);
        if app.tool == Tool::Select {
            self.pointing.update(scene, amount);
            self.boundaries.tooltip(scene);
        }
        self.sightings.show(ui, scene);
        self.labels.show(ui, scene, amount);
        if app.tool == Tool::Measure {
            self.measuring.update(ui, scene);
        } else {
            self.measuring.stop();
        }
        for measurement in &app.measurements {
            measuring::draw(ui, scene, measurement);
        }
        pins::draw_lines(scene);
        self.pins.show(ui, scene);
        cube::show(ui, &screen, app);
        self.show_cards(ui, &screen, app, frame_time);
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

    fn show_cards(&mut self, ui: &Ui, screen: &Screen, app: &App, frame_time: Duration) {
        let rect = screen.rect;
        self.cards.reminders(ui, rect, app, self.sightings.speck_count());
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
        let mut above_bar = vec2(0.0, if has_bar { 44.0 } else { 0.0 });
        if let Some((member, by)) = placing::subject(app).filter(|_| !has_bar) {
            above_bar.y = 84.0;
            cards::card(ui, rect, "placing", Align2::CENTER_BOTTOM, Vec2::ZERO, |ui| {
                self.placing.bar(ui, app, member, by)
            });
        }
        if let Some(legend) = &app.view().legend {
            cards::card(ui, rect, "legend", Align2::LEFT_BOTTOM, above_bar, |ui| {
                cards::legend(ui, app, legend, rect.height() * 0.4);
            });
        }
        if app.tool == Tool::Walk {
            cards::card(ui, rect, "small plan", Align2::RIGHT_BOTTOM, above_bar, |ui| {
                self.walking.plan(ui, app, screen)
            });
        } else if app.settings.show_statistics {
            cards::card(ui, rect, "statistics", Align2::RIGHT_BOTTOM, above_bar, |ui| {
                cards::statistics(ui, app, frame_time);
            });
        } else if boundaries::are_shown(app) {
            cards::card(ui, rect, "boundaries", Align2::RIGHT_BOTTOM, above_bar, |ui| boundaries::legend(ui, app));
        }
    }

    fn tool_bar(&mut self, ui: &mut Ui, app: &App) {
        match app.tool {
            Tool::Select => cards::explode_bar(ui, app),
            Tool::Section => sectioning::bar(ui, app),
            Tool::Measure => self.measuring.bar(ui, app),
            Tool::Walk => self.walking.bar(ui),
        }
    }

    /// The labels, measurements and legend, as they would show on a view of this size in points.
    pub fn overlay(&mut self, app: &App, size: Vec2, pixels_per_point: f32) -> Overlay {
        Overlay::of(&app.context, size, pixels_per_point, |ui| {
            let rect = ui.max_rect();
            let (response, painter) = (&ui.allocate_rect(rect, Sense::hover()), &ui.painter_at(rect));
            let scene = &Scene { app, screen: Screen { rect, camera: app.view().camera }, response, painter };
            self.sightings.mark_specks(ui, scene);
            pins::draw_lines(scene);
            self.labels.show(ui, scene, app.view().explode.as_ref().map(|explode| explode.amount));
            for measurement in &app.measurements {
                measuring::draw(ui, scene, measurement);
            }
            if let Some(legend) = &app.view().legend {
                cards::card(ui, rect, "legend", Align2::LEFT_BOTTOM, Vec2::ZERO, |ui| {
                    cards::plain_legend(ui, legend, rect.height() * 0.7);
                });
            }
        })
    }
}

/// The keys that a tool has a use for, and which are no shortcuts while it is in use.
pub fn keys_of(tool: Tool) -> &'static [Key] {
    match tool {
        Tool::Walk => &walking::KEYS,
        Tool::Measure => &measuring::KEYS,
        Tool::Select | Tool::Section => &[],
    }
}

//! The 3D view, with the tools that work in it and what floats over it.

mod cards;
mod cube;
mod labels;
mod measuring;
mod navigation;
mod picture;
mod sectioning;
mod selecting;

use eframe::egui::{
    Align2, Id, Painter, Pos2, Rect, Response, Role, Sense, Ui, Vec2, WidgetInfo, emath::GuiRounding, emath::easing,
    vec2,
};
use glam::{DVec2, DVec3};
use wythe_renderer::{Camera, View};

pub use navigation::mouse_help;

use super::{Session, Tool};
use crate::stage::{Hit, Transient};
use crate::view::measure::Aim;
use crate::view::{Explode, ViewState};

#[derive(Default)]
pub struct Viewport {
    picture: picture::Picture,
    navigation: navigation::Navigation,
    selecting: selecting::Selecting,
    measuring: measuring::Measuring,
    labels: labels::Labels,
    cards: cards::Cards,
    explode: Option<Explode>,
}

/// The 3D view as it is on screen.
#[derive(Clone, Copy, PartialEq)]
struct Screen {
    rect: Rect,
    camera: Camera,
}

impl Screen {
    fn size(&self) -> DVec2 {
        DVec2::new(self.rect.width().into(), self.rect.height().into())
    }

    /// From the view's top left corner, in points.
    fn local(&self, at: Pos2) -> DVec2 {
        DVec2::new((at.x - self.rect.left()).into(), (at.y - self.rect.top()).into())
    }

    fn project(&self, point: DVec3) -> Option<Pos2> {
        self.camera.project(point, self.size()).map(|at| self.rect.min + vec2(at.x as f32, at.y as f32))
    }

    fn metres_per_point(&self, near: DVec3) -> f64 {
        self.camera.height_at(self.camera.depth_of(near).max(0.01)) / self.size().y
    }

    fn view(&self, session: &Session) -> View {
        View { camera: self.camera, ..session.picture_of(session.view_size()) }
    }

    fn pick(&self, session: &mut Session, at: Pos2) -> Option<Hit> {
        // A near miss still hits a thin line.
        self.pick_within(session, at, 3.0).first().copied()
    }

    fn pick_within(&self, session: &mut Session, at: Pos2, reach: f32) -> Vec<Hit> {
        let view = self.view(session);
        let (pixel, reach) = (self.local(at) * f64::from(view.scale_factor), (reach * view.scale_factor) as u32);
        session.stage.as_mut().map(|stage| stage.pick(&session.federation, &view, pixel, reach)).unwrap_or_default()
    }
}

/// What a tool is given each frame.
struct Scene<'a> {
    screen: Screen,
    response: &'a Response,
    painter: &'a Painter,
}

impl Scene<'_> {
    /// The cursor as it would lie over the element if no explosion had moved it.
    fn aim(&self, hit: &Hit, cursor: Pos2) -> Aim {
        let screen = self.screen;
        Aim {
            camera: Camera { target: screen.camera.target - hit.offset, ..screen.camera },
            size: screen.size(),
            pixel: screen.local(cursor),
            surface: wythe_geometry::Plane { point: hit.surface.point - hit.offset, ..hit.surface },
        }
    }
}

impl Viewport {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let rect = ui.max_rect().round_to_pixels(ui.pixels_per_point());
        if rect.width() < 1.0 || rect.height() < 1.0 {
            return;
        }
        session.view_extent = rect.size();
        let response = &ui.allocate_rect(rect, Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "3D view"));
        let painter = &ui.painter_at(rect);
        // The picture is drawn last, so that it shows this frame's input, but it lies under all else.
        let backmost = painter.add(eframe::egui::Shape::Noop);

        let screen = self.navigation.update(ui, response, session);
        let scene = Scene { screen, response, painter };
        let mut hurried = false;
        match session.tool {
            Tool::Select => self.selecting.update(&scene, session),
            Tool::Section => hurried = sectioning::update(ui, &scene, session),
            Tool::Measure | Tool::Walk => {}
        }
        self.selecting.context_menu(&scene, session);

        let (view, amount) = self.animate_explosion(ui, &session.view);
        if let Some(stage) = &mut session.stage {
            stage.update(&session.federation, &view, &Transient { hover: session.hover.clone(), amount, hurried });
        }
        if let Some(shape) = self.picture.update(&screen, session, amount) {
            painter.set(backmost, shape);
        }
        self.labels.show(ui, &scene, session, amount);
        if session.tool == Tool::Measure {
            self.measuring.update(ui, &scene, session);
        } else {
            self.measuring.stop();
        }
        session.measurements.iter().for_each(|measurement| measuring::draw(ui, &scene, session, measurement));
        cube::show(ui, &screen, session);
        self.show_cards(ui, rect, session);
    }

    /// The view to draw, whose explosion may still be closing, and how far open that is.
    fn animate_explosion(&mut self, ui: &Ui, view: &ViewState) -> (ViewState, Option<f64>) {
        let openness = ui.ctx().animate_bool_with_time_and_easing(
            Id::unique("explode"),
            view.explode.is_some(),
            0.45,
            easing::cubic_out,
        );
        self.explode = view.explode.clone().or(self.explode.take().filter(|_| openness > 0.0));
        let amount = self.explode.as_ref().map(|explode| explode.amount * f64::from(openness));
        (ViewState { explode: self.explode.clone(), ..view.clone() }, amount)
    }

    fn show_cards(&mut self, ui: &Ui, rect: Rect, session: &mut Session) {
        self.cards.reminders(ui, rect, session);
        if ui.input(|input| !input.raw.hovered_files.is_empty()) {
            cards::card(ui, rect, "drop", Align2::CENTER_CENTER, Vec2::ZERO, |ui| {
                drop(ui.heading("Drop to open it here"))
            });
        }
        let has_bar = session.tool != Tool::Select || session.view.explode.is_some();
        if has_bar {
            cards::card(ui, rect, "tool bar", Align2::CENTER_BOTTOM, Vec2::ZERO, |ui| {
                ui.horizontal(|ui| match session.tool {
                    Tool::Select => cards::explode_bar(ui, session),
                    Tool::Section => sectioning::bar(ui, session),
                    Tool::Measure => self.measuring.bar(ui, session),
                    Tool::Walk => {
                        drop(ui.weak(
                            "W A S D to walk  ·  Q E down and up  ·  Shift to run  ·  drag to look  ·  Esc to stop",
                        ))
                    }
                });
            });
        }
        let above_bar = vec2(0.0, if has_bar { 44.0 } else { 0.0 });
        if let Some(legend) = session.view.legend.clone() {
            cards::card(ui, rect, "legend", Align2::LEFT_BOTTOM, above_bar, |ui| {
                cards::legend(ui, session, &legend, rect.height() * 0.4)
            });
        }
        if session.settings.show_statistics {
            cards::card(ui, rect, "statistics", Align2::RIGHT_BOTTOM, above_bar, |ui| {
                cards::statistics(ui, session, self.picture.frame_time)
            });
        }
    }
}

//! The 3D view, with the tools that work in it and what floats over it.

mod navigation;
mod picture;
mod selecting;

use eframe::egui::{Painter, Pos2, Rect, Response, Role, Sense, Ui, WidgetInfo, emath::GuiRounding, vec2};
use glam::{DVec2, DVec3};
use wythe_renderer::{Camera, View};

pub use navigation::mouse_help;

use super::{Session, Tool};
use crate::stage::{Hit, Transient};

#[derive(Default)]
pub struct Viewport {
    picture: picture::Picture,
    navigation: navigation::Navigation,
    selecting: selecting::Selecting,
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
        let view = self.view(session);
        session.stage.as_mut()?.pick(&session.federation, &view, self.local(at) * f64::from(view.scale_factor))
    }
}

/// What a tool is given each frame.
struct Scene<'a> {
    screen: Screen,
    response: &'a Response,
    painter: &'a Painter,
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
        let transient = Transient { hover: session.hover.clone(), ..Default::default() };
        if session.tool == Tool::Select {
            self.selecting.update(&scene, session);
        }
        self.selecting.context_menu(&scene, session);
        if let Some(stage) = &mut session.stage {
            stage.update(&session.federation, &session.view, &transient);
        }
        if let Some(shape) = self.picture.update(&screen, session, None) {
            painter.set(backmost, shape);
        }
    }
}

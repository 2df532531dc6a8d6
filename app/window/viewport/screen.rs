//! Between places on screen and places in the model.

use eframe::egui::{Painter, Pos2, Rect, Response, vec2};
use glam::{DVec2, DVec3};
use wythe_geometry::Plane;
use wythe_renderer::Camera;

use crate::core::view::measure::Aim;
use crate::stage::Hit;
use crate::stage::picking::Sight;
use crate::window::app::App;

/// A near miss still hits a thin line. In points.
const PICK_REACH: f64 = 3.0;

/// The 3D view as it is on screen.
#[derive(Clone, Copy, PartialEq)]
pub struct Screen {
    pub rect: Rect,
    pub camera: Camera,
}

impl Screen {
    pub fn size(&self) -> DVec2 {
        DVec2::new(self.rect.width().into(), self.rect.height().into())
    }

    /// From the view's top left corner, in points.
    pub fn local(&self, at: Pos2) -> DVec2 {
        DVec2::new((at.x - self.rect.left()).into(), (at.y - self.rect.top()).into())
    }

    pub fn project(&self, point: DVec3) -> Option<Pos2> {
        self.camera.project(point, self.size()).map(|at| self.rect.min + vec2(at.x as f32, at.y as f32))
    }

    /// Where a point shows, if that is within the view.
    pub fn place_of(&self, point: DVec3) -> Option<Pos2> {
        self.project(point).filter(|&at| self.rect.contains(at))
    }

    pub fn metres_per_point(&self, near: DVec3) -> f64 {
        self.camera.height_at(self.camera.depth_of(near).max(0.01)) / self.size().y
    }

    pub fn pick(&self, app: &App, at: Pos2) -> Option<Hit> {
        self.pick_within(app, at, PICK_REACH).first().copied()
    }

    pub fn pick_within(&self, app: &App, at: Pos2, reach: f64) -> Vec<Hit> {
        let Some(stage) = &app.stage else { return Vec::new() };
        let sight = Sight { camera: self.camera, size: self.size(), cursor: self.local(at), reach };
        stage.hits(&app.federation, &app.view().sections, &sight)
    }

    /// The cursor as it would lie over the element if no explosion had moved it.
    pub fn aim(&self, hit: &Hit, cursor: Pos2) -> Aim {
        Aim {
            camera: Camera { target: self.camera.target - hit.offset, ..self.camera },
            size: self.size(),
            pixel: self.local(cursor),
            surface: Plane { point: hit.surface.point - hit.offset, ..hit.surface },
        }
    }
}

/// What a tool is given each frame.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub app: &'a App,
    pub screen: Screen,
    pub response: &'a Response,
    pub painter: &'a Painter,
}

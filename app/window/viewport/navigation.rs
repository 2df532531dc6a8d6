//! Moves the camera: by mouse, trackpad and keys, and smoothly to wherever a command has put it.

use eframe::egui::{CursorIcon, MouseWheelSource, PointerButton, Pos2, Response, Ui, Vec2, emath::easing};
use glam::DVec3;
use wythe_renderer::Camera;

use super::screen::Screen;
use super::stations;
use super::walking::{self, Walking};
use crate::core::settings::MousePreset;
use crate::core::{Action, ViewAction};
use crate::window::app::{App, Tool};

const FLIGHT_SECONDS: f64 = 0.35;
const RADIANS_PER_POINT: f64 = 0.007;

#[derive(Clone, Copy, PartialEq)]
enum Drag {
    Orbit,
    Pan,
}

fn drag_of(preset: MousePreset, button: PointerButton, shift: bool) -> Option<Drag> {
    use MousePreset::*;
    match (preset, button, shift) {
        (_, PointerButton::Primary, true) => None,
        (_, PointerButton::Primary, false) => Some(Drag::Orbit),
        (Revit | Archicad, PointerButton::Middle, true) | (Revit, PointerButton::Secondary, true) => Some(Drag::Orbit),
        (Blender, PointerButton::Middle, false) => Some(Drag::Orbit),
        _ => Some(Drag::Pan),
    }
}

/// What the mouse does, for the shortcut sheet.
pub fn mouse_help(preset: MousePreset) -> [(&'static str, &'static str); 7] {
    let (orbit, pan) = match preset {
        MousePreset::Wythe => ("Left drag", "Right or middle drag"),
        MousePreset::Revit | MousePreset::Archicad => ("Shift+middle drag", "Middle drag"),
        MousePreset::Blender => ("Middle drag", "Shift+middle drag"),
    };
    [
        ("Orbit", orbit),
        ("Pan", pan),
        ("Zoom", "Wheel or pinch"),
        ("Select, then its part", "Click, click again"),
        ("Add or remove", "Ctrl+click"),
        ("Select in a box", "Shift+drag"),
        ("Frame an element", "Double-click"),
    ]
}

#[derive(Default)]
pub struct Navigation {
    shown: Option<Camera>,
    goal: Camera,
    /// Where a flight to the goal began, and when.
    flight: Option<(Camera, f64)>,
    /// The point that the present gesture holds on to, and where the cursor was when it took hold.
    pivot: Option<(Pos2, DVec3)>,
    is_walking: bool,
    /// The core's count of cuts, when the goal was last set.
    cuts: u64,
}

impl Navigation {
    pub fn update(&mut self, ui: &Ui, response: &Response, app: &App, walking: &mut Walking) -> Screen {
        if self.is_walking != (app.tool == Tool::Walk) {
            self.is_walking = !self.is_walking;
            if self.is_walking {
                walking::start(app);
            } else {
                app.send(ViewAction::FlyTo(Camera {
                    field_of_view: Camera::default().field_of_view,
                    ..app.view().camera
                }));
            }
        }
        let camera = self.fly(ui, app);
        let mut screen = Screen { rect: response.rect, camera };
        if self.is_walking {
            if self.flight.is_none() {
                walking.steer(ui, response, app, &mut screen.camera);
            }
        } else {
            self.drag(ui, response, &mut screen, app);
            self.scroll(ui, response, &mut screen, app);
        }
        if screen.camera != camera {
            self.goal = screen.camera;
            self.flight = None;
            app.send(Action::MoveCamera(screen.camera));
        }
        self.shown = Some(screen.camera);
        screen
    }

    /// Where the camera is now, on its way to where the view wants it.
    fn fly(&mut self, ui: &Ui, app: &App) -> Camera {
        let now = ui.input(|input| input.time);
        if self.goal != app.view().camera {
            self.goal = app.view().camera;
            self.pivot = None;
            self.flight = self.shown.map(|shown| (shown, now));
        }
        let has_landed = self.flight.is_some_and(|(_, began)| now - began >= FLIGHT_SECONDS);
        if has_landed || self.cuts != app.camera_cuts {
            self.flight = None;
        }
        self.cuts = app.camera_cuts;
        let Some((from, began)) = self.flight else { return self.goal };
        ui.ctx().request_repaint();
        from.toward(self.goal, easing::cubic_out(((now - began) / FLIGHT_SECONDS) as f32).into())
    }

    /// What is under the cursor, else an alignment near it, else the point at the target's depth.
    fn pivot_at(&mut self, at: Pos2, screen: &mut Screen, app: &App, orbits: bool) -> DVec3 {
        if let Some((_, pivot)) = self.pivot.filter(|(held, _)| held.distance(at) < 4.0) {
            return pivot;
        }
        let hit = screen.pick(app, at).map(|hit| hit.surface.point).or_else(|| stations::line_near(app, screen, at));
        let camera = &mut screen.camera;
        if let Some(point) = hit.filter(|_| !camera.orthographic) {
            // The target follows what is looked at, so that zooming never stalls and steps suit the scale.
            let (eye, distance) = (camera.eye(), camera.depth_of(point).max(0.01));
            camera.target = eye + camera.forward() * distance;
            camera.distance = distance;
        }
        let camera = screen.camera;
        let pivot = hit.unwrap_or_else(|| {
            if orbits { camera.target } else { camera.unproject(screen.local(at), screen.size(), camera.distance) }
        });
        self.pivot = Some((at, pivot));
        pivot
    }

    fn drag(&mut self, ui: &Ui, response: &Response, screen: &mut Screen, app: &App) {
        if response.drag_started() || response.drag_stopped() {
            self.pivot = None;
        }
        let (shift, origin) = ui.input(|input| (input.modifiers.shift, input.pointer.press_origin()));
        let button = [PointerButton::Primary, PointerButton::Secondary, PointerButton::Middle]
            .into_iter()
            .find(|&it| response.dragged_by(it));
        let Some((drag, origin)) = button.and_then(|button| drag_of(app.settings.mouse, button, shift)).zip(origin)
        else {
            return;
        };
        // A plan is slid about like a sheet of paper.
        let is_plan = app.view().is_flat_plan() && button == Some(PointerButton::Primary);
        let drag = if is_plan { Drag::Pan } else { drag };
        let pivot = self.pivot_at(origin, screen, app, drag == Drag::Orbit);
        ui.ctx().set_cursor_icon(if drag == Drag::Pan { CursorIcon::Grabbing } else { CursorIcon::Move });
        apply(drag, response.drag_delta(), pivot, screen);
    }

    fn scroll(&mut self, ui: &Ui, response: &Response, screen: &mut Screen, app: &App) {
        let Some(at) = response.hover_pos().filter(|_| !response.dragged()) else { return };
        let (scroll, source) = ui.input(|input| (input.smooth_scroll_delta(), input.scroll_source()));
        let (pinch, twist) = ui.input(|input| (input.zoom_delta(), input.rotation_delta()));
        if scroll == Vec2::ZERO && pinch == 1.0 && twist == 0.0 {
            return;
        }
        let pivot = self.pivot_at(at, screen, app, false);
        let mut factor = f64::from(pinch.recip());
        if matches!(source, Some(MouseWheelSource::Trackpad | MouseWheelSource::Momentum)) {
            let orbits = ui.input(|input| input.modifiers.alt) != (app.settings.mouse == MousePreset::Blender);
            apply(if orbits { Drag::Orbit } else { Drag::Pan }, scroll, pivot, screen);
        } else {
            factor *= f64::from(-scroll.y * 0.004).exp();
        }
        screen.camera.orbit(pivot, twist.into(), 0.0);
        screen.camera.zoom(pivot, factor);
    }
}

fn apply(drag: Drag, delta: Vec2, pivot: DVec3, screen: &mut Screen) {
    let (x, y, scale) = (f64::from(delta.x), f64::from(delta.y), screen.metres_per_point(pivot));
    let camera = &mut screen.camera;
    match drag {
        _ if delta == Vec2::ZERO => {}
        Drag::Orbit => camera.orbit(pivot, -x * RADIANS_PER_POINT, y * RADIANS_PER_POINT),
        Drag::Pan => camera.target += (camera.up() * y - camera.right() * x) * scale,
    }
}

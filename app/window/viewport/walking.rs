//! The walk tool: on foot or flying, with a small plan of where one stands.

use eframe::egui::{Color32, Key, Pos2, Rect, Response, Role, Sense, Shape, Stroke, Ui, Vec2, WidgetInfo, vec2};
use glam::{DVec2, DVec3, I64Vec3};
use wythe_renderer::Camera;

use super::screen::{Scene, Screen};
use crate::core::ViewAction;
use crate::core::federation::ElementSet;
use crate::core::listings::rooms::walls_around;
use crate::core::operation::Latest;
use crate::core::view::walk::{self, EYE_HEIGHT};
use crate::stage::Hit;
use crate::ui::theme;
use crate::ui::widgets::{self, Icon};
use crate::window::app::{App, Request, Tool};

/// The keys that are the tool's own, and so no shortcuts while it is in use.
pub const KEYS: [Key; 4] = [Key::A, Key::D, Key::E, Key::F];

/// In metres, and radians, a second.
const WALKING: f64 = 2.2;
const RUNNING: f64 = 7.0;
const TURNING: f64 = 1.6;
/// The eye follows the feet up and down a step at this rate, a second.
const EASING: f64 = 12.0;
/// A face can be stood on if its normal rises at least this steeply.
const FLOOR: f64 = 0.7;

/// The small plan's side in points, and half of it in metres.
const PLAN_SIDE: f32 = 150.0;
const PLAN_REACH: f64 = 9.0;
/// The plan is cut anew only when the walker enters another cell of this size, in metres.
const PLAN_CELL: DVec3 = DVec3::new(6.0, 6.0, 0.5);

#[derive(Default)]
pub struct Walking {
    is_flying: bool,
    /// Where the eye was left, and how high the feet under it were. The eye may still be catching up with them.
    last: Option<(DVec3, f64)>,
    /// For a revision of the models, what is hidden, and a cell.
    walls: Latest<(u64, ElementSet, I64Vec3), Vec<Vec<DVec2>>>,
}

impl Walking {
    /// Moves the camera as the keys and the mouse say.
    pub fn steer(&mut self, ui: &Ui, response: &Response, app: &App, camera: &mut Camera) {
        let look = response.drag_delta() * 0.004;
        if look != Vec2::ZERO {
            camera.orbit(camera.eye(), f64::from(-look.x), f64::from(look.y));
        }
        if ui.ctx().text_edit_focused() {
            return;
        }
        if ui.input(|input| input.modifiers.is_none() && input.key_pressed(Key::F)) {
            self.is_flying = !self.is_flying;
        }
        let seconds = f64::from(ui.input(|input| input.stable_dt.min(0.2)));
        let turn = held(ui, &[Key::ArrowLeft], &[Key::ArrowRight]) * TURNING * seconds;
        if turn != 0.0 {
            camera.orbit(camera.eye(), turn, 0.0);
        }
        let wheel = if response.hovered() { f64::from(ui.input(|it| it.smooth_scroll_delta().y)) * 0.004 } else { 0.0 };
        let ahead = held(ui, &[Key::W, Key::ArrowUp], &[Key::S, Key::ArrowDown]) * seconds + wheel;
        let aside = held(ui, &[Key::D], &[Key::A]) * seconds;
        let speed = if ui.input(|input| input.modifiers.shift) { RUNNING } else { WALKING };
        let before = camera.target;
        if self.is_flying {
            let rise = held(ui, &[Key::E, Key::PageUp], &[Key::Q, Key::PageDown]) * seconds;
            camera.target += (camera.right() * aside + camera.forward() * ahead + DVec3::Z * rise) * speed;
        } else {
            let wish = (camera.right() * aside + DVec3::Z.cross(camera.right()) * ahead) * speed;
            self.stride(app, camera, wish.truncate(), seconds);
        }
        if camera.target != before || turn != 0.0 || ahead != 0.0 || aside != 0.0 {
            ui.ctx().request_repaint();
        }
    }

    fn stride(&mut self, app: &App, camera: &mut Camera, wish: DVec2, seconds: f64) {
        const SETTLED: f64 = 0.002;
        let eye = camera.eye();
        // Something else has moved the camera unless the eye is where it was left.
        let known = self.last.filter(|(left, _)| left.distance(eye) < SETTLED);
        let mut feet = eye.with_z(known.map_or(eye.z - EYE_HEIGHT, |(_, floor)| floor));
        if wish != DVec2::ZERO {
            feet = walk::walk(&app.federation, app.view(), feet, wish);
        }
        let lag = feet.z + EYE_HEIGHT - eye.z;
        if wish != DVec2::ZERO || lag.abs() > SETTLED {
            camera.target += feet.with_z(eye.z + lag * (EASING * seconds).min(1.0)) - eye;
        }
        self.last = Some((camera.eye(), feet.z));
    }

    /// A click on a floor goes there.
    pub fn update(&mut self, scene: &Scene) {
        let Scene { app, screen, response, .. } = *scene;
        if response.clicked()
            && let Some(hit) = response.interact_pointer_pos().and_then(|at| screen.pick(app, at)).filter(is_floor)
        {
            self.is_flying = false;
            stand_on(app, &hit);
        }
    }

    pub fn bar(&mut self, ui: &mut Ui) {
        if widgets::icon_button(ui, Icon::Footprints, "On foot (F)", !self.is_flying).clicked() {
            self.is_flying = false;
        }
        if widgets::icon_button(ui, Icon::Plane, "Fly through everything (F)", self.is_flying).clicked() {
            self.is_flying = true;
        }
        ui.separator();
        let hint = match self.is_flying {
            true => "W A S D to fly  ·  Q E down and up  ·  F to land",
            false => "W A S D to walk  ·  Click a floor to go there  ·  F to fly",
        };
        widgets::hint(ui, hint, 320.0);
    }

    /// North is up, and the walker is in the middle. A click goes there.
    pub fn plan(&mut self, ui: &mut Ui, app: &App, screen: &Screen) {
        let eye = screen.camera.eye();
        let cell = (eye / PLAN_CELL).floor();
        let key = (app.federation.revision(), app.view().hidden.clone(), cell.as_i64vec3());
        self.walls.update(&app.runner, "cutting the small plan", key, || {
            let (federation, view) = (app.federation.clone(), app.view().clone());
            let spot = ((cell + 0.5) * PLAN_CELL).with_z(eye.z - 0.4);
            move || walls_around(&federation, &view, spot, PLAN_REACH + PLAN_CELL.x)
        });
        let (rect, response) = ui.allocate_exact_size(Vec2::splat(PLAN_SIDE), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Where you stand"));
        let scale = f64::from(PLAN_SIDE) / 2.0 / PLAN_REACH;
        let along = |way: DVec2| vec2(way.x as f32, -way.y as f32);
        let place = |point: DVec2| rect.center() + along((point - eye.truncate()) * scale);

        let (painter, ink) = (ui.painter_at(rect), Stroke::new(1.0, ui.visuals().text_color()));
        for wall in self.walls.value().into_iter().flatten() {
            let points: Vec<Pos2> = wall.iter().copied().map(place).collect();
            if Rect::from_points(&points).intersects(rect) {
                painter.extend(points.windows(2).map(|side| Shape::line_segment([side[0], side[1]], ink)));
            }
        }
        let edge = |turn: f64| rect.center() + along(DVec2::from_angle(screen.camera.yaw + turn).perp()) * 30.0;
        let cone = vec![rect.center(), edge(0.55), edge(-0.55)];
        painter.add(Shape::convex_polygon(cone, theme::ACCENT.gamma_multiply(0.25), Stroke::NONE));
        painter.circle(rect.center(), 4.0, theme::ACCENT, Stroke::new(1.2, Color32::WHITE));
        if let Some(at) = response.interact_pointer_pos().filter(|_| response.clicked()) {
            let way = at - rect.center();
            let target = screen.camera.target + DVec3::new(way.x.into(), (-way.y).into(), 0.0) / scale;
            app.send(ViewAction::FlyTo(Camera { target, ..screen.camera }));
        }
    }
}

/// 1, −1 or 0, by which of two sets of keys is down.
fn held(ui: &Ui, more: &[Key], less: &[Key]) -> f64 {
    let is_down =
        |keys: &[Key]| ui.input(|input| !input.modifiers.command && keys.iter().any(|&key| input.key_down(key)));
    f64::from(is_down(more)) - f64::from(is_down(less))
}

pub fn is_floor(hit: &Hit) -> bool {
    hit.surface.normal.z > FLOOR
}

/// Starts walking from a spot on a floor.
pub fn stand_on(app: &App, hit: &Hit) {
    get_ready(app);
    app.send(ViewAction::FlyTo(walk::standing(hit.surface.point - hit.offset, app.view().camera.yaw)));
    app.send(Request::UseTool(Tool::Walk));
}

/// On the storey that is being looked at: in the selected room, or a few steps short of the target.
pub fn start(app: &App) {
    let camera = app.view().camera;
    if walk::is_standing(&camera) {
        return;
    }
    let room = app.selected().and_then(|it| {
        let member = app.federation.member(it.model)?;
        let is_room = member.model.node(it.node).is_a(wythe_ifc::Class::IfcSpace);
        Some(member.bounds_of(it.node)).filter(|bounds| is_room && !bounds.is_empty())
    });
    let feet = match room {
        Some(room) => room.center().with_z(room.min.z),
        None => {
            let spot = camera.target - DVec3::Z.cross(camera.right()) * camera.distance.min(12.0);
            let floors = app.federation.storeys().into_iter().map(|(_, floor)| floor);
            let floor = floors.filter(|&floor| floor <= spot.z - 0.5).max_by(f64::total_cmp);
            spot.with_z(floor.unwrap_or(spot.z - EYE_HEIGHT))
        }
    };
    get_ready(app);
    app.send(ViewAction::FlyTo(walk::standing(feet, camera.yaw)));
}

/// A plan's cut would be below the walker's eyes, and what is exploded is not where it stands.
fn get_ready(app: &App) {
    if app.view().plan.is_some() {
        app.send(ViewAction::ClearSections);
    }
    if app.view().explode.is_some() {
        app.send(ViewAction::ToggleExplode);
    }
}

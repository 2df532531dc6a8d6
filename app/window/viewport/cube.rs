//! The view cube. A face looks square on; its rim looks from an edge or a corner.

use eframe::egui::epaint::{Mesh, TextShape};
use eframe::egui::{Color32, Id, Pos2, Rect, Role, Sense, Shape, Stroke, Ui, Vec2, WidgetInfo, vec2};
use glam::DVec3;
use wythe_renderer::Camera;

use super::screen::Screen;
use crate::core::{Action, ViewAction};
use crate::ui::theme;
use crate::window::app::App;

const HALF_SIDE: f32 = 24.0;
/// Where a face's middle gives way to its rim, as a fraction of the way out.
const RIM: f32 = 0.6;

struct Face {
    name: &'static str,
    normal: DVec3,
    /// The direction in which its name reads.
    right: DVec3,
}

const FACES: [Face; 6] = [
    Face { name: "TOP", normal: DVec3::Z, right: DVec3::X },
    Face { name: "BELOW", normal: DVec3::NEG_Z, right: DVec3::X },
    Face { name: "FRONT", normal: DVec3::NEG_Y, right: DVec3::X },
    Face { name: "BACK", normal: DVec3::Y, right: DVec3::NEG_X },
    Face { name: "LEFT", normal: DVec3::NEG_X, right: DVec3::NEG_Y },
    Face { name: "RIGHT", normal: DVec3::X, right: DVec3::Y },
];

/// A face as it shows. Its own coordinates run from −1 to 1, across and down.
struct Patch {
    centre: Pos2,
    across: Vec2,
    down: Vec2,
}

impl Patch {
    fn corners(&self, [left, right]: [f32; 2], [top, bottom]: [f32; 2]) -> Vec<Pos2> {
        let corners = [(left, top), (right, top), (right, bottom), (left, bottom)];
        corners.map(|(u, v)| self.centre + self.across * u + self.down * v).to_vec()
    }

    /// Which ninth of the face a point is on: −1, 0 or 1 each way.
    fn ninth_at(&self, at: Pos2) -> Option<[f32; 2]> {
        let cross = |a: Vec2, b: Vec2| a.x * b.y - a.y * b.x;
        let (from_centre, area) = (at - self.centre, cross(self.across, self.down));
        let place = [cross(from_centre, self.down) / area, cross(self.across, from_centre) / area];
        let is_on_face = place.iter().all(|along| along.abs() <= 1.0);
        is_on_face.then(|| place.map(|along| if along.abs() > RIM { along.signum() } else { 0.0 }))
    }
}

pub fn show(ui: &Ui, screen: &Screen, app: &App) {
    let area = Rect::from_min_size(screen.rect.right_top() + vec2(-94.0, 8.0), Vec2::splat(86.0));
    let response = ui.interact(area, Id::unique("view cube"), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "View cube"));
    let (camera, visuals, painter) = (screen.camera, ui.visuals(), ui.painter_at(screen.rect));
    let flat = |it: DVec3| vec2(it.dot(camera.right()) as f32, -it.dot(camera.up()) as f32) * HALF_SIDE;
    let lit = if visuals.dark_mode { visuals.widgets.active.bg_fill } else { Color32::WHITE };
    for Face { name, normal, right } in FACES {
        let (facing, down) = (-normal.dot(camera.forward()) as f32, right.cross(normal));
        if facing < 0.04 {
            continue;
        }
        let patch = Patch { centre: area.center() + flat(normal), across: flat(right), down: flat(down) };
        let (outline, fill) = (patch.corners([-1.0, 1.0], [-1.0, 1.0]), visuals.widgets.hovered.bg_fill);
        painter.add(Shape::convex_polygon(outline.clone(), fill.lerp_to_gamma(lit, facing), Stroke::NONE));
        painter.add(Shape::closed_line(outline, Stroke::new(1.0, visuals.weak_text_color().gamma_multiply(0.7))));
        if let Some([u, v]) = response.hover_pos().and_then(|at| patch.ninth_at(at)) {
            let range = |side: f32| if side == 0.0 { [-RIM, RIM] } else { [side * RIM, side] };
            let ninth = patch.corners(range(u), range(v));
            painter.add(Shape::convex_polygon(ninth, theme::ACCENT.gamma_multiply(0.4), Stroke::NONE));
            if response.clicked() {
                let from = normal + right * f64::from(u) + down * f64::from(v);
                let Camera { yaw, pitch, .. } = Camera::looking(DVec3::ZERO, -from, -down, 1.0);
                app.send(ViewAction::FlyTo(Camera { yaw, pitch, ..app.view().camera }));
            }
        }
        let axes = [patch.across, patch.down].map(|axis| axis / HALF_SIDE);
        painter.add(slanted_text(
            ui,
            name,
            patch.centre,
            axes,
            visuals.weak_text_color().gamma_multiply(facing.sqrt()),
        ));
    }
    if response.dragged() {
        let (turn, mut turned) = (response.drag_delta() * 0.015, app.view().camera);
        turned.orbit(camera.target, (-turn.x).into(), turn.y.into());
        app.send(Action::MoveCamera(turned));
    }
}

/// Text laid into the plane that two screen directions span.
fn slanted_text(ui: &Ui, text: &str, centre: Pos2, [x, y]: [Vec2; 2], color: Color32) -> Shape {
    const OVERSIZE: f32 = 1.6;
    let galley = ui.painter().layout_no_wrap(text.to_owned(), theme::strong_font(10.0 * OVERSIZE), color);
    let middle = galley.size() / 2.0;
    let atlas = ui.ctx().fonts_mut(|fonts| fonts.font_image_size());
    let mut mesh = Mesh::default();
    eframe::egui::epaint::Tessellator::new(ui.pixels_per_point(), Default::default(), atlas, Vec::new())
        .tessellate_text(&TextShape::new(Pos2::ZERO, galley, color), &mut mesh);
    for vertex in &mut mesh.vertices {
        let from_middle = (vertex.pos.to_vec2() - middle) / OVERSIZE;
        vertex.pos = centre + x * from_middle.x + y * from_middle.y;
    }
    Shape::mesh(mesh)
}

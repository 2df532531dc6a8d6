//! The view cube. A face looks square on; its rim looks from an edge or a corner.

use eframe::egui::epaint::{Mesh, TextShape};
use eframe::egui::{Color32, Id, Pos2, Rect, Role, Sense, Shape, Stroke, Ui, Vec2, WidgetInfo, vec2};
use glam::DVec3;
use wythe_renderer::Camera;

use super::Screen;
use crate::window::{Session, theme};

const HALF_SIDE: f32 = 24.0;
/// Where a face's middle gives way to its rim, as a fraction of the way out.
const RIM: f32 = 0.6;

/// Each face's name, its normal, and the direction in which its name reads.
const FACES: [(&str, DVec3, DVec3); 6] = [
    ("TOP", DVec3::Z, DVec3::X),
    ("BELOW", DVec3::NEG_Z, DVec3::X),
    ("FRONT", DVec3::NEG_Y, DVec3::X),
    ("BACK", DVec3::Y, DVec3::NEG_X),
    ("LEFT", DVec3::NEG_X, DVec3::NEG_Y),
    ("RIGHT", DVec3::X, DVec3::Y),
];

pub fn show(ui: &Ui, screen: &Screen, session: &mut Session) {
    let area = Rect::from_min_size(screen.rect.right_top() + vec2(-94.0, 8.0), Vec2::splat(86.0));
    let response = ui.interact(area, Id::unique("view cube"), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "View cube"));
    let (camera, visuals, painter) = (screen.camera, ui.visuals(), ui.painter_at(screen.rect));
    let flat =
        |direction: DVec3| vec2(direction.dot(camera.right()) as f32, -direction.dot(camera.up()) as f32) * HALF_SIDE;
    for (name, normal, right) in FACES {
        let (facing, down) = (-normal.dot(camera.forward()) as f32, right.cross(normal));
        if facing < 0.04 {
            continue;
        }
        let (centre, x, y) = (area.center() + flat(normal), flat(right), flat(down));
        let patch = |[left, right]: [f32; 2], [top, bottom]: [f32; 2]| {
            [(left, top), (right, top), (right, bottom), (left, bottom)].map(|(u, v)| centre + x * u + y * v).to_vec()
        };
        let fill = visuals
            .widgets
            .hovered
            .bg_fill
            .lerp_to_gamma(if visuals.dark_mode { visuals.widgets.active.bg_fill } else { Color32::WHITE }, facing);
        painter.add(Shape::convex_polygon(patch([-1.0, 1.0], [-1.0, 1.0]), fill, Stroke::NONE));
        painter.add(Shape::closed_line(
            patch([-1.0, 1.0], [-1.0, 1.0]),
            Stroke::new(1.0, visuals.weak_text_color().gamma_multiply(0.7)),
        ));
        let cross = |a: Vec2, b: Vec2| a.x * b.y - a.y * b.x;
        let on_face =
            response.hover_pos().map(|at| [cross(at - centre, y), cross(x, at - centre)].map(|it| it / cross(x, y)));
        if let Some(on_face) = on_face.filter(|it| it.iter().all(|along| along.abs() <= 1.0)) {
            let [u, v] = on_face.map(|along| if along.abs() > RIM { along.signum() } else { 0.0 });
            let range = |side: f32| if side == 0.0 { [-RIM, RIM] } else { [side * RIM, side] };
            painter.add(Shape::convex_polygon(
                patch(range(u), range(v)),
                theme::ACCENT.gamma_multiply(0.4),
                Stroke::NONE,
            ));
            if response.clicked() {
                let Camera { yaw, pitch, .. } =
                    Camera::looking(DVec3::ZERO, -(normal + right * f64::from(u) + down * f64::from(v)), -down, 1.0);
                session.view.camera = Camera { yaw, pitch, ..session.view.camera };
            }
        }
        painter.add(slanted_text(
            ui,
            name,
            centre,
            [x, y].map(|axis| axis / HALF_SIDE),
            visuals.weak_text_color().gamma_multiply(facing.sqrt()),
        ));
    }
    if response.dragged() {
        let turn = response.drag_delta() * 0.015;
        session.view.camera.orbit(camera.target, (-turn.x).into(), turn.y.into());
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

//! The section tool: click a face to cut along it, and drag a handle to move the cut.

use eframe::egui::{Color32, CursorIcon, Id, Rect, Role, Sense, Shape, Stroke, Ui, Vec2, WidgetInfo, vec2};
use glam::DVec3;
use wythe_geometry::{Bounds, Plane};
use wythe_renderer::MAX_PLANES;

use super::Scene;
use crate::stage::Hit;
use crate::view::measure::SnapTargets;
use crate::window::widgets::{self, Icon};
use crate::window::{Command, Session, Tool, theme};

/// Adds a section a little behind the face that was hit.
pub fn cut_at(scene: &Scene, session: &mut Session, hit: &Hit) {
    const DEPTH: f64 = 0.01;
    let pieces = session.stage.as_ref().map(|stage| stage.pieces_of(&session.federation, hit)).unwrap_or_default();
    let face = SnapTargets::new(pieces, &session.view.sections).face(&scene.aim(hit, scene.screen.rect.center()));
    let normal = face.normal * face.normal.dot(hit.surface.normal).signum();
    add(session, Plane { point: face.point - normal * DEPTH, normal });
}

/// It takes the place of a section that faces the same way, which it would only repeat or hide.
fn add(session: &mut Session, plane: Plane) {
    session.tool = Tool::Section;
    session.view.sections.retain(|known| known.normal.dot(plane.normal) < 0.9999);
    if session.view.sections.len() < MAX_PLANES {
        session.view.sections.push(plane);
    } else {
        session.inform("Six sections can cut at once. Remove one first.");
    }
}

/// The rectangle in which a section meets the model, as far as square sections leave it.
fn outline(plane: Plane, all: &[Plane], model: Bounds) -> [DVec3; 4] {
    let level = plane.normal.cross(DVec3::Z).try_normalize().unwrap_or(DVec3::X);
    let [[left, right], [bottom, top]] = [level, level.cross(plane.normal)].map(|axis| {
        [-axis, axis].map(|outward| {
            let reach =
                model.corners().into_iter().map(|corner| (corner - plane.point).dot(outward)).fold(0.0, f64::max);
            let walls = all.iter().filter(|other| other.normal.dot(outward) > 0.9999);
            outward * walls.map(|wall| -wall.distance(plane.point)).fold(reach, f64::min)
        })
    });
    [left + bottom, right + bottom, right + top, left + top].map(|corner| plane.point + corner)
}

/// Returns whether a handle is being dragged.
pub fn update(ui: &Ui, scene: &Scene, session: &mut Session) -> bool {
    let Scene { screen, response, painter } = *scene;
    if response.hovered() {
        ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
    }
    if let Some(hit) =
        response.interact_pointer_pos().filter(|_| response.clicked()).and_then(|at| screen.pick(session, at))
    {
        cut_at(scene, session, &hit);
    }
    let (model, sections, mut is_dragging) = (session.federation.bounds(), session.view.sections.clone(), false);
    if model.is_empty() {
        return false;
    }
    for (index, plane) in session.view.sections.iter_mut().enumerate() {
        let corners = outline(*plane, &sections, model.grown(model.diagonal() * 0.01));
        let middle = corners[0].midpoint(corners[2]);
        let is_in_sight =
            |point: &DVec3| screen.project(*point).is_some_and(|at| screen.rect.shrink(16.0).contains(at));
        let nearest = screen.camera.target - plane.normal * plane.distance(screen.camera.target);
        let anchor = [if sections.len() > 3 { middle } else { plane.point }, middle]
            .into_iter()
            .find(is_in_sight)
            .unwrap_or(nearest);
        let Some(at) = screen.project(anchor) else { continue };
        let scale = screen.metres_per_point(anchor);
        let seen = screen.project(anchor + plane.normal * scale).map_or(Vec2::ZERO, |ahead| ahead - at);
        // Seen square on, a section has no direction on screen; up then brings it nearer.
        let along = if seen.length() > 0.2 { seen } else { vec2(0.0, -1.0) };

        let handle =
            ui.interact(Rect::from_center_size(at, Vec2::splat(28.0)), Id::unique(("section", index)), Sense::drag());
        handle.widget_info(|| WidgetInfo::labeled(Role::Slider, true, format!("Move section {}", index + 1)));
        let keys = ui.input(|it| {
            it.num_presses(eframe::egui::Key::PageUp) as f32 - it.num_presses(eframe::egui::Key::PageDown) as f32
        });
        let nudge = if index + 1 == sections.len() { f64::from(keys) * 0.1 } else { 0.0 };
        plane.point += plane.normal * (f64::from(handle.drag_delta().dot(along) / along.length_sq()) * scale + nudge);
        is_dragging |= handle.dragged();

        let is_active = handle.hovered() || handle.dragged();
        if let Some(points) = corners.into_iter().map(|corner| screen.project(corner)).collect::<Option<Vec<_>>>() {
            painter.add(Shape::convex_polygon(
                points.clone(),
                theme::ACCENT.gamma_multiply(if is_active { 0.08 } else { 0.0 }),
                Stroke::NONE,
            ));
            painter.add(Shape::closed_line(
                points,
                Stroke::new(1.0, theme::ACCENT.gamma_multiply(if is_active { 1.0 } else { 0.55 })),
            ));
        }
        for arrow in [along.normalized(), -along.normalized()] {
            let (base, side) = (at + arrow * 15.0, arrow.rot90() * 5.5);
            painter.add(Shape::convex_polygon(
                vec![base + side, base + arrow * 8.0, base - side],
                theme::ACCENT,
                Stroke::new(1.0, Color32::WHITE),
            ));
        }
        painter.circle(at, if is_active { 11.5 } else { 10.0 }, theme::ACCENT, Stroke::new(1.5, Color32::WHITE));
        painter.text(at, eframe::egui::Align2::CENTER_CENTER, index + 1, theme::strong_font(11.5), Color32::WHITE);
        handle.on_hover_and_drag_cursor(CursorIcon::Grab);
    }
    is_dragging
}

pub fn bar(ui: &mut Ui, session: &mut Session) {
    let count = session.view.sections.len();
    ui.weak(if count == 0 { "Click a face to cut along it, or cut across" } else { "Drag a handle, or add" });
    for (name, axis) in ["X", "Y", "Z"].into_iter().zip(DVec3::AXES) {
        if ui.button(name).accessible_name(format!("Cut across {name}")).clicked() {
            let (bounds, facing) = (
                Bounds::from_iter(session.view.shown_bounds(&session.federation)),
                -axis.dot(session.view.camera.forward()),
            );
            let point = if bounds.is_empty() { session.view.camera.target } else { bounds.center() };
            add(session, Plane { point, normal: if facing < -1e-6 { -axis } else { axis } });
        }
    }
    Command::SectionBox.tool_button(ui, session);
    if count == 0 {
        return;
    }
    ui.separator();
    for index in 0..count {
        ui.menu_button((index + 1).to_string(), |ui| {
            let sections = &mut session.view.sections;
            if widgets::button(ui, Icon::FlipVertical2, "Flip").clicked() {
                sections[index] = sections[index].flipped();
            }
            if widgets::button(ui, Icon::Trash2, "Remove").clicked() {
                sections.remove(index);
                (index == 0).then(|| session.view.leave_plan());
            }
        });
    }
    if widgets::icon_button(ui, Icon::FlipVertical2, "Flip the last section", false).clicked() {
        session.view.sections.last_mut().into_iter().for_each(|last| *last = last.flipped());
    }
    Command::ClearSections.tool_button(ui, session);
}

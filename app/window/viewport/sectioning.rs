//! The section tool: click a face to cut along it, and drag a handle to move the cut.

use eframe::egui::{
    Align2, Color32, CursorIcon, Id, Key, Popup, Pos2, Rect, Role, Sense, Shape, Stroke, Ui, Vec2, WidgetInfo, vec2,
};
use glam::DVec3;
use wythe_geometry::{Bounds, Plane};

use super::screen::{Scene, Screen};
use crate::core::ViewAction;
use crate::core::stations::{Place, StationAction};
use crate::core::tolerance::PARALLEL;
use crate::stage::Hit;
use crate::ui::theme;
use crate::ui::widgets::{self, Icon};
use crate::window::app::{App, Request, Tool};
use crate::window::commands::Command;
use crate::window::controls;

/// How far a key moves a section, in metres.
const NUDGE: f64 = 0.1;

/// Adds a section a little behind the face that was hit.
pub fn cut_at(app: &App, hit: &Hit) {
    let Plane { point, normal } = hit.surface;
    app.send(Request::UseTool(Tool::Section));
    app.send(ViewAction::CutBehind(Plane { point: point - hit.offset, normal }));
}

pub fn update(ui: &Ui, scene: &Scene) {
    let Scene { app, screen, response, .. } = *scene;
    if response.hovered() {
        ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
    }
    if response.clicked()
        && let Some(hit) = response.interact_pointer_pos().and_then(|at| screen.pick(app, at))
    {
        cut_at(app, &hit);
    }
    let model = app.federation.bounds();
    if model.is_empty() {
        return;
    }
    for index in 0..app.view().sections.len() {
        handle(ui, scene, index, model.grown(model.diagonal() * 0.01));
    }
}

/// The rectangle in which a section meets the model, as far as square sections leave it.
fn outline(plane: Plane, all: &[Plane], model: Bounds) -> [DVec3; 4] {
    let reach = |outward: DVec3| {
        let corners = model.corners().into_iter();
        let to_model = corners.map(|corner| (corner - plane.point).dot(outward)).fold(0.0, f64::max);
        let walls = all.iter().filter(|other| other.normal.dot(outward) > PARALLEL);
        outward * walls.map(|wall| -wall.distance(plane.point)).fold(to_model, f64::min)
    };
    let level = plane.normal.cross(DVec3::Z).try_normalize().unwrap_or(DVec3::X);
    let rising = level.cross(plane.normal);
    let [left, right, bottom, top] = [-level, level, -rising, rising].map(reach);
    [left + bottom, right + bottom, right + top, left + top].map(|corner| plane.point + corner)
}

/// Where a section's handle goes: at the first of these that is in sight, else where the camera looks.
fn anchor(screen: &Screen, plane: Plane, choices: [DVec3; 2]) -> DVec3 {
    let is_in_sight = |point: &DVec3| screen.project(*point).is_some_and(|at| screen.rect.shrink(16.0).contains(at));
    let looked_at = screen.camera.target - plane.normal * plane.distance(screen.camera.target);
    choices.into_iter().find(is_in_sight).unwrap_or(looked_at)
}

fn handle(ui: &Ui, scene: &Scene, index: usize, model: Bounds) {
    let Scene { app, screen, .. } = *scene;
    let sections = &app.view().sections;
    let plane = sections[index];
    let corners = outline(plane, sections, model);
    let middle = corners[0].midpoint(corners[2]);
    let is_box = sections.len() > 3;
    let anchor = anchor(&screen, plane, [if is_box { middle } else { plane.point }, middle]);
    let Some(at) = screen.project(anchor) else { return };
    let scale = screen.metres_per_point(anchor);
    let seen = screen.project(anchor + plane.normal * scale).map_or(Vec2::ZERO, |ahead| ahead - at);
    // Seen square on, a section has no direction on screen; up then brings it nearer.
    let along = if seen.length() > 0.2 { seen } else { vec2(0.0, -1.0) };

    let area = Rect::from_center_size(at, Vec2::splat(28.0));
    let response = ui.interact(area, Id::unique(("section", index)), Sense::drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Slider, true, format!("Move section {}", index + 1)));
    let mut shift = f64::from(response.drag_delta().dot(along) / along.length_sq()) * scale;
    if index + 1 == sections.len() {
        shift += NUDGE * ui.input(|it| it.num_presses(Key::PageUp) as f64 - it.num_presses(Key::PageDown) as f64);
    }
    if shift != 0.0 {
        move_section(app, index, shift);
    }
    let is_active = response.hovered() || response.dragged();
    paint_outline(scene, corners, is_active);
    paint_handle(scene, at, along.normalized(), index + 1, is_active);
    response.on_hover_and_drag_cursor(CursorIcon::Grab);
}

/// Along its normal or, if it stands square to an alignment, along that.
fn move_section(app: &App, index: usize, shift: f64) {
    let plane = app.view().sections[index];
    if let Some((_, place)) = app.station_cut().filter(|&(cut, _)| cut == index)
        && let Some(alignment) = app.federation.alignment(place.alignment)
    {
        let sense = alignment.track.heading(place.distance).dot(plane.normal).signum();
        return app.send(StationAction::Mark(Place { distance: place.distance + shift * sense, ..place }));
    }
    app.send(ViewAction::MoveSection(index, Plane { point: plane.point + plane.normal * shift, ..plane }));
}

fn paint_outline(scene: &Scene, corners: [DVec3; 4], is_active: bool) {
    let points: Option<Vec<_>> = corners.into_iter().map(|corner| scene.screen.project(corner)).collect();
    let Some(points) = points else { return };
    if is_active {
        scene.painter.add(Shape::convex_polygon(points.clone(), theme::ACCENT.gamma_multiply(0.08), Stroke::NONE));
    }
    let ink = theme::ACCENT.gamma_multiply(if is_active { 1.0 } else { 0.55 });
    scene.painter.add(Shape::closed_line(points, Stroke::new(1.0, ink)));
}

fn paint_handle(scene: &Scene, at: Pos2, along: Vec2, number: usize, is_active: bool) {
    for arrow in [along, -along] {
        let (base, side) = (at + arrow * 15.0, arrow.rot90() * 5.5);
        let corners = vec![base + side, base + arrow * 8.0, base - side];
        scene.painter.add(Shape::convex_polygon(corners, theme::ACCENT, Stroke::new(1.0, Color32::WHITE)));
    }
    scene.painter.circle(at, if is_active { 11.5 } else { 10.0 }, theme::ACCENT, Stroke::new(1.5, Color32::WHITE));
    scene.painter.text(at, Align2::CENTER_CENTER, number, theme::strong_font(11.5), Color32::WHITE);
}

/// Every button is always there, so that none moves under the cursor.
pub fn bar(ui: &mut Ui, app: &App) {
    let sections = &app.view().sections;
    widgets::hint(ui, if sections.is_empty() { "Click a face, or cut across" } else { "Drag a handle, or add" }, 152.0);
    for (name, axis) in ["X", "Y", "Z"].into_iter().zip(DVec3::AXES) {
        if ui.button(name).accessible_name(format!("Cut across {name}")).clicked() {
            app.send(ViewAction::CutAcross(axis));
        }
    }
    controls::tool_button(ui, app, Command::SectionBox);
    ui.separator();
    let flip = |index: usize| app.send(ViewAction::MoveSection(index, sections[index].flipped()));
    ui.add_enabled_ui(!sections.is_empty(), |ui| {
        if widgets::icon_button(ui, Icon::FlipVertical2, "Flip the last section", false).clicked() {
            flip(sections.len() - 1);
        }
        Popup::menu(&widgets::icon_button(ui, Icon::List, "Each section", false)).show(|ui| {
            for index in 0..sections.len() {
                ui.horizontal(|ui| {
                    ui.label(format!("Section {}", index + 1));
                    if widgets::button(ui, Icon::FlipVertical2, "Flip").clicked() {
                        flip(index);
                    }
                    if widgets::button(ui, Icon::Trash2, "Remove").clicked() {
                        app.send(ViewAction::RemoveSection(index));
                    }
                });
            }
        });
    });
    controls::tool_button(ui, app, Command::ClearSections);
}

//! The measure tool, and the drawing of what has been measured.

use eframe::egui::{Align2, Color32, CursorIcon, Key, Pos2, Rect, Shape, Stroke, StrokeKind, Ui, Vec2, vec2};
use glam::DVec3;
use wythe_geometry::Plane;
use wythe_ifc::Measure;

use super::labels::tag;
use super::{Scene, Screen};
use crate::stage::Hit;
use crate::view::measure::{MeasureKind, Measurement, SNAP_REACH, Snap, SnapKind, SnapTargets};
use crate::window::Session;
use crate::window::job::Memo;
use crate::window::widgets::{self, Icon};

const INK: Color32 = Color32::from_rgb(226, 60, 110);

const KINDS: [(MeasureKind, Icon, &str, &str); 5] = [
    (MeasureKind::Distance, Icon::Ruler, "Distance", "Click two points"),
    (MeasureKind::FaceToFace, Icon::UnfoldHorizontal, "Face to face", "Click two faces"),
    (MeasureKind::Angle, Icon::DraftingCompass, "Angle", "Click an arm, the corner, the other arm"),
    (MeasureKind::Area, Icon::Pentagon, "Area", "Click the corners, then the first again"),
    (MeasureKind::Point, Icon::MapPin, "Coordinates", "Click a point"),
];

type Targets = (Hit, Vec<Plane>, SnapTargets);

#[derive(Default)]
pub struct Measuring {
    kind: MeasureKind,
    taken: Vec<Snap>,
    targets: Vec<Targets>,
    /// The snap where it belongs, and how far an explosion has moved it.
    under_cursor: Memo<(Screen, Pos2, MeasureKind), Option<(Snap, DVec3)>>,
}

impl Measuring {
    pub fn stop(&mut self) {
        *self = Self { kind: self.kind, ..Self::default() };
    }

    pub fn update(&mut self, ui: &Ui, scene: &Scene, session: &mut Session) {
        let Scene { screen, response, .. } = *scene;
        let cursor = response.hover_pos().filter(|_| !response.dragged());
        let found = cursor.and_then(|cursor| {
            ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
            *self
                .under_cursor
                .get((screen, cursor, self.kind), || snap_at(scene, session, cursor, self.kind, &mut self.targets))
        });
        let is_key = |key| !ui.ctx().text_edit_focused() && ui.input(|input| input.key_pressed(key));
        if is_key(Key::Backspace) && self.taken.pop().is_none() {
            session.measurements.pop();
        }
        let mut closes = is_key(Key::Enter);
        if let Some((snap, _)) = found.filter(|_| response.clicked()) {
            let repeats = |known: &Snap| known.point.distance(snap.point) < 6.0 * screen.metres_per_point(snap.point);
            closes = self.kind == MeasureKind::Area && self.taken.iter().any(repeats);
            self.taken.extend((!closes).then_some(snap));
        }
        if self.kind.point_count().map_or(closes && self.taken.len() > 2, |count| self.taken.len() >= count) {
            self.finish(session);
        }
        if !self.taken.is_empty() {
            let snaps: Vec<_> = self.taken.iter().copied().chain(found.map(|found| found.0)).collect();
            draw(ui, scene, session, &Measurement::through(self.kind, &snaps));
        }
        found.into_iter().for_each(|(snap, offset)| draw_snap(ui, scene, &snap, offset));
    }

    fn finish(&mut self, session: &mut Session) {
        let taken = std::mem::take(&mut self.taken);
        if let (MeasureKind::FaceToFace, [a, b]) = (self.kind, &taken[..])
            && a.normal.dot(b.normal).abs() < 0.9998
        {
            session.inform("These faces are not parallel. The distance is taken square to the first.");
        }
        session.measurements.push(Measurement::through(self.kind, &taken));
    }

    pub fn bar(&mut self, ui: &mut Ui, session: &mut Session) {
        for (kind, symbol, name, _) in KINDS {
            if widgets::icon_button(ui, symbol, name, self.kind == kind).clicked() {
                (self.kind, self.taken) = (kind, Vec::new());
            }
        }
        ui.separator();
        let (_, _, name, advice) = KINDS[self.kind as usize];
        ui.label(name);
        ui.weak(advice);
        if let Some(last) = session.measurements.last() {
            if widgets::icon_button(ui, Icon::Copy, "Copy the last measurement", false).clicked() {
                ui.ctx().copy_text(describe(session, last).join("\n"));
            }
            if widgets::icon_button(ui, Icon::Trash2, "Remove all measurements (Backspace removes the last)", false)
                .clicked()
            {
                session.measurements.clear();
            }
        }
    }
}

/// The value, then its details.
fn describe(session: &Session, measurement: &Measurement) -> Vec<String> {
    // A tenth of a millimetre is as fine as a mesh is true.
    let length = |metres: f64| session.format(Measure::LENGTH, (metres * 1e4).round() / 1e4 + 0.0);
    let parts =
        |names: [&str; 3], it: DVec3| [0, 1, 2].map(|axis| format!("{} {}", names[axis], length(it[axis]))).join("   ");
    match (measurement.kind, &measurement.points[..], measurement.value()) {
        (MeasureKind::Point, &[point], _) => {
            let on_map = session.federation.frame(None).map_from_common.map(|it| it.transform_point3(point));
            let on_map = on_map.map(|it| format!("E {:.3} m   N {:.3} m   H {:.3} m", it.x, it.y, it.z));
            std::iter::once(parts(["X", "Y", "Z"], point)).chain(on_map).collect()
        }
        (MeasureKind::Distance, [a, b], _) => vec![length(a.distance(*b)), parts(["ΔX", "ΔY", "ΔZ"], (a - b).abs())],
        (MeasureKind::FaceToFace, [a, b], _) => vec![length(a.distance(*b))],
        (MeasureKind::Angle, _, Some((_, radians))) => vec![format!("{:.1}°", radians.to_degrees())],
        (MeasureKind::Area, points, Some((measure, area))) => {
            let perimeter = points.iter().zip(points.iter().cycle().skip(1)).map(|(a, b)| a.distance(*b)).sum();
            vec![session.format(measure, area), format!("Perimeter {}", length(perimeter))]
        }
        _ => Vec::new(),
    }
}

pub fn draw(ui: &Ui, scene: &Scene, session: &Session, measurement: &Measurement) {
    let Some(points) = measurement.points.iter().map(|&point| scene.screen.project(point)).collect::<Option<Vec<_>>>()
    else {
        return;
    };
    let closing = points.first().filter(|_| measurement.kind == MeasureKind::Area);
    let path: Vec<_> = points.iter().chain(closing).copied().collect();
    for stroke in [Stroke::new(4.0, Color32::from_white_alpha(170)), Stroke::new(1.8, INK)] {
        scene.painter.extend(path.windows(2).map(|side| Shape::line_segment([side[0], side[1]], stroke)));
    }
    for &point in &points {
        scene.painter.circle(point, 3.5, INK, Stroke::new(1.2, Color32::WHITE));
    }
    let middle = (points.iter().fold(Vec2::ZERO, |sum, point| sum + point.to_vec2()) / points.len() as f32).to_pos2();
    if let [value, details @ ..] = &describe(session, measurement)[..] {
        let (at, align) = if measurement.kind == MeasureKind::Area {
            (middle, Align2::CENTER_CENTER)
        } else {
            (middle - vec2(0.0, 10.0), Align2::CENTER_BOTTOM)
        };
        tag(ui, value, details.first().map_or("", String::as_str)).paint(scene.painter, at, align);
    }
}

fn draw_snap(ui: &Ui, scene: &Scene, snap: &Snap, offset: DVec3) {
    let project = |point| scene.screen.project(point + offset);
    let (Some(at), painter, stroke) = (project(snap.point), scene.painter, Stroke::new(2.0, INK)) else { return };
    if let Some((a, b)) =
        snap.edge.filter(|_| snap.kind != SnapKind::Corner).and_then(|[a, b]| project(a).zip(project(b)))
    {
        painter.line_segment([a, b], Stroke::new(2.0, INK.gamma_multiply(0.6)));
    }
    let (name, shape) = match snap.kind {
        SnapKind::Corner => (
            "Corner",
            Shape::rect_stroke(Rect::from_center_size(at, Vec2::splat(10.0)), 0.0, stroke, StrokeKind::Middle),
        ),
        SnapKind::Midpoint => (
            "Midpoint",
            Shape::closed_line(vec![at + vec2(0.0, -7.0), at + vec2(6.5, 5.0), at + vec2(-6.5, 5.0)], stroke),
        ),
        SnapKind::Edge => ("Edge", Shape::circle_stroke(at, 5.0, stroke)),
        SnapKind::Face => ("Face", Shape::circle_filled(at, 3.0, INK)),
    };
    painter.add(shape);
    tag(ui, "", name).paint(painter, at + vec2(12.0, 12.0), Align2::LEFT_TOP);
}

/// The best snap on any element near the cursor. `known` keeps their targets from one call to the next.
fn snap_at(
    scene: &Scene,
    session: &mut Session,
    cursor: Pos2,
    kind: MeasureKind,
    known: &mut Vec<Targets>,
) -> Option<(Snap, DVec3)> {
    let mut hits = scene.screen.pick_within(session, cursor, SNAP_REACH as f32);
    hits.truncate(if kind == MeasureKind::FaceToFace { 1 } else { 6 });
    let (stage, sections) = (session.stage.as_ref()?, &session.view.sections);
    known.retain(|(body, cut, _)| cut == sections && hits.iter().any(|hit| hit.same_body(body)));
    let snaps = hits.iter().map(|hit| {
        let index = known.iter().position(|it| it.0.same_body(hit)).unwrap_or_else(|| {
            known.push((*hit, sections.clone(), SnapTargets::new(stage.pieces_of(&session.federation, hit), sections)));
            known.len() - 1
        });
        let (targets, aim) = (&known[index].2, scene.aim(hit, cursor));
        (if kind == MeasureKind::FaceToFace { targets.face(&aim) } else { targets.snap(&aim) }, hit.offset)
    });
    let miss = |(snap, offset): &(Snap, DVec3)| {
        scene.screen.project(snap.point + offset).map_or(f32::MAX, |at| at.distance(cursor))
    };
    let (mut snap, offset) = snaps.min_by(|a, b| a.0.kind.cmp(&b.0.kind).then(miss(a).total_cmp(&miss(b))))?;
    // A plan is measured as a flat drawing, whether a point is on the floor or on a cut wall.
    let is_flat =
        session.view.plan.is_some() && scene.screen.camera.forward().z < -0.9999 && kind != MeasureKind::Point;
    snap.point.z = sections.first().filter(|_| is_flat).map_or(snap.point.z, |cut| cut.point.z);
    Some((snap, offset))
}

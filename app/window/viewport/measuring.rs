//! The measure tool, and the drawing of what has been measured.

use eframe::egui::{Align2, Color32, CursorIcon, Key, Pos2, Rect, Shape, Stroke, StrokeKind, Ui, Vec2, vec2};
use glam::DVec3;
use wythe_geometry::Plane;
use wythe_ifc::Measure;

use super::labels::tag;
use super::screen::{Scene, Screen};
use super::stations;
use crate::core::Action;
use crate::core::federation::ModelId;
use crate::core::operation::Operation;
use crate::core::tolerance::{PARALLEL, rounded_length};
use crate::core::view::measure::{MeasureKind, Measurement, SNAP_REACH, Snap, SnapKind, SnapTargets};
use crate::stage::Hit;
use crate::ui::widgets::{self, Icon};
use crate::window::app::App;

const INK: Color32 = Color32::from_rgb(226, 60, 110);

struct Mode {
    kind: MeasureKind,
    icon: Icon,
    name: &'static str,
    advice: &'static str,
}

const MODES: [Mode; 5] = [
    Mode {
        kind: MeasureKind::Distance,
        icon: Icon::Ruler,
        name: "Distance",
        advice: "Click two points. X, Y or Z locks an axis",
    },
    Mode {
        kind: MeasureKind::FaceToFace,
        icon: Icon::UnfoldHorizontal,
        name: "Face to face",
        advice: "Click two faces, for the gap between them",
    },
    Mode {
        kind: MeasureKind::Angle,
        icon: Icon::DraftingCompass,
        name: "Angle",
        advice: "Click an arm, the corner, the other arm",
    },
    Mode {
        kind: MeasureKind::Area,
        icon: Icon::Pentagon,
        name: "Area",
        advice: "Click the corners, then the first again",
    },
    Mode {
        kind: MeasureKind::Point,
        icon: Icon::MapPin,
        name: "Coordinates",
        advice: "Click a point, for its coordinates",
    },
];

/// The keys that lock a distance to an axis.
pub const KEYS: [Key; 3] = [Key::X, Key::Y, Key::Z];
const AXIS_COLORS: [Color32; 3] =
    [Color32::from_rgb(214, 60, 50), Color32::from_rgb(46, 150, 70), Color32::from_rgb(40, 110, 230)];

/// How many of the elements near the cursor are snapped to.
const MOST_BODIES: usize = 6;

#[derive(Default)]
pub struct Measuring {
    /// A place in [`MODES`].
    mode: usize,
    taken: Vec<Snap>,
    /// The axis that a distance is locked to.
    lock: Option<usize>,
    /// Of the elements that are near the cursor.
    targets: Vec<Targets>,
}

/// What can be snapped to on one element, as some sections leave it.
struct Targets {
    body: Hit,
    finding: Operation<Vec<Plane>, SnapTargets>,
}

/// A snap where it belongs, and how far an explosion has moved it.
#[derive(Clone, Copy)]
struct Shown {
    snap: Snap,
    offset: DVec3,
}

impl Measuring {
    pub fn stop(&mut self) {
        *self = Self { mode: self.mode, ..Self::default() };
    }

    fn kind(&self) -> MeasureKind {
        MODES[self.mode].kind
    }

    fn locked_axis(&self) -> Option<usize> {
        self.lock.filter(|_| self.kind() == MeasureKind::Distance)
    }

    pub fn update(&mut self, ui: &Ui, scene: &Scene) {
        let Scene { app, screen, response, .. } = *scene;
        let mut found = None;
        if let Some(cursor) = response.hover_pos().filter(|_| !response.dragged()) {
            ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
            found = self.snap_at(app, &screen, cursor, response.clicked(), |_| true);
        }
        let is_key = |key| !ui.ctx().text_edit_focused() && ui.input(|input| input.key_pressed(key));
        for (axis, key) in KEYS.into_iter().enumerate() {
            if is_key(key) && ui.input(|input| input.modifiers.is_none()) {
                self.lock = if self.lock == Some(axis) { None } else { Some(axis) };
            }
        }
        let pointed = found;
        if let (Some(axis), Some(found), [first]) = (self.locked_axis(), &mut found, &self.taken[..]) {
            let along = DVec3::AXES[axis];
            found.snap.point = first.point + along * along.dot(found.snap.point - first.point);
            draw_axis(scene, first.point, axis);
        }
        if is_key(Key::Backspace) && self.taken.pop().is_none() {
            app.send(Action::RemoveLastMeasurement);
        }
        let mut closes = is_key(Key::Enter);
        if let Some(Shown { snap, .. }) = found.filter(|_| response.clicked()) {
            let repeats = |known: &Snap| known.point.distance(snap.point) < 6.0 * screen.metres_per_point(snap.point);
            closes = self.kind() == MeasureKind::Area && self.taken.iter().any(repeats);
            if !closes {
                self.taken.push(snap);
            }
        }
        let is_complete = match self.kind().point_count() {
            Some(count) => self.taken.len() >= count,
            None => closes && self.taken.len() > 2,
        };
        if is_complete {
            self.finish(app);
        }
        if !self.taken.is_empty() {
            let snaps: Vec<_> = self.taken.iter().copied().chain(found.map(|found| found.snap)).collect();
            draw(ui, scene, &Measurement::through(self.kind(), &snaps));
        }
        if let Some(Shown { snap, offset }) = pointed {
            draw_snap(ui, scene, &snap, offset);
        }
    }

    fn finish(&mut self, app: &App) {
        let taken = std::mem::take(&mut self.taken);
        if let (MeasureKind::FaceToFace, [a, b]) = (self.kind(), &taken[..])
            && a.normal.dot(b.normal).abs() < PARALLEL
        {
            app.send(Action::Inform("These faces are not parallel. The distance is taken square to the first.".into()));
        }
        app.send(Action::Measure(Measurement::through(self.kind(), &taken)));
    }

    /// For another tool: shows the snap on the models that it `accepts`, and gives the point when it is clicked.
    pub fn pick_point(&mut self, ui: &Ui, scene: &Scene, accepts: impl Fn(ModelId) -> bool) -> Option<DVec3> {
        let cursor = scene.response.hover_pos().filter(|_| !scene.response.dragged())?;
        ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
        let is_click = scene.response.clicked();
        let Shown { snap, offset } = self.snap_at(scene.app, &scene.screen, cursor, is_click, accepts)?;
        draw_snap(ui, scene, &snap, offset);
        is_click.then_some(snap.point)
    }

    /// The best snap on any element near the cursor. A click waits for those whose edges are still being found.
    fn snap_at(
        &mut self,
        app: &App,
        screen: &Screen,
        cursor: Pos2,
        is_click: bool,
        accepts: impl Fn(ModelId) -> bool,
    ) -> Option<Shown> {
        let kind = self.kind();
        let mut hits = screen.pick_within(app, cursor, SNAP_REACH);
        hits.retain(|hit| accepts(hit.element.model));
        hits.truncate(if kind == MeasureKind::FaceToFace { 1 } else { MOST_BODIES });
        self.targets.retain(|known| hits.iter().any(|hit| hit.same_body(&known.body)));
        let mut snaps = Vec::new();
        for hit in &hits {
            let Some(targets) = self.targets_of(app, hit, is_click) else { continue };
            let aim = screen.aim(hit, cursor);
            let snap = if kind == MeasureKind::FaceToFace { targets.face(&aim) } else { targets.snap(&aim) };
            snaps.push(Shown { snap, offset: hit.offset });
        }
        let miss = |it: &Shown| screen.project(it.snap.point + it.offset).map_or(f32::MAX, |at| at.distance(cursor));
        let mut best =
            snaps.into_iter().min_by(|a, b| a.snap.kind.cmp(&b.snap.kind).then(miss(a).total_cmp(&miss(b))))?;
        // A plan is measured as a flat drawing, whether a point is on the floor or on a cut wall.
        if let Some(cut) = app.view().sections.first()
            && app.view().is_flat_plan()
            && kind != MeasureKind::Point
        {
            best.snap.point.z = cut.point.z;
        }
        Some(best)
    }

    fn targets_of(&mut self, app: &App, hit: &Hit, waits: bool) -> Option<&SnapTargets> {
        let stage = app.stage.as_ref()?;
        if !self.targets.iter().any(|known| known.body.same_body(hit)) {
            self.targets.push(Targets { body: *hit, finding: Operation::default() });
        }
        let finding = &mut self.targets.iter_mut().find(|known| known.body.same_body(hit))?.finding;
        let sections = &app.view().sections;
        finding.get(&app.runner, "finding edges", sections.clone(), || {
            let (pieces, sections) = (stage.pieces_of(&app.federation, hit), sections.clone());
            move || SnapTargets::new(pieces, &sections)
        });
        if waits {
            finding.wait();
        }
        finding.value()
    }

    pub fn bar(&mut self, ui: &mut Ui, app: &App) {
        for (index, mode) in MODES.iter().enumerate() {
            if widgets::icon_button(ui, mode.icon, mode.name, self.mode == index).clicked() {
                self.mode = index;
                self.taken.clear();
            }
        }
        ui.separator();
        let advice = match self.locked_axis() {
            Some(axis) => format!("Locked to {0}. Press {0} again to free it", KEYS[axis].name()),
            None => MODES[self.mode].advice.into(),
        };
        widgets::hint(ui, &advice, 246.0);
        let last = app.measurements.last();
        ui.add_enabled_ui(last.is_some(), |ui| {
            if let (true, Some(last)) =
                (widgets::icon_button(ui, Icon::Copy, "Copy the last measurement", false).clicked(), last)
            {
                app.copy(describe(app, last).join("\n"));
            }
            if widgets::icon_button(ui, Icon::Trash2, "Remove all measurements (Backspace removes the last)", false)
                .clicked()
            {
                app.send(Action::ClearMeasurements);
            }
        });
    }
}

/// A guide through the first point, across the whole view.
fn draw_axis(scene: &Scene, through: DVec3, axis: usize) {
    let ahead = through + DVec3::AXES[axis] * scene.screen.metres_per_point(through);
    let (Some(from), Some(to)) = (scene.screen.project(through), scene.screen.project(ahead)) else { return };
    let far = (to - from).normalized() * scene.screen.rect.size().length();
    scene.painter.extend(Shape::dashed_line(&[from - far, from + far], Stroke::new(1.2, AXIS_COLORS[axis]), 7.0, 4.0));
}

/// The value, then its details.
fn describe(app: &App, measurement: &Measurement) -> Vec<String> {
    let length = |metres: f64| app.format(Measure::LENGTH, rounded_length(metres));
    let parts =
        |names: [&str; 3], it: DVec3| [0, 1, 2].map(|axis| format!("{} {}", names[axis], length(it[axis]))).join("   ");
    match (measurement.kind, &measurement.points[..], measurement.value()) {
        (MeasureKind::Point, &[point], _) => {
            let on_map = app.federation.frame(None).map_from_common.map(|it| it.transform_point3(point));
            let on_map = on_map.map(|it| format!("E {:.3} m   N {:.3} m   H {:.3} m", it.x, it.y, it.z));
            std::iter::once(parts(["X", "Y", "Z"], point)).chain(on_map).chain(stations::describe(app, point)).collect()
        }
        (MeasureKind::Distance, [a, b], _) => vec![length(a.distance(*b)), parts(["ΔX", "ΔY", "ΔZ"], (a - b).abs())],
        (MeasureKind::FaceToFace, [a, b], _) => vec![length(a.distance(*b))],
        (MeasureKind::Angle, _, Some((_, radians))) => vec![format!("{:.1}°", radians.to_degrees())],
        (MeasureKind::Area, points, Some((measure, area))) => {
            let perimeter = points.iter().zip(points.iter().cycle().skip(1)).map(|(a, b)| a.distance(*b)).sum();
            vec![app.format(measure, area), format!("Perimeter {}", length(perimeter))]
        }
        _ => Vec::new(),
    }
}

pub fn draw(ui: &Ui, scene: &Scene, measurement: &Measurement) {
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
    if let [value, details @ ..] = &describe(scene.app, measurement)[..] {
        let extent = Rect::from_points(&points).size();
        let (at, align) = if measurement.kind == MeasureKind::Area {
            (middle, Align2::CENTER_CENTER)
        } else if extent.y > 2.0 * extent.x {
            // Above its middle, the label would hide a steep line.
            (middle + vec2(extent.x / 2.0 + 8.0, 0.0), Align2::LEFT_CENTER)
        } else {
            (middle - vec2(0.0, 10.0), Align2::CENTER_BOTTOM)
        };
        tag(ui, value, &details.join("\n")).paint(scene.painter, at, align);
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

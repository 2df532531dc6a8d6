//! What is written along an alignment: its stations, its changes of segment, its referents and the user's place.
//!
//! Stations are found from coarse steps to fine ones. Only a stretch that is in sight, and near enough for the next
//! step to be told apart, is divided further, so the work follows the view and not the length of the line.

use eframe::egui::{Align, Align2, Color32, Painter, Pos2, Rect, Sense, Shape, Stroke, Ui, Vec2, vec2};
use glam::DVec3;
use wythe_ifc::Measure;
use wythe_ifc::shapes::{Alignment, Stretch};

use super::labels::{Tag, Taken, shortened, tag};
use super::screen::{Scene, Screen};
use crate::core::federation::Element;
use crate::core::listings::alignments::{round_label, short_name};
use crate::core::stations::Beside;
use crate::core::tolerance::{ON_ALIGNMENT, rounded_length};
use crate::ui::{theme, widgets};
use crate::window::app::App;

/// In the unit that stations are written in. Each divides the one before.
const STEPS: [f64; 9] = [10_000.0, 5000.0, 1000.0, 500.0, 100.0, 50.0, 10.0, 5.0, 1.0];
/// The least room between two ticks, and between two labels, in points.
const TICK_ROOM: f32 = 12.0;
const LABEL_ROOM: f32 = 75.0;
/// For each step, on one alignment.
const MOST_SPANS: usize = 2000;
/// How near the cursor must be to a line for a zoom or an orbit to hold on to it, in points.
const HOLD_REACH: f32 = 60.0;
const LINE: Color32 = Color32::from_rgb(219, 64, 51);
const REFERENT: Color32 = Color32::from_rgb(140, 90, 200);

/// A length of one stretch, between two distances.
#[derive(Clone, Copy)]
struct Span {
    stretch: Stretch,
    from: f64,
    to: f64,
}

/// A place along the line, as it shows.
#[derive(Clone, Copy)]
struct Spot {
    at: Pos2,
    /// Square to the line, and upward on screen.
    across: Vec2,
}

/// One alignment that is being written on.
struct Pen<'a> {
    ui: &'a Ui,
    scene: &'a Scene<'a>,
    element: Element,
    alignment: &'a Alignment,
    /// Of its stations. They are fainter if the user is on another line, so that the two are not confused.
    ink: Color32,
}

pub fn show(ui: &Ui, scene: &Scene, taken: &mut Taken) {
    let (place, visuals) = (scene.app.station(), ui.visuals());
    let mut pens = Vec::new();
    for (element, alignment) in shown(scene.app) {
        let is_other = place.is_some_and(|place| place.alignment != element);
        let ink = if is_other { visuals.weak_text_color() } else { visuals.text_color() };
        pens.push(Pen { ui, scene, element, alignment, ink });
    }
    // The one that the user is at gets the room for its labels first.
    pens.sort_by_key(|pen| place.is_none_or(|place| place.alignment != pen.element));
    let marked = pens.first().zip(place).filter(|(pen, place)| pen.element == place.alignment);
    let mark = marked.and_then(|(pen, place)| pen.mark(place.distance, taken));
    for pen in &pens {
        pen.stations(taken);
    }
    for pen in &pens {
        pen.segments(taken);
        pen.referents(taken);
    }
    if let Some(mark) = mark {
        mark.paint(scene.painter);
    }
}

fn shown(app: &App) -> impl Iterator<Item = (Element, &Alignment)> {
    let view = app.view();
    app.federation.alignments().filter(|&(it, _)| !view.hidden.has(it) && !view.ghosted.has(it))
}

fn is_kept(app: &App, point: DVec3) -> bool {
    app.view().sections.iter().all(|plane| plane.distance(point) <= ON_ALIGNMENT)
}

/// The point of an alignment that shows nearest to the cursor, if that is near. A long line is a hair on screen, and a
/// zoom that missed it would end in empty air.
///
/// The cursor's ray is met with a level plane, which is moved to the height of the nearest point found so far.
pub fn line_near(app: &App, screen: &Screen, cursor: Pos2) -> Option<DVec3> {
    const ROUNDS: usize = 3;
    let [eye, ahead] = [1.0, 2.0].map(|depth| screen.camera.unproject(screen.local(cursor), screen.size(), depth));
    let (mut best, mut least) = (None, HOLD_REACH);
    for (_, Alignment { track, .. }) in shown(app) {
        let mut point = track.point(track.nearest(screen.camera.target));
        for _ in 0..ROUNDS {
            let aimed = eye.lerp(ahead, (point.z - eye.z) / (ahead.z - eye.z));
            if aimed.is_finite() {
                point = track.point(track.nearest(aimed));
            }
        }
        let miss = screen.project(point).map_or(f32::INFINITY, |at| at.distance(cursor));
        if miss < least && is_kept(app, point) {
            (best, least) = (Some(point), miss);
        }
    }
    best
}

/// The user's place. Its label is on a leader, so that it leaves a section free.
struct Mark {
    at: Pos2,
    top: Pos2,
    tag: Tag,
}

impl Mark {
    fn paint(self, painter: &Painter) {
        painter.line_segment([self.at, self.top], Stroke::new(1.2, theme::ACCENT));
        painter.circle(self.at, 4.0, theme::ACCENT, Stroke::new(1.2, Color32::WHITE));
        self.tag.paint(painter, self.top, Align2::CENTER_BOTTOM);
    }
}

impl Pen<'_> {
    /// None if it is out of sight or cut away.
    fn spot(&self, distance: f64) -> Option<Spot> {
        let (screen, point) = (self.scene.screen, self.alignment.track.point(distance));
        let at = screen.place_of(point).filter(|_| is_kept(self.scene.app, point))?;
        let ahead =
            screen.project(point + self.alignment.track.heading(distance) * screen.metres_per_point(point) * 10.0)?;
        let across = if ahead.distance(at) > 0.1 { (ahead - at).normalized().rot90() } else { Vec2::UP };
        Some(Spot { at, across: if across.y > 0.0 { -across } else { across } })
    }

    /// How long a length of the line from a distance on looks there, in points.
    fn room(&self, distance: f64, length: f64) -> f32 {
        let (screen, track) = (self.scene.screen, &self.alignment.track);
        let point = track.point(distance);
        let step = screen.metres_per_point(point) * 10.0;
        let ends = screen.project(point).zip(screen.project(point + track.heading(distance) * step));
        ends.map_or(0.0, |(from, to)| from.distance(to) * (length / step) as f32)
    }

    fn stations(&self, taken: &mut Taken) {
        let Alignment { stationing, track, .. } = self.alignment;
        let mut spans: Vec<_> =
            stationing.stretches().iter().map(|&it| Span { stretch: it, from: it.from, to: it.to }).collect();
        // Its ends, and each equation.
        for distance in spans.iter().map(|span| span.from).chain([track.length()]) {
            self.tick(distance, self.room(distance, track.length()) / 3.0, taken, || self.alignment.label_at(distance));
        }
        for step in STEPS.map(|step| step * stationing.unit()) {
            spans.retain(|span| may_show(&self.scene.screen, track.point(span.from.midpoint(span.to)), span, step));
            let mut parts = Vec::new();
            for span in spans {
                let mut from = span.from;
                for distance in multiples(&span, step).take(MOST_SPANS.saturating_sub(parts.len())) {
                    self.tick(distance, self.room(distance, step), taken, || round_label(self.alignment, distance));
                    parts.push(Span { from, to: distance, ..span });
                    from = distance;
                }
                parts.push(Span { from, ..span });
            }
            spans = parts;
        }
    }

    fn tick(&self, distance: f64, room: f32, taken: &mut Taken, label: impl FnOnce() -> String) {
        let Some(spot) = self.spot(distance).filter(|_| room >= TICK_ROOM) else { return };
        let is_labelled = room >= LABEL_ROOM && self.write(spot, &label(), self.ink, taken);
        let reach = spot.across * if is_labelled { 6.0 } else { 3.0 };
        self.scene.painter.line_segment([spot.at - reach, spot.at + reach], Stroke::new(1.2, LINE));
    }

    fn segments(&self, taken: &mut Taken) {
        let color = self.ui.visuals().weak_text_color();
        for segment in &self.alignment.horizontal {
            let (middle, length) = (segment.from + segment.length / 2.0, segment.length);
            if let Some(spot) = self.spot(segment.from).filter(|_| self.room(segment.from, length) >= TICK_ROOM) {
                self.scene.painter.circle(spot.at, 2.8, Color32::WHITE, Stroke::new(1.3, LINE));
            }
            if let Some(spot) = self.spot(middle).filter(|_| self.room(middle, length) >= LABEL_ROOM) {
                self.write(Spot { across: -spot.across, ..spot }, &short_name(self.alignment, segment), color, taken);
            }
        }
    }

    fn referents(&self, taken: &mut Taken) {
        let (app, referents) = (self.scene.app, &self.alignment.referents);
        for (index, referent) in referents.iter().enumerate() {
            let element = Element { node: referent.node, ..self.element };
            let Some(spot) = self.spot(referent.distance).filter(|_| !app.view().hidden.has(element)) else { continue };
            let to_next =
                referents.get(index + 1).map_or(self.alignment.track.length(), |it| it.distance - referent.distance);
            let (room, is_selected) = (self.room(referent.distance, to_next), app.view().selection.has(element));
            if room < TICK_ROOM && !is_selected {
                continue;
            }
            let corners = [Vec2::UP, Vec2::RIGHT, Vec2::DOWN, Vec2::LEFT].map(|corner| spot.at + corner * 4.5);
            let fill = if is_selected { theme::ACCENT } else { REFERENT };
            self.scene.painter.add(Shape::convex_polygon(corners.into(), fill, Stroke::new(1.0, Color32::WHITE)));
            let title = app.federation.title(element);
            if room >= LABEL_ROOM {
                let legible = REFERENT.lerp_to_gamma(self.ui.visuals().strong_text_color(), 0.4);
                self.write(Spot { across: -spot.across, ..spot }, &shortened(&title), legible, taken);
            }
            let area = Rect::from_center_size(spot.at, Vec2::splat(10.0));
            let response = widgets::named(
                self.ui.interact(area, self.ui.scope_id().with(("referent", element)), Sense::CLICK),
                &title,
            );
            app.link(
                &response.on_hover_text(format!("{title}\n{}", self.alignment.label_at(referent.distance))),
                element,
            );
        }
    }

    /// It takes its room first, and is painted last.
    fn mark(&self, distance: f64, taken: &mut Taken) -> Option<Mark> {
        let at = self.spot(distance)?.at;
        let (top, tag) = (at - vec2(0.0, 44.0), tag(self.ui, &self.alignment.label_at(distance), ""));
        taken.claim(tag.rect(top, Align2::CENTER_BOTTOM).union(Rect::from_pos(at)));
        Some(Mark { at, top, tag })
    }

    /// Beside the line, if there is room. Returns whether there was.
    fn write(&self, Spot { at, across }: Spot, text: &str, color: Color32, taken: &mut Taken) -> bool {
        let side = |part: f32| match part {
            ..-0.4 => Align::Max,
            0.4.. => Align::Min,
            _ => Align::Center,
        };
        let align = Align2([side(across.x), side(across.y)]);
        taken.write(self.ui, self.scene, align, at + across * 8.0, text, color)
    }
}

/// Whether any of a span may be in sight, and near enough for a step to be seen.
fn may_show(screen: &Screen, middle: DVec3, span: &Span, step: f64) -> bool {
    // A slope makes the line longer than its plan.
    let (camera, size, radius) = (screen.camera, screen.size(), (span.to - span.from) * 0.6);
    let seen = camera.view_from_world() * (middle - camera.eye());
    let half = size / size.y * camera.height_at(radius - seen.z) / 2.0;
    let finest = camera.height_at((-seen.z - radius).max(0.0)) / size.y;
    (seen.truncate().abs() - radius).cmple(half).all() && step >= finest * f64::from(TICK_ROOM)
}

/// The distances within a span, in order, at which the station is a multiple of a step.
fn multiples(&Span { stretch, from, to }: &Span, step: f64) -> impl Iterator<Item = f64> {
    let below = stretch.distance_of((stretch.station_at(from) / step).floor() * step);
    let from_before = (-1..).map(move |count| below + f64::from(count) * step);
    from_before.take_while(move |&it| it < to - ON_ALIGNMENT).filter(move |&it| it > from + ON_ALIGNMENT)
}

/// A point's station, offset and height, by the alignment that is selected or else the nearest that shows.
pub fn describe(app: &App, point: DVec3) -> Vec<String> {
    let mut found = Vec::new();
    for (element, alignment) in app.federation.alignments().filter(|&(it, _)| !app.view().hidden.has(it)) {
        found.extend(Beside::of(alignment, point).map(|beside| (element, alignment, beside)));
    }
    let rank = |element, beside: &Beside| if app.view().selection.has(element) { -1.0 } else { beside.offset.abs() };
    let best = found.into_iter().min_by(|a, b| rank(a.0, &a.2).total_cmp(&rank(b.0, &b.2)));
    let Some((element, alignment, Beside { distance, offset, rise })) = best else { return Vec::new() };
    let length = |metres: f64| app.format(Measure::LENGTH, rounded_length(metres.abs()));
    let side = if offset < 0.0 { "right" } else { "left" };
    let level = if rise < 0.0 { "below" } else { "above" };
    vec![
        format!("Station {} of {}", alignment.label_at(distance), shortened(&app.federation.title(element))),
        format!("{} {side} of the line, {} {level} it", length(offset), length(rise)),
    ]
}

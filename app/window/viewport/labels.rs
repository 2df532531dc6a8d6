//! Text and marks that are pinned to places in the model.

use std::sync::Arc;

use eframe::egui::text::LayoutJob;
use eframe::egui::{
    Align, Align2, Color32, FontId, Galley, Painter, Pos2, Rect, Sense, Stroke, StrokeKind, TextFormat, Ui, Vec2, vec2,
};
use glam::DVec3;
use rustc_hash::FxHashSet;
use wythe_geometry::Plane;
use wythe_ifc::Measure;

use super::screen::Scene;
use super::{stations, structure};
use crate::core::jobs::explode::Badge;
use crate::core::listings::rooms::{self, Room};
use crate::core::listings::swings::{self, Swing};
use crate::core::operation::Latest;
use crate::core::tolerance::{ON_PLANE, rounded_length};
use crate::core::view::explode::{Body, Move};
use crate::ui::{theme, widgets};
use crate::window::app::Request;

/// More than these would hide the model.
const MOST_LABELS: usize = 150;
const MOST_LEADERS: usize = 40;
const MOST_NOTES: usize = 20_000;
/// An explosion gets its labels once it is this far open.
const LABELLED_FROM: f64 = 0.3;
/// A plan is paper in both themes, and this is written on it.
const INK: Color32 = Color32::from_gray(30);

/// A small card of one or two lines.
pub struct Tag {
    galley: Arc<Galley>,
    fill: Color32,
    stroke: Stroke,
}

pub fn tag(ui: &Ui, title: &str, detail: &str) -> Tag {
    let visuals = ui.visuals();
    let mut job = LayoutJob { halign: Align::Center, ..Default::default() };
    let title = shortened(title);
    job.append(&title, 0.0, TextFormat::simple(theme::strong_font(12.0), visuals.text_color()));
    let between = if title.is_empty() || detail.is_empty() { "" } else { "\n" };
    let quiet = TextFormat::simple(FontId::proportional(11.0), visuals.weak_text_color());
    job.append(&format!("{between}{detail}"), 0.0, quiet);
    Tag {
        galley: ui.painter().layout_job(job),
        fill: visuals.window_fill.gamma_multiply(0.94),
        stroke: visuals.window_stroke,
    }
}

pub fn shortened(text: &str) -> String {
    const MOST_LETTERS: usize = 48;
    match text.char_indices().nth(MOST_LETTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

impl Tag {
    pub fn rect(&self, at: Pos2, align: Align2) -> Rect {
        align.anchor_size(at, self.galley.size() + vec2(12.0, 6.0))
    }

    pub fn paint(self, painter: &Painter, at: Pos2, align: Align2) {
        let rect = self.rect(at, align);
        painter.rect(rect, 5.0, self.fill, self.stroke, StrokeKind::Inside);
        painter.galley(rect.center_top() + vec2(0.0, 3.0), self.galley, Color32::PLACEHOLDER);
    }
}

/// The places that labels have taken. One that finds none free is left out.
#[derive(Default)]
pub struct Taken(Vec<Rect>);

impl Taken {
    fn is_free(&self, area: Rect) -> bool {
        self.0.len() < MOST_LABELS && !self.0.iter().any(|other| other.intersects(area))
    }

    /// Takes an area if it is free, and says whether it was.
    pub fn claim(&mut self, area: Rect) -> bool {
        let is_free = self.is_free(area);
        if is_free {
            self.0.push(area);
        }
        is_free
    }

    /// A few small words with no card, if they fit within the view and have room. Returns whether they did.
    pub fn write(&mut self, ui: &Ui, scene: &Scene, align: Align2, at: Pos2, text: &str, color: Color32) -> bool {
        if !self.is_free(Rect::from_pos(at)) {
            return false;
        }
        let galley = scene.painter.layout_no_wrap(text.to_owned(), theme::small_font(), color);
        let area = align.anchor_size(at, galley.size() + vec2(6.0, 2.0));
        let has_room = scene.screen.rect.contains_rect(area) && self.claim(area.expand(2.0));
        if has_room {
            scene.painter.rect_filled(area, 3.0, ui.visuals().window_fill.gamma_multiply(0.9));
            scene.painter.galley(area.min + vec2(3.0, 1.0), galley, color);
        }
        has_room
    }

    /// Centres a label on a point. It is made only if it has a chance.
    fn place(&mut self, scene: &Scene, point: DVec3, make: impl FnOnce() -> Tag) {
        let Some(at) = scene.screen.place_of(point).filter(|&at| self.is_free(Rect::from_pos(at))) else { return };
        let tag = make();
        let area = tag.rect(at, Align2::CENTER_CENTER);
        if self.claim(area) {
            tag.paint(scene.painter, at, Align2::CENTER_CENTER);
        }
    }
}

#[derive(Default)]
pub struct Labels {
    /// For a revision of the models, and a cut.
    rooms: Latest<(u64, Plane), Vec<Room>>,
    swings: Latest<(u64, Plane), Vec<Swing>>,
}

impl Labels {
    /// `amount` is how far open an explosion is.
    pub fn show(&mut self, ui: &Ui, scene: &Scene, amount: Option<f64>) {
        let (view, mut taken) = (scene.app.view(), Taken::default());
        match (amount, view.sections.first()) {
            (Some(amount), _) if amount > LABELLED_FROM => exploded(ui, scene, amount, &mut taken),
            (None, Some(&cut)) if view.plan.is_some() => {
                self.swings(scene, cut);
                self.rooms(ui, scene, cut);
            }
            _ => {}
        }
        notes(ui, scene, &mut taken);
        if amount.is_none() {
            stations::show(ui, scene, &mut taken);
            structure::show(ui, scene, &mut taken);
        }
        let mut rings = Vec::new();
        for at in view.markers.iter().filter_map(|&point| scene.screen.project(point)) {
            // A heap of rings would hide what they mark.
            if rings.iter().any(|&ring| at.distance(ring) < 32.0) {
                continue;
            }
            rings.push(at);
            scene.painter.circle_stroke(at, 13.0, Stroke::new(5.0, Color32::WHITE));
            scene.painter.circle_stroke(at, 13.0, Stroke::new(2.5, Color32::from_rgb(226, 44, 44)));
        }
    }

    fn swings(&mut self, scene: &Scene, cut: Plane) {
        let Scene { app, screen, painter, .. } = *scene;
        self.swings.update(&app.runner, "finding door swings", (app.federation.revision(), cut), || {
            let federation = app.federation.clone();
            move || swings::at_height(&federation, cut.point.z)
        });
        // Seen at a slant, they would show through the walls.
        let swings = self.swings.value().filter(|_| app.view().is_flat_plan()).into_iter().flatten();
        for line in swings.filter(|swing| swing.shows_in(app.view())).flat_map(|swing| &swing.lines) {
            let points = line.iter().filter_map(|&point| screen.project(point)).collect();
            painter.line(points, Stroke::new(1.0, Color32::from_gray(130)));
        }
    }

    fn rooms(&mut self, ui: &Ui, scene: &Scene, cut: Plane) {
        let app = scene.app;
        self.rooms.update(&app.runner, "finding rooms", (app.federation.revision(), cut), || {
            let federation = app.federation.clone();
            move || rooms::cut_by(&federation, cut)
        });
        for room in self.rooms.value().into_iter().flatten().filter(|room| !app.view().hidden.has(room.element)) {
            label_room(ui, scene, room);
        }
    }
}

/// The fullest label that fits within the room: its name and area, its name, or only its number.
fn label_room(ui: &Ui, scene: &Scene, room: &Room) {
    let Scene { app, screen, painter, .. } = *scene;
    let (Some(at), Some(entity)) = (screen.place_of(room.at), app.federation.entity(room.element)) else { return };
    let sides: Vec<_> =
        room.sides.iter().filter_map(|&[a, b]| Some([screen.project(a)?, screen.project(b)?])).collect();
    let (title, area) = (entity.title(), app.format(Measure::AREA, (room.area * 100.0).round() / 100.0));
    let number = entity.name().filter(|name| !name.is_empty()).unwrap_or(title.clone());
    let choices = [
        (&*title, &*area, 12.0),
        (&title, &area, 10.0),
        (&number, &area, 10.0),
        (&number, "", 10.0),
        (&number, "", 8.0),
    ];
    for (name, detail, size) in choices {
        let galley = room_text(ui, name, detail, size);
        let rect = Rect::from_center_size(at, galley.size());
        if !sides.iter().any(|&side| crosses(rect.expand(1.0), side)) {
            painter.rect_filled(rect.expand2(vec2(1.5, 0.5)), 2.0, Color32::WHITE.gamma_multiply(0.8));
            painter.galley(rect.center_top(), galley, INK);
            let response = ui.interact(rect.intersect(screen.rect), ui.scope_id().with(room.element), Sense::hover());
            widgets::named(response, format!("Room {name} {detail}").trim_end())
                .on_hover_text(format!("{title}\n{area}"));
            return;
        }
    }
}

fn room_text(ui: &Ui, name: &str, detail: &str, size: f32) -> Arc<Galley> {
    let mut job = LayoutJob { halign: Align::Center, ..Default::default() };
    let name = shortened(name);
    job.append(&name, 0.0, TextFormat::simple(theme::strong_font(size), INK));
    if !detail.is_empty() {
        let quiet = TextFormat::simple(FontId::proportional(size - 1.0), INK);
        job.append(&format!("\n{detail}"), 0.0, quiet);
    }
    ui.painter().layout_job(job)
}

/// Whether a line passes through a rectangle: their boxes meet, and the corners are not all on one side of it.
fn crosses(rect: Rect, [from, to]: [Pos2; 2]) -> bool {
    let corners = [rect.left_top(), rect.right_top(), rect.left_bottom(), rect.right_bottom()];
    let on_left = corners.iter().filter(|&&corner| (to - from).rot90().dot(corner - from) > 0.0).count();
    rect.intersects(Rect::from_two_pos(from, to)) && (1..4).contains(&on_left)
}

/// The labels and points of grids, annotations and the like.
fn notes(ui: &Ui, scene: &Scene, taken: &mut Taken) {
    let Some(stage) = &scene.app.stage else { return };
    let is_kept = |point: DVec3| scene.app.view().sections.iter().all(|plane| plane.distance(point) <= ON_PLANE);
    for (point, note) in stage.notes().filter(|(point, _)| is_kept(*point)).take(MOST_NOTES) {
        if let Some(text) = &note.text {
            taken.place(scene, point, || tag(ui, text, ""));
        } else if let Some(at) = scene.screen.place_of(point) {
            let (radius, fill) =
                if stage.is_selected(note) { (5.0, theme::ACCENT) } else { (3.5, Color32::from_rgb(26, 148, 128)) };
            scene.painter.circle(at, radius, fill, Stroke::new(1.0, Color32::WHITE));
        }
    }
}

/// Layers and storeys get a label on a leader. Other parts get the number of their kind, and a label on hovering.
fn exploded(ui: &Ui, scene: &Scene, amount: f64, taken: &mut Taken) {
    let Scene { app, screen, painter, .. } = *scene;
    let Some(exploded) = app.stage.as_ref().map(|stage| stage.exploded()) else { return };
    let mut named = FxHashSet::default();
    let mut tags = Vec::new();
    for (index, (it, badge)) in exploded.explosion.moves.iter().zip(&exploded.badges).enumerate() {
        let id = ui.scope_id().with(("exploded", index));
        let response = match *badge {
            Some(badge) if it.thickness.is_none() => {
                let Some(at) = screen.place_of(it.bounds.center() + it.offset * amount) else { continue };
                let area = Rect::from_center_size(at, Vec2::splat(17.0));
                if !taken.is_free(area) {
                    continue;
                }
                taken.0.push(area);
                widgets::paint_badge(painter, at, badge.id.number, widgets::color(badge.color));
                let name = exploded.kind(badge.id).map(|kind| format!("{} × {}", kind.parts.len(), kind.name));
                ui.interact(area, id, Sense::CLICK).on_hover_text(name.unwrap_or_default())
            }
            _ => {
                // Twenty bolts need one label, but every layer has its own.
                let is_repeat = !named.insert(&it.label) && it.thickness.is_none();
                let Some(at) = screen.place_of(it.anchor + it.offset * amount) else { continue };
                if is_repeat || tags.len() == MOST_LEADERS {
                    continue;
                }
                let tag = leader_tag(ui, scene, it, *badge);
                let Some(spot) = free_spot_above(at, &tag, taken, screen.rect) else { continue };
                painter.line_segment([at, spot], Stroke::new(1.0, ui.visuals().weak_text_color()));
                painter.circle_filled(at, 2.5, ui.visuals().text_color());
                let area = tag.rect(spot, Align2::CENTER_BOTTOM);
                taken.0.push(area);
                tags.push((tag, spot));
                ui.interact(area.intersect(screen.rect), id, Sense::CLICK)
            }
        };
        let response = widgets::named(response, &it.label);
        if let Some(badge) = badge.filter(|_| response.hovered()) {
            app.send(Request::Spotlight(badge.id));
        }
        if let Body::Elements(elements) = &it.body {
            app.link(&response, elements.clone());
        }
    }
    // The cards go over all the leaders.
    for (tag, spot) in tags {
        tag.paint(painter, spot, Align2::CENTER_BOTTOM);
    }
}

fn leader_tag(ui: &Ui, scene: &Scene, it: &Move, badge: Option<Badge>) -> Tag {
    let thickness = it.thickness.map(|metres| scene.app.format(Measure::LENGTH, rounded_length(metres)));
    let title = badge.map_or(it.label.clone(), |badge| format!("{}  {}", badge.id.number, it.label));
    let mut tag = tag(ui, &title, &thickness.unwrap_or_default());
    if let Some(badge) = badge {
        let is_lit = scene.app.spotlight == Some(badge.id);
        tag.stroke =
            if is_lit { Stroke::new(2.0, theme::SPOTLIGHT) } else { Stroke::new(1.5, widgets::color(badge.color)) };
    }
    tag
}

/// As low as there is room, and moved sideways to stay within the view.
fn free_spot_above(at: Pos2, tag: &Tag, taken: &Taken, view: Rect) -> Option<Pos2> {
    let half = tag.rect(at, Align2::CENTER_BOTTOM).width() / 2.0 + 4.0;
    let x = at.x.min(view.right() - half).max(view.left() + half);
    let mut spots = (0..8).map(|step| Pos2::new(x, at.y - 22.0 - 20.0 * step as f32));
    spots.find(|&spot| taken.is_free(tag.rect(spot, Align2::CENTER_BOTTOM).expand(2.0)))
}

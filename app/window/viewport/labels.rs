//! Text and marks that are pinned to places in the model.

use std::sync::Arc;

use eframe::egui::text::LayoutJob;
use eframe::egui::{
    Align, Align2, Color32, FontId, Galley, Painter, Pos2, Rect, Sense, Stroke, StrokeKind, TextFormat, Ui, Vec2, vec2,
};
use glam::DVec3;
use wythe_ifc::Measure;
use wythe_ifc::shapes::{Piece, Role};

use super::Scene;
use crate::federation::{Element, Federation};
use crate::view::explode::Body;
use crate::window::job::Memo;
use crate::window::{Session, theme};

/// More than this would hide the model.
const MOST_LABELS: usize = 150;

/// A small card of one or two lines.
pub struct Tag {
    galley: Arc<Galley>,
    fill: Color32,
    stroke: Stroke,
}

pub fn tag(ui: &Ui, title: &str, detail: &str) -> Tag {
    let mut job = LayoutJob { halign: Align::Center, ..Default::default() };
    let title: String = title.chars().take(48).collect();
    job.append(&title, 0.0, TextFormat::simple(theme::strong_font(12.0), ui.visuals().text_color()));
    let between = if title.is_empty() || detail.is_empty() { "" } else { "\n" };
    job.append(
        &format!("{between}{detail}"),
        0.0,
        TextFormat::simple(FontId::proportional(11.0), ui.visuals().weak_text_color()),
    );
    Tag {
        galley: ui.painter().layout_job(job),
        fill: ui.visuals().window_fill.gamma_multiply(0.94),
        stroke: ui.visuals().window_stroke,
    }
}

impl Tag {
    fn rect(&self, at: Pos2, align: Align2) -> Rect {
        align.anchor_size(at, self.galley.size() + vec2(12.0, 6.0))
    }

    pub fn paint(self, painter: &Painter, at: Pos2, align: Align2) {
        let rect = self.rect(at, align);
        painter.rect(rect, 5.0, self.fill, self.stroke, StrokeKind::Inside);
        painter.galley(rect.center_top() + vec2(0.0, 3.0), self.galley, Color32::PLACEHOLDER);
    }
}

struct Room {
    element: Element,
    at: DVec3,
    area: f64,
}

#[derive(Default)]
pub struct Labels {
    rooms: Memo<(u64, wythe_geometry::Plane), Vec<Room>>,
}

impl Labels {
    pub fn show(&mut self, ui: &Ui, scene: &Scene, session: &mut Session, amount: Option<f64>) {
        // The places that are taken; a label that finds none is left out.
        let mut taken = Vec::new();
        amount
            .filter(|&amount| amount > 0.3)
            .into_iter()
            .for_each(|amount| exploded(ui, scene, session, amount, &mut taken));
        let mut place = |point: DVec3, make: &dyn Fn() -> Tag| {
            let is_free = |area: Rect, taken: &[Rect]| {
                taken.len() < MOST_LABELS && !taken.iter().any(|other| other.intersects(area))
            };
            let Some(at) = scene
                .screen
                .project(point)
                .filter(|&at| scene.screen.rect.contains(at) && is_free(Rect::from_pos(at), &taken))
            else {
                return;
            };
            let tag = make();
            if is_free(tag.rect(at, Align2::CENTER_CENTER), &taken) {
                taken.push(tag.rect(at, Align2::CENTER_CENTER));
                tag.paint(scene.painter, at, Align2::CENTER_CENTER);
            }
        };
        if let Some(&cut) = session.view.sections.first().filter(|_| session.view.plan.is_some() && amount.is_none()) {
            let rooms = self.rooms.get((session.federation.revision(), cut), || rooms(&session.federation, cut));
            for room in rooms.iter().filter(|room| !session.view.hidden.has(room.element)) {
                place(room.at, &|| {
                    tag(
                        ui,
                        &session.federation.title(room.element),
                        &session.format(Measure::AREA, (room.area * 100.0).round() / 100.0),
                    )
                });
            }
        }
        let is_kept = |point: DVec3| session.view.sections.iter().all(|plane| plane.distance(point) <= 1e-6);
        for (point, note) in
            session.stage.iter().flat_map(|stage| stage.notes()).filter(|(point, _)| is_kept(*point)).take(20_000)
        {
            match (&note.text, scene.screen.project(point)) {
                (Some(text), _) => place(point, &|| tag(ui, text, "")),
                (None, Some(at)) => drop(scene.painter.circle(
                    at,
                    3.5,
                    Color32::from_rgb(26, 148, 128),
                    Stroke::new(1.0, Color32::WHITE),
                )),
                (None, None) => {}
            }
        }
        for at in session.view.markers.iter().filter_map(|&point| scene.screen.project(point)) {
            scene.painter.circle_stroke(at, 13.0, Stroke::new(5.0, Color32::WHITE));
            scene.painter.circle_stroke(at, 13.0, Stroke::new(2.5, Color32::from_rgb(226, 44, 44)));
        }
    }
}

/// The spaces that a plan cuts, largest first, each with a point inside it.
fn rooms(federation: &Federation, cut: wythe_geometry::Plane) -> Vec<Room> {
    let spaces = federation.filter(|member, node| {
        let bounds = member.bounds_of(node);
        member.role(node) == Some(Role::Space) && (bounds.min.z..bounds.max.z).contains(&cut.point.z)
    });
    let room = |element: Element| {
        let fill = |piece: &Piece| piece.mesh.section(&piece.world_from_mesh, cut).triangles;
        let triangles: Vec<_> =
            federation.member(element.model)?.shape(element.node)?.pieces.iter().flat_map(fill).collect();
        let area = |[a, b, c]: &[DVec3; 3]| (b - a).cross(c - a).length() / 2.0;
        let centre = |triangle: &[DVec3; 3]| triangle.iter().sum::<DVec3>() / 3.0;
        let total: f64 = triangles.iter().map(area).sum();
        let centroid = triangles.iter().map(|it| centre(it) * area(it)).sum::<DVec3>() / total;
        let holds = |&[a, b, c]: &[DVec3; 3]| {
            [[a, b], [b, c], [c, a]].iter().map(|&[p, q]| area(&[p, q, centroid])).sum::<f64>()
                < area(&[a, b, c]) + 1e-6
        };
        // The centroid of an L-shaped room may lie outside it.
        let largest = triangles.iter().max_by(|a, b| area(a).total_cmp(&area(b)))?;
        Some(Room { element, at: if triangles.iter().any(holds) { centroid } else { centre(largest) }, area: total })
    };
    let mut rooms: Vec<_> = spaces.elements().filter_map(room).collect();
    rooms.sort_by(|a, b| b.area.total_cmp(&a.area));
    rooms
}

/// A label on a leader for each thing that is pulled apart. A click on one selects it.
fn exploded(ui: &Ui, scene: &Scene, session: &mut Session, amount: f64, taken: &mut Vec<Rect>) {
    let Some(stage) = &session.stage else { return };
    let mut links = Vec::new();
    // Twenty bolts need one label, but every layer has its own.
    let mut named = rustc_hash::FxHashSet::default();
    let labelled = stage.explosion().moves.iter().filter(|it| named.insert(&it.label) || it.thickness.is_some());
    for (index, it) in labelled.enumerate().take(40) {
        let Some(at) =
            scene.screen.project(it.anchor + it.offset * amount).filter(|&at| scene.screen.rect.contains(at))
        else {
            continue;
        };
        let thickness = it.thickness.map(|metres| session.format(Measure::LENGTH, (metres * 1e4).round() / 1e4));
        let tag = tag(ui, &it.label, &thickness.unwrap_or_default());
        let mut spots = (0..8).map(|step| at - Vec2::Y * (22.0 + 20.0 * step as f32));
        let is_free = |spot: &Pos2| {
            !taken.iter().any(|other| other.intersects(tag.rect(*spot, Align2::CENTER_BOTTOM).expand(2.0)))
        };
        let Some(spot) = spots.find(is_free) else { continue };
        let rect = tag.rect(spot, Align2::CENTER_BOTTOM);
        taken.push(rect);
        scene.painter.line_segment([at, spot], Stroke::new(1.0, ui.visuals().weak_text_color()));
        scene.painter.circle_filled(at, 2.5, ui.visuals().text_color());
        let elements = if let Body::Elements(elements) = &it.body { Some(elements.clone()) } else { None };
        let response =
            ui.interact(rect.intersect(scene.screen.rect), ui.scope_id().with(("exploded", index)), Sense::CLICK);
        links.push((tag, spot, response.accessible_name(&it.label), elements));
    }
    // The cards go over all the leaders.
    for (tag, spot, response, elements) in links {
        tag.paint(scene.painter, spot, Align2::CENTER_BOTTOM);
        elements.into_iter().for_each(|elements| session.link(&response, elements));
    }
}

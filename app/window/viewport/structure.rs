//! The symbols of a structural analysis model: its supports, and the loads of the chosen case.
//!
//! They keep their size on screen. An arrow's length is in proportion to the greatest of its kind in the case.

use eframe::egui::{Align2, Color32, Painter, Pos2, Rect, Sense, Shape, Stroke, Ui, Vec2, vec2};
use glam::DVec3;
use wythe_ifc::Measure;
use wythe_ifc::shapes::{Arrow, LoadCase, SupportKind};

use super::labels::Taken;
use super::screen::Scene;
use crate::core::federation::{Element, Member};
use crate::core::listings::structure::{greatest, support_name};
use crate::core::tolerance::SAME_SURFACE;
use crate::ui::{theme, widgets};

const SUPPORT: Color32 = Color32::from_rgb(26, 128, 112);
const LOAD: Color32 = Color32::from_rgb(214, 72, 40);
/// Of arrows, in points.
const LONGEST: f64 = 52.0;
const SHORTEST: f64 = 16.0;
/// More would hide the model, and slow the frame.
const MOST_SYMBOLS: usize = 5000;

pub fn show(ui: &Ui, scene: &Scene, taken: &mut Taken) {
    let app = scene.app;
    for (member, structure) in app.federation.structures() {
        let places = structure.supports.iter().flat_map(|support| support.places.iter().map(move |&at| (support, at)));
        let shown = places.filter_map(|(it, at)| Some((it, place_of(scene, member.element(it.node), at)?)));
        for (index, (support, at)) in shown.take(MOST_SYMBOLS).enumerate() {
            let element = member.element(support.node);
            paint_support(scene.painter, at, support.kind, ink(scene, element, SUPPORT));
            let area = Rect::from_center_size(at + vec2(0.0, 8.0), Vec2::splat(16.0));
            let response = ui.interact(area, ui.scope_id().with(("support", element, index)), Sense::CLICK);
            let name = support_name(support.kind);
            app.link(&widgets::named(response, name).on_hover_text(name), element);
        }
        let chosen = app.load_case.filter(|&(model, _)| model == member.id);
        if let Some(case) = chosen.and_then(|(_, index)| structure.load_cases.get(index)) {
            loads(ui, scene, member, case, taken);
        }
    }
}

/// None if it is hidden, cut away or out of sight.
fn place_of(scene: &Scene, element: Element, point: DVec3) -> Option<Pos2> {
    let view = scene.app.view();
    let is_kept = view.sections.iter().all(|plane| plane.distance(point) <= SAME_SURFACE);
    scene.screen.place_of(point).filter(|_| is_kept && !view.hidden.has(element))
}

fn ink(scene: &Scene, element: Element, usual: Color32) -> Color32 {
    if scene.app.view().selection.has(element) { theme::ACCENT } else { usual }
}

fn paint_support(painter: &Painter, at: Pos2, kind: SupportKind, color: Color32) {
    let (stroke, fill) = (Stroke::new(1.4, color), color.gamma_multiply(0.35));
    let points = |offsets: &[(f32, f32)]| Vec::from_iter(offsets.iter().map(|&(x, y)| at + vec2(x, y)));
    let (shape, ground) = match kind {
        SupportKind::Fixed => {
            (Shape::convex_polygon(points(&[(-7.0, 0.0), (7.0, 0.0), (7.0, 8.0), (-7.0, 8.0)]), color, stroke), 8.0)
        }
        SupportKind::Spring => {
            (Shape::line(points(&[(0.0, 0.0), (5.0, 3.0), (-5.0, 7.0), (5.0, 11.0), (0.0, 14.0)]), stroke), 14.0)
        }
        _ => {
            let triangle = Shape::convex_polygon(points(&[(0.0, 0.0), (7.0, 11.0), (-7.0, 11.0)]), fill, stroke);
            (triangle, if kind == SupportKind::Sliding { 15.0 } else { 11.0 })
        }
    };
    painter.add(shape);
    painter.line(points(&[(-10.0, ground), (10.0, ground)]), stroke);
    for x in [-6.0, -1.0, 4.0, 9.0] {
        painter.line(points(&[(x, ground), (x - 4.0, ground + 4.0)]), Stroke::new(1.0, color));
    }
}

fn loads(ui: &Ui, scene: &Scene, member: &Member, case: &LoadCase, taken: &mut Taken) {
    let mut scales: Vec<(Measure, f64)> = Vec::new();
    for arrow in case.loads.iter().flat_map(|load| &load.arrows) {
        match scales.iter_mut().find(|(measure, _)| *measure == arrow.measure) {
            Some((_, size)) => *size = size.max(arrow.vector.length()),
            None => scales.push((arrow.measure, arrow.vector.length())),
        }
    }
    let (mut painted, mut labels) = (0, Vec::new());
    for load in &case.loads {
        let element = member.element(load.node);
        if painted > MOST_SYMBOLS
            || load.target.is_some_and(|target| scene.app.view().hidden.has(member.element(target)))
        {
            continue;
        }
        let (color, labelled) = (ink(scene, element, LOAD), greatest(load));
        for arrow in &load.arrows {
            let Some(head) = place_of(scene, element, arrow.at) else { continue };
            let scale = scales.iter().find(|(measure, _)| *measure == arrow.measure).map_or(1.0, |&(_, size)| size);
            let length =
                (LONGEST * arrow.vector.length() / scale).max(SHORTEST) * scene.screen.metres_per_point(arrow.at);
            let Some(tail) = scene.screen.project(arrow.at - arrow.vector.normalize() * length) else { continue };
            paint_arrow(scene.painter, [tail, head], arrow, color);
            painted += 1;
            if labelled.is_some_and(|labelled| std::ptr::eq(labelled, arrow)) {
                labels.push(([tail, head], arrow, ink(scene, element, ui.visuals().text_color())));
            }
        }
    }
    // Over all the arrows, and beyond the tail of their own.
    for ([tail, head], arrow, color) in labels {
        let align = if tail.y > head.y + 1.0 { Align2::CENTER_TOP } else { Align2::CENTER_BOTTOM };
        taken.write(ui, scene, align, tail, &scene.app.format(arrow.measure, arrow.vector.length()), color);
    }
}

/// A moment has two heads. Seen end on, an arrow is a ring.
fn paint_arrow(painter: &Painter, [tail, head]: [Pos2; 2], arrow: &Arrow, color: Color32) {
    let stroke = Stroke::new(1.4, color);
    if tail.distance(head) < 5.0 {
        painter.circle_stroke(head, 3.5, stroke);
        return;
    }
    let back = (tail - head).normalized();
    painter.line_segment([tail, head + back * 4.0], stroke);
    for tip in [head, head + back * 6.0].into_iter().take(1 + usize::from(arrow.is_moment)) {
        let (base, side) = (tip + back * 7.0, back.rot90() * 3.0);
        painter.add(Shape::convex_polygon(vec![tip, base + side, base - side], color, Stroke::NONE));
    }
}

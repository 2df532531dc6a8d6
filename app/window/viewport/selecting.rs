//! Selecting in 3D: by click, by box, and for the context menu.

use eframe::egui::{Button, PointerButton, Pos2, Rect, Stroke, StrokeKind};

use super::Scene;
use crate::federation::{Element, ElementSet};
use crate::stage::Hit;
use crate::window::widgets::{self, Icon};
use crate::window::{Session, chrome, theme};

#[derive(Default)]
pub struct Selecting {
    box_corner: Option<Pos2>,
    menu_hit: Option<Hit>,
}

/// The element and its wholes, outermost first. A whole that is pulled apart is passed over.
fn chain(session: &Session, element: Element) -> Vec<Element> {
    let Some(member) = session.federation.member(element.model) else { return Vec::new() };
    let is_open =
        |whole: &Element| *whole != element && session.view.explode.as_ref().is_some_and(|it| it.subjects.has(*whole));
    let upward = std::iter::successors(Some(element.node), |&node| member.whole(node)).map(|node| member.element(node));
    let mut chain: Vec<_> =
        upward.take(64).take_while(|it| !is_open(it) && (*it == element || !session.view.hidden.has(*it))).collect();
    chain.reverse();
    chain
}

/// A first click takes the whole, and each further one goes down a level.
fn target(session: &Session, element: Element, descend: bool) -> Option<Element> {
    let chain = chain(session, element);
    let selected = chain.iter().rposition(|&it| session.view.selection.has(it));
    let level = selected.map_or(0, |level| level + usize::from(descend));
    chain.get(level).or(chain.last()).copied()
}

impl Selecting {
    pub fn update(&mut self, scene: &Scene, session: &mut Session) {
        let Scene { screen, response, painter } = *scene;
        let (modifiers, origin, cursor) =
            response.ctx.input(|it| (it.modifiers, it.pointer.press_origin(), it.pointer.latest_pos()));
        let Some(cursor) = cursor else { return };
        if response.double_clicked() {
            session.frame(&session.view.selection.clone());
        } else if response.clicked() {
            let clicked = screen.pick(session, cursor).and_then(|hit| target(session, hit.element, !modifiers.command));
            session.click(clicked.into_iter().collect::<ElementSet>());
            response.ctx.request_repaint();
        }
        if response.drag_started_by(PointerButton::Primary) && modifiers.shift {
            self.box_corner = origin;
        }
        let Some(area) = self.box_corner.map(|corner| Rect::from_two_pos(corner, cursor)) else { return };
        painter.rect(
            area,
            0.0,
            theme::ACCENT.gamma_multiply(0.12),
            Stroke::new(1.0, theme::ACCENT),
            StrokeKind::Inside,
        );
        if !response.dragged() {
            self.box_corner = None;
            session.click(within(scene, session, area));
            response.ctx.request_repaint();
        }
    }

    pub fn context_menu(&mut self, scene: &Scene, session: &mut Session) {
        if let Some(cursor) = scene.response.interact_pointer_pos().filter(|_| scene.response.secondary_clicked()) {
            self.menu_hit = scene.screen.pick(session, cursor);
            if let Some(element) = self.menu_hit.and_then(|hit| target(session, hit.element, false))
                && !session.view.selection.has(element)
            {
                session.view.selection = element.into();
            }
        }
        scene.response.context_menu(|ui| {
            chrome::selection_menu(ui, session);
            ui.separator();
            let button = Button::new((widgets::icon(Icon::Slice).weak(), "Section here")).gap(8.0);
            if ui.add_enabled(self.menu_hit.is_some(), button).accessible_name("Section here").clicked() {
                self.menu_hit.into_iter().for_each(|hit| super::sectioning::cut_at(scene, session, &hit));
            }
        });
    }
}

/// What shows and lies wholly inside the area, whether or not something stands before it.
fn within(scene: &Scene, session: &Session, area: Rect) -> ElementSet {
    let Some(stage) = &session.stage else { return ElementSet::default() };
    let inside = session.federation.filter(|member, node| {
        let (state, bounds) = (stage.state(member.element(node)), session.view.uncut(member.bounds_of(node)));
        let is_inside =
            |corner| scene.screen.project(corner + state.offset.as_dvec3()).is_some_and(|at| area.contains(at));
        !state.hidden && !state.ghosted && !bounds.is_empty() && bounds.corners().into_iter().all(is_inside)
    });
    inside.elements().filter_map(|element| chain(session, element).first().copied()).collect()
}

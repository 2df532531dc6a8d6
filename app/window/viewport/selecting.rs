//! Selecting in 3D: by click, by box, and for the context menu.

use eframe::egui::{PointerButton, Pos2, Rect, Stroke, StrokeKind, Ui};

use super::screen::Scene;
use super::{sectioning, walking};
use crate::core::ViewAction;
use crate::core::federation::{Element, ElementSet, Federation};
use crate::core::stations::{Place, StationAction};
use crate::core::view::ViewState;
use crate::stage::Hit;
use crate::ui::theme;
use crate::ui::widgets::Icon;
use crate::window::app::App;
use crate::window::controls;

#[derive(Default)]
pub struct Selecting {
    box_corner: Option<Pos2>,
    menu_hit: Option<Hit>,
}

impl Selecting {
    pub fn update(&mut self, scene: &Scene) {
        let Scene { app, screen, response, painter } = *scene;
        let modifiers = response.ctx.input(|input| input.modifiers);
        let Some(cursor) = response.ctx.input(|input| input.pointer.latest_pos()) else { return };
        if response.double_clicked() {
            app.send(ViewAction::FrameSelection);
        } else if response.clicked() {
            let hit = screen.pick(app, cursor);
            app.click(ElementSet::from_iter(hit.and_then(|hit| target(app, hit.element, !modifiers.command))));
            if let Some(hit) = hit.filter(|_| app.station_cut().is_none())
                && let Some(line) = app.federation.alignment(hit.element)
            {
                let distance = line.track.nearest(hit.surface.point);
                app.send(StationAction::Mark(Place { alignment: hit.element, distance }));
            }
        }
        if response.drag_started_by(PointerButton::Primary) && modifiers.shift {
            self.box_corner = response.ctx.input(|input| input.pointer.press_origin());
        }
        let Some(corner) = self.box_corner else { return };
        let area = Rect::from_two_pos(corner, cursor);
        painter.rect(
            area,
            0.0,
            theme::ACCENT.gamma_multiply(0.12),
            Stroke::new(1.0, theme::ACCENT),
            StrokeKind::Inside,
        );
        if !response.dragged() {
            self.box_corner = None;
            select_within(scene, area, modifiers.command);
        }
    }

    pub fn context_menu(&mut self, scene: &Scene) {
        let Scene { app, screen, response, .. } = *scene;
        if response.secondary_clicked()
            && let Some(cursor) = response.interact_pointer_pos()
        {
            self.menu_hit = screen.pick(app, cursor);
            if let Some(element) = self.menu_hit.and_then(|hit| target(app, hit.element, false))
                && !app.view().selection.has(element)
            {
                app.send(ViewAction::Select(element.into()));
            }
        }
        response.context_menu(|ui| {
            controls::selection_menu(ui, app);
            ui.separator();
            let item = |ui: &mut Ui, hit: Option<Hit>, icon, label| {
                let is_clicked =
                    ui.add_enabled_ui(hit.is_some(), |ui| controls::plain_item(ui, icon, label)).inner.clicked();
                hit.filter(|_| is_clicked)
            };
            if let Some(hit) = item(ui, self.menu_hit, Icon::Slice, "Section here") {
                sectioning::cut_at(app, &hit);
            }
            if let Some(hit) = item(ui, self.menu_hit.filter(walking::is_floor), Icon::Footprints, "Walk from here") {
                walking::stand_on(app, &hit);
            }
        });
    }
}

/// The element and its wholes, outermost first. A whole that is pulled apart or hidden is passed over.
fn chain(federation: &Federation, view: &ViewState, element: Element) -> Vec<Element> {
    let Some(member) = federation.member(element.model) else { return Vec::new() };
    let mut chain = vec![element];
    let mut part = element.node;
    while let Some(node) = member.whole(part) {
        let whole = member.element(node);
        if view.hidden.has(whole) || view.explode.as_ref().is_some_and(|explode| explode.subjects.has(whole)) {
            break;
        }
        chain.insert(0, whole);
        part = node;
    }
    chain
}

/// A first click takes the whole, and each further one goes down a level.
pub fn target(app: &App, element: Element, descends: bool) -> Option<Element> {
    let chain = chain(&app.federation, app.view(), element);
    let selected = chain.iter().rposition(|&it| app.view().selection.has(it));
    let level = selected.map_or(0, |level| level + usize::from(descends));
    chain.get(level).or(chain.last()).copied()
}

/// Selects what shows and lies wholly inside the area, whether or not something stands before it.
fn select_within(scene: &Scene, area: Rect, toggles: bool) {
    let Some(stage) = &scene.app.stage else { return };
    let (state_of, view, screen) = (stage.states(), scene.app.view().clone(), scene.screen);
    let search = move |federation: &Federation| {
        let inside = federation.filter(|member, node| {
            let (state, bounds) = (state_of(member.element(node)), view.uncut(member.bounds_of(node)));
            let is_inside =
                |corner| screen.project(corner + state.offset.as_dvec3()).is_some_and(|at| area.contains(at));
            !state.hidden && !state.ghosted && !bounds.is_empty() && bounds.corners().into_iter().all(is_inside)
        });
        inside.elements().filter_map(|element| chain(federation, &view, element).first().copied()).collect()
    };
    scene.app.send(ViewAction::SelectFound { search: Box::new(search), toggles });
}

//! Keeps the view from looking empty: it says why there is nothing to see, and marks what is too small to see.

use eframe::egui::{Align2, Color32, Rect, Sense, Stroke, Ui, Vec2};
use glam::DVec2;

use super::cards::card;
use super::screen::Scene;
use crate::core::ViewAction;
use crate::core::operation::Latest;
use crate::core::view::ViewState;
use crate::core::view::survey::{Blank, Survey};
use crate::ui::theme;
use crate::ui::widgets::{self, Icon};
use crate::window::app::{App, Request, WARNINGS};
use crate::window::commands::Command;

const MARK: Color32 = Color32::from_rgb(232, 132, 24);

#[derive(Default)]
pub struct Sightings {
    /// Of a view, a revision of the models and a size.
    survey: Latest<(ViewState, u64, DVec2), Survey>,
}

impl Sightings {
    pub fn show(&mut self, ui: &Ui, scene: &Scene) {
        let Scene { app, screen, .. } = *scene;
        if app.load_status().is_some() || app.view().explode.is_some() {
            return *self = Self::default();
        }
        // A moving camera would ask in every frame.
        if !scene.response.dragged() {
            let key = (Survey::essence_of(app.view(), &app.federation), app.federation.revision(), screen.size());
            self.survey.update(&app.runner, "surveying the view", key, || {
                let (federation, view) = (app.federation.clone(), app.view().clone());
                move || Survey::of(&federation, &view, screen.size())
            });
        }
        self.mark_specks(ui, scene);
        let shows_overlay = app.stage.as_ref().is_some_and(|stage| stage.has_overlay_shapes());
        match self.survey.value().and_then(|survey| survey.blank) {
            Some(Blank::NoShapes) if shows_overlay => {}
            Some(blank) => {
                card(ui, screen.rect, "blank", Align2::CENTER_CENTER, Vec2::ZERO, |ui| explain(ui, app, blank))
            }
            None => {}
        }
    }

    /// How many things have a mark in place of their shape.
    pub fn speck_count(&self) -> usize {
        self.survey.value().map_or(0, |survey| survey.specks.len())
    }

    pub fn mark_specks(&self, ui: &Ui, scene: &Scene) {
        let Scene { app, screen, painter, .. } = *scene;
        for speck in self.survey.value().into_iter().flat_map(|survey| &survey.specks) {
            let Some(at) = screen.place_of(speck.at) else { continue };
            let area = Rect::from_center_size(at, Vec2::splat(11.0));
            let response = ui.interact(area, ui.scope_id().with(speck.element), Sense::CLICK);
            let color = if app.view().selection.has(speck.element) { theme::ACCENT } else { MARK };
            painter.circle(at, if response.hovered() { 5.5 } else { 4.0 }, color, Stroke::new(1.2, Color32::WHITE));
            let title = app.federation.title(speck.element);
            let response = widgets::named(response, &format!("Mark of {title}"));
            app.link(&response.on_hover_text(format!("{title}\nDouble-click to go there.")), speck.element);
        }
    }
}

/// Says why, and offers the way back.
fn explain(ui: &mut Ui, app: &App, blank: Blank) {
    let has_reasons = app.federation.members().iter().any(|member| !member.diagnostics.is_empty());
    let (icon, why) = match blank {
        Blank::NoShapes => {
            (Icon::FileQuestionMark, "This file has no shapes that Wythe can draw.\nIts data is in the tree.")
        }
        Blank::OnlySpaces => (Icon::SquareDashed, "This model has only spaces, which are hidden at first."),
        Blank::AllHidden => (Icon::EyeOff, "Everything is hidden."),
        Blank::AllCutAway => (Icon::Slice, "The sections cut everything away."),
        Blank::TurnedAway => (Icon::VideoOff, "The camera is turned away from the model."),
    };
    let (way_back, requests): (_, Vec<Request>) = match blank {
        Blank::NoShapes if has_reasons => ("See why", vec![Request::ShowPanel(Some(WARNINGS))]),
        Blank::NoShapes => ("Add a model…", vec![Command::AddModels.into()]),
        Blank::OnlySpaces => {
            ("Show the spaces", vec![ViewAction::ShowSpaces(true).into(), ViewAction::FrameAll.into()])
        }
        Blank::AllHidden => ("Show everything", vec![ViewAction::ShowAll.into()]),
        Blank::AllCutAway => ("Remove the sections", vec![ViewAction::ClearSections.into()]),
        Blank::TurnedAway => ("Back to the model", vec![ViewAction::FrameAll.into()]),
    };
    ui.set_width(300.0);
    ui.vertical_centered(|ui| {
        ui.add_space(10.0);
        ui.label(widgets::icon(icon).font(theme::icon_font(26.0)).weak());
        ui.label(why);
        ui.add_space(4.0);
        if ui.button(way_back).clicked() {
            for request in requests {
                app.send(request);
            }
        }
        ui.add_space(8.0);
    });
}

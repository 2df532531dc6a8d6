//! Placing a model by hand: by numbers, or by two pairs of points.

use eframe::egui::{DragValue, Label, Stroke, Ui};
use glam::DVec3;
use wythe_ifc::Measure;

use super::measuring::Measuring;
use super::screen::Scene;
use crate::core::Action;
use crate::core::coordination::WorkAction;
use crate::core::coordination::moves::Move;
use crate::core::federation::Member;
use crate::core::tolerance::rounded_length;
use crate::ui::theme;
use crate::ui::widgets::{self, Icon};
use crate::window::app::{App, Request};

const ADVICE: [&str; 4] = [
    "Click a point of this model",
    "Click where it belongs, on another model",
    "Click a second point of this model",
    "Click where that one belongs",
];

#[derive(Default)]
pub struct Placing {
    /// The points so far, while they are being picked.
    points: Option<Vec<DVec3>>,
    /// Numbers that are still being dragged or typed.
    draft: Option<Move>,
    snapping: Measuring,
}

/// The model that is being placed, and how it has been so far.
pub fn subject(app: &App) -> Option<(&Member, Move)> {
    let name = app.placing.as_ref()?;
    let member = &app.federation.members()[app.federation.names_in_order().iter().position(|it| it == name)?];
    Some((member, app.work.moves.get(name).copied().unwrap_or_else(|| Move::at_rest(member))))
}

impl Placing {
    /// Returns whether it has a use for clicks.
    pub fn update(&mut self, ui: &Ui, scene: &Scene) -> bool {
        let Some((member, by)) = subject(scene.app) else {
            *self = Self::default();
            return false;
        };
        let Some(points) = &mut self.points else { return false };
        let is_on_subject = points.len() % 2 == 0;
        points.extend(self.snapping.pick_point(ui, scene, |model| (model == member.id) == is_on_subject));
        let places: Vec<_> = points.iter().map(|&point| scene.screen.project(point)).collect();
        for (number, pair) in (1..).zip(places.chunks(2)) {
            if let [Some(from), Some(to)] = *pair {
                scene.painter.line_segment([from, to], Stroke::new(2.0, theme::ACCENT));
            }
            for &at in pair.iter().flatten() {
                widgets::paint_badge(scene.painter, at, number, theme::ACCENT);
            }
        }
        if let [a, b, c, d] = points[..] {
            self.points = None;
            finish(scene.app, member, by.matching([a, b], [c, d]));
        }
        true
    }

    pub fn bar(&mut self, ui: &mut Ui, app: &App, member: &Member, by: Move) {
        ui.add(
            Label::new(widgets::strong(format!("Place {}", member.name())))
                .wrap_mode(eframe::egui::TextWrapMode::Extend),
        );
        if self.points.is_some() {
            ui.horizontal(|ui| self.picking(ui, app, member, by));
            return;
        }
        ui.horizontal(|ui| self.numbers(ui, app, member, by));
        ui.horizontal(|ui| {
            let has_others = app.federation.members().len() > 1;
            if ui.add_enabled_ui(has_others, |ui| widgets::button(ui, Icon::Crosshair, "Match points")).inner.clicked()
            {
                self.points = Some(Vec::new());
            }
            let put_back = |ui: &mut Ui| widgets::button(ui, Icon::Undo2, "As in its file");
            if ui.add_enabled_ui(!by.is_none(), put_back).inner.clicked() {
                app.send(WorkAction::Place(member.id, Move::default()));
            }
            if ui.button("Done").clicked() {
                app.send(Request::Place(None));
            }
        });
    }

    fn picking(&mut self, ui: &mut Ui, app: &App, member: &Member, by: Move) {
        let points = self.points.as_deref().unwrap_or_default();
        widgets::hint(ui, ADVICE[points.len() % ADVICE.len()], 250.0);
        if let [from, to, ..] = *points
            && ui.button("Move without turning").clicked()
        {
            app.send(WorkAction::Place(member.id, Move { offset: by.offset + to - from, ..by }));
            self.points = None;
        }
        if ui.button("Cancel").clicked() {
            self.points = None;
        }
    }

    /// The model follows once a number is settled, since all of it must be drawn anew.
    fn numbers(&mut self, ui: &mut Ui, app: &App, member: &Member, by: Move) {
        let mut draft = self.draft.unwrap_or(by);
        let Move { offset: DVec3 { x, y, z }, degrees, .. } = &mut draft;
        let mut is_busy = false;
        for (name, value, unit, speed) in
            [("X", x, " m", 0.01), ("Y", y, " m", 0.01), ("Z", z, " m", 0.01), ("Turn", degrees, "°", 0.2)]
        {
            let label = ui.label(name);
            let field =
                DragValue::new(value).speed(speed).range(-1e8..=1e8).min_decimals(1).max_decimals(4).suffix(unit);
            let response = ui.add(field).labelled_by(label.id);
            is_busy |= response.dragged() || response.has_focus();
        }
        self.draft = is_busy.then_some(draft);
        if !is_busy && draft != by {
            app.send(WorkAction::Place(member.id, draft));
        }
    }
}

fn finish(app: &App, member: &Member, found: Option<(Move, f64)>) {
    let Some((by, miss)) = found else {
        return app.send(Action::Fail("These points lie above each other, and give no direction. Pick others.".into()));
    };
    app.send(WorkAction::Place(member.id, by));
    if rounded_length(miss) > 0.0 {
        let miss = app.format(Measure::LENGTH, rounded_length(miss));
        app.send(Action::Inform(format!("The first points meet. The second ones are {miss} apart.")));
    }
}

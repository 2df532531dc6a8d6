//! What the cursor rests on: it lights up its kind in an exploded view, and shows its starred properties.

use eframe::egui::{Grid, Pos2, Ui};
use wythe_ifc::UnitSystem;

use super::labels::shortened;
use super::screen::{Scene, Screen};
use super::selecting;
use crate::core::federation::Element;
use crate::core::listings::sheet;
use crate::core::operation::Operation;
use crate::stage::Hit;
use crate::ui::memo::Memo;
use crate::ui::widgets;
use crate::window::app::{App, Request};

type NamedValues = Vec<(String, String)>;

#[derive(Default)]
pub struct Pointing {
    /// For a view, a cursor, and how far open an explosion is.
    hit: Memo<(Screen, Pos2, Option<f64>), Option<Hit>>,
    /// Names and values, for an element and the stars.
    starred: Operation<(Element, Vec<String>, UnitSystem), NamedValues>,
}

impl Pointing {
    pub fn update(&mut self, scene: &Scene, amount: Option<f64>) {
        let Scene { app, screen, response, .. } = *scene;
        let is_wanted = (amount.is_some() || !app.stars.is_empty()) && !response.dragged();
        let (Some(cursor), Some(stage)) = (response.hover_pos().filter(|_| is_wanted), &app.stage) else {
            return self.hit = Memo::default();
        };
        let Some(hit) = *self.hit.get((screen, cursor, amount), || screen.pick(app, cursor)) else { return };
        if let Some(kind) = stage.kind_at(&hit) {
            app.send(Request::Spotlight(kind));
        }
        if let Some(element) = selecting::target(app, hit.element, false).filter(|_| !app.stars.is_empty()) {
            response.clone().on_hover_ui_at_pointer(|ui| self.tooltip(ui, app, element));
        }
    }

    fn tooltip(&mut self, ui: &mut Ui, app: &App, element: Element) {
        ui.style_mut().wrap_mode = Some(eframe::egui::TextWrapMode::Extend);
        ui.label(widgets::strong(shortened(&app.federation.title(element))));
        let key = (element, app.stars.clone(), app.settings.units);
        let starred = self.starred.get(&app.runner, "reading stars", key.clone(), || {
            let (federation, (element, stars, units)) = (app.federation.clone(), key);
            move || {
                let sections = sheet::of(&federation, &[element], None, units).sections;
                sheet::starred(&sections, &stars).into_iter().map(|it| (it.name.clone(), it.value.clone())).collect()
            }
        });
        ui.spacing_mut().interact_size.y = 14.0;
        Grid::new("starred").show(ui, |ui| {
            for (name, value) in starred.into_iter().flatten() {
                ui.weak(shortened(name));
                ui.label(shortened(value));
                ui.end_row();
            }
        });
    }
}

//! The boundaries of each space, with the elements that make them and their areas.

use eframe::egui::Ui;
use wythe_ifc::Measure;
use wythe_ifc::shapes::Overlay;

use super::{Entry, Panel};
use crate::core::ViewAction;
use crate::core::federation::{ElementSet, ModelId};
use crate::core::listings::boundaries::{self, Room};
use crate::core::operation::Operation;
use crate::ui::lists;
use crate::ui::widgets::{self, Icon, Lead};
use crate::window::app::{App, BOUNDARIES};
use crate::window::controls;

#[derive(Default)]
pub struct Boundaries {
    rooms: Operation<Vec<ModelId>, Vec<Room>>,
    chosen: usize,
    /// The selection that the chosen room was last found for.
    followed: ElementSet,
}

impl Panel for Boundaries {
    fn entry(&self) -> Entry {
        Entry { title: BOUNDARIES, icon: Icon::SquareDashed }
    }

    fn applies(&self, app: &App) -> bool {
        app.federation.has_boundaries()
    }

    fn show(&mut self, ui: &mut Ui, app: &App) {
        let is_shown = app.view().overlays.contains(&Overlay::Surface);
        if let Some(is_on) = controls::tick_box(ui, is_shown, "Show the boundaries in 3D") {
            app.send(ViewAction::ShowOverlay(Overlay::Surface, is_on));
        }
        let federation = app.federation.clone();
        let list = || move || boundaries::by_room(&federation);
        let Some(rooms) = self.rooms.get(&app.runner, "listing boundaries", app.federation.ids(), list) else {
            return controls::no_result(ui, self.rooms.outcome(), Icon::Hourglass, "Measuring the boundaries…");
        };
        if self.followed != app.view().selection {
            self.followed = app.view().selection.clone();
            let has_selection = |room: &Room| has_any(room, &self.followed);
            if !rooms.get(self.chosen).is_some_and(has_selection) {
                self.chosen = rooms.iter().position(has_selection).unwrap_or(self.chosen);
            }
        }
        lists::list_column(ui, 0.34, rooms.len(), |ui, index| {
            let Room { space, name, rows } = &rooms[index];
            let count = widgets::grouped(rows.len() as u64);
            let response = widgets::row(ui, Lead::Icon(Icon::SquareDashed), name, &count, index == self.chosen);
            if response.clicked() {
                self.chosen = index;
            }
            app.link(&response, ElementSet::from_iter(*space));
        });
        if let Some(room) = rooms.get(self.chosen).or(rooms.first()) {
            lists::details(ui, |ui| rows(ui, app, room));
        }
    }
}

/// Whether the room, or an element that bounds it, is among these.
fn has_any(room: &Room, elements: &ElementSet) -> bool {
    room.rows.iter().filter_map(|row| row.element).chain(room.space).any(|element| elements.has(element))
}

fn rows(ui: &mut Ui, app: &App, room: &Room) {
    lists::rows(ui, &room.name, room.rows.len(), |ui, index| {
        let row = &room.rows[index];
        let element = row.element.map_or("no element".into(), |element| app.federation.title(element));
        let area = row.area.map_or("No surface".into(), |area| app.format(Measure::AREA, area));
        let is_selected = row.element.is_some_and(|element| app.view().selection.has(element));
        let label = format!("{}: {element}", row.kind.name());
        let response = widgets::row(ui, Lead::Swatch(widgets::color(row.kind.color())), &label, &area, is_selected);
        app.link(&response, ElementSet::from_iter(row.element.or(room.space)));
    });
}

//! An alignment's segments beside its long section and cant, and the controls that move along it.

mod plots;
mod segments;

use eframe::egui::{Button, ComboBox, Key, Panel as SidePanel, Slider, Ui};
use wythe_ifc::shapes::Alignment;

use super::{Entry, Panel};
use crate::core::federation::{Element, ElementSet};
use crate::core::stations::{Place, StationAction};
use crate::core::{Action, ViewAction};
use crate::ui::lists;
use crate::ui::widgets::{self, Icon};
use crate::window::app::{ALIGNMENTS, App};
use crate::window::commands::Command;

/// What the buttons right of the slider need, in points.
const BUTTONS_WIDTH: f32 = 310.0;

#[derive(Default)]
pub struct Alignments {
    typed: String,
    /// The selection that was last looked at for an alignment.
    followed: ElementSet,
    table: segments::Table,
    plots: plots::Plots,
}

impl Panel for Alignments {
    fn entry(&self) -> Entry {
        Entry { title: ALIGNMENTS, icon: Icon::Route }
    }

    fn applies(&self, app: &App) -> bool {
        app.federation.alignments().next().is_some()
    }

    fn wants_to_open(&mut self, app: &App) -> bool {
        if self.followed == app.view().selection {
            return false;
        }
        self.followed = app.view().selection.clone();
        let [selected] = self.followed[..] else { return false };
        let Some(alignment) = app.federation.alignment_over(selected) else { return false };
        if app.station().is_none_or(|place| place.alignment != alignment) && app.station_cut().is_none() {
            app.send(StationAction::Mark(Place { alignment, distance: 0.0 }));
        }
        alignment == selected
    }

    fn show(&mut self, ui: &mut Ui, app: &App) {
        let first = app.federation.alignments().next().map(|(alignment, _)| Place { alignment, distance: 0.0 });
        let Some(place) = app.station().or(first) else { return };
        let Some(alignment) = app.federation.alignment(place.alignment) else { return };
        ui.horizontal(|ui| self.controls(ui, app, place, alignment));
        let width = ui.available_width();
        let table = SidePanel::left(ui.scope_id().with("segments")).frame(eframe::egui::Frame::NONE).resizable(false);
        table.exact_size((width * 0.5).min(470.0)).show(ui, |ui| self.table.show(ui, app, place, alignment));
        lists::details(ui, |ui| self.plots.show(ui, app, place, alignment));
    }
}

impl Alignments {
    fn controls(&mut self, ui: &mut Ui, app: &App, place: Place, alignment: &Alignment) {
        choose_alignment(ui, app, place.alignment);
        self.station_field(ui, app, place, alignment);
        ui.spacing_mut().slider_width = (ui.available_width() - BUTTONS_WIDTH).max(60.0);
        let mut distance = place.distance;
        let slider = Slider::new(&mut distance, 0.0..=alignment.track.length()).show_value(false);
        if ui.add(slider).accessible_name("Slide along the alignment").changed() {
            app.send(StationAction::Slide(Place { distance, ..place }));
        }
        let cut = app.station_cut();
        let section =
            Button::selectable(cut.is_some(), (widgets::icon(Icon::Slice), "Section")).frame_when_inactive(true);
        if ui.add(section).accessible_name("Section at the station").on_hover_text("Cut square to the line").clicked() {
            match cut {
                Some((index, _)) => app.send(ViewAction::RemoveSection(index)),
                None => app.send(StationAction::Cut(place)),
            }
        }
        if widgets::button(ui, Icon::ScanEye, "Square on").on_hover_text("Look straight at the section").clicked() {
            app.send(StationAction::Face(place));
        }
        if widgets::button(ui, Icon::DraftingCompass, "Drawing…").on_hover_text("Export this cross-section").clicked()
        {
            if cut.is_none() {
                app.send(StationAction::Cut(place));
            }
            app.send(Command::ExportDrawing);
        }
    }

    fn station_field(&mut self, ui: &mut Ui, app: &App, place: Place, alignment: &Alignment) {
        let id = ui.scope_id().with("station");
        if !ui.memory(|memory| memory.has_focus(id)) {
            self.typed = alignment.label_at(place.distance);
        }
        let field = widgets::field(ui, &mut self.typed, Icon::MapPin, "Station").id(id).desired_width(110.0);
        let response =
            ui.add(field).accessible_name("Station").on_hover_text("Type a station, and press Enter to go there");
        if response.gained_focus() {
            self.typed.clear();
        }
        if response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) && !self.typed.trim().is_empty() {
            let stationing = &alignment.stationing;
            match stationing.parse(&self.typed).and_then(|station| stationing.distance_of(station)) {
                Some(distance) => app.send(StationAction::GoTo(Place { distance, ..place })),
                None => {
                    let [from, to] = [0.0, alignment.track.length()].map(|distance| alignment.label_at(distance));
                    app.send(Action::Inform(format!("This line has no such station. It runs from {from} to {to}.")));
                }
            }
        }
    }
}

fn choose_alignment(ui: &mut Ui, app: &App, chosen: Element) {
    let list = ComboBox::from_id_salt("alignment").selected_text(app.federation.title(chosen)).width(150.0).truncate();
    let list = ui.allocate_ui([150.0, ui.spacing().interact_size.y].into(), |ui| {
        list.show_ui(ui, |ui| {
            for (alignment, _) in app.federation.alignments() {
                if ui.selectable_label(alignment == chosen, app.federation.title(alignment)).clicked() {
                    app.send(ViewAction::Select(alignment.into()));
                    app.send(StationAction::Slide(Place { alignment, distance: 0.0 }));
                }
            }
        })
    });
    list.inner.response.accessible_name("Alignment");
}

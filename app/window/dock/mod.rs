//! The panels below the 3D view. To add one, implement [`DockPanel`] and list it in `Dock::default`.

mod table;
mod warnings;

use std::path::Path;

use eframe::egui::{Align, Layout, Panel, Ui};

use super::widgets::{self, Icon};
use super::{Session, theme};

pub const TABLE: &str = "Table";
pub const WARNINGS: &str = "Warnings";

/// Files with these endings are offered to the panels, not opened as models.
pub const EXTENSIONS: &[&str] = &["ids", "bcf", "bcfzip"];

pub trait DockPanel {
    /// Its tab's label, and its name in [`Session::dock_panel`].
    fn title(&self) -> &'static str;

    fn icon(&self) -> Icon;

    fn show(&mut self, ui: &mut Ui, session: &mut Session);

    /// Called every frame, whether it shows or not.
    fn tick(&mut self, _session: &mut Session) {}

    /// Takes a file that was opened or dropped, if it is of its kind. The panel then comes to the front.
    fn open(&mut self, _path: &Path, _session: &mut Session) -> bool {
        false
    }

    /// What closing the window would lose, as a sentence.
    fn unsaved(&self) -> Option<String> {
        None
    }

    /// The user has chosen to lose that.
    fn discard(&mut self) {}
}

pub(super) struct Dock {
    panels: Vec<Box<dyn DockPanel>>,
}

impl Default for Dock {
    fn default() -> Self {
        let mut panels: Vec<Box<dyn DockPanel>> = vec![Box::<table::TablePanel>::default()];
        panels.extend(crate::review_panels::all());
        panels.push(Box::new(warnings::Warnings));
        Self { panels }
    }
}

impl Dock {
    pub fn entries(&self) -> Vec<(&'static str, Icon)> {
        self.panels.iter().map(|panel| (panel.title(), panel.icon())).collect()
    }

    pub fn unsaved(&self) -> Option<(&'static str, String)> {
        self.panels.iter().find_map(|panel| Some((panel.title(), panel.unsaved()?)))
    }

    pub fn discard(&mut self) {
        self.panels.iter_mut().for_each(|panel| panel.discard());
    }

    pub fn tick(&mut self, session: &mut Session) {
        for path in std::mem::take(&mut session.other_files) {
            match self.panels.iter_mut().find_map(|panel| panel.open(&path, session).then(|| panel.title())) {
                Some(title) => session.dock_panel = Some(title),
                None => session.fail(format!("Could not open {}: no panel reads such a file.", path.display())),
            }
        }
        self.panels.iter_mut().for_each(|panel| panel.tick(session));
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let Some(open) = self.panels.iter().position(|panel| Some(panel.title()) == session.dock_panel) else { return };
        let panel = Panel::bottom("dock")
            .frame(theme::panel_frame(ui))
            .resizable(true)
            .default_size(session.settings.layout.dock_height)
            .size_range(140.0..=(ui.available_height() * 0.75).max(140.0));
        let shown = panel.show(ui, |ui| {
            ui.take_available_space();
            ui.horizontal(|ui| {
                for (index, panel) in self.panels.iter().enumerate() {
                    if widgets::tab(ui, panel.title(), index == open).clicked() {
                        session.dock_panel = Some(panel.title());
                    }
                }
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    session
                        .dock_panel
                        .take_if(|_| widgets::icon_button(ui, Icon::X, "Close the panel", false).clicked());
                });
            });
            ui.push_id(open, |ui| self.panels[open].show(ui, session));
        });
        session.settings.layout.dock_height = shown.response.rect.height();
    }
}

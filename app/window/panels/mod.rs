//! The dock below the 3D view. To add a panel, write a file here that implements [`Panel`], and list it in [`all`].

mod alignments;
mod boundaries;
mod changes;
mod checks;
mod clashes;
mod sheets;
mod smart_views;
mod structure;
mod table;
mod topics;
mod warnings;

use eframe::egui::Ui;

use super::app::{App, Request};
use crate::ui::lists;
use crate::ui::widgets::{self, Icon};

/// In the order of their tabs. The status bar, the Tools menu and the palette all come from this list.
pub fn all() -> Vec<Box<dyn Panel>> {
    vec![
        Box::<table::TablePanel>::default(),
        Box::<alignments::Alignments>::default(),
        Box::<structure::Structure>::default(),
        Box::<boundaries::Boundaries>::default(),
        Box::<checks::Checks>::default(),
        Box::<clashes::Clashes>::default(),
        Box::<changes::Changes>::default(),
        Box::<topics::Topics>::default(),
        Box::<smart_views::SmartViews>::default(),
        Box::<sheets::Sheets>::default(),
        Box::<warnings::Warnings>::default(),
    ]
}

/// A panel reads, and asks. It keeps only what is typed or scrolled to, and lists that it has had made.
pub trait Panel {
    fn entry(&self) -> Entry;

    fn show(&mut self, ui: &mut Ui, app: &App);

    /// Whether the open models have anything for it. If not, it is offered nowhere.
    fn applies(&self, _app: &App) -> bool {
        true
    }

    /// Asked in every frame. It then opens, unless another panel is in use.
    fn wants_to_open(&mut self, _app: &App) -> bool {
        false
    }
}

#[derive(Clone, Copy)]
pub struct Entry {
    /// Its tab's label, and its name in [`App::dock_panel`].
    pub title: &'static str,
    pub icon: Icon,
}

pub struct Dock {
    panels: Vec<Box<dyn Panel>>,
}

impl Default for Dock {
    fn default() -> Self {
        Self { panels: all() }
    }
}

impl Dock {
    pub fn entries(&self, app: &App) -> Vec<Entry> {
        self.panels.iter().filter(|panel| panel.applies(app)).map(|panel| panel.entry()).collect()
    }

    pub fn open_on_demand(&mut self, app: &App) {
        let is_free = !self.is_open(app) && !app.hides_panels;
        for panel in &mut self.panels {
            if panel.wants_to_open(app) && is_free {
                app.send(Request::ShowPanel(Some(panel.entry().title)));
            }
        }
    }

    fn open_place(&self, app: &App) -> Option<usize> {
        self.panels.iter().position(|panel| Some(panel.entry().title) == app.dock_panel && panel.applies(app))
    }

    pub fn is_open(&self, app: &App) -> bool {
        self.open_place(app).is_some()
    }

    pub fn show(&mut self, ui: &mut Ui, app: &App) {
        let Some(open) = self.open_place(app) else { return };
        ui.take_available_space();
        ui.horizontal(|ui| self.tabs(ui, app));
        ui.push_id(open, |ui| self.panels[open].show(ui, app));
    }

    fn tabs(&self, ui: &mut Ui, app: &App) {
        for Entry { title, .. } in self.entries(app) {
            if widgets::tab(ui, title, app.dock_panel == Some(title)).clicked() {
                app.send(Request::ShowPanel(Some(title)));
            }
        }
        lists::at_right(ui, |ui| {
            if widgets::icon_button(ui, Icon::X, "Close the panel", false).clicked() {
                app.send(Request::ShowPanel(None));
            }
        });
    }
}

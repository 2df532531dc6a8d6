//! The window. Panels read a [`Session`] and change its view state, directly or through a [`Command`].

mod chrome;
mod command;
pub mod dock;
mod inspector;
pub mod job;
mod launch;
mod session;
pub mod theme;
mod tree;
mod viewport;
pub mod widgets;

use eframe::egui::{CentralPanel, Frame, Panel, Rect, Ui, UiBuilder, Vec2};

pub use command::Command;
pub use launch::run;
pub use session::{FileRequest, Project, Session, Settings, Tool};

const LEAST_SIZE: Vec2 = Vec2::new(760.0, 480.0);

/// Every panel, around one session.
pub struct Window {
    pub session: Session,
    chrome: chrome::Chrome,
    tree: tree::TreePanel,
    inspector: inspector::Inspector,
    dock: dock::Dock,
    viewport: viewport::Viewport,
    is_styled: bool,
}

impl Window {
    pub fn new(session: Session) -> Self {
        Self {
            session,
            chrome: Default::default(),
            tree: Default::default(),
            inspector: Default::default(),
            dock: Default::default(),
            viewport: Default::default(),
            is_styled: false,
        }
    }

    /// Draws one frame and acts on its input.
    pub fn show(&mut self, ui: &mut Ui) {
        let Self { session, chrome, tree, inspector, dock, viewport, is_styled } = self;
        if !std::mem::replace(is_styled, true) {
            // Fonts take effect from the next pass.
            theme::install(ui.ctx());
            ui.ctx().request_discard("fonts");
            return ui.ctx().request_repaint();
        }
        // A window manager may ignore the least size. The panels then run off the edge, and keep their own.
        let area = ui.max_rect().union(Rect::from_min_size(ui.max_rect().min, LEAST_SIZE));
        let ui = &mut ui.new_child(UiBuilder::new().max_rect(area));
        let began = std::time::Instant::now();
        session.begin_frame(ui.ctx());
        dock.tick(session);
        chrome.bars(ui, session, &dock.entries());
        if session.federation.members().is_empty() {
            dock.show(ui, session);
            CentralPanel::default().show(ui, |ui| chrome::start_page(ui, session));
        } else {
            let (frame, layout) = (theme::panel_frame(ui), session.settings.layout);
            let widest = (ui.available_width() * 0.4).max(240.0);
            dock.show(ui, session);
            if layout.show_tree {
                let panel = Panel::left("tree").frame(frame).default_size(layout.tree_width).size_range(200.0..=widest);
                session.settings.layout.tree_width = panel.show(ui, |ui| tree.show(ui, session)).response.rect.width();
            }
            if layout.show_inspector {
                let panel = Panel::right("inspector")
                    .frame(frame)
                    .default_size(layout.inspector_width)
                    .size_range(240.0..=widest);
                session.settings.layout.inspector_width =
                    panel.show(ui, |ui| inspector.show(ui, session)).response.rect.width();
            }
            CentralPanel::default().frame(Frame::NONE).show(ui, |ui| viewport.show(ui, session));
        }
        chrome.dialogs(ui.ctx(), session, dock);
        session.end_frame();
        session.work_time = began.elapsed();
    }
}

//! Lays the panels out round the 3D view, and runs a frame: input, panels, their requests, then the picture.

use std::time::Instant;

use eframe::egui::{
    CentralPanel, Context, Frame, Key, Panel, Rect, ThemePreference, Ui, UiBuilder, Vec2, ViewportCommand,
    emath::GuiRounding,
};

use super::app::{App, Request, Tool};
use super::chrome::{self, Chrome};
use super::commands::Command;
use super::inspector::Inspector;
use super::panels::Dock;
use super::picture::Picture;
use super::tree::TreePanel;
use super::viewport::{Showing, Viewport};
use crate::core::Action;
use crate::core::settings::ThemeChoice;
use crate::ui::theme;

pub const LEAST_SIZE: Vec2 = Vec2::new(760.0, 480.0);

/// Every panel, with the little that each keeps for itself.
#[derive(Default)]
pub struct Shell {
    chrome: Chrome,
    tree: TreePanel,
    inspector: Inspector,
    dock: Dock,
    viewport: Viewport,
    picture: Picture,
    is_styled: bool,
    was_typing: bool,
    title: String,
}

impl Shell {
    /// Forgets all that belonged to a window which has closed.
    pub fn detach(&mut self) {
        self.picture = Picture::default();
        self.is_styled = false;
        self.title.clear();
    }

    /// Draws one frame and acts on its input.
    pub fn show(&mut self, ui: &mut Ui, app: &mut App) {
        self.show_with(ui, app, |_| ());
    }

    /// `after_requests` is called each time that requests have been carried out.
    pub fn show_with(&mut self, ui: &mut Ui, app: &mut App, after_requests: impl Fn(&mut App)) {
        let context = &ui.ctx().clone();
        if !self.is_styled {
            // Fonts take effect from the next pass.
            self.is_styled = true;
            theme::install(context);
            context.request_discard("fonts");
            return context.request_repaint();
        }
        let began = Instant::now();
        app.context = context.clone();
        app.core.tick();
        self.take_input(context, app);
        app.carry_out_requests();
        after_requests(app);

        context.set_theme(preference(app.settings.theme));
        // A window manager may ignore the least size. The panels then run off the edge, and keep their own.
        let area = ui.max_rect().union(Rect::from_min_size(ui.max_rect().min, LEAST_SIZE));
        let showing = self.show_panels(&mut ui.new_child(UiBuilder::new().max_rect(area)), app);
        self.chrome.dialogs(context, app, &self.dock.entries());
        self.was_typing = context.text_edit_focused() || context.any_popup_open();

        app.carry_out_requests();
        after_requests(app);
        // A drag is one step, however many frames it takes.
        if !context.input(|input| input.pointer.any_down()) {
            app.core.commit();
        }
        self.picture.show(app, showing);
        self.describe_window(context, app);
        app.work_time = began.elapsed();
    }

    fn take_input(&self, context: &Context, app: &mut App) {
        let paths: Vec<_> =
            context.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
        if !paths.is_empty() {
            // Files dropped on real models join them; the sample gives way.
            app.send(Action::Open { paths, add: !app.federation.paths().is_empty() });
        }
        if let Some(paths) = app.picker.receive() {
            app.send(Request::AnswerPicker(paths));
        }
        if context.input(|input| input.viewport().close_requested()) && app.has_unsaved_work() {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            app.send(Action::Quit);
        }
        if app.dialog.is_none() && app.question.is_none() && app.picker.own_prompt().is_none() {
            let reserved: &[Key] = if app.tool == Tool::Walk { &[Key::A, Key::E] } else { &[] };
            // Esc takes the focus from a field before we see it, so it is the last frame's focus that counts.
            for command in Command::pressed(context, self.was_typing, reserved) {
                app.send(command);
            }
        }
    }

    fn show_panels(&mut self, ui: &mut Ui, app: &mut App) -> Option<Showing> {
        let (frame, mut layout) = (theme::panel_frame(ui), app.settings.layout);
        self.chrome.bars(ui, app, &self.dock.entries());
        let widest = (ui.available_width() * 0.4).max(240.0);
        if let Some(height) = self.dock.show(ui, app) {
            layout.dock_height = height;
        }
        if app.federation.members().is_empty() {
            app.core.settings.layout = layout;
            CentralPanel::default().show(ui, |ui| chrome::start_page(ui, app));
            return None;
        }
        if layout.show_tree {
            let panel = Panel::left("tree").frame(frame).default_size(layout.tree_width).size_range(200.0..=widest);
            layout.tree_width = panel.show(ui, |ui| self.tree.show(ui, app)).response.rect.width();
        }
        if layout.show_inspector {
            let panel = Panel::right("inspector").frame(frame).default_size(layout.inspector_width);
            let shown = panel.size_range(240.0..=widest).show(ui, |ui| self.inspector.show(ui, app));
            layout.inspector_width = shown.response.rect.width();
        }
        app.core.settings.layout = layout;
        CentralPanel::default().frame(Frame::NONE).show(ui, |ui| self.show_viewport(ui, app)).inner
    }

    fn show_viewport(&mut self, ui: &mut Ui, app: &mut App) -> Option<Showing> {
        let rect = ui.max_rect().round_to_pixels(ui.pixels_per_point());
        if rect.width() < 1.0 || rect.height() < 1.0 {
            return None;
        }
        app.view_extent = rect.size();
        app.core.show_at(f64::from(rect.aspect_ratio()));
        Some(self.viewport.show(ui, rect, app, self.picture.frame_time))
    }

    /// Keeps the window's size for next time, and its title up to date.
    fn describe_window(&mut self, context: &Context, app: &mut App) {
        let layout = &mut app.core.settings.layout;
        layout.maximized = context.input(|input| input.viewport().maximized).unwrap_or(false);
        if !layout.maximized {
            layout.window_size = (context.viewport_rect().size() * context.zoom_factor()).into();
        }
        let title = match app.federation.members() {
            [] => "Wythe".to_owned(),
            [only] => format!("{} – Wythe", only.name()),
            [first, rest @ ..] => format!("{} and {} more – Wythe", first.name(), rest.len()),
        };
        if title != self.title {
            context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

fn preference(choice: ThemeChoice) -> ThemePreference {
    match choice {
        ThemeChoice::System => ThemePreference::System,
        ThemeChoice::Light => ThemePreference::Light,
        ThemeChoice::Dark => ThemePreference::Dark,
    }
}

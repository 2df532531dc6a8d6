//! Lays the panels out round the 3D view, and runs a frame: input, panels, their requests, then the picture.

use std::time::Instant;

use eframe::egui::{
    CentralPanel, Context, Frame, Panel, Rect, ThemePreference, Ui, UiBuilder, Vec2, ViewportCommand,
    emath::GuiRounding,
};

use super::app::{App, Request, WantedPicture};
use super::chrome::{self, Chrome};
use super::commands::Command;
use super::inspector::Inspector;
use super::panels::Dock;
use super::picture::Picture;
use super::sizing::Sizing;
use super::tree::TreePanel;
use super::viewport::{self, Showing, Viewport};
use crate::core::Action;
use crate::core::jobs::pictures::Shot;
use crate::core::settings::ThemeChoice;
use crate::ui::theme;

pub const LEAST_SIZE: Vec2 = Vec2::new(760.0, 480.0);
/// In points: what their tabs need.
const LEAST_TREE: f32 = 200.0;
const LEAST_INSPECTOR: f32 = 224.0;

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
        // At a scale such as 140%, panels leave a seam of one pixel between them.
        ui.painter().rect_filled(area, 0.0, ui.visuals().widgets.noninteractive.bg_stroke.color);
        let showing = self.show_panels(&mut ui.new_child(UiBuilder::new().max_rect(area)), app);
        self.chrome.dialogs(context, app, &self.dock.entries(app));
        let has_modal = app.dialog.is_none() && context.memory(|memory| memory.top_modal_layer().is_some());
        self.was_typing = context.text_edit_focused() || context.any_popup_open() || has_modal;

        app.pinned_topics.clear();
        app.carry_out_requests();
        self.take_pictures(app);
        after_requests(app);
        move_spotlight(app);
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
            let reserved = viewport::keys_of(app.tool);
            // Esc takes the focus from a field before we see it, so it is the last frame's focus that counts.
            for command in Command::pressed(context, self.was_typing, reserved) {
                app.send(command);
            }
        }
    }

    fn show_panels(&mut self, ui: &mut Ui, app: &mut App) -> Option<Showing> {
        let (frame, mut layout) = (theme::panel_frame(ui), app.settings.layout);
        self.chrome.bars(ui, app, &self.dock.entries(app));
        self.dock.open_on_demand(app);
        let sizing = Sizing::of(ui.max_rect().size());
        if !app.hides_panels && self.dock.is_open(app) {
            let (panel, height) =
                (Panel::bottom(sizing.id("dock")).frame(frame).resizable(true), &mut layout.dock_height);
            sizing.show_across(panel, height, ui, |ui| self.dock.show(ui, app));
        }
        if app.federation.members().is_empty() {
            app.core.settings.layout = layout;
            CentralPanel::default().show(ui, |ui| chrome::start_page(ui, app));
            return None;
        }
        if layout.show_tree && !app.hides_panels {
            let panel = Panel::left(sizing.id("tree")).frame(frame);
            sizing.show_beside(panel, &mut layout.tree_width, LEAST_TREE, ui, |ui| self.tree.show(ui, app));
        }
        if let Some((model, id)) = app.wanted_record.take() {
            self.inspector.show_record(app, model, id);
        }
        if layout.show_inspector && !app.hides_panels {
            let (panel, width) = (Panel::right(sizing.id("inspector")).frame(frame), &mut layout.inspector_width);
            sizing.show_beside(panel, width, LEAST_INSPECTOR, ui, |ui| self.inspector.show(ui, app));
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

    /// A picture holds what is on screen, at the same size in points from top to bottom.
    fn take_pictures(&mut self, app: &mut App) {
        for WantedPicture { size, path } in std::mem::take(&mut app.wanted_pictures) {
            let scale_factor = size[1] as f32 / app.view_extent.y;
            let overlay =
                self.viewport.overlay(app, Vec2::new(size[0] as f32, size[1] as f32) / scale_factor, scale_factor);
            let shot = Shot { scale_factor, ..Shot::sized(size, app.backdrop()) };
            app.core.apply(Action::Screenshot { shot, retouch: Box::new(move |it| overlay.paint_on(it)), path });
        }
    }

    /// Keeps the window's size for next time, and its title up to date.
    fn describe_window(&mut self, context: &Context, app: &mut App) {
        let layout = &mut app.core.settings.layout;
        layout.maximized = context.input(|input| input.viewport().maximized).unwrap_or(false);
        if !layout.maximized {
            layout.window_size = (context.viewport_rect().size() * context.zoom_factor()).into();
        }
        let models = app.title();
        let title = if models.is_empty() { "Wythe".to_owned() } else { format!("{models} – Wythe") };
        if title != self.title {
            context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

/// The stage follows at once, and the panels in the next frame.
fn move_spotlight(app: &mut App) {
    let spotlight = app.next_spotlight.take();
    if app.spotlight != spotlight {
        app.spotlight = spotlight;
        app.context.request_repaint();
    }
    if let Some(stage) = &mut app.stage {
        stage.spotlight = spotlight;
    }
}

fn preference(choice: ThemeChoice) -> ThemePreference {
    match choice {
        ThemeChoice::System => ThemePreference::System,
        ThemeChoice::Light => ThemePreference::Light,
        ThemeChoice::Dark => ThemePreference::Dark,
    }
}

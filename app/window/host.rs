//! The shell in a native window: what the system asks of it, and what it must do while it is hidden.

use std::sync::Arc;

use eframe::egui::{self, Context, ViewportCommand};
use eframe::wgpu::rwh::{HasDisplayHandle, RawDisplayHandle};
use wythe_renderer::Route;

use super::app::App;
use super::shell::Shell;
use crate::core::Action;
use crate::core::trial::Trial;
use crate::desktop;

/// After this many frames, some have reached the screen, and the driver counts as working.
const PROVING_FRAMES: u64 = 4;

pub struct Host<'a> {
    app: &'a mut App,
    shell: &'a mut Shell,
    route: Route,
    trial: &'a mut Trial,
    has_met_screen: bool,
}

impl<'a> Host<'a> {
    pub fn new(
        window: &eframe::CreationContext,
        app: &'a mut App,
        shell: &'a mut Shell,
        route: Route,
        trial: &'a mut Trial,
    ) -> Self {
        app.attach(&window.egui_ctx, window.wgpu_render_state.clone());
        app.picker.parent = window.winit_window().map(Arc::downgrade).unwrap_or_default();
        // winit has no dropped files on Wayland.
        app.takes_drops = !matches!(window.display_handle().map(|it| it.as_raw()), Ok(RawDisplayHandle::Wayland(_)));
        tracing::info!(adapter = app.gpu().map(|gpu| gpu.description()), "the window is open");
        Self { app, shell, route, trial, has_met_screen: false }
    }
}

impl eframe::App for Host<'_> {
    /// This also runs while the window is minimised, which `ui` does not.
    fn logic(&mut self, context: &Context, _: &mut eframe::Frame) {
        let app = &mut *self.app;
        if app.gpu_fault().is_some() {
            return context.send_viewport_cmd(ViewportCommand::Close);
        }
        if context.input(|input| input.viewport().visible()) == Some(false) {
            app.core.tick();
        }
        let runner = app.runner.clone();
        let messages = desktop::messages(app.has_unsaved_work(), move || runner.wake());
        if !messages.documents.is_empty() {
            app.send(Action::Offer(messages.documents));
        }
        let is_closing = context.input(|input| input.viewport().close_requested());
        if messages.wants_to_quit || (is_closing && app.has_unsaved_work()) {
            // The question about the unsaved work must be seen.
            for command in [ViewportCommand::CancelClose, ViewportCommand::Minimized(false), ViewportCommand::Focus] {
                context.send_viewport_cmd(command);
            }
            app.send(Action::Quit);
        }
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        if self.app.gpu_fault().is_some() {
            return ui.ctx().send_viewport_cmd(ViewportCommand::Close);
        }
        if !self.has_met_screen
            && let Some(screen) = ui.input(|input| input.viewport().monitor_size)
        {
            self.has_met_screen = true;
            fit_on(screen, ui.ctx());
        }
        if ui.ctx().cumulative_frame_nr() < PROVING_FRAMES {
            ui.ctx().request_repaint();
        } else if self.trial.end() {
            self.route.mark_as_proven();
        }
        self.shell.show(ui, self.app);
    }

    /// On macOS the program may end here, without a return from the event loop.
    fn on_exit(&mut self) {
        self.trial.end();
        // With unsaved work it was not the user who closed the window.
        if self.app.gpu_fault().is_none() && !self.app.has_unsaved_work() {
            self.app.core.end_session();
        }
    }
}

/// A window as large as the screen would have its status bar under the desktop's own bars.
fn fit_on(screen: egui::Vec2, context: &Context) {
    const BARS: egui::Vec2 = egui::vec2(0.0, 60.0);
    let (size, is_maximized) = (context.viewport_rect().size(), context.input(|input| input.viewport().maximized));
    if is_maximized != Some(true) && size.min(screen - BARS) != size {
        context.send_viewport_cmd(ViewportCommand::InnerSize(size.min(screen)));
        context.send_viewport_cmd(ViewportCommand::Maximized(true));
    }
}

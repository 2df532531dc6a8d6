//! Opens the native window, and opens it again on a new device if the graphics device is lost.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, anyhow, bail};
use eframe::egui::{self, ViewportBuilder, ViewportCommand};
use eframe::egui_wgpu::WgpuSetup;
use wythe_ifc::Encoding;
use wythe_renderer::GpuError;

use super::app::App;
use super::shell::{LEAST_SIZE, Shell};
use crate::core::files::FileKind;
use crate::core::{Action, files};
use crate::desktop;

const MOST_RESTARTS: usize = 3;

struct Host<'a> {
    app: &'a mut App,
    shell: &'a mut Shell,
    has_met_screen: bool,
}

impl eframe::App for Host<'_> {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        if !self.has_met_screen
            && let Some(screen) = ui.input(|input| input.viewport().monitor_size)
        {
            self.has_met_screen = true;
            fit_on(screen, ui.ctx());
        }
        if self.app.gpu_fault().is_some() {
            return ui.ctx().send_viewport_cmd(ViewportCommand::Close);
        }
        let runner = self.app.runner.clone();
        let paths = desktop::opened_documents(move || runner.wake());
        if !paths.is_empty() {
            self.app.send(Action::Offer(paths));
        }
        self.shell.show(ui, self.app);
    }
}

/// A window as large as the screen would have its status bar under the desktop's own bars.
fn fit_on(screen: egui::Vec2, context: &egui::Context) {
    const BARS: egui::Vec2 = egui::vec2(0.0, 60.0);
    let (size, is_maximized) = (context.viewport_rect().size(), context.input(|input| input.viewport().maximized));
    if is_maximized != Some(true) && size.min(screen - BARS) != size {
        context.send_viewport_cmd(ViewportCommand::InnerSize(size.min(screen)));
        context.send_viewport_cmd(ViewportCommand::Maximized(true));
    }
}

pub fn run(files: &[PathBuf], sample: bool, encoding: Option<Encoding>) -> Result<()> {
    let mut app = App::new(files::config_folder().map(|folder| folder.join("settings.json")));
    let mut shell = Shell::default();
    app.core.encoding = encoding;
    if sample {
        app.core.apply(Action::OpenSample);
    }
    if !files.is_empty() && files.iter().all(|file| matches!(FileKind::of(file), FileKind::Model)) {
        app.core.look_for_peer();
    }
    app.core.apply(Action::Open { paths: files.to_vec(), add: sample });
    for restarts in 0.. {
        // The toolkit itself panics on a lost device, if the loss falls between our check and its drawing.
        let outcome = catch_unwind(AssertUnwindSafe(|| show(&mut app, &mut shell)));
        app.core.save_settings();
        app.core.finish_tasks();
        match app.gpu_fault() {
            Some(fault) if restarts == MOST_RESTARTS => {
                bail!("{fault}. Update the graphics driver, or try WGPU_BACKEND=gl")
            }
            Some(fault) => app.core.fail(format!("The window was reopened, because {fault}")),
            None => return outcome.unwrap_or_else(|panic| resume_unwind(panic)).map_err(explain),
        }
        shell.detach();
    }
    Ok(())
}

fn show(app: &mut App, shell: &mut Shell) -> eframe::Result {
    let layout = app.settings.layout;
    let icon = eframe::icon_data::from_png_bytes(include_bytes!("../../assets/wythe.png")).unwrap_or_default();
    let viewport = ViewportBuilder::default()
        .with_app_id("wythe")
        .with_icon(icon)
        .with_inner_size(layout.window_size)
        .with_maximized(layout.maximized)
        .with_min_inner_size(LEAST_SIZE)
        .with_drag_and_drop(true);
    let mut options = eframe::NativeOptions { viewport, dithering: false, ..Default::default() };
    if let WgpuSetup::CreateNew(setup) = &mut options.wgpu_options.wgpu_setup {
        setup.device_descriptor = Arc::new(wythe_renderer::device_descriptor);
    }
    let create = move |context: &eframe::CreationContext| {
        let (app, shell) = (app, shell);
        app.attach(&context.egui_ctx, context.wgpu_render_state.clone());
        tracing::info!(adapter = app.gpu().map(|gpu| gpu.description()), "the window is open");
        Ok(Box::new(Host { app, shell, has_met_screen: false }) as Box<dyn eframe::App>)
    };
    eframe::run_native("Wythe", options, Box::new(create))
}

fn explain(error: eframe::Error) -> anyhow::Error {
    match error {
        eframe::Error::Wgpu(cause) => GpuError::NoAdapter(cause.to_string()).into(),
        other => {
            // The windowing library starts its messages with a place in its own source.
            let text = other.to_string();
            let cause = text.rsplit(": ").next().unwrap_or_default().trim_end_matches('.');
            anyhow!(
                "no window could be opened ({cause}). Run Wythe on a desktop, or draw a picture with `wythe render FILE -o OUT.png`"
            )
        }
    }
}

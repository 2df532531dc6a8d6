//! Opens the native window, and opens it again on a new device if the graphics device is lost.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, anyhow, bail};
use eframe::egui::{self, ViewportBuilder, ViewportCommand};
use eframe::egui_wgpu::WgpuSetup;
use etcetera::BaseStrategy;
use wythe_ifc::Encoding;
use wythe_renderer::GpuError;

use super::{Command, Session, Window};

use crate::desktop;

const MOST_RESTARTS: usize = 3;

struct Host<'a> {
    window: &'a mut Window,
    has_met_screen: bool,
}

impl eframe::App for Host<'_> {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        let Self { window, has_met_screen } = self;
        if let Some(screen) = ui.input(|input| input.viewport().monitor_size).filter(|_| !*has_met_screen) {
            *has_met_screen = true;
            fit_on(screen, ui.ctx());
        }
        if window.session.gpu_fault().is_some() {
            return ui.ctx().send_viewport_cmd(ViewportCommand::Close);
        }
        let documents = desktop::opened_documents(window.session.waker());
        if !documents.is_empty() {
            window.session.open(documents, false);
        }
        window.show(ui);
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
    let directories = etcetera::base_strategy::choose_native_strategy().ok();
    let mut window =
        Window::new(Session::new(directories.map(|it| it.config_dir().join("wythe").join("settings.json"))));
    window.session.encoding = encoding;
    if sample {
        window.session.run(Command::OpenSample);
    }
    window.session.open(files.to_vec(), sample);
    for restarts in 0.. {
        // The toolkit itself panics on a lost device, if the loss falls between our check and its drawing.
        let outcome = catch_unwind(AssertUnwindSafe(|| show(&mut window)));
        window.session.save_settings();
        match window.session.gpu_fault() {
            Some(fault) if restarts == MOST_RESTARTS => {
                bail!("{fault}. Update the graphics driver, or try WGPU_BACKEND=gl")
            }
            Some(fault) => window.session.fail(format!("The window was reopened, because {fault}")),
            None => return outcome.unwrap_or_else(|panic| resume_unwind(panic)).map_err(explain),
        }
        (window.viewport, window.is_styled) = Default::default();
    }
    Ok(())
}

fn show(window: &mut Window) -> eframe::Result {
    let layout = window.session.settings.layout;
    let viewport = ViewportBuilder::default()
        .with_app_id("wythe")
        .with_icon(desktop::icon())
        .with_inner_size(layout.window_size)
        .with_maximized(layout.maximized)
        .with_min_inner_size(super::LEAST_SIZE)
        .with_drag_and_drop(true);
    let mut options = eframe::NativeOptions { viewport, dithering: false, ..Default::default() };
    if let WgpuSetup::CreateNew(setup) = &mut options.wgpu_options.wgpu_setup {
        setup.device_descriptor = Arc::new(wythe_renderer::device_descriptor);
    }
    let create = move |context: &eframe::CreationContext| {
        let window = window;
        window.session.attach(&context.egui_ctx, context.wgpu_render_state.clone());
        Ok(Box::new(Host { window, has_met_screen: false }) as Box<dyn eframe::App>)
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

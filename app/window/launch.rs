//! Opens the native window by the first way to draw that works, and opens it again if the graphics device is lost.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use eframe::UserEvent;
use eframe::egui::ViewportBuilder;
use eframe::egui_wgpu::WgpuSetup;
use winit::error::EventLoopError;
use winit::event_loop::EventLoop;
use wythe_ifc::Encoding;
use wythe_renderer::{GpuError, Route};

use super::app::App;
use super::guard;
use super::host::Host;
use super::shell::{LEAST_SIZE, Shell};
use crate::core::files::FileKind;
use crate::core::trial::Trial;
use crate::core::{Action, files};
use crate::desktop;

/// A route whose device fails this often within this time is given up.
const MOST_FAULTS: usize = 3;
const FAULTS_COUNT_FOR: Duration = Duration::from_secs(60);

thread_local! {
    /// A program can make only one.
    static EVENT_LOOP: RefCell<Option<EventLoop<UserEvent>>> = const { RefCell::new(None) };
}

enum Ending {
    Closed,
    /// The route has no adapter, or none that would start.
    NeverOpened,
    Failed(GpuError),
}

pub fn run(files: &[PathBuf], sample: bool, encoding: Option<Encoding>) -> Result<()> {
    let mut app = App::new(files::config_folder().map(|folder| folder.join("settings.json")));
    app.core.encoding = encoding;
    app.core.begin_session();
    if sample {
        app.core.apply(Action::OpenSample);
    }
    if !files.is_empty() && files.iter().all(|file| matches!(FileKind::of(file), FileKind::Model)) {
        app.core.look_for_peer();
    }
    app.core.apply(Action::Open { paths: files.to_vec(), add: sample });
    EVENT_LOOP.with_borrow_mut(|kept| {
        let event_loop = match kept {
            Some(event_loop) => event_loop,
            None => kept.insert(EventLoop::with_user_event().build().map_err(explain)?),
        };
        desktop::join_event_loop();
        keep_open(event_loop, &mut app)
    })
}

fn keep_open(event_loop: &mut EventLoop<UserEvent>, app: &mut App) -> Result<()> {
    let mut shell = Shell::default();
    let mut routes = routes_to_try(app);
    let mut faults: Vec<(Route, Instant)> = Vec::new();
    let mut last_fault = None;
    let mut next = 0;
    while let Some(&route) = routes.get(next) {
        let fault = match show(event_loop, route, app, &mut shell)? {
            Ending::Closed => return Ok(()),
            Ending::NeverOpened => {
                next += 1;
                continue;
            }
            Ending::Failed(fault) => fault,
        };
        tracing::warn!("the device on {route} failed");
        if matches!(fault, GpuError::OutOfMemory) {
            app.picture_halvings += 1;
        }
        faults.retain(|&(failed, when)| failed == route && when.elapsed() < FAULTS_COUNT_FOR);
        faults.push((route, Instant::now()));
        if faults.len() == MOST_FAULTS {
            routes.remove(next);
            app.core.fail(format!("{route} keeps failing, so Wythe draws another way. Update the graphics driver."));
        }
        app.core.fail(format!("The window was reopened with all your work, because {fault}."));
        last_fault = Some(fault);
        // The adapters may have changed, as when a dock is plugged in.
        next = 0;
    }
    Err(match last_fault {
        Some(fault) => anyhow!("{fault}. Update the graphics driver. Unsaved work is offered at the next start"),
        None => {
            let tried: Vec<_> = routes.iter().map(Route::to_string).collect();
            GpuError::NoAdapter(format!("tried: {}", tried.join(", "))).into()
        }
    })
}

/// Those on which an earlier start crashed come last.
fn routes_to_try(app: &mut App) -> Vec<Route> {
    let (mut routes, mut crashed) = (Vec::new(), Vec::new());
    for route in Route::all() {
        let Some(mark) = Trial::crashed(app.config_folder(), &route.to_string()) else {
            routes.push(route);
            continue;
        };
        crashed.push(route);
        let mark = mark.display();
        app.core
            .fail(format!("A start on {route} crashed, so for a week it is tried last. To undo that, delete {mark}"));
    }
    [routes, crashed].concat()
}

/// Runs one window until it closes.
fn show(event_loop: &mut EventLoop<UserEvent>, route: Route, app: &mut App, shell: &mut Shell) -> Result<Ending> {
    let mut trial = Trial::begin(app.config_folder(), &route.to_string());
    let has_adapter = Arc::new(AtomicBool::new(false));
    let options = options(app, route, has_adapter.clone());
    let mut has_opened = false;
    let lent = (&mut *app, &mut *shell, &mut trial, &mut has_opened);
    let create = move |window: &eframe::CreationContext| {
        let (app, shell, trial, has_opened) = lent;
        *has_opened = true;
        Ok(Box::new(Host::new(window, app, shell, route, trial)) as Box<dyn eframe::App>)
    };
    let window = eframe::create_native("Wythe", options, Box::new(create), event_loop);
    let outcome = guard::run(event_loop, window);
    app.core.secure_session();

    let ending = match app.gpu_fault() {
        Some(fault) => Ending::Failed(fault),
        None if has_opened => Ending::Closed,
        None => Ending::NeverOpened,
    };
    let outcome = match (outcome, &ending) {
        (Ok(Some(panic)), Ending::Closed) => resume_unwind(panic),
        (outcome, _) => outcome,
    };
    trial.end();
    let panic = outcome.map_err(explain)?;
    // DirectX gives no new device while any part of the lost one is held.
    let release = catch_unwind(AssertUnwindSafe(|| {
        shell.detach();
        app.stage = None;
        app.render_state = None;
    }));
    if panic.is_some() || release.is_err() || matches!(ending, Ending::Failed(_)) {
        app.core.excuse_panics();
    }
    if !has_opened && has_adapter.load(Ordering::Relaxed) {
        app.core.fail(format!("{route} would not start, so Wythe draws another way. Update the graphics driver."));
    }
    Ok(ending)
}

/// `has_adapter` is set once the route has one for the window.
fn options(app: &App, route: Route, has_adapter: Arc<AtomicBool>) -> eframe::NativeOptions {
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
        setup.instance_descriptor.backends = route.backends();
        setup.device_descriptor = Arc::new(wythe_renderer::device_descriptor);
        setup.native_adapter_selector = Some(Arc::new(move |adapters, surface| {
            let adapter = route.choose(adapters, surface);
            has_adapter.store(adapter.is_some(), Ordering::Relaxed);
            adapter.ok_or_else(|| format!("{route} has no adapter"))
        }));
    }
    options
}

fn explain(error: EventLoopError) -> anyhow::Error {
    // The windowing library starts its messages with a place in its own source.
    let text = error.to_string();
    let cause = text.rsplit(": ").next().unwrap_or_default().trim_end_matches('.');
    anyhow!(
        "no window could be opened ({cause}). Run Wythe on a desktop, or draw a picture with `wythe render FILE -o OUT.png`"
    )
}

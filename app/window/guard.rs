//! Runs one window on the event loop, and keeps its panics from passing through the loop.
//!
//! wgpu and egui panic on a lost device: when they draw, and again when the surface is dropped. An event loop that has
//! been unwound cannot run again, and a second panic during the first ends the program. So each event is caught here,
//! and the window is dropped only after the unwinding is over.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use eframe::{EframeWinitApplication, UserEvent};
use winit::application::ApplicationHandler;
use winit::error::EventLoopError;
use winit::event::{DeviceEvent, DeviceId, StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::platform::run_on_demand::EventLoopExtRunOnDemand;
use winit::window::WindowId;

pub type Panic = Box<dyn Any + Send>;

/// Returns when the window has closed, with the first panic if there was one.
pub fn run(
    event_loop: &mut EventLoop<UserEvent>,
    window: EframeWinitApplication,
) -> Result<Option<Panic>, EventLoopError> {
    let mut guard = Guard { window: Some(window), panic: None };
    let outcome = event_loop.run_app_on_demand(&mut guard);
    guard.close();
    outcome.map(|()| guard.panic)
}

struct Guard<'a> {
    window: Option<EframeWinitApplication<'a>>,
    panic: Option<Panic>,
}

impl Guard<'_> {
    fn pass(&mut self, event_loop: &ActiveEventLoop, event: impl FnOnce(&mut EframeWinitApplication)) {
        let Some(window) = &mut self.window else { return };
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| event(window))) {
            self.panic = Some(panic);
            self.close();
            event_loop.exit();
        }
    }

    fn close(&mut self) {
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| drop(self.window.take()))) {
            self.panic.get_or_insert(panic);
        }
    }
}

impl ApplicationHandler<UserEvent> for Guard<'_> {
    fn new_events(&mut self, event_loop: &ActiveEventLoop, cause: StartCause) {
        self.pass(event_loop, |window| window.new_events(event_loop, cause));
    }

    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.pass(event_loop, |window| window.resumed(event_loop));
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, event: UserEvent) {
        self.pass(event_loop, |window| window.user_event(event_loop, event));
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        self.pass(event_loop, |window| window.window_event(event_loop, id, event));
    }

    fn device_event(&mut self, event_loop: &ActiveEventLoop, id: DeviceId, event: DeviceEvent) {
        self.pass(event_loop, |window| window.device_event(event_loop, id, event));
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        self.pass(event_loop, |window| window.about_to_wait(event_loop));
    }

    fn suspended(&mut self, event_loop: &ActiveEventLoop) {
        self.pass(event_loop, |window| window.suspended(event_loop));
    }

    fn exiting(&mut self, event_loop: &ActiveEventLoop) {
        self.pass(event_loop, |window| window.exiting(event_loop));
    }
}

//! A long job that shows its progress and can be cancelled.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::time::Duration;

use eframe::egui::{ProgressBar, Ui};
use wythe_ifc::shapes::Progress;

use crate::window::Session;

#[derive(Default)]
pub(super) enum Task<T> {
    #[default]
    Idle,
    Running(Running<T>),
    Done(T),
}

/// Dropping it cancels the job.
pub(super) struct Running<T> {
    result: Receiver<Option<T>>,
    progress: Arc<Progress>,
}

impl<T> Drop for Running<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

impl<T: Send + 'static> Task<T> {
    pub fn start(session: &Session, job: impl FnOnce(&Progress) -> Option<T> + Send + 'static) -> Self {
        let ((sender, result), progress, wake) = (mpsc::channel(), Arc::<Progress>::default(), session.waker());
        let shared = progress.clone();
        std::thread::spawn(move || {
            sender.send(job(&shared)).ok();
            wake();
        });
        Self::Running(Running { result, progress })
    }

    /// Takes in the result. Returns whether it arrived just now.
    pub fn receive(&mut self, session: &mut Session) -> bool {
        let Self::Running(running) = self else { return false };
        *self = match running.result.try_recv() {
            Err(TryRecvError::Empty) => return false,
            Ok(result) => result.map_or(Self::Idle, Self::Done),
            Err(TryRecvError::Disconnected) => {
                session.fail("The job stopped on a fault in Wythe. The models are unharmed.");
                Self::Idle
            }
        };
        matches!(self, Self::Done(_))
    }

    pub fn result(&self) -> Option<&T> {
        if let Self::Done(result) = self { Some(result) } else { None }
    }

    /// Draws the bar and Cancel, and returns true, for as long as the job runs.
    pub fn show_progress(&mut self, ui: &mut Ui, label: &str) -> bool {
        let Self::Running(running) = self else { return false };
        let fraction = running.progress.fraction();
        ui.ctx().request_repaint_after(Duration::from_millis(100));
        ui.vertical_centered(|ui| {
            ui.add_space(20.);
            ui.weak(label);
            ui.add(ProgressBar::new(fraction).desired_width(260.).desired_height(6.));
            if ui.button("Cancel").clicked() {
                *self = Self::Idle;
            }
        });
        true
    }
}

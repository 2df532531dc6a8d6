//! Work that runs beside the window and wakes it when done.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use eframe::egui::{Context, Id};

fn fault_id() -> Id {
    Id::unique("a job failed")
}

/// Whether a job has panicked since the last call.
pub(super) fn take_fault(context: &Context) -> bool {
    context.data_mut(|data| data.remove_temp(fault_id())).unwrap_or(false)
}

/// The result of a background job, made again whenever its key changes.
pub struct Background<K, T> {
    key: Option<K>,
    running: Option<Receiver<T>>,
    value: Option<T>,
}

impl<K, T> Default for Background<K, T> {
    fn default() -> Self {
        Self { key: None, running: None, value: None }
    }
}

impl<K: PartialEq, T: Send + 'static> Background<K, T> {
    /// The value for `key`, or nothing while it is being made. One job runs at a time, so typing piles none up.
    pub fn get<W>(&mut self, context: &Context, key: K, job: impl FnOnce() -> W) -> Option<&mut T>
    where
        W: FnOnce() -> T + Send + 'static,
    {
        self.receive(Duration::ZERO);
        if self.key.as_ref() != Some(&key) {
            if self.running.is_some() {
                return None;
            }
            let (sender, receiver) = mpsc::channel();
            let (work, context) = (job(), context.clone());
            std::thread::spawn(move || {
                match catch_unwind(AssertUnwindSafe(work)) {
                    Ok(value) => _ = sender.send(value),
                    Err(_) => context.data_mut(|data| _ = data.insert_temp(fault_id(), true)),
                }
                context.request_repaint();
            });
            (self.key, self.running, self.value) = (Some(key), Some(receiver), None);
            // A quick job is worth waiting for: nothing flickers.
            self.receive(Duration::from_millis(12));
        }
        self.value.as_mut()
    }

    fn receive(&mut self, patience: Duration) {
        match self.running.as_ref().map(|running| running.recv_timeout(patience)) {
            None | Some(Err(RecvTimeoutError::Timeout)) => {}
            Some(result) => (self.running, self.value) = (None, result.ok()),
        }
    }
}

/// A value that is made on the spot, and kept until its key changes.
pub struct Memo<K, T>(Option<(K, T)>);

impl<K, T> Default for Memo<K, T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<K: PartialEq, T> Memo<K, T> {
    pub fn get(&mut self, key: K, make: impl FnOnce() -> T) -> &mut T {
        self.0.take_if(|kept| kept.0 != key);
        &mut self.0.get_or_insert_with(|| (key, make())).1
    }
}

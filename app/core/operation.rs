//! The one way to run work in the background.
//!
//! An [`Operation`] has a key made from its inputs, progress and a cancel flag, and ends as done, cancelled or failed.
//! Starting it again cancels the run before. The new run waits for that one to stop, so typing piles up no work, and
//! two writes of one file keep their order.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::Result;
use wythe_ifc::shapes::Progress;

/// How long a caller waits for a value that it is about to show. Most come sooner, and then nothing flickers.
const PATIENCE: Duration = Duration::from_millis(10);
/// A run that takes this long is worth a line in the log.
const NOTABLE: Duration = Duration::from_millis(100);

/// What a job returns when it stops because it was asked to.
#[derive(Debug)]
pub struct Cancelled;

impl std::fmt::Display for Cancelled {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("it was cancelled")
    }
}

impl std::error::Error for Cancelled {}

#[derive(Debug, PartialEq)]
pub enum Outcome<T> {
    Done(T),
    Cancelled,
    /// With the cause, worded for the user.
    Failed(String),
}

/// What the operations of one front end share: the way to wake it, and the list of those that panicked.
#[derive(Clone)]
pub struct Runner {
    wake: Arc<dyn Fn(Duration) + Send + Sync>,
    panicked: Arc<Mutex<Vec<&'static str>>>,
}

/// For a front end that waits, and so needs no waking.
impl Default for Runner {
    fn default() -> Self {
        Self::new(|_| ())
    }
}

impl Runner {
    /// `wake` is called from any thread, with the time within which the front end should look again.
    pub fn new(wake: impl Fn(Duration) + Send + Sync + 'static) -> Self {
        Self { wake: Arc::new(wake), panicked: Arc::default() }
    }

    pub fn wake(&self) {
        self.wake_within(Duration::ZERO);
    }

    pub fn wake_within(&self, delay: Duration) {
        (self.wake)(delay);
    }

    /// The names of the operations that have panicked since the last call.
    pub fn take_panicked(&self) -> Vec<&'static str> {
        std::mem::take(&mut self.panicked.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Frees something large without making the caller wait for it.
    pub fn discard(&self, value: impl Send + 'static) {
        rayon::spawn(move || drop(value));
    }

    fn run<T>(&self, name: &'static str, progress: &Progress, job: impl FnOnce(&Progress) -> Result<T>) -> Outcome<T> {
        if progress.is_cancelled() {
            return Outcome::Cancelled;
        }
        let began = Instant::now();
        let (outcome, ending) = match catch_unwind(AssertUnwindSafe(|| job(progress))) {
            Err(panic) => {
                self.panicked.lock().unwrap_or_else(PoisonError::into_inner).push(name);
                (Outcome::Failed(format!("a fault in Wythe stopped it ({})", panic_message(&*panic))), "panicked")
            }
            // What a cancelled job returns is partial, however whole it looks.
            Ok(_) if progress.is_cancelled() => (Outcome::Cancelled, "cancelled"),
            Ok(Ok(value)) => (Outcome::Done(value), "done"),
            Ok(Err(cause)) => (Outcome::Failed(format!("{cause:#}")), "failed"),
        };
        // The cause stays out of the log, because it may quote a model.
        let took = began.elapsed();
        if took >= NOTABLE || matches!(outcome, Outcome::Failed(_)) {
            tracing::info!(?took, "{name}: {ending}");
        } else {
            tracing::debug!(?took, "{name}: {ending}");
        }
        outcome
    }
}

pub fn panic_message(panic: &(dyn Any + Send)) -> &str {
    let owned = panic.downcast_ref::<String>().map(String::as_str);
    owned.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message")
}

/// Dropping it cancels the job.
struct Running<T> {
    progress: Arc<Progress>,
    result: Receiver<Outcome<T>>,
}

impl<T> Drop for Running<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

pub struct Operation<K, T> {
    key: Option<K>,
    running: Option<Running<T>>,
    outcome: Option<Outcome<T>>,
    /// The thread of the latest run, which outlives `running` when that is cancelled.
    worker: Option<JoinHandle<()>>,
}

impl<K, T> Default for Operation<K, T> {
    fn default() -> Self {
        Self { key: None, running: None, outcome: None, worker: None }
    }
}

impl<K: PartialEq, T: Send + 'static> Operation<K, T> {
    /// Runs `job` on a thread of its own, in place of any earlier run. The `name` is for the log.
    pub fn start(
        &mut self,
        runner: &Runner,
        name: &'static str,
        key: K,
        job: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
    ) {
        let (sender, result) = mpsc::channel();
        let progress = Arc::new(Progress::default());
        if let Some(Outcome::Done(stale)) = self.outcome.take() {
            runner.discard(stale);
        }
        self.key = Some(key);
        self.running = Some(Running { progress: progress.clone(), result });

        let runner = runner.clone();
        let predecessor = self.worker.take();
        let work = move || {
            if let Some(predecessor) = predecessor {
                _ = predecessor.join();
            }
            // Nobody listens once the run has been replaced.
            _ = sender.send(runner.run(name, &progress, job));
            runner.wake();
        };
        match std::thread::Builder::new().name(name.into()).spawn(work) {
            Ok(worker) => self.worker = Some(worker),
            Err(cause) => self.end(Outcome::Failed(format!("no thread could be started: {cause}"))),
        }
    }

    /// The value for `key`, or nothing while it is being made. `prepare` is called only if the key is new.
    pub fn get<J>(&mut self, runner: &Runner, name: &'static str, key: K, prepare: impl FnOnce() -> J) -> Option<&mut T>
    where
        J: FnOnce() -> T + Send + 'static,
    {
        if self.key.as_ref() == Some(&key) {
            self.poll();
        } else {
            let job = prepare();
            self.start(runner, name, key, |_| Ok(job()));
            self.wait_briefly();
        }
        match &mut self.outcome {
            Some(Outcome::Done(value)) => Some(value),
            _ => None,
        }
    }

    /// Takes in the outcome if it is there. Returns whether the run ended just now.
    pub fn poll(&mut self) -> bool {
        self.wait_for(Duration::ZERO)
    }

    /// As [`Self::poll`], but gives the run this long to end.
    pub fn wait_for(&mut self, patience: Duration) -> bool {
        let Some(running) = &self.running else { return false };
        match running.result.recv_timeout(patience) {
            Ok(outcome) => self.end(outcome),
            Err(RecvTimeoutError::Timeout) => return false,
            Err(RecvTimeoutError::Disconnected) => self.end(Outcome::Failed("its thread ended early".into())),
        }
        true
    }

    /// For a result that is about to be shown.
    pub fn wait_briefly(&mut self) {
        self.wait_for(PATIENCE);
    }

    /// Blocks until the run has ended.
    pub fn wait(&mut self) {
        self.wait_for(Duration::MAX);
    }

    /// Ends the run at once. Its thread stops when it next looks at its progress.
    pub fn cancel(&mut self) {
        if self.is_running() {
            self.end(Outcome::Cancelled);
        }
    }

    fn end(&mut self, outcome: Outcome<T>) {
        self.running = None;
        self.outcome = Some(outcome);
    }

    pub fn key(&self) -> Option<&K> {
        self.key.as_ref()
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    /// How far the run is, from 0 to 1, for as long as it goes on.
    pub fn fraction(&self) -> Option<f32> {
        self.running.as_ref().map(|running| running.progress.fraction())
    }

    pub fn outcome(&self) -> Option<&Outcome<T>> {
        self.outcome.as_ref()
    }

    pub fn take_outcome(&mut self) -> Option<Outcome<T>> {
        self.outcome.take()
    }

    pub fn value(&self) -> Option<&T> {
        match &self.outcome {
            Some(Outcome::Done(value)) => Some(value),
            _ => None,
        }
    }
}

/// A value that trails inputs which may change in every frame. A run is left to finish, and the last value stands in
/// until the next is ready.
pub struct Latest<K, T> {
    operation: Operation<K, (T, Duration)>,
    value: Option<T>,
    /// How long the last run took. There is no use in waiting for one that will be late.
    took: Duration,
}

impl<K, T> Default for Latest<K, T> {
    fn default() -> Self {
        Self { operation: Operation::default(), value: None, took: Duration::ZERO }
    }
}

impl<K: PartialEq, T: Send + 'static> Latest<K, T> {
    /// Starts a run if the last one was for another key. Returns whether a new value has arrived.
    pub fn update<J>(&mut self, runner: &Runner, name: &'static str, key: K, prepare: impl FnOnce() -> J) -> bool
    where
        J: FnOnce() -> T + Send + 'static,
    {
        self.operation.poll();
        let mut is_new = self.receive();
        if !self.operation.is_running() && self.operation.key() != Some(&key) {
            let (job, began) = (prepare(), Instant::now());
            self.operation.start(runner, name, key, move |_| Ok((job(), began.elapsed())));
            if self.took < PATIENCE / 2 {
                self.operation.wait_briefly();
            }
            is_new |= self.receive();
        }
        is_new
    }

    fn receive(&mut self) -> bool {
        let Some(Outcome::Done((value, took))) = self.operation.take_outcome() else { return false };
        (self.value, self.took) = (Some(value), took);
        true
    }

    pub fn value(&self) -> Option<&T> {
        self.value.as_ref()
    }

    pub fn is_running(&self) -> bool {
        self.operation.is_running()
    }

    /// Blocks until the present run has ended. The next [`Self::update`] takes its value in.
    pub fn wait(&mut self) {
        self.operation.wait();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outcome_of(runner: &Runner, job: fn(&Progress) -> Result<u32>) -> Outcome<u32> {
        let mut operation = Operation::default();
        operation.start(runner, "test", (), job);
        operation.wait();
        operation.take_outcome().unwrap()
    }

    #[test]
    fn a_run_ends_as_done_cancelled_or_failed() {
        let runner = Runner::default();
        assert_eq!(outcome_of(&runner, |_| Ok(7)), Outcome::Done(7));
        assert_eq!(outcome_of(&runner, |_| anyhow::bail!("no room")), Outcome::Failed("no room".into()));
        let stops_early = |progress: &Progress| {
            progress.cancel();
            Ok(0)
        };
        assert_eq!(outcome_of(&runner, stops_early), Outcome::Cancelled, "a partial result is no result");
        assert!(runner.take_panicked().is_empty());
    }

    #[test]
    fn a_panic_is_a_failure() {
        let runner = Runner::default();
        let outcome = outcome_of(&runner, |_| panic!("out of range"));
        assert!(matches!(outcome, Outcome::Failed(cause) if cause.contains("out of range")));
        assert_eq!(runner.take_panicked(), ["test"]);
    }

    #[test]
    fn a_newer_run_cancels_the_older_and_follows_it() {
        let (runner, mut operation) = (Runner::default(), Operation::default());
        let (report, reports) = mpsc::channel();
        let from_older = report.clone();
        operation.start(&runner, "test", 1, move |progress| {
            from_older.send("older began")?;
            while !progress.is_cancelled() {
                std::thread::yield_now();
            }
            from_older.send("older stopped")?;
            Ok(1)
        });
        assert_eq!(reports.recv(), Ok("older began"));
        operation.start(&runner, "test", 2, move |_| Ok(report.send("newer began").map(|()| 2)?));
        operation.wait();
        assert_eq!(Vec::from_iter(reports), ["older stopped", "newer began"]);
        assert_eq!((operation.key(), operation.value()), (Some(&2), Some(&2)));
    }
}

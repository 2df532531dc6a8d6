//! The one loader: it opens and meshes models in the background, and reports as it goes.

use std::borrow::Cow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, TryRecvError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use glam::DAffine3;
use wythe_ifc::shapes::{self, Progress, Shape};
use wythe_ifc::{CommonFrame, Diagnostic, Encoding, Model, Placement};

use super::{Member, ModelId};
use crate::core::operation::{Operation, Runner};

/// Shapes arrive in thousands of bursts. The first are shown at once, and later ones wait up to this long for a frame.
const LONGEST_DELAY: Duration = Duration::from_millis(60);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    Sample,
    File {
        path: PathBuf,
        /// The encoding to read its text in, in place of the guessed one.
        encoding: Option<Encoding>,
    },
}

impl Source {
    pub fn file(path: impl AsRef<Path>, encoding: Option<Encoding>) -> Self {
        let path = path.as_ref();
        Self::File { path: std::path::absolute(path).unwrap_or_else(|_| path.to_owned()), encoding }
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Sample => None,
            Self::File { path, .. } => Some(path),
        }
    }

    pub fn name(&self) -> String {
        match self.path() {
            Some(path) => path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            None => "Sample house".into(),
        }
    }

    /// Each one's name, numbered where two share one.
    pub(crate) fn distinct_names<'s>(sources: impl IntoIterator<Item = &'s Self>) -> Vec<String> {
        let names: Vec<_> = sources.into_iter().map(Self::name).collect();
        let numbered = |(index, name): (usize, &String)| match names[..index].iter().filter(|it| *it == name).count() {
            0 => name.clone(),
            earlier => format!("{name} ({})", earlier + 1),
        };
        names.iter().enumerate().map(numbered).collect()
    }

    /// Nothing if it was cancelled.
    fn open(&self, progress: &Progress) -> Result<Option<Model>, wythe_ifc::OpenError> {
        const SAMPLE: &[u8] = include_bytes!("../../../assets/sample.ifc");
        match self {
            Self::Sample => Model::from_bytes("sample.ifc", SAMPLE.to_vec()).map(Some),
            Self::File { path, encoding } => Model::open_cancellable(path, *encoding, progress),
        }
    }
}

/// What new models are placed among.
#[derive(Default)]
pub(crate) struct Surroundings {
    pub frame: CommonFrame,
    pub placements: Vec<Placement>,
}

impl From<CommonFrame> for Surroundings {
    fn from(frame: CommonFrame) -> Self {
        Self { frame, placements: Vec::new() }
    }
}

pub enum LoadEvent {
    Opened(Box<Member>),
    Shapes(ModelId, Arc<[Shape]>),
    Meshed(ModelId, Vec<Diagnostic>),
    Failed(String),
}

/// Sources being loaded one after another. Dropping it cancels them.
pub struct Load {
    events: Receiver<LoadEvent>,
    current: Arc<Mutex<Step>>,
    count: usize,
    _operation: Operation<(), ()>,
}

/// The source that is being loaded.
#[derive(Default)]
struct Step {
    index: usize,
    name: String,
    progress: Arc<Progress>,
}

fn lock(step: &Mutex<Step>) -> MutexGuard<'_, Step> {
    step.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Load {
    /// Georeferenced sources are placed in the `frame`.
    pub fn start(sources: Vec<Source>, frame: CommonFrame, wake: impl Fn() + Send + Sync + 'static) -> Self {
        Self::with(&Runner::new(move |_| wake()), sources, frame.into(), true)
    }

    /// Without `meshes`, the models come with their data alone.
    pub(crate) fn with(runner: &Runner, sources: Vec<Source>, mut among: Surroundings, meshes: bool) -> Self {
        let (sender, events) = mpsc::channel();
        let count = sources.len();
        let name = sources.first().map(Source::name).unwrap_or_default();
        let current = Arc::new(Mutex::new(Step { name, ..Step::default() }));

        let (shared, waker, began) = (current.clone(), runner.clone(), Instant::now());
        let job = move |whole: &Progress| {
            for (index, source) in sources.into_iter().enumerate() {
                let progress = Arc::new(Progress::default());
                *lock(&shared) = Step { index, name: source.name(), progress: progress.clone() };
                if whole.is_cancelled() {
                    break;
                }
                let send = |event| {
                    if sender.send(event).is_err() {
                        progress.cancel();
                    }
                    waker.wake_within(LONGEST_DELAY.min(began.elapsed() / 50));
                };
                load_one(source, &mut among, meshes, &progress, &send);
            }
            Ok(())
        };
        let mut operation = Operation::default();
        operation.start(runner, "loading", (), job);
        Self { events, current, count, _operation: operation }
    }

    /// The name of what is being loaded, and how far the whole load is from 0 to 1.
    pub fn status(&self) -> (String, f32) {
        let step = lock(&self.current);
        (step.name.clone(), (step.index as f32 + step.progress.fraction()) / self.count.max(1) as f32)
    }

    pub fn next_event(&self) -> Result<LoadEvent, TryRecvError> {
        self.events.try_recv()
    }

    pub(super) fn next_event_within(&self, patience: Duration) -> Result<LoadEvent, RecvTimeoutError> {
        self.events.recv_timeout(patience)
    }

    pub fn wait(&self) -> impl Iterator<Item = LoadEvent> {
        self.events.iter()
    }
}

impl Drop for Load {
    fn drop(&mut self) {
        lock(&self.current).progress.cancel();
    }
}

fn load_one(
    source: Source,
    among: &mut Surroundings,
    meshes: bool,
    progress: &Progress,
    send: &(impl Fn(LoadEvent) + Sync),
) {
    let began = Instant::now();
    let open = || source.open(progress).map(|model| model.map(|it| Member::new(source.clone(), it, among)));
    // A fault in reading one file must not cost the files after it.
    let member = match catch_unwind(AssertUnwindSafe(open)) {
        Ok(Ok(Some(member))) => member,
        Ok(Ok(None)) => return,
        Ok(Err(cause)) => return send(LoadEvent::Failed(cause.to_string())),
        Err(_) => {
            return send(LoadEvent::Failed(format!("{}: an internal error, which is a bug in Wythe", source.name())));
        }
    };
    let (id, model, world_from_model) = (member.id, member.model.clone(), member.world_from_model);
    let reading = began.elapsed();
    send(LoadEvent::Opened(Box::new(member)));

    let deliver = |shapes| send(LoadEvent::Shapes(id, moved(shapes, &world_from_model).into()));
    let diagnostics = if meshes { shapes::mesh_all(&model, progress, deliver) } else { Vec::new() };
    let meshing = began.elapsed() - reading;
    tracing::info!(records = model.record_count(), ?reading, ?meshing, faults = diagnostics.len(), "a model is loaded");
    send(LoadEvent::Meshed(id, diagnostics));
}

impl Member {
    /// Meshes one kind of overlay, in the common frame.
    pub fn overlay(&self, kind: shapes::Overlay) -> (Arc<[Shape]>, Vec<Diagnostic>) {
        let (shapes, diagnostics) = shapes::overlay(&self.model, kind);
        (moved(shapes, &self.world_from_model).into(), diagnostics)
    }

    /// Its shapes in its own project's coordinates, which is where their measures are stated.
    pub(crate) fn shapes_at_home(&self) -> Vec<Cow<'_, Shape>> {
        if self.world_from_model == DAffine3::IDENTITY {
            return self.shapes().map(Cow::Borrowed).collect();
        }
        moved(self.shapes().cloned().collect(), &self.world_from_model.inverse()).into_iter().map(Cow::Owned).collect()
    }
}

pub(super) fn moved(mut shapes: Vec<Shape>, by: &DAffine3) -> Vec<Shape> {
    if *by == DAffine3::IDENTITY {
        return shapes;
    }
    for Shape { pieces, drawing, .. } in &mut shapes {
        for piece in pieces {
            piece.world_from_mesh = *by * piece.world_from_mesh;
        }
        let anchors = drawing.labels.iter_mut().map(|(anchor, _)| anchor);
        for point in drawing.polylines.iter_mut().flatten().chain(&mut drawing.points).chain(anchors) {
            *point = by.transform_point3(*point);
        }
    }
    shapes
}

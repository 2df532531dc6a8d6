//! Opens and meshes models on other threads, and reports as it goes.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::sync::{Arc, Mutex, PoisonError};

use glam::DAffine3;
use wythe_ifc::shapes::{self, Progress, Shape};
use wythe_ifc::{CommonFrame, Diagnostic, Encoding, Model};

use super::{Member, ModelId};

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
        self.path()
            .map_or("Sample house".into(), |path| path.file_name().unwrap_or_default().to_string_lossy().into_owned())
    }

    fn open(&self) -> Result<Model, wythe_ifc::OpenError> {
        match self {
            Self::Sample => Model::from_bytes("sample.ifc", include_bytes!("../../assets/sample.ifc").to_vec()),
            Self::File { path, encoding } => Model::open_as(path, *encoding),
        }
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
}

#[derive(Clone, Default)]
struct Step {
    index: usize,
    name: String,
    progress: Arc<Progress>,
}

impl Load {
    /// Georeferenced sources are placed in the `frame`.
    pub fn start(sources: Vec<Source>, mut frame: CommonFrame, wake: impl Fn() + Send + Sync + 'static) -> Self {
        let (sender, events) = mpsc::channel();
        let load = Self { events, current: Arc::default(), count: sources.len() };
        let current = load.current.clone();
        std::thread::spawn(move || {
            for (index, source) in sources.into_iter().enumerate() {
                let step = Step { index, name: source.name(), progress: Arc::default() };
                let progress = step.progress.clone();
                if std::mem::replace(&mut *current.lock().unwrap_or_else(PoisonError::into_inner), step)
                    .progress
                    .is_cancelled()
                {
                    break;
                }
                load_one(source, &mut frame, &progress, &|event| {
                    if sender.send(event).is_err() {
                        progress.cancel();
                    }
                    wake();
                });
            }
            drop(sender);
            wake();
        });
        load
    }

    fn step(&self) -> Step {
        self.current.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// The name of what is being loaded, and how far the whole load is from 0 to 1.
    pub fn status(&self) -> (String, f32) {
        let step = self.step();
        (step.name, (step.index as f32 + step.progress.fraction()) / self.count.max(1) as f32)
    }

    pub fn next_event(&self) -> Result<LoadEvent, TryRecvError> {
        self.events.try_recv()
    }

    pub fn wait(&self) -> impl Iterator<Item = LoadEvent> {
        self.events.iter()
    }
}

impl Drop for Load {
    fn drop(&mut self) {
        self.step().progress.cancel();
    }
}

fn load_one(source: Source, frame: &mut CommonFrame, progress: &Progress, send: &(impl Fn(LoadEvent) + Sync)) {
    let member = match catch_unwind(AssertUnwindSafe(|| source.open().map(|it| Member::new(source.clone(), it, frame))))
    {
        Ok(Ok(member)) => member,
        Ok(Err(error)) => return send(LoadEvent::Failed(error.to_string())),
        Err(_) => {
            return send(LoadEvent::Failed(format!("{}: an internal error, which is a bug in Wythe", source.name())));
        }
    };
    let (id, model, world_from_model) = (member.id, member.model.clone(), member.world_from_model);
    send(LoadEvent::Opened(Box::new(member)));
    let diagnostics =
        shapes::mesh_all(&model, progress, |shapes| send(LoadEvent::Shapes(id, moved(shapes, &world_from_model))));
    send(LoadEvent::Meshed(id, diagnostics));
    // So that the first click need not wait for them.
    model.prepare_data();
}

impl Member {
    /// Meshes one kind of overlay, in the common frame.
    pub fn overlay(&self, kind: shapes::Overlay) -> (Arc<[Shape]>, Vec<Diagnostic>) {
        let (shapes, diagnostics) = shapes::overlay(&self.model, kind);
        (moved(shapes, &self.world_from_model), diagnostics)
    }
}

fn moved(mut shapes: Vec<Shape>, by: &DAffine3) -> Arc<[Shape]> {
    for Shape { pieces, drawing, .. } in &mut shapes {
        pieces.iter_mut().for_each(|piece| piece.world_from_mesh = *by * piece.world_from_mesh);
        let anchors = drawing.labels.iter_mut().map(|label| &mut label.0);
        for point in drawing.polylines.iter_mut().flatten().chain(&mut drawing.points).chain(anchors) {
            *point = by.transform_point3(*point);
        }
    }
    shapes.into()
}

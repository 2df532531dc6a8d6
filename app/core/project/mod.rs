//! The project while it is open: opening and saving it, and knowing what is not saved.

mod file;

use std::path::{Path, PathBuf};

pub use file::{NamedView, Project, ProjectFile};
use wythe_ifc::CommonFrame;

use super::coordination::Work;
use super::federation::{Federation, Source};
use super::loading::Purpose;
use super::reviews::topic_files::ProjectTopics;
use super::tasks::Deferred;
use super::view::ViewState;
use super::view::measure::Measurement;
use super::view::saved::SavedView;
use super::{Core, Question};

/// What is known of the project file while its models are open.
#[derive(Default)]
pub(super) struct OpenProject {
    path: Option<PathBuf>,
    /// These three are as the file has them.
    named_views: Vec<NamedView>,
    measurements: Vec<Measurement>,
    work: Work,
    /// Its models that could not be opened. They stay in it.
    absent: Vec<Source>,
    /// What waits for an answer about unsaved changes.
    held: Option<Deferred>,
}

/// A project while its models load.
pub(super) struct Arriving {
    pub file: ProjectFile,
    /// Nothing for recovered work that was never saved.
    pub path: Option<PathBuf>,
    /// The safety copy that it came from, if it is recovered work.
    pub copy: Option<PathBuf>,
}

/// All that goes into a project, as it is while its models are open.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Contents {
    sources: Vec<Source>,
    view: ViewState,
    named_views: Vec<NamedView>,
    measurements: Vec<Measurement>,
    work: Work,
    topics: ProjectTopics,
}

impl Contents {
    pub fn into_file(self, federation: &Federation) -> ProjectFile {
        let Self { sources, view, named_views, measurements, work, topics } = self;
        let (view, frame) = (SavedView::of(&view, federation), foreign_frame(federation));
        ProjectFile { sources, view, named_views, measurements, frame, work, topics }
    }
}

/// The common frame, unless opening the models again in their order would give the same one.
fn foreign_frame(federation: &Federation) -> Option<CommonFrame> {
    let first_on_map = federation.members().iter().find(|member| member.georeference.is_some())?;
    (first_on_map.placement.common_from_model != glam::DAffine3::IDENTITY).then(|| federation.frame(None))
}

impl Core {
    pub(super) fn open_project(&mut self, path: &Path) {
        let path = path.to_owned();
        self.in_turn(|core| {
            let source = path.clone();
            // As an edit, so that models which are added next come after the project's.
            core.spawn_edit(
                "Opening the project",
                move |_| Ok(ProjectFile::read(&source)),
                |core, read| match read {
                    Ok(file) => core.load_project(Arriving { file, path: Some(path), copy: None }),
                    Err(cause) => core.fail(format!("Could not open {cause:#}")),
                },
            );
        });
    }

    pub(super) fn load_project(&mut self, project: Arriving) {
        self.enqueue(project.file.sources.clone(), Purpose::Open { replace: true, project: Some(Box::new(project)) });
    }

    pub(super) fn apply_project(&mut self, Arriving { file, path, copy }: Arriving) {
        let ProjectFile { mut sources, view, named_views, measurements, work, topics, .. } = file;
        sources.retain(|source| self.federation.members().iter().all(|member| member.source != *source));
        self.project.absent = sources;
        (self.named_views, self.measurements, self.work) = (named_views, measurements, work);
        match (path, &copy) {
            (Some(path), None) => self.note_saved(&path, self.project_contents()),
            (path, Some(copy)) => {
                self.project.path = path;
                self.adopt_copy(copy);
            }
            (None, None) => {}
        }
        self.adjust_models(true);
        self.open_project_topics(topics, copy.is_none());
        // One that was made on the command line has no view, and is framed as any model is.
        if view != SavedView::default() {
            self.stop_following_load();
            self.edit(move |edit| edit.restore(&view));
        }
        self.in_turn(|core| {
            core.camera_cuts += 1;
            core.forget_history();
        });
    }

    fn note_saved(&mut self, path: &Path, contents: Contents) {
        self.settings.add_recent(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()));
        self.project.path = Some(path.to_owned());
        self.project.named_views = contents.named_views;
        self.project.measurements = contents.measurements;
        self.project.work = contents.work;
    }

    /// A name to offer for the project's file.
    pub fn project_stem(&self) -> String {
        match self.project.path.as_deref().and_then(Path::file_stem) {
            Some(stem) => stem.to_string_lossy().into_owned(),
            None => self.file_stem(),
        }
    }

    /// Measurements and a run of the clash test are worth a question only in a project that has been saved before.
    pub(super) fn has_unsaved_project(&self) -> bool {
        let was_saved = self.project.path.is_some();
        self.named_views != self.project.named_views
            || (was_saved && self.measurements != self.project.measurements)
            || (self.work != self.project.work && (was_saved || self.work.is_worth_keeping()))
    }

    /// Does something that ends the project, after asking if that would lose work.
    pub(super) fn once_project_is_safe(&mut self, step: impl FnOnce(&mut Self) + 'static) {
        if self.has_unsaved_project() {
            self.project.held = Some(Box::new(step));
            self.question = Some(Question::UnsavedProject);
        } else {
            step(self);
        }
    }

    pub(super) fn resume_without_saving(&mut self) {
        let Some(step) = self.project.held.take() else { return };
        self.named_views = self.project.named_views.clone();
        self.measurements = self.project.measurements.clone();
        self.work = self.project.work.clone();
        self.adjust_models(false);
        self.in_turn(step);
    }

    pub(super) fn resume_after_saving(&mut self, path: PathBuf) {
        if let Some(step) = self.project.held.take() {
            self.save_project(path, step);
        }
    }

    /// Nothing if it is not Unicode, which JSON cannot hold.
    pub fn project_path(&self) -> Option<PathBuf> {
        std::path::absolute(self.project.path.as_ref()?).ok().filter(|path| path.to_str().is_some())
    }

    pub(super) fn project_contents(&self) -> Contents {
        let mut sources: Vec<Source> = self.federation.members().iter().map(|member| member.source.clone()).collect();
        for absent in &self.project.absent {
            if !absent.path().is_some_and(|path| self.federation.has_file(path)) {
                sources.push(absent.clone());
            }
        }
        Contents {
            sources,
            view: self.looks.own_view().clone(),
            named_views: self.named_views.clone(),
            measurements: self.measurements.clone(),
            work: self.work.clone(),
            topics: self.project_topics(),
        }
    }

    /// `then` runs once it is saved.
    pub fn save_project(&mut self, path: PathBuf, then: impl FnOnce(&mut Self) + 'static) {
        let (federation, contents, target) = (self.federation.clone(), self.project_contents(), path.clone());
        let (saved, topics) = (contents.clone(), self.reviews.topics.archive.clone());
        let encode = move |_: &_| contents.into_file(&federation).encode(&target);
        let first_model = self.federation.members().first().map(|member| member.source.clone());
        self.save_then("Saving the project", path.clone(), encode, move |core| {
            // Another project may have been opened meanwhile.
            if core.federation.members().first().map(|member| &member.source) == first_model.as_ref() {
                core.note_saved(&path, saved);
                core.note_topics_in_project(topics);
            }
            then(core);
        });
    }

    /// Keeps what shows under a name, in place of any view that has it.
    pub(super) fn save_view(&mut self, name: String) {
        let (federation, view) = (self.federation.clone(), self.view().clone());
        let describe = move |_: &_| Ok(SavedView::of(&view, &federation));
        self.spawn_edit("Saving the view", describe, |core, view| {
            core.named_views.retain(|known| known.name != name);
            core.named_views.push(NamedView { name, view });
        });
    }
}

//! The project file: which models are open together, with their views and measurements.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use wythe_ifc::CommonFrame;

use super::federation::{Federation, Source};
use super::loading::Purpose;
use super::stored::{self, Stored};
use super::tasks::Deferred;
use super::view::ViewState;
use super::view::measure::Measurement;
use super::view::saved::SavedView;
use super::{Core, Looks, Question};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Project {
    models: Vec<SavedModel>,
    view: SavedView,
    #[serde(default)]
    named_views: Vec<NamedView>,
    #[serde(default)]
    measurements: Vec<Measurement>,
    /// The coordinates that the views and measurements are in, if the model that they were taken from is gone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) frame: Option<CommonFrame>,
}

/// What is known of the project file while its models are open.
#[derive(Default)]
pub(super) struct OpenProject {
    path: Option<PathBuf>,
    /// These two are as the file has them.
    named_views: Vec<NamedView>,
    measurements: Vec<Measurement>,
    /// Its models that could not be opened. They stay in it.
    absent: Vec<Source>,
    /// What waits for an answer about unsaved changes.
    held: Option<Deferred>,
}

/// A project as it was read, while its models load.
pub(super) struct ProjectFile {
    pub project: Project,
    /// Nothing for recovered work that was never saved.
    path: Option<PathBuf>,
    sources: Vec<Source>,
    /// The safety copy that it came from, if it is recovered work.
    copy: Option<PathBuf>,
}

/// All that goes into a project, as it is while its models are open.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Contents {
    sources: Vec<Source>,
    view: ViewState,
    named_views: Vec<NamedView>,
    measurements: Vec<Measurement>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum SavedModel {
    Sample,
    File {
        /// From the project file's folder, with forward slashes.
        path: String,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        encoding: Option<String>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NamedView {
    pub name: String,
    pub view: SavedView,
}

impl Stored for Project {
    const FORMAT: &str = "wythe-project";
    const VERSION: u32 = 1;
}

fn folder_of(path: &Path) -> Result<PathBuf> {
    let real = std::path::absolute(path)?.parent().context("it is in no folder")?.canonicalize()?;
    Ok(real.to_str().and_then(as_people_write).unwrap_or(real))
}

/// Windows gives a real path in a form of its own, which would not match the same file when a user opens it.
fn as_people_write(real: &str) -> Option<PathBuf> {
    let rest = real.strip_prefix(r"\\?\")?;
    match rest.strip_prefix(r"UNC\") {
        Some(share) => Some(format!(r"\\{share}").into()),
        None => (rest.get(1..2) == Some(":")).then(|| rest.into()),
    }
}

impl SavedModel {
    /// With no folder, the path is absolute.
    fn of(source: &Source, folder: Option<&Path>) -> Result<Self> {
        let Source::File { path, encoding } = source else { return Ok(Self::Sample) };
        let real = match folder_of(path) {
            Ok(own_folder) => own_folder.join(path.file_name().unwrap_or_default()),
            // Its folder is out of reach for now.
            Err(_) => path.clone(),
        };
        let relative = match folder {
            Some(folder) => pathdiff::diff_paths(&real, folder).unwrap_or(real),
            None => path.clone(),
        };
        let text =
            relative.to_str().with_context(|| format!("the name of {} is not Unicode; rename it", path.display()))?;
        let path = if relative.is_absolute() { text.to_owned() } else { text.replace(std::path::MAIN_SEPARATOR, "/") };
        Ok(Self::File { path, encoding: encoding.map(|it| it.to_string()) })
    }

    fn source(&self, folder: &Path) -> Source {
        match self {
            Self::Sample => Source::Sample,
            Self::File { path, encoding } => {
                Source::file(folder.join(path), encoding.as_ref().and_then(|it| it.parse().ok()))
            }
        }
    }
}

impl ProjectFile {
    fn read(path: &Path) -> Result<Self> {
        let project: Project = stored::read(path)?;
        ensure!(!project.models.is_empty(), "it names no model");
        let folder = folder_of(path)?;
        let sources = project.models.iter().map(|model| model.source(&folder)).collect();
        Ok(Self { project, path: Some(path.to_owned()), sources, copy: None })
    }

    pub fn recovered(project: Project, path: Option<PathBuf>, copy: PathBuf) -> Self {
        let sources = project.models.iter().map(|model| model.source(Path::new(""))).collect();
        Self { project, path, sources, copy: Some(copy) }
    }
}

impl Contents {
    /// For a file in `folder`.
    pub fn into_project(self, federation: &Federation, folder: Option<&Path>) -> Result<Project> {
        Ok(Project {
            models: self.sources.iter().map(|source| SavedModel::of(source, folder)).collect::<Result<_>>()?,
            view: SavedView::of(&self.view, federation),
            named_views: self.named_views,
            measurements: self.measurements,
            frame: foreign_frame(federation),
        })
    }
}

impl Project {
    /// Such as "house.ifc, 1 more model, 2 named views".
    pub(super) fn summary(&self) -> String {
        let mut parts = Vec::from_iter(self.models.first().map(|model| model.source(Path::new("")).name()));
        for (count, thing) in [
            (self.models.len().saturating_sub(1), "more model"),
            (self.named_views.len(), "named view"),
            (self.measurements.len(), "measurement"),
        ] {
            if count > 0 {
                parts.push(format!("{count} {thing}{}", if count == 1 { "" } else { "s" }));
            }
        }
        parts.join(", ")
    }
}

/// The common frame, unless opening the models again in their order would give the same one.
fn foreign_frame(federation: &Federation) -> Option<CommonFrame> {
    let first_on_map = federation.members().iter().find(|member| member.georeference.is_some())?;
    (first_on_map.world_from_model != glam::DAffine3::IDENTITY).then(|| federation.frame(None))
}

impl Core {
    pub(super) fn open_project(&mut self, path: &Path) {
        let path = path.to_owned();
        self.in_turn(|core| {
            let read = move |_: &_| Ok(ProjectFile::read(&path).with_context(|| path.display().to_string()));
            // As an edit, so that models which are added next come after the project's.
            core.spawn_edit("Opening the project", read, |core, read| match read {
                Ok(file) => core.load_project(file),
                Err(cause) => core.fail(format!("Could not open {cause:#}")),
            });
        });
    }

    pub(super) fn load_project(&mut self, file: ProjectFile) {
        self.enqueue(file.sources.clone(), Purpose::Open { replace: true, project: Some(Box::new(file)) });
    }

    pub(super) fn apply_project(&mut self, file: ProjectFile) {
        let ProjectFile { project, path, mut sources, copy } = file;
        sources.retain(|source| self.federation.members().iter().all(|member| member.source != *source));
        self.project.absent = sources;
        self.named_views = project.named_views.clone();
        self.measurements = project.measurements.clone();
        match (path, copy) {
            (Some(path), None) => self.note_saved(&path, project.named_views, project.measurements),
            (path, Some(copy)) => {
                self.project.path = path;
                self.adopt_copy(&copy);
            }
            (None, None) => {}
        }
        self.stop_following_load();
        self.edit(move |edit| edit.looks = Looks::new(project.view.restore(&edit.federation, edit.units)));
        self.in_turn(|core| {
            core.camera_cuts += 1;
            core.forget_history();
        });
    }

    fn note_saved(&mut self, path: &Path, named_views: Vec<NamedView>, measurements: Vec<Measurement>) {
        self.settings.add_recent(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()));
        self.project.path = Some(path.to_owned());
        self.project.named_views = named_views;
        self.project.measurements = measurements;
    }

    /// A name to offer for the project's file.
    pub fn project_stem(&self) -> String {
        match self.project.path.as_deref().and_then(Path::file_stem) {
            Some(stem) => stem.to_string_lossy().into_owned(),
            None => self.file_stem(),
        }
    }

    /// Measurements are worth a question only in a project that has been saved before.
    pub(super) fn has_unsaved_project(&self) -> bool {
        self.named_views != self.project.named_views
            || (self.project.path.is_some() && self.measurements != self.project.measurements)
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
        step(self);
    }

    pub(super) fn resume_after_saving(&mut self, path: PathBuf) {
        if let Some(step) = self.project.held.take() {
            self.save_project(path, step);
        }
    }

    /// Nothing if it is not Unicode, which JSON cannot hold.
    pub(super) fn project_path(&self) -> Option<PathBuf> {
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
        }
    }

    /// `then` runs once it is saved.
    pub fn save_project(&mut self, path: PathBuf, then: impl FnOnce(&mut Self) + 'static) {
        let (federation, contents, target) = (self.federation.clone(), self.project_contents(), path.clone());
        let encode = move |_: &_| stored::encode(&contents.into_project(&federation, Some(&folder_of(&target)?))?);
        let (named_views, measurements) = (self.named_views.clone(), self.measurements.clone());
        let first_model = self.federation.members().first().map(|member| member.id);
        self.save_then("Saving the project", path.clone(), encode, move |core| {
            // Another project may have been opened meanwhile.
            if core.federation.members().first().map(|member| member.id) == first_model {
                core.note_saved(&path, named_views, measurements);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_real_paths_of_windows_are_made_plain() {
        assert_eq!(as_people_write(r"\\?\C:\Models"), Some(r"C:\Models".into()));
        assert_eq!(as_people_write(r"\\?\UNC\server\share"), Some(r"\\server\share".into()));
        assert_eq!(as_people_write(r"\\?\Volume{1}\Models"), None);
        assert_eq!(as_people_write("/models"), None);
    }
}

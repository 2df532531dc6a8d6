//! The project file: which models are open together, with their views and measurements.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use wythe_ifc::CommonFrame;

use super::loading::Purpose;
use super::stored::{self, Stored};
use super::{Dialog, FileRequest, Session};
use crate::federation::Source;
use crate::view::measure::Measurement;
use crate::view::saved::SavedView;

pub(super) const EXTENSION: &str = "wythe";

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
    named_views: Vec<NamedView>,
    measurements: Vec<Measurement>,
    /// Its models that could not be opened. They stay in it.
    absent: Vec<Source>,
    /// What waits for an answer about unsaved changes.
    held: Option<Action>,
}

type Action = Box<dyn FnOnce(&mut Session)>;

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
    Ok(std::path::absolute(path)?.parent().context("it is in no folder")?.canonicalize()?)
}

impl SavedModel {
    fn of(source: &Source, folder: &Path) -> Result<Self> {
        let Source::File { path, encoding } = source else { return Ok(Self::Sample) };
        let real = folder_of(path).map_or_else(|_| path.clone(), |it| it.join(path.file_name().unwrap_or_default()));
        let relative = pathdiff::diff_paths(&real, folder).unwrap_or(real);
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

impl Session {
    pub(super) fn open_project(&mut self, path: &Path) {
        let read = stored::read::<Project>(path).and_then(|project| {
            ensure!(!project.models.is_empty(), "it names no model");
            let folder = folder_of(path)?;
            Ok((project.models.iter().map(|model| model.source(&folder)).collect(), Box::new(project)))
        });
        match read {
            Ok((sources, project)) => {
                self.enqueue(sources, Purpose::Open { replace: true, project: Some((path.to_owned(), project)) })
            }
            Err(cause) => self.fail(format!("Could not open {}: {cause:#}", path.display())),
        }
    }

    pub(super) fn apply_project(&mut self, path: PathBuf, project: Project) {
        self.view = project.view.restore(&self.federation, self.settings.units);
        (self.named_views, self.measurements, self.follows_load) = (project.named_views, project.measurements, false);
        let folder = folder_of(&path).unwrap_or_default();
        self.project.absent = project.models.iter().map(|model| model.source(&folder)).collect();
        self.project.absent.retain(|source| self.federation.members().iter().all(|member| member.source != *source));
        self.note_saved(&path);
        self.forget_history();
    }

    fn note_saved(&mut self, path: &Path) {
        self.settings.add_recent(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()));
        self.project.path = Some(path.to_owned());
        (self.project.named_views, self.project.measurements) = (self.named_views.clone(), self.measurements.clone());
    }

    /// Measurements are worth a question only in a project that has been saved before.
    pub(in crate::window) fn has_unsaved_project(&self) -> bool {
        self.named_views != self.project.named_views
            || (self.project.path.is_some() && self.measurements != self.project.measurements)
    }

    /// Does something that ends the project, after asking if that would lose work.
    pub(in crate::window) fn once_project_is_safe(&mut self, action: impl FnOnce(&mut Self) + 'static) {
        if self.has_unsaved_project() {
            self.project.held = Some(Box::new(action));
            self.dialog = Some(Dialog::UnsavedProject);
        } else {
            action(self);
        }
    }

    /// Goes on with what [`Self::once_project_is_safe`] held back.
    pub(in crate::window) fn resume(&mut self, saves_first: bool) {
        let Some(action) = self.project.held.take() else { return };
        if saves_first {
            return self.choose_project_file(action);
        }
        (self.named_views, self.measurements) = (self.project.named_views.clone(), self.project.measurements.clone());
        action(self);
    }

    /// `then` runs once the project is saved.
    pub(super) fn choose_project_file(&mut self, then: impl FnOnce(&mut Self) + 'static) {
        let known = self.project.path.as_ref().and_then(|path| Some(path.file_stem()?.to_string_lossy().into_owned()));
        let request = FileRequest::save("Wythe project", EXTENSION, &known.unwrap_or_else(|| self.file_stem()));
        self.choose_files(request, |session, paths| {
            if session.save_project(&paths[0]) {
                then(session);
            }
        });
    }

    /// Returns whether it did.
    pub fn save_project(&mut self, path: &Path) -> bool {
        let members = self.federation.members();
        let absent =
            self.project.absent.iter().filter(|it| !it.path().is_some_and(|path| self.federation.has_file(path)));
        let sources = members.iter().map(|member| &member.source).chain(absent);
        let first_on_map = members.iter().find(|member| member.georeference.is_some());
        let has_foreign_frame = first_on_map.is_some_and(|it| it.world_from_model != glam::DAffine3::IDENTITY);
        let bytes = folder_of(path).and_then(|folder| {
            stored::encode(&Project {
                models: sources.map(|source| SavedModel::of(source, &folder)).collect::<Result<_>>()?,
                view: SavedView::of(&self.view, &self.federation),
                named_views: self.named_views.clone(),
                measurements: self.measurements.clone(),
                frame: has_foreign_frame.then(|| self.federation.frame(None)),
            })
        });
        self.write(path, bytes).then(|| self.note_saved(path)).is_some()
    }

    /// Keeps the present view under a name, in place of any that has it.
    pub fn save_view(&mut self, name: &str) {
        self.named_views.retain(|known| known.name != name);
        self.named_views.push(NamedView { name: name.to_owned(), view: SavedView::of(&self.view, &self.federation) });
    }
}

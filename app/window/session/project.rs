//! The project file: which models are open together, with their views and measurements.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::loading::Purpose;
use super::stored::{self, Stored};
use super::{FileRequest, Session};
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
        self.settings.add_recent(&std::path::absolute(&path).unwrap_or_else(|_| path.clone()));
        self.project_path = Some(path);
        self.forget_history();
    }

    pub(super) fn choose_project_file(&mut self) {
        let known = self.project_path.as_ref().and_then(|path| Some(path.file_stem()?.to_string_lossy().into_owned()));
        let request = FileRequest::save("Wythe project", EXTENSION, &known.unwrap_or_else(|| self.file_stem()));
        self.choose_files(request, |session, paths| session.save_project(&paths[0]));
    }

    pub fn save_project(&mut self, path: &Path) {
        let bytes = folder_of(path).and_then(|folder| {
            stored::encode(&Project {
                models: self
                    .federation
                    .members()
                    .iter()
                    .map(|it| SavedModel::of(&it.source, &folder))
                    .collect::<Result<_>>()?,
                view: SavedView::of(&self.view, &self.federation),
                named_views: self.named_views.clone(),
                measurements: self.measurements.clone(),
            })
        });
        if self.write(path, bytes) {
            self.settings.add_recent(path);
            self.project_path = Some(path.to_owned());
        }
    }

    /// Keeps the present view under a name, in place of any that has it.
    pub fn save_view(&mut self, name: &str) {
        self.named_views.retain(|known| known.name != name);
        self.named_views.push(NamedView { name: name.to_owned(), view: SavedView::of(&self.view, &self.federation) });
    }
}

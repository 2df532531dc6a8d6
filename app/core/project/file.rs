//! The project file: which models are open together, with their views, measurements, lasting work and topics.
//!
//! Version 2 added the work and the topics. A file of version 1 has neither, and is read as it is.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde::{Deserialize, Serialize};
use wythe_ifc::CommonFrame;
use wythe_review::bcf::Archive;

use crate::core::coordination::{Renames, Work};
use crate::core::federation::Source;
use crate::core::reviews::topic_files::ProjectTopics;
use crate::core::stored::{self, Stored};
use crate::core::view::measure::Measurement;
use crate::core::view::saved::SavedView;
use crate::core::words::counted;

/// As it is stored. Its paths go from the project file's folder, with forward slashes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Project {
    models: Vec<SavedModel>,
    view: SavedView,
    #[serde(default)]
    named_views: Vec<NamedView>,
    #[serde(default)]
    measurements: Vec<Measurement>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    frame: Option<CommonFrame>,
    #[serde(default)]
    work: Work,
    #[serde(default)]
    topics: SavedTopics,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum SavedModel {
    Sample,
    File {
        path: String,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        encoding: Option<String>,
    },
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct SavedTopics {
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<String>,
    /// A BCF file in base64.
    #[serde(skip_serializing_if = "Option::is_none")]
    unsaved: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NamedView {
    pub name: String,
    pub view: SavedView,
}

impl Stored for Project {
    const FORMAT: &str = "wythe-project";
    const VERSION: u32 = 2;
}

/// A project as it is used: its paths are absolute.
#[derive(Clone, Default)]
pub struct ProjectFile {
    pub sources: Vec<Source>,
    pub view: SavedView,
    pub named_views: Vec<NamedView>,
    pub measurements: Vec<Measurement>,
    /// The coordinates that the views and measurements are in, if the model that they were taken from is gone.
    pub frame: Option<CommonFrame>,
    pub work: Work,
    pub topics: ProjectTopics,
}

impl ProjectFile {
    pub fn read(path: &Path) -> Result<Self> {
        let read = || stored::read::<Project>(path)?.unpacked(&folder_of(path)?);
        read().with_context(|| path.display().to_string())
    }

    /// For a file at this path.
    pub fn encode(&self, path: &Path) -> Result<Vec<u8>> {
        stored::encode(&self.packed(Some(&folder_of(path)?))?)
    }

    /// With no folder, its paths stay absolute.
    pub(in crate::core) fn packed(&self, folder: Option<&Path>) -> Result<Project> {
        let model = |source: &Source| match source {
            Source::Sample => Ok(SavedModel::Sample),
            Source::File { path, encoding } => stored_path(path, folder)
                .map(|path| SavedModel::File { path, encoding: encoding.map(|it| it.to_string()) }),
        };
        let mut work = self.work.clone();
        for link in &mut work.sheets {
            link.path = stored_path(&link.path, folder)?.into();
        }
        let unsaved = self.topics.unsaved.as_ref().map(|archive| archive.to_bytes(archive.version())).transpose()?;
        Ok(Project {
            models: self.sources.iter().map(model).collect::<Result<_>>()?,
            view: self.view.clone(),
            named_views: self.named_views.clone(),
            measurements: self.measurements.clone(),
            frame: self.frame.clone(),
            work,
            topics: SavedTopics {
                path: self.topics.path.as_ref().map(|path| stored_path(path, folder)).transpose()?,
                unsaved: unsaved.map(|bytes| BASE64_STANDARD.encode(bytes)),
            },
        })
    }

    pub fn rename_models(&mut self, renames: &Renames) {
        self.work.rename_models(renames);
        for view in self.named_views.iter_mut().map(|named| &mut named.view).chain([&mut self.view]) {
            view.rename_models(renames);
        }
    }
}

impl Project {
    pub(in crate::core) fn unpacked(self, folder: &Path) -> Result<ProjectFile> {
        let Self { models, view, named_views, measurements, frame, mut work, topics } = self;
        ensure!(!models.is_empty(), "it names no model");
        for link in &mut work.sheets {
            link.path = folder.join(&link.path);
        }
        let archive = |text: String| anyhow::Ok(Arc::new(Archive::from_bytes(&BASE64_STANDARD.decode(text)?)?));
        let unsaved = topics.unsaved.map(archive).transpose().context("its topics are damaged")?;
        let topics = ProjectTopics { path: topics.path.map(|path| folder.join(path)), unsaved };
        let sources = models.iter().map(|model| model.source(folder)).collect();
        Ok(ProjectFile { sources, view, named_views, measurements, frame, work, topics })
    }

    /// Such as "house.ifc, 1 more model, 2 named views".
    pub(in crate::core) fn summary(&self) -> String {
        let mut parts = Vec::from_iter(self.models.first().map(|model| model.source(Path::new("")).name()));
        for (count, thing) in [
            (self.models.len().saturating_sub(1), "more model"),
            (self.named_views.len(), "named view"),
            (self.measurements.len(), "measurement"),
            (self.work.clashes.tests.len(), "clash test"),
            (self.work.smart_views.len(), "smart view"),
        ] {
            if count > 0 {
                parts.push(counted(count, thing, &format!("{thing}s")));
            }
        }
        parts.join(", ")
    }
}

impl SavedModel {
    fn source(&self, folder: &Path) -> Source {
        match self {
            Self::Sample => Source::Sample,
            Self::File { path, encoding } => {
                Source::file(folder.join(path), encoding.as_ref().and_then(|it| it.parse().ok()))
            }
        }
    }
}

/// With no folder, it stays absolute.
fn stored_path(path: &Path, folder: Option<&Path>) -> Result<String> {
    let real = match folder_of(path) {
        Ok(own_folder) => own_folder.join(path.file_name().unwrap_or_default()),
        // Its folder is out of reach for now.
        Err(_) => path.to_owned(),
    };
    let relative = match folder {
        Some(folder) => pathdiff::diff_paths(&real, folder).unwrap_or(real),
        None => path.to_owned(),
    };
    let text =
        relative.to_str().with_context(|| format!("the name of {} is not Unicode; rename it", path.display()))?;
    Ok(if relative.is_absolute() { text.to_owned() } else { text.replace(std::path::MAIN_SEPARATOR, "/") })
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

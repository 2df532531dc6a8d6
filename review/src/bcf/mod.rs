//! BCF topics: reads versions 1.0 to 3.0, and writes 2.1 or 3.0.
//!
//! The archive's entries are the one source of truth. An entry that no edit touches is saved byte for byte, and an
//! edited one keeps the fields that we do not know.

mod convert;
mod edit;
mod extensions;
mod fields;
mod merge;
mod topic;
mod viewpoint;

use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};
use std::path::Path;
use std::sync::Arc;

pub use edit::{NewTopic, guid_from};
pub use fields::{Field, NoDate, today};
pub use merge::Merged;
pub use topic::{Comment, Topic, TopicView};
pub use viewpoint::{Camera, ClippingPlane, Coloring, Lens, Viewpoint};

use crate::xml::{Element, XmlError};

const MAX_UNZIPPED_BYTES: u64 = 2 << 30;
const MARKUP: &str = "markup.bcf";
const PROJECT: &str = "project.bcfp";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    V2_1,
    V3_0,
}

impl Version {
    pub fn name(self) -> &'static str {
        match self {
            Self::V2_1 => "2.1",
            Self::V3_0 => "3.0",
        }
    }
}

impl std::str::FromStr for Version {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        [Self::V2_1, Self::V3_0].into_iter().find(|version| version.name() == name).ok_or("expected 2.1 or 3.0")
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error("this is not a BCF file, which is a zip archive ({0})")]
    Zip(#[from] zip::result::ZipError),
    #[error("this archive is not a BCF file: it has neither topics nor a bcf.version")]
    NotBcf,
    #[error("it unzips to more than the limit of {} GiB", MAX_UNZIPPED_BYTES >> 30)]
    TooLarge,
}

#[derive(Clone, Debug)]
pub struct Archive {
    /// The `VersionId` that the entries follow.
    version: String,
    /// Shared, so that a copy of the archive costs no copy of its pictures.
    entries: BTreeMap<String, Arc<[u8]>>,
    topics: Vec<Topic>,
    warnings: Vec<String>,
}

impl Default for Archive {
    fn default() -> Self {
        Self::new(Version::V2_1)
    }
}

impl Archive {
    /// An empty one. Start with the version that will be saved, since 2.1 has no room for a camera's aspect.
    pub fn new(version: Version) -> Self {
        let entries = BTreeMap::from([convert::version_entry(version)]);
        let mut archive = Self { version: version.name().into(), entries, topics: Vec::new(), warnings: Vec::new() };
        archive.list_extensions(version, []);
        archive
    }

    pub fn open(path: &Path) -> Result<Self, Error> {
        Self::from_bytes(&std::fs::read(path)?)
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let mut zip = zip::ZipArchive::new(Cursor::new(bytes))?;
        let (mut entries, mut room) = (BTreeMap::new(), MAX_UNZIPPED_BYTES);
        for index in 0..zip.len() {
            let entry = zip.by_index(index)?;
            if entry.is_dir() {
                continue;
            }
            if entry.size() > room {
                return Err(Error::TooLarge);
            }
            let (name, mut content) = (entry.name()?.replace('\\', "/"), Vec::new());
            entry.take(room + 1).read_to_end(&mut content)?;
            room = room.checked_sub(content.len() as u64).ok_or(Error::TooLarge)?;
            entries.insert(name, content.into());
        }
        let mut archive = Self { version: "1.0".into(), entries, topics: Vec::new(), warnings: Vec::new() };
        if archive.markups().is_empty() && archive.entry("bcf.version").is_none() {
            return Err(Error::NotBcf);
        }
        if let Some(Ok(version)) = archive.xml("bcf.version") {
            archive.version = version.attribute("VersionId").unwrap_or("2.0").into();
        }
        for name in archive.markups() {
            archive.read_topic(&name, None);
        }
        archive.topics.sort_by(|a, b| (a.index, &a.created).cmp(&(b.index, &b.created)));
        tracing::debug!(topics = archive.topics.len(), warnings = archive.warnings.len(), "read a BCF archive");
        Ok(archive)
    }

    pub fn topics(&self) -> &[Topic] {
        &self.topics
    }

    /// What could not be read. It is still saved as it was.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The version as the file states it.
    pub fn stated_version(&self) -> &str {
        &self.version
    }

    /// The nearest version that we write.
    pub fn version(&self) -> Version {
        if self.version.starts_with('3') { Version::V3_0 } else { Version::V2_1 }
    }

    /// An entry's bytes, such as a snapshot's. Tools disagree on letter case.
    pub fn entry(&self, name: &str) -> Option<&[u8]> {
        self.entry_name(name).map(|name| &*self.entries[name])
    }

    fn entry_name(&self, name: &str) -> Option<&String> {
        let exact = self.entries.get_key_value(name).map(|(name, _)| name);
        exact.or_else(|| self.entries.keys().find(|key| key.eq_ignore_ascii_case(name)))
    }

    /// Adds an entry, or replaces the one of that name in any letter case.
    fn replace(&mut self, name: &str, content: Vec<u8>) {
        let name = self.entry_name(name).map_or(name, String::as_str).to_owned();
        self.entries.insert(name, content.into());
    }

    fn xml(&self, name: &str) -> Option<Result<Element, XmlError>> {
        self.entry(name).map(Element::parse)
    }

    fn markups(&self) -> Vec<String> {
        let is_markup = |name: &&String| name.rsplit('/').next().is_some_and(|file| file.eq_ignore_ascii_case(MARKUP));
        self.entries.keys().filter(is_markup).cloned().collect()
    }

    pub fn to_bytes(&self, version: Version) -> Result<Vec<u8>, Error> {
        let mut converted = self.clone();
        converted.convert(version);
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, content) in &converted.entries {
            // Pictures are compressed already, and are most of a file.
            let is_picture = content.starts_with(b"\x89PNG") || content.starts_with(b"\xFF\xD8");
            let method = if is_picture { zip::CompressionMethod::Stored } else { zip::CompressionMethod::Deflated };
            zip.start_file(name, zip::write::SimpleFileOptions::default().compression_method(method))?;
            zip.write_all(content)?;
        }
        Ok(zip.finish()?.into_inner())
    }
}

/// The folder of an entry, with its slash.
fn folder_of(name: &str) -> &str {
    &name[..name.rfind('/').map_or(0, |slash| slash + 1)]
}

//! Clash reports, with a picture for each group: a web page, a workbook, or BCF topics.

mod html;
mod pictures;
mod topics;
mod xlsx;

use std::path::Path;

use anyhow::{Context, Result, ensure};
use pictures::Illustrator;
use rustc_hash::FxHashMap;
use wythe_ifc::shapes::Progress;
use wythe_review::bcf::Archive;

use super::{Listing, Record, TopicLink};
use crate::core::federation::Federation;
use crate::core::files::{BCF_EXTENSIONS, extension};
use crate::core::jobs::pictures::Photographer;
use crate::core::jobs::topics::Authoring;
use crate::core::operation::Cancelled;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Html,
    Xlsx,
    Bcf,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        match extension(path).as_str() {
            "html" | "htm" => Some(Self::Html),
            "xlsx" => Some(Self::Xlsx),
            other => BCF_EXTENSIONS.contains(&other).then_some(Self::Bcf),
        }
    }
}

pub struct Report<'a> {
    /// The project's name.
    pub title: &'a str,
    pub listings: &'a [Listing],
    pub federation: &'a Federation,
    pub authoring: &'a Authoring,
    /// Where the topics are that were made by hand.
    pub own_topics: &'a Archive,
}

pub struct Written {
    pub bytes: Vec<u8>,
    /// The topic that each clash has been sent in, by its number, where it had none.
    pub links: FxHashMap<u32, TopicLink>,
    /// Why pictures are missing.
    pub shortfall: Option<String>,
}

/// For each listing and each of its groups, a JPEG picture.
type Pictures = Vec<Vec<Option<Vec<u8>>>>;

impl Report<'_> {
    /// A BCF file that is at `path` already is brought up to date. With no photographer there are no pictures.
    pub fn write(
        &self,
        format: Format,
        path: &Path,
        photographer: Option<Box<dyn Photographer>>,
        progress: &Progress,
    ) -> Result<Written> {
        let mut illustrator = Illustrator::new(self.federation, photographer);
        let mut links = FxHashMap::default();
        let bytes = match format {
            Format::Html => html::page(self, &self.pictures(&mut illustrator, progress)?)?.into_bytes(),
            Format::Xlsx => xlsx::workbook(self, &self.pictures(&mut illustrator, progress)?)?,
            Format::Bcf => {
                let mut archive = Archive::new(self.authoring.version);
                if path.metadata().is_ok_and(|file| file.len() > 0) {
                    let cause = || format!("{} is there already, and cannot be brought up to date", path.display());
                    archive = Archive::open(path).with_context(cause)?;
                }
                links = topics::update(&mut archive, self, &mut illustrator, progress)?;
                archive.to_bytes(self.authoring.version)?
            }
        };
        Ok(Written { bytes, links, shortfall: illustrator.shortfall })
    }

    fn pictures(&self, illustrator: &mut Illustrator, progress: &Progress) -> Result<Pictures> {
        progress.start(self.listings.iter().map(|listing| listing.groups.len()).sum());
        let mut all = Pictures::new();
        for listing in self.listings {
            let mut pictures = Vec::new();
            for group in &listing.groups {
                ensure!(progress.step(), Cancelled);
                pictures.push(illustrator.jpeg(&listing.records(&group.members))?);
            }
            all.push(pictures);
        }
        Ok(all)
    }
}

/// The note, after why the clash is open again.
fn remarks(record: &Record) -> String {
    let remarks = record.relapse().into_iter().chain([record.course.note.clone()]);
    remarks.collect::<Vec<_>>().join(" ").trim().to_owned()
}

/// What the reader must know of how a listing came about.
fn caveats(listing: &Listing) -> Vec<String> {
    let [a, b] = listing.test.tested;
    let (filter, date) = (&listing.filter, &listing.test.date);
    let mut listed = vec![format!("{} clashes", filter.showing.name().to_lowercase())];
    listed.extend(filter.pairing.as_ref().map(|pairing| format!("of {}", pairing.title())));
    listed.extend((!filter.words.trim().is_empty()).then(|| format!("with the words “{}”", filter.words.trim())));
    let mut lines = vec![format!("Run on {date}, with {a} against {b} elements. Listed: {}.", listed.join(" "))];
    lines.extend(listing.test.warnings.iter().map(|warning| format!("Note that {warning}.")));
    lines
}

//! Makes BCF topics ready to send.

use anyhow::{Result, ensure};
use wythe_ifc::shapes::Progress;
use wythe_renderer::Backdrop;
use wythe_review::bcf::{Archive, Version, Viewpoint};

use super::pictures::{Photographer, Shot, png};
use crate::core::federation::Federation;
use crate::core::operation::Cancelled;
use crate::core::view::{ViewState, viewpoint};

/// A clash run has thousands of topics, so their pictures are small and quick.
const SNAPSHOT: Shot = Shot { size: [600, 400], backdrop: Backdrop::Light, scale_factor: 1.0, samples: 1 };

/// Who signs new topics, and in which version of BCF they are written.
#[derive(Clone)]
pub struct Authoring {
    pub author: String,
    pub version: Version,
}

impl Authoring {
    /// In the version that every tool reads.
    pub fn by(author: &str) -> Self {
        let author = if author.trim().is_empty() { "Wythe" } else { author };
        Self { author: author.into(), version: Version::V2_1 }
    }
}

/// Gives each topic a picture of its first view. If that cannot be done, the topics stay as they are, and the reason
/// is returned for the user.
pub fn illustrate(
    archive: &mut Archive,
    federation: &Federation,
    photographer: &mut dyn Photographer,
    progress: &Progress,
) -> Result<Option<String>> {
    let mut pictures = Vec::new();
    let mut shortfall = None;
    progress.start(archive.topics().len());
    for (index, topic) in archive.topics().iter().enumerate() {
        ensure!(progress.step(), Cancelled);
        let Some(first) = topic.viewpoints.first() else { continue };
        match photographer.shoot(&view_of(&first.viewpoint, federation), &SNAPSHOT) {
            Ok(picture) => pictures.push((index, png(&picture)?)),
            Err(cause) => {
                shortfall = Some(format!("the topics have no pictures, because {cause:#}"));
                break;
            }
        }
    }
    for (index, picture) in pictures {
        archive.add_snapshot(index, picture);
    }
    Ok(shortfall)
}

fn view_of(stored: &Viewpoint, federation: &Federation) -> ViewState {
    let mut view = ViewState::default();
    if stored.camera.is_none() {
        let [width, height] = SNAPSHOT.size.map(f64::from);
        view.camera = view.camera.framing([federation.bounds()], width / height);
    }
    viewpoint::restore(stored, &mut view, federation);
    view
}

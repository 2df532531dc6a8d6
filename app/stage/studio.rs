//! Pictures that are taken away from the screen, on a device of their own, so that the window never waits for one.

use std::sync::Arc;

use anyhow::{Result, ensure};
use image::RgbaImage;
use wythe_renderer::{Gpu, GpuError, View};

use super::{Stage, frame};
use crate::core::federation::Federation;
use crate::core::jobs::explode::Exploded;
use crate::core::jobs::pictures::{Photographer, Shot};
use crate::core::operation::Runner;
use crate::core::view::ViewState;

pub struct Studio {
    federation: Federation,
    /// Set up for the first picture.
    stage: Option<Stage>,
}

impl Studio {
    pub fn of(federation: Federation) -> Self {
        Self { federation, stage: None }
    }

    pub fn boxed(federation: Federation) -> Box<dyn Photographer> {
        Box::new(Self::of(federation))
    }

    /// The picture, and what is missing from it.
    pub fn draw(&mut self, view: &ViewState, exploded: Arc<Exploded>, shot: &Shot) -> Result<(RgbaImage, Vec<String>)> {
        let stage = match &mut self.stage {
            Some(stage) => stage,
            None => self.stage.insert(Stage::with(Gpu::headless()?, Runner::default())),
        };
        let (size, limit) = (shot.size, stage.renderer.gpu().max_side());
        ensure!(size[0].max(size[1]) <= limit, GpuError::TooLarge { size, limit });
        stage.settle_with(&self.federation, view, &exploded);
        let wanted = View { scale_factor: shot.scale_factor, ..frame(view, size, shot.backdrop) };
        Ok((stage.picture_of(&wanted, shot.samples)?, std::mem::take(&mut stage.problems)))
    }
}

impl Photographer for Studio {
    fn shoot(&mut self, view: &ViewState, shot: &Shot) -> Result<RgbaImage> {
        ensure!(self.federation.is_loaded(), "the models are still loading");
        let exploded = match &view.explode {
            Some(explode) => Exploded::of(&self.federation, explode.subjects.clone()),
            None => Exploded::default(),
        };
        let (picture, _) = self.draw(view, Arc::new(exploded), shot)?;
        let is_whole = self.stage.as_ref().is_some_and(|stage| stage.feeds.values().all(|feed| !feed.has_failed));
        ensure!(is_whole, "the graphics device cannot hold a second copy of the models");
        Ok(picture)
    }
}

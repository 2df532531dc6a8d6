//! Pictures of a view. The core says what it wants, and a [`Photographer`] with a GPU takes it.

use anyhow::Result;
use image::RgbaImage;
use wythe_renderer::Backdrop;

use crate::core::view::ViewState;

/// The samples in a finished picture.
pub const FINE_SAMPLES: u32 = 12;

#[derive(Clone, Copy)]
pub struct Shot {
    pub size: [u32; 2],
    pub backdrop: Backdrop,
    /// Pixels to a point. Lines are about a point wide.
    pub scale_factor: f32,
    pub samples: u32,
}

impl Shot {
    /// With lines as heavy, for its size, as those on a screen.
    pub fn sized(size: [u32; 2], backdrop: Backdrop) -> Self {
        const USUAL_HEIGHT: f32 = 1000.0;
        Self { size, backdrop, scale_factor: size[1] as f32 / USUAL_HEIGHT, samples: FINE_SAMPLES }
    }
}

/// Paints a front end's labels over a picture.
pub type Retouch = Box<dyn FnOnce(&mut RgbaImage) + Send>;

/// Takes pictures of one set of models. It blocks until each is done.
pub trait Photographer {
    /// Fails if any part of the models could not be drawn.
    fn shoot(&mut self, view: &ViewState, shot: &Shot) -> Result<RgbaImage>;
}

pub fn png(picture: &RgbaImage) -> image::ImageResult<Vec<u8>> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    picture.write_to(&mut bytes, image::ImageFormat::Png)?;
    Ok(bytes.into_inner())
}

/// A PNG, JPEG or BMP picture, shrunk to fit a square of this side.
pub fn thumbnail(bytes: &[u8], side: u32) -> image::ImageResult<RgbaImage> {
    Ok(image::load_from_memory(bytes)?.thumbnail(side, side).into_rgba8())
}

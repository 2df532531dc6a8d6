//! Sheets as the bytes of a file, or as pixels.

mod dxf;
mod pdf;
mod raster;
mod svg;

pub use raster::Picture;

use crate::{Error, Sheet};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    #[default]
    Pdf,
    /// In the figure's coordinates and in metres, without the frame and the title block.
    Dxf,
    Svg,
}

impl Format {
    pub const ALL: &[Self] = &[Self::Pdf, Self::Dxf, Self::Svg];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Pdf => "pdf",
            Self::Dxf => "dxf",
            Self::Svg => "svg",
        }
    }

    /// Why these sheets cannot be written so, if they cannot.
    pub fn check(self, sheets: &[Sheet]) -> Result<(), Error> {
        if self != Self::Pdf && sheets.len() != 1 {
            return Err(Error::SeveralSheets);
        }
        let misfit = sheets.iter().find_map(|sheet| sheet.misfit.clone());
        misfit.filter(|_| self != Self::Dxf).map_or(Ok(()), Err)
    }

    pub fn write(self, sheets: &[Sheet]) -> Result<Vec<u8>, Error> {
        self.check(sheets)?;
        match self {
            Self::Pdf => pdf::write(sheets),
            Self::Dxf => Ok(dxf::write(&sheets[0]).into_bytes()),
            Self::Svg => Ok(svg::write(&sheets[0]).into_bytes()),
        }
    }
}

/// With no trailing zeros, and never an exponent.
fn decimal(value: f64, places: i32) -> f64 {
    let shift = 10_f64.powi(places);
    (value * shift).round() / shift + 0.0
}

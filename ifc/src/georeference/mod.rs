//! Where the project lies on the map, and where several models stand among each other.

mod conversion;
mod crs;
mod placement;
mod whereabouts;

use conversion::Conversion;
use glam::DAffine3;
pub use placement::Placement;
use serde::{Deserialize, Serialize};
use whereabouts::Whereabouts;

use crate::provenance::Fact;
use crate::{Diagnostic, Model};

#[derive(Clone, Debug, PartialEq)]
pub struct Georeference {
    /// From metres in the project's coordinates to eastings, northings and height in metres.
    pub map_from_world: DAffine3,
    /// The map's name, such as `EPSG:25832`.
    pub crs: Option<String>,
    /// For display.
    pub facts: Vec<Fact>,
}

/// The coordinates in which several models stand together: those of the first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CommonFrame {
    pub map_from_common: Option<DAffine3>,
    pub crs: Option<String>,
}

impl CommonFrame {
    /// From a model's coordinates to the common ones, by its georeference alone, with a warning if the map cannot say.
    /// [`Self::place_model`] also lines up the models that have none, or a faulty one.
    pub fn place(&mut self, georeference: Option<&Georeference>) -> (DAffine3, Option<Diagnostic>) {
        let Some(own) = georeference else { return (DAffine3::IDENTITY, None) };
        let map_from_common = *self.map_from_common.get_or_insert(own.map_from_world);
        self.crs = self.crs.take().or_else(|| own.crs.clone());
        if let Some(maps) = crs::Mismatch::of(own.crs.as_deref(), self.crs.as_deref()) {
            return (DAffine3::IDENTITY, Some(Diagnostic::warning(None, maps.not_aligned())));
        }
        (between(map_from_common, own.map_from_world), None)
    }
}

/// From the second's coordinates to the first's. Equal ones give exactly the identity, so that nothing is moved.
fn between(outer_from_first: DAffine3, outer_from_second: DAffine3) -> DAffine3 {
    if outer_from_first == outer_from_second {
        DAffine3::IDENTITY
    } else {
        outer_from_first.inverse() * outer_from_second
    }
}

impl Model {
    /// From the map conversion or rigid operation, or from the `ePSet_MapConversion` that stands for one in IFC2X3.
    pub fn georeference(&self) -> Option<Georeference> {
        let conversion = Conversion::of(self)?;
        let likeliest = conversion.readings(&Whereabouts::of(self)).into_iter().next()?;
        Some(conversion.georeference(&likeliest))
    }
}

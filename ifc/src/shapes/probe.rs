//! Single curves and placements, read as the shapes read them, for those who measure a file and do not draw it.

use glam::DAffine3;
use wythe_geometry::curve::SharedCurve;

use super::mapper::Mapper;
use super::store::Store;
use crate::{Entity, Model};

/// Lengths are in metres. A failure says what could not be read.
pub struct Probe<'m>(Mapper<'m>);

impl Probe<'_> {
    /// The job's reads share the curves that they rest on.
    pub fn with<T>(model: &Model, job: impl FnOnce(&Probe) -> T) -> T {
        job(&Probe(Mapper::new(model, &Store::default())))
    }

    /// A curve, or an `IfcCurveSegment`.
    pub fn curve(&self, curve: Entity) -> Result<SharedCurve, String> {
        self.0.start_element();
        self.0.curve(curve).map_err(|fault| fault.to_string())
    }

    /// An `IfcPlacement`, linear ones too.
    pub fn axes(&self, placement: Entity) -> Result<DAffine3, String> {
        self.0.start_element();
        self.0.axes(placement).map_err(|fault| fault.to_string())
    }
}

//! The tolerances and thresholds of this crate, other than those of shapes, each with its unit and its reason.

use std::ops::Range;

// Maps

/// No map is drawn at another size than the ground, so a scale outside this range is a slip in the file's units.
pub(crate) const MAP_SCALES: Range<f64> = 0.9..1.1;
/// As a share. A scale this near the ratio of two units stands for that ratio, times a projection's own small factor.
pub(crate) const SAME_UNIT_RATIO: f64 = 0.01;
/// In metres: how far from its origin a projected map puts places. A zone's number may stand before an easting.
pub(crate) const MAP_COORDINATES: Range<f64> = 1e4..7e7;
/// In metres. No drawing unit this short is a map's unit.
pub(crate) const SHORTEST_MAP_UNIT: f64 = 0.1;
/// In millimetres. A site's own grid has its origin no farther off than this.
pub(crate) const LARGEST_SITE_OFFSET: f64 = 1e6;
/// In metres. A site that shares a smaller offset with the conversion shares the origin, and repeats nothing.
pub(crate) const LEAST_OFFSET: f64 = 1.;
/// As a share of an offset. A model that is already this near it has had the offset applied.
pub(crate) const REPEATED_OFFSET: f64 = 0.05;
/// In metres. Offsets are written to the millimetre or better, so two this close are the same.
pub(crate) const SAME_OFFSET: f64 = 1e-3;
/// In radians: a millimetre in a kilometre.
pub(crate) const SAME_ANGLE: f64 = 1e-6;
/// In metres: a large site. Models no farther apart than this may well be where they should be.
pub(crate) const SAME_SITE: f64 = 1e3;
/// In metres. Models farther apart than this are not one project, even of a road or a railway.
pub(crate) const SAME_REGION: f64 = 5e4;
/// A second reading of a model's place must bring it this many times nearer to the others to be believed.
pub(crate) const DECISIVELY_NEARER: f64 = 10.;

// Values

/// As a share of a number that a file gives. Exporters write 199.99999999999997 for 200.
pub(crate) const SAME_NUMBER: f64 = 1e-6;
/// In the number's own unit: what is left of zero after a conversion.
pub(crate) const ZERO_NUMBER: f64 = 1e-12;
/// As a share. A derived unit whose factor is this near to one is the SI unit.
pub(crate) const SAME_FACTOR: f64 = 1e-9;

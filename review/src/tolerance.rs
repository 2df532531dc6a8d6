//! Every tolerance of this crate, with its unit and its reason.

// Clashes

/// In metres. Meshes are kept in `f32`, so an overlap below this is rounding.
pub(crate) const NOISE: f64 = 2e-5;
/// In metres: the overlap that is no clash unless a test says otherwise. A mesh's chords stray this far from a curve.
pub(crate) const CLASH: f64 = 0.002;
/// In metres. A move may stay this far within an obstacle, so that an exact fit leaves room to slide. It is below
/// `NOISE`, so that the same obstacle is not found there again.
pub(crate) const WALL_SLACK: f64 = NOISE * 0.75;
/// In metres: how far within its solid a face is sampled. Half of it is still clear of `NOISE`.
pub(crate) const SAMPLE_DEPTH: f64 = NOISE * 4.;
/// In metres: how far a strip reaches to each side of a sheet's edge. Crossing it is more than `NOISE`.
pub(crate) const SEAM_WIDTH: f64 = NOISE * 1.8;
/// The cosine of 60°. Over a sharper fold, a strip would stand off the sheet by more than `NOISE`.
pub(crate) const SEAM_FOLD_COSINE: f64 = 0.5;
/// In metres. A plane does not cut a sliver thinner than this from a polygon.
pub(crate) const ON_PLANE: f64 = 1e-6;
/// In metres: what `f64` may lose in solving for a point.
pub(crate) const ARITHMETIC: f64 = 1e-9;
/// Edges or planes at an angle with a smaller sine than this have no crossing that can be trusted.
pub(crate) const PARALLEL_SINE: f64 = 1e-8;
/// The cosine of 10°. Directions nearer than this lead to the same way out.
pub(crate) const SAME_DIRECTION_COSINE: f64 = 0.985;

// IDS

/// The standard's own: a real equals `v` within `(|v| + 1)` times this.
pub(crate) const IDS_EQUALITY: f64 = 1e-6;
/// As a share: a few steps of `f64`. A value that lies exactly on a limit must not be rounded past it.
pub(crate) const IDS_ROUNDING: f64 = 1e-15;
/// As a share. A range has no tolerance, but converting 700 mm must not make it more than 0.7 m.
pub(crate) const UNIT_ROUNDING: f64 = 4e-16;

// Differences between revisions

/// In metres. Less than this is no move: exporters round to the millimetre.
pub(crate) const LEAST_MOVE: f64 = 0.0005;
/// As a share of an area or a volume: what `f32` meshes of one shape may differ by.
pub(crate) const SAME_SIZE: f64 = 1e-4;
/// As a share of an area or a volume: what dividing a curved surface anew may change.
pub(crate) const REMESHED_SIZE: f64 = 0.02;
/// As a share of a shape's least size: how far that may move its box.
pub(crate) const REMESHED_BOX: f64 = 0.01;
/// As a share of a property's value: what a change of units may round.
pub(crate) const SAME_VALUE: f64 = 1e-6;
/// In SI units: what is left of zero.
pub(crate) const ZERO_VALUE: f64 = 1e-9;
/// In metres. Boxes in the same cells of this grid are in the same place.
pub(crate) const PLACE_GRID: f64 = 0.01;
/// In cells. It keeps the grid's lines off the round numbers at which buildings stand.
pub(crate) const PLACE_GRID_OFFSET: f64 = 0.137;

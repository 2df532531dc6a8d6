//! How near is near enough. Points are compared by the file's own precision, which `agreements/precision.rs` finds.

/// In the file's unit of length, where no geometric context gives a precision. It is the schema's own default.
pub const DEFAULT_PRECISION: f64 = 1e-5;

/// Relative, between two factors of a unit. It tells a foot from a US survey foot, which differ by two millionths.
pub const SAME_FACTOR: f64 = 1e-6;

/// Relative, for a map conversion's scale: a centimetre in ten thousand kilometres. It is buildingSMART's figure.
pub const SAME_SCALE: f64 = 1e-9;

/// In metres, between a linear placement and the Cartesian one that stands in for it. It is buildingSMART's figure.
pub const SAME_PLACE: f64 = 1e-4;

/// In the file's unit of length, between a vertical curve's radius and the one that its gradients give. Radii run to
/// tens of kilometres, and are written to the millimetre.
pub const SAME_RADIUS: f64 = 1e-3;

/// As a share of a segment's length. An exporter finds the end of a parabola or a spiral by numerical integration, and
/// may miss it by this much with no fault in the design.
pub const INTEGRATION_ERROR: f64 = 1e-7;

/// In the file's unit of length, for the segment that ends an alignment. It is buildingSMART's figure.
pub const NO_LENGTH: f64 = 1e-12;

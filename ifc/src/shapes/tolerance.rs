//! Every tolerance of the mappers, with its unit and its reason. Those of meshing and cutting are in `wythe_geometry`.

// Sizes that no shape has.

/// Metres. Far past any map's coordinates, and near enough that products of lengths stay finite.
pub const FARTHEST: f64 = 1e10;
/// A factor, or a parameter. A scale or a trim past this, or a scale under its inverse, leaves a shape no digits.
pub const LARGEST_FACTOR: f64 = 1e12;
/// Metres. An extrusion that rises by less has no depth, and a spiral that is shorter no length.
pub const LEAST_LENGTH: f64 = 1e-12;
/// A sine. A reference direction that is nearer to its axis says nothing.
pub const ALONG_AXIS: f64 = 1e-8;
/// Metres. A bounding box with a side of nothing is drawn this thick, so that it is a solid.
pub const THINNEST_BOX: f64 = 1e-4;

// The same place.

/// Metres. Shapes that agree to this share one mesh. It is ten times finer than the precision that most files state.
pub const GRAIN: f64 = 1e-6;
/// Grains. Round numbers must not lie on the line between two grains, where rounding would part equal shapes.
pub const GRAIN_OFFSET: f64 = 0.382;
/// Metres. Points that differ by rounding alone: an edge's two ends, a loop's repeated point, two axes that cross.
pub const SAME_POINT: f64 = 1e-7;
/// A share of an edge's size. A point of its curve that is nearer to a vertex is that vertex.
pub const AT_VERTEX: f64 = 1e-4;
/// Metres. A projection that comes this near to its host is merged with it.
pub const TOUCHING: f64 = 1e-4;
/// A parameter. The step for a slope by differences: small against any curvature, and large against rounding.
pub const SLOPE_STEP: f64 = 1e-5;

// What `StartParam` and `EndParam` mean.

/// A share of a parameter. Exporters work out a curve's length or count in their own way, and round it.
pub const SAME_EXTENT: f64 = 2e-3;
/// A share of a directrix. A sweep that stops short of its end by less was meant to reach it.
pub const NEARLY_WHOLE: f64 = 1e-4;
/// A share of a directrix. Nobody trims a curve and then means to sweep less of it than this.
pub const SLIVER: f64 = 0.1;

// Wholes and their parts.

/// Metres. How far under a part's face it is tested for lying in its whole: past rounding, and within most parts.
pub const UNDER_FACE: f64 = 5e-4;
/// A share of a whole's box. The box round the parts that make it up fills this much, though their ends may differ.
pub const PARTS_REACH: f64 = 0.75;
/// A share of a whole's area. The parts that make it up have this much, even if they are only its studs.
pub const PARTS_AREA: f64 = 0.25;

// Material layers.

/// A share of the layers' thickness together. A body that differs by more is not described by them.
pub const LAYERS_FIT: f64 = 0.1;
/// Metres. A curved wall's faces and its axis are followed by different chords, each within 2 mm of its curve.
pub const CHORDS_APART: f64 = 0.005;
/// Metres. An axis that keeps this near to a line is straight.
pub const STRAIGHT_AXIS: f64 = 1e-4;
/// A share of a unit normal. Faces that look the same way to within this are counted together.
pub const SAME_FACING: f64 = 0.05;

// Alignments.

/// Metres. What is set out on site: a curve and its parameters agree to this, and a distance this far past an end is on it.
pub const SET_OUT: f64 = 1e-3;
/// Metres. Stations are written to this, so two that differ by less are one.
pub const SAME_STATION: f64 = 0.01;
/// Metres. A wider gap between two segments is more than the rounding of their parameters.
pub const SEGMENTS_APART: f64 = 0.01;
/// Radians. A sharper turn between two segments is more than the rounding of their directions.
pub const KINK: f64 = 1e-3;
/// Metres. A vertical layout that stops short of its plan by more is reported.
pub const HEIGHTS_SHORT: f64 = 2.0;
/// Metres. Some exporters write a straight's radius as a number past this.
pub const STRAIGHT_RADIUS: f64 = 1e8;
/// Metres. A line is drawn in runs of about this length, over which single precision is good to 0.02 mm.
pub const DRAWN_RUN: f64 = 200.0;
/// A share. The survey foot is two millionths longer than the foot, and some files round either.
pub const SAME_FOOT: f64 = 1e-3;

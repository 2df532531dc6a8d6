//! Every tolerance of this crate's meshing, with its unit and its reason.
//!
//! Three scales matter. Curves are followed to [`CHORD`]. Faces were meant to be one if they lie within [`flush`].
//! Points are one within [`coincidence`]. The last two follow the shape's size, since thin sheets are real. The rest
//! only tell a value from rounding, and lie far below anything that is built. Limits on work are not tolerances: each
//! stands beside the algorithm that it bounds.

use std::f64::consts::PI;

// Following curves.

/// Metres. The farthest that a chord may lie from its curve: under a pixel, in a view of a room.
pub const CHORD: f64 = 0.002;
/// Radians. The most that a curve may turn within one chord, so that a small circle has 24 sides.
pub const ANGLE: f64 = PI / 12.0;
/// A share of a chord. The sag of an arc that turns by [`ANGLE`], and a little more, so that just such an arc passes.
pub const SAG_AT_ANGLE: f64 = ANGLE / 7.9;
/// Metres. A sag below this is rounding, however short the chord.
pub const LEAST_SAG: f64 = 1e-7;
/// Chords. An arc that needs a whole number of them but for rounding does not get one more.
pub const SPARE_CHORD: f64 = 1e-6;
/// Metres. A ruled strip that twists by less than this is two triangles, with no loss of volume worth the name.
pub const UNTWISTED: f64 = CHORD / 10.0;

// The same place.

/// A share of a shape's size: about the last digit that exporters write.
const COINCIDENT_SHARE: f64 = 1e-6;
/// Metres. The precision that most files state, which even a large shape must keep to.
const COINCIDENT_AT_MOST: f64 = 1e-5;

/// Metres. Points closer than this, in a shape of this size, are one point.
pub fn coincidence(size: f64) -> f64 {
    (size * COINCIDENT_SHARE).min(COINCIDENT_AT_MOST)
}

/// Metres. Exporters round the ends of neighbouring segments and faces apart by more than a mesh's own points ever are.
pub fn joint(size: f64) -> f64 {
    10.0 * coincidence(size)
}

/// Metres. A slit in a shell that is no wider than this was not meant.
pub fn crack(size: f64) -> f64 {
    100.0 * coincidence(size)
}

/// A share of a slit's length. A hole that is wider than this is a missing face, however small.
pub const CRACK_ASPECT: f64 = 0.01;
/// A share of a curve's or a surface's size. Ends this close meet, though a file's knots have few digits.
pub const CLOSED: f64 = 1e-4;
/// A share of a curve's size. Stricter than [`CLOSED`], since it decides whether a trim runs the long way round.
pub const CLOSED_FOR_TRIMS: f64 = 1e-6;
/// Metres. Points that this crate worked out in two ways, and that differ by rounding alone.
pub const SAME_POINT: f64 = 1e-7;
/// Metres. Breaks of a road's plan and long section that are this close make one cross-section.
pub const SAME_STATION: f64 = 1e-3;
/// Metres. A long section keeps its last grade this far past its end, since some are written a little short.
pub const GRADE_RUNS_ON: f64 = 2.0;
/// Metres. The farthest that a track's table may lie from its curve: a fiftieth of what is set out on site.
pub const TRACK: f64 = 2e-5;
/// Metres. The farthest that a chord may lie from a track, in plan and in height: together, under a millimetre.
pub const TRACK_CHORD: f64 = 7e-4;

// Booleans.

/// A share of a solid's least thickness, so that a recess in a thin sheet stays a recess.
const FLUSH_SHARE: f64 = 0.01;
/// Metres. Placements that are rounded to six digits put faces this far apart.
const FLUSH_AT_MOST: f64 = 1e-4;

/// Metres. Faces closer than this, in a solid of this least thickness, were meant to be flush.
pub fn flush(thickness: f64) -> f64 {
    (thickness * FLUSH_SHARE).clamp(ROUNDING, FLUSH_AT_MOST)
}

/// The cosine of half a degree. Faces that are nearer to parallel can be flush.
pub const PARALLEL: f64 = 0.999_96;
/// The cosine of 20°. Facets that meet more gently may stand for a curve: [`ANGLE`], with room for uneven chords.
pub const GENTLE_BEND: f64 = 0.94;
/// Radians. Facets that meet more gently are one plane. Arcs of up to 100 km bend more than this.
pub const LEAST_BEND: f64 = 1e-4;
/// Sags. How far apart two facetings of one face can lie: once for each way that it curves, and some to spare.
pub const FACETING_GAP: f64 = 2.5;
/// Metres. A facet whose width and bend would make it sag more than this is no chord of ours, but a plane face.
pub const DEEPEST_SAG: f64 = 3.0 * CHORD;
/// A sine. Sides that meet more gently than this are moved as one line, since their crossing is ill defined.
pub const SIDE_CORNER: f64 = 0.1;
/// Metres, or a cosine. A prism must be a box this exactly to be seen along its other axes, where it is rebuilt as one.
pub const BOX: f64 = 1e-8;
/// A frame whose axes are of unit length and square to within this keeps lengths, as far as tolerances can tell.
pub const RIGID: f64 = 1e-6;
/// Metres. A solid that lies farther from its own origin is moved to it before a cut, to keep its digits.
pub const FAR_FROM_ORIGIN: f64 = 1e3;
/// Metres. Plane overlays work in integers, which coordinates past this would overflow.
pub const FARTHEST_OVERLAY: f64 = 1e12;

// Sweeps.

/// Radians. A revolution that falls short of a full turn by less is one, written with few digits of π.
pub const FULL_TURN: f64 = 1e-4;
/// A share of a period. Trims that are a whole turn apart but for this mean the whole curve.
pub const WHOLE_PERIOD: f64 = 1e-5;
/// A share of a period. Trims this close are the same, which also means the whole; any farther apart bound a tiny arc.
pub const SAME_TRIM: f64 = 1e-10;
/// The cosine of 16°. A tangent that strays farther from its chord than [`ANGLE`] allows belongs to a gap or a kink.
pub const TRUSTED_TANGENT: f64 = 0.96;
/// The cosine of half a turn of 175°. A sharper mitre would be a spike over 23 times as long as its profile is wide.
pub const SHARPEST_MITRE: f64 = 0.0436;
/// One plus the cosine of 154°. The corner of an offset line reaches no farther than it does at that turn.
pub const SHARPEST_OFFSET: f64 = 0.1;
/// A share of a section's size. A named corner is the vertex that lies this near, after repeated points are dropped.
pub const AT_CORNER: f64 = 1e-4;

// Curved faces.

/// A share of a face's size. A loop that strays farther from the surface belongs to some other surface.
pub const FARTHEST_OFF: f64 = 0.03;
/// A share of a face's size. Where all of one parameter's range moves a point by less, the surface has a pole.
pub const POLE: f64 = 1e-4;
/// A share of a range of parameters. A break this near to a seam or an end would only make slivers.
pub const NEAR_SEAM: f64 = 1e-4;
/// Grid cells. An inner point that is nearer to a face's edge would only make slivers.
pub const CLEAR_OF_EDGE: f64 = 0.2;
/// A share of a spline surface's size. A search that ends this near has found the point, and need not start afresh.
pub const ON_SURFACE: f64 = 1e-6;
/// Radians. A loop that turns by more has a corner there: over twice [`ANGLE`].
pub const LOOP_CORNER: f64 = 0.6;
/// Radians. The two straight sides of a ruled face differ in direction by less.
pub const RULINGS_SKEW: f64 = 0.8;

// Shading.

/// The cosine of 31°. Facets that meet more sharply show an edge; those of a twelve-sided pipe do not.
pub const SHARPEST_SMOOTH: f32 = 0.857;
/// The cosine of 0.3°, which is as near to flat as `f32` normals can tell.
pub const FLAT: f32 = 0.999_986;
/// Metres. If both facets end farther than this from the other's plane, their fold is meant: the ridge of a low roof.
pub const DEEPEST_SMOOTH: f32 = 0.1;
/// A triangle's height over its side. In `f32`, a thinner one's normal is only noise.
pub const SLIVER_F32: f32 = 1e-5;

// Rounding.

/// Metres, a parameter or a share. What a few operations in `f64` leave of zero, among values of up to millions.
pub const ROUNDING: f64 = 1e-9;
/// A sine. Directions that differ by less are in line, and span no plane that can be trusted.
pub const IN_LINE: f64 = 1e-6;
/// A sine. Three points that are nearer to a line would give a circle of over ten million times their span.
pub const NO_ARC: f64 = 1e-7;
/// A share of a polygon's area. Triangles whose areas add up to within this fill it once.
pub const SAME_AREA: f64 = 1e-7;
/// A share of a range of parameters. Knots and trims this close are one.
pub const SAME_PARAMETER: f64 = 1e-6;

// Steps for slopes by differences: small against any curvature, and large against rounding.

/// A share of a range of parameters, or a parameter where the range has no ends.
pub const FINE_STEP: f64 = 1e-5;
/// Metres, or a share of a segment's length.
pub const STEP: f64 = 1e-4;
/// Radians over two such steps. A transition whose turn changes by less is straight or an arc.
pub const STEADY_TURN: f64 = 1e-12;
/// A parameter in any unit, where a slope needs few digits.
pub const COARSE_STEP: f64 = 1e-3;

//! Every tolerance of this crate, with its unit and its reason.

/// Metres. A cut is made this far toward the viewer, so that a face in its plane is seen and not cut by chance.
pub const CUT_OFFSET: f64 = 5e-5;
/// Metres. A face hides only what lies this far behind it. Flush faces differ by rounding, and a foil is thicker.
pub const BEHIND: f64 = 2e-4;
/// Metres. A triangle hides this much beyond its sides, so that nothing shows between two that meet.
pub const OVERLAP: f64 = 2e-5;
/// A sine. A face that is turned less than this toward the viewer is seen edge-on, and hides nothing.
pub const EDGE_ON: f64 = 1e-4;
/// Metres. A triangle that is narrower than this has a normal made of rounding, and takes its neighbour's.
pub const SLIVER: f64 = 5e-5;
/// Radians, about 1°. Triangles that meet more gently are one facet.
pub const FLAT: f64 = 0.017;
/// Radians, about 31°. Facets that meet more sharply always have a line. A circle of twelve sides has none.
pub const SHARP: f64 = 0.54;
/// Metres. Gentler facets stand for a curve, unless they would lie this far from it, as the pitches of a roof would.
pub const DEEPEST_SAG: f64 = 0.025;
/// Metres. Faces have a line where they cross only if each reaches this far through the other.
pub const PIERCING: f64 = 1e-3;
/// Metres. Lines and points that lie nearer than this are one: a tenth of the finest pen at 1:20.
pub const SAME_LINE: f64 = 3e-4;
/// Metres. A corner that lies this near to the line between its neighbours is none.
pub const STRAIGHT: f64 = 2e-5;
/// Metres. Cut faces of one material are grown by this before they are merged, which closes twice as wide a gap.
pub const SEAM: f64 = 2.5e-4;
/// Metres. A line that is shorter than this, all told, is a speck.
pub const SPECK: f64 = 1e-3;
/// Metres. What lies farther from the origin is left out: `f64` no longer holds the tolerances above.
pub const FARTHEST: f64 = 1e9;
/// Radians, about 0.5°. Lines within this of each other count as parallel when a plan is turned square.
pub const SQUARE: f64 = 0.009;
/// Millimetres of paper. Grid axes with one tag that lie nearer than this are one.
pub const SAME_AXIS: f64 = 0.5;

//! The program's tolerances. Lengths are in metres.

/// Two unit vectors whose dot product is above this point the same way. It is under a degree.
pub const PARALLEL: f64 = 0.9999;
/// Two sides of an outline with a dot product above this are one straight run. It is a quarter of a degree, which is
/// well below the turn between the facets of a curve.
pub const STRAIGHT: f64 = 0.999_99;
/// Faces whose normals have a dot product below this meet in an edge that can be snapped to. It is 18°.
pub const CREASE: f64 = 0.95;
/// A dot product of unit vectors below this is rounding: they are square to each other.
pub const SQUARE: f64 = 1e-6;
/// A point this near a plane lies on it. Meshes are kept in `f32`, which is good to about this over a building.
pub const ON_PLANE: f64 = 1e-5;
/// Two faces this close along a ray are in one plane, and a section's fill this close to it is not cut away.
pub const SAME_SURFACE: f64 = 1e-4;
/// A measured length is shown to a tenth of a millimetre, which is as fine as a mesh is true.
pub const MEASURED_LENGTH: f64 = 1e-4;
/// Vertices within this of an element's highest one make up its top.
pub const SAME_HEIGHT: f64 = 0.001;
/// Parts whose faces lie within this of each other's are in one layer. Exporters round to the millimetre, twice a face.
pub const SAME_LAYER: f64 = 0.004;
/// A body may differ from the sum of its layers by this share, and still be cut into them.
pub const LAYER_SUM: f64 = 0.1;
/// Storeys nearer in height than this are one level: trades give the same floor as finished or as structural.
pub const SAME_LEVEL: f64 = 0.5;
/// Two storeys of one model are one level only within this, as those of two wings are.
pub const SAME_STOREY: f64 = 0.01;
/// Parts are made to the millimetre, so their sizes are compared in such steps.
pub const SAME_PART_SIZE: f64 = 0.001;
/// Parts of one size are equal if their volumes differ by less than this share, which is less than a bolt hole takes.
pub const SAME_PART_VOLUME: f64 = 1e-4;
/// Boxes must overlap by more than this for their elements to have faces that coincide and face the same way.
pub const BOXES_OVERLAP: f64 = 0.002;
/// A model this far from the others is more likely misplaced than part of the same site.
pub const STRAY_MODEL: f64 = 1000.0;
/// A transform that differs from its scale, rotation and translation by more than this has a shear.
pub const SHEAR: f64 = 1e-6;
/// An approved clash is open again once it is deeper by more than this, which no re-export's rounding makes it.
pub const DEEPER_CLASH: f64 = 0.001;
/// A clash this far under a storey's floor, in its finish, is still on that storey.
pub const JUST_UNDER_FLOOR: f64 = 0.05;
/// Two points nearer than this, seen from above, give no direction to turn a model by.
pub const SHORTEST_BASELINE: f64 = 0.01;

/// Places along an alignment that are this close are one, as they are on site.
pub const ON_ALIGNMENT: f64 = 0.001;

/// A length as it is shown, and never as minus zero.
pub fn rounded_length(metres: f64) -> f64 {
    (metres / MEASURED_LENGTH).round() * MEASURED_LENGTH + 0.0
}

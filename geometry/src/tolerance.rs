//! How closely curves are followed, and what counts as the same place. Lengths are in metres.

use std::f64::consts::PI;

/// The farthest that a chord may lie from its curve.
pub const CHORD: f64 = 0.002;
/// The most that a curve may turn within one chord.
pub const ANGLE: f64 = PI / 12.0;
/// Keeps a huge radius from costing without bound.
pub(crate) const MOST_CHORDS: usize = 2048;

/// How many chords an arc needs.
pub(crate) fn arc_chords(radius: f64, sweep: f64) -> usize {
    let step = (8.0 * CHORD / radius.abs()).sqrt().min(ANGLE);
    ((sweep.abs() / step - 1e-6).ceil() as usize).clamp(1, MOST_CHORDS)
}

/// Points closer than this, in a shape of this size, are one point. It follows the shape, since thin sheets are real.
pub(crate) fn coincidence(size: f64) -> f64 {
    (size * 1e-6).min(1e-5)
}

/// Faces closer than this, in a solid of this least thickness, were meant to be flush.
pub(crate) fn flush(thickness: f64) -> f64 {
    (thickness * 0.01).clamp(1e-9, 1e-4)
}

/// The values that divide `from..to` into `count` equal steps, without its ends.
pub(crate) fn between(from: f64, to: f64, count: usize) -> impl Iterator<Item = f64> {
    (1..count).map(move |step| from + (to - from) * step as f64 / count as f64)
}

/// Whether two chords through three points of a curve follow it no better than one would need to.
pub(crate) fn is_straight(start: glam::DVec3, middle: glam::DVec3, end: glam::DVec3) -> bool {
    let (chord, to_middle) = (end - start, middle - start);
    let length = chord.length();
    let sag = if length > 0.0 { chord.cross(to_middle).length() / length } else { to_middle.length() };
    // Not `<=`, so that a NaN ends the division.
    !sag.gt(&CHORD.min(length * ANGLE / 7.9).max(1e-7))
}

/// Halves `from..to` until `is_fine` holds for each part, and pushes the dividing values in order.
pub(crate) fn subdivide(from: f64, to: f64, depth: u32, is_fine: &impl Fn(f64, f64) -> bool, out: &mut Vec<f64>) {
    if depth > 0 && !is_fine(from, to) {
        let middle = (from + to) / 2.0;
        subdivide(from, middle, depth - 1, is_fine, out);
        out.push(middle);
        subdivide(middle, to, depth - 1, is_fine, out);
    }
}

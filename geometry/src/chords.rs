//! Where a curve is divided into chords.
//!
//! An arc's chords are counted from its radius. Any other curve is halved until each part is straight, judged by a few
//! of its points, so a wiggle that falls between those is missed. Either way no chord lies farther than [`CHORD`] from
//! its curve or turns by more than [`ANGLE`], up to a limit on their number.

use glam::DVec3;

use crate::Shortfall;
use crate::tolerance::{ANGLE, CHORD, LEAST_SAG, SAG_AT_ANGLE, SPARE_CHORD};

/// Keeps a huge radius from costing without bound.
const MOST_CHORDS: usize = 2048;

/// How many chords an arc needs.
pub(crate) fn arc_chords(radius: f64, sweep: f64) -> usize {
    let step = (8.0 * CHORD / radius.abs()).sqrt().min(ANGLE);
    let needed = (sweep.abs() / step - SPARE_CHORD).ceil() as usize;
    if needed > MOST_CHORDS {
        Shortfall::CoarseCurve.raise();
    }
    needed.clamp(1, MOST_CHORDS)
}

/// The values that divide `from..to` into `count` equal steps, without its ends.
pub(crate) fn between(from: f64, to: f64, count: usize) -> impl Iterator<Item = f64> {
    (1..count).map(move |step| from + (to - from) * step as f64 / count as f64)
}

/// Whether one chord follows three points of a curve closely enough.
pub(crate) fn is_straight(start: DVec3, middle: DVec3, end: DVec3) -> bool {
    let (chord, to_middle) = (end - start, middle - start);
    let length = chord.length();
    let sag = if length > 0.0 { chord.cross(to_middle).length() / length } else { to_middle.length() };
    let allowed = CHORD.min(length * SAG_AT_ANGLE).max(LEAST_SAG);
    // A NaN ends the division.
    sag <= allowed || sag.is_nan()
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

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::Shortfalls;

    #[test]
    fn chords_keep_to_both_tolerances() {
        assert_eq!(arc_chords(0.01, TAU), 24);
        for radius in [0.5, 5.0, 500.0] {
            let half_turn = TAU / arc_chords(radius, TAU) as f64 / 2.0;
            let sag = radius * (1.0 - half_turn.cos());
            assert!(sag <= CHORD && sag > CHORD * 0.9, "{sag}");
        }
    }

    #[test]
    fn an_arc_past_the_limit_says_so() {
        let (chords, shortfalls) = Shortfalls::during(|| arc_chords(1e6, TAU));
        assert_eq!((chords, shortfalls.iter().collect()), (MOST_CHORDS, vec![Shortfall::CoarseCurve]));
    }
}

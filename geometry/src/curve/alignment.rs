//! The curves of roads and railways. Their parameter is the distance along the plan.
//!
//! They are built in layers: segments in plan, a long section that lifts them, and a cant that lifts and rolls that.
//! Each layer breaks wherever the one below does, and at its own changes. The long section must not be near vertical.

use glam::{DAffine3, DVec3};

use super::{Curve, SharedCurve, Side, Trimmed, parameters};
use crate::chords::between;
use crate::tolerance::{ROUNDING, SAME_STATION, STEADY_TURN, STEP};

const MOST_NEWTON_STEPS: usize = 20;
/// The cosine of 84°. A long section is taken to be no steeper, so that a step along it stays finite.
const STEEPEST: f64 = 0.1;
/// Chords along a change of cant.
const CANT_STEPS: usize = 16;

/// A length of a parent curve, moved so that it starts at a placement's origin and heads along its x axis.
pub struct Placed {
    part: Trimmed,
    length: f64,
    placed_from_parent: DAffine3,
}

impl Placed {
    /// `length` is that of the part between the parameters.
    pub fn new(part: Trimmed, length: f64, placement: DAffine3) -> Self {
        let along = part.tangent(0.0, Side::After).normalize_or(DVec3::X);
        let left = DVec3::Z.cross(along).normalize_or(DVec3::Y);
        let start = DAffine3::from_cols(along, left, along.cross(left), part.point(0.0));
        Self { part, length, placed_from_parent: placement * start.inverse() }
    }

    /// The parent's parameter is taken to keep step with the length, as it does on all but polynomials and ellipses.
    fn rate(&self) -> f64 {
        if self.length > 0.0 { self.part.domain().1 / self.length } else { 1.0 }
    }
}

impl Curve for Placed {
    fn point(&self, t: f64) -> DVec3 {
        self.placed_from_parent.transform_point3(self.part.point(t * self.rate()))
    }

    fn domain(&self) -> (f64, f64) {
        (0.0, self.length)
    }

    fn breaks(&self, from: f64, to: f64, out: &mut Vec<f64>) {
        let first = out.len();
        self.part.breaks(from * self.rate(), to * self.rate(), out);
        for t in &mut out[first..] {
            *t /= self.rate();
        }
    }

    fn tangent(&self, t: f64, side: Side) -> DVec3 {
        self.placed_from_parent.transform_vector3(self.part.tangent(t * self.rate(), side))
    }

    fn advance(&self, from: f64, length: f64) -> f64 {
        from + length
    }
}

/// A curve in plan, lifted by a long section whose x is the distance along the plan and whose y is the height.
pub struct Gradient {
    pub plan: SharedCurve,
    pub section: SharedCurve,
}

impl Gradient {
    fn on_plan(&self, distance: f64) -> f64 {
        self.plan.advance(self.plan.domain().0, distance)
    }

    /// Newton's method; slopes are gentle, so the distance is nearly the parameter.
    fn on_section(&self, distance: f64) -> f64 {
        let mut t = self.section.domain().0;
        for _ in 0..MOST_NEWTON_STEPS {
            let short = distance - self.section.point(t).x;
            if short.abs() < ROUNDING {
                break;
            }
            t = self.section.advance(t, short / self.section.tangent(t, Side::After).x.max(STEEPEST));
        }
        t
    }
}

impl Curve for Gradient {
    fn point(&self, t: f64) -> DVec3 {
        self.plan.point(self.on_plan(t)).with_z(self.section.point(self.on_section(t)).y)
    }

    fn domain(&self) -> (f64, f64) {
        let [start, end] = self.section.ends();
        (start.x.min(end.x), start.x.max(end.x))
    }

    fn breaks(&self, from: f64, to: f64, out: &mut Vec<f64>) {
        let mut all = parameters(&*self.plan, self.on_plan(from), self.on_plan(to));
        let rate = (to - from) / (all[all.len() - 1] - all[0]);
        let origin = all[0];
        for t in &mut all {
            *t = from + (*t - origin) * rate;
        }
        let heights = parameters(&*self.section, self.on_section(from), self.on_section(to));
        all.extend(heights.into_iter().map(|t| self.section.point(t).x));
        push_inside(all, from, to, out);
    }

    fn tangent(&self, t: f64, side: Side) -> DVec3 {
        let slope = self.section.tangent(self.on_section(t), side);
        (self.plan.tangent(self.on_plan(t), side) * slope.x).with_z(slope.y).normalize_or_zero()
    }

    fn advance(&self, from: f64, length: f64) -> f64 {
        from + length
    }
}

fn push_inside(mut all: Vec<f64>, from: f64, to: f64, out: &mut Vec<f64>) {
    all.retain(|&t| t > from + SAME_STATION && t < to - SAME_STATION);
    all.sort_by(f64::total_cmp);
    all.dedup_by(|next, last| *next - *last < SAME_STATION);
    out.extend(all);
}

/// How a track lies at a distance along its base curve.
pub struct CantSegment {
    pub distance: f64,
    pub lift: f64,
    /// About the tangent, in radians; positive raises the left rail.
    pub roll: f64,
    /// The way to the next segment's values follows the change in this curve's curvature.
    pub transition: SharedCurve,
}

/// A curve that is lifted and rolled. Its segments are in order of distance.
pub struct Cant {
    pub base: SharedCurve,
    pub segments: Vec<CantSegment>,
}

impl Cant {
    fn lift_and_roll(&self, t: f64) -> (f64, f64) {
        let next = self.segments.partition_point(|segment| segment.distance <= t);
        let (a, b) = match (self.segments[..next].last(), self.segments.get(next)) {
            (Some(a), Some(b)) => (a, b),
            (a, b) => return a.or(b).map_or((0.0, 0.0), |only| (only.lift, only.roll)),
        };
        let length = a.transition.domain().1;
        // In proportion, which is all that is needed.
        let curvature = |share: f64| {
            let [before, after] = [-STEP, STEP].map(|step| a.transition.tangent((share + step) * length, Side::After));
            before.cross(after).length().copysign(before.cross(after).element_sum())
        };
        let share = (t - a.distance) / (b.distance - a.distance);
        let change = curvature(1.0) - curvature(0.0);
        let share = if change.abs() > STEADY_TURN { (curvature(share) - curvature(0.0)) / change } else { share };
        (a.lift + (b.lift - a.lift) * share, a.roll + (b.roll - a.roll) * share)
    }
}

impl Curve for Cant {
    fn point(&self, t: f64) -> DVec3 {
        self.base.point(t) + DVec3::Z * self.lift_and_roll(t).0
    }

    fn domain(&self) -> (f64, f64) {
        self.base.domain()
    }

    fn breaks(&self, from: f64, to: f64, out: &mut Vec<f64>) {
        let mut all = parameters(&*self.base, from, to);
        for pair in self.segments.windows(2) {
            let steps = if (pair[0].lift, pair[0].roll) == (pair[1].lift, pair[1].roll) { 1 } else { CANT_STEPS };
            all.extend(between(pair[0].distance, pair[1].distance, steps).chain([pair[1].distance]));
        }
        push_inside(all, from, to, out);
    }

    fn tangent(&self, t: f64, side: Side) -> DVec3 {
        self.base.tangent(t, side)
    }

    fn up(&self, t: f64) -> Option<DVec3> {
        let (sin, cos) = self.lift_and_roll(t).1.sin_cos();
        Some(self.base.frame(t).transform_vector3(DVec3::new(0.0, -sin, cos)))
    }

    fn advance(&self, from: f64, length: f64) -> f64 {
        self.base.advance(from, length)
    }
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use glam::{DVec2, dvec3};

    use super::*;
    use crate::curve::{Conic, Polyline};
    use crate::profile::{Profile, rectangle};
    use crate::sweep::sweep;
    use crate::testing::*;

    #[test]
    fn a_ramp_climbs_round_its_plan() {
        let circle = Trimmed {
            basis: Rc::new(Conic { center: DVec3::ONE, x: DVec3::Y * 10.0, y: DVec3::NEG_X * 10.0 }),
            from: 0.0,
            to: 4.0,
        };
        let plan = Rc::new(Placed::new(circle, 40.0, DAffine3::IDENTITY));
        let ramp = Gradient { plan, section: Rc::new(Polyline::segment(DVec3::ZERO, dvec3(40.0, 30.0, 0.0))) };
        assert!(ramp.point(20.0).abs_diff_eq(dvec3(10.0 * 2f64.sin(), 10.0 - 10.0 * 2f64.cos(), 15.0), 1e-6));
        let beam = sweep(Profile::area([rectangle(DVec2::splat(0.5))]), &ramp, ramp.domain(), |_, _| Some(DVec3::Z));
        check(beam.unwrap()).within(CURVED).volume(12.5).area(100.5).genus(0);
    }
}

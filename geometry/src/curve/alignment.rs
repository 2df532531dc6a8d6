//! The curves of roads and railways. Their parameter is the distance along the plan.
//!
//! They are built in layers: segments in plan, a long section that lifts them, and a cant that lifts and rolls that.
//! Each layer breaks wherever the one below does, and at its own changes. The long section must not be near vertical.

use std::rc::Rc;

use glam::{DAffine3, DVec3};

use super::{Curve, SharedCurve, Side, Trimmed, parameters, push_for_track};
use crate::chords::between;
use crate::tolerance::{GRADE_RUNS_ON, ROUNDING, SAME_PARAMETER, SAME_STATION, STEADY_TURN, STEP};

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
    /// The parent's parameter for each metre, unless that varies, as it does on polynomials and ellipses.
    rate: Option<f64>,
}

impl Placed {
    /// `length` is that of the part between the parameters.
    pub fn new(part: Trimmed, length: f64, placement: DAffine3) -> Self {
        let along = part.tangent(0.0, Side::After).normalize_or(DVec3::X);
        let left = DVec3::Z.cross(along).normalize_or(DVec3::Y);
        let start = DAffine3::from_cols(along, left, along.cross(left), part.point(0.0));
        let span = part.domain().1;
        // Not the middle, where a symmetrical parabola keeps step by chance.
        let keeps_step = || (part.advance(0.0, length / 3.0) - span / 3.0).abs() <= span * SAME_PARAMETER;
        let rate = if length > 0.0 { keeps_step().then_some(span / length) } else { Some(1.0) };
        Self { part, length, placed_from_parent: placement * start.inverse(), rate }
    }

    fn on_part(&self, t: f64) -> f64 {
        self.rate.map_or_else(|| self.part.advance(0.0, t), |rate| t * rate)
    }
}

impl Curve for Placed {
    fn point(&self, t: f64) -> DVec3 {
        self.placed_from_parent.transform_point3(self.part.point(self.on_part(t)))
    }

    fn domain(&self) -> (f64, f64) {
        (0.0, self.length)
    }

    fn breaks(&self, from: f64, to: f64, out: &mut Vec<f64>) {
        let (mut known, mut last, mut reached) = (vec![from], self.on_part(from), from);
        self.part.breaks(last, self.on_part(to), &mut known);
        for t in &mut known[1..] {
            reached = match self.rate {
                Some(rate) => *t / rate,
                None => reached + Trimmed { basis: Rc::new(self.part.clone()), from: last, to: *t }.length(),
            };
            last = std::mem::replace(t, reached);
        }
        known.push(to);
        push_for_track(self, &known, out);
    }

    fn tangent(&self, t: f64, side: Side) -> DVec3 {
        self.placed_from_parent.transform_vector3(self.part.tangent(self.on_part(t), side))
    }

    fn advance(&self, from: f64, length: f64) -> f64 {
        from + length
    }
}

/// A curve in plan, lifted by a long section whose x is the distance along the plan and whose y is the height.
/// Beyond the ends of the long section it runs straight on for a short way, and then keeps level.
pub struct Gradient {
    pub plan: SharedCurve,
    pub section: SharedCurve,
}

impl Gradient {
    fn on_plan(&self, distance: f64) -> f64 {
        self.plan.advance(self.plan.domain().0, distance)
    }

    /// Newton's method; slopes are gentle, so the distance is nearly the parameter. Beyond an end, it gives that end.
    fn on_section(&self, distance: f64) -> f64 {
        let (start, end) = self.domain();
        let distance = distance.max(start).min(end);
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

    /// How far a distance lies past the long section's end. Before its start, that is negative.
    fn overshoot(&self, distance: f64) -> f64 {
        let (start, end) = self.domain();
        distance - distance.max(start).min(end)
    }

    fn height(&self, distance: f64) -> f64 {
        let (t, run) = (self.on_section(distance), self.overshoot(distance).clamp(-GRADE_RUNS_ON, GRADE_RUNS_ON));
        let height = self.section.point(t).y;
        if run == 0.0 {
            return height;
        }
        let slope = self.section.tangent(t, if run > 0.0 { Side::Before } else { Side::After });
        height + run * slope.y / slope.x.max(STEEPEST)
    }
}

impl Curve for Gradient {
    fn point(&self, t: f64) -> DVec3 {
        self.plan.point(self.on_plan(t)).with_z(self.height(t))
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
        let (start, end) = self.domain();
        all.extend([start - GRADE_RUNS_ON, end + GRADE_RUNS_ON]);
        push_inside(all, from, to, out);
    }

    fn tangent(&self, t: f64, side: Side) -> DVec3 {
        let is_level = self.overshoot(t).abs() > GRADE_RUNS_ON;
        let slope = if is_level { DVec3::X } else { self.section.tangent(self.on_section(t), side) };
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
    use glam::{DVec2, dvec3};

    use super::*;
    use crate::curve::{Conic, Polyline, Polynomial};
    use crate::profile::{Profile, rectangle};
    use crate::sweep::sweep;
    use crate::testing::*;

    #[test]
    fn a_cubic_is_walked_by_its_length() {
        let cubic = Rc::new(Polynomial(vec![DVec3::ZERO, DVec3::X, DVec3::ZERO, DVec3::Y / 57600.0]));
        let part = Trimmed { basis: cubic, from: 0.0, to: 80.0 };
        let placed = Placed::new(part.clone(), part.length(), DAffine3::IDENTITY);
        // To x = 45 the length is x + 0.9 x⁵ / 57600², less 0.08 mm for the next term.
        assert!(placed.point(45.04998).abs_diff_eq(dvec3(45.0, 1.58203, 0.0), 1e-4));
    }

    #[test]
    fn a_segments_chords_keep_within_a_millimetre() {
        let circle = Rc::new(Conic { center: DVec3::Y * 300.0, x: DVec3::NEG_Y * 300.0, y: DVec3::X * 300.0 });
        let arc = Placed::new(Trimmed { basis: circle, from: 0.0, to: 1.0 }, 300.0, DAffine3::IDENTITY);
        for chord in parameters(&arc, 0.0, 300.0).windows(2) {
            let middle = arc.point(chord[0]).midpoint(arc.point(chord[1]));
            assert!(300.0 - middle.distance(DVec3::Y * 300.0) < 1e-3);
        }
    }

    #[test]
    fn past_its_long_section_a_gradient_runs_straight_and_then_level() {
        // A sag with a radius of 10 m, which ends 6 m along and 2 m up at a gradient of 3 in 4.
        let circle = Rc::new(Conic { center: DVec3::Y * 10.0, x: DVec3::NEG_Y * 10.0, y: DVec3::X * 10.0 });
        let section = Rc::new(Trimmed { basis: circle, from: 0.0, to: 0.6f64.asin() });
        let gradient = Gradient { plan: Rc::new(Polyline::new(vec![DVec3::ZERO, DVec3::X * 50.0]).unwrap()), section };
        for (distance, height) in [(6.0, 2.0), (7.0, 2.75), (30.0, 3.5)] {
            assert!(gradient.point(distance).abs_diff_eq(dvec3(distance, 0.0, height), 1e-6), "at {distance}");
        }
    }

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

//! The curves of roads and railways. Their parameter is the distance along the plan.

use glam::{DAffine3, DVec3};

use super::{Curve, SharedCurve, Side, Trimmed, parameters};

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
        out[first..].iter_mut().for_each(|t| *t /= self.rate());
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
        for _ in 0..20 {
            let short = distance - self.section.point(t).x;
            if short.abs() < 1e-10 {
                break;
            }
            t = self.section.advance(t, short / self.section.tangent(t, Side::After).x.max(0.1));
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
        all.iter_mut().for_each(|t| *t = from + (*t - origin) * rate);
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
    const APART: f64 = 1e-3;
    all.retain(|&t| t > from + APART && t < to - APART);
    all.sort_by(f64::total_cmp);
    all.dedup_by(|next, last| *next - *last < APART);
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
        let curvature = |share: f64| {
            let [before, after] = [-1e-4, 1e-4].map(|step| a.transition.tangent((share + step) * length, Side::After));
            before.cross(after).length().copysign(before.cross(after).element_sum())
        };
        let share = (t - a.distance) / (b.distance - a.distance);
        let change = curvature(1.0) - curvature(0.0);
        let share = if change.abs() > 1e-12 { (curvature(share) - curvature(0.0)) / change } else { share };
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
            let steps = if (pair[0].lift, pair[0].roll) == (pair[1].lift, pair[1].roll) { 1 } else { 16 };
            all.extend(crate::tolerance::between(pair[0].distance, pair[1].distance, steps).chain([pair[1].distance]));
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

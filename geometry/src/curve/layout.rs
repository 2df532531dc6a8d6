//! A road or railway as its designer states it: bends in plan, grades in the long section, and ramps of cant.
//!
//! A bend becomes one of the spirals, arcs or polynomials that a file may also give outright, so both are evaluated
//! alike. Each segment starts where it says that it does, so an error in one never moves the next.

use std::f64::consts::{PI, TAU};
use std::rc::Rc;

use glam::{DAffine3, DVec2, DVec3};

use super::{Composite, Conic, Curve, Placed, Polynomial, SharedCurve, Side, Spiral, SpiralTerm, Trimmed};
use super::{integral, push_for_track, refine_breaks};
use crate::tolerance::{GRADE_RUNS_ON, ROUNDING};

/// For a clothoid in the long section, which hardly turns.
const PANELS: usize = 4;
const MOST_NEWTON_STEPS: usize = 12;

/// How a curvature or a cant passes from one value to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Transition {
    Linear,
    /// In plan a cubic parabola, whose curvature is only nearly linear.
    Cubic,
    Bloss,
    Cosine,
    Sine,
    Helmert,
    Viennese,
}

impl Transition {
    /// How much of the change is made at `t`, from 0 to 1.
    fn share(self, t: f64) -> f64 {
        match self {
            Self::Linear | Self::Cubic => t,
            Self::Bloss => t * t * (3.0 - 2.0 * t),
            Self::Cosine => (1.0 - (PI * t).cos()) / 2.0,
            Self::Sine => t - (TAU * t).sin() / TAU,
            Self::Helmert if t < 0.5 => 2.0 * t * t,
            Self::Helmert => 1.0 - 2.0 * (1.0 - t).powi(2),
            Self::Viennese => t.powi(4) * (35.0 - 84.0 * t + 70.0 * t * t - 20.0 * t.powi(3)),
        }
    }
}

/// A segment in plan: a straight, an arc or a transition.
#[derive(Clone, Copy)]
pub struct Bend {
    pub start: DVec2,
    /// Radians anticlockwise from x.
    pub direction: f64,
    /// More than zero.
    pub length: f64,
    /// At its start and its end. Positive turns left.
    pub curvatures: [f64; 2],
    pub transition: Transition,
    /// Metres. How far the change of cant moves a vehicle's centre of gravity to the left, which a Viennese bend
    /// makes up for.
    pub sway: f64,
}

impl Bend {
    /// Its parameter is its length.
    pub fn curve(&self) -> SharedCurve {
        let (length, [first, last]) = (self.length, self.curvatures);
        let change = last - first;
        let start = DAffine3::from_translation(self.start.extend(0.0)) * DAffine3::from_rotation_z(self.direction);
        let placed = |basis, from, to| Rc::new(Placed::new(Trimmed { basis, from, to }, length, start));
        if change == 0.0 && self.sway == 0.0 && first != 0.0 {
            let circle = Conic { center: DVec3::Y / first, x: DVec3::NEG_Y / first, y: DVec3::X / first.abs() };
            return placed(Rc::new(circle), 0.0, length * first.abs());
        }
        let spiral = match self.transition {
            Transition::Cubic if change != 0.0 => {
                let cubic = Polynomial(vec![DVec3::ZERO, DVec3::X, DVec3::ZERO, DVec3::Y * change / (6.0 * length)]);
                let from = cubic.advance(0.0, length * first / change);
                let to = cubic.advance(from, length);
                return placed(Rc::new(cubic), from, to);
            }
            Transition::Helmert => return self.helmert(start),
            Transition::Linear | Transition::Cubic => self.spiral(&[first, change], None),
            Transition::Bloss => self.spiral(&[first, 0.0, 3.0 * change, -2.0 * change], None),
            Transition::Cosine => {
                let wave = SpiralTerm::Cosine { factor: -change / 2.0, rate: PI / length };
                self.spiral(&[first + change / 2.0], Some(wave))
            }
            Transition::Sine => {
                let wave = SpiralTerm::Sine { factor: -change / TAU, rate: TAU / length };
                self.spiral(&[first, change], Some(wave))
            }
            Transition::Viennese => {
                let swing = -420.0 * self.sway / (length * length);
                let [fourth, fifth] = [35.0 * change + 5.0 * swing, -84.0 * change - 2.0 * swing];
                self.spiral(&[first, 0.0, swing, -4.0 * swing, fourth, fifth, 70.0 * change, -20.0 * change], None)
            }
        };
        placed(spiral, 0.0, length)
    }

    /// `terms` are those of the curvature, by the powers of the share of the length.
    fn spiral(&self, terms: &[f64], wave: Option<SpiralTerm>) -> SharedCurve {
        let mut all = Vec::from_iter(wave);
        for (power, &term) in (0..).zip(terms).filter(|(_, term)| **term != 0.0) {
            all.push(SpiralTerm::Power { factor: term / self.length.powi(power), power });
        }
        Rc::new(Spiral(all))
    }

    /// Two spirals whose curvatures are parabolas.
    fn helmert(&self, mut start: DAffine3) -> SharedCurve {
        let (half, [first, last]) = (self.length / 2.0, self.curvatures);
        let change = last - first;
        let mut halves = Vec::new();
        for (from, terms) in [(0.0, [first, 0.0, 2.0 * change]), (half, [first - change, 4.0 * change, -2.0 * change])]
        {
            let part = Trimmed { basis: self.spiral(&terms, None), from, to: from + half };
            let placed: SharedCurve = Rc::new(Placed::new(part, half, start));
            start = placed.frame(half);
            halves.push(Trimmed::whole(placed));
        }
        Rc::new(Composite::measured(halves).expect("there are two halves"))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GradeShape {
    Straight,
    Parabola,
    Arc,
    Clothoid,
}

/// A segment of the long section.
#[derive(Clone, Copy)]
pub struct Grade {
    /// Along the plan, as is the length, which is more than zero.
    pub from: f64,
    pub length: f64,
    pub height: f64,
    /// At its start and its end.
    pub gradients: [f64; 2],
    pub shape: GradeShape,
}

/// A grade, with what a clothoid needs and does not state.
struct FittedGrade {
    grade: Grade,
    /// At its start and its end.
    curvatures: [f64; 2],
    arc_length: f64,
}

impl FittedGrade {
    /// A clothoid goes on from the curvature that it is given, and is as long as it must be to span its length in plan.
    fn new(grade: Grade, curvature_before: f64) -> Self {
        let [start, end] = grade.gradients.map(f64::atan);
        let curvature =
            if grade.shape == GradeShape::Straight { 0.0 } else { (end.sin() - start.sin()) / grade.length };
        let mut fitted = Self { grade, curvatures: [curvature; 2], arc_length: grade.length };
        if grade.shape == GradeShape::Clothoid {
            for _ in 0..MOST_NEWTON_STEPS {
                fitted.curvatures = [curvature_before, 2.0 * (end - start) / fitted.arc_length - curvature_before];
                fitted.arc_length *= grade.length / fitted.on_clothoid(fitted.arc_length).x;
            }
        }
        fitted
    }

    fn clothoid_angle(&self, s: f64) -> f64 {
        let [first, last] = self.curvatures;
        self.grade.gradients[0].atan() + s * (first + (last - first) * s / (2.0 * self.arc_length))
    }

    fn on_clothoid(&self, s: f64) -> DVec2 {
        integral(0.0, s, PANELS, |s| DVec2::from_angle(self.clothoid_angle(s)))
    }

    /// The height and the gradient. Beyond its ends it runs straight on.
    fn at(&self, distance: f64) -> (f64, f64) {
        let Grade { from, length, height, gradients: [first, last], shape } = self.grade;
        let x = (distance - from).max(0.0).min(length);
        let (rise, gradient) = match shape {
            GradeShape::Straight => (first * x, first),
            GradeShape::Parabola => {
                let gradient = first + (last - first) * x / length;
                (first.midpoint(gradient) * x, gradient)
            }
            GradeShape::Arc => {
                // The sine of the slope grows evenly, and a chord's slope is the mean of those at its ends.
                let start = first.atan();
                let angle = (start.sin() + self.curvatures[0] * x).clamp(-1.0, 1.0).asin();
                (start.midpoint(angle).tan() * x, angle.tan())
            }
            GradeShape::Clothoid => {
                let mut s = x;
                for _ in 0..MOST_NEWTON_STEPS {
                    let short = x - self.on_clothoid(s).x;
                    if short.abs() < ROUNDING {
                        break;
                    }
                    s += short / self.clothoid_angle(s).cos();
                }
                (self.on_clothoid(s).y, self.clothoid_angle(s).tan())
            }
        };
        (height + rise + gradient * (distance - from - x), gradient)
    }
}

/// A long section, as a [`Gradient`](super::Gradient) takes it. Its parameter is its x, the distance along the plan.
pub struct LongSection(Vec<FittedGrade>);

impl LongSection {
    /// None if there are no grades.
    pub fn new(mut grades: Vec<Grade>) -> Option<Self> {
        grades.sort_by(|a, b| a.from.total_cmp(&b.from));
        let mut fitted: Vec<FittedGrade> = Vec::with_capacity(grades.len());
        for grade in grades {
            fitted.push(FittedGrade::new(grade, fitted.last().map_or(0.0, |before| before.curvatures[1])));
        }
        (!fitted.is_empty()).then_some(Self(fitted))
    }

    fn at(&self, distance: f64, side: Side) -> (f64, f64) {
        let has_begun =
            |it: &FittedGrade| it.grade.from < distance || (it.grade.from == distance && side == Side::After);
        self.0[self.0.partition_point(has_begun).saturating_sub(1)].at(distance)
    }
}

impl Curve for LongSection {
    fn point(&self, t: f64) -> DVec3 {
        DVec3::new(t, self.at(t, Side::After).0, 0.0)
    }

    fn domain(&self) -> (f64, f64) {
        let last = self.0[self.0.len() - 1].grade;
        (self.0[0].grade.from, last.from + last.length)
    }

    fn breaks(&self, from: f64, to: f64, out: &mut Vec<f64>) {
        let mut known = vec![from];
        known.extend(self.0.iter().map(|it| it.grade.from).filter(|&start| start > from && start < to));
        known.push(to);
        let mut refined = vec![from];
        refine_breaks(self, &known, &mut refined);
        refined.push(to);
        push_for_track(self, &refined, out);
    }

    fn tangent(&self, t: f64, side: Side) -> DVec3 {
        DVec3::new(1.0, self.at(t, side).1, 0.0).normalize()
    }

    /// Along the tangent, which is what a search for a distance needs.
    fn advance(&self, from: f64, length: f64) -> f64 {
        from + length * self.tangent(from, Side::After).x
    }
}

/// A segment of the cant.
#[derive(Clone, Copy)]
pub struct CantRamp {
    /// Along the plan, as is the length, which is more than zero.
    pub from: f64,
    pub length: f64,
    /// The height of each rail over the long section, at its start and its end.
    pub left: [f64; 2],
    pub right: [f64; 2],
    pub transition: Transition,
}

impl CantRamp {
    /// The heights of the left and the right rail, from ramps in order. Where there is no ramp the track lies flat.
    pub fn rails_at(ramps: &[Self], distance: f64) -> [f64; 2] {
        let ramp = ramps.get(ramps.partition_point(|ramp| ramp.from <= distance).saturating_sub(1));
        let reaches = |ramp: &&Self| (-GRADE_RUNS_ON..=ramp.length + GRADE_RUNS_ON).contains(&(distance - ramp.from));
        let Some(ramp) = ramp.filter(reaches) else { return [0.0; 2] };
        let share = ramp.transition.share(((distance - ramp.from) / ramp.length).clamp(0.0, 1.0));
        [ramp.left, ramp.right].map(|[start, end]| start + (end - start) * share)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_transition_curves_by_its_own_law() {
        use Transition::*;
        for transition in [Linear, Bloss, Cosine, Sine, Helmert, Viennese] {
            let curvatures = [0.001, -0.004];
            let bend = Bend { start: DVec2::ONE, direction: 2.0, length: 80.0, curvatures, transition, sway: 0.0 };
            let curve = bend.curve();
            for s in [10.0, 33.0, 47.0, 72.0] {
                let [before, after] = [s - 0.005, s + 0.005].map(|s| curve.tangent(s, Side::After));
                let wanted = 0.001 - 0.005 * transition.share(s / 80.0);
                assert!((before.cross(after).z / 0.01 - wanted).abs() < 1e-8, "{transition:?} at {s}");
            }
        }
    }

    #[test]
    fn a_clothoid_in_the_long_section_rises_as_a_cubic() {
        let grade =
            Grade { from: 50.0, length: 100.0, height: 7.0, gradients: [0.0, 0.03], shape: GradeShape::Clothoid };
        let section = LongSection::new(vec![grade]).unwrap();
        // So gentle a one is within half a millimetre of 0.03 x³ / (3 · 100²).
        assert!((section.point(100.0).y - 7.125).abs() < 5e-4 && (section.point(150.0).y - 8.0).abs() < 5e-4);
        assert!((section.at(150.0, Side::Before).1 - 0.03).abs() < 1e-9);
    }
}

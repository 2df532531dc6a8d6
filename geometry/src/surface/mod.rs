//! Parametric surfaces, and the faces that loops of edges bound on them.
//!
//! A surface gives its points, finds the parameters of a point, and says where facets must break. Where there is no
//! formula, a point is found by descent from a guess, so a surface that nearly touches itself needs a good one.

mod ball;
mod elementary;
mod face;
mod outline;
mod ruled;
mod spline;
mod swept;

pub use elementary::{Cylinder, Flat, Torus};
pub use face::patch;
use glam::{DMat2, DVec2, DVec3};
pub use spline::SplineSurface;
pub use swept::{Extruded, Revolved};

use crate::tolerance::{FINE_STEP, IN_LINE, NEAR_SEAM, ROUNDING, SAME_PARAMETER};

/// No face goes round its surface more often.
const MOST_TURNS: usize = 4;
const MOST_DESCENTS: usize = 30;

/// What one of a surface's two parameters can be.
#[derive(Clone, Copy)]
pub struct Range {
    pub start: f64,
    pub end: f64,
    /// Whether the end meets the start, so that the parameter may run round again.
    pub wraps: bool,
}

impl Range {
    const ENDLESS: Self = Self { start: f64::NEG_INFINITY, end: f64::INFINITY, wraps: false };
    const TURN: Self = Self { start: 0.0, end: std::f64::consts::TAU, wraps: true };

    pub fn span(self) -> f64 {
        self.end - self.start
    }

    /// The value within the range that stands for `t`.
    fn fold(self, t: f64) -> f64 {
        if self.wraps { self.start + (t - self.start).rem_euclid(self.span()) } else { t.max(self.start).min(self.end) }
    }

    /// The value that stands for `t` and is nearest to `near`.
    fn nearest(self, t: f64, near: f64) -> f64 {
        if self.wraps { t - ((t - near) / self.span()).round() * self.span() } else { t }
    }

    /// Pushes the breaks in `from..to`, which may cross the seam, given a way to find those within the range.
    fn breaks(self, from: f64, to: f64, out: &mut Vec<f64>, within: impl Fn(f64, f64, &mut Vec<f64>)) {
        let turns = |t: f64| if self.wraps { ((t - self.start) / self.span()).floor() } else { 0.0 };
        for turn in (turns(from) as i32..=turns(to) as i32).take(MOST_TURNS) {
            let shift = if self.wraps { f64::from(turn) * self.span() } else { 0.0 };
            let (low, high) = ((from - shift).max(self.start), (to - shift).min(self.end));
            if high - low > (to - from) * NEAR_SEAM {
                let first = out.len();
                if low + shift - from > (to - from) * NEAR_SEAM {
                    out.push(low);
                }
                within(low, high, out);
                for t in &mut out[first..] {
                    *t += shift;
                }
            }
        }
    }
}

pub trait Surface {
    fn point(&self, uv: DVec2) -> DVec3;

    fn ranges(&self) -> [Range; 2];

    /// The parameters of the nearest point. `hint` is those of a point close by.
    fn locate(&self, point: DVec3, hint: Option<DVec2>) -> DVec2;

    /// Pushes, in order, the values of one parameter strictly between `min` and `max` at which facets must break.
    fn breaks(&self, axis: usize, min: DVec2, max: DVec2, out: &mut Vec<f64>);

    fn is_flat(&self) -> bool {
        false
    }

    /// Set for a sphere, whose parameters are then its longitude and its latitude.
    fn center_of_sphere(&self) -> Option<DVec3> {
        None
    }
}

/// How the point moves with each parameter.
fn slopes<S: Surface + ?Sized>(surface: &S, uv: DVec2) -> [DVec3; 2] {
    let ranges = surface.ranges();
    [0, 1].map(|axis| {
        let range = ranges[axis];
        let step = if range.span().is_finite() { range.span() * SAME_PARAMETER } else { FINE_STEP };
        let [low, high] = [uv[axis] - step, uv[axis] + step].map(|t| if range.wraps { t } else { range.fold(t) });
        let at = |t: f64| surface.point(if axis == 0 { uv.with_x(t) } else { uv.with_y(t) });
        (at(high) - at(low)) / (high - low).max(step)
    })
}

pub fn normal(surface: &dyn Surface, uv: DVec2) -> Option<DVec3> {
    let [along_u, along_v] = slopes(surface, uv);
    along_u.cross(along_v).try_normalize()
}

/// Walks from a guess to the nearest point by damped Gauss-Newton steps, and gives how far off that still is.
fn descend<S: Surface + ?Sized>(surface: &S, point: DVec3, mut uv: DVec2) -> (DVec2, f64) {
    let [u, v] = surface.ranges();
    let mut miss = point - surface.point(uv);
    for _ in 0..MOST_DESCENTS {
        let [a, b] = slopes(surface, uv);
        // At a pole one slope is zero, and the metric would have no inverse.
        let damping = (a.length_squared() + b.length_squared()) * (IN_LINE / 10.0).powi(2);
        let metric = DMat2::from_cols_array(&[a.dot(a) + damping, a.dot(b), a.dot(b), b.dot(b) + damping]);
        let step = metric.inverse() * DVec2::new(miss.dot(a), miss.dot(b));
        if !step.is_finite() {
            break;
        }
        let attempt = |share: f64| {
            let to = DVec2::new(u.fold(uv.x + step.x * share), v.fold(uv.y + step.y * share));
            let next = point - surface.point(to);
            (next.length_squared() < miss.length_squared()).then_some((to, next))
        };
        let Some((to, next)) = [1.0, 0.5, 0.1, 0.01].into_iter().find_map(attempt) else { break };
        let gain = next.distance(miss);
        (uv, miss) = (to, next);
        if gain < ROUNDING {
            break;
        }
    }
    (uv, miss.length())
}

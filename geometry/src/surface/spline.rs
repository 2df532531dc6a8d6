//! B-spline surfaces, rational or not.
//!
//! Facets break at the knots, and each span is halved until it is straight and untwisted along a few lines across the
//! face. A bump between those lines is missed. A point is located by descent from the nearest of a grid of samples.

use std::cell::OnceCell;

use glam::{DVec2, DVec3, DVec4};

use super::{Range, Surface, descend};
use crate::chords::{between, is_straight, subdivide};
use crate::curve::{Basis, Knots, Shares};
use crate::sweep::blended::twist;
use crate::tolerance::{CHORD, CLOSED, ON_SURFACE};
use crate::{Bounds, Error};

/// Each way, from which a search may start.
const MOST_SAMPLES: usize = 48;
/// Into how many strips a face is divided to judge a span.
const STRIPS: usize = 6;
/// How often a span between knots may be halved.
const MOST_HALVINGS: u32 = 6;
/// A search from a neighbour stands unless a fresh one ends this much nearer, so that a loop keeps to its side of a
/// seam.
const NEIGHBOUR_BIAS: f64 = 1.01;

pub struct SplineSurface {
    bases: [Basis; 2],
    ranges: [Range; 2],
    /// A row for each step in u. They are multiplied by their weights, which are in `w`.
    rows: Vec<Vec<DVec4>>,
    size: f64,
    samples: OnceCell<Vec<(DVec2, DVec3)>>,
}

impl SplineSurface {
    /// Each point comes with its weight.
    pub fn new(degrees: [usize; 2], rows: &[Vec<(DVec3, f64)>], [u_knots, v_knots]: [Knots; 2]) -> Result<Self, Error> {
        let columns = rows.first().map_or(0, Vec::len);
        if rows.iter().any(|row| row.len() != columns) {
            return Err(Error::Spline("its rows of control points differ in length"));
        }
        let bases = [Basis::new(degrees[0], rows.len(), u_knots)?, Basis::new(degrees[1], columns, v_knots)?];
        let mut surface = Self {
            ranges: bases.each_ref().map(|basis| Range {
                start: basis.domain().0,
                end: basis.domain().1,
                wraps: false,
            }),
            bases,
            size: rows.iter().flatten().map(|point| point.0).collect::<Bounds>().diagonal(),
            rows: rows
                .iter()
                .map(|row| row.iter().map(|&(point, weight)| point.extend(1.0) * weight).collect())
                .collect(),
            samples: OnceCell::new(),
        };
        // Files' own flags for this are often wrong.
        for axis in 0..2 {
            let (range, across) = (surface.ranges[axis], surface.ranges[1 - axis]);
            let gap = |other: f64, to: f64| surface.at(axis, range.start, other).distance(surface.at(axis, to, other));
            let widest = |to: f64| between(across.start, across.end, 4).map(|other| gap(other, to)).fold(0.0, f64::max);
            surface.ranges[axis].wraps = widest(range.end) < widest((range.start + range.end) / 2.0) * CLOSED;
        }
        Ok(surface)
    }

    fn at(&self, axis: usize, along: f64, across: f64) -> DVec3 {
        self.point(if axis == 0 { DVec2::new(along, across) } else { DVec2::new(across, along) })
    }

    fn samples(&self) -> &[(DVec2, DVec3)] {
        self.samples.get_or_init(|| {
            let counts = [self.rows.len(), self.rows[0].len()].map(|points| (3 * points).min(MOST_SAMPLES));
            let stops = |axis: usize| {
                (0..counts[axis]).map(move |step| {
                    self.ranges[axis].start + self.ranges[axis].span() * (step as f64 + 0.5) / counts[axis] as f64
                })
            };
            stops(0).flat_map(|u| stops(1).map(move |v| DVec2::new(u, v))).map(|uv| (uv, self.point(uv))).collect()
        })
    }
}

impl Surface for SplineSurface {
    fn point(&self, uv: DVec2) -> DVec3 {
        let (mut along_u, mut along_v) = (Shares::default(), Shares::default());
        let rows = self.bases[0].shares(self.ranges[0].fold(uv.x), &mut along_u);
        let columns = self.bases[1].shares(self.ranges[1].fold(uv.y), &mut along_v);
        let sum = along_u.blend(self.rows[rows].iter().map(|row| along_v.blend(row[columns.clone()].iter().copied())));
        sum.truncate() / sum.w
    }

    fn ranges(&self) -> [Range; 2] {
        self.ranges
    }

    fn locate(&self, point: DVec3, hint: Option<DVec2>) -> DVec2 {
        let near = hint.map(|hint| descend(self, point, hint));
        if let Some((uv, _)) = near.filter(|near| near.1 <= self.size * ON_SURFACE) {
            return uv;
        }
        let nearest =
            self.samples().iter().min_by(|a, b| a.1.distance_squared(point).total_cmp(&b.1.distance_squared(point)));
        let fresh = descend(self, point, nearest.map_or(DVec2::ZERO, |sample| sample.0));
        near.filter(|near| near.1 <= fresh.1 * NEIGHBOUR_BIAS).unwrap_or(fresh).0
    }

    fn breaks(&self, axis: usize, min: DVec2, max: DVec2, out: &mut Vec<f64>) {
        let (low, high) = (min[1 - axis], max[1 - axis]);
        let lines: Vec<f64> = [low].into_iter().chain(between(low, high, STRIPS)).chain([high]).collect();
        let is_fine = |from: f64, to: f64| {
            let mut last_chord = None;
            for &line in &lines {
                let chord = [from, to].map(|t| self.at(axis, t, line));
                let follows =
                    |share: f64| is_straight(chord[0], self.at(axis, from + (to - from) * share, line), chord[1]);
                // A ruled surface can be straight both ways and still twist.
                if !follows(0.5) || !follows(0.25) || last_chord.is_some_and(|last| twist(last, chord) > CHORD) {
                    return false;
                }
                last_chord = Some(chord);
            }
            true
        };
        self.ranges[axis].breaks(min[axis], max[axis], out, |from, to, out| {
            for (index, span) in self.bases[axis].spans(from, to).windows(2).enumerate() {
                if index > 0 {
                    out.push(span[0]);
                }
                subdivide(span[0], span[1], MOST_HALVINGS, &is_fine, out);
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::patch;
    use crate::testing::*;

    #[test]
    fn a_bulge_holds_a_ninth_of_its_control_point_s_box() {
        let point = |x: u8, y: u8| (DVec3::new(x.into(), y.into(), if (x, y) == (1, 1) { 9.0 } else { 0.0 }), 1.0);
        let rows = [0, 1, 2].map(|x| [0, 1, 2].map(|y| point(x, y)).to_vec());
        let bulge = SplineSurface::new([2, 2], &rows, [Knots::Bezier, Knots::Bezier]).unwrap();
        let uv = DVec2::new(0.3, 0.8);
        assert!(bulge.locate(bulge.point(uv), None).abs_diff_eq(uv, 1e-6));
        let mut mesh = patch(&bulge, &[ring(&[(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)])]).unwrap();
        assert!(mesh.fill_holes());
        check(mesh).within(CURVED).volume(4.0).genus(0);
    }
}

//! B-spline surfaces, rational or not.

use std::cell::OnceCell;

use glam::{DVec2, DVec3, DVec4};

use super::{Range, Surface, descend};
use crate::curve::{Basis, Knots};
use crate::tolerance::{CHORD, between, is_straight, subdivide};
use crate::{Bounds, Error};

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
            surface.ranges[axis].wraps = widest(range.end) < widest((range.start + range.end) / 2.0) * 1e-4;
        }
        Ok(surface)
    }

    fn at(&self, axis: usize, along: f64, across: f64) -> DVec3 {
        self.point(if axis == 0 { DVec2::new(along, across) } else { DVec2::new(across, along) })
    }

    fn samples(&self) -> &[(DVec2, DVec3)] {
        self.samples.get_or_init(|| {
            let counts = [self.rows.len(), self.rows[0].len()].map(|points| (3 * points).min(48));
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
        let [along_u, along_v] = [0, 1].map(|axis| self.bases[axis].shares(self.ranges[axis].fold(uv[axis])));
        let row = |row: usize| along_v.clone().map(|(column, share)| self.rows[row][column] * share).sum::<DVec4>();
        let sum: DVec4 = along_u.map(|(index, share)| row(index) * share).sum();
        sum.truncate() / sum.w
    }

    fn ranges(&self) -> [Range; 2] {
        self.ranges
    }

    fn locate(&self, point: DVec3, hint: Option<DVec2>) -> DVec2 {
        let near = hint.map(|hint| descend(self, point, hint));
        if let Some((uv, _)) = near.filter(|near| near.1 <= self.size * 1e-6) {
            return uv;
        }
        let nearest =
            self.samples().iter().min_by(|a, b| a.1.distance_squared(point).total_cmp(&b.1.distance_squared(point)));
        let fresh = descend(self, point, nearest.map_or(DVec2::ZERO, |sample| sample.0));
        near.filter(|near| near.1 <= fresh.1 * 1.01).unwrap_or(fresh).0
    }

    fn breaks(&self, axis: usize, min: DVec2, max: DVec2, out: &mut Vec<f64>) {
        let (low, high) = (min[1 - axis], max[1 - axis]);
        let lines: Vec<f64> = [low].into_iter().chain(between(low, high, 6)).chain([high]).collect();
        let is_fine = |from: f64, to: f64| {
            let ends: Vec<_> = lines.iter().map(|&line| (self.at(axis, from, line), self.at(axis, to, line))).collect();
            let follows = |(&line, &(start, end)): (&f64, &(DVec3, DVec3))| {
                [0.5, 0.25].iter().all(|share| is_straight(start, self.at(axis, from + (to - from) * share, line), end))
            };
            // A ruled surface can be straight both ways and still twist.
            let is_untwisted = |pair: &[(DVec3, DVec3)]| {
                let [(a, b), (c, d)] = [pair[0], pair[1]];
                (d - c - b + a).dot((d - a).cross(c - b).normalize_or_zero()).abs() / 4.0 <= CHORD
            };
            lines.iter().zip(&ends).all(follows) && ends.windows(2).all(is_untwisted)
        };
        self.ranges[axis].breaks(min[axis], max[axis], out, |from, to, out| {
            for (index, span) in self.bases[axis].spans(from, to).windows(2).enumerate() {
                out.extend((index > 0).then_some(span[0]));
                subdivide(span[0], span[1], 6, &is_fine, out);
            }
        });
    }
}

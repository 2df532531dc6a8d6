//! Unrolls a face's loops into closed rings in its surface's parameters, across seams and poles.
//!
//! Each vertex is located on the surface, and moved by whole turns to lie nearest to the one before. A loop that then
//! comes back to its start is a ring. One that ends a turn away is a lap: two laps, or a lap and a pole, are joined by
//! a seam of our own into one ring. A vertex at a pole stands for a whole line of parameters, and gets a stop at each
//! end of the part that it covers. The seam is straight, so it needs a way between the holes that is straight too.

use std::f64::consts::FRAC_PI_2;

use glam::DVec2;

use super::{Range, Surface, slopes};
use crate::profile::{extent, signed_area};
use crate::tolerance::{FARTHEST_OFF, FULL_TURN, NEAR_SEAM, POLE};
use crate::{Bounds, TriMesh};

/// A ring that fills this share of its extent follows the parameters' lines, as the faces of fillets and bends do.
const RECTANGULAR: f64 = 0.9;

/// A place in the parameters, and the mesh's vertex there. A seam's or a pole's vertex stands at several places.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub uv: DVec2,
    pub vertex: u32,
}

/// The part of the parameters that a face covers.
pub(super) enum Region {
    /// An outer ring, then its holes.
    Within(Vec<Vec<Stop>>),
    /// The whole surface, which lies between two corners.
    AllBut { min: DVec2, max: DVec2, holes: Vec<Vec<Stop>> },
}

/// A face's loops, unrolled.
pub(super) struct Paths {
    laps: Vec<Path>,
    /// The largest first.
    rings: Vec<Path>,
}

impl Paths {
    /// On a sphere, whether the face is what one ring encloses in the parameters, and keeps well away from going round
    /// a pole.
    pub fn make_a_small_patch(&self) -> bool {
        let is_small = |outer: &Path| {
            let (min, max) = extent(&outer.places());
            outer.area() >= 0.0 && max.x - min.x < FRAC_PI_2 + FULL_TURN
        };
        self.laps.is_empty() && self.rings.first().is_none_or(is_small)
    }
}

struct Path {
    stops: Vec<Stop>,
    /// What takes the first stop to where the path ends: zero, unless it goes round the surface.
    lap: DVec2,
}

impl Path {
    fn places(&self) -> Vec<DVec2> {
        self.stops.iter().map(|stop| stop.uv).collect()
    }

    fn area(&self) -> f64 {
        signed_area(&self.places())
    }

    fn middle(&self) -> DVec2 {
        let (min, max) = extent(&self.places());
        (min + max) / 2.0
    }

    fn shift(&mut self, by: DVec2) {
        for stop in &mut self.stops {
            stop.uv += by;
        }
    }

    fn reverse(&mut self) {
        self.stops.reverse();
        self.lap = -self.lap;
    }

    /// The whole way round from one stop to the same again.
    fn opened_at(&self, start: usize) -> Vec<Stop> {
        let lapped = self.stops[..=start].iter().map(|&stop| Stop { uv: stop.uv + self.lap, ..stop });
        self.stops[start..].iter().copied().chain(lapped).collect()
    }

    fn cheapest_stop(&self, cost: impl Fn(DVec2) -> f64) -> usize {
        let costs = self.stops.iter().map(|stop| cost(stop.uv)).enumerate();
        costs.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
    }
}

/// A vertex of a loop, before the turns are counted.
struct Located {
    stop: Stop,
    /// At a pole, the parameter that makes no difference.
    idle_axis: Option<usize>,
}

pub(super) struct Unroller<'a> {
    surface: &'a dyn Surface,
    ranges: [Range; 2],
    /// Whether loops that keep the face on their left run anticlockwise in the parameters.
    agrees: bool,
    /// Of the face's loops, in metres.
    size: f64,
}

impl<'a> Unroller<'a> {
    pub fn new(surface: &'a dyn Surface, agrees: bool, mesh: &TriMesh, loops: &[Vec<u32>]) -> Self {
        let size = loops.iter().flatten().map(|&vertex| mesh.positions[vertex as usize]).collect::<Bounds>().diagonal();
        Self { surface, ranges: surface.ranges(), agrees, size }
    }

    /// None if a loop does not lie on the surface.
    pub fn paths(&self, mesh: &TriMesh, loops: &[Vec<u32>]) -> Option<Paths> {
        let mut paths = Paths { laps: Vec::new(), rings: Vec::new() };
        for ring in loops.iter().filter(|ring| ring.len() > 2) {
            // A loop that is all at a pole bounds nothing.
            let Some(path) = self.unroll(self.locate(mesh, ring)?) else { continue };
            if path.lap == DVec2::ZERO {
                paths.rings.push(path);
            } else {
                paths.laps.push(path);
            }
        }
        paths.rings.sort_by(|a, b| b.area().abs().total_cmp(&a.area().abs()));
        Some(paths)
    }

    /// None if the loops bound no part of the surface.
    pub fn region(&self, mesh: &mut TriMesh, paths: Paths, loops: &[Vec<u32>]) -> Option<Region> {
        let Paths { mut laps, mut rings } = paths;
        let outer = match laps.len() {
            0 if loops.iter().all(|ring| ring.len() < 3) => return self.all_but(rings),
            0 if self.is_hole_in_whole(rings.first()?) => return self.all_but(rings),
            0 => rings.remove(0).stops,
            1 => {
                let apex = loops.iter().find(|ring| ring.len() == 1).map(|ring| ring[0]);
                let pole = self.pole_lap(mesh, &laps[0], apex)?;
                self.band(mesh, laps.remove(0), pole, &rings)
            }
            2 => self.band(mesh, laps.remove(0), laps.remove(0), &rings),
            _ => return None,
        };
        let outer = Path { stops: outer, lap: DVec2::ZERO };
        let holes = self.gathered_round(outer.middle(), rings);
        Some(Region::Within([vec![outer.stops], holes].concat()))
    }

    /// Exporters wind many faces the wrong way, so this needs a surface that is closed, and a ring that is no fillet.
    fn is_hole_in_whole(&self, ring: &Path) -> bool {
        let (min, max) = extent(&ring.places());
        let is_closed = |axis: usize| {
            let Range { start, end, wraps } = self.ranges[axis];
            let is_pole = |t: f64| t.is_finite() && self.idle_axis(with(min, axis, t)).is_some();
            wraps || (is_pole(start) && is_pole(end))
        };
        let share = -ring.area() / (max - min).element_product();
        share > 0.0 && share < RECTANGULAR && is_closed(0) && is_closed(1)
    }

    /// The seams are put as far as can be from the first hole.
    fn all_but(&self, holes: Vec<Path>) -> Option<Region> {
        let [u, v] = self.ranges;
        let (mut min, span) = (DVec2::new(u.start, v.start), DVec2::new(u.span(), v.span()));
        if let Some(first) = holes.first() {
            min = DVec2::select(glam::BVec2::new(u.wraps, v.wraps), first.middle() - span / 2.0, min);
        }
        span.is_finite().then(|| Region::AllBut {
            min,
            max: min + span,
            holes: self.gathered_round(min + span / 2.0, holes),
        })
    }

    /// Moves each ring by whole turns to lie nearest to a place.
    fn gathered_round(&self, middle: DVec2, mut rings: Vec<Path>) -> Vec<Vec<Stop>> {
        for ring in &mut rings {
            ring.shift(self.nearest(ring.middle(), middle) - ring.middle());
        }
        rings.into_iter().map(|ring| ring.stops).collect()
    }

    fn nearest(&self, uv: DVec2, near: DVec2) -> DVec2 {
        DVec2::new(self.ranges[0].nearest(uv.x, near.x), self.ranges[1].nearest(uv.y, near.y))
    }

    /// The parameter that makes no difference here, if this is a pole.
    fn idle_axis(&self, uv: DVec2) -> Option<usize> {
        let slopes = slopes(self.surface, uv);
        (0..2).find(|&axis| slopes[axis].length() * self.ranges[axis].span() < self.size * POLE)
    }

    /// None if a vertex lies off the surface.
    fn locate(&self, mesh: &TriMesh, ring: &[u32]) -> Option<Vec<Located>> {
        let mut located: Vec<Located> = Vec::with_capacity(ring.len());
        for &vertex in ring {
            let position = mesh.positions[vertex as usize];
            let hint = located.last().filter(|last| last.idle_axis.is_none()).map(|last| last.stop.uv);
            let uv = self.surface.locate(position, hint);
            if self.surface.point(uv).distance(position) > self.size * FARTHEST_OFF {
                return None;
            }
            located.push(Located { stop: Stop { uv, vertex }, idle_axis: self.idle_axis(uv) });
        }
        Some(located)
    }

    fn unroll(&self, mut located: Vec<Located>) -> Option<Path> {
        let is_pole = |point: &Located| point.idle_axis.is_some();
        located.dedup_by(|next, last| is_pole(next) && is_pole(last) && next.stop.vertex == last.stop.vertex);
        if !self.agrees {
            located.reverse();
        }
        // Starting just after a pole lets that pole take up whatever turn the loop lacks.
        let count = located.len();
        if let Some(pole) = (0..count).find(|&at| is_pole(&located[at]) && !is_pole(&located[(at + 1) % count])) {
            located.rotate_left((pole + 1) % count);
        }
        let first = located.first().filter(|first| !is_pole(first))?.stop.uv;

        let mut stops: Vec<Stop> = Vec::new();
        for (index, &Located { stop: Stop { uv, vertex }, idle_axis }) in located.iter().enumerate() {
            let last = stops.last().map_or(first, |stop| stop.uv);
            let mut uv = self.nearest(uv, last);
            if let Some(axis) = idle_axis {
                uv[axis] = last[axis];
                stops.push(Stop { uv, vertex });
                uv[axis] = match located.get(index + 1) {
                    Some(next) => self.across_pole(axis, last, uv, next.stop.uv[axis]),
                    None => first[axis],
                };
            }
            stops.push(Stop { uv, vertex });
        }
        let lap = self.nearest(first, stops[stops.len() - 1].uv) - first;
        Some(Path { stops, lap })
    }

    /// Where a path that came from `last` to a pole leaves it: it turns left, keeping the face on that side.
    fn across_pole(&self, axis: usize, last: DVec2, pole: DVec2, next: f64) -> f64 {
        let range = self.ranges[axis];
        if !range.wraps {
            return next;
        }
        let sign = (pole - last).perp()[axis].signum();
        let turn = ((next - pole[axis]) * sign).rem_euclid(range.span());
        pole[axis] + sign * if turn < range.span() * NEAR_SEAM { range.span() } else { turn }
    }

    /// A lone loop round the surface closes at a pole, which is a loop of one vertex.
    fn pole_lap(&self, mesh: &mut TriMesh, lap: &Path, apex: Option<u32>) -> Option<Path> {
        let across = usize::from(lap.lap.x != 0.0);
        let (range, start) = (self.ranges[across], lap.stops[0].uv);
        let ends = if lap.lap.perp()[across] > 0.0 { [range.end, range.start] } else { [range.start, range.end] };
        let pole = match apex {
            Some(apex) => self.surface.locate(mesh.positions[apex as usize], Some(start))[across],
            None => {
                ends.into_iter().find(|&end| end.is_finite() && self.idle_axis(with(start, across, end)).is_some())?
            }
        };
        let vertex = apex.unwrap_or_else(|| mesh.add_vertex(self.surface.point(with(start, across, pole))));
        let stops = lap.stops.iter().map(|stop| Stop { uv: with(stop.uv, across, pole), vertex });
        Some(Path { stops: stops.collect(), lap: lap.lap })
    }

    /// Joins two loops round the surface into one ring, by a seam that keeps clear of the holes.
    fn band(&self, mesh: &mut TriMesh, first: Path, mut second: Path, holes: &[Path]) -> Vec<Stop> {
        let along = usize::from(first.lap.x == 0.0);
        let (across, range) = (1 - along, self.ranges[along]);
        if first.lap.dot(second.lap) > 0.0 {
            second.reverse();
        }
        // On a torus either side of a lap leads to the other, and the face is on its left.
        if self.ranges[across].wraps {
            let (sign, gap) = (first.lap.perp()[across].signum(), (second.middle() - first.middle())[across]);
            second.shift(DVec2::AXES[across] * (sign * (gap * sign).rem_euclid(self.ranges[across].span()) - gap));
        }
        let apart = |a: DVec2, b: DVec2| (range.nearest(a[along], b[along]) - b[along]).abs();
        let clearance = |uv: DVec2| {
            holes.iter().flat_map(|hole| &hole.stops).map(|other| apart(other.uv, uv)).fold(f64::INFINITY, f64::min)
        };
        let mut ring = first.opened_at(first.cheapest_stop(|uv| -clearance(uv)));
        let end = ring[ring.len() - 1].uv;
        let start = second.cheapest_stop(|uv| apart(uv, end));
        let place = second.stops[start].uv[along];
        second.shift(DVec2::AXES[along] * (range.nearest(place, end[along]) - place));
        let back = second.opened_at(start);

        let (from, to) = (end, back[0].uv);
        let mut breaks = Vec::new();
        self.surface.breaks(across, from.min(to), from.max(to) + first.lap.abs(), &mut breaks);
        if to[across] < from[across] {
            breaks.reverse();
        }
        let mut seam = Vec::with_capacity(breaks.len());
        for value in breaks {
            let uv = from.lerp(to, (value - from[across]) / (to - from)[across]);
            seam.push(Stop { uv, vertex: mesh.add_vertex(self.surface.point(uv)) });
        }
        ring.extend(&seam);
        ring.extend(back);
        ring.extend(seam.iter().rev().map(|&stop| Stop { uv: stop.uv - first.lap, ..stop }));
        ring
    }
}

fn with(mut uv: DVec2, axis: usize, value: f64) -> DVec2 {
    uv[axis] = value;
    uv
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{PI, TAU};
    use std::rc::Rc;

    use glam::{DAffine3, DVec3};

    use super::*;
    use crate::Error;
    use crate::curve::Polyline;
    use crate::surface::{Cylinder, Revolved};
    use crate::testing::*;

    const CYLINDER: Cylinder = Cylinder { frame: DAffine3::IDENTITY, radius: 1.0 };

    /// Adds a unit disc that faces up or down, and gives its rim as the face beside it runs.
    fn disc(mesh: &mut TriMesh, z: f64, faces_up: bool) -> Vec<u32> {
        let turn = if faces_up { TAU } else { -TAU };
        let around = |step: u32| DVec2::from_angle(turn * f64::from(step) / 48.0).extend(z);
        let rim: Vec<u32> = (0..48).map(|step| mesh.add_vertex(around(step))).collect();
        mesh.add_face(&rim, &[]);
        rim.into_iter().rev().collect()
    }

    #[test]
    fn two_laps_make_a_band() {
        let mut mesh = TriMesh::default();
        let rims = [disc(&mut mesh, 0.0, false), disc(&mut mesh, 2.0, true)];
        mesh.add_bounded_face(&CYLINDER, &rims, true).unwrap();
        check(mesh).within(CURVED).volume(2.0 * PI).area(6.0 * PI).genus(0);
    }

    #[test]
    fn one_lap_closes_at_a_pole() {
        let cone = Revolved::new(Rc::new(Polyline::segment(DVec3::X, DVec3::Z * 0.75)), DVec3::ZERO, DVec3::Z);
        let mut mesh = TriMesh::default();
        let rim = disc(&mut mesh, 0.0, false);
        mesh.add_bounded_face(&cone, &[rim], true).unwrap();
        check(mesh).within(CURVED).volume(0.25 * PI).area(2.25 * PI).genus(0);
    }

    #[test]
    fn a_loop_off_the_surface_is_never_just_left_out() {
        let mut mesh = TriMesh::default();
        let mut loops = vec![disc(&mut mesh, 0.0, false), disc(&mut mesh, 2.0, true)];
        loops.push(DVec3::AXES.map(|axis| mesh.add_vertex(axis * 0.5)).into());
        assert_eq!(mesh.add_bounded_face(&CYLINDER, &loops, true), Err(Error::Face));
    }
}

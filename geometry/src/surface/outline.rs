//! Unrolls a face's loops into closed rings in its surface's parameters, across seams and poles.

use glam::DVec2;

use super::{Range, Surface, slopes};
use crate::profile::{extent, signed_area};
use crate::{Bounds, TriMesh};

/// A loop that strays from the surface by more than this share of the face's size belongs to some other surface.
const FARTHEST_OFF: f64 = 0.03;

/// A place in the parameters, and the mesh's vertex there. A seam's or a pole's vertex stands at several places.
pub(super) type Stop = (DVec2, u32);

pub(super) struct Unroller<'a> {
    surface: &'a dyn Surface,
    ranges: [Range; 2],
    /// Whether loops that keep the face on their left run anticlockwise in the parameters.
    agrees: bool,
}

struct Path {
    stops: Vec<Stop>,
    /// What takes the first stop to where the path ends: zero, unless it goes round the surface.
    lap: DVec2,
}

impl Path {
    fn places(&self) -> Vec<DVec2> {
        self.stops.iter().map(|stop| stop.0).collect()
    }

    fn middle(&self) -> DVec2 {
        let (min, max) = extent(&self.places());
        (min + max) / 2.0
    }

    fn shift(&mut self, by: DVec2) {
        self.stops.iter_mut().for_each(|stop| stop.0 += by);
    }

    fn reverse(&mut self) {
        self.stops.reverse();
        self.lap = -self.lap;
    }

    /// The whole way round from one stop to the same again.
    fn opened_at(&self, start: usize) -> Vec<Stop> {
        let lapped = self.stops[..=start].iter().map(|&(uv, vertex)| (uv + self.lap, vertex));
        self.stops[start..].iter().copied().chain(lapped).collect()
    }
}

impl<'a> Unroller<'a> {
    pub fn new(surface: &'a dyn Surface, agrees: bool) -> Self {
        Self { surface, ranges: surface.ranges(), agrees }
    }

    /// None if the loops bound no part of the surface.
    pub fn rings(&self, mesh: &mut TriMesh, loops: &[Vec<u32>]) -> Option<Vec<Vec<Stop>>> {
        let size = loops.iter().flatten().map(|&vertex| mesh.positions[vertex as usize]).collect::<Bounds>().diagonal();
        let paths = loops.iter().filter(|ring| ring.len() > 2).filter_map(|ring| self.unroll(mesh, ring, size));
        let (mut laps, mut closed): (Vec<Path>, Vec<Path>) = paths.partition(|path| path.lap != DVec2::ZERO);
        closed.sort_by(|a, b| signed_area(&b.places()).abs().total_cmp(&signed_area(&a.places()).abs()));
        let outer = match laps.len() {
            0 if closed.is_empty() => return None,
            0 => closed.remove(0).stops,
            1 => {
                let apex = loops.iter().find(|ring| ring.len() == 1).map(|ring| ring[0]);
                let pole = self.pole_lap(mesh, &laps[0], apex, size)?;
                self.band(mesh, laps.remove(0), pole, &closed)
            }
            _ => self.band(mesh, laps.remove(0), laps.remove(0), &closed),
        };
        let outer = Path { stops: outer, lap: DVec2::ZERO };
        for hole in &mut closed {
            hole.shift(self.nearest(hole.middle(), outer.middle()) - hole.middle());
        }
        Some([outer].into_iter().chain(closed).map(|path| path.stops).collect())
    }

    fn nearest(&self, uv: DVec2, near: DVec2) -> DVec2 {
        DVec2::new(self.ranges[0].nearest(uv.x, near.x), self.ranges[1].nearest(uv.y, near.y))
    }

    /// The parameter that makes no difference here, if this is a pole.
    fn idle_axis(&self, uv: DVec2, size: f64) -> Option<usize> {
        let slopes = slopes(self.surface, uv);
        (0..2).find(|&axis| slopes[axis].length() * self.ranges[axis].span() < size * 1e-4)
    }

    fn unroll(&self, mesh: &TriMesh, ring: &[u32], size: f64) -> Option<Path> {
        let (mut hint, mut miss) = (None, 0f64);
        let located = ring.iter().map(|&vertex| {
            let uv = self.surface.locate(mesh.positions[vertex as usize], hint);
            miss = miss.max(self.surface.point(uv).distance(mesh.positions[vertex as usize]));
            let idle = self.idle_axis(uv, size);
            hint = Some(uv).filter(|_| idle.is_none());
            (uv, vertex, idle)
        });
        let mut located: Vec<_> = located.collect();
        if miss > size * FARTHEST_OFF {
            return None;
        }
        located.dedup_by(|next, last| next.2.is_some() && last.2.is_some() && next.1 == last.1);
        if !self.agrees {
            located.reverse();
        }
        // Starting just after a pole lets that pole take up whatever turn the loop lacks.
        let start =
            (0..located.len()).find(|&at| located[at].2.is_some() && located[(at + 1) % located.len()].2.is_none());
        let count = located.len();
        located.rotate_left(start.map_or(0, |pole| (pole + 1) % count));
        let first = located.first().filter(|first| first.2.is_none())?.0;

        let mut stops: Vec<Stop> = Vec::new();
        for (index, &(uv, vertex, idle)) in located.iter().enumerate() {
            let last = stops.last().map_or(first, |stop| stop.0);
            let mut uv = self.nearest(uv, last);
            if let Some(axis) = idle {
                uv[axis] = last[axis];
                stops.push((uv, vertex));
                uv[axis] =
                    located.get(index + 1).map_or(first[axis], |next| self.across_pole(axis, last, uv, next.0[axis]));
            }
            stops.push((uv, vertex));
        }
        let lap = self.nearest(first, stops[stops.len() - 1].0) - first;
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
        pole[axis] + sign * if turn < range.span() * 1e-4 { range.span() } else { turn }
    }

    /// A lone loop round the surface closes at a pole, which is a loop of one vertex.
    fn pole_lap(&self, mesh: &mut TriMesh, lap: &Path, apex: Option<u32>, size: f64) -> Option<Path> {
        let across = usize::from(lap.lap.x != 0.0);
        let (range, start) = (self.ranges[across], lap.stops[0].0);
        let at = |value: f64| if across == 1 { start.with_y(value) } else { start.with_x(value) };
        let ends = if lap.lap.perp()[across] > 0.0 { [range.end, range.start] } else { [range.start, range.end] };
        let pole = match apex {
            Some(apex) => self.surface.locate(mesh.positions[apex as usize], Some(start))[across],
            None => ends.into_iter().find(|&end| end.is_finite() && self.idle_axis(at(end), size).is_some())?,
        };
        let vertex = apex.unwrap_or_else(|| mesh.add_vertex(self.surface.point(at(pole))));
        let stops =
            lap.stops.iter().map(|stop| (if across == 1 { stop.0.with_y(pole) } else { stop.0.with_x(pole) }, vertex));
        Some(Path { stops: stops.collect(), lap: lap.lap })
    }

    /// Joins two loops round the surface into one ring, by a seam that keeps clear of the holes.
    fn band(&self, mesh: &mut TriMesh, first: Path, mut second: Path, holes: &[Path]) -> Vec<Stop> {
        let along = usize::from(first.lap.x == 0.0);
        let (across, range) = (1 - along, self.ranges[along]);
        if first.lap.dot(second.lap) > 0.0 {
            second.reverse();
        }
        if self.ranges[across].wraps {
            let (sign, gap) = (first.lap.perp()[across].signum(), (second.middle() - first.middle())[across]);
            second.shift(DVec2::AXES[across] * (sign * (gap * sign).rem_euclid(self.ranges[across].span()) - gap));
        }
        let apart = |a: DVec2, b: DVec2| (range.nearest(a[along], b[along]) - b[along]).abs();
        let clearance = |stop: &Stop| {
            holes.iter().flat_map(|hole| &hole.stops).map(|other| apart(other.0, stop.0)).fold(f64::INFINITY, f64::min)
        };
        let least = |path: &Path, cost: &dyn Fn(&Stop) -> f64| {
            path.stops.iter().map(cost).enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
        };
        let mut ring = first.opened_at(least(&first, &|stop| -clearance(stop)));
        let end = ring[ring.len() - 1].0;
        let start = least(&second, &|stop| apart(stop.0, end));
        let place = second.stops[start].0[along];
        second.shift(DVec2::AXES[along] * (range.nearest(place, end[along]) - place));
        let back = second.opened_at(start);

        let (from, to) = (end, back[0].0);
        let (min, max) = (from.min(to), from.max(to));
        let mut breaks = Vec::new();
        self.surface.breaks(across, min, max + first.lap.abs(), &mut breaks);
        if to[across] < from[across] {
            breaks.reverse();
        }
        let places = breaks.into_iter().map(|value| from.lerp(to, (value - from[across]) / (to - from)[across]));
        let seam: Vec<Stop> = places.map(|uv| (uv, mesh.add_vertex(self.surface.point(uv)))).collect();
        ring.extend(
            seam.iter().copied().chain(back).chain(seam.iter().rev().map(|&(uv, vertex)| (uv - first.lap, vertex))),
        );
        ring
    }
}

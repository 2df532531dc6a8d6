//! Lofts a profile that changes.
//!
//! The outlines of neighbouring profiles are joined by links, and a station between two profiles has a point on each
//! link. A station on a profile has that profile's own points, which the links on both sides of it share, so the skin
//! has no cracks however the numbers of points differ. Between stations the skin is ruled. Where it twists it gets
//! more rows, whose diagonals alternate so that their errors in volume cancel.

use glam::{DAffine3, DVec2, DVec3};

use super::pairing::{Link, Section};
use super::{Corner, Station};
use crate::profile::Profile;
use crate::tolerance::{CHORD, ROUNDING, UNTWISTED, coincidence};
use crate::trimesh::laid_end_to_end;
use crate::{Error, MOST_TRIANGLES, TriMesh};

/// Between two stations. The strips are not divided across, so more rows would gain nothing.
const MOST_ROWS: usize = 16;

/// There must be two stations or more.
pub(super) fn loft(profiles: &[Profile], corners: &[Vec<Corner>], stations: &[Station]) -> Result<TriMesh, Error> {
    let mut sections: Vec<Section> = Vec::with_capacity(profiles.len());
    for (index, profile) in profiles.iter().enumerate() {
        let mut section = Section::new(profile, corners.get(index).map_or(&[], Vec::as_slice));
        if let Some(last) = sections.last() {
            section.follow(last)?;
        }
        sections.push(section);
    }
    let stations = on_every_profile(stations, profiles.len() - 1);
    let mut mesh = TriMesh::default();
    for (part, outlines) in sections[0].parts.iter().enumerate() {
        let mut skin = TriMesh::default();
        let (mut first_rows, mut last_rows) = (Vec::new(), Vec::new());
        for outline in 0..outlines.len() {
            let [first, last] = Strand::through(&sections, part, outline).add_to(&mut skin, &stations)?;
            first_rows.push(first);
            last_rows.push(last);
        }
        if outlines[0].is_closed {
            close(&mut skin, first_rows, last_rows);
        }
        mesh.append(&skin);
        if mesh.triangles.len() > MOST_TRIANGLES {
            return Err(Error::TooManyTriangles);
        }
    }
    Ok(mesh)
}

/// The stations, and one more on each profile that they would step over.
fn on_every_profile(stations: &[Station], last_profile: usize) -> Vec<Station> {
    let mut all: Vec<Station> = Vec::with_capacity(stations.len());
    for station in stations {
        let to = station.profile.max(0.0).min(last_profile as f64);
        let to = if (to - to.round()).abs() < ROUNDING { to.round() } else { to };
        if let Some(&Station { frame: start, profile: from }) = all.last() {
            let mut passed: Vec<usize> = (from.min(to) as usize + 1..from.max(to).ceil() as usize).collect();
            if to < from {
                passed.reverse();
            }
            for profile in passed {
                let share = (profile as f64 - from) / (to - from);
                let axes = start.matrix3 * (1.0 - share) + station.frame.matrix3 * share;
                let origin = start.translation.lerp(station.frame.translation, share);
                all.push(Station { frame: DAffine3::from_mat3_translation(axes, origin), profile: profile as f64 });
            }
        }
        all.push(Station { frame: station.frame, profile: to });
    }
    all
}

/// Fills the two ends, or joins them if they meet, and turns the solid to face outward.
fn close(skin: &mut TriMesh, mut first_rows: Vec<Vec<u32>>, last_rows: Vec<Vec<u32>>) {
    let (first, last) = (first_rows.concat(), last_rows.concat());
    let apart = coincidence(skin.bounds().diagonal());
    let meet = |(&a, &b): (&u32, &u32)| skin.positions[a as usize].distance(skin.positions[b as usize]) <= apart;
    if first.len() == last.len() && first.iter().zip(&last).all(meet) {
        skin.weld_among(&[first, last].concat(), apart);
        skin.compact();
    } else {
        for row in &mut first_rows {
            row.reverse();
        }
        for rows in [first_rows, last_rows] {
            let (vertices, starts) = laid_end_to_end(&rows);
            skin.add_face(&vertices, &starts);
        }
    }
    if skin.signed_volume() < 0.0 {
        skin.flip();
    }
}

/// One outline, as it is in each profile.
struct Strand<'a> {
    outlines: Vec<&'a [DVec2]>,
    /// For each span, from a profile to the next.
    links: Vec<Vec<Link>>,
    is_closed: bool,
}

/// A strand's vertices at one station: one for each point on a profile, or else one for each link.
struct Row {
    vertices: Vec<u32>,
    profile: f64,
}

impl<'a> Strand<'a> {
    fn through(sections: &'a [Section], part: usize, outline: usize) -> Self {
        let outlines: Vec<_> = sections.iter().map(|section| &section.parts[part][outline]).collect();
        Self {
            links: outlines.windows(2).map(|pair| pair[0].links_to(pair[1])).collect(),
            is_closed: outlines[0].is_closed,
            outlines: outlines.iter().map(|outline| &outline.points[..]).collect(),
        }
    }

    /// Gives the vertices at its two ends.
    fn add_to(&self, mesh: &mut TriMesh, stations: &[Station]) -> Result<[Vec<u32>; 2], Error> {
        let mut near = self.add_row(mesh, &stations[0]);
        let first = near.vertices.clone();
        for station in &stations[1..] {
            let far = self.add_row(mesh, station);
            let span = (near.profile.min(far.profile) as usize).min(self.links.len() - 1);
            let mut rungs: Vec<[u32; 2]> = Vec::with_capacity(self.links[span].len() + 1);
            for (index, link) in self.links[span].iter().enumerate() {
                rungs.push([near.vertex(span, index, link), far.vertex(span, index, link)]);
            }
            add_ruled(mesh, &rungs, self.is_closed);
            if mesh.triangles.len() > MOST_TRIANGLES {
                return Err(Error::TooManyTriangles);
            }
            near = far;
        }
        Ok([first, near.vertices])
    }

    fn add_row(&self, mesh: &mut TriMesh, station: &Station) -> Row {
        let (span, share) = (station.profile as usize, station.profile.fract());
        let points: Vec<DVec2> = if share == 0.0 {
            self.outlines[span].to_vec()
        } else {
            let (from, to) = (self.outlines[span], self.outlines[span + 1]);
            self.links[span].iter().map(|link| from[link.from].lerp(to[link.to], share)).collect()
        };
        let first = mesh.positions.len() as u32;
        mesh.positions.extend(points.iter().map(|point| station.frame.transform_point3(point.extend(0.0))));
        Row { vertices: (first..mesh.positions.len() as u32).collect(), profile: station.profile }
    }
}

impl Row {
    fn vertex(&self, span: usize, index: usize, link: &Link) -> u32 {
        if self.profile == span as f64 {
            self.vertices[link.from]
        } else if self.profile == (span + 1) as f64 {
            self.vertices[link.to]
        } else {
            self.vertices[index]
        }
    }
}

/// Skins a ladder of straight rungs, each from a near vertex to a far one.
fn add_ruled(mesh: &mut TriMesh, rungs: &[[u32; 2]], is_closed: bool) {
    let mut rungs = rungs.to_vec();
    rungs.dedup();
    if is_closed && rungs.len() > 1 && rungs.first() == rungs.last() {
        rungs.pop();
    }
    let strips = if is_closed { rungs.len() } else { rungs.len() - 1 };
    let next = |rung: usize| (rung + 1) % rungs.len();
    let ends: Vec<[DVec3; 2]> = rungs.iter().map(|rung| rung.map(|vertex| mesh.positions[vertex as usize])).collect();
    let deepest = (0..strips).map(|rung| twist(ends[rung], ends[next(rung)])).fold(0.0, f64::max);
    let rows =
        if deepest > UNTWISTED { ((deepest / CHORD) as usize).clamp(1, MOST_ROWS).next_multiple_of(2) } else { 1 };

    let mut near: Vec<u32> = rungs.iter().map(|rung| rung[0]).collect();
    for row in 1..=rows {
        let mut far = Vec::with_capacity(rungs.len());
        for (rung, [start, end]) in rungs.iter().zip(&ends) {
            far.push(if row == rows { rung[1] } else { mesh.add_vertex(start.lerp(*end, row as f64 / rows as f64)) });
        }
        for a in 0..strips {
            let b = next(a);
            if row % 2 == 1 {
                mesh.add_triangle([near[a], near[b], far[b]]);
                mesh.add_triangle([near[a], far[b], far[a]]);
            } else {
                mesh.add_triangle([near[a], near[b], far[a]]);
                mesh.add_triangle([near[b], far[b], far[a]]);
            }
        }
        near = far;
    }
}

/// How far the middle of the ruled patch between two lines lies from either pair of triangles that could stand for it.
pub(crate) fn twist([a, b]: [DVec3; 2], [c, d]: [DVec3; 2]) -> f64 {
    (d - c - b + a).dot((d - a).cross(c - b).normalize_or_zero()).abs() / 4.0
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use glam::DAffine2;

    use super::*;
    use crate::profile::rectangle;
    use crate::sweep::extrude;
    use crate::testing::*;

    fn square(side: f64) -> Profile {
        Profile::area([rectangle(DVec2::splat(side))])
    }

    #[test]
    fn frustums() {
        check(extrude(&[square(8.0), square(2.0)], DVec3::Z * 4.0).unwrap()).volume(112.0).area(168.0).genus(0);
        let pipes = [Profile::ring(2.0, 1.0), Profile::ring(1.0, 0.5)];
        check(extrude(&pipes, DVec3::Z * 3.0).unwrap()).within(CURVED).volume(5.25 * PI).genus(1);
    }

    #[test]
    fn a_twisted_skin_holds_the_volume_of_the_ruled_solid() {
        // Halfway, the square's area is (1 + cos 60°) / 2, and Simpson's rule is exact.
        let turned = square(1.0).transformed(&DAffine2::from_angle(PI / 3.0));
        check(extrude(&[square(1.0), turned], DVec3::Z * 6.0).unwrap()).volume(5.0).genus(0);
    }

    #[test]
    fn a_profile_between_two_stations_is_not_stepped_over() {
        let bulge = [square(1.0), square(2.0), square(1.0)];
        check(extrude(&bulge, DVec3::Z * 6.0).unwrap()).volume(14.0).genus(0);
    }

    #[test]
    fn profiles_must_have_like_parts() {
        let unlike = [Profile::ring(2.0, 1.0), Profile::ring(2.0, 0.0)];
        assert_eq!(extrude(&unlike, DVec3::Z).unwrap_err(), Error::UnlikeProfiles);
    }
}

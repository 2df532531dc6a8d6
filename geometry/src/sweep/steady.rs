//! Lofts one unchanging profile.
//!
//! Each station gets a copy of the profile's points, and each side becomes a strip of quadrilaterals. One triangulation
//! serves both ends, on the strips' own vertices, so the tube is closed. A profile that crosses itself cannot be
//! triangulated, and is first resolved into polygons that do not.

use glam::DVec2;

use super::Station;
use crate::profile::{Polygon, Profile, difference, or_left_out};
use crate::tolerance::coincidence;
use crate::triangulate::{Rings, fill};
use crate::trimesh::laid_end_to_end;
use crate::{Shortfall, TriMesh};

/// There must be two stations or more.
pub(super) fn loft(profile: &Profile, stations: &[Station]) -> TriMesh {
    let mut mesh = TriMesh::default();
    for polygon in &profile.polygons {
        match tube(polygon, stations) {
            Some(tube) if mesh.is_empty() => mesh = tube,
            Some(tube) => mesh.append(&tube),
            None => add_untangled(&mut mesh, polygon, stations),
        }
    }
    for line in &profile.lines {
        let mut sheet = copies(line, stations);
        for point in 1..line.len() {
            add_strip(&mut sheet, [point - 1, point], line.len());
        }
        mesh.append(&sheet);
    }
    mesh
}

/// For a polygon that crosses itself, or whose holes cross its edge.
fn add_untangled(mesh: &mut TriMesh, polygon: &Polygon, stations: &[Station]) {
    for part in or_left_out(difference(&polygon[..1], &polygon[1..])) {
        match tube(&part, stations) {
            Some(tube) => mesh.append(&tube),
            None => Shortfall::FaceLeftOut.raise(),
        }
    }
}

/// None if the polygon cannot be filled.
fn tube(polygon: &Polygon, stations: &[Station]) -> Option<TriMesh> {
    let (points, starts) = laid_end_to_end(polygon);
    let rings = Rings { points: &points, starts: &starts };
    let mut cap = Vec::new();
    if !fill(rings, &mut cap) {
        return None;
    }
    let mut tube = copies(&points, stations);
    for ring in rings.ranges() {
        for point in ring.clone() {
            let next = if point + 1 == ring.end { ring.start } else { point + 1 };
            add_strip(&mut tube, [point, next], points.len());
        }
    }
    let last_copy = tube.positions.len() - points.len();
    if stations.len() > 2 && ends_meet(&tube, last_copy) {
        tube.positions.truncate(last_copy);
        for vertex in tube.triangles.as_flattened_mut() {
            *vertex %= last_copy as u32;
        }
    } else {
        tube.triangles.extend(cap.iter().map(|&[a, b, c]| [a, c, b]));
        tube.triangles.extend(cap.iter().map(|triangle| triangle.map(|corner| corner + last_copy as u32)));
    }
    if tube.signed_volume() < 0.0 {
        tube.flip();
    }
    Some(tube)
}

fn ends_meet(tube: &TriMesh, last_copy: usize) -> bool {
    let apart = coincidence(tube.bounds().diagonal());
    tube.positions[last_copy..].iter().zip(&tube.positions).all(|(last, first)| last.distance(*first) <= apart)
}

/// The points at each station in turn, with no triangles yet.
fn copies(points: &[DVec2], stations: &[Station]) -> TriMesh {
    let count = points.len() * stations.len();
    let mut mesh = TriMesh { positions: Vec::with_capacity(count), triangles: Vec::with_capacity(2 * count) };
    for station in stations {
        mesh.positions.extend(points.iter().map(|point| station.frame.transform_point3(point.extend(0.0))));
    }
    mesh
}

/// Joins the copies of one side, where each copy has `count` points.
fn add_strip(mesh: &mut TriMesh, side: [usize; 2], count: usize) {
    for near in (0..mesh.positions.len() - count).step_by(count) {
        let [a, b] = side.map(|point| (near + point) as u32);
        let [far_a, far_b] = [a + count as u32, b + count as u32];
        mesh.triangles.extend([[a, b, far_b], [a, far_b, far_a]]);
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use crate::profile::{Profile, rectangle};
    use crate::sweep::extrude;
    use crate::testing::*;

    #[test]
    fn a_tube_is_closed_whichever_way_it_runs() {
        let hollow = [Profile::area([rectangle([3.0, 3.0].into()), rectangle([1.0, 1.0].into())])];
        for depth in [2.0, -2.0] {
            let tube = extrude(&hollow, DVec3::Z * depth).unwrap();
            assert!(tube.signed_volume() > 0.0);
            check(tube).volume(16.0).area(48.0).genus(1);
        }
    }

    #[test]
    fn a_bow_tie_is_two_prisms_and_a_line_is_a_sheet() {
        let bow_tie = outline(&[(0.0, 0.0), (8.0, 6.0), (8.0, 0.0), (0.0, 6.0)]);
        check(extrude(&[bow_tie], DVec3::Z).unwrap()).volume(24.0).area(80.0).genus(0);
        let bend = Profile::line(ring(&[(0.0, 0.0), (2.0, 0.0), (2.0, 3.0)]));
        check(extrude(&[bend], DVec3::Z).unwrap()).area(5.0).open();
    }
}

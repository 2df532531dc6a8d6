//! The straight stretch of a wall whose ends are mitred or stepped. It is a box, so its openings can be cut in two
//! dimensions, and the ends put back afterwards.

use glam::{DAffine3, DVec2, DVec3};

use crate::TriMesh;
use crate::profile::{Profile, Ring, sides};
use crate::solid::{Form, Solid};
use crate::sweep::extrude;

pub(super) struct Stretch {
    along: DVec2,
    /// Where it starts and stops, measured along it.
    limits: [f64; 2],
    ends: [Ring; 2],
    vector: DVec3,
}

impl Stretch {
    /// The stretch that holds all the cutters, and its box.
    pub fn around(host: &Solid, cutters: &[Solid], flush: f64) -> Option<(Self, Solid)> {
        let Form::Prism(Profile { polygons, lines }, vector) = &host.form else { return None };
        let ([polygon], []) = (&polygons[..], &lines[..]) else { return None };
        let [ring] = &polygon[..] else { return None };
        let along = sides(ring)
            .map(|(a, b)| b - a)
            .max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))?
            .try_normalize()?;
        let measure = DAffine3::from_cols(along.extend(0.0), along.perp().extend(0.0), DVec3::Z, DVec3::ZERO).inverse();
        let reach = cutters
            .iter()
            .map(|cutter| cutter.bounds(&(measure * cutter.frame)))
            .collect::<crate::Bounds>()
            .grown(10.0 * flush);
        let limits = [reach.min.x, reach.max.x];

        let is_in_reach = |(_, (a, b)): &(usize, (DVec2, DVec2))| {
            a.dot(along).max(b.dot(along)) >= limits[0] && a.dot(along).min(b.dot(along)) <= limits[1]
        };
        let mut faces: Vec<_> = sides(ring).enumerate().filter(is_in_reach).collect();
        faces.sort_by_key(|(_, (a, b))| (*b - *a).dot(along) < 0.0);
        let [(front, (a, b)), (back, (c, d))] = faces[..] else { return None };
        let spans = |from: DVec2, to: DVec2| {
            from.dot(along) < limits[0] && to.dot(along) > limits[1] && along.perp_dot(to - from).abs() < 1e-8
        };
        if !spans(a, b) || !spans(d, c) {
            return None;
        }
        let on = |face: DVec2, limit: f64| face + along * (limit - face.dot(along));
        let corners = [on(a, limits[0]), on(a, limits[1]), on(c, limits[1]), on(c, limits[0])];
        let end = |first: DVec2, from: usize, to: usize, last: DVec2| -> Ring {
            let between = ring.iter().copied().cycle().skip(from + 1).take((to + ring.len() - from) % ring.len());
            [first].into_iter().chain(between).chain([last]).collect()
        };
        let ends = [end(corners[3], back, front, corners[0]), end(corners[1], front, back, corners[2])];
        Some((Self { along, limits, ends, vector: *vector }, Solid::prism(Profile::area([corners.into()]), *vector)))
    }

    /// Joins the ends to the box once it is cut.
    pub fn rejoin(self, middle: TriMesh) -> Option<TriMesh> {
        let ends = Profile { polygons: self.ends.map(|ring| vec![ring]).into(), lines: Vec::new() };
        let mut mesh = extrude(&[ends], self.vector).ok()?;
        mesh.append(&middle);
        let is_at =
            |limit: f64, vertex: u32| (mesh.positions[vertex as usize].truncate().dot(self.along) - limit).abs() < 1e-7;
        let is_joint =
            |triangle: &[u32; 3]| self.limits.iter().any(|&limit| triangle.iter().all(|&vertex| is_at(limit, vertex)));
        mesh.triangles = mesh.triangles.iter().copied().filter(|triangle| !is_joint(triangle)).collect();
        let joints: Vec<u32> = (0..mesh.positions.len() as u32)
            .filter(|&vertex| self.limits.iter().any(|&limit| is_at(limit, vertex)))
            .collect();
        mesh.weld_among(&joints, 1e-7);
        mesh.compact();
        Some(mesh)
    }
}

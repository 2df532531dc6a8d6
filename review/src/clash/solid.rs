//! How deep one solid's surface goes into another, and how near two come.
//!
//! A face is cut along the other solid's faces into convex cells, each of them wholly inside, outside or on the
//! surface. A cell that only touches has no depth however large it is, so touching needs no special case.

use std::sync::OnceLock;

use glam::{DAffine3, DVec3};
use wythe_geometry::{Bounds, Mesh, Plane};

use super::bvh::Bvh;
use super::triangle::{Triangle, line_hit, nearest_pair, nearest_point, normal};

/// Bounds the work on a face that a finely meshed solid crosses.
const MOST_CELLS: usize = 512;
const ON_PLANE: f64 = 1e-6;
/// They surround a point, and run along nothing that a building has.
const RAYS: [DVec3; 4] = [
    DVec3::new(0.613, 0.557, 0.561),
    DVec3::new(-0.571, -0.607, 0.553),
    DVec3::new(-0.547, 0.593, -0.591),
    DVec3::new(0.587, -0.541, -0.603),
];

/// A length, and where it is.
pub(super) type Spot = (f64, DVec3);

pub(super) struct Solid<'m> {
    mesh: &'m Mesh,
    scene_from_mesh: DAffine3,
    pub bounds: Bounds,
    /// Most solids are near no other, and never need it.
    faces: OnceLock<Bvh<Triangle>>,
}

impl<'m> Solid<'m> {
    pub fn new(mesh: &'m Mesh, scene_from_mesh: DAffine3) -> Self {
        let bounds =
            mesh.positions.iter().map(|position| scene_from_mesh.transform_point3(position.as_dvec3())).collect();
        Self { mesh, scene_from_mesh, bounds, faces: OnceLock::new() }
    }

    fn faces(&self) -> &Bvh<Triangle> {
        self.faces.get_or_init(|| {
            let corner =
                |vertex: u32| self.scene_from_mesh.transform_point3(self.mesh.positions[vertex as usize].as_dvec3());
            let faces = self.mesh.triangles.iter().map(|triangle| triangle.map(corner));
            let faces = faces.filter(|&face| normal(face).length_squared() > 1e-24);
            Bvh::new(faces.map(|face| (face.into_iter().collect(), face)).collect())
        })
    }

    /// To the surface, or `limit` if that is less.
    pub fn distance(&self, point: DVec3, limit: f64) -> f64 {
        let spot = Bounds { min: point, max: point };
        self.faces().least(limit, |bounds| bounds.gap(spot), |&face| nearest_point(face, point).distance(point))
    }

    /// By parity, so winding does not matter. Every ray must agree, so an open sheet has no inside.
    fn contains(&self, point: DVec3) -> bool {
        RAYS.iter().all(|&ray| {
            let meets = |bounds: &Bounds| {
                let (a, b) = ((bounds.min - point) / ray, (bounds.max - point) / ray);
                a.min(b).max_element().max(0.) <= a.max(b).min_element() + ON_PLANE
            };
            let mut is_inside = false;
            self.faces().visit(meets, |&face| is_inside ^= line_hit(face, point, ray).is_some_and(|along| along > 0.));
            is_inside
        })
    }

    /// Raises `deepest` to the deepest point of this surface within `other`.
    pub fn sink_into(&self, other: &Self, deepest: &mut Spot) {
        // A point that deep lies at least as far within the other's box.
        let core = other.bounds.grown(-deepest.0);
        if core.is_empty() || !core.overlaps(self.bounds) {
            return;
        }
        self.faces().visit(
            |bounds| bounds.overlaps(core),
            |face| {
                let (mut polygon, core) = (face.to_vec(), other.bounds.grown(-deepest.0));
                for normal in DVec3::AXES {
                    let (low, high) = (Plane { point: core.min, normal: -normal }, Plane { point: core.max, normal });
                    polygon = high.clip(&low.clip(&polygon));
                }
                if polygon.len() >= 3 {
                    other.cells(polygon, *face).iter().for_each(|cell| other.probe(cell, deepest));
                }
            },
        );
    }

    /// Cuts a polygon, which lies in `face`, wherever this surface passes through it.
    fn cells(&self, polygon: Vec<DVec3>, face: Triangle) -> Vec<Vec<DVec3>> {
        let (reach, up) = (polygon.iter().copied().collect::<Bounds>().grown(ON_PLANE), normal(face).normalize());
        let spans = |points: &[DVec3], height: &dyn Fn(DVec3) -> f64, margin: f64| {
            points.iter().any(|&at| height(at) > margin) && points.iter().any(|&at| height(at) < -margin)
        };
        let mut cells = vec![polygon];
        self.faces().visit(
            |bounds| bounds.overlaps(reach),
            |cutter| {
                if !spans(cutter, &|at| (at - face[0]).dot(up), -ON_PLANE) {
                    return;
                }
                let plane = Plane { point: cutter[0], normal: normal(*cutter).normalize() };
                let extent = cutter.iter().copied().collect::<Bounds>().grown(ON_PLANE);
                for index in 0..cells.len() {
                    let cell = &cells[index];
                    if cells.len() < MOST_CELLS
                        && spans(cell, &|at| plane.distance(at), ON_PLANE)
                        && extent.overlaps(cell.iter().copied().collect())
                    {
                        let (above, below) = (plane.flipped().clip(cell), plane.clip(cell));
                        cells[index] = above;
                        cells.push(below);
                    }
                }
            },
        );
        cells
    }

    /// Climbs from a cell's centre toward its deepest point.
    fn probe(&self, cell: &[DVec3], deepest: &mut Spot) {
        let center = cell.iter().sum::<DVec3>() / cell.len() as f64;
        let mut best = (self.distance(center, f64::INFINITY), center);
        let radius = cell.iter().map(|corner| corner.distance(center)).fold(0., f64::max);
        if best.0 <= ON_PLANE || best.0 + radius <= deepest.0 || !self.contains(center) {
            return;
        }
        // A cell that could not be cut far enough may reach outside, so each step is tested.
        for step in [0.999, 0.5, 0.25, 0.12, 0.06] {
            for point in cell.iter().map(move |&corner| best.1.lerp(corner, step)) {
                let depth = self.distance(point, f64::INFINITY);
                if depth > best.0 + ON_PLANE && self.contains(point) {
                    best = (depth, point);
                }
            }
            if best.0 < deepest.0 / 2. {
                break;
            }
        }
        if best.0 > deepest.0 {
            *deepest = best;
        }
    }

    /// Lowers `nearest` to the gap between the two surfaces.
    pub fn approach(&self, other: &Self, nearest: &mut Spot) {
        self.faces().least(
            nearest.0,
            |bounds| bounds.gap(other.bounds),
            |&face| {
                let own = face.into_iter().collect();
                other.faces().least(
                    nearest.0,
                    |bounds| bounds.gap(own),
                    |&near| {
                        let (a, b) = nearest_pair(face, near);
                        if a.distance(b) < nearest.0 {
                            *nearest = (a.distance(b), a.midpoint(b));
                        }
                        nearest.0
                    },
                )
            },
        );
    }

    /// The corners and centres of its faces.
    pub fn samples(&self) -> Vec<DVec3> {
        let mut samples = Vec::new();
        self.faces().visit(|_| true, |&[a, b, c]| samples.extend([a, (a + b + c) / 3.]));
        samples
    }
}

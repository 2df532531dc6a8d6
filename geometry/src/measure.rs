//! Areas, volumes and the like, of meshes as they are placed.

use glam::{DAffine3, DVec3};

use crate::{Bounds, Mesh, TriMesh};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Measures {
    pub bounds: Bounds,
    pub area: f64,
    /// Summed over the closed solids; none if there are only open surfaces.
    pub volume: Option<f64>,
    /// The number of holes through the closed solids.
    pub genus: Option<u32>,
    /// Of the volume, or failing that of the surface.
    pub centroid: DVec3,
    pub triangles: usize,
}

impl Mesh {
    /// The working mesh, placed, with the vertices that shading split joined again.
    pub fn placed(&self, transform: &DAffine3) -> TriMesh {
        let positions = self.positions.iter().map(|position| position.as_dvec3()).collect();
        let mut mesh = TriMesh { positions, triangles: self.triangles.to_vec() };
        if !self.normals.is_empty() || !self.uvs.is_empty() {
            mesh = mesh.welded();
        }
        mesh.transformed(transform)
    }

    pub fn measure(&self, world_from_mesh: &DAffine3) -> Measures {
        Measures::of([(self, world_from_mesh)])
    }
}

impl Measures {
    /// Of several meshes together. Open ones that close each other count as a solid.
    pub fn of<'a>(placed: impl IntoIterator<Item = (&'a Mesh, &'a DAffine3)>) -> Self {
        let (mut sums, mut open, mut open_count) = (Sums::default(), TriMesh::default(), 0);
        for (mesh, world_from_mesh) in placed {
            let origin = *sums.origin.get_or_insert(world_from_mesh.translation);
            let mut mesh = mesh.placed(&(DAffine3::from_translation(-origin) * *world_from_mesh));
            sums.add_surface(&mesh);
            if mesh.repair() {
                sums.add_solid(mesh);
            } else {
                open.append(&mesh);
                open_count += 1;
            }
        }
        if open_count > 1 && open.repair() {
            sums.add_solid(open);
        }
        sums.finish()
    }
}

#[derive(Default)]
struct Sums {
    /// Moments are taken about a point of the shape, which may lie far from the world's origin.
    origin: Option<DVec3>,
    total: Measures,
    area_moment: DVec3,
    volume_moment: DVec3,
}

impl Sums {
    fn add_surface(&mut self, mesh: &TriMesh) {
        self.total.triangles += mesh.triangles.len();
        for &triangle in &mesh.triangles {
            let (corners, area) = (mesh.corners(triangle), mesh.area_vector(triangle).length() / 2.0);
            self.total.bounds = corners.into_iter().fold(self.total.bounds, Bounds::with);
            self.total.area += area;
            self.area_moment += corners.iter().sum::<DVec3>() / 3.0 * area;
        }
    }

    fn add_solid(&mut self, mut mesh: TriMesh) {
        mesh.compact();
        let apex = mesh.positions[0];
        for &triangle in &mesh.triangles {
            let volume = mesh.cone(triangle, apex) / 6.0;
            *self.total.volume.get_or_insert(0.0) += volume;
            self.volume_moment += (mesh.corners(triangle).iter().sum::<DVec3>() + apex) / 4.0 * volume;
        }
        let mut shells = mesh.shells();
        let shells = (0..mesh.positions.len()).filter(|&vertex| shells.find(vertex) == vertex).count();
        let twice_genus = (2 * shells + mesh.edges().count).saturating_sub(mesh.positions.len() + mesh.triangles.len());
        *self.total.genus.get_or_insert(0) += twice_genus as u32 / 2;
    }

    fn finish(self) -> Measures {
        let (origin, total) = (self.origin.unwrap_or_default(), self.total);
        let centroid = match total.volume {
            Some(volume) if volume > total.area * 1e-9 => self.volume_moment / volume,
            _ => self.area_moment / total.area.max(f64::MIN_POSITIVE),
        };
        let bounds = Bounds { min: total.bounds.min + origin, max: total.bounds.max + origin };
        Measures { bounds, centroid: centroid + origin, ..total }
    }
}

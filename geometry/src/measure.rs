//! Areas, volumes and the like, of meshes as they are placed.
//!
//! A volume is the sum of the tetrahedra between a point and each triangle, which holds only for a closed mesh, so each
//! is repaired first. Sums are taken about a point of the shape, to keep their digits on a map. The genus comes from
//! Euler's formula. Solids are summed one by one, unless [`Measures::filled`] is asked.

use glam::{DAffine3, DVec3};

use crate::tolerance::ROUNDING;
use crate::{Bounds, Error, Mesh, TriMesh, boolean};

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
        Self::summed(placed, drop)
    }

    /// As [`Self::of`], but the volume counts once whatever several solids fill.
    pub fn filled<'a>(placed: impl IntoIterator<Item = (&'a Mesh, &'a DAffine3)>) -> Result<Self, Error> {
        let mut solids = Vec::new();
        let summed = Self::summed(placed, |solid| solids.push(solid));
        let overlap = boolean::overlap(solids)?;
        Ok(Self { volume: summed.volume.map(|volume| volume - overlap), ..summed })
    }

    /// Hands on each closed solid once it is counted.
    fn summed<'a>(placed: impl IntoIterator<Item = (&'a Mesh, &'a DAffine3)>, mut take: impl FnMut(TriMesh)) -> Self {
        let mut sums = Sums::default();
        let mut open = TriMesh::default();
        let mut open_count = 0;
        for (mesh, world_from_mesh) in placed {
            let origin = *sums.origin.get_or_insert(world_from_mesh.translation);
            let mut mesh = mesh.placed(&(DAffine3::from_translation(-origin) * *world_from_mesh));
            sums.add_surface(&mesh);
            if mesh.repair() {
                sums.add_solid(&mut mesh);
                take(mesh);
            } else {
                open.append(&mesh);
                open_count += 1;
            }
        }
        if open_count > 1 && open.repair() {
            sums.add_solid(&mut open);
            take(open);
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

    fn add_solid(&mut self, mesh: &mut TriMesh) {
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
            Some(volume) if volume > total.area * ROUNDING => self.volume_moment / volume,
            _ => self.area_moment / total.area.max(f64::MIN_POSITIVE),
        };
        let bounds = Bounds { min: total.bounds.min + origin, max: total.bounds.max + origin };
        Measures { bounds, centroid: centroid + origin, ..total }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::*;

    #[test]
    fn a_mirrored_frame_far_away_is_measured_as_it_is() {
        let frame = cut(block([0.0; 3], [3.0, 3.0, 1.0]), [block([1.0, 1.0, 0.0], [1.0; 3])]);
        let (mesh, _) = meshed(frame).faceted();
        let place = DVec3::new(5e5, 6e6, 0.0);
        let measures =
            mesh.measure(&(DAffine3::from_translation(place) * DAffine3::from_scale([-2.0, 1.0, 1.0].into())));
        assert!((measures.volume.unwrap() - 16.0).abs() < 1e-9 && (measures.area - 56.0).abs() < 1e-9);
        assert!(measures.genus == Some(1) && measures.centroid.abs_diff_eq(place, 1e-9));
    }

    #[test]
    fn overlaps_are_summed_or_counted_once() {
        let (cube, _) = meshed(block([0.0; 3], [2.0; 3])).faceted();
        let frames = [DAffine3::IDENTITY, DAffine3::from_translation(DVec3::ONE)];
        let placed = || frames.iter().map(|frame| (&cube, frame));
        assert!((Measures::of(placed()).volume.unwrap() - 16.0).abs() < 1e-9);
        assert!((Measures::filled(placed()).unwrap().volume.unwrap() - 15.0).abs() < 1e-9);
    }
}

//! A shape on its way to being a mesh. It stays a prism for as long as it can, since prisms are cheap to cut and share.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DMat3, DVec2, DVec3};

use crate::curve::{Conic, Curve};
use crate::profile::{Profile, rectangle};
use crate::sweep::{extrude, revolve};
use crate::{Bounds, Error, TriMesh};

#[derive(Clone, Debug)]
pub enum Form {
    /// A profile in the plane z = 0, moved along a vector.
    Prism(Profile, DVec3),
    Mesh(TriMesh),
}

/// A solid or a sheet, in coordinates of its own.
#[derive(Clone, Debug)]
pub struct Solid {
    pub form: Form,
    pub frame: DAffine3,
}

impl From<TriMesh> for Solid {
    fn from(mesh: TriMesh) -> Self {
        Self { form: Form::Mesh(mesh), frame: DAffine3::IDENTITY }
    }
}

impl Solid {
    pub fn prism(profile: Profile, vector: DVec3) -> Self {
        Self { form: Form::Prism(profile, vector), frame: DAffine3::IDENTITY }
    }

    /// From the origin to `size`.
    pub fn block(size: DVec3) -> Self {
        let base = Profile::area([rectangle(size.truncate())]);
        Self::prism(base, DVec3::Z * size.z).placed(&DAffine3::from_translation(size.with_z(0.0) / 2.0))
    }

    /// With its base from the origin to `size`, and its apex over the middle.
    pub fn pyramid(size: DVec3) -> Self {
        let base = rectangle(size.truncate()).into_iter().map(|corner| (corner + size.truncate() / 2.0).extend(0.0));
        let positions = base.chain([(size / 2.0).with_z(size.z)]).collect();
        TriMesh { positions, triangles: vec![[0, 2, 1], [0, 3, 2], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]] }.into()
    }

    /// Standing on the origin.
    pub fn cone(radius: f64, height: f64) -> Result<Self, Error> {
        Self::turned(vec![DVec2::ZERO, DVec2::X * radius, DVec2::Y * height])
    }

    pub fn sphere(radius: f64) -> Result<Self, Error> {
        let meridian = Conic { center: DVec3::ZERO, x: DVec3::NEG_Y * radius, y: DVec3::X * radius };
        let mut points = Vec::new();
        // In two halves, so that the equator has a vertex.
        meridian.trace(0.0, PI / 2.0, &mut points);
        meridian.trace(PI / 2.0, PI, &mut points);
        Self::turned(points.into_iter().map(DVec3::truncate).collect())
    }

    /// Turns an outline of radii and heights about z.
    fn turned(outline: Vec<DVec2>) -> Result<Self, Error> {
        let mesh = revolve(&[Profile::area([outline])], DVec3::ZERO, DVec3::Y, TAU)?;
        Ok(Self::from(mesh).placed(&DAffine3::from_mat3(DMat3::from_cols(DVec3::X, DVec3::Z, DVec3::NEG_Y))))
    }

    pub fn placed(self, transform: &DAffine3) -> Self {
        Self { frame: *transform * self.frame, ..self }
    }

    pub fn is_empty(&self) -> bool {
        match &self.form {
            Form::Prism(profile, _) => profile.is_empty(),
            Form::Mesh(mesh) => mesh.is_empty(),
        }
    }

    /// Its vertices, in its own coordinates.
    pub(crate) fn points(&self) -> impl Iterator<Item = DVec3> {
        let (prism, vertices) = match &self.form {
            Form::Prism(profile, vector) => (Some((profile, *vector)), &[][..]),
            Form::Mesh(mesh) => (None, &mesh.positions[..]),
        };
        let of_prism = prism.into_iter().flat_map(|(profile, vector)| {
            profile.points().flat_map(move |point| [point.extend(0.0), point.extend(0.0) + vector])
        });
        of_prism.chain(vertices.iter().copied())
    }

    /// Of its vertices, taken from its own coordinates by the transform.
    pub fn bounds(&self, transform: &DAffine3) -> Bounds {
        self.points().map(|point| transform.transform_point3(point)).collect()
    }

    /// In its own coordinates.
    pub fn into_mesh(self) -> Result<TriMesh, Error> {
        match self.form {
            Form::Prism(profile, vector) => extrude(&[profile], vector),
            Form::Mesh(mesh) => Ok(mesh),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::*;

    #[test]
    fn primitives() {
        check(Solid::block([1.0, 2.0, 3.0].into())).volume(6.0).area(22.0).genus(0);
        check(Solid::pyramid([6.0, 6.0, 4.0].into())).volume(48.0).area(96.0).genus(0);
        check(Solid::cone(3.0, 4.0).unwrap()).within(CURVED).volume(12.0 * PI).area(24.0 * PI).genus(0);
        check(Solid::sphere(3.0).unwrap()).within(CURVED).volume(36.0 * PI).area(36.0 * PI).genus(0);
    }
}

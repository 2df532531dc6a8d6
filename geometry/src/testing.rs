//! What the tests beside each algorithm share.

use glam::{DAffine3, DVec2, DVec3};

use crate::curve::{Conic, Curve};
use crate::profile::{Profile, Ring};
use crate::{Cutter, Measures, Solid, TriMesh};

/// Chords within tolerance lose this share of a small circle's area.
pub const CURVED: f64 = 0.012;
/// A mesh is kept in `f32`.
const EXACT: f64 = 1e-6;

pub fn ring(points: &[(f64, f64)]) -> Ring {
    points.iter().map(|&point| DVec2::from(point)).collect()
}

pub fn outline(points: &[(f64, f64)]) -> Profile {
    Profile::area([ring(points)])
}

pub fn block(corner: [f64; 3], size: [f64; 3]) -> Solid {
    Solid::block(size.into()).placed(&DAffine3::from_translation(corner.into()))
}

/// In the outer coordinates, and with nothing left for a fast path to recognise.
pub fn meshed(solid: Solid) -> TriMesh {
    let frame = solid.frame;
    solid.into_mesh().unwrap().transformed(&frame)
}

#[track_caller]
pub fn cut(mut host: Solid, cutters: impl IntoIterator<Item = Solid>) -> Solid {
    assert_eq!(host.subtract(cutters.into_iter().map(Cutter::Solid).collect()), []);
    host
}

/// The part of a ring about the origin between two radii and two angles, from one height to another.
pub fn sector(radii: [f64; 2], [from, to]: [f64; 2], [bottom, top]: [f64; 2]) -> Solid {
    let circle = |radius: f64| Conic { center: DVec3::ZERO, x: DVec3::X * radius, y: DVec3::Y * radius };
    let mut points = Vec::new();
    circle(radii[1]).trace(from, to, &mut points);
    circle(radii[0]).trace(to, from, &mut points);
    let plan = Profile::area([points.into_iter().map(DVec3::truncate).collect()]);
    Solid::prism(plan, DVec3::Z * (top - bottom)).placed(&DAffine3::from_translation(DVec3::Z * bottom))
}

/// What a plane curve encloses, a metre deep, so that its volume is that area.
pub fn enclosed(curve: &(dyn Curve + 'static)) -> Checked {
    check(Solid::prism(Profile::area([curve.points().into_iter().map(DVec3::truncate).collect()]), DVec3::Z))
}

pub fn check(solid: impl Into<Solid>) -> Checked {
    let (mesh, center) = meshed(solid.into()).faceted();
    Checked { measures: mesh.measure(&DAffine3::from_translation(center)), share: EXACT }
}

/// Measures, and the share by which they may be off.
#[derive(Clone, Copy)]
pub struct Checked {
    pub measures: Measures,
    share: f64,
}

impl Checked {
    pub fn within(self, share: f64) -> Self {
        Self { share, ..self }
    }

    #[track_caller]
    pub fn volume(self, wanted: f64) -> Self {
        self.near("volume", self.measures.volume, wanted)
    }

    #[track_caller]
    pub fn area(self, wanted: f64) -> Self {
        self.near("area", Some(self.measures.area), wanted)
    }

    #[track_caller]
    pub fn genus(self, wanted: u32) -> Self {
        assert_eq!(self.measures.genus, Some(wanted), "genus");
        self
    }

    #[track_caller]
    pub fn open(self) -> Self {
        assert_eq!(self.measures.volume, None, "volume");
        self
    }

    #[track_caller]
    fn near(self, what: &str, got: Option<f64>, wanted: f64) -> Self {
        assert!(got.is_some_and(|got| (got - wanted).abs() <= wanted * self.share), "{what} {got:?}, not {wanted}");
        self
    }
}

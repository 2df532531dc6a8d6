//! Planes, cylinders, spheres and tori, each placed by a rigid frame.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::{DAffine3, DVec2, DVec3};

use super::{Range, Surface};
use crate::chords::{arc_chords, between};

fn local(frame: &DAffine3, point: DVec3) -> DVec3 {
    frame.matrix3.transpose() * (point - frame.translation)
}

pub struct Flat(pub DAffine3);

impl Surface for Flat {
    fn point(&self, uv: DVec2) -> DVec3 {
        self.0.transform_point3(uv.extend(0.0))
    }

    fn ranges(&self) -> [Range; 2] {
        [Range::ENDLESS; 2]
    }

    fn locate(&self, point: DVec3, _: Option<DVec2>) -> DVec2 {
        local(&self.0, point).truncate()
    }

    fn breaks(&self, _: usize, _: DVec2, _: DVec2, _: &mut Vec<f64>) {}

    fn is_flat(&self) -> bool {
        true
    }
}

/// u turns about z, and v runs along it.
pub struct Cylinder {
    pub frame: DAffine3,
    pub radius: f64,
}

impl Surface for Cylinder {
    fn point(&self, uv: DVec2) -> DVec3 {
        self.frame.transform_point3((DVec2::from_angle(uv.x) * self.radius).extend(uv.y))
    }

    fn ranges(&self) -> [Range; 2] {
        [Range::TURN, Range::ENDLESS]
    }

    fn locate(&self, point: DVec3, _: Option<DVec2>) -> DVec2 {
        let point = local(&self.frame, point);
        DVec2::new(point.y.atan2(point.x), point.z)
    }

    fn breaks(&self, axis: usize, min: DVec2, max: DVec2, out: &mut Vec<f64>) {
        if axis == 0 {
            out.extend(between(min.x, max.x, arc_chords(self.radius, max.x - min.x)));
        }
    }
}

/// u turns about z, and v round the tube from its outside. With no major radius it is a sphere.
pub struct Torus {
    pub frame: DAffine3,
    pub major: f64,
    pub minor: f64,
}

impl Surface for Torus {
    fn point(&self, uv: DVec2) -> DVec3 {
        let tube = DVec2::from_angle(uv.y) * self.minor;
        self.frame.transform_point3((DVec2::from_angle(uv.x) * (self.major + tube.x)).extend(tube.y))
    }

    fn ranges(&self) -> [Range; 2] {
        let limit = if self.major == 0.0 { FRAC_PI_2 } else { PI };
        [Range::TURN, Range { start: -limit, end: limit, wraps: self.major != 0.0 }]
    }

    fn locate(&self, point: DVec3, _: Option<DVec2>) -> DVec2 {
        let point = local(&self.frame, point);
        DVec2::new(point.y.atan2(point.x), point.z.atan2(point.truncate().length() - self.major))
    }

    fn breaks(&self, axis: usize, min: DVec2, max: DVec2, out: &mut Vec<f64>) {
        let radius = if axis == 0 { self.major + self.minor } else { self.minor };
        out.extend(between(min[axis], max[axis], arc_chords(radius, max[axis] - min[axis])));
    }

    fn center_of_sphere(&self) -> Option<DVec3> {
        (self.major == 0.0).then_some(self.frame.translation)
    }
}

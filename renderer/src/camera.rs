//! Where the viewer stands and what they look at, in metres with Z up.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DMat3, DVec2, DVec3};
use serde::{Deserialize, Serialize};
use wythe_geometry::Bounds;

/// A camera that turns about a target and never rolls.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Camera {
    pub target: DVec3,
    pub distance: f64,
    /// Radians anticlockwise about Z; at 0 the camera looks along +Y.
    pub yaw: f64,
    /// Radians by which the camera looks down.
    pub pitch: f64,
    /// Vertical, in radians. An orthographic view is as tall as the perspective one is at the target.
    pub field_of_view: f64,
    pub orthographic: bool,
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            target: DVec3::ZERO,
            distance: 20.0,
            yaw: 35f64.to_radians(),
            pitch: 24f64.to_radians(),
            field_of_view: 35f64.to_radians(),
            orthographic: false,
        }
    }
}

impl Camera {
    /// A camera at `eye`. `up` only settles the heading when `direction` is vertical.
    pub fn looking(eye: DVec3, direction: DVec3, up: DVec3, distance: f64) -> Self {
        let forward = direction.try_normalize().unwrap_or(DVec3::Y);
        let heading = if forward.truncate().length() > 1e-6 { forward } else { up * -forward.z };
        Self {
            target: eye + forward * distance,
            distance,
            yaw: (-heading.x).atan2(heading.y),
            pitch: (-forward.z).clamp(-1.0, 1.0).asin(),
            ..Self::default()
        }
    }

    pub fn forward(&self) -> DVec3 {
        (DVec2::from_angle(self.yaw).perp() * self.pitch.cos()).extend(-self.pitch.sin())
    }

    pub fn right(&self) -> DVec3 {
        DVec2::from_angle(self.yaw).extend(0.0)
    }

    pub fn up(&self) -> DVec3 {
        self.right().cross(self.forward())
    }

    pub fn eye(&self) -> DVec3 {
        self.target - self.forward() * self.distance
    }

    /// The rotation into view space, where X is right, Y is up and the camera looks along −Z.
    pub fn view_from_world(&self) -> DMat3 {
        DMat3::from_cols(self.right(), self.up(), -self.forward()).transpose()
    }

    pub fn depth_of(&self, point: DVec3) -> f64 {
        (point - self.eye()).dot(self.forward())
    }

    /// The view's height in metres at `depth`.
    pub fn height_at(&self, depth: f64) -> f64 {
        2.0 * (self.field_of_view / 2.0).tan() * if self.orthographic { self.distance } else { depth }
    }

    /// Where `point` shows in a view of `size`, from its top left; `None` behind the eye.
    pub fn project(&self, point: DVec3, size: DVec2) -> Option<DVec2> {
        self.projector(size)(point)
    }

    /// As [`Self::project`], and much quicker for many points.
    pub fn projector(&self, size: DVec2) -> impl Fn(DVec3) -> Option<DVec2> + use<> {
        let (view_from_world, eye, is_orthographic) = (self.view_from_world(), self.eye(), self.orthographic);
        let unit_height = self.height_at(1.0);
        move |point| {
            let view = view_from_world * (point - eye);
            let height = if is_orthographic { unit_height } else { unit_height * -view.z };
            (height > 0.0).then(|| size / 2.0 + DVec2::new(view.x, -view.y) * size.y / height)
        }
    }

    /// The point that shows at `pixel` and lies at `depth`.
    pub fn unproject(&self, pixel: DVec2, size: DVec2, depth: f64) -> DVec3 {
        let across = (pixel - size / 2.0) * self.height_at(depth) / size.y;
        self.eye() + self.forward() * depth + self.right() * across.x - self.up() * across.y
    }

    /// Turns the camera while `pivot` keeps its place on screen.
    pub fn orbit(&mut self, pivot: DVec3, yaw: f64, pitch: f64) {
        let arm = self.view_from_world() * (self.target - pivot);
        self.yaw = (self.yaw + yaw).rem_euclid(TAU);
        self.pitch = (self.pitch + pitch).clamp(-FRAC_PI_2, FRAC_PI_2);
        self.target = pivot + self.view_from_world().transpose() * arm;
    }

    /// Scales the distance to `pivot` by `factor` while it keeps its place on screen.
    pub fn zoom(&mut self, pivot: DVec3, factor: f64) {
        let factor = (self.distance * factor).clamp(1e-3, 1e8) / self.distance;
        self.target = pivot + (self.target - pivot) * factor;
        self.distance *= factor;
    }

    /// The same direction of view, from where the boxes fill most of a view `aspect` wide to one tall.
    #[must_use]
    pub fn framing(self, boxes: impl IntoIterator<Item = Bounds>, aspect: f64) -> Self {
        let slope = DVec2::new(aspect, 1.0) * (self.field_of_view / 2.0).tan() * 0.9;
        let spread = if self.orthographic { DVec2::ZERO } else { slope };
        let view_from_world = self.view_from_world();
        let corners = boxes.into_iter().filter(|bounds| !bounds.is_empty()).flat_map(Bounds::corners);
        let corners: Vec<_> = corners.map(|corner| view_from_world * corner).collect();
        if corners.is_empty() {
            return self;
        }
        // Each side of the view is pushed out until it touches a corner.
        let sides = |spread: DVec2| {
            let low = corners.iter().map(|it| it.truncate() - spread * it.z).fold(DVec2::INFINITY, DVec2::min);
            let high = corners.iter().map(|it| it.truncate() + spread * it.z).fold(DVec2::NEG_INFINITY, DVec2::max);
            (low.midpoint(high), (high - low) / 2.0)
        };
        let depth = corners.iter().copied().collect::<Bounds>().center().z;
        let (mut middle, half) = sides(spread);
        let needed = (half / slope).max_element();
        for _ in 0..if self.orthographic { 0 } else { 3 } {
            // One direction has room to spare; centre it by the angle that it really takes.
            let angle = |it: &DVec3| (it.truncate() - middle).abs() / (needed - it.z).max(1e-9);
            middle = sides(corners.iter().map(angle).fold(DVec2::ZERO, DVec2::max)).0;
        }
        let distance = if self.orthographic { needed } else { needed - depth };
        Self { target: view_from_world.transpose() * middle.extend(depth), distance: distance.max(0.05), ..self }
    }

    /// The camera a fraction `t` of the way to `other`, turning the short way round.
    #[must_use]
    pub fn toward(self, other: Self, t: f64) -> Self {
        let mix = |from: f64, to: f64| from + (to - from) * t;
        Self {
            target: self.target.lerp(other.target, t),
            distance: mix(self.distance, other.distance),
            yaw: self.yaw + ((other.yaw - self.yaw + PI).rem_euclid(TAU) - PI) * t,
            pitch: mix(self.pitch, other.pitch),
            field_of_view: mix(self.field_of_view, other.field_of_view),
            orthographic: other.orthographic,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZE: DVec2 = DVec2::new(800.0, 600.0);

    #[test]
    fn orbit_and_zoom_keep_the_pivot_under_the_cursor() {
        for orthographic in [false, true] {
            let mut camera = Camera { target: DVec3::new(5e5, 6e6, 10.0), orthographic, ..Camera::default() };
            let pixel = DVec2::new(120.0, 450.0);
            let pivot = camera.unproject(pixel, SIZE, 14.0);
            camera.orbit(pivot, 0.7, -0.3);
            camera.zoom(pivot, 0.4);
            assert!(camera.project(pivot, SIZE).unwrap().distance(pixel) < 1e-4);
        }
    }

    #[test]
    fn framing_shows_every_corner() {
        let bounds = Bounds { min: DVec3::ZERO, max: DVec3::new(40.0, 3.0, 9.0) };
        let camera = Camera::default().framing([bounds], SIZE.x / SIZE.y);
        for corner in bounds.corners() {
            let pixel = camera.project(corner, SIZE).unwrap();
            assert_eq!(pixel.clamp(DVec2::ZERO, SIZE), pixel);
        }
    }

    #[test]
    fn looking_straight_down_takes_its_heading_from_up() {
        let camera = Camera::looking(DVec3::Z * 10.0, -DVec3::Z, DVec3::X, 10.0);
        assert!(camera.up().distance(DVec3::X) < 1e-9);
        assert!(camera.target.length() < 1e-9);
    }
}

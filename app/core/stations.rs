//! The place along an alignment that the user is at, and the section that slides with it.
//!
//! That section is one of the view's ordinary planes, so it is undone, saved and drawn as they are. It is known again
//! by standing on the alignment and square to it.

use glam::{DVec2, DVec3};
use wythe_geometry::Plane;
use wythe_ifc::shapes::Alignment;
use wythe_renderer::{Camera, MAX_PLANES};

use super::Core;
use super::federation::Element;
use super::tolerance::{ON_ALIGNMENT, PARALLEL};

/// Metres from which a station is looked at: a double track or a road fills the view.
const NEAR_VIEW: f64 = 30.0;
/// Radians by which a new section is seen from the side and from above, so that what lies beyond it shows.
const SLANT: [f64; 2] = [0.25, 0.2];
/// The camera aims this share of its distance above the line, since more stands on a track than lies under it.
const AIM_ABOVE: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub alignment: Element,
    /// Metres along its plan.
    pub distance: f64,
}

pub enum StationAction {
    /// Moves the mark, and the section if there is one.
    Mark(Place),
    /// As `Mark`, and the camera rides along with a section.
    Slide(Place),
    /// As `Slide`, and with no section the camera flies there.
    GoTo(Place),
    /// Adds a section there, and looks at it.
    Cut(Place),
    /// As `Cut`, but square on and without perspective.
    Face(Place),
}

/// It leaves what lies ahead, so left on screen is left of the line.
pub fn section_at(alignment: &Alignment, distance: f64) -> Plane {
    let ahead = alignment.track.heading(distance).with_z(0.0).normalize_or(DVec3::X);
    Plane { point: alignment.track.point(distance), normal: -ahead }
}

/// Where a point lies beside an alignment.
pub struct Beside {
    pub distance: f64,
    /// Metres to its left.
    pub offset: f64,
    /// Metres above it.
    pub rise: f64,
}

impl Beside {
    /// None if the point lies beyond one of its ends.
    pub fn of(alignment: &Alignment, point: DVec3) -> Option<Self> {
        let distance = alignment.track.nearest(point);
        let (ahead, away) = (alignment.track.heading(distance).truncate(), point - alignment.track.point(distance));
        let is_beyond = !alignment.reaches(distance + ahead.dot(away.truncate()));
        let offset = away.truncate().length().copysign(ahead.perp_dot(away.truncate()));
        (!is_beyond).then_some(Self { distance, offset, rise: away.z })
    }
}

impl Core {
    /// The section that stands square to the marked alignment, by its place in the view's list, and where it stands.
    pub fn station_cut(&self) -> Option<(usize, Place)> {
        let place = self.marked?;
        let alignment = self.federation.alignment(place.alignment)?;
        self.view().sections.iter().enumerate().find_map(|(index, plane)| {
            let stands_at = |&distance: &f64| {
                let square = section_at(alignment, distance);
                square.point.distance(plane.point) < ON_ALIGNMENT && square.normal.dot(plane.normal).abs() > PARALLEL
            };
            // An undo moves the section, and not the mark.
            let distance = Some(place.distance).filter(stands_at);
            let distance = distance.or_else(|| Some(alignment.track.nearest(plane.point)).filter(stands_at))?;
            Some((index, Place { distance, ..place }))
        })
    }

    /// Where the user is along an alignment.
    pub fn station(&self) -> Option<Place> {
        let marked = self.marked.filter(|place| self.federation.alignment(place.alignment).is_some());
        self.station_cut().map(|(_, place)| place).or(marked)
    }

    pub(super) fn act_on_station(&mut self, action: StationAction) {
        use StationAction::*;
        let (Mark(place) | Slide(place) | GoTo(place) | Cut(place) | Face(place)) = action;
        let Some(alignment) = self.federation.alignment(place.alignment) else { return };
        let distance = place.distance.max(0.0).min(alignment.track.length());
        let (square, cut) = (section_at(alignment, distance), self.station_cut());
        let near = NEAR_VIEW.min(alignment.track.length() / 2.0);
        self.marked = Some(Place { distance, ..place });
        let view = &mut self.looks.view;
        let camera = view.camera;
        match (action, cut) {
            (Cut(_) | Face(_), None) if view.sections.len() >= MAX_PLANES => {
                return self.inform("Six sections can cut at once. Remove one first.");
            }
            (action @ (Cut(_) | Face(_)), _) => {
                match cut {
                    Some((index, _)) => view.sections[index] = square,
                    None => view.sections.push(square),
                }
                let orthographic = matches!(action, Face(_));
                let [aside, pitch] = if orthographic { [0.0; 2] } else { SLANT };
                let yaw = DVec2::NEG_Y.angle_to(square.normal.truncate()) + aside;
                let target = square.point + DVec3::Z * near * AIM_ABOVE;
                view.camera = Camera { target, distance: near, yaw, pitch, orthographic, ..camera };
            }
            (action, Some((index, before))) => {
                let old = view.sections[index];
                let was_flipped = self.federation.alignment(before.alignment).map(|it| section_at(it, before.distance));
                let was_flipped = was_flipped.is_some_and(|square| square.normal.dot(old.normal) < 0.0);
                view.sections[index] = if was_flipped { square.flipped() } else { square };
                if !matches!(action, Mark(_)) {
                    view.camera = carried(camera, old, view.sections[index]);
                    self.camera_cuts += 1;
                }
            }
            (GoTo(_), None) => {
                view.camera = Camera { target: square.point, distance: camera.distance.min(3.0 * near), ..camera };
            }
            (Mark(_) | Slide(_), None) => {}
        }
        self.stop_following_load();
    }
}

/// The camera that sees one upright plane as this one sees another.
fn carried(camera: Camera, from: Plane, to: Plane) -> Camera {
    let turn = from.normal.truncate().angle_to(to.normal.truncate());
    Camera { target: to.point + (camera.target - from.point).rotate_z(turn), yaw: camera.yaw + turn, ..camera }
}

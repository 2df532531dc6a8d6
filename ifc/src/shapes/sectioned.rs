//! Solids and surfaces lofted through cross-sections.
//!
//! Each section's placement is taken relative to a frame that rides on the curve. Between two sections that pose is
//! blended while the frame follows the curve, so the solid bends with it. Every section gets a station of its own, even
//! where two stand at one place and make a step.

use glam::{DAffine3, DMat3, DQuat, DVec3};
use wythe_geometry::Solid;
use wythe_geometry::curve::{Curve, parameters};
use wythe_geometry::sweep::{Station, frames_along, loft_by_corners};

use super::alignment::is_length;
use super::axes::orthonormal;
use super::mapper::{Fault, Mapper, Result};
use crate::{Attr, Class, Entity, Value};

/// The position of the drafts' flag that keeps the sections upright.
const FIXED_AXIS_VERTICAL: usize = 3;

/// Where a cross-section stands.
#[derive(Clone, Copy)]
struct Pose {
    /// The curve's parameter.
    t: f64,
    /// How it lies in the frame that rides on the curve there.
    frame: DAffine3,
}

impl Mapper<'_> {
    /// An `IfcSectionedSolidHorizontal` or `IfcSectionedSurface`. A profile's x is to the left, and its y is up.
    pub fn sectioned(&self, item: Entity) -> Result<Solid> {
        let directrix = item.need(Attr::Directrix)?;
        let curve = self.directrix(directrix)?;
        let profile_from_curve = DMat3::from_cols(DVec3::Z, DVec3::X, DVec3::Y);
        let (mut poses, mut is_placed) = (Vec::new(), false);
        for position in item.get(Attr::CrossSectionPositions).entities() {
            is_placed = position.is_a(Class::IfcPlacement);
            // Before IFC4X3, the position is the distance itself.
            let point = position.get(Attr::Location).entity().unwrap_or(position);
            let turn =
                orthonormal(self.direction(position.get(Attr::Axis)), self.direction(position.get(Attr::RefDirection)));
            let frame = DAffine3::from_mat3_translation(
                profile_from_curve * turn * profile_from_curve.transpose(),
                profile_from_curve * self.offsets(point),
            );
            poses.push(Pose { t: self.distance_along(point, directrix)?, frame });
        }
        if poses.is_empty() {
            poses = self.bare_poses(item, directrix)?;
        }
        let mut riding = frames_along(&*curve, &stops(&*curve, &poses), |t, _| Some(curve.frame(t).y_axis));
        if item.nth(FIXED_AXIS_VERTICAL).boolean() == Some(true) && !is_placed {
            for (_, frame) in &mut riding {
                *frame = upright(frame);
            }
        }
        self.lofted(item, &poses, &riding)
    }

    /// Drafts of IFC4X3 give bare measures. Where these are parameters up to 1, they are shares of the whole curve.
    fn bare_poses(&self, item: Entity, directrix: Entity) -> Result<Vec<Pose>> {
        let (measures, (start, end)) = (item.get(Attr::CrossSectionPositions), self.directrix(directrix)?.domain());
        let share = |measure: Value| measure.real().filter(|share| !is_length(measure) && (0.0..=1.0).contains(share));
        let are_shares =
            measures.items().all(|it| it.type_name().is_some() && share(it).is_some()) && (end - start).is_finite();
        let mut poses = Vec::new();
        for measure in measures.items() {
            let t = match share(measure).filter(|_| are_shares) {
                Some(share) => Some(start + (end - start) * share),
                None => self.parameter_at(measure, directrix)?,
            };
            let t = t.ok_or_else(|| Fault::invalid(item, Attr::CrossSectionPositions))?;
            poses.push(Pose { t, frame: DAffine3::IDENTITY });
        }
        Ok(poses)
    }

    pub fn sectioned_spine(&self, item: Entity) -> Result<Solid> {
        let curve = self.curve(item.need(Attr::SpineCurve)?)?;
        let mut poses = Vec::new();
        for position in item.get(Attr::CrossSectionPositions).entities() {
            let frame = self.axes(position)?;
            poses.push(Pose { t: curve.closest(frame.translation), frame });
        }
        let riding = frames_along(&*curve, &stops(&*curve, &poses), |_, _| None);
        if riding.is_empty() {
            return Err(Fault::invalid(item, Attr::SpineCurve));
        }
        let places = places_of(&poses, &riding);
        for (pose, place) in poses.iter_mut().zip(places) {
            pose.frame = riding[place].1.inverse() * pose.frame;
        }
        self.lofted(item, &poses, &riding)
    }

    /// `riding` holds the frames on the curve, each with its parameter.
    fn lofted(&self, item: Entity, poses: &[Pose], riding: &[(f64, DAffine3)]) -> Result<Solid> {
        let sections: Vec<Entity> = item.get(Attr::CrossSections).entities().collect();
        let profiles = sections.iter().map(|&section| self.profile(section)).collect::<Result<Vec<_>>>()?;
        if poses.len() != profiles.len() || riding.is_empty() {
            return Err(Fault::invalid(item, Attr::CrossSectionPositions));
        }
        let places = places_of(poses, riding);
        let mut stations = Vec::with_capacity(riding.len());
        for (index, pose) in poses.iter().enumerate() {
            stations.push(Station { frame: riding[places[index]].1 * pose.frame, profile: index as f64 });
            let Some(next) = poses.get(index + 1) else { break };
            for &(t, frame) in riding.iter().take(places[index + 1]).skip(places[index] + 1) {
                let share = if next.t == pose.t { 0.0 } else { ((t - pose.t) / (next.t - pose.t)).clamp(0.0, 1.0) };
                stations.push(Station {
                    frame: frame * blend(&pose.frame, &next.frame, share),
                    profile: index as f64 + share,
                });
            }
        }
        let corners = self.corners_of_each(&sections)?;
        loft_by_corners(&profiles, &corners, &stations).map(Solid::from).map_err(Fault::geometry(item))
    }
}

/// A riding frame with neither its slope nor its roll.
fn upright(frame: &DAffine3) -> DAffine3 {
    let Some(ahead) = frame.z_axis.with_z(0.0).try_normalize() else { return *frame };
    DAffine3::from_cols(DVec3::Z.cross(ahead), DVec3::Z, ahead, frame.translation)
}

fn stops(curve: &dyn Curve, poses: &[Pose]) -> Vec<f64> {
    poses.windows(2).flat_map(|pair| parameters(curve, pair[0].t, pair[1].t)).collect()
}

/// Which of the riding frames each pose stands on. Both run in the same order.
fn places_of(poses: &[Pose], riding: &[(f64, DAffine3)]) -> Vec<usize> {
    let (mut places, mut place) = (Vec::with_capacity(poses.len()), 0);
    for pose in poses {
        let apart = |place: usize| (riding[place].0 - pose.t).abs();
        while place + 1 < riding.len() && apart(place + 1) <= apart(place) {
            place += 1;
        }
        places.push(place);
    }
    places
}

fn blend(a: &DAffine3, b: &DAffine3, share: f64) -> DAffine3 {
    if share <= 0.0 || share >= 1.0 {
        return if share <= 0.0 { *a } else { *b };
    }
    let [from, to] = [a, b].map(|pose| DQuat::from_mat3(&orthonormal(pose.z_axis.try_normalize(), Some(pose.x_axis))));
    DAffine3::from_rotation_translation(from.slerp(to, share), a.translation.lerp(b.translation, share))
}

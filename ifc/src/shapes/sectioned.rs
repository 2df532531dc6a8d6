//! Solids and surfaces lofted through cross-sections.

use glam::{DAffine3, DMat3, DQuat, DVec3};
use wythe_geometry::Solid;
use wythe_geometry::curve::{Curve, parameters};
use wythe_geometry::profile::Profile;
use wythe_geometry::sweep::{Station, frames_along, loft};

use super::axes::orthonormal;
use super::mapper::{Fault, Mapper, Result};
use crate::{Attr, Entity};

/// A cross-section's parameter on the curve, and how it lies in the frame that rides on the curve there.
type Pose = (f64, DAffine3);

impl Mapper<'_> {
    /// An `IfcSectionedSolidHorizontal` or `IfcSectionedSurface`. A profile's x is to the left, and its y is up.
    pub fn sectioned(&self, item: Entity) -> Result<Solid> {
        let directrix = item.need(Attr::Directrix)?;
        let curve = self.directrix(directrix)?;
        let profile_from_curve = DMat3::from_cols(DVec3::Z, DVec3::X, DVec3::Y);
        let poses = item.get(Attr::CrossSectionPositions).entities().map(|position| {
            let point = position.get(Attr::Location).entity().unwrap_or(position);
            let turn =
                orthonormal(self.direction(position.get(Attr::Axis)), self.direction(position.get(Attr::RefDirection)));
            let pose = DAffine3::from_mat3_translation(
                profile_from_curve * turn * profile_from_curve.transpose(),
                profile_from_curve * self.offsets(point),
            );
            Ok((self.distance_along(point, directrix)?, pose))
        });
        self.lofted(item, &*curve, &poses.collect::<Result<Vec<_>>>()?, |t| Some(curve.frame(t).y_axis))
    }

    pub fn sectioned_spine(&self, item: Entity) -> Result<Solid> {
        let curve = self.curve(item.need(Attr::SpineCurve)?)?;
        let frames = item
            .get(Attr::CrossSectionPositions)
            .entities()
            .map(|position| self.axes(position))
            .collect::<Result<Vec<_>>>()?;
        let mut poses: Vec<Pose> = frames.iter().map(|frame| (curve.closest(frame.translation), *frame)).collect();
        let riding = frames_along(&*curve, &stops(&*curve, &poses), |_, _| None);
        for (t, pose) in &mut poses {
            let nearest = riding.iter().min_by(|a, b| (a.0 - *t).abs().total_cmp(&(b.0 - *t).abs()));
            *pose = nearest.ok_or_else(|| Fault::invalid(item, Attr::SpineCurve))?.1.inverse() * *pose;
        }
        self.lofted(item, &*curve, &poses, |_| None)
    }

    fn lofted(
        &self,
        item: Entity,
        curve: &dyn Curve,
        poses: &[Pose],
        x: impl Fn(f64) -> Option<DVec3>,
    ) -> Result<Solid> {
        let profiles = item
            .get(Attr::CrossSections)
            .entities()
            .map(|profile| self.profile(profile))
            .collect::<Result<Vec<Profile>>>()?;
        if poses.len() < 2 || poses.len() != profiles.len() {
            return Err(Fault::invalid(item, Attr::CrossSectionPositions));
        }
        let sign = (poses[poses.len() - 1].0 - poses[0].0).signum();
        let stations = frames_along(curve, &stops(curve, poses), |t, _| x(t)).into_iter().map(|(t, frame)| {
            let index = poses.partition_point(|pose| (t - pose.0) * sign >= 0.0).clamp(1, poses.len() - 1) - 1;
            let (a, b) = (poses[index], poses[index + 1]);
            let share = if a.0 == b.0 { 1.0 } else { (t - a.0) / (b.0 - a.0) };
            Station { frame: frame * blend(&a.1, &b.1, share), profile: index as f64 + share }
        });
        loft(&profiles, &stations.collect::<Vec<_>>()).map(Solid::from).map_err(Fault::geometry(item))
    }
}

fn stops(curve: &dyn Curve, poses: &[Pose]) -> Vec<f64> {
    poses.windows(2).flat_map(|pair| parameters(curve, pair[0].0, pair[1].0)).collect()
}

fn blend(a: &DAffine3, b: &DAffine3, share: f64) -> DAffine3 {
    if share <= 0.0 || share >= 1.0 {
        return if share <= 0.0 { *a } else { *b };
    }
    let [from, to] = [a, b].map(|pose| DQuat::from_mat3(&orthonormal(pose.z_axis.try_normalize(), Some(pose.x_axis))));
    DAffine3::from_rotation_translation(from.slerp(to, share), a.translation.lerp(b.translation, share))
}

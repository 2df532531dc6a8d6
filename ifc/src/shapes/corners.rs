//! Names the corners of profiles, so that a taper or a loft joins like to like.
//!
//! A parametric profile's corners are named by their place in its family, whether they are rounded or not. A tagged
//! point is named by its tag. Any other corner is named by its curve's record, so it is known again in a profile that
//! is derived from the same curve, and is otherwise paired by where it lies. Guide curves are not followed.

use std::hash::{BuildHasher, Hash};

use glam::{DAffine2, DVec2};
use rustc_hash::{FxBuildHasher, FxHashMap};
use wythe_geometry::profile::fillet_ends;
use wythe_geometry::sweep::Corner;

use super::axes::in_plane;
use super::mapper::{Mapper, Result};
use super::profile::MIRRORED;
use crate::{Attr, Class, Entity, Value};

impl Mapper<'_> {
    /// For each of the profiles, which must have been read without a fault. None are needed if all are one.
    pub fn corners_of_each(&self, profiles: &[Entity]) -> Result<Vec<Vec<Corner>>> {
        if profiles.iter().all(|&profile| profile == profiles[0]) {
            return Ok(Vec::new());
        }
        // Reading the profiles has raised the same warnings.
        self.with_warnings(|| profiles.iter().map(|&profile| self.corners(profile)).collect()).0
    }

    fn corners(&self, profile: Entity) -> Result<Vec<Corner>> {
        self.nested(profile, || {
            let of_parent = || self.corners(profile.need(Attr::ParentProfile)?);
            let mut corners = Vec::new();
            match profile.class() {
                Class::IfcDerivedProfileDef => {
                    corners = moved(of_parent()?, in_plane(&self.operator(profile.need(Attr::Operator)?)?));
                }
                Class::IfcMirroredProfileDef => corners = moved(of_parent()?, MIRRORED),
                Class::IfcCompositeProfileDef => {
                    for part in profile.get(Attr::Profiles).entities() {
                        corners.extend(self.corners(part)?);
                    }
                }
                Class::IfcOpenCrossProfileDef => {
                    let points: Vec<_> = self.open_cross(profile)?.into_iter().enumerate().collect();
                    corners = tagged(profile, &points, profile.get(Attr::Tags));
                }
                // Its outline has two points for each of its curve's, in their order.
                Class::IfcCenterLineProfileDef => {}
                _ if profile.is_a(Class::IfcParameterizedProfileDef) => {
                    corners =
                        moved(self.parametric_corners(profile)?, in_plane(&self.position(profile, Attr::Position)?));
                }
                _ => {
                    for curves in [Attr::OuterCurve, Attr::InnerCurves, Attr::Curve] {
                        // A hole that cannot be read is not in the profile either.
                        corners.extend(profile.get(curves).entities().flat_map(|curve| self.joints(curve)).flatten());
                    }
                }
            }
            Ok(corners)
        })
    }

    fn parametric_corners(&self, profile: Entity) -> Result<Vec<Corner>> {
        let Some(rings) = self.cornered_rings(profile)? else {
            // A circle or an ellipse has only the point at which it starts.
            let starts = self.parametric(profile)?.polygons.into_iter().flatten().map(|ring| ring[0]);
            return Ok(starts.enumerate().map(|(ring, point)| named(point, ("round", ring))).collect());
        };
        let is_rectangle = profile.is_a(Class::IfcRectangleProfileDef);
        let family = if is_rectangle { Class::IfcRectangleProfileDef } else { profile.class() };
        let mut corners = Vec::new();
        for (ring, sharp) in rings.iter().enumerate() {
            for (index, point) in fillet_ends(sharp).into_iter().flatten().enumerate() {
                corners.push(named(point, (family.name(), ring, index)));
            }
        }
        Ok(corners)
    }

    /// Where a curve's segments meet, and its ends.
    fn joints(&self, curve: Entity) -> Result<Vec<Corner>> {
        if curve.class() == Class::IfcIndexedPolyCurve {
            return self.indexed_joints(curve);
        }
        if curve.is_a(Class::IfcCompositeCurve) {
            let mut corners = Vec::new();
            for segment in curve.get(Attr::Segments).entities() {
                let is_placed = segment.class() == Class::IfcCurveSegment;
                let parent = if is_placed { segment } else { segment.need(Attr::ParentCurve)? };
                corners.extend(self.nested(segment, || self.joints(parent))?);
            }
            return Ok(corners);
        }
        let mut points = self.outline(curve)?;
        if curve.class() != Class::IfcPolyline {
            points = vec![points[0], points[points.len() - 1]];
        }
        Ok(points.into_iter().enumerate().map(|(index, point)| named(point, (curve.id(), index))).collect())
    }

    fn indexed_joints(&self, curve: Entity) -> Result<Vec<Corner>> {
        let list = curve.need(Attr::Points)?;
        let points = self.point_list(list)?;
        let mut is_joint = vec![curve.get(Attr::Segments).items().next().is_none(); points.len()];
        for segment in curve.get(Attr::Segments).items() {
            // The middle point of an arc is no corner.
            let step = if super::curve::is_arc(segment) { 2 } else { 1 };
            for index in segment.items().step_by(step).filter_map(|index| index.index(points.len())) {
                is_joint[index] = true;
            }
        }
        let joints = points.iter().map(|point| point.truncate()).enumerate().filter(|(index, _)| is_joint[*index]);
        Ok(tagged(curve, &joints.collect::<Vec<_>>(), list.get(Attr::TagList)))
    }
}

/// Each point comes with its place in the list of tags. A tag that is given twice, where a breakline branches, names
/// both its first point and its last.
fn tagged(owner: Entity, points: &[(usize, DVec2)], tags: Value) -> Vec<Corner> {
    let tags: Vec<_> = tags.items().map(|tag| tag.text().filter(|tag| !tag.is_empty())).collect();
    let (mut corners, mut ends) = (Vec::new(), FxHashMap::default());
    for &(index, point) in points {
        corners.push(named(point, (owner.id(), index)));
        if let Some(Some(tag)) = tags.get(index) {
            ends.entry(tag).or_insert([point; 2])[1] = point;
        }
    }
    for (tag, [first, last]) in ends {
        corners.extend([named(first, (tag, "first")), named(last, (tag, "last"))]);
    }
    corners
}

fn named(point: DVec2, name: impl Hash) -> Corner {
    Corner { point, name: FxBuildHasher.hash_one(name) }
}

fn moved(mut corners: Vec<Corner>, transform: DAffine2) -> Vec<Corner> {
    for corner in &mut corners {
        corner.point = transform.transform_point2(corner.point);
    }
    corners
}

//! Profiles.
//!
//! Each becomes rings of points in its own plane. Rectangles, trapezia and steel sections are first lists of corners
//! with radii, which one routine rounds. A profile that encloses nothing is a fault; a hole that cannot be read is a
//! warning.

use glam::{DAffine2, DVec2, DVec3};
use wythe_geometry::profile::{Profile, ellipse, rectangle, rounded};

use super::axes::in_plane;
use super::mapper::{Fault, Mapper, Result};
use super::steel::Corner;
use crate::{Attr, Class, Entity};

pub(super) const MIRRORED: DAffine2 = DAffine2::from_cols(DVec2::NEG_X, DVec2::Y, DVec2::ZERO);

impl Mapper<'_> {
    pub fn profile(&self, profile: Entity) -> Result<Profile> {
        let made = self.nested(profile, || match profile.class() {
            Class::IfcArbitraryClosedProfileDef | Class::IfcArbitraryProfileDefWithVoids => self.closed(profile),
            Class::IfcArbitraryOpenProfileDef => Ok(Profile::line(self.outline(profile.need(Attr::Curve)?)?)),
            Class::IfcCenterLineProfileDef => {
                Ok(Profile::thickened(self.outline(profile.need(Attr::Curve)?)?, self.size(profile, Attr::Thickness)?))
            }
            Class::IfcOpenCrossProfileDef => Ok(Profile::line(self.open_cross(profile)?)),
            Class::IfcDerivedProfileDef => {
                self.derived(profile, in_plane(&self.operator(profile.need(Attr::Operator)?)?))
            }
            Class::IfcMirroredProfileDef => self.derived(profile, MIRRORED),
            Class::IfcCompositeProfileDef => {
                let mut all = Profile::default();
                for part in profile.get(Attr::Profiles).entities() {
                    all.extend(self.profile(part)?);
                }
                Ok(all)
            }
            _ => Ok(self.parametric(profile)?.transformed(&in_plane(&self.position(profile, Attr::Position)?))),
        })?;
        if made.is_empty() { Err(Fault::at(profile, "encloses no area")) } else { Ok(made) }
    }

    /// A curve's chords in the plane.
    pub fn outline(&self, curve: Entity) -> Result<Vec<DVec2>> {
        Ok(self.chords(curve)?.into_iter().map(DVec3::truncate).collect())
    }

    fn closed(&self, profile: Entity) -> Result<Profile> {
        let mut rings = vec![self.outline(profile.need(Attr::OuterCurve)?)?];
        for hole in profile.get(Attr::InnerCurves).entities() {
            rings.extend(self.or_skip(self.outline(hole))?);
        }
        Ok(Profile::area(rings))
    }

    fn derived(&self, profile: Entity, transform: DAffine2) -> Result<Profile> {
        Ok(self.profile(profile.need(Attr::ParentProfile)?)?.transformed(&transform))
    }

    /// Its points in order, even where a width of nothing repeats one.
    pub fn open_cross(&self, profile: Entity) -> Result<Vec<DVec2>> {
        let (widths, slopes) = (profile.reals(Attr::Widths)?, profile.reals(Attr::Slopes)?);
        if widths.len() != slopes.len() {
            self.warn(Fault::at(profile, "has widths and slopes that differ in number; the spare ones are left out"));
        }
        let start = profile.get(Attr::OffsetPoint).entity().map(|point| self.point(point)).transpose()?;
        let mut points = vec![start.unwrap_or_default().truncate()];
        for (width, slope) in widths.into_iter().zip(slopes) {
            let step = DVec2::from_angle(slope * self.radians);
            let step = if profile.flag(Attr::HorizontalWidths) { step / step.x.abs() } else { step };
            points.push(points[points.len() - 1] + step * width * self.metres);
        }
        Ok(points)
    }

    /// Before its position.
    pub fn parametric(&self, profile: Entity) -> Result<Profile> {
        let size = |attribute| self.size(profile, attribute);
        Ok(match profile.class() {
            // The commonest by far, and it needs no rounding.
            Class::IfcRectangleProfileDef => {
                Profile::area([rectangle(DVec2::new(size(Attr::XDim)?, size(Attr::YDim)?))])
            }
            Class::IfcCircleProfileDef => Profile::ring(size(Attr::Radius)?, 0.0),
            Class::IfcCircleHollowProfileDef => {
                Profile::ring(size(Attr::Radius)?, size(Attr::Radius)? - size(Attr::WallThickness)?)
            }
            Class::IfcEllipseProfileDef => Profile::area([ellipse(size(Attr::SemiAxis1)?, size(Attr::SemiAxis2)?)]),
            _ => Profile::area(self.cornered_rings(profile)?.iter().flatten().map(|corners| rounded(corners))),
        })
    }

    /// The outer ring of a parametric profile and any hole, before they are rounded. None for a round profile.
    pub fn cornered_rings(&self, profile: Entity) -> Result<Option<Vec<Vec<Corner>>>> {
        let size = |attribute| self.size(profile, attribute);
        let sides = || Ok(DVec2::new(size(Attr::XDim)?, size(Attr::YDim)?));
        let oblong = |sides: DVec2, radius| -> Vec<Corner> {
            let radius = self.optional_length(profile, radius).unwrap_or(0.0);
            rectangle(sides).into_iter().map(|corner| (corner, radius)).collect()
        };
        Ok(Some(match profile.class() {
            Class::IfcCircleProfileDef | Class::IfcCircleHollowProfileDef | Class::IfcEllipseProfileDef => {
                return Ok(None);
            }
            Class::IfcRectangleProfileDef | Class::IfcRoundedRectangleProfileDef => {
                vec![oblong(sides()?, Attr::RoundingRadius)]
            }
            Class::IfcRectangleHollowProfileDef => {
                let (outer, inner) =
                    (oblong(sides()?, Attr::OuterFilletRadius), sides()? - 2.0 * size(Attr::WallThickness)?);
                // Walls that meet leave a solid bar.
                if inner.min_element() > 0.0 {
                    vec![outer, oblong(inner, Attr::InnerFilletRadius)]
                } else {
                    vec![outer]
                }
            }
            Class::IfcTrapeziumProfileDef => {
                let bottom = size(Attr::BottomXDim)?;
                let top = size(Attr::TopXDim)?;
                let height = size(Attr::YDim)?;
                let offset = self.length(profile, Attr::TopXOffset)?;
                let center = DVec2::new(offset.min(0.0) + bottom.max(offset + top), height) / 2.0;
                let corners = [(0.0, 0.0), (bottom, 0.0), (offset + top, height), (offset, height)];
                vec![corners.map(|corner| (DVec2::from(corner) - center, 0.0)).into()]
            }
            _ => vec![self.steel_section(profile)?],
        }))
    }
}

//! Profiles.

use glam::{DAffine2, DVec2, DVec3};
use wythe_geometry::profile::{Profile, ellipse, rectangle, rounded};

use super::axes::in_plane;
use super::mapper::{Fault, Mapper, Result};
use crate::{Attr, Class, Entity};

impl Mapper<'_> {
    pub fn profile(&self, profile: Entity) -> Result<Profile> {
        let made = self.nested(profile, || match profile.class() {
            Class::IfcArbitraryClosedProfileDef | Class::IfcArbitraryProfileDefWithVoids => self.closed(profile),
            Class::IfcArbitraryOpenProfileDef => Ok(Profile::line(self.outline(profile.need(Attr::Curve)?)?)),
            Class::IfcCenterLineProfileDef => {
                Ok(Profile::thickened(self.outline(profile.need(Attr::Curve)?)?, self.size(profile, Attr::Thickness)?))
            }
            Class::IfcOpenCrossProfileDef => self.open_cross(profile),
            Class::IfcDerivedProfileDef => {
                self.derived(profile, in_plane(&self.operator(profile.need(Attr::Operator)?)?))
            }
            Class::IfcMirroredProfileDef => self.derived(profile, DAffine2::from_scale(DVec2::new(-1.0, 1.0))),
            Class::IfcCompositeProfileDef => {
                profile.get(Attr::Profiles).entities().try_fold(Profile::default(), |mut all, part| {
                    all.extend(self.profile(part)?);
                    Ok(all)
                })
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

    fn open_cross(&self, profile: Entity) -> Result<Profile> {
        let list = |attribute| profile.get(attribute).reals().ok_or_else(|| Fault::invalid(profile, attribute));
        let start = profile.get(Attr::OffsetPoint).entity().map(|point| self.point(point)).transpose()?;
        let mut points = vec![start.unwrap_or_default().truncate()];
        for (width, slope) in list(Attr::Widths)?.into_iter().zip(list(Attr::Slopes)?) {
            let step = DVec2::from_angle(slope * self.radians);
            let step = if profile.flag(Attr::HorizontalWidths) { step / step.x.abs() } else { step };
            points.push(points[points.len() - 1] + step * width * self.metres);
        }
        Ok(Profile::line(points))
    }

    fn parametric(&self, profile: Entity) -> Result<Profile> {
        let size = |attribute| self.size(profile, attribute);
        let sides = || Ok(DVec2::new(size(Attr::XDim)?, size(Attr::YDim)?));
        let round = |sides: DVec2, radius| {
            let radius = self.optional_length(profile, radius).unwrap_or(0.0);
            rounded(&rectangle(sides).into_iter().map(|corner| (corner, radius)).collect::<Vec<_>>())
        };
        Ok(match profile.class() {
            Class::IfcRectangleProfileDef => Profile::area([rectangle(sides()?)]),
            Class::IfcRoundedRectangleProfileDef => Profile::area([round(sides()?, Attr::RoundingRadius)]),
            Class::IfcRectangleHollowProfileDef => {
                let inner = Some(sides()? - 2.0 * size(Attr::WallThickness)?).filter(|inner| inner.min_element() > 0.0);
                let hole = inner.map(|inner| round(inner, Attr::InnerFilletRadius));
                Profile::area([round(sides()?, Attr::OuterFilletRadius)].into_iter().chain(hole))
            }
            Class::IfcCircleProfileDef => Profile::ring(size(Attr::Radius)?, 0.0),
            Class::IfcCircleHollowProfileDef => {
                Profile::ring(size(Attr::Radius)?, size(Attr::Radius)? - size(Attr::WallThickness)?)
            }
            Class::IfcEllipseProfileDef => Profile::area([ellipse(size(Attr::SemiAxis1)?, size(Attr::SemiAxis2)?)]),
            Class::IfcTrapeziumProfileDef => {
                let (bottom, top, height) = (size(Attr::BottomXDim)?, size(Attr::TopXDim)?, size(Attr::YDim)?);
                let offset = self.length(profile, Attr::TopXOffset)?;
                let center = DVec2::new(offset.min(0.0) + bottom.max(offset + top), height) / 2.0;
                let corners = [(0.0, 0.0), (bottom, 0.0), (offset + top, height), (offset, height)];
                Profile::area([corners.map(|corner| DVec2::from(corner) - center).into()])
            }
            _ => Profile::area([rounded(&self.steel_section(profile)?)]),
        })
    }
}

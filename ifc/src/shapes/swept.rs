//! Extruded, revolved and swept solids.
//!
//! A plain extrusion stays a prism, which is cheap to cut and to share. The others are lofted into meshes at once, and
//! differ only in what turns the profile about its path: a surface's normal, a fixed direction, the cant, or nothing.

use std::rc::Rc;

use glam::DVec3;
use wythe_geometry::Solid;
use wythe_geometry::curve::Composite;
use wythe_geometry::profile::Profile;
use wythe_geometry::surface::normal;
use wythe_geometry::sweep::{Corner, extrude_by_corners, revolve_by_corners, sweep};

use super::mapper::{Fault, Mapper, Result};
use super::tolerance::LEAST_LENGTH;
use crate::{Attr, Class, Entity, Value};

impl Mapper<'_> {
    /// An `IfcSweptAreaSolid`, or an `IfcSweptSurface`.
    pub fn swept(&self, item: Entity) -> Result<Solid> {
        let profile = match item.get(Attr::SweptCurve).entity() {
            Some(curve) => self.profile(curve)?.into_lines(),
            None => self.profile(item.need(Attr::SweptArea)?)?,
        };
        let solid = match item.class() {
            Class::IfcExtrudedAreaSolid | Class::IfcSurfaceOfLinearExtrusion => {
                Solid::prism(profile, self.extrusion(item)?)
            }
            Class::IfcRevolvedAreaSolid | Class::IfcSurfaceOfRevolution => self.revolved(item, &[profile], &[])?,
            Class::IfcExtrudedAreaSolidTapered | Class::IfcRevolvedAreaSolidTapered => self.tapered(item, profile)?,
            _ => self.along_directrix(item, profile)?,
        };
        Ok(solid.placed(&self.position(item, Attr::Position)?))
    }

    fn tapered(&self, item: Entity, start: Profile) -> Result<Solid> {
        let ends = [item.need(Attr::SweptArea)?, item.need(Attr::EndSweptArea)?];
        let profiles = [start, self.profile(ends[1])?];
        let corners = self.corners_of_each(&ends)?;
        if item.class() == Class::IfcRevolvedAreaSolidTapered {
            return self.revolved(item, &profiles, &corners);
        }
        extrude_by_corners(&profiles, &corners, self.extrusion(item)?).map(Solid::from).map_err(Fault::geometry(item))
    }

    fn extrusion(&self, item: Entity) -> Result<DVec3> {
        let vector =
            self.direction(item.get(Attr::ExtrudedDirection)).unwrap_or(DVec3::Z) * self.length(item, Attr::Depth)?;
        if vector.z.abs() > LEAST_LENGTH { Ok(vector) } else { Err(Fault::at(item, "has no depth")) }
    }

    fn revolved(&self, item: Entity, profiles: &[Profile], corners: &[Vec<Corner>]) -> Result<Solid> {
        let (axis, angle) = match item.get(Attr::AxisPosition).entity() {
            Some(axis) => (axis, std::f64::consts::TAU),
            None => (
                item.need(Attr::Axis)?,
                self.angle(item, Attr::Angle).ok_or_else(|| Fault::invalid(item, Attr::Angle))?,
            ),
        };
        let axis = self.axes(axis)?;
        revolve_by_corners(profiles, corners, axis.translation, axis.z_axis, angle)
            .map(Solid::from)
            .map_err(Fault::geometry(item))
    }

    fn along_directrix(&self, item: Entity, profile: Profile) -> Result<Solid> {
        let curve = self.directrix(item.need(Attr::Directrix)?)?;
        let range = self.swept_range(item, &curve)?;
        let fixed = self.direction(item.get(Attr::FixedReference));
        let mesh = match item.class() {
            Class::IfcSurfaceCurveSweptAreaSolid => {
                let surface = self.surface(item.need(Attr::ReferenceSurface)?)?;
                sweep(profile, &*curve, range, |_, point| normal(&*surface, surface.locate(point, None)))
            }
            Class::IfcDirectrixDerivedReferenceSweptAreaSolid if curve.up(range.0).is_some() => {
                let on_curve = fixed.map(|fixed| curve.frame(curve.domain().0).matrix3.transpose() * fixed);
                sweep(profile, &*curve, range, |t, _| Some(curve.frame(t).matrix3 * on_curve?))
            }
            _ => sweep(profile, &*curve, range, |_, _| fixed),
        };
        mesh.map(Solid::from).map_err(Fault::geometry(item))
    }

    /// The drafts' `IfcInclinedReferenceSweptAreaSolid`. Its profile's x is to the left, and rolls with the cant.
    pub fn inclined_sweep(&self, item: Entity) -> Result<Solid> {
        let [area, position, directrix, start, end, _, cant] = std::array::from_fn(|index| item.nth(index));
        let area = area.entity().ok_or_else(|| Fault::invalid(item, Attr::SweptArea))?;
        let directrix = directrix.entity().ok_or_else(|| Fault::invalid(item, Attr::Directrix))?;
        let curve = self.inclined(self.directrix(directrix)?, cant.entity())?;
        let parameter = |distance: Value| match distance.entity() {
            Some(point) => self.distance_along(point, directrix).map(Some),
            None => self.parameter_at(distance, directrix),
        };
        let (first, last) = curve.domain();
        let range = (parameter(start)?.unwrap_or(first).max(first), parameter(end)?.unwrap_or(last).min(last));
        if !(range.1 - range.0).is_normal() || range.1 < range.0 {
            return Err(Fault::at(item, "sweeps no length of its directrix"));
        }
        let mesh = sweep(self.profile(area)?, &*curve, range, |t, _| Some(curve.frame(t).y_axis));
        let placement = position.entity().map(|position| self.axes(position)).transpose()?;
        Ok(Solid::from(mesh.map_err(Fault::geometry(item))?).placed(&placement.unwrap_or_default()))
    }

    pub fn swept_disk(&self, item: Entity) -> Result<Solid> {
        let (radius, inner) =
            (self.size(item, Attr::Radius)?, self.optional_size(item, Attr::InnerRadius).unwrap_or(0.0));
        if inner >= radius {
            self.warn(Fault::at(item, "is no wider than its bore, and is drawn with none"));
        }
        let mut curve = self.curve(item.need(Attr::Directrix)?)?;
        let mut range = self.swept_range(item, &curve)?;
        if let Some(fillet) = self.optional_size(item, Attr::FilletRadius) {
            let mut corners = Vec::new();
            curve.trace(range.0, range.1, &mut corners);
            curve = Rc::new(Composite::filleted(corners, fillet).ok_or_else(|| Fault::invalid(item, Attr::Directrix))?);
            range = curve.domain();
        }
        sweep(Profile::ring(radius, inner), &*curve, range, |_, _| None).map(Solid::from).map_err(Fault::geometry(item))
    }
}

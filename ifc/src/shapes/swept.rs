//! Extruded, revolved and swept solids.

use std::rc::Rc;

use glam::DVec3;
use wythe_geometry::Solid;
use wythe_geometry::curve::{Composite, SharedCurve, Trimmed};
use wythe_geometry::profile::Profile;
use wythe_geometry::surface::normal;
use wythe_geometry::sweep::{extrude, revolve, sweep};

use super::alignment::is_length;
use super::mapper::{Fault, Mapper, Result};
use crate::{Attr, Class, Entity};

impl Mapper<'_> {
    /// An `IfcSweptAreaSolid`, or an `IfcSweptSurface`.
    pub fn swept(&self, item: Entity) -> Result<Solid> {
        let profile = match item.get(Attr::SweptCurve).entity() {
            Some(curve) => self.profile(curve)?.into_lines(),
            None => self.profile(item.need(Attr::SweptArea)?)?,
        };
        let with_end = |profile| Ok([profile, self.profile(item.need(Attr::EndSweptArea)?)?]);
        let solid = match item.class() {
            Class::IfcExtrudedAreaSolid | Class::IfcSurfaceOfLinearExtrusion => {
                Ok(Solid::prism(profile, self.extrusion(item)?))
            }
            Class::IfcExtrudedAreaSolidTapered => extrude(&with_end(profile)?, self.extrusion(item)?).map(Solid::from),
            Class::IfcRevolvedAreaSolid | Class::IfcSurfaceOfRevolution => Ok(self.revolved(item, &[profile])?),
            Class::IfcRevolvedAreaSolidTapered => Ok(self.revolved(item, &with_end(profile)?)?),
            _ => Ok(self.along_directrix(item, profile)?),
        };
        Ok(solid.map_err(Fault::geometry(item))?.placed(&self.position(item, Attr::Position)?))
    }

    pub fn extrusion(&self, item: Entity) -> Result<DVec3> {
        let vector =
            self.direction(item.get(Attr::ExtrudedDirection)).unwrap_or(DVec3::Z) * self.length(item, Attr::Depth)?;
        if vector.z.abs() > 1e-12 { Ok(vector) } else { Err(Fault::at(item, "has no depth")) }
    }

    fn revolved(&self, item: Entity, profiles: &[Profile]) -> Result<Solid> {
        let (axis, angle) = match item.get(Attr::AxisPosition).entity() {
            Some(axis) => (axis, std::f64::consts::TAU),
            None => (
                item.need(Attr::Axis)?,
                self.angle(item, Attr::Angle).ok_or_else(|| Fault::invalid(item, Attr::Angle))?,
            ),
        };
        let axis = self.axes(axis)?;
        revolve(profiles, axis.translation, axis.z_axis, angle).map(Solid::from).map_err(Fault::geometry(item))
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

    pub fn swept_disk(&self, item: Entity) -> Result<Solid> {
        let profile =
            Profile::ring(self.size(item, Attr::Radius)?, self.optional_length(item, Attr::InnerRadius).unwrap_or(0.0));
        let mut curve = self.curve(item.need(Attr::Directrix)?)?;
        let mut range = self.swept_range(item, &curve)?;
        if let Ok(radius) = self.size(item, Attr::FilletRadius) {
            let mut corners = Vec::new();
            curve.trace(range.0, range.1, &mut corners);
            curve = Rc::new(Composite::filleted(corners, radius).ok_or_else(|| Fault::invalid(item, Attr::Directrix))?);
            range = curve.domain();
        }
        sweep(profile, &*curve, range, |_, _| None).map(Solid::from).map_err(Fault::geometry(item))
    }

    /// The curve's parameters at `StartParam` and `EndParam`.
    fn swept_range(&self, item: Entity, curve: &SharedCurve) -> Result<(f64, f64)> {
        let (directrix, (start, end)) = (item.need(Attr::Directrix)?, curve.domain());
        let [from, to] = [Attr::StartParam, Attr::EndParam].map(|attribute| item.get(attribute));
        let scale = self.parameter_scale(directrix, curve)?;
        let total = scale.last().map_or(f64::INFINITY, |last| last.0);
        // Exporters count a chain of segments in the standard's way, by segments, by length, or from 0 to 1.
        let means_whole = |to: f64| {
            let length = Trimmed::whole(curve.clone()).length() / self.metres;
            let whole = [1.0, directrix.get(Attr::Segments).items().count() as f64, length];
            to >= total * 0.9999 || whole.iter().any(|whole| (to - whole).abs() <= whole * 2e-3)
        };
        let parameter = |value: crate::Value| {
            let given = value.real()?;
            let next = scale.partition_point(|step| step.0 < given).clamp(1, scale.len().max(2) - 1);
            Some(match scale.get(next - 1..=next) {
                _ if is_length(value) => {
                    curve.advance(if start.is_finite() { start } else { 0.0 }, given * self.metres)
                }
                Some([a, b]) => (a.1 + (b.1 - a.1) * (given - a.0) / (b.0 - a.0)).max(start).min(end),
                _ => given * self.parameter_unit(directrix),
            })
        };
        let is_whole = !scale.is_empty()
            && !is_length(to)
            && from.real().unwrap_or(0.0) == 0.0
            && to.real().is_none_or(means_whole);
        let (from, to) =
            if is_whole { (start, end) } else { (parameter(from).unwrap_or(start), parameter(to).unwrap_or(end)) };
        let range = match curve.period() {
            Some(period) if to <= from => (from, to + period),
            Some(period) => (from, to.min(from + period)),
            // A trimmed curve's parameter starts at zero, but exporters also give its basis's.
            None if directrix.class() == Class::IfcTrimmedCurve && to > end * 1.001 => (start, end),
            None => (from.max(start).min(end), to.max(start).min(end)),
        };
        if (range.1 - range.0).is_normal() {
            Ok(range)
        } else {
            Err(Fault::at(item, "sweeps no length of its directrix"))
        }
    }

    /// For a chain of segments, the file's parameter and ours at each joint.
    fn parameter_scale(&self, directrix: Entity, curve: &SharedCurve) -> Result<Vec<(f64, f64)>> {
        let mut scale = vec![(0.0, 0.0)];
        match directrix.class() {
            Class::IfcPolyline | Class::IfcIndexedPolyCurve => scale.push((curve.domain().1, curve.domain().1)),
            Class::IfcCompositeCurve if self.parameter_unit(directrix) == 1.0 => {
                for segment in
                    directrix.get(Attr::Segments).entities().filter(|segment| segment.class() != Class::IfcCurveSegment)
                {
                    let parent = segment.need(Attr::ParentCurve)?;
                    let ((start, end), last) = (self.curve(parent)?.domain(), scale[scale.len() - 1]);
                    let span =
                        segment.get(Attr::ParamLength).real().unwrap_or((end - start) / self.parameter_unit(parent));
                    scale.extend(span.is_normal().then_some((last.0 + span, last.1 + end - start)));
                }
            }
            _ => {}
        }
        Ok(if scale.len() > 1 { scale } else { Vec::new() })
    }
}

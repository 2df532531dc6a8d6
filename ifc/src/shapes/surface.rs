//! Surfaces, and the bounded ones as meshes.
//!
//! Each keeps the standard's parameters, but in radians and metres. A bounded surface that carries a face stands for
//! its basis, since the face has edges of its own.

use std::rc::Rc;

use glam::{DAffine3, DVec2, DVec3};
use wythe_geometry::TriMesh;
use wythe_geometry::curve::{Mapped, Polyline, SharedCurve};
use wythe_geometry::surface::{Cylinder, Extruded, Flat, Revolved, SplineSurface, Surface, Torus, patch};

use super::curve::{degree, knots};
use super::mapper::{Fault, Mapper, Result};
use super::tolerance::SAME_POINT;
use crate::{Attr, Class, Entity};

impl Mapper<'_> {
    pub fn surface(&self, surface: Entity) -> Result<Rc<dyn Surface>> {
        self.nested(surface, || {
            let (frame, size) = (self.position(surface, Attr::Position)?, |attribute| self.size(surface, attribute));
            Ok(match surface.class() {
                Class::IfcPlane => Rc::new(Flat(frame)) as Rc<dyn Surface>,
                Class::IfcCylindricalSurface => Rc::new(Cylinder { frame, radius: size(Attr::Radius)? }),
                Class::IfcSphericalSurface => Rc::new(Torus { frame, major: 0.0, minor: size(Attr::Radius)? }),
                Class::IfcToroidalSurface => {
                    Rc::new(Torus { frame, major: size(Attr::MajorRadius)?, minor: size(Attr::MinorRadius)? })
                }
                _ if surface.is_a(Class::IfcSweptSurface) => self.swept_surface(surface, frame)?,
                _ if surface.is_a(Class::IfcBSplineSurface) => Rc::new(self.spline_surface(surface)?),
                _ if surface.is_a(Class::IfcBoundedSurface) => self.surface(surface.need(Attr::BasisSurface)?)?,
                _ => return Err(Fault::unsupported(surface, "a surface")),
            })
        })
    }

    fn swept_surface(&self, surface: Entity, frame: DAffine3) -> Result<Rc<dyn Surface>> {
        let curve = self.generator(surface, frame)?;
        if surface.class() == Class::IfcSurfaceOfRevolution {
            let axis = frame * self.axes(surface.need(Attr::AxisPosition)?)?;
            return Ok(Rc::new(Revolved::new(curve, axis.translation, axis.z_axis)));
        }
        let direction = self.direction(surface.get(Attr::ExtrudedDirection)).unwrap_or(DVec3::Z);
        // The depth only scales the parameter, and the surface has no ends.
        let depth = self.optional_size(surface, Attr::Depth).unwrap_or(self.metres);
        Ok(Rc::new(Extruded::new(curve, frame.transform_vector3(direction * depth))))
    }

    /// Some exporters write a swept surface's curve where it belongs, and then a `Position` that says so again. These
    /// are the surface without that, without its shift alone, and with the curve's start at its origin.
    pub fn misplaced_surfaces(&self, surface: Entity) -> Result<Vec<Rc<dyn Surface>>> {
        let frame = self.position(surface, Attr::Position)?;
        if !surface.is_a(Class::IfcSweptSurface) || frame == DAffine3::IDENTITY {
            return Ok(Vec::new());
        }
        let [start, _] = self.generator(surface, DAffine3::IDENTITY)?.ends();
        let frames =
            [DAffine3::IDENTITY, DAffine3::from_mat3(frame.matrix3), frame * DAffine3::from_translation(-start)];
        frames.into_iter().filter(DAffine3::is_finite).map(|frame| self.swept_surface(surface, frame)).collect()
    }

    /// What takes the file's values of a surface's parameters to ours.
    pub fn parameter_units(&self, surface: Entity) -> DVec2 {
        let of_curve = || generator_curve(surface).map_or(1.0, |curve| self.parameter_unit(curve));
        match surface.class() {
            Class::IfcPlane => DVec2::splat(self.metres),
            Class::IfcCylindricalSurface => DVec2::new(self.radians, self.metres),
            Class::IfcSphericalSurface | Class::IfcToroidalSurface => DVec2::splat(self.radians),
            Class::IfcSurfaceOfLinearExtrusion => DVec2::new(of_curve(), 1.0),
            Class::IfcSurfaceOfRevolution => DVec2::new(self.radians, of_curve()),
            _ => DVec2::ONE,
        }
    }

    /// The curve that a swept surface sweeps, placed.
    fn generator(&self, surface: Entity, frame: DAffine3) -> Result<SharedCurve> {
        let basis = match generator_curve(surface) {
            Some(curve) => self.curve(curve)?,
            None => {
                let outline = self.profile(surface.need(Attr::SweptCurve)?)?.outlines().next();
                Rc::new(outline.and_then(Polyline::new).ok_or_else(|| Fault::invalid(surface, Attr::SweptCurve))?)
            }
        };
        Ok(Rc::new(Mapped { basis, map: move |point| frame.transform_point3(point) }))
    }

    fn spline_surface(&self, surface: Entity) -> Result<SplineSurface> {
        // A spline surface has no position, so that is a null for each row that has no weights.
        let (weights, none) = (surface.get(Attr::WeightsData), surface.get(Attr::Position));
        let rows = surface.get(Attr::ControlPointsList).items().zip(weights.items().chain(std::iter::repeat(none)));
        let rows = rows.map(|(points, weights)| self.weighted(points, weights)).collect::<Result<Vec<_>>>()?;
        let knots = [(Attr::UKnots, Attr::UMultiplicities), (Attr::VKnots, Attr::VMultiplicities)]
            .map(|(values, times)| knots(surface.get(values), surface.get(times)));
        SplineSurface::new([Attr::UDegree, Attr::VDegree].map(|attribute| degree(surface, attribute)), &rows, knots)
            .map_err(Fault::geometry(surface))
    }

    /// A surface that stands as an item of its own.
    pub fn bounded_surface(&self, item: Entity) -> Result<TriMesh> {
        let (surface, mut mesh) = (self.surface(item)?, TriMesh::default());
        let made = match item.class() {
            Class::IfcCurveBoundedPlane => {
                let curves =
                    [item.need(Attr::OuterBoundary)?].into_iter().chain(item.get(Attr::InnerBoundaries).entities());
                patch(&*surface, &curves.map(|curve| self.outline(curve)).collect::<Result<Vec<_>>>()?)
            }
            Class::IfcRectangularTrimmedSurface => patch(&*surface, &[self.parameter_rectangle(item, &*surface)?]),
            Class::IfcCurveBoundedSurface if !item.flag(Attr::ImplicitOuter) => {
                let mut loops: Vec<Vec<u32>> = Vec::new();
                for curve in item.get(Attr::Boundaries).entities() {
                    let mut points = self.chords(curve)?;
                    points.dedup_by(|next, last| next.distance(*last) < SAME_POINT);
                    loops.push(points[1..].iter().map(|&point| mesh.add_vertex(point)).collect());
                }
                mesh.add_bounded_face(&*surface, &loops, true).map(|()| mesh)
            }
            _ => {
                let [u, v] = surface.ranges();
                let mut rings = vec![corners(DVec2::new(u.start, v.start), DVec2::new(u.end, v.end))];
                for hole in item.get(Attr::Boundaries).entities() {
                    rings.push(self.chords(hole)?.into_iter().map(|point| surface.locate(point, None)).collect());
                }
                if !(u.span() + v.span()).is_finite() {
                    return Err(Fault::at(item, "has no bounds"));
                }
                patch(&*surface, &rings)
            }
        };
        made.map_err(Fault::geometry(item))
    }

    fn parameter_rectangle(&self, item: Entity, surface: &dyn Surface) -> Result<Vec<DVec2>> {
        let units = self.parameter_units(item.need(Attr::BasisSurface)?);
        let value = |attribute| item.get(attribute).real().ok_or_else(|| Fault::invalid(item, attribute));
        let from = DVec2::new(value(Attr::U1)?, value(Attr::V1)?) * units;
        let mut to = DVec2::new(value(Attr::U2)?, value(Attr::V2)?) * units;
        for (axis, (range, sense)) in surface.ranges().into_iter().zip([Attr::Usense, Attr::Vsense]).enumerate() {
            let sign = if item.flag(sense) { 1.0 } else { -1.0 };
            if range.wraps && (to[axis] - from[axis]) * sign <= 0.0 {
                to[axis] += sign * range.span();
            }
        }
        Ok(corners(from.min(to), from.max(to)))
    }
}

fn corners(min: DVec2, max: DVec2) -> Vec<DVec2> {
    vec![min, min.with_x(max.x), max, min.with_y(max.y)]
}

fn generator_curve(surface: Entity) -> Option<Entity> {
    let profile = surface.get(Attr::SweptCurve);
    profile.get(Attr::Curve).entity().or_else(|| profile.get(Attr::OuterCurve).entity())
}

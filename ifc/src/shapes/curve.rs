//! Curves.
//!
//! Each keeps the standard's parameter, but in radians and metres, so that trims and sweeps can be read against it.
//! Trims are taken from their points where a file gives both. A composite curve's segments are turned and reordered if
//! that joins them better, and a gap between them is bridged by a straight line.

use std::rc::Rc;

use glam::DVec3;
use wythe_geometry::curve::{
    Composite, Conic, Knots, Line, Mapped, Offset, Polyline, Polynomial, SharedCurve, Spline, Trimmed,
};

use super::alignment::is_early_curve;
use super::mapper::{Fault, Mapper, Result};
use super::tolerance::LARGEST_FACTOR;
use crate::{Attr, Class, Entity, Value};

/// How many trims and offsets are looked through for the curve that gives them their parameter.
const DEEPEST_BASIS: usize = 8;
/// Of a polynomial. Roads use four, and each point costs them all.
const MOST_TERMS: usize = 32;

impl Mapper<'_> {
    pub fn curve(&self, curve: Entity) -> Result<SharedCurve> {
        self.nested(curve, || match curve.class() {
            Class::IfcPolyline => polyline(curve, self.points(curve.get(Attr::Points))?),
            Class::IfcIndexedPolyCurve => self.indexed(curve),
            Class::IfcLine => self.line(curve),
            Class::IfcCircle => self.conic(curve, Attr::Radius, Attr::Radius),
            Class::IfcEllipse => self.conic(curve, Attr::SemiAxis1, Attr::SemiAxis2),
            Class::IfcTrimmedCurve => self.trimmed(curve),
            Class::IfcGradientCurve => self.gradient(curve),
            Class::IfcSegmentedReferenceCurve => self.cant(curve),
            Class::IfcCurveSegment => self.curve_segment(curve),
            Class::IfcOffsetCurve2D | Class::IfcOffsetCurve3D => self.offset(curve),
            Class::IfcOffsetCurveByDistances => self.offset_by_distances(curve),
            Class::IfcPolynomialCurve => self.polynomial(curve),
            Class::IfcPcurve => self.on_surface(curve),
            _ if curve.is_a(Class::IfcCompositeCurve) => self.composite(curve),
            _ if curve.is_a(Class::IfcBSplineCurve) => self.spline(curve),
            _ if curve.is_a(Class::IfcSurfaceCurve) => self.curve(curve.need(Attr::Curve3D)?),
            _ if curve.is_a(Class::IfcSpiral) => self.placed(curve, Rc::new(self.spiral(curve, 1.0))),
            _ if is_early_curve(curve) => self.early_curve(curve),
            _ => Err(Fault::unsupported(curve, "a curve")),
        })
    }

    /// The chords of a curve that has ends.
    pub fn chords(&self, curve: Entity) -> Result<Vec<DVec3>> {
        let points = match curve.class() {
            Class::IfcPolyline => self.points(curve.get(Attr::Points))?,
            _ => self.curve(curve)?.points(),
        };
        if points.is_empty() { Err(Fault::at(curve, "has no ends")) } else { Ok(points) }
    }

    /// What takes the file's values of a curve's parameter to ours, which are in radians and metres.
    pub fn parameter_unit(&self, curve: Entity) -> f64 {
        let basis = std::iter::successors(Some(curve), |curve| curve.get(Attr::BasisCurve).entity())
            .take(DEEPEST_BASIS)
            .last()
            .unwrap_or(curve);
        let is_by_length = basis.is_a(Class::IfcSpiral)
            || is_early_curve(basis)
            || basis.class() == Class::IfcCurveSegment
            || basis
                .get(Attr::Segments)
                .entities()
                .next()
                .is_some_and(|segment| segment.class() == Class::IfcCurveSegment);
        match basis.class() {
            Class::IfcCircle | Class::IfcEllipse => self.radians,
            _ if is_by_length => self.metres,
            _ => 1.0,
        }
    }

    fn line(&self, line: Entity) -> Result<SharedCurve> {
        let vector = line.need(Attr::Dir)?;
        let direction =
            self.direction(vector.get(Attr::Orientation)).ok_or_else(|| Fault::invalid(vector, Attr::Orientation))?;
        let magnitude =
            self.optional_length(vector, Attr::Magnitude).filter(|&length| length != 0.0).unwrap_or(self.metres);
        Ok(Rc::new(Line { origin: self.point(line.need(Attr::Pnt)?)?, step: direction * magnitude }))
    }

    fn conic(&self, conic: Entity, x: Attr, y: Attr) -> Result<SharedCurve> {
        let frame = self.position(conic, Attr::Position)?;
        let x = self.size(conic, x)?;
        let y = self.size(conic, y)?;
        Ok(Rc::new(Conic { center: frame.translation, x: frame.x_axis * x, y: frame.y_axis * y }))
    }

    fn indexed(&self, curve: Entity) -> Result<SharedCurve> {
        let points = self.point_list(curve.need(Attr::Points)?)?;
        let mut segments = Vec::new();
        for segment in curve.get(Attr::Segments).items() {
            let corners: Option<Vec<DVec3>> =
                segment.items().map(|index| Some(points[index.index(points.len())?])).collect();
            let corners = corners.ok_or_else(|| Fault::invalid(curve, Attr::Segments))?;
            let arc = match corners[..] {
                _ if !is_arc(segment) => None,
                // Three points in line are that line.
                [start, middle, end] => Conic::through(start, middle, end),
                _ => {
                    self.warn(Fault::at(
                        curve,
                        "has an arc that is not of three points, and is drawn in straight lines",
                    ));
                    None
                }
            };
            segments.push(match arc {
                Some((circle, sweep)) => Trimmed { basis: Rc::new(circle), from: 0.0, to: sweep },
                None => Trimmed::whole(polyline(curve, corners)?),
            });
        }
        match Composite::joined(segments) {
            Some(composite) => Ok(Rc::new(composite)),
            None => polyline(curve, points),
        }
    }

    fn trimmed(&self, curve: Entity) -> Result<SharedCurve> {
        let Trimmed { basis, from, to } = self.trims(curve)?;
        Ok(Trimmed::with_sense(basis, from, to, curve.flag(Attr::SenseAgreement)))
    }

    /// An `IfcTrimmedCurve`'s basis and its trims, as they are written.
    pub fn trims(&self, curve: Entity) -> Result<Trimmed> {
        let basis_entity = curve.need(Attr::BasisCurve)?;
        let basis = self.curve(basis_entity)?;
        // Where both are given the points are used unless the file objects: they cannot be in the wrong unit.
        let prefers_parameter = curve.get(Attr::MasterRepresentation).is("PARAMETER");
        let trim = |attribute| {
            let given = curve.get(attribute);
            let parameter = given.items().find_map(Value::real).map(|t| t * self.parameter_unit(basis_entity));
            match (parameter.filter(|t| t.abs() < LARGEST_FACTOR), given.entities().next()) {
                (Some(t), point) if prefers_parameter || point.is_none() => Ok(t),
                (_, Some(point)) => Ok(basis.closest(self.point(point)?)),
                _ => Err(Fault::invalid(curve, attribute)),
            }
        };
        let (from, to) = (trim(Attr::Trim1)?, trim(Attr::Trim2)?);
        Ok(Trimmed { basis, from, to })
    }

    fn composite(&self, curve: Entity) -> Result<SharedCurve> {
        Ok(Rc::new(self.segments(curve)?))
    }

    pub fn segments(&self, curve: Entity) -> Result<Composite> {
        let (mut segments, mut is_measured) = (Vec::new(), false);
        for segment in curve.get(Attr::Segments).entities() {
            is_measured = segment.class() == Class::IfcCurveSegment;
            let parent = self.curve(if is_measured { segment } else { segment.need(Attr::ParentCurve)? })?;
            if !parent.is_bounded() {
                self.warn(Fault::at(segment, "has no ends, and is replaced by a straight line between its neighbours"));
            } else if parent.domain().1 > parent.domain().0 {
                let whole = Trimmed::whole(parent);
                segments.push(if segment.flag(Attr::SameSense) { whole } else { whole.reversed() });
            }
        }
        let composite = if is_measured { Composite::measured(segments) } else { Composite::joined(segments) };
        composite.ok_or_else(|| Fault::invalid(curve, Attr::Segments))
    }

    fn spline(&self, curve: Entity) -> Result<SharedCurve> {
        let points = self.weighted(curve.get(Attr::ControlPointsList), curve.get(Attr::WeightsData))?;
        let knots = match curve.is_a(Class::IfcBezierCurve) {
            true => Knots::Bezier,
            false => knots(curve.get(Attr::Knots), curve.get(Attr::KnotMultiplicities)),
        };
        Ok(Rc::new(Spline::new(degree(curve, Attr::Degree), &points, knots).map_err(Fault::geometry(curve))?))
    }

    /// Control points with their weights, which are one where they are not given.
    pub fn weighted(&self, points: Value, weights: Value) -> Result<Vec<(DVec3, f64)>> {
        let mut weighted: Vec<(DVec3, f64)> = self.points(points)?.into_iter().map(|point| (point, 1.0)).collect();
        if !weights.is_null() {
            let given: Vec<f64> = weights.items().map_while(Value::real).collect();
            if given.len() != weighted.len() {
                self.warn(Fault::at(weights.owner(), "has weights that do not match its points; missing ones are 1"));
            }
            for ((_, weight), given) in weighted.iter_mut().zip(given) {
                *weight = given;
            }
        }
        Ok(weighted)
    }

    fn offset(&self, curve: Entity) -> Result<SharedCurve> {
        let (basis, distance) = (self.curve(curve.need(Attr::BasisCurve)?)?, self.length(curve, Attr::Distance)?);
        Ok(Rc::new(Offset {
            basis,
            distance,
            normal: self.direction(curve.get(Attr::RefDirection)).unwrap_or(DVec3::Z),
        }))
    }

    fn polynomial(&self, curve: Entity) -> Result<SharedCurve> {
        let frame = self.position(curve, Attr::Position)?;
        let rows =
            [curve.reals(Attr::CoefficientsX)?, curve.reals(Attr::CoefficientsY)?, curve.reals(Attr::CoefficientsZ)?];
        let count = rows.iter().map(Vec::len).fold(1, usize::max);
        if count > MOST_TERMS {
            return Err(Fault::at(curve, format_args!("is past the limit of {MOST_TERMS} terms")));
        }
        let terms = (0..count).map(|power| {
            let term = DVec3::from(rows.each_ref().map(|row| row.get(power).copied().unwrap_or(0.0))) * self.metres;
            if power == 0 { frame.transform_point3(term) } else { frame.transform_vector3(term) }
        });
        Ok(Rc::new(Polynomial(terms.collect())))
    }

    fn placed(&self, owner: Entity, basis: SharedCurve) -> Result<SharedCurve> {
        let frame = self.position(owner, Attr::Position)?;
        Ok(Rc::new(Mapped { basis, map: move |point| frame.transform_point3(point) }))
    }

    fn on_surface(&self, curve: Entity) -> Result<SharedCurve> {
        let basis_surface = curve.need(Attr::BasisSurface)?;
        // The reference curve's coordinates were read as lengths, but they are the surface's parameters.
        let (surface, units) = (self.surface(basis_surface)?, self.parameter_units(basis_surface) / self.metres);
        let basis = self.curve(curve.need(Attr::ReferenceCurve)?)?;
        Ok(Rc::new(Mapped { basis, map: move |uv: DVec3| surface.point(uv.truncate() * units) }))
    }
}

/// Whether a segment of an `IfcIndexedPolyCurve` is an arc.
pub(super) fn is_arc(segment: Value) -> bool {
    segment.raw.typed().is_some_and(|(name, _)| name.eq_ignore_ascii_case("IfcArcIndex"))
}

fn polyline(owner: Entity, points: Vec<DVec3>) -> Result<SharedCurve> {
    Ok(Rc::new(Polyline::new(points).ok_or_else(|| Fault::invalid(owner, Attr::Points))?))
}

/// One that cannot be read is zero, which the spline refuses.
pub(super) fn degree(owner: Entity, attribute: Attr) -> usize {
    owner.get(attribute).integer().and_then(|degree| degree.try_into().ok()).unwrap_or(0)
}

/// A knot that cannot be read is left out, and the spline then refuses their number.
pub(super) fn knots(values: Value, multiplicities: Value) -> Knots {
    if values.is_null() {
        return Knots::QuasiUniform;
    }
    let pairs = values.items().zip(multiplicities.items());
    Knots::Given(pairs.filter_map(|(knot, times)| Some((knot.real()?, times.integer()?.try_into().ok()?))).collect())
}

//! The curves of alignments, and places along them.
//!
//! A segment is a length of a parent curve, moved so that it starts on its own placement, wherever the parent lies.
//! The parameter of a chain of them is the distance along it, and a gradient or a cant keeps that of its plan.

use std::f64::consts::{PI, TAU};
use std::rc::Rc;

use glam::{DAffine3, DVec3};
use wythe_geometry::curve::{
    Cant, CantSegment, Gradient, OffsetByDistances, Placed, SharedCurve, Spiral, SpiralTerm, Trimmed,
};

use super::is_early_curve;
use crate::shapes::mapper::{Fault, Mapper, Result};
use crate::shapes::tolerance::{FARTHEST, LEAST_LENGTH};
use crate::{Attr, Class, Entity, Value};

const POWER_TERMS: [(Attr, i32); 9] = [
    (Attr::ConstantTerm, 0),
    (Attr::LinearTerm, 1),
    (Attr::ClothoidConstant, 1),
    (Attr::QuadraticTerm, 2),
    (Attr::CubicTerm, 3),
    (Attr::QuarticTerm, 4),
    (Attr::QuinticTerm, 5),
    (Attr::SexticTerm, 6),
    (Attr::SepticTerm, 7),
];

/// Whether an `IfcCurveMeasureSelect` holds a length, and not a parameter.
pub(in crate::shapes) fn is_length(measure: Value) -> bool {
    measure.raw.typed().is_some_and(|(name, _)| !name.eq_ignore_ascii_case("IfcParameterValue"))
}

impl Mapper<'_> {
    /// A curve that many shapes or placements may run along.
    pub fn directrix(&self, curve: Entity) -> Result<SharedCurve> {
        self.remembered(&self.directrices, curve, || {
            self.curve(curve).or_else(|fault| self.designed_instead(curve, fault))
        })
    }

    /// Before its placement. The waves of sine and cosine spirals depend on the length that is used.
    pub fn spiral(&self, spiral: Entity, length: f64) -> Spiral {
        let term = |attribute| self.optional_length(spiral, attribute).filter(|&term| term != 0.0);
        let powers = POWER_TERMS.into_iter().filter_map(|(attribute, power)| {
            term(attribute).map(|term| SpiralTerm::Power { factor: term.signum() / term.abs().powi(power + 1), power })
        });
        let cosine = term(Attr::CosineTerm).map(|term| SpiralTerm::Cosine { factor: 1.0 / term, rate: PI / length });
        let sine = term(Attr::SineTerm).map(|term| SpiralTerm::Sine { factor: 1.0 / term, rate: TAU / length });
        Spiral(powers.chain(cosine).chain(sine).collect())
    }

    pub fn curve_segment(&self, segment: Entity) -> Result<SharedCurve> {
        let parent = segment.need(Attr::ParentCurve)?;
        let (start, extent) = (segment.get(Attr::SegmentStart), segment.get(Attr::SegmentLength));
        let (start_length, length) =
            (self.length(segment, Attr::SegmentStart)?, self.length(segment, Attr::SegmentLength)?);
        let basis: SharedCurve = match parent.is_a(Class::IfcSpiral) {
            true => Rc::new(self.spiral(parent, length.abs().max(LEAST_LENGTH))),
            false => self.curve(parent)?,
        };
        let in_parameters = |length: f64| length / self.metres * self.parameter_unit(parent);
        // Drafts of IFC4X3 wrote a start that is a parameter as a length, beside an extent that is a parameter.
        let from = if is_length(start) && is_length(extent) {
            basis.advance(0.0, start_length)
        } else {
            in_parameters(start_length)
        };
        let to = if is_length(extent) { basis.advance(from, length) } else { from + in_parameters(length) };
        let part = Trimmed { basis, from, to };
        let length = if is_length(extent) { length.abs() } else { part.length() };
        if !(length + from + to).is_finite() {
            return Err(Fault::invalid(segment, Attr::SegmentLength));
        }
        Ok(Rc::new(Placed::new(part, length, self.axes(segment.need(Attr::Placement)?)?)))
    }

    pub fn gradient(&self, curve: Entity) -> Result<SharedCurve> {
        Ok(Rc::new(Gradient {
            plan: self.directrix(curve.need(Attr::BaseCurve)?)?,
            section: Rc::new(self.segments(curve)?),
        }))
    }

    pub fn cant(&self, curve: Entity) -> Result<SharedCurve> {
        let base = self.directrix(curve.need(Attr::BaseCurve)?)?;
        let at = |placement: Entity, transition| {
            let frame = self.axes(placement)?;
            // The axis is up, rolled. Most files write up as z, and some drafts as y, where they write the lift.
            let DVec3 { y, z, .. } = frame.z_axis;
            Ok(CantSegment {
                distance: frame.translation.x,
                lift: frame.translation.y,
                roll: if y > z.abs() { z.atan2(y) } else { (-y).atan2(z) },
                transition,
            })
        };
        let segments = curve
            .get(Attr::Segments)
            .entities()
            .map(|segment| at(segment.need(Attr::Placement)?, self.curve(segment)?));
        let end = curve.get(Attr::EndPoint).entity().map(|end| at(end, base.clone()));
        let mut segments = segments.chain(end).collect::<Result<Vec<_>>>()?;
        segments.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        Ok(Rc::new(Cant { base, segments }))
    }

    pub fn offset_by_distances(&self, curve: Entity) -> Result<SharedCurve> {
        let basis_entity = curve.need(Attr::BasisCurve)?;
        let offsets = curve
            .get(Attr::OffsetValues)
            .entities()
            .map(|point| Ok((self.distance_along(point, basis_entity)?, self.offsets(point))));
        let mut offsets = offsets.collect::<Result<Vec<_>>>()?;
        offsets.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(Rc::new(OffsetByDistances { basis: self.directrix(basis_entity)?, offsets }))
    }

    /// The curve's parameter at an `IfcPointByDistanceExpression`.
    pub fn distance_along(&self, point: Entity, curve: Entity) -> Result<f64> {
        let distance = point.get(Attr::DistanceAlong);
        self.parameter_at(distance, curve)?.ok_or_else(|| Fault::invalid(point, Attr::DistanceAlong))
    }

    /// The curve's parameter at a length along it, or at a parameter as the file counts it. None if it is neither.
    pub fn parameter_at(&self, measure: Value, curve: Entity) -> Result<Option<f64>> {
        let basis = self.directrix(curve)?;
        let Some(value) = measure.real().filter(|value| value.abs() < FARTHEST) else { return Ok(None) };
        if measure.type_name() == Some("IfcParameterValue") {
            return Ok(Some(value * self.parameter_unit(curve)));
        }
        // A gradient's domain is its long section's, but distances count from the start of its plan.
        let is_on_plan = !curve.get(Attr::BaseCurve).is_null() || is_early_curve(curve);
        let start = Some(basis.domain().0).filter(|start| start.is_finite() && !is_on_plan).unwrap_or(0.0);
        Ok(Some(basis.advance(start, value * self.metres)))
    }

    /// Along the curve, to its left, and up.
    pub fn offsets(&self, point: Entity) -> DVec3 {
        let offsets = [Attr::OffsetLongitudinal, Attr::OffsetLateral, Attr::OffsetVertical];
        offsets.map(|offset| self.optional_length(point, offset).unwrap_or(0.0)).into()
    }

    /// The curve's own axes, moved to an `IfcPointByDistanceExpression`.
    pub fn frame_by_distance(&self, point: Entity) -> Result<DAffine3> {
        let curve = point.need(Attr::BasisCurve)?;
        Ok(self.directrix(curve)?.frame(self.distance_along(point, curve)?)
            * DAffine3::from_translation(self.offsets(point)))
    }
}

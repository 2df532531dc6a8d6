//! Points, directions, axis placements and transformation operators.

use glam::{DAffine2, DAffine3, DMat3, DVec2, DVec3};

use super::mapper::{Fault, Mapper, Result};
use super::tolerance::{ALONG_AXIS, LARGEST_FACTOR};
use crate::{Attr, Class, Entity, Value};

impl Mapper<'_> {
    #[inline]
    pub fn point(&self, point: Entity) -> Result<DVec3> {
        if point.class() != Class::IfcCartesianPoint {
            return self.derived_point(point);
        }
        let coordinates = point.values().raw.item(0).coordinates();
        coordinates
            .and_then(|(coordinates, _)| self.scaled(coordinates))
            .ok_or_else(|| Fault::invalid(point, Attr::Coordinates))
    }

    fn derived_point(&self, point: Entity) -> Result<DVec3> {
        let parameter = |attribute| point.get(attribute).real().ok_or_else(|| Fault::invalid(point, attribute));
        self.nested(point, || match point.class() {
            Class::IfcVertexPoint => self.point(point.need(Attr::VertexGeometry)?),
            Class::IfcPointByDistanceExpression => Ok(self.frame_by_distance(point)?.translation),
            Class::IfcPointOnCurve => {
                let basis = point.need(Attr::BasisCurve)?;
                Ok(self.curve(basis)?.point(parameter(Attr::PointParameter)? * self.parameter_unit(basis)))
            }
            Class::IfcPointOnSurface => {
                let basis = point.need(Attr::BasisSurface)?;
                let uv = DVec2::new(parameter(Attr::PointParameterU)?, parameter(Attr::PointParameterV)?);
                Ok(self.surface(basis)?.point(uv * self.parameter_units(basis)))
            }
            _ => Err(Fault::unsupported(point, "a point")),
        })
    }

    pub fn points(&self, list: Value) -> Result<Vec<DVec3>> {
        list.entities().map(|point| self.point(point)).collect()
    }

    /// The points of an `IfcCartesianPointList`.
    pub fn point_list(&self, list: Entity) -> Result<Vec<DVec3>> {
        let (mut points, mut is_valid) = (Vec::new(), true);
        let read = list.get(Attr::CoordList).raw.for_each_tuple(|coordinates, _| match self.scaled(coordinates) {
            Some(point) => points.push(point),
            None => is_valid = false,
        });
        if read.is_some() && is_valid { Ok(points) } else { Err(Fault::invalid(list, Attr::CoordList)) }
    }

    /// Of unit length. One that is given but cannot be used is reported and left out.
    #[inline]
    pub fn direction(&self, direction: Value) -> Option<DVec3> {
        let direction = direction.entity()?;
        let unit =
            direction.values().raw.item(0).coordinates().and_then(|(ratios, _)| DVec3::from(ratios).try_normalize());
        if unit.is_none() {
            self.warn(Fault::at(direction, "points nowhere, so the default direction is used"));
        }
        unit
    }

    /// Any `IfcPlacement`.
    pub fn axes(&self, placement: Entity) -> Result<DAffine3> {
        let [location, axis, reference] = if placement.class() == Class::IfcAxis2Placement3D {
            // The commonest record that is read whole, so it is read in one pass.
            let mut values = placement.values().items();
            [values.next(), values.next(), values.next()]
        } else {
            [Attr::Location, Attr::Axis, Attr::RefDirection].map(|attribute| Some(placement.get(attribute)))
        };
        let [axis, reference] = [axis, reference].map(|direction| self.direction(direction?));
        let Some(location) = location.and_then(Value::entity) else {
            self.warn(format_args!("it is probably out of place: {}", Fault::invalid(placement, Attr::Location)));
            return Ok(DAffine3::from_mat3(orthonormal(axis, reference)));
        };
        if location.class() == Class::IfcPointByDistanceExpression {
            return Ok(self.nested(location, || self.frame_by_distance(location))?
                * DAffine3::from_mat3(orthonormal(axis, reference)));
        }
        Ok(DAffine3::from_mat3_translation(orthonormal(axis, reference), self.point(location)?))
    }

    /// The placement in an attribute that may be left out.
    pub fn position(&self, owner: Entity, attribute: Attr) -> Result<DAffine3> {
        match owner.get(attribute) {
            value if value.is_null() => Ok(DAffine3::IDENTITY),
            value => self.axes(value.entity().ok_or_else(|| Fault::invalid(owner, attribute))?),
        }
    }

    /// An `IfcCartesianTransformationOperator`. It mirrors where its axes are left-handed.
    pub fn operator(&self, operator: Entity) -> Result<DAffine3> {
        let [first, second, third] =
            [Attr::Axis1, Attr::Axis2, Attr::Axis3].map(|axis| self.direction(operator.get(axis)));
        let is_plane = operator.is_a(Class::IfcCartesianTransformationOperator2D);
        let mut axes = orthonormal(third, first.or(second.filter(|_| is_plane).map(|y| y.cross(DVec3::Z))));
        if second.is_some_and(|second| second.dot(axes.y_axis) < 0.0) {
            axes.y_axis = -axes.y_axis;
        }
        let scale = self.optional_real(operator, Attr::Scale).unwrap_or(1.0);
        let [y, z] = [Attr::Scale2, Attr::Scale3].map(|other| self.optional_real(operator, other).unwrap_or(scale));
        let scales = DVec3::new(scale, y, if is_plane { 1.0 } else { z });
        if !(scales.abs().min_element() > 1.0 / LARGEST_FACTOR && scales.abs().max_element() < LARGEST_FACTOR) {
            return Err(Fault::invalid(operator, Attr::Scale));
        }
        Ok(DAffine3::from_mat3_translation(
            axes * DMat3::from_diagonal(scales),
            self.point(operator.need(Attr::LocalOrigin)?)?,
        ))
    }
}

/// Right-handed axes from a z and an x that need not be perpendicular, or given.
pub(super) fn orthonormal(z: Option<DVec3>, x: Option<DVec3>) -> DMat3 {
    if z.is_none() && x.is_none() {
        return DMat3::IDENTITY;
    }
    let z = z.unwrap_or(DVec3::Z);
    let across = |x: DVec3| Some(x.reject_from_normalized(z)).filter(|x| x.length_squared() > ALONG_AXIS * ALONG_AXIS);
    let x = x.and_then(across).or_else(|| across(DVec3::X)).unwrap_or(DVec3::Y).normalize();
    DMat3::from_cols(x, z.cross(x), z)
}

pub(super) fn in_plane(transform: &DAffine3) -> DAffine2 {
    DAffine2::from_cols(transform.x_axis.truncate(), transform.y_axis.truncate(), transform.translation.truncate())
}

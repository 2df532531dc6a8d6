//! Where a product lies: local, grid and linear placements.
//!
//! A placement is the product of its chain of parents, which are remembered since siblings share them. A link to
//! nothing is reported and counts as the origin. A cycle, or grid axes that do not cross, is a fault.

use glam::{DAffine3, DVec3};
use wythe_geometry::curve::{Curve, Offset, Side, parameters};

use super::axes::orthonormal;
use super::mapper::{Fault, Mapper, Result};
use super::tolerance::{SAME_POINT, SLOPE_STEP};
use crate::{Attr, Class, Entity};

/// Of each axis, among which the search for their crossing starts.
const MOST_STARTS: usize = 500;
const MOST_NEWTON_STEPS: usize = 30;

pub(super) const GRID_AXES: [Attr; 3] = [Attr::UAxes, Attr::VAxes, Attr::WAxes];

impl Mapper<'_> {
    /// From a product's own coordinates to the project's.
    pub fn world_from(&self, product: Entity) -> Result<DAffine3> {
        self.linked_placement(product, Attr::ObjectPlacement).map_or(Ok(DAffine3::IDENTITY), |own| self.placement(own))
    }

    fn linked_placement<'a>(&self, owner: Entity<'a>, attribute: Attr) -> Option<Entity<'a>> {
        let link = owner.get(attribute);
        if !link.is_null() && link.entity().is_none() {
            self.warn(format_args!("it is probably out of place: {}", Fault::invalid(owner, attribute)));
        }
        link.entity()
    }

    fn placement(&self, placement: Entity) -> Result<DAffine3> {
        self.nested(placement, || match placement.class() {
            Class::IfcLocalPlacement => {
                Ok(self.relative_to(placement)? * self.position(placement, Attr::RelativePlacement)?)
            }
            Class::IfcLinearPlacement => self.linear_placement(placement),
            Class::IfcGridPlacement => self.on_grid(placement),
            _ => Err(Fault::unsupported(placement, "a placement")),
        })
    }

    pub fn relative_to(&self, placement: Entity) -> Result<DAffine3> {
        let Some(parent) = self.linked_placement(placement, Attr::PlacementRelTo) else {
            return Ok(DAffine3::IDENTITY);
        };
        self.remembered(&self.placements, parent, || self.placement(parent))
    }

    fn on_grid(&self, placement: Entity) -> Result<DAffine3> {
        let location = placement.need(Attr::PlacementLocation)?;
        let (origin, along) = self.intersection(location)?;
        let reference = placement.get(Attr::PlacementRefDirection);
        let x = match reference.entity() {
            Some(other) if other.class() == Class::IfcVirtualGridIntersection => {
                (self.intersection(other)?.0 - origin).try_normalize()
            }
            _ => self.direction(reference),
        };
        let axis = location.get(Attr::IntersectingAxes).entities().next();
        let grid = GRID_AXES.into_iter().find_map(|row| axis?.referrers(Class::IfcGrid, row).next());
        let world_from_grid = match grid {
            Some(grid) if placement.get(Attr::PlacementRelTo).is_null() => self.world_from(grid)?,
            None if placement.get(Attr::PlacementRelTo).is_null() => {
                return Err(Fault::at(placement, "uses axes of no grid"));
            }
            _ => self.relative_to(placement)?,
        };
        Ok(world_from_grid * DAffine3::from_mat3_translation(orthonormal(None, x.or(Some(along))), origin))
    }

    /// Where two grid axes cross once they are offset, and the way that the first runs there.
    fn intersection(&self, intersection: Entity) -> Result<(DVec3, DVec3)> {
        let offsets = intersection.reals(Attr::OffsetDistances)?;
        let offset = |index: usize| offsets.get(index).map_or(0.0, |offset| offset * self.metres);
        let mut axes = Vec::new();
        for (index, axis) in intersection.get(Attr::IntersectingAxes).entities().take(2).enumerate() {
            let sense = if axis.flag(Attr::SameSense) { 1.0 } else { -1.0 };
            let basis = self.curve(axis.need(Attr::AxisCurve)?)?;
            axes.push((Offset { basis, normal: DVec3::Z, distance: offset(index) * sense }, sense));
        }
        let [(first, sense), (second, _)] = &axes[..] else {
            return Err(Fault::invalid(intersection, Attr::IntersectingAxes));
        };
        let t = crossing(first, second).ok_or_else(|| Fault::at(intersection, "has axes that do not cross"))?;
        Ok((first.point(t).with_z(offset(2)), first.tangent(t, Side::After) * *sense))
    }
}

/// The first curve's parameter where two plane curves cross, by Newton's method from their nearest vertices.
fn crossing(first: &dyn Curve, second: &dyn Curve) -> Option<f64> {
    let stops = |curve: &dyn Curve| {
        let (start, end) = curve.domain();
        let stops = if (end - start).is_finite() { parameters(curve, start, end) } else { vec![0.0] };
        stops.iter().step_by(stops.len().div_ceil(MOST_STARTS)).map(|&t| (t, curve.point(t))).collect::<Vec<_>>()
    };
    let (mut s, mut t) = (0.0, 0.0);
    let (others, mut nearest) = (stops(second), f64::INFINITY);
    for (on_first, point) in stops(first) {
        for &(on_second, other) in &others {
            if point.distance_squared(other) < nearest {
                nearest = point.distance_squared(other);
                (s, t) = (on_first, on_second);
            }
        }
    }
    for _ in 0..MOST_NEWTON_STEPS {
        let gap = (second.point(t) - first.point(s)).truncate();
        if gap.length() < SAME_POINT {
            return Some(s);
        }
        let slope = |curve: &dyn Curve, t: f64| {
            (curve.point(t + SLOPE_STEP) - curve.point(t - SLOPE_STEP)).truncate() / (2.0 * SLOPE_STEP)
        };
        let (u, v) = (slope(first, s), slope(second, t));
        (s, t) = (s + gap.perp_dot(v) / u.perp_dot(v), t + gap.perp_dot(u) / u.perp_dot(v));
    }
    None
}

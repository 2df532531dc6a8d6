//! Linear placements, and the alignments that their curves belong to.

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;
use wythe_geometry::curve::SharedCurve;
use wythe_step::Record;

use super::{DEEPEST_BASE, bases, curves_of, is_early_curve, is_measured};
use crate::drafts::Draft;
use crate::shapes::axes::orthonormal;
use crate::shapes::mapper::{Fault, Mapper, Result};
use crate::{Attr, Class, Entity, Model, Value};

/// For each curve of an alignment, that alignment.
pub(in crate::shapes) struct CurveOwners(FxHashMap<Record, Record>);

impl CurveOwners {
    fn of(model: &Model) -> Self {
        let mut owners = FxHashMap::default();
        for alignment in model.instances(Class::IfcAlignment) {
            for curve in curves_of(alignment).into_iter().flat_map(bases) {
                owners.entry(curve.record).or_insert(alignment.record);
            }
        }
        Self(owners)
    }
}

/// Where along which curve a linear placement lies.
pub(super) struct Along<'m> {
    pub curve: Entity<'m>,
    /// An `IfcPointByDistanceExpression`.
    pub point: Entity<'m>,
}

impl<'m> Along<'m> {
    pub fn of(placement: Entity<'m>) -> Option<Self> {
        let point = placement.get(Attr::RelativePlacement).get(Attr::Location).entity();
        let in_axes = point.and_then(|point| Some(Self { curve: point.get(Attr::BasisCurve).entity()?, point }));
        in_axes.or_else(|| Self::early(placement))
    }

    /// Before IFC4X3, the placement names the curve and the distance itself, in an order that varies.
    fn early(placement: Entity<'m>) -> Option<Self> {
        Some(Self {
            curve: named(placement).find(|&it| it.is_a(Class::IfcCurve) || is_early_curve(it))?,
            point: named(placement).find(|it| it.class() == Class::IfcPointByDistanceExpression)?,
        })
    }
}

fn named(placement: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
    placement.values().items().filter_map(Value::entity)
}

impl<'m> Mapper<'m> {
    pub fn linear_placement(&self, placement: Entity) -> Result<DAffine3> {
        let parent = placement.get(Attr::PlacementRelTo).entity();
        let owner = Along::of(placement).and_then(|along| self.owner_of(along.curve));
        // Two distances along a line do not add up as frames do, so a linear parent gives no coordinates.
        let world_from_curve = match (parent, owner) {
            (Some(parent), _)
                if parent.is_a(Class::IfcObjectPlacement) && parent.class() != Class::IfcLinearPlacement =>
            {
                self.relative_to(placement)?
            }
            (_, Some(alignment)) => self.world_from_alignment(alignment)?,
            (Some(parent), None) if !parent.is_a(Class::IfcObjectPlacement) => DAffine3::IDENTITY,
            _ => self.relative_to(placement)?,
        };
        let on_curve = match Along::early(placement) {
            Some(along) => self.early_frame(placement, &along),
            None => placement.need(Attr::RelativePlacement).and_then(|axes| self.axes(axes)),
        };
        let on_curve = on_curve.or_else(|fault| {
            let stated = named(placement).filter(|it| it.class() == Class::IfcAxis2Placement3D).last();
            let stated = self.axes(stated.ok_or_else(|| fault.clone())?)?;
            self.warn(format_args!("it is placed by its stated position, not along its curve: {fault}"));
            Ok(stated)
        });
        Ok(world_from_curve * on_curve?)
    }

    /// It stands upright whatever the gradient, unless it names a cant to lean with.
    fn early_frame(&self, placement: Entity, &Along { curve, point }: &Along) -> Result<DAffine3> {
        let cant = named(placement).find(|it| it.draft() == Some(Draft::CantLayout));
        let mut frame = self.inclined(self.directrix(curve)?, cant)?.frame(self.distance_along(point, curve)?);
        if cant.is_none() {
            frame.matrix3 = orthonormal(None, Some(frame.x_axis));
        }
        let orientation = named(placement).find(|it| it.draft() == Some(Draft::Orientation));
        let [left, up] = [0, 1].map(|position| self.direction(orientation?.nth(position)));
        let turn = orthonormal(up, left.map(|left| left.cross(up.unwrap_or(DVec3::Z))));
        Ok(frame * DAffine3::from_mat3_translation(turn, self.offsets(point)))
    }

    /// The alignment in whose coordinates a curve, or the one that it is offset from, lies.
    pub(super) fn owner_of(&self, curve: Entity) -> Option<Entity<'m>> {
        let CurveOwners(owners) = self.store.curve_owners.get_or_init(|| CurveOwners::of(self.model));
        let offsets = std::iter::successors(Some(curve), |curve| curve.get(Attr::BasisCurve).entity());
        let record = *offsets.take(DEEPEST_BASE).flat_map(bases).find_map(|curve| owners.get(&curve.record))?;
        Some(Entity { model: self.model, record })
    }

    /// Stands in for an alignment's curve that cannot be read, as those with the drafts' own spirals cannot.
    pub(super) fn designed_instead(&self, curve: Entity, fault: Fault) -> Result<SharedCurve> {
        // The second draft orders a gradient curve's attributes otherwise, so it may not look measured.
        let is_axis = is_measured(curve) || curve.class() == Class::IfcGradientCurve;
        let Some(alignment) = self.owner_of(curve).filter(|_| is_axis) else { return Err(fault) };
        let layout = self.layout(alignment)?;
        let Some(plan) = layout.plan() else { return Err(fault) };
        self.warn(format_args!("it follows its alignment's design parameters, since {fault}"));
        Ok(match curve.class() {
            Class::IfcSegmentedReferenceCurve => layout.canted(layout.lifted(plan)),
            Class::IfcGradientCurve => layout.lifted(plan),
            _ => plan,
        })
    }
}

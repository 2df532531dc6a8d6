//! Loads as arrows, by load case, and reactions by result group.
//!
//! A load acts on its own vertex, edge or face or, with none, on the whole of the item that it is connected to. Forces
//! and moments get arrows, and may vary along an edge or over a face. Any other load is listed with none.

use glam::{DMat3, DVec2, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{along, length_of, spread_over};
use crate::shapes::axes::orthonormal;
use crate::shapes::mapper::{Fault, Mapper, Result};
use crate::shapes::representation::representations;
use crate::{Attr, Class, Entity, Measure, Model, NodeId, UnitSystem, Value};

/// Between the first and the last arrow of a distributed load.
const STEPS_ALONG_EDGE: u32 = 8;

#[derive(Clone)]
#[non_exhaustive]
pub struct LoadCase {
    pub name: String,
    pub has_self_weight: bool,
    /// It holds the reactions that an analysis found, and not loads.
    pub is_result: bool,
    pub loads: Vec<Load>,
}

#[derive(Clone)]
#[non_exhaustive]
pub struct Load {
    pub node: NodeId,
    /// The item that it acts on.
    pub target: Option<NodeId>,
    pub arrows: Vec<Arrow>,
}

#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Arrow {
    pub at: DVec3,
    /// In SI units. A moment turns about it by the right hand.
    pub vector: DVec3,
    pub measure: Measure,
    pub is_moment: bool,
}

/// A force and a moment, in the file's units.
#[derive(Clone, Copy)]
struct Force {
    class: Class,
    vectors: [DVec3; 2],
}

impl Force {
    /// After its name, each kind has three forces and then any moments.
    fn of(load: Entity) -> Option<Self> {
        let kinds = [
            Class::IfcStructuralLoadSingleForce,
            Class::IfcStructuralLoadLinearForce,
            Class::IfcStructuralLoadPlanarForce,
        ];
        let vector = |first: usize| DVec3::from([0, 1, 2].map(|axis| load.nth(first + axis).real().unwrap_or(0.0)));
        Some(Self { class: kinds.into_iter().find(|&kind| load.is_a(kind))?, vectors: [vector(1), vector(4)] })
    }

    fn measures(self) -> [&'static str; 2] {
        match self.class {
            Class::IfcStructuralLoadSingleForce => ["IfcForceMeasure", "IfcTorqueMeasure"],
            Class::IfcStructuralLoadLinearForce => ["IfcLinearForceMeasure", "IfcLinearMomentMeasure"],
            _ => ["IfcPlanarForceMeasure", "IfcLinearMomentMeasure"],
        }
    }
}

impl LoadCase {
    fn named(name: impl Into<String>, is_result: bool) -> Self {
        Self { name: name.into(), has_self_weight: false, is_result, loads: Vec::new() }
    }
}

/// Sorts loads into the cases that hold them, directly or through groups. A load may be in several.
pub(in crate::shapes) fn by_case(model: &Model, loads: Vec<Load>) -> Vec<LoadCase> {
    let (mut cases, mut places) = (Vec::new(), FxHashMap::default());
    for group in model.instances(Class::IfcStructuralLoadGroup) {
        if group.class() == Class::IfcStructuralLoadCase || group.get(Attr::PredefinedType).is("LOAD_CASE") {
            let has_self_weight =
                group.get(Attr::SelfWeightCoefficients).items().filter_map(Value::real).any(|it| it != 0.0);
            places.insert(group, cases.len());
            cases.push(LoadCase { has_self_weight, ..LoadCase::named(group.title(), false) });
        }
    }
    for group in model.instances(Class::IfcStructuralResultGroup) {
        let cause = group.get(Attr::ResultForLoadGroup).entity().unwrap_or(group);
        places.insert(group, cases.len());
        cases.push(LoadCase::named(format!("Reactions to {}", cause.title()), true));
    }
    let mut loose = [LoadCase::named("In no load case", false), LoadCase::named("Reactions", true)];
    for load in loads {
        let activity = model.node(load.node);
        let held: FxHashSet<usize> =
            activity.groups_at_any_height().iter().filter_map(|group| places.get(group).copied()).collect();
        for &place in &held {
            cases[place].loads.push(load.clone());
        }
        if held.is_empty() {
            loose[usize::from(activity.is_a(Class::IfcStructuralReaction))].loads.push(load);
        }
    }
    cases.extend(loose.into_iter().filter(|case| !case.loads.is_empty()));
    cases
}

impl Load {
    pub(in crate::shapes) fn without_arrows(action: Entity) -> Option<Self> {
        Some(Self { node: action.node()?, target: target_of(action).and_then(Entity::node), arrows: Vec::new() })
    }
}

fn target_of(action: Entity<'_>) -> Option<Entity<'_>> {
    action
        .related(Class::IfcRelConnectsStructuralActivity, Attr::RelatedStructuralActivity, Attr::RelatingElement)
        .next()
}

/// Its vertex, edge or face.
fn shape_of(item: Entity<'_>) -> Option<Entity<'_>> {
    representations(item).next()?.entity.get(Attr::Items).entities().next()
}

fn plane_of(item: Entity<'_>) -> Option<Entity<'_>> {
    shape_of(item)?.get(Attr::FaceSurface).entity()
}

impl<'m> Mapper<'m> {
    pub fn arrows(&self, action: Entity<'m>) -> Result<Vec<Arrow>> {
        let target = target_of(action).unwrap_or(action);
        let holder = if action.get(Attr::Representation).is_null() { target } else { action };
        let (faces, drawing) = self.topology(holder)?;
        let load = action.need(Attr::AppliedLoad)?;
        let world_from_holder = self.world_from(holder)?.matrix3;
        let is_local = action.get(Attr::GlobalOrLocal).is("LOCAL_COORDS");
        let mut arrows = Vec::new();
        let mut add = |at, heading, force| {
            let axes = if is_local { self.local_axes(target, heading)? } else { world_from_holder };
            self.add_arrows(at, axes, force, &mut arrows);
            Ok(())
        };
        let is_steady = action.get(Attr::SubsequentAppliedLoads).is_null();
        if let Some(force) = Force::of(load).filter(|_| is_steady) {
            for at in drawing.points.iter().copied().chain(faces.iter().flat_map(spread_over)) {
                add(at, None, force)?;
            }
        }
        if let Some(plane) = plane_of(holder).filter(|_| !faces.is_empty()) {
            let world_from_plane = self.world_from(holder)? * self.position(plane, Attr::Position)?;
            for (at, force) in self.samples(load) {
                add(world_from_plane.transform_point3(at.extend(0.0)), None, force)?;
            }
        }
        for line in drawing.polylines.iter().filter(|_| is_steady) {
            for (length, force) in self.forces_along(action, load, length_of(line)) {
                let (at, heading) = along(line, length);
                add(at, Some(heading), force)?;
            }
        }
        Ok(arrows)
    }

    /// The forces of a load that varies, each with its place along an edge or on a face's plane.
    fn samples(&self, load: Entity) -> Vec<(DVec2, Force)> {
        let mut samples = Vec::new();
        for (value, location) in load.get(Attr::Values).entities().zip(load.get(Attr::Locations).items()) {
            let mut lengths = location.items().map_while(Value::real);
            let at = lengths.next().map(|x| DVec2::new(x, lengths.next().unwrap_or(0.0)) * self.metres);
            samples.extend(at.zip(Force::of(value)));
        }
        samples
    }

    /// Each with its length along the edge.
    fn forces_along(&self, action: Entity, load: Entity, length: f64) -> Vec<(f64, Force)> {
        let mut stated: Vec<_> = Force::of(load).into_iter().flat_map(|it| [(0.0, it), (length, it)]).collect();
        stated.extend(self.samples(load).into_iter().map(|(at, force)| (at.x, force)));
        let shape = action.get(Attr::PredefinedType);
        let is_discrete = |force: &Force| shape.is("DISCRETE") || force.class == Class::IfcStructuralLoadSingleForce;
        let [(from, _), .., (to, _)] = stated[..] else { return stated };
        if is_discrete(&stated[0].1) {
            return stated;
        }
        let mut forces = Vec::new();
        for step in 0..=STEPS_ALONG_EDGE {
            let share = f64::from(step) / f64::from(STEPS_ALONG_EDGE);
            let at = from + (to - from) * share;
            let next = stated.partition_point(|(length, _)| *length < at).clamp(1, stated.len() - 1);
            let ((start, before), (end, after)) = (stated[next - 1], stated[next]);
            let blend = if end > start { (at - start) / (end - start) } else { 0.0 };
            // These two give only their greatest value.
            let scale = match shape.enumeration().as_deref() {
                Some("SINUS") => (share * std::f64::consts::PI).sin(),
                Some("PARABOLA") => 4.0 * share * (1.0 - share),
                _ => 1.0,
            };
            let vectors = [0, 1].map(|index| before.vectors[index].lerp(after.vectors[index], blend) * scale);
            forces.push((at, Force { vectors, ..before }));
        }
        forces
    }

    /// A curve's x runs along it, a face has its plane's axes, and a node may have its own.
    fn local_axes(&self, item: Entity, heading: Option<DVec3>) -> Result<DMat3> {
        let world_from_item = self.world_from(item)?.matrix3;
        if let Some(plane) = plane_of(item) {
            return Ok(world_from_item * self.position(plane, Attr::Position)?.matrix3);
        }
        let of_edge = || -> Result<Option<DVec3>> {
            let Some(edge) = shape_of(item).filter(|shape| shape.is_a(Class::IfcEdge)) else { return Ok(None) };
            Ok(Some(world_from_item * along(&self.edge_points(edge)?, 0.0).1))
        };
        let Some(x) = heading.map_or_else(of_edge, |heading| Ok(Some(heading)))? else {
            return Ok(world_from_item * self.position(item, Attr::ConditionCoordinateSystem)?.matrix3);
        };
        let up = world_from_item * self.direction(item.get(Attr::Axis)).unwrap_or(DVec3::Z);
        let z = up.reject_from(x).try_normalize().ok_or_else(|| Fault::invalid(item, Attr::Axis))?;
        Ok(orthonormal(Some(z), Some(x)))
    }

    fn add_arrows(&self, at: DVec3, axes: DMat3, force: Force, arrows: &mut Vec<Arrow>) {
        for (index, name) in force.measures().into_iter().enumerate() {
            let Some(measure) = Measure::of_type(name) else { continue };
            let vector = axes * force.vectors[index] * measure.unit(self.model, UnitSystem::File).to_si(1.0);
            if vector.length().is_normal() {
                arrows.push(Arrow { at, vector, measure, is_moment: index == 1 });
            }
        }
    }
}

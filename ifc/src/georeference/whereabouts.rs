//! Roughly where a model's contents lie in its own coordinates, found without meshing them.
//!
//! Large coordinates may be in the placements or in the points themselves. So a few elements are sampled, each by its
//! placement and the farthest of the first points in its shape. That is good to a building's size, not better.

use glam::{DAffine3, DMat3, DVec3};

use crate::shapes::world_from_node;
use crate::{Attr, Class, Entity, Kind, Model, NodeId, Value};

const MOST_ELEMENTS: usize = 9;
/// For each element. A face's first point lies about ten records down.
const MOST_RECORDS: usize = 60;

pub(super) struct Whereabouts {
    /// In metres. None if nothing has a shape.
    pub spot: Option<DVec3>,
    /// Where the outermost site and building stand.
    pub sites: Vec<DAffine3>,
    /// The `WorldCoordinateSystem` of the model's context, in metres.
    pub origin: DAffine3,
}

impl Whereabouts {
    pub fn of(model: &Model) -> Self {
        let tree = model.tree();
        let outermost = tree.roots().iter().filter(|&&root| model.project() == Some(model.node(root)));
        let sites = outermost.filter_map(|&project| tree.children(project).first().copied());
        let sites = sites.flat_map(|site| [Some(site), tree.children(site).first().copied()]).flatten();
        let sites = sites.filter(|&node| model.node(node).is_spatial());
        Self {
            spot: median_spot(model),
            sites: sites.filter_map(|node| world_from_node(model, node)).collect(),
            origin: main_context(model).and_then(origin_of).unwrap_or_default(),
        }
    }
}

/// The context of the bodies, rather than of the plans.
pub(super) fn main_context(model: &Model) -> Option<Entity<'_>> {
    let listed = model.project()?.get(Attr::RepresentationContexts).entities();
    let contexts = listed.filter(|context| context.class() == Class::IfcGeometricRepresentationContext);
    contexts.min_by_key(|context| {
        let is_model = context.get(Attr::ContextType).text().is_some_and(|kind| kind.eq_ignore_ascii_case("Model"));
        (context.get(Attr::CoordinateSpaceDimension).integer() != Some(3), !is_model)
    })
}

fn origin_of(context: Entity) -> Option<DAffine3> {
    let axes = context.get(Attr::WorldCoordinateSystem);
    let direction = |attribute| vector(axes.get(attribute).get(Attr::DirectionRatios))?.try_normalize();
    let z = direction(Attr::Axis).unwrap_or(DVec3::Z);
    let x = direction(Attr::RefDirection).unwrap_or(DVec3::X).reject_from_normalized(z).try_normalize()?;
    let location = vector(axes.get(Attr::Location).get(Attr::Coordinates))? * context.model().scales().length;
    Some(DAffine3::from_mat3_translation(DMat3::from_cols(x, z.cross(x), z), location)).filter(DAffine3::is_finite)
}

fn vector(list: Value) -> Option<DVec3> {
    list.raw.coordinates().map(|(coordinates, _)| coordinates.into())
}

/// The median, so that a marker at the origin or a stray element has no say.
fn median_spot(model: &Model) -> Option<DVec3> {
    let count = model.tree().len();
    let stretch = count.div_ceil(MOST_ELEMENTS).max(1);
    let mut spots = Vec::new();
    for start in (0..count).step_by(stretch) {
        let mut nodes = (start..count.min(start + stretch)).map(|index| NodeId(index as u32));
        let shaped = nodes.find(|&node| !model.node(node).get(Attr::Representation).is_null());
        spots.extend(shaped.and_then(|node| spot_of(model, node)));
    }
    spots.sort_by(|a, b| a.length().total_cmp(&b.length()));
    spots.get(spots.len() / 2).copied()
}

fn spot_of(model: &Model, node: NodeId) -> Option<DVec3> {
    let mut pending = Vec::from_iter(model.node(node).get(Attr::Representation).entity());
    let mut farthest = DVec3::ZERO;
    for _ in 0..MOST_RECORDS {
        let Some(record) = pending.pop() else { break };
        let point = if record.class() == Class::IfcCartesianPoint {
            vector(record.get(Attr::Coordinates))
        } else if record.is_a(Class::IfcCartesianPointList) {
            record.get(Attr::CoordList).items().next().and_then(vector)
        } else {
            pending.extend(first_references(record));
            None
        };
        if let Some(point) = point.filter(|point| point.length() > farthest.length()) {
            farthest = point;
        }
    }
    Some(world_from_node(model, node)?.transform_point3(farthest * model.scales().length)).filter(|it| it.is_finite())
}

/// The first record that each attribute refers to. Lists may be huge, so reading stops at the first of them.
fn first_references(record: Entity<'_>) -> Vec<Entity<'_>> {
    let mut found = Vec::new();
    for value in record.values().items() {
        let is_list = value.kind() == Kind::List;
        let first = if is_list { value.items().next() } else { Some(value) };
        found.extend(first.and_then(|first| record.model().entity(first.reference()?)));
        if is_list {
            break;
        }
    }
    found.retain(|other| !other.is_a(Class::IfcRepresentationContext));
    found
}

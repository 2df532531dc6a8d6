//! Analysis members as solids: a curve member with its profile, and a surface member with its thickness.

use glam::{DAffine3, DVec2, DVec3};
use wythe_geometry::curve::{Curve, Polyline, Side, parameters};
use wythe_geometry::profile::Profile;
use wythe_geometry::sweep::{Station, frames_along, loft_by_corners};
use wythe_geometry::{Solid, TriMesh};

use crate::shapes::Piece;
use crate::shapes::mapper::{Fault, Mapper, Result};
use crate::shapes::representation::{Leaf, representations};
use crate::{Attr, Class, Entity};

/// The cross-section at one end of a bar.
#[derive(Clone)]
struct End<'a> {
    definitions: Vec<Entity<'a>>,
    profile: Profile,
    /// Its point that lies on the member's line.
    origin: DVec2,
}

impl<'m> Mapper<'m> {
    pub fn member_solids(&self, member: Entity<'m>) -> Result<Vec<Piece>> {
        let (world_from_member, mut pieces) = (self.world_from(member)?, Vec::new());
        for Leaf { item, product_from_item, .. } in self.leaves(&Vec::from_iter(representations(member).take(1)))? {
            let mesh = match item.is_a(Class::IfcEdge) {
                true => self.bar(member, item)?,
                false => self.boundary_model(item)?.thickened(self.thickness(member)?),
            };
            let solid = Solid::from(mesh).placed(&(world_from_member * product_from_item));
            if let Some((mesh, world_from_mesh)) = self.store.share(solid).map_err(Fault::geometry(item))? {
                pieces.push(Piece {
                    mesh,
                    world_from_mesh,
                    color: self.inherited_style(member, item).color,
                    texture: None,
                });
            }
        }
        Ok(pieces)
    }

    /// The profile's y points along the member's `Axis`.
    fn bar(&self, member: Entity, edge: Entity) -> Result<TriMesh> {
        let line = Polyline::new(self.edge_points(edge)?).ok_or_else(|| Fault::at(edge, "has no length"))?;
        let up = self.direction(member.get(Attr::Axis)).unwrap_or(DVec3::Z);
        let across = |t, _| up.cross(line.tangent(t, Side::After)).try_normalize();
        let ((from, to), [first, last]) = (line.domain(), self.ends_of_bar(member)?);
        let mut stations = Vec::new();
        for (t, frame) in frames_along(&line, &parameters(&line, from, to), across) {
            let share = (t - from) / (to - from);
            let origin = first.origin.lerp(last.origin, share).extend(0.0);
            stations.push(Station { frame: frame * DAffine3::from_translation(-origin), profile: share });
        }
        let corners = match (&first.definitions[..], &last.definitions[..]) {
            (&[first], &[last]) => self.corners_of_each(&[first, last])?,
            _ => Vec::new(),
        };
        loft_by_corners(&[first.profile, last.profile], &corners, &stations).map_err(Fault::geometry(member))
    }

    /// They differ only if it tapers.
    fn ends_of_bar<'a>(&self, member: Entity<'a>) -> Result<[End<'a>; 2]> {
        let items = member.materials().map(|materials| materials.items).unwrap_or_default();
        let mut definitions: Vec<_> = items.iter().filter_map(|item| item.profile).collect();
        // IFC2X3 gives it with the profile's properties.
        let properties = member.related(
            Class::IfcRelAssociatesProfileProperties,
            Attr::RelatedObjects,
            Attr::RelatingProfileProperties,
        );
        definitions.extend(properties.filter_map(|it| it.get(Attr::ProfileDefinition).entity()));
        let usage =
            member.related(Class::IfcRelAssociatesMaterial, Attr::RelatedObjects, Attr::RelatingMaterial).next();
        let number = |attribute| usage?.get(attribute).integer();
        let first = self.end_of_bar(member, definitions, number(Attr::CardinalPoint))?;
        let Some(end_set) = usage.and_then(|usage| usage.get(Attr::ForProfileEndSet).entity()) else {
            return Ok([first.clone(), first]);
        };
        let definitions =
            end_set.get(Attr::MaterialProfiles).entities().filter_map(|it| it.get(Attr::Profile).entity());
        let number = number(Attr::CardinalEndPoint).or(number(Attr::CardinalPoint));
        Ok([first, self.end_of_bar(member, definitions.collect(), number)?])
    }

    fn end_of_bar<'a>(&self, member: Entity, definitions: Vec<Entity<'a>>, cardinal: Option<i64>) -> Result<End<'a>> {
        let mut profile = Profile::default();
        for &definition in &definitions {
            profile.extend(self.profile(definition)?);
        }
        if profile.is_empty() {
            return Err(Fault::at(member, "has no profile"));
        }
        Ok(End { origin: cardinal_point(&profile, cardinal), profile, definitions })
    }

    fn thickness(&self, member: Entity) -> Result<f64> {
        let layers = || Some(member.materials()?.items.iter().filter_map(|item| item.thickness).sum());
        let thickness = self.optional_size(member, Attr::Thickness).or_else(layers);
        thickness.filter(|&thickness| thickness > 0.0).ok_or_else(|| Fault::invalid(member, Attr::Thickness))
    }
}

/// The point of the profile that lies on the member's line. The first nine count across its box from the bottom, and
/// from the left as seen along the member, which is +x. The others are taken to be its origin.
fn cardinal_point(profile: &Profile, number: Option<i64>) -> DVec2 {
    let Some(index @ 0..9) = number.map(|number| number.saturating_sub(1)) else { return DVec2::ZERO };
    let low = profile.points().fold(DVec2::INFINITY, DVec2::min);
    let high = profile.points().fold(DVec2::NEG_INFINITY, DVec2::max);
    low + (high - low) * DVec2::new((2 - index % 3) as f64, (index / 3) as f64) / 2.0
}

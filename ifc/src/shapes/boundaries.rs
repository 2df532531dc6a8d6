//! Space boundaries: the faces of rooms, as energy models take them.

use wythe_geometry::Measures;

use super::Piece;
use super::mapper::{Fault, Mapper, Result};
use crate::{Attr, Entity, NodeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BoundaryKind {
    Internal,
    /// To the air, the earth or water.
    External,
    /// Nothing is built there.
    Virtual,
    Undefined,
}

impl BoundaryKind {
    pub const ALL: &[Self] = &[Self::External, Self::Internal, Self::Virtual, Self::Undefined];

    pub fn name(self) -> &'static str {
        ["Internal", "External", "Virtual", "Not defined"][self as usize]
    }

    /// sRGB. None is blue, as a selection is.
    pub fn color(self) -> [u8; 3] {
        [[240, 220, 160], [208, 108, 88], [118, 196, 140], [170, 170, 176]][self as usize]
    }

    fn of(boundary: Entity) -> Self {
        match boundary.get(Attr::InternalOrExternalBoundary).enumeration() {
            _ if boundary.get(Attr::PhysicalOrVirtualBoundary).is("VIRTUAL") => Self::Virtual,
            Some(side) if side == "INTERNAL" => Self::Internal,
            Some(side) if side.starts_with("EXTERNAL") => Self::External,
            _ => Self::Undefined,
        }
    }
}

#[derive(Clone)]
#[non_exhaustive]
pub struct Boundary {
    /// The instance number of its `IfcRelSpaceBoundary`.
    pub id: u64,
    pub space: Option<NodeId>,
    pub element: Option<NodeId>,
    pub kind: BoundaryKind,
    /// In the colour of its kind. None if the file gives it no surface.
    pub face: Option<Piece>,
}

impl Boundary {
    pub(super) fn without_face(boundary: Entity) -> Self {
        let [space, element] =
            [Attr::RelatingSpace, Attr::RelatedBuildingElement].map(|side| boundary.get(side).entity()?.node());
        Self { id: boundary.id(), space, element, kind: BoundaryKind::of(boundary), face: None }
    }

    /// In square metres.
    pub fn area(&self) -> Option<f64> {
        self.face.as_ref().map(|face| Measures::of([(&*face.mesh, &face.world_from_mesh)]).area)
    }
}

impl Mapper<'_> {
    /// Its surface lies in its space's coordinates.
    pub fn boundary_face(&self, boundary: Entity) -> Result<Option<Piece>> {
        let Some(geometry) = boundary.get(Attr::ConnectionGeometry).entity() else { return Ok(None) };
        let surface = geometry.need(Attr::SurfaceOnRelatingElement)?;
        let solid = self.solid(surface)?.placed(&self.world_from(boundary.need(Attr::RelatingSpace)?)?);
        let meshed = self.store.share(solid).map_err(Fault::geometry(surface))?;
        let (mesh, world_from_mesh) = meshed.ok_or_else(|| Fault::at(surface, "has no area"))?;
        let [red, green, blue] = BoundaryKind::of(boundary).color().map(|part| f32::from(part) / 255.0);
        Ok(Some(Piece { mesh, world_from_mesh, color: [red, green, blue, 1.0], texture: None }))
    }
}

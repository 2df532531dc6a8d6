//! What is drawn, and from where.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec2, DVec3};
use wythe_geometry::{Bounds, Mesh, Plane};

use crate::Material;
use crate::tolerance::{CUT_OFFSET, EDGE_ON};

pub type Rgb = [u8; 3];

/// A solid or a surface, placed.
#[derive(Clone)]
pub struct Solid {
    pub(crate) mesh: Arc<Mesh>,
    pub(crate) world_from_mesh: DAffine3,
}

impl Solid {
    pub fn new(mesh: Arc<Mesh>, world_from_mesh: DAffine3) -> Self {
        Self { mesh, world_from_mesh }
    }
}

/// One element of the building.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Body {
    /// Names its layers in a DXF file, such as `WALL`.
    pub class: Arc<str>,
    pub solids: Vec<Solid>,
    /// What the building is made of has heavy cut lines, is hatched, and joins others of its class and material.
    /// With none it is a fitting, such as a door or a chair: cut with a finer pen, and left white.
    pub material: Option<Material>,
    /// The same shape again, material by material. If there are any, they are cut in place of the solids.
    pub layers: Vec<(Material, Vec<Solid>)>,
    pub tint: Option<Rgb>,
    /// Its solids are things of their own, as a door's leaf and frame are, with a line where they meet flush.
    pub shows_seams: bool,
}

/// A parallel view, square to a plane.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct View {
    /// Its normal points at the viewer. For an elevation it lies before the building.
    pub cut: Plane,
    /// Metres. Nothing is drawn that lies farther beyond the cut.
    pub depth: f64,
    /// The other sides of a section box. What lies in front of any of them is left out.
    pub limits: Vec<Plane>,
    /// The point from which the figure's coordinates count.
    pub origin: DVec3,
}

impl View {
    pub fn new(cut: Plane) -> Self {
        Self { cut, depth: f64::INFINITY, limits: Vec::new(), origin: DVec3::ZERO }
    }

    pub fn is_plan(&self) -> bool {
        self.cut.normal.truncate().length() < EDGE_ON
    }

    /// Where a point lies in the figure: (x, y) in a plan, and (x, z) for one who looks toward +y.
    pub fn project(&self, point: DVec3) -> DVec2 {
        self.view_from_world().transform_point3(point).truncate()
    }

    /// Whether the cut passes through a box.
    pub fn cuts(&self, bounds: Bounds) -> bool {
        let bounds = bounds.transformed(&self.view_from_world());
        bounds.min.z < 0.0 && bounds.max.z >= 0.0
    }

    /// Whether any of a box may be in the view.
    pub fn reaches(&self, bounds: Bounds) -> bool {
        let seen = bounds.transformed(&self.view_from_world());
        let is_outside = |limit: &Plane| bounds.corners().iter().all(|&corner| limit.distance(corner) > 0.0);
        seen.min.z < 0.0 && seen.max.z > -self.depth && !self.limits.iter().any(is_outside)
    }

    /// To x rightward, y upward, and z toward the viewer from the cut.
    pub(crate) fn view_from_world(&self) -> DAffine3 {
        let toward = self.cut.normal;
        let level = if self.is_plan() { DVec3::X.reject_from(toward) } else { DVec3::Z.cross(toward) };
        let right = level.normalize();
        let turn = DMat3::from_cols(right, toward.cross(right), toward).transpose();
        DAffine3::from_mat3_translation(turn, -(turn * self.origin).with_z(self.cut.point.dot(toward) + CUT_OFFSET))
    }
}

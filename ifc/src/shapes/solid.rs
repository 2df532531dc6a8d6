//! From a representation item to a solid or a sheet: the table of mappers, and constructive solid geometry.
//!
//! A chain of differences is read in a loop, as one solid and a list of cutters, so its depth costs no stack and the
//! product's openings can join the same cut. An operand that cannot be read is reported, and the rest are still
//! applied.

use glam::{DAffine3, DVec3};
use wythe_geometry::profile::Profile;
use wythe_geometry::{Cutter, Plane, Solid};

use super::mapper::{Fault, Mapper, Result};
use super::tolerance::THINNEST_BOX;
use crate::drafts::Draft;
use crate::{Attr, Class, Entity};

/// How far down a chain of booleans a style is looked for. It may be a cycle, which meshing reports.
const LONGEST_CHAIN: usize = 10_000;

impl Mapper<'_> {
    pub fn solid(&self, item: Entity) -> Result<Solid> {
        let (mut solid, cutters) = self.uncut(item)?;
        self.cut(&mut solid, cutters, false);
        Ok(solid)
    }

    /// The faces of a solid that `is_painted` are kept apart.
    pub fn cut(&self, solid: &mut Solid, cutters: Vec<Cutter>, is_painted: bool) {
        if cutters.is_empty() {
            return;
        }
        for error in if is_painted { solid.subtract_keeping_seams(cutters) } else { solid.subtract(cutters) } {
            self.warn(format_args!("a cut is left out: {error}"));
        }
    }

    /// An item as a solid and what is still to be taken from it, so that a whole chain is cut at once.
    pub fn uncut(&self, item: Entity) -> Result<(Solid, Vec<Cutter>)> {
        if !item.is_a(Class::IfcBooleanResult) && item.class() != Class::IfcCsgSolid {
            return Ok((self.plain(item)?, Vec::new()));
        }
        self.nested(item, || {
            if is_endless(item) {
                return Err(Fault::at(item, "refers to itself"));
            }
            let (mut item, mut cutters) = (item, Vec::new());
            while item.class() == Class::IfcCsgSolid || item.get(Attr::Operator).is("DIFFERENCE") {
                self.visit(item)?;
                if item.class() != Class::IfcCsgSolid {
                    cutters
                        .extend(self.or_skip(item.need(Attr::SecondOperand).and_then(|operand| self.cutter(operand)))?);
                }
                item = first_operand(item).ok_or_else(|| Fault::invalid(item, Attr::FirstOperand))?;
            }
            cutters.reverse();
            Ok((self.plain(item)?, cutters))
        })
    }

    fn plain(&self, item: Entity) -> Result<Solid> {
        let is_any = |classes: &[Class]| classes.iter().any(|&class| item.is_a(class));
        match item.class() {
            Class::IfcExtrudedAreaSolid => self.swept(item),
            Class::IfcBooleanResult | Class::IfcBooleanClippingResult => self.combined(item),
            Class::IfcSweptDiskSolid | Class::IfcSweptDiskSolidPolygonal => self.swept_disk(item),
            Class::IfcSectionedSolidHorizontal | Class::IfcSectionedSurface => self.sectioned(item),
            Class::IfcSectionedSpine => self.sectioned_spine(item),
            Class::IfcBoundingBox => self.bounding_box(item),
            Class::IfcFaceBasedSurfaceModel | Class::IfcShellBasedSurfaceModel => {
                self.boundary_model(item).map(Solid::from)
            }
            _ if is_any(&[Class::IfcManifoldSolidBrep, Class::IfcConnectedFaceSet, Class::IfcFace]) => {
                self.boundary_model(item).map(Solid::from)
            }
            _ if item.is_a(Class::IfcTessellatedFaceSet) => Ok(self.face_set(item)?.mesh.welded().into()),
            _ if is_any(&[Class::IfcSweptAreaSolid, Class::IfcSweptSurface]) => self.swept(item),
            _ if item.is_a(Class::IfcSurface) => self.bounded_surface(item).map(Solid::from),
            _ if item.is_a(Class::IfcCsgPrimitive3D) => self.primitive(item),
            _ if item.is_a(Class::IfcHalfSpaceSolid) => Err(Fault::at(item, "has no bounds")),
            _ if item.draft() == Some(Draft::InclinedSweep) => self.inclined_sweep(item),
            _ => Err(Fault::unsupported(item, "a shape")),
        }
    }

    fn combined(&self, item: Entity) -> Result<Solid> {
        let (solid, error) = if item.get(Attr::Operator).is("UNION") {
            let mut solids = self.united_operands(item)?;
            let mut solid = solids.pop().ok_or_else(|| Fault::invalid(item, Attr::FirstOperand))?;
            let error = solid.unite(solids);
            (solid, error)
        } else if item.get(Attr::Operator).is("INTERSECTION") {
            let mut operands = [item.need(Attr::FirstOperand)?, item.need(Attr::SecondOperand)?];
            operands.sort_by_key(|operand| operand.is_a(Class::IfcHalfSpaceSolid));
            let mut solid = self.solid(operands[0])?;
            let error = solid.intersect(self.cutter(operands[1])?);
            (solid, error)
        } else {
            return Err(Fault::invalid(item, Attr::Operator));
        };
        if let Some(error) = error {
            self.warn(Fault::at(item, format_args!("is drawn with its operands not combined: {error}")));
        }
        Ok(solid)
    }

    /// The solids of a chain of unions, the innermost last.
    fn united_operands(&self, mut item: Entity) -> Result<Vec<Solid>> {
        let mut solids = Vec::new();
        while item.get(Attr::Operator).is("UNION") {
            solids.extend(self.or_skip(item.need(Attr::SecondOperand).and_then(|operand| self.solid(operand)))?);
            let Some(first) = self.or_skip(item.need(Attr::FirstOperand))? else { return Ok(solids) };
            item = first;
        }
        solids.extend(self.or_skip(self.solid(item))?);
        Ok(solids)
    }

    /// A boxed half space is a plain one: its box only promises where the result lies.
    fn cutter(&self, item: Entity) -> Result<Cutter> {
        if !item.is_a(Class::IfcHalfSpaceSolid) {
            return self.solid(item).map(Cutter::Solid);
        }
        let base = item.need(Attr::BaseSurface)?;
        if base.class() != Class::IfcPlane {
            return Err(Fault::at(item, "is bounded by a surface that is not a plane"));
        }
        let frame = self.position(base, Attr::Position)?;
        let plane = Plane {
            point: frame.translation,
            normal: if item.flag(Attr::AgreementFlag) { -frame.z_axis } else { frame.z_axis },
        };
        Ok(match item.get(Attr::PolygonalBoundary).entity() {
            Some(boundary) => {
                let bound = Profile::area([self.outline(boundary)?]);
                if bound.is_empty() {
                    return Err(Fault::at(boundary, "encloses no area"));
                }
                Cutter::BoundedHalfSpace(plane, bound, self.position(item, Attr::Position)?)
            }
            None if item.class() == Class::IfcPolygonalBoundedHalfSpace => {
                return Err(Fault::invalid(item, Attr::PolygonalBoundary));
            }
            None => Cutter::HalfSpace(plane),
        })
    }

    fn primitive(&self, item: Entity) -> Result<Solid> {
        let size = |attribute| self.size(item, attribute);
        let sizes = |height| Ok(DVec3::new(size(Attr::XLength)?, size(Attr::YLength)?, size(height)?));
        let solid = match item.class() {
            Class::IfcBlock => Ok(Solid::block(sizes(Attr::ZLength)?)),
            Class::IfcRectangularPyramid => Ok(Solid::pyramid(sizes(Attr::Height)?)),
            Class::IfcRightCircularCylinder => {
                Ok(Solid::prism(Profile::ring(size(Attr::Radius)?, 0.0), DVec3::Z * size(Attr::Height)?))
            }
            Class::IfcRightCircularCone => Solid::cone(size(Attr::BottomRadius)?, size(Attr::Height)?),
            _ => Solid::sphere(size(Attr::Radius)?),
        };
        Ok(solid.map_err(Fault::geometry(item))?.placed(&self.position(item, Attr::Position)?))
    }

    fn bounding_box(&self, item: Entity) -> Result<Solid> {
        let size =
            DVec3::new(self.length(item, Attr::XDim)?, self.length(item, Attr::YDim)?, self.length(item, Attr::ZDim)?);
        Ok(Solid::block(size.max(DVec3::splat(THINNEST_BOX)))
            .placed(&DAffine3::from_translation(self.point(item.need(Attr::Corner)?)?)))
    }
}

/// What a boolean or a CSG solid starts from.
fn first_operand(item: Entity) -> Option<Entity> {
    item.get(Attr::FirstOperand).entity().or_else(|| item.get(Attr::TreeRootExpression).entity())
}

/// An item, what it starts from, and so on.
pub(super) fn operand_chain(item: Entity) -> impl Iterator<Item = Entity> {
    std::iter::successors(Some(item), |&item| first_operand(item)).take(LONGEST_CHAIN)
}

/// The item at the root of a chain of booleans, or any other item itself.
pub(super) fn base_operand(item: Entity) -> Entity {
    operand_chain(item).last().unwrap_or(item)
}

/// By Floyd's method: in a cycle, a walker at twice the pace meets the slower.
fn is_endless(item: Entity) -> bool {
    let chain = || std::iter::successors(Some(item), |&item| first_operand(item));
    chain().zip(chain().skip(1).step_by(2)).any(|(slow, fast)| slow == fast)
}

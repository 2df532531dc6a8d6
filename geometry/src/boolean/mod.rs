//! Union, intersection and difference.
//!
//! Work is done in the first operand's own coordinates, where its faces are exactly plane. Cheap exact paths come
//! first: a hole through a prism, and a cut by a plane. The rest goes to Manifold, once the cutter's flush faces have
//! been moved clear. A cutter that cannot be applied costs only itself, and is reported.

mod budget;
mod curved;
mod flush;
mod general;
mod overlap;
mod plane;
mod sheet;
mod stretch;
mod through;

use budget::Budget;
use general::Host;
use glam::{DAffine3, DMat3, DVec3};
use manifold_rust::types::OpType;
pub(crate) use overlap::overlap;

use crate::profile::Profile;
use crate::solid::{Form, Solid};
use crate::tolerance::{self, FAR_FROM_ORIGIN, RIGID, ROUNDING, SAME_POINT};
use crate::{Bounds, Error, Plane, Shortfall, TriMesh};

/// What a difference removes.
#[derive(Clone, Debug)]
pub enum Cutter {
    Solid(Solid),
    /// All that lies in front of the plane.
    HalfSpace(Plane),
    /// The part of that within a profile, which the frame places and whose prism has no ends.
    BoundedHalfSpace(Plane, Profile, DAffine3),
}

impl Cutter {
    pub fn placed(self, transform: &DAffine3) -> Self {
        match self {
            Self::Solid(solid) => Self::Solid(solid.placed(transform)),
            Self::HalfSpace(plane) => Self::HalfSpace(plane.transformed(transform)),
            Self::BoundedHalfSpace(plane, profile, frame) => {
                Self::BoundedHalfSpace(plane.transformed(transform), profile, *transform * frame)
            }
        }
    }

    /// A solid that stands for the cutter within the bounds.
    fn within(self, bounds: Bounds) -> Result<Solid, Error> {
        let reach = bounds.diagonal();
        let (plane, prism) = match self {
            Self::Solid(solid) => return Ok(solid),
            Self::HalfSpace(plane) => {
                let room = bounds.grown(reach / 2.0);
                (plane, Solid::block(room.size()).placed(&DAffine3::from_translation(room.min)))
            }
            Self::BoundedHalfSpace(plane, profile, frame) => {
                let room = bounds.grown(reach / 2.0).transformed(&frame.inverse());
                let base = frame * DAffine3::from_translation(DVec3::Z * room.min.z);
                (plane, Solid::prism(profile, DVec3::Z * room.size().z).placed(&base))
            }
        };
        let frame = prism.frame;
        let mut mesh = prism.into_mesh()?.transformed(&frame);
        mesh.clip(plane.flipped(), reach * ROUNDING, true);
        mesh.compact();
        Ok(mesh.into())
    }
}

/// The cutters that reach a solid, in its own coordinates.
#[derive(Default)]
struct Cuts {
    planes: Vec<Plane>,
    solids: Vec<Solid>,
    /// How near to the solid's faces theirs count as flush.
    flush: f64,
    keeps_seams: bool,
}

impl Solid {
    /// Removes the cutters, and says what went wrong. Whatever could not be cut is left whole.
    pub fn subtract(&mut self, cutters: Vec<Cutter>) -> Vec<Error> {
        self.remove(cutters, false)
    }

    /// As [`Self::subtract`], but no triangle of a mesh is merged with another, so that each can keep a colour of its
    /// own. [`TriMesh::sources_in`] finds them again.
    pub fn subtract_keeping_seams(&mut self, cutters: Vec<Cutter>) -> Vec<Error> {
        self.remove(cutters, true)
    }

    fn remove(&mut self, cutters: Vec<Cutter>, keeps_seams: bool) -> Vec<Error> {
        if let Err(error) = self.settle() {
            return vec![error];
        }
        let mut errors = Vec::new();
        let mut cuts = Cuts { keeps_seams, ..self.sort_out(cutters, &mut errors) };
        through::cut(self, &mut cuts.solids, cuts.flush);
        through::cut_stretch(self, &mut cuts.solids, cuts.flush);
        if !self.is_empty() && (!cuts.planes.is_empty() || !cuts.solids.is_empty()) {
            self.cut_mesh(cuts, &mut errors);
        }
        errors
    }

    fn sort_out(&self, cutters: Vec<Cutter>, errors: &mut Vec<Error>) -> Cuts {
        let own_from_outer = self.frame.inverse();
        let bounds = self.bounds(&DAffine3::IDENTITY);
        let sides = bounds.size().to_array().into_iter().filter(|&side| side > SAME_POINT);
        let flush = tolerance::flush(sides.fold(f64::INFINITY, f64::min));
        let mut cuts = Cuts { flush, ..Cuts::default() };
        for cutter in cutters {
            match cutter.placed(&own_from_outer) {
                Cutter::HalfSpace(plane) | Cutter::BoundedHalfSpace(plane, ..) if !self.reaches_past(plane, flush) => {}
                Cutter::HalfSpace(plane) => cuts.planes.push(plane),
                Cutter::BoundedHalfSpace(plane, profile, frame)
                    if through::surrounds(&profile, &frame, self, flush) =>
                {
                    cuts.planes.push(plane)
                }
                other => match other.within(bounds) {
                    Ok(solid) => cuts.solids.push(solid),
                    Err(error) => errors.push(error),
                },
            }
        }
        // A cutter that only touches a solid takes nothing from it, but one that touches a flat sheet does.
        let margin = if bounds.size().min_element() > 2.0 * flush { -flush } else { flush };
        cuts.solids.retain(|solid| !solid.is_empty() && solid.bounds(&solid.frame).overlaps(bounds.grown(margin)));
        cuts
    }

    fn cut_mesh(&mut self, cuts: Cuts, errors: &mut Vec<Error>) {
        let (mut mesh, is_closed) = match self.clone().repaired() {
            Ok(repaired) => repaired,
            Err(error) => return errors.push(error),
        };
        for plane in cuts.planes {
            mesh.clip(plane, cuts.flush, is_closed);
        }
        let mut tools = Vec::with_capacity(cuts.solids.len());
        for solid in cuts.solids {
            match solid.closed_in(&DAffine3::IDENTITY) {
                Ok(tool) => tools.push(tool),
                Err(error) => errors.push(error),
            }
        }
        if !tools.is_empty() && !mesh.is_empty() {
            curved::push_faces(&mesh, &mut tools, cuts.flush);
            flush::push_faces(&mesh, is_closed, &mut tools, cuts.flush);
            let (host, budget) = (Host { keeps_seams: cuts.keeps_seams, ..Host::whole(&mesh) }, &mut Budget::default());
            let outcome = match is_closed {
                true => general::combine(host, &tools, OpType::Subtract, budget),
                false => sheet::cut(host, &tools, budget),
            };
            match outcome {
                Ok(cut) => mesh = cut,
                Err(error) => errors.push(error),
            }
        }
        mesh.compact();
        self.form = Form::Mesh(mesh);
    }

    /// If they cannot be merged, the others are kept beside it and the reason is given.
    pub fn unite(&mut self, others: Vec<Solid>) -> Option<Error> {
        let error = self.settle().and_then(|()| self.combine(others.iter().cloned(), OpType::Add)).err()?;
        let own_from_outer = self.frame.inverse();
        let mut all = TriMesh::default();
        for solid in [self.clone()].into_iter().chain(others) {
            let frame = own_from_outer * solid.frame;
            match solid.into_mesh() {
                Ok(mesh) => all.append(&mesh.transformed(&frame)),
                Err(_) => Shortfall::OperandLeftOut.raise(),
            }
        }
        self.form = Form::Mesh(all);
        Some(error)
    }

    /// On an error it is left as it was.
    pub fn intersect(&mut self, other: Cutter) -> Option<Error> {
        if let Cutter::HalfSpace(plane) = other {
            return self.subtract(vec![Cutter::HalfSpace(plane.flipped())]).pop();
        }
        let operand = self.settle().and_then(|()| other.within(self.bounds(&self.frame)));
        operand.and_then(|other| self.combine([other], OpType::Intersect)).err()
    }

    fn combine(&mut self, others: impl IntoIterator<Item = Solid>, operation: OpType) -> Result<(), Error> {
        let own_from_outer = self.frame.inverse();
        let mesh = self.clone().closed_in(&own_from_outer)?;
        let mut others =
            others.into_iter().map(|other| other.closed_in(&own_from_outer)).collect::<Result<Vec<_>, _>>()?;
        if operation == OpType::Add {
            flush::close_gaps(&mesh, &mut others, tolerance::coincidence(mesh.bounds().diagonal()));
        }
        self.form = Form::Mesh(general::combine(Host::whole(&mesh), &others, operation, &mut Budget::default())?);
        Ok(())
    }

    /// Makes its own coordinates metres, and near its vertices, so that tolerances mean what they say.
    fn settle(&mut self) -> Result<(), Error> {
        let is_rigid = (self.frame.matrix3.transpose() * self.frame.matrix3).abs_diff_eq(DMat3::IDENTITY, RIGID);
        let bounds = self.bounds(&DAffine3::IDENTITY);
        if bounds.is_empty() || (is_rigid && bounds.center().length() < FAR_FROM_ORIGIN) {
            return Ok(());
        }
        let origin = DAffine3::from_translation(self.frame.transform_point3(bounds.center()));
        let frame = if is_rigid { self.frame * DAffine3::from_translation(bounds.center()) } else { origin };
        let new_from_old = DAffine3::from_mat3(frame.matrix3.inverse() * self.frame.matrix3);
        let centered = self.clone().into_mesh()?.transformed(&DAffine3::from_translation(-bounds.center()));
        *self = Self { form: Form::Mesh(centered.transformed(&new_from_old)), frame };
        Ok(())
    }

    fn reaches_past(&self, plane: Plane, flush: f64) -> bool {
        self.points().any(|point| plane.distance(point) > flush)
    }

    /// Its mesh in its own coordinates, and whether that is closed.
    fn repaired(self) -> Result<(TriMesh, bool), Error> {
        let is_sound = matches!(&self.form, Form::Prism(profile, _) if profile.lines.is_empty());
        let mut mesh = self.into_mesh()?;
        let is_closed = is_sound || mesh.is_empty() || mesh.repair();
        Ok((mesh, is_closed))
    }

    fn closed_in(self, target_from_outer: &DAffine3) -> Result<TriMesh, Error> {
        let frame = *target_from_outer * self.frame;
        let (mut mesh, is_closed) = self.repaired()?;
        if !is_closed {
            if !mesh.fill_holes() {
                return Err(Error::OpenOperand);
            }
            Shortfall::OperandClosed.raise();
        }
        Ok(mesh.transformed(&frame))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Shortfalls;
    use crate::testing::*;

    fn cube() -> Solid {
        block([0.0; 3], [2.0; 3])
    }

    #[test]
    fn a_bounded_half_space_takes_only_what_is_within_its_bound() {
        let (mut solid, plane) = (cube(), Plane { point: DVec3::Z, normal: DVec3::Z });
        let bound = outline(&[(-1.0, -1.0), (1.0, -1.0), (1.0, 3.0), (-1.0, 3.0)]);
        assert_eq!(solid.subtract(vec![Cutter::BoundedHalfSpace(plane, bound, DAffine3::IDENTITY)]), []);
        check(solid).volume(6.0).area(22.0).genus(0);
    }

    #[test]
    fn solids_a_hair_apart_unite() {
        let mut solid = cube();
        assert_eq!(solid.unite(vec![block([2.000_000_1, 0.0, 0.0], [2.0; 3])]), None);
        check(solid).volume(16.0).area(40.0).genus(0);
    }

    #[test]
    fn a_sheet_that_cannot_be_united_is_kept_beside() {
        let mut solid = cube();
        let sheet = Solid::prism(Profile::line(ring(&[(5.0, 0.0), (8.0, 0.0)])), DVec3::Z);
        assert_eq!(solid.unite(vec![sheet]), Some(Error::OpenOperand));
        check(solid).area(27.0);
    }

    #[test]
    fn an_open_cutter_is_closed_and_reported() {
        let mut open = meshed(block([1.0; 3], [2.0; 3]));
        open.triangles.pop();
        let (solid, shortfalls) = Shortfalls::during(|| cut(cube(), [open.into()]));
        check(solid).volume(7.0).area(24.0).genus(0);
        assert!(shortfalls.iter().eq([Shortfall::OperandClosed]));
    }
}

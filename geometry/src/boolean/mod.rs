//! Union, intersection and difference.
//!
//! Work is done in the first operand's own coordinates, where its faces are exactly plane. Cheap exact paths come
//! first: a cut by a plane, and a hole through a prism. The rest goes to Manifold.

mod flush;
mod general;
mod plane;
mod sheet;
mod stretch;
mod through;

use glam::{DAffine3, DVec3};
use manifold_rust::types::OpType;

use crate::profile::Profile;
use crate::solid::{Form, Solid};
use crate::{Bounds, Error, Plane, TriMesh, tolerance};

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
        mesh.clip(plane.flipped(), reach * 1e-9, true);
        mesh.compact();
        Ok(mesh.into())
    }
}

impl Solid {
    /// Removes the cutters, and says what went wrong. Whatever could not be cut is left whole.
    pub fn subtract(&mut self, cutters: Vec<Cutter>) -> Vec<Error> {
        self.settle();
        let own_from_outer = self.frame.inverse();
        let bounds = self.bounds(&DAffine3::IDENTITY);
        let flush = tolerance::flush(
            bounds.size().to_array().into_iter().filter(|&side| side > 1e-7).fold(f64::INFINITY, f64::min),
        );
        let (mut planes, mut solids, mut errors) = (Vec::new(), Vec::new(), Vec::new());
        for cutter in cutters.into_iter().map(|cutter| cutter.placed(&own_from_outer)) {
            match cutter {
                Cutter::HalfSpace(plane) | Cutter::BoundedHalfSpace(plane, ..) if !self.reaches_past(plane, flush) => {}
                Cutter::HalfSpace(plane) => planes.push(plane),
                Cutter::BoundedHalfSpace(plane, profile, frame)
                    if through::surrounds(&profile, &frame, self, flush) =>
                {
                    planes.push(plane)
                }
                other => solids.extend(other.within(bounds).map_err(|error| errors.push(error))),
            }
        }
        // A cutter that only touches a solid takes nothing from it, but one that touches a flat sheet does.
        let margin = if bounds.size().min_element() > 2.0 * flush { -flush } else { flush };
        solids.retain(|solid| !solid.is_empty() && solid.bounds(&solid.frame).overlaps(bounds.grown(margin)));
        through::cut(self, &mut solids, flush);
        through::cut_stretch(self, &mut solids, flush);
        if !self.is_empty() && (!planes.is_empty() || !solids.is_empty()) {
            self.cut_mesh(&planes, solids, flush, &mut errors);
        }
        errors
    }

    fn cut_mesh(&mut self, planes: &[Plane], solids: Vec<Solid>, flush: f64, errors: &mut Vec<Error>) {
        let Ok((mut mesh, is_closed)) = self.clone().repaired().map_err(|error| errors.push(error)) else { return };
        planes.iter().for_each(|&plane| mesh.clip(plane, flush, is_closed));
        let tools = solids.into_iter().map(|solid| solid.closed_in(&DAffine3::IDENTITY));
        let mut tools: Vec<TriMesh> = tools.filter_map(|tool| tool.map_err(|error| errors.push(error)).ok()).collect();
        if !tools.is_empty() && !mesh.is_empty() {
            flush::push_faces(&mesh, is_closed, &mut tools, flush);
            let cut =
                if is_closed { general::combine(&mesh, &tools, OpType::Subtract) } else { sheet::cut(&mesh, &tools) };
            mesh = cut.map_err(|error| errors.push(error)).unwrap_or(mesh);
        }
        mesh.compact();
        self.form = Form::Mesh(mesh);
    }

    /// If they cannot be merged, the others are kept beside it and the reason is given.
    pub fn unite(&mut self, others: Vec<Solid>) -> Option<Error> {
        self.settle();
        let error = self.combine(others.iter().cloned(), OpType::Add).err()?;
        let own_from_outer = self.frame.inverse();
        let mut all = self.clone().into_mesh().unwrap_or_default();
        for other in others {
            let frame = own_from_outer * other.frame;
            all.append(&other.into_mesh().unwrap_or_default().transformed(&frame));
        }
        self.form = Form::Mesh(all);
        Some(error)
    }

    /// On an error it is left as it was.
    pub fn intersect(&mut self, other: Cutter) -> Option<Error> {
        if let Cutter::HalfSpace(plane) = other {
            return self.subtract(vec![Cutter::HalfSpace(plane.flipped())]).pop();
        }
        self.settle();
        other.within(self.bounds(&self.frame)).and_then(|other| self.combine([other], OpType::Intersect)).err()
    }

    fn combine(&mut self, others: impl IntoIterator<Item = Solid>, operation: OpType) -> Result<(), Error> {
        let own_from_outer = self.frame.inverse();
        let mesh = self.clone().closed_in(&own_from_outer)?;
        let mut others =
            others.into_iter().map(|other| other.closed_in(&own_from_outer)).collect::<Result<Vec<_>, _>>()?;
        if operation == OpType::Add {
            flush::close_gaps(&mesh, &mut others, tolerance::coincidence(mesh.bounds().diagonal()));
        }
        self.form = Form::Mesh(general::combine(&mesh, &others, operation)?);
        Ok(())
    }

    /// Makes its own coordinates metres, and near its vertices, so that tolerances mean what they say.
    fn settle(&mut self) {
        let is_rigid = (self.frame.matrix3.transpose() * self.frame.matrix3).abs_diff_eq(glam::DMat3::IDENTITY, 1e-6);
        let bounds = self.bounds(&DAffine3::IDENTITY);
        if bounds.is_empty() || (is_rigid && bounds.center().length() < 1e3) {
            return;
        }
        let origin = DAffine3::from_translation(self.frame.transform_point3(bounds.center()));
        let frame = if is_rigid { self.frame * DAffine3::from_translation(bounds.center()) } else { origin };
        let new_from_old = DAffine3::from_mat3(frame.matrix3.inverse() * self.frame.matrix3);
        if let Ok(mesh) = self.clone().into_mesh() {
            let mesh = mesh.transformed(&DAffine3::from_translation(-bounds.center())).transformed(&new_from_old);
            *self = Self { form: Form::Mesh(mesh), frame };
        }
    }

    fn reaches_past(&self, plane: Plane, flush: f64) -> bool {
        let mut reaches = false;
        self.for_each_point(|point| reaches |= plane.distance(point) > flush);
        reaches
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
        if is_closed || mesh.fill_holes() { Ok(mesh.transformed(&frame)) } else { Err(Error::OpenOperand) }
    }
}

//! What a model holds beside its shapes: alignments, a structural analysis, and space boundaries.

use std::sync::OnceLock;

use glam::DAffine3;
use wythe_ifc::shapes::{self, Alignment, Boundary, Structure};
use wythe_ifc::{Class, Diagnostic, Model};

use super::{Element, Federation, Member};

/// All of it stands in the common frame.
pub(crate) struct Engineering {
    pub alignments: Vec<Alignment>,
    /// None if the model has no structural items.
    pub structure: Option<Structure>,
    pub boundary_count: usize,
    /// Many models have thousands that nobody looks at, so they are meshed when they are first asked for.
    boundaries: OnceLock<(Vec<Boundary>, Vec<Diagnostic>)>,
}

impl Engineering {
    pub fn of(model: &Model, world_from_model: &DAffine3) -> (Self, Vec<Diagnostic>) {
        let (mut alignments, mut diagnostics) = shapes::alignments(model);
        for alignment in &mut alignments {
            alignment.track = alignment.track.clone().transformed(world_from_model);
        }
        let structure = (!model.instances(Class::IfcStructuralItem).is_empty()).then(|| {
            let (structure, faults) = shapes::structure(model);
            diagnostics.extend(faults);
            moved(structure, world_from_model)
        });
        let boundary_count = model.instances(Class::IfcRelSpaceBoundary).len();
        (Self { alignments, structure, boundary_count, boundaries: OnceLock::new() }, diagnostics)
    }

    /// Empty until [`Member::boundaries`] has meshed them.
    pub fn known_boundaries(&self) -> &[Boundary] {
        self.boundaries.get().map_or(&[], |(boundaries, _)| boundaries)
    }
}

fn moved(mut structure: Structure, by: &DAffine3) -> Structure {
    for place in structure.supports.iter_mut().flat_map(|support| &mut support.places) {
        *place = by.transform_point3(*place);
    }
    for arrow in structure.load_cases.iter_mut().flat_map(|case| &mut case.loads).flat_map(|load| &mut load.arrows) {
        arrow.at = by.transform_point3(arrow.at);
        arrow.vector = by.matrix3 * arrow.vector / by.x_axis.length();
    }
    structure
}

impl Member {
    /// With what went wrong in meshing them, which the first call waits for.
    pub(crate) fn boundaries(&self) -> &(Vec<Boundary>, Vec<Diagnostic>) {
        self.engineering.boundaries.get_or_init(|| {
            let (mut boundaries, diagnostics) = shapes::boundaries(&self.model);
            for face in boundaries.iter_mut().filter_map(|boundary| boundary.face.as_mut()) {
                face.world_from_mesh = self.world_from_model * face.world_from_mesh;
            }
            (boundaries, diagnostics)
        })
    }
}

impl Federation {
    pub(crate) fn alignments(&self) -> impl Iterator<Item = (Element, &Alignment)> {
        let members = self.members.iter();
        members.flat_map(|member| member.engineering.alignments.iter().map(|it| (member.element(it.node), it)))
    }

    pub(crate) fn alignment(&self, element: Element) -> Option<&Alignment> {
        self.member(element.model)?.engineering.alignments.iter().find(|alignment| alignment.node == element.node)
    }

    /// The alignment that an element is, or is a layout, segment or referent of.
    pub(crate) fn alignment_over(&self, element: Element) -> Option<Element> {
        let member = self.member(element.model)?;
        let upward = std::iter::once(element.node).chain(member.model.tree().wholes(element.node));
        upward.map(|node| member.element(node)).find(|&it| self.alignment(it).is_some())
    }

    pub(crate) fn structures(&self) -> impl Iterator<Item = (&Member, &Structure)> {
        self.members.iter().filter_map(|member| Some((&**member, member.engineering.structure.as_ref()?)))
    }

    pub(crate) fn has_boundaries(&self) -> bool {
        self.members.iter().any(|member| member.engineering.boundary_count > 0)
    }
}

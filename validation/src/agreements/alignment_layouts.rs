//! How an alignment is made up of layouts and their segments.

use wythe_ifc::{Attr as A, Class as C, Entity, format_number};

use super::{Agreement, Audit, distinct, is_any, nested, parts, rule, shown, wholes};
use crate::alternatives;
use crate::tolerance::{NO_LENGTH, SAME_RADIUS};

pub const RULES: &[Agreement] = &[
    rule("ALB002", structure, "An alignment's parts are alignments, and a layout holds segments of its kind")
        .since_ifc4x3(),
    rule("ALB003", nesting, "An alignment nests only layouts and referents").since_ifc4x3(),
    rule("ALB004", in_project, "An alignment is part of the project").since_ifc4x3(),
    rule("ALB010", referents, "An alignment with a horizontal layout has a referent").since_ifc4x3().advice(),
    rule("ALB012", radii, "A vertical segment's radius suits its type and its gradients").since_ifc4x3(),
    rule("ALB015", final_segments, "A layout ends with a segment of no length").since_ifc4x3(),
    rule("ALB030", placements, "An alignment has a local placement").since_ifc4x3(),
    rule("ALB031", lone_layouts, "An alignment has a horizontal layout, then perhaps a vertical, then a cant")
        .since_ifc4x3(),
    rule("ALB032", shared_layouts, "A parent alignment has the horizontal layout, and its children the rest")
        .since_ifc4x3(),
];

/// One of the three layouts.
pub struct LayoutKind {
    pub class: C,
    parameters: C,
    length: A,
    /// The curve that draws it.
    pub curve: C,
}

pub const LAYOUTS: [LayoutKind; 3] = [
    LayoutKind {
        class: C::IfcAlignmentHorizontal,
        parameters: C::IfcAlignmentHorizontalSegment,
        length: A::SegmentLength,
        curve: C::IfcCompositeCurve,
    },
    LayoutKind {
        class: C::IfcAlignmentVertical,
        parameters: C::IfcAlignmentVerticalSegment,
        length: A::HorizontalLength,
        curve: C::IfcGradientCurve,
    },
    LayoutKind {
        class: C::IfcAlignmentCant,
        parameters: C::IfcAlignmentCantSegment,
        length: A::HorizontalLength,
        curve: C::IfcSegmentedReferenceCurve,
    },
];

/// Far more than alignments, facilities and sites are ever nested. It ends a walk round a circle.
const MOST_WHOLES: usize = 64;

pub fn hosts(layout: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
    layout.related(C::IfcRelNests, A::RelatedObjects, A::RelatingObject)
}

pub fn segments(layout: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
    nested(layout).filter(|segment| segment.is_a(C::IfcAlignmentSegment))
}

/// How many horizontal, vertical and cant layouts an alignment has.
pub fn layout_counts(alignment: Entity) -> [usize; 3] {
    LAYOUTS.map(|kind| nested(alignment).filter(|layout| layout.is_a(kind.class)).count())
}

fn structure(audit: &mut Audit) {
    audit.each(C::IfcAlignment, |alignment| {
        parts(alignment)
            .find(|part| !part.is_a(C::IfcAlignment))
            .map(|odd| format!("its part {odd} is not an alignment"))
    });
    for kind in &LAYOUTS {
        audit.each(kind.class, |layout| {
            nested(layout).find_map(|segment| match segment.get(A::DesignParameters).entity() {
                _ if !segment.is_a(C::IfcAlignmentSegment) => {
                    Some(format!("it nests {segment}, which is not a segment"))
                }
                Some(own) if !own.is_a(kind.parameters) => {
                    Some(format!("its segment #{} has {own}, and must have an {}", segment.id(), kind.parameters))
                }
                _ => None,
            })
        });
    }
}

fn nesting(audit: &mut Audit) {
    let allowed = [C::IfcAlignmentHorizontal, C::IfcAlignmentVertical, C::IfcAlignmentCant, C::IfcReferent];
    audit.each(C::IfcAlignment, |alignment| {
        let odd = nested(alignment).find(|&other| !is_any(other, &allowed))?;
        Some(format!("it nests {odd}, which is not an {}", alternatives(allowed)))
    });
}

fn in_project(audit: &mut Audit) {
    audit.each(C::IfcAlignment, |alignment| {
        let mut above = std::iter::successors(Some(alignment), |&part| wholes(part).next()).take(MOST_WHOLES);
        let is_in = above.any(|whole| whole.is_a(C::IfcProject));
        (!is_in).then(|| "no IfcRelAggregates leads from it to the project, directly or through a parent".into())
    });
}

fn referents(audit: &mut Audit) {
    audit.each(C::IfcAlignment, |alignment| {
        let nests = |class| nested(alignment).any(|other| other.is_a(class));
        (nests(C::IfcAlignmentHorizontal) && !nests(C::IfcReferent))
            .then(|| "it nests no IfcReferent, such as one that gives its first station".into())
    });
}

fn radii(audit: &mut Audit) {
    let all = audit.model.instances(C::IfcAlignmentVertical).into_iter().flat_map(segments);
    let designs = all.filter_map(|segment| segment.get(A::DesignParameters).entity());
    audit.each_of(distinct(designs.filter(|design| design.is_a(C::IfcAlignmentVerticalSegment))), |segment| {
        let (kind, radius) = (segment.get(A::PredefinedType), segment.get(A::RadiusOfCurvature).real()?);
        if !kind.is("PARABOLICARC") {
            let fault = || format!("it is a {}, and so must have no RadiusOfCurvature, but has {radius}", shown(kind));
            return (!kind.is("CIRCULARARC")).then(fault);
        }
        let [length, start, end] =
            [A::HorizontalLength, A::StartGradient, A::EndGradient].map(|it| segment.get(it).real());
        if start? == end? {
            return Some(format!("its RadiusOfCurvature is {radius}, but its two gradients are the same"));
        }
        let proper = length? / (end? - start?);
        ((radius - proper).abs() > SAME_RADIUS).then(|| {
            format!("its RadiusOfCurvature is {radius}, but its length and gradients give {}", format_number(proper))
        })
    });
}

fn final_segments(audit: &mut Audit) {
    for kind in &LAYOUTS {
        audit.each(kind.class, |layout| {
            let last = segments(layout).last()?;
            let length = last.get(A::DesignParameters).get(kind.length).real().filter(|it| it.abs() > NO_LENGTH)?;
            Some(format!("its last segment, #{}, has the length {length}", last.id()))
        });
    }
}

fn placements(audit: &mut Audit) {
    audit.each(C::IfcAlignment, |alignment| {
        let odd = alignment.get(A::ObjectPlacement).entity().filter(|it| !it.is_a(C::IfcLocalPlacement))?;
        Some(format!("its placement is {odd}, and must be an IfcLocalPlacement"))
    });
}

fn has_parent(alignment: Entity) -> bool {
    wholes(alignment).any(|whole| whole.is_a(C::IfcAlignment))
}

fn has_child(alignment: Entity) -> bool {
    parts(alignment).any(|part| part.is_a(C::IfcAlignment))
}

/// An alignment that nests nothing is its shape alone, and is not judged.
fn layouts_fault(alignment: Entity, allowed: &[[usize; 3]], wanted: &str) -> Option<String> {
    let counts @ [horizontal, vertical, cant] = layout_counts(alignment);
    (nested(alignment).next().is_some() && !allowed.contains(&counts))
        .then(|| format!("it has {horizontal} horizontal, {vertical} vertical and {cant} cant layouts, but {wanted}"))
}

fn lone_layouts(audit: &mut Audit) {
    let mut alignments = audit.model.instances(C::IfcAlignment);
    alignments.retain(|&alignment| !has_parent(alignment) && !has_child(alignment));
    let wanted = "must have one horizontal, may add one vertical, and may then add one cant";
    audit.each_of(alignments, |alignment| layouts_fault(alignment, &[[1, 0, 0], [1, 1, 0], [1, 1, 1]], wanted));
}

fn shared_layouts(audit: &mut Audit) {
    let mut alignments = audit.model.instances(C::IfcAlignment);
    alignments.retain(|&alignment| has_parent(alignment) || has_child(alignment));
    audit.each_of(alignments, |alignment| match (has_parent(alignment), has_child(alignment)) {
        (true, true) => Some("it is a child of another alignment, and so may have no children of its own".into()),
        (true, false) => {
            layouts_fault(alignment, &[[0, 1, 0], [0, 1, 1]], "a child has one vertical, and at most one cant")
        }
        (false, _) => layouts_fault(alignment, &[[1, 0, 0]], "a parent has one horizontal and no other"),
    });
}

//! The curves that draw an alignment, and whether they agree with its layouts.

use wythe_ifc::{Attr as A, Class as C, Entity};

use super::alignment_layouts::{LAYOUTS, LayoutKind, hosts, layout_counts, segments};
use super::{Agreement, Audit, distinct, has_text, items, representations, rule, shown};
use crate::alternatives;
use crate::tolerance::NO_LENGTH;

pub const RULES: &[Agreement] = &[
    rule("ALB021", same_layouts, "An alignment's curves and its layouts are of matching kinds").since_ifc4x3(),
    rule("ALB022", same_counts, "A layout and its curve have the same number of segments").since_ifc4x3(),
    rule("ALB023", same_kinds, "Each segment of a layout is drawn by a curve of its own kind").since_ifc4x3(),
    rule("ALS011", uniform_in_alignments, "The segments of an alignment's curve are of one, proper class")
        .since_ifc4x3(),
    rule("GEM011", uniform_anywhere, "The segments of a composite curve are of one, proper class").since_ifc4x3(),
    rule("ALS012", measured_by_length, "An alignment's curve segments are measured by length").since_ifc4x3(),
    rule("ALS015", final_segments, "An alignment's curve ends with a discontinuous segment of no length")
        .since_ifc4x3(),
];

/// A cant on a gradient on a plan, with room for offsets. It ends a walk round a circle.
const MOST_BASES: usize = 8;

/// The curves that may draw each type of segment.
const DRAWN_BY: [(&str, &[C]); 14] = [
    ("LINE", &[C::IfcLine, C::IfcPolyline]),
    ("CONSTANTGRADIENT", &[C::IfcLine]),
    ("CONSTANTCANT", &[C::IfcLine]),
    ("LINEARTRANSITION", &[C::IfcClothoid]),
    ("CIRCULARARC", &[C::IfcCircle]),
    ("CLOTHOID", &[C::IfcClothoid]),
    ("CUBIC", &[C::IfcPolynomialCurve]),
    ("PARABOLICARC", &[C::IfcPolynomialCurve]),
    // As the drafts of IFC4X3 called it.
    ("PARABOLIC", &[C::IfcPolynomialCurve]),
    ("HELMERTCURVE", &[C::IfcSecondOrderPolynomialSpiral]),
    ("BLOSSCURVE", &[C::IfcThirdOrderPolynomialSpiral]),
    ("VIENNESEBEND", &[C::IfcSeventhOrderPolynomialSpiral]),
    ("COSINECURVE", &[C::IfcCosineSpiral]),
    ("SINECURVE", &[C::IfcSineSpiral]),
];

/// The curve, then those that it rests on.
pub fn with_bases(curve: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
    let base = |curve: &Entity<'_>| [A::BaseCurve, A::BasisCurve].into_iter().find(|&it| !curve.get(it).is_null());
    std::iter::successors(Some(curve), move |curve| curve.get(base(curve)?).entity()).take(MOST_BASES)
}

/// The composite curves of all alignments, and those that they rest on.
fn composite_curves<'a>(audit: &Audit<'a>) -> Vec<Entity<'a>> {
    let curves = audit.model.instances(C::IfcAlignment).into_iter().flat_map(items).flat_map(with_bases);
    distinct(curves.filter(|curve| curve.is_a(C::IfcCompositeCurve)))
}

/// How many curve segments draw a layout's segment. A Helmert curve has a parabola for each half.
pub fn curve_count(segment: Entity) -> usize {
    if segment.get(A::DesignParameters).get(A::PredefinedType).is("HELMERTCURVE") { 2 } else { 1 }
}

fn same_layouts(audit: &mut Audit) {
    audit.each(C::IfcAlignment, |alignment| {
        let [_, verticals, cants] = Some(layout_counts(alignment)).filter(|&counts| counts != [0; 3])?;
        representations(alignment).find_map(|shape| {
            let is_axis = has_text(shape, A::RepresentationIdentifier, "Axis");
            shape.get(A::Items).entities().find_map(|curve| {
                let fault = match curve.class() {
                    C::IfcSegmentedReferenceCurve if cants == 0 => "has no cant layout",
                    C::IfcGradientCurve | C::IfcSegmentedReferenceCurve if verticals == 0 => "has no vertical layout",
                    C::IfcGradientCurve if cants > 0 => "has a cant layout, which that cannot show",
                    C::IfcCompositeCurve if is_axis && verticals + cants > 0 => "has more than a horizontal layout",
                    _ => return None,
                };
                Some(format!("it is drawn by {curve}, but {fault}"))
            })
        })
    });
}

/// The curves of a layout's kind among the shapes of these products. An offset's basis is another alignment's.
fn curves_of<'m>(owners: impl Iterator<Item = Entity<'m>>, kind: &LayoutKind) -> Vec<Entity<'m>> {
    let curves = owners.flat_map(items).filter(|item| item.is_a(C::IfcCompositeCurve)).flat_map(with_bases);
    distinct(curves.filter(|curve| curve.class() == kind.curve))
}

fn count_fault(layout: Entity, curve: Entity) -> Option<String> {
    let (proper, count) = (segments(layout).map(curve_count).sum::<usize>(), curve.get(A::Segments).items().count());
    (count != proper).then(|| format!("its segments take {proper} curve segments, but {curve} has {count}"))
}

fn same_counts(audit: &mut Audit) {
    for kind in &LAYOUTS {
        audit.each(kind.class, |layout| {
            curves_of(hosts(layout), kind).into_iter().find_map(|it| count_fault(layout, it))
        });
    }
}

fn kind_fault(segment: Entity, drawn: Entity) -> Option<String> {
    let (kind, parent) = (segment.get(A::DesignParameters).get(A::PredefinedType), drawn.get(A::ParentCurve).entity()?);
    let (_, proper) = DRAWN_BY.iter().find(|row| kind.is(row.0))?;
    (!proper.contains(&parent.class())).then(|| {
        let (id, kind, proper) = (segment.id(), shown(kind), alternatives(*proper));
        format!("the segment #{id} is a {kind}, but it is drawn by {parent}, not by an {proper}")
    })
}

fn same_kinds(audit: &mut Audit) {
    for kind in &LAYOUTS {
        audit.each(kind.class, |layout| {
            curves_of(hosts(layout).chain([layout]), kind).into_iter().find_map(|curve| {
                let wanted = segments(layout).flat_map(|segment| std::iter::repeat_n(segment, curve_count(segment)));
                let mut pairs = wanted.zip(curve.get(A::Segments).entities());
                count_fault(layout, curve).or_else(|| pairs.find_map(|(segment, drawn)| kind_fault(segment, drawn)))
            })
        });
    }
    audit.each(C::IfcAlignmentSegment, |segment| items(segment).find_map(|drawn| kind_fault(segment, drawn)));
}

fn mixture_fault(curve: Entity) -> Option<String> {
    let proper = match curve.class() {
        C::IfcGradientCurve | C::IfcSegmentedReferenceCurve => C::IfcCurveSegment,
        _ => curve.get(A::Segments).entities().next()?.class(),
    };
    let odd = curve.get(A::Segments).entities().find(|segment| segment.class() != proper)?;
    Some(format!("it has the segment {odd}, but each must be an {proper}"))
}

fn uniform_in_alignments(audit: &mut Audit) {
    audit.each_of(composite_curves(audit), mixture_fault);
}

fn uniform_anywhere(audit: &mut Audit) {
    audit.each(C::IfcCompositeCurve, mixture_fault);
}

fn measured_by_length(audit: &mut Audit) {
    let all = composite_curves(audit).into_iter().flat_map(|curve| curve.get(A::Segments).entities());
    audit.each_of(distinct(all.filter(|segment| segment.is_a(C::IfcCurveSegment))), |segment| {
        let mut measures = [A::SegmentStart, A::SegmentLength].into_iter();
        let odd = measures.find(|&measure| segment.get(measure).type_name() != Some("IfcLengthMeasure"))?;
        Some(format!("its {odd} is {}, and must be an IfcLengthMeasure", shown(segment.get(odd))))
    });
}

fn final_segments(audit: &mut Audit) {
    let curves = audit.model.instances(C::IfcAlignment).into_iter().flat_map(items);
    audit.each_of(distinct(curves.filter(|curve| curve.is_a(C::IfcCompositeCurve))), |curve| {
        let last = curve.get(A::Segments).entities().last()?;
        let transition = last.get(A::Transition);
        match last.get(A::SegmentLength).real() {
            Some(length) if length.abs() > NO_LENGTH => {
                Some(format!("its last segment, #{}, has the length {length}", last.id()))
            }
            _ if transition.is("DISCONTINUOUS") => None,
            _ => Some(format!("its last segment, #{}, is {}, not DISCONTINUOUS", last.id(), shown(transition))),
        }
    });
}

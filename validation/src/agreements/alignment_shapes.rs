//! The representations of alignments, of their layouts and of their segments.

use wythe_ifc::{Attr as A, Class as C, Entity};

use super::alignment_curves::curve_count;
use super::{Agreement, Audit, has_text, representations, rule, shown, text_fault};
use crate::alternatives;

pub const RULES: &[Agreement] = &[
    rule("ALS004", of_segments, "A segment's shape is an 'Axis' of curve segments").since_ifc4x3(),
    rule("ALS005", of_alignments, "An alignment's shape is an 'Axis' or a 'FootPrint' of the right curves")
        .since_ifc4x3(),
    rule("ALS006", of_horizontals, "A horizontal layout's shape is an 'Axis' in plan").since_ifc4x3(),
    rule("ALS007", of_verticals, "A vertical layout's shape is an 'Axis' that is a gradient curve").since_ifc4x3(),
    rule("ALS008", of_cants, "A cant layout's shape is an 'Axis' that is a segmented reference curve").since_ifc4x3(),
    rule("ALS010", item_counts, "A segment's shape has one item, or two for a Helmert curve").since_ifc4x3(),
];

/// Those that an alignment may have in two dimensions or in three.
const PLAIN_CURVES: [C; 3] = [C::IfcIndexedPolyCurve, C::IfcPolyline, C::IfcOffsetCurveByDistances];

/// A subtype will not do: a gradient curve is a composite curve, but is no plan.
fn items_fault(shape: Entity, allowed: &[C]) -> Option<String> {
    let odd = shape.get(A::Items).entities().find(|item| !allowed.contains(&item.class()))?;
    Some(format!("its item {odd} is not an {}", alternatives(allowed)))
}

fn axes(audit: &mut Audit, owner: C, kind: &str, allowed: &[C]) {
    audit.each_of(audit.representations_of(owner), |shape| {
        let labels = text_fault(shape, A::RepresentationIdentifier, &["Axis"]);
        labels.or_else(|| text_fault(shape, A::RepresentationType, &[kind])).or_else(|| items_fault(shape, allowed))
    });
}

fn of_segments(audit: &mut Audit) {
    axes(audit, C::IfcAlignmentSegment, "Segment", &[C::IfcCurveSegment]);
}

fn of_horizontals(audit: &mut Audit) {
    axes(audit, C::IfcAlignmentHorizontal, "Curve2D", &[C::IfcCompositeCurve, C::IfcIndexedPolyCurve, C::IfcPolyline]);
}

fn of_verticals(audit: &mut Audit) {
    axes(audit, C::IfcAlignmentVertical, "Curve3D", &[C::IfcGradientCurve]);
}

fn of_cants(audit: &mut Audit) {
    axes(audit, C::IfcAlignmentCant, "Curve3D", &[C::IfcSegmentedReferenceCurve]);
}

fn of_alignments(audit: &mut Audit) {
    audit.each_of(audit.representations_of(C::IfcAlignment), |shape| {
        let is_axis = has_text(shape, A::RepresentationIdentifier, "Axis");
        let composed: &[C] = match shape.get(A::RepresentationType).text().as_deref() {
            Some("Curve2D") if is_axis => &[C::IfcCompositeCurve],
            Some("Curve3D") if is_axis => &[C::IfcGradientCurve, C::IfcSegmentedReferenceCurve],
            _ => &[C::IfcCompositeCurve, C::IfcGradientCurve, C::IfcSegmentedReferenceCurve],
        };
        text_fault(shape, A::RepresentationIdentifier, &["Axis", "FootPrint"])
            .or_else(|| text_fault(shape, A::RepresentationType, &["Curve2D"]).filter(|_| !is_axis))
            .or_else(|| items_fault(shape, &[composed, &PLAIN_CURVES].concat()))
    });
}

fn item_counts(audit: &mut Audit) {
    audit.each(C::IfcAlignmentSegment, |segment| {
        let (kind, proper) = (segment.get(A::DesignParameters).get(A::PredefinedType), curve_count(segment));
        representations(segment).find_map(|shape| {
            let count = shape.get(A::Items).items().count();
            (count != proper)
                .then(|| format!("its shape #{} has {count} items, and a {} has {proper}", shape.id(), shown(kind)))
        })
    });
}

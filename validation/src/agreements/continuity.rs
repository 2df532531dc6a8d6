//! Where an alignment's curves really run: that each segment starts where the last one ends, and that what is placed
//! along them is where it says.

use glam::Vec3Swizzles;
use wythe_geometry::curve::Side;
use wythe_ifc::shapes::Probe;
use wythe_ifc::{Attr as A, Class as C, Entity, format_number};

use super::alignment_curves::with_bases;
use super::{Agreement, Attempt, Audit, distinct, has_text, is_any, rule};
use crate::tolerance::{INTEGRATION_ERROR, SAME_PLACE};

pub const RULES: &[Agreement] = &[
    rule("ALS016", in_plan, "An alignment's segments join in plan as their transitions say").since_ifc4x3().advice(),
    rule("ALS017", in_section, "An alignment's segments join in height as their transitions say")
        .since_ifc4x3()
        .advice(),
    rule("LIP002", fallbacks, "A linear placement gives its place in coordinates too").since_ifc4x3().advice(),
];

/// The curves on which the point at a given length has no formula.
const INTEGRATED: [C; 2] = [C::IfcPolynomialCurve, C::IfcSpiral];

fn in_plan(audit: &mut Audit) {
    joints(audit, "Curve2D", C::IfcCompositeCurve);
}

fn in_section(audit: &mut Audit) {
    joints(audit, "Curve3D", C::IfcGradientCurve);
}

fn joints(audit: &mut Audit, shape_type: &str, class: C) {
    let mut shapes = audit.representations_of(C::IfcAlignment);
    shapes.retain(|&shape| has_text(shape, A::RepresentationType, shape_type));
    let curves = shapes.into_iter().flat_map(|shape| shape.get(A::Items).entities()).flat_map(with_bases);
    for curve in distinct(curves.filter(|curve| curve.class() == class)) {
        let segments: Vec<_> = curve.get(A::Segments).entities().filter(|it| it.is_a(C::IfcCurveSegment)).collect();
        let (precision, progress) = (audit.precisions.at(curve), audit.population.progress);
        Probe::with(audit.model, |probe| {
            for pair in segments.windows(2).take_while(|_| !progress.is_cancelled()) {
                audit.note(pair[1], joint(probe, [pair[0], pair[1]], precision, class == C::IfcGradientCurve));
            }
        });
    }
}

/// A segment's transition says how it joins the next. `precision` is in the file's unit of length.
fn joint(probe: &Probe, [before, after]: [Entity; 2], precision: f64, is_section: bool) -> Attempt {
    let transition = before.get(A::Transition);
    if transition.is("DISCONTINUOUS") {
        return Ok(None);
    }
    let placement = after.get(A::Placement).entity().ok_or("it has no placement")?;
    let (curve, start) = (probe.curve(before)?, probe.axes(placement)?);
    let (end, metres) = (curve.domain().1, before.model().scales().length);
    let gap = curve.point(end).distance(start.translation) / metres;
    let is_integrated = before.get(A::ParentCurve).entity().is_some_and(|it| is_any(it, &INTEGRATED));
    let slack = if is_integrated { INTEGRATION_ERROR * end / metres } else { 0. };
    if gap > precision + slack {
        let [gap, precision] = [gap, precision].map(format_number);
        return Ok(Some(format!("it starts {gap} from the end of #{}, and the precision is {precision}", before.id())));
    }
    if transition.is("CONTINUOUS") {
        return Ok(None);
    }
    let (arriving, leaving) = (curve.tangent(end, Side::Before).xy(), start.x_axis.xy());
    if is_section {
        let [arriving, leaving] = [arriving, leaving].map(|direction| direction.y / direction.x);
        let fault = || format!("it starts at the gradient {leaving:.7}, but #{} ends at {arriving:.7}", before.id());
        return Ok(((arriving - leaving).abs() > precision).then(fault));
    }
    // A kink matters once it has moved the segment's far end by the precision.
    let (kink, length) = (arriving.angle_to(leaving).abs(), after.get(A::SegmentLength).real().unwrap_or(0.).abs());
    let fault = || format!("it turns {}° from the end of #{}", format_number(kink.to_degrees()), before.id());
    Ok((kink > precision.atan2(length)).then(fault))
}

fn fallbacks(audit: &mut Audit) {
    // One probe for all, since they share a few long curves.
    Probe::with(audit.model, |probe| {
        let progress = audit.population.progress;
        for placement in
            audit.model.instances(C::IfcLinearPlacement).into_iter().take_while(|_| !progress.is_cancelled())
        {
            audit.note(placement, fallback(probe, placement));
        }
    });
}

fn fallback(probe: &Probe, placement: Entity) -> Attempt {
    let Some(given) = placement.get(A::CartesianPosition).entity() else {
        return Ok(Some("it has no CartesianPosition, for programs that cannot follow an alignment".into()));
    };
    let linear = placement.get(A::RelativePlacement).entity().ok_or("it has no RelativePlacement")?;
    let gap = probe.axes(given)?.translation.xy().distance(probe.axes(linear)?.translation.xy());
    Ok((gap > SAME_PLACE)
        .then(|| format!("its CartesianPosition is {} m in plan from its true place", format_number(gap))))
}

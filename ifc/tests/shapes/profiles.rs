//! Profiles and the curves that outline them. Each is extruded by one metre, so its volume is its area.

use std::f64::consts::PI;

use crate::fixture::*;

#[track_caller]
fn profile(text: &str) -> Measured {
    check(&extruded(text, 1.0))
}

fn outlined(curve: &str) -> String {
    format!("IfcArbitraryClosedProfileDef(.AREA.,$,{curve})")
}

fn composite(segments: &[(&str, bool)]) -> String {
    let segment = |&(curve, sense): &(&str, bool)| {
        format!("IfcCompositeCurveSegment(.CONTINUOUS.,.{}.,{curve})", if sense { 'T' } else { 'F' })
    };
    outlined(&format!("IfcCompositeCurve(({}),.F.)", segments.iter().map(segment).collect::<Vec<_>>().join(",")))
}

fn arc(from: f64, to: f64, sense: char) -> String {
    format!(
        "IfcTrimmedCurve(IfcCircle(At(0,0),1),(IFCPARAMETERVALUE({from})),(IFCPARAMETERVALUE({to})),.{sense}.,.PARAMETER.)"
    )
}

/// What a fillet of this radius adds to a square inside corner.
fn fillet(radius: f64) -> f64 {
    radius * radius * (1.0 - PI / 4.0)
}

#[test]
fn rectangles_circles_and_their_hollow_forms() {
    profile(&rectangle(2.0, 3.0)).volume(6.0).area(22.0).genus(0).bounds([-1.0, -1.5, 0.0], [1.0, 1.5, 1.0]);
    profile("IfcRectangleHollowProfileDef(.AREA.,$,$,2,3,0.5,$,$)").volume(4.0).genus(1);
    profile("IfcRoundedRectangleProfileDef(.AREA.,$,$,2,3,1)").within(0.002).volume(2.0 + PI);
    profile("IfcCircleProfileDef(.AREA.,$,At(5,0),0.01)")
        .bounds([4.99, -0.01, 0.0], [5.01, 0.01, 1.0])
        .within(CURVED)
        .volume(PI * 1e-4);
    profile("IfcCircleHollowProfileDef(.AREA.,$,$,1,0.0005)")
        .within(CURVED)
        .volume(PI * (1.0 - 0.9995 * 0.9995))
        .genus(1);
    profile("IfcEllipseProfileDef(.AREA.,$,$,2,1)").within(CURVED).volume(2.0 * PI);
    profile("IfcTrapeziumProfileDef(.AREA.,$,$,4,2,1,1)").volume(3.0).bounds([-2.0, -0.5, 0.0], [2.0, 0.5, 1.0]);
}

#[test]
fn steel_sections_with_their_fillets() {
    profile("IfcIShapeProfileDef(.AREA.,$,$,2,4,0.2,0.3,0.2,$,$)").within(0.001).volume(1.2 + 0.68 + 4.0 * fillet(0.2));
    profile("IfcAsymmetricIShapeProfileDef(.AREA.,$,$,2,4,0.2,0.3,$,1,0.5,$,$,$,$,$)").volume(0.6 + 0.5 + 0.64);
    profile("IfcLShapeProfileDef(.AREA.,$,$,3,2,0.5,0.3,0.2,$)")
        .within(0.001)
        .volume(2.25 + fillet(0.3) - 2.0 * fillet(0.2));
    profile("IfcUShapeProfileDef(.AREA.,$,$,4,2,0.2,0.3,$,$,$)")
        .volume(1.2 + 0.68)
        .bounds([-1.0, -2.0, 0.0], [1.0, 2.0, 1.0]);
    profile("IfcTShapeProfileDef(.AREA.,$,$,4,2,0.2,0.3,$,$,$,$,$)").volume(0.6 + 0.74);
    profile("IfcCShapeProfileDef(.AREA.,$,$,4,2,0.1,0.5,$)").volume(0.4 + 0.38 + 0.08);
    profile("IfcZShapeProfileDef(.AREA.,$,$,4,2,0.2,0.3,$,$)")
        .volume(1.2 + 0.68)
        .bounds([-1.9, -2.0, 0.0], [1.9, 2.0, 1.0]);
}

#[test]
fn a_sloping_flange_keeps_its_area_and_gains_perimeter() {
    let slope = 0.1f64;
    let perimeter =
        2.0 * 2.0 + 4.0 * (0.3 - 0.45 * slope.tan()) + 4.0 * 0.9 / slope.cos() + 2.0 * (3.4 - 0.9 * slope.tan());
    profile("IfcIShapeProfileDef(.AREA.,$,$,2,4,0.2,0.3,$,$,0.1)").volume(1.88).area(perimeter + 2.0 * 1.88);
}

#[test]
fn derived_mirrored_composite_and_thickened_profiles() {
    let triangle = outlined("Line(P(0,0),P(2,0),P(0,1),P(0,0))");
    let stretched = format!(
        "IfcDerivedProfileDef(.AREA.,$,{triangle},IfcCartesianTransformationOperator2DnonUniform($,$,P(1,0),2,3),$)"
    );
    profile(&stretched).volume(6.0).bounds([1.0, 0.0, 0.0], [5.0, 3.0, 1.0]);
    let mirrored = format!("IfcMirroredProfileDef(.AREA.,$,{triangle},*,$)");
    profile(&mirrored).volume(1.0).bounds([-2.0, 0.0, 0.0], [0.0, 1.0, 1.0]);
    profile(&format!("IfcCompositeProfileDef(.AREA.,$,({stretched},{mirrored}),$)")).volume(7.0);
    profile("IfcCenterLineProfileDef(.AREA.,$,Line(P(0,0),P(2,0),P(2,3)),0.1)").volume(0.5);
    profile("IfcArbitraryOpenProfileDef(.CURVE.,$,Line(P(0,0),P(2,0),P(2,3)))").area(5.0).open();
}

#[test]
fn voids_that_overlap_each_other_or_the_edge() {
    let square = |x: f64| format!("Line(P({x},1),P({0},1),P({0},3),P({x},3),P({x},1))", x + 2.0);
    let voided = |holes: &[f64]| {
        let holes: Vec<String> = holes.iter().map(|&x| square(x)).collect();
        format!("IfcArbitraryProfileDefWithVoids(.AREA.,$,Line(P(0,0),P(0,4),P(8,4),P(8,0)),({}))", holes.join(","))
    };
    profile(&voided(&[1.0, 5.0])).volume(24.0).genus(2);
    profile(&voided(&[1.0, 2.0])).volume(26.0).genus(1);
    profile(&voided(&[7.0])).volume(30.0).genus(0);
}

#[test]
fn trims_cross_zero_run_against_the_sense_and_come_as_points() {
    let chord = "Line(P(0,1),P(0,-1))";
    let right_half = |arc: &str| {
        profile(&composite(&[(arc, true), (chord, true)]))
            .within(CURVED)
            .volume(PI / 2.0)
            .bounds([0.0, -1.0, 0.0], [1.0; 3])
    };
    right_half(&arc(1.5 * PI, 0.5 * PI, 'T'));
    right_half(&arc(0.5 * PI, 1.5 * PI, 'F'));
    right_half("IfcTrimmedCurve(IfcCircle(At(0,0),1),(P(0,-1)),(P(0,1)),.T.,.CARTESIAN.)");
}

#[test]
fn a_tiny_arc_is_not_a_full_circle() {
    let rest = "Line(P(1,0.0001),P(0,1),P(0,0),P(1,0))";
    profile(&composite(&[(&arc(0.0, 1e-4, 'T'), true), (rest, true)])).within(0.001).volume(0.5);
    profile(&outlined(&arc(0.0, 6.283_186, 'T'))).within(CURVED).volume(PI);
}

#[test]
fn segments_that_are_unordered_reversed_or_apart() {
    let [bottom, right, top, left] =
        ["Line(P(0,0),P(2,0))", "Line(P(2,0),P(2,1))", "Line(P(2,1),P(0,1))", "Line(P(0,1),P(0,0))"];
    profile(&composite(&[(bottom, true), (top, true), (left, false), (right, true)])).volume(2.0).area(10.0);
    profile(&composite(&[(bottom, true), (top, true)])).volume(2.0);
}

#[test]
fn angles_follow_the_project_unit() {
    let degrees = "IfcConversionBasedUnit($,.PLANEANGLEUNIT.,'DEGREE',IfcMeasureWithUnit(IFCPLANEANGLEMEASURE(0.0174532925199433),IfcSIUnit(*,.PLANEANGLEUNIT.,$,.RADIAN.)))";
    let sector = composite(&[(&arc(0.0, 3.0, 'T'), true), ("Line(P(0,0),P(1,0))", true)]);
    let lines = element(1, "IfcSlab", &extruded(&sector, 1.0));
    mesh(&lines).clean(1).within(CURVED).volume(1.5);
    let units = format!("IfcSIUnit(*,.LENGTHUNIT.,.MILLI.,.METRE.),{degrees}");
    mesh_in("IFC4", &units, &lines).clean(1).within(CURVED).volume(1.5f64.to_radians() * 1e-9);
}

#[test]
fn indexed_arcs_splines_and_offsets() {
    let points = "IfcCartesianPointList2D(((1,0),(0,1),(-1,0)),$)";
    profile(&outlined(&format!("IfcIndexedPolyCurve({points},(IFCARCINDEX((1,2,3)),IFCLINEINDEX((3,1))),$)")))
        .within(CURVED)
        .volume(PI / 2.0);
    profile(&outlined(&format!("IfcIndexedPolyCurve({points},$,$)"))).volume(1.0);
    let parabola =
        "IfcBSplineCurveWithKnots(2,(P(-1,0),P(0,2),P(1,0)),.UNSPECIFIED.,.F.,.F.,(3,3),(0,1),.UNSPECIFIED.)";
    profile(&outlined(parabola)).within(CURVED).volume(4.0 / 3.0);
    let quarter = "IfcRationalBSplineCurveWithKnots(2,(P(1,0),P(1,1),P(0,1)),.UNSPECIFIED.,.F.,.F.,(3,3),(0,1),.UNSPECIFIED.,(1,0.70710678,1))";
    profile(&composite(&[(quarter, true), ("Line(P(0,1),P(0,0),P(1,0))", true)])).within(CURVED).volume(PI / 4.0);
    profile(&outlined("IfcOffsetCurve2D(IfcCircle(At(0,0),3),1,.F.)")).within(CURVED).volume(4.0 * PI);
}

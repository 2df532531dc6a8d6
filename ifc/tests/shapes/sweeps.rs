//! Swept and sectioned solids, and the alignments that they run along.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::fixture::*;

const ELBOW: &str = "Line(P(0,0,0),P(4,0,0),P(4,3,0))";

fn segment(place: &str, start: f64, length: f64, parent: &str) -> String {
    format!("IfcCurveSegment(.CONTINUOUS.,{place},IFCLENGTHMEASURE({start}),IFCLENGTHMEASURE({length}),{parent})")
}

pub fn straight(place: &str, length: f64) -> String {
    segment(place, 0.0, length, "IfcLine(P(0,0),IfcVector(D(1,0),1))")
}

pub fn along(distance: f64, left: f64, curve: &str) -> String {
    format!(
        "IfcAxis2PlacementLinear(IfcPointByDistanceExpression(IFCLENGTHMEASURE({distance}),{left},$,$,{curve}),$,$)"
    )
}

/// Where a curve takes something that is placed along it.
fn reached(distance: f64, left: f64, curve: &str) -> glam::DVec3 {
    let placement = format!("IfcLinearPlacement($,{},$)", along(distance, left, curve));
    let marker = representation("Body", &block([-0.5; 3], [1.0; 3]));
    mesh(&product(1, "IfcSign", &placement, &marker)).clean(1).0.centroid
}

#[test]
fn extrusions_lean_and_taper() {
    let square = rectangle(2.0, 2.0);
    check(&format!("IfcExtrudedAreaSolid({square},At(0,0,1),D(3,0,-4),5)"))
        .volume(16.0)
        .bounds([-1.0, -1.0, -3.0], [4.0, 1.0, 1.0]);
    check(&format!("IfcExtrudedAreaSolidTapered({square},$,{Z},3,{})", rectangle(1.0, 1.0))).volume(7.0);
    let [wide, narrow] = [2, 1].map(|radius| format!("IfcCircleProfileDef(.AREA.,$,$,{radius})"));
    check(&format!("IfcExtrudedAreaSolidTapered({wide},$,{Z},3,{narrow})")).within(CURVED).volume(7.0 * PI).genus(0);
}

#[test]
fn revolutions_follow_pappus() {
    let (square, axis) = (rectangle(1.0, 1.0), |x: f64| format!("IfcAxis1Placement(P({x},0,0),D(0,1,0))"));
    check(&format!("IfcRevolvedAreaSolid({square},$,{},{TAU})", axis(3.0))).within(CURVED).volume(6.0 * PI).genus(1);
    check(&format!("IfcRevolvedAreaSolid({square},$,{},{TAU})", axis(0.5))).within(CURVED).volume(PI).genus(0);
    let tapered = format!("IfcRevolvedAreaSolidTapered({square},$,{},{FRAC_PI_2},{})", axis(3.0), rectangle(1.0, 2.0));
    check(&tapered).within(CURVED).volume(1.5 * 1.5 * PI).bounds([-0.5, -1.0, 0.0], [3.0, 1.0, 3.5]);
}

#[test]
fn swept_disks_are_mitred_hollow_or_filleted() {
    let disk = PI * 0.01;
    check(&format!("IfcSweptDiskSolid({ELBOW},0.1,$,$,$)")).within(CURVED).volume(7.0 * disk).genus(0);
    check(&format!("IfcSweptDiskSolid({ELBOW},0.1,0.05,$,$)")).within(CURVED).volume(7.0 * disk * 0.75).genus(1);
    check(&format!("IfcSweptDiskSolidPolygonal({ELBOW},0.1,$,$,$,2)")).within(0.013).volume((3.0 + PI) * disk);
    check("IfcSweptDiskSolid(IfcCircle(At(0,0,0),2),0.1,$,$,$)").within(0.013).volume(4.0 * PI * disk).genus(1);
}

#[test]
fn start_and_end_parameters_as_exporters_mean_them() {
    let length = |range: &str, wanted: f64| {
        check(&format!("IfcSweptDiskSolid({ELBOW},0.1,$,{range})")).within(CURVED).volume(wanted * PI * 0.01)
    };
    length("0.5,1.5", 3.5);
    for whole in ["0,2", "0,1", "0,7"] {
        length(whole, 7.0);
    }
}

#[test]
fn a_profile_turns_to_its_reference() {
    let flat = rectangle(0.2, 1.0);
    let upright = |item: &str| check(item).volume(1.4).bounds([0.0, -0.5, -0.1], [4.5, 3.0, 0.1]);
    upright(&format!("IfcFixedReferenceSweptAreaSolid({flat},$,{ELBOW},$,$,{Z})"));
    upright(&format!("IfcDirectrixDerivedReferenceSweptAreaSolid({flat},$,{ELBOW},$,$,{Z})"));
    upright(&format!("IfcSurfaceCurveSweptAreaSolid({flat},$,{ELBOW},$,$,IfcPlane(At(0,0,0)))"));
}

#[test]
fn sections_blend_along_a_spine_or_an_alignment() {
    let (small, large) = (rectangle(1.0, 1.0), rectangle(3.0, 1.0));
    let spine = "IfcCompositeCurve((IfcCompositeCurveSegment(.CONTINUOUS.,.T.,Line(P(0,0,0),P(0,0,4)))),.F.)";
    check(&format!("IfcSectionedSpine({spine},({small},{large}),(At(0,0,0),At(0,0,4)))"))
        .volume(8.0)
        .bounds([-1.5, -0.5, 0.0], [1.5, 0.5, 4.0]);

    let road = format!("IfcCompositeCurve(({}),.F.)", straight("At(0,0)", 100.0));
    let stations = format!("({},{})", along(10.0, 0.0, &road), along(30.0, 0.0, &road));
    check(&format!("IfcSectionedSolidHorizontal({road},({small},{large}),{stations})"))
        .volume(40.0)
        .bounds([10.0, -1.5, -0.5], [30.0, 1.5, 0.5]);
    let verge = format!("IfcOpenCrossProfileDef(.CURVE.,$,.T.,(3,4),(0,{}),$,$)", 0.75f64.atan());
    check(&format!("IfcSectionedSurface({road},{stations},({verge},{verge}))"))
        .area(160.0)
        .open()
        .bounds([10.0, 0.0, 0.0], [30.0, 7.0, 3.0]);
}

#[test]
fn a_clothoid_follows_its_series() {
    let curve = format!("IfcCompositeCurve(({}),.F.)", segment("At(0,0)", 0.0, 100.0, "IfcClothoid(At(7,7),200)"));
    let turn = 0.125f64;
    let series =
        glam::dvec3(1.0 - turn.powi(2) / 10.0 + turn.powi(4) / 216.0, turn / 3.0 - turn.powi(3) / 42.0, 0.0) * 100.0;
    assert!(reached(100.0, 0.0, &curve).abs_diff_eq(series, 1e-5));
}

#[test]
fn spirals_with_only_a_constant_term_are_circles() {
    for spiral in [
        "IfcSecondOrderPolynomialSpiral(At(0,0),0,$,10)",
        "IfcCosineSpiral(At(0,0),0,10)",
        "IfcSineSpiral(At(0,0),0,$,10)",
    ] {
        let curve = format!("IfcCompositeCurve(({}),.F.)", segment("At(0,0)", 0.0, 5.0 * PI, spiral));
        assert!(reached(5.0 * PI, 0.0, &curve).abs_diff_eq(glam::dvec3(10.0, 10.0, 0.0), 1e-6), "{spiral}");
    }
}

#[test]
fn gradients_lift_and_cant_rolls() {
    let bend = segment("At(100,0)", 0.0, -25.0 * PI, "IfcCircle(At(0,0),50)");
    let plan = format!("IfcCompositeCurve(({},{bend}),.F.)", straight("At(0,0)", 100.0));
    let climb = format!("IfcGradientCurve(({}),.F.,{plan},$)", straight("IfcAxis2Placement2D(P(0,5),D(1,0.1))", 200.0));
    assert!(reached(100.0 + 25.0 * PI, 2.0, &climb).abs_diff_eq(glam::dvec3(152.0, -50.0, 15.0 + 2.5 * PI), 1e-6));
    let shifted = format!(
        "IfcOffsetCurveByDistances({climb},(IfcPointByDistanceExpression(IFCLENGTHMEASURE(0),3,$,$,{climb})),$)"
    );
    assert!(reached(50.0, 0.0, &shifted).abs_diff_eq(glam::dvec3(50.0, 3.0, 10.0), 1e-6));

    let level = format!("IfcGradientCurve(({}),.F.,{plan},$)", straight("At(0,0)", 200.0));
    let cant = straight("IfcAxis2Placement3D(P(0,0.25,0),D(0,-0.6,0.8),D(1,0,0))", 100.0);
    let track = format!("IfcSegmentedReferenceCurve(({cant}),.F.,{level},$)");
    assert!(reached(50.0, 1.0, &track).abs_diff_eq(glam::dvec3(50.0, 0.8, 0.85), 1e-6));
}

#[test]
fn a_swept_disk_keeps_its_section_through_a_sharp_return() {
    let hairpin = |end: &str| {
        let bar = format!("IfcSweptDiskSolid(Line(P(0,0,0),P(2,0,0),{end}),0.006,$,$,$)");
        check(&bar).within(CURVED).volume(3.5 * PI * 36e-6)
    };
    hairpin("P(0.5904611,0.5130302,0)").genus(0);
    hairpin("P(0.5,0.05,0)").genus(0);
    hairpin("P(0.5,0,0)").bounds([0.0, -0.006, -0.006], [2.006, 0.006, 0.006]);
}

#[test]
fn parameters_on_a_trimmed_curve() {
    let swept = |curve: &str, (from, to): (f64, f64), sense: char, range: &str| {
        let trimmed = format!(
            "IfcTrimmedCurve({curve},(IFCPARAMETERVALUE({from})),(IFCPARAMETERVALUE({to})),.{sense}.,.PARAMETER.)"
        );
        mesh(&element(1, "IfcMember", &format!("IfcSweptDiskSolid({trimmed},0.1,$,{range})")))
    };
    let has_length = |measured: Measured, length: f64| measured.within(0.013).volume(length * PI * 0.01);
    let (line, circle) = ("IfcLine(P(0,0,0),IfcVector(D(1,0,0),0.001))", "IfcCircle(At(0,0,0),2)");
    // The standard's own, which start at zero, and the basis's.
    has_length(swept(line, (1000.0, 3500.0), 'T', "500,2000").clean(1), 1.5);
    has_length(swept(line, (1000.0, 3500.0), 'T', "1500,3500").clean(1), 2.0);
    has_length(swept(circle, (6.0, 1.0), 'T', "6,0.5").clean(1), 2.0 * (TAU - 5.5));
    has_length(swept(circle, (4.0, 2.0), 'F', "4,3").clean(1), 2.0);
    has_length(swept(circle, (1.5 * PI, 0.0), 'T', &format!("0,{TAU}")).clean(1), PI);
    // From 0 to 1 may mean all of it.
    has_length(swept(line, (0.0, 2500.0), 'T', "0,1").says("a sliver of its directrix").measures(1), 2.5);
    has_length(swept(circle, (0.0, 2.0), 'T', "0,1").says("they may mean all of it").measures(1), 2.0);
    has_length(swept(line, (0.0, 2500.0), 'T', "7000,9000").says("lie off its directrix").measures(1), 2.5);
}

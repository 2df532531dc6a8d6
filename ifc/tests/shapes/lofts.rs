//! Tapers and lofts join like corners, however their profiles are written.

use std::f64::consts::PI;

use crate::fixture::*;
use crate::sweeps::along;

const ROAD: &str = "Line(P(0,0,0),P(20,0,0))";

fn tapered(start: &str, end: &str, depth: f64) -> Measured {
    check(&format!("IfcExtrudedAreaSolidTapered({start},$,{Z},{depth},{end})"))
}

fn sectioned(sections: &[(f64, &str)]) -> Measured {
    let places: Vec<String> = sections.iter().map(|&(distance, _)| along(distance, 0.0, ROAD)).collect();
    let profiles: Vec<&str> = sections.iter().map(|&(_, profile)| profile).collect();
    check(&format!("IfcSectionedSolidHorizontal({ROAD},({}),({}))", profiles.join(","), places.join(",")))
}

fn indexed(points: &str, tags: &str, segments: &str) -> String {
    format!("IfcIndexedPolyCurve(IfcCartesianPointList2D(({points}),{tags}),{segments},.F.)")
}

fn outlined(curve: &str) -> String {
    format!("IfcArbitraryClosedProfileDef(.AREA.,$,{curve})")
}

/// The mean of an area that is quadratic along the way, by Simpson's rule.
fn mean(area: impl Fn(f64) -> f64) -> f64 {
    (area(0.0) + 4.0 * area(0.5) + area(1.0)) / 6.0
}

fn i_section(depth: f64, fillet: f64) -> String {
    format!("IfcIShapeProfileDef(.AREA.,$,$,0.2,{depth},0.008,0.012,{fillet},$,$)")
}

fn i_area(depth: f64, fillet: f64) -> f64 {
    0.0048 + 0.008 * (depth - 0.024) + (4.0 - PI) * fillet * fillet
}

#[test]
fn fillets_grow_or_run_out_while_flange_joins_flange() {
    for end in [0.0, 0.09] {
        let area = mean(|share| i_area(0.3 + 0.4 * share, 0.015 + (end - 0.015) * share));
        let (start, end) = (i_section(0.3, 0.015), i_section(0.7, end));
        tapered(&start, &end, 2.0).within(CURVED).volume(2.0 * area).genus(0);
        let arch = format!("IfcRevolvedAreaSolidTapered({start},$,IfcAxis1Placement(P(0,-6,0),D(1,0,0)),0.7,{end})");
        check(&arch).within(CURVED).volume(4.2 * area).genus(0);
    }
}

#[test]
fn a_hollow_section_is_rounded_at_one_end() {
    let tube = |radius: f64| format!("IfcRectangleHollowProfileDef(.AREA.,$,$,2,3,0.1,{radius},{radius})");
    tapered(&tube(0.0), &tube(0.5), 4.0).within(0.002).volume(4.0 * 0.96).genus(1);
}

#[test]
fn a_turned_end_twists_even_by_a_quarter_turn() {
    let square = rectangle(1.0, 1.0);
    let turned = "IfcRectangleProfileDef(.AREA.,$,IfcAxis2Placement2D(P(0,0),D(0,1)),1,1)";
    tapered(&square, turned, 6.0).volume(4.0).genus(0);
    let drawn = outlined("Line(P(-0.5,-0.5),P(0.5,-0.5),P(0.5,0.5),P(-0.5,0.5),P(-0.5,-0.5))");
    let derived =
        format!("IfcDerivedProfileDef(.AREA.,$,{drawn},IfcCartesianTransformationOperator2D(D(0,1),$,P(0,0),$),$)");
    tapered(&drawn, &derived, 6.0).volume(4.0).genus(0);
}

#[test]
fn equal_outlines_make_a_prism_wherever_they_start_and_whichever_way_they_run() {
    let corners = ["P(0,0)", "P(3,0)", "P(3,1)", "P(1,1)", "P(1,2)", "P(0,2)"];
    let listed = |start: usize, step: usize| {
        let points: Vec<&str> = (0..=6).map(|index| corners[(start + index * step) % 6]).collect();
        outlined(&format!("Line({})", points.join(",")))
    };
    let spine = "IfcCompositeCurve((IfcCompositeCurveSegment(.CONTINUOUS.,.T.,Line(P(0,0,0),P(0,0,4)))),.F.)";
    for (start, step) in [(1, 1), (3, 1), (0, 5), (4, 5)] {
        let (first, last) = (listed(0, 1), listed(start, step));
        tapered(&first, &last, 4.0).volume(16.0).area(48.0);
        check(&format!("IfcSectionedSpine({spine},({first},{last}),(At(0,0,0),At(0,0,4)))")).volume(16.0).area(48.0);
    }
}

#[test]
fn points_with_the_same_tag_are_joined() {
    let narrow = outlined(&indexed("(-2,0),(2,0),(1.5,1),(-1.5,1)", "('a','b','c','d')", "$"));
    let wide = outlined(&indexed("(3,0),(2.5,1),(-2.5,1),(-3,0)", "('b','c','d','a')", "$"));
    sectioned(&[(0.0, &narrow), (20.0, &wide)]).volume(90.0).genus(0);
}

#[test]
fn a_breakline_branches_at_its_tag() {
    let places = format!("({},{})", along(0.0, 0.0, ROAD), along(12.0, 0.0, ROAD));
    let plain = "IfcOpenCrossProfileDef(.CURVE.,$,.T.,(3),(0),('crown','edge'),$)";
    let kerbed = format!("IfcOpenCrossProfileDef(.CURVE.,$,.F.,(3,1),(0,{}),('crown','edge','top'),$)", PI / 2.0);
    check(&format!("IfcSectionedSurface({ROAD},{places},({plain},{kerbed}))")).area(36.0 + 6.0).open();
}

#[test]
fn holes_may_be_listed_in_any_order() {
    let (large, small) = ("Line(P(1,1),P(4,1),P(4,2),P(1,2),P(1,1))", "Line(P(5,1),P(6,1),P(6,2),P(5,2),P(5,1))");
    let cells = |holes: [&str; 2]| {
        format!("IfcArbitraryProfileDefWithVoids(.AREA.,$,Line(P(0,0),P(7,0),P(7,3),P(0,3)),({}))", holes.join(","))
    };
    sectioned(&[(0.0, &cells([large, small])), (10.0, &cells([small, large]))]).volume(170.0).area(354.0).genus(2);
}

#[test]
fn arc_joins_arc_and_side_joins_side() {
    let channel = |radius: f64, height: f64| {
        let half = |r: f64| format!("({0},{height}),({0},0),(0,{1}),({r},0),({r},{height})", -r, -r.abs());
        let segments = "(IFCLINEINDEX((1,2)),IFCARCINDEX((2,3,4)),IFCLINEINDEX((4,5,6,7)),IFCARCINDEX((7,8,9)),IFCLINEINDEX((9,10,1)))";
        outlined(&indexed(&format!("{},{}", half(radius), half(0.1 - radius)), "$", segments))
    };
    let area = mean(|share| 0.1 * PI * (0.35 + 0.9 * share) + 0.2 * (1.5 - 1.1 * share));
    sectioned(&[(0.0, &channel(0.4, 1.5)), (10.0, &channel(1.3, 0.4))]).within(CURVED).volume(10.0 * area).genus(0);
}

#[test]
fn two_sections_at_one_place_make_a_step() {
    let (small, large) = (rectangle(1.0, 1.0), rectangle(3.0, 2.0));
    sectioned(&[(0.0, &small), (10.0, &small), (10.0, &large), (20.0, &large)]).volume(70.0).area(152.0).genus(0);
}

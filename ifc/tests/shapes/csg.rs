//! Primitives, booleans and half spaces.

use std::f64::consts::PI;

use crate::fixture::*;

fn boolean(operator: &str, first: &str, second: &str) -> String {
    format!("IfcBooleanResult(.{operator}.,{first},{second})")
}

fn cube() -> String {
    block([0.0; 3], [2.0; 3])
}

#[test]
fn primitives() {
    check(&format!("IfcCsgSolid({})", cube())).volume(8.0).bounds([0.0; 3], [2.0; 3]);
    check("IfcRectangularPyramid(At(0,0,0),2,3,4)").volume(8.0).bounds([0.0; 3], [2.0, 3.0, 4.0]);
    check("IfcRightCircularCylinder(At(0,0,0),3,1)").within(CURVED).volume(3.0 * PI);
    check("IfcRightCircularCone(At(0,0,0),3,1)").bounds([-1.0, -1.0, 0.0], [1.0, 1.0, 3.0]).within(CURVED).volume(PI);
    check("IfcSphere(At(0,0,0),1)").bounds([-1.0; 3], [1.0; 3]).within(CURVED).volume(4.0 * PI / 3.0).genus(0);
}

#[test]
fn the_three_operators() {
    let other = block([1.0; 3], [2.0; 3]);
    check(&boolean("UNION", &cube(), &other)).volume(15.0).area(42.0);
    check(&boolean("DIFFERENCE", &cube(), &other)).volume(7.0).area(24.0);
    check(&boolean("INTERSECTION", &cube(), &other)).volume(1.0).area(6.0);
    check(&boolean("UNION", &cube(), &block([2.000_000_1, 0.0, 0.0], [2.0; 3]))).volume(16.0).area(40.0);
}

#[test]
fn the_agreement_flag_picks_the_side() {
    let half = |flag: char| format!("IfcHalfSpaceSolid(IfcPlane(At(0,0,0.5)),.{flag}.)");
    check(&boolean("DIFFERENCE", &cube(), &half('F'))).volume(2.0).bounds([0.0; 3], [2.0, 2.0, 0.5]);
    check(&boolean("DIFFERENCE", &cube(), &half('T'))).volume(6.0);
    check(&boolean("INTERSECTION", &cube(), &half('T'))).volume(2.0);
    let boxed = "IfcBoxedHalfSpace(IfcPlane(At(0,0,0.5)),.F.,IfcBoundingBox(P(-1,-1,-1),4,4,4))";
    check(&boolean("DIFFERENCE", &cube(), boxed)).volume(2.0);
}

#[test]
fn a_polygonal_bound_may_be_wound_either_way() {
    for outline in ["P(0,0),P(1,0),P(1,2),P(0,2)", "P(0,0),P(0,2),P(1,2),P(1,0)"] {
        let notch = format!("IfcPolygonalBoundedHalfSpace(IfcPlane(At(0,0,1)),.F.,At(0,0,0),Line({outline},P(0,0)))");
        check(&boolean("DIFFERENCE", &cube(), &notch)).volume(6.0).area(22.0);
    }
}

#[test]
fn a_long_chain_of_planes_that_lie_on_faces() {
    let planes = ["P(0,0,2),D(0,0,1),$", "P(0,0,1),D(-1,0,2),$", "P(2,0,0),D(1,0,0),$"].iter().cycle().take(300);
    let link = |(index, plane)| {
        let first = if index == 0 { cube() } else { format!("#{}", index + 9) };
        format!(
            "#{}=IfcBooleanClippingResult(.DIFFERENCE.,{first},IfcHalfSpaceSolid(IfcPlane(IfcAxis2Placement3D({plane})),.F.))\n",
            index + 10
        )
    };
    let chain: String = planes.enumerate().map(link).collect();
    mesh(&(chain + &element(1, "IfcWall", "#309"))).clean(1).volume(6.0).genus(0);
}

//! Breps, surface models, bounded surfaces and face sets.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::fixture::*;

const SIDES: [[usize; 4]; 6] = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

/// The faces of a box, each turned inside out where `flip` says.
pub fn box_faces(min: [f64; 3], max: [f64; 3], flip: impl Fn(usize) -> bool) -> Vec<String> {
    let point = |corner: usize| {
        let [x, y, z] = [0, 1, 2].map(|axis| if corner >> axis & 1 == 1 { max[axis] } else { min[axis] });
        format!("P({x},{y},{z})")
    };
    let face = |(index, side): (usize, &[usize; 4])| {
        format!(
            "IfcFace((IfcFaceOuterBound(IfcPolyLoop(({})),.{}.)))",
            side.map(point).join(","),
            if flip(index) { 'F' } else { 'T' }
        )
    };
    SIDES.iter().enumerate().map(face).collect()
}

pub fn brep(faces: &[String]) -> String {
    format!("IfcFacetedBrep(IfcClosedShell(({})))", faces.join(","))
}

fn edge(from: &str, to: &str, curve: &str, sense: char) -> String {
    format!("IfcOrientedEdge(*,*,IfcEdgeCurve(IfcVertexPoint({from}),IfcVertexPoint({to}),{curve},.T.),.{sense}.)")
}

/// A full circle about z.
fn rim(radius: f64, z: f64, sense: char) -> String {
    let start = format!("P({radius},0,{z})");
    edge(&start, &start, &format!("IfcCircle(At(0,0,{z}),{radius})"), sense)
}

fn face(surface: &str, loops: &[&str]) -> String {
    let bounds: Vec<String> = loops.iter().map(|edges| format!("IfcFaceBound(IfcEdgeLoop(({edges})),.T.)")).collect();
    format!("IfcAdvancedFace(({}),{surface},.T.)", bounds.join(","))
}

fn disc(radius: f64, z: f64, sense: char) -> String {
    face(&format!("IfcPlane(At(0,0,{z}))"), &[&rim(radius, z, sense)])
}

#[track_caller]
fn advanced(faces: &[String]) -> Measured {
    check(&format!("IfcAdvancedBrep(IfcClosedShell(({})))", faces.join(","))).within(CURVED)
}

#[test]
fn a_shell_is_a_solid_however_it_is_wound() {
    for flip in [|_| false, |_| true, |side| side % 3 == 0] {
        check(&brep(&box_faces([0.0; 3], [1.0, 2.0, 3.0], flip))).volume(6.0).area(22.0).genus(0);
    }
}

#[test]
fn voids_are_cavities_and_open_shells_have_no_volume() {
    let (outer, inner) = (box_faces([0.0; 3], [3.0; 3], |_| false), box_faces([1.0; 3], [2.0; 3], |_| false));
    check(&format!(
        "IfcFacetedBrepWithVoids(IfcClosedShell(({})),(IfcClosedShell(({}))))",
        outer.join(","),
        inner.join(",")
    ))
    .volume(26.0)
    .area(60.0);
    check(&format!("IfcShellBasedSurfaceModel((IfcOpenShell(({}))))", outer[1..].join(","))).area(45.0).open();
    check(&format!("IfcFaceBasedSurfaceModel((IfcConnectedFaceSet(({}))))", outer.join(","))).volume(27.0);
}

#[test]
fn a_face_that_is_split_on_one_side_only_still_closes() {
    let mut faces = box_faces([0.0; 3], [2.0; 3], |_| false);
    faces.splice(1..2, [0.0, 1.0].map(|x| box_faces([x, 0.0, 0.0], [x + 1.0, 2.0, 2.0], |_| false).remove(1)));
    check(&brep(&faces)).volume(8.0).genus(0);
}

#[test]
fn a_face_with_repeated_points_and_no_marked_outer_bound() {
    let hole = "IfcFaceBound(IfcPolyLoop((P(1,1,0),P(2,1,0),P(2,2,0),P(1,2,0))),.T.)";
    let outer = "IfcFaceBound(IfcPolyLoop((P(0,0,0),P(4,0,0),P(4,0,0),P(4,4,0),P(0,4,0),P(0,0,0))),.T.)";
    check(&format!("IfcShellBasedSurfaceModel((IfcOpenShell((IfcFace(({hole},{outer}))))))")).area(15.0);
}

#[test]
fn a_cylinder_is_watertight_with_a_seam_or_without() {
    let seam = |sense| edge("P(1,0,0)", "P(1,0,2)", "Line(P(1,0,0),P(1,0,2))", sense);
    let (bottom, top) = (rim(1.0, 0.0, 'T'), rim(1.0, 2.0, 'F'));
    let with_seam = format!("{bottom},{},{top},{}", seam('T'), seam('F'));
    let circle = "IfcArbitraryOpenProfileDef(.CURVE.,$,IfcCircle(At(0,0),1))";
    for surface in ["IfcCylindricalSurface(At(0,0,0),1)", &format!("IfcSurfaceOfLinearExtrusion({circle},$,{Z},1)")] {
        for side in [face(surface, &[&with_seam]), face(surface, &[&bottom, &top])] {
            advanced(&[side, disc(1.0, 0.0, 'F'), disc(1.0, 2.0, 'T')]).volume(2.0 * PI).area(6.0 * PI).genus(0);
        }
    }
}

#[test]
fn domes_cones_and_tori_close_round_their_poles_and_seams() {
    let sphere = "IfcSphericalSurface(At(0,0,0),1)";
    advanced(&[face(sphere, &[&rim(1.0, 0.0, 'T')]), disc(1.0, 0.0, 'F')])
        .volume(2.0 * PI / 3.0)
        .bounds([-1.0, -1.0, 0.0], [1.0; 3]);
    let meridian =
        |sense| edge("P(0,0,-1)", "P(0,0,1)", "IfcCircle(IfcAxis2Placement3D(P(0,0,0),D(0,-1,0),D(1,0,0)),1)", sense);
    advanced(&[face(sphere, &[&format!("{},{}", meridian('T'), meridian('F'))])]).volume(4.0 * PI / 3.0).genus(0);

    let slant = "IfcArbitraryOpenProfileDef(.CURVE.,$,Line(P(1,0,0),P(0,0,3)))";
    let cone = format!("IfcSurfaceOfRevolution({slant},$,IfcAxis1Placement(P(0,0,0),{Z}))");
    advanced(&[face(&cone, &[&rim(1.0, 0.0, 'T')]), disc(1.0, 0.0, 'F')]).volume(PI).genus(0);

    let upper = face("IfcToroidalSurface(At(0,0,0),3,1)", &[&rim(4.0, 0.0, 'T'), &rim(2.0, 0.0, 'F')]);
    let flat = face("IfcPlane(At(0,0,0))", &[&rim(4.0, 0.0, 'F'), &rim(2.0, 0.0, 'T')]);
    advanced(&[upper, flat]).volume(3.0 * PI * PI).genus(1).bounds([-4.0, -4.0, 0.0], [4.0, 4.0, 1.0]);
}

#[test]
fn a_spline_surface_bulges_between_its_edges() {
    let rows = "((P(0,0,0),P(0,1,0),P(0,2,0)),(P(1,0,0),P(1,1,9),P(1,2,0)),(P(2,0,0),P(2,1,0),P(2,2,0)))";
    let surface = format!(
        "IfcBSplineSurfaceWithKnots(2,2,{rows},.UNSPECIFIED.,.F.,.F.,.F.,(3,3),(3,3),(0,1),(0,1),.UNSPECIFIED.)"
    );
    let corners = ["P(0,0,0)", "P(2,0,0)", "P(2,2,0)", "P(0,2,0)", "P(0,0,0)"];
    let sides: Vec<String> =
        corners.windows(2).map(|ends| edge(ends[0], ends[1], &format!("Line({})", ends.join(",")), 'T')).collect();
    advanced(&[face(&surface, &[&sides.join(",")]), face("IfcPlane(At(0,0,0))", &[&sides.join(",")])])
        .volume(4.0)
        .genus(0);
    check(&surface).within(CURVED).bounds([0.0; 3], [2.0, 2.0, 2.25]);
}

#[test]
fn bounded_surfaces() {
    let holed = "IfcCurveBoundedPlane(IfcPlane(At(0,0,5)),Line(P(0,0),P(4,0),P(4,3),P(0,0)),(Line(P(2,0.5),P(3,0.5),P(3,1.5),P(2,0.5))))";
    check(holed).area(5.5).bounds([0.0, 0.0, 5.0], [4.0, 3.0, 5.0]);
    check(&format!("IfcRectangularTrimmedSurface(IfcCylindricalSurface(At(0,0,0),2),0,0,{FRAC_PI_2},3,.T.,.T.)"))
        .within(CURVED)
        .area(3.0 * PI)
        .open();
}

pub const CORNERS: &str = "IfcCartesianPointList3D(((0,0,0),(1,0,0),(0,1,0),(0,0,1)),$)";
pub const TETRAHEDRON: &str = "((1,3,2),(1,2,4),(2,3,4),(3,1,4))";

#[test]
fn face_sets_go_through_their_index_and_have_voids() {
    check(&format!("IfcTriangulatedFaceSet({CORNERS},$,.T.,{TETRAHEDRON},$)")).volume(1.0 / 6.0);
    check(&format!("IfcTriangulatedFaceSet({CORNERS},$,$,((1,2,3)),(2,3,4))")).area(0.75f64.sqrt());
    check(&format!("IfcTriangulatedIrregularNetwork({CORNERS},$,$,((1,2,3),(2,3,4)),$,(0,-1))")).area(0.5);
    let points = "IfcCartesianPointList3D(((9,9,9),(0,0,0),(4,0,0),(0,4,0),(1,1,0),(2,1,0),(1,2,0)),$)";
    let sheet =
        format!("IfcPolygonalFaceSet({points},$,(IfcIndexedPolygonalFaceWithVoids((1,2,3),((4,5,6)))),(2,3,4,5,6,7))");
    check(&sheet).area(7.5).bounds([0.0; 3], [4.0, 4.0, 0.0]);
}

#[test]
fn a_spherical_face_lies_to_the_left_of_its_loop() {
    let aside = "IfcAxis2Placement3D(P(0,0.4,0),D(0,1,0),D(0,0,1))";
    let rim = |sense| edge("P(0,0.4,0.3)", "P(0,0.4,0.3)", &format!("IfcCircle({aside},0.3)"), sense);
    let (flat, cap) = (format!("IfcPlane({aside})"), PI * 0.01 * 1.4 / 3.0);
    let ball = |sense, flat_sense| {
        advanced(&[face("IfcSphericalSurface(At(0,0,0),0.5)", &[&rim(sense)]), face(&flat, &[&rim(flat_sense)])])
    };
    ball('F', 'T').within(0.02).volume(PI / 6.0 - cap).area(0.99 * PI).genus(0);
    ball('T', 'F').within(0.05).volume(cap).area(0.19 * PI).genus(0);
}

#[test]
fn a_surface_whose_position_repeats_its_curve_s_start_is_moved_back() {
    let quarter = |x: f64, z: f64, height: f64| {
        let (start, end) = (format!("{x},{}", (4.0 - x * x).sqrt()), format!("{},{x}", (4.0 - x * x).sqrt()));
        let arc = |z: f64, sense| {
            edge(&format!("P({start},{z})"), &format!("P({end},{z})"), &format!("IfcCircle(At(0,0,{z}),2)"), sense)
        };
        format!("{},{}", arc(z, 'T'), arc(z + height, 'F'))
    };
    let curve = "IfcArbitraryOpenProfileDef(.CURVE.,$,IfcCircle(At(0,0),2))";
    let surface = format!("IfcSurfaceOfLinearExtrusion({curve},At(2,0,0),{Z},3)");
    let sheet = face(&surface, &[&quarter(2.0, 0.0, 3.0), &quarter(3f64.sqrt(), 1.0, 1.0)]);
    let meshed = mesh(&element(1, "IfcPlate", &format!("IfcShellBasedSurfaceModel((IfcOpenShell(({sheet}))))")));
    meshed.says("is moved back").measures(1).within(CURVED).area(3.0 * PI - PI / 3.0);
}

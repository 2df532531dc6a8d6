//! The representations other than the body.

use glam::dvec3;
use wythe_ifc::shapes::{Overlay, Role, overlay};

use crate::fixture::*;

const BOX: &str = "IfcBoundingBox(P(1,1,1),1,2,3)";
const AXIS: &str = "Line(P(0,0),P(5,0))";

#[test]
fn each_other_representation_is_an_overlay_of_its_own() {
    let others = [
        ("Box", Overlay::Box, BOX),
        ("Axis", Overlay::Axis, AXIS),
        ("FootPrint", Overlay::FootPrint, "IfcGeometricCurveSet((IfcCircle(At(0,0),1)))"),
        ("Profile", Overlay::Profile, AXIS),
        ("Surface", Overlay::Surface, "IfcCurveBoundedPlane(IfcPlane(At(0,0,0)),IfcCircle(At(0,0),1),())"),
        ("CoG", Overlay::CenterOfGravity, "P(1,2,3)"),
        ("Clearance", Overlay::Clearance, "IfcSphere(At(0,0,0),1)"),
        ("Lighting", Overlay::Lighting, "IfcLightSourcePositional($,$,$,$,P(0,0,2),1,1,1,1)"),
    ];
    let all: Vec<String> = others.iter().map(|(name, _, item)| representation(name, item)).collect();
    let body = representation("Body", &block([0.0; 3], [1.0; 3]));
    let meshed = mesh(&product(1, "IfcWall", "$", &format!("{},{body}", all.join(","))));
    meshed.clean(1).volume(1.0);
    for (name, kind, _) in others {
        let (shapes, diagnostics) = overlay(&meshed.model, kind);
        let drawing = &shapes[0].drawing;
        assert_eq!(
            (shapes[0].pieces.len() + drawing.polylines.len() + drawing.points.len(), diagnostics),
            (1, vec![]),
            "{name}"
        );
    }
    assert_eq!(overlay(&meshed.model, Overlay::Lighting).0[0].drawing.points, [dvec3(0.0, 0.0, 2.0)]);
}

#[test]
fn an_element_with_no_body_shows_the_best_that_it_has() {
    let meshed =
        mesh(&product(1, "IfcWall", "$", &format!("{},{}", representation("Axis", AXIS), representation("Box", BOX))));
    meshed.clean(1).bounds([1.0; 3], [2.0, 3.0, 4.0]);
    assert_eq!(meshed.shapes[0].role, Role::Substitute);
}

#[test]
fn grids_have_labels_and_annotations_have_text() {
    let note =
        product(2, "IfcAnnotation", "$", &representation("Annotation", "IfcTextLiteral('North',At(1,2),.RIGHT.)"));
    let meshed = mesh(&(crate::places::grid() + &note + &element(1, "IfcWall", BOX)));
    assert_eq!(meshed.shapes.len(), 1);
    assert_eq!(overlay(&meshed.model, Overlay::Grid).0[0].drawing.labels[1], (dvec3(109.0, 2.0, 0.0), "A".to_owned()));
    assert_eq!(
        overlay(&meshed.model, Overlay::Annotation).0[0].drawing.labels,
        [(dvec3(1.0, 2.0, 0.0), "North".to_owned())]
    );
}

#[test]
fn an_alignment_shows_by_its_curve() {
    let curve = format!("IfcCompositeCurve(({}),.F.)", crate::sweeps::straight("At(1,1)", 9.0));
    let meshed = mesh(&product(1, "IfcAlignment", "$", &representation("Axis", &curve)));
    let [start, end] = meshed.shapes[0].drawing.polylines.concat()[..] else { panic!("one chord is wanted") };
    assert!(start == dvec3(1.0, 1.0, 0.0) && end.abs_diff_eq(dvec3(10.0, 1.0, 0.0), EXACT));
}

#[test]
fn a_library_shows_its_types() {
    let map = format!("IfcRepresentationMap(At(0,0,0),{})", representation("Body", &block([0.0; 3], [1.0, 2.0, 3.0])));
    mesh(&format!("#1=IfcDoorType('t',$,$,$,$,$,({map}))")).clean(1).volume(6.0);
}

#[test]
fn a_structural_face_is_measured_unless_it_would_double_a_real_element() {
    let face = "IfcFaceSurface((IfcFaceBound(IfcPolyLoop((P(0,0,3),P(6,0,3),P(6,4,3),P(0,4,3))),.T.)),IfcPlane(At(0,0,3)),.T.)";
    let member = product(
        1,
        "IfcStructuralSurfaceMember",
        "$",
        &format!("IfcTopologyRepresentation($,'Reference','Face',({face}))"),
    );
    let alone = mesh(&member);
    alone.clean(1).area(24.0).open();
    assert_eq!(alone.shape(1).unwrap().role, Role::Body);
    let beside = mesh(&(member + &element(2, "IfcSlab", BOX)));
    assert_eq!(beside.says("note: #1: its face is drawn").shape(1).unwrap().role, Role::Substitute);
}

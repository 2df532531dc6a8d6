//! Placements and mapped items.

use std::sync::Arc;

use crate::fixture::*;

fn brick() -> String {
    block([0.0; 3], [1.0, 2.0, 3.0])
}

pub fn mapped(origin: &str, items: &str, operator: &str) -> String {
    format!("IfcMappedItem(IfcRepresentationMap({origin},{}),{operator})", representation("Body", items))
}

pub fn moved(x: f64) -> String {
    format!("IfcCartesianTransformationOperator3D($,$,P({x},0,0),$,$)")
}

#[test]
fn axes_may_be_unnormalised_askew_or_absent() {
    let parent = "IfcLocalPlacement($,IfcAxis2Placement3D(P(10,0,0),D(0,0,7),D(0,3,2)))";
    let lines =
        product(1, "IfcWall", &format!("IfcLocalPlacement({parent},At(5,0,0))"), &representation("Body", &brick()));
    mesh(&lines).clean(1).volume(6.0).bounds([8.0, 5.0, 0.0], [10.0, 6.0, 3.0]);
    check("IfcBlock(IfcAxis2Placement3D(P(0,0,0),D(1,0,0),$),1,2,3)").bounds([0.0; 3], [3.0, 1.0, 2.0]);
}

#[test]
fn map_coordinates_in_the_vertices_keep_their_precision() {
    let (min, max) = ([5e5, 6e6, 0.0], [5e5 + 0.001, 6e6 + 0.002, 0.003]);
    check(&crate::boundaries::brep(&crate::boundaries::box_faces(min, max, |_| false))).volume(6e-9).bounds(min, max);
}

#[test]
fn maps_nest_mirror_and_scale_unevenly() {
    let mirror = "IfcCartesianTransformationOperator3D(D(-1,0,0),D(0,1,0),P(0,0,0),$,D(0,0,1))";
    check(&mapped("At(0,0,0)", &brick(), mirror)).volume(6.0).bounds([-1.0, 0.0, 0.0], [0.0, 2.0, 3.0]);
    let stretch = "IfcCartesianTransformationOperator3DnonUniform($,$,P(0,0,0),2,$,$,0.5)";
    check(&mapped("At(0,0,0)", &brick(), stretch)).volume(12.0).bounds([0.0; 3], [2.0, 4.0, 1.5]);
    check(&mapped("At(0,0,0)", &mapped("At(0,1,0)", &brick(), &moved(3.0)), stretch))
        .bounds([6.0, 2.0, 0.0], [8.0, 6.0, 1.5]);
}

#[test]
fn equal_shapes_share_one_mesh() {
    let shell =
        |x: f64| crate::boundaries::brep(&crate::boundaries::box_faces([x, 0.0, 0.0], [x + 1.0, 1.0, 1.0], |_| false));
    let beams = [4.0, 7.0].map(|length| extruded("IfcCircleProfileDef(.AREA.,$,$,0.1)", length));
    for [first, second] in [[shell(0.0), shell(8.0)], beams] {
        let meshed = mesh(&(element(1, "IfcBeam", &first) + &element(2, "IfcBeam", &second)));
        assert!(Arc::ptr_eq(&meshed.shapes[0].pieces[0].mesh, &meshed.shapes[1].pieces[0].mesh));
        assert_ne!(meshed.clean(1).0.bounds, meshed.clean(2).0.bounds);
    }
}

pub const AXES: [&str; 2] = ["IfcGridAxis('A',Line(P(0,2),P(9,2)),.T.)", "IfcGridAxis('1',Line(P(3,0),P(3,9)),.T.)"];

pub fn grid() -> String {
    format!("#9=IfcGrid('g',$,$,$,$,IfcLocalPlacement($,At(100,0,0)),$,({}),({}),$)\n", AXES[0], AXES[1])
}

#[test]
fn a_grid_placement_is_where_the_offset_axes_cross() {
    let placement = format!("IfcGridPlacement(IfcVirtualGridIntersection(({}),(0.5,1,4)),$)", AXES.join(","));
    let lines = grid() + &product(1, "IfcColumn", &placement, &representation("Body", &brick()));
    mesh_in("IFC4", "IfcSIUnit(*,.LENGTHUNIT.,$,.METRE.)", &lines)
        .clean(1)
        .bounds([102.0, 2.5, 4.0], [103.0, 4.5, 7.0]);
}

#[test]
fn a_linear_placement_turns_with_its_curve() {
    let northward =
        format!("IfcCompositeCurve(({}),.F.)", crate::sweeps::straight("IfcAxis2Placement2D(P(0,0),D(0,1))", 50.0));
    let placement = format!("IfcLinearPlacement($,{},$)", crate::sweeps::along(20.0, 4.0, &northward));
    mesh(&product(1, "IfcSign", &placement, &representation("Body", &brick())))
        .clean(1)
        .bounds([-6.0, 20.0, 0.0], [-4.0, 21.0, 3.0]);
}

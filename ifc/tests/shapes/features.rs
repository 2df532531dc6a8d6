//! Openings and projections.

use wythe_ifc::shapes::{Role, gross_body};

use crate::boundaries::{box_faces, brep};
use crate::fixture::*;

const WALL: [f64; 3] = [6.0, 0.2, 3.0];
const WALL_AREA: f64 = 39.6;

fn voids(host: u64, opening: u64) -> String {
    format!("IfcRelVoidsElement('v{opening}',$,$,$,#{host},#{opening})\n")
}

/// A square metre through the wall, flush with both of its faces.
fn window(x: f64) -> String {
    block([x, 0.0, 1.0], [1.0, 0.2, 1.0])
}

fn with_openings(wall: &str, openings: &[String]) -> Meshed {
    let openings = openings.iter().zip(2..).map(|(items, id)| element(id, "IfcOpeningElement", items) + &voids(1, id));
    mesh(&(element(1, "IfcWall", wall) + &openings.collect::<String>()))
}

/// The same wall as a prism, and as shells that are wound in each way.
fn walls() -> [String; 4] {
    let shell = |flip: fn(usize) -> bool| brep(&box_faces([0.0; 3], WALL, flip));
    [block([0.0; 3], WALL), shell(|_| false), shell(|_| true), shell(|side| side < 2)]
}

#[test]
fn flush_openings_leave_no_skin_in_a_turned_wall_far_from_the_origin() {
    let (sin, cos) = 17f64.to_radians().sin_cos();
    // Each opening has a placement of its own, rounded as exporters round.
    let place = |x: f64| {
        format!(
            "IfcLocalPlacement($,IfcAxis2Placement3D(P({:.6},{:.6},0),$,D({cos:.9},{sin:.9},0)))",
            5e5 + x * cos,
            6e6 + x * sin
        )
    };
    for wall in walls() {
        let mut lines = product(1, "IfcWall", &place(0.0), &representation("Body", &wall));
        for (x, id) in [0.3, 1.7, 3.1, 4.5].into_iter().zip(2..) {
            lines +=
                &(product(id, "IfcOpeningElement", &place(x), &representation("Body", &window(0.0))) + &voids(1, id));
        }
        mesh(&lines).clean(1).volume(2.8).area(WALL_AREA - 8.0 + 3.2).genus(4);
    }
}

#[test]
fn openings_overlap_touch_and_hold_several_solids() {
    for wall in walls() {
        with_openings(&wall, &[window(1.0), window(1.5)]).clean(1).volume(3.3).genus(1);
        with_openings(&wall, &[format!("{},{}", window(1.0), window(2.000_001))])
            .clean(1)
            .volume(3.2)
            .area(WALL_AREA - 4.0 + 1.2)
            .genus(1);
        with_openings(&wall, &[block([1.0, 0.0, 0.000_001], [1.0, 0.2, 2.0])])
            .clean(1)
            .volume(3.2)
            .area(WALL_AREA - 4.0 + 0.8)
            .genus(0);
        with_openings(&wall, &[block([1.0, 0.0, 1.0], [1.0, 0.05, 1.0])]).clean(1).volume(3.55).genus(0);
    }
}

#[test]
fn a_sheet_thinner_than_a_millimetre_is_real() {
    with_openings(&block([0.0; 3], [6.0, 0.0004, 3.0]), &[block([1.0, -1.0, 1.0], [1.0, 1.0003, 1.0])])
        .clean(1)
        .volume(0.0069)
        .genus(0);
}

#[test]
fn open_shells_are_cut_too() {
    let faces = box_faces([0.0; 3], WALL, |_| false);
    with_openings(&brep(&faces[1..]), &[window(1.0)]).clean(1).area(WALL_AREA - 1.2 - 2.0 + 0.8).open();
    with_openings(&brep(&faces[2..3]), &[window(1.0)]).clean(1).area(17.0).open();
}

#[test]
fn a_reference_representation_is_not_subtracted() {
    let opening = product(2, "IfcOpeningElement", "$", &representation("Reference", &window(1.0)));
    let meshed = mesh(&(element(1, "IfcWall", &walls()[0]) + &opening + &voids(1, 2)));
    meshed.clean(1).volume(3.6);
    assert_eq!(meshed.shape(2).unwrap().role, Role::Feature);
}

#[test]
fn an_opening_in_a_whole_cuts_its_parts() {
    let leaf = |id, y| element(id, "IfcBuildingElementPart", &block([0.0, y, 0.0], [6.0, 0.1, 3.0]));
    let whole = element(1, "IfcWall", &walls()[0]) + "IfcRelAggregates('a',$,$,$,#1,(#3,#4))\n";
    let meshed =
        mesh(&(whole + &leaf(3, 0.0) + &leaf(4, 0.1) + &element(2, "IfcVoidingFeature", &window(1.0)) + &voids(1, 2)));
    meshed.clean(3).volume(1.7).genus(1);
    meshed.clean(4).volume(1.7).genus(1);
    assert_eq!([1, 3].map(|id| meshed.shape(id).unwrap().role), [Role::BodyOfWhole, Role::Body]);
    let gross = gross_body(&meshed.model, meshed.shape(3).unwrap().node);
    assert_eq!(gross[0].mesh.measure(&gross[0].world_from_mesh).genus, Some(0));
}

#[test]
fn projections_are_added_and_surface_features_drawn() {
    let pier = element(2, "IfcProjectionElement", &block([1.0, 0.2, 0.0], [1.0, 0.5, 3.0]))
        + "IfcRelProjectsElement('j',$,$,$,#1,#2)\n";
    let mark = element(3, "IfcSurfaceFeature", &window(4.0)) + "IfcRelAdheresToElement('h',$,$,$,#1,(#3))\n";
    let meshed = mesh(&(element(1, "IfcWall", &walls()[0]) + &pier + &mark));
    meshed.clean(1).volume(5.1).area(WALL_AREA + 4.0).genus(0);
    assert_eq!([2, 3].map(|id| meshed.shape(id).unwrap().role), [Role::Feature, Role::Body]);
}

#[test]
fn a_door_that_is_a_part_of_its_wall_does_not_replace_it() {
    let whole = element(1, "IfcWall", &walls()[0]) + "IfcRelAggregates('a',$,$,$,#1,(#2))\n";
    assert_eq!(mesh(&(whole + &element(2, "IfcDoor", &window(1.0)))).shape(1).unwrap().role, Role::Body);
}

#[test]
fn flush_openings_leave_nothing_across_a_curved_wall() {
    // A section 0.2 m thick at a radius of 5.1 m, turned about the wall's centre.
    let turned = |from: f64, angle: f64, bottom: f64, top: f64| {
        let section = format!("IfcRectangleProfileDef(.AREA.,$,At(5.1,{}),0.2,{})", (bottom + top) / 2.0, top - bottom);
        let (sin, cos) = from.sin_cos();
        let start = format!("IfcAxis2Placement3D(P(0,0,0),D({sin:.9},{:.9},0),D({cos:.9},{sin:.9},0))", -cos);
        format!("IfcRevolvedAreaSolid({section},{start},IfcAxis1Placement(P(0,0,0),D(0,1,0)),{angle})")
    };
    let points = "IfcCartesianPointList2D(((5.2,0),(3.12,4.16),(0,5.2),(0,5),(3,4),(5,0)),$)";
    let plan =
        format!("IfcIndexedPolyCurve({points},(IFCARCINDEX((1,2,3)),IFCLINEINDEX((3,4)),IFCARCINDEX((4,5,6))),$)");
    let quarter = std::f64::consts::FRAC_PI_2;
    for wall in
        [extruded(&format!("IfcArbitraryClosedProfileDef(.AREA.,$,{plan})"), 3.0), turned(0.0, quarter, 0.0, 3.0)]
    {
        let face = 5.1 * (3.0 * quarter - 0.6 * 2.0 - 0.3);
        let edges = 0.2 * (2.0 * 5.1 * quarter + 6.0 + 4.0 + 2.0 + 2.0 * 5.1 * 0.3);
        with_openings(&wall, &[turned(0.12, 0.6, 0.0, 2.0), turned(1.0, 0.3, 1.0, 2.0)])
            .clean(1)
            .within(0.003)
            .volume(0.2 * face)
            .area(2.0 * face + edges)
            .genus(1);
    }
}

//! `wythe draw`

use glam::{DVec2, DVec3};
use wythe_geometry::Bounds;

use super::Desk;

const WALL: &str = include_str!("../fixtures/layered-wall.ifc");

/// The corners of each polyline on a layer of `out.dxf`.
fn polylines(desk: &Desk, layer: &str) -> Vec<Vec<DVec2>> {
    let text = String::from_utf8(desk.get("out.dxf")).unwrap();
    let entities =
        text.split("\n  0\n").filter(|it| it.starts_with("LWPOLYLINE") && it.contains(&format!("\n{layer}\n")));
    let corners = |entity: &str| {
        let values =
            |code: &'static str| entity.split(code).skip(1).map(|it| it.lines().next().unwrap().parse().unwrap());
        values("\n 10\n").zip(values("\n 20\n")).map(|(x, y)| DVec2::new(x, y)).collect()
    };
    entities.map(corners).collect()
}

#[track_caller]
pub(super) fn check_extent(desk: &Desk, layer: &str, [x0, y0, x1, y1]: [f64; 4]) {
    let bounds: Bounds = polylines(desk, layer).concat().iter().map(|point| point.extend(0.0)).collect();
    let is_at = |corner: DVec3, x, y| corner.abs_diff_eq(DVec3::new(x, y, 0.0), 1e-5);
    assert!(is_at(bounds.min, x0, y0) && is_at(bounds.max, x1, y1), "{layer}: {bounds:?}");
}

#[test]
fn a_dxf_is_in_the_models_coordinates_with_a_wall_cut_layer_by_layer() {
    let desk = Desk::new();
    desk.put("wall.ifc", WALL);
    assert_eq!(desk.run("draw wall.ifc --storey ground -o out.dxf").status, 0);
    check_extent(&desk, "CUT-WALL", [0.0, 0.0, 4.0, 0.3]);
    check_extent(&desk, "CUT-WALL-JOINT", [0.0, 0.1, 4.0, 0.1]);
    assert_eq!(desk.run("draw wall.ifc --section y=0.5 -o out.dxf").status, 0);
    check_extent(&desk, "CUT-COLUMN", [6.0, 0.0, 7.0, 3.0]);
    assert!(polylines(&desk, "SEEN-WALL").is_empty(), "the wall is behind the viewer");
    assert_eq!(desk.run("draw wall.ifc --view front -o out.dxf").status, 0);
    check_extent(&desk, "SEEN-WALL", [0.0, 0.0, 4.0, 3.0]);
}

#[test]
fn a_door_swings_as_its_operation_type_says() {
    let desk = Desk::new();
    for (operation, hinge) in [("LEFT", 0.0), ("RIGHT", 4.0)] {
        let door = format!("'Gate',$,$,#8,#21,$,3.,4.,$,.SINGLE_SWING_{operation}.,$)");
        desk.put("door.ifc", &WALL.replace("IFCWALL", "IFCDOOR").replace("'Garden wall',$,$,#8,#21,$,$)", &door));
        assert_eq!(desk.run("draw door.ifc --section z=1 -o out.dxf").status, 0);
        check_extent(&desk, "DOOR-SWING", [0.0, 0.15, 4.0, 4.15]);
        assert_eq!(polylines(&desk, "DOOR-SWING")[0].last(), Some(&DVec2::new(hinge, 0.15)));
    }
}

#[test]
fn sheets_name_their_rooms_levels_and_colours() {
    let desk = Desk::new();
    let texts = |options: &str| {
        assert_eq!(desk.run(&format!("draw house.ifc {options} -o out.svg")).status, 0);
        String::from_utf8(desk.get("out.svg")).unwrap()
    };
    let plan = texts("--storey 'Ground floor' --color-by FireRating");
    for text in [">Study<", " m²<", ">FireRating<", "class=\"LEGEND\"", ">N<"] {
        assert!(plan.contains(text), "{text}");
    }
    assert!(texts("--view front").contains("  Ground floor<"));
    assert_eq!(desk.run("draw house.ifc --all-storeys -o out.pdf").status, 0);
    assert!(String::from_utf8_lossy(&desk.get("out.pdf")).matches("/Type /Page\n").count() > 1);
}

#[test]
fn what_cannot_be_drawn_says_why() {
    let desk = Desk::new();
    desk.put("wall.ifc", WALL);
    for (options, why) in [
        ("--storey Attic -o out.pdf", "the storeys are \"Ground\""),
        ("--section z=9 -o out.pdf", "misses the model, which reaches from z=0.00 to z=3.00"),
        ("--section z=1 --scale 1:1 --paper A4 -o out.pdf", "does not fit on A4"),
        ("--section z=1 --hide IfcElement -o out.pdf", "nothing that is shown"),
        ("--all-storeys -o out.dxf", "only a PDF"),
        ("--section z=1 -o wall.ifc", "name the output"),
    ] {
        let ran = desk.run(&format!("draw wall.ifc {options}"));
        assert!(ran.status == 2 && ran.err.contains(why), "{options}: {}", ran.err);
    }
    assert!(!desk.path("out.pdf").exists());
}

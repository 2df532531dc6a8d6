//! The bill of parts, and the exploded view that goes with it.

use eframe::egui::Key;

use super::driver::{Driver, fixture};
use super::sketch::Sketch;
use crate::core::view::explode::Body;
use crate::core::{Action, ViewAction};
use crate::window::commands::Command;

/// Three blocks of 0.1 m³, and a half one.
fn blockwork() -> Driver {
    let mut sketch = Sketch::new();
    let wall = sketch.add("IFCWALL(@,'Blockwork',$,$,#8,$,$,$)");
    sketch.part(wall, "Half", [3.0, 0.0, 0.0], [0.5, 0.2, 0.5]);
    for x in [0.0, 1.0, 2.0] {
        sketch.part(wall, "Block", [x, 0.0, 0.0], [1.0, 0.2, 0.5]);
    }
    let mut driver = Driver::with_gpu();
    driver.open_text("wall.ifc", &sketch.text());
    driver.select("IfcWall");
    driver.click("Parts");
    driver
}

#[test]
fn equal_parts_are_one_row_of_a_bill_that_can_be_copied_and_exported() {
    let mut driver = blockwork();
    assert!(driver.place_of("3 × Block").top() < driver.place_of("1 × Half").top());
    driver.sees("Total  0.350 m³");
    let copied = driver.copy_with("Copy the bill");
    let rows: Vec<Vec<&str>> = copied.lines().map(|line| line.split('\t').collect()).collect();
    assert!(rows[1].contains(&"Block") && rows[1].contains(&"3") && rows[1].contains(&"0.3"), "{copied}");

    driver.click("Save the bill as CSV…");
    driver.choose_file(driver.path("bill.csv"));
    let saved = std::fs::read_to_string(driver.path("bill.csv")).unwrap();
    assert!(saved.lines().count() == rows.len() && saved.contains("0.35"), "{saved}");
}

#[test]
fn a_kind_has_one_colour_and_lights_up_in_both_places() {
    let mut driver = blockwork();
    driver.send(Command::Explode);
    let (blocks, half) = (driver.find("Name=Block"), driver.find("Name=Half")[0]);
    let state = |driver: &Driver, part| driver.app().stage.as_ref().unwrap().state(part);
    let color = state(&driver, blocks[0]).color;
    assert!(color.is_some() && color == state(&driver, blocks[2]).color && color != state(&driver, half).color);

    let row = driver.place_of("3 × Block");
    driver.harness.hover_at(row.center());
    driver.until("the blocks to light up", |driver| state(driver, blocks[1]).hovered);
    assert!(!state(&driver, half).hovered);

    let moved = driver.app().exploded.explosion.bounds(1.0).into_iter().find(|it| it.size().x < 0.6).unwrap();
    driver.harness.hover_at(driver.on_screen(moved.center()));
    driver.until("its row to light up", |driver| driver.app().spotlight.is_some_and(|kind| kind.number == 2));
}

#[test]
fn putting_back_restores_the_camera() {
    let mut driver = blockwork();
    let own = driver.app().view().camera;
    let ways: [fn(&mut Driver); 3] =
        [|it| it.click("Put back"), |it| it.click("Put it back together"), |it| it.press(Key::Escape)];
    for put_back in ways {
        driver.send(Command::Explode);
        let mut camera = driver.app().view().camera;
        camera.yaw += 1.0;
        driver.send(Action::MoveCamera(camera));
        driver.send(ViewAction::Spread(0.4));
        put_back(&mut driver);
        assert!(driver.app().view().explode.is_none() && driver.app().view().camera == own);
    }
}

#[test]
fn a_curved_wall_parts_into_its_layers() {
    // A quarter ring of radii 4.7 and 5 m, 3 m high. Its axis is the outer arc, and the brick lies along that.
    let ring = "#24=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#80);
        #80=IFCINDEXEDPOLYCURVE(#81,(IFCARCINDEX((1,2,3)),IFCLINEINDEX((3,4)),IFCARCINDEX((4,5,6)),IFCLINEINDEX((6,1))),$);
        #81=IFCCARTESIANPOINTLIST2D(((5.,0.),(4.,3.),(0.,5.),(0.,4.7),(3.76,2.82),(4.7,0.)));
        #82=IFCSHAPEREPRESENTATION(#5,'Axis','Curve2D',(#83));#83=IFCINDEXEDPOLYCURVE(#81,(IFCARCINDEX((1,2,3))),$);";
    let flat = std::fs::read_to_string(fixture("layered-wall.ifc")).unwrap();
    let curved = flat.replace("#24=IFCRECTANGLEPROFILEDEF(.AREA.,$,#25,4.,0.3);", ring).replace("(#22)", "(#22,#82)");
    let mut driver = Driver::new();
    driver.open_text("curved.ifc", &curved);
    driver.select("IfcWall");
    driver.send(Command::Explode);

    let layers = &driver.app().exploded.explosion.moves;
    assert_eq!(layers.len(), 2);
    for (layer, (name, outer, inner)) in layers.iter().zip([("Brick", 5.0, 4.9), ("Concrete", 4.9, 4.7)]) {
        let Body::Derived { pieces, .. } = &layer.body else { panic!("{name} is not cut from the wall") };
        let volume: f64 = pieces.iter().filter_map(|it| it.mesh.measure(&it.world_from_mesh).volume).sum();
        let exact = std::f64::consts::FRAC_PI_4 * (outer * outer - inner * inner) * 3.0;
        assert!(layer.label == name && (volume / exact - 1.0).abs() < 0.03, "{}: {volume}", layer.label);
    }
    assert!(layers[0].offset != layers[1].offset);
}

//! Walking, cutting and measuring.

use eframe::egui::Key;
use glam::{DVec2, DVec3};

use super::driver::{Driver, fixture};
use super::sketch::Sketch;
use crate::core::ViewAction;
use crate::core::view::walk::{self, EYE_HEIGHT};
use crate::window::commands::Command;

/// A floor with a wall across it at y = 4, which has a door at x = 2 to 3. Five steps at x = 6 lead up to 0.9 m.
fn hall() -> Driver {
    let mut sketch = Sketch::new();
    sketch.storey("Ground", 0.0);
    sketch.block("IFCSLAB", "Floor", [0.0, 0.0, -0.2], [10.0, 10.0, 0.2]);
    sketch.block("IFCWALL", "Wall", [0.0, 4.0, 0.0], [2.0, 0.1, 3.0]);
    sketch.block("IFCDOOR", "Door", [2.0, 4.0, 0.0], [1.0, 0.1, 2.1]);
    for step in 0..5 {
        let (y, z) = (3.0 + 0.28 * f64::from(step), 0.18 * f64::from(step));
        sketch.block("IFCSTAIR", "Step", [6.0, y, z], [1.0, 9.0 - y, 0.18]);
    }
    let mut driver = Driver::with_gpu();
    driver.open_text("hall.ifc", &sketch.text());
    driver
}

#[test]
fn walls_stop_doors_let_through_and_stairs_are_climbed() {
    let driver = hall();
    let north = |x: f64, y: f64, z: f64, far: f64| {
        walk::walk(&driver.app().federation, driver.app().view(), DVec3::new(x, y, z), DVec2::Y * far)
    };
    assert!(north(1.0, 1.0, 0.0, 6.0).distance(DVec3::new(1.0, 3.8, 0.0)) < 0.01);
    assert!(north(2.5, 1.0, 0.0, 6.0).distance(DVec3::new(2.5, 7.0, 0.0)) < 0.01);
    assert!(north(6.5, 1.0, 0.0, 6.0).distance(DVec3::new(6.5, 7.0, 0.9)) < 0.01);
    assert!(north(6.5, 8.0, 0.9, 1.5).z.abs() < 0.01, "down to the floor");
}

#[test]
fn a_click_drops_you_on_a_floor_and_one_key_flies() {
    let mut driver = hall();
    driver.send(Command::WalkTool);
    driver.send(Command::ViewTop);
    driver.send(Command::FrameAll);
    driver.click_in_3d([1.0, 3.0, 0.0]);
    let camera = driver.app().view().camera;
    assert!(camera.eye().distance(DVec3::new(1.0, 3.0, EYE_HEIGHT)) < 0.05 && camera.forward().z.abs() < 1e-9);
    driver.sees("Where you stand");

    let ahead = |driver: &Driver| driver.app().view().camera.eye().y;
    driver.harness.key_down(Key::W);
    driver.harness.run_steps(20);
    assert!((ahead(&driver) - 3.8).abs() < 0.01, "the wall stops a walker");
    driver.press(Key::F);
    assert!(ahead(&driver) > 4.1);
}

fn garden() -> Driver {
    let mut driver = Driver::with_gpu();
    driver.open(fixture("layered-wall.ifc"));
    driver
}

#[test]
fn a_section_on_a_face_cuts_a_little_way_in() {
    let mut driver = garden();
    driver.send(Command::SectionTool);
    driver.click_in_3d([2.0, 0.0, 1.5]);
    let cut = driver.app().view().sections[0];
    assert!(cut.normal == DVec3::NEG_Y && (0.05..0.9).contains(&cut.point.y), "{cut:?}");
}

#[test]
fn a_key_locks_a_distance_to_an_axis_and_no_button_moves() {
    let mut driver = garden();
    driver.send(Command::MeasureTool);
    let button = driver.place_of("Copy the last measurement");
    driver.click_in_3d([0.01, 0.0, 0.01]);
    driver.press(Key::X);
    driver.sees("Locked to X");
    assert_eq!(driver.place_of("Copy the last measurement"), button);
    driver.click_in_3d([3.99, 0.0, 2.99]);
    let points = &driver.app().measurements[0].points;
    assert!((points[1] - points[0]).distance(DVec3::X * 4.0) < 1e-6);
    assert!(driver.app().view().ghosted.is_empty());
}

#[test]
fn the_shortest_distance_between_two_elements() {
    let mut driver = garden();
    driver.select("IfcWall + IfcColumn");
    driver.press(Key::D);
    assert!((driver.app().measurements[0].value().unwrap().1 - 2.0).abs() < 1e-6);
}

#[test]
fn a_label_fits_its_room_or_shrinks_to_its_number() {
    let mut sketch = Sketch::new();
    sketch.storey("Ground", 0.0);
    sketch.block("IFCSLAB", "Floor", [0.0, 0.0, -0.2], [20.0, 10.0, 0.2]);
    sketch.block("IFCSPACE", "1", [0.0; 3], [18.0, 10.0, 3.0]);
    sketch.block("IFCSPACE", "2", [18.2, 0.0, 0.0], [0.6, 0.6, 3.0]);
    let mut driver = Driver::with_gpu();
    driver.open_text("rooms.ifc", &sketch.text());
    driver.send(ViewAction::Plan(Some(driver.find("IfcBuildingStorey")[0])));
    driver.sees("long name 180 m²");
    let label = driver.place_of("Room 2");
    let [left, right] = [18.2, 18.8].map(|x| driver.on_screen(DVec3::new(x, 0.3, 1.2)).x);
    assert!(left < label.left() && label.right() < right);
}

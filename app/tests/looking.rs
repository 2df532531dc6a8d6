//! The view: never blank without a reason, large enough on a small screen, and the same in a screenshot.

use std::io::Write;

use eframe::egui::{Key, vec2};
use glam::DVec3;
use wythe_geometry::Plane;

use super::driver::{Driver, SAMPLE, fixture};
use super::sketch::Sketch;
use crate::core::view::measure::{MeasureKind, Measurement};
use crate::core::{Action, ViewAction};
use crate::window::commands::Command;

#[test]
fn a_blank_view_says_why_and_offers_the_way_back() {
    let mut driver = Driver::with_gpu();
    driver.open(fixture("layered-wall.ifc"));
    let mut away = driver.app().view().camera;
    away.target += DVec3::Z * 500.0;
    let cut = Plane { point: DVec3::NEG_Z, normal: DVec3::Z };
    for (actions, why, way_back) in [
        (vec![ViewAction::Hide(driver.find("IfcElement"))], "Everything is hidden.", "Show everything"),
        (
            vec![ViewAction::CutAcross(DVec3::Z), ViewAction::MoveSection(0, cut)],
            "cut everything away",
            "Remove the sections",
        ),
        (vec![ViewAction::FlyTo(away)], "turned away", "Back to the model"),
    ] {
        for action in actions {
            driver.send(action);
        }
        driver.sees(why);
        driver.click(way_back);
        driver.until("the model to be back", |driver| !driver.shows(why));
    }
    driver.send(Action::CloseAll);
    driver.open_text("empty.ifc", &Sketch::new().text());
    driver.sees("This file has no shapes");
}

#[test]
fn what_is_smaller_than_a_pixel_is_marked_and_can_be_picked() {
    let mut sketch = Sketch::new();
    sketch.block("IFCMEMBER", "Near", [0.0; 3], [0.1; 3]);
    sketch.block("IFCMEMBER", "Far", [2000.0, 0.0, 0.0], [0.1; 3]);
    let mut driver = Driver::with_gpu();
    driver.open_text("line.ifc", &sketch.text());
    driver.click("Mark of Far");
    assert_eq!(driver.selected(), ["Far"]);
    driver.send(Command::FrameSelection);
    driver.until("the mark to give way to the shape", |driver| !driver.shows("Mark of Far"));
}

#[test]
fn the_model_keeps_its_share_of_a_small_window() {
    let mut driver = Driver::new();
    let window = vec2(1440.0, 900.0) / 1.4;
    driver.harness.set_size(window);
    driver.open_text("house.ifc", SAMPLE);
    driver.send(Command::Table);
    let share = |driver: &mut Driver| driver.place_of("3D view").area() / (window.x * window.y);
    assert!(share(&mut driver) > 0.33);
    driver.press(Key::F4);
    assert!(share(&mut driver) > 0.85);
    driver.press(Key::F4);
    driver.sees("Measured volume");
}

#[test]
fn a_menu_uses_the_height_that_there_is() {
    let mut sketch = Sketch::new();
    for number in 0..20 {
        sketch.storey(&format!("Floor {number}"), f64::from(number) * 3.0);
        sketch.block("IFCSLAB", "Slab", [0.0, 0.0, f64::from(number) * 3.0], [9.0, 9.0, 0.2]);
    }
    let mut driver = Driver::new();
    driver.open_text("tower.ifc", &sketch.text());
    driver.send(Command::HidePanels);
    driver.click("Plan");
    driver.click("Floor 0");
    assert_eq!(driver.app().federation.title(driver.app().view().plan.unwrap()), "Floor 0");
}

#[test]
fn a_screenshot_holds_measurements_and_the_legend() {
    let mut driver = Driver::with_gpu();
    driver.open(fixture("layered-wall.ifc"));
    let count = |driver: &mut Driver, color: [u8; 3]| {
        driver.screenshot([1200, 900]).pixels().filter(|pixel| pixel.0[..3] == color).count()
    };
    const MEASURED: [u8; 3] = [226, 60, 110];
    assert_eq!(count(&mut driver, MEASURED), 0);
    let points = vec![DVec3::ZERO, DVec3::X * 4.0];
    driver.send(Action::Measure(Measurement { kind: MeasureKind::Distance, points }));
    assert!(count(&mut driver, MEASURED) > 50);

    // Only the legend's swatch can have the colour of what is hidden.
    driver.send(ViewAction::ColorBy("class".parse().ok()));
    let entry = driver.app().view().legend.as_ref().unwrap().entries[0].clone();
    driver.send(ViewAction::Hide(entry.elements.clone()));
    assert!(count(&mut driver, entry.color) > 50);
}

#[cfg(unix)]
#[test]
fn cancel_does_not_wait_for_the_file() {
    let mut driver = Driver::new();
    // Opening a named pipe blocks, as a file on a dead network drive does.
    let path = driver.path("slow.ifc");
    assert!(std::process::Command::new("mkfifo").arg(&path).status().unwrap().success());
    driver.app().send(Action::Open { paths: vec![path], add: true });
    driver.harness.step();
    driver.send(Action::CancelLoading);
    driver.open(fixture("layered-wall.ifc"));
    assert_eq!(driver.app().federation.members().len(), 1);
}

#[test]
fn a_cut_off_zip_opens_as_far_as_it_goes() {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    zip.start_file("house.ifc", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(SAMPLE.as_bytes()).unwrap();
    let whole = zip.finish().unwrap().into_inner();
    let mut driver = Driver::new();
    std::fs::write(driver.path("house.ifczip"), &whole[..whole.len() / 2]).unwrap();
    driver.open(driver.path("house.ifczip"));
    driver.find("IfcWall");
    driver.send(Command::Warnings);
    driver.sees("zip archive is cut short");
}

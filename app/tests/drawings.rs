//! File ▸ Export drawing.

use std::fs;

use glam::dvec3;

use super::driver::{Driver, SAMPLE, fixture};
use super::front_ends::output_of;
use crate::core::view::measure::{MeasureKind, Measurement};
use crate::core::{Action, ViewAction};
use crate::window::commands::Command;

fn save(driver: &mut Driver, name: &str) -> Vec<u8> {
    driver.click("Save…");
    driver.choose_file(driver.path(name));
    fs::read(driver.path(name)).unwrap()
}

#[test]
fn the_plan_on_screen_is_the_command_lines() {
    let mut driver = Driver::new();
    driver.open_text("house.ifc", &SAMPLE.replace("'Ground floor'", "'Ground'"));
    let storey = driver.app().federation.levels().into_iter().find(|level| level.name == "Ground").unwrap().storey;
    driver.send(ViewAction::Plan(Some(storey)));
    driver.send(Command::ExportDrawing);
    driver.sees("Ground, at 1:");
    driver.sees("Preview of the sheet");
    let saved = save(&mut driver, "window.pdf");
    assert!(saved == output_of(&driver, "draw /house.ifc --storey Ground -o /cli.pdf"));
}

#[test]
fn a_measurement_becomes_a_dimension_if_it_is_square_to_the_view() {
    let mut driver = Driver::new();
    driver.open(fixture("layered-wall.ifc"));
    driver.send(ViewAction::Plan(None));
    for end in [dvec3(6.0, 0.2, 1.0), dvec3(6.0, 0.2, 0.0)] {
        let points = vec![dvec3(4.0, 0.2, 1.0), end];
        driver.send(Action::Measure(Measurement { kind: MeasureKind::Distance, points }));
    }
    driver.send(Command::ExportDrawing);
    driver.sees("not square to the view are left out");
    driver.click("Format");
    driver.click("DXF");
    let dxf = String::from_utf8(save(&mut driver, "wall.dxf")).unwrap();
    let texts: Vec<_> = dxf.split("\nTEXT\n").skip(1).collect();
    assert!(texts.len() == 1 && texts[0].contains("\nDIMENSION\n") && texts[0].contains("\n2 m\n"), "{texts:?}");
}

#[test]
fn an_elevation_is_not_trimmed_by_the_plan_on_screen() {
    let mut driver = Driver::new();
    driver.open_text("house.ifc", SAMPLE);
    driver.send(ViewAction::Plan(None));
    driver.send(Command::ExportDrawing);
    driver.click("Draw");
    driver.click("Front elevation");
    driver.sees("Front elevation, at 1:");
    assert!(save(&mut driver, "window.pdf") == output_of(&driver, "draw /house.ifc --view front -o /cli.pdf"));
}

#[test]
fn cancel_closes_the_dialog() {
    let mut driver = Driver::new();
    driver.open(fixture("layered-wall.ifc"));
    driver.send(Command::ExportDrawing);
    driver.sees("elevation, at 1:");
    driver.click("Cancel");
    assert_eq!(driver.app().dialog, None);
}

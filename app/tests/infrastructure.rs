//! Alignments, structural analysis models and space boundaries in the window.

use std::fs;

use eframe::egui::{Event, Key, vec2};
use glam::{DVec3, dvec3};
use wythe_ifc::shapes::Overlay;

use super::driver::{Driver, fixture};
use super::front_ends::output_of;
use super::sketch::Sketch;
use crate::core::view::measure::{MeasureKind, Measurement};
use crate::core::{Action, ViewAction};
use crate::window::app::{BOUNDARIES, Request};
use crate::window::commands::Command;

fn on_the_railway(mut driver: Driver) -> Driver {
    driver.open_text("railway.ifc", &fs::read_to_string(fixture("railway.ifc")).unwrap());
    driver.select("IfcAlignment");
    driver.sees("1+100.00 Arc 100.00 m 200 left");
    driver
}

fn go_to(driver: &mut Driver, station: &str) {
    driver.type_into("Station", station);
    driver.press(Key::Enter);
}

#[test]
fn a_building_is_offered_none_of_it() {
    let mut driver = Driver::new();
    driver.open(fixture("layered-wall.ifc"));
    driver.sees("Table panel");
    assert!(!driver.shows("Alignments") && !driver.shows("Structure panel") && !driver.shows("Boundaries"));
}

#[test]
fn a_typed_station_is_gone_to() {
    let mut driver = on_the_railway(Driver::new());
    go_to(&mut driver, "1+080");
    assert!(driver.app().view().camera.target.distance(dvec3(80.0, 0.0, 10.8)) < 1e-4);
    driver.sees("Height  10.8 m");
    go_to(&mut driver, "1+500");
    driver.sees("It runs from 1+000.00 to 2+050.00");
}

#[test]
fn a_section_stays_square_as_it_slides_and_is_drawn_as_the_command_line_draws_it() {
    let mut driver = on_the_railway(Driver::new());
    driver.click("Section at the station");
    go_to(&mut driver, "2+025");
    let [cut] = driver.app().view().sections[..] else { panic!("one section is wanted") };
    // 75 m round the arc is 0.375 radians.
    assert!(cut.normal.distance(DVec3::NEG_X.rotate_z(0.375)) < 1e-5 && (cut.point.z - 11.75).abs() < 1e-4);
    driver.send(Command::ExportDrawing);
    driver.sees("Cross-section at 2+025.00");
    driver.click("Save…");
    driver.choose_file(driver.path("window.pdf"));
    let saved = fs::read(driver.path("window.pdf")).unwrap();
    assert!(saved == output_of(&driver, "draw /railway.ifc --station 175 -o /cli.pdf"));
}

#[test]
fn a_measured_point_has_a_station_and_an_offset() {
    let mut driver = on_the_railway(Driver::with_gpu());
    driver.send(Command::MeasureTool);
    driver.send(Action::Measure(Measurement { kind: MeasureKind::Point, points: vec![dvec3(40.0, -2.0, 9.9)] }));
    let copied = driver.copy_with("Copy the last measurement");
    assert!(copied.contains("Station 1+040.00 of Main line"), "{copied}");
    assert!(copied.contains("2 m right of the line, 0.5 m below it"), "{copied}");
}

#[test]
fn a_zoom_that_just_misses_a_line_holds_on_to_it() {
    let mut driver = on_the_railway(Driver::with_gpu());
    let point = dvec3(50.0, 0.0, 10.5);
    driver.harness.hover_at(driver.on_screen(point) + vec2(0.0, -30.0));
    driver.harness.step();
    driver.harness.event(Event::Zoom(20.0));
    driver.settle();
    let camera = driver.app().view().camera;
    assert!(camera.distance < 30.0 && !driver.shows("turned away"));
    let view = driver.place_of("3D view");
    let line = driver.app().federation.alignments().next().unwrap().1;
    assert!(view.contains(driver.on_screen(line.track.point(line.track.nearest(camera.target)))));
}

#[test]
fn an_earthworks_cut_shows_and_an_opening_does_not() {
    let mut sketch = Sketch::new();
    sketch.block("IFCEARTHWORKSCUT", "Cutting", [0.0; 3], [9.0, 4.0, 2.0]);
    sketch.block("IFCOPENINGELEMENT", "Hole", [20.0, 0.0, 0.0], [1.0; 3]);
    let mut driver = Driver::new();
    driver.open_text("cut.ifc", &sketch.text().replace("'IFC4'", "'IFC4X3_ADD2'"));
    assert_eq!(driver.app().federation.bounds().max, dvec3(9.0, 4.0, 2.0));
}

#[test]
fn an_analysis_model_has_its_own_branch_its_supports_and_its_loads() {
    let mut driver = Driver::with_gpu();
    driver.open(fixture("cantilever.ifc"));
    driver.sees("Structural analysis: Frame");
    driver.sees("Point connections");
    driver.sees("Loads: Snow");
    driver.click("Fixed support");
    assert_eq!(driver.selected(), ["Root"]);
    driver.click_in_3d([4.0, 0.0, 0.0]);
    assert_eq!(driver.selected(), ["Tip"]);
    driver.click("Structure panel");
    driver.click("Snow");
    driver.sees("Drift, on Tip");
    driver.select("IfcStructuralCurveMember");
    driver.click("Links");
    driver.sees("Idealises");
}

#[test]
fn a_boundary_is_listed_and_picks_its_element() {
    let mut sketch = Sketch::new();
    sketch.storey("Ground", 0.0);
    let slab = sketch.block("IFCSLAB", "Floor", [0.0, 0.0, -0.2], [5.0, 3.0, 0.2]);
    let room = sketch.block("IFCSPACE", "1", [0.0; 3], [5.0, 3.0, 2.5]);
    let plane = sketch.add("IFCPLANE(#4)");
    let points = sketch.add("IFCCARTESIANPOINTLIST2D(((0.,0.),(5.,0.),(5.,3.),(0.,3.),(0.,0.)))");
    let outline = sketch.add(&format!("IFCINDEXEDPOLYCURVE(#{points},$,$)"));
    let face = sketch.add(&format!("IFCCURVEBOUNDEDPLANE(#{plane},#{outline},())"));
    let geometry = sketch.add(&format!("IFCCONNECTIONSURFACEGEOMETRY(#{face},$)"));
    sketch.add(&format!("IFCRELSPACEBOUNDARY(@,$,$,#{room},#{slab},#{geometry},.PHYSICAL.,.EXTERNAL.)"));
    let mut driver = Driver::with_gpu();
    driver.open_text("room.ifc", &sketch.text());
    driver.send(Request::ShowPanel(Some(BOUNDARIES)));
    driver.sees("External: Floor");
    driver.send(ViewAction::ShowOverlay(Overlay::Surface, true));
    let floor = driver.find("IfcSlab")[0];
    driver.until("the floor to be a ghost", |driver| driver.app().stage.as_ref().unwrap().state(floor).ghosted);
    driver.harness.hover_at(driver.on_screen(dvec3(2.0, 1.0, 0.0)));
    driver.sees("External boundary, 15 m²");
    driver.click_in_3d([2.0, 1.0, 0.0]);
    assert_eq!(driver.selected(), ["Floor"]);
}

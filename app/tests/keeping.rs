//! What outlives a crash, and a folder that is made again.

use std::fs;

use super::driver::{Driver, SAMPLE, fixture};
use crate::core::{Action, Answer, ViewAction};

const COPY: &str = "unsaved-work/1.json";

fn read_copy(driver: &Driver) -> String {
    fs::read_to_string(driver.path(COPY)).unwrap_or_default()
}

/// A new start, which finds this copy as a crash leaves it: with no lock.
fn start_after_crash(copy: &str) -> Driver {
    let mut driver = Driver::new();
    fs::create_dir(driver.path("unsaved-work")).unwrap();
    fs::write(driver.path(COPY), copy).unwrap();
    driver.harness.state_mut().0.core.begin_session();
    driver.settle();
    driver
}

fn version_1_copy() -> String {
    stored_copy("unsaved-work-v1.json")
}

fn stored_copy(name: &str) -> String {
    let model = serde_json::to_string(&fixture("layered-wall.ifc")).unwrap();
    fs::read_to_string(fixture(name)).unwrap().replace("\"/models/layered-wall.ifc\"", &model)
}

#[test]
fn work_is_kept_as_it_is_done_and_restored_as_unsaved() {
    let mut driver = Driver::new();
    driver.harness.state_mut().0.core.begin_session();
    driver.open_text("house.ifc", SAMPLE);
    assert!(!driver.path(COPY).exists(), "opening a model is no work");
    driver.send(ViewAction::Hide(driver.find("IfcRoof")));
    driver.send(Action::SaveView("No roof".into()));
    driver.until("the copy", |driver| read_copy(driver).contains("No roof"));

    let mut again = start_after_crash(&read_copy(&driver));
    again.sees("house.ifc, 1 named view");
    again.click("Restore my work");
    assert_eq!(again.app().named_views[0].name, "No roof");
    assert_eq!(again.app().view().hidden.len(), driver.app().view().hidden.len());
    assert!(again.app().has_unsaved_work() && !again.shows("Restore my work"));

    again.send(Action::Quit);
    again.send(Answer::Discard);
    again.harness.state_mut().0.core.end_session();
    assert!(!again.path(COPY).exists());
}

#[test]
fn a_version_1_copy_is_restored_whole() {
    let mut driver = start_after_crash(&version_1_copy());
    driver.click("Restore my work");
    let app = driver.app();
    assert_eq!((app.named_views.len(), app.measurements.len(), app.view().sections.len()), (1, 1, 1));
    assert_eq!((app.view().camera.distance, app.project_stem().as_str()), (12.0, "site"));
}

#[test]
fn a_version_2_copy_is_restored_whole() {
    let mut driver = start_after_crash(&stored_copy("unsaved-work-v2.json"));
    driver.click("Restore my work");
    let work = &driver.app().work;
    assert_eq!((work.moves.len(), work.clashes.tests[0].definition.sides[0].query.as_str()), (1, "IfcDoor"));
    assert!(driver.app().has_unsaved_work());
}

#[test]
fn a_copy_stays_until_it_is_restored_or_discarded() {
    let copy = version_1_copy().replace("layered-wall.ifc", "moved.ifc");
    let mut driver = start_after_crash(&copy);
    driver.click("Restore my work");
    driver.sees("Could not open");
    driver.harness.state_mut().0.core.end_session();
    assert_eq!(read_copy(&driver), copy);
    driver.click("Discard it");
    assert!(!driver.path(COPY).exists());
}

#[test]
fn a_damaged_copy_is_reported_and_left() {
    let mut driver = start_after_crash("{ damaged");
    driver.sees("cannot be read");
    assert_eq!(read_copy(&driver), "{ damaged");
}

#[test]
fn live_reload_outlasts_its_folder() {
    let mut driver = Driver::new();
    fs::create_dir(driver.path("export")).unwrap();
    driver.open_text("export/house.ifc", SAMPLE);
    for name in ["Second decking", "Third decking"] {
        fs::remove_dir_all(driver.path("export")).unwrap();
        // Until the events of the deletion are over.
        let deleted = std::time::Instant::now();
        driver.until("a pause", |_| deleted.elapsed().as_millis() > 1500);
        fs::create_dir(driver.path("export")).unwrap();
        fs::write(driver.path("export/house.ifc"), SAMPLE.replace("Terrace decking", name)).unwrap();
        driver.until(name, |driver| !driver.app().federation.find(&name.parse().unwrap()).is_empty());
    }
}

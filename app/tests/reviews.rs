//! What a review does to the user's view, and what it says when it did not finish.

use eframe::egui::Key;

use super::driver::{Driver, SAMPLE, fixture};
use crate::core::reviews::CheckAction;
use crate::core::reviews::checks::Basis;
use crate::core::{Action, ViewAction, log};
use crate::window::app::{App, Request};
use crate::window::commands::Command;

fn house_with_a_clash() -> Driver {
    let mut driver = Driver::new();
    driver.open_text("house.ifc", &SAMPLE.replace("(11200.,900.,40.)", "(11200.,900.,25.)"));
    driver
}

#[test]
fn leaving_a_review_restores_the_view() {
    let mut driver = house_with_a_clash();
    driver.send(ViewAction::Hide(driver.find("IfcRoof")));
    driver.send(ViewAction::ColorBy("class".parse().ok()));
    let own = driver.app().view().clone();
    driver.send(Request::ShowPanel(Some("Clashes")));
    driver.click("Find clashes");
    for way_out in ["Back to my view", "Back to my own view", "Close the panel"] {
        driver.click("Terrace decking  ×  Day bed");
        assert_eq!(driver.app().view().legend.as_ref().unwrap().title, "Clash");
        driver.send(Command::ShowAll);
        driver.click(way_out);
        assert!(*driver.app().view() == own, "{way_out}");
    }
}

#[test]
fn one_review_gives_way_to_the_next_and_a_project_keeps_neither() {
    let mut driver = house_with_a_clash();
    let own = driver.app().view().clone();
    driver.open_text("handover.ids", include_str!("../../review/tests/fixtures/handover.ids"));
    driver.click("Doors resist fire");
    assert!(!driver.app().view().hidden.is_empty());
    driver.send(Request::ShowPanel(Some("Clashes")));
    driver.click("Find clashes");
    driver.click("All clashes");
    assert!(driver.app().view().hidden.is_empty() && !driver.app().view().ghosted.is_empty());
    driver.send(Action::SaveProject(driver.path("site.wythe")));
    assert!(std::fs::read_to_string(driver.path("site.wythe")).unwrap().contains(r#""ghosted": {}"#));
    driver.press(Key::Escape);
    assert!(*driver.app().view() == own);
}

#[test]
fn a_cancelled_check_says_so() {
    let mut driver = house_with_a_clash();
    driver.app().send(CheckAction::Run { model: driver.app().federation.ids()[0], basis: Basis::Rules });
    driver.app().send(CheckAction::Cancel);
    driver.send(Request::ShowPanel(Some("Checks")));
    driver.sees("It was cancelled");
    assert!(!driver.shows("passed"));
    driver.click("IFC's rules");
    driver.sees("checks passed");
}

#[test]
fn models_that_do_not_meet_are_not_just_free_of_clashes() {
    let mut driver = Driver::new();
    let text = std::fs::read_to_string(fixture("layered-wall.ifc")).unwrap();
    driver.open_text("near.ifc", &text);
    driver.open_text("far.ifc", &text.replace("(0.,0.,0.)", "(50.,0.,0.)"));
    driver.send(Request::ShowPanel(Some("Clashes")));
    driver.click("Find clashes");
    driver.sees("No clashes, but far.ifc lies");
}

#[test]
fn an_action_waits_for_the_edit_before_it() {
    let mut driver = house_with_a_clash();
    let (release, released) = std::sync::mpsc::channel::<()>();
    let stair = driver.find("IfcStair");
    let found = stair.clone();
    let search = Box::new(move |_: &_| released.recv().map(|()| found).unwrap());
    driver.app().send(ViewAction::SelectFound { search, toggles: false });
    driver.app().send(ViewAction::HideSelection);
    driver.sees("Changing the view…");
    assert!(driver.app().view().hidden.is_empty(), "the window goes on drawing meanwhile");
    release.send(()).unwrap();
    driver.settle();
    assert!(driver.app().view().hidden.has(stair[0]));
}

#[test]
fn the_diagnostics_hold_nothing_from_a_model() {
    let mut driver = Driver::with_gpu();
    driver.open_text("client.ifc", SAMPLE);
    driver.click("Help");
    let text = driver.copy_with("Copy diagnostics");
    assert!(text.starts_with(&log::identity()) && text.contains("Model 1: IFC4X3") && !text.contains("Graphics: none"));
    assert!(!text.contains("client") && !text.contains("House"), "{text}");
}

#[test]
fn the_next_start_points_to_the_report_of_a_panic() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("panic-new.txt"), "A panic").unwrap();
    let start = || App::new(Some(folder.path().join("settings.json")));
    assert!(start().notices[0].text.ends_with(folder.path().join("panic.txt").to_str().unwrap()));
    assert!(start().notices.is_empty());
}

#[test]
fn a_click_finds_an_exploded_layer_where_it_shows() {
    let mut driver = Driver::with_gpu();
    driver.open(fixture("layered-wall.ifc"));
    driver.select("IfcWall");
    driver.send(Command::Explode);
    driver.send(Command::ViewTop);
    driver.send(ViewAction::Select(Default::default()));
    let brick = driver.app().exploded.explosion.bounds(1.0)[0];
    // Clear of its label, which is over its middle.
    let spot = brick.center().with_x(0.5).with_z(brick.max.z);
    driver.click_in_3d(spot.with_y(0.15));
    assert!(driver.selected().is_empty(), "the wall itself is no longer there");
    driver.click_in_3d(spot);
    assert_eq!(driver.selected(), ["Garden wall"]);
}

#[test]
fn a_safety_copy_that_cannot_be_read_is_named_and_kept() {
    let first = Driver::new();
    let copy = first.path("unsaved-topics").join("1.bcf");
    std::fs::create_dir_all(copy.parent().unwrap()).unwrap();
    std::fs::write(&copy, "not a zip").unwrap();
    let mut second = first.another();
    second.sees("Unsaved topics could not be recovered");
    assert!(second.shows("1.bcf") && copy.exists());
}

//! Finding the few values that matter among many.

use eframe::egui::{Key, PointerButton};
use egui_kittest::kittest::Queryable;

use super::driver::{Driver, SAMPLE, fixture};
use super::sketch::Sketch;
use crate::core::ViewAction;
use crate::window::app::Request;
use crate::window::commands::Command;

/// Walls of 0.6, 1.2 and 1.875 m³. Two are in phase 1.
fn walls(mut driver: Driver) -> Driver {
    let mut sketch = Sketch::new();
    sketch.storey("Ground", 0.0);
    for (name, x, length, phase) in
        [("Wall by the door", 0.0, 1.0, "1"), ("Door", 2.0, 2.0, "1"), ("Late", 5.0, 3.125, "2")]
    {
        let wall = sketch.block("IFCWALL", name, [x, 0.0, 0.0], [length, 0.2, 3.0]);
        sketch.property(wall, "Crew", "North");
        sketch.property(wall, "Phase", phase);
    }
    driver.open_text("walls.ifc", &sketch.text());
    driver
}

#[test]
fn a_starred_property_is_first_shows_on_hovering_and_is_remembered() {
    let mut driver = walls(Driver::with_gpu());
    driver.select("Name=Door");
    driver.click("Star Phase");
    driver.select("Name=Late");
    assert!(driver.place_of("Phase: 2").top() < driver.place_of("GlobalId").top());
    driver.harness.hover_at(driver.on_screen([0.5, 0.0, 1.5].into()));
    driver.until("the tooltip", |driver| driver.harness.query_by_label("1").is_some());
    driver.until("the stars to be kept", |driver| driver.another().app().stars == ["Phase"]);
}

#[test]
fn two_elements_show_their_differences_first() {
    let mut driver = walls(Driver::new());
    driver.select("Name=Door + Name=Late");
    assert!(driver.place_of("Phase: Varies: 1, or 2").top() < driver.place_of("Crew: North").top());

    let wall = std::fs::read_to_string(fixture("layered-wall.ifc")).unwrap();
    driver.open_text("thin.ifc", &wall);
    driver.open_text("thick.ifc", &wall.replace("(#35,0.1,", "(#35,0.15,"));
    driver.select("Garden wall");
    driver.sees("Material 1: Varies: 0.1 m Brick, or 0.15 m Brick");
}

#[test]
fn a_value_leads_to_all_that_share_it() {
    let mut driver = walls(Driver::new());
    let choose = |driver: &mut Driver, item| {
        driver.select("Name=Door");
        let line = driver.place_of("Phase: 1");
        driver.press_at(line.right_center() - eframe::egui::vec2(20.0, 0.0), PointerButton::Secondary);
        driver.click(item);
    };
    choose(&mut driver, "Select all that share it");
    assert_eq!(driver.selected(), ["Wall by the door", "Door"]);
    choose(&mut driver, "Colour all that share it");
    assert!(driver.app().view().legend.as_ref().unwrap().entries[0].elements == driver.find("Phase=1"));
    choose(&mut driver, "Isolate all that share it");
    driver.sees("1 hidden");
    choose(&mut driver, "Make it a column of the table");
    driver.send(ViewAction::Select(Default::default()));
    driver.sees("Phase");
}

#[test]
fn with_nothing_selected_the_model_is_described() {
    let mut driver = walls(Driver::new());
    for text in ["Sketch", "Exporter: Sketcher", "Length: m", "In its own coordinates", "Ground, 0 m"] {
        driver.sees(text);
    }
    driver.click("Walls, 3");
    assert_eq!(driver.selected().len(), 3);
}

#[test]
fn a_column_of_numbers_has_one_precision() {
    let mut driver = walls(Driver::new());
    driver.send(Command::Table);
    for figures in ["0.600", "1.200", "1.875", "3.675"] {
        driver.sees(figures);
    }
}

#[test]
fn rules_are_listed_by_what_they_mean() {
    let mut driver = Driver::new();
    driver.open_text("house.ifc", SAMPLE);
    driver.send(Request::ShowPanel(Some("Checks")));
    driver.click("No two records share a GlobalId");
}

#[test]
fn a_search_lists_the_very_name_first() {
    let mut driver = walls(Driver::new());
    driver.send(Command::Tree);
    driver.type_into("Search", "door");
    driver.sees("2 found");
    assert!(driver.place_of("Door").top() < driver.place_of("Wall by the door").top());
    driver.press(Key::Enter);
    assert_eq!(driver.selected().len(), 2);
}

#[test]
fn a_selection_looks_the_same_on_any_colour() {
    let mut driver = walls(Driver::with_gpu());
    driver.select("IfcWall");
    driver.send(ViewAction::Frame(driver.find("Name=Late")));
    let [on_green, on_red] = [[0, 160, 0], [220, 0, 0]].map(|color| {
        driver.send(ViewAction::Tint(driver.app().federation.ids()[0], Some(color)));
        driver.screenshot([200, 200])[(100, 100)].0
    });
    assert!(on_green[2] > on_green[0].saturating_add(40), "{on_green:?} is not blue");
    // A trace of its own colour is left, to tell glass from frame.
    assert!(on_green.iter().zip(on_red).all(|(a, b)| a.abs_diff(b) < 20), "{on_green:?} and {on_red:?}");
}

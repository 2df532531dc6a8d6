//! A coordinator's round in the window, and the same again when next week's models have come.

use std::fs;

use eframe::egui::{Event, Key, Modifiers, PointerButton, vec2};
use wythe_review::bcf::Archive;

use super::driver::Driver;
use super::front_ends::output_of;
use super::sketch::Sketch;
use crate::core::coordination::clashes::{Decision, Definition, Filter, Grouping, Listing, Record, Scope, Status};
use crate::core::reviews::ClashAction;
use crate::core::{Action, ViewAction};
use crate::window::app::Request;
use crate::window::commands::Command;

/// Three studs, a beam, a column and a wall in a row along grid line A, which lines 1 and 2 cross at x = 0 and 10.
fn structure() -> String {
    let mut sketch = Sketch::new();
    sketch.storey("Ground", 0.0);
    for number in 1..=3 {
        sketch.block("IFCMEMBER", &format!("Stud {number}"), [f64::from(number), 0.0, 0.0], [0.1, 0.1, 3.0]);
    }
    sketch.block("IFCBEAM", "Beam", [5.5, -1.0, 2.0], [0.2, 2.0, 0.3]);
    sketch.block("IFCCOLUMN", "Column", [8.0, 0.0, 0.0], [0.3, 0.3, 3.0]);
    sketch.block("IFCWALL", "Wall", [12.0, -1.0, 0.0], [0.2, 2.0, 3.0]);
    let mut axis = |tag: &str, ends: [&str; 2]| {
        let [from, to] = ends.map(|end| sketch.add(&format!("IFCCARTESIANPOINT(({end}))")));
        let line = sketch.add(&format!("IFCPOLYLINE((#{from},#{to}))"));
        sketch.add(&format!("IFCGRIDAXIS('{tag}',#{line},.T.)"))
    };
    let (a, first) = (axis("A", ["-1.,0.", "13.,0."]), axis("1", ["0.,-2.", "0.,2."]));
    let second = axis("2", ["10.,-2.", "10.,2."]);
    sketch.add(&format!("IFCGRID(@,'Grid',$,$,#8,$,(#{a}),(#{first},#{second}),$,$)"));
    sketch.text()
}

/// In the first week a duct cuts 30 mm into each stud, a pipe 10 mm into the beam, and a tray 20 mm into the column.
/// In the second the pipe is 40 mm higher, the tray is clear, and a drain has moved 25 mm into the wall's end.
fn services(week: usize) -> String {
    let mut sketch = Sketch::new();
    sketch.storey("Ground", 0.0);
    sketch.block("IFCDUCTSEGMENT", "Duct", [0.5, 0.07, 1.0], [3.0, 0.2, 0.2]);
    sketch.block("IFCPIPESEGMENT", "Pipe", [5.0, 0.0, [1.91, 1.95][week - 1]], [1.2, 0.1, 0.1]);
    sketch.block("IFCCABLECARRIERSEGMENT", "Tray", [7.5, [0.28, 1.0][week - 1], 1.0], [1.0, 0.1, 0.1]);
    sketch.block("IFCPIPESEGMENT", "Drain", [11.5, [3.0, 0.975][week - 1], 1.0], [1.0, 0.1, 0.1]);
    sketch.text()
}

fn first_round() -> Driver {
    let mut driver = Driver::new();
    driver.open_text("structure.ifc", &structure());
    driver.open_text("services.ifc", &services(1));
    find_clashes(&mut driver, "New 5");
    driver
}

fn find_clashes(driver: &mut Driver, tally: &str) {
    driver.send(Request::ShowPanel(Some("Clashes")));
    driver.click("Find clashes");
    driver.sees(tally);
}

/// The clash of the element with this name.
#[track_caller]
fn clash(driver: &Driver, name: &str) -> Record {
    let mut records = driver.app().work.clashes.records();
    Record::clone(records.find(|record| record.elements.iter().any(|party| party.name == name)).unwrap())
}

fn statuses<const N: usize>(driver: &Driver, names: [&str; N]) -> [Status; N] {
    names.map(|name| clash(driver, name).status())
}

fn groups(driver: &Driver) -> Vec<(String, usize)> {
    let listing = Listing::of(driver.app().work.clashes.tests[0].clone(), Filter::default());
    listing.groups.iter().map(|group| (group.label.clone(), group.members.len())).collect()
}

fn export(driver: &mut Driver, kind: &str, name: &str) -> Vec<u8> {
    driver.click("Export");
    driver.click(kind);
    driver.choose_file(driver.path(name));
    fs::read(driver.path(name)).unwrap()
}

fn click_row(driver: &mut Driver, text: &str) {
    let place = driver.place_of(text).center();
    driver.click_at(place);
}

fn mark_up_a_topic(driver: &mut Driver) {
    driver.click("New topic");
    driver.click("Add topic");
    driver.click("Mark up");
    let from = driver.place_of("Picture to mark up").center();
    let to = from + vec2(120.0, 0.0);
    let button = |pos, pressed| Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    };
    for event in [Event::PointerMoved(from), button(from, true), Event::PointerMoved(to), button(to, false)] {
        driver.harness.event(event);
        driver.harness.step();
    }
    driver.click("Keep the marks");
}

fn red_pixels(archive: &Archive, topic: usize, view: usize) -> usize {
    let name = archive.topics()[topic].viewpoints[view].snapshot.as_ref().unwrap();
    let picture = image::load_from_memory(archive.entry(name).unwrap()).unwrap().to_rgb8();
    picture.pixels().filter(|pixel| pixel.0 == [220, 30, 40]).count()
}

#[test]
fn the_second_week_shows_exactly_what_is_new_and_what_is_resolved() {
    let mut driver = first_round();
    assert_eq!(groups(&driver)[0], ("Duct".into(), 3));
    assert_eq!([clash(&driver, "Stud 1").place(), clash(&driver, "Tray").place()], ["Ground, A/1", "Ground, A/2"]);

    // Y approves and steps on: the three studs, past the tray, and the pipe.
    click_row(&mut driver, "All clashes");
    for key in [Key::ArrowDown, Key::Y, Key::Y, Key::Y, Key::ArrowDown, Key::Y] {
        driver.press(key);
    }
    assert_eq!(statuses(&driver, ["Stud 3", "Tray", "Pipe"]), [Status::Approved, Status::New, Status::Approved]);
    click_row(&mut driver, "Column  ×  Tray");
    driver.type_into("Note", "Move the tray north");
    driver.press(Key::Enter);
    mark_up_a_topic(&mut driver);
    let topics = driver.app().reviews.topics.archive.clone();
    assert!(red_pixels(&topics, 0, 0) > 200 && red_pixels(&topics, 0, 1) == 0);

    driver.send(Request::ShowPanel(Some("Clashes")));
    driver.click("All 5");
    let sent = Archive::from_bytes(&export(&mut driver, "BCF topics…", "site.bcf")).unwrap();
    assert_eq!(sent.topics().len(), 3);
    driver.send(Action::SaveProject(driver.path("site.wythe")));
    assert!(!driver.app().has_unsaved_work());

    fs::write(driver.path("services.ifc"), services(2)).unwrap();
    let mut driver = driver.another();
    driver.open(driver.path("site.wythe"));
    driver.send(Request::ShowPanel(Some("Clashes")));
    driver.sees("The models have changed since this round");
    find_clashes(&mut driver, "Resolved 1");
    assert!(driver.shows("New 1") && driver.shows("Active 1") && driver.shows("Approved 3"));
    let expected = [Status::New, Status::Resolved, Status::Active, Status::Approved];
    assert_eq!(statuses(&driver, ["Drain", "Tray", "Pipe", "Stud 2"]), expected);
    assert_eq!([clash(&driver, "Drain").depth, clash(&driver, "Pipe").depth], [0.025, 0.05]);
    assert_eq!(clash(&driver, "Tray").course.note, "Move the tray north");

    let updated = Archive::from_bytes(&export(&mut driver, "BCF topics…", "site.bcf")).unwrap();
    let is_done =
        |name| updated.topics()[updated.find(&clash(&driver, name).course.topic.unwrap().guid).unwrap()].is_done();
    assert_eq!(["Duct", "Tray", "Pipe", "Drain"].map(is_done), [true, true, false, false]);
    assert!(updated.topics().len() == 4 && sent.topics().iter().all(|topic| updated.find(&topic.guid).is_some()));
    let page = String::from_utf8(export(&mut driver, "Web page…", "site.html")).unwrap();
    assert_eq!(page.matches("data:image/jpeg").count(), 2);
    assert!(page.contains("It was approved at 10 mm, and got worse."));
}

#[test]
fn running_twice_changes_nothing_and_a_round_can_be_undone() {
    let mut driver = first_round();
    let first = driver.app().work.clone();
    find_clashes(&mut driver, "New 5");
    assert_eq!(driver.app().work, first);

    fs::write(driver.path("services-2.ifc"), services(2)).unwrap();
    driver.send(Action::Replace(driver.app().federation.ids()[1], driver.path("services-2.ifc")));
    find_clashes(&mut driver, "Resolved 1");
    assert_eq!(clash(&driver, "Duct").elements[1].model, "services-2.ifc");
    driver.send(Command::Undo);
    assert_eq!(statuses(&driver, ["Duct", "Tray"]), [Status::New; 2]);
}

#[test]
fn a_clash_is_not_resolved_by_leaving_its_model_out() {
    let mut driver = first_round();
    driver.send(Action::Close(driver.app().federation.ids()[1]));
    find_clashes(&mut driver, "5 earlier clashes could not be tested again");
    assert!(driver.shows("Resolved 0"));
}

#[test]
fn clashes_are_grouped_in_each_way_and_by_hand() {
    let mut driver = first_round();
    let mut grouped = |grouping| {
        driver.send(ClashAction::Group("Everything".into(), grouping));
        groups(&driver)
    };
    assert_eq!(grouped(Grouping::Storey), [("Ground".into(), 5)]);
    assert_eq!(grouped(Grouping::Classes)[0], ("DuctSegment × Member".into(), 3));
    let near = grouped(Grouping::Nearness);
    assert!((3..=4).contains(&near.len()) && near[0].0 == "Near A/1, Ground", "{near:?}");

    let numbers = vec![clash(&driver, "Pipe").number, clash(&driver, "Tray").number];
    driver.send(ClashAction::Decide(numbers, Decision::Group("Plant room".into())));
    assert_eq!(groups(&driver)[0], ("Plant room".into(), 2));
}

#[test]
fn a_cell_of_the_matrix_narrows_the_list_and_becomes_a_test() {
    let mut driver = first_round();
    driver.click("Matrix");
    driver.sees("structure.ifc × services.ifc: 5");
    driver.click("By discipline");
    driver.click("Structure × Ventilation: 3");
    driver.sees("New 3");
    driver.click("Make it a test…");
    driver.click("Save and run");
    driver.until("the new test", |driver| driver.app().work.clashes.tests.last().unwrap().clashes.len() == 3);
}

#[test]
fn a_test_ignores_what_it_is_told_to_and_the_command_line_agrees() {
    let mut driver = first_round();
    let mut test = Definition { name: "Deep".into(), tolerance: 0.015, ..Definition::default() };
    test.sides[0] = Scope { model: Some("services.ifc".into()), ..Scope::default() };
    test.ignored.query = "Name=\"Stud 1\"".into();
    driver.send(ClashAction::Define(None, Box::new(test)));
    driver.until("the run", |driver| driver.app().work.clashes.tests[1].round == 1);
    assert_eq!(driver.app().work.clashes.tests[1].clashes.len(), 3);

    driver.send(Action::SaveProject(driver.path("site.wythe")));
    let page = String::from_utf8(output_of(&driver, "clash /site.wythe --no-snapshots -o /site.html")).unwrap();
    assert!(page.contains("Everything, round 1: 5 new") && page.contains("Deep, round 1: 3 new"));
}

#[test]
fn the_camera_goes_to_the_side_from_which_a_clash_can_be_seen() {
    let mut sketch = Sketch::new();
    sketch.block("IFCWALL", "Wall", [-5.0, 0.0, -5.0], [10.0, 0.3, 10.0]);
    sketch.block("IFCPIPESEGMENT", "North", [-2.0, 0.25, 0.0], [0.1, 1.0, 0.1]);
    sketch.block("IFCPIPESEGMENT", "South", [2.0, -0.95, 0.0], [0.1, 1.0, 0.1]);
    let mut driver = Driver::new();
    driver.open_text("wall.ifc", &sketch.text());
    find_clashes(&mut driver, "New 2");
    for (name, side) in [("North", 1.0), ("South", -1.0)] {
        driver.send(ViewAction::Select(Default::default()));
        driver.send(ClashAction::Show(vec![clash(&driver, name).number]));
        assert!((driver.app().view().camera.eye().y - 0.15) * side > 0.15, "{name}");
    }
}

//! Several models as one building.

use super::driver::{Driver, SAMPLE, fixture};
use super::sketch::Sketch;
use crate::core::{Action, ViewAction};
use crate::window::commands::Command;

/// A wall on each of two storeys. The second trade draws the same walls as two halves, under other storey names.
fn two_trades() -> Driver {
    let mut driver = Driver::with_gpu();
    for (file, names, pieces) in [("architect.ifc", ["Ground", "First"], 1), ("mason.ifc", ["BEG", "Undefined"], 2)] {
        let (mut sketch, length) = (Sketch::new(), 4.0 / f64::from(pieces));
        for (name, height) in names.into_iter().zip([0.0, 3.0]) {
            sketch.storey(name, height);
            for piece in 0..pieces {
                sketch.block("IFCWALL", file, [length * f64::from(piece), 0.0, height], [length, 0.2, 3.0]);
            }
        }
        driver.open_text(file, &sketch.text());
    }
    driver
}

#[test]
fn storeys_at_one_height_are_one_level() {
    let mut driver = two_trades();
    driver.click("Levels");
    driver.send(Command::Inspector);
    let row = driver.place_of("First");
    driver.click_at(row.center());
    assert_eq!(driver.selected(), ["architect.ifc", "mason.ifc", "mason.ifc"]);

    driver.send(ViewAction::ColorBy("storey".parse().ok()));
    let legend = driver.app().view().legend.clone().unwrap();
    let entries: Vec<_> = legend.entries.iter().map(|entry| (entry.label.as_str(), entry.elements.len())).collect();
    assert_eq!(entries, [("Ground", 3), ("First", 3)]);

    driver.select("IfcWall, storey=Undefined");
    assert_eq!(driver.selected().len(), 2, "a query goes by the file's own name");
    driver.send(Command::Plan);
    driver.sees("Leave the plan");
    assert_eq!(driver.app().federation.level_of_storey(driver.app().view().plan.unwrap()).unwrap().name, "First");
}

#[test]
fn where_faces_coincide_one_model_wins_from_every_side() {
    let mut driver = two_trades();
    let [architect, mason] = driver.app().federation.ids()[..] else { panic!("two are open") };
    driver.send(ViewAction::Tint(architect, Some([255, 0, 0])));
    driver.send(ViewAction::Tint(mason, Some([0, 0, 255])));
    for view in [Command::ViewIso, Command::ViewBack, Command::ViewTop] {
        driver.send(view);
        let picture = driver.screenshot([400, 300]);
        let count =
            |more: usize, less: usize| picture.pixels().filter(|it| it[more] > it[less].saturating_add(60)).count();
        assert!(count(2, 0) > 1000 && count(0, 2) == 0, "{view:?}: {} blue, {} red", count(2, 0), count(0, 2));
    }
}

#[test]
fn equal_warnings_are_one_row_that_selects_their_elements() {
    let mut sketch = Sketch::new();
    for name in ["First", "Second"] {
        sketch.block("IFCWALL", name, [0.0; 3], [1.0; 3]);
    }
    let mut driver = Driver::new();
    driver.open_text("teapots.ifc", &sketch.text().replace("IFCBLOCK", "IFCTEAPOT"));
    driver.send(Command::Warnings);
    let row = driver.place_of("IFCTEAPOT … is not a shape");
    driver.click_at(row.center());
    assert_eq!(driver.selected(), ["First", "Second"]);
}

#[test]
fn a_second_window_offers_to_join_the_first() {
    let mut first = Driver::new();
    first.open_text("house.ifc", SAMPLE);
    let mut second = first.another();
    second.harness.state_mut().0.core.look_for_peer();
    second.open(fixture("layered-wall.ifc"));
    second.sees("Another window has house.ifc open.");
    second.app().send(Action::AnswerOffer(true));
    second.harness.step();
    first.sees("2 models");
    second.settle();
    assert!(second.app().notices.is_empty());
}

#[test]
fn a_file_that_the_desktop_sends_is_offered_a_place() {
    for (answer, open) in [("Add", 2), ("Open in its place", 1)] {
        let mut driver = Driver::new();
        driver.open_text("house.ifc", SAMPLE);
        driver.send(Action::Offer(vec![fixture("layered-wall.ifc")]));
        driver.click(answer);
        assert_eq!(driver.app().federation.members().len(), open);
        driver.find("Garden wall");
    }
}

//! Smart views, joined sheets, models that are placed by hand, and pieces that are handed over.

use std::fs;

use glam::DVec3;
use wythe_ifc::Model;
use wythe_review::bcf::{Archive, NewTopic};

use super::driver::{Driver, SAMPLE, fixture};
use super::front_ends::output_of;
use super::sketch::Sketch;
use crate::core::coordination::WorkAction;
use crate::core::coordination::clashes::Status;
use crate::core::coordination::moves::Move;
use crate::core::coordination::sheets::{SheetLink, Tally};
use crate::core::reviews::TopicAction;
use crate::core::{Action, ViewAction};
use crate::window::app::Request;
use crate::window::commands::Command;

/// Three unit cubes, two metres apart. The walls have a phase.
fn three_blocks() -> Driver {
    let mut sketch = Sketch::new();
    sketch.storey("Ground", 0.0);
    for (name, x, phase) in [("W1", 0.0, "Old"), ("W2", 2.0, "New")] {
        let wall = sketch.block("IFCWALL", name, [x, 0.0, 0.0], [1.0; 3]);
        sketch.property(wall, "Phase", phase);
    }
    sketch.block("IFCCOLUMN", "C1", [4.0, 0.0, 0.0], [1.0; 3]);
    let mut driver = Driver::new();
    driver.open_text("blocks.ifc", &sketch.text());
    driver
}

fn names(driver: &Driver, query: &str) -> Vec<String> {
    let federation = &driver.app().federation;
    federation.find(&query.parse().unwrap()).elements().map(|element| federation.title(element)).collect()
}

fn legend(driver: &Driver) -> Vec<(String, usize)> {
    let entries = &driver.app().view().legend.as_ref().unwrap().entries;
    entries.iter().map(|entry| (entry.label.clone(), entry.elements.len())).collect()
}

fn tally(driver: &Driver) -> &Tally {
    driver.app().joins[0].outcome.as_ref().unwrap()
}

#[test]
fn a_smart_view_is_built_by_picking_and_shared_as_a_file() {
    let mut driver = three_blocks();
    driver.send(Command::SmartViews);
    driver.click("New view");
    driver.click("Add a condition");
    for text in ["Phase", "New"] {
        driver.until(text, |driver| driver.shows("Old") == (text == "New"));
        driver.click(text);
    }
    assert_eq!(driver.app().work.smart_views[0].rules[1].query, "Site.Phase=New");
    assert_eq!(legend(&driver), [("Site.Phase=New".into(), 1)]);
    assert!(driver.find("Name=W1 + Name=C1").elements().all(|element| driver.app().view().ghosted.has(element)));

    driver.click("Save as a file…");
    driver.choose_file(driver.path("phases.wythe-views"));
    let mut colleague = three_blocks();
    colleague.open(driver.path("phases.wythe-views"));
    assert_eq!(legend(&colleague), legend(&driver));
}

#[test]
fn the_last_rule_that_matches_counts_in_a_version_1_file_of_views() {
    let mut driver = three_blocks();
    driver.open(fixture("smart-views-v1.wythe-views"));
    assert_eq!(legend(&driver), [("To demolish".into(), 1), ("New".into(), 1)]);
    assert!(driver.find("IfcColumn").elements().all(|element| driver.app().view().hidden.has(element)));
    driver.send(Command::Undo);
    assert!(driver.app().view().legend.is_none());
}

#[test]
fn the_views_that_come_with_wythe_colour_the_sample() {
    let mut driver = Driver::new();
    driver.open_text("house.ifc", SAMPLE);
    for (view, label) in
        [("External and internal", "External"), ("Load-bearing", "Load-bearing"), ("Fire rating", "EI 60")]
    {
        driver.send(WorkAction::ShowSmartView(view.into()));
        assert!(legend(&driver).iter().any(|(shown, _)| shown == label), "{view}");
    }
    let mut driver = three_blocks();
    driver.send(WorkAction::ShowSmartView("No material".into()));
    assert_eq!(legend(&driver), [("No material".into(), 3)]);
    driver.send(WorkAction::ShowSmartView("By system".into()));
    driver.sees("finds nothing to colour");
}

#[test]
fn a_sheet_as_people_save_it_is_joined_and_tells_what_matched_nothing() {
    let mut driver = three_blocks();
    let sheet =
        "Deliveries, week 12;;\r\n\r\nMark;Status;Cost\r\nw1;Delivered;1.250,50\r\n;;\r\nC1;Late;99,5\r\nX9;Late;1\r\n";
    driver.open_text("site.csv", sheet);
    driver.sees("2 of 3 rows joined to 2 elements");
    driver.sees("Row 7: “X9” matches nothing");
    assert_eq!([names(&driver, "Cost>100"), names(&driver, "site.Status=Late")], [["W1"], ["C1"]]);
    driver.select("Name=W1");
    driver.sees("site (outside data)");
    driver.send(ViewAction::ColorBy(Some("Status".parse().unwrap())));
    assert_eq!(legend(&driver)[..2], [("Delivered".into(), 1), ("Late".into(), 1)]);

    fs::write(driver.path("site.csv"), sheet.replace("Delivered", "Late")).unwrap();
    driver.click("Read the sheets again");
    assert_eq!(legend(&driver)[0], ("Late".into(), 2));
    driver.click("Remove this sheet from the project");
    assert!(names(&driver, "Cost>100").is_empty());
    driver.send(Command::Undo);
    assert_eq!(names(&driver, "Cost>100"), ["W1"]);
}

#[test]
fn a_workbook_is_joined_by_global_id_on_whichever_worksheet_has_them() {
    let mut driver = three_blocks();
    let column = driver.find("IfcColumn")[0];
    let id = driver.app().federation.entity(column).unwrap().global_id().unwrap().into_owned();
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write_column(0, 0, ["Notes", "W1"]).unwrap();
    let costs = workbook.add_worksheet();
    costs.write_row(2, 1, ["Element", "Cost"]).unwrap();
    costs.write(3, 1, &id).unwrap().write(3, 2, 12.5).unwrap().write(4, 1, &id).unwrap().write(4, 2, 1).unwrap();
    workbook.save(driver.path("costs.xlsx")).unwrap();
    driver.send(WorkAction::Join(SheetLink::to(driver.path("costs.xlsx"))));
    assert_eq!(names(&driver, "Cost=12.5"), ["C1"]);
    assert_eq!((tally(&driver).left_out[0].row, tally(&driver).left_out[0].repeats), (5, Some(4)));

    driver.open_text("broken.xlsx", "PK\u{3}\u{4}nothing");
    driver.sees("broken.xlsx: it is no sound XLSX workbook");
    assert_eq!(driver.app().work.sheets.len(), 1);
}

#[test]
fn clashes_exports_and_the_project_follow_a_model_that_is_moved() {
    let mut driver = three_blocks();
    let mut sketch = Sketch::new();
    sketch.block("IFCBEAM", "B1", [10.0, 0.0, 0.0], [2.0, 0.2, 0.2]);
    driver.open_text("beam.ifc", &sketch.text());
    let bounds = |driver: &Driver| driver.app().federation.bounds_of(&driver.find("IfcBeam"));
    let before = bounds(&driver);

    // Turned a quarter about its start, it runs north. It then ends 50 mm within the column.
    let by = Move { offset: DVec3::new(-5.4, -1.95, 0.4), degrees: 90.0, pivot: DVec3::new(10.0, 0.0, 0.0) };
    driver.send(WorkAction::Place(driver.app().federation.ids()[1], by));
    assert!(bounds(&driver).max.abs_diff_eq(DVec3::new(4.6, 0.05, 0.6), 1e-6));
    driver.sees("then moved by hand");
    driver.send(Command::Undo);
    assert!(bounds(&driver).max.abs_diff_eq(before.max, 1e-9));
    driver.send(Command::Redo);

    driver.send(Request::ShowPanel(Some("Clashes")));
    driver.click("Find clashes");
    driver.sees("New 1");
    assert_eq!(driver.app().work.clashes.tests[0].clashes[0].depth, 0.05);
    driver.send(Action::SaveProject(driver.path("site.wythe")));
    driver.send(Action::ExportGltf(driver.path("window.glb")));
    assert_eq!(fs::read(driver.path("window.glb")).unwrap(), output_of(&driver, "export /site.wythe -o /cli.glb"));
    let mut again = driver.another();
    again.open(driver.path("site.wythe"));
    assert!(bounds(&again).max.abs_diff_eq(bounds(&driver).max, 1e-9));
}

#[test]
fn the_selection_is_handed_over_and_never_over_its_source() {
    let mut driver = three_blocks();
    driver.select("Name=W2");
    driver.send(Command::HandOver);
    driver.choose_file(driver.path("piece.ifc"));
    let piece = Model::from_bytes("piece.ifc", fs::read(driver.path("piece.ifc")).unwrap()).unwrap();
    let count = |query: &str| query.parse::<wythe_ifc::query::Query>().unwrap().find(&piece).len();
    assert_eq!([count("IfcElement"), count("IfcWall, Phase=New, storey=Ground")], [1, 1]);

    let source = fs::read(driver.path("blocks.ifc")).unwrap();
    driver.send(Action::HandOver(driver.path("blocks.ifc")));
    assert_eq!(fs::read(driver.path("blocks.ifc")).unwrap(), source);
}

#[test]
fn a_reply_is_merged_with_what_was_written_meanwhile() {
    let mut sent = Archive::default();
    sent.add_topic_as(
        "0b0c3f5e-5a51-4c0e-9d57-3f1f4f1c2a10",
        NewTopic { title: "Door".into(), ..NewTopic::default() },
        &[],
    );
    let mut reply = sent.clone();
    reply.add_comment(0, "engineer", "It is too narrow");
    let mut driver = three_blocks();
    for (name, archive) in [("sent.bcf", sent), ("reply.bcf", reply)] {
        fs::write(driver.path(name), archive.to_bytes(archive.version()).unwrap()).unwrap();
    }
    driver.open(driver.path("sent.bcf"));
    driver.send(TopicAction::Comment(0, "Is it wide enough?".into()));
    driver.open(driver.path("reply.bcf"));
    driver.sees("Merged reply.bcf: 1 new comment");
    assert_eq!(driver.app().reviews.topics.archive.topics()[0].comments.len(), 2);
}

#[test]
fn a_version_2_project_opens_whole() {
    let mut driver = Driver::new();
    driver.open(fixture("project-v2.wythe"));
    let work = &driver.app().work;
    let clash = &work.clashes.test("Wall and column").unwrap().clashes[0];
    assert_eq!(
        (clash.status(), &*clash.course.note, &*clash.course.assigned_to),
        (Status::Approved, "Cast in", "Engineer")
    );
    assert_eq!((work.smart_views.len(), work.moves["layered-wall.ifc"].degrees), (1, 90.0));
    assert_eq!(names(&driver, "Status=Delivered"), ["Garden wall"]);
    assert_eq!(driver.app().reviews.topics.archive.topics().len(), 1);
    assert!(!driver.app().has_unsaved_work());
}

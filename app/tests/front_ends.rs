//! The window and the command line give the same results, with nothing set in either.

use std::fs;

use clap::Parser;
use wythe_review::bcf::Archive;

use super::driver::{Driver, SAMPLE, fixture};
use crate::cli::{self, Cli};
use crate::core::Action;
use crate::window::app::Request;

/// Runs a subcommand that writes to `-o`, and gives what it wrote. A word that starts with `/` is a file of the test's.
pub fn output_of(driver: &Driver, line: &str) -> Vec<u8> {
    let word = |word: &str| word.strip_prefix('/').map_or(word.into(), |name| driver.path(name).into_os_string());
    let words: Vec<_> = format!("wythe {line}").split(' ').map(word).collect();
    cli::execute(Cli::parse_from(&words)).unwrap();
    fs::read(words.last().unwrap()).unwrap()
}

/// Two copies of a wall and its column, the second put 5 cm along by its map conversion alone.
fn two_on_a_map() -> Driver {
    let mut driver = Driver::new();
    let text = fs::read_to_string(fixture("layered-wall.ifc")).unwrap();
    for (name, east) in [("a.ifc", "100."), ("b.ifc", "100.05")] {
        let map = format!("#90=IFCPROJECTEDCRS('A');#91=IFCMAPCONVERSION(#5,#90,{east},0.,0.,$,$,$);#70=");
        driver.open_text(name, &text.replace("#70=", &map));
    }
    driver
}

#[test]
fn the_same_gltf() {
    let mut driver = two_on_a_map();
    driver.send(Action::ExportGltf(driver.path("window.glb")));
    assert_eq!(fs::read(driver.path("window.glb")).unwrap(), output_of(&driver, "export /a.ifc /b.ifc -o /cli.glb"));
}

#[test]
fn the_same_table() {
    let mut driver = two_on_a_map();
    driver.send(Request::ShowPanel(Some("Table")));
    driver.type_into("Table query", "IfcElement");
    driver.sees("Total  (4)");
    driver.click("CSV…");
    driver.choose_file(driver.path("window.csv"));
    let columns = "Name,class,type,storey,material,measured.volume";
    let printed =
        output_of(&driver, &format!("elements /a.ifc /b.ifc --filter IfcElement --columns {columns} -o /cli.csv"));
    assert_eq!(fs::read_to_string(driver.path("window.csv")).unwrap(), String::from_utf8(printed).unwrap());
}

#[test]
fn the_same_clashes() {
    let mut driver = two_on_a_map();
    driver.send(Request::ShowPanel(Some("Clashes")));
    driver.click("Find clashes");
    driver.sees("All clashes");
    driver.click("Export");
    driver.click("BCF topics…");
    driver.choose_file(driver.path("window.bcf"));
    let printed = output_of(&driver, "clash /a.ifc /b.ifc --group-by element -o /cli.bcf");
    let [window, printed] = [fs::read(driver.path("window.bcf")).unwrap(), printed].map(|bytes| {
        let archive = Archive::from_bytes(&bytes).unwrap();
        assert!(archive.topics().iter().all(|topic| topic.viewpoints[0].snapshot.is_some()));
        Vec::from_iter(archive.topics().iter().map(|topic| (topic.title.clone(), topic.description.clone())))
    });
    assert_eq!((window.len(), &window), (2, &printed));
}

#[test]
fn the_same_findings() {
    let mut driver = Driver::new();
    driver.open_text("house.ifc", SAMPLE);
    driver.open_text("handover.ids", include_str!("../../review/tests/fixtures/handover.ids"));
    driver.sees("2 of 3 checks failed");
    let printed = output_of(&driver, "check /house.ifc --ids /handover.ids -o /cli.json");
    let printed: serde_json::Value = serde_json::from_slice(&printed).unwrap();
    let report = driver.app().reviews.checks.run.value().unwrap().report();
    let shown: Vec<_> = report.checks.iter().flat_map(|check| &check.findings).map(|it| it.message.as_str()).collect();
    let listed: Vec<_> =
        printed["findings"].as_array().unwrap().iter().map(|it| it["message"].as_str().unwrap()).collect();
    assert_eq!((shown.len(), &shown), (9, &listed));
}

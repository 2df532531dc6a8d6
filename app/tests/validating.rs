//! A full validation in the Checks panel.

use super::driver::{Driver, SAMPLE};
use super::front_ends::output_of;
use crate::window::app::Request;

fn validated(text: &str) -> Driver {
    let mut driver = Driver::new();
    driver.open_text("house.ifc", text);
    driver.send(Request::ShowPanel(Some("Checks")));
    driver.click("Full validation");
    driver.sees("checks failed");
    driver
}

#[test]
fn a_finding_leads_to_its_record_and_to_the_elements_that_use_it() {
    let mut driver = validated(&SAMPLE.replace("(11200.,900.,40.)", "(11200.,900.)"));
    let finding = driver.place_of("Dim is 2");
    driver.click_at(finding.center());
    driver.sees("RefDirection");
    assert_eq!(driver.selected(), ["Day bed"]);

    let printed: serde_json::Value =
        serde_json::from_slice(&output_of(&driver, "validate /house.ifc -o /a.json")).unwrap();
    let report = driver.app().reviews.checks.run.value().unwrap().report();
    let shown: Vec<_> = report.checks.iter().map(|check| check.name.as_str()).collect();
    assert_eq!(
        shown,
        Vec::from_iter(printed["checks"].as_array().unwrap().iter().map(|it| &it["rule"]).filter_map(|it| it.as_str()))
    );
}

#[test]
fn a_draft_schema_says_that_it_is_approximated() {
    validated(&SAMPLE.replace("IFC4X3_ADD2", "IFC4X3_RC4")).sees("The findings are approximate");
}

use super::{Desk, SAMPLE};

/// The day bed's placement has lost a dimension.
fn desk() -> Desk {
    let desk = Desk::new();
    desk.put("flat.ifc", &SAMPLE.replace("(11200.,900.,40.)", "(11200.,900.)"));
    desk
}

#[test]
fn validate_names_what_failed_and_what_passed() {
    let desk = desk();
    let report = desk.json("validate flat.ifc --json", 1);
    let (finding, checks) = (&report["findings"][0], report["checks"].as_array().unwrap());
    assert_eq!((&finding["kind"], &finding["severity"]), (&"where".into(), &"error".into()));
    assert_eq!(finding["rule"], "IfcAxis2Placement3D.LocationIs3D");
    assert!(finding["id"].is_u64() && report["approximate"] == false);
    assert!(checks.iter().any(|check| check["rule"] == "GEM003" && check["ok"] == true));

    let text = desk.run("validate flat.ifc -o a.html").out;
    for report in [text, String::from_utf8(desk.get("a.html")).unwrap()] {
        assert!(["LocationIs3D", "GEM003", "no certificate"].iter().all(|words| report.contains(words)), "{report}");
    }
    desk.json("check flat.ifc --json", 0);
}

#[test]
fn a_topic_shows_the_elements_that_use_the_faulty_record() {
    let desk = desk();
    desk.run("validate flat.ifc -o a.bcf");
    let selection = &desk.json("bcf a.bcf --json", 0)["topics"][0]["viewpoints"][0]["selection"];
    let [only] = &selection.as_array().unwrap()[..] else { panic!("{selection}") };
    assert_eq!(desk.json(&format!("elements house.ifc --filter {}", only.as_str().unwrap()), 0)["name"], "Day bed");
}

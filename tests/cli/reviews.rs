use super::{Desk, SAMPLE};

#[test]
fn check_reports_in_every_format() {
    let desk = Desk::new();
    assert_eq!(desk.json("check house.ifc --json", 0)["findings"].as_array().unwrap().len(), 0);
    let findings = &desk.json("check house.ifc --ids handover.ids --json -o a.bcf", 1)["findings"];
    assert_eq!((&findings[0]["rule"], findings.as_array().unwrap().len()), (&"Doors resist fire".into(), 9));
    let topics = &desk.json("bcf a.bcf --json", 0)["topics"];
    assert_eq!(topics[0]["viewpoints"][0]["selection"][0], findings[0]["global_id"]);
    desk.run("check house.ifc --ids handover.ids -o a.html");
    assert!(String::from_utf8(desk.get("a.html")).unwrap().contains("2 of 3 checks failed"));
}

#[test]
fn clash_finds_a_moved_day_bed() {
    let desk = Desk::new();
    desk.json("clash house.ifc --json", 0);
    desk.put("moved.ifc", &SAMPLE.replace("(11200.,900.,40.)", "(11200.,900.,25.)"));
    let clashes = &desk.json("clash moved.ifc --a IfcFurniture --json -o a.bcf --bcf-version 3.0", 1)["clashes"];
    assert_eq!((&clashes[0]["a_name"], &clashes[0]["b_name"]), (&"Day bed".into(), &"Terrace decking".into()));
    assert!((clashes[0]["depth"].as_f64().unwrap() - 0.015).abs() < 1e-5);
    let written = desk.json("bcf a.bcf --json", 0);
    assert_eq!(
        (&written["version"], &written["topics"][0]["viewpoints"][0]["exceptions"][1]),
        (&"3.0".into(), &clashes[0]["b"])
    );
}

#[test]
fn diff_names_what_changed() {
    let desk = Desk::new();
    desk.json("diff house.ifc house.ifc --json", 0);
    let changed = &desk.json("diff house.ifc house-2.ifc --json", 1)["changed"];
    assert_eq!((&changed[0]["name"], &changed[0]["differences"][0]["new"]), (&"Terrace door".into(), &"EI 30".into()));
}

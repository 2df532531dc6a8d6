//! A project, made and worked through with no window.

use super::{Desk, SAMPLE};

/// The day bed is sunk 15 mm into the terrace's decking.
fn with_a_clash() -> String {
    SAMPLE.replace("(11200.,900.,40.)", "(11200.,900.,25.)")
}

#[test]
fn decisions_carry_over_from_round_to_round() {
    let desk = Desk::new();
    desk.put("house.ifc", &with_a_clash());
    for change in ["add house.ifc", "test Furniture --a IfcFurniture"] {
        assert_eq!(desk.run(&format!("project site.wythe {change}")).status, 0);
    }
    let first = desk.json("clash site.wythe --save --json", 1);
    assert_eq!((&first["tests"][0]["new"], &first["clashes"][0]["storey"]), (&1.into(), &"First floor".into()));

    assert_eq!(desk.run("project site.wythe decide 1 --status approved --note 'On pads'").status, 0);
    desk.put("house.ifc", &with_a_clash().replace("'E 15'", "'EI 30'"));
    let second = desk.json("clash site.wythe --save --json", 0);
    assert_eq!((&second["tests"][0]["round"], &second["clashes"][0]["note"]), (&2.into(), &"On pads".into()));

    desk.run("project site.wythe replace house.ifc house-2.ifc");
    assert!(desk.run("clash site.wythe").out.ends_with("Furniture, round 3: 1 resolved\n"));
    assert!(desk.run("project site.wythe").out.contains("Furniture, round 2: 1 approved"));
}

#[test]
fn a_mistake_names_the_project_and_leaves_it_as_it_was() {
    let desk = Desk::new();
    desk.run("project site.wythe add house.ifc");
    let before = desk.get("site.wythe");
    for (change, cause) in [
        ("decide 9 --status approved", "no clash 9"),
        ("move shed.ifc --by 1,0,0", "no model shed.ifc"),
        ("test Doors --a '(IfcDoor'", "has a mistake"),
        ("add missing.ifc", "missing.ifc"),
    ] {
        let ran = desk.run(&format!("project site.wythe {change}"));
        assert!(ran.status == 2 && ran.err.contains("site.wythe") && ran.err.contains(cause), "{}", ran.err);
    }
    assert_eq!(desk.get("site.wythe"), before);
}

#[test]
fn a_joined_sheet_is_queried_and_listed() {
    let desk = Desk::new();
    let ran = desk.run("elements house.ifc --join deliveries.csv --filter Status=Late");
    let listed: serde_json::Value = serde_json::from_str(ran.out.lines().next().unwrap()).unwrap();
    assert_eq!((&listed["name"], &listed["joined"]["deliveries"]["Cost"]), (&"Day bed".into(), &450.5.into()));
    assert!(ran.err.contains("row 3 (“Piano”) matches nothing"), "{}", ran.err);
}

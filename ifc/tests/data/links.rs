use wythe_ifc::{Model, is_web_address};

use crate::support::*;

fn targets(model: &Model, from: u64, label: &str) -> Vec<u64> {
    let groups = model.entity(from).unwrap().links().into_iter().filter(|group| group.label == label);
    groups.flat_map(|group| group.links).map(|link| link.target.id()).collect()
}

#[test]
fn every_relationship_from_both_sides() {
    // Each joins #1 and #2: its class, its own attributes, and what #2 is called from #1 and #1 from #2.
    for (class, attributes, forward, back) in [
        ("CONTAINEDINSPATIALSTRUCTURE", "(#1),#2", "Contained in", "Contains"),
        ("REFERENCEDINSPATIALSTRUCTURE", "(#1),#2", "Referenced in", "References"),
        ("AGGREGATES", "#1,(#2)", "Parts", "Part of"),
        ("NESTS", "#1,(#2)", "Nests", "Nested in"),
        ("DEFINESBYTYPE", "(#1),#2", "Type", "Occurrences"),
        ("DEFINESBYOBJECT", "(#1),#2", "Declared by", "Reflected by"),
        ("VOIDSELEMENT", "#1,#2", "Openings", "Opening in"),
        ("FILLSELEMENT", "#1,#2", "Filled by", "Fills"),
        ("PROJECTSELEMENT", "#1,#2", "Projections", "Projects from"),
        ("ADHERESTOELEMENT", "#1,(#2)", "Surface features", "Adheres to"),
        ("CONNECTSPATHELEMENTS", "$,#1,#2,(),(),.ATEND.,.ATSTART.", "Connected to", "Connected to"),
        ("CONNECTSWITHREALIZINGELEMENTS", "$,#1,$,(#2),'Weld'", "Joined by", "Joins"),
        ("CONNECTSPORTTOELEMENT", "#1,#2", "Port of", "Ports"),
        ("CONNECTSPORTS", "#1,#2,$", "Connected ports", "Connected ports"),
        ("INTERFERESELEMENTS", "#1,#2,$,$,.U.,$", "Interferes with", "Interfered with by"),
        ("COVERSBLDGELEMENTS", "#1,(#2)", "Coverings", "Covers"),
        ("COVERSSPACES", "#1,(#2)", "Coverings", "Covers"),
        ("SPACEBOUNDARY2NDLEVEL", "#1,#2,$,.PHYSICAL.,.EXTERNAL.,$,$", "Bounded by", "Bounds"),
        ("ASSIGNSTOGROUP", "(#1),$,#2", "Groups, systems and zones", "Members"),
        ("SERVICESBUILDINGS", "#1,(#2)", "Serves", "Served by"),
        ("FLOWCONTROLELEMENTS", "(#1),#2", "Controls", "Controlled by"),
        ("POSITIONS", "#1,(#2)", "Positions", "Positioned by"),
        ("ASSIGNSTOPROCESS", "(#1),$,#2,$", "Tasks", "Works on"),
        ("ASSIGNSTOPRODUCT", "(#1),$,#2", "Assigned to", "Assignments"),
        ("ASSIGNSTOACTOR", "(#1),$,#2,$", "Actors", "Acts on"),
        ("ASSIGNSTOCONTROL", "(#1),$,#2", "Costs, schedules and orders", "Governs"),
        ("ASSIGNSTORESOURCE", "(#1),$,#2", "Resources", "Resource of"),
        ("SEQUENCE", "#1,#2,$,$,$", "Precedes", "Follows"),
        ("CONNECTSSTRUCTURALELEMENT", "#1,#2", "Structural members", "Idealises"),
        ("CONNECTSSTRUCTURALMEMBER", "#1,#2,$,$,$,$", "Structural connections", "Structural members"),
        ("CONNECTSSTRUCTURALACTIVITY", "#1,#2", "Loads and reactions", "Acts on"),
        ("ASSOCIATESCLASSIFICATION", "(#1),#2", "Classifications", "Classifies"),
        ("ASSOCIATESDOCUMENT", "(#1),#2", "Documents", "Document of"),
        ("ASSOCIATESLIBRARY", "(#1),#2", "Libraries", "Library of"),
        ("ASSOCIATESAPPROVAL", "(#1),#2", "Approvals", "Approves"),
        ("ASSOCIATESCONSTRAINT", "(#1),$,#2", "Constraints", "Constrains"),
        ("DECLARES", "#1,(#2)", "Declares", "Declared in"),
    ] {
        let model = open(format!(
            "FILE_SCHEMA(('IFC4X3'));#1=IFCWALL('a');#2=IFCWALL('b');#3=IFCREL{class}('c',$,$,$,{attributes});"
        ));
        assert_eq!((targets(&model, 1, forward), targets(&model, 2, back)), (vec![2], vec![1]), "{class}");
    }
}

#[test]
fn links_that_take_several_steps() {
    let model = open(FACTS);
    assert_eq!(targets(&model, 23, "Others of this type"), [24]);
    assert_eq!(targets(&model, 23, "Doors and windows"), [26]);
    assert_eq!(targets(&model, 26, "Set in"), [23]);
    assert_eq!(targets(&model, 23, "Layers"), [37]);
    let classification = model.entity(23).unwrap().classifications().remove(0);
    assert_eq!(
        (classification.path().join(" > ").as_str(), classification.from_type),
        ("Codes > 2 Walls > 2.1 Outer", true)
    );
}

#[test]
fn only_web_and_mail_addresses_may_be_opened() {
    assert!(
        ["https://example.org/a", "HTTP://example.org", "mailto:office@example.org"].into_iter().all(is_web_address)
    );
    assert!(
        !["file:///a", "javascript:a()", r"\\server\a.exe", "a.pdf", "http://a\nb", ""].into_iter().any(is_web_address)
    );
}

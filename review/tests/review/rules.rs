use wythe_ifc::shapes::Progress;
use wythe_review::rules;

use crate::support::*;

/// A sound model: a wall #10 in a building #4.
const SOUND: &str = "#4=IFCBUILDING(@,'House');#5=IFCRELAGGREGATES(@,$,$,#1,(#4));\
    #10=IFCWALL(@,'Wall',$,$,$,$,$,$);#11=IFCRELCONTAINEDINSPATIALSTRUCTURE(@,$,$,(#10),#4);";

fn broken(text: &str) -> String {
    let report = rules::check(&open(text), &Progress::default()).unwrap();
    let findings = report
        .checks
        .iter()
        .flat_map(|check| check.findings.iter().map(|it| format!("{} #{}", check.name, it.id.unwrap_or(0))));
    findings.collect::<Vec<_>>().join(", ")
}

#[test]
fn sound_models_break_nothing() {
    assert_eq!((broken(SAMPLE).as_str(), broken(&file(SOUND)).as_str()), ("", ""));
}

#[test]
fn each_fault_breaks_its_own_rules() {
    let typed = |kind: &str| format!("#20={kind};#21=IFCRELDEFINESBYTYPE(@,$,$,(#10),#20);");
    for (records, expected) in [
        ("#20=IFCGROUP('0000000000000000000001');", "UniqueGlobalId #20"),
        (
            "#20=IFCGROUP('4000000000000000000000');#21=IFCGROUP('short');#22=IFCGROUP('00000000000000000000-0');",
            "PJS003 #20, PJS003 #21, PJS003 #22",
        ),
        ("#20=IFCPROJECT(@);", "PJS101 #20"),
        ("#20=IFCRELCONTAINEDINSPATIALSTRUCTURE(@,$,$,(#10),#4);", "OneContainer #10"),
        ("#20=IFCRELAGGREGATES(@,$,$,#1,(#4));", "OneWhole #4, SPS002 #4"),
        ("#20=IFCBUILDINGSTOREY(@);#21=IFCRELAGGREGATES(@,$,$,#1,(#20));#22=IFCSPACE(@);", "SPS002 #20, SPS002 #22"),
        ("#20=IFCSLAB(@);", "SPS005 #20, SPS007 #20"),
        ("#20=IFCGRID(@);", "SPS007 #20"),
        (
            "#20=IFCPLATE(@);#21=IFCRELAGGREGATES(@,$,$,#10,(#20));#22=IFCRELCONTAINEDINSPATIALSTRUCTURE(@,$,$,(#20),#4);",
            "SPS003 #20, SPS005 #20, SPS007 #20",
        ),
        (
            "#20=IFCMATERIAL('A');#21=IFCRELASSOCIATESMATERIAL(@,$,$,(#10),#20);#22=IFCRELASSOCIATESMATERIAL(@,$,$,(#10),#20);",
            "MaxOneMaterialAssociation #10",
        ),
        (&typed("IFCSLABTYPE(@)"), "CorrectTypeAssigned #10"),
        (&(typed("IFCWALLTYPE(@)") + "#22=IFCRELDEFINESBYTYPE(@,$,$,(#10),#20);"), "OneType #10"),
        (&typed("IFCWALLTYPE(@,$,$,$,$,$,$,$,.USERDEFINED.)"), "CorrectPredefinedType #20, OJT001 #20"),
    ] {
        assert_eq!(broken(&file(&format!("{SOUND}{records}"))), expected);
    }
    let own_and_typed =
        edited(SOUND, "$,$,$,$,$)", "$,$,$,$,.SHEAR.)") + &typed("IFCWALLTYPE(@,$,$,$,$,$,$,$,.SHEAR.)");
    assert_eq!(broken(&file(&own_and_typed)), "OJT001 #10");
    let unplaced = edited(SOUND, "$,$,$,$,$)", "$,$,#20,$,$)")
        + "#20=IFCPRODUCTDEFINITIONSHAPE($,$,(#21));#21=IFCSHAPEREPRESENTATION();";
    assert_eq!(broken(&file(&unplaced)), "PlacementForShape #10");
}

#[test]
fn standard_sets() {
    let flag = "IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$)";
    let (common, base) =
        ("IFCPROPERTYSET(@,'Pset_WallCommon',$", "IFCELEMENTQUANTITY(@,'Qto_WallBaseQuantities',$,'BaseQuantities'");
    for (set, member, expected) in [
        (common, flag, ""),
        ("IFCPROPERTYSET(@,'Pset Mine',$", flag, ""),
        ("IFCPROPERTYSET(@,'Pset_Mine',$", flag, "PSE001 #10"),
        ("IFCPROPERTYSET(@,'Pset_SlabCommon',$", flag, "PSE001 #10"),
        (common, "IFCPROPERTYSINGLEVALUE('Colour',$,$,$)", "PSE001 #10"),
        (common, "IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCLABEL('yes'),$)", "PSE001 #10"),
        (common, "IFCPROPERTYSINGLEVALUE('Status',$,IFCLABEL('NEW'),$)", "PSE001 #10"),
        (common, "IFCPROPERTYENUMERATEDVALUE('Status',$,(IFCLABEL('NEW')),$)", ""),
        (common, "IFCPROPERTYENUMERATEDVALUE('Status',$,(IFCLABEL('SHINY')),$)", "PSE001 #10"),
        (base, "IFCQUANTITYLENGTH('Width',$,$,1.)", ""),
        (base, "IFCQUANTITYAREA('Width',$,$,1.)", "QTY001 #10"),
        (&base.replace("'BaseQuantities'", "$"), "IFCQUANTITYLENGTH('Width',$,$,1.)", "QTY001 #10"),
    ] {
        let records = format!("{SOUND}#20={set},(#21));#21={member};#22=IFCRELDEFINESBYPROPERTIES(@,$,$,(#10),#20);");
        assert_eq!(broken(&file(&records)), expected, "{set} {member}");
    }
}

#[test]
fn a_cancelled_check_gives_no_report() {
    let progress = Progress::default();
    progress.cancel();
    assert_eq!(rules::check(&open(SAMPLE), &progress), None);
}

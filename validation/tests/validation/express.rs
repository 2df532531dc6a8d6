//! WHERE, UNIQUE and global rules, with the functions and derived attributes that they call.

use wythe_validation::Kind;

use crate::support::*;

const AXES: &str = "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCDIRECTION((0.,0.,1.));#3=IFCDIRECTION((1.,0.,0.));\
    #4=IFCAXIS2PLACEMENT3D(#1,#2,#3);";

#[test]
fn a_function_builds_instances_and_calls_others() {
    let rule = "IfcAxis2Placement3D.AxisToRefDirPosition";
    Sound::new(IFC4, AXES).breaks(rule, ["(1.,0.,0.)", "(0.,0.,-2.)"], "#4: ");
    Sound::new(IFC2X3, AXES).breaks("IfcAxis2Placement3D.WR4", ["(1.,0.,0.)", "(0.,0.,-2.)"], "#4: ");
}

#[test]
fn a_finding_gives_the_derived_value_that_it_met() {
    Sound::new(IFC4X3, AXES).breaks("IfcAxis2Placement3D.LocationIs3D", ["(0.,0.,0.)", "(0.,0.)"], "Dim is 2");
}

#[test]
fn a_defined_type_has_rules_wherever_it_stands() {
    let sound = Sound::new(
        IFC4,
        "#1=IFCCIRCLEPROFILEDEF(.AREA.,$,$,2.);#2=IFCPROPERTYLISTVALUE('A',$,(IFCPOSITIVELENGTHMEASURE(3.)),$);",
    );
    sound.breaks("IfcPositiveLengthMeasure.WR1", ["2.)", "0.)"], "#1: Radius has 0.0");
    sound.breaks("IfcPositiveLengthMeasure.WR1", ["(3.)", "(-3.)"], "#2: ListValues has -3.0");
}

#[test]
fn unknown_breaks_no_rule() {
    let sound = Sound::new(IFC4, "#1=IFCQUANTITYLENGTH('A',$,$,1.,$);");
    sound.breaks("IfcQuantityLength.WR22", ["1.,$)", "-1.,$)"], "LengthValue is -1.0");
    sound.keeps("IfcQuantityLength.WR22", ["1.,$)", "$,$)"]);
}

#[test]
fn a_record_of_no_known_class_breaks_no_rule_of_its_users() {
    let records = "#1=IFCWALL(@);#2=IFCMATERIAL('A');#3=IFCRELASSOCIATESMATERIAL(@,$,$,(#1),#2);";
    let (sound, rule) = (Sound::new(IFC4, records), "IfcRelAssociatesMaterial.AllowedElements");
    sound.breaks(rule, ["IFCWALL", "IFCTASK"], "IfcTask #1 does not fit");
    sound.keeps(rule, ["IFCWALL", "IFCSOLIDSTRATUM"]);
}

#[test]
fn a_rule_follows_an_inverse() {
    let sound = Sound::new(
        IFC4,
        "#1=IFCWALL(@,$,$,$,$,$,$,$);#2=IFCWALLTYPE(@,'A',$,$,$,$,$,$,.SHEAR.);#3=IFCRELDEFINESBYTYPE(@,$,$,(#1),#2);",
    );
    sound.breaks("IfcWall.CorrectTypeAssigned", ["IFCWALLTYPE", "IFCSLABTYPE"], "#1: ");
}

#[test]
fn unique_rules_span_subtypes() {
    let sound = Sound::new(IFC4, "#1=IFCGROUP(@,$,$,$);#2=IFCSYSTEM(@,$,$,$);");
    sound.breaks("IfcRoot.UR1", ["002'", "001'"], "#2: IfcGroup #1 has the same GlobalId");
}

#[test]
fn a_global_rule_is_about_the_whole_file() {
    let sound = Sound::new(IFC4, "#1=IFCPROJECT(@,'A',$,$,$,$,$,$);#2=IFCPROJECTLIBRARY(@,'B',$,$,$,$,$,$);");
    sound.breaks("IfcSingleProjectInstance.WR1", ["IFCPROJECTLIBRARY", "IFCPROJECT"], "#0: ");
}

#[test]
fn a_rule_with_nothing_to_judge_is_not_said_to_pass() {
    assert_eq!(of_rule(&file(IFC4, AXES), "IfcWall.CorrectTypeAssigned"), None);
    assert_eq!(findings(&file(IFC4, AXES), Kind::Where), [""; 0]);
}

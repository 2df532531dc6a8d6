//! Cyclic files, cancelling, and the way from a finding to its elements.

use wythe_ifc::shapes::Progress;
use wythe_validation::Kind;

use crate::support::*;

#[test]
fn a_circle_of_records_leaves_its_rule_undecided_and_costs_no_other() {
    let text = file(IFC4, "#1=IFCBOOLEANRESULT(.UNION.,#1,#1);#2=IFCQUANTITYLENGTH('A',$,$,-1.,$);");
    let found = findings(&text, Kind::Where);
    assert!(found[0].starts_with("IfcQuantityLength.WR22 #2"), "{found:?}");
    assert!(found[1].starts_with("Undecided #1: IfcBooleanResult.SameDim was given up"), "{found:?}");
    assert_eq!(of_rule(&text, "IfcBooleanResult.SameDim"), None);
}

#[test]
fn a_long_chain_of_cuts_is_decided() {
    let mut records = String::from(
        "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);#3=IFCSPHERE(#2,1.);#9=IFCSPHERE(#2,2.);",
    );
    for id in 10..2000 {
        records += &format!("#{id}=IFCBOOLEANRESULT(.DIFFERENCE.,#{},#3);", id - 1);
    }
    assert_eq!(of_rule(&file(IFC4, &records), "IfcBooleanResult.SameDim"), Some(Vec::new()));
}

#[test]
fn a_cancelled_validation_gives_nothing_and_a_whole_one_ends_its_progress() {
    let (model, progress) = (open(SAMPLE), Progress::default());
    assert!(wythe_validation::validate(&model, &progress).is_some());
    assert!(progress.fraction() > 0.7);
    progress.cancel();
    assert!(wythe_validation::validate(&model, &progress).is_none());
}

#[test]
fn a_record_leads_to_the_elements_that_use_it() {
    let text = file(
        IFC4,
        "#1=IFCWALL(@,'A',$,$,$,#4);#2=IFCWALL(@,'B');#3=IFCWALL(@,'C');\
         #4=IFCPRODUCTDEFINITIONSHAPE($,$,(#5));#5=IFCSHAPEREPRESENTATION($,$,$,(#6));#6=IFCCARTESIANPOINT((0.,0.));\
         #7=IFCSTYLEDITEM(#6,(#8),$);#8=IFCSURFACESTYLE();\
         #10=IFCMATERIAL('M');#11=IFCRELASSOCIATESMATERIAL(@,$,$,(#2,#12),#10);\
         #12=IFCWALLTYPE(@);#13=IFCRELDEFINESBYTYPE(@,$,$,(#3),#12);#14=IFCMATERIAL('Unused');\
         #15=IFCRELSPACEBOUNDARY(@,$,$,#2,$);",
    );
    let (model, validation) = (open(&text), validate(&text));
    let users = |id| Vec::from_iter(validation.users.of(&model, [id]).into_iter().map(|node| model.node(node).id()));
    assert_eq!([1, 6, 8, 10, 12, 14, 15].map(users), [vec![1], vec![1], vec![1], vec![2, 3], vec![3], vec![], vec![2]]);
}

//! buildingSMART's agreements on alignments.

use crate::support::*;

/// A straight of 100 m along x that climbs by 3 in 4, with its layouts, its curves and a referent 50 m along.
const ROAD: &str = "#1=IFCPROJECT(@,'P',$,$,$,$,(#2),#5);#2=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,$,$);\
    #3=IFCRELAGGREGATES(@,$,$,#1,(#10));#4=IFCLOCALPLACEMENT($,$);\
    #5=IFCUNITASSIGNMENT((#6));#6=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);\
    #10=IFCALIGNMENT(@,$,$,$,#4,#40,$);#11=IFCRELNESTS(@,$,$,#10,(#20,#30,#12));#12=IFCREFERENT(@,$,$,$,#13);\
    #13=IFCLINEARPLACEMENT($,#14,#16);#14=IFCAXIS2PLACEMENTLINEAR(#15,$,$);\
    #15=IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(50.),$,$,$,#50);\
    #16=IFCAXIS2PLACEMENT3D(#17,$,$);#17=IFCCARTESIANPOINT((50.,0.,0.));\
    #20=IFCALIGNMENTHORIZONTAL(@,$,$,$,$,#43);#21=IFCRELNESTS(@,$,$,#20,(#22,#23));\
    #22=IFCALIGNMENTSEGMENT(@,$,$,$,$,#47,#24);#23=IFCALIGNMENTSEGMENT(@,$,$,$,$,$,#25);\
    #24=IFCALIGNMENTHORIZONTALSEGMENT($,$,#70,0.,0.,0.,100.,$,.LINE.);\
    #25=IFCALIGNMENTHORIZONTALSEGMENT($,$,#71,0.,0.,0.,0.,$,.LINE.);\
    #30=IFCALIGNMENTVERTICAL(@,$,$,$,$,#45);#31=IFCRELNESTS(@,$,$,#30,(#32,#33));\
    #32=IFCALIGNMENTSEGMENT(@,$,$,$,$,$,#34);#33=IFCALIGNMENTSEGMENT(@,$,$,$,$,$,#35);\
    #34=IFCALIGNMENTVERTICALSEGMENT($,$,0.,100.,0.,0.75,0.75,$,.CONSTANTGRADIENT.);\
    #35=IFCALIGNMENTVERTICALSEGMENT($,$,100.,0.,75.,0.75,0.75,$,.CONSTANTGRADIENT.);\
    #40=IFCPRODUCTDEFINITIONSHAPE($,$,(#41,#42));\
    #41=IFCSHAPEREPRESENTATION(#2,'FootPrint','Curve2D',(#50));#42=IFCSHAPEREPRESENTATION(#2,'Axis','Curve3D',(#60));\
    #43=IFCPRODUCTDEFINITIONSHAPE($,$,(#44));#44=IFCSHAPEREPRESENTATION($,'Axis','Curve2D',(#50));\
    #45=IFCPRODUCTDEFINITIONSHAPE($,$,(#46));#46=IFCSHAPEREPRESENTATION($,'Axis','Curve3D',(#60));\
    #47=IFCPRODUCTDEFINITIONSHAPE($,$,(#48));#48=IFCSHAPEREPRESENTATION($,'Axis','Segment',(#51));\
    #50=IFCCOMPOSITECURVE((#51,#52),.F.);\
    #51=IFCCURVESEGMENT(.CONTSAMEGRADIENT.,#53,IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE(100.),#80);\
    #52=IFCCURVESEGMENT(.DISCONTINUOUS.,#54,IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE(0.),#80);\
    #53=IFCAXIS2PLACEMENT2D(#70,#73);#54=IFCAXIS2PLACEMENT2D(#71,#73);\
    #60=IFCGRADIENTCURVE((#61,#62),.F.,#50,$);\
    #61=IFCCURVESEGMENT(.CONTSAMEGRADIENT.,#63,IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE(125.),#80);\
    #62=IFCCURVESEGMENT(.DISCONTINUOUS.,#64,IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE(0.0),#80);\
    #63=IFCAXIS2PLACEMENT2D(#70,#74);#64=IFCAXIS2PLACEMENT2D(#72,#74);\
    #70=IFCCARTESIANPOINT((0.,0.));#71=IFCCARTESIANPOINT((100.,0.));#72=IFCCARTESIANPOINT((100.,75.));\
    #73=IFCDIRECTION((1.,0.));#74=IFCDIRECTION((0.8,0.6));#80=IFCLINE(#70,#81);#81=IFCVECTOR(#73,1.);";

#[test]
fn layouts() {
    let sound = Sound::new(IFC4X3, ROAD);
    sound.breaks("ALB002", ["$,#25)", "$,#35)"], "must have an IfcAlignmentHorizontalSegment");
    sound.breaks("ALB002", ["(#22,#23)", "(#22,#12)"], "which is not a segment");
    sound.breaks("ALB003", ["#30,#12)", "#30,#22)"], "it nests IfcAlignmentSegment #22");
    sound.breaks("ALB004", ["#1,(#10)", "#12,(#10)"], "#10: no IfcRelAggregates");
    sound.breaks("ALB010", ["#30,#12)", "#30)"], "no IfcReferent");
    sound.breaks("ALB015", ["(#22,#23)", "(#23,#22)"], "has the length 100");
    sound.breaks("ALB030", ["#4,#40", "#13,#40"], "its placement is IfcLinearPlacement #13");
    sound.breaks("ALB031", ["(#20,#30,", "(#30,"], "0 horizontal, 1 vertical");
}

#[test]
fn vertical_radii() {
    let (sound, straight) = (Sound::new(IFC4X3, ROAD), "0.,0.75,0.75,$,.CONSTANTGRADIENT.");
    sound.breaks("ALB012", [straight, "0.,0.75,0.75,9.,.CONSTANTGRADIENT."], "must have no RadiusOfCurvature");
    sound.keeps("ALB012", [straight, "0.,0.75,0.25,-200.,.PARABOLICARC."]);
    sound.breaks("ALB012", [straight, "0.,0.75,0.25,200.,.PARABOLICARC."], "give -200");
    sound.breaks("ALB012", [straight, "0.,0.75,0.75,200.,.PARABOLICARC."], "gradients are the same");
}

#[test]
fn a_child_reuses_its_parents_plan() {
    let sound = Sound::new(
        IFC4X3,
        "#1=IFCALIGNMENT(@);#2=IFCALIGNMENT(@);#3=IFCRELAGGREGATES(@,$,$,#1,(#2));\
        #4=IFCALIGNMENTHORIZONTAL(@);#5=IFCALIGNMENTVERTICAL(@);#6=IFCRELNESTS(@,$,$,#1,(#4));#7=IFCRELNESTS(@,$,$,#2,(#5));",
    );
    sound.breaks("ALB032", ["(#4)", "(#4,#5)"], "#1: it has 1 horizontal, 1 vertical");
    sound.breaks("ALB032", ["(#5)", "(#4,#5)"], "#2: it has 1 horizontal, 1 vertical");
}

#[test]
fn curves_agree_with_layouts() {
    let sound = Sound::new(IFC4X3, ROAD);
    sound.breaks("ALB021", ["(#20,#30,", "(#20,"], "has no vertical layout");
    sound.breaks("ALB022", ["100.,$,.LINE.", "100.,$,.HELMERTCURVE."], "take 3 curve segments");
    sound.breaks("ALB023", ["100.,$,.LINE.", "100.,$,.CLOTHOID."], "not by an IfcClothoid");
    sound.breaks("ALS010", ["(#51));", "(#51,#52));"], "has 2 items");
}

#[test]
fn representations() {
    let sound = Sound::new(IFC4X3, ROAD);
    sound.breaks("ALS004", ["'Segment'", "'Curve2D'"], "must be 'Segment'");
    sound.breaks("ALS005", ["#2,'Axis','Curve3D'", "#2,'Axis','Curve2D'"], "its item IfcGradientCurve #60");
    sound.breaks("ALS006", ["$,'Axis','Curve2D'", "$,'Body','Curve2D'"], "must be 'Axis'");
    sound.breaks("ALS007", ["$,'Axis','Curve3D',(#60)", "$,'Axis','Curve3D',(#50)"], "not an IfcGradientCurve");
    let cant = ROAD.replace("VERTICAL(", "CANT(").replace("IFCGRADIENTCURVE", "IFCSEGMENTEDREFERENCECURVE");
    Sound::new(IFC4X3, &cant).breaks("ALS008", ["IFCSEGMENTEDREFERENCE", "IFCGRADIENT"], "#46: its item");
}

#[test]
fn segments() {
    let sound = Sound::new(IFC4X3, ROAD);
    for rule in ["ALS011", "GEM011"] {
        sound.breaks(rule, ["#52=IFCCURVESEGMENT", "#52=IFCCOMPOSITECURVESEGMENT"], "#50: it has the segment");
    }
    sound.breaks("ALS012", ["IFCLENGTHMEASURE(125.)", "IFCPARAMETERVALUE(125.)"], "#61: its SegmentLength");
    sound.breaks("ALS015", ["MEASURE(0.0)", "MEASURE(2.)"], "has the length 2");
    sound.breaks("ALS015", [".DISCONTINUOUS.,#54", ".CONTINUOUS.,#54"], "not DISCONTINUOUS");
}

#[test]
fn joints() {
    let sound = Sound::new(IFC4X3, ROAD);
    sound.breaks("ALS016", ["((100.,0.))", "((100.,0.25))"], "#52: it starts 0.25 from the end of #51");
    sound.breaks("ALS017", ["((100.,75.))", "((100.,75.5))"], "#62: it starts 0.5 from the end of #61");
    sound.breaks("ALS017", ["(#72,#74)", "(#72,#73)"], "but #61 ends at 0.75");
    sound.breaks("LIP002", ["(50.,0.,0.)", "(50.,2.,0.)"], "is 2 m in plan");
    sound.breaks("LIP002", ["#14,#16)", "#14,$)"], "no CartesianPosition");
}

//! buildingSMART's agreements on projects, places and elements.

use crate::support::*;

const PROJECT: &str = "#1=IFCPROJECT(@,'P',$,$,$,$,(#2),#4);#2=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,$,$);\
    #3=IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,#2,$,.MODEL_VIEW.,$);\
    #4=IFCUNITASSIGNMENT((#5));#5=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'FOOT',#6);\
    #6=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(304.8),#7);#7=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);\
    #10=IFCSITE(@,'Site',$,$,$,$);#11=IFCRELAGGREGATES(@,$,$,#1,(#10));\
    #12=IFCBUILDING(@,'House');#13=IFCRELAGGREGATES(@,$,$,#10,(#12));";

fn project(schema: &str, records: &str) -> Sound {
    Sound::new(schema, &format!("{PROJECT}{records}"))
}

#[test]
fn the_file_as_a_whole() {
    let sound = project(
        IFC4,
        "#20=IFCGROUP(@);#21=IFCGROUP(@);#22=IFCRELDECLARES(@,$,$,#1,(#20));\
        #23=IFCRELASSIGNSTOGROUP(@,$,$,(#21),$,#20);#24=IFCRELASSIGNSTOGROUP(@,$,$,(#12),$,#21);",
    );
    sound.breaks("IFC101", ["'IFC4'", "'IFC4X1'"], "the schema is 'IFC4X1'");
    sound.breaks("IFC106", ["((#5))", "((#7))"], "#6: no object");
    sound.breaks("PJS002", ["#1,(#20)", "#1,(#12)"], "#12: the project declares it");
    sound.breaks("GRP001", ["(#12),$,#21", "(#20),$,#21"], "#20: it is a member of IfcGroup #21");
    sound.breaks("GEM051", ["$,'Model'", "$,'Design'"], "its ContextType is 'Design'");
    sound.breaks("GEM052", ["'Body'", "'Solid'"], "its ContextIdentifier is 'Solid'");
    sound.breaks("GEM052", ["*,#2,", "*,$,"], "#2: it has no subcontext");
}

#[test]
fn units() {
    let sound = project(IFC4, "");
    sound.breaks("PJS001", ["'FOOT'", "'pace'"], "'pace' is not a standard name");
    sound.breaks("PJS001", ["'FOOT'", "'US survey foot'"], "is 0.3048");
    sound.breaks("PJS001", [".METRE.", ".GRAM."], "must be by the METRE");
}

#[test]
fn what_is_deprecated_depends_on_the_schema() {
    let wall = "#20=IFCWALL(@,$,$,$,$,$,$,.SHEAR.);#21=IFCBUILDINGSTOREY(@,$,$,$,$,$,$,$,$);";
    let (elevation, standard_case) = (["$,$,$,$,$,$,$,$);", "$,$,$,$,$,$,$,3.);"], ["IFCWALL", "IFCWALLSTANDARDCASE"]);
    project(IFC2X3, wall).keeps("IFC102", standard_case);
    project(IFC4, wall).breaks("IFC102", standard_case, "IfcWallStandardCase is deprecated");
    project(IFC4, wall).breaks("IFC102", ["SHEAR", "POLYGONAL"], "its PredefinedType is POLYGONAL");
    project(IFC4, wall).breaks("IFC102", ["IFCWALL", "IFCFLOWSEGMENT"], "one of its subtypes");
    project(IFC4, wall).keeps("IFC102", elevation);
    project(IFC4X3, wall).breaks("IFC102", elevation, "its Elevation is 3.");
}

#[test]
fn places() {
    let old = project(IFC2X3, "");
    old.breaks("SPS001", ["#10,(#12)", "#1,(#12)"], "must be part of the IfcSite");
    old.breaks("SPS001", ["IFCBUILDING", "IFCSITE"], "there may be only one");

    let sound = project(
        IFC4X3,
        "#20=IFCBEAM(@);#21=IFCROAD(@);#22=IFCRELAGGREGATES(@,$,$,#10,(#21));\
        #23=IFCROADPART(@);#24=IFCRELAGGREGATES(@,$,$,#21,(#23));",
    );
    sound.breaks("SPS002", ["#1,(#10)", "#1,(#10,#20)"], "#20: it is a part of IfcProject #1");
    sound.breaks("SPS002", ["IFCROADPART", "IFCRAILWAYPART"], "#23: it is part of an IfcRoad");
    sound.breaks("SPS002", ["IFCROADPART", "IFCFACILITYPARTCOMMON"], "#23: it is a part of IfcRoad #21");
    sound.breaks("SPS008", ["'Site',$,$,$,$", "'Site',$,$,$,#2"], "#10: it has a shape of its own");
}

#[test]
fn doors_and_windows() {
    for (rule, class) in [("BLT001", "IFCDOOR"), ("BLT002", "IFCWINDOW")] {
        let sound = project(
            IFC4,
            &format!(
                "#20={class}(@,$,$,$,$,$,$,$,$,$,.USERDEFINED.,'Own');#21={class}(@);\
            #22={class}TYPE(@);#23=IFCRELDEFINESBYTYPE(@,$,$,(#21),#22);"
            ),
        );
        sound.breaks(rule, [".USERDEFINED.", ".NOTDEFINED."], "is NOTDEFINED, not USERDEFINED");
        sound.breaks(rule, ["(#21)", "(#20)"], "must be left to its type");
    }
}

#[test]
fn parts_and_sets() {
    let sound = project(
        IFC4,
        "#20=IFCSTAIR(@,$,$,$,#23);#21=IFCSLAB(@,$,$,$,#24);#22=IFCRELAGGREGATES(@,$,$,#20,(#21));\
        #23=IFCLOCALPLACEMENT($,$);#24=IFCLOCALPLACEMENT(#23,$);#25=IFCPROPERTYSET(@,'Own');",
    );
    sound.breaks("BLT003", ["IFCSLAB", "IFCBEAM"], "its part IfcBeam #21");
    sound.breaks("OJP001", ["(#23,$)", "($,$)"], "#21: its PlacementRelTo is not given");
    sound.breaks("PSE002", ["'Own'", "'PSET Own'"], "'PSET Own'");
}

#[test]
fn maps() {
    let sound = project(
        IFC4X3,
        "#20=IFCPROJECTEDCRS('EPSG:25832',$,$,'EPSG:5783',$,$,$);\
        #21=IFCMAPCONVERSION(#2,#20,1.,2.,3.,$,$,0.3048);#22=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Plan',2,$,$,$);\
        #23=IFCMAPCONVERSION(#22,#20,1.0,2.,3.,$,$,3.048E-1);\
        #24=IFCRIGIDOPERATION(#20,#20,IFCLENGTHMEASURE(1.),IFCLENGTHMEASURE(2.),$);",
    );
    sound.breaks("GRF001", ["1.0,2.", "5.,2."], "has the Eastings 5.");
    sound.breaks("GRF003", ["IFCPROJECTEDCRS", "IFCMATERIAL"], "#12: the file has no coordinate reference system");
    sound.breaks("GRF004", ["25832", "99999"], "its Name is 'EPSG:99999'");
    sound.keeps("GRF004", ["5783", "5181"]);
    sound.breaks("GRF004", ["5783", "1178"], "its VerticalDatum is 'EPSG:1178'");
    sound.breaks("GRF005", ["0.3048)", "$)"], "so it must be 0.3048");
    // This system's map is in US survey feet.
    sound.breaks("GRF005", ["25832", "2263"], "so it must be 0.99999");
    sound.breaks("GRF006", ["EPSG:25832", "Site grid"], "it has no IfcWellKnownText");
    sound.breaks("GRF007", ["5783", "4326"], "not a system of heights");
    sound.breaks("GRF008", ["IFCLENGTHMEASURE(2.)", "IFCREAL(2.)"], "its SecondCoordinate");
}

//! buildingSMART's agreements on representations, curves, profiles and shells.

use crate::support::*;

const CONTEXT: &str = "#99=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,0.001,$,$);";

#[test]
fn representations() {
    let sound = Sound::new(
        IFC4,
        "#1=IFCSPACE(@,$,$,$,$,#2);#2=IFCPRODUCTDEFINITIONSHAPE($,$,(#3,#4,#5));\
        #3=IFCSHAPEREPRESENTATION($,'Body','SweptSolid',());#4=IFCSHAPEREPRESENTATION($,'Box','BoundingBox',());\
        #5=IFCSHAPEREPRESENTATION($,'Axis','MappedRepresentation',(#6,#7));#6=IFCMAPPEDITEM(#8,$);#7=IFCMAPPEDITEM(#9,$);\
        #8=IFCREPRESENTATIONMAP($,#10);#9=IFCREPRESENTATIONMAP($,#11);\
        #10=IFCSHAPEREPRESENTATION($,'Axis','Curve2D',());#11=IFCSHAPEREPRESENTATION($,'Axis','Curve2D',(#1));",
    );
    sound.breaks("GEM002", ["(#3,#4", "(#4"], "no 'Body'");
    sound.breaks("GEM002", ["SweptSolid", "Brep"], "no 'FootPrint'");
    sound.breaks("GEM003", ["'Box'", "'Body'"], "#3 and #4 are both 'Body'");
    sound.breaks("GEM004", ["SweptSolid", "Sweptsolid"], "it is spelt 'SweptSolid'");
    sound.breaks("GEM004", ["'Box'", "'Body-Fallback'"], "which IFC4 does not have");
    sound.breaks("BBX001", ["BoundingBox", "Brep"], "must be 'BoundingBox'");
    sound.breaks("MPD001", ["'Axis','Mapped", "'Profile','Mapped"], "RepresentationIdentifier is 'Axis'");
    sound.breaks("MPD001", ["'Curve2D',(#1)", "'Curve3D',(#1)"], "RepresentationType is 'Curve3D'");
}

#[test]
fn polylines_by_the_files_precision() {
    let sound = Sound::new(
        IFC4,
        &format!(
            "{CONTEXT}#1=IFCCARTESIANPOINT((0.,0.));#2=IFCCARTESIANPOINT((4.,0.));\
        #3=IFCCARTESIANPOINT((4.,4.));#4=IFCCARTESIANPOINT((0.,4.));#5=IFCPOLYLINE((#1,#2,#3,#4,#1));\
        #6=IFCCARTESIANPOINT((0.0,0.));#7=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#5);"
        ),
    );
    sound.keeps("GEM111", ["(4.,4.)", "(4.,0.002)"]);
    sound.breaks("GEM111", ["(4.,4.)", "(4.,0.0005)"], "(#2 and #3) are both at (4, 0)");
    sound.breaks("GEM111", ["#4,#1)", "#4,#6)"], "not on the copy #6");
    sound.breaks("SWE001", ["#2,#3,#4", "#2,#4,#3"], "crosses or touches itself at (2, 2)");
    sound.breaks("SWE001", ["(0.,4.)", "(2.,0.0005)"], "#5: it crosses or touches");
}

#[test]
fn each_context_has_its_own_precision() {
    let sound = Sound::new(
        IFC4,
        &format!(
            "{CONTEXT}#98=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Plan',2,1.E-6,$,$);\
        #1=IFCCARTESIANPOINT((0.,0.));#2=IFCCARTESIANPOINT((0.0001,0.));#3=IFCCARTESIANPOINT((1.,1.));\
        #4=IFCPOLYLINE((#1,#2,#3));#5=IFCSHAPEREPRESENTATION(#98,$,$,(#4));"
        ),
    );
    sound.breaks("GEM111", ["(#98,", "(#99,"], "#4: its points 1 and 2");
}

#[test]
fn indexed_curves() {
    let sound = Sound::new(
        IFC4,
        &format!(
            "{CONTEXT}#1=IFCCARTESIANPOINTLIST2D(((0.,0.),(4.,0.),(5.,1.),(4.,2.),(0.,2.)));\
        #2=IFCINDEXEDPOLYCURVE(#1,(IFCLINEINDEX((1,2)),IFCARCINDEX((2,3,4)),IFCLINEINDEX((4,5,1))),$);\
        #3=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#2);"
        ),
    );
    sound.breaks("GEM112", ["(0.,2.)", "(4.,2.)"], "two points in a row at (4, 2)");
    sound.breaks("GEM113", ["(5.,1.)", "(4.0001,1.)"], "is straight");
    sound.breaks("SWE001", ["(5.,1.)", "(2.,1.)"], "#2: it crosses or touches");
}

#[test]
fn mirrored_profiles() {
    let sound = Sound::new(
        IFC4,
        "#1=IFCDIRECTION((1.,0.));#2=IFCDIRECTION((0.,1.));\
        #3=IFCCARTESIANTRANSFORMATIONOPERATOR2D(#1,#2,$,$);#4=IFCDERIVEDPROFILEDEF(.AREA.,$,$,#3,$);\
        #5=IFCEXTRUDEDAREASOLIDTAPERED($,$,$,1.,#4);",
    );
    sound.breaks("SWE002", ["(0.,1.)", "(0.,-1.)"], "mirrors it");
    sound.breaks("SWE002", ["IFCDERIVED", "IFCMIRRORED"], "#5: it tapers");
}

/// A pyramid #30 on a square. Its faces are #20 to #24, and their loops #120 to #124.
fn pyramid() -> Sound {
    let mut records = format!(
        "{CONTEXT}#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCCARTESIANPOINT((1.,0.,0.));\
        #3=IFCCARTESIANPOINT((1.,1.,0.));#4=IFCCARTESIANPOINT((0.,1.,0.));#5=IFCCARTESIANPOINT((0.,0.,1.));\
        #6=IFCCARTESIANPOINT((5.,0.,0.));#7=IFCCARTESIANPOINT((6.,0.,0.));#8=IFCCARTESIANPOINT((5.,1.,0.));\
        #30=IFCCLOSEDSHELL((#20,#21,#22,#23,#24));#31=IFCFACETEDBREP(#30);"
    );
    for (id, corners) in (20..).zip(["#4,#3,#2,#1", "#1,#2,#5", "#2,#3,#5", "#3,#4,#5", "#4,#1,#5"]) {
        records += &format!("#{id}=IFCFACE((#2{id}));#2{id}=IFCFACEBOUND(#1{id},.T.);#1{id}=IFCPOLYLOOP(({corners}));");
    }
    Sound::new(IFC4, &records)
}

#[test]
fn shells() {
    let sound = pyramid();
    sound.breaks("GEM001", [",#24)", ")"], "has a face on one side only (one of 3 faulty edges)");
    sound.breaks("GEM001", ["#121,.T.", "#121,.F."], "is run the same way");
    sound.breaks("BRP002", ["#1,#2,#5", "#6,#7,#8"], "2 pieces");
    sound.breaks("BRP003", ["(1.,1.,0.)", "(1.,1.,0.04)"], "#20: a corner lies 0.0");
    sound.keeps("BRP003", ["(1.,1.,0.)", "(1.,1.,0.002)"]);

    let tetrahedron = Sound::new(
        IFC4,
        "#1=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(0.,1.,0.),(0.,0.,1.)));\
        #2=IFCTRIANGULATEDFACESET(#1,$,.T.,((1,3,2),(1,2,4),(2,3,4),(3,1,4)),$);",
    );
    tetrahedron.breaks("GEM001", ["(1,3,2)", "(1,2,3)"], "is run the same way");
}

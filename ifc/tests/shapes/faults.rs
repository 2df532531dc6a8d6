//! What cannot be meshed is reported, and costs nothing else.

use crate::fixture::*;
use crate::places::moved;

/// Meshes the lines beside a sound element, which must survive. Element #1 must not be drawn.
#[track_caller]
fn refused(lines: &str, reason: &str) {
    let meshed = mesh(&(element(2, "IfcSlab", &block([0.0; 3], [1.0; 3])) + lines));
    meshed.says(reason).measures(2).volume(1.0);
    assert!(meshed.shape(1).is_none() && meshed.model.entity(1).unwrap().node().is_some());
}

#[test]
fn bad_numbers_and_missing_records() {
    for depth in ["-1.#IND", "nan.", "$", "1E300"] {
        refused(
            &element(1, "IfcWall", &format!("IfcExtrudedAreaSolid({},$,{Z},{depth})", rectangle(1.0, 1.0))),
            "has no valid Depth",
        );
    }
    refused(&element(1, "IfcWall", &extruded("#77", 1.0)), "refers to #77, which is not in the file");
    refused(&element(1, "IfcWall", "IfcMaterial('steel')"), "is not a shape");
}

#[test]
fn cycles() {
    let cube = block([0.0; 3], [1.0; 3]);
    let placed = product(1, "IfcWall", "#5", &representation("Body", &cube));
    refused(&(placed + "#5=IfcLocalPlacement(IfcLocalPlacement(#5,At(0,0,0)),At(1,0,0))"), "refers to itself");
    let wall = element(1, "IfcWall", "#5");
    for record in [
        format!("IfcMappedItem(IfcRepresentationMap(At(0,0,0),{}),{})", representation("Body", "#5"), moved(1.0)),
        format!("IfcBooleanResult(.DIFFERENCE.,#5,{cube})"),
        format!("IfcBooleanResult(.UNION.,#5,{cube})"),
        "IfcCsgSolid(#5)".to_owned(),
        format!("{}\n#6=IfcCompositeProfileDef(.AREA.,$,(#6),$)", extruded("#6", 1.0)),
    ] {
        refused(&format!("{wall}#5={record}"), "refers to itself");
    }
}

#[test]
fn maps_that_multiply_meet_a_limit() {
    let level = |id: u64| {
        let items = representation("Body", &format!("#{0},#{0}", id + 1));
        format!("#{id}=IfcMappedItem(IfcRepresentationMap(At(0,0,0),{items}),{})\n", moved(1.0))
    };
    let levels: String = (10..60).map(level).collect();
    refused(
        &(element(1, "IfcWall", "#10") + &levels + "#60=IfcSphere(At(0,0,0),1)"),
        "limit of 1000000 nested records",
    );
}

#[test]
fn one_bad_item_or_opening_leaves_the_rest_of_its_element() {
    let (cube, bad) = (block([0.0; 3], [1.0; 3]), "IfcSphere(At(0,0,0),$)");
    mesh(&element(1, "IfcWall", &format!("{bad},{cube}"))).says("a part is left out").measures(1).volume(1.0);
    let sheet = "IfcCurveBoundedPlane(IfcPlane(At(0,0,0.5)),IfcCircle(At(0,0),0.5),())";
    for opening in [bad, sheet] {
        let voided = element(1, "IfcWall", &cube)
            + &element(2, "IfcOpeningElement", opening)
            + "IfcRelVoidsElement('v',$,$,$,#1,#2)";
        mesh(&voided).says("warning: #1: a").measures(1).volume(1.0);
    }
}

#[test]
fn a_missing_placement_is_never_silent() {
    let lines =
        product(1, "IfcWall", "IfcLocalPlacement(#77,At(1,0,0))", &representation("Body", &block([0.0; 3], [1.0; 3])));
    mesh(&lines).says("#1: it is probably out of place").measures(1).volume(1.0);
}

#[test]
fn a_product_with_a_representation_and_nothing_drawn_says_why() {
    let line = "Line(P(0,0),P(5,0))";
    for (class, representations, reason) in [
        ("IfcWall", representation("Body", ""), "warning: #1: its body is empty"),
        ("IfcWall", representation("Axis", ""), "warning: #1: its representation holds nothing"),
        ("IfcWall", String::new(), "warning: #1: its representation holds nothing"),
        ("IfcSpace", representation("FootPrint", line), "note: #1: it has no body"),
        ("IfcAlignmentSegment", representation("Axis", line), "note: #1: it is not drawn"),
    ] {
        refused(&product(1, class, "$", &representations), reason);
    }
}

#[test]
fn nothing_is_dropped_or_defaulted_in_silence() {
    let cube = block([0.0; 3], [1.0; 3]);
    let beside_cube = |item: &str, words: &str| _ = mesh(&element(1, "IfcWall", &format!("{cube},{item}"))).says(words);
    beside_cube("IfcFacetedBrep(IfcClosedShell(()))", "has no face with an area");
    beside_cube(&extruded("IfcRoundedRectangleProfileDef(.AREA.,$,$,2,3,nan.)", 1.0), "has no valid RoundingRadius");
    beside_cube("IfcSweptDiskSolid(Line(P(0,0,0),P(1,0,0)),0.1,0.2,$,$)", "no wider than its bore");
    beside_cube(&extruded("IfcCircleProfileDef(.AREA.,$,$,1E5)", 1.0), "too long to be followed");
    let no_bound = "IfcPolygonalBoundedHalfSpace(IfcPlane(At(0,0,0.5)),.F.,At(0,0,0),Line(P(0,0),P(1,0)))";
    beside_cube(&format!("IfcBooleanResult(.DIFFERENCE.,{cube},{no_bound})"), "encloses no area");

    for shape in
        [representation("Box", "IfcBoundingBox(P(0,0,0),1,1,1)"), representation("Body", "Line(P(0,0),P(1,0))")]
    {
        let opening = product(2, "IfcOpeningElement", "$", &shape) + "IfcRelVoidsElement('v',$,$,$,#1,#2)";
        mesh(&(element(1, "IfcWall", &cube) + &opening)).says("#2 is not applied").measures(1).volume(1.0);
    }
}

#[test]
fn a_shortfall_of_a_shared_shape_is_reported_on_every_element_that_has_it() {
    let instance =
        crate::places::mapped("At(0,0,0)", &extruded("IfcCircleProfileDef(.AREA.,$,$,1E5)", 1.0), &moved(0.0));
    let meshed = mesh(&(element(1, "IfcSlab", &instance) + &element(2, "IfcSlab", &instance)));
    meshed.says("#1: a curve is too long").says("#2: a curve is too long");
}

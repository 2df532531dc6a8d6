//! Alignments from their design parameters, their stations, and what is placed and swept along them.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec3, dvec3};
use wythe_ifc::shapes::{Alignment, alignments, world_from_node};

use crate::fixture::*;
use crate::sweeps::{along, straight};

fn bend(start: &str, radii: &str, length: f64, kind: &str) -> String {
    format!("IfcAlignmentHorizontalSegment($,$,P({start}),0,{radii},{length},$,.{kind}.)")
}

fn eastward(length: f64) -> String {
    bend("0,0", "0,0", length, "LINE")
}

/// A layout of the alignment #1. `rest` is what follows a product's attributes.
fn layout(id: u64, class: &str, rest: &str, segments: &[String]) -> String {
    let segments: Vec<_> = segments.iter().map(|it| format!("IfcAlignmentSegment($,$,$,$,$,$,$,{it})")).collect();
    format!(
        "#{id}={class}('{id}',$,$,$,$,$,${rest})\nIfcRelNests('n',$,$,$,#1,(#{id}))\nIfcRelNests('n',$,$,$,#{id},({}))\n",
        segments.join(",")
    )
}

fn plan(segments: &[String]) -> String {
    "#1=IfcAlignment('1',$,$,$,$,$,$,$)\n".to_owned() + &layout(2, "IfcAlignmentHorizontal", "", segments)
}

fn grade(values: &str) -> String {
    layout(3, "IfcAlignmentVertical", "", &[format!("IfcAlignmentVerticalSegment($,$,{values})")])
}

/// The alignment #1, with a curve as well as its parameters.
fn with_curve(segments: &[String], curve: &str) -> String {
    product(1, "IfcAlignment", "$", &representation("Axis", curve)) + &layout(2, "IfcAlignmentHorizontal", "", segments)
}

fn chain(segment: &str) -> String {
    format!("IfcCompositeCurve(({segment}),.F.)")
}

#[track_caller]
fn line_of(meshed: &Meshed) -> Alignment {
    alignments(&meshed.model).0.pop().unwrap_or_else(|| panic!("no line: {}", meshed.messages))
}

#[track_caller]
fn clean_line(lines: &str) -> Alignment {
    let meshed = mesh(lines);
    assert_eq!(meshed.messages, "");
    line_of(&meshed)
}

#[track_caller]
fn check_point(got: DVec3, wanted: [f64; 3]) {
    assert!(got.distance(wanted.into()) < 2e-4, "{got}, not {wanted:?}");
}

fn place_of(meshed: &Meshed, id: u64) -> glam::DAffine3 {
    let node = meshed.model.tree().nodes().find(|&node| meshed.model.node(node).id() == id);
    world_from_node(&meshed.model, node.unwrap()).unwrap()
}

#[test]
fn parameters_alone_are_drawn_to_a_millimetre() {
    let meshed = mesh(&plan(&[eastward(30.0), bend("30,0", "-400,-400", 400.0 * FRAC_PI_2, "CIRCULARARC")]));
    let runs = &meshed.shape(1).unwrap().drawing.polylines;
    check_point(*runs.last().unwrap().last().unwrap(), [430.0, -400.0, 0.0]);
    for chord in runs.iter().flat_map(|run| run.windows(2)).filter(|chord| chord[0].x >= 30.0) {
        let radius = chord[0].midpoint(chord[1]).distance(dvec3(30.0, -400.0, 0.0));
        assert!((radius - 400.0).abs() < 1e-3, "{radius}");
    }
}

#[test]
fn each_transition_ends_as_far_aside_as_its_law_takes_it() {
    // On so gentle a curve, the end lies aside by L² / R times the double integral of the law.
    let pi_squared = std::f64::consts::PI.powi(2);
    for (kind, share) in [
        ("CLOTHOID", 1.0 / 6.0),
        ("CUBIC", 1.0 / 6.0),
        ("BLOSSCURVE", 3.0 / 20.0),
        ("COSINECURVE", 0.25 - 1.0 / pi_squared),
        ("SINECURVE", 1.0 / 6.0 - 0.25 / pi_squared),
        ("HELMERTCURVE", 7.0 / 48.0),
        ("VIENNESEBEND", 5.0 / 36.0),
    ] {
        let end = clean_line(&plan(&[bend("0,0", "0,5000", 100.0, kind)])).track.point(100.0);
        assert!((end.y - 2.0 * share).abs() < 1e-4, "{kind}: {end}");
    }
}

#[test]
fn each_vertical_curve_rises_by_its_own_law() {
    let height = |values| clean_line(&(plan(&[eastward(60.0)]) + &grade(values))).track.point(30.0).z;
    assert!((height("0,60,5,0.02,0.02,$,.CONSTANTGRADIENT.") - 5.6).abs() < 1e-4);
    assert!((height("0,60,5,0,0.75,$,.PARABOLICARC.") - 10.625).abs() < 1e-4);
    // A gradient of 3 in 4 is reached after 60 m on a radius of 100 m.
    assert!((height("0,60,5,0,0.75,100,.CIRCULARARC.") - (105.0 - 9100f64.sqrt())).abs() < 1e-4);
}

#[test]
fn cant_is_the_right_rail_less_the_left() {
    let ramp = "IfcAlignmentCantSegment($,$,0,100,0,-0.04,0,0.12,.BLOSSCURVE.)".to_owned();
    let line = clean_line(&(plan(&[eastward(100.0)]) + &layout(4, "IfcAlignmentCant", ",1.5", &[ramp])));
    // A quarter of the way, a Bloss curve has made 5 / 32 of its change.
    assert!((line.cant_at(25.0).unwrap() - 0.025).abs() < 1e-4);
    assert_eq!(clean_line(&plan(&[eastward(100.0)])).cant_at(25.0), None);
}

#[test]
fn a_curve_that_parts_from_the_parameters_is_reported() {
    let shifted = |y: f64| mesh(&with_curve(&[eastward(50.0)], &chain(&straight(&format!("At(0,{y})"), 50.0))));
    assert_eq!(shifted(0.0008).messages, "");
    let meshed = shifted(0.004);
    check_point(line_of(meshed.says("parts from its design parameters by 4.0 mm")).track.point(9.0), [9.0, 0.0, 0.0]);
}

#[test]
fn a_bad_segment_costs_only_itself() {
    for bad in [bend("10,0", "0,0", -5.0, "LINE"), bend("10,0", "0,1.E-9", 5.0, "CLOTHOID")] {
        let meshed = mesh(&plan(&[eastward(10.0), bad, bend("15,0", "0,0", 10.0, "LINE")]));
        check_point(line_of(meshed.says("replaced by a straight line")).track.point(25.0), [25.0, 0.0, 0.0]);
    }
    mesh(&plan(&[eastward(10.0), bend("10,1", "0,0", 10.0, "LINE")])).says("the widest gap is 1.000 m, at 10.0 m");
    let meshed = mesh(&(plan(&[eastward(90.0)]) + &grade("0,20,5,0,0,$,.CONSTANTGRADIENT.")));
    check_point(line_of(meshed.says("covers only 0.0 m to 20.0 m")).track.point(80.0), [80.0, 0.0, 5.0]);
}

#[test]
fn directions_are_in_the_projects_unit_unless_the_joints_prove_them_radians() {
    let radians = "IfcSIUnit(*,.PLANEANGLEUNIT.,$,.RADIAN.)";
    let degree = format!("IfcMeasureWithUnit(IFCPLANEANGLEMEASURE({}),{radians})", 1f64.to_radians());
    let units = format!("{METRES},IfcConversionBasedUnit($,.PLANEANGLEUNIT.,'degree',{degree})");
    for direction in [90.0, FRAC_PI_2] {
        let northward = |at| format!("IfcAlignmentHorizontalSegment($,$,P({at}),{direction},0,0,10,$,.LINE.)");
        // The wrong unit leaves a gap after the straight, and only a kink after the arc.
        for first in [northward("10,0"), bend("0,0", "10,10", 10.0 * FRAC_PI_2, "CIRCULARARC")] {
            let meshed = mesh_in("IFC4X3_ADD2", &units, &plan(&[first, northward("10,10")]));
            let track = line_of(&meshed).track;
            check_point(track.point(track.length()), [10.0, 20.0, 0.0]);
            assert_eq!(meshed.messages.contains("read in radians"), direction != 90.0, "{}", meshed.messages);
        }
    }
}

#[test]
fn stations_follow_the_start_and_the_equations() {
    let text = include_bytes!("../../../tests/fixtures/railway.ifc");
    let model = wythe_ifc::Model::from_bytes("railway.ifc", text.to_vec()).unwrap();
    let line = alignments(&model).0.remove(0);
    assert_eq!([0.0, 149.0, 175.5].map(|at| line.label_at(at)), ["1+000.00", "1+149.00", "2+025.50"]);
    let distance = |text| line.stationing.distance_of(line.stationing.parse(text)?);
    assert_eq!(["2+010", "1020,5", "1+500", "north"].map(distance), [Some(160.0), Some(20.5), None, None]);
    assert_eq!(line.stationing.label(-8.254), "-0+008.25");
}

#[test]
fn a_draft_in_feet_counts_hundreds_from_its_start_station() {
    let foot =
        format!("IfcConversionBasedUnit($,.LENGTHUNIT.,'foot',IfcMeasureWithUnit(IFCLENGTHMEASURE(0.3048),{METRES}))");
    let lines = "#1=IfcAlignment('1',$,$,$,$,$,$,$)\n".to_owned()
        + &layout(2, "IfcAlignmentHorizontal", ",4100", &[eastward(500.0)]);
    assert_eq!(line_of(&mesh_in("IFC4X3_RC3", &foot, &lines)).label_at(30.48), "42+00.00");
}

#[test]
fn a_linear_placement_follows_its_alignments_own_placement() {
    let curve = chain(&straight("At(0,0)", 50.0));
    let turned = "IfcLocalPlacement($,IfcAxis2Placement3D(P(100,200,10),$,D(0,1,0)))";
    let sign = format!("#5=IfcSign('5',$,$,$,$,IfcLinearPlacement($,{},$),$)", along(30.0, 2.0, &curve));
    let meshed = mesh(&(product(1, "IfcAlignment", turned, &representation("Axis", &curve)) + &sign));
    check_point(place_of(&meshed, 5).translation, [98.0, 230.0, 10.0]);
    check_point(line_of(&meshed).track.point(30.0), [100.0, 230.0, 10.0]);
}

#[test]
fn the_parameters_stand_in_for_a_curve_that_cannot_be_read() {
    let curve = chain("IfcCurveSegment(.CONTINUOUS.,At(0,0),IFCLENGTHMEASURE(0),IFCLENGTHMEASURE(50),#9)");
    let placement = format!("IfcLinearPlacement($,{},$)", along(30.0, 2.0, &curve));
    let sign = product(5, "IfcSign", &placement, &representation("Body", &block([0.0; 3], [1.0; 3])));
    let meshed = mesh(&(with_curve(&[eastward(50.0)], &curve) + &sign + "#9=IFCVIENNESEBEND(At(0,0),0)"));
    meshed.says("follows its alignment's design parameters").measures(5).bounds([30.0, 2.0, 0.0], [31.0, 3.0, 1.0]);
}

/// 40 m east and a quarter circle to the right, level at 8 m for 40 m and then a crest. The left rail is up by half
/// the gauge, which is a roll of 30°.
const EARLY_CURVE: &str = "
    #20=IFCLINESEGMENT2D(P(0,0),0,40)
    #21=IFCCIRCULARARCSEGMENT2D(P(40,0),0,157.0796327,100,.F.)
    #22=IFCALIGNMENT2DHORIZONTALSEGMENT($,$,$,#20)
    #23=IFCALIGNMENT2DHORIZONTALSEGMENT($,$,$,#21)
    #24=IFCALIGNMENT2DHORIZONTAL(500,(#22,#23))
    #25=IFCALIGNMENT2DVERSEGLINE($,$,$,0,40,8,0)
    #26=IFCALIGNMENT2DVERSEGPARABOLICARC($,$,$,40,157.0796327,8,0,5000,.T.)
    #27=IFCALIGNMENT2DVERTICAL((#25,#26))
    #28=IFCALIGNMENTCURVE(#24,#27,$)
    #29=IFCALIGNMENT2DCANTSEGLINE($,$,$,0,200,0.375,$,-0.375,$)
    #30=IFCALIGNMENT2DCANT((#29),1.5)
    #31=IFCDISTANCEEXPRESSION(10,$,$,$,.T.)
    #32=IFCDISTANCEEXPRESSION(30,$,$,$,.T.)
    #1=IfcAlignment('1',$,$,$,$,$,$,#28,$)
";

#[test]
fn the_alignment_curve_of_ifc4x1() {
    let line = line_of(&mesh_in("IFC4X1", METRES, EARLY_CURVE));
    check_point(line.track.point(197.0796), [140.0, -100.0, 8.0 - 157.0796f64.powi(2) / 10_000.0]);
    assert_eq!(line.label_at(20.0), "0+520.00");
    let clothoid = "IFCALIGNMENT2DVERSEGTRANSITION($,$,$,40,157.0796327,8,0,$,5000,.T.,.T.,.CLOTHOIDCURVE.)";
    let parabola = "IFCALIGNMENT2DVERSEGPARABOLICARC($,$,$,40,157.0796327,8,0,5000,.T.)";
    let line = line_of(&mesh_in("IFC4X3_RC1", METRES, &EARLY_CURVE.replace(parabola, clothoid)));
    assert!((line.track.point(197.0796).z - 8.0 - 157.0796f64.powi(2) / 30_000.0).abs() < 2e-4);
}

#[test]
fn the_first_drafts_placements_and_sweeps_lean_with_the_cant() {
    let lines = format!(
        "{EARLY_CURVE}#40=IFCLINEARPLACEMENTWITHINCLINATION($,#28,#31,$,$,#30)\n#5=IfcSign('5',$,$,$,$,#40,$)\n\
         #41=IFCINCLINEDREFERENCESWEPTAREASOLID({},$,#28,#31,#32,$,#30)\n{}",
        rectangle(2.0, 0.2),
        element(6, "IfcRail", "#41")
    );
    let (meshed, cosine) = (mesh_in("IFC4X3_RC1", METRES, &lines), 0.75f64.sqrt());
    check_point(place_of(&meshed, 5).transform_point3(DVec3::Y), [10.0, cosine, 8.5]);
    let [aside, up] = [cosine + 0.05, 0.5 + 0.1 * cosine];
    meshed.measures(6).volume(8.0).bounds([10.0, -aside, 8.0 - up], [30.0, aside, 8.0 + up]);
}

#[test]
fn the_drafts_give_a_sections_place_as_a_bare_measure() {
    let (curve, profile) = (chain(&straight("At(0,0)", 50.0)), rectangle(2.0, 1.0));
    for places in [
        "IFCNONNEGATIVELENGTHMEASURE(10),IFCNONNEGATIVELENGTHMEASURE(30)",
        "IFCPARAMETERVALUE(0.2),IFCPARAMETERVALUE(0.6)",
    ] {
        let solid = format!("IfcSectionedSolidHorizontal({curve},({profile},{profile}),({places}),.T.)");
        let meshed = mesh_in("IFC4X3_RC3", METRES, &element(1, "IfcCourse", &solid));
        meshed.measures(1).volume(40.0).bounds([10.0, -1.0, -0.5], [30.0, 1.0, 0.5]);
    }
}

#[test]
fn a_drafts_class_is_read_as_its_counterpart() {
    let meshed = mesh(&element(1, "IFCSOLIDSTRATUM", &block([0.0; 3], [1.0; 3])));
    meshed.says("'IFCSOLIDSTRATUM' is read as IfcGeotechnicalStratum").measures(1).volume(1.0);
    let end = |spiral: &str| {
        let curve = chain("IfcCurveSegment(.CONTINUOUS.,At(0,0),IFCLENGTHMEASURE(0),IFCLENGTHMEASURE(100),#9)");
        let lines = product(1, "IfcAlignment", "$", &representation("Axis", &curve)) + "#9=" + spiral;
        line_of(&mesh(&lines)).track.point(100.0).y
    };
    // Both lead from a straight to a radius of 5000 m.
    let pi_squared = std::f64::consts::PI.powi(2);
    assert!((end("IFCCOSINE(At(0,0),-10000,10000)") - (0.5 - 2.0 / pi_squared)).abs() < 1e-4);
    assert!((end("IFCSINE(At(0,0),-31415.93,707.1068,$)") - (1.0 / 3.0 - 0.5 / pi_squared)).abs() < 1e-4);
}

#[test]
fn a_survey_point_shows_beside_elements_and_a_note_does_not() {
    let point = |id: u64, kind: &str| {
        let shape = format!("IfcProductDefinitionShape($,$,({}))", representation("Annotation", "P(1,2,3)"));
        format!("#{id}=IfcAnnotation('{id}',$,$,$,$,$,{shape},.{kind}.)\n")
    };
    let meshed = mesh(&(point(1, "SURVEY") + &point(2, "SYMBOL") + &element(3, "IfcWall", &block([0.0; 3], [1.0; 3]))));
    assert_eq!(meshed.shape(1).unwrap().drawing.points, [dvec3(1.0, 2.0, 3.0)]);
    assert!(meshed.shape(2).is_none());
}

//! Structural analysis models, and the space boundaries of energy models.

use glam::{DVec3, dvec3};
use wythe_ifc::shapes::{Arrow, BoundaryKind, Overlay, SupportKind, boundaries, overlay, structure};

use crate::fixture::*;

const EDGE: &str = "IfcEdge(IfcVertexPoint(P(0,0,0)),IfcVertexPoint(P(4,0,0)))";

/// A structural item. `rest` is what follows its representation.
fn item(id: u64, class: &str, topology: &str, rest: &str) -> String {
    let shape = format!("IfcProductDefinitionShape($,$,(IfcTopologyRepresentation($,'Reference',$,({topology}))))");
    format!("#{id}={class}('{id}',$,$,$,$,$,{shape},{rest})\n")
}

fn bar(axis: &str) -> String {
    item(1, "IfcStructuralCurveMember", EDGE, &format!(".RIGID_JOINED_MEMBER.,{axis}"))
}

fn with_solids(lines: &str) -> Meshed {
    let meshed = mesh(lines);
    let (shapes, diagnostics) = overlay(&meshed.model, Overlay::Profile);
    Meshed { shapes, messages: diagnostics.iter().map(ToString::to_string).collect(), ..meshed }
}

#[test]
fn a_bar_hangs_from_its_cardinal_point() {
    let profiles = format!("IfcMaterialProfileSet($,$,(IfcMaterialProfile($,$,$,{},$,$)),$)", rectangle(0.2, 0.4));
    let with_point = |number: u32| {
        let usage = format!("IfcMaterialProfileSetUsage({profiles},{number},$)");
        with_solids(&format!("{}IfcRelAssociatesMaterial('m',$,$,$,(#1),{usage})", bar(Z)))
    };
    with_point(5).clean(1).volume(0.32).bounds([0.0, -0.1, -0.2], [4.0, 0.1, 0.2]);
    // The line is at the top left, so the bar lies under it and to its right.
    with_point(7).clean(1).bounds([0.0, -0.2, -0.4], [4.0, 0.0, 0.0]);
    with_solids(&bar(Z)).says("has no profile");
}

#[test]
fn a_bar_tapers_to_its_end_profile() {
    let set = |depth| format!("IfcMaterialProfileSet($,$,(IfcMaterialProfile($,$,$,{},$,$)),$)", rectangle(0.2, depth));
    let usage = format!("IfcMaterialProfileSetUsageTapering({},8,$,{},$)", set(0.6), set(0.2));
    let meshed = with_solids(&format!("{}IfcRelAssociatesMaterial('m',$,$,$,(#1),{usage})", bar(Z)));
    meshed.clean(1).volume(0.32).bounds([0.0, -0.1, -0.6], [4.0, 0.1, 0.0]);
}

/// 6 m by 4 m, 3 m up.
fn shell() -> String {
    let bound = "IfcFaceBound(IfcPolyLoop((P(0,0,3),P(6,0,3),P(6,4,3),P(0,4,3))),.T.)";
    let face = format!("IfcFaceSurface(({bound}),IfcPlane(At(0,0,3)),.T.)");
    item(1, "IfcStructuralSurfaceMember", &face, ".SHELL.,0.2")
}

#[test]
fn a_load_that_varies_over_a_face_has_an_arrow_at_each_sample() {
    let [light, heavy] = [-2, -5].map(|z| format!("IfcStructuralLoadPlanarForce($,$,$,{z}.)"));
    let load = format!("IfcStructuralLoadConfiguration($,({light},{light},{heavy}),((0.,0.),(6.,0.),(6.,4.)))");
    let action = format!("#2=IfcStructuralSurfaceAction('2',$,$,$,$,$,$,{load},.GLOBAL_COORDS.,$,$,.BILINEAR.)");
    let meshed = mesh(&format!("{}{action}\nIfcRelConnectsStructuralActivity('c',$,$,$,#1,#2)", shell()));
    let arrows = structure(&meshed.model).0.load_cases.remove(0).loads.remove(0).arrows;
    let found = Vec::from_iter(arrows.iter().map(|arrow| (arrow.at.to_array(), arrow.vector.z)));
    assert_eq!(found, [([0.0, 0.0, 3.0], -2.0), ([6.0, 0.0, 3.0], -2.0), ([6.0, 4.0, 3.0], -5.0)]);
}

#[test]
fn a_shell_has_half_its_thickness_to_each_side() {
    let meshed = with_solids(&shell());
    meshed.clean(1).volume(4.8).genus(0).bounds([0.0, 0.0, 2.9], [6.0, 4.0, 3.1]);
}

#[test]
fn a_support_is_known_by_what_it_holds() {
    let kind = |freedoms: &str| {
        let value = |letter| if letter == 'K' { "5000.".to_owned() } else { format!("IFCBOOLEAN(.{letter}.)") };
        let condition =
            format!("IfcBoundaryNodeCondition($,{}),$", Vec::from_iter(freedoms.chars().map(value)).join(","));
        let meshed = mesh(&item(1, "IfcStructuralPointConnection", "IfcVertexPoint(P(1,2,3))", &condition));
        let support = structure(&meshed.model).0.supports.pop()?;
        assert_eq!(support.places, [dvec3(1.0, 2.0, 3.0)]);
        Some(support.kind)
    };
    use SupportKind::*;
    let kinds = ["TTTTTT", "TTTFFT", "FFTFFF", "TTKFFF", "FFFFFF"].map(kind);
    assert_eq!(kinds, [Some(Fixed), Some(Pinned), Some(Sliding), Some(Spring), None]);
}

/// Of a load on a bar whose own z is the model's y. It is in its case through a group.
fn arrows(load: &str, coordinates: &str, shape: &str) -> Vec<Arrow> {
    let lines = format!(
        "{}#2=IfcStructuralCurveAction('2',$,$,$,$,$,$,{load},.{coordinates}.,$,$,.{shape}.)
        IfcRelConnectsStructuralActivity('c',$,$,$,#1,#2)
        #3=IfcStructuralLoadGroup('3',$,'Gusts',$,$,.LOAD_GROUP.)
        #4=IfcStructuralLoadCase('4',$,'Wind',$,$,.LOAD_CASE.)
        IfcRelAssignsToGroup('g',$,$,$,(#2),$,#3)
        IfcRelAssignsToGroup('g',$,$,$,(#3),$,#4)",
        bar("D(0,1,0)")
    );
    let mut cases = structure(&mesh(&lines).model).0.load_cases;
    assert_eq!(Vec::from_iter(cases.iter().map(|case| case.name.as_str())), ["Wind"]);
    cases.remove(0).loads.remove(0).arrows
}

#[test]
fn a_load_varies_along_its_bar_and_may_act_in_the_bars_own_axes() {
    let force = |z: f64| format!("IfcStructuralLoadLinearForce($,$,$,{z},$,$,$)");
    let rising = format!("IfcStructuralLoadConfiguration($,({},{}),((1.),(3.)))", force(-100.0), force(-300.0));
    let found = arrows(&rising, "GLOBAL_COORDS", "LINEAR");
    assert_eq!((found[0].at.x, found[found.len() - 1].at.x), (1.0, 3.0));
    assert!(found.iter().all(|arrow| arrow.vector.abs_diff_eq(DVec3::NEG_Z * 100.0 * arrow.at.x, 1e-9)));
    let found = arrows(&force(50.0), "LOCAL_COORDS", "CONST");
    assert!(found.len() > 2 && found.iter().all(|arrow| arrow.vector.abs_diff_eq(DVec3::Y * 50.0, 1e-9)));
}

#[test]
fn reactions_are_kept_apart_from_loads() {
    let lines = item(1, "IfcStructuralPointConnection", "IfcVertexPoint(P(0,0,0))", "$,$")
        + "#2=IfcStructuralPointReaction('2',$,$,$,$,$,$,IfcStructuralLoadSingleForce($,$,$,7.,$,28.,$),.GLOBAL_COORDS.)
        IfcRelConnectsStructuralActivity('c',$,$,$,#1,#2)
        #3=IfcStructuralResultGroup('3',$,$,$,$,$,IfcStructuralLoadCase('4',$,'Snow',$,$,.LOAD_CASE.),.T.)
        IfcRelAssignsToGroup('g',$,$,$,(#2),$,#3)";
    let [snow, result] = &structure(&mesh(&lines).model).0.load_cases[..] else { panic!("two cases are wanted") };
    assert!(snow.loads.is_empty() && result.is_result && result.name == "Reactions to Snow");
    let found = Vec::from_iter(result.loads[0].arrows.iter().map(|arrow| (arrow.vector, arrow.is_moment)));
    assert_eq!(found, [(DVec3::Z * 7.0, false), (DVec3::Y * 28.0, true)]);
}

#[test]
fn a_boundary_lies_in_its_spaces_coordinates_and_has_its_net_area() {
    let outer = "Line(P(0,0),P(5,0),P(5,3),P(0,3),P(0,0))";
    let hole = "Line(P(1,1),P(2,1),P(2,2),P(1,2),P(1,1))";
    let face = format!("IfcConnectionSurfaceGeometry(IfcCurveBoundedPlane(IfcPlane(At(0,0,0)),{outer},({hole})),$)");
    let lines = format!(
        "#1=IfcSpace('1',$,$,$,$,IfcLocalPlacement($,At(0,0,6)),$)
        #2=IfcSlab('2',$,$,$,$,$,$)
        #3=IfcRelSpaceBoundary2ndLevel('3',$,$,$,#1,#2,{face},.PHYSICAL.,.EXTERNAL_EARTH.)
        #4=IfcRelSpaceBoundary('4',$,$,$,#1,$,$,.VIRTUAL.,.INTERNAL.)
        #5=IfcRelSpaceBoundary('5',$,$,$,#1,#2,IfcConnectionSurfaceGeometry($,$),.PHYSICAL.,.INTERNAL.)"
    );
    let (mut found, faults) = boundaries(&mesh(&lines).model);
    found.sort_by_key(|boundary| boundary.id);
    let summary = Vec::from_iter(found.iter().map(|it| (it.kind, it.area().map(f64::round), it.element.is_some())));
    use BoundaryKind::*;
    assert_eq!(summary, [(External, Some(14.0), true), (Virtual, None, false), (Internal, None, true)]);
    let face = found[0].face.as_ref().unwrap();
    assert_eq!(face.mesh.bounds.transformed(&face.world_from_mesh).max, dvec3(5.0, 3.0, 6.0));
    assert!(faults.len() == 1 && faults[0].to_string().contains("#5"), "{faults:?}");
}

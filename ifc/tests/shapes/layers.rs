//! Bodies parted into their material layers, which are 100, 50 and 150 mm thick.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::{DAffine3, DVec3};
use wythe_ifc::quantities::measure;
use wythe_ifc::shapes::{Layers, NoLayers, layers};

use crate::fixture::*;

const THICKNESSES: [f64; 3] = [0.1, 0.05, 0.15];
/// How deep the middle of each layer lies.
const MIDDLES: [f64; 3] = [0.05, 0.125, 0.225];
const SET: &str = "IfcMaterialLayerSet((IfcMaterialLayer(IfcMaterial('a'),0.1),IfcMaterialLayer(IfcMaterial('film'),0),IfcMaterialLayer($,0.05),IfcMaterialLayer(IfcMaterial('c'),0.15)))";
const TURNED: &str = "IfcLocalPlacement($,IfcAxis2Placement3D(P(500,70,3),$,D(3,4,0)))";

fn usage(direction: &str, sense: &str, offset: f64) -> String {
    format!("IfcMaterialLayerSetUsage({SET},.{direction}.,.{sense}.,{offset})")
}

struct Element<'a> {
    class: &'a str,
    body: &'a str,
    axis: Option<&'a str>,
    opening: Option<&'a str>,
}

const WALL: Element = Element { class: "IfcWall", body: "", axis: None, opening: None };
const SLAB: Element = Element { class: "IfcSlab", ..WALL };

impl Element<'_> {
    fn parted(&self, material: &str) -> Result<Layers, NoLayers> {
        let axis = self.axis.map_or(String::new(), |axis| representation("Axis", axis) + ",");
        let mut lines = product(1, self.class, TURNED, &(axis + &representation("Body", self.body)));
        lines += &format!("IfcRelAssociatesMaterial('m',$,$,$,(#1),{material})\n");
        if let Some(opening) = self.opening {
            lines += &product(2, "IfcOpeningElement", TURNED, &representation("Body", opening));
            lines += "IfcRelVoidsElement('v',$,$,$,#1,#2)\n";
        }
        let meshed = mesh(&lines);
        assert_eq!(meshed.messages, "");
        let shape = meshed.shape(1).unwrap();
        layers(&meshed.model, shape.node, &shape.pieces, &DAffine3::IDENTITY)
    }

    /// `face` gives the area of a layer's middle from its depth.
    #[track_caller]
    fn has_faces(&self, material: &str, share: f64, genus: u32, face: impl Fn(f64) -> f64) -> Layers {
        let parted = self.parted(material).unwrap();
        assert!(parted.layers.iter().map(|layer| layer.item).eq([0, 2, 3]));
        for (index, layer) in parted.layers.iter().enumerate() {
            let (measures, wanted) = (measure(&layer.pieces), THICKNESSES[index] * face(MIDDLES[index]));
            let volume = measures.volume.unwrap();
            assert!((volume - wanted).abs() <= wanted * share, "layer {index}: {volume}, not {wanted}");
            assert_eq!(measures.genus, Some(genus), "layer {index}");
        }
        parted
    }
}

fn plan(curve: &str) -> String {
    extruded(&format!("IfcArbitraryClosedProfileDef(.AREA.,$,{curve})"), 3.0)
}

/// A quarter turn about the origin.
fn arc(radius: f64) -> String {
    format!("IfcTrimmedCurve(IfcCircle(At(0,0),{radius}),(P({radius},0)),(P(0,{radius})),.T.,.CARTESIAN.)")
}

fn curved_wall() -> String {
    let segment = |curve: String, sense: char| format!("IfcCompositeCurveSegment(.CONTINUOUS.,.{sense}.,{curve})");
    plan(&format!("IfcCompositeCurve(({},{}),.F.)", segment(arc(5.3), 'T'), segment(arc(5.0), 'F')))
}

#[test]
fn clipped_and_mitred_straight_walls() {
    let top = "IfcHalfSpaceSolid(IfcPlane(IfcAxis2Placement3D(P(0,0,3),D(0,1,1),$)),.F.)";
    let body =
        format!("IfcBooleanClippingResult(.DIFFERENCE.,{},{top})", plan("Line(P(0,0),P(6,0),P(6,0.3),P(0,0.3))"));
    let window = block([1.0, -1.0, 1.0], [1.0, 2.0, 1.0]);
    let wall = Element { body: &body, axis: Some("Line(P(0,0),P(6,0))"), opening: Some(&window), ..WALL };
    let parted = wall.has_faces(&usage("AXIS2", "POSITIVE", 0.0), 1e-5, 1, |depth| 6.0 * (3.0 - depth) - 1.0);
    assert!(parted.direction.abs_diff_eq(DVec3::new(-0.8, 0.6, 0.0), 1e-9) && !parted.is_order_assumed);
    wall.has_faces(&usage("AXIS2", "NEGATIVE", 0.3), 1e-5, 1, |depth| 6.0 * (2.7 + depth) - 1.0);

    let mitred = plan("Line(P(0,0),P(6,0),P(5.7,0.3),P(0.3,0.3))");
    assert!(Element { body: &mitred, ..WALL }.has_faces(SET, 1e-5, 0, |depth| 18.0 - 6.0 * depth).is_order_assumed);
}

#[test]
fn a_wall_on_an_arc_or_a_spline_with_a_window() {
    let (body, window) = (curved_wall(), block([2.0, 3.0, 1.0], [0.2, 3.0, 1.0]));
    let face = |radius: f64| radius * (3.0 * FRAC_PI_2 - (2.2 / radius).asin() + (2.0 / radius).asin());
    let spline = "IfcRationalBSplineCurveWithKnots(2,(P(5,0),P(5,5),P(0,5)),.UNSPECIFIED.,.F.,.F.,(3,3),(0,1),.UNSPECIFIED.,(1,0.70710678,1))";
    for axis in [&arc(5.0), spline] {
        let wall = Element { body: &body, axis: Some(axis), opening: Some(&window), ..WALL };
        wall.has_faces(&usage("AXIS2", "NEGATIVE", 0.0), CURVED, 1, |depth| face(5.0 + depth));
        wall.has_faces(&usage("AXIS2", "POSITIVE", -0.3), CURVED, 1, |depth| face(5.3 - depth));
        // An offset that is wrong is found from the body.
        wall.has_faces(&usage("AXIS2", "POSITIVE", 0.15), CURVED, 1, |depth| face(5.3 - depth));
    }
}

#[test]
fn a_wall_round_a_corner_and_one_all_the_way_round() {
    // Its first end reaches past its axis.
    let body = plan("Line(P(-0.5,0),P(4,0),P(4,3),P(3.7,3),P(3.7,0.3),P(-0.5,0.3))");
    let wall = Element { body: &body, axis: Some("Line(P(0,0),P(4,0),P(4,3))"), ..WALL };
    wall.has_faces(&usage("AXIS2", "POSITIVE", 0.0), 1e-5, 0, |depth| 3.0 * (7.5 - 2.0 * depth));

    let body = extruded("IfcCircleHollowProfileDef(.AREA.,$,$,4,0.3)", 3.0);
    let tank = Element { body: &body, axis: Some("IfcCircle(At(0,0),4)"), ..WALL };
    tank.has_faces(&usage("AXIS2", "POSITIVE", 0.0), CURVED, 1, |depth| 6.0 * PI * (4.0 - depth));
}

#[test]
fn sloping_walls_slabs_and_roofs() {
    // Its layers are measured level.
    let leaning = format!("IfcExtrudedAreaSolid({},$,D(0,3,4),5)", rectangle(6.0, 0.3));
    Element { body: &leaning, ..WALL }.has_faces(&usage("AXIS2", "POSITIVE", -0.15), 1e-5, 0, |_| 24.0);

    // Theirs are measured square to each pitch.
    let pitch = |y: f64| {
        format!(
            "IfcExtrudedAreaSolid({},IfcAxis2Placement3D(P(0,{y},0),D(0,{y},4),D(1,0,0)),{Z},0.3)",
            rectangle(6.0, 5.0)
        )
    };
    let (chimney, downward) = (block([0.0, 3.0, -5.0], [1.0, 0.8, 10.0]), usage("AXIS3", "NEGATIVE", 0.3));
    Element { body: &pitch(3.0), opening: Some(&chimney), ..SLAB }.has_faces(&downward, 1e-5, 1, |_| 29.0);
    Element { body: &format!("{},{}", pitch(3.0), pitch(-3.0)), ..SLAB }.has_faces(&downward, 1e-5, 0, |_| 60.0);
}

#[test]
fn what_cannot_be_parted_says_why() {
    let (curved, layered) = (curved_wall(), usage("AXIS2", "POSITIVE", 0.0));
    let sheet = extruded("IfcArbitraryOpenProfileDef(.CURVE.,$,Line(P(0,0),P(2,0)))", 3.0);
    let refusal = |body: &str, material: &str| Element { body, ..WALL }.parted(material).err();
    assert_eq!(refusal(&curved, "IfcMaterial('a')"), Some(NoLayers::NotLayered));
    assert_eq!(refusal(&curved, &layered), Some(NoLayers::Misfit));
    assert_eq!(refusal(&sheet, &layered), Some(NoLayers::NotSolid));
}

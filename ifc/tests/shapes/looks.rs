//! Colours, normals and textures.

use wythe_ifc::shapes::Piece;

use crate::boundaries::{CORNERS, TETRAHEDRON};
use crate::fixture::*;
use crate::places::{mapped, moved};

fn style(red: f64) -> String {
    format!("IfcSurfaceStyle($,.BOTH.,(IfcSurfaceStyleShading(IfcColourRgb($,{red},0,0),0.25)))")
}

fn styled(item: &str, red: f64) -> String {
    format!("IfcStyledItem({item},({}),$)\n", style(red))
}

fn piece(items: &str, more: &str) -> Piece {
    let meshed = mesh(&(element(1, "IfcWall", items) + more));
    assert_eq!(meshed.messages, "");
    meshed.shapes[0].pieces[0].clone()
}

#[test]
fn the_nearest_style_wins() {
    let operand = block([0.0; 3], [2.0; 3]);
    let boolean = format!("IfcBooleanResult(.DIFFERENCE.,{operand},{})", block([1.0; 3], [2.0; 3]));
    let instance = mapped("At(0,0,0)", &boolean, &moved(0.0));
    let material = |name: &str, red| {
        format!(
            "IfcMaterialDefinitionRepresentation($,$,(IfcStyledRepresentation($,$,$,({}))),IfcMaterial('{name}'))\n",
            styled("$", red).trim()
        )
    };
    let layers = "IfcMaterialLayerSetUsage(IfcMaterialLayerSet((IfcMaterialLayer(IfcMaterial('own'),0.1))))";
    let sources = [
        styled(&boolean, 0.0),
        styled(&operand, 0.25),
        styled(&instance, 0.5),
        material("own", 0.75) + &format!("IfcRelAssociatesMaterial('m',$,$,$,(#1),{layers})\n"),
        material("typed", 1.0)
            + "IfcRelAssociatesMaterial('n',$,$,$,(#2),IfcMaterial('typed'))\n#2=IfcWallType('t')\nIfcRelDefinesByType('d',$,$,$,(#1),#2)",
    ];
    for nearest in 0..sources.len() {
        assert_eq!(piece(&instance, &sources[nearest..].concat()).color, [nearest as f32 / 4.0, 0.0, 0.0, 0.75]);
    }
}

#[test]
fn a_diffuse_factor_dims_the_surface_colour() {
    let item = block([0.0; 3], [1.0; 3]);
    let rendering = "IfcSurfaceStyleRendering(IfcColourRgb($,1,0.5,0),$,IFCNORMALISEDRATIOMEASURE(0.5))";
    assert_eq!(
        piece(&item, &format!("IfcStyledItem({item},(IfcSurfaceStyle($,.BOTH.,({rendering}))),$)")).color,
        [0.5, 0.25, 0.0, 1.0]
    );
}

#[test]
fn curved_faces_are_smooth_and_real_folds_are_not() {
    let pipe = piece("IfcRightCircularCylinder(At(0,0,0),1,0.05)", "").mesh;
    let smooth: Vec<_> = pipe.positions.iter().zip(&pipe.normals).filter(|(_, normal)| **normal != [0; 4]).collect();
    assert_eq!(smooth.len() * 2, pipe.positions.len(), "the sides are smooth and the ends flat");
    for (position, &[x, y, z, _]) in smooth {
        assert!(position.with_z(0.0).angle_between(glam::Vec3::from([x, y, z].map(f32::from))) < 0.06);
    }
    let low_roof = "IfcArbitraryClosedProfileDef(.AREA.,$,Line(P(0,0),P(10,0),P(10,1),P(5,1.5),P(0,1),P(0,0)))";
    assert!(piece(&extruded(low_roof, 8.0), "").mesh.normals.is_empty());
}

#[test]
fn given_normals_and_face_colours_are_kept() {
    let set = format!("IfcTriangulatedFaceSet({CORNERS},((0,0,-1),(1,0,0),(0,2,0),(0,0,1)),.T.,{TETRAHEDRON},$)");
    let mesh =
        piece(&set, &format!("IfcIndexedColourMap({set},0.2,IfcColourRgbList(((1,0,0),(0,0,1))),(1,2,2,1))")).mesh;
    assert_eq!(mesh.normals[2], [0, 127, 0, 0]);
    assert_eq!(mesh.face_colors[..2], [[255, 0, 0, 51], [0, 0, 255, 51]]);
}

fn textured(texture: &str) -> Meshed {
    let set = format!("IfcTriangulatedFaceSet({CORNERS},$,$,((1,2,3)),$)");
    let map = format!(
        "IfcIndexedTriangleTextureMap(({texture}),{set},IfcTextureVertexList(((0,0),(1,0),(0.5,1))),((3,2,1)))"
    );
    mesh(&(element(1, "IfcWall", &set) + &map))
}

#[test]
fn pixel_and_blob_textures_are_decoded_with_the_top_row_first() {
    let mut png = std::io::Cursor::new(Vec::new());
    image::RgbImage::from_raw(1, 2, vec![0, 0, 255, 255, 0, 0])
        .unwrap()
        .write_to(&mut png, image::ImageFormat::Png)
        .unwrap();
    let digits: String = png.into_inner().iter().map(|byte| format!("{byte:02X}")).collect();
    for texture in [
        r#"IfcPixelTexture(.T.,.F.,$,$,$,1,2,3,("0FF0000","00000FF"))"#,
        &format!(r#"IfcBlobTexture(.T.,.F.,$,$,$,'PNG',"0{digits}")"#),
    ] {
        let piece = textured(texture).shapes[0].pieces[0].clone();
        let texture = piece.texture.unwrap();
        assert_eq!((&texture.pixels[..], texture.repeat), (&[0, 0, 255, 255, 255, 0, 0, 255][..], [true, false]));
        assert_eq!(piece.mesh.uvs[0].to_array(), [0.5, 1.0]);
    }
}

#[test]
fn a_texture_that_cannot_be_had_leaves_the_plain_shape() {
    textured("IfcImageTexture(.T.,.T.,$,$,$,'absent.png')").says("its texture is not shown").measures(1).area(0.5);
    textured("IfcPixelTexture(.T.,.T.,$,$,$,100000,1,3,())").says("limit of 8192 pixels").measures(1).area(0.5);
}

//! Colours, normals and textures.

use wythe_ifc::shapes::Piece;

use crate::boundaries::{CORNERS, TETRAHEDRON, box_faces, brep};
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

/// The area of each shade of red, out of 255, in the first element.
fn areas_by_red(lines: &str) -> Vec<(u8, f64)> {
    let meshed = mesh(lines);
    assert_eq!(meshed.messages, "");
    let mut areas = std::collections::BTreeMap::new();
    for piece in &meshed.shape(1).unwrap().pieces {
        for triangle in 0..piece.mesh.triangles.len() {
            let red =
                piece.mesh.face_colors.get(triangle).map_or((piece.color[0] * 255.0).round() as u8, |color| color[0]);
            let [a, b, c] = piece.mesh.corners(triangle, &piece.world_from_mesh);
            *areas.entry(red).or_insert(0.0) += (b - a).cross(c - a).length() / 2.0;
        }
    }
    areas.into_iter().map(|(red, area)| (red, (area * 1e4).round() / 1e4)).collect()
}

#[test]
fn a_face_s_style_is_nearer_than_its_shell_s_which_is_nearer_than_the_item_s() {
    let [first, second] = [0.0, 2.0].map(|x| box_faces([x, 0.0, 0.0], [x + 1.0, 1.0, 1.0], |_| false));
    let shell = |faces: &[String]| format!("IfcClosedShell(({}))", faces.join(","));
    let model = format!("IfcShellBasedSurfaceModel(({},{}))", shell(&first), shell(&second));
    let styles = styled(&first[0], 0.2) + &styled(&shell(&first), 0.4) + &styled(&model, 0.6);
    assert_eq!(areas_by_red(&(element(1, "IfcWall", &model) + &styles)), [(51, 1.0), (102, 5.0), (153, 6.0)]);

    let whole = piece(&brep(&second), &styled(&shell(&second), 1.0));
    assert!(whole.color == [1.0, 0.0, 0.0, 0.75] && whole.mesh.face_colors.is_empty());
}

#[test]
fn a_face_of_a_polygonal_set_has_its_style() {
    let [first, second] = ["1,2,3", "1,2,4"].map(|corners| format!("IfcIndexedPolygonalFace(({corners}))"));
    let set = format!("IfcPolygonalFaceSet({CORNERS},$,({first},{second}),$)");
    assert_eq!(
        areas_by_red(&(element(1, "IfcWall", &set) + &styled(&second, 0.2) + &styled(&set, 0.4))),
        [(51, 0.5), (102, 0.5)]
    );
}

#[test]
fn each_instance_gives_its_own_style_to_the_faces_that_have_none() {
    let faces = box_faces([0.0; 3], [1.0; 3], |_| false);
    let [near, far] = [0.0, 2.0].map(|x| mapped("At(0,0,0)", &brep(&faces), &moved(x)));
    let lines = element(1, "IfcWall", &format!("{near},{far}"))
        + &styled(&faces[0], 0.2)
        + &styled(&near, 0.4)
        + &styled(&far, 0.6);
    assert_eq!(areas_by_red(&lines), [(51, 2.0), (102, 5.0), (153, 5.0)]);
    mesh(&lines).clean(1).volume(2.0);
}

#[test]
fn a_layer_colours_the_items_that_have_no_style() {
    let [plain, own] = [0.0, 2.0].map(|x| block([x, 0.0, 0.0], [1.0; 3]));
    let items = format!("{plain},{own}");
    for members in [items.clone(), representation("Body", &items)] {
        let layer = format!("IfcPresentationLayerWithStyle('l',$,({members}),$,.T.,.F.,.F.,({}))\n", style(0.2));
        assert_eq!(
            areas_by_red(&(element(1, "IfcWall", &items) + &layer + &styled(&own, 0.4))),
            [(51, 6.0), (102, 6.0)]
        );
    }
}

#[test]
fn the_positive_side_s_style_is_shown() {
    let item = block([0.0; 3], [1.0; 3]);
    let (back, front) = (style(0.0).replace("BOTH", "NEGATIVE"), style(1.0).replace("BOTH", "POSITIVE"));
    assert_eq!(piece(&item, &format!("IfcStyledItem({item},({back},{front}),$)")).color[0], 1.0);
    assert_eq!(piece(&item, &format!("IfcStyledItem({item},({back}),$)")).color[0], 0.0);
}

/// A wall of 4 by 0.2 by 3 m.
const WALL: &str = "IfcTriangulatedFaceSet(IfcCartesianPointList3D(((0,0,0),(4,0,0),(0,0.2,0),(4,0.2,0),(0,0,3),(4,0,3),(0,0.2,3),(4,0.2,3)),$),$,.T.,((1,2,6),(1,6,5),(1,3,4),(1,4,2),(5,6,8),(5,8,7),(3,7,8),(3,8,4),(1,5,7),(1,7,3),(2,4,8),(2,8,6)),$)";

/// An item with a square metre cut from the middle of that wall, by an opening and by a boolean.
fn with_window(item: &str) -> [String; 2] {
    let window = block([1.5, -1.0, 1.0], [1.0, 2.0, 1.0]);
    let voids = element(2, "IfcOpeningElement", &window) + "IfcRelVoidsElement('v',$,$,$,#1,#2)\n";
    [
        element(1, "IfcWall", item) + &voids,
        element(1, "IfcWall", &format!("IfcBooleanResult(.DIFFERENCE.,{item},{window})")),
    ]
}

#[test]
fn colours_of_faces_outlast_a_cut() {
    // The two triangles of the front differ, and the window lies across both.
    let map = format!(
        "IfcIndexedColourMap({WALL},$,IfcColourRgbList(((0.2,0,0),(0.4,0,0),(1,0,0))),(1,2,3,3,3,3,3,3,3,3,3,3))"
    );
    for lines in with_window(WALL) {
        assert_eq!(areas_by_red(&(lines.clone() + &map)), [(51, 5.5), (102, 5.5), (255, 14.6)]);
        mesh(&(lines + &map)).clean(1).volume(2.2).genus(1);
    }
    let faces = box_faces([0.0; 3], [4.0, 0.2, 3.0], |_| false);
    for lines in with_window(&brep(&faces)) {
        assert_eq!(
            areas_by_red(&(lines + &styled(&faces[2], 0.2) + &styled(&brep(&faces), 1.0))),
            [(51, 11.0), (255, 14.6)]
        );
    }
}

#[test]
fn a_texture_outlasts_a_cut() {
    let texture = r#"IfcPixelTexture(.T.,.T.,$,$,$,1,1,3,("0FF0000"))"#;
    let uvs = "IfcTextureVertexList(((0,0),(4,0),(0,0),(4,0),(0,3),(4,3),(0,3),(4,3)))";
    for lines in with_window(WALL) {
        let meshed = mesh(&format!("{lines}IfcIndexedTriangleTextureMap(({texture}),{WALL},{uvs},$)"));
        let piece = &meshed.shape(1).unwrap().pieces[0];
        assert!(piece.texture.is_some() && piece.mesh.uvs.iter().any(|uv| uv.abs_diff_eq([2.5, 2.0].into(), 1e-5)));
    }
}

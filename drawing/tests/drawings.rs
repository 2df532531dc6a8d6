//! Small scenes, with their lines and sheets worked out from their dimensions.

use std::f64::consts::TAU;
use std::io::Read;
use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3, dvec2, dvec3};
use wythe_drawing::{Body, Error, Figure, Format, LineKind, Material, Page, Setup, Solid, View, lay_out};
use wythe_geometry::{Plane, TriMesh};

fn body_of(mesh: &TriMesh, material: &str) -> Body {
    let ((mesh, centre), mut body) = (mesh.faceted(), Body::default());
    body.solids.push(Solid::new(Arc::new(mesh), DAffine3::from_translation(centre)));
    (body.class, body.material) = ("WALL".into(), Some(Material::named(material)));
    body
}

/// On a convex, anticlockwise outline.
fn prism(outline: &[DVec2], [bottom, top]: [f64; 2]) -> TriMesh {
    let (mut mesh, count) = (TriMesh::default(), outline.len() as u32);
    mesh.positions.extend([bottom, top].iter().flat_map(|&z| outline.iter().map(move |point| point.extend(z))));
    for (this, next) in (0..count).map(|this| (this, (this + 1) % count)) {
        mesh.triangles.extend([[this, next, next + count], [this, next + count, this + count]]);
        if this > 0 && next > 0 {
            mesh.triangles.extend([[0, next, this], [count, this + count, next + count]]);
        }
    }
    mesh
}

fn block([x0, y0, z0]: [f64; 3], [x1, y1, z1]: [f64; 3]) -> TriMesh {
    prism(&[dvec2(x0, y0), dvec2(x1, y0), dvec2(x1, y1), dvec2(x0, y1)], [z0, z1])
}

fn plan(z: f64) -> View {
    View::new(Plane { point: DVec3::Z * z, normal: DVec3::Z })
}

fn front() -> View {
    View::new(Plane { point: DVec3::Y * -10.0, normal: DVec3::NEG_Y })
}

fn draw(meshes: &[TriMesh], view: &View) -> Figure {
    let bodies: Vec<_> = meshes.iter().map(|mesh| body_of(mesh, "Brick")).collect();
    Figure::of(&bodies, view, &|_| true).unwrap()
}

#[track_caller]
fn check(figure: &Figure, kind: LineKind, length: f64) {
    let lines = figure.lines.iter().filter(|line| line.kind == kind);
    let found: f64 = lines.flat_map(|line| line.points.windows(2)).map(|pair| pair[0].distance(pair[1])).sum();
    assert!((found - length).abs() < 2e-3, "{found} m of {kind:?} lines, not {length}: {:?}", figure.lines);
}

#[test]
fn a_cut_wall_is_one_closed_line_of_four_corners() {
    let figure = draw(&[block([0.0; 3], [5.0, 0.2, 3.0])], &plan(1.2));
    check(&figure, LineKind::Cut, 10.4);
    assert_eq!((figure.lines.len(), figure.lines[0].points.len(), figure.faces.len()), (1, 5, 1));
}

#[test]
fn walls_of_one_material_join_at_any_angle_and_far_from_the_origin() {
    let place = DAffine3::from_translation(dvec3(4e5, 5e6, 0.0)) * DAffine3::from_rotation_z(0.3);
    let walls = [block([0.0; 3], [5.0, 0.2, 3.0]), block([2.0, 0.2, 0.0], [2.2, 3.2, 3.0])];
    let figure = draw(&walls.map(|wall| wall.transformed(&place)), &plan(1.2));
    check(&figure, LineKind::Cut, 16.4);
    assert_eq!((figure.lines.len(), figure.lines[0].points.len()), (1, 9));
}

#[test]
fn two_materials_have_one_fine_line_between_them() {
    let brick = body_of(&block([0.0; 3], [5.0, 0.1, 3.0]), "Brick");
    let concrete = body_of(&block([0.0, 0.1, 0.0], [5.0, 0.3, 3.0]), "Concrete");
    let figure = Figure::of(&[brick, concrete], &plan(1.2), &|_| true).unwrap();
    check(&figure, LineKind::Cut, 10.6);
    check(&figure, LineKind::Joint, 5.0);
}

#[test]
fn a_block_hides_a_corner_of_the_one_behind() {
    let blocks = [block([0.0; 3], [2.0, 1.0, 2.0]), block([1.0, 3.0, 1.0], [3.0, 4.0, 3.0])];
    check(&draw(&blocks, &front()), LineKind::Seen, 8.0 + 6.0);
}

#[test]
fn a_cut_face_hides_and_what_is_cut_away_does_not() {
    let (column, roof) = (block([0.0; 3], [2.0, 2.0, 3.0]), block([-9.0, -9.0, 3.0], [9.0, 9.0, 3.2]));
    let footing = block([1.0, 0.5, 0.2], [3.0, 1.5, 0.5]);
    check(&draw(&[column, roof, footing], &plan(1.2)), LineKind::Seen, 3.0);
}

#[test]
fn neighbours_share_one_line() {
    check(&draw(&[block([0.0; 3], [1.0; 3]), block([1.0, 0.0, 0.0], [2.0, 1.0, 1.0])], &front()), LineKind::Seen, 7.0);
}

#[test]
fn the_flush_solids_of_one_body_have_no_seam_unless_it_is_asked_for() {
    let mut body = body_of(&block([0.0; 3], [1.0; 3]), "");
    body.solids.extend(body_of(&block([1.0, 0.0, 0.0], [2.0, 1.0, 2.0]), "").solids);
    check(&Figure::of(&[body.clone()], &front(), &|_| true).unwrap(), LineKind::Seen, 8.0);
    body.shows_seams = true;
    check(&Figure::of(&[body], &front(), &|_| true).unwrap(), LineKind::Seen, 9.0);
}

#[test]
fn a_column_within_a_wall_has_a_fine_outline() {
    let wall = body_of(&block([0.0; 3], [5.0, 0.4, 3.0]), "Brick");
    let column = body_of(&block([1.0, 0.1, 0.0], [1.2, 0.3, 3.0]), "Steel");
    let figure = Figure::of(&[column, wall], &plan(1.2), &|_| true).unwrap();
    check(&figure, LineKind::Cut, 10.8);
    check(&figure, LineKind::Joint, 0.8);
}

#[test]
fn a_round_column_shows_its_outline_and_no_facets() {
    let circle: Vec<_> = (0..24).map(|step| DVec2::from_angle(TAU * f64::from(step) / 24.0) * 0.5).collect();
    check(&draw(&[prism(&circle, [0.0, 3.0])], &front()), LineKind::Seen, 8.0);
}

#[test]
fn a_gentle_fold_between_wide_faces_is_a_line() {
    let outline = [dvec2(0.0, 0.0), dvec2(5.0, -0.2), dvec2(10.0, 0.0), dvec2(5.0, 1.0)];
    check(&draw(&[prism(&outline, [0.0, 6.0])], &front()), LineKind::Seen, 32.0 + 6.0);
}

#[test]
fn a_post_has_a_line_where_it_comes_out_of_a_slope() {
    let wedge = prism(&[dvec2(0.0, 0.0), dvec2(4.0, 4.0), dvec2(0.0, 4.0)], [0.0, 4.0]);
    let post = block([1.0, 2.0, 1.0], [6.0, 3.0, 2.0]);
    // It shows from x = 2 on, and hides a metre of the wedge's far edge.
    check(&draw(&[wedge, post], &front()), LineKind::Seen, 15.0 + 10.0);
}

#[test]
fn an_open_shell_is_cut_as_a_line() {
    let positions = vec![DVec3::ZERO, dvec3(4.0, 0.0, 0.0), dvec3(4.0, 0.0, 3.0), dvec3(0.0, 0.0, 3.0)];
    let figure = draw(&[TriMesh { positions, triangles: vec![[0, 1, 2], [0, 2, 3]] }], &plan(1.2));
    check(&figure, LineKind::FineCut, 4.0);
    assert!(figure.faces.is_empty() && figure.lines.len() == 1);
}

#[test]
fn a_sheet_with_a_face_on_each_side_has_no_diagonal() {
    let positions = vec![DVec3::ZERO, dvec3(4.0, 0.0, 0.0), dvec3(4.0, 0.0, 3.0), dvec3(0.0, 0.0, 3.0)];
    let sheet = TriMesh { positions, triangles: vec![[0, 1, 2], [0, 2, 3], [2, 1, 0], [3, 2, 0]] };
    check(&draw(&[sheet], &front()), LineKind::Seen, 14.0);
}

#[test]
fn the_depth_and_the_section_box_limit_a_view() {
    let (blocks, mut view) = ([block([0.0; 3], [4.0, 1.0, 1.0]), block([0.0, 2.0, -5.0], [1.0, 3.0, -4.0])], plan(2.0));
    check(&draw(&blocks, &view), LineKind::Seen, 14.0);
    view.depth = 3.0;
    check(&draw(&blocks, &view), LineKind::Seen, 10.0);
    view.limits.push(Plane { point: DVec3::X * 3.0, normal: DVec3::X });
    check(&draw(&blocks, &view), LineKind::Seen, 8.0);
}

#[test]
fn a_stray_solid_is_counted_and_the_work_can_be_cancelled() {
    let (wall, stray) = (block([0.0; 3], [1.0; 3]), block([1e20, 0.0, 0.0], [2e20, 1.0, 1.0]));
    assert_eq!(draw(&[wall.clone(), stray], &plan(0.5)).left_out, 1);
    assert_eq!(Figure::of(&[body_of(&wall, "")], &plan(0.5), &|_| false).err(), Some(Error::Cancelled));
}

fn page_of(mesh: TriMesh) -> Page {
    let mut page = Page::default();
    page.figure = draw(&[mesh], &plan(1.2));
    page
}

fn setup(scale: &str, paper: &str) -> Setup {
    let mut setup = Setup::default();
    (setup.scale, setup.paper, setup.is_plan) = (scale.parse().ok(), paper.parse().ok(), true);
    setup
}

#[test]
fn a_wall_of_five_metres_is_fifty_millimetres_long_in_the_pdf_and_square_to_it() {
    let wall = block([0.0; 3], [5.0, 0.2, 3.0]).transformed(&DAffine3::from_rotation_z(0.4));
    let pdf = Format::Pdf.write(&lay_out(&[page_of(wall)], &setup("1:100", "A4"))).unwrap();
    let mut streams = (0..pdf.len()).filter(|&at| pdf[at..].starts_with(b"\nstream\n")).filter_map(|at| {
        let mut text = String::new();
        flate2::read::ZlibDecoder::new(&pdf[at + 8..]).read_to_string(&mut text).ok().map(|_| text)
    });
    let page = streams.find(|text| text.contains(" cm\n")).unwrap();
    let points_per_unit: f64 = page.split(' ').next().unwrap().parse().unwrap();
    let outline = page.split("0.35 w").nth(1).unwrap().split("\nS\n").next().unwrap();
    let corners = outline.lines().filter(|line| line.ends_with(['m', 'l'])).map(|line| {
        let numbers: Vec<f64> = line.split(' ').filter_map(|word| word.parse().ok()).collect();
        dvec3(numbers[0], numbers[1], 0.0) * points_per_unit / 72.0 * 25.4
    });
    let size = corners.collect::<wythe_geometry::Bounds>().size();
    assert!(size.abs_diff_eq(dvec3(50.0, 2.0, 0.0), 0.005), "{size}");
}

#[test]
fn the_scale_and_the_paper_are_fitted() {
    let fitted = |length: f64, scale, paper| {
        let sheets = lay_out(&[page_of(block([0.0; 3], [length, 1.0, 3.0]))], &setup(scale, paper));
        Format::Pdf.check(&sheets).map(|()| format!("{} {}", sheets[0].scale(), sheets[0].paper()))
    };
    assert_eq!(fitted(15.0, "", "").unwrap(), "1:50 A3");
    assert_eq!(fitted(50.0, "", "").unwrap(), "1:100 A2");
    assert_eq!(fitted(50.0, "", "A4").unwrap(), "1:200 A4");
    assert_eq!(fitted(50.0, "1:50", "").unwrap(), "1:50 A0");
    let refusal = fitted(50.0, "1:50", "A4").unwrap_err().to_string();
    assert_eq!(refusal, "at 1:50 the drawing does not fit on A4; it does at 1:200");
}

#[test]
fn text_stays_text() {
    let mut page = page_of(block([0.0; 3], [5.0, 0.2, 3.0]));
    let outline = vec![dvec2(0.0, 0.2), dvec2(5.0, 0.2), dvec2(5.0, 2.0), dvec2(0.0, 2.0)];
    page.notes.room(vec![vec!["<a>&\n0\nEOF ^J %%d \\U+0041 Küche".into()]], vec![outline], None);
    let sheets = lay_out(&[page], &setup("1:20", "A3"));
    let [svg, dxf] = [Format::Svg, Format::Dxf].map(|it| String::from_utf8(it.write(&sheets).unwrap()).unwrap());
    assert!(svg.contains(">&lt;a&gt;&amp; 0 EOF ^J %%d \\U+0041"), "{svg}");
    assert!(dxf.contains("\n<a>& 0 EOF ^ J %%%%%%d \\U+005CU+0041"), "{dxf}");
}

#[test]
fn a_label_that_finds_no_free_place_is_counted() {
    let mut page = page_of(block([0.0; 3], [5.0, 0.2, 3.0]));
    for _ in 0..2 {
        let outline = vec![dvec2(0.0, 1.0), dvec2(1.0, 1.0), dvec2(1.0, 1.4), dvec2(0.0, 1.4)];
        page.notes.room(vec![vec!["Store".into()]], vec![outline], None);
    }
    let sheets = lay_out(&[page], &setup("1:100", "A3"));
    let svg = String::from_utf8(Format::Svg.write(&sheets).unwrap()).unwrap();
    assert_eq!((svg.matches(">Store<").count(), sheets[0].labels_left_out()), (1, 1));
}

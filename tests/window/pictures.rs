//! What `wythe render` and the renderer put in the pixels.

use std::process::{Command, Output};
use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3, Vec2, Vec3};
use image::RgbaImage;
use wythe_geometry::{Bounds, Mesh};
use wythe_renderer::{Camera, ElementState, Gpu, Packer, Quality, Renderer, Solid, Texture, View};

use super::support::fixture;

fn run(options: &[&str], backend: Option<&str>) -> (Output, Option<RgbaImage>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.png");
    let mut command = Command::new(env!("CARGO_BIN_EXE_wythe"));
    command.arg("render").arg(fixture("layered-wall.ifc")).arg("-o").arg(&path).args(options);
    let output = command.envs(backend.map(|backend| ("WGPU_BACKEND", backend))).output().unwrap();
    (output, image::open(path).ok().map(|picture| picture.into_rgba8()))
}

fn render(options: &[&str]) -> RgbaImage {
    let (output, picture) = run(&[options, &["--size", "320x200"]].concat(), None);
    picture.unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&output.stderr)))
}

/// How many pixels are clearly red (0), green (1) or blue (2).
pub fn count(picture: &RgbaImage, channel: usize) -> usize {
    let leads = |pixel: &&image::Rgba<u8>| {
        (1..3).all(|other| i32::from(pixel[channel]) > i32::from(pixel[(channel + other) % 3]) + 60)
    };
    picture.pixels().filter(leads).count()
}

#[test]
fn options_hide_isolate_select_and_colour() {
    let all = render(&[]);
    assert_eq!(all.dimensions(), (320, 200));
    assert!(count(&all, 1) > 1000 && count(&all, 2) == 0);
    assert_eq!(count(&render(&["--hide", "IfcColumn"]), 1), 0);
    assert_eq!(count(&render(&["--isolate", "IfcWall"]), 1), 0);
    assert!(count(&render(&["--select", "IfcWall"]), 2) > 200);
    assert_eq!(count(&render(&["--color-by", "class"]), 1), 0);
}

#[test]
fn a_section_shows_the_brick_layer_at_its_true_size() {
    let plan = render(&["--view", "top", "--section", "z=1.2", "--isolate", "IfcWall"]);
    let pixels_per_metre = 320.0 * 0.9 / 4.0;
    let area = count(&plan, 0) as f64 / (pixels_per_metre * pixels_per_metre);
    assert!((0.28..0.42).contains(&area), "{area} m² is red, outlines aside");
}

#[test]
fn an_exploded_wall_shows_alone_in_its_layers() {
    let exploded = render(&["--select", "IfcWall", "--explode"]);
    assert!(count(&exploded, 0) > 1000 && count(&exploded, 1) == 0);
}

#[test]
fn what_cannot_be_drawn_is_refused_by_name() {
    for (options, message) in [
        (&["--size", "0x10"][..], "width and a height"),
        (&["--size", "99999x10"], "larger than"),
        (&["--section", "w=1"], "z=1.2"),
        (&["--isolate", "IfcDoor"], "nothing matches"),
        (&["--select", "IfcColumn", "--explode"], "nothing to explode"),
    ] {
        let (output, picture) = run(options, None);
        assert!(output.status.code() == Some(2) && picture.is_none());
        assert!(String::from_utf8_lossy(&output.stderr).contains(message), "{options:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn opengl_draws_the_same_scene_as_vulkan() {
    let options = ["--size", "320x200", "--section", "z=2", "--select", "IfcColumn"];
    let [vulkan, gl] = ["vulkan", "gl"].map(|backend| {
        let (output, picture) = run(&options, Some(backend));
        picture.unwrap_or_else(|| panic!("{backend}: {}", String::from_utf8_lossy(&output.stderr)))
    });
    let differing = vulkan.iter().zip(gl.iter()).filter(|(a, b)| a.abs_diff(**b) > 24).count();
    assert!(differing < vulkan.len() / 200, "{differing} bytes differ");
}

/// A unit square in `cells` × `cells` pieces, facing the front.
fn square(cells: u32) -> Mesh {
    let side = cells + 1;
    let uvs: Box<[Vec2]> =
        (0..side * side).map(|index| Vec2::new((index % side) as f32, (index / side) as f32) / cells as f32).collect();
    let firsts = (0..cells * cells).map(|cell| cell / cells * side + cell % cells);
    Mesh {
        positions: uvs.iter().map(|uv| Vec3::new(uv.x - 0.5, 0.0, uv.y - 0.5)).collect(),
        triangles: firsts.flat_map(|at| [[at, at + 1, at + side + 1], [at, at + side + 1, at + side]]).collect(),
        bounds: Bounds { min: DVec3::new(-0.5, 0.0, -0.5), max: DVec3::new(0.5, 0.0, 0.5) },
        uvs,
        ..Mesh::default()
    }
}

fn solid(element: u32, mesh: &Arc<Mesh>, at: DVec3, color: [f32; 4]) -> Solid {
    Solid {
        element,
        mesh: mesh.clone(),
        world_from_mesh: DAffine3::from_translation(at),
        color,
        texture: None,
        caps: None,
    }
}

fn scene(solids: Vec<Solid>) -> Renderer {
    let (mut renderer, mut packer) = (Renderer::new(Gpu::headless().unwrap()), Packer::default());
    renderer.set_elements(&vec![ElementState::default(); solids.len()]);
    solids.into_iter().for_each(|solid| packer.add(solid));
    let layer = renderer.add_layer();
    renderer.upload(layer, packer.flush()).unwrap();
    renderer
}

fn front(target: DVec3, distance: f64) -> View {
    View::new(Camera { target, distance, yaw: 0.0, pitch: 0.0, ..Camera::default() }, [96, 96])
}

fn shoot(renderer: &mut Renderer, view: &View) -> RgbaImage {
    RgbaImage::from_raw(96, 96, renderer.snapshot(view, 1).unwrap()).unwrap()
}

const RED: [f32; 4] = [1.0, 0.0, 0.0, 1.0];

#[test]
fn map_coordinates_draw_and_pick_as_the_origin_does() {
    let [near, far] = [DVec3::ZERO, DVec3::new(512_345.678, 6_543_210.987, 321.0)].map(|at| {
        let (mut renderer, view) =
            (scene(vec![solid(0, &square(1).into(), at, RED)]), front(at + DVec3::X * 0.013, 2.0));
        (count(&shoot(&mut renderer, &view), 0), renderer.pick(&view, DVec2::splat(48.0), 0)[0].point - at)
    });
    assert!(near.0 > 4000 && near.0 == far.0 && near.1.distance(far.1) < 1e-4);
}

#[test]
fn glass_blends_alike_in_either_order() {
    let mesh = Arc::new(square(1));
    let panes =
        [solid(0, &mesh, DVec3::ZERO, [1.0, 0.0, 0.0, 0.5]), solid(1, &mesh, DVec3::Y * 0.1, [0.0, 0.0, 1.0, 0.5])];
    let [one, other] = [[0, 1], [1, 0]].map(|order| {
        shoot(&mut scene(order.map(|index| panes[index].clone()).into()), &front(DVec3::ZERO, 3.0))[(48, 48)].0
    });
    assert!(one[0] > one[1] + 20 && one[2] > one[1] + 20, "both panes show in {one:?}");
    assert!(one.iter().zip(other).all(|(a, b)| a.abs_diff(b) <= 1));
}

#[test]
fn a_mesh_too_large_for_one_buffer_keeps_its_face_colours() {
    let mut mesh = square(300);
    let half = mesh.triangles.len() / 2;
    mesh.face_colors = [vec![[0, 255, 0, 255]; half], vec![[0, 0, 255, 255]; half]].concat().into();
    let picture = shoot(&mut scene(vec![solid(0, &mesh.into(), DVec3::ZERO, RED)]), &front(DVec3::ZERO, 1.0));
    assert_eq!([0, 1, 2].map(|channel| count(&picture, channel)), [0, 96 * 48, 96 * 48]);
}

#[test]
fn a_texture_stands_upright() {
    let pixels = [[[0, 255, 0, 255]; 8], [[0, 0, 255, 255]; 8]].concat();
    let texture = Some(Arc::new(Texture { width: 4, height: 4, pixels, repeat: [false; 2] }));
    let picture = shoot(
        &mut scene(vec![Solid { texture, ..solid(0, &square(1).into(), DVec3::ZERO, RED) }]),
        &front(DVec3::ZERO, 1.6),
    );
    assert!(picture[(48, 10)][1] > 150 && picture[(48, 86)][2] > 150 && count(&picture, 0) == 0);
}

#[test]
fn repeats_are_instanced_and_what_cannot_be_seen_is_skipped() {
    let mesh = Arc::new(square(8));
    let place = |index: u32| DVec3::new((index % 60).into(), 0.0, (index / 60).into()) * 2.0;
    let mut renderer = scene((0..3600).map(|index| solid(index, &mesh, place(index), RED)).collect());
    let mut drawn = |view: &View| {
        shoot(&mut renderer, view);
        renderer.statistics()
    };
    let whole = front(DVec3::new(60.0, 0.0, 60.0), 220.0);
    let all = drawn(&whole);
    assert_eq!((all.draw_calls, all.drawn_triangles), (1, 3600 * 128));
    assert!(all.geometry_bytes < all.scene_triangles);
    assert!(drawn(&front(DVec3::ZERO, 3.0)).drawn_triangles < all.drawn_triangles / 10);
    let quality = Quality { triangle_budget: Some(50_000), ..Quality::FULL };
    let aslant = Camera { yaw: 1.2, distance: 120.0, ..whole.camera };
    let hurried = drawn(&View { camera: aslant, quality, ..whole }).drawn_triangles;
    assert!((50_000..all.drawn_triangles / 3).contains(&hurried), "{hurried} triangles");
    assert_eq!(renderer.pick(&front(place(1234), 3.0), DVec2::splat(48.0), 0)[0].element, 1234);
}

#[test]
fn the_printed_legend_leaves_out_what_is_hidden() {
    let (output, _) = run(&["--isolate", "IfcWall", "--color-by", "class", "--size", "64x64"], None);
    let legend = String::from_utf8_lossy(&output.stderr);
    assert!(legend.contains("IfcWall (1)") && !legend.contains("IfcColumn"), "{legend}");
}

#[test]
fn of_two_faces_that_coincide_the_same_one_shows_at_any_distance() {
    for distance in [30.0, 170.0, 410.0, 900.0] {
        let scale = DAffine3::from_scale(DVec3::splat(distance));
        let face =
            |element, color| Solid { world_from_mesh: scale, ..solid(element, &square(1).into(), DVec3::ZERO, color) };
        // Something behind the eye pulls the near plane close, as a building does when one stands in it.
        let behind = solid(2, &square(1).into(), DVec3::NEG_Y * 2.0 * distance, RED);
        let mut renderer = scene(vec![face(0, RED), face(1, [0.0, 1.0, 0.0, 1.0]), behind]);
        let picture = shoot(&mut renderer, &front(DVec3::ZERO, distance));
        assert_eq!([count(&picture, 0), count(&picture, 1)], [0, 96 * 96], "at {distance} m");
    }
}

//! A large scene is drawn with fewer triangles, and looks the same.

use std::f32::consts::TAU;
use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3};
use image::RgbaImage;
use wythe_geometry::{Bounds, Mesh};
use wythe_renderer::{Camera, ElementState, Gpu, Packer, Quality, Renderer, Solid, View};

use super::pictures::count;

const SIZE: [u32; 2] = [200, 150];
const RED: [f32; 4] = [1.0, 0.0, 0.0, 1.0];
const GREEN: [f32; 4] = [0.0, 1.0, 0.0, 1.0];

/// An upright tube of unit width and height, open at its ends, with `2 * sides * rings` triangles.
fn tube(sides: u32, rings: u32) -> Arc<Mesh> {
    let (mut positions, mut triangles) = (Vec::new(), Vec::new());
    for ring in 0..=rings {
        for side in 0..sides {
            let (sine, cosine) = (TAU * (side as f32 + 0.5) / sides as f32).sin_cos();
            positions.push(Vec3::new(cosine / 2.0, sine / 2.0, ring as f32 / rings as f32 - 0.5));
            let [here, next] = [side, (side + 1) % sides].map(|side| ring * sides + side);
            if ring < rings {
                triangles.extend([[here, next, next + sides], [here, next + sides, here + sides]]);
            }
        }
    }
    let bounds = positions.iter().map(|it| it.as_dvec3()).collect::<Bounds>();
    Arc::new(Mesh { positions: positions.into(), triangles: triangles.into(), bounds, ..Mesh::default() })
}

fn placed(element: u32, mesh: Arc<Mesh>, at: DVec3, scale: DVec3, color: [f32; 4]) -> Solid {
    let world_from_mesh = DAffine3::from_translation(at) * DAffine3::from_scale(scale);
    Solid { element, mesh, world_from_mesh, color, texture: None, caps: None }
}

fn scene(solids: Vec<Solid>, is_simplified: bool) -> Renderer {
    let (mut renderer, mut packer) = (Renderer::new(Gpu::headless().unwrap()), Packer::default());
    renderer.set_elements(&[ElementState::default(); 2]);
    solids.into_iter().for_each(|solid| packer.add(solid));
    let layer = renderer.add_layer();
    renderer.upload(layer, packer.flush()).unwrap();
    for chunk in packer.into_simplified().filter(|_| is_simplified) {
        renderer.add_simplified(layer, chunk).unwrap();
    }
    renderer
}

fn from_the_front(distance: f64) -> View {
    View::new(Camera { target: DVec3::ZERO, distance, yaw: 0.0, pitch: 0.0, ..Camera::default() }, SIZE)
}

/// With how many triangles its last sample had.
fn shoot(renderer: &mut Renderer, view: &View, samples: u32) -> (RgbaImage, u64) {
    let picture = RgbaImage::from_raw(SIZE[0], SIZE[1], renderer.snapshot(view, samples).unwrap()).unwrap();
    (picture, renderer.statistics().drawn_triangles)
}

/// Twenty-five red tubes of 12,800 triangles, in a row 25 m long and 4 m behind the origin.
fn row_of_tubes(mesh: impl Fn() -> Arc<Mesh>) -> Vec<Solid> {
    (-12..=12).map(|x| placed(0, mesh(), DVec3::new(x.into(), 4.0, 0.0), DVec3::splat(0.8), RED)).collect()
}

#[test]
fn what_stands_behind_a_wall_is_skipped_until_the_wall_is_hidden() {
    let shared = tube(64, 100);
    for (tubes, is_orthographic) in [(row_of_tubes(|| tube(64, 100)), false), (row_of_tubes(|| shared.clone()), true)] {
        // It hides all of the row but its right end.
        let wall = placed(1, tube(4, 1), DVec3::new(-4.0, 0.0, 0.0), DVec3::new(30.0, 0.4, 8.0), GREEN);
        let mut view = from_the_front(40.0);
        view.camera.orthographic = is_orthographic;
        let (expected, _) = shoot(&mut scene([&tubes[18..], std::slice::from_ref(&wall)].concat(), false), &view, 2);
        let mut renderer = scene([tubes, vec![wall]].concat(), false);
        let (picture, drawn) = shoot(&mut renderer, &view, 2);
        assert!(count(&picture, 0) > 20 && count(&picture, 0) == count(&expected, 0));
        assert!(drawn < 9 * 12_800, "{drawn} triangles");

        renderer.set_elements(&[ElementState::default(), ElementState { hidden: true, ..Default::default() }]);
        assert!(shoot(&mut renderer, &view, 1).1 >= 25 * 12_800);
    }
}

#[test]
fn distant_meshes_are_simplified_unseen_and_near_ones_are_whole() {
    let tubes = || (-3..=3).map(|x| placed(0, tube(64, 20), DVec3::X * f64::from(x), DVec3::splat(0.8), RED)).collect();
    let (mut full, mut light) = (scene(tubes(), false), scene(tubes(), true));
    let ((exact, all), (picture, drawn)) =
        (shoot(&mut full, &from_the_front(12.0), 8), shoot(&mut light, &from_the_front(12.0), 8));
    assert!(drawn * 5 < all, "{drawn} of {all} triangles");
    assert!(count(&exact, 0) > 500 && count(&picture, 0).abs_diff(count(&exact, 0)) * 20 < count(&exact, 0));
    assert_eq!(shoot(&mut light, &from_the_front(0.6), 1).1, all);
}

#[test]
fn a_wall_of_small_blocks_stays_a_wall_while_the_camera_moves() {
    let block = tube(4, 1);
    let place = |index: u32| DVec3::new(f64::from(index % 200) * 0.1 - 10.0, 0.0, f64::from(index / 200) * 0.1 - 5.0);
    let side = DVec3::new(0.1 * std::f64::consts::SQRT_2, 0.1, 0.1);
    let mut renderer = scene((0..20_000).map(|it| placed(0, block.clone(), place(it), side, RED)).collect(), true);
    let still = from_the_front(80.0);
    let moving = View { quality: Quality { triangle_budget: Some(8_000), ..Quality::FULL }, ..still.clone() };
    let ((whole, _), (rough, drawn)) = (shoot(&mut renderer, &still, 1), shoot(&mut renderer, &moving, 1));
    assert!(drawn <= 8_000, "{drawn} triangles");
    assert!(count(&rough, 0) * 10 > count(&whole, 0) * 8, "{} of {} pixels", count(&rough, 0), count(&whole, 0));
}

//! Seeded properties of booleans and sections. Coordinates lie on a coarse grid, so that faces often coincide.

use glam::{DAffine3, DVec2, DVec3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use wythe_geometry::profile::Profile;
use wythe_geometry::{Cutter, Measures, Plane, Solid};

fn measure(solid: &Solid) -> Measures {
    if solid.is_empty() {
        return Measures { volume: Some(0.0), genus: Some(0), ..Measures::default() };
    }
    let (mesh, center) = solid.clone().into_mesh().unwrap().shaded();
    mesh.measure(&(solid.frame * DAffine3::from_translation(center)))
}

/// Fails unless the solid is closed.
fn volume(solid: &Solid) -> f64 {
    measure(solid).volume.expect("a closed solid")
}

fn cut(solid: &Solid, cutters: impl IntoIterator<Item = Cutter>) -> Solid {
    let mut solid = solid.clone();
    assert_eq!(solid.subtract(cutters.into_iter().collect()), []);
    solid
}

/// The same shape, with nothing left for a fast path to recognise.
fn meshed(solid: &Solid) -> Solid {
    Solid::from(solid.clone().into_mesh().unwrap()).placed(&solid.frame)
}

fn near(a: f64, b: f64) -> bool {
    (a - b).abs() <= 2e-3
}

fn on_grid(steps: std::ops::Range<i32>) -> impl Strategy<Value = DVec3> {
    [steps.clone(), steps.clone(), steps].prop_map(|steps| glam::IVec3::from(steps).as_dvec3() / 2.0)
}

fn block() -> impl Strategy<Value = Solid> {
    (on_grid(-1..6), on_grid(1..5))
        .prop_map(|(corner, size)| Solid::block(size).placed(&DAffine3::from_translation(corner)))
}

/// Flush with both faces of a host that is a quarter of a metre thick along y.
fn opening() -> impl Strategy<Value = Solid> {
    (on_grid(-1..8), on_grid(1..4)).prop_map(|(corner, size)| {
        Solid::block(size.with_y(0.25)).placed(&DAffine3::from_translation(corner.with_y(0.0)))
    })
}

/// Walls with square, mitred and stepped ends, and a slab with a hole.
fn host() -> impl Strategy<Value = Solid> {
    let wall = |plan: &[(f64, f64)]| {
        Just(Solid::prism(Profile::area([plan.iter().map(|&corner| DVec2::from(corner)).collect()]), DVec3::Z * 3.0))
    };
    prop_oneof![
        Just(Solid::block(DVec3::new(4.0, 0.25, 3.0))),
        wall(&[(0.0, 0.0), (4.0, 0.0), (3.75, 0.25), (0.25, 0.25)]),
        wall(&[(0.0, 0.0), (4.0, 0.0), (4.0, 0.1), (3.9, 0.1), (3.9, 0.25), (-0.2, 0.25), (-0.2, 0.1)]),
        Just(Solid::prism(Profile::ring(2.2, 0.7), DVec3::Z)),
    ]
}

fn pose() -> impl Strategy<Value = DAffine3> {
    (0.0..6.3, on_grid(-99..99))
        .prop_map(|(angle, place)| DAffine3::from_translation(place * 1e3) * DAffine3::from_rotation_z(angle))
}

fn plane() -> impl Strategy<Value = Plane> {
    (on_grid(0..5), on_grid(-2..3))
        .prop_filter_map("a direction", |(point, normal)| Some(Plane { point, normal: normal.try_normalize()? }))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_cut_never_adds_volume_and_stays_closed(host in host(), cutters in prop::collection::vec(block(), 1..6), pose in pose()) {
        let after = cut(&host.clone().placed(&pose), cutters.into_iter().map(|cutter| Cutter::Solid(cutter.placed(&pose))));
        prop_assert!(volume(&after) <= volume(&host) + 1e-5);
    }

    #[test]
    fn a_cut_in_two_dimensions_agrees_with_the_general_boolean(host in host(), cutters in prop::collection::vec(opening(), 1..5), pose in pose()) {
        let run = |form: fn(&Solid) -> Solid| {
            measure(&cut(&form(&host).placed(&pose), cutters.iter().map(|cutter| Cutter::Solid(form(cutter).placed(&pose)))))
        };
        let (fast, general) = (run(Solid::clone), run(meshed));
        prop_assert!(near(fast.volume.unwrap(), general.volume.unwrap()) && near(fast.area / 5.0, general.area / 5.0), "{fast:?} {general:?}");
    }

    #[test]
    fn a_cut_by_planes_agrees_with_the_general_boolean(host in host(), planes in prop::collection::vec(plane(), 1..4)) {
        let as_block = |plane: &Plane| {
            let turn = DAffine3::from_rotation_translation(glam::DQuat::from_rotation_arc(DVec3::Z, plane.normal), plane.point);
            Cutter::Solid(meshed(&Solid::block(DVec3::splat(40.0))).placed(&(turn * DAffine3::from_translation(DVec3::new(-20.0, -20.0, 0.0)))))
        };
        let fast = measure(&cut(&host, planes.iter().map(|&plane| Cutter::HalfSpace(plane))));
        let general = measure(&cut(&meshed(&host), planes.iter().map(as_block)));
        prop_assert!(near(fast.volume.unwrap(), general.volume.unwrap()) && near(fast.area / 5.0, general.area / 5.0), "{fast:?} {general:?}");
    }

    #[test]
    fn union_intersection_and_difference_add_up(a in host(), b in block()) {
        let (mut either, mut both) = (a.clone(), a.clone());
        prop_assert_eq!((either.unite(vec![b.clone()]), both.intersect(Cutter::Solid(b.clone()))), (None, None));
        prop_assert!(near(volume(&either) + volume(&both), volume(&a) + volume(&b)));
        prop_assert!(near(volume(&cut(&a, [Cutter::Solid(b)])) + volume(&both), volume(&a)));
    }

    #[test]
    fn the_two_sides_of_a_section_make_the_whole(host in host(), plane in plane()) {
        let plane = Plane { point: plane.point + DVec3::new(0.013, 0.027, 0.041), ..plane };
        let (mesh, center) = host.clone().into_mesh().unwrap().shaded();
        let placed = host.frame * DAffine3::from_translation(center);
        let sides = [plane, plane.flipped()].map(|plane| mesh.behind(&placed, &[plane]).map(|(side, frame)| side.measure(&frame)));
        let cap: f64 = mesh.section(&placed, plane).triangles.iter().map(|&[a, b, c]| (b - a).cross(c - a).dot(plane.normal) / 2.0).sum();
        prop_assert!(near(sides.iter().flatten().map(|side| side.volume.unwrap()).sum(), volume(&host)));
        prop_assert!(near(sides.iter().flatten().map(|side| side.area).sum(), measure(&host).area + 2.0 * cap));
    }
}

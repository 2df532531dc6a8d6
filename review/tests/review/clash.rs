use glam::DVec2;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use wythe_ifc::Bodies;
use wythe_ifc::shapes::{Progress, all_shapes};
use wythe_review::clash::{Clash, Kind, Side, Test};

use crate::support::*;

fn run(text: &str, test: &Test) -> Vec<Clash> {
    let model = open(text);
    test.run(&[Bodies::new(&model, &all_shapes(&model).0)], &Progress::default()).unwrap()
}

/// What is found between a wall 4 m by 0.4 m by 3 m and something else.
fn against_wall(other: &str, clearance: f64) -> String {
    let clashes = run(&file(&(block(1, [0.; 3], [4., 0.4, 3.]) + other)), &Test { clearance, ..Test::default() });
    clashes.iter().map(Clash::describe).collect()
}

#[test]
fn depths() {
    for (min, max, expected) in [
        ([1., 0.35, 1.], [2., 2., 2.], "overlap by 50 mm"),
        ([1., 0.399, 1.], [2., 2., 2.], ""),
        ([0., 0.4, 0.], [4., 0.8, 3.], ""),
        // Right through, with no corner of either inside the other.
        ([1., -1., 1.], [1.02, 1.4, 1.02], "overlap by 200 mm"),
        // Wholly inside, with no faces that cross.
        ([1., 0.1, 1.], [1.1, 0.15, 1.1], "overlap by 150 mm"),
        // In line, so that four faces lie on each other.
        ([3.9, 0., 0.], [8., 0.4, 3.], "overlap by 100 mm"),
        ([0.; 3], [4., 0.4, 3.], "are duplicates"),
    ] {
        assert_eq!(against_wall(&block(2, min, max), 0.), expected, "{min:?}");
    }
}

#[test]
fn clearances() {
    let beside = block(2, [4.03, 0.44, 1.], [5., 1., 2.]);
    assert_eq!([0.08, 0.05].map(|clearance| against_wall(&beside, clearance)), ["are 30 mm too close", ""]);
    // Edge passes edge, far from any corner.
    assert_eq!(against_wall(&block(2, [1., -5., 3.02], [1.1, 5., 3.1]), 0.05), "are 30 mm too close");
}

#[test]
fn a_part_and_a_filling_belong_where_they_are() {
    let other = block(2, [1., 0.1, 1.], [2., 1., 2.]);
    let filling =
        "#90=IFCOPENINGELEMENT(@);#91=IFCRELVOIDSELEMENT(@,$,$,#10,#90);#92=IFCRELFILLSELEMENT(@,$,$,#90,#20);";
    assert_ne!(against_wall(&other, 0.), "");
    for relation in ["#90=IFCRELNESTS(@,$,$,#10,(#20));", filling] {
        assert_eq!(against_wall(&(other.clone() + relation), 0.), "");
    }
}

#[test]
fn sides_and_order() {
    let text = file(
        &(block(1, [0.; 3], [1.; 3]) + &block(2, [0.9, 0., 0.], [2., 1., 1.]) + &block(3, [1.7, 0., 0.], [3., 1., 1.])),
    );
    let depths = |test: &Test| run(&text, test).iter().map(|clash| (clash.depth * 1e3).round()).collect::<Vec<_>>();
    assert_eq!(depths(&Test::default()), [300., 100.]);
    assert_eq!(
        depths(&Test { sides: [Side { model: None, query: "#10".parse().ok() }, Side::default()], ..Test::default() }),
        [100.]
    );
    assert_eq!(depths(&Test { tolerance: 0.2, ..Test::default() }), [300.]);
    assert!(depths(&Test { only_between_models: true, ..Test::default() }).is_empty());
}

#[test]
fn the_sample_only_touches() {
    assert_eq!(run(SAMPLE, &Test { tolerance: 0.0002, ..Test::default() }), []);
}

proptest! {
    #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    /// A block in the corner of an L touches on two faces, at any angle; pushed in, it clashes by as much.
    #[test]
    fn depth_does_not_depend_on_the_angle(angle in 0.0..6.3, push in prop_oneof![Just(0.), 0.005..0.2]) {
        let turned = |outline: &[[f64; 2]]| outline.iter().map(|&at| DVec2::from_angle(angle).rotate(at.into()).to_array()).collect::<Vec<_>>();
        let corner = prism(1, &turned(&[[0., 0.], [3., 0.], [3., 1.], [1., 1.], [1., 3.], [0., 3.]]), [0., 2.]);
        let inset = prism(2, &turned(&[[1. - push, 1.], [2.5, 1.], [2.5, 3.], [1. - push, 3.]]), [0., 2.]);
        let clashes = run(&file(&(corner + &inset)), &Test::default());
        prop_assert!(clashes.iter().all(|clash| clash.kind == Kind::Hard));
        prop_assert!((clashes.first().map_or(0., |clash| clash.depth) - push).abs() <= 0.1 * push, "{:?}", clashes);
    }
}

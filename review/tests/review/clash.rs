use glam::DVec2;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use wythe_ifc::shapes::{Progress, all_shapes};
use wythe_ifc::{Bodies, Diagnostic, Model};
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
        // Right through, with no corner of either inside the other. It must move to the wall's end, or be drawn out.
        ([1., -1., 1.], [1.02, 1.4, 1.02], "overlap by 1020 mm"),
        ([1., -0.1, 1.], [1.02, 1.4, 1.02], "overlap by 500 mm"),
        // Wholly inside, with no faces that cross.
        ([1., 0.1, 1.], [1.1, 0.15, 1.1], "overlap by 150 mm"),
        // In line, so that four faces lie on each other.
        ([3.9, 0., 0.], [8., 0.4, 3.], "overlap by 100 mm"),
        ([0.; 3], [4., 0.4, 3.], "are duplicates"),
    ] {
        assert_eq!(against_wall(&block(2, min, max), 0.), expected, "{min:?}");
    }
}

/// An element `#n0` that is a profile, swept from a point along an axis. `across` is the profile's own x axis.
fn member(n: usize, profile: &str, from: [f64; 3], along: &str, across: &str, length: f64) -> String {
    let [x, y, z] = from;
    let solid = format!(
        "#{n}3=IFCEXTRUDEDAREASOLID(#{n}4,#{n}5,#{n}9,{length:?});\
         #{n}4={profile};#{n}5=IFCAXIS2PLACEMENT3D(#{n}6,#{n}7,#{n}8);#{n}6=IFCCARTESIANPOINT(({x:?},{y:?},{z:?}));\
         #{n}7=IFCDIRECTION(({along}));#{n}8=IFCDIRECTION(({across}));#{n}9=IFCDIRECTION((0.,0.,1.));"
    );
    item(n, &solid)
}

fn along_x(n: usize, profile: &str, from: [f64; 3], length: f64) -> String {
    member(n, profile, from, "1.,0.,0.", "0.,1.,0.", length)
}

fn along_y(n: usize, profile: &str, from: [f64; 3], length: f64) -> String {
    member(n, profile, from, "0.,1.,0.", "1.,0.,0.", length)
}

fn pipe(radius: f64, wall: f64) -> String {
    format!("IFCCIRCLEHOLLOWPROFILEDEF(.AREA.,$,$,{radius:?},{wall:?})")
}

fn duct(width: f64, height: f64, wall: f64) -> String {
    format!("IFCRECTANGLEHOLLOWPROFILEDEF(.AREA.,$,$,{width:?},{height:?},{wall:?},$,$)")
}

fn beam(width: f64, height: f64, plate: f64) -> String {
    format!("IFCISHAPEPROFILEDEF(.AREA.,$,$,{width:?},{height:?},{plate:?},{plate:?},$,$,$)")
}

/// In whole millimetres, and zero for no clash.
fn depth_between(first: &str, second: &str, tolerance: f64) -> f64 {
    let clashes = run(&file(&format!("{first}{second}")), &Test { tolerance, ..Test::default() });
    assert!(clashes.iter().all(|clash| clash.kind == Kind::Hard), "{clashes:?}");
    clashes.first().map_or(0., |clash| (clash.depth * 1e3).round())
}

#[test]
fn thin_and_hollow_things_clash_by_the_move_that_parts_them() {
    let first = |profile: String| along_x(1, &profile, [-1.5, 0., 0.], 3.);
    let crossing = |profile: String, height| along_y(2, &profile, [0., -1.5, height], 3.);
    let wide_duct = || first(duct(0.5, 0.3, 0.001));
    for (a, b, tolerance, expected) in [
        (first(pipe(0.054, 0.002)), crossing(pipe(0.038, 0.002), 0.01), 0.002, 82.),
        (first(pipe(0.008, 0.001)), crossing(pipe(0.006, 0.001), 0.), 0.002, 14.),
        (first(beam(0.1, 0.2, 0.003)), crossing(beam(0.08, 0.15, 0.003), 0.06), 0.002, 115.),
        (first(beam(0.15, 0.3, 0.008)), crossing(beam(0.12, 0.24, 0.007), 0.05), 0.025, 220.),
        (wide_duct(), crossing(duct(0.2, 0.1, 0.001), 0.17), 0.002, 30.),
        // Through the sheet, but a lift within the tolerance parts them.
        (wide_duct(), crossing(duct(0.2, 0.1, 0.0008), 0.199), 0.002, 0.),
        (wide_duct(), block(2, [0., -0.6, -0.5], [0.003, 0.6, 0.5]), 0.002, 650.),
        // It ends 80 mm inside.
        (wide_duct(), along_y(2, &pipe(0.03, 0.0015), [0., 0.17, 0.], 1.), 0.002, 80.),
        // In line, so that no two faces cross.
        (wide_duct(), along_x(2, &duct(0.5, 0.3, 0.001), [1.4, 0., 0.], 1.), 0.002, 100.),
        (first(pipe(0.05, 0.001)), along_x(2, &pipe(0.05, 0.001), [1.46, 0., 0.], 1.), 0.002, 40.),
    ] {
        assert_eq!(depth_between(&a, &b, tolerance), expected, "{a}{b}");
    }
}

#[test]
fn what_lies_in_a_sleeve_need_only_move_within_it() {
    let square = along_x(1, &duct(0.226, 0.226, 0.003), [-0.25, 0., 0.], 0.5);
    for ([y, z], expected) in [([0., -0.01], 0.), ([0., -0.011], 0.), ([0., -0.025], 15.), ([0.013, -0.014], 5.)] {
        let inner = along_x(2, &duct(0.2, 0.2, 0.001), [-1.5, y, z], 3.);
        assert_eq!(depth_between(&square, &inner, 0.002), expected, "{y} {z}");
    }
    let round = along_x(1, &pipe(0.05, 0.003), [-0.25, 0., 0.], 0.5);
    for (z, expected) in [(0., 0.), (-0.018, 0.), (-0.027, 10.)] {
        assert_eq!(depth_between(&round, &along_x(2, &pipe(0.03, 0.002), [-1.5, 0., z], 3.), 0.002), expected, "{z}");
    }
}

#[test]
fn a_tight_fit_only_touches() {
    let hole = along_x(1, &pipe(0.5, 0.35), [-0.1, 0., 0.], 0.2);
    // Turned about its axis, so that its corners stand through the flats of the hole.
    let turned = |radius| member(2, &pipe(radius, 0.004), [-1., 0., 0.], "1.,0.,0.", "0.,1.,0.13", 2.);
    assert_eq!(depth_between(&hole, &turned(0.15), 0.002), 0.);
    // Too large, it must move by both radii, less what the flats cut off.
    assert!((651.0..=655.).contains(&depth_between(&hole, &turned(0.155), 0.002)));
}

#[test]
fn finely_meshed_balls_part_along_the_line_between_them() {
    let ball = |n: usize, center: &str| {
        let solid = format!(
            "#{n}3=IFCSPHERE(#{n}5,1.);#{n}5=IFCAXIS2PLACEMENT3D(#{n}6,$,$);#{n}6=IFCCARTESIANPOINT(({center}));"
        );
        item(n, &solid)
    };
    let depth = depth_between(&ball(1, "0.,0.,0."), &ball(2, "0.3,0.4,0."), 0.002);
    assert!((1490.0..=1500.).contains(&depth), "{depth}");
}

#[test]
fn an_exact_fit_can_slide() {
    let slot = prism(1, &[[0., 0.], [3., 0.], [3., 2.], [2., 2.], [2., 1.], [1., 1.], [1., 2.], [0., 2.]], [0., 3.]);
    assert_eq!(depth_between(&slot, &block(2, [1., 0.99, 0.], [2., 4., 3.]), 0.002), 10.);
}

#[test]
fn open_surfaces_clash_where_they_cross() {
    let quad = |n, corners: [[f64; 3]; 4]| faceted(n, &corners, &[[0, 1, 2], [0, 2, 3]]);
    let floor = quad(1, [[-2., -2., 0.], [2., -2., 0.], [2., 2., 0.], [-2., 2., 0.]]);
    let screen = |bottom| quad(2, [[-1., 0., bottom], [1., 0., bottom], [1., 0., 1.], [-1., 0., 1.]]);
    assert_eq!([-0.25, -0.001, 0.].map(|bottom| depth_between(&floor, &screen(bottom), 0.002)), [250., 0., 0.]);

    // The floor passes exactly between two rows of triangles.
    let points = [-0.5, 0., 1.].map(|z| [[-1., 0., z], [1., 0., z]]);
    let rows = faceted(2, points.as_flattened(), &[[0, 1, 3], [0, 3, 2], [2, 3, 5], [2, 5, 4]]);
    assert_eq!(depth_between(&floor, &rows, 0.002), 500.);

    assert_eq!(depth_between(&floor, &block(2, [0., 0., -0.1], [1., 1., 1.]), 0.002), 100.);
    assert_eq!(depth_between(&floor, &block(2, [0., 0., 0.], [1., 1., 1.]), 0.002), 0.);
    assert_eq!(depth_between(&floor, &quad(2, [[0., 0., 0.], [3., 0., 0.], [3., 1., 0.], [0., 1., 0.]]), 0.002), 0.);
}

#[test]
fn an_open_shell_holds_only_what_it_surrounds() {
    let corners = [-1., 1.].map(|x| [[x, -0.2, -0.2], [x, 0.2, -0.2], [x, 0.2, 0.2], [x, -0.2, 0.2]]);
    let mut triangles =
        Vec::from_iter((0..4).flat_map(|at| [[at, (at + 1) % 4, at + 4], [(at + 1) % 4, (at + 1) % 4 + 4, at + 4]]));
    let sleeve = faceted(1, corners.as_flattened(), &triangles);
    assert_eq!(depth_between(&sleeve, &along_x(2, &pipe(0.05, 0.002), [-1.2, 0., 0.], 2.4), 0.002), 0.);

    triangles.extend([[0, 2, 1], [0, 3, 2]]);
    let lacking_a_face = faceted(1, corners.as_flattened(), &triangles);
    assert_eq!(depth_between(&lacking_a_face, &block(2, [-0.05; 3], [0.05; 3]), 0.002), 250.);
}

#[test]
fn elements_with_no_body_are_said_to_be_untested() {
    let broken = item(2, "#23=IFCSPHERE($,$);#30=IFCMEMBER(@);");
    let model = open(&file(&(block(1, [0.; 3], [1.; 3]) + &broken)));
    let warnings = Test::default().warnings(&[Bodies::new(&model, &all_shapes(&model).0)]);
    assert_eq!(warnings, [Diagnostic::warning(None, "an element of test.ifc has no body, and is not tested")]);
}

#[test]
fn the_point_lies_in_the_overlap() {
    let clashes =
        run(&file(&(block(1, [0.; 3], [4., 0.4, 3.]) + &block(2, [1., 0.35, 1.], [2., 2., 2.]))), &Test::default());
    let point = clashes[0].point;
    assert!(point.abs_diff_eq(point.clamp([1., 0.35, 1.].into(), [2., 0.4, 2.].into()), 1e-4), "{point}");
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
fn models_whose_boxes_do_not_meet_are_said_not_to() {
    let starts = [0., 1., 14., 14.5];
    let models = starts.map(|x| {
        Model::from_bytes(format!("at/{x}.ifc"), file(&block(1, [x, 0., 0.], [x + 1., 1., 1.])).into()).unwrap()
    });
    let shapes = models.each_ref().map(|model| all_shapes(model).0);
    let bodies: Vec<_> = models.iter().zip(&shapes).map(|(model, shapes)| Bodies::new(model, shapes)).collect();
    let warnings =
        |count| Test::default().warnings(&bodies[..count]).into_iter().map(|it| it.message).collect::<Vec<_>>();
    assert_eq!(warnings(2), [""; 0]);
    assert_eq!(
        warnings(4),
        ["14.ifc lies 12 m away from 1.ifc, so nothing can clash between them; check that the models are aligned"]
    );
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

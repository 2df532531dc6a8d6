//! The tools of the 3D view, and the values that they give.

use eframe::egui::{Key, Modifiers, PointerButton, vec2};
use glam::DVec3;
use wythe::federation::{Federation, Layering, Source};
use wythe::stage::caps;
use wythe::view::explode::{Body, Explosion};
use wythe::window::Command;
use wythe_geometry::Plane;

use super::support::{Driver, find, fixture};

fn wall() -> Federation {
    Federation::open(vec![Source::file(fixture("layered-wall.ifc"), None)]).unwrap()
}

#[track_caller]
fn assert_near(value: f64, expected: f64) {
    assert!((value - expected).abs() < 1e-5, "{value} is not {expected}");
}

fn last_value(driver: &mut Driver) -> f64 {
    driver.session().measurements.last().unwrap().value().unwrap().1
}

#[test]
fn clicks_near_corners_measure_exactly() {
    let mut driver = Driver::with_gpu(&fixture("layered-wall.ifc"));
    driver.run(Command::ViewFront);
    driver.run(Command::MeasureTool);
    let measure = |driver: &mut Driver, corners: &[[f64; 2]]| {
        for &[x, z] in corners {
            // Some of these misses are beside the wall, and some on it.
            let at = driver.on_screen(DVec3::new(x, 0.0, z)) + vec2(4.0, 3.0);
            driver.click_at(at);
        }
        last_value(driver)
    };
    assert_near(measure(&mut driver, &[[0.0, 3.0], [4.0, 3.0]]), 4.0);
    driver.click("Angle");
    assert_near(measure(&mut driver, &[[4.0, 0.0], [0.0, 0.0], [4.0, 3.0]]), 0.75f64.atan());
    driver.click("Area");
    assert_near(measure(&mut driver, &[[0.0, 0.0], [4.0, 0.0], [4.0, 3.0], [0.0, 3.0], [0.0, 0.0]]), 12.0);

    driver.run(Command::ViewIso);
    driver.click("Face to face");
    driver.click_in_3d([4.0, 0.15, 2.7]);
    driver.click_in_3d([7.0, 0.5, 1.0]);
    assert_near(last_value(&mut driver), 3.0);
}

#[test]
fn picking_and_measuring_respect_a_section() {
    let mut driver = Driver::with_gpu(&fixture("layered-wall.ifc"));
    driver.run(Command::SectionTool);
    driver.click_in_3d([6.5, 0.5, 3.0]);
    let cut = &mut driver.session().view.sections[0];
    assert!(cut.normal.distance(DVec3::Z) < 1e-9);
    cut.point.z = 1.0;
    driver.press(Modifiers::NONE, Key::Escape);
    driver.click_in_3d([2.0, 0.0, 2.5]);
    assert!(driver.selected().is_empty());
    driver.click_in_3d([2.0, 0.15, 1.0]);
    assert_eq!(driver.selected(), ["Garden wall"]);
    driver.run(Command::MeasureTool);
    driver.click_in_3d([0.0, 0.0, 0.0]);
    driver.click_in_3d([0.0, 0.0, 1.0]);
    assert_near(last_value(&mut driver), 1.0);
}

#[test]
fn a_click_selects_the_whole_and_a_second_its_part() {
    let mut driver = Driver::with_gpu(&fixture("../../assets/sample.ifc"));
    driver.select("Name=\"Brick sandwich wall, east\"");
    for command in [Command::Isolate, Command::ViewRight] {
        driver.run(command);
    }
    let session = driver.session();
    let wall = session.federation.bounds_of(&std::mem::take(&mut session.view.selection));
    let solid_spot = wall.center().with_z(wall.max.z - 0.15).into();
    driver.click_in_3d(solid_spot);
    assert_eq!(driver.selected(), ["Brick sandwich wall, east"]);
    driver.click_in_3d(solid_spot);
    assert_eq!(driver.selected(), ["Brick leaf"]);
}

#[test]
fn a_box_selects_what_lies_within_it_and_a_right_click_offers_more() {
    let mut driver = Driver::with_gpu(&fixture("layered-wall.ifc"));
    driver.run(Command::ViewFront);
    let [from, to] = [[-0.1, 0.0, 3.2], [5.0, 0.0, -0.2]].map(|corner| driver.on_screen(corner.into()));
    driver.drag(PointerButton::Primary, Modifiers::SHIFT, from, to);
    assert_eq!(driver.selected(), ["Garden wall"]);
    let column = driver.on_screen(DVec3::new(6.5, 0.0, 1.0));
    driver.drag(PointerButton::Secondary, Modifiers::NONE, column, column);
    driver.click("Section here");
    assert!(driver.session().view.sections[0].normal.distance(-DVec3::Y) < 1e-6);
}

#[test]
fn a_cut_wall_is_filled_layer_by_layer() {
    let federation = wall();
    let (member, wall) = (&federation.members()[0], find(&federation, "IfcWall")[0].node);
    let caps = caps::of_model(member, Plane { point: DVec3::Z * 1.2, normal: DVec3::Z });
    let layers: Vec<_> = caps
        .iter()
        .filter(|cap| cap.0 == wall)
        .map(|(_, cap)| (cap.color, cap.mesh.measure(&cap.world_from_mesh)))
        .collect();
    assert_eq!(layers.len(), 2);
    assert_eq!(layers[0].0, [0.8, 0.2, 0.2, 1.0]);
    assert_near(layers[0].1.area, 0.4);
    assert_near(layers[0].1.bounds.max.y, 0.1);
    assert_near(layers[1].1.area, 0.8);
}

#[test]
fn derived_layers_keep_the_volume_and_part() {
    let federation = wall();
    let explosion = Explosion::of(&federation, &find(&federation, "IfcWall"));
    let volumes = explosion.moves.iter().map(|it| match &it.body {
        Body::Derived { pieces, .. } => wythe_ifc::quantities::measure(pieces).volume.unwrap(),
        Body::Elements(_) => panic!("the wall has no parts"),
    });
    volumes.zip([1.2, 2.4]).for_each(|(volume, expected)| assert_near(volume, expected));
    let [brick, concrete] = explosion.bounds(1.0)[..] else { panic!("the wall has two layers") };
    assert!(brick.max.y + 0.5 < concrete.min.y);
}

#[test]
fn the_exploded_parts_of_every_sandwich_wall_stand_clear() {
    let federation = Federation::open(vec![Source::Sample]).unwrap();
    let member = &federation.members()[0];
    for wall in find(&federation, "IfcWall, Name*=sandwich").elements() {
        let explosion = Explosion::of(&federation, &wall.into());
        let axis = explosion.axis.unwrap();
        let spans = explosion.moves.iter().map(|it| {
            let Body::Elements(parts) = &it.body else { panic!("the wall has real parts") };
            let (low, high) = Layering::span(parts.iter().flat_map(|part| member.pieces_under(part.node)), axis);
            (low + it.offset.dot(axis), high + it.offset.dot(axis))
        });
        let spans: Vec<_> = spans.collect();
        assert_eq!(spans.len(), 4);
        assert!(spans.windows(2).all(|pair| pair[0].1 + 0.2 < pair[1].0), "{spans:?}");
    }
}

#[test]
fn a_plan_cuts_above_its_floor_and_looks_down() {
    let mut driver = Driver::sample();
    driver.select("Name=\"Terrace door\"");
    driver.press(Modifiers::NONE, Key::P);
    let view = &driver.session().view;
    assert_near(view.sections[0].point.z, 3.2 + 1.2);
    assert!(view.camera.orthographic && view.camera.forward().distance(-DVec3::Z) < 1e-9);
    driver.run(Command::SectionBox);
    assert!(driver.session().view.plan.is_none() && driver.session().view.overlays.is_empty());
}

#[test]
fn every_tool_and_panel_lasts_through_a_tiny_or_huge_window() {
    let mut driver = Driver::with_gpu(&fixture("layered-wall.ifc"));
    driver.select("IfcWall");
    for command in
        [Command::Explode, Command::Statistics, Command::SectionBox, Command::SectionTool, Command::Shortcuts]
    {
        driver.run(command);
    }
    for size in [vec2(1.0, 1.0), vec2(300.0, 40.0), vec2(40_000.0, 480.0)] {
        driver.harness.set_size(size);
        for panel in ["Table", "Checks", "Clashes", "Changes", "Topics", "Warnings"] {
            driver.session().dock_panel = Some(panel);
            driver.harness.step();
        }
    }
    assert!(driver.session().stage.as_ref().unwrap().renderer.gpu().fault().is_none());
    driver.sees("lower resolution");
}

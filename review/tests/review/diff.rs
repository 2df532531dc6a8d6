use wythe_ifc::Bodies;
use wythe_ifc::shapes::{Progress, all_shapes};
use wythe_review::diff::{Diff, compare};

use crate::support::*;

fn diff(old: &str, new: &str) -> Diff {
    let (old, new) = (open(old), open(new));
    let (before, after) = (all_shapes(&old).0, all_shapes(&new).0);
    compare(&Bodies::new(&old, &before), &Bodies::new(&new, &after), &Progress::default()).unwrap()
}

fn summary(diff: &Diff) -> String {
    let changes: Vec<_> = diff.changed.iter().map(|change| change.kinds().join(" and ")).collect();
    format!("+{} -{} {}", diff.added.len(), diff.removed.len(), changes.join(", ")).trim_end().into()
}

fn wall() -> String {
    block(1, [0.; 3], [4., 0.2, 3.])
}

#[test]
fn each_kind_of_change() {
    for (new, expected) in [
        (wall(), "+0 -0"),
        (block(1, [0., 0., 1.], [4., 0.2, 4.]), "+0 -0 moved"),
        (block(1, [0.; 3], [4.002, 0.2, 3.]), "+0 -0 reshaped"),
        (block(1, [0., 0., 1.], [5., 0.2, 4.]), "+0 -0 moved and reshaped"),
        (edited(&wall(), "'Wall'", "'Screen'"), "+0 -0 data"),
        (wall() + &block(2, [9.; 3], [10.; 3]), "+1 -0"),
        (String::new(), "+0 -1"),
    ] {
        assert_eq!(summary(&diff(&file(&wall()), &file(&new))), expected);
    }
}

#[test]
fn values_stand_side_by_side() {
    let found = diff(SAMPLE, &edited(SAMPLE, "'E 15'", "'EI 30'"));
    let [difference] = &found.changed[0].differences[..] else { panic!("{found:?}") };
    assert_eq!(
        (&*difference.name, difference.old.as_deref(), difference.new.as_deref()),
        ("Pset_DoorCommon.FireRating", Some("E 15"), Some("EI 30"))
    );
}

#[test]
fn new_numbers_new_units_and_new_meshes_are_no_change() {
    assert_eq!(summary(&diff(SAMPLE, &SAMPLE.replace('#', "#7"))), "+0 -0");
    let in_millimetres = edited(&file(&block(1, [0.; 3], [4000., 200., 3000.])), "$,.METRE.", ".MILLI.,.METRE.");
    assert_eq!(summary(&diff(&file(&wall()), &in_millimetres)), "+0 -0");
    let column = |sides: u32| {
        let corners = (0..sides).map(|side| {
            (glam::DVec2::from_angle(std::f64::consts::TAU * f64::from(side) / f64::from(sides)) * 0.3).to_array()
        });
        file(&prism(1, &corners.collect::<Vec<_>>(), [0., 3.]))
    };
    assert_eq!(summary(&diff(&column(22), &column(64))), "+0 -0");
}

#[test]
fn regenerated_global_ids_are_matched_by_place_and_shape() {
    let old = file(&(wall() + &block(2, [5., 0., 0.], [6., 1., 1.])));
    let new =
        file(&(block(3, [5., 0., 2.], [6., 1., 3.]) + &wall() + &block(2, [9.; 3], [11.; 3]))).replace("'00", "'11");
    let found = diff(&old, &new);
    assert_eq!((summary(&found).as_str(), found.unchanged, found.regenerated), ("+1 -0 moved", 1, true));
    assert!(!diff(&old, &old).regenerated);
}

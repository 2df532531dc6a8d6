//! Wholes that have both a body and parts, and items that overlap.

use wythe_ifc::quantities::{measure, measure_filled};
use wythe_ifc::shapes::Role;

use crate::fixture::*;
use crate::places::{mapped, moved};

/// The role of a wall of 6 by 0.2 by 3 m that has these parts.
fn role_with(parts: &[String]) -> Role {
    let mut lines = element(1, "IfcWall", &block([0.0; 3], [6.0, 0.2, 3.0]));
    for (part, id) in parts.iter().zip(2..) {
        lines += &element(id, "IfcBuildingElementPart", part);
        lines += &format!("IfcRelAggregates('a{id}',$,$,$,#1,(#{id}))\n");
    }
    mesh(&lines).shape(1).unwrap().role
}

#[test]
fn parts_that_only_add_to_a_body_leave_it_drawn() {
    let corbel = block([1.0, 0.2, 2.4], [0.4, 0.25, 0.3]);
    let lintel = block([1.0, 0.0, 2.0], [1.5, 0.2, 0.2]);
    let cladding = block([0.0, 0.2, 0.0], [6.0, 0.1, 3.0]);
    let pier = |x: f64| block([x, -0.1, 0.0], [0.3, 0.4, 3.0]);
    for parts in [vec![corbel], vec![lintel], vec![cladding], vec![pier(0.0), pier(5.7)]] {
        assert_eq!(role_with(&parts), Role::Body, "{parts:?}");
    }
}

#[test]
fn parts_that_make_up_a_body_replace_it() {
    let leaves = [0.0, 0.15].map(|y| block([0.0, y, 0.0], [6.0, 0.05, 3.0]));
    let studs: Vec<String> = (0..11).map(|stud| block([0.595 * f64::from(stud), 0.0, 0.0], [0.05, 0.2, 3.0])).collect();
    for parts in [&leaves[..], &studs, &[block([0.0; 3], [6.0, 0.2, 3.0])]] {
        assert_eq!(role_with(parts), Role::BodyOfWhole, "{parts:?}");
    }
}

#[test]
fn items_that_overlap_are_summed_or_filled() {
    let strips = format!("{},{}", extruded(&rectangle(4.0, 0.8), 0.5), extruded(&rectangle(0.8, 3.0), 0.5));
    let cube = block([0.0; 3], [1.0; 3]);
    let row = [0.0, 0.5, 0.5, 3.0].map(|x| mapped("At(0,0,0)", &cube, &moved(x))).join(",");
    for (items, sum, filled) in [(strips, 2.8, 2.48), (row, 4.0, 2.5)] {
        let meshed = mesh(&element(1, "IfcFooting", &items));
        let pieces = &meshed.shapes[0].pieces;
        assert!((measure(pieces).volume.unwrap() - sum).abs() < 1e-6);
        assert!((measure_filled(pieces).volume.unwrap() - filled).abs() < 1e-6);
    }
}

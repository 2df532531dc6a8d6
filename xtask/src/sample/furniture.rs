//! Enough furniture to give the rooms their scale.

use super::builder::{Builder, Home, Product};
use super::house::Storeys;
use super::materials::{ALUMINIUM, FABRIC, LINEN, Material, OAK, STONE};
use super::solids::Point3;

/// A piece's name, its predefined type, and its blocks.
struct Piece(&'static str, &'static str, &'static [(Material, Point3, Point3)]);

const SOFA: Piece = Piece(
    "Sofa",
    ".SOFA.",
    &[
        (FABRIC, [0.15, 0., 0.], [2.25, 0.72, 0.42]),
        (FABRIC, [0.15, 0.72, 0.], [2.25, 0.92, 0.78]),
        (FABRIC, [0., 0., 0.], [0.15, 0.92, 0.6]),
        (FABRIC, [2.25, 0., 0.], [2.4, 0.92, 0.6]),
    ],
);
const TABLE: Piece = Piece(
    "Table",
    ".TABLE.",
    &[
        (OAK, [0., 0., 0.7], [2., 0.9, 0.74]),
        (ALUMINIUM, [0.15, 0.1, 0.], [0.19, 0.8, 0.7]),
        (ALUMINIUM, [1.81, 0.1, 0.], [1.85, 0.8, 0.7]),
    ],
);
const CHAIR: Piece = Piece(
    "Chair",
    ".CHAIR.",
    &[
        (OAK, [-0.22, -0.19, 0.41], [0.22, 0.19, 0.45]),
        (OAK, [-0.22, 0.19, 0.], [0.22, 0.22, 0.82]),
        (OAK, [-0.22, -0.22, 0.], [0.22, -0.19, 0.45]),
    ],
);
const BED: Piece = Piece(
    "Bed",
    ".BED.",
    &[
        (OAK, [0., 0., 0.], [1.7, 2., 0.25]),
        (LINEN, [0.05, 0.05, 0.25], [1.65, 2., 0.5]),
        (OAK, [0., 2., 0.], [1.7, 2.06, 0.95]),
    ],
);
const COUNTER: Piece = Piece(
    "Kitchen counter",
    ".NOTDEFINED.",
    &[(FABRIC, [0., 0.03, 0.], [3.6, 0.6, 0.86]), (STONE, [0., 0., 0.86], [3.6, 0.6, 0.9])],
);
const LOUNGER: Piece = Piece(
    "Day bed",
    ".SOFA.",
    &[
        (ALUMINIUM, [0., 0., 0.], [0.7, 1.9, 0.2]),
        (LINEN, [0., 0., 0.2], [0.7, 1.9, 0.3]),
        (FABRIC, [0.08, 1.5, 0.3], [0.62, 1.84, 0.4]),
    ],
);

pub fn build(b: &mut Builder, &Storeys { lower, upper, .. }: &Storeys) {
    dining_set(b, lower, [6.2, 2.2, 0.]);
    dining_set(b, upper, [8.9, 5.1, 0.04]);
    put(b, lower, &SOFA, [10.4, 2.6, 0.], 0.);
    put(b, lower, &COUNTER, [7.3, 7., 0.], 0.);
    put(b, lower, &TABLE, [1.4, 1.6, 0.], 90.);
    put(b, lower, &CHAIR, [1.7, 2.6, 0.], -90.);
    put(b, upper, &BED, [3., -0.07, 0.], 0.);
    put(b, upper, &BED, [1.9, 3.9, 0.], -90.);
    for x in [11.2, 12.3] {
        put(b, upper, &LOUNGER, [x, 0.9, 0.04], 0.);
    }
}

fn dining_set(b: &mut Builder, storey: Product, [x, y, z]: Point3) {
    put(b, storey, &TABLE, [x, y, z], 0.);
    for along in [0.6, 1.4] {
        put(b, storey, &CHAIR, [x + along, y + 1.05, z], 0.);
        put(b, storey, &CHAIR, [x + along, y - 0.15, z], 180.);
    }
}

fn put(b: &mut Builder, storey: Product, &Piece(name, kind, blocks): &Piece, at: Point3, degrees: f64) {
    let shared = b.shared_shape(["IfcFurnitureType", name, &format!(".FACTORY.,{kind}")], &[("", blocks[0].0)], |b| {
        let items: Vec<_> = blocks.iter().map(|&(material, min, max)| b.painted_block(min, max, material)).collect();
        (b.swept(&items), None)
    });
    b.occurrence(Home::In(storey), ["IfcFurniture", name, "$,$"], (at, degrees), shared);
}

//! Enough furniture to give the rooms their scale.

use super::builder::{Builder, Home, Product};
use super::house::Storeys;
use super::materials::{ALUMINIUM, FABRIC, LINEN, Material, OAK, STONE};
use super::solids::Point3;

struct Piece {
    name: &'static str,
    predefined_type: &'static str,
    blocks: &'static [Block],
}

struct Block {
    material: Material,
    min: Point3,
    max: Point3,
}

const fn block(material: Material, min: Point3, max: Point3) -> Block {
    Block { material, min, max }
}

const SOFA: Piece = Piece {
    name: "Sofa",
    predefined_type: ".SOFA.",
    blocks: &[
        block(FABRIC, [0.15, 0., 0.], [2.25, 0.72, 0.42]),
        block(FABRIC, [0.15, 0.72, 0.], [2.25, 0.92, 0.78]),
        block(FABRIC, [0., 0., 0.], [0.15, 0.92, 0.6]),
        block(FABRIC, [2.25, 0., 0.], [2.4, 0.92, 0.6]),
    ],
};
const TABLE: Piece = Piece {
    name: "Table",
    predefined_type: ".TABLE.",
    blocks: &[
        block(OAK, [0., 0., 0.7], [2., 0.9, 0.74]),
        block(ALUMINIUM, [0.15, 0.1, 0.], [0.19, 0.8, 0.7]),
        block(ALUMINIUM, [1.81, 0.1, 0.], [1.85, 0.8, 0.7]),
    ],
};
const CHAIR: Piece = Piece {
    name: "Chair",
    predefined_type: ".CHAIR.",
    blocks: &[
        block(OAK, [-0.22, -0.19, 0.41], [0.22, 0.19, 0.45]),
        block(OAK, [-0.22, 0.19, 0.], [0.22, 0.22, 0.82]),
        block(OAK, [-0.22, -0.22, 0.], [0.22, -0.19, 0.45]),
    ],
};
const BED: Piece = Piece {
    name: "Bed",
    predefined_type: ".BED.",
    blocks: &[
        block(OAK, [0., 0., 0.], [1.7, 2., 0.25]),
        block(LINEN, [0.05, 0.05, 0.25], [1.65, 2., 0.5]),
        block(OAK, [0., 2., 0.], [1.7, 2.06, 0.95]),
    ],
};
const COUNTER: Piece = Piece {
    name: "Kitchen counter",
    predefined_type: ".NOTDEFINED.",
    blocks: &[block(FABRIC, [0., 0.03, 0.], [3.6, 0.6, 0.86]), block(STONE, [0., 0., 0.86], [3.6, 0.6, 0.9])],
};
const LOUNGER: Piece = Piece {
    name: "Day bed",
    predefined_type: ".SOFA.",
    blocks: &[
        block(ALUMINIUM, [0., 0., 0.], [0.7, 1.9, 0.2]),
        block(LINEN, [0., 0., 0.2], [0.7, 1.9, 0.3]),
        block(FABRIC, [0.08, 1.5, 0.3], [0.62, 1.84, 0.4]),
    ],
};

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

fn put(b: &mut Builder, storey: Product, piece: &Piece, at: Point3, degrees: f64) {
    let &Piece { name, predefined_type: kind, blocks } = piece;
    let shared =
        b.shared_shape(["IfcFurnitureType", name, &format!(".FACTORY.,{kind}")], &[("", blocks[0].material)], |b| {
            let items: Vec<_> =
                blocks.iter().map(|&Block { material, min, max }| b.painted_block(min, max, material)).collect();
            (b.swept(&items), None)
        });
    b.occurrence(Home::In(storey), ["IfcFurniture", name, "$,$"], (at, degrees), shared);
}

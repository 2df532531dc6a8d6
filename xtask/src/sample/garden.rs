//! The lawn, the deck, the pool and the trees.

use std::f64::consts::{PI, TAU};

use super::builder::{Builder, Home, Product};
use super::materials::{BARK, LAWN, LEAVES, OAK, STONE, WATER};
use super::solids::{Point3, rectangle};
use super::writer::{Id, scramble};

const GROUND: f64 = -0.15;

pub fn build(b: &mut Builder, site: Product) {
    let home = Home::In(site);
    let built = vec![[0., -3.], [8., -3.], [8., -5.], [14., -5.], [14., 8.], [0., 8.]];
    let lawn = b.file.prism(&rectangle([-4.5, -5.8], [16.2, 9.8]), &[built], [-0.5, GROUND]);
    b.simple(home, ["IfcGeographicElement", "Lawn", "$,.TERRAIN."], LAWN, &[lawn]);
    let deck = b.file.block([0., -3., -0.4], [8., 0., 0.]);
    b.simple(home, ["IfcSlab", "Garden deck", "$,.PAVING."], OAK, &[deck]);
    let pool = rectangle([8.5, -4.5], [13.5, -1.5]);
    let surround = b.file.prism(&rectangle([8., -5.], [14., 0.]), std::slice::from_ref(&pool), [-0.4, 0.]);
    b.simple(home, ["IfcSlab", "Pool surround", "$,.PAVING."], STONE, &[surround]);
    let water = b.file.prism(&pool, &[], [-0.4, -0.1]);
    b.simple(home, ["IfcGeographicElement", "Pool", "$,.NOTDEFINED."], WATER, &[water]);
    let stones: Vec<_> = (0..4)
        .map(|step| -1.1 * f64::from(step))
        .map(|x| b.file.block([x - 0.95, 5.1, GROUND], [x, 6.7, -0.08]))
        .collect();
    b.simple(home, ["IfcSlab", "Entrance path", "$,.PAVING."], STONE, &stones);

    for (seed, ([x, y], height)) in (0..).zip([([-2.6, -3.9], 4.6), ([-2.8, 1.2], 6.), ([15.3, 8.9], 4.8)]) {
        let crown = crown(b, [0., 0., 0.68 * height], 0.26 * height, seed);
        let trunk = b.file.cylinder([0.; 3], 0.016 * height, 0.5 * height);
        let items = [b.paint(crown, LEAVES), b.paint(trunk, BARK)];
        let shape = b.representation("Body", "SurfaceOrSolidModel", &items);
        let tree = b.element(home, ["IfcGeographicElement", "Tree", "$,.VEGETATION."], ([x, y, GROUND], 0.), &[shape]);
        b.made_of(tree.id, &[("Crown", LEAVES), ("Trunk", BARK)]);
    }
}

/// A faceted, slightly uneven egg: staggered rings of points between two poles.
fn crown(b: &mut Builder, [x, y, z]: Point3, radius: f64, seed: u64) -> Id {
    const RINGS: usize = 5;
    const SIDES: usize = 9;
    let tall = 1.25 * radius;
    let mut points: Vec<Point3> = (0..RINGS * SIDES)
        .map(|index| {
            let (ring, side) = ((index / SIDES) as f64, (index % SIDES) as f64);
            let reach = 0.92 + 0.16 * (scramble(100 * seed + index as u64) % 100) as f64 / 100.;
            let (across, down) = (PI * (ring + 1.) / (RINGS + 1) as f64).sin_cos();
            let (sin, cos) = (TAU * (side + ring / 2.) / SIDES as f64).sin_cos();
            [x + reach * radius * across * cos, y + reach * radius * across * sin, z - reach * tall * down]
        })
        .collect();
    points.extend([[x, y, z - tall], [x, y, z + tall]]);
    let at = |ring: usize, side: usize| ring * SIDES + side % SIDES;
    let mut triangles = Vec::new();
    for side in 0..SIDES {
        triangles.push([RINGS * SIDES, at(0, side + 1), at(0, side)]);
        triangles.push([RINGS * SIDES + 1, at(RINGS - 1, side), at(RINGS - 1, side + 1)]);
        for ring in 0..RINGS - 1 {
            triangles.push([at(ring, side), at(ring, side + 1), at(ring + 1, side)]);
            triangles.push([at(ring, side + 1), at(ring + 1, side + 1), at(ring + 1, side)]);
        }
    }
    b.file.triangles(&points, &triangles)
}

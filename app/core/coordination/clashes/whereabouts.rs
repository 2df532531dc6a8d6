//! Where a point is, as people on a site say it: on which storey, and at which crossing of the grid.

use glam::{DVec2, DVec3};
use wythe_geometry::{Bounds, Bvh};
use wythe_ifc::query::natural_order;
use wythe_ifc::shapes::{Drawing, Overlay};

use crate::core::federation::Federation;
use crate::core::federation::levels::Level;
use crate::core::tolerance::{JUST_UNDER_FLOOR, ON_PLANE};

/// Axes are often drawn to end just short of each other. In metres.
const OVERSHOOT: f64 = 0.5;
/// Crossing every axis with every other would take too long in a grid with more.
const MOST_PIECES: usize = 4000;

pub struct Whereabouts {
    levels: Vec<Level>,
    crossings: Bvh<(DVec3, String)>,
}

/// A straight piece of an axis, seen from above.
struct Piece<'a> {
    tag: &'a str,
    ends: [DVec2; 2],
}

impl Whereabouts {
    pub fn of(federation: &Federation) -> Self {
        let mut crossings = Vec::new();
        for member in federation.members() {
            // What is wrong with a grid is told when it is shown.
            let (grids, _) = member.overlay(Overlay::Grid);
            // Some exporters give each axis a grid of its own, and others repeat the grid on each storey.
            let mut pieces: Vec<_> = grids.iter().flat_map(|grid| pieces_of(&grid.drawing)).collect();
            let mut seen = rustc_hash::FxHashSet::default();
            pieces.retain(|piece| seen.insert((piece.tag, piece.ends.map(|end| (end * 1e3).as_i64vec2()))));
            pieces.truncate(MOST_PIECES);
            for (index, a) in pieces.iter().enumerate() {
                crossings.extend(pieces[..index].iter().filter_map(|b| crossing(a, b)));
            }
        }
        let boxed = crossings.into_iter().map(|(at, name)| (Bounds::EMPTY.with(at), (at, name)));
        Self { levels: federation.levels(), crossings: Bvh::new(boxed.collect()) }
    }

    pub fn storey(&self, point: DVec3) -> String {
        let below = self.levels.iter().rfind(|level| level.floor <= point.z + JUST_UNDER_FLOOR);
        below.or(self.levels.first()).map(|level| level.name.clone()).unwrap_or_default()
    }

    pub fn grid_crossing(&self, point: DVec3) -> String {
        let flat = point.with_z(0.0);
        let nearest = self.crossings.nearest(flat, f64::INFINITY, |(at, _)| at.distance(flat));
        nearest.map(|nearest| nearest.item.1.clone()).unwrap_or_default()
    }
}

/// An axis is known by the label at its start.
fn pieces_of(drawing: &Drawing) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    for line in drawing.polylines.iter().filter(|line| line.len() > 1) {
        let is_at = |label: &(DVec3, String), point: DVec3| label.0.abs_diff_eq(point, ON_PLANE);
        let mut pairs = drawing.labels.as_chunks::<2>().0.iter();
        let Some([label, _]) = pairs.find(|[a, b]| is_at(a, line[0]) && is_at(b, line[line.len() - 1])) else {
            continue;
        };
        pieces.extend(line.windows(2).map(|it| Piece { tag: &label.1, ends: [it[0].truncate(), it[1].truncate()] }));
    }
    pieces
}

fn crossing(a: &Piece, b: &Piece) -> Option<(DVec3, String)> {
    let [along_a, along_b] = [a, b].map(|piece| piece.ends[1] - piece.ends[0]);
    let between = b.ends[0] - a.ends[0];
    // Parallel pieces give no finite share, and so fail the test.
    let [share_a, share_b] = [along_b, along_a].map(|other| between.perp_dot(other) / along_a.perp_dot(along_b));
    let is_on = |share: f64, along: DVec2| (share - 0.5).abs() <= 0.5 + OVERSHOOT / along.length();
    if a.tag == b.tag || !is_on(share_a, along_a) || !is_on(share_b, along_b) {
        return None;
    }
    // Letters go before numbers, as in B/3.
    let is_number = |tag: &str| tag.starts_with(|first: char| first.is_ascii_digit());
    let mut tags = [a.tag, b.tag];
    tags.sort_by(|a, b| is_number(a).cmp(&is_number(b)).then(natural_order(a, b)));
    Some(((a.ends[0] + along_a * share_a).extend(0.0), tags.join("/")))
}

//! Finds the place for a room's label.
//!
//! Spots on a grid over the room are tried from the middle outward, with each wording in each size, level and then
//! upright. A label must lie wholly in its room and clear of other labels. It takes a spot that no line crosses if
//! there is one, and else stands on a patch that covers the lines.

use glam::{DVec2, dvec2};
use wythe_geometry::{Bounds, Bvh};

use super::Sheet;
use super::marks::{Align, Mark, PAPER_LAYER, Text, WHITE, rectangle};
use super::notes::Taken;
use crate::Rgb;
use crate::flat::{Span, bounds_of, segments, sides};

/// The grid has this many steps each way from the middle.
const STEPS: i32 = 8;
/// In millimetres: those of ISO 3098, and the least that can be read.
const HEIGHTS: [f64; 3] = [2.5, 1.8, 1.3];
/// In millimetres, round a label.
const AIR: f64 = 0.4;
/// In millimetres. A longer line is cut short.
const WIDEST: f64 = 60.0;

#[derive(Clone)]
pub struct Room {
    pub labels: Vec<Vec<String>>,
    pub rings: Vec<Vec<DVec2>>,
    pub tint: Option<Rgb>,
}

pub fn lines_of(sheet: &Sheet) -> Bvh<[DVec2; 2]> {
    let mut found = Vec::new();
    for (_, mark) in &sheet.marks {
        if let Mark::Line(points, _) = mark {
            found.extend(segments(points).map(|ends| (bounds_of(ends), ends)));
        }
    }
    Bvh::new(found)
}

impl Room {
    pub(super) fn label(&self, sheet: &mut Sheet, taken: &mut Taken, lines: &Bvh<[DVec2; 2]>) {
        let rings: Vec<_> = self.rings.iter().map(|ring| sheet.place(ring)).collect();
        let walls: Vec<_> = rings.iter().flat_map(|ring| sides(ring)).collect();
        let spots = spots(&walls);
        let crosses = |place: Bounds, ends: &[DVec2; 2]| Span::within(place, *ends).is_some();
        let is_within = |place: Bounds| !walls.iter().any(|wall| crosses(place, wall));
        let is_clear = |place: Bounds| !lines.overlapping(place).iter().any(|line| crosses(place, line));
        // A slightly shorter wording is better than a patch, and a patch is better than a much shorter one.
        for wordings in self.labels.chunks(2) {
            for may_cover in [false, true] {
                for texts in settings(wordings) {
                    let around = texts.iter().map(Text::bounds).collect::<Bounds>().grown(AIR);
                    let place = |spot: DVec2| bounds_of([around.min.truncate() + spot, around.max.truncate() + spot]);
                    let suits =
                        |place: Bounds| is_within(place) && taken.is_free(place) && (may_cover || is_clear(place));
                    let Some(&spot) = spots.iter().find(|&&spot| suits(place(spot))) else { continue };
                    taken.claim(place(spot));
                    if may_cover {
                        sheet.add(PAPER_LAYER, Mark::Fill(vec![rectangle(place(spot))], self.tint.unwrap_or(WHITE)));
                    }
                    for text in texts {
                        sheet.add("ROOM", Mark::Text(Text { at: text.at + spot, ..text }));
                    }
                    return;
                }
            }
        }
        sheet.labels_left_out += 1;
    }
}

/// Each way to set some wordings round the origin, the best first. All lines but the first are smaller.
fn settings(wordings: &[Vec<String>]) -> Vec<Vec<Text>> {
    let mut settings = Vec::new();
    for (along, lines) in [DVec2::X, DVec2::Y].into_iter().flat_map(|along| wordings.iter().map(move |it| (along, it)))
    {
        for first in HEIGHTS {
            let (mut texts, mut drop) = (Vec::new(), 0.0);
            for (index, line) in lines.iter().enumerate() {
                let height = if index == 0 { first } else { (0.75 * first).max(HEIGHTS[2]) };
                drop += if index == 0 { height } else { 1.75 * height };
                texts.push(Text { along, ..Text::new(line, -along.perp() * drop, height, Align::Centre, WIDEST) });
            }
            for text in &mut texts {
                text.at += along.perp() * drop / 2.0;
            }
            settings.push(texts);
        }
    }
    settings
}

/// Those that lie inside, the most central first.
fn spots(walls: &[[DVec2; 2]]) -> Vec<DVec2> {
    let bounds = bounds_of(walls.iter().flatten().copied());
    let (middle, step) = (bounds.center().truncate(), bounds.size().truncate() / f64::from(2 * STEPS + 1));
    let is_inside = |spot: DVec2| {
        let is_to_the_right = |&&[a, b]: &&[DVec2; 2]| {
            (a.y > spot.y) != (b.y > spot.y) && a.x + (spot.y - a.y) / (b.y - a.y) * (b.x - a.x) > spot.x
        };
        walls.iter().filter(is_to_the_right).count() % 2 == 1
    };
    let mut spots = Vec::new();
    for column in -STEPS..=STEPS {
        spots.extend((-STEPS..=STEPS).map(|row| middle + step * dvec2(column.into(), row.into())));
    }
    spots.retain(|&spot| is_inside(spot));
    spots.sort_by(|a, b| a.distance_squared(middle).total_cmp(&b.distance_squared(middle)));
    spots
}

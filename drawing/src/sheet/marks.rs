//! What stands on a sheet, in millimetres from its lower left corner. Every format writes just these.

use std::collections::BTreeMap;

use glam::DVec2;
use wythe_geometry::Bounds;

use crate::flat::{bounds_of, sides};
use crate::material::Ruling;
use crate::{Rgb, font};

pub const BLACK: Rgb = [0; 3];
pub const WHITE: Rgb = [255; 3];
/// What belongs to the paper and not to the building. A DXF file leaves it out.
pub const PAPER_LAYER: &str = "SHEET";

#[derive(Clone)]
pub enum Mark {
    /// A closed one ends with its first point.
    Line(Vec<DVec2>, Pen),
    /// Rings, filled by the even-odd rule.
    Fill(Vec<Vec<DVec2>>, Rgb),
    Hatch(Vec<Vec<DVec2>>, &'static [Ruling]),
    Text(Text),
}

#[derive(Clone, Copy, PartialEq)]
pub struct Pen {
    pub width: f64,
    pub color: Rgb,
    /// Drawn in [`Self::CHAIN`].
    pub is_chain: bool,
}

impl Pen {
    /// A dash, a gap, a dot and a gap.
    pub const CHAIN: [f64; 4] = [6.0, 1.2, 0.4, 1.2];
    pub const HATCH: Self = Self { width: 0.09, color: [90; 3], is_chain: false };
    pub const NOTE: Self = Self::black(0.18);
    pub const AXIS: Self = Self { width: 0.13, color: [120; 3], is_chain: true };

    pub const fn black(width: f64) -> Self {
        Self { width, color: BLACK, is_chain: false }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Align {
    Left = 0,
    Centre = 1,
    Right = 2,
}

#[derive(Clone)]
pub struct Text {
    /// One line, with no control characters.
    pub words: String,
    /// On its baseline.
    pub at: DVec2,
    /// The way in which it reads, of unit length.
    pub along: DVec2,
    /// Of a capital.
    pub height: f64,
    pub align: Align,
}

impl Text {
    /// Level, and no wider than `room`.
    pub fn new(words: &str, at: DVec2, height: f64, align: Align, room: f64) -> Self {
        Self { words: font::fitted(words, height, room), at, along: DVec2::X, height, align }
    }

    pub fn width(&self) -> f64 {
        font::width(&self.words, self.height)
    }

    /// Of the font.
    pub fn size(&self) -> f64 {
        self.height / font::CAPITAL
    }

    /// Where its first letter stands.
    pub fn start(&self) -> DVec2 {
        self.at - self.along * self.width() * f64::from(self.align as u8) / 2.0
    }

    /// With room for accents and descenders.
    pub fn bounds(&self) -> Bounds {
        let (start, up) = (self.start(), self.along.perp() * self.height);
        let ends = [start, start + self.along * self.width()];
        bounds_of(ends.into_iter().flat_map(|end| [end - up * 0.3, end + up * 1.2]))
    }
}

/// A closed line round a box.
pub fn rectangle(bounds: Bounds) -> Vec<DVec2> {
    let (min, max) = (bounds.min.truncate(), bounds.max.truncate());
    vec![min, DVec2::new(max.x, min.y), max, DVec2::new(min.x, max.y), min]
}

/// A closed line.
pub fn circle(centre: DVec2, radius: f64) -> Vec<DVec2> {
    const SIDES: u32 = 48;
    let angle = |side: u32| std::f64::consts::TAU * f64::from(side % SIDES) / f64::from(SIDES);
    (0..=SIDES).map(|side| centre + DVec2::from_angle(angle(side)) * radius).collect()
}

/// The strokes that rule some rings. Each ruled line is crossed with the sides, and is inside between every two
/// crossings. The lines are counted from the sheet's corner, so they run on from one face to the next.
pub fn hatch_strokes(rings: &[Vec<DVec2>], rulings: &[Ruling]) -> Vec<[DVec2; 2]> {
    let mut strokes = Vec::new();
    for ruling in rulings {
        let along = DVec2::from_angle(ruling.degrees.to_radians());
        let mut crossings: BTreeMap<i64, Vec<DVec2>> = BTreeMap::new();
        for [from, to] in rings.iter().flat_map(|ring| sides(ring)) {
            let [start, end] = [from, to].map(|point| along.perp_dot(point) / ruling.spacing);
            for line in start.min(end).ceil() as i64..start.max(end).ceil() as i64 {
                crossings.entry(line).or_default().push(from.lerp(to, (line as f64 - start) / (end - start)));
            }
        }
        for mut points in crossings.into_values() {
            points.sort_by(|a, b| a.dot(along).total_cmp(&b.dot(along)));
            strokes.extend(points.as_chunks::<2>().0);
        }
    }
    strokes
}

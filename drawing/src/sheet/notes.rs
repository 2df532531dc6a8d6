//! What is written into a figure: grids, levels, dimensions, symbols and rooms.
//!
//! Each label has a few places where it may stand, and takes the first that no earlier label holds. One that finds none
//! is left out and counted. Sizes are in millimetres of paper.

use glam::{DVec2, dvec2};
use wythe_geometry::Bounds;

use super::Sheet;
use super::marks::{Align, BLACK, Mark, PAPER_LAYER, Pen, Text, WHITE, circle, rectangle};
use super::rooms::{self, Room};
use crate::flat::{Span, bounds_of, segments};
use crate::tolerance::{SAME_AXIS, SQUARE};
use crate::{Rgb, font};

/// Between a figure and all that stands round it.
const CLEARANCE: f64 = 5.0;
const BUBBLE: f64 = 3.5;
const LEVEL_WIDTH: f64 = 36.0;
const TEXT_HEIGHT: f64 = 2.0;
const DIMENSION_COLOR: Rgb = [170, 30, 30];

/// All points are in the figure's coordinates.
#[derive(Clone, Default)]
pub struct Notes {
    rooms: Vec<Room>,
    axes: Vec<(String, Vec<DVec2>)>,
    levels: Vec<(String, f64)>,
    dimensions: Vec<(String, Vec<DVec2>)>,
    swings: Vec<Vec<DVec2>>,
    kept: Vec<DVec2>,
}

/// The places that labels hold.
#[derive(Default)]
pub(super) struct Taken(Vec<Bounds>);

impl Taken {
    pub fn is_free(&self, place: Bounds) -> bool {
        !self.0.iter().any(|other| other.overlaps(place))
    }

    /// Says whether it was free.
    pub fn claim(&mut self, place: Bounds) -> bool {
        let is_free = self.is_free(place);
        if is_free {
            self.0.push(place);
        }
        is_free
    }
}

impl Notes {
    /// `labels` are the ways to write it, each a list of lines, the fullest first. `rings` are its outline and holes.
    pub fn room(&mut self, labels: Vec<Vec<String>>, rings: Vec<Vec<DVec2>>, tint: Option<Rgb>) {
        self.rooms.push(Room { labels, rings, tint });
    }

    /// A straight axis that is square to the sheet is drawn right across the figure.
    pub fn grid_axis(&mut self, tag: &str, line: Vec<DVec2>) {
        self.axes.push((tag.into(), line));
    }

    pub fn level(&mut self, label: &str, y: f64) {
        self.levels.push((label.into(), y));
    }

    /// Two points make a dimension with ticks, and more a line with its value.
    pub fn dimension(&mut self, value: &str, points: Vec<DVec2>) {
        self.dimensions.push((value.into(), points));
    }

    pub fn door_swing(&mut self, line: Vec<DVec2>) {
        self.swings.push(line);
    }

    /// Makes room on the sheet for a point that the figure may not reach.
    pub fn keep_in_view(&mut self, point: DVec2) {
        self.kept.push(point);
    }

    /// Those that must be on the sheet.
    pub(super) fn points(&self) -> impl Iterator<Item = &DVec2> {
        let rooms = self.rooms.iter().flat_map(|room| &room.rings);
        let lines = self.swings.iter().chain(rooms).chain(self.dimensions.iter().map(|(_, points)| points));
        lines.flatten().chain(&self.kept)
    }

    /// The paper that they need to the lower left of the figure, and to its upper right.
    pub(super) fn margins(&self) -> [DVec2; 2] {
        let around = DVec2::splat(CLEARANCE + if self.axes.is_empty() { 0.0 } else { 4.5 * BUBBLE });
        [around, around.max(dvec2(if self.levels.is_empty() { 0.0 } else { CLEARANCE + LEVEL_WIDTH }, 0.0))]
    }

    pub(super) fn tint_rooms(&self, sheet: &mut Sheet) {
        for room in &self.rooms {
            if let Some(tint) = room.tint {
                sheet.add("FILL-ROOM", Mark::Fill(room.rings.iter().map(|ring| sheet.place(ring)).collect(), tint));
            }
        }
    }

    /// Adds what lies under the figure's lines. `extent` is the figure's, on the paper.
    pub(super) fn rule(&self, sheet: &mut Sheet, extent: Bounds) -> Taken {
        for swing in &self.swings {
            sheet.add("DOOR-SWING", Mark::Line(sheet.place(swing), Pen { color: [70; 3], ..Pen::black(0.13) }));
        }
        let mut taken = Taken::default();
        let mut drawn: Vec<(&str, Bounds)> = Vec::new();
        for (tag, line) in &self.axes {
            let line = across(&sheet.place(line), extent.grown(CLEARANCE - 1.0));
            // Each storey and each model may bring the same grid.
            let bounds = bounds_of(line.iter().copied());
            let is_same = |other: Bounds| other.min.distance(bounds.min) + other.max.distance(bounds.max) < SAME_AXIS;
            if line.len() > 1 && !drawn.iter().any(|&(other, its_bounds)| other == tag && is_same(its_bounds)) {
                drawn.push((tag, bounds));
                axis(sheet, &mut taken, tag, line);
            }
        }
        for (label, y) in &self.levels {
            level(sheet, &mut taken, label, sheet.paper_from_figure.transform_point2(dvec2(0.0, *y)).y, extent);
        }
        taken
    }

    /// Adds what lies over the figure's lines.
    pub(super) fn write(&self, sheet: &mut Sheet, mut taken: Taken) {
        for (value, points) in &self.dimensions {
            dimension(sheet, &mut taken, value, sheet.place(points));
        }
        let lines = rooms::lines_of(sheet);
        for room in &self.rooms {
            room.label(sheet, &mut taken, &lines);
        }
    }
}

/// What there is of an axis within a box.
fn across(line: &[DVec2], bounds: Bounds) -> Vec<DVec2> {
    let mut kept = Vec::new();
    for ends in segments(line) {
        if let Some([from, to]) = Span::within(bounds, ends).map(|span| span.of(ends)) {
            kept.extend(kept.is_empty().then_some(from));
            kept.push(to);
        }
    }
    if let [from, to] = kept[..]
        && let Some(along) = (to - from).try_normalize().filter(|along| along.abs().min_element() < SQUARE)
    {
        let long = [from - along * bounds.diagonal(), to + along * bounds.diagonal()];
        return Span::within(bounds, long).map_or(kept, |span| span.of(long).into());
    }
    kept
}

fn axis(sheet: &mut Sheet, taken: &mut Taken, tag: &str, mut line: Vec<DVec2>) {
    let mut has_bubble = false;
    for _ in 0..2 {
        line.reverse();
        let (end, outward) = (line[0], (line[0] - line[1]).normalize_or_zero());
        let centres = [1.0, 3.1].map(|radii| end + outward * BUBBLE * radii);
        let place = |centre: DVec2| bounds_of([centre - BUBBLE, centre + BUBBLE]);
        let Some(&centre) = centres.iter().find(|&&centre| taken.is_free(place(centre))) else { continue };
        has_bubble |= taken.claim(place(centre));
        line[0] = centre - outward * BUBBLE;
        let room = 1.7 * BUBBLE;
        let height = (0.99 * room / font::width(tag, 1.0)).clamp(1.2, 2.5);
        sheet.add("GRID", Mark::Line(circle(centre, BUBBLE), Pen::NOTE));
        sheet.add("GRID", Mark::Text(Text::new(tag, centre - dvec2(0.0, height / 2.0), height, Align::Centre, room)));
    }
    sheet.labels_left_out += usize::from(!has_bubble);
    sheet.add("GRID", Mark::Line(line, Pen::AXIS));
}

fn level(sheet: &mut Sheet, taken: &mut Taken, label: &str, y: f64, extent: Bounds) {
    if !(extent.min.y - CLEARANCE..extent.max.y + 1.0).contains(&y) {
        return;
    }
    let (left, tip) = (dvec2(extent.min.x - CLEARANCE + 1.0, y), dvec2(extent.max.x + CLEARANCE, y));
    sheet.add("LEVEL", Mark::Line(vec![left, tip], Pen::AXIS));
    sheet.add("LEVEL", Mark::Line(vec![tip - dvec2(2.0, 0.0), tip + dvec2(LEVEL_WIDTH - 2.0, 0.0)], Pen::black(0.13)));
    sheet.add("LEVEL", Mark::Fill(vec![vec![tip, tip + dvec2(1.3, 2.2), tip + dvec2(-1.3, 2.2)]], BLACK));
    let text = |rise: f64| Text::new(label, tip + dvec2(2.5, rise), TEXT_HEIGHT, Align::Left, LEVEL_WIDTH - 4.0);
    write_first(sheet, taken, "LEVEL", [text(0.9), text(-0.9 - TEXT_HEIGHT), text(1.3 + 1.5 * TEXT_HEIGHT)]);
}

fn dimension(sheet: &mut Sheet, taken: &mut Taken, value: &str, points: Vec<DVec2>) {
    let pen = Pen { color: DIMENSION_COLOR, ..Pen::NOTE };
    let middle = bounds_of(points.iter().copied()).center().truncate();
    let mut along = DVec2::X;
    if let [from, to] = points[..] {
        along = (to - from).normalize_or(DVec2::X);
        // It reads from the foot or the right of the sheet.
        along *= if along.x + SQUARE * along.y < 0.0 { -1.0 } else { 1.0 };
        for end in [from, to] {
            for (arm, width) in [(along.perp() * 1.5, pen.width), (along + along.perp(), 0.35)] {
                sheet.add("DIMENSION", Mark::Line(vec![end - arm, end + arm], Pen { width, ..pen }));
            }
        }
    }
    sheet.add("DIMENSION", Mark::Line(points, pen));
    let rises = [1.0, -1.0 - TEXT_HEIGHT, 1.0 + 2.0 * TEXT_HEIGHT, -1.0 - 3.0 * TEXT_HEIGHT];
    let text = Text { along, ..Text::new(value, middle, TEXT_HEIGHT, Align::Centre, f64::INFINITY) };
    write_first(sheet, taken, "DIMENSION", rises.map(|it| Text { at: middle + along.perp() * it, ..text.clone() }));
}

fn write_first(sheet: &mut Sheet, taken: &mut Taken, layer: &str, choices: impl IntoIterator<Item = Text>) {
    for text in choices {
        if taken.claim(text.bounds()) {
            if text.along.abs().min_element() < SQUARE {
                sheet.add(PAPER_LAYER, Mark::Fill(vec![rectangle(text.bounds())], WHITE));
            }
            return sheet.add(layer, Mark::Text(text));
        }
    }
    sheet.labels_left_out += 1;
}

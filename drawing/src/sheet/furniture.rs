//! The frame, the title block with its scale bar and north arrow, and the legend. All sizes are in millimetres.

use glam::{DVec2, dvec2};

use super::marks::{Align, BLACK, Mark, PAPER_LAYER, Pen, Text, circle, rectangle};
use super::{Page, Scale, Setup, Sheet};
use crate::flat::bounds_of;

pub const BORDER: f64 = 10.0;
/// Of the title block, which runs along the foot of the sheet.
pub const STRIP_HEIGHT: f64 = 16.0;
pub const LEGEND_WIDTH: f64 = 52.0;
const PADDING: f64 = 4.0;
/// The title block's cells for the scale bar with the north arrow, and for the scale in words.
const BAR_CELL: f64 = 72.0;
const SCALE_CELL: f64 = 34.0;
const LONGEST_BAR: f64 = 50.0;
const LEGEND_ROW: f64 = 5.5;

pub fn add(sheet: &mut Sheet, page: &Page, setup: &Setup, number: &str) {
    let (left, right, top) = (BORDER, sheet.size.x - BORDER, BORDER + STRIP_HEIGHT);
    let frame = rectangle(bounds_of([DVec2::splat(BORDER), sheet.size - BORDER]));
    sheet.add(PAPER_LAYER, Mark::Line(frame, Pen::black(0.35)));
    sheet.add(PAPER_LAYER, Mark::Line(vec![dvec2(left, top), dvec2(right, top)], Pen::NOTE));

    let (bar, scale) = (right - SCALE_CELL - BAR_CELL, right - SCALE_CELL);
    let middle = (left + bar) / 2.0;
    for x in [middle, bar, scale] {
        sheet.add(PAPER_LAYER, Mark::Line(vec![dvec2(x, BORDER), dvec2(x, top)], Pen::NOTE));
    }
    cell(sheet, [left, middle], &setup.project, &setup.source);
    cell(sheet, [middle, bar], &page.title, &page.subtitle);
    cell(sheet, [scale, right], &sheet.scale.to_string(), &format!("{} · {number}", sheet.paper));
    scale_bar(sheet, dvec2(bar + PADDING + 1.0, BORDER + 5.0));
    if let Some(north) = setup.north.and_then(|it| sheet.paper_from_figure.transform_vector2(it).try_normalize()) {
        north_arrow(sheet, dvec2(scale - 8.5, BORDER + STRIP_HEIGHT / 2.0), north);
    }
    legend(sheet, setup);
}

fn cell(sheet: &mut Sheet, [left, right]: [f64; 2], large: &str, small: &str) {
    for (words, y, height) in [(large, 8.8, 3.2), (small, 3.8, 1.8)] {
        let at = dvec2(left + PADDING, BORDER + y);
        sheet.add(PAPER_LAYER, Mark::Text(Text::new(words, at, height, Align::Left, right - left - 1.5 * PADDING)));
    }
}

fn scale_bar(sheet: &mut Sheet, start: DVec2) {
    const BLOCKS: u32 = 5;
    let on_paper = |millimetres: u64| millimetres as f64 / sheet.scale.0 as f64;
    let lengths = Scale::standard().map(|round| round.0);
    let total = lengths.take_while(|&length| on_paper(length) <= LONGEST_BAR).last().unwrap_or(1);
    let width = on_paper(total);
    for block in 0..BLOCKS {
        let x = |block: u32| width * f64::from(block) / f64::from(BLOCKS);
        let outline = rectangle(bounds_of([start + dvec2(x(block), 0.0), start + dvec2(x(block + 1), 1.5)]));
        if block % 2 == 0 {
            sheet.add(PAPER_LAYER, Mark::Fill(vec![outline.clone()], BLACK));
        }
        sheet.add(PAPER_LAYER, Mark::Line(outline, Pen::NOTE));
    }
    for (x, words, align) in
        [(0.0, "0".into(), Align::Left), (width, format!("{} m", total as f64 / 1e3), Align::Right)]
    {
        sheet.add(PAPER_LAYER, Mark::Text(Text::new(&words, start + dvec2(x, 3.0), 1.8, align, width)));
    }
}

fn north_arrow(sheet: &mut Sheet, centre: DVec2, north: DVec2) {
    const RADIUS: f64 = 3.8;
    let point = |ahead: f64, aside: f64| centre + (north * ahead + north.perp() * aside) * RADIUS;
    let needle = vec![point(1.0, 0.0), point(-0.75, 0.45), point(-0.4, 0.0), point(-0.75, -0.45)];
    sheet.add(PAPER_LAYER, Mark::Line(circle(centre, RADIUS), Pen::NOTE));
    sheet.add(PAPER_LAYER, Mark::Fill(vec![needle], BLACK));
    let at = point(1.5, 0.0) - dvec2(0.0, 0.9);
    sheet.add(PAPER_LAYER, Mark::Text(Text::new("N", at, 1.8, Align::Centre, f64::INFINITY)));
}

fn legend(sheet: &mut Sheet, setup: &Setup) {
    if setup.legend.is_empty() {
        return;
    }
    let write = |sheet: &mut Sheet, words: &str, at: DVec2, height: f64| {
        let room = sheet.size.x - BORDER - PADDING - at.x;
        sheet.add("LEGEND", Mark::Text(Text::new(words, at, height, Align::Left, room)));
    };
    let mut at = sheet.size - BORDER - dvec2(LEGEND_WIDTH, 2.0 * PADDING);
    write(sheet, &setup.legend_title, at, 2.5);
    for (index, (label, color)) in setup.legend.iter().enumerate() {
        at.y -= LEGEND_ROW;
        if at.y < BORDER + STRIP_HEIGHT + 2.0 * LEGEND_ROW {
            return write(sheet, &format!("and {} more", setup.legend.len() - index), at, 2.0);
        }
        let swatch = rectangle(bounds_of([at - dvec2(0.0, 0.8), at + dvec2(6.0, 2.8)]));
        sheet.add("LEGEND", Mark::Fill(vec![swatch.clone()], *color));
        sheet.add("LEGEND", Mark::Line(swatch, Pen::black(0.13)));
        write(sheet, label, at + dvec2(8.0, 0.0), 2.0);
    }
}

//! Chooses the turn, the scale, the paper and the way up for a set of sheets.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use glam::{DAffine2, DVec2};
use wythe_geometry::Bounds;

use super::furniture::{BORDER, LEGEND_WIDTH, STRIP_HEIGHT};
use super::{Page, Paper, Scale, Setup};
use crate::flat::{bounds_of, segments};
use crate::tolerance::SQUARE;
use crate::{Error, LineKind};

/// A builder can still read this. A larger sheet is taken to reach it.
const WORKING_SCALE: Scale = Scale(100);

pub struct Layout {
    pub scale: Scale,
    pub paper: Paper,
    pub size: DVec2,
    pub paper_from_figure: DAffine2,
    /// Of all the figures, on the paper.
    pub extent: Bounds,
    pub misfit: Option<Error>,
}

impl Layout {
    pub fn of(pages: &[Page], setup: &Setup) -> Self {
        let turn = DAffine2::from_angle(if setup.is_plan { -skew(pages) } else { 0.0 });
        let lines = pages.iter().flat_map(|page| &page.figure.lines).flat_map(|line| &line.points);
        let points = lines.chain(pages.iter().flat_map(|page| page.notes.points()));
        let mut bounds = bounds_of(points.map(|&point| turn.transform_point2(point)));
        if bounds.is_empty() {
            bounds = bounds_of([DVec2::ZERO]);
        }
        let [mut before, mut after] = [DVec2::ZERO; 2];
        for [low, high] in pages.iter().map(|page| page.notes.margins()) {
            (before, after) = (before.max(low), after.max(high));
        }
        before += DVec2::new(BORDER, BORDER + STRIP_HEIGHT);
        after += DVec2::new(BORDER + if setup.legend.is_empty() { 0.0 } else { LEGEND_WIDTH }, BORDER);

        let needed = |scale: Scale| bounds.size().truncate() * scale.factor() + before + after;
        let way_up = |paper: Paper, scale| paper.sizes().into_iter().find(|size| needed(scale).cmple(*size).all());
        let fitting = |paper| Scale::standard().find(|&it| way_up(paper, it).is_some()).unwrap_or(Scale(u64::MAX));
        // From A3 to A0 for a scale that is asked for, and else to A1.
        let papers = &Paper::ALL[1..if setup.scale.is_some() { 5 } else { 4 }];
        let largest = papers[papers.len() - 1];
        let wanted = setup.scale.unwrap_or(WORKING_SCALE.max(fitting(largest)));
        let smallest = papers.iter().copied().find(|&paper| way_up(paper, wanted).is_some());
        let paper = setup.paper.or(smallest).unwrap_or(largest);
        let scale = setup.scale.unwrap_or(fitting(paper));

        let size = way_up(paper, scale).unwrap_or(paper.sizes()[0]);
        let (centre, half) = ((before + size - after) / 2.0, bounds.size().truncate() * scale.factor() / 2.0);
        let paper_from_figure = DAffine2::from_scale_angle_translation(DVec2::splat(scale.factor()), 0.0, centre)
            * DAffine2::from_translation(-bounds.center().truncate())
            * turn;
        let misfit =
            way_up(paper, scale).is_none().then(|| Error::DoesNotFit { scale, paper, fitting: fitting(paper) });
        Self { scale, paper, size, paper_from_figure, extent: bounds_of([centre - half, centre + half]), misfit }
    }
}

/// The angle, within 45° either way, to which the greatest length of line runs parallel or square. Heavy cut lines
/// decide if there are any. A round building has no such angle, and is not turned.
fn skew(pages: &[Page]) -> f64 {
    /// The share of all the length that must agree.
    const QUORUM: f64 = 0.15;
    let lines = || pages.iter().flat_map(|page| &page.figure.lines);
    let has_cut = lines().any(|line| line.kind == LineKind::Cut);
    let mut runs = Vec::new();
    for [from, to] in lines().filter(|it| !has_cut || it.kind == LineKind::Cut).flat_map(|it| segments(&it.points)) {
        let angle = ((to - from).to_angle() + FRAC_PI_4 - SQUARE).rem_euclid(FRAC_PI_2) - FRAC_PI_4 + SQUARE;
        runs.push((angle, from.distance(to)));
    }
    runs.sort_by(|a, b| a.0.total_cmp(&b.0));

    let (mut first, mut length, mut best, mut best_length) = (0, 0.0, 0..0, 0.0);
    for (last, &(angle, own)) in runs.iter().enumerate() {
        length += own;
        while runs[first].0 < angle - SQUARE {
            length -= runs[first].1;
            first += 1;
        }
        if length > best_length {
            (best, best_length) = (first..last + 1, length);
        }
    }
    let is_agreed = best_length > QUORUM * runs.iter().map(|run| run.1).sum::<f64>();
    runs[best].iter().max_by(|a, b| a.1.total_cmp(&b.1)).filter(|_| is_agreed).map_or(0.0, |longest| longest.0)
}

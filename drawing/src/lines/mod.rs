//! Hidden-line drawing: what a plane cuts, and the lines beyond it that nothing hides.
//!
//! Each solid is moved into the view's coordinates, cut, and searched for its edges. Each edge then loses the stretches
//! that a face hides. The cut faces are merged, material by material. Last, lines that lie on each other become one,
//! and the pieces are joined. Every step runs on all cores, and the result does not depend on their number.

mod crossings;
mod cut;
mod edges;
mod hiding;
mod joining;
mod part;
mod seams;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use glam::DVec2;
use rayon::prelude::*;

use crate::material::Hatch;
use crate::{Body, Error, Rgb, View};
use hiding::Screen;
use part::Part;

/// So many edges are tested in one go, between two looks at whether to go on.
const EDGES_AT_ONCE: usize = 512;

/// A drawing before it has a scale, in metres, in the coordinates of [`View::project`].
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Figure {
    pub lines: Vec<Line>,
    /// The largest first, so that a column shows within a wall.
    pub faces: Vec<CutFace>,
    /// How many solids are missing because their coordinates are out of range.
    pub left_out: usize,
}

/// Of two lines that lie on each other, the kind that comes first here is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum LineKind {
    /// Between the cut fabric of the building and the air.
    Cut,
    /// Between two cut materials.
    Joint,
    /// Round a cut fitting, or along a cut surface.
    FineCut,
    Seen,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Line {
    /// A closed one ends with its first point.
    pub points: Vec<DVec2>,
    pub kind: LineKind,
    pub class: Arc<str>,
    pub tint: Option<Rgb>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CutFace {
    /// An anticlockwise outline, then its clockwise holes.
    pub rings: Vec<Vec<DVec2>>,
    pub class: Arc<str>,
    pub tint: Option<Rgb>,
    pub(crate) hatch: Hatch,
}

/// A straight piece of a line.
#[derive(Clone, Copy)]
struct Stroke<'a> {
    ends: [DVec2; 2],
    kind: LineKind,
    body: &'a Body,
}

impl Figure {
    /// `go_on` is told now and then what share is done, on any thread. It cancels the work by answering no.
    pub fn of(bodies: &[Body], view: &View, go_on: &(dyn Fn(f32) -> bool + Sync)) -> Result<Self, Error> {
        let _span = tracing::debug_span!("figure", bodies = bodies.len()).entered();
        let solids: Vec<_> = bodies.iter().flat_map(|body| body.solids.iter().map(move |it| (body, it))).collect();
        let (solids, strays): (Vec<_>, Vec<_>) = solids.into_iter().partition(|(_, solid)| part::is_in_range(solid));

        let stage = Stage::new(go_on, [0.0, 0.4], solids.len());
        let parts = solids.par_iter().map(|(body, solid)| stage.step().map(|()| Part::of(body, solid, view)));
        let parts: Vec<Part> = parts.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect();
        let screen = Screen::of(&parts);

        let batches: Vec<_> = (parts.iter().enumerate())
            .flat_map(|(index, part)| part.edges.chunks(EDGES_AT_ONCE).map(move |edges| (index, edges)))
            .collect();
        let stage = Stage::new(go_on, [0.4, 0.8], batches.len());
        let seen = batches.par_iter().map(|&(index, edges)| stage.step().map(|()| screen.seen(&parts[index], edges)));
        let seen: Vec<Vec<Stroke>> = seen.collect::<Result<_, _>>()?;

        let mut showing = vec![false; parts.len()];
        for (&(index, _), strokes) in batches.iter().zip(&seen) {
            showing[index] |= !strokes.is_empty() || parts[index].is_cut();
        }
        let stage = Stage::new(go_on, [0.8, 0.95], parts.len());
        let crossings = (0..parts.len()).into_par_iter().map(|index| {
            stage.step()?;
            Ok(screen.seen(&parts[index], &crossings::of(index, &screen, &showing, view.depth)))
        });
        let crossings: Vec<Vec<Stroke>> = crossings.collect::<Result<_, Error>>()?;

        let (faces, mut strokes) = cut::faces(bodies, &parts, view);
        strokes.extend(seen.into_iter().chain(crossings).flatten());
        stage.step()?;
        let lines = joining::lines(&strokes);
        tracing::debug!(parts = parts.len(), strokes = strokes.len(), lines = lines.len(), "drew a figure");
        Ok(Self { lines, faces, left_out: strays.len() })
    }

    pub fn has_cut(&self) -> bool {
        self.lines.iter().any(|line| line.kind != LineKind::Seen)
    }
}

/// A share of the work, in steps.
struct Stage<'a> {
    go_on: &'a (dyn Fn(f32) -> bool + Sync),
    shares: [f32; 2],
    steps: usize,
    done: AtomicUsize,
}

impl<'a> Stage<'a> {
    fn new(go_on: &'a (dyn Fn(f32) -> bool + Sync), shares: [f32; 2], steps: usize) -> Self {
        Self { go_on, shares, steps: steps.max(1), done: AtomicUsize::new(0) }
    }

    fn step(&self) -> Result<(), Error> {
        let ([from, to], done) = (self.shares, self.done.fetch_add(1, Relaxed) as f32 / self.steps as f32);
        if (self.go_on)(from + (to - from) * done) { Ok(()) } else { Err(Error::Cancelled) }
    }
}

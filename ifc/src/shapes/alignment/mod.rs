//! Alignments: the lines of roads and railways, with their stations.
//!
//! A file may give design parameters, a curve, or both. The parameters decide where the line is drawn and what its
//! stations are, and a curve that parts from them is reported. Placements and sweeps follow the curve that they name.

mod curves;
mod layout;
mod placing;
mod segments;
mod stationing;

pub(super) use curves::is_length;
use glam::{DAffine3, DVec3};
use layout::Layout;
pub(super) use placing::CurveOwners;
pub use stationing::{Referent, Stationing, Stretch};
use wythe_geometry::curve::{SharedCurve, Track, parameters};

use super::mapper::{Fault, Mapper, Result};
use super::representation::{Purpose, representations};
use super::tolerance::{DRAWN_RUN, HEIGHTS_SHORT, SET_OUT};
use super::{Drawing, Overlay};
use crate::drafts::Draft;
use crate::{Attr, Class, Entity, NodeId};

/// A cant lies on a gradient, and that on a plan.
const DEEPEST_BASE: usize = 3;
/// How many attributes every product has. Drafts put theirs after these.
const PRODUCT_ATTRIBUTES: usize = 7;

/// Lengths are in metres, and a distance is a length in plan from the start.
#[derive(Clone)]
#[non_exhaustive]
pub struct Alignment {
    pub node: NodeId,
    /// In the project's coordinates. Its height is the vertical layout's, and its cant is the right rail's height less
    /// the left one's.
    pub track: Track,
    pub stationing: Stationing,
    pub horizontal: Vec<Segment>,
    pub vertical: Vec<Segment>,
    pub cant: Vec<Segment>,
    /// In order of distance.
    pub referents: Vec<Referent>,
}

#[derive(Clone)]
#[non_exhaustive]
pub struct Segment {
    /// In words, such as "Clothoid".
    pub kind: &'static str,
    pub from: f64,
    pub length: f64,
    /// The curvature, the gradient or the cant at its start and its end. None if the file has no design parameters.
    pub values: Option<[f64; 2]>,
}

impl Alignment {
    /// Whether a distance lies on it, to within what is set out on site.
    pub fn reaches(&self, distance: f64) -> bool {
        (-SET_OUT..=self.track.length() + SET_OUT).contains(&distance)
    }

    /// None if it has no cant layout.
    pub fn cant_at(&self, distance: f64) -> Option<f64> {
        (!self.cant.is_empty()).then(|| self.track.cant(distance))
    }

    /// The station at a distance, as it is written: `1+250.00`.
    pub fn label_at(&self, distance: f64) -> String {
        self.stationing.label(self.stationing.station_at(distance))
    }
}

/// An alignment's line, before its stations are known.
struct Line {
    track: Track,
    layout: Layout,
}

impl<'m> Mapper<'m> {
    /// None if it has neither design parameters nor a curve.
    pub fn alignment(&self, node: NodeId) -> Result<Option<Alignment>> {
        let product = self.model.node(node);
        let Some(Line { track, layout }) = self.line_of(product)? else { return Ok(None) };
        let (stationing, referents) = self.stationing(product, &track, layout.start_station);
        let Layout { horizontal, vertical, cant, .. } = layout;
        Ok(Some(Alignment { node, track, stationing, horizontal, vertical, cant, referents }))
    }

    /// None where its representation says more than one line can.
    pub fn draw_alignment(&self, product: Entity<'m>) -> Result<Option<Drawing>> {
        let Some(Line { track, layout }) = self.line_of(product)? else { return Ok(None) };
        let is_in_pieces = axis_items(product).len() > 1 && layout.bends.is_empty();
        Ok((!is_in_pieces).then(|| Drawing { polylines: runs(&track), ..Drawing::default() }))
    }

    fn line_of(&self, product: Entity<'m>) -> Result<Option<Line>> {
        let mut layout = self.layout(product)?;
        let curve = curves_of(product).into_iter().next();
        let track = match (layout.plan(), curve) {
            (Some(plan), _) => self.designed_track(&layout, plan, curve),
            (None, Some(curve)) => {
                layout.horizontal = self.curve_segments(curve);
                self.curve_track(curve, &layout)?
            }
            (None, None) => return Ok(None),
        };
        let track = track.ok_or_else(|| Fault::at(product, "has no length, or values that are out of range"))?;
        Ok(Some(Line { track: track.transformed(&self.world_from_alignment(product)?), layout }))
    }

    fn designed_track(&self, layout: &Layout, plan: SharedCurve, curve: Option<Entity>) -> Option<Track> {
        let length = plan.domain().1;
        let line = layout.lifted(plan);
        let curve = curve.filter(|&curve| curve.draft().is_none() && is_measured(curve)).map(without_cant);
        let stated = curve.and_then(|curve| match self.with_warnings(|| self.curve(curve)).0 {
            Ok(stated) => Some(stated),
            Err(fault) => {
                self.warn(format_args!("it is drawn from its design parameters, since {fault}"));
                None
            }
        });
        let knots = parameters(&*line, 0.0, length);
        let has_heights = curve.is_some_and(|curve| curve.class() == Class::IfcGradientCurve);
        if let Some(stated) = &stated {
            self.compare(&line, stated, &knots, has_heights && !layout.grades.is_empty());
        }
        // The curve may have heights that the parameters lack.
        let heights = stated.filter(|_| has_heights && layout.grades.is_empty());
        self.check_heights(heights.as_ref().unwrap_or(&line), length);
        Track::following(&knots, |distance| {
            let point = line.point(distance);
            (heights.as_ref().map_or(point, |it| point.with_z(it.point(distance).z)), layout.cant_at(distance))
        })
    }

    fn curve_track(&self, curve: Entity, layout: &Layout) -> Result<Option<Track>> {
        if !is_measured(curve) {
            return Ok(Track::through(&self.chords(curve)?));
        }
        let (line, length) = (self.curve(without_cant(curve))?, self.curve(plan_of(curve))?.domain().1);
        self.check_heights(&line, length);
        let exact = |distance| (line.point(distance), layout.cant_at(distance));
        Ok(Track::following(&parameters(&*line, 0.0, length), exact))
    }

    fn check_heights(&self, line: &SharedCurve, length: f64) {
        let (from, to) = line.domain();
        if from > HEIGHTS_SHORT || to < length - HEIGHTS_SHORT {
            self.warn(format_args!(
                "its vertical layout covers only {from:.1} m to {to:.1} m of its {length:.1} m, and beyond that it is kept level"
            ));
        }
    }

    /// Reports where the curve lies farthest from the parameters. It looks near the knots and not on them, since at a
    /// joint the two may be on different segments.
    fn compare(&self, designed: &SharedCurve, stated: &SharedCurve, knots: &[f64], with_heights: bool) {
        let (mut widest, mut place) = (0.0, 0.0);
        let near_ends = |pair: &[f64]| [0.05, 0.95].map(|share| pair[0] + (pair[1] - pair[0]) * share);
        for distance in knots.windows(2).flat_map(near_ends) {
            let gap = stated.point(distance) - designed.point(distance);
            let gap = if with_heights { gap.length() } else { gap.truncate().length() };
            if gap > widest {
                (widest, place) = (gap, distance);
            }
        }
        if widest > SET_OUT {
            let gap = if widest < 1.0 { format!("{:.1} mm", widest * 1e3) } else { format!("{widest:.1} m") };
            self.warn(format_args!(
                "its curve parts from its design parameters by {gap}, at {place:.1} m from its start; its line and \
                 stations follow the parameters"
            ));
        }
    }

    /// What a plan's own curve says of its segments.
    fn curve_segments(&self, curve: Entity) -> Vec<Segment> {
        let (mut segments, mut from) = (Vec::new(), 0.0);
        for segment in plan_of(curve).get(Attr::Segments).entities().filter(|it| it.class() == Class::IfcCurveSegment) {
            let kind = match segment.get(Attr::ParentCurve).entity().map(Entity::class) {
                Some(Class::IfcLine | Class::IfcPolyline) => "Straight",
                Some(Class::IfcCircle) => "Arc",
                Some(Class::IfcClothoid) => "Clothoid",
                _ => "Transition",
            };
            let length = self.curve(segment).map_or(0.0, |curve| curve.domain().1);
            if length > 0.0 {
                segments.push(Segment { kind, from, length, values: None });
            }
            from += length;
        }
        segments
    }

    /// Its own placement or, where it has none, its horizontal layout's.
    fn world_from_alignment(&self, alignment: Entity) -> Result<DAffine3> {
        let mut holders = std::iter::once(alignment).chain(layout::part(alignment, Class::IfcAlignmentHorizontal));
        self.world_from(holders.find(|it| !it.get(Attr::ObjectPlacement).is_null()).unwrap_or(alignment))
    }
}

/// The items of the representation that shows its axis best.
fn axis_items(product: Entity<'_>) -> Vec<Entity<'_>> {
    let lines = representations(product).filter(|found| found.purpose != Purpose::Body);
    let best = lines.min_by_key(|found| found.purpose != Purpose::Other(Overlay::Axis));
    best.into_iter().flat_map(|found| found.entity.get(Attr::Items).entities()).collect()
}

/// Every curve that an alignment or one of its layouts is represented by, the fullest first.
fn curves_of(alignment: Entity<'_>) -> Vec<Entity<'_>> {
    // Before IFC4X3, the axis is an attribute.
    let mut curves: Vec<_> = alignment.nth(PRODUCT_ATTRIBUTES).entity().into_iter().collect();
    curves.extend(axis_items(alignment));
    let layouts = [Class::IfcAlignmentCant, Class::IfcAlignmentVertical, Class::IfcAlignmentHorizontal];
    for holder in layouts.into_iter().filter_map(|class| layout::own_part(alignment, class)).chain([alignment]) {
        curves.extend(representations(holder).flat_map(|found| found.entity.get(Attr::Items).entities()));
    }
    curves.retain(|curve| curve.is_a(Class::IfcCurve) || is_early_curve(*curve));
    curves
}

/// Whether it is a curve that holds design parameters, as those before IFC4X3 do.
pub(super) fn is_early_curve(curve: Entity) -> bool {
    matches!(curve.draft(), Some(Draft::AlignmentCurve | Draft::InclinedAxis))
}

/// A curve, and those that it lies on.
fn bases(curve: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
    std::iter::successors(Some(curve), |curve| curve.get(Attr::BaseCurve).entity()).take(DEEPEST_BASE)
}

fn plan_of(curve: Entity<'_>) -> Entity<'_> {
    bases(curve).last().unwrap_or(curve)
}

fn without_cant(curve: Entity<'_>) -> Entity<'_> {
    bases(curve).find(|base| base.class() != Class::IfcSegmentedReferenceCurve).unwrap_or(curve)
}

/// Whether its parameter is the distance along its plan.
fn is_measured(curve: Entity) -> bool {
    let first = plan_of(curve).get(Attr::Segments).entities().next();
    is_early_curve(curve) || first.is_some_and(|segment| segment.class() == Class::IfcCurveSegment)
}

/// Its chords, in runs that are short enough for single precision.
fn runs(track: &Track) -> Vec<Vec<DVec3>> {
    const MOST_PARTS_OF_CHORD: f64 = 1000.0;
    let (mut runs, mut run_start) = (vec![vec![track.point(0.0)]], 0.0);
    for chord in track.breaks().windows(2) {
        let parts = ((chord[1] - chord[0]) / DRAWN_RUN).ceil().min(MOST_PARTS_OF_CHORD);
        for part in 1..=parts as usize {
            let distance = chord[0] + (chord[1] - chord[0]) * part as f64 / parts;
            let (point, last) = (track.point(distance), runs.len() - 1);
            runs[last].push(point);
            if distance - run_start >= DRAWN_RUN {
                runs.push(vec![point]);
                run_start = distance;
            }
        }
    }
    runs.retain(|run| run.len() > 1);
    runs
}

//! Gathers an alignment's design parameters from its layouts, in whichever schema's form they are.

use std::rc::Rc;

use glam::{DVec2, DVec3};
use wythe_geometry::curve::{
    Bend, Cant, CantRamp, CantSegment, Composite, Grade, Gradient, Line, LongSection, SharedCurve, Side, Transition,
    Trimmed,
};

use super::{PRODUCT_ATTRIBUTES, Segment, curves_of};
use crate::drafts::Draft;
use crate::shapes::mapper::{Fault, Mapper, Result};
use crate::shapes::tolerance::{KINK, SEGMENTS_APART, SET_OUT};
use crate::{Attr, Class, Entity, Value};

/// Metres between the rails' heads on standard gauge, for a file that does not say.
const USUAL_RAIL_HEADS: f64 = 1.5;
/// A ramp of cant is swept along in this many even parts.
const PARTS_OF_RAMP: u32 = 16;

#[derive(Default)]
pub(super) struct Layout {
    pub bends: Vec<Bend>,
    pub grades: Vec<Grade>,
    ramps: Vec<CantRamp>,
    rail_heads: f64,
    /// Drafts give it with the horizontal layout.
    pub start_station: f64,
    /// The segments as people read them, one for each bend, grade and ramp.
    pub horizontal: Vec<Segment>,
    pub vertical: Vec<Segment>,
    pub cant: Vec<Segment>,
}

/// The records that hold the parameters.
#[derive(Default)]
struct Records<'m> {
    horizontal: Vec<Entity<'m>>,
    vertical: Vec<Entity<'m>>,
    cant: Vec<Entity<'m>>,
    start_station: Option<f64>,
    rail_heads: Option<f64>,
}

impl Layout {
    /// None if it has no horizontal segments.
    pub fn plan(&self) -> Option<SharedCurve> {
        Some(Rc::new(Composite::measured(self.bends.iter().map(|bend| Trimmed::whole(bend.curve())).collect())?))
    }

    pub fn lifted(&self, plan: SharedCurve) -> SharedCurve {
        match LongSection::new(self.grades.clone()) {
            Some(section) => Rc::new(Gradient { plan, section: Rc::new(section) }),
            None => plan,
        }
    }

    /// The middle of the rails, rolled as they are.
    pub fn canted(&self, base: SharedCurve) -> SharedCurve {
        let even: SharedCurve =
            Rc::new(Trimmed { basis: Rc::new(Line { origin: DVec3::ZERO, step: DVec3::X }), from: 0.0, to: 1.0 });
        let mut segments = Vec::new();
        for ramp in &self.ramps {
            for part in 0..=PARTS_OF_RAMP {
                let distance = ramp.from + ramp.length * f64::from(part) / f64::from(PARTS_OF_RAMP);
                let [left, right] = CantRamp::rails_at(&self.ramps, distance);
                let roll = ((left - right) / self.rail_heads).clamp(-1.0, 1.0).asin();
                segments.push(CantSegment { distance, lift: left.midpoint(right), roll, transition: even.clone() });
            }
        }
        segments.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        if segments.is_empty() { base } else { Rc::new(Cant { base, segments }) }
    }

    pub fn cant_at(&self, distance: f64) -> f64 {
        let [left, right] = CantRamp::rails_at(&self.ramps, distance);
        right - left
    }

    fn length(&self) -> f64 {
        self.horizontal.last().map_or(0.0, |last| last.from + last.length)
    }

    fn add_bend(&mut self, kind: &'static str, bend: Bend) {
        let from = self.length();
        self.horizontal.push(Segment { kind, from, length: bend.length, values: Some(bend.curvatures) });
        self.bends.push(bend);
    }

    /// Some drafts' exporters count the other layouts' distances from the start station. This gives what to take off
    /// them, which is whatever makes them cover more of the plan.
    fn origin_of(&self, segments: &[Segment]) -> f64 {
        let (Some(first), Some(last)) = (segments.first(), segments.last()) else { return 0.0 };
        let covered =
            |origin: f64| (last.from + last.length - origin).min(self.length()) - (first.from - origin).max(0.0);
        if covered(self.start_station) > covered(0.0) + SET_OUT { self.start_station } else { 0.0 }
    }
}

impl Mapper<'_> {
    pub(super) fn layout(&self, alignment: Entity) -> Result<Layout> {
        match curves_of(alignment).into_iter().find(|curve| curve.draft().is_some()) {
            Some(curve) => self.read_layout(early_records(curve)),
            None => self.read_layout(records(alignment)),
        }
    }

    /// An `IfcAlignmentCurve`, with or without an inclination.
    pub fn early_curve(&self, curve: Entity) -> Result<SharedCurve> {
        let layout = self.read_layout(early_records(curve))?;
        let plan = layout.plan().ok_or_else(|| Fault::at(curve, "has no horizontal segments"))?;
        Ok(layout.canted(layout.lifted(plan)))
    }

    /// A curve, rolled by an `IfcAlignment2DCant` if there is one.
    pub fn inclined(&self, curve: SharedCurve, cant: Option<Entity>) -> Result<SharedCurve> {
        Ok(self.read_layout(early_cant(cant))?.canted(curve))
    }

    fn read_layout(&self, records: Records) -> Result<Layout> {
        let mut layout = Layout {
            start_station: records.start_station.map_or(0.0, |station| station * self.metres),
            rail_heads: records.rail_heads.filter(|&it| it > 0.0).map_or(USUAL_RAIL_HEADS, |it| it * self.metres),
            ..Layout::default()
        };
        let gravity_heights = self.read_plan(&records.horizontal, &mut layout)?;
        for &record in &records.vertical {
            if let Some((kind, grade)) = self.or_skip(self.grade(record))?.filter(|(_, it)| it.length > 0.0) {
                let Grade { from, length, gradients, .. } = grade;
                layout.vertical.push(Segment { kind, from, length, values: Some(gradients) });
                layout.grades.push(grade);
            }
        }
        for &record in &records.cant {
            if let Some((kind, ramp)) = self.or_skip(self.cant_ramp(record))?.filter(|(_, it)| it.length > 0.0) {
                let values = Some([0, 1].map(|end| ramp.right[end] - ramp.left[end]));
                layout.cant.push(Segment { kind, from: ramp.from, length: ramp.length, values });
                layout.ramps.push(ramp);
            }
        }
        layout.ramps.sort_by(|a, b| a.from.total_cmp(&b.from));
        layout.cant.sort_by(|a, b| a.from.total_cmp(&b.from));
        count_from_start(&mut layout);
        add_sway(&mut layout, &gravity_heights);
        self.check_joints(&mut layout);
        Ok(layout)
    }

    /// Gives the height of the centre of gravity that each bend is designed for.
    fn read_plan(&self, records: &[Entity], layout: &mut Layout) -> Result<Vec<f64>> {
        let (mut gravity_heights, mut has_skipped) = (Vec::new(), false);
        for &record in records {
            let (kind, bend) = match self.bend(record) {
                Ok(read) => read,
                Err(fault) => {
                    self.warn(format_args!(
                        "a segment is replaced by a straight line, so later stations may be out: {fault}"
                    ));
                    has_skipped = true;
                    continue;
                }
            };
            self.visit(record)?;
            if let Some(last) = layout.bends.last().filter(|_| std::mem::take(&mut has_skipped)) {
                let start = last.curve().point(last.length).truncate();
                let (direction, length) = ((bend.start - start).to_angle(), bend.start.distance(start).max(SET_OUT));
                let (curvatures, transition) = ([0.0; 2], Transition::Linear);
                layout.add_bend("Unreadable", Bend { start, direction, length, curvatures, transition, sway: 0.0 });
                gravity_heights.push(0.0);
            }
            if bend.length > 0.0 {
                layout.add_bend(kind, bend);
                gravity_heights.push(self.optional_length(record, Attr::GravityCenterLineHeight).unwrap_or(0.0));
            }
        }
        Ok(gravity_heights)
    }

    /// Some exporters write directions in radians whatever the project's unit. The joints prove it: only so do the
    /// segments meet, or run on without a kink.
    fn check_joints(&self, layout: &mut Layout) {
        let in_radians = |bend: &Bend| Bend { direction: bend.direction / self.radians, ..*bend };
        let turned: Vec<_> = layout.bends.iter().map(in_radians).collect();
        let gap = widest_gap(&layout.bends);
        let is_mended = gap.is_some() || (has_kink(&layout.bends) && !has_kink(&turned));
        if is_mended && widest_gap(&turned).is_none() {
            self.warn("its directions are read in radians, since in the project's unit its segments do not join up");
            layout.bends = turned;
        } else if let Some((gap, index)) = gap {
            let at = layout.horizontal[index].from;
            self.warn(format_args!(
                "its horizontal segments do not meet: the widest gap is {gap:.3} m, at {at:.1} m from its start"
            ));
        }
    }
}

fn has_kink(bends: &[Bend]) -> bool {
    bends.windows(2).any(|pair| {
        let arriving = pair[0].curve().tangent(pair[0].length, Side::Before).truncate();
        arriving.angle_to(DVec2::from_angle(pair[1].direction)).abs() > KINK
    })
}

/// With the index of the bend that follows it. None if they all meet.
fn widest_gap(bends: &[Bend]) -> Option<(f64, usize)> {
    let gap = |pair: &[Bend]| pair[0].curve().point(pair[0].length).truncate().distance(pair[1].start);
    let gaps = bends.windows(2).map(gap).zip(1..);
    gaps.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|&(gap, _)| gap > SEGMENTS_APART)
}

fn count_from_start(layout: &mut Layout) {
    let (vertical, cant) = (layout.origin_of(&layout.vertical), layout.origin_of(&layout.cant));
    for (grade, listed) in layout.grades.iter_mut().zip(&mut layout.vertical) {
        grade.from -= vertical;
        listed.from -= vertical;
    }
    for (ramp, listed) in layout.ramps.iter_mut().zip(&mut layout.cant) {
        ramp.from -= cant;
        listed.from -= cant;
    }
}

fn add_sway(layout: &mut Layout, gravity_heights: &[f64]) {
    for (index, height) in gravity_heights.iter().enumerate() {
        if layout.bends[index].transition == Transition::Viennese {
            let Segment { from, length, .. } = layout.horizontal[index];
            let change = layout.cant_at(from + length - SET_OUT) - layout.cant_at(from + SET_OUT);
            layout.bends[index].sway = height * change / layout.rail_heads;
        }
    }
}

/// What it nests or, in some drafts, aggregates.
pub(super) fn parts(whole: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
    [Class::IfcRelNests, Class::IfcRelAggregates]
        .into_iter()
        .flat_map(move |relationship| whole.related(relationship, Attr::RelatingObject, Attr::RelatedObjects))
}

pub(super) fn own_part(alignment: Entity<'_>, class: Class) -> Option<Entity<'_>> {
    parts(alignment).find(|part| part.class() == class)
}

/// Alignments that share a plan are parts of the one that has it.
pub(super) fn part(alignment: Entity<'_>, class: Class) -> Option<Entity<'_>> {
    own_part(alignment, class).or_else(|| {
        own_part(alignment, Class::IfcAlignmentVertical)?;
        let whole = alignment.related(Class::IfcRelAggregates, Attr::RelatedObjects, Attr::RelatingObject).next()?;
        own_part(whole, class)
    })
}

fn records(alignment: Entity<'_>) -> Records<'_> {
    let horizontal = part(alignment, Class::IfcAlignmentHorizontal);
    let cant = own_part(alignment, Class::IfcAlignmentCant);
    let number = |layout: Option<Entity>| layout?.values().items().skip(PRODUCT_ATTRIBUTES).find_map(Value::real);
    Records {
        horizontal: segments(horizontal),
        vertical: segments(own_part(alignment, Class::IfcAlignmentVertical)),
        cant: segments(cant),
        start_station: number(horizontal),
        rail_heads: number(cant),
    }
}

/// The parameters of each of a layout's segments. The second draft lists them in the layout's own record.
fn segments(layout: Option<Entity<'_>>) -> Vec<Entity<'_>> {
    let Some(layout) = layout else { return Vec::new() };
    let mut segments: Vec<_> = parts(layout).filter(|part| part.class() == Class::IfcAlignmentSegment).collect();
    if segments.is_empty() {
        segments.extend(layout.values().items().skip(PRODUCT_ATTRIBUTES).flat_map(Value::entities));
    }
    segments.into_iter().map(|segment| segment.get(Attr::DesignParameters).entity().unwrap_or(segment)).collect()
}

fn early_records(curve: Entity<'_>) -> Records<'_> {
    let (curve, cant) = match curve.draft() {
        Some(Draft::InclinedAxis) => (curve.nth(0).entity(), curve.nth(1).entity()),
        _ => (Some(curve), None),
    };
    let [horizontal, vertical] = [0, 1].map(|position| curve?.nth(position).entity());
    Records {
        horizontal: listed(horizontal, 1).map(|segment| segment.nth(3).entity().unwrap_or(segment)).collect(),
        vertical: listed(vertical, 0).collect(),
        start_station: horizontal.and_then(|it| it.nth(0).real()),
        ..early_cant(cant)
    }
}

fn early_cant(cant: Option<Entity<'_>>) -> Records<'_> {
    Records { cant: listed(cant, 0).collect(), rail_heads: cant.and_then(|it| it.nth(1).real()), ..Records::default() }
}

fn listed(layout: Option<Entity<'_>>, position: usize) -> impl Iterator<Item = Entity<'_>> {
    layout.into_iter().flat_map(move |layout| layout.nth(position).entities())
}

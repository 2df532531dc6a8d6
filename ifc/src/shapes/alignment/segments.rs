//! One segment's design parameters. They are read by position, since the drafts' records have no schema here.

use glam::DVec3;
use wythe_geometry::curve::{Bend, CantRamp, Grade, GradeShape, Transition};

use crate::drafts::Draft;
use crate::shapes::mapper::{Fault, Mapper, Result};
use crate::shapes::tolerance::{FARTHEST, STRAIGHT_RADIUS};
use crate::{Attr, Class, Entity, Value};

/// By the names of every schema, with what to call them.
const TRANSITIONS: [(&[&str], Transition, &str); 8] = [
    (&["CLOTHOID", "CLOTHOIDCURVE"], Transition::Linear, "Clothoid"),
    (&["LINEARTRANSITION"], Transition::Linear, "Linear"),
    (&["CUBIC", "CUBICPARABOLA", "CUBICSPIRAL"], Transition::Cubic, "Cubic"),
    (&["BLOSSCURVE"], Transition::Bloss, "Bloss"),
    (&["COSINECURVE"], Transition::Cosine, "Cosine"),
    (&["SINECURVE"], Transition::Sine, "Sine"),
    (&["HELMERTCURVE", "BIQUADRATICPARABOLA"], Transition::Helmert, "Helmert"),
    (&["VIENNESEBEND"], Transition::Viennese, "Viennese"),
];

/// Radians in one segment. A spiral ramp turns a few times, and the work of following a curve grows with its turn.
const MOST_TURN: f64 = 100.0;

/// A segment, and its kind in words.
type Named<T> = (&'static str, T);

impl Mapper<'_> {
    pub(super) fn bend(&self, record: Entity) -> Result<Named<Bend>> {
        let curvature = |radius| self.curvature(record, radius);
        let turning = |radius, flag| self.flagged_curvature(record, radius, flag);
        let is_final = record.class() == Class::IfcAlignmentHorizontalSegment;
        let ((kind, transition), curvatures) = match record.draft() {
            Some(Draft::Line) => (("Straight", Transition::Linear), [0.0; 2]),
            Some(Draft::Arc) => (("Arc", Transition::Linear), [turning(3, 4); 2]),
            Some(Draft::Transition) => (self.transition(record), [turning(3, 5), turning(4, 6)]),
            _ if !is_final => return Err(Fault::unsupported(record, "a horizontal segment")),
            _ if kind_of(record).is("LINE") => (("Straight", Transition::Linear), [0.0; 2]),
            _ if kind_of(record).is("CIRCULARARC") => (("Arc", Transition::Linear), [curvature(4); 2]),
            _ => (self.transition(record), [curvature(4), curvature(5)]),
        };
        let [point, direction, length] = if is_final { [2, 3, 6] } else { [0, 1, 2] };
        let start = record.nth(point).entity().ok_or_else(|| Fault::invalid(record, Attr::StartPoint))?;
        let bend = Bend {
            start: self.point(start).map(DVec3::truncate)?,
            direction: number(record, direction, Attr::StartDirection)? * self.radians,
            length: number(record, length, Attr::SegmentLength)? * self.metres,
            curvatures,
            transition,
            sway: 0.0,
        };
        if bend.length < 0.0 {
            return Err(Fault::invalid(record, Attr::SegmentLength));
        }
        if curvatures.iter().any(|curvature| curvature.abs() * bend.length > MOST_TURN) {
            return Err(Fault::at(record, "has too small a radius for its length"));
        }
        Ok((kind, bend))
    }

    /// Of the radius at a position. One that is missing, zero or huge stands for a straight.
    fn curvature(&self, record: Entity, radius: usize) -> f64 {
        let radius = record.nth(radius).real().unwrap_or(0.0) * self.metres;
        if radius != 0.0 && radius.abs() < STRAIGHT_RADIUS { 1.0 / radius } else { 0.0 }
    }

    /// Before IFC4X3, a radius has no sign, and a flag says whether it turns anticlockwise.
    fn flagged_curvature(&self, record: Entity, radius: usize, flag: usize) -> f64 {
        self.curvature(record, radius) * if record.nth(flag).boolean() == Some(false) { -1.0 } else { 1.0 }
    }

    pub(super) fn grade(&self, record: Entity) -> Result<Named<Grade>> {
        let (kind, shape) = match record.draft() {
            Some(Draft::VerticalLine) => ("Gradient", GradeShape::Straight),
            Some(Draft::VerticalArc) => ("Arc", GradeShape::Arc),
            Some(Draft::VerticalParabola) => ("Parabola", GradeShape::Parabola),
            Some(Draft::VerticalTransition) => ("Clothoid", GradeShape::Clothoid),
            _ if kind_of(record).is("CONSTANTGRADIENT") => ("Gradient", GradeShape::Straight),
            _ if kind_of(record).is("CIRCULARARC") => ("Arc", GradeShape::Arc),
            _ if kind_of(record).is("PARABOLICARC") => ("Parabola", GradeShape::Parabola),
            _ if kind_of(record).is("CLOTHOID") => ("Clothoid", GradeShape::Clothoid),
            _ => return Err(Fault::unsupported(record, "a vertical segment")),
        };
        let first = first_number(record);
        let (from, length) = self.extent(record)?;
        let height = number(record, first + 2, Attr::StartHeight)? * self.metres;
        let start = number(record, first + 3, Attr::StartGradient)?;
        let end = match record.get(Attr::EndGradient).real() {
            _ if shape == GradeShape::Straight => start,
            Some(end) => end,
            None if record.draft() == Some(Draft::VerticalTransition) => {
                start + length * self.flagged_curvature(record, 7, 9).midpoint(self.flagged_curvature(record, 8, 10))
            }
            None => self.gradient_by_radius(record, shape, start, length)?,
        };
        Ok((kind, Grade { from, length, height, gradients: [start, end], shape }))
    }

    /// The gradient at the end of a vertical curve that gives only its radius.
    fn gradient_by_radius(&self, record: Entity, shape: GradeShape, start: f64, length: f64) -> Result<f64> {
        let is_crest = record.draft().is_some() && record.nth(8).boolean() == Some(true);
        let radius = number(record, 7, Attr::RadiusOfCurvature)? * if is_crest { -self.metres } else { self.metres };
        let end = match shape {
            GradeShape::Arc => (start.atan().sin() + length / radius).asin().tan(),
            GradeShape::Clothoid => start + length / (2.0 * radius),
            _ => start + length / radius,
        };
        if end.is_finite() { Ok(end) } else { Err(Fault::invalid(record, Attr::RadiusOfCurvature)) }
    }

    pub(super) fn cant_ramp(&self, record: Entity) -> Result<Named<CantRamp>> {
        let first = first_number(record);
        let (from, length) = self.extent(record)?;
        let is_constant = kind_of(record).is("CONSTANTCANT");
        let rail = |position, name| {
            let start = number(record, position, name)?;
            let end = number(record, position + 1, name).ok().filter(|_| !is_constant).unwrap_or(start);
            Ok([start, end].map(|height| height * self.metres))
        };
        let (left, right) = (rail(first + 2, Attr::StartCantLeft)?, rail(first + 4, Attr::StartCantRight)?);
        let (kind, transition) = match record.draft() {
            _ if left[0] == left[1] && right[0] == right[1] => ("Constant", Transition::Linear),
            Some(_) if kind_of(record).enumeration().is_none() => ("Linear", Transition::Linear),
            _ => self.transition(record),
        };
        Ok((kind, CantRamp { from, length, left, right, transition }))
    }

    /// Where a vertical or cant segment starts along the plan, and its length there.
    fn extent(&self, record: Entity) -> Result<(f64, f64)> {
        let first = first_number(record);
        let (from, length) =
            (number(record, first, Attr::StartDistAlong)?, number(record, first + 1, Attr::HorizontalLength)?);
        Ok((from * self.metres, length * self.metres))
    }

    fn transition(&self, record: Entity) -> Named<Transition> {
        let known = TRANSITIONS.iter().find(|(names, ..)| names.iter().any(|name| kind_of(record).is(name)));
        let Some(&(_, transition, kind)) = known else {
            self.warn(Fault::at(record, "is of a kind that Wythe does not know, and is taken to change evenly"));
            return ("Unknown", Transition::Linear);
        };
        (kind, transition)
    }
}

/// A segment's type is its last attribute in every schema, however many come before.
fn kind_of(record: Entity<'_>) -> Value<'_> {
    record.nth(record.values().items().count().saturating_sub(1))
}

/// After its two tags and, before IFC4X3, a flag for its continuity.
fn first_number(record: Entity) -> usize {
    if record.draft().is_some() { 3 } else { 2 }
}

/// `name` is what the final schema calls it.
fn number(record: Entity, position: usize, name: Attr) -> Result<f64> {
    record.nth(position).real().filter(|number| number.abs() < FARTHEST).ok_or_else(|| Fault::invalid(record, name))
}

//! Which part of its directrix a sweep covers.
//!
//! The standard gives each kind of curve a parameter, and a chain of segments the sum of theirs. Exporters also count a
//! chain by its segments or its length, write 0 to 1 for all of any curve, and give a trimmed curve the parameters of
//! its basis. The standard's reading stands unless the numbers are just what one of these habits would write. A guess
//! on a single curve is reported, since there the standard's reading is as likely.

use wythe_geometry::curve::{SharedCurve, Trimmed};

use super::alignment::is_length;
use super::mapper::{Fault, Mapper, Result};
use super::tolerance::{NEARLY_WHOLE, SAME_EXTENT, SLIVER};
use crate::{Attr, Class, Entity, Value};

/// Where two segments of a chain meet.
#[derive(Clone, Copy)]
struct Joint {
    /// The file's parameter there.
    given: f64,
    /// The curve's own.
    own: f64,
}

impl Mapper<'_> {
    /// The curve's parameters at `StartParam` and `EndParam`.
    pub fn swept_range(&self, item: Entity, curve: &SharedCurve) -> Result<(f64, f64)> {
        let directrix = item.need(Attr::Directrix)?;
        let [from, to] = [Attr::StartParam, Attr::EndParam].map(|attribute| item.get(attribute));
        if let Some(unread) = [Attr::StartParam, Attr::EndParam].into_iter().find(|&end| is_unreadable(item.get(end))) {
            self.warn(format_args!("it is swept to the end of its directrix: {}", Fault::invalid(item, unread)));
        }
        let (start, end) = curve.domain();
        let joints = self.joints_of_chain(directrix, curve)?;
        let parameter = |value: Value| {
            let given = value.real()?;
            Some(if is_length(value) {
                curve.advance(if start.is_finite() { start } else { 0.0 }, given * self.metres)
            } else if joints.is_empty() {
                given * self.parameter_unit(directrix)
            } else {
                along_chain(&joints, given)
            })
        };
        let mut range = (parameter(from).unwrap_or(start), parameter(to).unwrap_or(end));
        let starts_at_zero = from.real().is_none_or(|from| from == 0.0);
        match (to.real().filter(|_| !is_length(to)), joints.last()) {
            (Some(to), Some(last)) if starts_at_zero => {
                let segments = directrix.get(Attr::Segments).items().count() as f64;
                if to >= last.given * (1.0 - NEARLY_WHOLE) || is_any_of(to, [1.0, segments, self.own_length(curve)]) {
                    range = (start, end);
                }
            }
            (Some(to), None) if directrix.class() == Class::IfcTrimmedCurve || curve.period().is_some() => {
                range = self.on_single_curve(item, curve, range, starts_at_zero.then_some(to))?;
            }
            _ => {}
        }
        let (from, to) = match (curve.period(), range) {
            (Some(period), (from, to)) if to <= from => (from, to + period),
            (Some(period), (from, to)) => (from, to.min(from + period)),
            (None, (from, to)) => (from.max(start).min(end), to.max(start).min(end)),
        };
        if (to - from).is_normal() { Ok((from, to)) } else { Err(Fault::at(item, "sweeps no length of its directrix")) }
    }

    /// `range` is the standard's reading, and `from_zero_to` the file's `EndParam` if it starts at zero.
    fn on_single_curve(
        &self,
        item: Entity,
        curve: &SharedCurve,
        range: (f64, f64),
        from_zero_to: Option<f64>,
    ) -> Result<(f64, f64)> {
        let (directrix, (start, end)) = (item.need(Attr::Directrix)?, curve.domain());
        let is_within = |t: f64| (-end * SAME_EXTENT..=end * (1.0 + SAME_EXTENT)).contains(&t);
        let say = |what: &str| self.warn(Fault::at(item, what));
        if curve.period().is_none() && !(is_within(range.0) && is_within(range.1)) {
            let trimmed = self.trims(directrix)?;
            let is_backward = match trimmed.basis.period() {
                Some(_) => !directrix.flag(Attr::SenseAgreement),
                None => trimmed.to < trimmed.from,
            };
            let on_basis = |t: f64| {
                let past_start = if is_backward { trimmed.from - t } else { t - trimmed.from };
                let slack = end * SAME_EXTENT;
                trimmed.basis.period().map_or(past_start, |period| (past_start + slack).rem_euclid(period) - slack)
            };
            let (from, to) = (on_basis(range.0), on_basis(range.1));
            // A zero that comes last on the basis was meant as the start.
            let extent = if from_zero_to.is_some() { to - from } else { (to - from).abs() };
            if is_within(from) && is_within(to) && extent > end * SAME_EXTENT {
                return Ok((from, to));
            }
            // A sweep from its start to anywhere past its end has only one meaning.
            if from_zero_to.is_none() {
                say("has parameters that lie off its directrix, and is swept along all of it");
            }
            return Ok((start, end));
        }
        // All of it: as one unit, as its length, or in radians where the project has degrees.
        let may_mean_all = from_zero_to.is_some_and(|to| is_any_of(to, [1.0, self.own_length(curve), end]));
        if !may_mean_all || range.1 >= end * (1.0 - SAME_EXTENT) {
            return Ok(range);
        }
        if range.1 < end * SLIVER {
            say("has parameters that bound a sliver of its directrix, and is swept along all of it");
            return Ok((start, end));
        }
        say("is swept along the part of its directrix that its parameters bound, but they may mean all of it");
        Ok(range)
    }

    /// In the file's unit.
    fn own_length(&self, curve: &SharedCurve) -> f64 {
        Trimmed::whole(curve.clone()).length() / self.metres
    }

    /// With its two ends. Empty for a curve that is no chain.
    fn joints_of_chain(&self, directrix: Entity, curve: &SharedCurve) -> Result<Vec<Joint>> {
        let mut joints = vec![Joint { given: 0.0, own: 0.0 }];
        match directrix.class() {
            Class::IfcPolyline | Class::IfcIndexedPolyCurve => {
                joints.push(Joint { given: curve.domain().1, own: curve.domain().1 });
            }
            Class::IfcCompositeCurve if self.parameter_unit(directrix) == 1.0 => {
                for segment in directrix.get(Attr::Segments).entities() {
                    if segment.class() == Class::IfcCurveSegment {
                        continue;
                    }
                    let parent = segment.need(Attr::ParentCurve)?;
                    let (start, end) = self.curve(parent)?.domain();
                    let span =
                        segment.get(Attr::ParamLength).real().unwrap_or((end - start) / self.parameter_unit(parent));
                    if span.is_normal() {
                        let last = joints[joints.len() - 1];
                        joints.push(Joint { given: last.given + span, own: last.own + end - start });
                    }
                }
            }
            _ => {}
        }
        Ok(if joints.len() > 1 { joints } else { Vec::new() })
    }
}

fn is_unreadable(value: Value) -> bool {
    !value.is_null() && value.real().is_none()
}

fn is_any_of(value: f64, extents: [f64; 3]) -> bool {
    extents.into_iter().any(|extent| (value - extent).abs() <= extent * SAME_EXTENT)
}

/// There must be two joints or more.
fn along_chain(joints: &[Joint], given: f64) -> f64 {
    let next = joints.partition_point(|joint| joint.given < given).clamp(1, joints.len() - 1);
    let (a, b) = (joints[next - 1], joints[next]);
    a.own + (b.own - a.own) * (given - a.given) / (b.given - a.given)
}

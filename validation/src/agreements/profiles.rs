//! The outlines that are swept into solids.

use glam::{DVec2, Vec3Swizzles};
use wythe_geometry::curve::parameters;
use wythe_ifc::shapes::Probe;
use wythe_ifc::{Attr as A, Class as C, Entity};

use super::curves::is_arc;
use super::{Agreement, Attempt, Audit, coordinates, distinct, picked, point_in_words, point_list, rule};

pub const RULES: &[Agreement] = &[
    rule("SWE001", simple_outlines, "A profile's outline does not cross or touch itself"),
    rule("SWE002", no_mirroring, "A derived profile is not a mirror image").since_ifc4(),
];

/// Into how many parts each chord is cut for a second look. It brings the chords 256 times as near to their curve.
const REFINEMENT: usize = 16;
/// How many pairs of one outline's edges are compared: about a second's worth.
const MOST_PAIRS: usize = 1 << 27;

fn simple_outlines(audit: &mut Audit) {
    let (precisions, profiles) = (audit.precisions, audit.model.instances(C::IfcArbitraryClosedProfileDef));
    let outlines =
        profiles.into_iter().flat_map(|it| it.get(A::OuterCurve).entities().chain(it.get(A::InnerCurves).entities()));
    audit.try_each_of(distinct(outlines), |outline| {
        let precision = precisions.at(outline);
        if let Some(corners) = corners(outline) {
            return self_contact(corners, precision);
        }
        // The chords of two arcs that lie close may cross where the arcs do not.
        match self_contact(chords(outline, 1)?, precision)? {
            Some(_) => self_contact(chords(outline, REFINEMENT)?, precision),
            None => Ok(None),
        }
    });
}

/// Of an outline that is plainly a polygon.
fn corners(outline: Entity) -> Option<Vec<DVec2>> {
    let (points, segments) = (outline.get(A::Points), outline.get(A::Segments));
    let corners = match outline.class() {
        C::IfcPolyline => points.entities().map(coordinates).collect::<Option<_>>()?,
        C::IfcIndexedPolyCurve if segments.is_null() => point_list(points.entity()?)?,
        C::IfcIndexedPolyCurve if !segments.items().any(is_arc) => {
            let points = point_list(points.entity()?)?;
            segments.items().map(|segment| picked(segment, &points)).collect::<Option<Vec<_>>>()?.concat()
        }
        _ => return None,
    };
    Some(corners.into_iter().map(|corner| corner.xy()).collect())
}

/// In the file's units, with each chord of the drawn curve cut into `parts`.
fn chords(outline: Entity, parts: usize) -> Result<Vec<DVec2>, String> {
    let curve = Probe::with(outline.model(), |probe| probe.curve(outline))?;
    if !curve.is_bounded() {
        return Err("it has no ends".into());
    }
    let ((from, to), metres) = (curve.domain(), outline.model().scales().length);
    let mut points = vec![curve.point(from).xy() / metres];
    for pair in parameters(&*curve, from, to).windows(2) {
        let steps = (1..=parts).map(|step| pair[0] + (pair[1] - pair[0]) * step as f64 / parts as f64);
        points.extend(steps.map(|t| curve.point(t).xy() / metres));
    }
    Ok(points)
}

/// Finds where a closed polygon comes within `precision` of itself.
///
/// Its edges are swept from left to right, and each is tried against those that it overlaps in x. Neighbours always
/// meet at their corner, so they count only if one doubles back along the other.
fn self_contact(mut corners: Vec<DVec2>, precision: f64) -> Attempt {
    // An edge shorter than this would make the two beside it touch.
    let is_same = |a: DVec2, b: DVec2| a.distance(b) < 2. * precision;
    corners.dedup_by(|next, kept| is_same(*next, *kept));
    while corners.len() > 1 && is_same(corners[0], corners[corners.len() - 1]) {
        corners.pop();
    }
    let count = corners.len();
    let edge = |place: usize| [corners[place], corners[(place + 1) % count]];
    let left = |place: usize| edge(place)[0].x.min(edge(place)[1].x);
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_unstable_by(|&a, &b| left(a).total_cmp(&left(b)));
    let mut pairs = 0;
    for (rank, &one) in order.iter().enumerate() {
        let [a, b] = edge(one);
        for &other in order[rank + 1..].iter().take_while(|&&other| left(other) <= a.x.max(b.x) + precision) {
            let [c, d] = edge(other);
            let touching = |point, edge| Some(point).filter(|&point| distance_to(point, edge) < precision);
            let contact = if (one + 1) % count == other {
                touching(a, [c, d]).or(touching(d, [a, b]))
            } else if (other + 1) % count == one {
                touching(b, [c, d]).or(touching(c, [a, b]))
            } else {
                let ends = [(a, [c, d]), (b, [c, d]), (c, [a, b]), (d, [a, b])];
                ends.into_iter().find_map(|(point, edge)| touching(point, edge)).or_else(|| crossing([a, b], [c, d]))
            };
            if let Some(point) = contact {
                return Ok(Some(format!("it crosses or touches itself at {}", point_in_words(point.extend(0.)))));
            }
            pairs += 1;
        }
        if pairs > MOST_PAIRS {
            return Err(format!("its {count} edges are too many to compare"));
        }
    }
    Ok(None)
}

fn distance_to(point: DVec2, [start, end]: [DVec2; 2]) -> f64 {
    let along = end - start;
    point.distance(start + along * ((point - start).dot(along) / along.length_squared()).clamp(0., 1.))
}

fn crossing([a, b]: [DVec2; 2], [c, d]: [DVec2; 2]) -> Option<DVec2> {
    let (side_of_a, side_of_b) = ((d - c).perp_dot(a - c), (d - c).perp_dot(b - c));
    let parts_ends = side_of_a * side_of_b < 0. && (b - a).perp_dot(c - a) * (b - a).perp_dot(d - a) < 0.;
    // Rounding alone can part the ends of two edges that lie far apart on one line.
    let boxes_meet = a.min(b).cmple(c.max(d)).all() && c.min(d).cmple(a.max(b)).all();
    (parts_ends && boxes_meet).then(|| a.lerp(b, side_of_a / (side_of_a - side_of_b)))
}

fn no_mirroring(audit: &mut Audit) {
    audit.each_of(audit.exactly(C::IfcDerivedProfileDef), |profile| {
        let operator = profile.get(A::Operator).entity().filter(|&operator| mirrors(operator))?;
        Some(format!("{operator} mirrors it, which only an IfcMirroredProfileDef may do"))
    });
    for class in [C::IfcExtrudedAreaSolidTapered, C::IfcRevolvedAreaSolidTapered] {
        audit.each(class, |solid| {
            let mut profiles = [A::SweptArea, A::EndSweptArea].into_iter().filter_map(|end| solid.get(end).entity());
            let mirrored = profiles.find(|profile| profile.is_a(C::IfcMirroredProfileDef))?;
            Some(format!("it tapers, so none of its profiles may be mirrored, but {mirrored} is"))
        });
    }
}

/// An axis that is not given follows from the other, and so cannot turn the plane over.
fn mirrors(operator: Entity) -> bool {
    let [x, y] = [A::Axis1, A::Axis2].map(|axis| coordinates(operator.get(axis).entity()?));
    let turn = x.zip(y).map_or(1., |(x, y)| x.xy().perp_dot(y.xy()));
    let scale = operator.get(A::Scale).real().unwrap_or(1.);
    turn * scale * operator.get(A::Scale2).real().unwrap_or(scale) < 0.
}

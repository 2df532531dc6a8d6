//! The points of polylines, loops and indexed curves.

use glam::DVec3;
use rustc_hash::FxHashMap;
use wythe_ifc::{Attr as A, Class as C, Entity, Value};

use super::{Agreement, Audit, coordinates, picked, point_in_words, point_list, rule};

pub const RULES: &[Agreement] = &[
    rule("GEM111", distinct_points, "A polyline or a loop has no point twice, except to close it"),
    rule("GEM112", distinct_neighbours, "An indexed curve has no two points in a row that are the same").since_ifc4(),
    rule("GEM113", true_arcs, "The three points of an arc are not in line").since_ifc4(),
];

/// Up to this many points, comparing all pairs is quicker than a grid.
const FEW_POINTS: usize = 64;

fn distinct_points(audit: &mut Audit) {
    let precisions = audit.precisions;
    let all = audit.model.instances_where(|class| matches!(class, C::IfcPolyline | C::IfcPolyLoop));
    audit.each_of(all, |curve| {
        let (precision, corners) = (precisions.at(curve), curve.values().items().next()?);
        let mut points: Vec<DVec3> = corners.entities().map(coordinates).collect::<Option<_>>()?;
        let id = |place| corners.entities().nth(place).map_or(0, Entity::id);
        if let [first, .., last] = points[..]
            && curve.class() == C::IfcPolyline
            && first.distance(last) < precision
        {
            points.pop();
            let (first, last) = (id(0), id(points.len()));
            if first != last {
                return Some(format!(
                    "it is closed, so it must end on its first point #{first}, not on the copy #{last}"
                ));
            }
        }
        let [one, other] = coincident(&points, precision)?;
        let place = point_in_words(points[one]);
        Some(format!("its points {} and {} (#{} and #{}) are both at {place}", one + 1, other + 1, id(one), id(other)))
    });
}

/// The places of two points that are nearer than `precision`.
///
/// Many are put into a grid of that size, so each meets only those in the cells round it. A cell holds few, since the
/// search ends at the first pair.
fn coincident(points: &[DVec3], precision: f64) -> Option<[usize; 2]> {
    let are_near = |&[one, other]: &[usize; 2]| points[one].distance_squared(points[other]) <= precision * precision;
    if points.len() <= FEW_POINTS {
        return (0..points.len()).find_map(|other| (0..other).map(|one| [one, other]).find(are_near));
    }
    let key = |cell: DVec3| (cell + 0.).to_array().map(f64::to_bits);
    let mut grid: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (other, point) in points.iter().enumerate() {
        let cell = (point / precision).floor();
        let around = (0..27).map(|n| cell + DVec3::new((n % 3).into(), (n / 3 % 3).into(), (n / 9).into()) - 1.);
        let found = around.filter_map(|cell| grid.get(&key(cell))).flatten().map(|&one| [one, other]).find(are_near);
        if found.is_some() {
            return found;
        }
        grid.entry(key(cell)).or_default().push(other);
    }
    None
}

fn distinct_neighbours(audit: &mut Audit) {
    let precisions = audit.precisions;
    audit.each(C::IfcIndexedPolyCurve, |curve| {
        let (points, segments) = (point_list(curve.get(A::Points).entity()?)?, curve.get(A::Segments));
        let twice = |run: &[DVec3]| {
            let pair = run.windows(2).find(|pair| pair[0].distance(pair[1]) < precisions.at(curve))?;
            Some(format!("it has two points in a row at {}", point_in_words(pair[0])))
        };
        match segments.is_null() {
            true => twice(&points),
            false => segments.items().find_map(|segment| twice(&picked(segment, &points)?)),
        }
    });
}

pub fn is_arc(segment: Value) -> bool {
    segment.type_name() == Some("IfcArcIndex")
}

fn true_arcs(audit: &mut Audit) {
    let precisions = audit.precisions;
    audit.each(C::IfcIndexedPolyCurve, |curve| {
        let mut arcs = curve.get(A::Segments).items().filter(|&segment| is_arc(segment)).peekable();
        arcs.peek()?;
        let points = point_list(curve.get(A::Points).entity()?)?;
        arcs.find_map(|arc| {
            let corners @ [start, middle, end] = <[DVec3; 3]>::try_from(picked(arc, &points)?).ok()?;
            let longest = start.distance(end).max(start.distance(middle)).max(middle.distance(end));
            let is_flat = (middle - start).cross(end - start).length() <= precisions.at(curve) * longest;
            is_flat.then(|| format!("its arc through {} is straight", corners.map(point_in_words).join(", ")))
        })
    });
}

#[test]
fn the_grid_finds_a_pair_across_a_cells_edge() {
    let mut points: Vec<_> = (0..2 * FEW_POINTS).map(|n| DVec3::new(n as f64, 0., 0.)).collect();
    assert_eq!(coincident(&points, 0.1), None);
    points.push(DVec3::new(6.97, -0.03, -0.03));
    assert_eq!(coincident(&points, 0.1), Some([7, 2 * FEW_POINTS]));
}

//! Distances and crossings of triangles.

use glam::DVec3;

pub(super) type Triangle = [DVec3; 3];

fn edges([a, b, c]: Triangle) -> [(DVec3, DVec3); 3] {
    [(a, b), (b, c), (c, a)]
}

pub(super) fn normal([a, b, c]: Triangle) -> DVec3 {
    (b - a).cross(c - a)
}

fn nearest_on_segment(point: DVec3, (from, to): (DVec3, DVec3)) -> DVec3 {
    from.lerp(to, ((point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE)).clamp(0., 1.))
}

/// The triangle must have an area.
pub(super) fn nearest_point(triangle: Triangle, point: DVec3) -> DVec3 {
    let normal = normal(triangle);
    let beyond = edges(triangle).into_iter().filter(|&(from, to)| (to - from).cross(point - from).dot(normal) < 0.);
    let on_edges = beyond.map(|edge| nearest_on_segment(point, edge));
    let nearest = on_edges.min_by(|a, b| a.distance_squared(point).total_cmp(&b.distance_squared(point)));
    nearest.unwrap_or_else(|| point - (point - triangle[0]).project_onto(normal))
}

/// How many lengths of `direction` along its line the triangle is met.
pub(super) fn line_hit(triangle: Triangle, origin: DVec3, direction: DVec3) -> Option<f64> {
    let sides = edges(triangle).map(|(from, to)| (from - origin).cross(to - origin).dot(direction));
    let is_within = sides.iter().all(|&side| side > 0.) || sides.iter().all(|&side| side < 0.);
    is_within.then(|| (triangle[0] - origin).dot(normal(triangle)) / direction.dot(normal(triangle)))
}

/// The nearest pair of points, one on each triangle.
pub(super) fn nearest_pair(a: Triangle, b: Triangle) -> (DVec3, DVec3) {
    let one_way = |a: Triangle, b: Triangle| {
        edges(a).into_iter().flat_map(move |(from, to)| {
            let pierces = line_hit(b, from, to - from).filter(|along| (0.0..=1.).contains(along));
            // On an edge, the nearest point is its start, where it pierces, or where it passes one of the other's.
            let passes = edges(b).into_iter().filter_map(move |(start, end)| {
                let across = (end - start).cross((to - from).cross(end - start));
                Some((start - from).dot(across) / (to - from).dot(across)).filter(|along| (0.0..=1.).contains(along))
            });
            [0.].into_iter()
                .chain(pierces)
                .chain(passes)
                .map(move |along| from.lerp(to, along))
                .map(move |on| (on, nearest_point(b, on)))
        })
    };
    let pairs = one_way(a, b).chain(one_way(b, a));
    pairs.min_by(|a, b| a.0.distance_squared(a.1).total_cmp(&b.0.distance_squared(b.1))).unwrap_or((a[0], b[0]))
}

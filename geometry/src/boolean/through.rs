//! A prism that passes right through another, along its axis, is cut in two dimensions.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::flush::push_sides;
use super::stretch::Stretch;
use crate::profile::{Polygon, Profile, Ring, difference, extent, rectangle, sides, wind};
use crate::solid::{Form, Solid};

/// A solid seen as polygons that run from z = 0 to z = 1 of a frame.
struct View {
    polygons: Vec<Polygon>,
    frame: DAffine3,
}

/// A prism has one view, and a box three. Lengths within the polygons stay true.
fn views(solid: &Solid, outer_from_own: DAffine3) -> Vec<View> {
    let Form::Prism(profile, vector) = &solid.form else { return Vec::new() };
    if !profile.lines.is_empty() {
        return Vec::new();
    }
    let own = DAffine3::from_mat3(DMat3::from_cols(DVec3::X, DVec3::Y, *vector));
    let mut views = vec![View { polygons: profile.polygons.clone(), frame: outer_from_own * own }];
    if let [polygon] = &profile.polygons[..]
        && let [ring] = &polygon[..]
        && let [a, b, c, d] = ring[..]
        && (a + c - b - d).length() < 3e-8
        && vector.truncate().length() < 1e-9
        && (b - a).normalize().dot((d - a).normalize()).abs() < 1e-8
    {
        let (length, width) = ((b - a).extend(0.0), (d - a).extend(0.0));
        for (side, axis) in [(length, width), (width, length)] {
            let origin = a.extend(0.0) + (side + *vector) / 2.0;
            let frame = DAffine3::from_cols(side.normalize(), DVec3::Z, axis, origin);
            views.push(View {
                polygons: vec![vec![rectangle(DVec2::new(side.length(), vector.z.abs()))]],
                frame: outer_from_own * frame,
            });
        }
    }
    views
}

/// The cutter's outline in the host's polygons' plane, if it runs along the host and out of both its ends.
fn outline(cutter: &View, host: &View, flush: f64) -> Option<Vec<Ring>> {
    let host_from_cutter = host.frame.inverse() * cutter.frame;
    let axis = host_from_cutter.matrix3.z_axis;
    if axis.truncate().length() > axis.z.abs() * flush / 10.0 {
        return None;
    }
    let (slack, mut rings) = (flush / host.frame.matrix3.z_axis.length(), Vec::new());
    for (index, ring) in cutter.polygons.iter().flat_map(|polygon| polygon.iter().enumerate()) {
        let flattened = ring.iter().map(|point| {
            let start = host_from_cutter.transform_point3(point.extend(0.0));
            let is_through = start.z.min(start.z + axis.z) <= slack && start.z.max(start.z + axis.z) >= 1.0 - slack;
            is_through.then(|| (start + axis * (0.5 - start.z) / axis.z).truncate())
        });
        let mut ring: Ring = flattened.collect::<Option<_>>()?;
        wind(&mut ring, index == 0);
        rings.push(ring);
    }
    Some(rings)
}

/// Cuts what it can, and leaves the other cutters in the list. They are in the host's own coordinates, which stay so.
pub(super) fn cut(host: &mut Solid, cutters: &mut Vec<Solid>, flush: f64) {
    if cutters.is_empty() {
        return;
    }
    let cutter_views: Vec<_> = cutters.iter().map(|cutter| views(cutter, cutter.frame)).collect();
    let attempts = views(host, DAffine3::IDENTITY).into_iter().map(|view| {
        let outlines: Vec<_> =
            cutter_views.iter().map(|views| views.iter().find_map(|cutter| outline(cutter, &view, flush))).collect();
        (outlines.iter().flatten().count(), view, outlines)
    });
    let Some((1.., view, outlines)) = attempts.rev().max_by_key(|attempt| attempt.0) else { return };
    let mut done = outlines.iter();
    cutters.retain(|_| done.next().is_some_and(Option::is_none));
    let polygons = remove(view.polygons, outlines.into_iter().flatten().collect(), flush);

    let [x, y, vector] = [0, 1, 2].map(|axis| view.frame.matrix3.col(axis));
    let own_from_view = DAffine3::from_cols(x, y, x.cross(y), view.frame.translation);
    let cut = Solid::prism(Profile { polygons, lines: Vec::new() }, own_from_view.matrix3.transpose() * vector);
    if own_from_view == DAffine3::IDENTITY {
        host.form = cut.form;
    } else if let Ok(mesh) = cut.into_mesh() {
        host.form = Form::Mesh(mesh.transformed(&own_from_view));
    }
}

/// As [`cut`], for a wall that is a box only between its ends. It cuts all or nothing.
pub(super) fn cut_stretch(host: &mut Solid, cutters: &mut Vec<Solid>, flush: f64) {
    let Some((stretch, mut middle)) = (!cutters.is_empty()).then(|| Stretch::around(host, cutters, flush)).flatten()
    else {
        return;
    };
    let mut left = cutters.clone();
    cut(&mut middle, &mut left, flush);
    if let (Form::Mesh(middle), []) = (middle.form, &left[..])
        && let Some(whole) = stretch.rejoin(middle)
    {
        host.form = Form::Mesh(whole);
        cutters.clear();
    }
}

fn remove(mut polygons: Vec<Polygon>, mut outlines: Vec<Vec<Ring>>, flush: f64) -> Vec<Polygon> {
    if let [polygon] = &mut polygons[..]
        && are_clear_holes(polygon, &outlines, flush)
    {
        polygon.extend(outlines.into_iter().flatten().map(|ring| ring.into_iter().rev().collect()));
        return polygons;
    }
    push_sides(&polygons, &mut outlines, flush);
    difference(polygons.iter().flatten(), outlines.iter().flatten())
}

/// Whether each outline is one ring, well inside the polygon and apart from the others.
fn are_clear_holes(polygon: &Polygon, outlines: &[Vec<Ring>], flush: f64) -> bool {
    const MOST_TO_COMPARE: usize = 500;
    let meet = |a: (DVec2, DVec2), b: (DVec2, DVec2)| (a.0 - flush).cmple(b.1).all() && (b.0 - flush).cmple(a.1).all();
    let mut taken: Vec<_> = polygon[1..].iter().map(|hole| extent(hole)).collect();
    outlines.len() <= MOST_TO_COMPARE
        && outlines.iter().all(|outline| {
            let [ring] = &outline[..] else { return false };
            let room = extent(ring);
            let is_clear = crate::profile::encloses(&polygon[0], ring[0])
                && !sides(&polygon[0]).any(|(a, b)| meet(room, (a.min(b), a.max(b))))
                && !taken.iter().any(|&other| meet(room, other));
            taken.push(room);
            is_clear
        })
}

/// Whether the solid, in its own coordinates, lies within the endless prism of a convex profile.
pub(super) fn surrounds(profile: &Profile, frame: &DAffine3, solid: &Solid, flush: f64) -> bool {
    let ([polygon], profile_from_own) = (&profile.polygons[..], frame.inverse()) else { return false };
    let mut is_within = polygon.len() == 1;
    solid.for_each_point(|point| {
        let point = profile_from_own.transform_point3(point).truncate();
        is_within = is_within && sides(&polygon[0]).all(|(a, b)| (b - a).perp_dot(point - a) >= -flush * a.distance(b));
    });
    is_within
}

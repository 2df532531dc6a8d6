//! A prism that passes right through another, along its axis, is cut in two dimensions.
//!
//! The cutter's outline is projected into the host's profile and taken from it, and the host is a prism still. A box is
//! a prism along each of its three axes, so the one that serves the most cutters is used. A cutter leaves the list only
//! once its cut is made: one that stops short, leans, or runs along a curved side is left for the general boolean.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::curved::CurvedSides;
use super::flush::push_sides;
use super::stretch::Stretch;
use crate::Error;
use crate::profile::{Polygon, Profile, Ring, difference, encloses, extent, rectangle, sides, wind};
use crate::solid::{Form, Solid};
use crate::tolerance::{BOX, ROUNDING};

/// Telling that outlines are apart is quadratic, so past this many an overlay is quicker.
const MOST_TO_COMPARE: usize = 500;

/// Cuts what it can, and leaves the other cutters in the list. They are in the host's own coordinates, which stay so.
pub(super) fn cut(host: &mut Solid, cutters: &mut Vec<Solid>, flush: f64) {
    if cutters.is_empty() {
        return;
    }
    let Some(Attempt { view, outlines }) = best_attempt(host, cutters, flush) else { return };
    let is_cut: Vec<bool> = outlines.iter().map(Option::is_some).collect();
    // After an error every cutter is still listed, for the general boolean to cut or to report.
    if let Ok(form) = without(view, outlines.into_iter().flatten().collect(), flush) {
        host.form = form;
        let all = std::mem::take(cutters).into_iter().zip(is_cut);
        cutters.extend(all.filter(|(_, is_cut)| !is_cut).map(|(cutter, _)| cutter));
    }
}

/// As [`cut`], for a wall that is a box only between its ends. It cuts all or nothing.
pub(super) fn cut_stretch(host: &mut Solid, cutters: &mut Vec<Solid>, flush: f64) {
    if cutters.is_empty() {
        return;
    }
    let Some((stretch, mut middle)) = Stretch::around(host, cutters, flush) else { return };
    let mut left = cutters.clone();
    cut(&mut middle, &mut left, flush);
    if let (Form::Mesh(middle), []) = (middle.form, &left[..])
        && let Ok(whole) = stretch.rejoin(middle)
    {
        host.form = Form::Mesh(whole);
        cutters.clear();
    }
}

/// Whether the solid, in its own coordinates, lies within the endless prism of a convex profile.
pub(super) fn surrounds(profile: &Profile, frame: &DAffine3, solid: &Solid, flush: f64) -> bool {
    let [polygon] = &profile.polygons[..] else { return false };
    let [ring] = &polygon[..] else { return false };
    let profile_from_own = frame.inverse();
    solid.points().all(|point| {
        let point = profile_from_own.transform_point3(point).truncate();
        sides(ring).all(|(a, b)| (b - a).perp_dot(point - a) >= -flush * a.distance(b))
    })
}

/// A solid seen as polygons that run from z = 0 to z = 1 of a frame.
struct View {
    polygons: Vec<Polygon>,
    frame: DAffine3,
}

/// A view of the host, and in it the outline of each cutter that passes through.
struct Attempt {
    view: View,
    outlines: Vec<Option<Vec<Ring>>>,
}

/// The first of the host's views that serves the most cutters, unless none serves any.
fn best_attempt(host: &Solid, cutters: &[Solid], flush: f64) -> Option<Attempt> {
    let cutter_views: Vec<Vec<View>> = cutters.iter().map(|cutter| views(cutter, cutter.frame)).collect();
    let (mut best, mut most) = (None, 0);
    for view in views(host, DAffine3::IDENTITY) {
        let mut outlines: Vec<Option<Vec<Ring>>> = Vec::with_capacity(cutters.len());
        for views in &cutter_views {
            outlines.push(views.iter().find_map(|cutter| outline(cutter, &view, flush)));
        }
        if outlines.iter().all(Option::is_none) {
            continue;
        }
        let curved = CurvedSides::of(&view.polygons);
        for outline in &mut outlines {
            if outline.iter().flatten().any(|ring| curved.run_along(ring)) {
                *outline = None;
            }
        }
        let served = outlines.iter().flatten().count();
        if served > most {
            (best, most) = (Some(Attempt { view, outlines }), served);
        }
    }
    best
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
        && (a + c - b - d).length() < 3.0 * BOX
        && vector.truncate().length() < ROUNDING
        && (b - a).normalize().dot((d - a).normalize()).abs() < BOX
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
    // Its drift from one end of the host to the other must be well within what counts as flush.
    if axis.truncate().length() > axis.z.abs() * flush / 10.0 {
        return None;
    }
    let slack = flush / host.frame.matrix3.z_axis.length();
    let mut rings = Vec::new();
    for (index, own_ring) in cutter.polygons.iter().flat_map(|polygon| polygon.iter().enumerate()) {
        let mut ring = Vec::with_capacity(own_ring.len());
        for point in own_ring {
            let start = host_from_cutter.transform_point3(point.extend(0.0));
            let is_through = start.z.min(start.z + axis.z) <= slack && start.z.max(start.z + axis.z) >= 1.0 - slack;
            if !is_through {
                return None;
            }
            ring.push((start + axis * (0.5 - start.z) / axis.z).truncate());
        }
        wind(&mut ring, index == 0);
        rings.push(ring);
    }
    Some(rings)
}

/// The host with the outlines removed from a view of it, in its own coordinates.
fn without(view: View, mut outlines: Vec<Vec<Ring>>, flush: f64) -> Result<Form, Error> {
    let mut polygons = view.polygons;
    if let [polygon] = &mut polygons[..]
        && are_clear_holes(polygon, &outlines, flush)
    {
        polygon.extend(outlines.into_iter().flatten().map(|ring| ring.into_iter().rev().collect()));
    } else {
        push_sides(&polygons, &mut outlines, flush);
        polygons = difference(polygons.iter().flatten(), outlines.iter().flatten())?;
    }
    let DMat3 { x_axis: x, y_axis: y, z_axis: vector } = view.frame.matrix3;
    let own_from_view = DAffine3::from_cols(x, y, x.cross(y), view.frame.translation);
    let cut = Solid::prism(Profile { polygons, lines: Vec::new() }, own_from_view.matrix3.transpose() * vector);
    if own_from_view == DAffine3::IDENTITY {
        return Ok(cut.form);
    }
    Ok(Form::Mesh(cut.into_mesh()?.transformed(&own_from_view)))
}

/// Whether each outline is one ring, well inside the polygon and apart from the others.
fn are_clear_holes(polygon: &Polygon, outlines: &[Vec<Ring>], flush: f64) -> bool {
    if outlines.len() > MOST_TO_COMPARE {
        return false;
    }
    let mut taken: Vec<(DVec2, DVec2)> = polygon[1..].iter().map(|hole| extent(hole)).collect();
    for outline in outlines {
        let [ring] = &outline[..] else { return false };
        let (min, max) = extent(ring);
        let meets = |(low, high): (DVec2, DVec2)| (min - flush).cmple(high).all() && (low - flush).cmple(max).all();
        let meets_edge = sides(&polygon[0]).any(|(a, b)| meets((a.min(b), a.max(b))));
        if meets_edge || !encloses(&polygon[0], ring[0]) || taken.iter().copied().any(meets) {
            return false;
        }
        taken.push((min, max));
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::*;

    /// Gives the host, and how many cutters are left.
    fn through_slab(mut cutters: Vec<Solid>) -> (Solid, usize) {
        let mut slab = Solid::prism(outline_of_slab(), DVec3::Z);
        super::cut(&mut slab, &mut cutters, 1e-4);
        (slab, cutters.len())
    }

    fn outline_of_slab() -> Profile {
        Profile::area([ring(&[(0.0, 0.0), (4.0, 0.0), (4.0, 3.0), (0.0, 3.0)])])
    }

    #[test]
    fn a_hole_and_a_notch_leave_a_prism() {
        let (slab, left) =
            through_slab(vec![block([1.0, 1.0, 0.0], [1.0; 3]), block([3.0, 1.0, -1.0], [1.0, 1.0, 3.0])]);
        assert!(left == 0 && matches!(slab.form, Form::Prism(..)));
        check(slab).volume(10.0).area(40.0).genus(1);
    }

    #[test]
    fn a_box_is_cut_along_any_axis() {
        let (slab, left) = through_slab(vec![block([0.0, 1.0, 0.25], [4.0, 1.0, 0.5])]);
        assert_eq!(left, 0);
        check(slab).volume(10.0).area(49.0).genus(1);
    }

    #[test]
    fn a_cutter_that_stops_short_or_cannot_be_overlaid_stays_listed() {
        let (slab, left) = through_slab(vec![block([1.0, 1.0, 0.5], [1.0; 3])]);
        assert_eq!(left, 1);
        check(slab).volume(12.0);
        let (slab, left) = through_slab(vec![block([1.0, 1.0, -1.0], [1e13, 1.0, 3.0])]);
        assert_eq!(left, 1);
        check(slab).volume(12.0);
    }
}

//! Solids and sheets made by moving profiles through space.

use std::f64::consts::TAU;

use glam::{DAffine3, DMat3, DQuat, DVec2, DVec3};

use crate::curve::{Curve, Side, parameters};
use crate::profile::{Polygon, Profile, difference, sides};
use crate::tolerance::{arc_chords, between, coincidence};
use crate::triangulate::{Rings, fill};
use crate::trimesh::laid_end_to_end;
use crate::{Error, MOST_TRIANGLES, TriMesh};

/// One cross-section of a loft.
#[derive(Clone, Copy)]
pub struct Station {
    /// Places the profile's plane.
    pub frame: DAffine3,
    /// Which profile stands here; a fraction blends two neighbours.
    pub profile: f64,
}

/// Joins profiles through the stations, and closes the ends of those that have an area unless the ends meet.
pub fn loft(profiles: &[Profile], stations: &[Station]) -> Result<TriMesh, Error> {
    let (Some(first), [_, .., _]) = (profiles.first(), stations) else { return Ok(TriMesh::default()) };
    let layout = |profile: &Profile| (profile.polygons.iter().map(Vec::len).collect::<Vec<_>>(), profile.lines.len());
    if profiles[1..].iter().any(|profile| layout(profile) != layout(first)) {
        return Err(Error::UnlikeProfiles);
    }
    if first.points().count().saturating_mul(2 * stations.len()) > MOST_TRIANGLES {
        return Err(Error::TooManyTriangles);
    }
    let mut mesh = TriMesh::default();
    for index in 0..first.polygons.len() {
        let forms = matched(profiles.iter().map(|profile| profile.polygons[index].clone()).collect(), true);
        if !add_tube(&mut mesh, &forms, stations) {
            // A profile that crosses itself, or whose holes cross its edge.
            for polygon in difference(&forms[0][..1], &forms[0][1..]) {
                add_tube(&mut mesh, &[polygon], stations);
            }
        }
    }
    for index in 0..first.lines.len() {
        let forms = matched(profiles.iter().map(|profile| vec![profile.lines[index].clone()]).collect(), false);
        let forms: Vec<Vec<DVec2>> = forms.into_iter().flatten().collect();
        let (start, count) = (add_rings(&mut mesh, &forms, stations), forms[0].len() as u32);
        add_sides(&mut mesh, start, count, stations.len() as u32, (1..count).map(|point| (point - 1, point)));
    }
    Ok(mesh)
}

/// Gives corresponding rings the same number of points, by dividing each wherever any other has a point.
fn matched(mut forms: Vec<Polygon>, is_closed: bool) -> Vec<Polygon> {
    let shares = |ring: &[DVec2]| -> Vec<f64> {
        let mut shares = vec![0.0];
        sides(ring)
            .take(ring.len() - usize::from(!is_closed))
            .for_each(|(a, b)| shares.push(shares[shares.len() - 1] + a.distance(b)));
        shares.iter().map(|share| share / shares[shares.len() - 1]).collect()
    };
    for index in 0..forms[0].len() {
        if forms.iter().all(|form| form[index].len() == forms[0][index].len()) {
            continue;
        }
        let mut all: Vec<f64> = forms.iter().flat_map(|form| shares(&form[index])).collect();
        all.sort_by(f64::total_cmp);
        all.dedup_by(|next, last| *next - *last < 1e-6);
        all.truncate(all.len() - usize::from(is_closed));
        for ring in forms.iter_mut().map(|form| &mut form[index]) {
            let own = shares(ring);
            let at = |&share: &f64| {
                let side = own.partition_point(|&start| start <= share).clamp(1, own.len() - 1) - 1;
                ring[side].lerp(ring[(side + 1) % ring.len()], (share - own[side]) / (own[side + 1] - own[side]))
            };
            *ring = all.iter().map(at).collect();
        }
    }
    forms
}

fn blend(forms: &[Vec<DVec2>], profile: f64) -> impl Iterator<Item = DVec2> {
    let index = (profile as usize).min(forms.len() - 1);
    let (form, next) = (&forms[index], &forms[(index + 1).min(forms.len() - 1)]);
    form.iter().zip(next).map(move |(&a, &b)| a + (b - a) * (profile - index as f64))
}

fn add_rings(mesh: &mut TriMesh, forms: &[Vec<DVec2>], stations: &[Station]) -> u32 {
    let start = mesh.positions.len() as u32;
    for station in stations {
        mesh.positions
            .extend(blend(forms, station.profile).map(|point| station.frame.transform_point3(point.extend(0.0))));
    }
    start
}

fn add_sides(mesh: &mut TriMesh, start: u32, count: u32, stations: u32, sides: impl Iterator<Item = (u32, u32)>) {
    for (a, b) in sides {
        for near in (0..stations - 1).map(|station| start + station * count) {
            let far = near + count;
            mesh.triangles.extend([[near + a, near + b, far + b], [near + a, far + b, far + a]]);
        }
    }
}

/// Adds nothing and gives false if an end cannot be filled.
fn add_tube(mesh: &mut TriMesh, forms: &[Polygon], stations: &[Station]) -> bool {
    let starts = laid_end_to_end(&forms[0]).1;
    let forms: Vec<Vec<DVec2>> = forms.iter().map(|form| form.concat()).collect();
    let cap = |station: &Station| {
        let mut triangles = Vec::new();
        fill(Rings { points: &blend(&forms, station.profile).collect::<Vec<_>>(), starts: &starts }, &mut triangles)
            .then_some(triangles)
    };
    let (first, last) = (&stations[0], &stations[stations.len() - 1]);
    let Some(near_cap) = cap(first) else { return false };
    let far_cap = if forms.len() > 1 { cap(last) } else { None };

    let mut tube = TriMesh::default();
    add_rings(&mut tube, &forms, stations);
    let count = forms[0].len();
    let rings = Rings { points: &forms[0], starts: &starts }.ranges();
    let sides = rings.flat_map(|ring| {
        ring.clone().map(move |a| (a as u32, if a + 1 == ring.end { ring.start } else { a + 1 } as u32))
    });
    add_sides(&mut tube, 0, count as u32, stations.len() as u32, sides);
    let far = tube.positions.len() - count;
    let apart = if stations.len() > 2 { coincidence(tube.bounds().diagonal()) } else { 0.0 };
    if stations.len() > 2
        && (0..count).all(|point| tube.positions[point].distance(tube.positions[far + point]) <= apart)
    {
        tube.positions.truncate(far);
        tube.triangles.as_flattened_mut().iter_mut().for_each(|vertex| *vertex %= far as u32);
    } else {
        tube.triangles.extend(near_cap.iter().map(|&[a, b, c]| [a, c, b]));
        tube.triangles.extend(
            far_cap.as_ref().unwrap_or(&near_cap).iter().map(|triangle| triangle.map(|corner| corner + far as u32)),
        );
    }
    if tube.triangles.iter().map(|&triangle| tube.cone(triangle, tube.positions[0])).sum::<f64>() < 0.0 {
        tube.flip();
    }
    if mesh.is_empty() {
        *mesh = tube;
    } else {
        mesh.append(&tube);
    }
    true
}

/// From the first profile in the plane z = 0 to the last, moved by `vector`.
pub fn extrude(profiles: &[Profile], vector: DVec3) -> Result<TriMesh, Error> {
    let station = |share: f64| Station {
        frame: DAffine3::from_translation(vector * share),
        profile: share * (profiles.len() - 1) as f64,
    };
    loft(profiles, &[station(0.0), station(1.0)])
}

/// Turns from the first profile in the plane z = 0 to the last, about an axis of unit length through `origin`.
pub fn revolve(profiles: &[Profile], origin: DVec3, axis: DVec3, angle: f64) -> Result<TriMesh, Error> {
    let radii =
        || profiles.iter().flat_map(Profile::points).map(|point| (point.extend(0.0) - origin).cross(axis).length());
    let radius = radii().fold(0.0, f64::max);
    let angle = if angle.abs() > TAU - 1e-4 { TAU.copysign(angle) } else { angle };
    let chords = arc_chords(radius, angle).next_multiple_of(if angle.abs() == TAU { 4 } else { 1 });
    let stations = [0.0].into_iter().chain(between(0.0, 1.0, chords)).chain([1.0]).map(|share| Station {
        frame: DAffine3::from_translation(origin)
            * DAffine3::from_axis_angle(axis, angle * share)
            * DAffine3::from_translation(-origin),
        profile: share * (profiles.len() - 1) as f64,
    });
    let mut mesh = loft(profiles, &stations.collect::<Vec<_>>())?;
    if radii().any(|other| other <= coincidence(radius)) {
        mesh.weld(coincidence(radius) * 2.0);
        mesh.compact();
    }
    Ok(mesh)
}

/// Frames along a curve with z along it and x as near as can be to `reference(parameter, point)`. Where that gives
/// nothing, x is carried on without twisting. At a corner the frame is mitred. Each comes with its parameter.
pub fn frames_along(
    curve: &dyn Curve,
    stops: &[f64],
    reference: impl Fn(f64, DVec3) -> Option<DVec3>,
) -> Vec<(f64, DAffine3)> {
    let mut stops: Vec<(f64, DVec3)> = stops.iter().map(|&t| (t, curve.point(t))).collect();
    let apart = coincidence(stops.iter().map(|stop| stop.1).collect::<crate::Bounds>().diagonal()) * 10.0;
    stops.dedup_by(|next, last| next.1.distance(last.1) <= apart);
    let [(from, start), .., (to, end)] = stops[..] else { return Vec::new() };
    let (last, is_closed) = (stops.len() - 1, stops.len() > 3 && start.distance(end) <= apart);
    // The curve's own tangent is exact, but across a gap or a repeated point only the chord can be trusted.
    let heading = |index: usize, other: usize| {
        let chord = (stops[index.max(other)].1 - stops[index.min(other)].1).normalize();
        let side = if (other > index) == (to > from) { Side::After } else { Side::Before };
        Some(curve.tangent(stops[index].0, side) * (to - from).signum())
            .filter(|tangent| tangent.dot(chord) > 0.96)
            .unwrap_or(chord)
    };
    let mut carried = None;
    let frames = stops.iter().enumerate().map(|(index, &(t, point))| {
        let arriving = if index > 0 {
            heading(index, index - 1)
        } else if is_closed {
            heading(last, last - 1)
        } else {
            heading(0, 1)
        };
        let leaving = if index < last {
            heading(index, index + 1)
        } else if is_closed {
            heading(0, 1)
        } else {
            arriving
        };
        let given = reference(t, point).and_then(|x| {
            Some(x.reject_from_normalized(arriving)).filter(|across| across.length() > 1e-6 * x.length())
        });
        let untwisted = carried.map(|(x, z)| DQuat::from_rotation_arc(z, arriving) * x);
        let x = given.or(untwisted).map_or_else(|| crate::trimesh::plane_axes(arriving).0, DVec3::normalize);
        carried = Some((DQuat::from_rotation_arc(arriving, leaving) * x, leaving));
        let bisector = Some((arriving + leaving).normalize_or_zero())
            .filter(|normal| normal.dot(arriving) > 0.2)
            .unwrap_or(arriving);
        let mitred = |axis: DVec3| axis - arriving * axis.dot(bisector) / arriving.dot(bisector);
        (t, DAffine3::from_mat3_translation(DMat3::from_cols(mitred(x), mitred(arriving.cross(x)), bisector), point))
    });
    frames.collect()
}

/// Sweeps one profile along a curve between two parameters. See [`frames_along`] for `reference`.
pub fn sweep(
    profile: Profile,
    curve: &dyn Curve,
    (from, to): (f64, f64),
    reference: impl Fn(f64, DVec3) -> Option<DVec3>,
) -> Result<TriMesh, Error> {
    let frames = frames_along(curve, &parameters(curve, from, to), reference);
    loft(&[profile], &frames.into_iter().map(|(_, frame)| Station { frame, profile: 0.0 }).collect::<Vec<_>>())
}

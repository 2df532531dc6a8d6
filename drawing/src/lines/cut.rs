//! The faces that the plane cuts, and their outlines.
//!
//! Faces of one class, material and tint are merged, so that walls join without a seam. Rounding leaves them a hair
//! apart, so they are grown a little first, and the union is shrunk again. A fitting's solids each keep their outline.
//! The heavy line runs only round the union of all the fabric: within that, an outline is a joint. An outline that does
//! not close comes from a surface, and stays a line.

use std::collections::BTreeMap;

use glam::DVec2;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;
use rayon::prelude::*;
use wythe_geometry::Bvh;

use super::joining::{near, shared};
use super::part::{Part, outlines_of};
use super::{CutFace, LineKind, Stroke};
use crate::flat::{bounds_of, segments, sides, straightened_ring};
use crate::material::Hatch;
use crate::tolerance::{SEAM, STRAIGHT};
use crate::{Body, Material, View};

type Ring = Vec<DVec2>;

/// The cosine of the sharpest turn at which a grown corner is still a full mitre.
const SHARPEST_MITRE: f64 = -0.9;

/// What the plane cuts from one solid, or from several that are merged.
struct Slice<'a> {
    body: &'a Body,
    material: Option<&'a Material>,
    /// With the solid on their left.
    rings: Vec<Ring>,
    lines: Vec<Vec<DVec2>>,
}

pub fn faces<'a>(bodies: &'a [Body], parts: &[Part<'a>], view: &View) -> (Vec<CutFace>, Vec<Stroke<'a>>) {
    let (mut strokes, mut groups, mut alike) = (Vec::new(), Vec::new(), BTreeMap::new());
    for slice in slices(bodies, parts, view) {
        let body = slice.body;
        let open = slice.lines.iter().flat_map(|line| segments(line));
        strokes.extend(open.map(|ends| Stroke { ends, kind: LineKind::FineCut, body }));
        let group = match slice.material {
            Some(material) => *alike.entry((&body.class, material, body.tint)).or_insert(groups.len()),
            None => groups.len(),
        };
        match groups.get_mut(group) {
            Some(Slice { rings, .. }) => rings.extend(slice.rings),
            None => groups.push(slice),
        }
    }

    let polygons: Vec<_> = groups.par_iter().map(|group| merged(&group.rings)).collect();
    let fabric = groups.iter().zip(&polygons).filter(|(group, _)| group.material.is_some());
    let fabric = merged(&fabric.flat_map(|(_, polygons)| polygons).flatten().cloned().collect::<Vec<_>>());
    let border = Bvh::new(fabric.iter().flatten().flat_map(|it| sides(it)).map(|it| (bounds_of(it), it)).collect());

    let mut faces = Vec::new();
    for (&Slice { body, material, .. }, polygons) in groups.iter().zip(polygons) {
        let hatch = material.map_or(Hatch::Blank, |material| material.hatch);
        for rings in polygons {
            for ends in rings.iter().flat_map(|ring| sides(ring)) {
                if material.is_none() {
                    strokes.push(Stroke { ends, kind: LineKind::FineCut, body });
                    continue;
                }
                // The heavy stretches take the place of the joint when the strokes are joined.
                let heavy = near(ends, &border).filter_map(|&side| shared(ends, side)).map(|span| span.of(ends));
                strokes.extend(heavy.map(|ends| Stroke { ends, kind: LineKind::Cut, body }));
                strokes.push(Stroke { ends, kind: LineKind::Joint, body });
            }
            faces.push((area(&rings), CutFace { rings, class: body.class.clone(), tint: body.tint, hatch }));
        }
    }
    faces.sort_by(|a, b| b.0.total_cmp(&a.0));
    (faces.into_iter().map(|(_, face)| face).collect(), strokes)
}

fn slices<'a>(bodies: &'a [Body], parts: &[Part<'a>], view: &View) -> Vec<Slice<'a>> {
    let plain = parts.par_iter().filter(|part| part.is_cut() && part.body.layers.is_empty());
    let plain = plain.map(|it| Slice::of(it.body, it.body.material.as_ref(), it.outlines.clone(), it.is_solid));
    let layered = bodies.par_iter().flat_map_iter(|body| {
        let solids = body.layers.iter().flat_map(|(material, solids)| solids.iter().map(move |it| (material, it)));
        solids.map(move |(material, solid)| Slice::of(body, Some(material), outlines_of(solid, view), true))
    });
    plain.chain(layered).collect()
}

impl<'a> Slice<'a> {
    fn of(body: &'a Body, material: Option<&'a Material>, outlines: Vec<Vec<DVec2>>, is_solid: bool) -> Self {
        let (rings, mut lines): (Vec<_>, Vec<_>) = outlines.into_iter().partition(|it| it.first() == it.last());
        // A shell with faces missing may be wound any way.
        let filled = filled(&rings, if is_solid { FillRule::NonZero } else { FillRule::EvenOdd });
        if filled.is_empty() {
            // A sheet of no thickness, with a face on each side.
            lines.extend(rings);
        }
        Self { body, material, rings: filled.into_iter().flatten().collect(), lines }
    }
}

fn merged(rings: &[Ring]) -> Vec<Vec<Ring>> {
    let grown: Vec<Ring> = rings.iter().map(|ring| moved_out(ring, SEAM)).collect();
    let mut polygons = filled(&grown, FillRule::Positive);
    for rings in &mut polygons {
        *rings = rings.iter().map(|ring| moved_out(ring, -SEAM)).filter(|ring| ring.len() > 2).collect();
    }
    polygons.retain(|rings| !rings.is_empty());
    polygons
}

/// Each side moved to its right.
fn moved_out(ring: &[DVec2], by: f64) -> Ring {
    let ring = straightened_ring(ring, STRAIGHT);
    let outward: Vec<DVec2> = sides(&ring).map(|[from, to]| (from - to).perp().normalize_or_zero()).collect();
    let corner = |index: usize| {
        let (before, after) = (outward[(index + ring.len() - 1) % ring.len()], outward[index]);
        ring[index] + (before + after) * by / (1.0 + before.dot(after).max(SHARPEST_MITRE))
    };
    (0..ring.len()).map(corner).collect()
}

fn filled(rings: &[Ring], rule: FillRule) -> Vec<Vec<Ring>> {
    let size = bounds_of(rings.iter().flatten().copied()).size();
    if rings.is_empty() || size.max_element() < STRAIGHT {
        return Vec::new();
    }
    let plain: Vec<Vec<[f64; 2]>> = rings.iter().map(|ring| ring.iter().map(DVec2::to_array).collect()).collect();
    let polygons = plain.overlay_as::<i64>(&plain[..0].to_vec(), OverlayRule::Subject, rule);
    let ring = |points: Vec<[f64; 2]>| points.into_iter().map(DVec2::from).collect();
    polygons.into_iter().map(|rings| rings.into_iter().map(ring).collect()).collect()
}

fn area(rings: &[Ring]) -> f64 {
    let origin = rings[0][0];
    rings.iter().flat_map(|ring| sides(ring)).map(|[a, b]| (a - origin).perp_dot(b - origin) / 2.0).sum()
}
